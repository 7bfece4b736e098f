"""`adjust` and `before_first_map`, against hand calculations and against longer series of maps."""
import numpy as np
import pytest
from osgeo import gdal

from workbench import box, close, sums

YEARS = (2000, 2010, 2020)
# 100 ha, of which 10 are cleared in each interval.
LAND = {"forest forest forest": 40, "forest upland upland": 10, "forest forest settlement": 10,
        "upland upland upland": 20, "paddy paddy paddy": 10, "settlement settlement settlement": 10}


def write_land(bench, land=LAND, years=YEARS, **keys):
    histories = [history for history, cells in land.items() for _ in range(cells)]
    return bench.series(years, *histories, **{"timing": "spread", **keys})


def official(bench, rows, header="year,category,area_ha", **keys):
    bench.write("official.csv", f"{header}\n" + "\n".join(rows.split()) + "\n")
    return write_land(bench, official_areas="official.csv", adjust="official", **keys)


def areas(results, year, key="category", **wanted):
    return sums(results.rows("land_areas", year=year, **wanted), key, "area_ha")


def changes(results):
    moves = sums(results.rows("corrected_matrices"), "to_year from_class to_class", "area_ha")
    return {key: ha for key, ha in moves.items() if key[1] != key[2]}


MAPPED_CHANGES = {(2010, "forest", "upland"): 10, (2020, "forest", "settlement"): 10}


def assert_books_close(results, year=2020):
    """The map and unmapped.csv together hold the year's total."""
    mapped = np.nansum(gdal.Open(str(results.path / f"maps/emissions_{year}.tif")).ReadAsArray()[0], dtype=float)
    total, unmapped = (sum(float(row["t_co2e"]) for row in results.rows(name, year=year)
                           if row["category"] != "agriculture") for name in ("emissions", "unmapped"))
    assert mapped + unmapped == close(total, rel=1e-6) and unmapped != 0
    assert min(float(row["area_ha"]) for row in results.rows("land_areas")) > 0


def test_one_years_totals_are_met_without_inventing_a_conversion(bench):
    bench.write("activity.csv", "year,activity,amount\n2001,harvest,50\n2020,harvest,90\n")
    out = bench.run(official(bench, "2020,forest,34 2020,cropland,40 2020,settlements,26", activity="activity.csv"))
    assert areas(out, 2020) == close({"forest": 34, "cropland": 40, "settlements": 26})
    assert areas(out, 2000) == close({"forest": 54, "cropland": 30, "settlements": 16})
    assert changes(out) == close(MAPPED_CHANGES)
    assert out.matrix(to_year=2020)[("forest", "forest")] == 40
    assert sums(out.rows("adjustments", year=2020), "class", "area_ha") == close({"forest": 34, "settlement": 26})
    assert {row["outcome"] for row in out.rows("checks", check="official_area")} == {"passed"}
    assert_books_close(out)
    bench.call("map", "out", "--kind", "stocks")
    exported = bench.table("export", "out", "-o", "x.xlsx")
    assert "corrected_matrices" in {row["layer"] for row in exported}


@pytest.mark.parametrize("settlements_ha, cleared_ha", [(14, 4), (25, 15)])
def test_an_official_trend_undoes_mapped_change_or_adds_to_it(bench, settlements_ha, cleared_ha):
    rows = f"2010,settlements,10 2010,forest,50 2020,settlements,{settlements_ha} 2020,forest,{60 - settlements_ha}"
    out = bench.run(official(bench, rows))
    assert changes(out) == close({(2010, "forest", "upland"): 10, (2020, "forest", "settlement"): cleared_ha})
    assert_books_close(out)


@pytest.mark.parametrize("timing", ["spread", "middle"])
def test_years_between_maps_are_met(bench, timing):
    out = bench.run(official(bench, "2012,settlements,15 2018,settlements,19", timing=timing))
    assert [areas(out, year)["settlements"] for year in (2012, 2018)] == close([15, 19], rel=1e-5)
    assert sum(areas(out, 2015).values()) == close(100)


def test_a_class_within_a_category_and_the_rest(bench):
    out = bench.run(official(bench, "2020,논,16 2020,cropland,43"))
    # The 3 ha more of cropland come from forest and settlements, which have 40 and 10 ha that never change.
    assert areas(out, 2020, "class") == close({"paddy": 16, "upland": 27, "forest": 37.6, "settlement": 19.4})
    assert changes(out) == close(MAPPED_CHANGES)


def test_regions_are_met_first_and_the_whole_area_with_the_others(bench):
    regions = bench.polygons("regions.gpkg", [(box(0, 0, 3000, 100), "a"), (box(3000, 0, 7000, 100), "b")])
    rows = "2020,forest,25,a 2020,settlements,5,a 2020,forest,38,전국"
    out = bench.run(official(bench, rows, "year,category,area_ha,region", regions=regions))
    assert areas(out, 2020, region="a") == close({"forest": 25, "settlements": 5})
    assert areas(out, 2020)["forest"] == close(38) and sum(areas(out, 2020, region="b").values()) == close(70)


@pytest.mark.parametrize("forest_ha", [36, 45])
def test_land_that_the_maps_lack_or_have_too_much_of(bench, forest_ha):
    out = bench.run(official(bench, f"2020,forest,{forest_ha} 2020,cropland,40 2020,settlements,20"))
    assert areas(out, 2020) == close({"forest": forest_ha, "cropland": 40, "settlements": 20})
    assert sum(areas(out, 2000).values()) == close(60 + forest_ha) and changes(out) == close(MAPPED_CHANGES)
    assert_books_close(out)


def test_a_category_that_no_map_shows_can_be_given_land(bench):
    assert areas(bench.run(official(bench, "2020,wetlands,5")), 2020)["wetlands"] == close(5)


@pytest.mark.parametrize("rows, keys, saying", [
    ("2020,forest,400000", {}, ["official.csv, line 2", "too far apart", "unit"]),
    ("1980,forest,40", {}, ["official.csv", "2000 to 2020"]),
    ("2020,forest,40 2020,산림지,41", {}, ["line 3", "already given"]),
    ("2020,forest,40", {"approach": 1}, ["Approach 1", "areas:"]),
])
def test_official_totals_that_cannot_serve_are_refused(bench, rows, keys, saying):
    official(bench, rows, **keys)
    bench.refused(saying=saying)


@pytest.mark.parametrize("adjust, key", [("samples", "samples:"), ("official", "official_areas:")])
def test_adjust_needs_its_table(bench, adjust, key):
    write_land(bench, adjust=adjust)
    bench.refused(saying=[key])


def test_samples_of_one_map(bench):
    bench.write("samples.csv", "map_class,reference_class,count\nforest,forest,45\nforest,cropland,5\n"
                               "cropland,cropland,50\nsettlements,settlements,40\nsettlements,forest,10\n")
    out = bench.run(write_land(bench, samples="samples.csv", adjust="samples"))
    # Forest is 40 x 0.9 + 20 x 0.2, and cropland 40 + 40 x 0.1.
    assert areas(out, 2020) == close({"forest": 40, "cropland": 44, "settlements": 16})
    assert changes(out) == close(MAPPED_CHANGES)
    assert float(out.rows("uncertainty_inputs", input="map error")[0]["lulucf_ci95_t_co2e"]) > 0
    assert {row["adjusted_t_co2e"] for row in out.rows("uncertainty")} == {""}


def test_samples_of_transitions(bench):
    bench.write("samples.csv", """from_year,to_year,map_class,reference_class,count
2000,2020,forest,forest,38
2000,2020,forest,forest > settlements,2
2000,2020,forest > cropland,forest > cropland,6
2000,2020,forest > cropland,forest,4
2000,2020,forest > settlements,forest > settlements,10
2000,2020,cropland,cropland,10
2000,2020,settlements,settlements,9
2000,2020,settlements,grassland > settlements,1
""")
    out = bench.run(write_land(bench, samples="samples.csv", adjust="samples"))
    window = sums(out.rows("window_matrices", to_year=2020), "from_category to_category", "area_ha")
    assert window == close({("forest", "forest"): 42, ("forest", "cropland"): 6, ("forest", "settlements"): 12,
                            ("cropland", "cropland"): 30, ("settlements", "settlements"): 9,
                            ("grassland", "settlements"): 1})
    assert_books_close(out)


# 1980, and then 2000, 2010 and 2020. Land converted before 2000 stays as it is after.
LONG_LAND = {"forest forest forest forest": 30, "forest upland upland upland": 8, "grassland forest forest forest": 6,
             "forest forest upland upland": 4, "upland upland upland upland": 20}
EARLIER_TABLES = {
    "matrices": "from_year,to_year,from_class,to_class,area_ha\n1980,2000,forest,forest,34\n"
                "1980,2000,forest,upland,8\n1980,2000,grassland,forest,6\n1980,2000,upland,upland,20\n",
    "categories": "from_year,to_year,from_category,to_category,area_ha\n1980,2000,산림지,농경지,8\n1980,2000,초지,산림지,6\n",
    "longer": "from_year,to_year,from_class,to_class,area_ha\n"
              "1970,2000,forest,upland,12\n1970,2000,grassland,forest,9\n",
}


def later_part(land):
    later = {}
    for history, cells in land.items():
        key = history.split(" ", 1)[1]
        later[key] = later.get(key, 0) + cells
    return later


def assert_same_from_2000(results, longer):
    for table, keys, column in [("emissions", "year category converted_from source", "t_co2e"),
                                ("land_areas", "year class converted_from", "area_ha"), ("stocks", "year pool", "t_c"),
                                ("window_matrices", "to_year from_category to_category", "area_ha")]:
        first_year = 2000 if table in ("land_areas", "stocks") else 2001
        expected = {key: value for key, value in sums(longer.rows(table), keys, column).items() if key[0] >= first_year}
        assert sums(results.rows(table), keys, column) == close(expected), table


def steady_factors(bench):
    """Old forest neither grows nor shrinks, so its stock in 2000 does not depend on when the series starts."""
    rows = "parameter,class,value\nbiomass_stock,forest,100\nbiomass_max,forest,100\n"
    return ["ipcc2006", bench.write("f.csv", rows)]


@pytest.mark.parametrize("table", EARLIER_TABLES)
def test_earlier_matrices_give_what_an_earlier_map_would(bench, table):
    longer = bench.run(write_land(bench, LONG_LAND, (1980, *YEARS), factors=steady_factors(bench)), output="longer")
    bench.write("earlier.csv", EARLIER_TABLES[table])
    out = bench.run(write_land(bench, later_part(LONG_LAND), factors=steady_factors(bench),
                               before_first_map="earlier.csv"))
    assert_same_from_2000(out, longer)
    assert_books_close(out)
    assert not (out.path / "corrected_matrices.csv").exists()


@pytest.mark.parametrize("table", ["1980,forest,42 1980,cropland,20",
                                   "1980,forest,50 1980,upland,70 2000,forest,42 2000,upland,78"])
def test_earlier_areas_give_the_least_change_that_fits(bench, table):
    land = {history: cells for history, cells in LONG_LAND.items() if "grassland" not in history}
    longer = bench.run(write_land(bench, land, (1980, *YEARS), factors=steady_factors(bench)), output="longer")
    bench.write("earlier.csv", "year,class,area_ha\n" + "\n".join(table.split()) + "\n")
    out = bench.run(write_land(bench, later_part(land), factors=steady_factors(bench), before_first_map="earlier.csv"))
    assert_same_from_2000(out, longer)


def test_the_first_intervals_rates_make_a_steady_series_steady_from_its_start(bench):
    land = {"forest forest forest": 30, "forest upland upland": 10, "forest forest upland": 10,
            "upland upland upland": 50}
    plain = bench.run(write_land(bench, land))
    out = bench.account("--before-first-map", "rates")
    assert plain.total("land_areas", "area_ha", year=2001, converted_from="forest") == close(1)
    # A hectare a year, for 20 years.
    for year in range(2000, 2021):
        assert out.total("land_areas", "area_ha", year=year, converted_from="forest") == close(20)
    assert out.tonnes("mineral_soil", 2001) == close(plain.tonnes("mineral_soil", 2020))
    undone = bench.run("again", "--before-first-map", "none", command="account", output="undone")
    assert undone.files("*.csv") | {"inputs.csv": ""} == plain.files("*.csv") | {"inputs.csv": ""}


def test_a_class_cannot_have_gained_more_than_the_first_map_shows(bench):
    land = {"forest forest forest": 30, "forest upland upland": 10, "upland upland upland": 3}
    out = bench.run(write_land(bench, land, before_first_map="rates"))
    assert out.total("land_areas", "area_ha", year=2000, converted_from="forest") == close(3)
    bench.write("earlier.csv", "from_year,to_year,from_class,to_class,area_ha\n1990,2000,forest,upland,5\n")
    warnings = bench.account("--before-first-map", "earlier.csv").warnings
    assert "2 ha of its 5 ha" in warnings and "covers only 1990-2000" in warnings


def test_a_project_of_tables_takes_earlier_years_too(bench):
    bench.write("areas.csv", "year,class,area_ha\n2000,forest,60\n2000,upland,40\n2010,forest,50\n2010,upland,50\n")
    out = bench.run(bench.project(areas="areas.csv", timing="spread", before_first_map="rates"))
    assert out.total("land_areas", "area_ha", year=2005, converted_from="forest") == close(20)


@pytest.mark.parametrize("table, saying", [
    ("year,class,area_ha\n2005,forest,5\n", ["earlier.csv", "1980", "2000"]),
    ("year,class,area_ha,region\n1980,forest,5,nowhere\n", ["line 2", "no region 'nowhere'"]),
    ("year,class,area_ha\n1980,forrest,5\n", ["line 2", "forrest"]),
    ("year,class,area_ha\n1980,forest,n/a\n1980,upland,5\n", ["line 2", "'n/a'"]),
    ("from_year,to_year,from_class,to_class,area_ha\n1980,2000,forest,upland,\n", ["line 2", "0 for none"]),
])
def test_an_earlier_table_that_cannot_serve_is_refused(bench, table, saying):
    write_land(bench, before_first_map=bench.write("earlier.csv", table))
    bench.refused(saying=saying)
