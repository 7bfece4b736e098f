"""Rasters as they really come: codes, nodata, grids, systems and areas."""
import resource
import zipfile
from collections import Counter

import numpy as np
import pyproj
import pytest
from osgeo import gdal

from workbench import MPIRUN, NORTH, WEST, close, needs_mpi, parse, plain_build_only, sums


def counts(bench, *arguments):
    rows = bench.table("matrix", *arguments)
    return sums(rows, "from_class to_class", "cells")


def pair(bench, before, after, **keys):
    return bench.raster("a_2000.tif", before, **keys), bench.raster("b_2010.tif", after, **keys)


def test_a_class_missing_in_one_map(bench):
    assert counts(bench, *pair(bench, [1, 2, 3], [1, 2, 4])) == {("1", "1"): 1, ("2", "2"): 1, ("3", "4"): 1}


def test_unlisted_codes_are_refused_with_their_areas_or_accepted(bench):
    maps = dict(zip((2000, 2010), pair(bench, [1, 77, 77, 88], [1, 1, 1, 1])))
    bench.project(maps)
    bench.refused(saying=["a_2000.tif", "77 (2 ha)", "88 (1 ha)", "unlisted: nodata"])
    bench.refused("matrix", *maps.values(), "--legend", "legend.csv", "--area", "plane", saying=["77 (2 ha)"])
    assert bench.run(bench.project(maps, unlisted="nodata")).matrix() == {
        ("forest", "forest"): 1,
        ("nodata", "forest"): 3,
    }


def test_undeclared_nodata(bench):
    maps = dict(zip((2000, 2010), pair(bench, [0, 1, 0], [0, 2, 0], nodata=None)))
    bench.project(maps)
    bench.refused(saying=["0 (2 ha)", "nodata: 0"])
    assert bench.run(bench.project({year: {"path": path, "nodata": 0} for year, path in maps.items()})).matrix() == {
        ("forest", "upland"): 1
    }


def test_float_class_maps(bench):
    cells = [1.0, 2.0, -3.4e38, np.nan]
    assert counts(bench, *pair(bench, cells, cells, dtype="float32", nodata=None)) == {("1", "1"): 1, ("2", "2"): 1}
    bench.refused("matrix", *pair(bench, [1, 14.5], [1, 1], dtype="float32"), saying=["a_2000.tif", "column 1", "14.5"])


def test_nodata_that_differs_by_map(bench):
    out = bench.run(
        bench.project(
            {2000: bench.raster("a.tif", [0, 1, 2, 0]), 2010: bench.raster("b.tif", [1, 255, 2, 255], nodata=255)}
        )
    )
    assert out.matrix() == {("nodata", "forest"): 1, ("forest", "nodata"): 1, ("upland", "upland"): 1}
    assert set(sums(out.rows("land_areas"), "year", "area_ha").values()) == {3}


@pytest.mark.parametrize(
    "dtype, low",
    [
        ("uint8", 0),
        ("int16", -400),
        ("uint16", 64000),
        ("int32", -(2**31) + 1),
        ("uint32", 2**32 - 999),
        ("float64", 0),
    ],
)
@pytest.mark.parametrize("options", [(), ("TILED=YES", "BLOCKXSIZE=48", "BLOCKYSIZE=32", "COMPRESS=LZW")])
def test_counts_equal_numpys_for_any_cell_type_and_layout(bench, dtype, low, options):
    rng = np.random.default_rng(1)
    maps = (rng.integers(1, 250 if dtype == "uint8" else 700, (3, 70, 120)) + low).repeat(5, axis=2)[:, :, 3:580]
    maps[rng.random(maps.shape) < 0.3] = low
    paths = [
        bench.raster(f"m{2000 + i}.tif", cells, dtype=dtype, nodata=low, options=options)
        for i, cells in enumerate(maps)
    ]
    land = np.where(maps == low, "nodata", maps.astype(str))[:, (maps != low).any(axis=0)]
    expected = Counter((2000 + i, a, b) for i in (0, 1) for a, b in zip(land[i], land[i + 1]))
    assert sums(bench.table("matrix", *paths), "from_year from_class to_class", "cells") == expected


def test_the_same_maps_saved_other_ways_give_the_same_tables(bench):
    maps = np.random.default_rng(2).integers(0, 6, (2, 30, 130)).repeat(20, axis=1).repeat(5, axis=2)
    ways = [
        {},
        {"options": ["TILED=YES"], "dtype": "float32"},
        {"driver": "HFA"},
        {"driver": "AAIGrid", "dtype": "int32"},
        {"driver": "PNG"},
    ]
    projects = [
        {2000 + i: bench.raster(f"{way}_{i}.map", maps[i], **keys) for i in (0, 1)} for way, keys in enumerate(ways)
    ]
    stack = bench.raster("stack.tif", maps, options=["INTERLEAVE=PIXEL", "COMPRESS=DEFLATE"])
    projects.append({2000 + i: {"path": stack, "band": i + 1} for i in (0, 1)})
    tables = [
        bench.run(bench.project(epochs, area="ellipsoid", maps=[]), output=f"out{i}").files("[me]*.csv")
        for i, epochs in enumerate(projects)
    ]
    assert all(other == tables[0] for other in tables[1:])
    assert counts(bench, stack, "--years", "2000,2001") == counts(bench, *projects[0].values(), "--years", "2000,2001")


def test_a_mask_band_is_no_data(bench):
    maps = pair(bench, [1, 2, 3], [1, 2, 3], nodata=None)
    masked = gdal.Open(str(bench.path / maps[0]), gdal.GA_Update)
    masked.CreateMaskBand(gdal.GMF_PER_DATASET)
    masked.GetRasterBand(1).GetMaskBand().WriteArray(np.array([[255, 0, 255]]))
    del masked
    assert counts(bench, *maps) == {("1", "1"): 1, ("nodata", "2"): 1, ("3", "3"): 1}


def test_shifted_and_resized_grids(bench):
    cells = np.random.default_rng(3).choice([10, 50], (10, 10))
    first = bench.raster("a_2000.tif", cells, 30)
    shifted = counts(bench, first, bench.raster("b_2010.tif", cells, 30, west=WEST + 15))
    assert Counter({to: sum(n for (_, b), n in shifted.items() if b == to) for to in ("10", "50")}) == Counter(
        cells.astype(str).flat
    )
    assert {name for key in shifted for name in key} <= {"10", "50", "nodata"}
    assert (
        counts(bench, first, bench.raster("b_2010.tif", np.vstack([[10] * 10, cells]), 30, north=NORTH + 30))[
            "nodata", "10"
        ]
        == 10
    )


def square_metres(bench, *arguments, shape=(1, 1), **keys):
    return (
        float(bench.table("matrix", *pair(bench, np.ones(shape), np.ones(shape), **keys), *arguments)[0]["area_ha"])
        * 1e4
    )


@pytest.mark.parametrize("latitude, expected", [(0, 12_309.07), (36, 10_004.47), (60, 6_216.81)])
def test_cells_in_degrees(bench, latitude, expected):
    assert square_metres(bench, crs="EPSG:4326", cell=0.001, west=127, north=latitude + 0.0005) == close(
        expected, absolute=0.006
    )


def test_web_mercator_and_plane_or_ellipsoid(bench):
    assert square_metres(bench, crs="EPSG:3857", west=14_137_000, north=4_300_671) == close(6530, absolute=5)
    assert square_metres(bench, cell=1000, west=999_500) == close(1e6 / 0.9996**2, rel=1e-7)
    assert square_metres(bench, "--area", "plane", cell=1000, west=999_500) == 1e6
    for area in "plane", "ellipsoid":
        assert (
            f"on the {area}"
            in bench.call("run", bench.series([2000, 2001], "forest forest", area=area), "-o", "out").stdout
        )


@pytest.mark.parametrize(
    "crs, west, north, cell, shape",
    [
        ("EPSG:5179", 700_000, 2_100_000, 30, (700, 1100)),
        ("EPSG:3857", 1e6, 9e6, 100, (900, 40)),
        ("EPSG:3413", -9000, 7000, 500, (40, 40)),
        ("EPSG:4326", 170, 80, 5, (9, 4)),
        ("EPSG:2263", 1e6, 2e5, 100, (20, 600)),
        ("EPSG:3035", 4e6, 3e6, 20_000, (30, 30)),
    ],
)
def test_area_equals_the_geodesic_area_of_the_outline(bench, crs, west, north, cell, shape):
    along = np.linspace(0, 1, 3000, endpoint=False)
    x = west + cell * shape[1] * np.concatenate([along, along * 0 + 1, 1 - along, along * 0])
    y = north - cell * shape[0] * np.concatenate([along * 0, along, along * 0 + 1, 1 - along])
    own = pyproj.CRS(crs)
    degrees = pyproj.Transformer.from_crs(own, own.geodetic_crs, always_xy=True).transform(x, y)
    assert square_metres(bench, shape=shape, crs=crs, cell=cell, west=west, north=north) == close(
        abs(own.get_geod().polygon_area_perimeter(*degrees)[0]), rel=3e-7
    )


def test_another_system_is_resampled_as_gdalwarp_does_it(bench):
    cells = np.random.default_rng(4).integers(1, 7, (150, 150))
    first = bench.raster("a_2000.tif", np.ones((700, 700)), 30)
    west, north = pyproj.Transformer.from_crs(5179, 4326, always_xy=True).transform(WEST + 2000, NORTH - 2000)
    other = bench.raster("b_2010.tif", cells, 0.001, west, north, "EPSG:4326")
    warped = gdal.Warp(
        "",
        str(bench.path / other),
        format="MEM",
        dstSRS="EPSG:5179",
        xRes=30,
        yRes=30,
        errorThreshold=0,
        outputBounds=(WEST, NORTH - 21000, WEST + 21000, NORTH),
    ).ReadAsArray()
    assert counts(bench, first, other) == close(
        {("1", str(code or "nodata")): n for code, n in Counter(warped.flat).items()}, absolute=3
    )


def test_a_finer_map_goes_by_majority_after_its_legend(bench):
    bench.write("fine.csv", "code,class\n1,forest\n2,forest\n3,upland\n")
    fine = bench.raster("fine.tif", [[1, 1, 2, 0, 0, 0], [2, 3, 3, 0, 3, 0], [3, 3, 1, 3, 3, 3]], 10)
    out = bench.run(
        bench.project({2000: bench.raster("coarse.tif", [2, 2], 30), 2010: {"path": fine, "legend": "fine.csv"}})
    )
    assert out.matrix() == close({("upland", "forest"): 0.09, ("upland", "nodata"): 0.09})


def test_a_mosaic_lets_later_scenes_win_where_they_have_data(bench):
    bench.raster("scenes/a.tif", [1, 1, 1])
    bench.raster("scenes/b.tif", [255, 2, 2], west=WEST + 100, nodata=255)
    out = bench.run(bench.project({2000: "scenes/*.tif", 2010: bench.raster("later.tif", [3, 3, 3, 3])}))
    assert out.matrix() == {("forest", "grassland"): 2, ("upland", "grassland"): 2}


def test_a_jump_at_a_change_of_source_is_warned_of(bench):
    maps = {2000: bench.raster("a.tif", [1] * 10), 2005: bench.raster("b.tif", [2] + [1] * 9)}
    for later, warned in ([2] * 8 + [1] * 2, True), ([2] * 2 + [1] * 8, False):
        maps[2010] = bench.raster("c.tif", np.repeat([later, later], 2, axis=1), 50)
        assert ("the source changes in 2005-2010" in bench.run(bench.project(maps)).warnings) == warned


def test_systems_that_cannot_be_right(bench):
    bench.refused("matrix", *pair(bench, [1], [1], crs="EPSG:4326"), saying=["a_2000.tif", "degrees", "crs:"])
    bench.refused("matrix", *pair(bench, [1], [1], crs=None), saying=["no coordinate system", "crs:"])
    bench.refused(
        "matrix",
        bench.raster("a_2000.tif", [1]),
        bench.raster("b_2010.tif", [1], crs="EPSG:5186"),
        saying=["does not meet", "crs:"],
    )
    bench.refused(
        "matrix",
        *pair(bench, [1], [1], crs="EPSG:4326", cell=1, west=0, north=0),
        "--area",
        "plane",
        saying=["area: ellipsoid"],
    )


def test_very_many_possible_histories(bench):
    bench.write("many.csv", "code,class,category\n" + "".join(f"{i},class_{i},cropland\n" for i in range(1, 18)))
    maps = {2000 + i: bench.raster(f"{i}.tif", np.roll(np.arange(1, 18), i)) for i in range(21)}
    assert len(bench.run(bench.project(maps, legend="many.csv")).rows("matrices")) == 20 * 17


@plain_build_only
def test_more_than_2_to_the_31_cells_of_a_class_within_512_mb(bench):
    side = 46_400
    for name in "a_2000.tif", "b_2010.tif":
        empty = gdal.GetDriverByName("GTiff").Create(
            str(bench.path / name),
            side,
            side,
            1,
            options=["SPARSE_OK=YES", "TILED=YES", "BLOCKXSIZE=512", "BLOCKYSIZE=512"],
        )
        empty.SetGeoTransform([WEST, 1, 0, NORTH, 0, -1])
        del empty
    bench.write("zero.csv", "code,class\n0,forest\n")
    bench.project({2000: "a_2000.tif", 2010: "b_2010.tif"}, legend="zero.csv", maps=[])

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (512 << 20,) * 2)

    assert (
        f",{side ** 2}\n"
        in bench.call("matrix", "a_2000.tif", "b_2010.tif", "--area", "plane", "--threads", 2, preexec_fn=cap).stdout
    )
    assert bench.run("project.yaml", "--threads", 2, preexec_fn=cap).matrix() == {("forest", "forest"): side**2 / 1e4}


def test_sources_fill_override_and_refine(bench):
    sources = [
        bench.raster("satellite.tif", [2, 2, 1, 0, 1]),
        bench.raster("filler.tif", [3, 3, 3, 3, 0]),
        {"path": bench.raster("cadastre.tif", [7, 5, 7, 7, 9]), "rule": "refine", "within": "cropland"},
        {"path": bench.raster("roads.tif", [0, 0, 0, 0, 5]), "rule": "override"},
    ]
    out = bench.run(bench.project({2000: bench.raster("first.tif", [6] * 5), 2010: sources}))
    assert {to for _, to in out.matrix()} == {"paddy", "upland", "forest", "grassland", "settlement"}
    assert sums(out.rows("disagreements", source=3), "earlier_class source_class final_class", "area_ha") == {
        ("upland", "paddy", "paddy"): 1,
        ("upland", "settlement", "upland"): 1,
        ("forest", "paddy", "forest"): 1,
        ("grassland", "paddy", "grassland"): 1,
        ("forest", "conifer", "forest"): 1,
    }


def test_flicker_and_forbidden_transitions_are_cleaned_and_reported(bench):
    out = bench.run(
        bench.series(
            [2000, 2005, 2010],
            "forest upland forest",
            "settlement None forest",
            "forest upland upland",
            clean={"flicker": True, "forbid": ["settlements > forest"]},
        )
    )
    assert sums(out.rows("cleaning"), "step year from_class to_class", "area_ha") == {
        ("flicker", 2005, "upland", "forest"): 1,
        ("forbid", 2010, "forest", "settlement"): 1,
    }
    assert sums(out.rows("land_areas", year=2010), "class", "area_ha") == {"forest": 1, "settlement": 1, "upland": 1}


def test_the_minimum_mapping_unit_has_no_seams(bench):
    cells = np.ones((600, 600))
    cells[511:514, 510:514] = 5  # twelve cells, over four tiles
    cells[100:102, 511:513] = 5
    cells[50, 50] = 2
    maps = {2000: bench.raster("a.tif", np.ones((600, 600))), 2010: bench.raster("b.tif", cells, options=["TILED=YES"])}
    out = bench.run(bench.project(maps, clean={"min_area_m2": 62_500, "min_area_classes": "settlements"}))
    assert out.matrix() == {("forest", "forest"): 360_000 - 13, ("forest", "settlement"): 12, ("forest", "upland"): 1}
    assert sums(out.rows("cleaning"), "step from_class", "area_ha") == {("min_area", "settlement"): 4}


def areas_of(bench, *maps, **options):
    result = bench.call("matrix", *maps, "--area", "plane", **options)
    return sums(parse(result.stdout), "from_class to_class", "area_ha"), result.stderr


def test_a_tie_with_no_data_favours_neither_land_nor_sea(bench):
    island = [[0, 1, 1, 1, 1, 0]] * 2
    assert areas_of(bench, *pair(bench, island, island), "--cell", 200)[0] == close({("1", "1"): 8})


def test_taking_the_majority_is_warned_of_with_the_cell_that_avoids_it(bench):
    maps = bench.raster("a_2000.tif", [1], 300), bench.raster("b_2010.tif", [[1, 1, 2]] * 3)
    areas, warnings = areas_of(bench, *maps)
    assert areas == close({("1", "1"): 9}) and "b_2010.tif: finer" in warnings and "`cell: 100`" in warnings
    assert areas_of(bench, *maps, "--cell", 100) == (close({("1", "1"): 6, ("1", "2"): 3}), "")


@pytest.mark.parametrize("shift_m", [0, 10])
def test_an_unlisted_collar_that_counts_as_no_data_hides_no_earlier_scene(bench, shift_m):
    bench.raster("scenes/1.tif", [1, 1])
    bench.raster("scenes/2.tif", [99, 1], west=WEST + 100 - shift_m)
    epochs = {2000: bench.raster("a.tif", [1, 1, 1]), 2001: {"path": "scenes/*.tif", "unlisted": "nodata"}}
    assert bench.run(bench.project(epochs)).matrix() == close({("forest", "forest"): 3})


def virtual_raster(bench, source, inside_band=""):
    return bench.write(
        "v_2010.vrt",
        f'<VRTDataset rasterXSize="2" rasterYSize="1"><SRS>EPSG:5179</SRS>'
        f"<GeoTransform>{WEST},100,0,{NORTH},0,-100</GeoTransform>{virtual_band(source, inside_band)}</VRTDataset>",
    )


def virtual_band(source, inside=""):
    return (
        f'<VRTRasterBand dataType="Byte"><SimpleSource><SourceFilename>{source}</SourceFilename></SimpleSource>'
        f"{inside}</VRTRasterBand>"
    )


def test_the_mask_of_one_band_hides_its_cells(bench):
    first, mask = bench.raster("a_2000.tif", [1, 1]), bench.raster("mask.tif", [255, 0], nodata=None)
    masked = virtual_raster(bench, first, f"<MaskBand>{virtual_band(mask)}</MaskBand>")
    assert areas_of(bench, first, masked)[0] == close({("1", "1"): 1, ("1", "nodata"): 1})


def test_a_mask_is_not_taken_for_a_band(bench):
    stack = bench.raster("b_2010.tif", [[[1]], [[2]]], nodata=None)
    gdal.Open(str(bench.path / stack), gdal.GA_Update).CreateMaskBand(gdal.GMF_PER_DATASET)
    bench.refused("matrix", bench.raster("a_2000.tif", [1]), stack, saying=["has 2 bands", "band:"])


def test_an_offset_is_warned_of(bench):
    first = bench.raster("a_2000.tif", [1, 1])
    areas, warnings = areas_of(bench, first, virtual_raster(bench, first, "<Offset>3</Offset>"))
    assert areas == close({("1", "1"): 2}) and "v_2010.vrt has a scale of 1 and an offset of 3" in warnings


@pytest.mark.parametrize("source", ["/vsizip/scene.zip/scene.tif", "GTIFF_DIR:1:scene.tif"])
def test_a_change_behind_a_virtual_raster_is_not_missed(bench, source):
    bench.project({2000: bench.raster("a.tif", [1, 1]), 2010: virtual_raster(bench, source)})
    for code, name in (1, "forest"), (2, "upland"):
        with zipfile.ZipFile(bench.path / "scene.zip", "w") as archive:
            archive.write(bench.path / bench.raster("scene.tif", [code, code]), "scene.tif")
        assert bench.run().matrix() == close({("forest", name): 2})


def test_a_tile_may_hold_more_scenes_than_can_be_open(bench):
    for index in range(100):
        bench.raster(f"scenes/{index}.tif", [1], west=WEST + 100 * index)
    areas, _ = areas_of(bench, "scenes/*.tif", "scenes/*.tif", "--years=1,2", launcher=["prlimit", "--nofile=64"])
    assert areas == close({("1", "1"): 100})


def test_a_coarse_cell_is_shown_in_whole_metres(bench):
    assert bench.table("check", bench.series([2000, 2001], "forest forest", cell=9277))[0]["kind"] == "raster, 9277 m"


@needs_mpi
@pytest.mark.parametrize("output, saying", [("out", "differ from those of rank 0"), ("other", "not the output folder")])
def test_ranks_that_were_given_different_runs_are_refused(bench, output, saying):
    for code in 1, 2:
        bench.project({2000: bench.raster("a.tif", [1]), 2001: bench.raster(f"{code}.tif", [code])}, f"{code}.yaml")
    each_rank = f'[ "$OMPI_COMM_WORLD_RANK" = 0 ] || set -- run 2.yaml -o {output}; exec "$0" "$@"'
    # Open MPI does not free its own memory.
    mpirun = ["env", "LSAN_OPTIONS=detect_leaks=0", *MPIRUN, "2", "sh", "-c", each_rank]
    assert saying in bench.call("run", "1.yaml", "-o", "out", launcher=mpirun, status=2).stderr
    assert not (bench.path / "out/matrices.csv").exists()


@plain_build_only
def test_a_map_in_one_strip_counts_as_any_other_in_any_memory(bench):
    before, after = np.random.default_rng(5).integers(1, 4, (2, 2300, 2100))
    maps = pair(bench, before, after, dtype="uint16", options=["BLOCKYSIZE=2300", "COMPRESS=DEFLATE", "ZLEVEL=1"])
    expected = {(str(a), str(b)): np.sum((before == a) & (after == b)) for a in (1, 2, 3) for b in (1, 2, 3)}
    for memory_mb in 1024, 24, 4:
        result = bench.call("matrix", *maps, "--csv", "--memory", memory_mb)
        assert sums(parse(result.stdout), "from_class to_class", "cells") == expected
        assert ("a_2000.tif is saved in blocks of 9 MB" in result.stderr) == (memory_mb < 9)
