"""The bound counts what no plant changes. The loads are made up, so no EnergyPlus is needed."""

from dataclasses import replace

import numpy as np
import pytest

from cozeb.coordination.bound import bound_of
from cozeb.coordination.refinement import Refiner
from cozeb.coordination.session import new_session
from cozeb.coordination.verification import verify
from cozeb.progress import silent
from cozeb.sampling.simulator import Simulator
from cozeb.stages.evaluator import Simulated
from tests.studies import site_of, steady_loads

INSULATION = {"options": [0.1], "cost": {"per_m3": 100, "life_years": 20}}
STUDY = {
    "coordination": None,
    "envelope.variables": {"roof_insulation": INSULATION},
    "system.variables": {"boiler_capacity": 10},
    "system.boiler": {"price": 100, "life_years": 10},
    "system.grid.connected": True,
    "penalties": {"discomfort": 100, "grid_impact": 0},
    "economics": {
        "years": 10,
        "discount_rate": 0,
        "residual_value": True,
        "incentives": {"roof_insulation": {"share": 0.2}},
        "gas_price": 0.05,
        "tariff": {"price": 0.1, "fixed_charge": 20},
    },
}


def test_the_bound_holds_the_envelope_discomfort_fixed_charges_and_cooking_gas():
    session = new_session(Simulator(site_of(STUDY).case, None), 1, silent)
    evaluator = session.evaluator()
    loads = replace(
        steady_loads(electricity=1),
        comfort={"discomfort": np.array(5.0)},
        fuel={"appliance_gas_kwh": np.array(1000.0)},
    )
    design = {"roof_insulation": 0.1, "boiler_capacity": 10}
    verified = verify(evaluator, design, Simulated(evaluator.scenarios, [loads]), None)

    roof_m2 = 50 * np.hypot(20, 6)
    envelope = 100 * 0.1 * roof_m2 * (1 - 0.2) * 10 / 20
    yearly = 8760 * 0.1 + 12 * 20 + 1000 * 0.05 + 5 * 100 * 0.1
    expected = envelope + 10 * 100 + 10 * yearly
    assert verified.results["objective"] == pytest.approx(expected)
    bound = bound_of(Refiner(session, evaluator), verified)
    assert bound.objective == pytest.approx(expected)
