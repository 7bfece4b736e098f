"""The plug-in, unpacked from its zip, in Debian's QGIS set to Korean."""
import configparser
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from osgeo import gdal

from workbench import NORTH, ROOT, TOJI, WEST, Bench, Results, box, close, parse, plain_build_only

pytestmark = [
    plain_build_only,
    pytest.mark.skipif(not Path("/usr/share/qgis/python/plugins").exists(), reason="QGIS is absent"),
    pytest.mark.xdist_group("qgis"),
]


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("qgis"))


@pytest.fixture(scope="module")
def told(bench):
    zipfile.ZipFile(Path(TOJI).with_name("toji-qgis.zip")).extractall(bench.path / "plugins")
    bench.series([2000, 2010], "forest upland", "forest forest", "grassland upland", soil=None)
    bench.write("bad.yaml", "epoch: 1")
    for name, code in ("old", 1), ("new", 2):
        source = str(bench.path / bench.polygons(f"{name}.gpkg", [(box(0, 0, 300, 300), code)]))
        gdal.VectorTranslate(str(bench.path / "parcels.gpkg"), source, accessMode="update" if code == 2 else None)
    environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(bench.path), "LANG": "C.UTF-8"}
    environment["PATH"] = f"{Path(TOJI).parent}:{os.environ['PATH']}"
    words = [sys.executable, ROOT / "tests/qgis_session.py", bench.path / "plugins", str(WEST + 50), str(NORTH - 50)]
    result = subprocess.run(words, cwd=bench.path, env=environment, capture_output=True, text=True, timeout=200)
    assert result.stdout, result.stderr
    return json.loads(result.stdout.splitlines()[-1])


def test_it_has_the_commands_version_and_speaks_korean(bench, told):
    metadata = configparser.ConfigParser()
    metadata.read(bench.path / "plugins/toji/metadata.txt", encoding="utf-8")
    assert bench.call("--version").stdout.split()[1] == metadata["general"]["version"]
    assert "프로젝트 실행" in told["titles"] and len(told["titles"]) == 5


def test_a_matrix_from_loaded_layers(bench, told):
    expected = bench.call("matrix", "map_2000.tif", "map_2010.tif", "--legend", "legend.csv").stdout
    assert (bench.path / "matrix.csv").read_text() == expected and len(parse(expected)) == 3
    assert told["layers"]["매트릭스"]["types"]["area_ha"] == "Real"
    (row,) = parse((bench.path / "polygons.csv").read_text())
    assert (row["from_class"], row["to_class"], float(row["area_ha"])) == ("1", "2", close(9, rel=1e-3))
    assert "필터" in told["filtered"]["fault"] and not (bench.path / "filtered.csv").exists()


def test_drafting_and_checking(bench, told):
    assert "2010: {path: 'map_2010.tif'" in (bench.path / "draft.yaml").read_text()
    assert told["check"]["FINDINGS"] == bench.call("check", "project.yaml", "--language=ko").stdout
    assert "혹시 'epochs'인가요?" in told["bad check"]["fault"]


def test_a_run_gives_the_commands_tables_and_loads_them_styled(bench, told):
    out = bench.run("project.yaml", "--language=ko")
    assert Results(bench.path / "from qgis", "").files("*.csv") == out.files("*.csv")
    assert told["run"]["progress"] and any("`soil:`" in warning for warning in told["run"]["warnings"])
    layers = told["layers"]
    assert layers["emissions_2010"]["renderer"] == "singlebandpseudocolor"
    assert "산림지 → 농경지" in layers["transition_2000-2010"]["legend"]
    regions = layers["지역별 결과"]
    assert regions["renderer"] == "graduatedSymbol"
    t_co2e = float(dict(zip(regions["types"], regions["rows"][0]))["t_co2e"])
    assert t_co2e == close(out.total("emissions", "t_co2e", year=2010))


def test_cancelling_leaves_no_results(bench, told):
    assert "취소" in told["cancelled"]["fault"] and not (bench.path / "cancelled/emissions.csv").exists()


def test_a_click_explains_the_place(told):
    assert "forest 2000 > upland 2010" in told["click"] and "계산 과정" in told["click"]
