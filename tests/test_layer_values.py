"""No value or key of a layer is dropped or misread in silence."""
import itertools
import json
import sqlite3

import numpy as np
import pytest
from osgeo import gdal

from workbench import CO2, MPIRUN, NORTH, WEST, box, close, needs_mpi, sums

# Forest of no known age holds 100 t C/ha and does not grow. One of known age holds a tonne for each year.
STILL = "parameter,class,value\nbiomass_stock,forest,100\nbiomass_growth,forest,0\nbiomass_growth_old,forest,0\n"
BY_AGE = "parameter,class,age,value\nbiomass_stock,forest,1000,1000\n"


def forest(bench, count=4, *others, factors=STILL, **keys):
    """So many hectares of forest in a row, from 2000 to 2020, and then the other histories."""
    histories = ["forest forest"] * count + list(others)
    return bench.series([2000, 2020], *histories, factors=["ipcc2006", bench.write("f.csv", factors)], **keys)


def cells(bench, name, values, **options):
    return bench.raster(name, values, **{"nodata": None, "dtype": "int16", **options})


def strips(bench, name, *features, field="date"):
    """Each feature is its first cell, its number of cells and its value."""
    return bench.polygons(name, [(box(100 * x, 0, 100 * count, 100), value) for x, count, value in features], field)


def lost_ha(results, source="fire"):
    tonnes = sums(results.rows("emissions", source=source, gas="CO2"), "year", "tonnes")
    return {year: round(amount / (100 * CO2), 6) for year, amount in tonnes.items() if amount}


def receipt(results, place):
    with sqlite3.connect(results.path / "ledger.gpkg") as ledger:
        query = "SELECT what, outcome, amount, reason FROM layer_receipt WHERE place = ? ORDER BY id"
        return ledger.execute(query, [place]).fetchall()


def two_provinces(bench, *more):
    return strips(bench, "land.gpkg", (0, 3, "North"), (3, 1, "South"), *more, field="province")


@pytest.mark.parametrize("overlay", ["centre", "exact"])
@pytest.mark.parametrize("keys", [{"field": "province"}, {}])
def test_a_boundary_leaves_out_its_nodata_whatever_lies_on_top(bench, keys, overlay):
    boundary = {"path": two_provinces(bench, (2, 1, "South"), (900, 1, "Far")), "nodata": ["south", "Far"], **keys}
    results = bench.run(forest(bench, boundary=boundary, overlay=overlay))
    assert results.matrix() == close({("forest", "forest"): 3})
    used, left_out = receipt(results, "epoch 2000")
    assert (used, left_out) == (("classes", "used", 3, ""), ("classes", "left_out", 1, "outside the land"))


@pytest.mark.parametrize(
    "key, layer, saying",
    [
        ("boundary", {"path": "land.gpkg", "field": "province"}, "`field` would do nothing"),
        ("boundary", {"path": "land.gpkg", "nodata": "Suoth"}, "has the value Suoth"),
        ("boundary", {"path": "land.gpkg", "prefix": 2}, "`prefix` would do nothing"),
        ("boundary", {"path": "land.gpkg", "encoding": "CP949"}, "`encoding` would do nothing"),
        ("boundary", {"path": "v.tif", "unlisted": "nodata"}, "`unlisted` would do nothing"),
        ("regions", {"path": "land.gpkg", "unlisted": "nodata"}, "`unlisted` would do nothing"),
        ("regions", {"path": "land.gpkg", "rule": "fill"}, "for the sources of an epoch"),
        ("regions", {"path": "v.tif", "prefix": 1}, "`prefix` would do nothing"),
        ("regions", {"path": "v.tif", "nodata": "11, 12"}, "`nodata` would do nothing"),
        ("fire", {"path": "v.tif", "year": 2005, "years_from": 2000}, "`years_from` would do nothing"),
        ("fire", {"path": "land.gpkg", "year": 2005, "date_order": "dmy"}, "`date_order` would do nothing"),
        ("fire", {"path": "land.gpkg", "year": 2005, "band": "all"}, "`band` would do nothing"),
        ("factor_maps", {"soc_ref": {"path": "v.tif", "uncertainty": 5, "uncertainty_pct": 9}}, "`uncertainty` would"),
    ],
)
def test_a_key_with_no_effect_is_refused(bench, key, layer, saying):
    two_provinces(bench)
    cells(bench, "v.tif", [11, 11, 12, 12])
    forest(bench, **{key: layer})
    bench.refused(saying=[saying])


def test_a_rule_on_the_first_source_is_refused(bench):
    path = bench.raster("map.tif", [1])
    bench.project({2000: path, 2020: [{"path": path, "rule": "override"}, path]})
    bench.refused(saying=["`rule` would do nothing", "source 1"])


def test_a_nodata_that_no_polygon_has_is_warned_of(bench):
    results = bench.run(forest(bench, regions={"path": two_provinces(bench), "nodata": "Sea"}))
    assert "has the value Sea" in results.warnings


@pytest.mark.parametrize("cell", [100, 50])
def test_a_zero_or_a_flag_is_no_loss_and_hides_none(bench, cell):
    for month, days in enumerate([[70, 0, 0, 0], [0, 100, -1, 0], [0, 0, 0, -2]]):
        parts = 100 // cell if month == 1 else 1
        cells(bench, f"burn_{month}.tif", np.kron([days], np.ones((parts, parts))), cell=100 / parts)
    results = bench.run(forest(bench, fire={"path": "burn_*.tif", "year": 2015}))
    assert lost_ha(results) == {2015: 2}


def test_rasters_polygons_and_bands_add_up_in_any_order(bench):
    sources = [
        {"path": cells(bench, "stack.tif", [[[1, 0, 0, 0]], [[0, 0, 0, 1]]]), "band": 1, "year": 2003},
        strips(bench, "cuts.gpkg", (0, 2, "2011-05-06")),
        cells(bench, "lossyear.tif", [0, 18, 18, 0]),
    ]
    for order in itertools.permutations(sources):
        results = bench.run(forest(bench, felling=list(order)))
        assert lost_ha(results, "harvest") == {2003: 1, 2011: 1, 2018: 1}
        assert "felling: 2 ha of forest were lost in more than one year" in results.warnings


def test_a_pattern_may_mix_rasters_and_polygons(bench):
    cells(bench, "fire_a.tif", [2004, 0, 0, 0])
    strips(bench, "fire_b.gpkg", (1, 2, 2009))
    assert lost_ha(bench.run(forest(bench, fire="fire_*"))) == {2004: 1, 2009: 2}


def test_a_source_with_no_loss_among_others_is_only_warned_of(bench):
    empty = [cells(bench, "calm.tif", [0] * 4, nodata=0), strips(bench, "far.gpkg", (900, 1, 2009))]
    results = bench.run(forest(bench, fire=[cells(bench, "a.tif", [2004, 0, 0, 0]), *empty]))
    assert lost_ha(results) == {2004: 1}
    assert results.warnings.count("gives no loss from 2001 to 2020") == 2


def test_the_bands_of_a_stack_add_up(bench):
    stack = cells(bench, "stack.tif", [[[1, 0, 0, 0]], [[0, 1, 1, 0]]])
    forest(bench, fire={"path": stack, "year": 2007})
    bench.refused(saying=["`band: all`"])
    assert lost_ha(bench.run(forest(bench, fire={"path": stack, "year": 2007, "band": "all"}))) == {2007: 3}
    raster = gdal.Open(str(bench.path / stack), gdal.GA_Update)
    for band, name in enumerate(["burned_2004", "burned_2012"], 1):
        raster.GetRasterBand(band).SetDescription(name)
    del raster
    assert lost_ha(bench.run(forest(bench, fire=stack))) == {2004: 1, 2012: 2}


def test_a_felling_in_the_year_of_a_fire_is_lost_once(bench):
    layers = {"fire": cells(bench, "a.tif", [2005, 2005, 0, 0]), "felling": cells(bench, "b.tif", [0, 2005, 2005, 0])}
    results = bench.run(forest(bench, **layers))
    assert (lost_ha(results), lost_ha(results, "harvest")) == ({2005: 2}, {2005: 1})
    assert receipt(results, "felling")[-1][2:] == (1, "the land burnt in the same year, and counts as burnt")


@pytest.mark.parametrize("overlay", ["centre", "exact"])
def test_of_several_fires_the_first_between_the_maps_counts(bench, overlay):
    fires = [(0, 2, "2005-04-01"), (1, 2, "2015-04-01"), (0, 4, "2022-04-01"), (0, 4, "0")]
    for number, order in enumerate([fires, fires[::-1], fires[2:] + fires[:2]]):
        results = bench.run(forest(bench, fire=strips(bench, f"{number}.gpkg", *order), overlay=overlay))
        assert lost_ha(results) == {2005: 2, 2015: 1}
        assert "fire: 1 ha of forest were lost in more than one year" in results.warnings
        assert "the later one counts" not in results.warnings
        assert [row[1:3] for row in receipt(results, "fire")] == [("used", 3), ("left_out", 1), ("left_out", 4)]


def test_a_loss_before_the_maps_hides_none_between_them(bench):
    fire = {"path": [cells(bench, "a.tif", [2005, 0, 0, 0]), cells(bench, "b.tif", [1990, 0, 0, 0])]}
    assert lost_ha(bench.run(forest(bench, fire=fire))) == {2005: 1}


def test_dates_in_any_usual_order(bench):
    dates = ["8/3/2015", "03.08.2015", "2015/08/03 14:20:00+09", "3 Aug 2015", "August 3rd, 2015", "2015년 8월 3일",
             "2015. 8. 3.", "20150803", "03082015", "2015215", "201508", "2015-08", "2015-08-03T01:02:03Z", "2015.0",
             "20150803142000", "15/03/15", "2015-08-03 ~ 2015-08-09"]
    fire = strips(bench, "fires.gpkg", *[(x, 1, date) for x, date in enumerate(dates)])
    assert lost_ha(bench.run(forest(bench, len(dates), fire=fire))) == {2015: len(dates)}


@pytest.mark.parametrize("date", ["08/03/15", "03-Aug-15", "080315", "2011/12", "2014-2015", "2012015", "42219", "5"])
def test_a_date_of_two_readings_is_refused(bench, date):
    forest(bench, fire=strips(bench, "fires.geojson", (0, 1, date)))
    bench.refused(saying=[f"{date} (1 ha)", "`date_order:`", "`year:`"])


@pytest.mark.parametrize("order, year", [("ymd", 2008), ("dmy", 2015), ("mdy", 2015)])
def test_the_order_of_dates_settles_it(bench, order, year):
    fire = {"path": strips(bench, "fires.geojson", (0, 1, "08/03/15")), "date_order": order}
    assert lost_ha(bench.run(forest(bench, fire=fire))) == {year: 1}


@pytest.mark.parametrize(
    "name, values, keys, saying",
    [
        ("burned.tif", [1, 1, 0, 0], {}, "`year:`"),
        ("days.tif", [10, 12, 0, 0], {}, "`year:`"),
        ("fire.tif", [10, 65, 0, 0], {}, "65 (1 ha)"),
        ("fire_2015_01.tif", [10, 12, 0, 0], {}, "`years_from: 2000`"),
        ("2015/january.tif", [10, 12, 0, 0], {}, "`year:`"),
        ("fire_1985_2020.tif", [10, 12, 0, 0], {}, "`years_from: 2000`"),
        ("fire.tif", [2015, 1, 0, 0], {}, "1 (1 ha)"),
        ("fire.tif", [3, 2015, 0, 0], {}, "`years_from: 2000`"),
        ("fire.tif", [2015, 2016, 0, 0], {"year": 2015}, "not of 2015: 2016 (1 ha)"),
        ("lossyear.tif", [15, 16, 0, 0], {"year": 2015}, "not of 2015: 2016 (1 ha)"),
        ("fire.tif", [1, 255, 0, 0], {"year": 2015}, "`nodata: 255`"),
    ],
)
def test_numbers_of_two_readings_are_refused(bench, name, values, keys, saying):
    forest(bench, fire={"path": cells(bench, name, values), **keys})
    bench.refused(saying=[saying])


def test_a_mask_among_other_files_is_refused(bench):
    forest(bench, fire={"path": [cells(bench, "lossyear.tif", [1, 9, 0, 0]), cells(bench, "b.tif", [0, 0, 1, 0])]})
    bench.refused(saying=["1 (1 ha)"])


@pytest.mark.parametrize(
    "name, values, keys, expected",
    [
        ("Hansen_GFC-2023-v1.11_lossyear.tif", [1, 1, 0, 0], {}, {2001: 2}),
        ("loss_2001_2023.tif", [1, 9, 0, 0], {}, {2001: 1, 2009: 1}),
        ("cut_2015.tif", [15, 0, 0, 0], {}, {2015: 1}),
        ("fire_1985_2020.tif", [20, 30, 0, 0], {"years_from": 1984}, {2004: 1, 2014: 1}),
        ("fire.tif", [255, 255, 0, 0], {"year": 2015}, {2015: 2}),
        ("fire.tif", [255, 254, 0, 0], {"year": 2015}, {2015: 2}),
    ],
)
def test_numbers_of_one_reading_are_read(bench, name, values, keys, expected):
    results = bench.run(forest(bench, fire={"path": cells(bench, name, values), **keys}))
    assert lost_ha(results) == expected
    assert "small numbers" not in results.warnings


def test_counting_from_2000_is_told_where_nothing_confirms_it(bench):
    results = bench.run(forest(bench, fire=cells(bench, "a.tif", [5, 0, 0, 0])))
    assert lost_ha(results) == {2005: 1} and "taken as years from 2000" in results.warnings


def test_a_polygon_without_a_date_is_told(bench):
    results = bench.run(forest(bench, fire=strips(bench, "a.gpkg", (0, 1, 5), (1, 2, None), field="fire_year")))
    assert lost_ha(results) == {2005: 1} and "polygons on 2 ha have no date" in results.warnings


@pytest.mark.parametrize(
    "key, values, saying",
    [
        ("fire", [2022, 0, 0], "after the last map (1 ha)"),
        ("fire", [1995, 0, 0], "no later than the first map"),
        ("fire", [0, 2005, 0], "no forest"),
        ("fire", [0, 0, 2005], "outside the land (1 ha)"),
        ("fire", [0, 0, 0], "shows no loss"),
        ("site_index", [-9, 12, -9], "has no effect: the maps show no forest"),
    ],
)
def test_a_layer_with_no_effect_is_warned_of(bench, key, values, saying):
    layer = cells(bench, "layer.tif", values, nodata=-9)
    project = forest(bench, 1, "upland upland", "sea sea", **{key: layer})
    assert saying in bench.run(project).warnings
    assert saying in bench.call("check", project).stderr


def test_a_source_that_others_hide_is_warned_of(bench):
    first, second = bench.raster("a.tif", [1, 1]), bench.raster("b.tif", [2, 0])
    results = bench.run(bench.project({2000: first, 2020: [first, second]}))
    assert "b.tif (epoch 2020, source 2) has no effect" in results.warnings
    assert [row[:3] for row in receipt(results, "epoch 2020, source 2")] == [
        ("classes", "left_out", 1),
        ("no data", "left_out", 1),
    ]


def test_regions_that_differ_only_in_case_need_a_legend(bench):
    regions = strips(bench, "r.gpkg", (0, 3, "Hill"), (3, 1, "HILL"))
    forest(bench, regions=regions)
    bench.refused(saying=["'HILL' and 'Hill'", "`legend:`"])
    forest(bench, regions={"path": regions, "legend": bench.write("r.csv", "code,region\nHill,Hill\n")})
    bench.refused(saying=["'HILL' and 'Hill'"])
    legend = bench.write("r.csv", "code,region\nHill,Hill\nHILL,Hill\n")
    assert bench.run(forest(bench, regions={"path": regions, "legend": legend})).matrix(region="Hill") == close(
        {("forest", "forest"): 4}
    )


def aged(bench, values, **keys):
    ages = {"path": cells(bench, "ages.tif", values), "year": 2020, **keys}
    return forest(bench, len(values), factors=BY_AGE, stand_age=ages)


def test_years_of_planting_become_ages(bench):
    results = bench.run(aged(bench, [1985, 2010]))
    assert results.stock("biomass", 2020) == close(35 + 10)
    assert "taken as the years of planting, on 2 ha" in results.warnings


@pytest.mark.parametrize("values", [[1985, 0], [1985, 35], [1500], [999], [2023]])
def test_ages_of_two_readings_or_none_are_refused(bench, values):
    aged(bench, values)
    bench.refused(saying=["`holds: planting_years`"])


def test_holds_settles_what_the_ages_are(bench):
    results = bench.run(aged(bench, [1985, 1500, 0], holds="planting_years"))
    assert {row[0]: row[2] for row in receipt(results, "stand_age")} == {"planting years": 2, "no data": 1}
    assert bench.run(aged(bench, [950], holds="ages")).stock("biomass", 2020) == close(950)


def test_unlikely_ages_and_site_indices_are_warned_of(bench):
    assert "unlikely age: 255 (1 ha)" in bench.run(aged(bench, [255, 40])).warnings
    site = cells(bench, "site.tif", [2, 14, 14, 55])
    assert "unlikely in metres: 2 (1 ha), 55 (1 ha)" in bench.run(forest(bench, site_index=site)).warnings


def test_a_site_index_in_decimetres_needs_its_scale(bench):
    curves = "parameter,class,site_index,age,value\nbiomass_stock,forest,8,40,50\nbiomass_stock,forest,10,40,70\n"
    keys = {"factors": curves, "stand_age": {"path": cells(bench, "ages.tif", [40]), "year": 2020}}
    forest(bench, 1, site_index=cells(bench, "site.tif", [90]), **keys)
    bench.refused(saying=["90 (1 ha)", "`scale:`"])
    results = bench.run(forest(bench, 1, site_index={"path": "site.tif", "scale": 0.1}, **keys))
    assert results.stock("biomass", 2020) == close(60)


def test_the_mean_of_a_factors_raster_is_checked(bench):
    forest(bench, 2, factor_maps={"biomass_growth": cells(bench, "growth.tif", [200, 400])})
    bench.refused(saying=["mean of 300 t C/ha/yr", "`scale:`"])
    soil = cells(bench, "soil.tif", [500, 700])
    assert "mean of 600 t C/ha" in bench.run(forest(bench, 2, factor_maps={"soc_ref": soil})).warnings
    scaled = bench.run(forest(bench, 2, factor_maps={"soc_ref": {"path": soil, "scale": 0.1}}))
    assert "mean of" not in scaled.warnings


def coast(bench):
    """Most of it is open sea, over which the layers go on. Returns the land and the years of loss."""
    rng = np.random.default_rng(1)
    land = np.zeros((1100, 1100), bool)
    land[:300, :600] = True
    years = np.kron(rng.choice([0, 1995, 2010, 2023, -1], (22, 22)), np.ones((50, 50), int))
    maps = {year: bench.raster(f"{year}.tif", land, options=["TILED=YES"]) for year in (2000, 2020)}
    bench.project(maps, fire=cells(bench, "fire.tif", years), maps=[])
    return land, years


@pytest.mark.parametrize(
    "threads, launcher", [(1, ()), (3, ()), pytest.param(1, [*MPIRUN, "2"], marks=needs_mpi)], ids=["1", "3", "ranks"]
)
def test_the_receipt_accounts_for_every_cell(bench, threads, launcher):
    land, years = coast(bench)
    results = bench.run("project.yaml", "--threads", threads, launcher=launcher)
    on_land = [int((years[land] == value).sum()) for value in (2010, 1995, 0, 2023, -1)]
    assert [row[1:3] for row in receipt(results, "fire")] == [
        *[("used", area_ha) for area_ha in on_land[:3]],
        ("left_out", on_land[3]),
        ("left_out", int((years[~land] > 0).sum())),
        ("left_out", on_land[4]),
    ]
    assert not (results.path / "layer_receipt.csv").exists()


def test_the_receipt_tells_of_what_lies_beyond_the_maps(bench):
    results = bench.run(forest(bench, 2, fire=cells(bench, "fire.tif", [2005] * 6)))
    assert [row[:3] for row in receipt(results, "fire")] == [
        ("losses", "used", 2),
        ("the rest of the layer", "left_out", None),
    ]


def atlas(bench, name, *years):
    classes = {2012: ["wood", "wood", "field"], 2018: ["wood", "field", "field"]}
    shapes = [box(0, 0, 300, 300), box(300, 0, 600, 300), box(900, 0, 900, 300)]
    features = [(shape, "city", *[classes[year][i] for year in years]) for i, shape in enumerate(shapes)]
    return bench.polygons(name, features, " ".join(["city_code", *[f"code_{year}" for year in years]]))


@pytest.mark.parametrize("files", [["a_2012.gpkg", "a_2018.gpkg"], ["change_2012_2018.gpkg"], ["both.gpkg"]])
def test_fields_that_are_named_for_their_years(bench, files):
    for name, years in zip(files, [[2012], [2018]] if len(files) == 2 else [[2012, 2018]]):
        atlas(bench, name, *years)
    draft = bench.call("init", *files).stdout
    assert f"2012: {{path: '{files[0]}', field: 'code_2012'}}\n" in draft
    assert f"2018: {{path: '{files[-1]}', field: 'code_2018'}}\n" in draft
    choices = [[], ["--field", "code_2012,code_2018"]] + [["--field", "code_2012"]] * (len(files) - 1)
    for choice in choices:
        rows = bench.table("matrix", *files, "--area", "plane", *choice)
        assert sums(rows, "from_year from_class to_class", "area_ha") == close(
            {(2012, "wood", "wood"): 9, (2012, "wood", "field"): 18, (2012, "field", "field"): 27}
        )


def test_init_passes_over_a_code_that_never_varies(bench):
    features = [(box(0, 0, 100, 100), "7", "1"), (box(100, 0, 100, 100), "7", "2")]
    draft = bench.call("init", bench.polygons("map_2012.gpkg", features, "city_code cover_class")).stdout
    assert "field: 'cover_class'" in draft


def test_short_dates_that_gdal_would_misread_are_refused(bench):
    ring = [[WEST, NORTH], [WEST + 100, NORTH], [WEST + 100, NORTH - 100], [WEST, NORTH - 100], [WEST, NORTH]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    feature = {"type": "Feature", "properties": {"date": "08/03/15"}, "geometry": shape}
    forest(bench, fire={"path": bench.write("f.geojsonl", (json.dumps(feature) + "\n") * 2), "crs": "EPSG:5179"})
    bench.refused(saying=["08/03/15"])


@pytest.mark.parametrize(
    "name, content, saying",
    [
        ("soil.7z", b"7z\xbc\xaf\x27\x1c" + bytes(40), "a 7-Zip archive"),
        ("soil.dwg", b"AC1032" + bytes(40), "an AutoCAD drawing"),
        ("soil.tif", b"<!DOCTYPE html><html>Sign in</html>", "a web page"),
        ("soil.abc", bytes(range(1, 200)), "in no format"),
    ],
)
def test_a_format_that_is_not_read_is_named(bench, name, content, saying):
    forest(bench, soil=bench.write(name, content))
    message = bench.refused(saying=[name, saying])
    assert "whole" not in message and "damaged" not in message
