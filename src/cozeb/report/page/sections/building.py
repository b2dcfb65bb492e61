"""The simulated building, to turn and look at."""

from collections.abc import Iterator

from cozeb.report import wording
from cozeb.report.page import stored
from cozeb.report.page.blocks import Block, Data, Drawing, Files
from cozeb.report.page.figures import AREA, ORANGE, PINK, SKY
from cozeb.results.file_names import GEOMETRY
from cozeb.results.records import ResultsRecord

KINDS = {
    "wall": ("Wall", "#ece6da"),
    "roof": ("Roof", "#aeb4ba"),
    "floor": ("Floor", "#7d858c"),
    "window": ("Window", SKY),
    "door": ("Door", PINK),
    "shading": ("Shading", ORANGE),
    "pv": ("PV", "#1b3a6b"),
}
MOST_POLYGONS = 3000
LONGEST_NAME = 60


def _size(polygon: Data) -> float:
    return float(sum(max(axis) - min(axis) for axis in zip(*polygon["vertices"], strict=True)))


def blocks(data: ResultsRecord, files: Files) -> Iterator[Block]:
    polygons = stored.polygons(files, GEOMETRY) if GEOMETRY in files else []
    polygons = [one for one in polygons if one["kind"] in KINDS and len(one["vertices"]) > 2]
    if not polygons:
        return
    notes = ["The model that EnergyPlus simulated. Drag it, or use the arrow keys, to turn it."]
    if len(polygons) > MOST_POLYGONS:
        notes.append(f"Only the largest {MOST_POLYGONS:,} of {len(polygons):,} surfaces are drawn.")
        polygons = sorted(polygons, key=_size)[-MOST_POLYGONS:]
    design = wording.recommended(data)
    held = design["equipment"] if design else {}
    if "pv" in held and "tilt" in data["study"]["system"]["pv"]:
        notes.append("The roof's PV stands on racks, and is drawn flat.")
    apart = {
        "modules on the ground": bool(design and design["system"].get("pv_area_ground")),
        "wind turbines": "wind" in held,
        "solar collectors": "collector" in held,
    }
    if any(apart.values()):
        notes.append(f"Not drawn: {', '.join(name for name in apart if apart[name])}.")
    drawn = [
        {
            "kind": one["kind"],
            "label": " in ".join(one[key][:LONGEST_NAME] for key in ("name", "zone") if one[key]),
            "points": [[round(metres, 2) for metres in point] for point in one["vertices"]],
        }
        for one in polygons
    ]
    shown = {one["kind"] for one in polygons} - {"floor"}
    yield Drawing(
        drawn,
        {kind: colour for kind, (_, colour) in KINDS.items()},
        [(*KINDS[kind], AREA) for kind in KINDS if kind in shown],
        " ".join(notes),
    )
