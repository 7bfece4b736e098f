"""Maps that are out of place. Each is moved by a known offset, so the right result is that of the unmoved maps."""
import numpy as np
import pytest
from osgeo import gdal

from workbench import DATA, MPIRUN, NORTH, WEST, box, close, needs_data, needs_mpi, parse, plain_build_only, sums

SIDE, PAD = 384, 16


def patches(seed, side=SIDE + 2 * PAD, wavelength=14, classes=5):
    frequency = np.hypot(np.fft.fftfreq(side)[:, None], np.fft.fftfreq(side))
    white = np.random.default_rng(seed).standard_normal((side, side))
    field = np.fft.ifft2(np.fft.fft2(white) * np.exp(-((frequency * wavelength) ** 2))).real
    return 1 + np.searchsorted(np.quantile(field, np.linspace(0, 1, classes + 1)[1:-1]), field)


def landscape(count=2):
    """Maps that are larger than the window which `seen` cuts from them. A twentieth is cleared in each interval."""
    maps = [patches(1)]
    while len(maps) < count:
        maps.append(np.where(patches(10 + len(maps), classes=20) == 1, 5, maps[-1]))
    return maps


def seen(cells, east=0, south=0):
    """The window, with the land drawn so many cells from its place."""
    rows, columns = np.mgrid[PAD:PAD + SIDE, PAD:PAD + SIDE]
    return cells[rows - south, columns - east]


def changed(rows, year=None):
    return sum(
        float(row["area_ha"])
        for row in rows
        if row["from_class"] != row["to_class"] and "nodata" not in (row["from_class"], row["to_class"])
        and year in (None, int(row["to_year"]))
    )


def true_change(maps, epoch=1):
    return np.count_nonzero(seen(maps[epoch - 1]) != seen(maps[epoch]))


def write_series(bench, maps, **keys):
    return bench.project({2000 + 5 * i: bench.raster(f"map_{2000 + 5 * i}.tif", cells) for i, cells in enumerate(maps)},
                         **{"maps": "none", **keys})


@pytest.mark.parametrize("command", ["run", "check", "matrix"])
def test_a_displaced_map_gets_a_warning_and_stays_where_it_is(bench, command):
    maps = landscape()
    given = [seen(maps[0], 2, -1), seen(maps[1])]
    write_series(bench, given)
    arguments = {"run": ["project.yaml", "-o", "out"], "check": ["project.yaml"],
                 "matrix": ["map_2000.tif", "map_2005.tif", "--area", "plane"]}
    result = bench.call(command, *arguments[command])
    (warning,) = [line for line in result.stderr.splitlines() if "displaced" in line]
    assert "map_2000.tif" in warning and "align: auto" in warning
    east_m, north_m = (float(warning.split(f" m {way}")[0].split()[-1]) for way in ("east", "north"))
    assert (east_m, north_m) == close((200, 100), absolute=5)
    at_stake_ha = float(warning.split("causes about ")[1].split()[0].replace(",", ""))
    as_given = np.count_nonzero(given[0] != given[1])
    assert at_stake_ha == close(as_given - true_change(maps), rel=0.03)
    if command == "matrix":
        assert changed(parse(result.stdout)) == close(as_given)


@pytest.mark.parametrize("east, south", [(1, 0), (0, -1), (-3, 2), (6, 6), (-12, 9)])
def test_a_known_offset_is_removed(bench, east, south):
    maps = landscape()
    write_series(bench, [seen(maps[0], east, south), seen(maps[1])], align="auto")
    results = bench.run()
    (row,) = results.rows("alignment")
    assert (row["outcome"], float(row["east_m"]), float(row["north_m"])) == ("moved", -100 * east, 100 * south)
    # The strip that the map moves away from is a gap, and not change.
    kept = np.zeros((SIDE, SIDE), bool)
    kept[max(-south, 0):SIDE - max(south, 0), max(-east, 0):SIDE - max(east, 0)] = True
    differs = seen(maps[0]) != seen(maps[1])
    assert changed(results.rows("matrices")) == close(np.count_nonzero(differs & kept))
    assert results.total("matrices", "area_ha") == close(SIDE**2)
    assert float(row["agreement_after"]) == close(1 - differs[kept].mean())
    assert float(row["agreement_before"]) == close((seen(maps[0], east, south) == seen(maps[1])).mean())
    assert "displaced" not in results.warnings


def test_matrix_aligns_to_the_map_that_is_named(bench):
    maps = landscape(3)
    write_series(bench, [seen(maps[0]), seen(maps[1], 2, 2), seen(maps[2], 2, 2)])
    files = [f"map_{year}.tif" for year in (2000, 2005, 2010)]
    for options, moved in ([], files[:1]), (["--align-to", "2000"], files[1:]):
        result = bench.call("matrix", *files, "--area", "plane", "--align", "auto", *options)
        assert [name for name in files if f"{name} was moved" in result.stderr] == moved
        for epoch in 1, 2:
            assert changed(parse(result.stdout), 2000 + 5 * epoch) == close(true_change(maps, epoch), rel=0.03)


def test_an_offset_may_vary_within_a_file_and_its_neighbours_stay(bench):
    maps = landscape(3)
    drift = np.rint(np.linspace(-1, 4, SIDE)).astype(int)
    given = [seen(maps[0]), seen(maps[1], drift[None, :], drift[::-1, None]), seen(maps[2])]
    write_series(bench, given, align="auto")
    results = bench.run()
    assert {row["year"]: row["outcome"] for row in results.rows("alignment")} == {"2000": "in_place", "2005": "moved"}
    false_ha = np.count_nonzero(given[1] != given[2]) - true_change(maps, 2)
    assert changed(results.rows("matrices"), 2010) - true_change(maps, 2) < 0.15 * false_ha


def test_each_sheet_of_a_mosaic_has_its_own_offset(bench):
    maps = landscape()
    for name, east, south, first, end in ("a", 3, 0, 0, 150), ("b", 0, 0, 150, 270), ("c", -2, 4, 270, SIDE):
        bench.raster(f"sheets/{name}.tif", seen(maps[0], east, south)[:, first:end], west=WEST + 100 * first)
    epochs = {2000: "sheets/*.tif", 2005: bench.raster("later.tif", seen(maps[1]))}
    bench.project(epochs, maps="none")
    warned = [line for line in bench.call("check", "project.yaml").stderr.splitlines() if "displaced" in line]
    assert len(warned) == 2 and "a.tif" in warned[0] and "c.tif" in warned[1]
    bench.project(epochs, align="auto", maps="none")
    results = bench.run()
    moves = {row["file"]: (float(row["east_m"]), float(row["north_m"])) for row in results.rows("alignment")}
    assert moves == {"a.tif": (-300, 0), "b.tif": (0, 0), "c.tif": (200, 400)}
    assert changed(results.rows("matrices")) == close(true_change(maps), rel=0.03)
    assert results.total("matrices", "area_ha") == close(SIDE**2)


def test_featureless_and_wholly_changed_land_follows_its_neighbours(bench):
    maps = landscape()
    for cells in maps:
        cells[:200, :200] = 1
        cells[90:94, 90:94] = 2
    maps[1][230:, 230:] = patches(7)[230:, 230:]
    write_series(bench, [seen(maps[0], 3, 3), seen(maps[1])], align="auto")
    differs = seen(maps[0]) != seen(maps[1])
    assert changed(bench.run().rows("matrices")) == close(np.count_nonzero(differs[:-3, :-3]))


@pytest.mark.parametrize("keys", [{}, {"clean": {"min_area_m2": 30000}}])
def test_moves_neither_add_land_nor_lose_any(bench, keys):
    maps = landscape()
    rows, columns = np.mgrid[:SIDE, :SIDE]
    island = np.hypot(rows - 190, columns - 190) < 170
    first = np.where(island, seen(maps[0], 4, -3), 0)
    write_series(bench, [first, np.where(island & (columns < 300), seen(maps[1]), 0)], align="auto", **keys)
    results = bench.run()
    assert results.rows("alignment")[0]["outcome"] == "moved"
    assert results.total("matrices", "area_ha") == close(np.count_nonzero(island))


@pytest.mark.parametrize("place", [{}, {"crs": "EPSG:4326", "cell": 0.0003, "west": 127, "north": 60}])
def test_noisy_maps_in_place_get_no_warning_and_no_move(bench, place):
    rng = np.random.default_rng(3)
    files = []
    for year, cells in zip((2000, 2005, 2010), landscape(3)):
        noisy = np.where(rng.random((SIDE, SIDE)) < 0.15, rng.integers(1, 6, (SIDE, SIDE)), seen(cells))
        files.append(bench.raster(f"map_{year}.tif", noisy, **place))
    plain, aligned = bench.call("matrix", *files), bench.call("matrix", *files, "--align", "auto")
    assert (plain.stderr, aligned.stderr, aligned.stdout) == ("", "", plain.stdout)


def test_an_offset_in_degrees_is_given_in_metres(bench):
    maps = landscape()
    place = {"crs": "EPSG:4326", "cell": 0.001, "west": 127, "north": 60.19}
    epochs = {2000: bench.raster("a.tif", seen(maps[0], 2, 1), **place),
              2005: bench.raster("b.tif", seen(maps[1]), **place)}
    bench.project(epochs, area=None, align="auto", maps="none")
    (row,) = bench.run().rows("alignment")
    # At 60 degrees, one of longitude is 55,800 m and one of latitude 111,412 m.
    assert (float(row["east_m"]), float(row["north_m"])) == close((-111.6, 111.4), rel=0.002)


def test_a_map_on_another_grid_is_aligned_after_it_is_resampled(bench):
    maps = landscape()
    bench.raster("displaced.tif", seen(maps[1], 3, 2))
    gdal.Warp(str(bench.path / "b.tif"), str(bench.path / "displaced.tif"), dstSRS="EPSG:5186", xRes=80, yRes=80)
    bench.project({2000: bench.raster("a.tif", seen(maps[0])), 2005: "b.tif"}, align="auto", align_to=2000, maps="none")
    (row,) = bench.run().rows("alignment")
    assert (float(row["east_m"]), float(row["north_m"])) == (-300, 200)


def write_parcels(bench, classes):
    """Squares of 8 cells. Returns them as a map with a margin."""
    parcels = [(box(800 * x, 800 * y, 800, 800), code) for (y, x), code in np.ndenumerate(classes)]
    bench.polygons("parcels.gpkg", parcels)
    return np.pad(np.kron(classes, np.ones((8, 8), int)), PAD, "edge")


@pytest.mark.parametrize("as_epoch", [False, True])
def test_the_reference_may_be_polygons(bench, as_epoch):
    cells = write_parcels(bench, np.random.default_rng(5).integers(1, 6, (SIDE // 8, SIDE // 8)))
    epochs = {2000: bench.raster("a.tif", seen(cells, 2, 0)), 2005: bench.raster("b.tif", seen(cells, -1, 3))}
    if as_epoch:
        bench.project({1995: "parcels.gpkg", **epochs}, align="auto", align_to=1995, overlay="exact", maps="none")
    else:
        bench.project(epochs, align="auto", align_to={"path": "parcels.gpkg"}, maps="none")
    results = bench.run()
    moves = {row["file"]: (float(row["east_m"]), float(row["north_m"])) for row in results.rows("alignment")}
    assert moves == {"a.tif": (-200, 0), "b.tif": (100, 300)}
    assert changed(results.rows("matrices")) < 0.001 * SIDE**2


def test_displaced_polygons_are_not_moved_but_given_their_shift(bench):
    cells = write_parcels(bench, np.random.default_rng(5).integers(1, 6, (SIDE // 8, SIDE // 8)))
    later = bench.raster("b.tif", seen(cells, 2, 1))
    bench.project({2000: "parcels.gpkg", 2005: later}, align="auto", maps="none")
    assert "shift: [200, -100]" in bench.run().warnings
    bench.project({2000: {"path": "parcels.gpkg", "shift": [200, -100]}, 2005: later})
    results = bench.run()
    assert changed(results.rows("matrices")) == 0 and "displaced" not in results.warnings
    bench.call("export", "out", "-o", "p.gpkg", "--by-parcel", "--parcel-key", "code")
    exported = gdal.OpenEx(str(bench.path / "p.gpkg"))
    west, _, _, north = exported.GetLayerByName("parcels").GetExtent()
    assert (west, north) == close((WEST + 200, NORTH - 100))


@pytest.mark.parametrize("error_m", [(300, -200), (130, 40)])
def test_a_shift_undoes_a_wrong_georeference(bench, error_m):
    maps = landscape()
    first = bench.raster("a.tif", seen(maps[0]))
    wrong = bench.raster("b.tif", seen(maps[1]), west=WEST + error_m[0], north=NORTH + error_m[1])
    bench.project({2000: first, 2005: {"path": wrong, "shift": [-error_m[0], -error_m[1]]}}, maps="none")
    results = bench.run()
    assert changed(results.rows("matrices")) == close(true_change(maps))
    assert results.total("matrices", "area_ha") == close(SIDE**2)
    assert [(row["outcome"], float(row["east_m"])) for row in results.rows("alignment")] == [("shifted", -error_m[0])]


def test_a_map_that_cannot_be_matched_is_said_to_be_unaligned(bench):
    write_series(bench, [seen(patches(1)), seen(patches(2))], align="auto")
    results = bench.run()
    assert results.rows("alignment")[0]["outcome"] == "not_measured" and "was not aligned" in results.warnings


def test_asking_for_alignment_makes_a_new_survey(bench):
    maps = landscape()
    write_series(bench, [seen(maps[0], 1, 1), seen(maps[1])])
    before = changed(bench.run().rows("matrices"))
    write_series(bench, [seen(maps[0], 1, 1), seen(maps[1])], align="auto")
    assert changed(bench.run().rows("matrices")) < before / 2


@pytest.mark.parametrize("east, drafted", [(0, False), (2, True)])
def test_init_drafts_the_key_where_it_is_needed(bench, east, drafted):
    maps = landscape()
    write_series(bench, [seen(maps[0], east, 0), seen(maps[1])])
    draft = bench.call("init", "map_2000.tif", "map_2005.tif", "legend.csv").stdout
    assert ("\nalign: auto" in draft) == drafted


@pytest.mark.parametrize("keys, saying", [
    ({"align": "yes"}, ["align is 'yes'", "auto"]),
    ({"align_to": 2000}, ["align_to", "align: auto"]),
    ({"align": "auto", "align_to": 1999}, ["1999", "2000, 2005"]),
    ({"soil": {"path": "map_2000.tif", "shift": 30}}, ["shift: [-30, 60]"]),
])
def test_bad_keys_are_refused(bench, keys, saying):
    bench.series([2000, 2005], "forest upland", **keys)
    bench.refused(saying=["project.yaml, line", *saying])


@needs_mpi
@plain_build_only
def test_alignment_is_the_same_on_any_threads_and_ranks(bench):
    maps = [np.tile(cells, (4, 4)) for cells in landscape(3)]
    write_series(bench, [np.roll(maps[0], (2, -3), (0, 1)), np.roll(maps[1], 1, 0), maps[2]], align="auto")
    one = bench.run("project.yaml", "--threads", "1", "--memory", "16", output="one").files("*.csv")
    assert bench.run("project.yaml", "--threads", "5", output="five").files("*.csv") == one
    assert bench.run(output="ranks", launcher=[*MPIRUN, "2"]).files("*.csv") == one


@needs_data
def test_seoul_loses_two_thirds_of_its_change(bench):
    folders = {1998: "1990말_대", 2009: "2000말_대", 2019: "2010말_대"}
    epochs = {year: str(DATA / "seoul" / folder / "*.tif") for year, folder in folders.items()}
    keys = {"legend": "kr-landcover", "nodata": [0], "area": None, "maps": "none"}
    bench.project(epochs, **keys)
    published = bench.run()
    bench.project(epochs, align="auto", **keys)
    aligned = bench.run(output="aligned")
    assert published.warnings.count("is displaced") == 2
    assert changed(aligned.rows("matrices"), 2009) < 11000
    assert changed(aligned.rows("matrices", from_class="settlement"), 2009) < 800
    assert changed(aligned.rows("matrices"), 2019) == close(changed(published.rows("matrices"), 2019), rel=0.02)
    assert sums(aligned.rows("matrices"), "to_year", "area_ha") == close(
        sums(published.rows("matrices"), "to_year", "area_ha"))


@needs_data
@plain_build_only
@pytest.mark.parametrize("earlier, later", [
    ("amapa/lourenco/utm_cover_AP_lorenco_2000.tif", "amapa/lourenco/utm_cover_AP_lorenco_2010.tif"),
    ("amapa/rio/utm_cover_AP_rio_1990.tif", "amapa/rio/utm_cover_AP_rio_1995.tif"),
    ("bungo/bungo_landcover_2000r.tif", "bungo/bungo_landcover_2010r.tif"),
    ("seoul/2000말_대/2000y_37705.tif", "seoul/2010말_대/2010y_37705.tif"),
])
def test_real_maps_moved_by_a_known_offset_come_back(bench, earlier, later):
    moved = gdal.Translate(str(bench.path / "moved.tif"), str(DATA / earlier))
    transform = list(moved.GetGeoTransform())
    transform[0] += 5 * transform[1]
    transform[3] -= 3 * transform[5]
    moved.SetGeoTransform(transform)
    del moved
    own = bench.call("matrix", DATA / earlier, DATA / later, "--years", "2000,2010")
    assert "displaced" not in own.stderr
    assert "displaced" in bench.call("matrix", "moved.tif", DATA / later, "--years", "2000,2010").stderr
    back = bench.table("matrix", "moved.tif", DATA / later, "--years", "2000,2010", "--align", "auto")
    assert changed(back) == close(changed(parse(own.stdout)), rel=0.03)
