"""A project of points alone. Expected values are hand calculations, or numpy's."""
import csv
import math
import shutil

import numpy as np
import openpyxl
import pytest

from test_samples import interval
from workbench import CO2, DATA, ROOT, close, needs_data, plain_build_only, sums

HISTORIES = {"forest,forest,forest": 60, "forest,forest,upland": 10, "forest,upland,upland": 5,
             "upland,upland,upland": 25}
ROWS = [history for history, count in HISTORIES.items() for _ in range(count)]
# Clearing a hectare emits 100 t C, and nothing else happens.
FACTORS = ("parameter,class,value,uncertainty_pct\nbiomass_stock,forest,100,0\nbiomass_stock,upland,0,0\n"
           "biomass_growth,,0,0\nsoc_ref,,0,0\nlitter_stock,,0,0\n")


def write_points(bench, lines, points=None, **keys):
    bench.write("points.csv", "\n".join(lines) + "\n")
    points = {"path": "points.csv", "area_ha": 10000, **(points or {})}
    return bench.project(points={key: value for key, value in points.items() if value}, **{"area": None, **keys})


def test_each_point_is_a_history(bench):
    out = bench.run(write_points(bench, ["lu_2000,lu_2010,lu_2020", *ROWS]))
    assert out.matrix(to_year=2020) == close(
        {("forest", "forest"): 6000, ("forest", "upland"): 1000, ("upland", "upland"): 3000})
    cleared = {"from_category": "forest", "to_category": "cropland"}
    assert out.total("window_matrices", "area_ha", to_year=2020, **cleared) == close(1500)
    printed = bench.call("account", "out", "-o", "again").stdout
    assert "Approach 3" in printed and "Forest loss in 2010-2020: 1,000 ha" in printed
    assert {row["outcome"] for row in out.rows("checks", check="closure")} == {"passed"}


def test_points_give_the_tables_that_a_map_of_them_gives(bench):
    histories = [row.replace(",", " ") for row in ROWS]
    mapped = bench.run(bench.series([2000, 2010, 2020], *histories, continent="asia"), output="mapped")
    out = bench.run(write_points(bench, ["2000,2010,2020", *ROWS], {"area_ha": 100}, continent="asia"))
    for table, keys, column in [("emissions", "year category converted_from source", "tonnes"),
                                ("stocks", "year pool", "t_c")]:
        assert sums(out.rows(table), keys, column) == close(sums(mapped.rows(table), keys, column))


def test_the_intervals_of_a_simple_random_sample(bench):
    lines = ["lu_2000,lu_2010,lu_2020,count", *(f"{history},{100 * count}" for history, count in HISTORIES.items())]
    out = bench.run(write_points(bench, lines, factors=bench.write("mine.csv", FACTORS), timing="end", draws=2000))
    half_ha = 1.96 * 10000 * math.sqrt(0.1 * 0.9 / 9999)
    assert interval(out.rows("change_intervals"), to_year=2020) == close(
        [1000, 1000 - half_ha, 1000 + half_ha], absolute=2.5)
    (row,) = out.rows("uncertainty", measure="level", category="lulucf", year=2020)
    assert [float(row["t_co2e"]), float(row["ci95_t_co2e"])] == close([1000 * 100 * CO2, half_ha * 100 * CO2], rel=1e-6)
    assert float(row["high_t_co2e"]) - float(row["low_t_co2e"]) == close(2 * half_ha * 100 * CO2, rel=0.07)
    assert out.rows("uncertainty_inputs", input="sampling error of the points")
    assert not out.rows("uncertainty_inputs", input="map error")


STRATIFIED = ["north,forest,forest"] * 16 + ["north,forest,upland"] * 4
STRATIFIED += ["south,forest,forest"] * 5 + ["south,forest,upland"] * 5
STRATUM_HA = {"north": 9000, "south": 1000}


@pytest.mark.parametrize("column, values, keys", [
    ("note", {"north": "", "south": ""}, {"strata": STRATUM_HA, "area_ha": None}),
    ("note", {"north": "", "south": ""}, {"strata": "strata.csv"}),
    ("stratum_area_ha", STRATUM_HA, {"area_ha": None}),
    ("stratum_area (km2)", {"north": 90, "south": 10}, {}),
    ("weight", {"north": 4.5, "south": 1}, {}),
    ("expansion_factor", {"north": 450, "south": 100}, {}),
])
def test_strata_give_the_same_by_any_route(bench, column, values, keys):
    bench.write("strata.csv", "stratum,area_ha\nnorth,9000\nsouth,1000\n")
    lines = [f"stratum,y2010,y2020,{column}", *(f"{row},{values[row[:5]]}" for row in STRATIFIED)]
    out = bench.run(write_points(bench, lines, keys, factors=bench.write("mine.csv", FACTORS), timing="end"))
    assert interval(out.rows("change_intervals"))[0] == close(9000 * 0.2 + 1000 * 0.5)
    error_ha = math.hypot(9000 * math.sqrt(0.2 * 0.8 / 19), 1000 * math.sqrt(0.5 * 0.5 / 9))
    assert out.total("uncertainty", "ci95_t_co2e", measure="level", category="lulucf", year=2020) == close(
        1.96 * error_ha * 100 * CO2, rel=1e-6)


def test_official_totals_take_away_the_error_that_they_settle(bench):
    bench.write("official.csv", "year,category,area_ha\n2010,forest,8000\n2010,cropland,2000\n"
                "2020,forest,6500\n2020,cropland,3500\n")
    lines = ["lu_2010,lu_2020,count", "forest,forest,60", "forest,upland,10", "upland,upland,30"]
    out = bench.run(write_points(bench, lines, factors=bench.write("mine.csv", FACTORS), timing="end",
                                 official_areas="official.csv", adjust="official"))
    # No point regrows, so the totals alone say that 1,500 ha were cleared.
    (row,) = out.rows("uncertainty", measure="level", category="lulucf", year=2020)
    assert float(row["t_co2e"]) == close(1500 * 100 * CO2) and float(row["ci95_t_co2e"] or 0) < 1


def test_regions_soils_and_a_legend(bench):
    lines = ["표본점,시군구,토양,2010년,2020년", "a,동쪽,HAC,1,2", "b,동쪽,,1,1", "c,서쪽,Sandy,1,1", "d,,LAC,2,2"]
    out = bench.run(write_points(bench, lines, {"area_ha": 400}))
    assert sums(out.rows("land_areas", year=2020), "region soil class", "area_ha") == close(
        {("동쪽", "HAC", "upland"): 100, ("동쪽", "LAC", "forest"): 100, ("서쪽", "Sandy", "forest"): 100,
         ("unassigned", "LAC", "upland"): 100})


def test_a_missing_label_is_a_gap_and_a_point_with_none_is_left_out(bench):
    lines = ["point,lu2000,lu2010,lu2020", "1,forest,,upland", "2,forest,forest,forest", "3,,,"]
    out = bench.run(write_points(bench, lines))
    assert [interval(out.rows("change_intervals"), to_year=year)[0] for year in (2010, 2020)] == close([0, 5000])
    assert "1 points have no label" in out.warnings and "5,000 ha lack a label" in out.warnings


def test_another_saving_or_order_gives_the_same_tables(bench):
    def results(out):
        return out.files("*.csv") | {"inputs.csv": "names the files and their lines"}

    lines = ["stratum,y2010,y2020", *STRATIFIED]
    first = results(bench.run(write_points(bench, lines, {"strata": STRATUM_HA})))
    turned = ["Plots of the survey", ";".join(lines[0].split(",")[::-1])]
    turned += [";".join(line.split(",")[::-1]) for line in lines[:0:-1]]
    bench.write("points.csv", "\r\n".join(turned).encode("utf-16"))
    assert results(bench.run("project.yaml", "--threads", 1, output="turned")) == first
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append(line.split(","))
    book.save(bench.path / "points.xlsx")
    assert results(bench.run(write_points(bench, [], {"path": "points.xlsx", "strata": STRATUM_HA}))) == first
    assert results(bench.account()) == first


def test_a_prefix_picks_the_labels(bench):
    lines = ["map_2010,map_2020,ref_2010,ref_2020", "forest,forest,forest,upland", "forest,forest,forest,forest"]
    bench.refused("run", write_points(bench, lines), "-o", "out", saying=["map_2010", "ref_2010", "prefix"])
    assert bench.run(write_points(bench, lines, {"prefix": "ref_"})).matrix()[("forest", "upland")] == close(5000)


TWO = ["forest,forest", "forest,upland"]


@pytest.mark.parametrize("lines, points, keys, saying", [
    (["a2010,a2020", *TWO], {"area_ha": None}, {}, ["area_ha:"]),
    (["a2010,a2020", *TWO], {"area_ha": -5}, {}, ["area_ha"]),
    (["a2010,a2020", *TWO, "forest,jungle"], {}, {}, ["line 4", "'jungle'", "legend"]),
    (["a2010,class", *TWO], {}, {}, ["class_YEAR"]),
    (["a2010,a2010", *TWO], {}, {}, ["a2010"]),
    (["a2010,a2020", TWO[0]], {}, {}, ["only one sample"]),
    (["a2010,a2020", ",", "nodata,nodata"], {}, {}, ["no labelled sample"]),
    (["a2010,a2020,point", TWO[0] + ",7", TWO[1] + ",7"], {}, {}, ["line 3", "'7'"]),
    (["a2010,a2020,weight", TWO[0] + ",2", TWO[1] + ","], {}, {}, ["line 3", "weight"]),
    (["a2010,a2020,soil", TWO[0] + ",LAC", TWO[1] + ",mud"], {}, {}, ["line 3", "'mud'"]),
    (["stratum,a2010,a2020", *STRATIFIED], {}, {}, ["north, south", "stratum_area_ha"]),
    (["stratum,a2010,a2020", *STRATIFIED], {"strata": {"north": 10000}}, {}, ["'south'", "north"]),
    (["stratum,a2010,a2020", *STRATIFIED], {"strata": {**STRATUM_HA, "east": 50}}, {}, ["stratum east"]),
    (["stratum,a2010,a2020", *STRATIFIED], {"strata": {"north": 90, "south": 10}}, {}, ["100 ha", "10,000 ha"]),
    (["a2010,a2020", *TWO], {"strata": STRATUM_HA}, {}, ["no point has a stratum"]),
    (["a2010,a2020,count", TWO[0] + ",0", TWO[1] + ",0"], {}, {}, ["count above 0"]),
    (["a2010,a2020,area_ha", TWO[0] + ",90", TWO[1] + ",10"], {}, {}, ["line 3", "named weight"]),
    (["a2010,a2020", *TWO], {}, {"approach": 1}, ["sampling error"]),
    (["a2010,a2020", *TWO], {}, {"map_error": "estimate"}, ["needs maps"]),
    (["a2010,a2020", *TWO], {}, {"samples": "points.csv"}, ["samples:", "points"]),
])
def test_doubtful_points_are_refused_by_run_and_by_check(bench, lines, points, keys, saying):
    write_points(bench, lines, points, **keys)
    cause = bench.refused(saying=saying).split(": ", 3)[-1]
    assert cause in bench.call("check", "project.yaml", status=2).stderr


@plain_build_only
def test_the_interval_in_tonnes_holds_with_more_histories_than_replicates(bench):
    rng = np.random.default_rng(5)
    is_forest = rng.random((3000, 12)) < 0.5
    weights = rng.uniform(0.5, 2, 3000)
    lines = [",".join(["weight", *(f"y{2009 + i}" for i in range(12))])]
    lines += [",".join([str(weight), *np.where(row, "forest", "upland")]) for weight, row in zip(weights, is_forest)]
    out = bench.run(write_points(bench, lines, factors=bench.write("mine.csv", FACTORS)))
    per_ha = (is_forest[:, 0] & ~is_forest[:, 1]) * 100 * CO2
    point_ha = 10000 * weights / weights.sum()
    variance = np.sum((point_ha * (per_ha - point_ha @ per_ha / 10000)) ** 2) * 3000 / 2999
    (row,) = out.rows("uncertainty", measure="level", category="lulucf", year=2010)
    assert float(row["t_co2e"]) == close(point_ha @ per_ha)
    assert float(row["ci95_t_co2e"]) == close(1.96 * math.sqrt(variance), rel=0.1)


@needs_data
@plain_build_only
def test_the_caatingas_points_as_published(bench):
    path = DATA / "caatinga/reference.csv"
    out = bench.run(bench.project(points={"path": str(path), "area_ha": 86e6}, legend="mapbiomas", area=None,
                                  climate="tropical_dry", ecozone=None))
    with open(path, encoding="utf-8") as file:
        points = list(csv.DictReader(file))

    def is_forest(point, year):
        seen = [point[f"ref_{each}"] for each in (*range(year, 1984, -1), *range(year, 2023))]
        return next(code for code in seen if code != "27") in ("3", "4", "9")

    cleared = sum(float(point["weight"]) for point in points if is_forest(point, 2019) and not is_forest(point, 2020))
    area_ha, low_ha, high_ha = interval(out.rows("change_intervals"), to_year=2020)
    assert area_ha == close(86e6 * cleared / sum(float(point["weight"]) for point in points))
    assert 0.3 * area_ha < low_ha < area_ha < high_ha < 3 * area_ha


def test_a_ledger_of_format_version_5_opens(bench):
    """It holds the points of STRATIFIED, a forest of 100 t C/ha, and a confidence of 90 %."""
    shutil.copytree(ROOT / "tests/fixtures/ledger-v5", bench.path / "out")
    out = bench.account()
    assert interval(out.rows("change_intervals"))[0] == close(2300)
    error_ha = math.hypot(9000 * math.sqrt(0.2 * 0.8 / 19), 1000 * math.sqrt(0.5 * 0.5 / 9))
    assert out.total("uncertainty", "ci_t_co2e", measure="level", category="lulucf", year=2020) == close(
        1.645 * error_ha * 100 * CO2, rel=1e-3)
