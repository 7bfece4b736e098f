"""Inputs that once crashed or hung toji, or that it wrongly took. scripts/fuzz looks for more."""
import os
import shutil
import socketserver
import sqlite3
import struct
import threading
import zlib
from contextlib import closing

import pytest

from workbench import ROOT


def table_checksum(database, table):
    columns = database.execute(f"PRAGMA table_info({table})").fetchall()[1:]
    checksum = 0
    for _, name, kind, *_ in columns:
        checksum = zlib.crc32(name.encode() + b"\0", checksum + (kind != "TEXT"))
    for _, *cells in database.execute(f"SELECT * FROM {table} ORDER BY id"):
        for cell in cells:
            text = "" if cell is None else cell if isinstance(cell, str) else f"{cell:.17g}"
            checksum = zlib.crc32(text.encode() + b"\0", checksum)
    return checksum


def units_checksum(database):
    rows = database.execute("SELECT * FROM units ORDER BY id")
    return zlib.crc32(b"".join(history + struct.pack("<5Hqd", *numbers) for _, history, *numbers in rows))


def forge_ledger(bench, edits):
    """The fixture's ledger after some SQL, with checksums to match, as another program might write it."""
    shutil.copytree(ROOT / "tests/fixtures/ledger-v1", bench.path / "out")
    with closing(sqlite3.connect(bench.path / "out/ledger.gpkg")) as database, database:
        database.executescript(edits)
        for (table,) in database.execute("SELECT name FROM checksums WHERE name NOT LIKE 'documents/%'").fetchall():
            checksum = units_checksum(database) if table == "units" else table_checksum(database, table)
            database.execute("UPDATE checksums SET crc32 = ? WHERE name = ?", (checksum, table))


def describe(key, value):
    return f"UPDATE toji SET value = '{value}' WHERE key = '{key}'"


def test_a_forged_ledger_that_makes_sense_is_read(bench):
    """Else the refusals below might only be of wrong checksums."""
    forge_ledger(bench, "UPDATE strata SET name = 'east' WHERE name = '동쪽'; UPDATE units SET cells = 2")
    assert bench.account().matrix(region="east") == {("paddy", "paddy"): 0.5, ("paddy", "settlement"): 0.5}


@pytest.mark.parametrize("edits, saying", [
    (describe("unit_count", 4_000_000_000), "land units are missing"),
    (describe("cell_width", 0), "its description makes no sense"),
    (describe("cell_height", -100), "its description makes no sense"),
    (describe("cell_width", 1e308), "area cannot be measured"),
], ids=["unit_count", "no_width", "negative_height", "vast_width"])
def test_a_senseless_ledger_is_refused(bench, edits, saying):
    forge_ledger(bench, edits)
    # A wild count must not get to claim the disk.
    bench.refused("account", "out", "-o", "again", saying=[saying], launcher=["prlimit", "--fsize=9000000"])


@pytest.mark.parametrize("cell", [1e154, 1e-150])
def test_maps_whose_area_is_beyond_a_double_are_refused(bench, cell):
    maps = [bench.raster(f"map_{year}.tif", [1, 2], cell, west=0, north=0, crs=None) for year in (2000, 2010)]
    bench.refused("matrix", *maps, "--area", "plane", saying=["area cannot be measured"])


@pytest.mark.parametrize("scheme", ["HTTP", "ESRI::http", "ESRI::/vsicurl/http"])
def test_a_coordinate_system_is_never_fetched(bench, scheme):
    requests = []

    class Recorder(socketserver.BaseRequestHandler):
        def handle(self):
            requests.append(self.request.recv(100))

    with socketserver.TCPServer(("127.0.0.1", 0), Recorder) as server:
        forge_ledger(bench, describe("crs", f"{scheme}://127.0.0.1:{server.server_address[1]}/crs"))
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            bench.refused("account", "out", "-o", "again", saying=["a file or an address"],
                          env={**os.environ, "no_proxy": "127.0.0.1"})
        finally:
            server.shutdown()
    assert requests == []


def test_a_prefix_does_not_hide_a_virtual_path_in_a_coordinate_system(bench):
    """Some of GDAL's virtual file systems are remote, though their paths show no address."""
    forge_ledger(bench, describe("crs", "ESRI::/vsimem/grid.prj"))
    bench.refused("account", "out", "-o", "again", saying=["a file or an address"])


def test_a_palettes_colour_is_six_hex_digits(bench):
    """Its first seven bytes were taken, even where that cut a letter in two."""
    colours = {"forest": "#00a000ff", "paddy": "#é가나"}
    entries = "".join(
        f'<item value="{code}" label="{name}" color="{colours[name]}"/>' for code, name in enumerate(colours, 1)
    )
    rows = bench.table("legends", bench.write("map.qml", f"<qgis>{entries}</qgis>"))
    assert [row["colour"] for row in rows] == ["#00a000", ""]


def test_a_palettes_text_that_is_not_unicode_is_replaced(bench):
    """Half of a surrogate pair passed for UTF-8."""
    fields = b"".join(struct.pack("<11sc4xB15x", name, b"C", 8) for name in (b"VALUE", b"NAME"))
    table = struct.pack("<4BIHH20x", 3, 120, 1, 1, 1, 97, 17) + fields + b"\r 1       a\xed\xa0\x80    \x1a"
    assert bench.table("legends", bench.write("map.dbf", table))[0]["label"] == "a" + "\ufffd" * 3


@pytest.mark.parametrize("between, below, area_ha", [("", "※ 단위: 천ha", 6000), ("둘째 (단위: 천ha)", "", 6)])
def test_a_line_further_down_a_page_is_no_title_of_a_table_above(bench, between, below, area_ha):
    """It was put first among the table's rows, out of their order."""
    table = "<table><tr><td>class<td>2019<td>2020<tr><td>forest<td>6<td>6</table>"
    page = bench.write("page.xls", f"{table}<h2>b</h2><p>{between}</p>{table}<p>{below}</p>")
    out = bench.run(bench.project(areas={"path": page, "sheet": "table 1"}))
    assert out.total("land_areas", "area_ha", year=2020) == area_ha
