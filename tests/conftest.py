"""The tests drive the command as a user does. TOJI names it; by default it is build/toji."""
import os
from collections import Counter

import pytest

from workbench import ROOT, Bench

# Messages are expected in English, whatever the locale of whoever runs the tests.
os.environ["LANGUAGE"] = "en"
READERS = ("activity arguments blocks cells downloads faults fuzz_findings layer_values layouts points polygons "
           "projections rasters receipts samples spreadsheets statistics tables").split()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "sample" in item.fixturenames and not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group("sample"))  # so that one worker runs the sample, and not each
    thin_for_sanitizers(items)


def thin_for_sanitizers(items):
    """The sanitizers make a run several times slower. Unless told all, they take every case of the readers and parsers,
    and every sixth of each other file."""
    if os.environ.get("TOJI_SANITIZED", "all") == "all":
        return
    seen = Counter()
    for item in list(items):
        if seen[item.module] % 6 and item.module.__name__.removeprefix("test_") not in READERS:
            items.remove(item)
        seen[item.module] += 1


def pytest_make_parametrize_id(val):
    """A workbook's bytes hold the time, and workers must agree on the names of the tests."""
    return "bytes" if isinstance(val, bytes) else None


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The sample's results. Tests may add files to them, but change none."""
    return Bench(tmp_path_factory.mktemp("sample")).run(ROOT / "sample.yaml", "--draws", "40")
