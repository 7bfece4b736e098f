"""From a file to its cells as a person sees them: formats, marks, pages, archives and what is not read."""
import bz2
import datetime
import gzip
import io
import lzma
import sqlite3
import struct
import tarfile
import zipfile
import zlib
from contextlib import closing
from html import escape

import openpyxl
import pytest
import xlwt
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from test_fuzz_findings import table_checksum
from test_spreadsheets import FORMATS, LIME, excel_xml, land_ha, lime_project, lime_t, web_page, xls, xlsx
from workbench import CO2, close

AREAS = "year,class,area_ha\n2019,forest,6\n2020,forest,6\n"
CELL = "ABCDEF"  # stands for markup that the writers of workbooks would escape


def areas(figure, title="area_ha"):
    return [["year", "class", title], [2019, "forest", figure], [2020, "forest", figure]]


def text(rows, merges=(), formats=None):
    return "".join(";".join(f'"{cell}"' for cell in row) + "\n" for row in rows)


def xml_with_formats(rows, formats):
    return excel_xml(rows, formats={cell: escape(shown) for cell, shown in formats.items()})


WORKBOOKS = [xlsx, xls, xml_with_formats]


def formatted(save, figure, shown, title="area_ha"):
    return save(areas(figure, title), formats={(1, 2): shown, (2, 2): shown})


def zipped(members, method=zipfile.ZIP_DEFLATED):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def parts_of(book):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def edited(book, *changes):
    """A zipped workbook with each (old, new) text replaced, in its parts and in their names."""
    parts = parts_of(book)
    for old, new in changes:
        assert any(old in name + part for name, part in parts.items()), old
        parts = {name.replace(old, new): part.replace(old, new) for name, part in parts.items()}
    return zipped(parts)


def saved_bytes(book):
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def refused(bench, content, *saying, **keys):
    bench.project(areas={"path": bench.write("areas.dat", content), **keys})
    return bench.refused(saying=["areas.dat", *saying])


def land_with_keys(bench, content, **keys):
    out = bench.run(bench.project(areas={"path": bench.write("areas.dat", content), **keys}))
    return out.total("land_areas", "area_ha", year=2020)


def label_of(bench, content):
    return bench.table("legends", bench.write("legend.dat", content))[0]["label"]


def legend(label):
    return [["code", "class", "label"], [1, "forest", label]]


# Number formats


@pytest.mark.parametrize("save", WORKBOOKS)
@pytest.mark.parametrize(
    "shown",
    [
        "#,##0",
        '_-* #,##0.0_-;\\-* #,##0.0_-;_-* "-"_-;_-@_-',
        "#,##0_);[Red]\\(#,##0\\)",
        "[Blue]#\\ ##0;0,",
        "[<100]0,;0.00E+00",
        "# ?/8",
        '0.0" ha"',
        '[$-412]General"*"',
    ],
)
def test_a_format_that_only_adorns_changes_nothing(bench, save, shown):
    assert land_ha(bench, formatted(save, 6000.25, shown)) == close(6000.25)


@pytest.mark.parametrize("save", WORKBOOKS)
@pytest.mark.parametrize(
    "shown",
    [
        *["#,##0,", '0.0,,"M"', "[>=1000]0,;0", '0\\.0000"만"', '0"000"'],
        *['0" km2"', "0\\천", "[$kha-409]0"],
        *[";;;", '"x"', "\\-0"],
    ],
)
def test_a_format_that_shows_another_figure_is_refused(bench, save, shown):
    refused(bench, formatted(save, 6000, shown), "cell C2", f"format '{shown}'")


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_format_for_text_may_print_a_unit_too(bench, save):
    refused(bench, formatted(save, "6", '0;0;0;@" km2"'), "cell C2", "prints 'km2'")
    assert land_ha(bench, formatted(save, "6", '0" km2";;;@')) == 6


def test_a_printed_unit_is_settled_only_by_the_same_unit(bench):
    content = formatted(xlsx, 6, '0" km²"', "area")
    assert land_with_keys(bench, content, unit="km2") == close(600)
    refused(bench, content, "prints 'km²'", unit="ha")
    refused(bench, formatted(xlsx, 6, '0" ha"', "area (1000 ha)"), "prints 'ha'")


@pytest.mark.parametrize("save", WORKBOOKS)
@pytest.mark.parametrize(
    "number, shown, seen",
    [
        (44196, "yyyy", "2020"),
        (44196, 'yy"년"', "2020"),
        (44196, 'yyyy"년" m"월"', "2020-12"),
        (44197.75, "[$-412]dd/mm/yyyy h:mm", "2021-01-01"),
        (0.75, "h:mm AM/PM", "18:00"),
        (0.15, "[<1]0%;0", "15%"),
        (15, "[<1]0%;0", "15"),
        (-0.15, "0;\\-0%", "-15%"),
        (15, '0"%"', "15%"),
        (0, '0,;0,;"-"', "0"),
        (7, "000", "007"),
    ],
)
def test_a_number_is_read_as_its_section_shows_it(bench, save, number, shown, seen):
    assert label_of(bench, save(legend(number), formats={(1, 2): shown})).lstrip("'") == seen


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_year_typed_in_a_cell_for_dates_is_refused(bench, save):
    refused(bench, save(areas(6), formats={(1, 0): "yyyy-mm-dd"}), "cell A2", "'yyyy-mm-dd'")


def test_dates_counted_from_1904(bench):
    """Day 42735 is 1 January 2021 from 1904, and 31 December 2016 from 1900."""
    book = edited(xlsx(legend(42735), formats={(1, 2): "yyyy"}), ("<workbookPr/>", '<workbookPr date1904="1"/>'))
    assert label_of(bench, book) == "2021"
    book = xlwt.Workbook()
    book.dates_1904 = True
    sheet = book.add_sheet("a")
    for row, cells in enumerate(legend(42735)):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, xlwt.easyxf(num_format_str="yyyy" if cell == 42735 else "General"))
    assert label_of(bench, saved_bytes(book)) == "2021"


@pytest.mark.parametrize("number, seen", [(14, "2020-12-31"), (17, "2020-12"), (31, "2020-12-31"), (57, "2020-12-31")])
def test_the_date_formats_that_excel_numbers_itself(bench, number, seen):
    book = edited(xlsx(legend(44196), formats={(1, 2): "0%"}), ('numFmtId="9"', f'numFmtId="{number}"'))
    assert label_of(bench, book) == seen


def test_a_date_that_is_stored_as_text(bench):
    book = openpyxl.Workbook(iso_dates=True)
    for row in legend(datetime.datetime(2020, 12, 31)):
        book.active.append(row)
    book.active["C2"].number_format = "yyyy"
    assert label_of(bench, saved_bytes(book)) == "2020"
    content = xml_with_formats(legend(CELL), {(1, 2): "yyyy"})
    assert label_of(bench, content.replace(b'String">ABCDEF', b'DateTime">2020-12-31T00:00:00.000')) == "2020"


@pytest.mark.parametrize(
    "table, columns, row, cell, seen",
    [
        ("", "", "", 'StyleID="grandchild"', "15%"),
        ("", "", 'StyleID="child"', "", "15%"),
        ("", '<Column/><Column Span="1" StyleID="child"/>', "", "", "15%"),
        ("", '<Column Index="2" StyleID="child"/>', "", "", "0.15"),
        ('StyleID="share"', "", "", "", "15%"),
        ("", '<Column Index="3" StyleID="share"/>', 'StyleID="plain"', "", "0.15"),
        ("", "", 'StyleID="share"', 'StyleID="circle"', "0.15"),
    ],
)
def test_a_style_is_inherited_in_excels_xml(bench, table, columns, row, cell, seen):
    content = (
        '<Workbook><Style ID="share"><NumberFormat Format="Percent"/></Style><Style ID="child" Parent="share"/>'
        '<Style ID="grandchild" Parent="child"/><Style ID="plain" Parent="share"><NumberFormat/></Style>'
        f'<Style ID="circle" Parent="circle"/><Worksheet Name="a"><Table {table}>{columns}'
        "<Row><Cell><Data>code</Data></Cell><Cell><Data>class</Data></Cell><Cell><Data>label</Data></Cell></Row>"
        f"<Row {row}><Cell><Data>1</Data></Cell><Cell><Data>forest</Data></Cell>"
        f'<Cell {cell}><Data Type="Number">0.15</Data></Cell></Row></Table></Worksheet></Workbook>'
    )
    assert label_of(bench, content) == seen


def test_a_format_that_may_or_may_not_hold_in_an_xlsx_is_refused(bench):
    def book(change):
        made = openpyxl.Workbook()
        for row in areas(6000):
            made.active.append(row)
        change(made.active)
        return saved_bytes(made)

    rule = Rule("expression", formula=["C2>9"], dxf=DifferentialStyle(numFmt=NumberFormat(170, "0,")))
    refused(bench, book(lambda sheet: sheet.conditional_formatting.add("C2:C3", rule)), "cell C2", "'0,'")
    refused(bench, book(lambda sheet: setattr(sheet.row_dimensions[3], "number_format", "0,")), "cell A3", "'0,'")
    by_column = book(lambda sheet: setattr(sheet.column_dimensions["C"], "number_format", "0%"))
    refused(bench, by_column, "cell C2", "'0%'")
    assert land_ha(bench, edited(by_column, ("<workbookPr/>", '<fileVersion appName="xl"/>'))) == 6000


def test_a_format_that_only_excel_would_apply_to_a_page_is_refused(bench):
    page = web_page(areas(CELL)).replace(f">{CELL}", " class=a>6000")
    assert land_ha(bench, '<style>.a{mso-number-format:"\\#\\,\\#\\#0"}</style>' + page) == 6000
    refused(bench, '<style>.a{mso-number-format:"\\#\\,\\#\\#0\\,"}</style>' + page, "cell C2", "'#,##0,'")


# Decimal marks


@pytest.mark.parametrize("save", FORMATS)
def test_text_cells_decide_the_decimal_mark(bench, save):
    rows = [["class", 2019, 2020], ["forest", "1.250", "1.250"], ["paddy", "40,5", "40,5"]]
    assert land_ha(bench, save(rows)) == close(1290.5)


@pytest.mark.parametrize("save", [xlsx, xls, excel_xml])
def test_a_true_number_has_a_point_beside_decimal_commas(bench, save):
    rows = [["class", 2019, 2020], ["forest", 1.125, 1.125], ["paddy", "40,5", "40,5"]]
    assert land_ha(bench, save(rows)) == close(41.625)
    refused(bench, save([*rows, ["upland", "1.250", "1.250"]]), "'1.250' could be thousands or a decimal")


# Footnote marks


def rich_xlsx(rows, runs):
    marks = {"sup": '<vertAlign val="superscript"/>', "sub": '<vertAlign val="subscript"/>', "s": "<strike/>", "": ""}
    pieces = "".join(f'<r><rPr>{marks[look]}</rPr><t xml:space="preserve">{piece}</t></r>' for look, piece in runs)
    return edited(xlsx(rows), (f"<t>{CELL}</t>", pieces))


def rich_xls(rows, runs):
    fonts = {"sup": "escapement superscript", "sub": "escapement subscript", "s": "struck_out on", "": "bold on"}
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell == CELL:
                sheet.write_rich_text(row, column, [(piece, xlwt.easyfont(fonts[look])) for look, piece in runs])
            else:
                sheet.write(row, column, cell)
    return saved_bytes(book)


def tagged(runs, spelt=str):
    return "".join(f"<{spelt(look or 'b')}>{piece}</{spelt(look or 'b')}>" for look, piece in runs)


def rich_xml(rows, runs):
    return excel_xml(rows).replace(CELL.encode(), tagged(runs, str.title).encode("cp949"))


def rich_page(rows, runs):
    return web_page(rows).replace(CELL, tagged(runs))


def styled_page(rows, runs):
    styles = "td .sup {vertical-align: super} span.sub {VERTICAL-ALIGN: sub} p .b {vertical-align: super}"
    spans = "".join(f'<span class="x {look or "b"}">{piece}</span>' for look, piece in runs)
    return f"<style><!-- {styles} --></style>" + web_page(rows).replace(CELL, spans)


RICH = [rich_xlsx, rich_xls, rich_xml, rich_page, styled_page]


@pytest.mark.parametrize("save", RICH)
@pytest.mark.parametrize(
    "runs",
    [
        [("", "600"), ("sup", "1")],
        [("", "600"), ("sub", "1")],
        [("", "600 "), ("sup", "12)")],
        [("sup", "1)"), ("", "600")],
        [("", "6"), ("", "00"), ("sup", "1,"), ("sup", "2")],
    ],
)
def test_a_raised_mark_is_no_part_of_a_number(bench, save, runs):
    assert land_ha(bench, save(areas(CELL), runs)) == 600


@pytest.mark.parametrize("save", RICH)
@pytest.mark.parametrize(
    "runs",
    [
        [("", "600"), ("sup", "50")],
        [("", "6"), ("sup", "1"), ("", "00")],
        [("", "10"), ("sup", "3")],
        [("s", "500"), ("", " 600")],
    ],
)
def test_digits_that_may_not_be_one_number_are_refused(bench, save, runs):
    refused(bench, save(areas(CELL), runs), "cell C2", "set apart")


@pytest.mark.parametrize("save", RICH)
def test_a_raised_sign_in_a_title(bench, save):
    rows = [["class", 2019, CELL], ["forest", 6, 6]]
    assert land_ha(bench, save(rows, [("", "2020"), ("sup", "1")])) == 6
    rows = areas(6, CELL)
    assert land_ha(bench, save(rows, [("", "area"), ("sup", "2"), ("", " (km"), ("sup", "2"), ("", ")")])) == 600
    assert land_ha(bench, save(rows, [("", "area (10"), ("sup", "3"), ("", " ha)")])) == 6000
    assert label_of(bench, save(legend(CELL), [("", "CO"), ("sub", "2"), ("sup", "a")])) == "CO2"


@pytest.mark.parametrize("save", [text, xlsx])
@pytest.mark.parametrize("figure", ["600 1)", "600*", "600¹", "600 p)", "600(p)", "600[2]", "600⁽¹⁾", "600 주1)"])
def test_a_typed_mark_after_a_number_or_a_year(bench, save, figure):
    rows = [["class", 2019, figure.replace("600", "2020")], ["forest", 600, figure]]
    assert land_ha(bench, save(rows)) == 600


@pytest.mark.parametrize(
    "content",
    [
        text(areas("600\n100")),
        xlsx(areas("600\n100")),
        web_page(areas("600<br>100")),
        web_page(areas("<p>600</p><p>100</p>")),
        web_page(areas("600<a href='#note'>1</a>")),
        web_page(areas("600<span style='position: relative; top: -4px'>1</span>")),
        web_page(areas("<span style='display: none'>1</span>600")),
    ],
)
def test_two_numbers_in_a_cell_are_not_joined(bench, content):
    refused(bench, content, "cell C2", "set apart")


def test_a_mark_that_touches_a_number_is_not_guessed_at(bench):
    refused(bench, text(areas("6001)")))


# Formulas


def test_a_zero_from_a_program_that_does_not_calculate_is_refused(bench):
    rows = [LIME, [2019, "lime", "dolomite", 1], [2020, "lime", "dolomite", "=D2*2"]]
    book = edited(xlsx(rows), ("</f><v></v>", "</f><v>0</v>"))
    blank, zero = b"\3\0\0\0\0\0\xff\xff", struct.pack("<d", 0)
    page = excel_xml(rows).replace(b'><Data ss:Type="String">=D2*2', b' ss:Formula="=1"><Data ss:Type="Number">0')
    for content in (book, xls(rows).replace(blank, zero), page):
        lime_project(bench, content)
        bench.refused(saying=["cell D3", "no stored value"])
    assert lime_t(bench, edited(book, (' fullCalcOnLoad="1"', ""))) == 0
    assert lime_t(bench, edited(book, ("<v>0</v>", "<v>2</v>"))) == close(2)


def test_a_formula_that_gives_a_blank_in_an_xls(bench):
    rows = [[*row, note] for row, note in zip(areas(6), ["note", '=IF(C2>9,"large","")', ""])]
    assert land_ha(bench, xls(rows)) == 6
    rows[2][2] = '=IF(C2>1,6,"")'
    refused(bench, xls(rows), "cell C3", "no stored value")


# Workbooks that are sound


@pytest.mark.parametrize("label", ["< 숲 >", "R&D", "a?b=1&c=2;", "<Forest>", "a<br>b", "<?>", "<0.5", "& <c@d.kr>"])
def test_the_xml_of_kosis_is_not_escaped(bench, label):
    assert label_of(bench, b"\t" + excel_xml(legend(label))) == label


def test_unescaped_xml_keeps_its_entities_and_must_be_whole(bench):
    content = excel_xml(legend("& &lt;&#65;&nbsp;<![CDATA[&amp;<]]>"))
    assert label_of(bench, content) == "& <A\xa0&amp;<"
    refused(bench, content[:-20], "cut short")
    refused(bench, content.replace(b"forest</Data>", b"forest"), "damaged")
    assert label_of(bench, excel_xml(legend("R&D<html:Sup>1)</html:Sup>"))) == "R&D"


@pytest.mark.parametrize(
    "content",
    [
        xls(areas(6)).replace("Workbook".encode("utf-16-le"), "WORKBOOK".encode("utf-16-le")),
        zipped({name.replace("styles", "STYLES"): part for name, part in parts_of(xlsx(areas(6))).items()}),
        edited(xlsx(areas(6)), ("xl/", ""), ("workbook.xml", "book.xml")),
        edited(xlsx(areas(6)), ("Target=\"styles", "Target=\"../xl/%73tyles")),
        edited(xlsx(areas(6)), ("area_ha", "area_x005F_ha_x000D_")),
        excel_xml(areas(6)).replace(b"</Worksheet>", b"<TransitionFormulaEntry/></Worksheet>"),
        f"<table><tr><td><div>{web_page(areas(6))}</div></td></tr></table>",
        web_page(areas("<table><tr><td>6</td></tr></table>")),
    ],
)
def test_a_sound_workbook_is_read(bench, content):
    assert land_ha(bench, content) == 6


# Web pages


def table(rows):
    return web_page(rows).removeprefix("<html><body>").removesuffix("</body></html>")


@pytest.mark.parametrize(
    "title, area_ha", [("(단위: 천<span lang=EN-US>ha</span>)", 6000), ("<b>단위</b>:\n km<sup>2</sup>", 600)]
)
def test_inline_tags_do_not_end_a_line(bench, title, area_ha):
    assert land_ha(bench, f"<p>{title}</p>{table(areas(6, 'area'))}") == close(area_ha)


def test_each_table_of_a_page_is_a_worksheet(bench):
    first, second = table(areas(6, "area")), table(areas(2001, "area"))
    page = f"<p>(단위: 천ha)</p>{first}<p>자료: 산림청</p><p>(단위: ㎢)</p>{second}"
    refused(bench, page, "'table 1' and 'table 2'")
    assert land_with_keys(bench, page, sheet="table 1") == close(6000)
    assert land_with_keys(bench, page, sheet="table 2") == close(200100)
    assert land_with_keys(bench, f"<p>(단위: 천ha)</p>{first}<h2>둘째</h2>{second}", sheet="table 2") == close(2001000)


def test_a_table_in_pieces_is_one(bench):
    header, first, second = areas(6)
    assert land_ha(bench, table([["산림"]]) + table([header]) + table([first]) + table([second])) == 6
    assert land_ha(bench, table([header, first]) + table([header, second])) == 6


def test_a_cell_does_not_reach_into_the_next_table(bench):
    assert land_ha(bench, "<table><tr><td rowspan=9>산림</table>" + table(areas(6))) == 6


@pytest.mark.parametrize(
    "content",
    [
        web_page(areas(600)).rsplit("0</tr>", 1)[0],
        web_page([*areas(6), [2020, "<i>" * 300 + "paddy", 4]]),
        web_page([*areas(6), [2020, "<table><tr><td>paddy<td>upland</table>", 4]]),
    ],
)
def test_a_page_that_would_lose_cells_is_refused(bench, content):
    refused(bench, content, "cut short here, or its cells are out of place")


# Archives


@pytest.mark.parametrize(
    "content",
    [
        zipped({"a.csv": AREAS}),
        zipped({"자료/면적.csv": AREAS, "README.txt": "a", "guide.pdf": "a", "__MACOSX/자료/._면적.csv": "a"}),
        zipped({"a.xlsx": xlsx(areas(6))}, zipfile.ZIP_STORED),
        zipped({f"Land_E_{name}.csv": "a" for name in "Asia_NOFLAG Flags AreaCodes ItemCodes Elements".split()}
               | {"Land_E_Asia.csv": AREAS}),
        gzip.compress(AREAS[:30].encode()) + gzip.compress(AREAS[30:].encode()),
        gzip.compress(xls(areas(6))),
    ],
)
def test_a_packed_table_is_read(bench, content):
    assert land_ha(bench, content) == 6


def test_the_key_sheet_picks_a_file_in_a_zip(bench):
    book = xlsx(areas(7), 둘째=areas(8))
    content = zipped({"in/a.csv": AREAS, "b.xlsx": book})
    refused(bench, content, "b.xlsx, in/a.csv", "sheet: NAME")
    refused(bench, content, "b.xlsx, in/a.csv", sheet="c.csv")
    assert land_with_keys(bench, content, sheet="a.csv") == 6
    assert land_with_keys(bench, content, sheet="b.xlsx/둘째") == 8
    assert land_with_keys(bench, zipped({"b.xlsx": book}), sheet="Sheet") == 7


def test_two_files_of_one_zip_in_a_project(bench):
    files = {f"{year}.csv": text([LIME, [year, "lime", "dolomite", year - 2017, "t"]]) for year in (2020, 2021)}
    tables = [{"path": bench.write("a.zip", zipped(files)), "sheet": name} for name in files]
    out = bench.run(bench.series([2019, 2021], "upland upland", activity=tables))
    assert [out.tonnes("lime", year) for year in (2020, 2021)] == close([3 * 0.13 * CO2, 4 * 0.13 * CO2])


def test_a_packed_table_must_be_whole_and_within_the_limit(bench):
    refused(bench, zipped({"a.csv": AREAS}, zipfile.ZIP_STORED).replace(b"forest,6", b"forest,7"), "damaged")
    refused(bench, zipped({"a.csv": AREAS})[:-30], "damaged")
    refused(bench, gzip.compress(AREAS.encode())[:-3], "damaged")
    large = AREAS.encode() + b"\n" * (32 << 20)
    refused(bench, zipped({"a.csv": large}), "limit of 32 MB")
    refused(bench, gzip.compress(large), "limit of 32 MB")


@pytest.mark.parametrize("content", [AREAS, zipped({"a.csv": AREAS}), gzip.compress(AREAS.encode())])
def test_the_key_sheet_is_refused_where_there_are_no_worksheets(bench, content):
    refused(bench, content, "`sheet: 2020` has no effect", sheet="2020")


# Formats that are not read


def compound_file(stream):
    """One whose only stream has this name."""
    content = xls(areas(6))
    start = content.index("Workbook".encode("utf-16-le"))
    entry = stream.encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 2 * len(stream) + 2)
    return content[:start] + entry + content[start + len(entry):]


def locked_zip():
    """Its file is flagged as encrypted, and scrambled."""
    content = bytearray(zipped({"a.csv": AREAS}, zipfile.ZIP_STORED).replace(b"forest", b"?" * 6))
    content[6] = content[content.index(b"PK\1\2") + 8] = 1
    return bytes(content)


def tar():
    saved = io.BytesIO()
    with tarfile.open(fileobj=saved, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return saved.getvalue()


FOREIGN = {
    "OpenDocument": zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": ""}),
    ".ods": '<?xml version="1.0"?><office:document><table:table table:name="a"/></office:document>',
    ".xlsb": zipped({"_rels/.rels": "", "xl/workbook.bin": ""}),
    "Numbers": zipped({"Index/Document.iwa": ""}),
    ".hwpx": zipped({"mimetype": "application/hwp+zip", "Contents/section0.xml": ""}),
    ".hwp": compound_file("FileHeader"),
    "Word": zipped({"_rels/.rels": "", "word/document.xml": ""}),
    "PDF": zipped({"a.pdf": "%PDF-1.7\n"}),
    "Parquet": b"PAR1\x15\4" + bytes(20),
    "JSON": '[\n {"year": 2020, "class": "forest", "area": 6}]',
    "7z": b"7z\xbc\xaf\x27\x1c" + bytes(20),
    "RAR": b"Rar!\x1a\7\1\0" + bytes(20),
    "tar": gzip.compress(tar()),
    "bzip2": bz2.compress(AREAS.encode()),
    "xz": lzma.compress(AREAS.encode()),
    "within an archive": zipped({"a.zip": zipped({"a.csv": AREAS})}),
    "Excel 95": compound_file("Book").replace(b"\x09\x08\x10\0\0\6", b"\x09\x08\x10\0\0\5"),
    "workbook with a password": compound_file("EncryptedPackage"),
    "without the password": xls(areas(6)).replace(b"\xe1\0\2\0\xb0\4", b"\x2f\0\2\0\0\0"),
    "zip with a password": locked_zip(),
    "another method": zipped({"a.csv": AREAS}, zipfile.ZIP_BZIP2),
    "no table in it": "<!DOCTYPE html><html><body>Please log in</body></html>",
    "XML other than": '<?xml version="1.0"?><response><item>6</item></response>',
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_is_not_read_is_named(bench, name):
    assert "damaged" not in refused(bench, FOREIGN[name], name, "does not read")


def test_a_guessed_encoding_is_told_though_the_first_reading_was_quiet(bench):
    content = "year,activity,item,amount,note\n2020,lime,dolomite,1,forêt ÿ\n".encode("cp1252")
    assert bench.run(lime_project(bench, content)).warnings.count("read as Windows-1252") == 1


# Tables in the ledgers of earlier releases


def account_of_stored(bench, content, keys=""):
    """Accounts for a ledger that holds this table of lime, marked as an earlier release's."""
    bench.run(lime_project(bench, text([LIME, [2020, "lime", "dolomite", 1, "t"]])))
    content = content if isinstance(content, bytes) else content.encode()
    with closing(sqlite3.connect(bench.path / "out/ledger.gpkg")) as database, database:
        database.execute("UPDATE documents SET name = 'a', content = ? WHERE kind = 'activity'", [content])
        database.execute("DELETE FROM table_keys")
        database.execute("INSERT INTO table_keys VALUES (1, 'activity', 1, ?)", [f"doubts=warn\n{keys}"])
        checksums = {"documents/activity": zlib.crc32(b"a\0" + content)}
        checksums["table_keys"] = table_checksum(database, "table_keys")
        for name, checksum in checksums.items():
            database.execute("UPDATE checksums SET crc32 = ? WHERE name = ?", [checksum, name])
    return bench.account()


def lime(amount, year=2020):
    return [LIME, [year, "lime", "dolomite", amount, "t"]]


@pytest.mark.parametrize(
    "content, keys, tonnes, warning",
    [
        (xlsx(lime(6000), formats={(1, 3): "#,##0,"}), "", 6000, "cell D2: the number format '#,##0,'"),
        (xls(lime(6), formats={(1, 3): '0" kt"'}), "", 6, "prints 'kt'"),
        (xlsx(lime(44196), formats={(1, 3): "yyyy-mm"}), "", 44196, "the date 2020-12"),
        (web_page(lime("6<br>000")), "", 6000, "set apart"),
        (xlsx([*lime("1.250"), lime("0,5", 2021)[1], lime(0.5, 2019)[1]]), "", 1.25, "read with a decimal point"),
        (f"{table(lime(1, 2021))}<p>※</p>{table(lime(6))}", "", 6, "second table"),
        (text(lime(6)), "sheet=a\n", 6, "has no effect"),
    ],
)
def test_a_table_in_an_earlier_ledger_is_read_as_it_was(bench, content, keys, tonnes, warning):
    out = account_of_stored(bench, content, keys)
    assert out.tonnes("lime", 2020) == close(tonnes * 0.13 * CO2)
    assert warning in out.warnings
