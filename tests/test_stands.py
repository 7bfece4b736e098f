"""Stand ages, yield curves, layers of losses and rasters of factors."""
import json
import shutil
import sqlite3
from types import SimpleNamespace

import numpy as np
import pytest
from osgeo import gdal

import stand_reference as reference
from workbench import CO2, CODES, DATA, NORTH, ROOT, WEST, box, close, matching, needs_data, plain_build_only, system

# Synthetic: 2 t C/ha a year to age 20, 3 to age 40, and then no more. Forest of no known age holds 70 and stays so.
CURVE = """parameter,class,age,value
biomass_stock,forest,20,40
biomass_stock,forest,40,100
biomass_stock,forest,,70
biomass_growth,forest,,1
biomass_stock,upland,,0
biomass_growth,upland,,0
"""


def band(path, name=None):
    raster = gdal.Open(str(path))
    bands = [raster.GetRasterBand(i + 1) for i in range(raster.RasterCount)]
    return next(each for each in bands if name in (None, each.GetDescription())).ReadAsArray()


def stands(bench, years, *histories, ages=None, year=None, factors=CURVE, **keys):
    if ages:
        keys["stand_age"] = {"path": bench.raster("ages.tif", [ages], nodata=255), "year": year or years[0]}
    return bench.series(years, *histories, factors=["ipcc2006", bench.write("f.csv", factors)], **keys)


def biomass(results, *years):
    return [results.stock("biomass", year) for year in years]


def lonlat(column):
    place = gdal.osr.CoordinateTransformation(system("EPSG:5179"), system("EPSG:4326"))
    return "%.7f,%.7f" % place.TransformPoint(WEST + 100 * column + 50, NORTH - 50)[:2]


@pytest.mark.parametrize("year, age", [(2000, 15), (2020, 35), (1990, 5), (2030, 45)])
def test_stock_follows_the_curve_back_and_forward_and_holds_past_its_end(bench, year, age):
    results = bench.run(stands(bench, [2000, 2030], "forest forest", ages=[age], year=year))
    assert biomass(results, 2000, 2005, 2015, 2025, 2030) == close([30, 40, 70, 100, 100])
    assert results.tonnes("biomass", 2006) == close(-3 * CO2)


def test_clearing_costs_what_the_stand_holds_and_new_forest_starts_at_nothing(bench):
    results = bench.run(
        stands(bench, [2000, 2010], "forest upland", "forest upland", "upland forest", ages=[5, 60, 255], maps=[2001])
    )
    assert band(results.path / "maps/emissions_2001.tif", "biomass")[0] == close([10 * CO2, 100 * CO2, -2 * CO2], 1e-6)
    assert results.stock("biomass", 2010) == close(20)


def test_an_age_class_is_spread_over_its_years(bench):
    forest_map = bench.polygons("stands.gpkg", [(box(0, 0, 100, 100), "4")], "AGCLS_CD")
    results = bench.run(stands(bench, [2000, 2005], "forest forest", stand_age={"path": forest_map, "year": 2000}))
    # Ages 31 to 40, and five years on 36 to 45, of which half have stopped growing.
    assert biomass(results, 2000, 2005) == close([40 + 3 * 15.5, (88 + 91 + 94 + 97 + 6 * 100) / 10])
    bench.call("map", "out", "--kind", "age", "--year", 2003)
    assert band(results.path / "maps/age_2003.tif")[0] == close([38.5])


def test_a_stand_younger_than_its_time_as_forest_was_felled_and_replanted(bench):
    results = bench.run(stands(bench, [2000, 2020], "forest forest", ages=[5], year=2020))
    assert results.tonnes("harvest", 2015, category="forest", converted_from="") == close(70 * CO2)
    assert biomass(results, 2014, 2015, 2020) == close([70, 0, 10])
    assert {row["converted_from"] for row in results.rows("land_areas")} == {""}


def test_new_forest_keeps_the_age_that_the_maps_give_it(bench):
    results = bench.run(stands(bench, [2000, 2010], "upland forest", "upland forest", ages=[10, 50], year=2010))
    assert results.stock("biomass", 2010) == close(40)
    assert results.rows("emissions", source="harvest") == []


def test_an_orchard_may_have_a_curve(bench):
    factors = "parameter,class,age,value\nbiomass_stock,orchard,4,2\nbiomass_stock,orchard,10,20\n"
    results = bench.run(stands(bench, [2000, 2015], "other_land orchard", factors=factors))
    assert biomass(results, 2002, 2007, 2015) == close([1, 11, 20])


def test_the_uptake_of_korean_pine(bench):
    """국립산림과학원's normal table for site index 14."""
    volumes = [21.4, 52.9, 87.7, 121.9, 153.8, 183.0, 209.6, 233.9, 256.2, 276.7, 295.6, 313.3]
    rows = "".join(f"growing_stock,잣나무,{10 + 5 * i},{volume}\n" for i, volume in enumerate(volumes))
    factors = bench.write("normal.csv", "parameter,class,age,value\n" + rows)
    results = bench.run(bench.series([2000, 2065], "other_land conifer", factors=["korea", factors], species="잣나무"))
    uptake = [-results.tonnes("biomass", 2000 + age) for age in range(20, 61, 10)]
    assert uptake == close([11.7, 10.7, 8.9, 7.4, 6.4], 0.015)


def korean_stand(bench, values, fields, **keys):
    forest_map = bench.polygons("임상도.shp", [(box(0, 0, 100, 100), *values)], fields, options=["ENCODING=CP949"])
    ages = {"path": bench.raster("ages.tif", [[20]]), "year": 2000}
    keys = {"factors": "korea-yield", "stand_age": ages, "species": forest_map, **keys}
    return bench.run(bench.series([2000, 2020], "mixed_forest mixed_forest", **keys))


GANGWON_PINE, CENTRAL_PINE = 0.42 * 1.48 * 1.26 * 0.5, 0.47 * 1.41 * 1.25 * 0.5


@pytest.mark.parametrize(
    "values, fields, keys, volumes, t_c_per_m3",
    [
        (["11", "1"], "KOFTR_GROU FRTP_CD", {"regions": "강원도"}, [50.3, 140.6, 222.4], GANGWON_PINE),
        (["소나무"], "수종", {"regions": "경상북도 울진군"}, [50.3, 140.6, 222.4], GANGWON_PINE),
        (["11"], "KOFTR_GROU", {"regions": "경기도"}, [69.9, 132.8, 176.2], CENTRAL_PINE),
        (["11"], "KOFTR_GROU", {"site_index": 11}, [60.6, 114.85, 152.1], CENTRAL_PINE),
        (["16"], "KOFTR_GROU", {"site_index": 8}, [35.1, 66.0, 86.7], 0.46 * 1.43 * 1.27 * 0.5),
        (["2"], "FRTP_CD", {"site_index": 30}, [87.2, 140.9, 188.0], 0.68 * 1.51 * 1.36 * 0.5),
    ],
)
def test_korea_yield_reads_the_forest_map_as_it_comes(bench, values, fields, keys, volumes, t_c_per_m3):
    results = korean_stand(bench, values, fields, **keys)
    assert biomass(results, 2000, 2010, 2020) == close([volume * t_c_per_m3 for volume in volumes])


def test_a_layer_of_site_indices(bench):
    results = korean_stand(bench, ["11"], "KOFTR_GROU", site_index=bench.raster("site.tif", [[10.5]], dtype="float32"))
    assert results.stock("biomass", 2000) == close((0.75 * 51.3 + 0.25 * 69.9) * CENTRAL_PINE)


VOLUME_CURVE = """parameter,class,age,value
growing_stock,forest,100,400
wood_density,forest,,0.5
bef,forest,,1
root_shoot,forest,,0
carbon_fraction,forest,,0.5
"""


def test_the_curves_share_out_a_statistic(bench):
    bench.write("a.csv", "activity,year,amount,unit\ngrowing_stock,2000,100,m3/ha\ngrowing_stock,2010,150,m3/ha\n")
    project = stands(bench, [2000, 2015], *["forest forest"] * 2, ages=[10, 30], factors=VOLUME_CURVE, activity="a.csv")
    results = bench.run(project)
    # After its last year the stands go on by their curves, at 150 for every 120.
    assert biomass(results, 2000, 2005, 2010, 2015) == close([50, 62.5, 75, 2 * 140 * 1.25 / 4])
    bench.call("map", "out", "--pool", "biomass", "--year", 2010)
    assert band(results.path / "maps/stocks_biomass_2010.tif")[0] == close([25, 50], 1e-6)
    assert "to meet the statistic" in bench.call("explain", "out", "--at", lonlat(0)).stdout


def test_each_region_has_its_own_statistic(bench):
    rows = "".join(
        f"growing_stock,{name},{year},{mean},m3/ha\n"
        for name, year, mean in [("A", 2000, 100), ("A", 2010, 120), ("B", 2000, 60), ("B", 2010, 100)]
    )
    bench.write("a.csv", "activity,region,year,amount,unit\n" + rows)
    regions = bench.polygons("r.gpkg", [(box(0, 0, 200, 100), "A"), (box(200, 0, 200, 100), "B")])
    histories = ["forest forest", "forest upland", "forest forest", "upland forest"]
    factors = VOLUME_CURVE + "biomass_stock,upland,,0\nbiomass_growth,upland,,0\n"
    keys = {"ages": [10, 30, 20, 255], "factors": factors, "activity": "a.csv", "regions": regions}
    results = bench.run(stands(bench, [2000, 2010], *histories, **keys))
    assert [results.stock("biomass", 2010, region=name) for name in "AB"] == close([120 / 4, 2 * 100 / 4])
    assert results.tonnes("biomass", 2001, category="cropland") == close(150 / 4 * CO2)


def test_a_loss_falls_on_its_cell_and_year_and_is_no_deforestation(bench):
    felling = bench.raster("lossyear.tif", [[0, 5]], nodata=255)
    results = bench.run(stands(bench, [2000, 2010], *["forest forest"] * 2, ages=[30, 30], felling=felling, maps="all"))
    assert band(results.path / "maps/emissions_2005.tif", "net")[0] == close([-3 * CO2, 82 * CO2], 1e-6)
    assert results.tonnes("harvest", 2005, category="forest", converted_from="") == close(82 * CO2)
    assert results.stock("biomass", 2010) == close(100 + 10)
    bench.call("map", "out", "--kind", "age")
    assert band(results.path / "maps/age_2010.tif")[0] == close([40, 5])


def test_a_loss_finer_than_the_maps_keeps_its_own_cells(bench):
    felling = bench.raster("lossyear.tif", [[5, 0, 0, 0], *[[0] * 4] * 3], cell=25, nodata=255)
    results = bench.run(stands(bench, [2000, 2010], "forest forest", ages=[40], felling=felling))
    assert results.tonnes("harvest", 2005) == close(100 / 16 * CO2)


def test_a_loss_dates_the_clearing_that_the_maps_show(bench):
    felling = bench.raster("lossyear.tif", [[2007]], dtype="uint16")
    results = bench.run(stands(bench, [2000, 2010], "forest upland", ages=[30], felling=felling, timing="spread"))
    assert results.tonnes("biomass", 2007, category="cropland") == close(88 * CO2)
    assert results.total("annual_matrices", "area_ha", year=2007, from_category="forest", to_category="cropland") == 1
    assert results.rows("emissions", source="harvest") == []


def test_a_loss_before_the_first_map_leaves_young_forest(bench):
    results = bench.run(stands(bench, [2010, 2015], "forest forest", felling=bench.raster("loss.tif", [[6]])))
    assert biomass(results, 2010, 2015) == close([8, 18])


FIRE = CURVE + "fuel_burnt,forest,,20\nfire_ch4,forest,,5\nfire_n2o,forest,,0.25\n"


@pytest.mark.parametrize("value, keys", [("2004-04-05", {}), ("20040405", {}), ("name", {"year": 2004})])
def test_a_fire_perimeter(bench, value, keys):
    fire = {"path": bench.polygons("fire.gpkg", [(box(0, 0, 50, 100), value)]), **keys}
    results = bench.run(
        stands(bench, [2000, 2010], "forest forest", ages=[30], factors=FIRE, fire=fire, overlay="exact")
    )
    gases = [results.tonnes("fire", 2004, gas=gas) for gas in ("CO2", "CH4", "N2O")]
    assert gases == close([79 * CO2 / 2, 0.05, 0.0025])
    assert results.stock("biomass", 2010) == close((100 + 12) / 2)


def test_statistics_count_only_what_the_layers_do_not_show(bench):
    factors = FIRE + "bcef_r,forest,,2\nroot_shoot,forest,,0\ncarbon_fraction,forest,,0.5\nbark_share,forest,,0\n"
    rows = "harvest,2005,100,m3\nharvest,2006,10,m3\nfire,2004,1.5,ha\n"
    bench.write("a.csv", "activity,year,amount,unit\n" + rows)
    layers = {"felling": bench.raster("l.tif", [[5, 0, 0]]), "fire": bench.raster("b.tif", [[0, 4, 0]])}
    keys = {"ages": [40] * 3, "factors": factors, "activity": "a.csv", **layers}
    results = bench.run(stands(bench, [2000, 2010], *["forest forest"] * 3, **keys))
    assert results.tonnes("fire", 2004, gas="CH4") == close(1.5 * 20 * 5 / 1000)
    assert results.tonnes("harvest", 2005) == close(100 * CO2)
    assert results.tonnes("harvest", 2006) == close(10 * CO2)


def test_a_series_of_stocks_is_already_net_of_mapped_felling(bench):
    histories = ["mixed_forest mixed_forest"] * 10
    plain = bench.run(bench.series([2000, 2010], *histories, factors="korea"), output="plain")
    felled = bench.run(
        bench.series([2000, 2010], *histories, factors="korea", felling=bench.raster("l.tif", [[5] + [0] * 9]))
    )
    assert biomass(felled, 2004, 2005, 2010) == close(biomass(plain, 2004, 2005, 2010))
    assert felled.tonnes("harvest", 2005) == close(plain.stock("biomass", 2004) / 10 * CO2)


@pytest.mark.parametrize(
    "keys", [{}, {"forest_change": "degrade"}, {"before_first_map": "rates"}, {"factors": "korea"}]
)
def test_land_that_no_layer_touches_is_as_it_was(bench, keys):
    rng = np.random.default_rng(3)
    names = ["conifer", "broadleaf", "forest", "upland", "orchard", "settlement"]
    histories = [" ".join(rng.choice(names, 4)) for _ in range(40)]
    years, keys = [1990, 1995, 2005, 2020], {"timing": "spread", **keys}
    plain = bench.run(bench.series(years, *histories, **keys), output="plain")
    layered = bench.run(bench.series(years, *histories, felling=bench.raster("l.tif", [[0] * 40], nodata=255), **keys))
    for table, column in ("emissions", "tonnes"), ("stocks", "t_c"):
        ours, theirs = (
            {tuple(row.values())[: -2 if column == "tonnes" else -1]: float(row[column]) for row in each.rows(table)}
            for each in (layered, plain)
        )
        assert {key: ours.get(key, 0) for key in ours | theirs} == close(
            {key: theirs.get(key, 0) for key in ours | theirs}
        )


def soil_map(bench, values, **keys):
    return {"soc_ref": {"path": bench.raster("soc.tif", values, dtype="float32", nodata=-1), **keys}}


def test_a_raster_gives_soil_cell_by_cell_and_the_tables_fill_its_gaps(bench):
    maps = soil_map(bench, [[400, 800, -1]], scale=0.1)
    results = bench.run(bench.series([2000, 2010], *["forest upland"] * 3, factor_maps=maps))
    # LAC soil holds 63 t C/ha here, and cultivation keeps 0.69 of it.
    expected = [stock * 0.31 / 20 * CO2 for stock in (40, 80, 63)]
    assert band(results.path / "maps/emissions_2010.tif", "mineral_soil")[0] == close(expected, 1e-6)
    assert results.tonnes("mineral_soil", 2010) == close(sum(expected), 1e-6)
    cell = matching(bench.table("explain", "out", "--at", lonlat(1)), what="soc_ref")[0]
    assert float(cell["value"]) == close(80)
    for path in bench.path.glob("*.tif"):
        path.unlink()
    again = bench.account("--gwp", "AR4")
    assert band(again.path / "maps/emissions_2010.tif", "mineral_soil")[0] == close(expected, 1e-6)


def test_a_class_with_a_stock_of_its_own_beside_a_raster(bench):
    bench.write("f.csv", "parameter,class,value\nsoc_stock,upland,50\n")
    keys = {"factor_maps": soil_map(bench, [[30, 90]]), "factors": ["ipcc2006", "f.csv"]}
    results = bench.run(bench.series([2000, 2010], *["forest upland"] * 2, **keys))
    assert band(results.path / "maps/emissions_2010.tif", "mineral_soil")[0] == close([-CO2, 2 * CO2], 1e-5)


@pytest.mark.parametrize(
    "keys, expected",
    [
        ({"cells": [[10, 30, 50, 50], [20, 40, 50, -1]], "cell": 50}, [25, 50]),
        ({"cells": [[70]], "cell": 500}, [70, 70]),
        ({"cells": [[70]], "cell": 2, "west": 127, "north": 37, "crs": "EPSG:4326"}, [70, 70]),
    ],
)
def test_a_raster_on_another_grid(bench, keys, expected):
    maps = {"soc_ref": bench.raster("soc.tif", dtype="int16", nodata=-1, **keys)}
    results = bench.run(bench.series([2000, 2010], *["forest forest"] * 2, factor_maps=maps))
    bench.call("map", "out", "--pool", "mineral_soil")
    assert band(results.path / "maps/stocks_mineral_soil_2010.tif")[0] == close(expected, 1e-6)


def test_a_rasters_own_scale_counts(bench):
    project = bench.series([2000, 2010], "forest forest", factor_maps=soil_map(bench, [[500]]))
    raster = gdal.Open(str(bench.path / "soc.tif"), gdal.GA_Update)
    raster.GetRasterBand(1).SetScale(0.1)
    del raster
    assert bench.run(project).stock("mineral_soil", 2000) == close(50, 1e-6)


@pytest.mark.parametrize("cells", [1, 400])
def test_a_rasters_uncertainty_does_not_shrink_with_its_cells(bench, cells):
    maps = soil_map(bench, [np.linspace(40, 80, cells)], uncertainty_pct=30)
    results = bench.run(bench.series([2000, 2010], *["forest upland"] * cells, factor_maps=maps))
    (row,) = results.rows("uncertainty_inputs", input="soc_ref (soc.tif)")
    soil_t = results.total("emissions", "t_co2e", year=2010) - results.tonnes("biomass", 2010)
    assert float(row["lulucf_ci95_t_co2e"]) == close(0.3 * soil_t, 1e-6)


def test_a_raster_of_stocks_is_of_its_year(bench):
    factors = "parameter,class,value\nagb_stock,forest,100\nagb_growth,forest,2\nbiomass_max,forest,none\n"
    factors += "root_shoot,forest,0.25\ncarbon_fraction,forest,0.4\nbiomass_stock,upland,0\nbiomass_growth,upland,0\n"
    maps = {
        "agb_stock": {"path": bench.raster("agb.tif", [[2000, 2000, 10]], dtype="uint16"), "year": 2010, "scale": 0.1}
    }
    histories = ["forest forest forest", "forest forest upland", "forest upland upland"]
    results = bench.run(stands(bench, [2000, 2010, 2020], *histories, factors=factors, factor_maps=maps))
    # The third cell was cleared before the raster was made, so it lost what the table says.
    assert biomass(results, 2000, 2010, 2020) == close([90 + 90 + 50, 200, 110], 1e-6)
    assert results.tonnes("biomass", 2011, category="cropland") == close(100 * CO2, 1e-6)


def test_rasters_of_growth_and_litter_are_for_forest(bench):
    maps = {name: bench.raster(f"{name}.tif", [[2, 3, 4]]) for name in ("biomass_growth", "litter_stock")}
    results = bench.run(
        bench.series([2000, 2010], "other_land forest", "other_land forest", "upland upland", factor_maps=maps)
    )
    assert band(results.path / "maps/emissions_2010.tif", "biomass")[0] == close([-2 * CO2, -3 * CO2, 0], 1e-6)
    assert results.stock("litter", 2010) == close(2.5, 1e-6)


def random_scene(bench, seed, timing):
    rng = np.random.default_rng(seed)
    years, shape = [1995, 2000, 2010, 2014], (12, 15)
    covers = [rng.random(shape) < 0.7]
    for _ in years[1:]:
        covers.append(covers[-1] ^ (rng.random(shape) < 0.15))
    age_class = rng.integers(0, 10, shape)
    species = rng.integers(1, 3, shape)
    loss = np.where(rng.random(shape) < 0.25, rng.integers(1990, 2018, shape), 0)
    soc, stock = (np.where(rng.random(shape) < 0.1, -1, rng.uniform(5, 150, shape)).astype("f4") for _ in range(2))
    ages_year, stock_year = int(rng.choice(years)), int(rng.choice([1995, 2003, 2010]))
    maps = {
        "soc_ref": bench.raster("soc.tif", soc, dtype="float32", nodata=-1),
        "biomass_stock": {"path": bench.raster("stock.tif", stock, dtype="float32", nodata=-1), "year": stock_year},
    }
    if seed % 2:
        del maps["biomass_stock"]
    bench.project(
        {y: bench.raster(f"{y}.tif", np.where(c, CODES["forest"], CODES["upland"])) for y, c in zip(years, covers)},
        timing=timing,
        soil_rule=2019,
        factors=bench.write("f.csv", reference.FACTORS),
        stand_age={"path": bench.raster("ages.tif", age_class), "year": ages_year, "legend": "kr-age-class"},
        species={"path": bench.raster("s.tif", species), "legend": bench.write("s.csv", "code,class\n1,pine\n2,oak\n")},
        felling=bench.raster("loss.tif", loss, dtype="uint16"),
        factor_maps=maps,
        maps="all",
    )
    stocks = np.empty((*shape, 2, years[-1] - years[0] + 1))
    for at in np.ndindex(shape):
        cell = SimpleNamespace(
            ages=range(10 * age_class[at] - 9, 10 * age_class[at] + 1) if age_class[at] else None,
            ages_year=ages_year,
            species=["pine", "oak"][species[at] - 1],
            loss=int(loss[at]),
            soc=float(soc[at]) if soc[at] >= 0 else None,
            stock=float(stock[at]) if stock[at] >= 0 and "biomass_stock" in maps else None,
            stock_year=stock_year,
        )
        stocks[at] = reference.cell_stocks(years, ["forest" if c[at] else "upland" for c in covers], timing, cell)
    return years, stocks


@pytest.mark.parametrize("seed, timing", enumerate(["spread", "spread", "start", "end", "middle", "start"]))
def test_random_stands_and_rasters_against_a_reference_for_each_cell(bench, seed, timing):
    years, stocks = random_scene(bench, seed, timing)
    results = bench.run()
    for index, year in enumerate(range(years[0], years[-1] + 1)):
        for pool, name in enumerate(["biomass", "mineral_soil"]):
            assert results.stock(name, year) == close(stocks[:, :, pool, index].sum(), 1e-3)
        if not index:
            continue
        lost = (stocks[..., index - 1] - stocks[..., index]) * CO2
        path = results.path / f"maps/emissions_{year}.tif"
        assert band(path, "mineral_soil") == close(lost[..., 1], 0.02, 1e-4)
        assert band(path, "biomass") + np.nan_to_num(band(path, "other_sources")) == close(lost[..., 0], 0.02, 1e-3)
        total = results.total("emissions", "tonnes", year=year, gas="CO2")
        assert total == close(lost.sum(), 1e-3)


@plain_build_only
@pytest.mark.parametrize(
    "keys", [{}, {"map_error": "estimate", "map_accuracy": 0.9}, {"before_first_map": "rates"}, {"approach": 1}]
)
def test_threads_and_corrections_leave_the_books_closed(bench, keys):
    random_scene(bench, 0, "spread")
    text = (bench.path / "project.yaml").read_text().replace('"all"', '"last"')
    bench.write("project.yaml", text + "".join(f"{key}: {json.dumps(value)}\n" for key, value in keys.items()))
    one, three = (bench.run("project.yaml", "--threads", count, output=f"out{count}") for count in (1, 3))
    assert one.files("*.csv") == three.files("*.csv")
    assert {row["outcome"] for row in one.rows("checks", check="closure")} == {"passed"}


def test_explain_shows_the_age_the_curve_and_the_years(bench):
    bench.run(stands(bench, [2000, 2010], "forest forest", ages=[30], felling=bench.raster("loss.tif", [[5]])))
    steps = bench.table("explain", "out", "--at", lonlat(0))
    assert matching(steps, what="stand_age")[0]["value"] == "30"
    assert matching(steps, when="age 40")[0]["value"] == "100"
    assert matching(steps, what="stock", when=2005)[0]["detail"] == "age 0; 82 lost to harvest"
    assert float(matching(steps, what="net", when=2005)[0]["value"]) == close(82 * CO2)
    row = bench.table("explain", "out", "--row", "all,2005,forest,,harvest,CO2")
    assert float(matching(row, what="unit 1")[0]["value"]) == close(82 * CO2)


def test_a_parcel_has_its_own_cells_values(bench):
    bench.run(bench.series([2000, 2010], *["forest upland"] * 2, factor_maps=soil_map(bench, [[40, 80]])))
    bench.polygons("parcels.gpkg", [(box(0, 0, 100, 100), "a"), (box(100, 0, 100, 100), "b")], "PNU")
    bench.call("export", "out", "-o", "e.gpkg", "--parcels", "parcels.gpkg")
    with sqlite3.connect(bench.path / "e.gpkg") as export:
        first, second = (row[0] for row in export.execute("SELECT t_co2e FROM parcels ORDER BY pnu"))
    assert second == close(2 * first, 1e-6) and first > 0


def test_init_knows_the_forest_map_and_a_layer_of_losses(bench):
    maps = [bench.raster(f"landcover_{year}.tif", [[310]], dtype="uint16") for year in (2000, 2020)]
    forest_map = bench.polygons("임상도_2015.gpkg", [(box(0, 0, 100, 100), "12", "4")], "KOFTR_GROU AGCLS_CD")
    draft = bench.call("init", *maps, forest_map, bench.raster("lossyear.tif", [[18]])).stdout
    assert "stand_age: {path: '임상도_2015.gpkg', field: 'AGCLS_CD', year: 2015}" in draft
    assert "species: {path: '임상도_2015.gpkg', field: 'KOFTR_GROU'}" in draft
    assert "felling: {path: 'lossyear.tif'}" in draft and "korea-yield" in draft


def test_a_ledger_of_format_version_4_opens(bench):
    """It holds two hectares of forest aged 30 in 2000, on CURVE, with 40 and 80 t C of soil. One is felled in 2005."""
    shutil.copytree(ROOT / "tests/fixtures/ledger-v4", bench.path / "out")
    results = bench.account()
    assert results.tonnes("harvest", 2005) == close(82 * CO2)
    bench.call("map", "again", "--pool", "mineral_soil")
    assert band(results.path / "maps/stocks_mineral_soil_2010.tif")[0] == close([40, 80], 1e-6)


POOLS = "lucode,LULC_Name,C_above,C_below,C_soil,C_dead\n1,Trees,100,20,80,10\n2,Crops,3,1,50,0\n"


def test_invests_table_of_pools_is_a_factor_file(bench):
    project = bench.series(
        [2000, 2030], "forest upland", "upland forest", "forest forest", factors=bench.write("p.csv", POOLS)
    )
    results = bench.run(project)
    assert [results.total("stocks", "t_c", year=year) for year in (2000, 2030)] == close([474, 474])
    assert results.tonnes("dead_wood", 2001, category="cropland") == close(10 * CO2)


@pytest.mark.parametrize(
    "keys, saying",
    [
        ({"stand_age": "v.tif"}, ["line", "in which year"]),
        ({"stand_age": {"path": "big.tif", "year": 2000}}, ["big.tif", "not a stand age", "9999"]),
        ({"felling": "v.tif"}, ["v.tif", "not a year", "100"]),
        ({"site_index": 500}, ["site_index is '500'"]),
        ({"factor_maps": {"soc_ref": "big.tif"}}, ["big.tif", "above 2000", "scale:"]),
        ({"factor_maps": {"soc_stock": "v.tif"}}, ["cannot give 'soc_stock'", "soc_ref"]),
        ({"factor_maps": {"agb_growth": "v.tif", "biomass_growth": "v.tif"}}, ["give the same thing"]),
        ({"factor_maps": {"soc_ref": {"path": "v.tif", "uncertainty_pct": "high"}}}, ["per cent"]),
        ({"factor_maps": "v.tif"}, ["soc_ref: ..."]),
        ({"soil": {"path": "v.tif", "scale": 2}}, ["unknown key 'scale'"]),
    ],
)
def test_bad_layers_are_refused(bench, keys, saying):
    bench.raster("v.tif", [[100]])
    bench.raster("big.tif", [[9999]], dtype="uint16")
    bench.series([2000, 2010], "forest forest", **keys)
    bench.refused(saying=saying)


@pytest.mark.parametrize(
    "row, saying",
    [
        ("bef,10,,,1", "bef has no curve"),
        ("agb_stock,10,2000,,1", "of an age or of a year"),
        ("agb_stock,10.5,,,1", "whole years"),
        ("agb_stock,,,12,1", "site index"),
        ("agb_stock,10,,,1\nagb_stock,10,,,2", "another value"),
    ],
)
def test_bad_curves_are_refused(bench, row, saying):
    bench.refused(
        "factors", bench.write("f.csv", f"parameter,age,year,site_index,value\n{row}\n"), saying=["f.csv, line", saying]
    )


@needs_data
@plain_build_only
def test_invests_totals_for_willamette_from_a_run(bench):
    folder = DATA / "willamette"
    codes = [line.split(",")[0] for line in (folder / "carbon_pools_willamette.csv").read_text().splitlines()[1:]]
    bench.write("codes.csv", "code,class,category\n" + "".join(f"{code},use {code},grassland\n" for code in codes))
    epochs = {year: str(folder / f"lulc_{name}_willamette.tif") for year, name in ((2000, "current"), (2001, "future"))}
    keys = {"legend": "codes.csv", "factors": str(folder / "carbon_pools_willamette.csv"), "transition_years": 1}
    results = bench.run(bench.project(epochs, **keys))
    totals = [results.total("stocks", "t_c", year=year) for year in epochs]
    assert totals == close([41_401_439.79, 37_875_383.02], 1e-5)


@needs_data
@plain_build_only
def test_hansens_losses_in_neiba_come_near_global_forest_watchs_emissions(bench):
    """Theirs rest on a map of biomass, and ours on the IPCC's table."""
    folder = DATA / "neiba"
    loss_path, theirs = next(folder.glob("*lossyear*")), band(next(folder.glob("*gross_emissions*")))
    epochs = {year: str(folder / f"W080N20_LC100_v3.0.1_{year}.tif") for year in (2015, 2019)}
    place = {"climate": "tropical_moist", "ecozone": None, "area": None}
    results = bench.run(bench.project(epochs, legend="copernicus", factors="ipcc2019", felling=str(loss_path), **place))
    lost = np.isin(band(loss_path), range(16, 20))
    assert results.total("emissions", "tonnes", source="harvest") == close(np.nansum(theirs[lost]), 0.15)


@needs_data
@plain_build_only
def test_a_real_raster_gives_each_cell_its_value(bench):
    """Bungo's is no stock; it serves as a continuous raster with gaps."""
    soil, cover = (DATA / "bungo" / f"bungo_{name}.tif" for name in ("soc_0-5cm_mean", "landcover_2010r"))
    bench.write("all.csv", "code,class\n0-127,forest\n")
    maps = {"soc_ref": {"path": str(soil), "scale": 0.1}}
    results = bench.run(bench.project({2000: str(cover), 2010: str(cover)}, legend="all.csv", factor_maps=maps))
    bench.call("map", "out", "--pool", "mineral_soil")
    ours = band(results.path / "maps/stocks_mineral_soil_2010.tif")
    land = ~np.isnan(ours)
    assert land.sum() > 400_000 and np.allclose(ours[land], np.nan_to_num(band(soil) / 10, nan=63)[land], 1e-5)
