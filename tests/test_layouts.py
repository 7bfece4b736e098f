"""A known table, drawn in random layouts and formats, gives its known figures or a refusal, and never other figures.

To count the refusals over more seeds: python3 tests/test_layouts.py SEEDS
"""
import csv
import io
import itertools
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from test_spreadsheets import FORMATS, xls, xlsx
from workbench import TOJI, Bench, Results, close, sums

REGIONS, YEARS = ["강원도", "경기도", "전라남도"], [2019, 2020]
CLASSES = {"임야": "forest", "답": "paddy", "전": "upland", "대": "settlement"}
ENTERIC_KG = {"젖소": ("dairy", 1), "한우": ("korean_cattle", 37), "돼지": ("pig", 11), "염소": ("goat", 101)}
SUBJECTS = {
    "areas": ("지목별", "ha", "천ha", {"농지": ["답", "전"], "그 밖의 땅": ["임야", "대"]}),
    "activity": ("축종별", "두", "천두", {"대가축": ["젖소", "한우"], "중소가축": ["돼지", "염소"]}),
}
# Each of these leaves a doubt, or may. A table with none of them must be read.
TRAPS = ["multiplier column", "multiplier in title", "second table", "table beside", "comment", "missing",
         "wrong total", "scaled format", "marked number"]


@dataclass
class Drawing:
    rows: list
    merges: list = field(default_factory=list)
    header_count: int = 1
    stub_count: int = 1

    def below(self, *rows):
        merges = [(top + len(rows), bottom + len(rows), left, right) for top, bottom, left, right in self.merges]
        return Drawing([*map(list, rows), *self.rows], merges, self.header_count + len(rows), self.stub_count)

    def figure_cells(self):
        lines = range(self.header_count, len(self.rows))
        return [(r, c) for r in lines for c in range(self.stub_count, len(self.rows[r]))]


def item_rows(rng, groups, nested):
    """The labels of each row, with the items that it adds up."""
    everything = [item for items in groups.values() for item in items]
    with_subtotals, totals_last = rng.random() < 0.6, rng.random() < 0.4
    rows = []
    for group, items in groups.items():
        parts = [((group, item) if nested else (item,), [item]) for item in items]
        subtotal = [((group, "소계") if nested else ("소계",), items)] * with_subtotals
        rows += parts + subtotal if totals_last else subtotal + parts
    total = [((rng.choice(["계", "합계"]), *["소계"] * nested), everything)] * (rng.random() < 0.6)
    return rows + total if totals_last else total + rows


def draw(rng, subject, known, years, divisor):
    """Each dimension is a list of labels, with what they add up. Some run across, and the others down."""
    title, _, _, groups = SUBJECTS[subject]
    nested = subject == "activity" and rng.random() < 0.5
    regions = [((name,), [name]) for name in REGIONS]
    if rng.random() < 0.5:
        regions.insert(0, ((rng.choice(["계", "전국"]),), REGIONS))
    dimensions = [
        (["시도별"], regions),
        ([f"{title}(1)", f"{title}(2)"] if nested else [title], item_rows(rng, groups, nested)),
        (["시점"], [((rng.choice([year, f"{year}년"]),), [year]) for year in years]),
    ]
    across = rng.choice([[], [2], [2], [1], [2, 1], [0], [2, 0]])
    down = [i for i in range(3) if i not in across]
    stub = [name for i in down for name in dimensions[i][0]]
    tops, sides = (list(itertools.product(*(dimensions[i][1] for i in some))) for some in (across, down))
    top_labels = [[label for labels, _ in top for label in labels] for top in tops]
    rows = [stub + [labels[tier] for labels in top_labels] for tier in range(len(top_labels[0]))] or [stub + ["값"]]
    drawing = Drawing(rows, [(0, len(rows) - 1, i, i) for i in range(len(stub)) if len(rows) > 1], len(rows), len(stub))
    for side in sides:
        figures = []
        for top in tops:
            members = dict(zip(down + across, (names for _, names in side + top)))
            figures.append(sum(known[key] for key in itertools.product(members[0], members[1], members[2])) / divisor)
        rows.append([label for labels, _ in side for label in labels] + [int(x) if x % 1 == 0 else x for x in figures])
    return drawing


def mark_labels(rng, drawing):
    label, mark = rng.choice(["임야", "돼지", "경기도", "2020년"]), rng.choice(["1)", " 1)", "*", "¹", " 주1)"])
    drawing.rows = [[f"{cell}{mark}" if cell == label else cell for cell in row] for row in drawing.rows]
    drawing.rows.append([f"주1) {label}: 잠정치"])


def blank_repeats(drawing):
    for r in range(len(drawing.rows) - 1, drawing.header_count, -1):
        for c in range(drawing.stub_count - 1):
            if drawing.rows[r][c] != drawing.rows[r - 1][c]:
                break
            drawing.rows[r][c] = ""


def as_text(rng, rows):
    delimiter, grouped = rng.choice(",\t"), rng.random() < 0.5
    text = io.StringIO()
    shown = [[f"{x:,}" if grouped and not isinstance(x, str) and x > 2100 else x for x in row] for row in rows]
    csv.writer(text, delimiter=delimiter).writerows(shown)
    return text.getvalue().encode(rng.choice(["cp949", "utf-8-sig", "utf-16"]))


def spoil(rng, trap, drawing):
    row, column = rng.choice(drawing.figure_cells())
    if trap == "missing":
        drawing.rows[row][column] = rng.choice(["n/a", "…", "x", ""])
    if trap == "marked number":
        drawing.rows[row][column] = f"{drawing.rows[row][column]}{rng.choice(['*', '¹', ' 1)', '1)', ' p)'])}"
    if trap == "comment":
        drawing.rows[row][0] = f"#{drawing.rows[row][0]}"
    totals = [(r, c) for r, c in drawing.figure_cells() if "소계" in drawing.rows[r]]
    if trap == "wrong total" and totals:
        row, column = rng.choice(totals)
        drawing.rows[row][column] *= rng.choice([0.5, 2])
    if trap == "multiplier column":
        title, cell = rng.choice([("배수", 1000), ("UNIT_MULT", 3), ("k", 1000), ("표시", "천"), ("Power", "Thousands")])
        for r, cells in enumerate(drawing.rows):
            cells.append(title if r < drawing.header_count else cell)


def table_file(rng, subject, known, trap):
    _, unit, thousands, _ = SUBJECTS[subject]
    is_scaled = trap in ("multiplier column", "multiplier in title") or (trap != "scaled format" and rng.random() < 0.4)
    years = YEARS[:1] if trap in ("second table", "table beside") else YEARS
    drawing = draw(rng, subject, known, years, 1000 if is_scaled else 1)
    if rng.random() < 0.4:
        blank_repeats(drawing)
    spoil(rng, trap, drawing)
    figure_cells, header_count = drawing.figure_cells(), drawing.header_count
    stated = thousands if trap == "scaled format" or (is_scaled and not str(trap).startswith("multiplier")) else unit
    if trap == "second table":
        is_other_scaled = rng.random() < 0.5
        heading = [["둘째 표"], [f"(단위: {thousands if is_other_scaled else unit})"]]
        if is_other_scaled == is_scaled:
            heading = heading[:rng.randint(0, 2)]
        drawing.rows += [[], *heading, *draw(rng, subject, known, YEARS[1:], 1000 if is_other_scaled else 1).rows]
    if trap == "table beside":
        other, width = draw(rng, subject, known, YEARS[1:], 1000 if is_scaled else 1), len(drawing.rows[0])
        pairs = itertools.zip_longest(drawing.rows, other.rows, fillvalue=[])
        drawing.rows = [left + [""] * (width + 1 - len(left)) + right for left, right in pairs]
    if rng.random() < 0.3:
        mark_labels(rng, drawing)
    titles = [["통계표"]] * (rng.random() < 0.6) + [["(x 1,000)"]] * (trap == "multiplier in title")
    if trap == "second table" or rng.random() < 0.6:
        titles.append([f"(단위: {stated})"])
    else:
        drawing.rows += [[f"※ 단위: {stated}"], ["자료: 합성 자료"]]
    drawing = drawing.below(*titles)
    shift = drawing.header_count - header_count
    if trap == "scaled format":
        formats = {(r + shift, c): "#,##0," for r, c in figure_cells}
        return rng.choice([xlsx, xls])(drawing.rows, drawing.merges, formats)
    if rng.random() < 0.4:
        return as_text(rng, drawing.rows)
    return rng.choice(FORMATS)(drawing.rows, drawing.merges)


def try_seed(bench, seed):
    """Returns the trap, or None, and whether the table was refused. Other figures fail an assertion."""
    rng = random.Random(seed)
    subject = rng.choice(list(SUBJECTS))
    items = CLASSES if subject == "areas" else ENTERIC_KG
    known = {key: rng.randint(3_000, 90_000) for key in itertools.product(REGIONS, items, YEARS)}
    trap = rng.choice(TRAPS) if seed % 2 else None
    path = bench.write("table.xls", table_file(rng, subject, known, trap))
    factors = "parameter,item,value\n" + "".join(f"enteric_ef,{item},{kg}\n" for item, kg in ENTERIC_KG.values())
    if subject == "areas":
        bench.project(areas=path)
    else:
        table = {"path": path, "activity": "livestock"}
        bench.project(legend=None, activity=table, factors=["ipcc2006", bench.write("mine.csv", factors)])
    ran = subprocess.run([TOJI, "run", "project.yaml", "-o", "out"], cwd=bench.path, capture_output=True, text=True)
    if ran.returncode == 2 and trap:
        assert "table.xls" in ran.stderr
        return trap, True
    assert ran.returncode == 0, ran.stderr
    out = Results(bench.path / "out", ran.stderr)
    if subject == "areas":
        expected = {(region, CLASSES[item], year): ha for (region, item, year), ha in known.items()}
        # The years differ in their total, and what one lacks is not_reported.
        reported = [row for row in out.rows("land_areas") if row["class"] != "not_reported"]
        found = sums(reported, "region class year", "area_ha")
    else:
        expected = Counter()
        for (region, item, year), heads in known.items():
            expected[region, year] += heads * ENTERIC_KG[item][1] / 1000
        found = sums(out.rows("emissions", source="enteric"), "region year", "tonnes")
    assert {key: amount for key, amount in found.items() if abs(amount) > 1e-6} == close(dict(expected)), trap
    used = out.total("inputs", "amount", file="table.xls", outcome="used", unit="ha" if subject == "areas" else "head")
    assert used == close(sum(known.values()))
    return trap, False


@pytest.mark.parametrize("seed", range(60))
def test_the_known_figures_or_a_refusal(bench, seed):
    try_seed(bench, seed)


if __name__ == "__main__":
    os.environ["LANGUAGE"] = "en"
    tried, refused = Counter(), Counter()
    for number in range(int(sys.argv[1])):
        with tempfile.TemporaryDirectory() as folder:
            kind, was_refused = try_seed(Bench(Path(folder)), number)
        tried[kind] += 1
        refused[kind] += was_refused
    for kind, count in tried.items():
        print(f"{kind or 'no trap'}: {refused[kind]} of {count} refused")
