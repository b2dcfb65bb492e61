"""Coordination on a made-up building, whose joint optimum is known from calculus.

Its cooling falls with the roof's insulation t as 1 / (0.06 + t), and all of it comes in 200 hours.
So insulation hardly pays for itself in energy, but does in a smaller chiller, which only the
system stage knows. Its orientation has a shallow hollow at 90° and a deeper one at 270°.
"""

import numpy as np
import pytest
import yaml

import cozeb
from cozeb.coordination import loop
from cozeb.models.loads import Loads
from cozeb.report import wording
from cozeb.sampling.simulator import Simulator
from tests.studies import quietly

PEAK_KW_M = 20
COOLED_HOURS = 200
CHILLER_PRICE = 400
INSULATION_PRICE_M3 = 120
STUDY = {
    "format_version": 1,
    "weather": "tampa",
    "building": {"template": "shed"},
    "envelope": {
        "evaluations": 600,
        "variables": {
            "roof_insulation": {"min": 0, "max": 0.4, "cost": {"per_m3": INSULATION_PRICE_M3}},
            "orientation": {"min": 0, "max": 360},
        },
    },
    "system": {
        "evaluations": 400,
        "dispatch": "priority",
        "variables": {"chiller_capacity": {"min": 10, "max": 500}},
        "chiller": {"price": CHILLER_PRICE, "life_years": 30, "maintenance": 0},
    },
    "economics": {"years": 30, "tariff": {"price": 1e-4}},
    "penalties": {"unmet_cooling": 100, "grid_impact": 0},
    "sampling": {"runs": "auto", "batch": 2},
}


def turned(degrees):
    angle = np.radians(degrees)
    return 1.15 + 0.1 * np.cos(2 * angle) + 0.05 * np.sin(angle)


def made_up(design):
    peak_kw = PEAK_KW_M * turned(design["orientation"]) / (0.06 + design["roof_insulation"])
    nothing = np.zeros(8760)
    cooling = np.where(np.arange(8760) < COOLED_HOURS, peak_kw, 0.0)
    hourly = {"cooling": cooling, "electricity": nothing + 1, "heating": nothing}
    return Loads({**hourly, "hot_water": nothing})


@pytest.fixture
def batches(monkeypatch):
    """Stands the made-up building in for EnergyPlus, and lists each batch that it is asked for."""
    asked = []

    def loads(simulator, designs, label):
        new = {simulator.identity(design) for design in designs} - set(simulator.asked)
        asked.extend([len(new)] if new else [])
        simulator.asked += new
        return [made_up(design) for design in designs]

    monkeypatch.setattr(Simulator, "loads", loads)
    return asked


@pytest.fixture
def run(tmp_path, batches):
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(STUDY), encoding="utf-8")
    return lambda changes=None, command=cozeb.run: quietly(command, tmp_path, overrides=changes)


def joint_optimum(data):
    """The insulation [m] and the objective where c t + p k / (0.06 + t) is least."""
    design = data["designs"]["coordinated"]
    per_m = design["verified"]["envelope_cost"] / max(design["envelope"]["roof_insulation"], 1e-9)
    chillers = CHILLER_PRICE * PEAK_KW_M * turned(270)
    thickness = np.sqrt(chillers / per_m) - 0.06
    return thickness, per_m * thickness + chillers / (0.06 + thickness)


def capital(data, method):
    verified = data["designs"][method]["verified"]
    return verified["capital_cost"] + 100 * verified["unmet_cooling_kwh"]


@pytest.mark.parametrize("runs", ["auto", 24])
def test_whole_life_reaches_the_joint_optimum_that_one_pass_misses(run, runs):
    data = run({"sampling.runs": runs}).data
    thickness, least = joint_optimum(data)
    envelope = data["designs"]["coordinated"]["envelope"]
    assert 0.1 < thickness < 0.35
    assert envelope["roof_insulation"] == pytest.approx(thickness, abs=0.02)
    assert envelope["orientation"] == pytest.approx(270, abs=15)
    assert capital(data, "coordinated") == pytest.approx(least, rel=0.005)
    assert capital(data, "uncoordinated") > 2 * least


def test_loops_go_on_when_verification_finds_the_design_dearer_than_foreseen(run, monkeypatch):
    plain, labels = Simulator.loads, []

    def loads(simulator, designs, label):
        labels.append(label)
        factor = 1.05 if "Verifying" in labels else 1
        runs = plain(simulator, designs, label)
        return [Loads({**one.hourly, "cooling": factor * one.hourly["cooling"]}) for one in runs]

    monkeypatch.setattr(Simulator, "loads", loads)
    data = run().data
    assert labels.count("Verifying") == 2
    finalists = [one["objective"] for one in data["coordination"]["finalists"]]
    assert data["designs"]["coordinated"]["verified"]["objective"] == min(finalists)


def test_a_flat_price_run_says_that_whole_life_does_better_and_recommends_it(run):
    results = run({"coordination.envelope_objective": "flat_prices"})
    data, designs = results.data, results.data["designs"]
    assert list(designs) == ["uncoordinated", "coordinated", "coordinated_whole_life"]
    assert designs["coordinated"]["envelope"]["roof_insulation"] < 0.01
    assert data["recommended"] == "coordinated_whole_life"
    assert results.design["roof_insulation"] > 0.1
    others = min(designs[name]["verified"]["objective"] for name in list(designs)[:2])
    assert data["coordination"]["whole_life_gain"]["amount"] == pytest.approx(
        others - results.objective
    )
    assert "Whole-life coordination does better than both" in wording.coordination_gain(data)


def test_the_referee_finds_the_joint_optimum_too(run):
    data = run({"envelope.evaluations": 200, "system.evaluations": 200}, cozeb.compare).data
    assert capital(data, "simultaneous") == pytest.approx(joint_optimum(data)[1], rel=0.005)


def test_every_batch_fills_sixteen_cores(run, batches):
    data = run({"sampling.batch": 16}).data
    assert set(batches[:-1]) == {16}
    assert len(batches) <= 4
    assert capital(data, "coordinated") == pytest.approx(joint_optimum(data)[1], rel=0.005)


def test_errors_come_from_cross_validation_and_from_each_batch(run, batches):
    found = run().data["surrogate"]
    assert found["test_runs"] == batches[0] == len(found["test"]["cooling"]["predicted_annual"])
    assert found["batches"]["runs"] == sum(batches[1:])
    assert found["training_runs"] == sum(batches)
    # A run that had been trained on would be predicted all but exactly.
    assert found["test"]["cooling"]["worst_annual_error"] > 1e-3
    assert found["batches"]["test"]["cooling"]["worst_annual_error"] > 1e-3


def test_sampling_that_cannot_settle_stops_and_says_so(run, batches, monkeypatch):
    monkeypatch.setattr(loop, "SETTLED_GAIN", 0)
    results = run()
    assert 28 <= sum(batches) <= 28 + 2 * (len(results.data["coordination"]["loops"]) + 1)
    assert any("unsettled" in warning for warning in results.warnings)
