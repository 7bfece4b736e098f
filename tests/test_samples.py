"""Drawing samples, and reading labelled ones. Expected values are published examples or hand calculations."""
import math
import shutil
import sqlite3
from collections import Counter

import numpy as np
import openpyxl
import pytest
from osgeo import ogr

from workbench import NORTH, ROOT, WEST, close, matching, sums

# The numerical example of Stehman (2014): ten points in each of four strata, which are not the map's classes.
STEHMAN_STRATA = "A" * 10 + "B" * 10 + "C" * 10 + "D" * 10
STEHMAN_MAP = "AAAAAAABBB" + "ABBBBBBBBB" + "BBCCCCCCBB" + "DDDDDDDDDD"
STEHMAN_REFERENCE = "AAAAACBABC" + "ABBBBBAABB" + "CCCCCDDBBA" + "DDDDDDDCCB"
STEHMAN_AREAS = {"A": 40000, "B": 30000, "C": 20000, "D": 10000}


def interval(rows, from_category="forest", to_category="any", **wanted):
    (row,) = matching(rows, from_category=from_category, to_category=to_category, **wanted)
    return [float(row[column]) if row[column] else None for column in ("area_ha", "low_ha", "high_ha")]


def write_stehman(bench):
    rows = [",".join(point) for point in zip(STEHMAN_STRATA, STEHMAN_MAP, STEHMAN_REFERENCE)]
    bench.write("samples.csv", "\n".join(["stratum,map_class,reference_class", *rows]))
    bench.write("areas.csv", "stratum,area_ha\n" + "".join(f"{name},{ha}\n" for name, ha in STEHMAN_AREAS.items()))
    return "accuracy", "--samples", "samples.csv", "--areas", "areas.csv"


def test_stehman_2014(bench):
    rows = {row["class"]: {key: float(value) for key, value in row.items() if key != "class" and value}
            for row in bench.table(*write_stehman(bench))}
    assert [rows[name]["area_ha"] for name in "AC"] == close([35000, 20000])
    assert [rows[name]["se_ha"] for name in "AC"] == close([8200, 6400], absolute=50)
    assert [rows["B"][f"{kind}_accuracy"] for kind in ("overall", "users", "producers")] == close(
        [0.63, 0.574, 0.794], absolute=5e-4)
    assert [rows["B"][f"{kind}_ci95"] / 1.96 for kind in ("overall", "users")] == close([0.085, 0.125], absolute=5e-4)
    (cell,) = matching(bench.table(*write_stehman(bench), "--show", "matrix"), map_class="B", reference_class="C")
    assert float(cell["area_share"]) == close((4000 + 2 * 2000) / 100000)


def write_land(bench, **keys):
    """10,000 ha. In each of two intervals, the maps show 200 ha of forest cleared."""
    maps = np.ones((3, 100, 100))
    maps[:, 60:] = 2
    maps[1:, 10:12] = 2
    maps[2:, 30:32] = 2
    epochs = {year: bench.raster(f"{year}.tif", cells) for year, cells in zip((2000, 2010, 2020), maps)}
    return bench.project(epochs, **keys)


def draw(bench, *options):
    (bench.path / "points.gpkg").unlink(missing_ok=True)
    return sums(bench.table("accuracy", "out", "-o", "points.gpkg", *options), "class", "samples")


@pytest.mark.parametrize("options, expected", [
    # The strata have 5,600, 4,200 and 200 ha.
    ([], [672, 504, 24]),
    (["--points", 50], [50, 50, 50]),
    (["--total", 500], [280, 210, 10]),
    (["--total", 108], [56, 42, 10]),
    (["--total", 520, "--min-points", 30], [280, 210, 30]),
    # (1.96 / 0.2)^2 x 0.98 / 0.02 = 4,706 points, and 3,314 with 1.645.
    (["--precision", "20%"], [2635, 1977, 94]),
    (["--precision", "20", "--confidence", 90], [1856, 1392, 66]),
])
def test_points_go_by_area_with_a_floor(bench, options, expected):
    bench.run(write_land(bench))
    drawn = draw(bench, "--years", "2010,2020", *options)
    assert [drawn[name] for name in ("forest > forest", "cropland > cropland", "forest > cropland")] == close(
        expected, absolute=1)
    package = ogr.Open(str(bench.path / "points.gpkg"))
    assert Counter(point["map_class"] for point in package.GetLayer()) == drawn
    if "--total" in options:
        assert sum(drawn.values()) == options[1]


def test_sizes_that_cannot_be_are_refused(bench):
    bench.run(write_land(bench))
    for options, saying in [
        ("--years 2010,2020 --total 29", ["3 strata", "--min-points"]),
        ("--total 100 --points 10", ["given twice"]),
        ("--years 2010,2020 --precision 2%", ["limit of 100000"]),
        ("--precision much", ["per cent"]),
        ("--buffer 1", ["--years"]),
        ("--years 2020,2010,2000", ["earliest first"]),
        ("--years 2000,2005,2020", ["no map of 2005"]),
        ("--confidence 30", ["50 to 99.9"]),
    ]:
        bench.refused("accuracy", "out", "-o", "points.gpkg", *options.split(), saying=saying)


def test_a_buffer_is_the_unchanged_land_around_change(bench):
    before, after = np.ones((2, 1100, 130))
    # Across the edge of a block, and of a word of 64 cells; and in a corner.
    after[1022:1026, 63] = after[0, 129] = 2
    bench.run(bench.project({2000: bench.raster("a.tif", before), 2010: bench.raster("b.tif", after)}))
    table = bench.table("accuracy", "out", "-o", "points.gpkg", "--years", "2000,2010", "--buffer", 2)
    near_ha = (8 * 5 - 4) + (3 * 3 - 1)
    assert sums(table, "class", "mapped_ha") == {
        "forest > cropland": 5, "near change": near_ha, "forest > forest": 143000 - 5 - near_ha}
    package = ogr.Open(str(bench.path / "points.gpkg"), 1)
    for point in package.GetLayer():
        row, column = int(NORTH - point.geometry().GetY()) // 100, int(point.geometry().GetX() - WEST) // 100
        is_near = (after[max(row - 2, 0):row + 3, max(column - 2, 0):column + 3] == 2).any()
        assert is_near == (point["stratum"] != "forest > forest")
    package.ExecuteSQL("UPDATE samples SET reference_class = map_class")
    package.ExecuteSQL("UPDATE samples SET reference_class = 'forest > cropland' WHERE fid IN "
                       "(SELECT fid FROM samples WHERE stratum = 'near change' LIMIT 3)")
    del package
    rows = bench.table("accuracy", "out", "--samples", "points.gpkg", "--show", "change")
    assert interval(rows)[0] == close(5 + 0.3 * near_ha)


def test_one_draw_labels_several_years(bench):
    bench.run(write_land(bench))
    assert set(draw(bench, "--years", "all")) == {
        "always forest", "always cropland", "last changed 2000-2010", "last changed 2010-2020"}
    package = ogr.Open(str(bench.path / "points.gpkg"), 1)
    package.ExecuteSQL("UPDATE samples SET reference_2000 = map_2000, reference_2010 = map_2010, "
                       "reference_2020 = map_2020")
    # A quarter of the later clearing had happened by 2010.
    package.ExecuteSQL("UPDATE samples SET reference_2010 = 'cropland' WHERE fid IN "
                       "(SELECT fid FROM samples WHERE stratum LIKE '%2020' LIMIT 6)")
    del package
    rows = bench.account("--samples", "points.gpkg").rows("change_intervals")
    assert [interval(rows, to_year=year)[0] for year in (2010, 2020)] == close([250, 150])


# 2000-2010: 200 x 0.5 + 5,800 x 0.02 = 216 ha are cleared. 2010-2020: 200 x 0.75 + 5,600 x 0.05 = 430 ha.
TWO_PERIODS = """from_year,to_year,map_class,reference_class,count
2010,2020,forest > cropland,forest > cropland,30
2010,2020,forest > cropland,forest > forest,10
2010,2020,forest > forest,forest > forest,380
2010,2020,forest > forest,forest > cropland,20
2010,2020,cropland > cropland,cropland > cropland,300
2000,2010,forest > cropland,forest > cropland,20
2000,2010,forest > cropland,cropland > cropland,20
2000,2010,forest > forest,forest > forest,392
2000,2010,forest > forest,forest > cropland,8
2000,2010,cropland > cropland,cropland > cropland,300
"""


def test_each_period_of_a_file_gets_its_own_estimate(bench):
    out = bench.run(write_land(bench, samples=bench.write("samples.csv", TWO_PERIODS)))
    rows = out.rows("change_intervals")
    assert list(rows[0]) == "from_year to_year from_category to_category area_ha low_ha high_ha".split()
    assert [interval(rows, to_year=year)[0] for year in (2010, 2020)] == close([216, 430])
    assert interval(rows, to_year=2020) == interval(rows, "any", "cropland", to_year=2020)
    assert sums(out.rows("adjusted_areas", **{"class": "forest > cropland"}), "to_year", "area_ha") == close(
        {2010: 216, 2020: 430})
    # scipy's quantiles of gamma distributions with a mean of 430 and a variance of 3,926; above, 14 and 14^2 more.
    assert interval(rows, to_year=2020)[1:] == close([316.1, 578.4], rel=0.003)
    # No point found regrowth, so there may be up to 3.69 times the land that one stands for.
    assert interval(rows, "cropland", "forest", to_year=2020) == close([0, 0, 3.69 * 14], rel=0.01)

    adjusted = bench.account("--adjust", "samples")
    cleared = adjusted.rows("corrected_matrices", from_class="forest", to_class="upland")
    assert sums(cleared, "to_year", "area_ha") == close({2010: 216, 2020: 430}, rel=1e-3)
    level = {"measure": "level", "category": "lulucf", "year": 2011}
    assert out.total("uncertainty", "adjusted_t_co2e", **level) == close(
        adjusted.total("uncertainty", "t_co2e", **level))


def test_several_periods_give_an_interval_in_tonnes(bench):
    bench.write("mine.csv", "parameter,class,value,uncertainty_pct\nbiomass_stock,forest,100,0\n"
                "biomass_stock,upland,0,0\nbiomass_growth,,0,0\nsoc_ref,,0,0\nlitter_stock,,0,0\n")
    bench.write("samples.csv", TWO_PERIODS)
    out = bench.run(write_land(bench, samples="samples.csv", timing="end", factors="mine.csv"))
    (row,) = out.rows("uncertainty", measure="level", category="lulucf", year=2020)
    error_ha = math.hypot(200 * math.sqrt(0.75 * 0.25 / 39), 5600 * math.sqrt(0.05 * 0.95 / 399))
    assert float(row["adjusted_t_co2e"]) == close(430 * 100 * 44 / 12, rel=1e-3)
    assert float(row["ci95_t_co2e"]) == close(1.96 * error_ha * 100 * 44 / 12, rel=0.15)


def test_missed_clearing_raises_the_adjusted_emissions_though_the_mapped_one_flickers(bench):
    histories = ["forest forest forest"] * 80 + ["forest upland forest"] * 2 + ["upland upland upland"] * 18
    bench.write("samples.csv", "from_year,to_year,map_class,reference_class,count\n2000,2010,forest,forest,30\n"
                "2000,2010,forest,forest > cropland,10\n2000,2010,forest > cropland,forest > cropland,5\n"
                "2000,2010,cropland,cropland,5\n")
    out = bench.run(bench.series([2000, 2010, 2020], *histories, samples="samples.csv"))
    (row,) = out.rows("uncertainty", measure="level", category="lulucf", year=2020)
    again = bench.account("--adjust", "samples")
    (adjusted,) = again.rows("uncertainty", measure="level", category="lulucf", year=2020)
    assert float(row["t_co2e"]) < float(row["adjusted_t_co2e"]) == close(float(adjusted["t_co2e"]))
    assert "Those figures are as mapped. By the samples" in bench.call("account", "out", "-o", "third").stdout


def test_a_label_of_a_category_that_the_legend_lacks_is_left_out_with_a_warning(bench):
    bench.write("two.csv", "code,class\n1,forest\n2,upland\n")
    bench.write("samples.csv", TWO_PERIODS + "2000,2010,cropland > cropland,cropland > settlements,100\n")
    out = bench.run(write_land(bench, samples="samples.csv", legend="two.csv"))
    assert "1,000 ha of cropland > settlements" in out.warnings
    bench.refused("account", "out", "-o", "again", "--adjust", "samples", saying=["no class of the legends"])


@pytest.mark.parametrize("lines, with_areas, forest_ha", [
    (["stratum,weight,reference_class,count", "forest,1,forest,10", "cropland,4,cropland,10"], False, 2000),
    (["stratum,reference_class,count", "all,forest,3", "all,cropland,7"], False, 3000),
    (["stratum,reference_class,count", "forest,forest,3", "forest,cropland,1", "cropland,cropland,2"], False, 4200),
    (["stratum,reference_class,count", "n,forest,3", "n,cropland,1", "s,cropland,2"], True, 600),
])
def test_strata_with_no_map_class_beside_them(bench, lines, with_areas, forest_ha):
    bench.write("samples.csv", "\n".join(lines))
    source = ["--areas", bench.write("areas.csv", "stratum,area_ha\nn,800\ns,200\n")] if with_areas else ["out"]
    bench.run(write_land(bench, maps="none"))
    rows = bench.table("accuracy", *source, "--samples", "samples.csv")
    assert sums(rows, "class", "area_ha")["forest"] == close(forest_ha)


def test_points_with_their_stratas_areas_need_no_other_file_and_a_slip_in_a_label_is_refused(bench):
    lines = "stratum,stratum_area_ha,map_class,reference_class\nn,80,forest,forest\nn,80,forest,water\n"
    bench.write("samples.csv", lines)
    assert sums(bench.table("accuracy", "--samples", "samples.csv"), "class", "area_ha") == {"forest": 40, "water": 40}
    bench.write("samples.csv", lines.replace("water", "forrest"))
    bench.refused("accuracy", "--samples", "samples.csv", saying=["'forrest'", "'forest'"])


def test_a_year_that_is_not_labelled_yet_is_passed_over(bench):
    bench.write("samples.csv", "stratum,count,ref_2000,ref_2010,ref_2020\n"
                "all,9,forest,,forest\nall,1,forest,,cropland\n")
    rows = bench.run(write_land(bench, samples="samples.csv")).rows("change_intervals")
    assert interval(rows, from_year=2000, to_year=2020)[0] == close(1000)


def test_several_single_years_are_each_met(bench):
    bench.write("samples.csv", "year,map_class,reference_class,count\n2000,forest,forest,45\n2000,forest,cropland,5\n"
                "2000,cropland,cropland,50\n2020,forest,forest,40\n2020,forest,cropland,10\n"
                "2020,cropland,cropland,50\n")
    out = bench.run(write_land(bench, samples="samples.csv", adjust="samples"))
    assert [out.total("land_areas", "area_ha", category="forest", year=year) for year in (2000, 2020)] == close(
        [0.9 * 6000, 0.8 * 5600])
    assert interval(out.rows("change_intervals"), to_year=2020)[1:] == [None, None]


def test_a_confidence_of_90_narrows_what_does_not_name_its_level(bench):
    usual = bench.run(write_land(bench, samples=bench.write("samples.csv", TWO_PERIODS)))
    out = bench.account("--confidence", "90")
    assert interval(out.rows("change_intervals"), to_year=2020)[1:] == close([332.4, 554.6], rel=0.003)
    assert [row["ci95_ha"] for row in out.rows("adjusted_areas")] == [
        row["ci95_ha"] for row in usual.rows("adjusted_areas")]
    row = out.rows("uncertainty", category="lulucf")[0]
    assert float(row["ci_t_co2e"]) == close(float(row["ci95_t_co2e"]) * 1.6449 / 1.96, rel=1e-4)
    assert "90 % interval: 332 to 555 ha" in bench.call("account", "again", "-o", "third").stdout


def test_the_workbooks_and_the_export_have_the_intervals(bench):
    out = bench.run(write_land(bench, samples=bench.write("samples.csv", TWO_PERIODS)))
    expected = interval(out.rows("change_intervals"), to_year=2020)
    bench.call("export", "out", "-o", "x.xlsx")
    for path, sheet in (out.path / "crt.xlsx", "Change intervals"), (bench.path / "x.xlsx", "change_intervals"):
        (row,) = [row for row in openpyxl.load_workbook(path)[sheet].values if row[1:4] == (2020, "forest", "any")]
        assert list(row[4:7]) == close(expected)
    bench.call("export", "out", "-o", "x.gpkg")
    with sqlite3.connect(bench.path / "x.gpkg") as export:
        (count,) = export.execute("SELECT count(*) FROM change_intervals").fetchone()
    assert count == len(out.rows("change_intervals"))


def test_without_a_sample_or_a_correction_there_are_no_intervals(bench):
    assert not bench.run(write_land(bench)).files("change_intervals.csv")


def test_labels_alone_give_areas_by_their_weights(bench):
    bench.write("samples.csv", "weight,count,ref_2010,ref_2015,ref_2020\n3,20,forest,forest,forest\n"
                "1,10,forest,forest,cropland\n1,30,cropland,cropland,cropland\n")
    out = bench.run(write_land(bench, samples="samples.csv"))
    assert interval(out.rows("change_intervals"), to_year=2020)[0] == close(1000)
    assert {row["users_accuracy"] for row in out.rows("adjusted_areas")} == {""} and "ref_2015" in out.warnings


WIDE = "map_2010,reference_2010,map_2020,reference_2020,count"
EQUAL_STRATA = ("forest,forest,forest,forest,100", "forest,forest,cropland,cropland,100",
                "cropland,cropland,cropland,cropland,100")


@pytest.mark.parametrize("lines, saying", [
    ([WIDE, *EQUAL_STRATA], ["by its points", "stratum_area_ha"]),
    (["ref_2010,ref_2020", "forest,forest", "forest,cropland"], ["how the points were drawn", "`all`"]),
    (["ref_2010,truth_2020", "forest,forest"], ["truth_2020", "reference_2020"]),
    (["ref_2011,ref_2012,stratum", "forest,forest,all"], ["year of a map"]),
    (["stratum,map_class,reference_class,count", "n,forest,forest,5", "s,forest,forest,5", "s,cropland,cropland,5"],
     ["n, s", "stratum_area_ha"]),
    (["stratum,stratum_area_ha,map_class,reference_class,count", "n,50,forest,forest,5", "s,50,cropland,cropland,5"],
     ["add up to 100 ha", "10,000 ha"]),
    (["stratum,stratum_area_ha,map_class,reference_class", "n,5000,forest,forest", "n,4000,forest,forest"],
     ["line 3", "one area"]),
    (["year,map_class,reference_class", "2020,forest,forest", ",forest,forest"], ["line 3", "year"]),
    (["reference_class", "forest", "forest"], ["map_class"]),
])
def test_a_sample_whose_design_is_in_doubt_is_refused(bench, lines, saying):
    bench.run(write_land(bench, maps="none"))
    bench.write("samples.csv", "\n".join(lines))
    bench.refused("accuracy", "out", "--samples", "samples.csv", saying=["samples.csv", *saying])


def test_a_ledger_of_release_0_5_reads_its_sample_as_it_did(bench):
    """Its sample has columns `stratum` and `weight`, which that release passed over. Of 6 ha mapped as forest, 3 points
    in 4 are forest; of 4 ha of cropland, none."""
    shutil.copytree(ROOT / "tests/fixtures/ledger-v4-sample", bench.path / "out")
    for source, output in ("out", "again"), ("again", "third"):
        out = bench.run(source, command="account", output=output)
        assert out.total("adjusted_areas", "area_ha", **{"class": "forest"}) == close(4.5)
