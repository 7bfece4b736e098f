"""Tables and project files as people save them; `init`, `check` and `legends`; and the stated limits."""
import io
import json
import resource

import openpyxl
import pytest

from workbench import CO2, ROOT, SANITIZED, box, close, matching, plain_build_only

CLEAN = "year,activity,item,amount\n2001,lime,dolomite,1242\n2002,lime,dolomite,0.5\n"
KOREAN = "연도,활동,항목,수량\n2001년,석회,석회고토,1242\n2002년,석회,석회고토,0.5\n"


def workbook(*sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


WAYS = {
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": CLEAN.replace("\n", "\r"),
    "utf-16 tabs": KOREAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "cp949": KOREAN.encode("cp949"),
    "semicolons": CLEAN.replace(",", ";").replace("0.5", "0,5").replace("1242", "1.242"),
    "thousands": CLEAN.replace("1242", '"1,242"'),
    "title and notes": "석회 시용량\n\n단위: 톤,,,\n" + CLEAN + ",,,\n자료: 통계청\n",
    "padded": CLEAN.replace(",", " , ").upper(),
    "years across": 'activity,item,2000,2001 년,2002 p)\nlime,dolomite,-,"1,242",0.5\n',
    "unit in header": CLEAN.replace("amount", "amount (kt)").replace("1242", "1.242").replace("0.5", "5e-4"),
    "xlsx": workbook([["about"]], [["Lime"], [], ["activity", "item", 2001, 2002], ["lime", "dolomite", 1242, 0.5]]),
}


def with_statistics(bench, content):
    return bench.series([2000, 2002], "upland upland", activity=bench.write("statistics.dat", content))


@pytest.mark.parametrize("way", WAYS)
def test_a_table_saved_another_way_gives_the_same_result(bench, way):
    out = bench.run(with_statistics(bench, WAYS[way]))
    assert [out.tonnes("lime", year) for year in (2001, 2002)] == close([1242 * 0.13 * CO2, 0.5 * 0.13 * CO2])


@pytest.mark.parametrize(
    "content, saying",
    [
        ("year;activity;item;amount\n2001;lime;dolomite;1,242\n", "line 2: amount '1,242' could be"),
        (CLEAN.replace("1242", "1,242"), "line 2: '242' stands beyond"),
        (CLEAN.replace("0.5", '"0.5'), "line 3: a quotation mark"),
        (CLEAN.replace("item", "item,amount"), "twice"),
        (CLEAN.replace("amount", "amount,regoin"), "Did you mean 'region'"),
        ("", "no column"),
        (CLEAN[:26], "no rows"),
        (bytes(range(256)), "not text"),
        (b"PK\3\4" + bytes(99), "not a readable"),
    ],
)
def test_a_table_that_is_ambiguous_or_broken_is_refused(bench, content, saying):
    with_statistics(bench, content)
    bench.refused(saying=["statistics.dat", saying])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp949"])
def test_a_project_file_from_windows_with_anchors(bench, encoding):
    bench.raster("지도/map.tif", [1, 2])
    bench.write(
        "project.yaml",
        "# 설명\r\nepochs:\r\n  2000: &first {path: 지도\\map.tif, legend: kr-landcover}\r\n  1990: {<<: *first, "
        "nodata: 2}\r\narea: plane\r\n".encode(encoding),
    )
    assert bench.run().matrix() == {("settlement", "settlement"): 1, ("nodata", "cropland"): 1}


@pytest.mark.parametrize(
    "rows, saying",
    [
        ("1,forest,woods,", "'woods' is not a category"),
        ("1,forest,forest,\n1,upland,cropland,", "already stands for 'forest'"),
        ("1,a,forest,\n2,a,cropland,", "another `category`"),
        ("1,a,forest,b\n2,b,forest,a", "circle"),
        ("1,a,forest,conifre", "Did you mean 'conifer'"),
    ],
)
def test_bad_legends_are_refused(bench, rows, saying):
    bench.series([2000, 2001], "forest forest", legend=bench.write("bad.csv", f"code,class,category,like\n{rows}\n"))
    bench.refused(saying=[saying])


def test_built_in_legends(bench):
    names = [row["legend"] for row in bench.table("legends")]
    listed = {
        name: {row["code"].split("|")[0]: row["category"] or row["class"] for row in bench.table("legends", name)}
        for name in names
    }
    spot = {
        "kr-landcover": ("620", "settlements"),
        "kr-landcover-old": ("420", "settlements"),
        "esri": ("7", "settlements"),
        "globeland30": ("10", "cropland"),
        "copernicus": ("114", "forest"),
        "hilda": ("33", "grassland"),
        "kr-jimok": ("17", "wetlands"),
        "kr-jimok-local": ("22", "grassland"),
        "esa-cci": ("190", "settlements"),
        "worldcover": ("95", "forest"),
        "dynamic-world": ("0", "wetlands"),
        "modis-igbp": ("12", "cropland"),
        "corine": ("231", "grassland"),
        "nlcd": ("42", "forest"),
        "glc-fcs30d": ("200", "other_land"),
        "mapbiomas": ("15", "grassland"),
        "kr-age-class": ("4", "31-40"),
        "kr-species": ("12", "잣나무"),
        "kr-forest-type": ("2", "broadleaf"),
        "kr-soil": ("Entisols", "LAC"),
        "usda-soil": ("Spodosols", "Spodic"),
        "wrb-soil": ("Andosols", "Volcanic"),
        "jrc-climate": ("3", "cool_temperate_moist"),
    }
    assert {name: (code, listed[name][code]) for name, (code, _) in spot.items()} == spot and sorted(spot) == sorted(
        names
    )
    assert len(listed["kr-landcover"]) == 7 + 22 + 41


def test_a_saved_built_in_legend_keeps_every_spelling_of_a_code(bench):
    bench.call("legends", "kr-landcover", "-o", "saved.csv")
    maps = {2000: bench.raster("a.tif", [3, 300], dtype="uint16"), 2001: bench.raster("b.tif", [100, 1])}
    assert bench.run(bench.project(maps, legend="saved.csv")).matrix() == close({("forest", "settlement"): 2})


def test_init_passes_over_an_empty_field_and_a_table_that_is_no_legend(bench):
    files = [
        bench.write("counts.csv", "code,cells\n1,20\n"),
        bench.write("names.csv", "code,class\n1,forest\n"),
        bench.polygons("soil.gpkg", [(box(0, 0, 100, 100), None, "LAC")], "soil_old soil_new"),
        bench.polygons("regions.gpkg", [(box(0, 0, 50, 100), "중구"), (box(50, 0, 50, 100), "중구")], "name"),
    ]
    draft = bench.call("init", *files).stdout
    assert "legend: 'names.csv'" in draft and "Not used: 'counts.csv'" in draft and "field: 'soil_new'" in draft
    assert "become one region" in draft


@plain_build_only
def test_init_drafts_a_project_that_runs(bench):
    files = [path for folder in ("rasters", "vectors") for path in (ROOT / folder).iterdir()]
    bench.call("init", *files, ROOT / "tables/statistics.csv", "-o", "project.yaml")
    out = bench.run("project.yaml", "--maps", "none")
    assert {"가람읍", "미르면"} <= {row["region"] for row in out.rows("emissions", source="lime")}
    assert {"HAC", "Organic"} <= {row["soil"] for row in out.rows("land_areas", year=1990)}
    bench.refused("init", *files, "-o", "project.yaml", saying=["exists"])


def test_check_reports_every_fault_at_once_with_the_layers(bench):
    maps = {2000: bench.raster("a.tif", [1, 99]), 2005: "missing.tif", 2010: bench.raster("b.tif", [1, 0])}
    bench.project(
        maps, timing="sometime", colour="red", factors=bench.write("mine.csv", "parameter,value\nef9,1\nef1,x\n")
    )
    result = bench.call("check", "project.yaml", "--json", status=2)
    assert [
        part
        for part in ("missing.tif", "99 (1 ha)", "sometime", "'colour'", "'ef9'", "'x'")
        if part not in result.stderr
    ] == []
    assert result.stderr.count("toji: error:") == 6
    (layer,) = matching(json.loads(result.stdout), layer="epoch 2010")
    assert (layer["crs"], layer["covered_pct"], layer["codes"]) == ("EPSG:5179", 100, "1 (1 ha)")
    assert "No faults" not in bench.call("check", "project.yaml", status=2).stdout
    shown = bench.call("check", ROOT / "sample.yaml").stdout
    assert "covers 100.00 %" in shown and shown.endswith("No faults found.\n")


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n" for i in range(1, 60))
BEYOND = {
    "epochs": lambda bench: bench.project({1900 + i: "a.tif" for i in range(201)}),
    "years": lambda bench: bench.project({2000: "a.tif", 99999: "a.tif"}),
    "classes": lambda bench: bench.series(
        [2000, 2001],
        "forest forest",
        legend=bench.write("many.csv", "code,class,category\n" + "".join(f"{i},c{i},forest\n" for i in range(9000))),
    ),
    "grid": lambda bench: bench.series([2000, 2001], "forest forest", grid={"cell": 1e-6}),
    "table bytes": lambda bench: with_statistics(bench, CLEAN + "#" * (33 << 20)),
    "table cells": lambda bench: with_statistics(bench, CLEAN + "," * 6_000_000),
    "nesting": lambda bench: bench.write("project.yaml", "epochs: " + "[" * 100_000),
    "aliases": lambda bench: bench.write("project.yaml", LAUGHS),
    "project bytes": lambda bench: bench.write("project.yaml", "#" * (2 << 20)),
}


@pytest.mark.parametrize("limit", BEYOND)
def test_each_limit_is_refused_within_caps_on_memory_and_time(bench, limit):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (60 if SANITIZED else 10,) * 2)
        if not SANITIZED:
            resource.setrlimit(resource.RLIMIT_DATA, (400 << 20,) * 2)

    BEYOND[limit](bench)
    bench.refused(saying=["to 2300" if limit == "years" else "limit of"], preexec_fn=cap)


def test_a_table_of_pools_gives_the_stocks_of_a_matrix(bench):
    bench.series([2000, 2020], "forest upland", "forest upland", "upland nodata")
    matrix = "matrix", "map_2000.tif", "map_2020.tif", "--area", "plane", "--pools"
    header = "LULC_Name,lucode,C_above,C_below,C_soil,C_dead\n"
    pools = bench.write("pools.csv", header + "wood,1,100,20,60,5\nfield,2,3,1,40,0\n")
    for legend in [], ["--legend", "legend.csv"]:
        stocks = [(row["from_t_c"], row["to_t_c"]) for row in bench.table(*matrix, pools, *legend)]
        assert stocks == [("370", "88"), ("44", "")]
    merged = bench.write("merged.csv", "code,class\n1,forest\n2,forest\n")
    bench.refused(*matrix, pools, "--legend", merged, saying=["pools.csv, line 3", "forest another stock"])
    bench.refused(*matrix, bench.write("short.csv", header + "wood,1,1,1,1,1\n"), saying=["no row for 2"])
    bench.refused(*matrix, bench.write("gap.csv", header + "wood,1,1,,1,1\n"), saying=["line 2: c_below"])
