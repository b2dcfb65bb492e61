"""Seeded random plant studies on load files: is each design within 1 % of its bound?

SEEDS narrows it. Finished studies are kept in the temporary folder until the source changes, so a
run that is stopped goes on where it was.
"""

import hashlib
import json
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import yaml

import cozeb
from benchmarks.common import computed, setting, show
from cozeb.arrays import Floats
from cozeb.coordination.records import TIGHT

STUDIES = 30
EVALUATIONS = 600
"""A tenth of the default, which leaves more for the programme to mend."""
DAY, HOUR = np.divmod(np.arange(8760), 24)
SUMMER = np.cos(2 * np.pi * (DAY - 200) / 365)
"""From −1 in January to 1 in July."""


class RandomStudy:
    """Its loads, tariff and plant are drawn independently. `features` names what it has."""

    def __init__(self, seed: int, folder: Path) -> None:
        self._random, self._folder = np.random.default_rng(seed), folder
        self.features: list[str] = []
        self._peak_kw = self._between(30, 200)
        self._has_thermal_loads = self._has("chiller and boiler", 0.25)
        self.settings: dict[str, Any] = {
            "format_version": 2,
            "seed": seed,
            "weather": str(self._random.choice(["chicago", "tampa"])),
            "building": {"loads": self._loads()},
            "system": self._system(),
            "economics": {"tariff": self._tariff(), "incentives": self._grants()},
        }
        if self._has("net zero", 0.15):
            self.settings["balance"] = {"net_zero": "site_energy", "export_credit": 1}

    def _between(self, low: float, high: float) -> float:
        return round(float(self._random.uniform(low, high)), 3)

    def _has(self, feature: str, chance: float) -> bool:
        if has := bool(self._random.random() < chance):
            self.features.append(feature)
        return has

    def _file(self, name: str, heading: str, values: Floats) -> dict[str, str]:
        np.savetxt(self._folder / f"{name}.csv", values, "%.4f", header=heading, comments="")
        return {"file": f"{name}.csv"}

    def _loads(self) -> dict[str, Any]:
        opens, closes = self._random.integers(6, 10), self._random.integers(16, 23)
        is_open = (opens <= HOUR) & (closes > HOUR) & (self._random.choice([5, 7]) > DAY % 7)
        use = np.where(is_open, 1, self._between(0.15, 0.5))
        use = use * self._random.lognormal(0, 0.12, 365)[DAY] * self._random.uniform(0.85, 1, 8760)
        shapes = {"electricity": use * (1 + self._between(0, 0.4) * SUMMER)}
        if self._has_thermal_loads:
            shapes["cooling"] = use * np.maximum(SUMMER + 0.3, 0)
            shapes["heating"] = use * np.maximum(0.1 - SUMMER, 0)
        return {
            name: self._file(name, "kW", self._peak_kw * shape / shape.max())
            for name, shape in shapes.items()
        }

    def _system(self) -> dict[str, Any]:
        ranges = {"pv_area": 30}
        system: dict[str, Any] = {
            "evaluations": EVALUATIONS,
            "pv": {"price_per_kw": self._between(800, 2200)},
        }
        if self._has("battery", 0.8):
            ranges |= {"battery_capacity": 4, "battery_power": 1}
            prices = {"price": self._between(120, 400), "power_price": self._between(200, 900)}
            system["battery"] = prices
        if self._has_thermal_loads:
            ranges |= {"chiller_capacity": 1.3, "boiler_capacity": 1.3}
        largest = {name: round(per_kw * self._peak_kw) for name, per_kw in ranges.items()}
        if self._has("least sizes", 0.35):
            for part, name in (("pv", "pv_area"), ("battery", "battery_capacity")):
                if part in system:
                    system[part]["least_size"] = round(self._between(0.1, 0.6) * largest[name])
        return {**system, "variables": {n: {"min": 0, "max": most} for n, most in largest.items()}}

    def _spot_prices(self, mean: float) -> Floats:
        """Dear in the evening, and below zero around some sunny noons."""
        noon = np.maximum(np.cos(2 * np.pi * (HOUR - 12) / 24) - 0.5, 0)
        glut = self._random.exponential(1.3, 365)[DAY] * (1 + 0.5 * SUMMER)
        evening = np.exp(-(((HOUR - 18.5) / 2) ** 2))
        return np.asarray(mean * (self._random.normal(1, 0.1, 8760) + 0.6 * evening - noon * glut))

    def _tariff(self) -> dict[str, Any]:
        price = self._between(0.08, 0.28)
        tariff: dict[str, Any] = {"price": price}
        if self._has("negative buying prices", 0.2):
            spot = self._spot_prices(price)
            tariff = {"hourly": self._file("buy", "price", spot)}
            tariff["feed_in_hourly"] = self._file("sell", "price", spot - 0.7 * price)
        else:
            if self._has("time of use", 0.5):
                dear = {"price": round(price * self._between(1.3, 3), 3), "hours": [16, 21]}
                days = str(self._random.choice(["weekdays", "all"]))
                tariff["periods"] = [{**dear, "days": days}]
            if self._has("net metering", 0.35):
                tariff["export"] = "net_metering"
            if "export" not in tariff and self._has("negative export prices", 0.4):
                tariff["feed_in_hourly"] = self._file("sell", "price", self._spot_prices(price / 3))
            else:
                tariff["feed_in_price"] = self._between(0, price / 2)
        if self._has("demand charge", 0.7):
            tariff["demand_charge"] = self._between(5, 25)
            if self._has("ratchet", 0.7):
                tariff["ratchet"] = {"share": self._between(0.6, 1), "lookback": 11}
        return tariff

    def _grants(self) -> dict[str, Any]:
        if not self._has("grants", 0.45):
            return {}
        grants = {"pv": {"share": self._between(0.1, 0.5), "cap": 600 * self._peak_kw}}
        if "battery" in self.features:
            grants["battery"] = {"share": self._between(0.1, 0.4)}
        return grants


def _run(seed: int) -> dict[str, Any]:
    started = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        study = RandomStudy(seed, Path(folder))
        text = yaml.safe_dump(study.settings, sort_keys=False)
        (Path(folder) / "study.yaml").write_text(text, encoding="utf-8")
        data = computed(cozeb.run, folder)
    designs, certificate = data["designs"], data["certificate"]
    return {
        **certificate,
        "seed": seed,
        "features": study.features,
        "sizes": designs[certificate["design"]]["system"],
        "objective": designs[data["recommended"]]["verified"]["objective"],
        "cpu_s": time.process_time() - started,
    }


def _kept_or_run(seed: int, folder: Path) -> dict[str, Any]:
    path = folder / f"{seed}.json"
    if not path.exists():
        path.write_text(json.dumps(_run(seed)), encoding="utf-8")
    return json.loads(path.read_bytes())


def _folder_for_this_source() -> Path:
    sources = [Path(__file__), *sorted(Path(cozeb.__file__).parent.rglob("*.py"))]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    folder = Path(tempfile.gettempdir()) / f"cozeb-random-plants-{digest[:12]}"
    folder.mkdir(exist_ok=True)
    return folder


def _gap(found: dict[str, Any]) -> float:
    """Of the recommended design, which may be the base case. With no bound, it is the worst."""
    bound = found["lower_bound"]
    return np.inf if bound is None else (found["objective"] - bound) / abs(bound)


def _row(found: dict[str, Any]) -> list[object]:
    return [
        found["seed"],
        ", ".join(found["features"]),
        ", ".join(f"{size:,.0f}" for size in found["sizes"].values()),
        found.get("dispatch", "kernel"),
        f"{found.get('saved', 0) / abs(found['objective']):.2%}",
        found.get("reason") or f"{_gap(found):.2%}",
        f"{found['cpu_s']:.0f}",
    ]


def main() -> None:
    seeds = map(int, setting("SEEDS", " ".join(map(str, range(STUDIES)))))
    folder = _folder_for_this_source()
    studies = sorted((_kept_or_run(seed, folder) for seed in seeds), key=_gap, reverse=True)
    headings = ["Seed", "Study", "Sizes", "Dispatch", "Gain on the search", "Gap", "CPU [s]"]
    show("Random plant studies, the worst first", headings, [*map(_row, studies)])

    def counts(feature: str, group: list[dict[str, Any]]) -> list[object]:
        tight = sum(_gap(found) <= TIGHT for found in group)
        reasons, by_programme = (sum(key in one for one in group) for key in ("reason", "dispatch"))
        return [feature, len(group), tight, reasons, by_programme]

    features = sorted({feature for found in studies for feature in found["features"]})
    rows = [
        counts(one, [found for found in studies if one in found["features"]]) for one in features
    ]
    headings = ["With", "Studies", "Within 1 %", "No bound, with a reason", "Run by the programme"]
    show("How many have a bound", headings, [counts("anything", studies), *rows])
    if failed := [one["seed"] for one in studies if _gap(one) > TIGHT and "reason" not in one]:
        raise SystemExit(f"These have neither a tight bound nor a reason: {failed}")
