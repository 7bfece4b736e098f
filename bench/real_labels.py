"""How well toji recovers the forest loss that people labelled: /usr/bin/python3 bench/real_labels.py [DRAWS]

Lays the points of ../shared/data/caatinga out as maps, runs build/toji on them, and prints Markdown tables. The labels
are by LAPIG's interpreters, and the maps are MapBiomas's.
"""
import csv
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from osgeo import gdal, ogr, osr

gdal.UseExceptions()
Array = Any
ROOT = Path(__file__).resolve().parent.parent
TOJI = str(Path(os.environ.get("TOJI", ROOT / "build/toji")).resolve())
POINTS = ROOT.parent / "shared/data/caatinga"
# The labels do not tell crops from pasture as the maps do, so the two are one class.
CODES = {
    "forest": [3, 4, 5, 9, 49],
    "cropland": [15, 18, 20, 21, 39, 41, 46, 48],
    "grassland": [10, 12, 29, 32, 50],
    "settlements": [22, 23, 24, 25, 30],
    "wetlands": [31, 33],
}
CATEGORY_OF = {code: category for category, codes in CODES.items() for code in codes}
NOT_OBSERVED = 27
WEST, NORTH, CELL_M = 1_000_000, 1_800_000, 100
NAMES = {"mapbiomas71": "MapBiomas 7.1", "mapbiomas8": "MapBiomas 8", "reference": "The labels"}
ASKED = [range(1985, 2021), range(1985, 2021, 5), range(1990, 2021, 10), range(2000, 2021, 10)]
OTHERS = [range(1986, 2017, 5), range(2000, 2021, 5), range(2010, 2021), range(2010, 2021, 5)]


@cache
def columns(source: str) -> dict[str, Array]:
    with open(POINTS / f"{source}.csv", encoding="utf-8") as file:
        titles, *rows = csv.reader(file)
    return dict(zip(titles, np.array(rows, float).T))


def codes(source: str, years: Sequence[int]) -> Array:
    """[year][point], of the points that were labelled in every year."""
    labels = [values for title, values in columns("reference").items() if title.startswith("ref_")]
    always_seen = (np.array(labels) != NOT_OBSERVED).all(0)
    prefix = "ref" if source == "reference" else "map"
    return np.array([columns(source)[f"{prefix}_{year}"][always_seen] for year in years], np.uint8)


def loss_ha(source: str, years: Sequence[int]) -> Array:
    """For each interval. A point is a hectare."""
    forest = np.isin(codes(source, years), CODES["forest"])
    return (forest[:-1] & ~forest[1:]).sum(1)


def write_project(folder: Path, source: str, years: Sequence[int], *lines: str, legend: str = "legend.csv") -> Path:
    """The maps are one row of cells."""
    system = osr.SpatialReference()
    system.ImportFromEPSG(5179)
    for year, cells in zip(years, codes(source, years)):
        raster = gdal.GetDriverByName("GTiff").Create(str(folder / f"{year}.tif"), len(cells), 1)
        raster.SetGeoTransform([WEST, CELL_M, 0, NORTH, 0, -CELL_M])
        raster.SetSpatialRef(system)
        raster.WriteArray(cells[None])
        del raster
    rows = [f"{code},{category},{category}" for code, category in CATEGORY_OF.items()]
    (folder / "legend.csv").write_text("\n".join(["code,class,category", *rows]))
    keys = [f"legend: {legend}", "area: plane", "soil: LAC", "climate: tropical_dry", "continent: south_america"]
    epochs = [f"  {year}: {year}.tif" for year in years]
    (folder / "project.yaml").write_text("\n".join([*keys, *lines, "epochs:", *epochs]))
    return folder / "project.yaml"


def toji(*arguments: Any) -> str:
    return subprocess.run([TOJI, *map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True,
                          stderr=subprocess.DEVNULL).stdout


def forest_loss(table: str) -> Array:
    """[area, low, high][interval], from a table of change intervals."""
    rows = [row for row in csv.DictReader(table.splitlines())
            if (row["from_category"], row["to_category"]) == ("forest", "any")]
    return np.array([[float(row[column]) for row in rows] for column in ("area_ha", "low_ha", "high_ha")])


@dataclass
class Outcome:
    years: Sequence[int]
    true_ha: Array
    mapped_ha: Array
    area_ha: Array
    low_ha: Array
    high_ha: Array

    def whole(self, loss: Array) -> float:
        return float(loss.sum() / self.true_ha.sum())

    def latest(self, loss: Array) -> float:
        """Of the last interval or, on yearly maps, the last five years."""
        count = 5 if self.years[1] - self.years[0] == 1 else 1
        return float(loss[-count:].sum() / self.true_ha[-count:].sum())

    def covered(self) -> Array:
        return (self.low_ha <= self.true_ha) & (self.true_ha <= self.high_ha)

    def reach(self) -> float:
        return float(np.median(self.high_ha / self.true_ha))


def correct(folder: Path, source: str, years: Sequence[int], *lines: str, legend: str = "legend.csv") -> Outcome:
    accuracy = [f"map_accuracy: {0.99 if source == 'reference' else 0.78}"] if len(years) == 3 else []
    project = write_project(folder, source, years, "map_error: estimate", *accuracy, *lines, legend=legend)
    toji("run", project, "-o", folder / "out")
    corrected = forest_loss((folder / "out/change_intervals.csv").read_text())
    return Outcome(years, loss_ha("reference", years), loss_ha(source, years), *corrected)


def label(path: Path, years: Sequence[int]) -> None:
    """Fills in the reference of drawn points."""
    labels = codes("reference", years)
    package = ogr.Open(str(path), 1)
    layer = package.GetLayer()
    layer.StartTransaction()
    for point in layer:
        truth = [CATEGORY_OF[code] for code in labels[:, int((point.geometry().GetX() - WEST) // CELL_M)]]
        if len(years) == 2:
            point["reference_class"] = " > ".join(truth)
        else:
            for year, category in zip(years, truth):
                point[f"reference_{year}"] = category
        layer.SetFeature(point)
    layer.CommitTransaction()


def sample(folder: Path, source: str, years: Sequence[int], draws: int, *options: Any) -> Array:
    """[draw][area, low, high] of the loss between two maps."""
    toji("run", write_project(folder, source, years), "-o", folder / "out")
    estimates = []
    for seed in range(1, draws + 1):
        points = folder / "points.gpkg"
        toji("accuracy", folder / "out", "-o", points, "--years", f"{years[0]},{years[1]}", "--seed", seed, *options)
        label(points, years)
        table = toji("accuracy", folder / "out", "--samples", points, "--show", "change", "--csv")
        estimates.append(forest_loss(table)[:, 0])
        points.unlink()
    return np.array(estimates)


def print_corrections(legend: str, series: list[range], sources: Sequence[str]) -> None:
    print("| Maps | Years | All loss: counted | Corrected | Latest loss: counted | Corrected | Covers | Reach |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for source in sources:
        for years in series:
            with tempfile.TemporaryDirectory() as folder:
                found = correct(Path(folder), source, years, legend=legend)
            ratios = [ratio(loss) for ratio in (found.whole, found.latest) for loss in (found.mapped_ha, found.area_ha)]
            cells = [f"{years[0]}-{years[-1]} by {years.step}", *(f"{ratio:.2f}" for ratio in ratios),
                     f"{found.covered().sum()} of {len(years) - 1}", f"{found.reach():.1f}"]
            print(f"| {NAMES[source]} | {' | '.join(cells)} |", flush=True)
    print()


def print_samples(draws: int) -> None:
    print("| Maps | Sample | Error (RMSE) | Covers | Reach |\n|---|---|--:|--:|--:|")
    years = [2015, 2020]
    (true_ha,) = loss_ha("reference", years)
    for source in "mapbiomas71", "mapbiomas8":
        for name, options in ("The default", ""), ("`--points 50`", "--points 50"):
            with tempfile.TemporaryDirectory() as folder:
                area, low, high = sample(Path(folder), source, years, draws, *options.split()).T / true_ha
            cells = [f"{100 * np.sqrt(np.mean((area - 1) ** 2)):.0f} %",
                     f"{np.count_nonzero((low <= 1) & (high >= 1))} of {draws}", f"{np.median(high):.1f}"]
            print(f"| {NAMES[source]} | {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    print_corrections("legend.csv", ASKED + OTHERS, list(NAMES))
    print_corrections("mapbiomas", ASKED, ["mapbiomas71", "mapbiomas8"])
    print_samples(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
