"""All that a release offered is still there. A folder fixtures/release-* is taken from its release: never edit it."""
import ctypes
import json
import re
from pathlib import Path

import pytest

from workbench import ROOT, TOJI, plain_build_only

RELEASES = sorted((ROOT / "tests/fixtures").glob("release-*"))
NO_SUCH_NAME = "z" * 20

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def promises(release):
    return json.loads((release / "promises.json").read_text())


def declarations(header):
    code = re.sub(r"/\*.*?\*/|^#.*?$|extern \"C\" \{", "", header.read_text(), flags=re.DOTALL | re.MULTILINE)
    return {" ".join(statement.split()) for statement in code.split(";")}


def offered(message):
    """The names that a refusal lists."""
    return set(re.search(r"Use one of: (.*)\.", message)[1].split(", "))


def test_the_header_declares_all_that_it_did(release):
    released = declarations(release / "toji.h.txt")
    assert len(released) > 30
    assert released - declarations(ROOT / "include/toji/toji.h") == set()


@plain_build_only
def test_the_library_exports_every_function(release):
    library = ctypes.CDLL(str(Path(TOJI).parent / "libtoji.so.0"))
    functions = re.findall(r"^TOJI_API .*?(\w+)\(", (release / "toji.h.txt").read_text(), re.MULTILINE)
    assert "toji_run" in functions
    assert [name for name in functions if not hasattr(library, name)] == []


def test_every_command_takes_its_flags(bench, release):
    for command, flags in promises(release)["flags"].items():
        refusal = bench.refused(*command.split(), f"--{NO_SUCH_NAME}", "1")
        assert {*flags.split(), "threads", "memory"} - offered(refusal) == set(), command


def test_a_project_takes_its_keys(bench, release):
    for parent, keys in promises(release)["keys"].items():
        unknown = {NO_SUCH_NAME: 1}
        bench.series([2000, 2001], "forest upland", **(unknown if parent == "project" else {parent: unknown}))
        assert set(keys.split()) - offered(bench.refused()) == set(), parent


def test_tables_may_use_the_same_names(bench, release):
    promised = promises(release)
    bench.run(bench.series([2000, 2001], "forest upland"))
    bench.write("a.csv", f"activity,year,amount\n{NO_SUCH_NAME},2001,1\n")
    for kind, command in {
        "activities": ["account", "out", "-o", "again", "--activity", "a.csv"],
        "sources": ["map", "out", "--source", NO_SUCH_NAME],
        "factor_sets": ["factors", NO_SUCH_NAME],
        "legends": ["legends", NO_SUCH_NAME],
    }.items():
        assert set(promised[kind].split()) - offered(bench.refused(*command)) == set(), kind
    parameters = promised["parameters"].split()
    bench.write("f.csv", "parameter,value\n" + "".join(f"{name},NE\n" for name in parameters))
    assert [row["parameter"] for row in bench.table("factors", "f.csv")] == parameters
    classes = promised["classes"].split()
    bench.write("own.csv", "code,class\n" + "".join(f"{code},{name}\n" for code, name in enumerate(classes)))
    assert [row["class"] for row in bench.table("legends", "own.csv")] == classes


@plain_build_only
def test_its_sample_runs_and_tables_begin_with_the_same_columns(bench, release):
    promised = promises(release)
    for folder in "rasters", "vectors", "tables":
        (bench.path / folder).symlink_to(ROOT / folder)
    bench.write("sample.yaml", (release / "sample.yaml").read_text() + "clean: {flicker: yes}\n")
    headers = {command: bench.call(*command.split(), "--csv").stdout for command in promised["printed"]}
    headers |= {name: (bench.path / "out" / name).read_text() for name in promised["files"]}
    for name, columns in (promised["printed"] | promised["files"]).items():
        assert (headers[name].split("\n")[0] + ",").startswith(columns + ","), name
