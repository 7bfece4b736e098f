"""Bad input and bad luck: one clear message, no wrong number, and earlier results as they were."""
import os
import pty
import resource
import shutil
import signal
import sqlite3
import subprocess
import time

import numpy as np
import pytest

from workbench import MPIRUN, NORTH, ROOT, SANITIZED, TOJI, WEST, Results, box, close, needs_mpi, plain_build_only

TILED = ["TILED=YES", "BLOCKXSIZE=512", "BLOCKYSIZE=512", "COMPRESS=DEFLATE"]


def noisy_project(bench, side=1100, **keys):
    """Many tiles and many histories."""
    rng = np.random.default_rng(7)
    maps = {
        2000
        + 3
        * i: bench.raster(
            f"{i}.tif",
            rng.integers(0, 3 if SANITIZED else 6, (side // 4, side // 11)).repeat(4, axis=0).repeat(11, axis=1),
            30,
            options=TILED,
        )
        for i in range(5)
    }
    regions = bench.raster("regions.tif", rng.integers(1, 9, (9, 9)), 30 * side / 9)
    return bench.project(maps, **{"regions": regions, "area": "ellipsoid", "timing": "spread", **keys})


def tables(out):
    return {**out.files("*.csv"), **out.files("**/*.tif")}


@pytest.fixture
def earlier(bench, request):
    """A finished run with a file of the user's in it, which the test must leave as it is."""
    out = bench.run(noisy_project(bench, side=getattr(request, "param", 1100)))
    bench.write("out/maps/mine/notes.txt", "mine")
    before = out.files()
    yield out
    assert out.files() == before
    assert not list(bench.path.glob(".*partial/[!s]*"))


def damage(bench, name, start, stop=None):
    content = bytearray((bench.path / name).read_bytes())
    content[int(start * len(content)) : stop and int(start * len(content)) + stop] = b"\x55" * (stop or 0)
    bench.write(name, bytes(content))


BAD_INPUTS = {
    "missing file": (lambda bench: (bench.path / "2.tif").unlink(), ["project.yaml, line 2", "2.tif", "no such file"]),
    "truncated file": (lambda bench: damage(bench, "2.tif", 0.6), ["2.tif", "truncated"]),
    "truncated header": (lambda bench: damage(bench, "2.tif", 0.0004), ["2.tif"]),
    "corrupt tile": (lambda bench: damage(bench, "2.tif", 0.5, 300), ["2.tif", "damaged"]),
    "unknown key": (lambda bench: noisy_project(bench, timming="end"), ["line", "'timming'", "Did you mean 'timing'"]),
    "unlisted code": (lambda bench: bench.write("legend.csv", "code,class\n1,forest\n"), ["0.tif", "2 (", "ha)"]),
    "one epoch": (lambda bench: bench.project({2000: "0.tif"}), ["two epochs"]),
    "a year twice": (
        lambda bench: bench.write("project.yaml", "legend: legend.csv\nepochs:\n  2000: 0.tif\n  2000: 1.tif\n"),
        ["line 4", "twice"],
    ),
    "a map year without fluxes": (lambda bench: noisy_project(bench, maps=[2000]), ["2000", "2001 to 2012"]),
}


@pytest.mark.parametrize("earlier", [220 if SANITIZED else 1100], indirect=True)
@pytest.mark.parametrize("fault", BAD_INPUTS)
def test_bad_input_leaves_earlier_results(bench, earlier, fault):
    spoil, saying = BAD_INPUTS[fault]
    spoil(bench)
    bench.refused(saying=saying)


@plain_build_only
def test_a_full_disk_at_any_stage(bench, earlier):
    noisy_project(bench, timing="end", area="plane")
    for kilobytes in 0, 30, 300, 700:
        bench.refused(
            saying=["out", "space"],
            status=1,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes << 10,) * 2),
        )
    bench.refused("matrix", "0.tif", "1.tif", "--years", "1,2", "-o", "/dev/full", saying=["space"], status=1)


def test_a_read_only_folder(bench, earlier):
    without_privilege = (
        ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []
    )
    earlier.path.chmod(0o555)
    bench.refused(saying=["out", "Permission denied"], status=1, launcher=without_privilege)
    earlier.path.chmod(0o755)


def start(bench, output="out"):
    return subprocess.Popen(
        [TOJI, "run", "project.yaml", "-o", output, "--threads", "1"],
        cwd=bench.path,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def holds_a_tile(journal):
    """The first record's size stands at byte 96, and its bytes start at 112."""
    if not journal.exists() or journal.stat().st_size < 112:
        return False
    return journal.stat().st_size >= 112 + np.fromfile(journal, "<u8", 1, offset=96)[0]


def pause_in_survey(bench, output="out"):
    """A run, stopped once it has finished a tile."""
    process, journal = start(bench, output), bench.path / f".{output}.toji-partial/survey.journal"
    while not holds_a_tile(journal):
        assert process.poll() is None
    process.send_signal(signal.SIGSTOP)
    return process


def test_ctrl_c_and_a_second_run_into_the_same_folder(bench, earlier):
    noisy_project(bench, area="plane")
    first = pause_in_survey(bench)
    bench.refused(saying=["another toji is writing"], status=1)
    first.send_signal(signal.SIGINT)
    first.send_signal(signal.SIGCONT)
    assert "cancelled" in first.communicate()[1] and first.returncode == -signal.SIGINT


@plain_build_only
def test_a_kill_at_many_points_leaves_the_old_results_or_the_new(bench):
    old = tables(bench.run(noisy_project(bench), output="old"))
    began = time.monotonic()
    new = tables(bench.run(noisy_project(bench, area="plane"), "--threads", 1, output="new"))
    for delay in np.linspace(0.05, 1.05, 14) * (time.monotonic() - began):
        shutil.rmtree(bench.path / "out", ignore_errors=True)
        shutil.copytree(bench.path / "old", bench.path / "out")
        process = start(bench)
        time.sleep(delay)
        process.kill()
        process.communicate()
        assert tables(Results(bench.path / "out", "")) in (old, new)
    assert tables(bench.run()) == new


def test_a_killed_run_resumes_unless_an_input_has_changed(bench):
    whole = tables(bench.run(noisy_project(bench), output="whole"))
    for output, changed in ("same", False), ("changed", True):
        process = pause_in_survey(bench, output)
        process.kill()
        process.communicate()
        with open(bench.path / f".{output}.toji-partial/survey.journal", "ab") as journal:
            journal.write(b"a record cut short" * 9)
        if changed:
            shutil.copy(bench.path / "0.tif", bench.path / "1.tif")
        out = bench.run(output=output)
        assert ("not resuming" if changed else "tiles are already surveyed") in out.warnings
        assert tables(out) == (tables(bench.run(output="fresh")) if changed else whole)


@plain_build_only
def test_a_damaged_journal_is_surveyed_again_from_the_damage(bench):
    whole = tables(bench.run(noisy_project(bench), output="whole"))
    process = pause_in_survey(bench, "out")
    process.kill()
    process.communicate()
    partial = bench.path / ".out.toji-partial"
    sound = (partial / "survey.journal").read_bytes()
    # A fingerprint of 72 bytes, a tile's two sides and a checksum; then each record's tile, size, checksum and bytes.
    head, record = 88, 88 + 24
    tile_width_of_100 = sound[:72] + (100).to_bytes(4, "little") + sound[76:]
    places = 3, head, head + 13, head + 16, record + 9
    flipped = [sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1:] for at in places]
    for journal in tile_width_of_100, *flipped, sound[:record + 5], sound[:40], bytes(len(sound)):
        shutil.rmtree(bench.path / "out", ignore_errors=True)
        partial.mkdir(exist_ok=True)
        (partial / "survey.journal").write_bytes(journal)
        out = bench.run()
        assert "already surveyed" not in out.warnings
        assert tables(out) == whole


def test_threads_and_spilling_change_no_byte(bench):
    noisy_project(bench, draws=40, side=660)
    ways = "--threads 1", "--threads 2", "--threads 9", "--threads 5 --memory 1"
    first, *others = (tables(bench.run("project.yaml", *way.split(), output=f"out{i}")) for i, way in enumerate(ways))
    assert others == [first] * 3


@plain_build_only
@needs_mpi
def test_ranks_change_no_byte_and_share_a_fault(bench):
    alone = tables(bench.run(noisy_project(bench, draws=40), output="alone"))
    for ranks in "13":
        assert (
            tables(bench.run("project.yaml", "--threads", 1, output=f"ranks{ranks}", launcher=MPIRUN + [ranks]))
            == alone
        )
    again = bench.run("alone", command="account", output="again", launcher=MPIRUN + ["2"])
    assert again.files("emissions*.csv") == bench.run("alone", command="account").files("emissions*.csv") != {}
    # The first tile is kept for rank 1. Rank 0 looks into the epochs beforehand, but not into a boundary.
    shutil.copy(bench.path / "2.tif", bench.path / "boundary.tif")
    damage(bench, "boundary.tif", 0.05, 300)
    noisy_project(bench, boundary="boundary.tif")
    message = bench.call("run", "project.yaml", "-o", "out", status=2, launcher=MPIRUN + ["3"]).stderr
    assert message.count("toji: error") == 1 and "on rank 1" in message


@plain_build_only
@needs_mpi
@pytest.mark.parametrize("overlay", ["centre", "exact"])
def test_ranks_share_polygon_files_and_change_no_byte(bench, overlay):
    """Each sheet meets its codes in another order, and hides part of the one before. One holds a bow tie."""
    rng = np.random.default_rng(3)
    bow_tie = ",".join(f"{WEST + x} {NORTH - y}" for x, y in [(0, 0), (90, 90), (90, 0), (0, 90), (0, 0)])
    for sheet in range(12):
        parcels = [(box(70 * i, 4000 * sheet, 70, 5000), code) for i, code in enumerate(rng.integers(1, 6, 900))]
        bench.polygons(f"sheet_{sheet:02}.shp", [*parcels, (f"POLYGON(({bow_tie}))", 1)])
    epochs = {2000: bench.raster("a.tif", np.ones((1000, 1300)), 50), 2010: {"path": "sheet_*.shp", "field": "code"}}
    alone = bench.run(bench.project(epochs, overlay=overlay), output="alone")
    shared = bench.run("project.yaml", "--threads", 1, launcher=MPIRUN + ["3"])
    assert tables(shared) == tables(alone) and set(shared.files()) == set(alone.files())
    assert "12 invalid polygons were repaired" in shared.warnings
    # The first sheet is kept for rank 1.
    os.truncate(bench.path / "sheet_00.shp", 50000)
    message = bench.call("run", "project.yaml", "-o", "bad", status=2, launcher=MPIRUN + ["2"]).stderr
    assert message.count("toji: error") == 1 and "sheet_00.shp is damaged" in message and "rank 1" in message


def test_a_rerun_with_other_factors_skips_the_survey_and_keeps_the_users_files(bench):
    bench.run(bench.series([2000, 2002], "forest upland", maps="all"))
    bench.write("out/maps/notes.txt", "mine")
    out = bench.run(bench.series([2000, 2002], "forest upland", factors="ipcc2019"))
    assert "survey is skipped" in out.warnings and out.stock("mineral_soil", 2000) == 55
    assert sorted(out.files("maps/*")) == ["maps/emissions_2002.qml", "maps/emissions_2002.tif", "maps/notes.txt"]
    assert "skipped" not in bench.run(bench.series([2000, 2002], "forest paddy")).warnings


def test_a_users_file_in_the_way_is_not_replaced(bench):
    bench.series([2000, 2002], "forest upland")
    bench.write("out/emissions.csv", "mine")
    bench.refused(saying=["out/emissions.csv", "did not write it"])
    assert Results(bench.path / "out", "").files() == {"emissions.csv": b"mine"}
    assert bench.run(output=".").rows("matrices") and bench.run(output=".").rows("matrices")


def test_account_needs_no_input_file(bench):
    bench.write("mine.csv", "parameter,value\nsoc_ref,50\n")
    first = bench.run(bench.series([2000, 2010], "forest upland", "paddy settlement", factors=["ipcc2006", "mine.csv"]))
    direct = bench.run("project.yaml", "--factors", "ipcc2019,mine.csv", "--gwp", "AR4", output="direct")
    for path in bench.path.glob("*.*"):
        path.unlink()
    assert tables(bench.account()) == tables(first)
    assert tables(bench.account("--factors", "ipcc2019,mine.csv", "--gwp", "AR4", output="out")) == tables(direct)


@pytest.mark.parametrize(
    "change, saying",
    [
        ("UPDATE toji SET value = '99' WHERE key = 'format_version'", "newer toji"),
        ("UPDATE units SET area_ha = 2 * area_ha WHERE id = 1", "damaged"),
        ("DELETE FROM units WHERE id = 1", "damaged"),
        ("UPDATE units SET history = x'ff01'", "damaged"),
        ("UPDATE classes SET category = 'cropland'", "damaged"),
        ("DROP TABLE strata", "damaged"),
        ("UPDATE documents SET content = replace(content, '0.69', '0.96')", "damaged"),
        (None, "damaged"),
    ],
)
def test_a_damaged_or_newer_ledger_is_refused(bench, change, saying):
    bench.run(bench.series([2000, 2010], "forest upland", "paddy settlement"))
    if change:
        sqlite3.connect(bench.path / "out/ledger.gpkg").executescript(change)
    else:
        damage(bench, "out/ledger.gpkg", 0.5)
    bench.refused("account", "out", "-o", "again", saying=["out/ledger.gpkg", saying])
    assert not (bench.path / "again").exists()


def test_another_runs_unit_map_is_refused(bench):
    bench.run(bench.series([2000, 2010], "forest upland"), output="other")
    bench.run(bench.series([2000, 2010], "forest paddy"))
    shutil.copy(bench.path / "other/units.tif", bench.path / "out")
    bench.refused("account", "out", "-o", "again", saying=["units.tif", "another ledger"])


def test_a_ledger_of_format_version_1_opens(bench):
    """It holds a hectare of forest that becomes upland in 2001, and one of paddy of which half becomes town."""
    shutil.copytree(ROOT / "tests/fixtures/ledger-v1", bench.path / "out")
    out = bench.account()
    assert out.matrix(region="동쪽") == close({("paddy", "paddy"): 0.5, ("paddy", "settlement"): 0.5})
    assert out.tonnes("mineral_soil", 2005, category="cropland") == close(50 * 0.31 / 20 * 44 / 12)
    assert out.tonnes("urea", 2010) == close(10 * 0.2 * 44 / 12) and out.files("maps/emissions_2010.tif")


def test_a_ledger_of_format_version_2_opens(bench):
    """It holds the two maps of test_map_error.py, 4,900 ha of official forest, and 200 ha cleared in 1996-2015."""
    shutil.copytree(ROOT / "tests/fixtures/ledger-v2", bench.path / "out")
    out = bench.account()
    assert out.total("land_areas", "area_ha", year=2020, category="forest") == close(4900)
    assert out.total("corrected_matrices", "area_ha", from_class="forest", to_class="upland") == close(500, absolute=2)
    assert out.total("land_areas", "area_ha", year=2015, converted_from="forest") == close(200)


def test_a_ledger_of_format_version_3_opens(bench):
    """It holds two hectares of African rainforest under ipcc2019, one primary and one secondary."""
    shutil.copytree(ROOT / "tests/fixtures/ledger-v3", bench.path / "out")
    assert bench.account().stock("biomass", 2000) == close((404.2 + 212.9) * 1.532 * 0.47)


def test_an_earlier_survey_takes_the_latest_factors_and_opens_again(bench):
    shutil.copytree(ROOT / "tests/fixtures/ledger-v1", bench.path / "out")
    first = tables(bench.account("--factors", "ipcc2019", "--forest-condition", "primary"))
    assert tables(bench.run("again", output="third", command="account")) == first
    assert [row["continent"] for row in bench.table("factors", "again") if row["parameter"] == "agb_stock"] == [
        "asia|insular_asia"
    ]


def test_progress_and_square_matrices_on_a_terminal(bench):
    maps = bench.raster("a_2000.tif", [1, 2, 3]), bench.raster("b_2010.tif", [1, 2, 4])
    reader, terminal = pty.openpty()
    subprocess.run(
        [TOJI, "matrix", *maps, "--area", "plane"], cwd=bench.path, stdout=terminal, stderr=terminal, check=True
    )
    os.close(terminal)
    shown = os.read(reader, 1 << 16).decode()
    assert "survey       [####" in shown and "Hectares on the plane" in shown
    assert ["3", "0", "0", "0", "1", "1"] in [line.split() for line in shown.splitlines()]


def test_usage(bench):
    commands = [line.split()[0] for line in bench.call("--help").stdout.splitlines() if line.startswith("  ")]
    assert len(commands) == 12 and all(
        bench.call(command, "--help").stdout.startswith(f"Usage: toji {command}") for command in commands
    )
    assert bench.call("--version").stdout.startswith("toji 0.")
    for arguments in (
        ["frob"],
        ["run"],
        ["run", "p.yaml"],
        ["run", "p.yaml", "-o", "x", "--thread", "2"],
        ["run", "p.yaml", "-o", "x", "--threads", "0"],
    ):
        bench.refused(*arguments)
    bench.refused("matrix", bench.raster("a_2000.tif", [1]), saying=["two maps"])
    bench.refused("matrix", "a_2000.tif", bench.raster("b_2000.tif", [1]), saying=["both for the year 2000"])
    bench.refused("matrix", "a_2000.tif", bench.raster("b.tif", [1]), saying=["b.tif", "--years"])
