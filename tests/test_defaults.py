"""What the built-in factors give on one hectare, against the IPCC's tables and Korea's reports."""
import csv

import pytest

from workbench import CO2, DATA, close, matching, needs_data, sums

AMAZON = {"climate": "tropical_wet", "ecozone": None, "area": None, "maps": []}
SETS = "ipcc2006", "ipcc2019", "gpg2003", "korea", "korea1996"


def at(bench, longitude, latitude, years, *histories, **keys):
    """A project with a small cell for each history, a list of codes, at a place on the earth."""
    place = {"cell": 0.001, "west": longitude, "north": latitude, "crs": "EPSG:4326"}
    epochs = {year: bench.raster(f"{year}.tif", codes, **place) for year, codes in zip(years, zip(*histories))}
    return bench.run(bench.project(epochs, **(AMAZON | keys)))


def amazon(bench, years, *codes, **keys):
    return at(bench, -52, 1, years, codes, **({"legend": "mapbiomas", "factors": "ipcc2019"} | keys))


def per_ha(out, table="emissions", column="t_co2e", **wanted):
    return out.total(table, column, **wanted) / out.total("land_areas", "area_ha", year=2020)


def biomass_t_c(out, year):
    return per_ha(out, "stocks", "t_c", pool="biomass", year=year)


def interval_pct(out, category, year=2020):
    return float(out.rows("uncertainty", measure="level", year=year, category=category)[0]["ci95_pct"])


@pytest.mark.parametrize("sets, t_dm, roots, most", [("ipcc2019", 1.0, 0.221, 3), ("ipcc2006", 3.1, 0.37, 7.5)])
def test_amazon_forest_takes_up_little(bench, sets, t_dm, roots, most):
    out = amazon(bench, [1985, 2020], 3, 3, factors=sets)
    assert -per_ha(out, year=2020) == close(t_dm * (1 + roots) * 0.47 * CO2) and -per_ha(out, year=2020) <= most
    assert interval_pct(out, "forest") > 20
    assert "tropical_rainforest is taken to be primary" in out.warnings


def test_clearing_amazon_forest_after_35_years(bench):
    out = amazon(bench, [1985, 2020, 2021], 3, 3, 24)
    assert 560 < per_ha(out, year=2021, source="biomass") == close((307.1 + 35) * 1.221 * 0.47 * CO2)
    assert per_ha(out, year=2021, source="biomass") < 760


def test_forest_that_grows_back_is_secondary_at_any_age(bench):
    out = amazon(bench, [1985, 1986, 2020], 24, 3, 3)
    assert [per_ha(out, year=year, source="biomass") for year in (2005, 2006)] == close(
        [-t_dm * 1.221 * 0.47 * CO2 for t_dm in (5.9, 2.3)]
    )


@pytest.mark.parametrize(
    "longitude, latitude, continent",
    [
        (-52, 1, "south_america"),
        (-84, 10, "north_america"),
        (-150, 64, "north_america"),
        (20, 0, "africa"),
        (47, -19, "africa"),
        (-5.8, 35.5, "africa"),
        (-5.6, 36.5, "europe"),
        (50, 60, "europe"),
        (44, 15, "asia"),
        (102, 4, "asia"),
        (127, 37, "asia"),
        (101, 0, "insular_asia"),
        (121, 16, "insular_asia"),
        (145, -6, "oceania"),
        (188, -14, "oceania"),
    ],
)
def test_the_continent_follows_from_the_place(bench, longitude, latitude, continent):
    at(bench, longitude, latitude, [2019, 2020], [1, 1])
    assert f"continent {continent};" in bench.call("account", "out", "-o", "again").stdout


def test_continent_and_condition_as_keys_layers_and_columns(bench):
    primary, secondary = (t_dm * 1.532 * 0.47 for t_dm in (404.2, 212.9))
    out = amazon(bench, [2000, 2020], 3, 3, continent="africa", forest_condition="secondary")
    assert biomass_t_c(out, 2000) == close(secondary) and "forest_condition" not in out.warnings
    assert biomass_t_c(bench.account("--forest-condition", "auto"), 2000) == close(primary)
    bench.refused("account", "out", "-o", "again", "--continent", "afrika", saying=["afrika", "africa"])

    keys = {"factors": "ipcc2019", "ecozone": "tropical_rainforest", "continent": "africa"}
    legend = bench.write("old.csv", "code,class\n1,primary\n2,secondary")
    layer = {"path": bench.raster("old.tif", [1, 2, 0]), "legend": legend}
    out = bench.run(bench.series([2000, 2020], *["forest forest"] * 3, forest_condition=layer, **keys))
    assert out.stock("biomass", 2000) == close(2 * primary + secondary)

    rows = [f"{year},forest,1,{place}" for year in (2000, 2020) for place in ("africa,secondary", "asia,")]
    areas = bench.write("areas.csv", "\n".join(["year,class,area_ha,continent,forest_condition", *rows]))
    out = bench.run(bench.project(areas=areas, **(keys | {"continent": None})))
    assert out.stock("biomass", 2000) == close(secondary + 413.1 * 1.212 * 0.47)


def test_land_with_no_place_takes_the_mean_of_the_continents_and_says_so(bench):
    areas = bench.write("areas.csv", "year,class,area_ha\n2000,forest,1\n2020,forest,1\n")
    out = bench.run(bench.project(areas=areas, factors="ipcc2019", ecozone="tropical_rainforest"))
    assert out.tonnes("biomass", 2020) == close(-(1.3 + 1.0 + 0.7) / 3 * 1.37 * 0.47 * CO2)
    assert "no continent is known" in out.warnings


def test_maps_of_two_continents_warn(bench):
    place = {"cell": 1, "west": 100, "north": 3, "crs": "EPSG:4326"}
    cover = bench.raster("map.tif", [[0, 0, 1], [0, 0, 0], [0, 1, 1]], **place)
    assert "several continents" in bench.run(bench.project({2019: cover, 2020: cover}, **AMAZON)).warnings


def test_the_zone_of_a_warm_moist_climate_depends_on_the_latitude(bench):
    for latitude, zone in (25, "subtropical_humid"), (36, "temperate_continental"):
        out = at(bench, 114, latitude, [2019, 2020], [1, 1], climate="warm_temperate_moist")
        assert f"taken to be in the zone {zone}" in out.warnings


def test_your_growth_replaces_the_built_in_growth_of_old_forest_too(bench):
    mine = bench.write("mine.csv", "parameter,class,value\nbiomass_growth,forest,2\n")
    assert per_ha(amazon(bench, [2000, 2020], 3, 3, factors=["ipcc2019", mine]), year=2020) == close(-2 * CO2)


def test_primary_forest_on_asian_mountains_loses_biomass(bench):
    out = at(bench, 116, 6, [2019, 2020], [1, 1], factors="ipcc2019", climate="tropical_montane")
    assert per_ha(out, year=2020) == close(0.7 * 1.345 * 0.47 * CO2)


def test_savanna_to_soy_loses_far_less_than_rainforest(bench):
    assert 100 < per_ha(amazon(bench, [2000, 2001, 2020], 4, 39, 39)) < 300


@pytest.mark.parametrize("sets", ["ipcc2006", "ipcc2019"])
def test_forest_that_becomes_plantation_loses_its_stock(bench, sets):
    out = amazon(bench, [2000, 2001, 2020], 3, 9, 9, factors=sets)
    mean_t_dm = 20 * 10 / 2
    roots = {"ipcc2006": 0.37, "ipcc2019": 0.17}[sets]
    assert biomass_t_c(out, 2020) == close(mean_t_dm * (1 + roots) * 0.47) and per_ha(out) > 300


@pytest.mark.parametrize(
    "legend, before, after, most",
    [
        ("mapbiomas", 33, 23, 1e-9),
        ("mapbiomas", 23, 33, 1e-9),
        ("kr-landcover", 711, 612, 1e-9),
        ("kr-jimok", 2, 28, 20),
        ("corine", 322, 334, 50),
    ],
)
def test_land_that_lies_bare_keeps_its_soil(bench, legend, before, after, most):
    codes = {2000: before, 2001: after}
    epochs = {year: bench.raster(f"{year}.tif", [code], dtype="int16") for year, code in codes.items()}
    out = bench.run(bench.project(epochs | {2020: "2001.tif"}, legend=legend))
    assert abs(per_ha(out)) < most and not out.rows("emissions", source="mineral_soil")


def test_a_namesake_in_another_category_takes_no_built_in_factors(bench):
    legend = bench.write("own.csv", "code,class,category\n1,plantation,cropland\n2,upland,cropland\n")
    own, upland = (biomass_t_c(at(bench, -52, 1, [2019, 2020], [code, code], legend=legend), 2020) for code in (1, 2))
    assert own == close(upland)


def test_names_from_before_a_class_was_built_in_still_reach_it(bench):
    mine = bench.write("mine.csv", "parameter,class,value\nbiomass_stock,other_land,3\n")
    keys = {"factors": ["ipcc2019", mine], "legend": "mapbiomas"}
    assert biomass_t_c(at(bench, -52, 1, [2019, 2020], [23, 23], **keys), 2019) == close(3)
    out = at(bench, -52, 1, [2019, 2020], [3, 31], clean={"forbid": ["forest > flooded_land"]}, **keys)
    assert list(out.matrix()) == [("forest", "forest")]


def test_init_drafts_the_2019_factors_outside_korea(bench):
    amazon(bench, [2000, 2020], 3, 15)
    assert "factors: [ipcc2019]" in bench.call("init", "2000.tif", "2020.tif").stdout


def korean_forest(bench, sets="korea", name="mixed_forest"):
    areas = bench.write("areas.csv", f"year,class,area_ha\n1990,{name},6290000\n2025,{name},6290000\n")
    return bench.run(bench.project(areas=areas, factors=sets))


@needs_data
def test_korean_forest_is_near_the_reported_sink_in_every_year(bench):
    """The series has the shape of these figures, so only their level is a test: it rests on the factors."""
    with open(DATA / "korea/national_inventory_1990_2022.csv", encoding="cp949") as table:
        reported_kt = {int(row["분야 및 연도"]): float(row["A 산림지"]) for row in csv.DictReader(table)}
    found = sums(korean_forest(bench).rows("emissions", source="biomass"), "year", "t_co2e")
    years = range(1991, 2023)
    assert [found[year] / 1000 for year in years] == close([reported_kt[year] for year in years], rel=0.15)


def test_korean_forest_keeps_the_surveyed_stocks_and_has_no_step(bench):
    out = korean_forest(bench)
    t_c_per_m3 = (0.46 * 1.43 * 1.27 + 0.68 * 1.51 * 1.36) / 2 * 0.5
    assert [out.stock("biomass", year) / 6.29e6 / t_c_per_m3 for year in (2010, 2020)] == close([125.62, 165])
    assert [row["outcome"] for row in out.rows("checks", check="jump_in_emissions")] == ["passed"]
    assert interval_pct(out, "forest") > 8 and "nearest step goes on" in out.warnings


@pytest.mark.parametrize("name", ["conifer", "broadleaf", "forest"])
def test_korean_forest_has_less_dead_matter_than_trees(bench, name):
    out = korean_forest(bench, ["ipcc2019", "korea"], name)
    assert out.stock("litter", 1990) + out.stock("dead_wood", 1990) < out.stock("biomass", 1990) / 2


@pytest.mark.parametrize(
    "kind, species",
    [
        ("conifer", "red_pine gangwon_red_pine larch pitch_pine black_pine korean_pine"),
        ("broadleaf", "cork_oak mongolian_oak sawtooth_oak konara_oak black_locust"),
    ],
)
def test_a_korean_forest_type_lies_among_its_common_species(bench, kind, species):
    def t_dm_per_m3(name):
        found = {row["parameter"]: row["value"] for row in bench.table("factors", "korea", "--class", name)}
        return float(found["wood_density"]) * float(found["bef"]) * (1 + float(found["root_shoot"]))

    each = [t_dm_per_m3(name) for name in species.split()]
    assert min(each) < t_dm_per_m3(kind) < max(each)


def test_every_built_in_quantity_has_a_source_and_an_uncertainty(bench):
    rows = bench.table("factors")
    assert {row["set"] for row in rows} >= set(SETS)
    switches = "practice", "lime_in_cropland", "flooded_co2_years", "manure_share"
    quantities = [row for row in rows if row["value"] not in ("", "0") and row["parameter"] not in switches]
    assert [row for row in quantities if not row["uncertainty_pct"] or "no source" in row["source"]] == []
    assert {row["value"] for row in matching(quantities, uncertainty_pct=0)} == {"1"}
    assert [row for row in rows if "unverified" in row["status"]] == []
    assert matching(rows, parameter="tree_growth", item="hardwood")[0]["value"] == "0.01"
