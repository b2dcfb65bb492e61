import pytest

from cozeb.errors import InputError
from cozeb.study.examples import example_names, example_path
from cozeb.study.load import load_study, parse_overrides

CLEAN = """\
format_version: 1
name: Café
building:
  model: my models/bâtiment.idf
system:
  variables:
    pv_area: {min: 10, max: 1e3}  # m²
"""


@pytest.fixture
def write(tmp_path):
    (tmp_path / "my models").mkdir()
    (tmp_path / "my models" / "bâtiment.idf").touch()

    def written(content):
        path = tmp_path / "study.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return written


@pytest.mark.parametrize("name", example_names())
def test_examples_are_valid(name):
    assert load_study(name).path == example_path(name)


def test_new_studies_default_to_the_better_methods_and_the_papers_keep_theirs(write):
    new, paper = load_study(write(CLEAN)).study, load_study("standalone").study
    assert (new.system.dispatch, new.coordination.envelope_objective) == (
        "least_cost",
        "whole_life",
    )
    assert (paper.system.dispatch, paper.coordination.envelope_objective) == (
        "priority",
        "flat_prices",
    )


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode("utf-16-le"),
        CLEAN.replace("models/", "models\\"),
        CLEAN.replace("my models/bâtiment.idf", "'.\\my models\\bâtiment.idf'"),
        CLEAN.replace("\n  ", "\n\xa0\xa0"),
        CLEAN.replace("\n", " \t\n"),
        CLEAN.replace("min: 10", "min: 010").replace("1e3", "1_000"),
        CLEAN + "economics:\n  # nothing yet\n",
    ],
)
def test_a_study_typed_on_windows_reads_as_a_clean_one(write, content):
    expected = load_study(write(CLEAN)).study
    assert load_study(write(content)).study.model_dump() == expected.model_dump()
    assert (expected.name, expected.system.variables["pv_area"].max) == ("Café", 1000)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"samplng.runs": 9}, "samplng: unknown key. Did you mean 'sampling'?"),
        (
            {"economics.fuel_prise": 1},
            "economics.fuel_prise: unknown key. Did you mean 'fuel_price'",
        ),
        ({"system.variables.pv_area.mx": 1}, "pv_area.mx: unknown key. Did you mean 'max'"),
        (
            {"system.variables.pv_area.min": 2000},
            "pv_area: min (2000) is above max (1032). Swap them",
        ),
        ({"system.variables.pv_area": [1, 2]}, "Write {min: ..., max: ...} or {options: [...]}"),
        ({"system.variables.batery_capacity": 5}, "Did you mean 'battery_capacity'"),
        ({"system.variables.wind_count": 1.5}, "wind_count takes whole numbers"),
        ({"system.variables.tank_volume": 1}, "does nothing without collector_area"),
        ({"envelope.variables.orientaton": 5}, "Did you mean 'orientation'"),
        ({"envelope.variables.window_to_wall_ratio.max": 60}, "from 0 to 0.95, and 60 does not"),
        ({"envelope.variables.glazing_u": "1,5"}, "takes numbers such as 0.5, not '1,5'"),
        (
            {"envelope.variables.glazing_u": {"options": [1, 2], "cost": {"per_m2": [5]}}},
            "one price for each",
        ),
        ({"envelope.variables.battery": {"value": 1, "custom": True}}, "Choose another name"),
        ({"building": {"model": "absent.idf"}}, "building.model: there is no file at"),
        ({"economics.fuel_price": "1,3"}, "economics.fuel_price: must be a plain number"),
        ({"economics.fuel_price": True}, "needs a number, not true or false"),
        ({"economics.fuel_price": float("nan")}, "economics.fuel_price: must be"),
        ({"economics.discount_rate": 8}, "0.08 for 8 %"),
        ({"system.algorithm": "genetic"}, "system.algorithm: must be 'ga', 'pso' or 'annealing'"),
        ({"system.cogen.efficiency_curve": [0, 0.3, 0]}, "efficiency from 0.01 to 0.9"),
        (
            {"coordination.initial.pv_area": 5},
            "coordination.initial.pv_area: 5 is outside its range",
        ),
        ({"coordination.variables": ["pv"]}, "'pv' is not a number under system.variables"),
        ({"constraints.capital": {"max": 1}}, "Did you mean 'capital_cost'"),
        ({"constraints.payback_years": {"max": 9}}, "Add a base_case section"),
        ({"balance.net_zero": "carbon"}, "Add export_credit"),
        (
            {
                "uncertainty.inputs": {
                    "economics.fuel": {"distribution": "uniform", "min": 1, "max": 2}
                }
            },
            "'economics.fuel_price'",
        ),
        (
            {
                "uncertainty.inputs": {
                    "system.pv.efficiency": {"distribution": "normal", "mean": 0.1, "sd": 0.1}
                }
            },
            "Set its min and max",
        ),
        ({"sampling.runs": 10**9}, "sampling.runs: must be less than or equal to 50000"),
        ({"system.population": 10**9}, "system.population: must be less than or equal to 10000"),
        (
            {"envelope.variables": {f"v{n}": {"value": 1, "custom": True} for n in range(201)}},
            "at most 200",
        ),
        ({"format_version": 3}, "reads up to 2. Upgrade cozeb"),
        ({"format_version": None}, "Add `format_version: 2`"),
    ],
)
def test_a_mistake_is_named_with_its_mend(changes, said):
    with pytest.raises(InputError) as caught:
        load_study("standalone", changes)
    assert said in str(caught.value)


def test_all_mistakes_are_listed_at_once():
    with pytest.raises(InputError, match=r"(?s)seed: .*economics\.years: .*colour: "):
        load_study("standalone", {"seed": -1, "economics.years": 0, "colour": 1})


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (CLEAN + "name: again\n", "line 8: 'name' is already on line 2"),
        (CLEAN.replace("  model", "\tmodel"), "Use spaces, not tabs"),
        (CLEAN.replace("my models/bâtiment.idf", '"C:\\models\\x.idf"'), "single quotes"),
        (CLEAN.replace("min: 10", "min: 0,5"), "the comma in 0,5"),
        (CLEAN + "seed: !!python/object/apply:os.getpid []\n", "plain values only"),
        (CLEAN + "seed: " + "[" * 5000, "nests more than 20 levels"),
        (CLEAN + LAUGHS, "once its aliases are expanded"),
        (CLEAN + "seed: &loop [*loop]\n", "once its aliases are expanded"),
        (CLEAN + "#" * 2_000_000, "2,000,134 bytes, and the limit is 1,000,000"),
        ("", "empty|is not a study"),
        ("- a list\n", "is not a study"),
    ],
    ids=range(11),
)
def test_text_that_is_no_study_is_refused(write, content, said):
    with pytest.raises(InputError, match=said):
        load_study(write(content))


def test_overrides_are_yaml_and_null_removes():
    settings = [
        "system.variables.pv_area={min: 50, max: 500}",
        "uncertainty.inputs.economics.tariff.price.max=0.3",
    ]
    study = load_study("robust", parse_overrides([*settings, "balance=null"])).study
    assert study.system.variables["pv_area"].extremes == [50, 500]
    assert study.uncertainty.inputs["economics.tariff.price"].max == 0.3
    assert study.balance.net_zero is None
    with pytest.raises(InputError, match=r"dotted\.key=value"):
        parse_overrides(["sampling.runs"])


@pytest.mark.parametrize(
    ("overrides", "is_warned"),
    [
        ({"variables.roof_insulation": 0.1}, True),
        ({"variables.roof_insulation": {"min": 0, "max": 0.1}}, True),
        ({"variables": {"roof_insulation": 0.1}}, True),
        ({"variables.roof_insulation": {"value": 0.1, "cost": {"per_m3": 90}}}, False),
        ({"variables.roof_insulation.max": 0.1}, False),
        ({"variables.roof_insulation": None}, False),
        ({"variables.roof_insulation.cost": None, "variables.roof_insulation": 0.1}, False),
    ],
)
def test_an_override_that_makes_a_priced_measure_free_is_warned_of(write, overrides, is_warned):
    priced = "envelope: {variables: {roof_insulation: {min: 0, max: 0.2, cost: {per_m3: 150}}}}\n"
    overrides = {f"envelope.{key}": value for key, value in overrides.items()}
    warnings = load_study(write(CLEAN + priced), overrides).warnings
    assert ["roof_insulation also drops its cost" in one for one in warnings] == [True] * is_warned


def test_a_missing_study_suggests_an_example():
    with pytest.raises(InputError, match="Did you mean 'standalone'"):
        load_study("standalon")


def with_battery(choice):
    return CLEAN + f"    battery_capacity: {choice}\n"


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        ("{options: [500, 1,200, 2,400]}", "line 8: the comma in 1,200 makes it 2 values"),
        ("{options: [0,5, 1,5]}", "the comma in 0,5"),
        ("{options: [1,000]}", "the comma in 1,000"),
        ("{min: 0,5, max: 1,5}", "the comma in 0,5"),
        ("{min: 0,max: 1,200}", "the comma in 1,200"),
        ("9" * 400, "line 8: the number 9999.* is far too large"),
        ("{options: [1, -" + "9" * 5000 + "]}", "far too large"),
    ],
    ids=lambda text: text[:30],
)
def test_a_slip_in_a_number_is_named(write, choice, said):
    with pytest.raises(InputError, match=said):
        load_study(write(with_battery(choice)))


def test_a_list_without_spaces_is_read_and_doubted_only_if_it_looks_grouped(write):
    plain, doubted = (load_study(write(with_battery(f"{{options: [{n},200]}}"))) for n in (100, 1))
    assert plain.study.system.variables["battery_capacity"].options == [100, 200]
    assert plain.warnings == ()
    assert "the comma in 1,200" in doubted.warnings[0]
    tariff = "economics: {tariff: {periods: [{price: 1, months: [1,2, 11,12]}]}}"
    assert load_study(write(CLEAN + tariff)).study.economics.tariff.periods[0].months[2] == 11


@pytest.mark.parametrize("key", ["system.variables.battery_capacity", "economics.years"])
def test_a_huge_number_from_python_is_refused(write, key):
    with pytest.raises(InputError, match="large"):
        load_study(write(CLEAN), {key: 10**5000})


@pytest.mark.parametrize("name", ["off", "No", "1.10", "007", "1e3", "2024", "1" * 30])
def test_names_stay_as_typed(write, name):
    product = f"    boiler_product: {{catalogue: study.yaml, options: [{name}, b]}}\n"
    study = load_study(write(CLEAN.replace("Café", name) + product)).study
    assert study.name == str(study.system.variables["boiler_product"].options[0]) == name
    assert load_study(write(CLEAN), parse_overrides([f"name={name}"])).study.name == name
