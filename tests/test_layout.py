"""The folders of src/ depend on each other one way, as docs/architecture.md says. Needs no build."""
import re
from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SOURCE = ROOT / "src"
PUBLIC_HEADER = ROOT / "include/toji/toji.h"
# A folder may include itself and those before it.
ORDER = ("base io land tables project factors sources geo ledger survey draft correct account quality publish "
         "inventory api").split()
# These are built apart from the library, and may include only this of it.
APART = {"cli": {PUBLIC_HEADER}, "mpi": {SOURCE / "base/cluster.h"}}
GIS_HEADER = re.compile(r"gdal|ogr|cpl_|proj[._]|geodesic|geos|sqlite")
INCLUDE = re.compile(r'^\s*#\s*include\s*([<"])([^>"]+)[>"]', re.MULTILINE)


def files_in(folder: str) -> list[Path]:
    files = sorted((SOURCE / folder).rglob("*.[ch]"))
    assert files, f"src/{folder} has no C files"
    return files


def includes(path: Path) -> tuple[list[Path], list[str]]:
    """The project's own headers that a file includes, and the names of the others."""
    own, foreign = [], []
    for bracket, name in INCLUDE.findall(path.read_text(encoding="utf-8")):
        places = [path.parent] * (bracket == '"') + [ROOT / "include", SOURCE]
        found = [place / name for place in places if (place / name).is_file()]
        if found:
            own.append(found[0].resolve())
        else:
            foreign.append(name)
    return own, foreign


def gis_routes(start: Path) -> list[str]:
    """Each chain of includes that leads from a file to GDAL, PROJ, GEOS or SQLite."""
    routes, seen, chains = [], {start}, [[start]]
    while chains:
        chain = chains.pop()
        own, foreign = includes(chain[-1])
        way = " -> ".join(str(path.relative_to(ROOT)) for path in chain)
        routes += [f"{way} -> {name}" for name in foreign if GIS_HEADER.match(name)]
        chains += [chain + [header] for header in own if header not in seen]
        seen.update(own)
    return routes


def strays(folder: str, folders: list[str], headers: set[Path]) -> list[str]:
    return [f"{path.relative_to(ROOT)} includes {header.relative_to(ROOT)}"
            for path in files_in(folder) for header in includes(path)[0]
            if header not in headers and not any(SOURCE / name in header.parents for name in folders)]


def test_every_folder_has_a_place() -> None:
    assert {path.name for path in SOURCE.iterdir() if path.is_dir()} == {*ORDER, *APART}


@pytest.mark.parametrize("folder", ORDER)
def test_a_folder_includes_only_earlier_ones(folder: str) -> None:
    assert strays(folder, ORDER[:ORDER.index(folder) + 1], {PUBLIC_HEADER}) == []


@pytest.mark.parametrize("folder", APART)
def test_the_command_and_the_plugin_include_one_header_of_the_library(folder: str) -> None:
    assert strays(folder, [folder], APART[folder]) == []


@pytest.mark.parametrize("folder", ["land", "sources"])
def test_arithmetic_reaches_no_gis_header(folder: str) -> None:
    assert [route for path in files_in(folder) for route in gis_routes(path)] == []


def test_the_public_header_stands_alone() -> None:
    assert includes(PUBLIC_HEADER)[0] == [] and gis_routes(PUBLIC_HEADER) == []


def test_an_indirect_gis_header_is_noticed() -> None:
    assert any(route.count("->") > 1 for route in gis_routes(SOURCE / "geo/area.c"))


def modules() -> dict[Path, set[Path]]:
    """Each module, which is a .c file and its header, with the modules that it includes."""
    uses: dict[Path, set[Path]] = {}
    for path in SOURCE.rglob("*.[ch]"):
        uses.setdefault(path.with_suffix(""), set()).update(header.with_suffix("") for header in includes(path)[0])
    return {module: used - {module} for module, used in uses.items()}


def circle_in(uses: dict[Path, set[Path]]) -> list[Path]:
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_modules_include_one_another() -> None:
    assert circle_in(modules()) == []


def test_a_circle_is_noticed() -> None:
    uses = modules()
    uses[SOURCE / "ledger/ledger"].add(SOURCE / "ledger/units")
    assert SOURCE / "ledger/units" in circle_in(uses)


def test_a_folder_holds_at_most_16_modules() -> None:
    sizes = Counter(module.parent for module in modules())
    assert {folder: size for folder, size in sizes.items() if size > 16} == {}


def test_only_the_sources_name_what_statistics_give() -> None:
    regional = (SOURCE / "sources/list.h").read_text(encoding="utf-8").split("#define REGIONAL_SOURCES")[1]
    items = re.findall(r"ITEM\((\w+)\)", regional)
    assert "UREA" in items
    named = re.compile(rf"\b({'|'.join(items)})\b")
    outside = [path for path in SOURCE.rglob("*.[ch]") if SOURCE / "sources" not in path.parents]
    assert [path for path in outside if named.search(path.read_text(encoding="utf-8"))] == []


def test_an_identifier_names_one_message() -> None:
    made = re.compile(r'\b(?:REFUSE|DOUBT|FAIL|job_warn|job_tell|remark|message_make)\([^";]+,'
                      r'\s*"(\w+)",\s*((?:"(?:\\.|[^"])*"\s*)+)')
    formats = defaultdict(set)
    for path in SOURCE.rglob("*.c"):
        for identifier, words in made.findall(path.read_text(encoding="utf-8")):
            formats[identifier].add(re.sub(r'"\s*"', "", words.strip()))
    assert len(formats) > 300
    assert {identifier: words for identifier, words in formats.items() if len(words) > 1} == {}
