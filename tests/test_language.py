"""Korean: who chooses it, what it reaches, and what it must leave alone."""
import os
import re
import shutil
import subprocess

import openpyxl
import pytest

from workbench import MPIRUN, ROOT, TOJI, Bench, needs_mpi, plain_build_only

HANGUL = re.compile("[가-힣]")
# Three English words in a row, outside `code`.
ENGLISH = re.compile(r"\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b")


def environment(**variables):
    return {name: value for name, value in os.environ.items() if not name.startswith(("LANG", "LC_"))} | variables


def english_in(text):
    return ENGLISH.findall(re.sub("`[^`]*`", "", text))


@pytest.mark.parametrize(
    "variables, in_project, option, is_korean",
    [
        ({}, None, None, False),
        ({"LANG": "ko_KR.UTF-8"}, None, None, True),
        ({"LANG": "en_US.UTF-8", "LC_MESSAGES": "ko_KR.utf8"}, None, None, True),
        ({"LANG": "C.UTF-8", "LANGUAGE": "ja:ko:en"}, None, None, True),
        ({"LANG": "ko_KR.UTF-8", "LANGUAGE": "ko", "LC_ALL": "C"}, None, None, False),
        ({"LANG": "ko_KR.EUC-KR"}, None, None, False),
        ({"LANG": "kok_IN"}, None, None, False),
        ({}, "ko", None, True),
        ({"LANG": "ko_KR.UTF-8"}, "en", None, False),
        ({}, "en", "ko", True),
        ({"LANG": "ko_KR.UTF-8"}, "ko", "en", False),
    ],
)
def test_the_option_then_the_project_then_the_locale(bench, variables, in_project, option, is_korean):
    bench.series([2000, 2001], "forest upland", timming="end", language=in_project)
    arguments = ["--language", option] if option else []
    message = bench.refused("run", "project.yaml", "-o", "out", *arguments, env=environment(**variables))
    korean = r"toji: 오류: project.yaml, \d+행: 알 수 없는 키입니다\('timming'\). 혹시 'timing'인가요\?\n"
    assert re.fullmatch(korean, message) if is_korean else not HANGUL.search(message)


def test_all_help_is_korean_and_names_the_same_options(bench):
    commands = re.findall(r"^  ([a-z]+) ", bench.call("--help").stdout, re.MULTILINE)
    assert len(commands) >= 12
    for command in ["help", *commands]:
        english, korean = (bench.call(command, "--help", "--language", name).stdout for name in ("en", "ko"))
        assert english_in(korean) == [] and HANGUL.search(korean)
        assert set(re.findall("--[a-z-]+", korean)) == set(re.findall("--[a-z-]+", english))
    bench.refused("legends", "--language", "jp", saying=["'jp'", "en or ko"])


def test_only_words_for_people_change(bench):
    bench.series([2000, 2010], "forest upland", "none wetland", soil=None)
    english, korean = (bench.run("project.yaml", "--language", name, output=name) for name in ("en", "ko"))
    tables = [out.files("*.csv") for out in (english, korean)]
    assert [name for name in tables[0] if tables[0][name] != tables[1][name]] == ["warnings.csv"]
    assert [{**row, "message": ""} for row in korean.rows("warnings")] == [
        {**row, "message": ""} for row in english.rows("warnings")
    ]
    assert english_in(korean.warnings) == [] and english_in(english.warnings)
    for command in ["explain", "en", "--row", "2"], ["check", "project.yaml"], ["account", "en", "-o", "again"]:
        assert bench.call(*command, "--json", "--language=ko").stdout == bench.call(*command, "--json").stdout


def test_results_remember_the_language_and_the_survey_speaks_both(bench):
    bench.run(bench.series([2000, 2010], "forest upland", "none forest"))
    assert "분류가 없는 토지가 있는 연도는 2000 (1 ha)" in bench.account("--language", "ko").warnings
    assert "계산 과정" in bench.call("explain", "again", "--row", "2").stdout
    assert "arithmetic" in bench.call("explain", "out", "--row", "2").stdout


def test_a_name_that_is_also_a_heading_stays_as_it_is(bench):
    bench.series([2000, 2001], "forest upland", soil="Other land", language="ko")
    bench.refused(saying=["'Other land' 값은"])


@needs_mpi
@plain_build_only
def test_another_ranks_fault_is_korean(bench):
    bench.series([2000, 2001], "forest upland")
    first = [TOJI, "run", "project.yaml", "-o", "out", "--language=ko"]
    second = [":", "-n", "1", TOJI, "run", "gone.yaml", "-o", "out"]
    result = subprocess.run([*MPIRUN, "1", *first, *second], cwd=bench.path, capture_output=True, text=True, timeout=99)
    assert re.search("toji: 오류: gone.yaml: 그런 파일이나 폴더가 없습니다.*1번 랭크", result.stderr), result.stderr


@plain_build_only
def test_the_sample_leaves_no_english(sample, tmp_path):
    bench = Bench(tmp_path)
    out = bench.run(sample.path, "--language=ko", "--draws=0", "--maps=none", command="account")
    assert english_in(out.warnings) == []
    book = openpyxl.load_workbook(out.path / "crt.xlsx", read_only=True)
    headings = {str(cell) for sheet in book for row in sheet.iter_rows(max_row=60, values_only=True) for cell in row}
    assert "    4.A.1. 산림지로 유지된 산림지" in headings
    worded = [each for each in headings - {"None"} if re.search("[A-Z][a-z]{3}|[a-z]{4,} [a-z]", each)]
    assert [each for each in worded if not HANGUL.search(each)] == []
    landfill = ",".join(list(out.rows("emissions", source="landfill", year=2020)[0].values())[:6])
    for subject in "--at=127.6,36.3", f"--row={landfill}":
        sections = bench.call("explain", "out", subject).stdout.split("\n== ")
        # The sources of factors are citations.
        steps = [section.split("\n", 2) for section in sections[1:] if "계수" not in section.split("\n")[0]]
        assert len(steps) > 1 and all(HANGUL.search(title) and not english_in(rows) for title, _, rows in steps)


@plain_build_only
@pytest.mark.parametrize("change", ["", 'void added(Job *job) { job_tell(job, "added", "a new message"); }'])
def test_a_message_with_no_translation_fails_the_check(tmp_path, change):
    for folder in "src", "po", "qgis", "scripts":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "src/added.c").write_text(change)
    result = subprocess.run([tmp_path / "scripts/messages", "--check"], capture_output=True, text=True)
    assert (result.returncode != 0) == bool(change), result.stderr


def test_a_folder_named_like_a_word_of_tojis_keeps_its_name(bench):
    bench.series([2000, 2001], "forest upland", language="ko")
    assert "결과 폴더: lulucf." in bench.call("run", "project.yaml", "-o", "lulucf").stdout
