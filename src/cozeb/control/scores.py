"""What a run cost, how it disturbed the grid, and what it left unmet."""

from collections.abc import Mapping, Sequence

import numpy as np

from cozeb.arrays import Floats
from cozeb.control.clock import STEP_HOURS
from cozeb.control.history import History
from cozeb.control.plant import Conditions, Plant
from cozeb.control.running import Record
from cozeb.models.economics.tariff import Bill, Usage
from cozeb.models.plant.optimal.span import LOADS
from cozeb.parts import carriers
from cozeb.year import MONTH_OF_HOUR, MONTH_STARTS


def _on_meters(plant: Plant, flows: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """What is billed as bought and as sold [kW]."""
    renewable_kw = np.maximum(flows["pv"] + flows["wind"] - flows["spilled"], 0)
    return plant.tariff.on_meters(flows["grid_import"], flows["grid_export"], renewable_kw)


def _usage(plant: Plant, records: Sequence[Record]) -> tuple[Usage, Floats]:
    """The records' totals, and the share of each month that they cover."""
    tariff = plant.tariff
    bought, sold, peak = np.zeros((3, 12, tariff.slot_count))
    paid, earned, covered_h = np.zeros((3, 12))
    for record in records:
        hours, of_step = record.period.hours_of_year(plant), record.period.hour_of_step
        month, slot = MONTH_OF_HOUR[hours] - 1, tariff.slot[hours]
        import_kwh, export_kwh = (
            np.bincount(of_step, kw) * STEP_HOURS for kw in _on_meters(plant, record.flows)
        )
        np.add.at(bought, (month, slot), import_kwh)
        np.add.at(sold, (month, slot), export_kwh)
        np.maximum.at(peak, (month, slot), import_kwh)
        np.add.at(paid, month, import_kwh * tariff.buy_price[hours])
        np.add.at(earned, month, export_kwh * tariff.sell_price[hours])
        np.add.at(covered_h, month[of_step], STEP_HOURS)
    return Usage(bought, sold, peak, paid, earned), covered_h / np.diff(MONTH_STARTS)


def electricity_bill(plant: Plant, records: Sequence[Record]) -> Bill:
    """Part of a month pays its share of the bill for a whole month like it.

    Tiers, ratchets and credits reach across months, so those that were not run are as the design's.
    What the run changes in their credits is counted with the run.
    """
    usage, share = _usage(plant, records)
    design = plant.tariff.usage(*_on_meters(plant, plant.year))
    whole = []
    for name, own, designed in zip(Usage._fields, usage, design, strict=True):
        covered = share.reshape(12, *[1] * (own.ndim - 1))
        scaled = own if name == "peak_kw" else own / np.maximum(covered, 1e-9)
        whole.append(np.where(covered > 0, scaled, designed))
    bill, designed_bill = plant.tariff.bill(Usage(*whole)), plant.tariff.bill(design)
    change = (bill.total - bill.demand) - (designed_bill.total - designed_bill.demand)
    was_run = share > 0
    carried = change[~was_run].sum() / was_run.sum()
    bill = bill._replace(net_metering=bill.net_metering + carried)
    return Bill(*(part * share for part in bill))


def grid_impact_kwh(plant: Plant, record: Record) -> float:
    """How far the exchange lies from its mean over the 24 hours before (Li 2020, ch. 8)."""
    past, total_kw = History(plant, record.period.first_minute // 60).exchange, 0.0
    for exchange_kw in (record.flows["grid_import"] - record.flows["grid_export"]).tolist():
        total_kw += abs(exchange_kw - past.mean(otherwise=exchange_kw))
        past.add(exchange_kw)
    return total_kw * STEP_HOURS


def scores(plant: Plant, records: Sequence[Record]) -> dict[str, float]:
    def total(name: str) -> float:
        return sum(float(record.flows[name].sum()) for record in records) * STEP_HOURS

    bill, repriced, stored_kwh = electricity_bill(plant, records), 0.0, 0.0
    for record in records:
        bought_kw, sold_kw = _on_meters(plant, record.flows)
        net_kw = bought_kw - sold_kw * plant.tariff.net_metering
        repriced += float(net_kw @ record.period.conditions[:, -1]) * STEP_HOURS
        for name, limits in plant.stores.values():
            stored_kwh += float(record.flows[f"{name}_energy"][-1]) - limits.initial_kwh
    unmet = {f"{flow.name}_kwh": total(flow.name) for flow in carriers.SHORTFALLS}
    loads = [Conditions._fields.index(name) for name in LOADS]
    demand_kwh = sum(float(r.period.conditions[:, loads].sum()) for r in records) * STEP_HOURS
    peaks_kw = (record.period.hourly(record.flows["grid_import"]).max() for record in records)
    return {
        "cost": float(bill.total.sum()) + repriced + total("purchases"),
        "grid_impact": sum(grid_impact_kwh(plant, record) for record in records),
        "unmet_kwh": sum(unmet.values()),
        "unmet_share": sum(unmet.values()) / max(demand_kwh, 1e-9),
        **unmet,
        "demand_charge": float(bill.demand.sum()),
        "wear_cost": total("wear"),
        "import_kwh": total("grid_import"),
        "export_kwh": total("grid_export"),
        "peak_import_kw": float(max(peaks_kw)),
        "stored_change_kwh": stored_kwh,
    }


def smoothing(
    smoothers: Mapping[str, Mapping[str, float]], for_cost: Mapping[str, float]
) -> dict[str, dict[str, float]]:
    """What each strategy pays and gains, against the scores of a run for cost alone."""
    return {
        name: {
            "extra_cost": own["cost"] - for_cost["cost"],
            "extra_wear_cost": own["wear_cost"] - for_cost["wear_cost"],
            "extra_stored_kwh": own["stored_change_kwh"] - for_cost["stored_change_kwh"],
            "impact_avoided_kwh": for_cost["grid_impact"] - own["grid_impact"],
        }
        for name, own in smoothers.items()
    }
