"""Maps, exports, the reporting workbook and explanations agree with the CSV files."""
import json
import sqlite3
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pyproj
import pytest
from osgeo import gdal, ogr
from osgeo_utils.samples import validate_cloud_optimized_geotiff, validate_gpkg

from workbench import CO2, NORTH, ROOT, WEST, box, close, matching, sums, plain_build_only

HOSTILE = "=1+1<script>"


def lulucf(rows):
    return [row for row in rows if row["category"] not in ("agriculture", "waste")]


def band_totals(path):
    """Value times true area, with areas from PROJ's scale factors."""
    raster = gdal.Open(str(path))
    west, cell, _, north, _, _ = raster.GetGeoTransform()
    projection = pyproj.Proj("EPSG:5179")
    x, y = np.meshgrid(
        west + cell * (np.arange(raster.RasterXSize) + 0.5), north - cell * (np.arange(raster.RasterYSize) + 0.5)
    )
    hectares = cell**2 / 1e4 / projection.get_factors(*projection(x[:1], y[:1], inverse=True)).areal_scale
    return {
        raster.GetRasterBand(i).GetDescription(): np.nansum(raster.GetRasterBand(i).ReadAsArray() * hectares)
        for i in range(1, raster.RasterCount + 1)
    }


def assert_valid_cog(path):
    warnings, errors, _ = validate_cloud_optimized_geotiff.validate(str(path), full_check=True)
    assert (warnings, errors) == ([], []) and gdal.Open(str(path)).GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE") == "COG"


def test_the_map_plus_the_list_equals_the_table(sample):
    path = sample.path / "maps/emissions_2020.tif"
    assert_valid_cog(path)
    rows, unmapped, totals = sample.rows("emissions", year=2020), sample.rows("unmapped", year=2020), band_totals(path)
    assert totals["net"] + sum(float(row["t_co2e"]) for row in lulucf(unmapped)) == close(
        sum(float(row["t_co2e"]) for row in lulucf(rows)), rel=1e-6
    )
    by_source = sums(rows, "source", "t_co2e")
    assert {pool: totals[pool] for pool in list(totals)[1:5]} == close(
        {pool: by_source[pool] for pool in ("biomass", "dead_wood", "litter", "mineral_soil")}, rel=1e-6
    )
    assert totals["allocated_agriculture"] == close(sums(rows, "category", "t_co2e")["agriculture"], rel=1e-6)
    assert sum(list(totals.values())[1:7]) == close(totals["net"], rel=1e-6) and totals["allocated"] != 0


def test_maps_are_per_hectare_and_keep_zero_apart_from_ne(bench):
    bench.write("mine.csv", "parameter,class,value\nbiomass_stock,orchard,100\n")
    maps = {2000: bench.raster("a.tif", [8, 5, 1, 0], 30), 2001: bench.raster("b.tif", [5, 5, 5, 0], 30)}
    out = bench.run(bench.project(maps, factors=["ipcc2006", "mine.csv"]))
    raster = gdal.Open(str(out.path / "maps/emissions_2001.tif"))
    net, biomass, dead_wood = raster.ReadAsArray()[:3, 0]
    assert (
        list(biomass[:2]) == close([100 * CO2, 0], rel=1e-6)
        and np.isnan(net[3])
        and np.isnan(dead_wood[2])
        and dead_wood[1] == 0
    )
    assert (
        raster.GetRasterBand(1).GetUnitType() == "t CO2e/ha/yr"
        and raster.GetSpatialRef().GetAuthorityCode(None) == "5179"
    )
    assert not bench.run(bench.project(maps, maps=[])).files("**/*.tif")


def test_overviews_average_the_land(bench):
    cells = np.random.default_rng(10).integers(0, 4, (1100, 1300))
    out = bench.run(bench.project({2000: bench.raster("a.tif", cells), 2001: bench.raster("b.tif", cells[::-1])}))
    assert_valid_cog(out.path / "maps/emissions_2001.tif")
    raster = gdal.Open(str(out.path / "maps/emissions_2001.tif"))
    band = raster.GetRasterBand(2)
    expected = np.ma.masked_invalid(band.ReadAsArray()).reshape(550, 2, 650, 2).mean(axis=(1, 3)).filled(np.nan)
    assert band.GetOverviewCount() == 2 and np.allclose(
        band.GetOverview(0).ReadAsArray(), expected, equal_nan=True, atol=1e-4
    )


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("--kind category --year 2005", [2, 1, 2, 0]),
        ("--kind transition", [15, 11, 22, 0]),
        ("--kind transition --year 2001", [12, 11, 22, 0]),
        ("--kind conversion_year", [2006, 0, 0, 65535]),
        ("--kind changes", [2, 0, 0, 255]),
        ("--kind class --year 2010", [6, 2, 3, 0]),
    ],
)
def test_maps_of_land(bench, arguments, expected):
    bench.run(
        bench.series(
            [2000, 2005, 2010], "forest upland settlement", "forest forest forest", "paddy paddy upland", "- - -"
        )
    )
    (written,) = bench.table("map", "out", *arguments.split())
    assert_valid_cog(bench.path / written["map"])
    raster = gdal.Open(str(bench.path / written["map"]))
    band = raster.GetRasterBand(1)
    assert (
        list(band.ReadAsArray()[0]) == expected
        and band.GetNoDataValue() == expected[3]
        and band.GetColorTable()
        and band.GetUnitType()
    )
    assert {str(code) for code in expected[:3]} <= {
        entry.get("value") for entry in ElementTree.parse(bench.path / written["style"]).iter("paletteEntry")
    }


def test_maps_of_a_source_a_period_and_stocks(bench, sample):
    def total(*arguments):
        return next(iter(band_totals(bench.table("map", sample.path, *arguments)[0]["map"]).values()))

    assert total("--source", "harvest", "--years", "2011,2020") == close(
        sum(sample.tonnes("harvest", year) for year in range(2011, 2021)) / 10, rel=1e-6
    )
    assert total("--pool", "biomass", "--year", "2004") == close(sample.stock("biomass", 2004), rel=1e-6)
    assert total("--kind", "stocks") == close(sample.total("stocks", "t_c", year=2020), rel=1e-6)
    bench.refused("map", sample.path, "--year", "1990", saying=["1991 to 2020"])


def features(path, layer=0):
    source = ogr.Open(str(path))
    return [
        {**feature.items(), "outline": feature.geometry() and feature.geometry().Clone()}
        for feature in source.GetLayer(layer)
    ]


def test_the_geopackage_agrees_with_the_tables(bench, sample):
    bench.call("export", sample.path, "-o", "all.gpkg", "--years", "2000,2020", "--changes", "--by-parcel")
    path = bench.path / "all.gpkg"
    assert (
        validate_gpkg.check(str(path), abort_at_first_error=False)
        == []
        == validate_gpkg.check(str(sample.path / "ledger.gpkg"), abort_at_first_error=False)
    )
    regions = {region["region"]: region for region in features(path, "regions")}
    assert {name: region["t_co2e"] for name, region in regions.items()} == close(
        sums(lulucf(sample.rows("emissions", year=2020)), "region", "t_co2e")
    )
    window = sample.rows("window_matrices", to_year=2020)
    assert all(
        regions[row["region"]][f"{row['from_category']}_to_{row['to_category']}_ha"] == close(float(row["area_ha"]))
        for row in window
    )
    assert all(region["outline"].GetArea() / 1e4 == close(region["area_ha"], rel=2e-3) for region in regions.values())
    assert sum(row["t_co2e"] for row in features(path, "emissions")) == close(sample.total("emissions", "t_co2e"))
    changed = sum(float(row["area_ha"]) for row in window if row["from_category"] != row["to_category"])
    # A cell is drawn with one of its likely histories, and the tables count all of them.
    assert sum(change["area_ha"] for change in features(path, "changes")) == close(changed, rel=0.05)
    assert len({parcel["pnu"] for parcel in features(path, "parcels")}) == 1200
    styles = (
        sqlite3.connect(path).execute("SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault").fetchall()
    )
    assert {name: ElementTree.fromstring(qml).find("renderer-v2").get("attr") for name, qml in styles} == {
        "regions": "t_per_ha",
        "changes": "to_use",
        "parcels": "t_per_ha",
    }


@plain_build_only
def test_polygons_of_change_add_up_to_the_matrix_of_uncorrected_maps(bench, sample):
    out = bench.run(sample.path, "--map-error", "ignore", "--draws", "0", "--maps", "none", command="account")
    bench.call("export", out.path, "-o", "all.gpkg", "--years", "2000,2020", "--changes")
    window = out.rows("window_matrices", to_year=2020)
    changed = sum(float(row["area_ha"]) for row in window if row["from_category"] != row["to_category"])
    drawn = sum(change["area_ha"] for change in features(bench.path / "all.gpkg", "changes"))
    assert drawn == close(changed, rel=1e-6)


def test_parcels_in_one_cell_get_their_own_results(bench):
    for year, use in (2000, "임"), (2001, "대"):
        bench.polygons(
            f"{year}.gpkg", [(box(0, 0, 10, 20), "1임", "A"), (box(10, 0, 10, 10), f"2{use}", "B")], "JIBUN PNU"
        )
    out = bench.run(
        bench.project(
            {year: {"path": f"{year}.gpkg", "field": "JIBUN"} for year in (2000, 2001)},
            legend="kr-jimok",
            overlay="exact",
            grid={"cell": 1000},
        )
    )
    bench.call("export", "out", "-o", "lots.geojson", "--by-parcel")
    by_category = sums(out.rows("emissions"), "category", "t_co2e")
    assert {
        lot["pnu"]: (lot["area_ha"], lot["to_use"], lot["t_co2e"])
        for lot in features(bench.path / "lots_parcels.geojson")
    } == {
        "A": (close(0.02), "forest", close(by_category["forest"], rel=1e-6)),
        "B": (close(0.01), "settlements", close(by_category["settlements"], rel=1e-6)),
    }
    (year,) = matching(bench.table("explain", "out", "--parcel", "B"), what="net")
    assert float(year["value"]) == close(by_category["settlements"] / 0.01)
    bench.refused("explain", "out", "--parcel", "C", saying=["no parcel"])


@pytest.fixture
def hostile(bench):
    regions = bench.polygons(
        "regions.gpkg", [(box(0, 0, 100, 100), HOSTILE), (box(100, 0, 100, 100), '똠방 "리", \'; DROP TABLE units; --')]
    )
    return bench.run(bench.series([2000, 2010], "forest upland", "paddy settlement", regions=regions, name=HOSTILE))


@pytest.mark.parametrize("ending", ["gpkg", "fgb", "geojson", "shp"])
def test_names_stay_text_in_every_gis_format(bench, hostile, ending):
    bench.call("export", "out", "-o", f"regions_out.{ending}", "--level", "class")
    regions = features(bench.path / f"regions_out.{ending}")
    assert [region["region"] for region in regions] == [HOSTILE, '똠방 "리", \'; DROP TABLE units; --']
    assert (
        regions[0]["c2_c3" if ending == "shp" else "forest_to_upland_ha"] == 1 and regions[0]["outline"].GetArea() > 0
    )


def test_names_stay_text_in_csv_json_and_workbooks(bench, hostile):
    assert (
        hostile.rows("matrices")[0]["region"] == "'" + HOSTILE
        and HOSTILE not in (hostile.path / "report.html").read_text()
    )
    assert HOSTILE in [row["detail"] for row in json.loads(bench.call("explain", "out", "--row", 2, "--json").stdout)]
    bench.call("export", "out", "-o", "book.xlsx")
    for path in bench.path / "book.xlsx", hostile.path / "crt.xlsx":
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]
        assert {cell.data_type for cell in cells if cell.value == HOSTILE} == {"s"} and not any(
            cell.data_type == "f" for cell in cells
        )


def test_the_workbook_has_square_matrices_over_the_whole_legend(bench):
    bench.run(bench.series([2000, 2010], "forest upland", "forest forest", timing="spread"))
    bench.call("export", "out", "-o", "book.xlsx", "--level", "class", "--years", "2002,2005")
    _, header, *rows = [row for row in openpyxl.load_workbook(bench.path / "book.xlsx")["matrix"].values if any(row)]
    assert list(header[1:]) == [row[0] for row in rows] and len(rows) == 14
    assert dict(zip(header, rows[1]))["upland"] == close(0.3) and rows[-1][-1] == close(2)


def test_the_reporting_tables_agree_with_the_csv_files(sample):
    book = openpyxl.load_workbook(sample.path / "crt.xlsx", read_only=True)
    assert book.sheetnames == [
        "About",
        "Table4",
        "Table4.1",
        *(f"Table4.{letter}" for letter in "ABCDEF"),
        *(f"Table4({n})" for n in ("I", "II", "III", "IV")),
        "Table4.G",
        "Table3",
        "Table5",
        "Change intervals",
    ]
    assert any("not an upload file" in row[0] for row in book["About"].values)

    def line(sheet, start):
        return next(row for row in book[sheet].values if row[0] == 2020 and row[1].strip().startswith(start))

    def kt(**wanted):
        return sum(float(row["tonnes"]) for row in lulucf(sample.rows("emissions", year=2020, **wanted))) / 1000

    assert line("Table4", "4. Total")[2:5] == close((kt(gas="CO2"), kt(gas="CH4"), kt(gas="N2O")))
    assert line("Table4", "4. Total")[8] == close(
        sum(float(row["t_co2e"]) for row in lulucf(sample.rows("emissions", year=2020))) / 1000
    )
    assert line("Table4.1", "Cropland")[9] == close(
        sample.total("annual_matrices", "area_ha", year=2020, from_category="cropland", to_category="settlements")
        / 1000
    )
    forest, town = line("Table4.A", "4.A. "), line("Table4.E", "4.E.2.b")
    assert (
        forest[13] > 0 > forest[14]
        and forest[13] + forest[14] == close(forest[15])
        and forest[20] == close(kt(category="forest", gas="CO2"))
    )
    assert -CO2 * sum(value for value in forest[15:20] if not isinstance(value, str)) == close(forest[20])
    assert town[16] == close(-kt(category="settlements", converted_from="cropland", source="mineral_soil") / CO2)
    assert line("Table4.D", "4.D.2. ")[16] == "NE" and line("Table4(IV)", "4(IV).A. ")[2:4] == (
        "IE",
        close(kt(source="fire", gas="CH4")),
    )
    assert line("Table4(III)", "4(III). ")[4] == close(kt(source="mineralised_n")) and line("Table4(II)", "4(II). ")[
        7
    ] == close(kt(source="flooded_land", gas="CH4"))


def test_explaining_a_place_gives_history_factors_and_the_maps_value(bench):
    out = bench.run(bench.series([2000, 2004], "paddy paddy", "conifer upland", timing="spread"))
    longitude, latitude = pyproj.Transformer.from_crs(5179, 4326, always_xy=True).transform(WEST + 150, NORTH - 50)
    rows = bench.table("explain", "out", "--at", f"{longitude},{latitude}")
    assert [row["detail"] for row in matching(rows, what="class")] == ["conifer", "upland"]
    assert any(
        row["what"].startswith("soc_ref") and row["value"] == "63" and "Table 2.3" in row["detail"] for row in rows
    )
    assert "(78.948 lost - 5 grown) t C x 44/12; stock 78.948 to 5 t C/ha" in [
        row["detail"] for row in matching(rows, what="biomass", when=2001)
    ]
    assert float(matching(rows, what="net", when=2004)[0]["value"]) == close(
        gdal.Open(str(out.path / "maps/emissions_2004.tif")).ReadAsArray()[0, 0, 1], rel=1e-6
    )
    bench.refused("explain", "out", "--at", f"{latitude},{longitude}", saying=["longitude"])


@pytest.mark.parametrize("source", ["mineral_soil", "harvest", "enteric"])
def test_explaining_a_row_adds_up_to_it(bench, sample, source):
    line, row = [(line, row) for line, row in enumerate(sample.rows("emissions"), 2) if row["source"] == source][-1]
    steps = bench.table("explain", sample.path, "--row", line)
    assert steps == bench.table("explain", sample.path, "--row", ",".join(row.values()))
    parts = matching(steps, section="Land units, largest first" if source == "mineral_soil" else "Parts, by class")
    assert sum(float(part["value"]) for part in parts if part["what"] != "total") == close(float(row["tonnes"]))
    assert any(
        {"mineral_soil": "soc_ref", "harvest": "wood_density", "enteric": "enteric_ef"}[source] in step["what"]
        for step in steps
    )


@plain_build_only
def test_the_sample_project_of_the_first_release_still_runs(bench):
    for folder in "rasters", "vectors", "tables":
        (bench.path / folder).symlink_to(ROOT / folder)
    released = (ROOT / "tests/fixtures/release-0.1.0/sample.yaml").read_text()
    out = bench.run(bench.write("sample.yaml", released), "--draws", "0")
    assert "landcover_1995.tif (epoch 1995) is displaced" in out.warnings
    assert out.rows("checks", check="false_change", outcome="flagged") and out.rows("emissions", year=2020)
