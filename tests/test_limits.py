"""Large and awkward inputs: the cases in ../shared/cases/limits, and others of their kinds."""

import json
import tracemalloc

import numpy as np
import pytest
from openpyxl import Workbook

import cozeb
from cozeb.analysis import evaluation
from cozeb.coordination import trial
from cozeb.models.plant import dispatch
from cozeb.readers.catalogue import read_catalogue
from cozeb.study.yaml_text import parse_yaml
from tests.studies import cozeb_command, quietly

BOILERS = "name,capacity_kw,efficiency,price\nSmall,40,0.95,1200\n"
BRIEF = {"economics.years": 2}


@pytest.fixture(scope="module")
def cases(shared_cases):
    return shared_cases / "limits"


def evaluated(study, designs, **overrides):
    results = quietly(cozeb.evaluate, study, designs, overrides={**BRIEF, **overrides})
    return results.tables["evaluation"]


def workbook(path, *rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def test_memory_does_not_grow_with_the_designs_beyond_their_table(cases):
    def peak_bytes(designs):
        tracemalloc.start()
        try:
            table = evaluated(cases / "pv.yaml", designs)
            return tracemalloc.get_traced_memory()[1], table
        finally:
            tracemalloc.stop()

    evaluated(cases / "pv.yaml", {"pv_area": 0})  # imports and compiles
    few, _ = peak_bytes({"pv_area": np.arange(200)})
    many, table = peak_bytes(cases / "designs_2000.csv")
    assert table["objective"].notna().sum() == 2000
    assert (many - few) / 1800 < 10_000


def test_a_designs_figures_do_not_depend_on_the_others(cases, monkeypatch):
    study, tariff = cases / "windows.yaml", {"economics.tariff": {}}
    designs = {"pv_area": [400, 0, 250], "battery_capacity": [200, 50, 0]}
    together = evaluated(study, designs, **tariff)
    monkeypatch.setattr(evaluation, "EXACT_BATCH", 1)
    alone = evaluated(study, designs, **tariff)
    assert together["objective"].nunique() == 3
    assert together.to_numpy(float) == pytest.approx(alone.to_numpy(float), rel=1e-7)


def test_too_many_designs_are_refused_from_python_too(cases, monkeypatch):
    monkeypatch.setattr(evaluation, "MAX_DESIGNS", 2)
    for designs in ({"pv_area": [1, 2, 3]}, ({"pv_area": area} for area in range(10**9))):
        with pytest.raises(cozeb.InputError, match="over 2 designs"):
            cozeb.evaluate(cases / "pv.yaml", designs)


def test_a_chain_of_aliases_is_refused_and_a_plain_one_is_read(cases):
    with pytest.raises(cozeb.InputError, match="20 levels deep by line 6, counting what its alias"):
        cozeb.check(cases / "alias_chain.yaml")
    merges = "".join(f"a{n + 1}: &a{n + 1} {{<<: *a{n}}}\n" for n in range(1200))
    with pytest.raises(cozeb.InputError, match="levels deep"):
        parse_yaml("a0: &a0 {x: 1}\n" + merges, "study")
    assert parse_yaml("a: &a {x: [1]}\nb: {c: *a}", "study")[0]["b"] == {"c": {"x": [1]}}


def test_a_column_of_remarks_is_left_out_with_a_warning(cases, tmp_path):
    designs = cases / "designs_remarks.csv"
    done = cozeb_command(
        "evaluate", cases / "pv.yaml", "--designs", designs, "--json", "--out", tmp_path / "out"
    )
    assert [item["design"] for item in json.loads(done.stdout)] == [{"pv_area": 100}]
    assert "'Remarks' is unknown, so it is left out" in done.stderr


def test_a_variable_that_the_study_lacks_is_not_taken_for_a_remark(cases, tmp_path):
    (tmp_path / "d.csv").write_text("pv_area,Battery capacity\n100,50\n", encoding="utf-8")
    with pytest.raises(cozeb.InputError, match="'Battery capacity', is no variable of the study"):
        cozeb.evaluate(cases / "pv.yaml", tmp_path / "d.csv")


def test_a_catalogues_other_columns_are_left_out_with_a_warning(cases, tmp_path):
    text = BOILERS.replace("price\n", "price,Maker,Weight (kg)\n").replace("1200", "1200,Acme,80")
    (path := tmp_path / "boilers.csv").write_text(text, encoding="utf-8")
    assert read_catalogue(path, "boiler") == {
        "Small": {"capacity_kw": 40, "efficiency": 0.95, "price": 1200}
    }
    product = {"system.variables.boiler_product": {"catalogue": str(path)}}
    results = quietly(cozeb.evaluate, cases / "pv.yaml", overrides=product)
    assert sum("so it is left out" in warning for warning in results.warnings) == 2


def test_a_formula_with_no_saved_value_is_named_wherever_it_is_read(cases, tmp_path):
    said = "row 2 of sheet .* holds a formula that has no saved value"
    with pytest.raises(cozeb.InputError, match=said):
        read_catalogue(cases / "boiler_unsaved_formula.xlsx", "boiler")
    headings, product = ["name", "capacity_kw", "cop", "price"], ["A", 100, 5, 9000]
    optional = workbook(tmp_path / "a.xlsx", [*headings, "eir_a"], [*product, "=0.1*2"])
    with pytest.raises(cozeb.InputError, match=said):
        read_catalogue(optional, "chiller")
    unread = workbook(tmp_path / "b.xlsx", [*headings, "note"], [*product, "=D2/B2"])
    assert read_catalogue(unread, "chiller")["A"]["price"] == 9000
    with pytest.raises(cozeb.InputError, match=said):
        cozeb.evaluate(cases / "pv.yaml", workbook(tmp_path / "c.xlsx", ["pv_area"], ["=50*2"]))
    loads = workbook(tmp_path / "d.xlsx", ["kW"], ["=5*2"], *[[10], [12]] * 4379, [9])
    with pytest.raises(cozeb.InputError, match="formula that has no saved value"):
        cozeb.check(cases / "pv.yaml", overrides={"building.loads.electricity.file": str(loads)})


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("economics.tariff.demand", [{"price": 1}] * 51, "51 demand windows in month 1"),
        ("economics.tariff.demand", [{"price": 1}] * 301, "demand: .*300"),
        ("economics.tariff.periods", [{"price": 1}] * 301, "periods: .*300"),
        ("envelope.variables", {f"v{n}": {"value": 1} for n in range(201)}, "variables: .*200"),
    ],
    ids=["windows in a month", "windows", "periods", "variables"],
)
def test_a_study_beyond_a_stated_limit_is_refused(cases, key, value, said):
    with pytest.raises(cozeb.InputError, match=said):
        cozeb.check(cases / "pv.yaml", overrides={key: value})


def test_many_demand_windows_go_to_the_programme_and_a_few_are_planned(cases, monkeypatch):
    def plan(*_):
        raise LookupError("planned")

    monkeypatch.setattr(dispatch, "_plan", plan)
    study, one_year = cases / "windows.yaml", {"economics.years": 1}
    designs = {"pv_area": 400, "battery_capacity": [200, 0]}
    with_battery, without = evaluated(study, designs, **one_year)["running_cost"]
    assert with_battery < without
    few = {"economics.tariff.urdb": "rate_6_windows.json"}
    with pytest.raises(LookupError, match="planned"):
        evaluated(study, designs, **one_year, **few)


def test_the_expected_time_follows_the_trial_and_the_studys_budgets(cases, monkeypatch):
    def expected_s(trial_s, evaluations=200, certificate=False):
        monkeypatch.setattr(trial, "seconds_of", lambda work: trial_s)
        settings = {"system.evaluations": evaluations, "system.certificate": certificate}
        return cozeb.check(cases / "pv.yaml", overrides=settings)["expected"]["seconds"]

    fixed_s, usual_s = expected_s(0), expected_s(1)
    assert expected_s(2) - fixed_s == pytest.approx(2 * (usual_s - fixed_s))
    assert usual_s > fixed_s
    assert expected_s(1, evaluations=1000) > 2 * usual_s
    assert expected_s(1, certificate=True) > usual_s
