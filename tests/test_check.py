"""`toji check` finds all that would stop a run, and both say what became of each input."""
import json
import os
import shutil
import sqlite3
from collections import Counter

import pytest

from workbench import MPIRUN, ROOT, Results, box, matching, needs_mpi, parse

YEARS = [2000, 2010]
LAND = "forest upland", "forest forest", "upland upland", "upland upland"
AREAS = "year,class,area_ha\n2000,forest,60\n2000,upland,40\n2010,forest,50\n2010,upland,50\n"
HEADER = "year,activity,item,amount\n"
LANDFILL = HEADER + "2001,landfill,food,100\n2010,landfill,food,100\n"
COLUMNS = ["file", "place", "what", "outcome", "amount", "unit", "reason"]


def with_table(key, text, **keys):
    return lambda bench: bench.series(YEARS, *LAND, **{key: bench.write("table.csv", text)}, **keys)


def without_land(text, **keys):
    return lambda bench: bench.project(legend=None, activity=bench.write("table.csv", text), **keys)


def two_districts_of_one_name(bench):
    names = "중구", "마포구", "수원시", "춘천시"
    regions = bench.polygons("regions.gpkg", [(box(100 * i, 0, 100, 100), name) for i, name in enumerate(names)])
    official = "시도,시군구,연도,산림면적(ha)\n서울특별시,중구,2010,1\n대구광역시,중구,2010,2\n"
    return with_table("official_areas", official, regions=regions)(bench)


# Each input of these is sound by itself.
REFUSED_LATE = {
    "unclear region": two_districts_of_one_name,
    "unknown practice": lambda bench: bench.series(YEARS, *LAND, management="ploughed_at_night"),
    "official total far off": with_table(
        "official_areas", "year,class,area_ha\n2010,forest,900\n2010,cropland,900\n", adjust="official"),
    "label of no class": with_table("samples", "map_class,reference_class\nforest,forest\ncropland,tundra\n"),
    "sample of a year with no map": with_table("samples", "year,map_class,reference_class\n2004,forest,forest\n"),
    "earlier years that do not reach the maps": with_table(
        "before_first_map", "from_year,to_year,from_class,to_class,area_ha\n2011,2015,forest,upland,1\n"),
    "more recovered than generated": with_table("activity", LANDFILL + "2010,landfill_recovery,,5000\n"),
    "no population to carry landfill back by": without_land(LANDFILL, landfill_since=1950),
    "areas and an unknown practice": lambda bench: bench.project(
        areas=bench.write("areas.csv", AREAS), management="ploughed_at_night"),
    "areas and official ones of no class": lambda bench: bench.project(
        areas=bench.write("areas.csv", AREAS),
        official_areas=bench.write("table.csv", "year,class,area_ha\n2010,tundra,3\n")),
}


def errors_in(told):
    return [line for line in told.splitlines() if line.startswith("toji: error:")]


def receipt_of_check(bench, *arguments):
    rows = matching(bench.table("check", "project.yaml", *arguments), kind="receipt")
    return [{column: row[column] for column in COLUMNS} for row in rows]


@pytest.mark.parametrize("write", REFUSED_LATE.values(), ids=REFUSED_LATE)
def test_check_refuses_what_only_a_later_stage_of_a_run_would(bench, write):
    write(bench)
    checked = bench.call("check", "project.yaml", status=2)
    assert errors_in(checked.stderr) == bench.refused().splitlines()
    assert "No faults" not in checked.stdout


@pytest.mark.parametrize("keys, status", [({}, 0), ({"management": "ploughed_at_night"}, 2)])
def test_check_leaves_nothing_behind(bench, tmp_path_factory, keys, status):
    scratch = tmp_path_factory.mktemp("scratch")
    bench.series(YEARS, *LAND, **keys)
    before = sorted(bench.path.rglob("*")), Results(bench.path, "").files()
    bench.call("check", "project.yaml", status=status, env=os.environ | {"TMPDIR": str(scratch)})
    assert (sorted(bench.path.rglob("*")), Results(bench.path, "").files()) == before
    assert list(scratch.iterdir()) == []


def test_check_says_so_if_it_has_nowhere_to_work(bench):
    bench.series(YEARS, *LAND)
    result = bench.call("check", "project.yaml", status=1, env=os.environ | {"TMPDIR": str(bench.path / "absent")})
    assert "absent: cannot write" in result.stderr and "No faults" not in result.stdout


@pytest.mark.parametrize("write", [
    lambda bench: bench.series(YEARS, *LAND, "none upland", soil=None, ecozone=None, seed=3),
    lambda bench: bench.project(areas=bench.write("areas.csv", AREAS + "2010,paddy,5\n")),
    without_land(LANDFILL),
], ids=["maps", "areas", "no land"])
def test_check_gives_the_warnings_of_a_run_once_each(bench, write):
    checked = bench.call("check", write(bench)).stderr.splitlines()
    of_run = [line for line in bench.run().warnings.splitlines() if "(ci95)" not in line]
    assert len(of_run) > 2 and Counter(checked) == Counter(set(of_run))


def test_check_and_run_give_the_same_receipt(bench):
    out = bench.run(bench.series(YEARS, *LAND, seed=3), "--language", "ko")
    assert (out.path / "inputs.csv").read_text().splitlines()[0] == ",".join(COLUMNS)
    assert receipt_of_check(bench) == out.rows("inputs")
    assert [row["outcome"] for row in out.rows("inputs", file="project.yaml")] == ["left_out", "used"]
    layer = json.loads(bench.call("check", "project.yaml", "--json").stdout)[0]
    assert list(layer) == ["layer", "file", "kind", "crs", "covered_pct", "codes", "reading", *COLUMNS[1:]]


def test_check_shows_the_receipt_in_either_language(bench):
    bench.series(YEARS, *LAND, seed=3)
    english, korean = (bench.call("check", "project.yaml", "--language", name).stdout for name in ("en", "ko"))
    assert "\nproject.yaml\n  LEFT OUT  key `seed: 3` (line 8)\n      there are no `draws`\n  used      " in english
    assert "\nproject.yaml\n  제외  키 `seed: 3` (8행)\n" in korean and "there are" not in korean


def test_an_account_has_the_receipt_of_its_run(bench):
    first = bench.run(bench.project(areas=bench.write("areas.csv", AREAS), seed=3), "--gwp", "AR6")
    (bench.path / "areas.csv").unlink()
    (bench.path / "project.yaml").unlink()
    assert bench.account().files("inputs.csv") == first.files("inputs.csv")
    with sqlite3.connect(first.path / "ledger.gpkg") as ledger:
        assert [column[1] for column in ledger.execute("PRAGMA table_info(receipt)")] == ["id", *COLUMNS]


def test_a_skipped_survey_and_the_threads_change_no_byte_of_the_receipt(bench):
    bench.series(YEARS, *LAND, seed=3, activity=bench.write("waste.csv", LANDFILL))
    first = bench.run("project.yaml", "--threads", 1).files("inputs.csv")
    again = bench.run()
    assert "survey is skipped" in again.warnings and again.files("inputs.csv") == first
    assert bench.run("project.yaml", "--threads", 5, output="five").files("inputs.csv") == first


@needs_mpi
def test_ranks_change_no_byte_of_the_receipt(bench):
    alone = bench.run(bench.series(YEARS, *LAND, seed=3, activity=bench.write("waste.csv", LANDFILL)))
    assert bench.run(output="ranks", launcher=[*MPIRUN, "2"]).files("inputs.csv") == alone.files("inputs.csv")


def test_a_project_whose_name_is_not_utf_8_keeps_its_receipt(bench):
    name = os.fsdecode("사업.yaml".encode("cp949"))
    shutil.copy(bench.path / bench.series(YEARS, *LAND, seed=3), bench.path / name)
    first = bench.run(name)
    assert bench.account().rows("inputs") == first.rows("inputs") != []


@pytest.mark.parametrize("ledger", sorted((ROOT / "tests/fixtures").glob("ledger-v*")), ids=lambda path: path.name)
def test_an_earlier_ledger_has_a_receipt_of_what_is_given_now(bench, ledger):
    out = bench.run(ledger, "--draws", "0", "--seed", "3", command="account")
    rows = matching(parse((out.path / "inputs.csv").read_text()), file="command line")
    assert [(row["what"], row["outcome"]) for row in rows] == [
        ("option `--seed 3`", "left_out"), ("options: --draws", "used")]
