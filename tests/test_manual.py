"""The commands of the README and of both tutorials, as they are written."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from workbench import DATA, ROOT, TOJI, Results, close, plain_build_only

pytestmark = plain_build_only
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# Nothing is installed on the machine: it goes into a folder instead. The suite does not start itself again.
STAND_INS = """
sudo() {
    case $1 in
    apt) dpkg-deb --extract "$3" installed ;;
    cmake) DESTDIR=$PWD/installed "$@" ;;
    *) [[ $1 == ldconfig ]] ;;
    esac
}
cpack() { command cpack --config "$ROOT/build/CPackConfig.cmake" -B "$PWD"; }
cmake() { command cmake "${@/#build/$ROOT/build}"; }
scripts/demo() { "$ROOT/scripts/demo" results; }
scripts/test() { [[ -x $ROOT/scripts/test ]]; }
"""


def commands_of(page):
    return re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def follow(commands, folder):
    environment = os.environ | {"PATH": f"{Path(TOJI).parent}:{os.environ['PATH']}", "ROOT": str(ROOT)}
    script = STAND_INS + "".join(commands).replace(" && ", "\n")
    result = subprocess.run(["bash", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result


@pytest.mark.skipif(Path(TOJI) != ROOT / "build/toji", reason="the README is about the folder build")
def test_the_readme(tmp_path):
    (tmp_path / "build").mkdir()
    follow(commands_of("README.md"), tmp_path)
    assert (tmp_path / "results/report.html").exists()
    assert (tmp_path / "installed/usr/bin/toji").exists() and (tmp_path / "installed/usr/local/bin/toji").exists()


def test_the_korean_tutorial_installs_as_the_readme_does():
    readme = "".join(commands_of("README.md"))
    assert [line in readme for line in commands_of("docs/tutorial.ko.md")[0].splitlines()] == [True, True]


def test_the_english_tutorial_on_the_samples_maps(tmp_path):
    (tmp_path / "maps").mkdir()
    for year in 1995, 2000, 2005:
        shutil.copy(ROOT / f"rasters/landcover_{year}.tif", tmp_path / "maps")
    told = follow(commands_of("docs/tutorial.md"), tmp_path).stderr
    assert "Set `soil:`" in told
    assert Results(tmp_path / "results", "").rows("alignment", outcome="moved")
    assert (tmp_path / "inventory.gpkg").exists() and list(tmp_path.glob("results/maps/transition_*.qml"))


def test_the_korean_tutorial_on_seoul_or_else_the_samples_maps(tmp_path):
    (tmp_path / "피복").symlink_to(DATA / "seoul" if DATA.exists() else ROOT / "rasters")
    result = follow(commands_of("docs/tutorial.ko.md")[1:], tmp_path)
    assert "프로젝트의 `soil:`에" in result.stderr and "warning" not in result.stderr.replace("warnings.csv", "")
    # Halfway from 900 to 650 t of limestone, of which 0.12 is carbon (IPCC 2006 Equation 11.12).
    assert Results(tmp_path / "결과", "").tonnes("lime", 2005) == close(775 * 0.12 * 44 / 12)
    assert (tmp_path / "인벤토리.xlsx").exists()


def test_every_link_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return {"", *(re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles)}

    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page.name, path, anchor)
