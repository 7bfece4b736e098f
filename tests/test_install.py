"""What `cmake --install` and the Debian package put on a machine, used as a stranger would use it."""
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from workbench import CO2, N2O, TOJI, Results, close, plain_build_only

pytestmark = plain_build_only
BUILD = Path(TOJI).parent
# The yearly loss of a hectare of grassland turned cropland. IPCC 2006 Vol. 4 gives its soil 63 t C/ha (Table 2.3), of
# which tillage leaves 0.69 (Table 5.5) after 20 years.
SOIL_LOSS_T_C = 63 * (1 - 0.69) / 20


def output_of(*command, cwd=None, status=0, **environment):
    result = subprocess.run(list(map(str, command)), cwd=cwd, env={**os.environ, **environment}, capture_output=True,
                            text=True, timeout=240)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stderr if status else result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after it is installed, so that nothing in it can depend on its own path."""
    folder = tmp_path_factory.mktemp("install")
    output_of("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def libraries(prefix):
    return next(prefix.glob("**/libtoji.so")).parent


@pytest.fixture
def examples(prefix):
    return prefix / "share/doc/toji/examples"


@pytest.fixture
def maps(bench):
    """In WorldCover's codes, and on an equal-area grid."""
    return (bench.raster("cover_2000.tif", [30, 40, 40], crs="EPSG:6933"),
            bench.raster("cover_2015.tif", [40, 40, 40], crs="EPSG:6933"))


@pytest.fixture
def project(bench, maps):
    return bench.project(dict(zip((2000, 2015), maps)), legend="worldcover", factors="ipcc2006", draws=0)


def assert_lists_changes(program, bench, maps, **environment):
    listing = output_of(program, "worldcover", *maps, cwd=bench.path, **environment)
    assert listing == "2000-2015: 1.00 ha of grassland became cropland\n"
    refusal = output_of(program, "worldcover", maps[0], "gone_2020.tif", cwd=bench.path, status=2, **environment)
    assert "gone_2020.tif: no such file" in refusal


def test_the_library_exports_the_functions_of_its_header_and_no_more(prefix, libraries):
    header = re.sub(r"/\*.*?\*/", "", (prefix / "include/toji/toji.h").read_text(encoding="utf-8"), flags=re.DOTALL)
    declared = set(re.findall(r"(toji_\w+)\(", header))
    exported = output_of("nm", "--dynamic", "--defined-only", "--format=just-symbols", libraries / "libtoji.so")
    assert "toji_version" in declared and set(exported.split()) == declared


def test_the_c_example_builds_with_pkg_config(bench, maps, libraries, examples):
    flags = output_of("pkg-config", "--cflags", "--libs", "toji", PKG_CONFIG_PATH=libraries / "pkgconfig")
    output_of("cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror", examples / "changes.c",
              *shlex.split(flags), "-o", bench.path / "changes")
    assert_lists_changes(bench.path / "changes", bench, maps, LD_LIBRARY_PATH=libraries)


def test_the_c_example_builds_with_cmake(bench, maps, prefix, examples):
    output_of("cmake", "-S", examples, "-B", bench.path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", bench.path / "build")
    assert_lists_changes(bench.path / "build/changes", bench, maps)


def test_the_python_example_runs_a_project(bench, project, libraries, examples):
    command = sys.executable, examples / "inventory.py", project, "out"
    lines = output_of(*command, "gwp=AR6", cwd=bench.path, LD_LIBRARY_PATH=libraries).splitlines()
    # The soil frees nitrogen at a C:N of 15; 0.01 of it is emitted there, and 0.0075 of the 0.3 that leaches.
    t_co2e = SOIL_LOSS_T_C * (CO2 + (0.01 + 0.3 * 0.0075) / 15 * N2O * 273)
    assert f"2015 cropland: {t_co2e:.2f} t CO2e" in lines
    assert "'AR9'" in output_of(*command, "gwp=AR9", cwd=bench.path, status=1, LD_LIBRARY_PATH=libraries)


def test_the_man_page_is_installed(prefix):
    page = (prefix / "share/man/man1/toji.1").read_text(encoding="utf-8")
    assert ".TH TOJI 1" in page and ".SH EXPLAIN" in page and r"\-\-transition\-years" in page


@pytest.mark.parametrize("typed, completed", [("toji mat", "matrix"), ("toji run --transi", "--transition-years")])
def test_completion(prefix, typed, completed):
    script = f"""source {shlex.quote(str(prefix))}/share/bash-completion/completions/toji
        COMP_WORDS=({typed}) COMP_CWORD={typed.count(" ")}
        [[ $(complete -p toji) =~ -F\\ ([^ ]+) ]]
        "${{BASH_REMATCH[1]}}" toji "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
        echo "${{COMPREPLY[@]}}" """
    assert output_of("bash", "-c", script, PATH=f"{prefix}/bin:{os.environ['PATH']}").split() == [completed]


@pytest.mark.skipif(not Path("/etc/debian_version").exists(), reason="the package is for Debian and Ubuntu")
def test_the_debian_package_runs_a_project_with_built_in_factors_and_legends(bench, project):
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", bench.path / "package")
    (package,) = bench.path.glob("package/*.deb")
    assert "libgdal" in output_of("dpkg-deb", "--field", package, "Depends")
    root = bench.path / "root"
    output_of("dpkg-deb", "--extract", package, root)
    assert f"libtoji.so.0 => {root}/" in output_of("ldd", root / "usr/bin/toji")

    output_of(root / "usr/bin/toji", "run", project, "-o", "out", cwd=bench.path)
    assert "사용법" in output_of(root / "usr/bin/toji", "--help", LANGUAGE="ko")
    assert (root / "usr/share/qgis/python/plugins/toji/ko.mo").exists()
    out = Results(bench.path / "out", "")
    assert out.tonnes("mineral_soil", 2015, category="cropland") == close(SOIL_LOSS_T_C * CO2)
    assert b"<script" in out.files("report.html")["report.html"]
