#!/usr/bin/python3
"""What an analyst writes today: block-wise GDAL reads and numpy counts, on two threads.

    numpy_peer.py matrix A.tif B.tif ...   pixel counts for each pair of consecutive maps
    numpy_peer.py units SCENE_DIR          rasterise soil and regions, count each distinct history
"""
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

import numpy as np
from osgeo import gdal

gdal.UseExceptions()
ROWS = 512
local = threading.local()


def strips(paths: list[Any], count: Callable[[list[Any]], Any]) -> list[Any]:
    def read(top: int) -> Any:
        if not hasattr(local, "files"):
            local.files = [gdal.Open(str(p)) for p in paths]
        return count(
            [f.ReadAsArray(0, top, f.RasterXSize, min(ROWS, f.RasterYSize - top)).ravel() for f in local.files]
        )

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(read, range(0, gdal.Open(str(paths[0])).RasterYSize, ROWS)))


def print_pairs(counts_of_strips: list[Any]) -> None:
    for step, counts in enumerate(np.sum(counts_of_strips, axis=0)):
        for code in np.flatnonzero(counts):
            print(step, code >> 8, code & 255, counts[code], sep=",")


def matrix(paths: list[str]) -> None:
    def pairs(maps: list[Any]) -> Any:
        return np.stack([np.bincount(a.astype(np.uint16) << 8 | b, minlength=65536) for a, b in zip(maps, maps[1:])])

    print_pairs(strips(paths, pairs))


def units(folder: Path) -> None:
    maps = sorted(folder.glob("lc_*.tif"))
    grid = gdal.Open(str(maps[0]))
    west, cell, _, north, _, _ = grid.GetGeoTransform()
    bounds = [west, north - cell * grid.RasterYSize, west + cell * grid.RasterXSize, north]
    numbers = {"soil": "instr('HLSV', substr(soil, 1, 1))", "regions": "cast(substr(name, 2) as integer)"}
    with tempfile.TemporaryDirectory() as scratch:

        def burn(layer: str) -> str:
            gdal.Rasterize(
                f"{scratch}/{layer}.tif",
                str(folder / f"{layer}.gpkg"),
                outputBounds=bounds,
                xRes=cell,
                yRes=cell,
                outputType=gdal.GDT_Byte,
                attribute="n",
                SQLStatement=f"select geom, {numbers[layer]} as n from {layer}",
            )
            return f"{scratch}/{layer}.tif"

        def histories(layers: list[Any]) -> Any:
            key = layers[-1].astype(np.uint64)
            for layer in layers[:-1]:  # four bits a layer: at most 13 epochs
                key <<= np.uint64(4)
                key |= layer
            return np.unique(key[layers[0] > 0], return_counts=True)

        with ThreadPoolExecutor(2) as pool:
            burnt = list(pool.map(burn, numbers))
        keys, counts = map(np.concatenate, zip(*strips([*maps, *burnt], histories)))
    print(np.unique(keys).size, "land units,", counts.sum(), "pixels")


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[1] not in ("matrix", "units"):
        sys.exit(__doc__)
    if sys.argv[1] == "matrix":
        matrix(sys.argv[2:])
    else:
        units(Path(sys.argv[2]))
