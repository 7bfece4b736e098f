"""The ways in which a command line may be spelt."""
import json

import pytest


@pytest.fixture
def maps(bench):
    bench.raster("-a_2000.tif", [1, 1, -9], dtype="int16")
    bench.raster("a_2000.tif", [1, 1, -9], dtype="int16")
    bench.raster("b_2010.tif", [1, 2, -9], dtype="int16")
    return bench


def test_spellings_give_one_result(maps):
    expected = "from_year,to_year,from_class,to_class,area_ha,cells\n2000,2010,1,1,1,1\n2000,2010,1,2,1,1\n"
    for line in (
        "a_2000.tif b_2010.tif --nodata -9 --area plane",
        "--nodata=-9 --area=plane a_2000.tif b_2010.tif",
        "a_2000.tif --area plane --csv b_2010.tif --nodata -9",
        "--area ellipsoid --AREA plane --nodata -9 a_2000.tif b_2010.tif",
        "--area plane --nodata -9 -- -a_2000.tif b_2010.tif",
        "--area plane b_2010.tif --nodata -9 --align_to 2000 --align auto -- -a_2000.tif",
    ):
        assert maps.call("matrix", *line.split()).stdout == expected, line


def test_the_output_may_be_named_in_three_ways(maps):
    for number, words in enumerate((["-o", "0.json"], ["--output", "1.json"], ["--output=2.json"])):
        maps.call("matrix", *words, "--json", "a_2000.tif", "b_2010.tif")
        assert len(json.loads((maps.path / f"{number}.json").read_text())) == 3


def test_slips_are_named(maps):
    for words, saying in {
        "--nodata": "--nodata needs a value",
        "--nodata --csv": "--nodata needs a value",
        "-o": "-o needs a path",
        "--output --json": "--output needs a path",
        "-x": "there is no option -x",
        "--json=yes": "there is no option --json",
        "--out x.csv": "there is no option --out",
        "--legnd x": "Did you mean 'legend'?",
    }.items():
        maps.refused("matrix", "a_2000.tif", "b_2010.tif", *words.split(), saying=[saying])


def test_help_is_given_even_after_a_slip(bench):
    for words in ["--help"], ["-h"], ["-x", "--help"], ["-o", "-h"]:
        assert bench.call("run", *words).stdout.startswith("Usage: toji run")
