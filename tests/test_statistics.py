"""Statistics as they are downloaded: pivoted, with totals among their parts, and regions under many names."""
import csv
import io
import itertools
import random
import re

import pytest

from test_spreadsheets import FORMATS
from workbench import CO2, DATA, box, close, needs_data, sums

KOSIS = DATA / "kosis"
T_CO2_PER_T_UREA = 0.2 * CO2


def areas_by(out, keys="region", year=2020):
    return sums(out.rows("land_areas", year=year), keys, "area_ha")


def run_areas(bench, *contents, **keys):
    files = [bench.write(f"areas{i}.csv", content) for i, content in enumerate(contents)]
    return bench.run(bench.project(areas=files, **keys))


def with_regions(bench, names, statistics, **keys):
    """Each region has one more hectare of cropland than the one before."""
    shapes = [(box(50 * i * (i + 1), 0, 100 * (i + 1), 100), name) for i, name in enumerate(names)]
    cells = ["upland upland"] * max(len(names) * (len(names) + 1) // 2, 1)
    regions = bench.polygons(f"regions{len(list(bench.path.glob('*.gpkg')))}.gpkg", shapes) if names else None
    if isinstance(statistics, str):
        statistics = bench.write("statistics.csv", statistics)
    return bench.series([2019, 2020], *cells, regions=regions, activity=statistics, **keys)


def urea_t(bench, names, rows, header="region"):
    lines = [f"{header},year,activity,amount"] + [re.sub(r",([\d.]+)$", r",2020,urea,\1", row) for row in rows]
    out = bench.run(with_regions(bench, names, "\n".join(lines)))
    found = sums(out.rows("emissions", source="urea", year=2020), "region", "tonnes")
    return {region: round(tonnes / T_CO2_PER_T_UREA, 6) for region, tonnes in found.items()}, out.warnings


def test_the_28_jimok_add_up_by_class_with_no_legend(bench):
    names = [row["label"] for row in bench.table("legends", "kr-jimok")]
    out = run_areas(bench, "지목별,2019,2020\n총 계,406,406\n" + "".join(f"{n},{i},{i}\n" for i, n in enumerate(names, 1)))
    assert areas_by(out, "class")["settlement"] == close(sum(range(6, 17)) + sum(range(21, 28)))
    assert sum(areas_by(out).values()) == close(406)


def test_class_names_match_whatever_their_spaces_and_dots(bench):
    names = "시가화건조지역", "상업ㆍ업무시설", "기타 나지", "무립목지", "경지정리가안된논"
    out = run_areas(bench, "분류,2019,2020\n" + "".join(f"{name},1,1\n" for name in names), legend="kr-landcover")
    assert areas_by(out, "class") == close({"settlement": 3, "unstocked": 1, "paddy": 1})


def test_a_name_beside_a_code_is_surer_than_the_code(bench):
    rows = "".join(f"{year},420,골프장,1\n{year},430,기타초지,2\n{year},310,활엽수림,4\n" for year in (2019, 2020))
    out = run_areas(bench, "year,LV2_CODE,LV2_NAME,area\n" + rows, legend="kr-landcover")
    assert areas_by(out, "class") == close({"settlement": 1, "grassland": 2, "broadleaf": 4})
    assert "code 420 means grassland" in out.warnings


@pytest.mark.parametrize("total", ["총계", "소계", "전체", "합 계", "전국", "남한", "Total", "Korea as a whole"])
def test_a_total_is_not_counted_beside_its_parts(bench, total):
    out = run_areas(bench, f"region,class,2019,2020\n{total},forest,100,90\na,forest,70,65\nb,forest,30,25\n")
    assert areas_by(out, year=2019) == close({"a": 70, "b": 30})


def test_subtotals_are_found_by_their_sums_unless_the_project_says_otherwise(bench):
    figures = {"North": (30, 33), "a": (10, 12), "b": (20, 21), "c": (5, 4), "d": (6, 9), "South": (11, 13)}
    table = "region,class,2019,2020\n" + "".join(f"{name},forest,{a},{b}\n" for name, (a, b) in figures.items())
    assert set(areas_by(run_areas(bench, table))) == set("abcd")
    out = bench.run(bench.project(areas={"path": "areas0.csv", "total": "none"}))
    assert set(areas_by(out)) == set(figures)


def test_class_totals_and_levels_are_not_counted_twice(bench):
    flat = "지목,2019,2020\n산림,10,10\n침엽수,6,7\n활엽수,4,3\n입목지 계,10,10\n논,5,5\n"
    levels = "분류(1),분류(2),2019,2020\n계,소계,15,15\n산림지역,소계,10,10\n산림지역,침엽수림,6,7\n산림지역,활엽수림,4,3\n논,소계,5,5\n"
    for table in flat, levels:
        assert areas_by(run_areas(bench, table), "class") == close({"conifer": 7, "broadleaf": 3, "paddy": 5})


def test_what_a_total_has_beyond_its_parts_is_kept(bench):
    rows = "전국,소계,100,100\n강원도,소계,60,60\n강원도,춘천시,20,20\n강원도,원주시,15,-\n"
    out = run_areas(bench, "행정구역별(1),행정구역별(2),2019,2020\n행정구역별(1),행정구역별(2),임야,임야\n" + rows)
    assert areas_by(out) == close({"(rest)": 40, "강원도 (rest)": 40, "강원도 춘천시": 20})
    assert sums(out.rows("region_totals", year=2020), "level region", "area_ha") == close(
        {("0", "all"): 100, ("1", "강원특별자치도"): 60}
    )
    assert areas_by(run_areas(bench, "연도,계,논,밭\n2019,10,4,4\n2020,10,4,4\n"), "class")["not_reported"] == close(2)


def test_the_order_of_columns_changes_nothing(bench):
    rows = [("시점", "논", "밭"), (2000, 90, 70), (2004, 80, 75), (2020, 70, 60)]
    tables = ("".join(",".join(map(str, row[::step])) + "\n" for row in rows) for step in (1, -1))
    forward, backward = (run_areas(bench, table, timing="spread").rows("emissions") for table in tables)
    assert forward == backward


def test_regions_that_were_merged_are_followed_as_one(bench):
    rows = "2019,마산시,forest,30\n2019,진해시,forest,10\n2020,창원시,forest,40\n2019,진주시,forest,7\n2020,진주시,forest,7\n"
    assert areas_by(run_areas(bench, "year,region,class,area\n" + rows)) == close({"경상남도 (rest)": 40, "진주시": 7})


def test_a_province_heads_its_districts_in_one_column(bench):
    rows = "서울특별시,3,3\n중구,1,1\n종로구,2,2\n부산광역시,9,9\n중구,4,4\n서구,5,5\n세종특별자치시,6,6\n세종시,6,6\n"
    out = run_areas(bench, "산림면적 (ha)\n행정구역별,2019,2020\n행정구역별,임야,임야\n" + rows)
    assert sum(areas_by(out).values()) == close(18) and areas_by(out)["부산광역시 중구"] == close(4)


def test_a_series_in_several_files_follows_a_renamed_province(bench):
    files = [
        bench.write("land_2019.csv", "시도,논,밭\n강원도,4,6\n전라북도,1,1\n"),
        {"path": bench.write("later.csv", "시도,논,밭\n전북특별자치도,0.01,0.01\n강원,0.03,0.07\n"), "year": 2020, "unit": "km2"},
    ]
    assert areas_by(bench.run(bench.project(areas=files)), "region class")["강원도", "paddy"] == close(3)
    assert areas_by(bench.run(bench.project(areas=files, regions="전북"))) == close({"전라북도": 2})


@pytest.mark.parametrize(
    "contents, saying",
    [
        (["region,class,2019,2020\n계,forest,10,10\na,forest,8,8\nb,forest,8,8\n"], "more than its 10 ha"),
        (["연도,계,논,밭\n2019,10,8,8\n2020,10,8,8\n"], "more than their total"),
        (["class,2019,2020\nforest,1,1\nforest,2,2\n"], "already given"),
        (["연도,논,인구\n2019,1,8\n2020,1,8\n"], "'인구' is no class"),
        (["class,area\nforest,1\n"], "year: 2020"),
        (["class,2018,2020\npaddy,1,1\n", "class,2019,2020\nforest,1,1\n"], "would vanish"),
    ],
)
def test_areas_that_do_not_fit_together_are_refused(bench, contents, saying):
    bench.project(areas=[bench.write(f"areas{i}.csv", content) for i, content in enumerate(contents)])
    bench.refused(saying=["areas0.csv", saying])


def test_the_remainder_takes_missing_land_as_park_lee_and_kim_do(bench):
    out = run_areas(bench, "연도,논\n2000,100\n2001,90\n2020,90\n", remainder="other_land", factors="gpg2003")
    assert areas_by(out, "class") == close({"paddy": 90, "other_land": 10})
    assert out.tonnes("mineral_soil", 2020) == close(10 * 63 * 1.1 / 20 * CO2)


@pytest.mark.parametrize(
    "names, rows, expected",
    [
        (["강원도", "전북"], ["강원특별자치도,1", "전라북도,2"], [1, 2]),
        (["51", "26"], ["강원,1", "부산시,2"], [1, 2]),
        (["32", "26"], ["강원,1", "울산,2"], [1, 2]),
        (["26110", "11140"], ["부산광역시 중구,1", "서울 중구,2"], [1, 2]),
        (["중구", "해운대구"], ["서울 중구,9", "부산 중구,1", "부산 해운대,2"], [1, 2]),
        (["미추홀구", "당진시"], ["인천 남구,1", "당진군,2"], [1, 2]),
        (["1", "01"], ["01,2", "1,1"], [1, 2]),
        (["1", "2"], ["001,1", "2.0,2"], [1, 2]),
        (["춘천시", "원주시", "강릉시"], ["강원도,11", "강릉시,5"], [2, 4, 5]),
        (["강원도", "경기도"], ["춘천시,1", "원주시,2", "수원시,4", "장안구,3"], [3, 4]),
        (["강원도", "경기도"], ["전국,100", "강원도,1", "경기도,2", "제주도,4"], [1, 2]),
        (["강원도", "경기도"], ["전국,100", "강원도,1", "경기도,2"], [1, 2]),
        (["a", "b"], ["all,6", "a,1", "b,2"], [2, 4]),
        (["a", "b"], ["both,3", "a,1", "b,2"], [1, 2]),
    ],
)
def test_statistics_find_their_regions(bench, names, rows, expected):
    assert urea_t(bench, names, rows)[0] == dict(zip(names, expected))


def test_a_region_that_the_table_lacks_never_gets_the_national_rest(bench):
    found, warnings = urea_t(bench, ["강원도", "경기도"], ["전국,100", "강원도,1", "제주도,4"])
    assert found == {"강원도": 1} and "has no figure in 경기도" in warnings and "제주도 lie outside" in warnings


def test_a_project_with_no_regions_takes_the_total(bench):
    found, warnings = urea_t(bench, [], ["계,100", "강원도,1", "제주도,4"])
    assert found == {"all": 100} and "takes the total" in warnings


@pytest.mark.parametrize(
    "names, region, saying",
    [(["서울 중구", "부산 중구"], "중구", "not clear"), (["1", "01"], "001", "not clear"), (["a", "b"], "경기도", "no region")],
)
def test_a_region_that_is_unclear_or_elsewhere_is_refused(bench, names, region, saying):
    with_regions(bench, names, f"year,activity,amount,region\n2020,urea,1,{region}\n")
    bench.refused(saying=[saying, region])


def test_factors_go_to_the_exact_region_and_to_a_provinces_districts(bench):
    for names, region, expected in (["1", "01"], "01", [0.2, 0.1]), (["춘천시", "수원시"], "강원", [0.1, 0.2]):
        mine = bench.write("mine.csv", f"parameter,item,region,value\ncarbon_content,urea,{region},0.1\n")
        rows = "year,activity,amount,region\n" + "".join(f"2020,urea,1,{name}\n" for name in names)
        out = bench.run(with_regions(bench, names, rows, factors=["ipcc2006", mine]))
        assert [out.tonnes("urea", 2020, region=name) / CO2 for name in names] == close(expected)


def test_livestock_by_quarter_and_size_of_farm(bench):
    table = (
        "시도별,사육규모별,2020.1/4,2020.1/4,2020.1/4,2020.1/4,2020.3/4,2020.3/4,2020.3/4,2020.3/4\n"
        "시도별,사육규모별" + ",한육우:마리수 (천두),한우:마리수 (천두),육우:마리수 (천두),한우:농장수 (개)" * 2 + "\n"
        "전국,합계,9,7,2,50,13,9,4,50\n전국,20마리 미만,3,2,1,40,3,2,1,40\n전국,20마리 이상,6,5,1,10,10,7,3,10\n"
    )
    mine = bench.write("mine.csv", "parameter,item,value\nenteric_ef,korean_cattle,1\nenteric_ef,beef,100\n")
    assert bench.run(with_regions(bench, [], table, factors=["ipcc2006", mine])).tonnes("enteric", 2020) == close(308)


def test_keys_say_what_an_unknown_table_holds_and_stay_in_the_ledger(bench):
    bench.write("sales.csv", "county,sold,price\na,2,900\nb,3,800\n")
    with_regions(bench, ["a", "b"], ["sales.csv"])
    bench.refused(saying=["sales.csv", "year"])
    keys = {"path": "sales.csv", "year": 2020, "activity": "lime", "item": "dolomite", "unit": "kt"}
    with_regions(bench, ["a", "b"], keys)
    bench.refused(saying=["sold, price", "columns: NAME"])
    bench.run(with_regions(bench, ["a", "b"], keys | {"columns": {"region": "county", "amount": "sold"}}))
    (bench.path / "sales.csv").unlink()
    assert bench.account("--gwp", "SAR").tonnes("lime", 2020, region="b") == close(3000 * 0.13 * CO2)


def test_a_total_growing_stock_is_divided_by_the_area(bench):
    keys = {"areas": bench.write("areas.csv", "class,2019,2020\nconifer,10,10\n"), "factors": "korea"}
    for table in (
        "연도,임목축적 (천㎥)\n2019,1\n2020,1.2\n",
        "연도,산림면적,임목축적\n2019,500,50000\n2020,500,60000\n",
        "연도,ha당 임목축적\n2019,100\n2020,120\n",
        "year,activity,amount,unit\n2019,growing_stock,1000,m3\n2020,growing_stock,1200,m3\n",
    ):
        out = bench.run(bench.project(activity=bench.write("stock.csv", table), **keys))
        assert out.tonnes("biomass", 2020) == close(-200 * 0.46 * 1.43 * 1.27 * 0.5 * CO2)
    bench.project(activity=bench.write("stock.csv", "연도,임목축적\n2019,1\n2020,1.2\n"), **keys)
    bench.refused(saying=["which no forest has"])


def test_check_shows_how_a_table_was_read_and_init_why_one_is_left_out(bench):
    areas = bench.write("areas.csv", "경지면적 (단위: 천ha)\n시도별,2019,2019,2020,2020\n시도별,계,논,계,논\n강원도,2,2,3,3\n")
    shown = bench.call("check", bench.project(areas=areas)).stdout
    for part in "header: lines 2 to 3", "unit: 천ha", "total, skipped: 계", "line 4: 강원도, 2019, paddy, 2,000 ha":
        assert part in shown
    draft = bench.call("init", areas, bench.write("people.csv", "name,age\nkim,30\n")).stdout
    assert "areas: ['areas.csv']" in draft and "Not used: 'people.csv': people.csv has no column 'year'" in draft


def pivoted(rng, figures, titles):
    """Rows, and the ranges to merge. `figures` is by a label in each dimension, and some dimensions run across."""
    order = rng.sample(range(len(titles)), len(titles))
    across_count = rng.randint(0, len(titles) - 1)
    across, down = order[:across_count], sorted(order[across_count:])
    tops, sides = (list(dict.fromkeys(tuple(key[i] for i in some) for key in figures)) for some in (across, down))
    tops, sides = sorted(tops, key=str), sorted(sides, key=str)
    stub = [titles[i] for i in down]
    rows = [stub + [top[tier] for top in tops] for tier in range(across_count)] or [stub + ["값"]]
    for side in sides:
        labels = [dict(zip(down + across, side + top)) for top in tops]
        rows.append([*side, *(figures[tuple(each[i] for i in range(len(titles)))] for each in labels)])
    header_rows = max(across_count, 1)
    merges = [(0, header_rows - 1, i, i) for i in range(len(stub)) if header_rows > 1]
    if across_count > 1:
        for _, run in itertools.groupby(range(len(tops)), lambda i: tops[i][0]):
            run = list(run)
            merges.append((0, 0, len(stub) + run[0], len(stub) + run[-1]))
    if len(down) > 1:
        for _, run in itertools.groupby(range(len(sides)), lambda i: sides[i][0]):
            run = list(run)
            merges.append((header_rows + run[0], header_rows + run[-1], 0, 0))
    return rows, merges


def saved(rng, rows, merges, unit):
    """With a title above or a note below, as a workbook or as text in which merged cells may be left empty."""
    if rng.random() < 0.5:
        rows = [["통계표"], [f"(단위: {unit})"], *rows]
        merges = [(top + 2, bottom + 2, left, right) for top, bottom, left, right in merges]
    else:
        rows = [*rows, [f"※ 단위: {unit}"], ["자료: 통계청"]]
    if rng.random() < 0.6:
        return rng.choice(FORMATS)(rows, merges)
    for top, bottom, left, right in merges if rng.random() < 0.5 else ():
        for row, column in list(itertools.product(range(top, bottom + 1), range(left, right + 1)))[1:]:
            rows[row][column] = ""
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",\t")).writerows(rows)
    return text.getvalue().encode(rng.choice(["cp949", "utf-8-sig"]))


def with_totals(figures, dimension, name):
    totals = {}
    for key, figure in figures.items():
        total = (*key[:dimension], name, *key[dimension + 1:])
        totals[total] = totals.get(total, 0) + figure
    return figures | totals


@pytest.mark.parametrize("seed", range(30))
def test_a_table_gives_the_same_result_however_it_is_pivoted_merged_or_titled(bench, seed):
    rng = random.Random(seed)
    regions, classes = ["강원도", "경기도", "제주도"], {"답": "paddy", "전": "upland", "임야": "forest"}
    animals = {"젖소": "dairy", "돼지": "pig"}
    areas = {key: rng.randint(1, 600) for key in itertools.product(regions, classes, (2019, 2020))}
    herds = {key: rng.randint(1, 3000) for key in itertools.product(regions, animals, (2019, 2020))}
    files = {}
    for key, figures, title, unit in ("areas", areas, "지목별", "㎢"), ("activity", herds, "축종별", "천두"):
        for dimension in 0, 1:
            figures = with_totals(figures, dimension, rng.choice(["계", "합계"])) if rng.random() < 0.5 else figures
        files[key] = bench.write(f"{key}.xls", saved(rng, *pivoted(rng, figures, ["시도별", title, "시점"]), unit))
    mine = bench.write("mine.csv", "parameter,item,value\nenteric_ef,dairy,100\nenteric_ef,pig,1\n")
    files["activity"] = {"path": files["activity"], "activity": "livestock"}
    out = bench.run(bench.project(factors=["ipcc2006", mine], **files))
    found = sums(out.rows("land_areas"), "region class year", "area_ha")
    assert {key: found[key[0], classes[key[1]], key[2]] / 100 for key in areas} == close(areas)
    assert [out.tonnes("enteric", 2020, region=name) for name in regions] == close(
        [100 * herds[name, "젖소", 2020] + herds[name, "돼지", 2020] for name in regions]
    )


@needs_data
def test_the_rice_table_of_kosis(bench):
    rice = [str(path) for path in KOSIS.glob("식량작물*")]
    rows = "rice_ef,1\nrice_days,100\nrice_sfw,1\nrice_sfp,1\n"
    keys = {"activity": rice, "factors": ["ipcc2006", bench.write("mine.csv", "parameter,value\n" + rows)]}
    for areas in bench.write("areas.csv", "class,2020,2021\npaddy,1,1\n"), str(KOSIS / "nongji.EXCERPT.csv"):
        out = bench.run(bench.project(areas=areas, **keys))
        assert out.tonnes("rice", 2021) * 10 == close(732_477)


@needs_data
def test_busans_forest_as_both_areas_and_activity(bench):
    files = sorted(str(path) for path in KOSIS.glob("busan*"))
    out = bench.run(bench.project(areas=files, activity=files, factors="korea", timing="spread"))
    assert out.total("emissions", "t_co2e", source="biomass") / 5 == close(-269_000, rel=0.05)
    assert out.total("land_areas", "area_ha", year=2020, category="forest") == close(34_926, rel=1e-4)


@needs_data
@pytest.mark.parametrize(
    "name, year, area_ha",
    [("nongji", 2016, 1_643_599), ("sanrim_myunjeok", 2017, 6_335_255), ("대분류토지피복통계", 1980, 261_290.52)],
)
def test_the_other_tables_of_kosis(bench, name, year, area_ha):
    out = bench.run(bench.project(areas=str(KOSIS / f"{name}.EXCERPT.csv")))
    assert sum(areas_by(out, year=year).values()) == close(area_ha, rel=1e-6)


@needs_data
@pytest.mark.parametrize("legend", [None, "kr-landcover"])
def test_seouls_tables_are_one_series(bench, legend):
    out = bench.run(bench.project(areas=sorted(str(path) for path in (DATA / "seoul/areas").iterdir()), legend=legend))
    reported = [row for row in out.rows("land_areas") if row["class"] != "not_reported"]
    by_year = sums(reported, "year", "area_ha")
    assert [by_year[year] for year in (2007, 2009, 2013, 2024)] == close([60_530, 62_713, 60_530, 60_530], rel=1e-5)
    assert len(areas_by(out)) == 25
