"""Spreadsheets that were once misread: units in the margins, merged cells, per cent, formulas and stray quotes."""
import io

import openpyxl
import pytest
import xlwt

from workbench import CO2, close, matching

LIME = ["year", "activity", "item", "amount", "unit"]


def xlsx(rows, merges=(), formats=None, **sheets):
    """Merges are (top, bottom, left, right), and formats are by (row, column); all count from 0."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for top, bottom, left, right in merges:
        book.active.merge_cells(start_row=top + 1, end_row=bottom + 1, start_column=left + 1, end_column=right + 1)
    for (row, column), shown in (formats or {}).items():
        book.active.cell(row + 1, column + 1).number_format = shown
    for name, others in sheets.items():
        sheet = book.create_sheet(name)
        for row in others:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def cells_of(rows, merges):
    """Each cell that no merge hides, with the rows and columns that it spans beyond its own."""
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            within = [m for m in merges if m[0] <= r <= m[1] and m[2] <= c <= m[3]] or [(r, r, c, c)]
            if (within[0][0], within[0][2]) == (r, c):
                yield r, c, value, within[0][1] - r, within[0][3] - c


def xls(rows, merges=(), formats=None):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("데이터")
    for r, c, value, down, across in cells_of(rows, merges):
        style = xlwt.easyxf(num_format_str=(formats or {}).get((r, c), "General"))
        value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
        sheet.write_merge(r, r + down, c, c + across, value, style)
    book.save(saved)
    return saved.getvalue()


def excel_xml(rows, merges=(), formats=None):
    styles = "".join(
        f'<Style ss:ID="s{r}_{c}"><NumberFormat ss:Format="{shown}"/></Style>'
        for (r, c), shown in (formats or {}).items()
    )
    lines = [""] * len(rows)
    for r, c, value, down, across in cells_of(rows, merges):
        kind = "String" if isinstance(value, str) else "Number"
        data = "" if value is None else f'<Data ss:Type="{kind}">{value}</Data>'
        spans = f'ss:MergeDown="{down}" ss:MergeAcross="{across}"'
        lines[r] += f'<Cell ss:Index="{c + 1}" {spans} ss:StyleID="s{r}_{c}">{data}</Cell>'
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    table = "".join(f"<Row>{line}</Row>" for line in lines)
    return (
        f'<?xml version="1.0" encoding="EUC-KR"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Styles>{styles}</Styles><Worksheet ss:Name="데이터"><Table>{table}</Table></Worksheet></Workbook>'
    ).encode("cp949")


def web_page(rows, merges=(), formats=None):
    lines = [""] * len(rows)
    for r, c, value, down, across in cells_of(rows, merges):
        shown = f"{value * 100:g}%" if (r, c) in (formats or {}) else value
        lines[r] += f'<td rowspan={down + 1} colspan={across + 1}>{"" if value is None else shown}'
    return "<html><body><table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table></body></html>"


FORMATS = [xlsx, xls, excel_xml, web_page]


def lime_project(bench, content):
    return bench.series([2019, 2021], "upland upland", activity=bench.write("statistics.xls", content))


def lime_t(bench, content, year=2020):
    return bench.run(lime_project(bench, content)).tonnes("lime", year) / (0.13 * CO2)


def land_ha(bench, content, key="areas"):
    out = bench.run(bench.project(**{key: bench.write("areas.dat", content)}))
    return out.total("land_areas", "area_ha", year=2020)


@pytest.mark.parametrize(
    "content, area_ha",
    [
        ("(단위: 천ha)\nclass,2019,2020\nforest,6,6\n", 6000),
        ("지목별 면적,,(단위 : ㎢)\n지목,2019,2020\n임야,6,6\n", 600),
        ("class,2019,2020\nforest,6,6\n※ 단위: ㎢\n", 600),
        ("class,2019,2020\nforest,6,6\n주: 면적의 단위는 ㎢임.\n자료: 통계청, 농업면적조사\n", 600),
        ("class,2019 (km2),2020 (ha)\nforest,6,600\n", 600),
        ("class,2019,2020\n,km2,km2\nforest,6,6\n", 600),
        ("지목 (단위: ㎡),2019,2020\n임야,6,6\n", 6e-4),
        ("시도별,지목별,항목,2019 년,2020 년\n강원도,임야,면적[㎡],6,6\n강원도,임야,지번수[필],9,9\n", 6e-4),
        ("Forest area in thousand hectares\nyear,class,area\n2019,forest,6\n2020,forest,6\n", 6000),
        ("Unit: 1,000 ha\nyear,class,area\n2019,forest,6\n2020,forest,6\n", 6000),
        ("# unit: acres\nyear,class,area\n2019,forest,1000\n2020,forest,1000\n", 404.68564224),
        ("산림 현황 (단위: ha, ㎥, %)\nyear,class,area\n2019,forest,6\n2020,forest,6\n주: 1 ha = 10,000 m2\n", 6),
        ("year,class,AREA_KM2\n2019,forest,6\n2020,forest,6\n", 600),
        (xlsx([["지목별", 2019, 2020], ["임야", 6, 6]], 메타정보=[["통계표명", "국토"], ["단위", "㎡"]]), 6e-4),
    ],
)
def test_a_unit_counts_wherever_it_is_stated(bench, content, area_ha):
    assert land_ha(bench, content) == close(area_ha)


def test_units_in_the_margins_of_the_other_tables(bench):
    matrix = "(단위: 천ha)\nfrom_year,to_year,from_class,to_class,area\n2019,2020,forest,paddy,6\n"
    assert land_ha(bench, matrix, "matrices") == close(6000)
    assert lime_t(bench, "(단위: 천톤)\nyear,activity,item,amount\n2020,lime,dolomite,1\n") == close(1000)
    assert lime_t(bench, "activity,item,2019 (kt),2020 (kt)\nlime,dolomite,1,1\n") == close(1000)
    official = bench.write("official.csv", "단위: ㎡\nyear,category,area\n2020,cropland,10000\n")
    out = bench.run(bench.series([2019, 2020], "upland upland", official_areas=official))
    assert out.rows("checks", check="official_area")[0]["expected"] == "1"
    bench.refused(
        "factors", bench.write("mine.csv", "(unit: t CO2/ha)\nparameter,value\nsoc_ref,63\n"), saying=["t C/ha"]
    )


@pytest.mark.parametrize(
    "content, saying",
    [
        ("단위: 마지기\nclass,2019,2020\nforest,6,6\n", "'마지기'"),
        ("class,2019 (rai),2020 (rai)\nforest,6,6\n", "'rai'"),
        ("year,region,산림면적 (rai)\n2019,a,6\n2020,a,6\n", "'rai'"),
        ("단위: ha\nclass,2019,2020\nforest,6,6\n※ 단위: ㎢\n", "both 'ha' and 'km2'"),
        ("(단위: 천ha)\nyear,class,area_ha\n2019,forest,6\n2020,forest,6\n", "both '천ha' and 'ha'"),
        ("year,class,area\n2019,forest,6\n2019,paddy,4\n2020,forest,n/a\n2020,paddy,4\n", "line 4: the area is 'n/a'"),
        ("class,2019,2020\nforest,6,\npaddy,4,4\n", "line 2: the area is ''"),
        ("class,2019,2020\nforest,6,6\n#REF!,4,4\n", "'#REF!'"),
        ('year,class,area,note\n2019,forest,6,"new\n2019,paddy,4,"old"\n2020,forest,6,\n', "line 2: a quotation mark"),
        ('year,class,area,note\n2019,forest,6,"\n2019,paddy,4,"\n2020,forest,6,\n', "line 2: a quotation mark"),
        (
            xlsx([["class", 2019, 2020], ["forest", 6, 6], ["paddy", None, 4]], [(1, 2, 1, 1)]),
            "line 3: the figure '6' is merged",
        ),
    ],
)
def test_what_could_be_misread_is_refused(bench, content, saying):
    bench.project(areas=bench.write("areas.dat", content))
    bench.refused(saying=["areas.dat", saying])


def test_a_note_may_have_several_lines(bench):
    assert (
        land_ha(bench, 'year,class,area,note\n2019,forest,6,"new, and\nabout 1,000 ha, or so"\n2020,forest,6,\n') == 6
    )


def test_a_missing_amount_is_told_by_its_line(bench):
    rows = "year,activity,item,amount\n2019,lime,dolomite,2\n2020,lime,dolomite,n/a\n2021,lime,dolomite,4\n"
    lime_project(bench, rows)
    bench.refused(saying=["line 3", "'n/a'", "missing: unknown"])
    project = bench.series([2019, 2021], "upland upland", activity={"path": "statistics.xls", "missing": "unknown"})
    assert "line 3: the figure is 'n/a'" in bench.run(project).warnings


@pytest.mark.parametrize("save", FORMATS)
def test_a_merged_cell_counts_for_all_its_rows(bench, save):
    rows = [LIME, [2019, "석회", "dolomite", 1, "kt"], [2020, None, None, 1.5, None]]
    assert lime_t(bench, save(rows, [(1, 2, 1, 1), (1, 2, 2, 2), (1, 2, 4, 4)])) == close(1500)
    rows = [["parameter", "class", "value"], ["agb_growth", "conifer", 3], ["root_shoot", None, 0.9]]
    factors = bench.table("factors", bench.write("mine.xls", save(rows, [(1, 2, 1, 1)])))
    assert [row["class"] for row in factors] == ["conifer"] * 2


@pytest.mark.parametrize("save", FORMATS)
def test_a_cell_shown_in_per_cent_is_read_so(bench, save):
    rows = [["parameter", "value", "uncertainty_pct"], ["paved_share", 0.6, 0.15], ["soc_ref", 63, 0.5]]
    factors = bench.table("factors", bench.write("mine.xls", save(rows, formats={(1, 1): "0%", (1, 2): "0.0%"})))
    assert {row["value"]: row["uncertainty_pct"] for row in factors} == {"0.6": "15", "63": "0.5"}


def test_a_per_cent_sign_that_is_only_printed_changes_nothing(bench):
    content = xlsx([["parameter", "value", "uncertainty_pct"], ["soc_ref", 63, 15]], formats={(1, 2): '0"%"'})
    assert matching(bench.table("factors", bench.write("mine.xlsx", content)), uncertainty_pct=15)


@pytest.mark.parametrize("save", [xlsx, xls])
def test_a_formula_with_no_stored_value_is_refused(bench, save):
    lime_project(bench, save([LIME, [2019, "lime", "dolomite", 1], [2020, "lime", "dolomite", "=D2*2"]]))
    bench.refused(saying=["statistics.xls, cell D3", "no stored value"])


def test_an_xls_whose_strings_run_over_several_records(bench):
    rows = [[code, "forest", f"숲 {code} " + "가x" * (code % 90)] for code in range(1, 400)]
    listed = bench.table("legends", bench.write("legend.xls", xls([["code", "class", "label"], *rows])))
    assert [row["label"] for row in listed] == [row[2].strip() for row in rows]


@pytest.mark.parametrize("save", [xlsx, xls, excel_xml])
def test_a_workbook_cut_short_is_refused(bench, save):
    content = save([LIME, *([year, "lime", "dolomite", 1] for year in range(1900, 2100))])
    lime_project(bench, content[: len(content) * 2 // 3])
    bench.refused(saying=["not a readable workbook"])


def test_the_key_sheet_picks_a_worksheet(bench):
    book = bench.write(
        "book.xlsx", xlsx([LIME, [2020, "lime", "dolomite", 1]], 둘째=[LIME, [2020, "lime", "dolomite", 2]])
    )
    bench.series([2019, 2020], "upland upland", activity=book)
    bench.refused(saying=["sheet: NAME"])
    out = bench.run(bench.series([2019, 2020], "upland upland", activity={"path": book, "sheet": "둘째"}))
    assert out.tonnes("lime", 2020) == close(2 * 0.13 * CO2)
