"""Forest loss under a mock classifier: /usr/bin/python3 bench/mock_classifier.py [SEEDS]

The series are synthetic, and start from a real map: part of 환경부's land cover near Seoul, in ../shared/data. Prints a
Markdown table. It runs build/toji.
"""
import sys
import tempfile
from pathlib import Path

import numpy as np
from osgeo import gdal

import simulation
from false_change import FIRST_SEED, span, write_project
from real_labels import ROOT, Outcome, forest_loss, toji

# For the codes 1 to 7 of the 대분류.
CLASS_OF_CODE = np.array([0, simulation.SETTLEMENT, simulation.UPLAND, simulation.FOREST, simulation.GRASSLAND,
                          simulation.WETLAND, simulation.GRASSLAND, simulation.WETLAND])
# The share of the land that changes in a year, for each interval.
CASES = {
    "0.1 % a year": [0.001] * 6,
    "0.5 % a year": [0.005] * 6,
    "0.2 %, then a fourfold surge": [0.002] * 5 + [0.008],
    "0.5 %, then a stop to a tenth": [0.005] * 5 + [0.0005],
}
NOISES = (0.13, 0.2)


def base_map() -> simulation.Array:
    (path,) = (ROOT.parent / "shared/data/seoul").glob("*/2010y_37612.tif")
    return CLASS_OF_CODE[gdal.Open(str(path)).ReadAsArray()[250:650, 200:600]]


def loss_ha(maps: simulation.Array) -> simulation.Array:
    cell_ha = 0.09
    return cell_ha * ((maps[:-1] == simulation.FOREST) & (maps[1:] != simulation.FOREST)).sum((1, 2))


def correct(folder: Path, case: str, noise: float, seed: int) -> Outcome:
    truth = simulation.parcel_series(base_map(), seed, CASES[case])
    maps = simulation.classified(truth, seed, noise)
    toji("run", write_project(folder, maps), "-o", folder / "out", "--map-error", "estimate")
    corrected = forest_loss((folder / "out/change_intervals.csv").read_text())
    return Outcome(range(1990, 2021, 5), loss_ha(truth), loss_ha(maps), *corrected)


def main(seed_count: int) -> None:
    print("| True change | Noise | All loss: counted | Corrected | Last interval: counted | Corrected | Covers "
          "| Covers the last |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for case in CASES:
        for noise in NOISES:
            with tempfile.TemporaryDirectory() as folder:
                trials = [correct(Path(folder), case, noise, FIRST_SEED + i) for i in range(seed_count)]
            covered = np.array([each.covered() for each in trials])
            cells = [
                f"{np.median([each.whole(each.mapped_ha) for each in trials]):.1f}",
                span([each.whole(each.area_ha) for each in trials]),
                f"{np.median([each.latest(each.mapped_ha) for each in trials]):.1f}",
                span([each.latest(each.area_ha) for each in trials]),
                f"{covered.sum()} of {covered.size}",
                f"{covered[:, -1].sum()} of {seed_count}",
            ]
            print(f"| {case} | {noise} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
