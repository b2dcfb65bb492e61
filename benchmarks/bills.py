"""A year's bill beside SAM's, under each export rule, with PV from none to 150 % of the load."""

import json
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from PySAM import Utilityrate5
from PySAM.UtilityRateTools import URDBv8_to_ElectricityRates

from benchmarks.common import show
from cozeb.year import MONTH_STARTS
from tests.models.economics.tariffs import (
    bill_with_pv,
    energy,
    monthly_demand,
    pv_for,
    read_record,
)

SHARED = Path(__file__).resolve().parents[2] / "shared"
RULES = ("Net Metering", "Net Billing Instantaneous", "Net Billing Hourly", "Buy All Sell All")
PV_SHARES = np.linspace(0, 1.5, 16)
SOLD_AT = 0.4
"""The selling price over the first tier's rate, for the records that have none."""
TOLERANCE = 1e-3
TRUE_UP_PRICE = 0.03
AFTERNOONS = [0] * 12 + [1] * 6 + [0] * 6
FLAT = energy([{"rate": 0.1}])
RATCHETED = {**FLAT, **monthly_demand({"rate": 12}), "lookbackpercent": 0.9}
PEAK_DEMAND = {
    "demandratestructure": [
        [{"rate": 1, "max": 90}, {"rate": 2}],
        [{"rate": 9, "max": 90}, {"rate": 5}],
    ],
    "demandweekdayschedule": [AFTERNOONS] * 12,
    "demandweekendschedule": [[0] * 24] * 12,
}


def tiers(unit, *steps):
    """Pairs of a limit and a rate. The last has no limit."""
    return [{"rate": rate, "unit": unit, **({"max": end} if end else {})} for end, rate in steps]


TIERED_BY_TIME = energy(
    tiers("kWh", (20000, 0.08), (None, 0.1)),
    tiers("kWh", (20000, 0.15), (None, 0.3)),
    weekdays=AFTERNOONS,
)
SOLD_BY_TIME = energy(
    [{"rate": 0.08, "sell": 0.02}], [{"rate": 0.2, "adj": 0.01, "sell": 0.09}], weekdays=AFTERNOONS
)
MADE_UP = {
    "Tiers within time-of-use periods": TIERED_BY_TIME,
    "Tiers in kWh a day": energy(tiers("kWh daily", (900, 0.09), (None, 0.14))),
    "Tiers in kWh/kW": {
        **energy(tiers("kWh/kW", (200, 0.12), (350, 0.08), (None, 0.05))),
        **monthly_demand({"rate": 4}),
    },
    "Tiers in kWh within blocks of kWh/kW": {
        **energy(
            tiers("kWh/kW", (200, 0))
            + tiers("kWh", (3000, 0.14), (10000, 0.12), (None, 0.1))
            + tiers("kWh/kW", (400, 0.03), (None, 0.02))
        ),
        **monthly_demand({"rate": 4}),
    },
    "Tiered time-of-use demand": {**FLAT, **PEAK_DEMAND},
    "Ratchet over 11 months": {**RATCHETED, "lookbackrange": 11},
    "Ratchet over 3 months": {**RATCHETED, "lookbackrange": 3},
    "Ratchet, with monthly and time-of-use demand": {
        **RATCHETED,
        **PEAK_DEMAND,
        "lookbackrange": 11,
    },
    "Sold by time of use": SOLD_BY_TIME,
    "Monthly minimum": {**SOLD_BY_TIME, "mincharge": 2000, "minchargeunits": "$/month"},
    "Yearly minimum": {**SOLD_BY_TIME, "mincharge": 30000, "minchargeunits": "$/year"},
    "A period that SAM cannot carry over": energy(
        [{"rate": 0.1}], [{"rate": 0.3}], weekdays=[0] * 12 + [1] * 4 + [0] * 8
    ),
}


def under_rule(record, rule):
    record = json.loads(json.dumps(record)) | {"dgrules": rule}
    for period in record["energyratestructure"]:
        first_rate = next((tier["rate"] for tier in period if tier["rate"]), 0)
        for tier in period:
            tier.setdefault("sell", SOLD_AT * first_rate)
    return record


def with_equal_tier_counts(periods):
    """SAM refuses periods with unlike numbers of tiers, so a flat one repeats its rate."""
    longest = max(periods, key=len)
    limits = [{"max": tier["max"]} if "max" in tier else {} for tier in longest]
    return [[own[0] | limit for limit in limits] if len(own) == 1 else own for own in periods]


def sams_bill(record, load_kw, pv_kw, true_up_price=0):
    record = json.loads(json.dumps(record))
    for name in record.keys() & {"energyratestructure", "demandratestructure"}:
        record[name] = with_equal_tier_counts(record[name])
    # SAM passes over this older field.
    older_fixed_charge = 12 * record.get("fixedmonthlycharge", 0)
    with redirect_stdout(None):
        rates = URDBv8_to_ElectricityRates(record)
    # PySAM's converter bills only the ratchet's share of even the month's own peak.
    for share_and_use_own_peak in rates.get("ur_billing_demand_lookback_percentages", ()):
        share_and_use_own_peak[1] = 1
    model = Utilityrate5.new()
    model.assign(
        {
            "Lifetime": {
                "analysis_period": 1,
                "inflation_rate": 0,
                "system_use_lifetime_output": 0,
            },
            "SystemOutput": {"gen": pv_kw.tolist(), "degradation": [0]},
            "Load": {"load": load_kw.tolist()},
            "ElectricityRates": rates,
        }
    )
    metered_kw = load_kw if record["dgrules"] == "Buy All Sell All" else load_kw - pv_kw
    peaks_kw = np.maximum.reduceat(metered_kw, MONTH_STARTS[:-1])
    model.ElectricityRates.ur_yearzero_usage_peaks = peaks_kw.tolist()
    model.ElectricityRates.ur_nm_yearend_sell_rate = true_up_price
    model.execute()
    return model.Outputs.utility_bill_w_sys_year1 + older_fixed_charge


class Compared(NamedTuple):
    rule: str
    pv_share: float
    ours: float
    sams: float

    @property
    def difference(self):
        # Some bills are zero.
        return (self.ours - self.sams) / max(abs(self.sams), 1)


def sweep(record, rule, load_kw, true_up_price=0):
    record = under_rule(record, rule)
    own_terms = {"export": "net_metering", "feed_in_price": true_up_price} if true_up_price else {}
    with TemporaryDirectory() as folder:
        _, tariff = read_record(record, folder, 2, **own_terms)
    bills = []
    for share in PV_SHARES:
        pv_kw = pv_for(load_kw, share)
        ours = bill_with_pv(tariff, load_kw, pv_kw).total.sum()
        bills.append(Compared(rule, share, ours, sams_bill(record, load_kw, pv_kw, true_up_price)))
    return bills


def count_within(bills):
    return sum(abs(bill.difference) <= TOLERANCE for bill in bills)


def worst_row(name, bills):
    worst = max(bills, key=lambda bill: abs(bill.difference))
    return [
        name,
        f"{count_within(bills)} of {len(bills)}",
        f"{worst.rule}, {worst.pv_share:.0%}",
        f"{worst.ours:,.2f}",
        f"{worst.sams:,.2f}",
        f"{worst.difference:+.3%}",
        f"{max(abs(bill.ours - bill.sams) for bill in bills):,.2f}",
    ]


def rows_of(name, record, load_kw):
    """One row where every bill agrees, and otherwise one for each rule."""
    by_rule = [sweep(record, rule, load_kw) for rule in RULES]
    together = [bill for bills in by_rule for bill in bills]
    groups = [together] if count_within(together) == len(together) else by_rule
    return [worst_row(name, bills) for bills in groups]


def main():
    load_kw = np.loadtxt(SHARED / "data" / "loads" / "reopt_site3_8760_loads_kw.csv")
    folders = (SHARED / "data" / "tariffs", SHARED / "cases" / "money")
    paths = [path for folder in folders for path in sorted(folder.glob("*.json"))]
    records = {path.stem: json.loads(path.read_bytes()) for path in paths} | MADE_UP
    rows = [row for named in records.items() for row in rows_of(*named, load_kw)]
    for name in ("net_metering_flat", "net_metering_tou"):
        bills = sweep(records[name], "Net Metering", load_kw, TRUE_UP_PRICE)
        rows.append(worst_row(f"{name}, with a true-up at {TRUE_UP_PRICE}", bills))
    headings = ["Tariff", "Within 0.1 %", "Worst case", "cozeb", "SAM", "Difference", "Largest gap"]
    show("A year's bill [USD]", headings, rows)
