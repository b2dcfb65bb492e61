import numpy as np

from cozeb.case.appraisal import appraise
from cozeb.stages.best_rule import RULES, appraise_by_rule
from cozeb.study.space import to_columns
from tests.studies import made_up_loads, site_of


def test_each_design_takes_the_cheaper_rule_in_all_its_figures():
    plants = [
        {"pv_area": 0, "battery_capacity": 100, "cogen_capacity": 60},
        {"pv_area": 900, "battery_capacity": 400, "cogen_capacity": 20},
    ]
    designs, loads = to_columns(plants), made_up_loads(cooling=0)
    best = appraise_by_rule(site_of({"system.dispatch": "best_rule"}), designs, loads, exact=True)
    following, cycling = (
        appraise(site_of({"system.dispatch": rule}), designs, loads, exact=True) for rule in RULES
    )
    for at, (better, worse) in enumerate([(cycling, following), (following, cycling)]):
        assert better.results["objective"][at] < worse.results["objective"][at]
        assert all(best.results[name][at] == better.results[name][at] for name in best.results)
        assert best.owned["cogen"].total[at] == better.owned["cogen"].total[at]
        np.testing.assert_array_equal(
            best.yearly_bills["fuel"][at], better.yearly_bills["fuel"][at]
        )
    np.testing.assert_array_equal(best.hourly["cogen"], cycling.hourly["cogen"])
