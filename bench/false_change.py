"""How well `map_error: estimate` recovers a known truth: /usr/bin/python3 bench/false_change.py [SEEDS]

Prints a Markdown table. The truth is toji's account of a simulation's true maps. It runs build/toji.
"""
import csv
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, osr

import simulation
from real_labels import toji

gdal.UseExceptions()
# The tests use other seeds, and so did the choice of the model's constants.
FIRST_SEED = 101
CASES: dict[str, dict[str, Any]] = {
    "No errors": {"accuracy": 1},
    **{
        f"{100 * accuracy:.0f} % right, {kind}": {"accuracy": accuracy, "persistence": persistence}
        for kind, persistence in (("independent", 0), ("persistent", 0.5))
        for accuracy in (0.95, 0.9, 0.85)
    },
    "80 % of errors at the edges of patches": {"persistence": 0.5, "edge_share": 0.8},
    "A new sensor, untold: 85 %, then 94 %": {"persistence": 0.5, "accuracy": [0.85] * 4 + [0.94] * 3},
    "A worse last map, untold: 90 %, then 87 %": {"accuracy": [0.9] * 6 + [0.87]},
    "3 % of forest lies fallow, untold": {"persistence": 0.5, "fallow": 0.03},
    "The same, with `alternate`": {"persistence": 0.5, "fallow": 0.03, "options": ["--alternate", "forest,grassland"]},
}


@dataclass
class Outcome:
    t_co2e: float
    converted_ha: float
    ci95_t_co2e: float  # of map error alone, since the truth has the same factors


def write_project(folder: Path, maps: simulation.Array) -> Path:
    system = osr.SpatialReference()
    system.ImportFromEPSG(5179)
    lines = ["legend: legend.csv", "soil: LAC", "climate: warm_temperate_moist", "factors: [ipcc2006, korea]",
             "maps: []", "epochs:"]
    for year, cells in zip(range(1990, 2021, 5), maps):
        raster = gdal.GetDriverByName("GTiff").Create(str(folder / f"{year}.tif"), *cells.shape[::-1])
        raster.SetGeoTransform([1_000_000, 30, 0, 1_800_000, 0, -30])
        raster.SetSpatialRef(system)
        raster.WriteArray(cells.astype(np.uint8))
        del raster
        lines.append(f"  {year}: {year}.tif")
    legend = [f"{code},{name}" for code, name in enumerate(simulation.NAMES)]
    (folder / "legend.csv").write_text("\n".join(["code,class", *legend]))
    (folder / "project.yaml").write_text("\n".join(lines))
    return folder / "project.yaml"


def account(project: Path, *options: str) -> Outcome:
    out = project.parent / "out"
    printed = toji("run", project, "-o", out, "--csv", *options)
    (total,) = [row for row in csv.DictReader(printed.splitlines()) if row["category"] == "lulucf"]
    with open(out / "uncertainty_inputs.csv", encoding="utf-8") as file:
        doubts = [row["lulucf_ci95_t_co2e"] for row in csv.DictReader(file) if row["input"].startswith("map error")]
    ci95 = float(np.linalg.norm([float(doubt or 0) for doubt in doubts]))
    return Outcome(float(total["t_co2e"]), float(total["converted_ha"]), ci95)


def try_case(folder: Path, seed: int, case: dict[str, Any]) -> list[Outcome]:
    """The truth, the maps as they are, and the maps corrected."""
    errors = {key: value for key, value in case.items() if key not in ("fallow", "options")}
    truth = simulation.true_maps(seed, fallow=case.get("fallow", 0))
    right = account(write_project(folder, truth))
    project = write_project(folder, simulation.mapped(truth, seed, **errors))
    return [right, account(project), account(project, "--map-error", "estimate", *case.get("options", []))]


def span(ratios: list[float]) -> str:
    return f"{min(ratios):.2f} to {max(ratios):.2f}"


def main(seed_count: int) -> None:
    print("| Maps | Counted: net flux | Converted area | Corrected: net flux | Converted area | ci95 | Covers |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, case in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            trials = [try_case(Path(folder), FIRST_SEED + i, case) for i in range(seed_count)]
        cells = [
            f"{np.median([counted.t_co2e / right.t_co2e for right, counted, _ in trials]):.2f}",
            f"{np.median([counted.converted_ha / right.converted_ha for right, counted, _ in trials]):.2f}",
            span([corrected.t_co2e / right.t_co2e for right, _, corrected in trials]),
            span([corrected.converted_ha / right.converted_ha for right, _, corrected in trials]),
            f"{np.median([100 * corrected.ci95_t_co2e / abs(right.t_co2e) for right, _, corrected in trials]):.0f} %",
            f"{sum(abs(new.t_co2e - right.t_co2e) <= new.ci95_t_co2e for right, _, new in trials)} of {seed_count}",
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
