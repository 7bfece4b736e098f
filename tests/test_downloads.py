"""Maps in the shapes that their publishers ship. All files here are synthetic."""
import http.server
import shutil
import tarfile
import threading
import zipfile

import numpy as np
import pytest
from osgeo import gdal, ogr

from workbench import DATA, NORTH, WEST, box, close, needs_data, sums, system

# Ten cells: forest is cleared on one, and one field is built on.
BEFORE, AFTER = [1] * 6 + [2] * 4, [1] * 5 + [2] * 4 + [5]
CHANGE = {("forest", "forest"): 5, ("forest", "upland"): 1, ("upland", "upland"): 3, ("upland", "settlement"): 1}
OWN = "--legend", "legend.csv"


def pair(bench, first="lc_2000.tif", second="lc_2020.tif", codes=(1, 2, 5), **keys):
    bench.project()
    recode = dict(zip((1, 2, 5), codes))
    return [bench.raster(n, [recode[c] for c in cells], **keys) for n, cells in ((first, BEFORE), (second, AFTER))]


def cells(bench, *arguments, keys="from_class to_class"):
    return sums(bench.table("matrix", *arguments), keys, "cells")


def pack(bench, name, members):
    with zipfile.ZipFile(bench.path / name, "w") as archive:
        for inside, path in members.items():
            archive.write(bench.path / path, inside)
    return name


def draft(bench, *files):
    return [line for line in bench.call("init", *files).stdout.splitlines() if "climate: warm" not in line]


def checked(lines):
    """The keys of the lines that are marked."""
    return [line.split(":")[0].strip("# ") for line in lines if "CHECK" in line]


@pytest.mark.parametrize(
    "first, second, years",
    [
        ("52S_20170101-20180101", "52S_20230101-20240101", (2017, 2023)),
        ("NLCD_2016_Land_Cover_L48_20190424", "nlcd_2021_land_cover_l48_20230630", (2016, 2021)),
        ("U2006_CLC2000_V2020_20u1", "U2018_CLC2018_V2020_20u1", (2000, 2018)),
        ("MCD12Q1.A2001001.h28v05.061.2022146061148", "MCD12Q1.A2020001.h28v05.061.2022171163016", (2001, 2020)),
        ("1990y_37612", "2010y_37612", (1998, 2019)),
        ("v2021_map_2000", "v2021_map_2010", (2000, 2010)),
    ],
)
def test_years_from_names(bench, first, second, years):
    assert cells(bench, *pair(bench, f"{first}.tif", f"{second}.tif"), keys="from_year to_year") == {years: 10}


def test_a_year_in_doubt_is_asked_for_unless_the_metadata_tell(bench):
    maps = pair(bench, "a_2000_2005.tif", "b_2010.tif")
    bench.refused("matrix", *maps, saying=["2000 or 2005", "--years"])
    assert checked(draft(bench, *maps, "legend.csv")) == ["2000"]
    gdal.Open(str(bench.path / maps[0]), gdal.GA_Update).SetMetadataItem("year", "2005")
    assert cells(bench, *maps, keys="from_year to_year") == {(2005, 2010): 10}


def test_unlike_rasters_in_a_zip(bench):
    quality = bench.raster("quality.tif", [1] * 10)
    zips = [pack(bench, f"dl_{n[3:7]}.zip", {"landcover.tif": n, "quality.tif": quality}) for n in pair(bench)]
    bench.refused("matrix", *zips, saying=["landcover.tif, quality.tif", "layer"])
    bench.refused("matrix", *zips, "--layer", "nonsense", saying=["landcover.tif, quality.tif"])
    assert cells(bench, *zips, *OWN, "--layer", "landcover") == CHANGE
    lines = draft(bench, *zips, "legend.csv")
    assert checked(lines) == ["2000", "2020"] and "layer: 'landcover.tif'" in "".join(lines)


@pytest.mark.parametrize("kind", ["upper case", "cp949", "erdas", "tar", "brackets", "nested"])
def test_archives_and_odd_paths(bench, kind):
    maps = pair(bench, "a_2000.img", "a_2020.img", driver="HFA") if kind == "erdas" else pair(bench)
    given = []
    for year, name in zip((2000, 2020), maps):
        path = f"get_{year}.zip"
        if kind == "tar":
            path = f"get_{year}.tar.gz"
            with tarfile.open(bench.path / path, "w:gz") as archive:
                archive.add(bench.path / name, "data/map.tif")
        elif kind == "brackets":
            (bench.path / f"[{year}] {{new}}").mkdir()
            path = pack(bench, f"[{year}] {{new}}/{{x}}[1].zip", {"map [1].tif": name})
        elif kind == "upper case":
            path = pack(bench, f"GET_{year}.ZIP", {"MAP.TIF": name})
        elif kind == "nested":
            pack(bench, path, {"inner.zip": pack(bench, "inner.zip", {"map.tif": name})})
        else:
            packed = bench.path / pack(bench, path, {"ABCD" + name[-4:]: name})
            packed.write_bytes(packed.read_bytes().replace(b"ABCD.", "토지.".encode("cp949")))
        given.append(path)
    assert cells(bench, *given, *OWN) == CHANGE


def test_sheets_and_tiles_of_a_stack(bench):
    bench.project()
    sheets, tiles = [], []
    for part, west in (slice(0, 5), WEST), (slice(5, 10), WEST + 500):
        sheets += [bench.raster(f"s{west}_{y}.tif", c[part], west=west) for y, c in ((2000, BEFORE), (2020, AFTER))]
        tiles.append(bench.raster(f"stack-{west:010}.tif", [[BEFORE[part]], [AFTER[part]]], west=west))
        stack = gdal.Open(str(bench.path / tiles[-1]), gdal.GA_Update)
        for band, year in (1, 2000), (2, 2020):
            stack.GetRasterBand(band).SetDescription(f"classification_{year}")
        del stack
    for files in sheets, tiles:
        assert cells(bench, *files, *OWN) == CHANGE
        bench.write("draft.yaml", "\n".join([*draft(bench, *files, "legend.csv"), "area: plane"]))
        assert bench.run("draft.yaml").matrix(from_year=2000, to_year=2020) == close(CHANGE)


def netcdf(bench, name, variables, days):
    """Plain latitude and longitude, with no CRS, and a time axis."""
    root = gdal.GetDriverByName("netCDF").CreateMultiDimensional(str(bench.path / name)).GetRootGroup()
    axes = []
    for axis, units, values in [
        ("time", "days since 1970-01-01", days),
        ("lat", "degrees_north", [36.0015, 36.0005]),
        ("lon", "degrees_east", 127.0005 + np.arange(5) / 1000),
    ]:
        axes.append(root.CreateDimension(axis, None, None, len(values)))
        array = root.CreateMDArray(axis, axes[-1:], gdal.ExtendedDataType.Create(gdal.GDT_Float64))
        array.SetUnit(units)
        array.WriteArray(np.array(values, float))
    for variable, values in variables.items():
        array = root.CreateMDArray(variable, axes, gdal.ExtendedDataType.Create(gdal.GDT_Int16))
        array.WriteArray(np.array(values, "int16").reshape(-1, 2, 5))
    return name


def test_netcdf_variables_and_time_axes(bench):
    bench.project()
    both = netcdf(bench, "states.nc", {"cover": [BEFORE, AFTER], "flag": [[1] * 10] * 2}, [10957, 18262])
    bench.refused("matrix", both, saying=["cover, flag", "--layer"])
    for given in (both, "--layer", "cover"), (f"NETCDF:{both}:cover",):
        assert cells(bench, *given, *OWN) == CHANGE
        assert cells(bench, *given, keys="from_year to_year") == {(2000, 2020): 10}
    single = [
        netcdf(bench, f"{d}.nc", {"flag": [1] * 10, "lccs_class": c}, [d]) for d, c in ((0, BEFORE), (366, AFTER))
    ]
    assert cells(bench, *single, *OWN) == CHANGE
    # A thousandth of a degree at 36° N is 90.16 m by 110.96 m.
    assert sums(bench.table("matrix", *single), "from_year to_year", "area_ha") == {(1970, 1971): close(10.004, 1e-3)}


@pytest.mark.parametrize(
    "name, legend, codes",
    [
        ("n52_35_{}lc030.tif", "globeland30", (20, 10, 80)),
        ("esri_lulc_{}.tif", "esri", (2, 5, 7)),
        ("U2018_CLC{}_V2020_20u1.tif", "corine", (23, 12, 2)),
        ("E120N40_PROBAV_LC100_global_v3.0.1_{}-nrt.tif", "copernicus", (114, 40, 50)),
        ("hilda_plus_{}_states.tif", "hilda", (44, 22, 11)),
    ],
)
def test_a_product_is_known_by_its_name(bench, name, legend, codes):
    lines = draft(bench, *pair(bench, name.format(2000), name.format(2018), codes))
    assert "".join(lines).count(f"legend: {legend}") == 2 and checked(lines) == []
    bench.write("draft.yaml", "\n".join([*lines, "area: plane"]))
    areas = sums(bench.run("draft.yaml").rows("land_areas", year=2018), "category", "area_ha")
    assert areas == close({"forest": 5, "cropland": 4, "settlements": 1})


def test_codes_that_happen_to_fit_prove_nothing(bench):
    lines = draft(bench, *pair(bench, codes=(20, 10, 80)))
    assert checked(lines) == ["legend"] and "worldcover or globeland30" in lines[1]
    assert "legend" not in "".join(lines[2:])


def test_init_does_not_read_overviews(bench):
    noise = np.random.default_rng(1).choice([2, 17], (900, 900))
    maps = [bench.raster(f"igbp_{y}.tif", noise, driver="COG", options=["RESAMPLING=AVERAGE"]) for y in (2001, 2020)]
    assert "codes 2, 17\n  2001: {path: 'igbp_2001.tif', legend: modis-igbp}" in "\n".join(draft(bench, *maps))


def test_files_with_several_layers(bench):
    maps = pair(bench)
    admin = gdal.GetDriverByName("GPKG").Create(str(bench.path / "admin.gpkg"), 0, 0, 0, gdal.GDT_Unknown)
    for name, west in ("west", 0), ("east", 300):
        gdal.VectorTranslate(admin, str(bench.path / bench.polygons(f"{name}.shp", [(box(west, 0, 200, 100), name)])))
    gdal.VectorTranslate(str(bench.path / "site.kml"), admin, format="KML", dstSRS="EPSG:4326")
    del admin
    assert checked(draft(bench, *maps, "admin.gpkg", "legend.csv")) == ["regions"]
    for boundary in "site.kml", {"path": "admin.gpkg", "layer": ["west", "east"]}:
        out = bench.run(bench.project(dict(zip((2000, 2020), maps)), boundary=boundary))
        assert out.total("land_areas", "area_ha", year=2000) == close(4)


def test_a_nodata_value_that_is_a_class(bench):
    lake = [[1, 1, 1], [1, 0, 1], [1, 1, 1]]
    maps = [bench.raster(f"dw_{year}.tif", lake) for year in (2016, 2023)]
    assert cells(bench, *maps, "--legend", "dynamic-world", keys="to_class") == {"forest": 8, "open_water": 1}
    assert cells(bench, *maps, "--legend", "dynamic-world", "--nodata", 0, keys="to_class") == {"forest": 8}
    clipped = [bench.raster(f"dw_{year}.tif", 1 - np.array(lake), nodata=None) for year in (2016, 2023)]
    assert "`nodata: 0`" in bench.call("matrix", *clipped, "--legend", "dynamic-world").stderr


def name_codes(bench, name, names):
    table = gdal.RasterAttributeTable()
    table.CreateColumn("Value", gdal.GFT_Integer, gdal.GFU_MinMax)
    table.CreateColumn("Class_Name", gdal.GFT_String, gdal.GFU_Name)
    for row, (code, label) in enumerate(names.items()):
        table.SetValueAsInt(row, 0, code)
        table.SetValueAsString(row, 1, label)
    raster = gdal.Open(str(bench.path / name))
    raster.GetRasterBand(1).SetDefaultRAT(table)
    return name


def test_attribute_tables_that_number_the_classes_differently(bench):
    first = name_codes(bench, bench.raster("a_2000.tif", BEFORE), {1: "forest", 2: "upland"})
    renumbered = bench.raster("a_2020.tif", [{1: 2, 2: 3, 5: 1}[code] for code in AFTER])
    second = name_codes(bench, renumbered, {1: "settlement", 2: "forest", 3: "upland"})
    assert cells(bench, first, second) == CHANGE
    assert [(row["code"], row["category"]) for row in bench.table("legends", second)] == [
        ("1", "settlements"),
        ("2", "forest"),
        ("3", "cropland"),
    ]


def test_legends_from_styles_and_with_ranges(bench):
    maps = pair(bench)
    names = {1: "forest", 2: "upland", 5: "settlement"}
    entries = "".join(f'<paletteEntry value="{code}" color="#102030" label="{name}"/>' for code, name in names.items())
    for legend in [
        bench.write(
            "a.qml",
            f"<qgis><pipe><rasterrenderer><colorPalette>{entries}</colorPalette></rasterrenderer></pipe></qgis>",
        ),
        bench.write("a.clr", "".join(f"{code} 16 32 48 255 {name}\n" for code, name in names.items())),
        bench.write("ranges.csv", "code,class\n1,forest\n2-4,upland\n5-100,settlement\n"),
    ]:
        assert cells(bench, *maps, "--legend", legend) == CHANGE
    drafted = bench.table("legends", bench.write("b.clr", "1 0 99 0 255 Dense pine forest\n2 9 9 9\n"))
    assert [(row["category"], "CHECK" in row["note"]) for row in drafted] == [("forest", True), ("", True)]


def test_a_rotated_grid(bench):
    maps = pair(bench)
    for name in maps:
        gdal.Open(str(bench.path / name), gdal.GA_Update).SetGeoTransform([WEST, 80, 60, NORTH, 60, -80])
    assert sums(bench.table("matrix", *maps, *OWN, "--area", "plane"), "from_class to_class", "area_ha") == close(
        CHANGE
    )
    assert "rotated grid" in bench.run(bench.project(dict(zip((2000, 2020), maps)))).warnings


def test_a_picture_is_refused_as_one(bench):
    colours = [[[0, 240]], [[128, 200]], [[0, 60]]]
    pictures = [
        bench.raster(f"p_{year}.tif", colours, nodata=None, options=["PHOTOMETRIC=RGB"]) for year in (2000, 2020)
    ]
    for command in "matrix", "init":
        bench.refused(command, *pictures, saying=["picture in colours"])


def regions_of(bench, regions):
    out = bench.run(bench.series([2000, 2020], "forest forest", "forest forest", regions=regions))
    return sums(out.rows("land_areas", year=2000), "region", "area_ha")


@pytest.mark.parametrize(
    "page, names", [("CP1252", ["Araújo", "Conceição"]), ("CP1251", ["Москва", "Тула"]), ("GBK", ["北京", "林地"])]
)
def test_a_declared_code_page(bench, page, names):
    halves = [(box(100 * i, 0, 100, 100), name) for i, name in enumerate(names)]
    assert regions_of(bench, bench.polygons("r.shp", halves, options=[f"ENCODING={page}"])) == dict.fromkeys(names, 1)


@pytest.mark.parametrize("driver, name", [("ESRI Shapefile", "r.shp"), ("GPKG", "r.gpkg"), ("GeoJSON", "r.geojson")])
def test_codes_of_nineteen_digits(bench, driver, name):
    codes = [4157010100100010001, 4157010100100010002]
    target = ogr.GetDriverByName(driver).CreateDataSource(str(bench.path / name))
    layer = target.CreateLayer("r", system("EPSG:5179"))
    field = ogr.FieldDefn("pnu", ogr.OFTInteger64)
    field.SetWidth(19)
    layer.CreateField(field)
    for i, code in enumerate(codes):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(box(100 * i, 0, 100, 100)))
        feature.SetFieldInteger64(0, code)
        layer.CreateFeature(feature)
    del layer, target
    assert regions_of(bench, name) == {str(code): 1 for code in codes}


def test_regions_in_a_folder(bench):
    (bench.path / "sgg").mkdir()
    bench.polygons("sgg/a.shp", [(box(0, 0, 100, 100), "west"), (box(100, 0, 100, 100), "east")])
    assert regions_of(bench, "sgg") == {"west": 1, "east": 1}


def test_a_sidecar_of_a_virtual_source_is_an_input(bench):
    bench.series([2000, 2020], "forest upland", "forest forest")
    gdal.BuildVRT(str(bench.path / "m.vrt"), [str(bench.path / bench.raster("m.bil", [2, 1], driver="EHdr"))])
    project = bench.project({2000: "map_2000.tif", 2020: "m.vrt"})
    bench.run(project)
    assert "skipped" in bench.run(project).warnings
    with open(bench.path / "m.hdr", "a") as header:
        header.write("\n")
    assert "skipped" not in bench.run(project).warnings


def test_the_network_must_be_allowed(bench):
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def translate_path(self, path):
            return str(bench.path / path.lstrip("/"))

        def log_message(self, *message):
            asked.append(self.path)

    first, second = pair(bench)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"/vsicurl/http://127.0.0.1:{server.server_port}/{second}"
        gdal.BuildVRT(str(bench.path / "inner.vrt"), [str(bench.path / second)])
        local = (bench.path / "inner.vrt").read_text()
        bench.write("inner.vrt", local.replace(f'"1">{second}', f'"0">{url}'))
        bench.write("outer_2020.vrt", local.replace(second, "inner.vrt"))
        for source in url, url.removeprefix("/vsicurl/"), "outer_2020.vrt":
            bench.refused("matrix", first, source, saying=["network"])
        assert asked == []
        assert cells(bench, first, "outer_2020.vrt", *OWN, "--allow-network") == CHANGE and asked
        server.shutdown()


def test_init_goes_on_past_a_file_that_it_cannot_use(bench):
    maps = pair(bench)
    shutil.copy(bench.path / maps[1], bench.path / "copy_2020.tif")
    others = bench.write("README.txt", "hello"), bench.write("cut_2010.tif", b"II*\0"), "copy_2020.tif"
    assert checked(draft(bench, *maps, *others, "legend.csv")) == ["- {path", "- {path", "Not used, CHECK"]


@needs_data
@pytest.mark.parametrize(
    "pattern, years, legend, marked",
    [
        ("neiba/*", range(2015, 2020), "copernicus", ["boundary"]),
        ("seoul/*_대/*", [1998, 2009, 2019], "kr-landcover", []),
        ("amapa/rio/*", range(1985, 2021, 5), "mapbiomas", []),
        ("amapa/lourenco/*", range(1985, 2021), "mapbiomas", []),
        ("amapa/*.tif", range(1985, 2023), "mapbiomas", []),
        ("bungo/*", [1990, 2000, 2005, 2010], None, []),
        ("willamette/*.tif", [], None, ["legend", "YEAR", "YEAR"]),
    ],
)
def test_drafts_of_real_maps(bench, pattern, years, legend, marked):
    lines = draft(bench, *sorted(DATA.glob(pattern)))
    epochs = [line for line in lines if line[2:6].isdigit()]
    assert [int(line[2:6]) for line in epochs] == list(years) and checked(lines) == marked
    assert all((f"legend: {legend}" in line) == bool(legend) for line in epochs)


def test_a_folder_of_folders_and_a_pattern_that_brings_sidecars(bench):
    codes = {2000: [1, 1], 2010: [1, 2]}
    maps = [bench.raster(f"cover/{year}/sheet.tif", cells, options=["TFW=YES"]) for year, cells in codes.items()]
    draft = bench.call("init", "cover").stdout
    assert "2000: {path: 'cover/2000'" in draft and "2010: {path: 'cover/2010'" in draft
    rows = bench.table("matrix", *maps, "cover/2000/sheet.tfw")
    assert [(row["from_class"], row["to_class"]) for row in rows] == [("1", "1"), ("1", "2")]
