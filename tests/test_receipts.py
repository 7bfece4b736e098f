"""Every number of a table ends in inputs.csv, and a doubt that could change a figure is refused.

The tables are made up, but for those that need ../shared/data.
"""
import csv
import io
import shutil

import openpyxl
import pytest
import xlwt

from test_spreadsheets import xlsx
from test_statistics import KOSIS, with_regions
from workbench import CO2, DATA, ROOT, close, needs_data, sums

OWN = "year,activity,item,amount"
T_CO2_PER_T_DOLOMITE = 0.13 * CO2


def statistics(bench, content, **keys):
    table = {"path": bench.write("table.csv", content), **keys}
    return bench.project(legend=None, activity=table, continent="asia")


def areas(bench, content, regions=None, **keys):
    return bench.project(areas={"path": bench.write("table.csv", content), **keys}, regions=regions)


def dolomite_t(out):
    by_year = sums(out.rows("emissions", source="lime"), "year", "tonnes")
    return {year: t_co2 / T_CO2_PER_T_DOLOMITE for year, t_co2 in by_year.items()}


def receipt(out, file="table.csv"):
    rows = out.rows("inputs", file=file)
    return {(row["what"], row["outcome"]): float(row["amount"]) for row in rows if row["amount"]}


def heads(out, file="table.csv"):
    return {what: amount for (what, outcome), amount in receipt(out, file).items() if outcome == "used"}


def test_the_receipt_of_a_table_of_areas(bench):
    table = "지목별 (단위: km2)\n시도,계,논,밭,가구수\n전국,10,6,4,70\n강원도,3,2,1,30\n경기도,7,4,3,40\n"
    out = bench.run(bench.project(areas=[{"path": bench.write("table.csv", table), "year": 2019},
                                         {"path": bench.write("later.csv", table), "year": 2020}]))
    assert list(out.rows("inputs")[0]) == "file place what outcome amount unit reason".split()
    assert receipt(out) == close({
        ("paddy, 2019", "used"): 600, ("upland, 2019", "used"): 400, ("paddy, 2019", "total"): 600,
        ("upland, 2019", "total"): 400, ("계, 2019", "total"): 2000, ("가구수", "left_out"): 140,
    })
    (paddy,) = out.rows("inputs", file="table.csv", what="paddy, 2019", outcome="used")
    assert (paddy["place"], paddy["unit"]) == ("2 numbers in C4:C5", "ha")
    assert receipt(bench.account()) == receipt(out)


def test_the_receipt_says_why_a_statistic_is_left_out(bench):
    rows = "2020,urea,1,강원도\n2020,urea,20,제주도\n2005,fire,3,강원도\n"
    out = bench.run(with_regions(bench, ["강원도"], "year,activity,amount,region\n" + rows))
    reasons = {row["amount"]: row["reason"] for row in out.rows("inputs", file="statistics.csv", outcome="left_out")}
    assert "outside the project" in reasons["20"] and "outside the years" in reasons["3"]


def test_what_a_total_has_beyond_its_regions_is_in_the_receipt_once(bench):
    out = bench.run(with_regions(bench, ["a", "b"], "year,activity,amount,region\n2020,urea,10,all\n2020,urea,3,a\n"))
    rows = out.rows("inputs", file="statistics.csv", unit="t")
    assert sums(rows, "outcome", "amount") == close({"used": 10, "total": 3})


def test_a_factor_row_without_effect_has_its_reason(bench):
    lines = "carbon_content,urea,0.1\nenteric_ef,pig,2\ncarbon_content,dolomite,0.1\n"
    mine = bench.write("mine.csv", "parameter,item,value\n" + lines)
    later = bench.write("later.csv", "parameter,item,value\ncarbon_content,dolomite,0.12\n")
    table = bench.write("table.csv", f"{OWN}\n2020,urea,,1\n2020,lime,dolomite,1\n")
    out = bench.run(bench.project(legend=None, activity=table, factors=["ipcc2006", mine, later]))
    rows = {row["place"]: (row["outcome"], row["reason"]) for row in out.rows("inputs", file="mine.csv")}
    assert rows["C2"] == ("used", "") and rows["C3"][0] == rows["C4"][0] == "left_out"
    assert "needs this parameter" in rows["C3"][1] and "later.csv takes its place" in rows["C4"][1]
    assert "nothing uses line 3, 4: " in out.warnings and "a row of carbon_content in later.csv" in out.warnings


def test_a_number_that_no_step_deals_with_stops_the_run(bench):
    book = xlsx([["class", 2019, 2020], ["forest", 6, 6, None, None, 1000]])
    areas(bench, book)
    bench.refused(saying=["table.csv, cell F2", "1000", "range:"])
    out = bench.run(areas(bench, book, range="A:C"))
    assert "outside the key `range`" in out.rows("inputs", what="other cells")[0]["reason"]


LIME = "2019,lime,dolomite,10{}\n2020,lime,dolomite,20{}\n"
WIDE = "activity,item,2019,2020,2021\n"


@pytest.mark.parametrize(
    "content, saying, keys, expected",
    [
        (f"{OWN},UNIT_MULT\n" + LIME.format(",3", ",3"), "UNIT_MULT", {"ignore": "UNIT_MULT", "unit": "kt"},
         [1e4, 2e4]),
        (f"{OWN},days\n" + LIME.format(",120", ",90"), "'days'", {"ignore": "days"}, [10, 20]),
        (f"{OWN},shown\n" + LIME.format(",thousands", ",thousands"), "'shown'", {"ignore": "shown"}, [10, 20]),
        (f"{OWN},weighed\n" + LIME.format(",kg", ",t"), "'weighed'", {"ignore": "weighed"}, [10, 20]),
        (f"{OWN},county\n" + LIME.format(",north", ",south"), "'county'", {"ignore": "county"}, [10, 20]),
        (f"Lime (in thousands)\n{OWN}\n" + LIME.format("", ""), "thousands", {"unit": "kt"}, [1e4, 2e4]),
        ("activity,item,2019 (x1000),2020\nlime,dolomite,10,20\n", "x1000", {"unit": "t"}, [10, 20]),
        (f"{OWN}\n2019,lime,dolomite,10\n#2020,lime,dolomite,50\n2021,lime,dolomite,30\n", "line 3",
         {"comments": "skip"}, [10, 20, 30]),
        (WIDE + "lime,dolomite,10,n/a,30\n", "'n/a'", {"missing": "unknown"}, [10, 20, 30]),
        (WIDE + "lime,dolomite,10,,30\n", "missing:", {"missing": "zero"}, [10, 0, 30]),
        (f"{OWN}\n2019,lime,dolomite,10\n2020,lime,dolomite,\n2021,lime,dolomite,30\n", "line 3",
         {"missing": "unknown"}, [10, 20, 30]),
        ("activity,item,2019,2O20,2021\nlime,dolomite,10,50,30\n", "2O20", {"ignore": "2O20"}, [10, 20, 30]),
        (f"{OWN}\n2019,lime,dolomite,10\n(unit: kt)\n{OWN}\n2020,lime,dolomite,20\n", "line 3",
         {"range": "1-2", "unit": "t"}, [10]),
        (WIDE + "lime,dolomite,10,20,30\nactivity,item,2022,2023,2024\nlime,limestone,1,1,1\n", "range: 1-2",
         {"range": "1-2"}, [10, 20, 30]),
        (f"lime,limestone,2018,5\n{OWN}\n" + LIME.format("", ""), "above the header", {"range": "2-4"}, [10, 20]),
    ],
)
def test_a_doubt_is_refused_and_its_key_settles_it(bench, content, saying, keys, expected):
    statistics(bench, content)
    message = bench.refused(saying=["table.csv", saying])
    assert "x1000" in saying or f"{next(iter(keys))}:" in message
    found = dolomite_t(bench.run(statistics(bench, content, **keys)))
    assert [found.get(2019 + i, 0) for i in range(len(expected))] == close(expected)


@pytest.mark.parametrize(
    "title, cells",
    [("note", ["a", "b"]), ("checked_by", ["kim", "lee"]), ("데이터기준일자", [20200101, 20210101]), ("price", [900, 950]),
     ("Flag", ["A", "E"]), ("page", [12, 13]), ("area (ha)", [5, 6]), ("UNIT_MULT", [0, 0]), ("item_code", [7, 7])],
)
def test_an_ordinary_column_needs_no_key(bench, title, cells):
    out = bench.run(statistics(bench, f"{OWN},{title}\n" + LIME.format(*(f",{cell}" for cell in cells))))
    assert dolomite_t(out) == close({2019: 10, 2020: 20})


def test_an_index_comments_and_a_series_that_starts_later_need_no_key(bench):
    content = ",activity,item,2019,2020\n# checked in 2021, and again, later\n0,lime,dolomite,10,20\n1,urea,,,5\n"
    assert dolomite_t(bench.run(statistics(bench, content))) == close({2019: 10, 2020: 20})


def test_a_row_that_starts_like_a_comment_may_be_read(bench):
    table = "region,class,2019,2020\n#1,forest,6,6\n#2,forest,4,4\nwest,forest,1,1\n"
    out = bench.run(areas(bench, table, comments="read"))
    assert sums(out.rows("land_areas", year=2020), "region", "area_ha") == close({"#1": 6, "#2": 4, "west": 1})


def test_a_row_of_figures_that_look_like_years(bench):
    table = "지역,논,밭\n북부,1950,2010\n남부,30,40\n"
    bench.write("other.csv", "지역,논,밭\n북부,1,1\n남부,1,1\n")
    tables = [{"path": bench.write("table.csv", table), "year": 2019}, {"path": "other.csv", "year": 2020}]
    bench.project(areas=tables)
    bench.refused(saying=["table.csv, line 2", "header_rows: 1"])
    tables[0]["header_rows"] = 1
    assert bench.run(bench.project(areas=tables)).total("land_areas", "area_ha", year=2019) == close(4030)


def test_a_table_beside_another(bench):
    areas(bench, "class,2019,,class,2020\nforest,6,,paddy,5\npaddy,4,,forest,5\n")
    bench.refused(saying=["column D", "range: A:C"])


def test_a_unit_outside_the_range_is_not_lost(bench):
    areas(bench, "(단위: 천ha)\nclass,2019,2020\nforest,6,6\n", range="2-3")
    bench.refused(saying=["outside the key `range`", "unit:"])


@pytest.mark.parametrize("column, cells", [("forest_type", "conifer"), ("where", "north"), ("share", "0.5")])
def test_a_factor_is_not_given_to_all_land_for_want_of_a_selector(bench, column, cells):
    mine = bench.write("mine.csv", f"parameter,value,{column}\nbiomass_growth,2,{cells}\ncarbon_fraction,0.5,\n")
    bench.series([2019, 2020], "forest forest", factors=["ipcc2006", mine])
    bench.refused(saying=["mine.csv", f"ignore: {column}"])


def test_a_column_that_may_weigh_the_samples(bench):
    rows = "forest,forest,0.1\nforest,forest,0.5\ncropland,cropland,0.5\ncropland,forest,0.5\n"
    bench.write("samples.csv", "map_class,reference_class,inclusion_prob\n" + rows)
    bench.write("mapped.csv", "class,area_ha\nforest,9\ncropland,1\n")
    bench.refused("accuracy", "--samples", "samples.csv", "--areas", "mapped.csv", saying=["inclusion_prob"])


def test_names_that_differ_only_in_case(bench):
    table = "year,region,class,area\n2019,North,forest,6\n2020,north,forest,6\n"
    areas(bench, table)
    bench.refused(saying=["line 3", "'north' and 'North'", "letter_case:"])
    out = bench.run(areas(bench, table, letter_case="same"))
    assert sums(out.rows("land_areas", year=2020), "region", "area_ha") == close({"North": 6})
    areas(bench, "class,2019,2020\nForest,6,6\nforest,6,6\n")
    bench.refused(saying=["already given"])


HERD = "축종(1),축종(2),2021 사육두수\n합계,소계,{}\n대가축,소계,1000\n대가축,젖소,400\n대가축,한우,600\n돼지,소계,2000\n"


def test_nested_labels_give_their_items(bench):
    out = bench.run(statistics(bench, HERD.format(3000)))
    expected = {"dairy": 400, "korean_cattle": 600, "pig": 2000}
    assert heads(out) == {f"livestock, {item}, 2021": count for item, count in expected.items()}


@pytest.mark.parametrize("total", [3500, 2500])
def test_a_total_must_agree_with_its_parts(bench, total):
    statistics(bench, HERD.format(total))
    bench.refused(saying=["line 2", f"is {total}", "add up to 3000", "check_totals: no"])
    assert sum(heads(bench.run(statistics(bench, HERD.format(total), check_totals="no"))).values()) == 3000
    assert sum(heads(bench.run(statistics(bench, HERD.format(total), ignore="합계"))).values()) == 3000


def test_a_total_shows_that_a_missing_part_is_0(bench):
    table = "축종,2019 사육두수,2020 사육두수,2021 사육두수\n계,30,10,30\n젖소,10,10,10\n돼지,20,…,20\n"
    mine = bench.write("mine.csv", "parameter,item,value\nenteric_ef,dairy,1000\nenteric_ef,pig,100\n")
    out = bench.run(bench.project(legend=None, activity=bench.write("table.csv", table), factors=["ipcc2006", mine]))
    assert out.tonnes("enteric", 2020) == close(10)


def test_rows_of_one_item_add_up_only_under_their_total(bench):
    rows = "돼지,자돈,5\n돼지,모돈,7\n젖소,소계,1\n"
    statistics(bench, "축종,구간,2021 사육두수\n" + rows)
    bench.refused(saying=["already given"])
    out = bench.run(statistics(bench, "축종,구간,2021 사육두수\n합계,소계,13\n" + rows))
    assert heads(out)["livestock, pig, 2021"] == 12


def test_an_animal_that_is_not_known_is_no_other_measure(bench):
    statistics(bench, "연도,돼지 사육두수,타조 사육두수,돼지 농가수\n2021,10,5,2\n")
    bench.refused(saying=["타조 사육두수", "ignore:"])


def test_an_area_of_an_unknown_class_is_no_other_measure(bench):
    table = "연도,논 면적,기타 면적,논 지번수\n2019,6,4,9\n2020,6,4,9\n"
    areas(bench, table)
    bench.refused(saying=["기타 면적", "ignore:"])
    assert bench.run(areas(bench, table, ignore="기타 면적")).total("land_areas", "area_ha", year=2020) == close(6)


def test_a_quarter_is_not_the_year(bench):
    statistics(bench, "activity,item,2020.1/4\nlime,dolomite,10\n")
    bench.refused(saying=["1 of the months or quarters of 2020", "missing: zero"])
    quarters = "activity,item,2020.1/4,2020.2/4,2020.3/4,2020.4/4{}\nlime,dolomite,1,2,3,4{}\n"
    assert dolomite_t(bench.run(statistics(bench, quarters.format("", "")))) == close({2020: 10})
    statistics(bench, quarters.format(",2020", ",10"))
    bench.refused(saying=["only the year's sum"])
    assert dolomite_t(bench.run(statistics(bench, "activity,item,2020.12.31\nlime,dolomite,10\n"))) == close({2020: 10})


@pytest.mark.parametrize("total, status", [(10, 0), (12, 2)])
def test_the_margins_of_a_matrix_and_of_strata_are_checked(bench, total, status):
    moves = f"2000,2020,forest,forest,7\n2000,2020,forest,upland,3\n2000,2020,forest,total,{total}\n"
    bench.project(matrices=bench.write("table.csv", "from_year,to_year,from_class,to_class,area_ha\n" + moves))
    bench.call("check", "project.yaml", status=status)
    bench.write("samples.csv", "map_class,reference_class,count\nforest,forest,5\ncropland,cropland,5\n")
    bench.write("mapped.csv", f"class,area_ha\nforest,9000\ncropland,1000\ntotal,{total}000\n")
    bench.call("accuracy", "--samples", "samples.csv", "--areas", "mapped.csv", status=status)


@pytest.mark.parametrize(
    "table",
    ["연도,요소(톤),자료구분\n2019,450,\n2020,460,잠정\n", "year,urea (t),OBS_FLAG\n2019,450,\n2020,460,e\n",
     "구분,2019,2020 잠정\n요소(톤),450,460\n", "구분,2019,2020\n,,추정치\n요소(톤),450,460\n"],
)
def test_a_provisional_figure_is_a_figure(bench, table):
    assert bench.run(statistics(bench, table)).tonnes("urea", 2020) == close(460 * 0.2 * CO2)


def test_a_column_of_multipliers_is_no_finer_part(bench):
    statistics(bench, "축종,시점,값,k\n젖소,2020,4,1000\n돼지,2020,20,1000\n", activity="livestock")
    bench.refused(saying=["'k'", "may scale"])


def test_a_figure_is_not_left_out_for_a_whole_that_is_not_there(bench):
    table = "연도,요소(톤),조사\n2019,450,\n2020,460,표본\n"
    statistics(bench, table)
    bench.refused(saying=["line 3", "표본", "ignore"])
    assert bench.run(statistics(bench, table, ignore="조사")).tonnes("urea", 2020) == close(460 * 0.2 * CO2)


def indented_by_style(save):
    if save == "xlsx":
        book = openpyxl.Workbook()
        for row in ["구분", 2019, 2020], ["밭", 600, 600], ["과수원", 100, 100]:
            book.active.append(row)
        book.active["A3"].alignment = openpyxl.styles.Alignment(horizontal="left", indent=1)
    else:
        book = xlwt.Workbook()
        sheet = book.add_sheet("areas")
        for r, row in enumerate([["구분", 2019, 2020], ["밭", 600, 600], ["과수원", 100, 100]]):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, xlwt.easyxf(f"alignment: horizontal left, indent {int((r, c) == (2, 0))}"))
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("indent", ["  ", "\u3000", "- ", "xlsx", "xls"])
def test_an_indented_row_is_not_added_to_the_row_above(bench, indent):
    table = indented_by_style(indent) if "xls" in indent else f"구분,2019,2020\n밭,600,600\n{indent}과수원,100,100\n"
    areas(bench, table)
    bench.refused(saying=["line 3", "below line 2", "indented: skip"])
    for choice, area_ha in ("skip", 600), ("add", 700):
        out = bench.run(areas(bench, table, indented=choice))
        assert out.total("land_areas", "area_ha", year=2020) == close(area_ha)


def test_a_category_that_is_nearly_the_sum_of_its_classes(bench):
    table = "구분,2019,2020\n산림,100,100\n침엽수림,50,51\n활엽수림,45,44\n"
    areas(bench, table)
    bench.refused(saying=["'산림' is nearly the sum", "ignore:"])
    assert bench.run(areas(bench, table, check_totals="no")).total("land_areas", "area_ha", year=2020) == close(195)


def test_rows_that_are_indented_below_their_total_need_no_key(bench):
    out = bench.run(areas(bench, "구분,2019,2020\n계,10,10\n  논,6,6\n  밭,4,4\n"))
    assert out.total("land_areas", "area_ha", year=2020) == close(10)


@pytest.mark.parametrize(
    "table, saying",
    [("축종,2020 사육두수\n닭1),170\n돼지,5\n주: 1) 닭은 천 마리 단위임\n", "천 마리 단위임"),
     ("(단위: 마리, 닭은 천수)\n축종,2020 사육두수\n닭,170\n", "닭은 천수"),
     ("축종,2020 사육두수,비고\n닭,170,단위: 천수\n돼지,5,\n", "'비고'"),
     ("Urea (short tons)\nyear,activity,amount\n2020,urea,450\n", "short tons"),
     ("Urea (2015=100)\nyear,activity,amount\n2020,urea,110\n", "2015=100"),
     ("가축 사육두수 전년대비 증감\n축종,2019,2020\n한우,30,100\n", "activity: NAME")],
)
def test_words_that_change_the_unit_are_not_passed_over(bench, table, saying):
    statistics(bench, table)
    bench.refused(saying=["table.csv", saying])


def test_a_matrix_of_rates(bench):
    moves = "from_year,to_year,from_class,to_class,area (ha/yr)\n2000,2010,forest,upland,50\n"
    bench.project(matrices=bench.write("table.csv", moves))
    bench.refused(saying=["ha/yr", "whole interval"])


def test_a_group_of_regions_is_not_added_to_its_members(bench):
    rows = "지역,2020 요소 (톤)\n수도권,600\n서울,100\n인천,200\n경기,300\n강원,50\n"
    assert bench.run(statistics(bench, rows)).tonnes("urea", 2020) == close(650 * 0.2 * CO2)
    statistics(bench, "region,2020 urea (t)\nEU27,5000\nGermany,700\nFrance,500\n")
    bench.refused(saying=["EU27", "ignore:"])


def test_a_table_that_gives_no_figure(bench):
    others = bench.write("others.csv", f"{OWN}\n2020,urea,,1\n")
    bench.project(legend=None, activity=[others, bench.write("table.csv", WIDE + "lime,dolomite,,,\n")])
    bench.refused("check", "project.yaml", saying=["table.csv gives no figure"])


def test_a_province_is_not_the_sum_of_some_of_its_districts(bench):
    table = bench.write("table.csv", "시군,2020 요소 (톤)\n춘천시,1\n원주시,2\n")
    with_regions(bench, ["강원도"], [table])
    bench.refused(saying=["2 of its 18 districts", "missing: zero"])
    out = bench.run(with_regions(bench, ["강원도"], {"path": table, "missing": "zero"}))
    assert out.tonnes("urea", 2020) == close(3 * 0.2 * CO2)


def test_a_sum_of_regions_does_not_lose_one_for_a_year(bench):
    rows = "2019,urea,1,a\n2019,urea,5,b\n2020,urea,1,a\n"
    with_regions(bench, [], "year,activity,amount,region\n" + rows)
    bench.refused(saying=["line 3", "b has urea in 2019", "missing: zero"])


@pytest.mark.parametrize("name", ["청주시(소계)", "청주시 계", "청주시소계"])
@pytest.mark.parametrize("subtotal", [29, 30])
def test_a_subtotal_in_a_name_is_not_a_region(bench, name, subtotal):
    rows = f"{name},{subtotal},{subtotal}\n청주 상당구,20,20\n청주 서원구,10,10\n충주시,50,50\n"
    out = bench.run(areas(bench, "시군구,2019 임야,2020 임야\n" + rows))
    assert sums(out.rows("land_areas", year=2020), "region", "area_ha") == {"청주 상당구": 20, "청주 서원구": 10, "충주시": 50}


def test_a_subtotal_whose_parts_cannot_be_told(bench):
    areas(bench, "region,class,2019,2020\nNorth total,forest,29,29\na,forest,20,20\nb,forest,10,10\nc,forest,7,7\n")
    bench.refused(saying=["line 2", "a total by its name", "ignore:"])


@pytest.mark.parametrize(
    "keys, saying",
    [({"ignore": "nothing"}, "no column or label 'nothing'"), ({"columns": {"region": "county"}}, "no column 'county'"),
     ({"total": "everywhere"}, "no region 'everywhere'"), ({"missing": "guess"}, "zero or unknown"),
     ({"range": "here"}, "A5:F20")],
)
def test_a_key_that_names_nothing_is_refused(bench, keys, saying):
    statistics(bench, f"{OWN}\n" + LIME.format("", ""), **keys)
    bench.refused(saying=[saying])


def test_a_key_of_a_table_that_has_no_effect(bench):
    out = bench.run(statistics(bench, f"{OWN}\n" + LIME.format("", ""), item="limestone"))
    assert "the key `item` has no effect" in out.warnings
    assert out.rows("inputs", what="the key `item`", outcome="left_out")


def test_a_column_that_toji_knows_may_be_ignored(bench):
    mine = {"path": bench.write("mine.csv", "parameter,item,soil,value\ncarbon_content,urea,mixed soils,0.1\n")}
    table = bench.write("table.csv", f"{OWN}\n2020,urea,,3\n")
    out = bench.run(bench.project(legend=None, activity=table, factors=["ipcc2006", mine | {"ignore": "soil"}]))
    assert out.tonnes("urea", 2020) == close(0.3 * CO2)


def test_the_key_activity_picks_among_rows(bench):
    out = bench.run(statistics(bench, f"{OWN}\n2020,urea,,7\n" + LIME.format("", ""), activity="lime"))
    assert out.rows("emissions", source="urea") == [] and receipt(out)["other activities", "left_out"] == 7


@pytest.mark.parametrize(
    "table, regions, saying",
    [
        ("시도,2019 임야 (ha),2020 임야 (ha)\n충청북도,4900000,4900000\n", None, "충청북도 has about 740,000 ha"),
        ("year,class,area_ha\n2019,forest,400000\n2020,forest,400000\n", "제주도", "제주특별자치도"),
        ("시도,2019 임야 (ha),2020 임야 (ha)\n전국,63000000,63000000\n", None, "South Korea"),
        ("year,class,area_ha\n2019,forest,6e10\n2020,forest,6e10\n", None, "the earth"),
        ("year,class,area\n2019,forest,7e9\n2020,forest,7e9\n", None, "more than any country"),
        # 80,000,000 m² and as many 평 would both fit in the province.
        ("시군구,2019 임야,2020 임야\n증평군,80000000,80000000\n", None, "unit: m2"),
    ],
)
def test_more_land_than_there_is(bench, table, regions, saying):
    areas(bench, table, regions)
    bench.refused(saying=["table.csv", saying])


@pytest.mark.parametrize("forest, built, unit", [(6_000_000_000, 1_400_000_000, "m2"), (6000, 1400, "km2")])
def test_the_only_unit_that_suits_the_province_is_taken(bench, forest, built, unit):
    out = bench.run(areas(bench, f"연도,시도,임야,대\n2019,충북,{forest},{built}\n2020,충북,{forest},{built}\n"))
    assert out.total("land_areas", "area_ha", year=2020) == close(740_000) and f"read as {unit}" in out.warnings


def test_rice_beyond_the_land(bench):
    with_regions(bench, ["a", "b"], "year,activity,amount,region\n2020,rice_area,10,b\n")
    bench.refused(saying=["line 2", "rice_area in 2020 is 10 ha", "of b is 2 ha"])
    two_crops = bench.run(with_regions(bench, ["a", "b"], "year,activity,amount,region\n2020,rice_area,4,b\n"))
    assert "more than all the land" in two_crops.warnings
    statistics(bench, "year,activity,amount,region\n2020,rice_area,5000000,충청북도\n")
    bench.refused(saying=["충청북도 has about"])


@pytest.mark.parametrize(
    "rows, warns",
    [("2019,urea,12,\n2020,urea,11000,\n", True), ("2019,urea,12,\n2020,urea,110,\n", False),
     ("2019,urea,0,\n2020,urea,11000,\n", False),
     ("2020,urea,3,a\n2020,urea,4,b\n2020,urea,5,c\n2020,urea,4100,d\n", True)],
)
def test_a_figure_a_thousand_times_its_neighbours(bench, rows, warns):
    out = bench.run(statistics(bench, "year,activity,amount,region\n" + rows))
    assert ("in the same unit" in out.warnings) == warns


FAO = "Domain Code,Area Code (M49),Area,Element Code,Element,Item Code,Item,Year Code,Year,Unit,Value,Flag\n"


def fao(rows):
    return FAO + "".join(f'X,999,Ruritania,1,{e},{c},"{i}",{y},{y},{u},{v},A\n' for e, c, i, y, u, v in rows)


def test_faostats_livestock(bench):
    rows = [("Stocks", 866, "Cattle", 2020, "An", 100), ("Milk Animals", 882, "Raw milk of cattle", 2020, "An", 30),
            ("Stocks", 1057, "Chickens", 2020, "1000 An", 5), ("Stocks", 2029, "Poultry Birds", 2020, "1000 An", 5),
            ("Stocks", 1034, "Swine / pigs", 2020, "An", 7), ("Production", 882, "Raw milk of cattle", 2020, "t", 90)]
    out = bench.run(statistics(bench, fao(rows)))
    expected = {"dairy": 30, "beef": 70, "chicken": 5000, "pig": 7}
    assert heads(out) == {f"livestock, {item}, 2020": count for item, count in expected.items()}
    statistics(bench, fao(rows[:1]))
    bench.refused(saying=["dairy cows", "item: beef"])
    statistics(bench, fao([("Stocks", 1072, "Geese", 2020, "An", 9)]))
    bench.refused(saying=["ignore: Geese"])


def sawnwood(years):
    rows = [("Production", 1632, "Sawnwood, coniferous", year, "m3", 600) for year in range(2010, 2021)]
    return rows + [("Production", 1633, "Sawnwood, non-coniferous", year, "m3", 400) for year in years]


def wood_t_co2(bench, rows, **keys):
    table = {"path": bench.write("table.csv", fao(rows)), **keys}
    out = bench.run(bench.project(legend=None, activity=table, wood_approach="stock_change"))
    return {year: t for year, t in sums(out.rows("emissions"), "year", "tonnes").items() if abs(t) > 1e-6}


def test_a_part_of_a_sum_in_faostat_lacks_a_year(bench):
    gap = sawnwood(year for year in range(2010, 2021) if year != 2016)
    assert wood_t_co2(bench, gap) == {}
    # 400 m³ × 0.229 t C × (1 − exp(−k)) / k × 44/12, with k = ln 2 / 35.
    assert wood_t_co2(bench, gap, missing="zero")[2016] == close(332.56, rel=1e-4)
    statistics(bench, fao(sawnwood(range(2010, 2020))))
    bench.refused(saying=["after 2019", "missing: zero"])
    statistics(bench, fao([*gap, ("Production", 9999, "Sawnwood, other", 2020, "m3", 5)]))
    bench.refused(saying=["Sawnwood, other", "ignore:"])


def test_the_grades_of_paper_add_up(bench):
    rows = [("Production", 1671, "Newsprint", year, "t", 100) for year in range(2010, 2021)]
    rows += [("Production", 1617, "Case materials", year, "t", 500) for year in range(2010, 2020)]
    rows += [("Production", 1617, "Case materials", 2020, "t", 1200)]
    # 700 t × 0.386 t C × (1 − exp(−k)) / k × 44/12, with k = ln 2 / 2.
    assert wood_t_co2(bench, rows) == close({2020: -837.28}, rel=1e-5)


@needs_data
def test_koreas_household_waste(bench):
    path = KOSIS / "household_waste_2021.csv"
    out = bench.run(bench.project(legend=None, activity=str(path), continent="asia"))
    rows = [row for row in out.rows("inputs", file=path) if row["amount"]]
    used = sums([row for row in rows if row["outcome"] == "used"], "what", "amount")
    for activity, tonnes in ("incineration", 5_011_416.2), ("landfill", 2_475_575.9):
        assert sum(t for what, t in used.items() if what.startswith(activity)) == close(tonnes, rel=1e-6)
    assert used["incineration, plastic, 2021"] == close(1_087_957.3, rel=1e-6)
    table = list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))[5:]
    numbers = [float(cell.replace(",", "")) for row in table for cell in row[4:] if cell.strip(" -")]
    assert sum(float(row["amount"]) for row in rows) == close(sum(numbers))


@needs_data
def test_chungbuks_land_records(bench):
    files = [str(path) for year in ("2018", "2025") for path in (DATA / "chungbuk").glob(f"*_{year}*")]
    out = bench.run(bench.project(areas=[{"path": path, "year": year} for path, year in zip(files, (2018, 2025))]))
    reported = [row for row in out.rows("land_areas") if row["class"] != "not_reported"]
    by_year = sums(reported, "year", "area_ha")
    assert [by_year[2018], by_year[2025]] == close([740_512.6, 740_672.6], rel=1e-7)


def test_doubts_in_the_tables_of_an_earlier_ledger_are_warnings(bench):
    """Version 0.5.0 wrote the ledger, from tables with a commented row, an unknown column, a missing figure, a foreign
    unit and rows that it dropped."""
    shutil.copytree(ROOT / "tests/fixtures/ledger-v4-doubts", bench.path / "out")
    for _ in range(2):
        out = bench.account()
        assert dolomite_t(out) == close({2019: 10, 2020: 20, 2021: 30})
        assert heads(out, "herd.csv") == {"livestock, korean_cattle, 2020": 300, "livestock, pig, 2020": 50}
        assert "starts like a comment" in out.warnings and "may scale the figures" in out.warnings
        shutil.rmtree(bench.path / "out")
        (bench.path / "again").rename(bench.path / "out")
    bench.write("lime.csv", f"{OWN},days\n" + LIME.format(",120", ",90"))
    bench.refused("account", "out", "-o", "again", "--activity", "lime.csv", saying=["'days'"])


def test_columns_that_the_first_release_ignored_stay_ignored_in_its_ledger(bench):
    """Version 0.1.0 wrote it, with 100 pigs whose `system` is intensive and an enteric_ef of 2 whose `age` is adult."""
    shutil.copytree(ROOT / "tests/fixtures/ledger-v1-columns", bench.path / "out")
    assert bench.account().tonnes("enteric", 2001) == close(0.2)
    assert bench.run("again", output="third", command="account").tonnes("enteric", 2001) == close(0.2)
    bench.call("export", "out", "-o", "out.xlsx")
    bench.call("compare", "out", "out")
