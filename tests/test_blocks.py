"""A raster's blocks: however they are stored they give the same cells, and damage inside one is refused."""
import zipfile
import zlib
from collections import Counter

import numpy as np
import pytest
from osgeo import gdal

from workbench import NORTH, WEST, sums

TILES = ["TILED=YES", "BLOCKXSIZE=256", "BLOCKYSIZE=256"]
STORED = {
    "tiles": {"options": TILES},
    "strips": {},
    "one tall strip": {"options": ["BLOCKYSIZE=2100"]},
    "differences of bytes": {"options": [*TILES, "PREDICTOR=2"]},
    "differences of shorts": {"options": [*TILES, "PREDICTOR=2"], "dtype": "int16"},
    "differences of floats": {"options": [*TILES, "PREDICTOR=3"], "dtype": "float32"},
    "differences of longs": {"options": [*TILES, "PREDICTOR=2"], "dtype": "int32"},
    "big-endian": {"options": [*TILES, "ENDIANNESS=BIG"], "dtype": "uint16"},
    "four bits": {"options": [*TILES, "NBITS=4"]},
}
CELLS = np.random.default_rng(3).integers(0, 9, (2, 2100, 300))


def deflated(bench, name, cells, options=(), **keys):
    return bench.raster(name, cells, options=["COMPRESS=DEFLATE", *options], **keys)


def counts(bench, *maps):
    return sums(bench.table("matrix", *maps, "--years", "1,2"), "from_class to_class", "cells")


def expected(before, after):
    pairs = Counter(zip(before.flat, after.flat))
    return {tuple(str(code or "nodata") for code in pair): cells for pair, cells in pairs.items() if any(pair)}


def overfill_first_block(path, band_of=lambda dataset: dataset.GetRasterBand(1)):
    """Puts a stream there that is longer than the block and has the wrong checksum, which libtiff never gets to."""
    dataset = gdal.Open(str(path))
    offset = int(band_of(dataset).GetMetadataItem("BLOCK_OFFSET_0_0", "TIFF"))
    size = int(band_of(dataset).GetMetadataItem("BLOCK_SIZE_0_0", "TIFF"))
    content = bytearray(path.read_bytes())
    stream = zlib.compress(bytes(len(zlib.decompress(content[offset : offset + size])) + 9))[:-4] + b"UUUU"
    assert len(stream) <= size
    content[offset : offset + len(stream)] = stream
    path.write_bytes(content)


@pytest.mark.parametrize("stored", STORED)
def test_sound_blocks_are_read_and_damaged_ones_refused(bench, stored):
    maps = [deflated(bench, f"{name}.tif", cells, **STORED[stored]) for name, cells in zip("ab", CELLS)]
    assert counts(bench, *maps) == expected(*CELLS)
    overfill_first_block(bench.path / "b.tif")
    bench.refused("matrix", *maps, "--years", "1,2", saying=["b.tif", "damaged"])


@pytest.mark.parametrize("through", ["mosaic", "mosaic of a mosaic", "warped", "zip", "bands", "mask"])
def test_damage_behind_another_file(bench, through):
    first, second = deflated(bench, "a.tif", CELLS[0], TILES), deflated(bench, "b.tif", CELLS[1], TILES)
    path, more = str(bench.path / second), []
    if through == "bands":
        deflated(bench, second, CELLS, [*TILES, "INTERLEAVE=PIXEL"])
        more = ["--band", "1"]
    if through == "mask":
        dataset = gdal.Open(path, gdal.GA_Update)
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteArray(255 * (CELLS[0] > 3))
        dataset = None
    if "mosaic" in through:
        second = "b.vrt"
        gdal.BuildVRT(str(bench.path / second), [path])
    if through == "mosaic of a mosaic":
        second = "c.vrt"
        gdal.BuildVRT(str(bench.path / second), [str(bench.path / "b.vrt")])
    if through == "warped":
        second = "b.vrt"
        gdal.Warp(str(bench.path / second), path, format="VRT", dstSRS="EPSG:5186")
    overfill_first_block(bench.path / ("b.tif.msk" if through == "mask" else "b.tif"))
    if through == "zip":
        second = "b.zip"
        with zipfile.ZipFile(bench.path / second, "w") as archive:
            archive.write(path, "b.tif")
    bench.refused("matrix", first, second, "--years", "1,2", *more, saying=[second, "damaged"])


def test_damage_in_the_map_of_units(bench):
    bench.run(bench.project({2000 + i: bench.raster(f"{i}.tif", CELLS[i, :200] % 3) for i in range(2)}))
    overfill_first_block(bench.path / "out/units.tif")
    bench.refused("map", "out", saying=["units.tif", "damaged"])


@pytest.mark.parametrize("dtype", ["uint16", "int32", "float32"])
def test_a_large_code_that_comes_late(bench, dtype):
    """Tiles are counted as bytes until one does not fit."""
    cells = CELLS.copy()
    cells[0, 1100, 7], cells[1, 1700, 9] = 255, 311
    maps = [deflated(bench, f"{name}.tif", each, TILES, dtype=dtype) for name, each in zip("ab", cells)]
    assert counts(bench, *maps) == expected(*cells)
    bench.project(dict(zip((2000, 2010), maps)), legend="wide.csv")
    bench.write("wide.csv", "code,class\n1-8,forest\n255,wetland\n311,upland\n")
    matrix = bench.run("project.yaml", "--threads", "1").matrix()
    assert [sum(area for pair, area in matrix.items() if name in pair) for name in ("wetland", "upland")] == [1, 1]


def test_blocks_that_tiles_share(bench):
    before = deflated(bench, "a.tif", CELLS[0], TILES)
    after = deflated(bench, "b.tif", CELLS[1, 70:, 30:], TILES, west=WEST + 3000, north=NORTH - 7000)
    placed = CELLS[1].copy()
    placed[:70], placed[:, :30] = 0, 0
    assert counts(bench, before, after) == expected(CELLS[0], placed)


@pytest.mark.parametrize("compression, claim", [("DEFLATE", '"PREDICTOR">2'), ("LZW", '"COMPRESSION">DEFLATE')])
def test_a_stale_sidecar_does_not_change_how_blocks_are_read(bench, compression, claim):
    options = [*TILES, f"COMPRESS={compression}"]
    maps = [bench.raster(f"{name}.tif", cells, options=options) for name, cells in zip("ab", CELLS)]
    metadata = f'<Metadata domain="IMAGE_STRUCTURE"><MDI key={claim}</MDI></Metadata>'
    bench.write("b.tif.aux.xml", f"<PAMDataset>{metadata}</PAMDataset>")
    assert counts(bench, *maps) == expected(*CELLS)


def test_a_virtual_raster_of_a_tiffs_second_image(bench):
    first = deflated(bench, "a.tif", CELLS[0], TILES)
    deflated(bench, "a.tif", CELLS[1], [*TILES, "APPEND_SUBDATASET=YES"])
    gdal.Translate(str(bench.path / "b.vrt"), f"GTIFF_DIR:2:{bench.path / first}", format="VRT")
    assert counts(bench, first, "b.vrt") == expected(*CELLS)
