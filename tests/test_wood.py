"""Harvested wood products, against the IPCC's example and worksheet, and hand calculations."""
import csv
import math

import openpyxl
import pytest
from workbench import CO2, ROOT, close

REFERENCE = ROOT.parent / "shared/reference/wood"
needs_reference = pytest.mark.skipif(not REFERENCE.exists(), reason="../shared/reference is absent")
HEADER = "year,activity,item,amount,region\n"
AS_CARBON = "product_carbon,,1\n"


def reference(name):
    with open(REFERENCE / name) as file:
        return list(csv.DictReader(file))


def tables(bench, rows, factors="", header=HEADER):
    own = [bench.write("factors.csv", "parameter,item,value\n" + factors)] * bool(factors)
    return {"activity": bench.write("wood.csv", header + rows), "factors": ["ipcc2006", *own]}


def run(bench, rows, factors="", header=HEADER, **keys):
    return bench.run(bench.project(legend=None, **tables(bench, rows, factors, header), **keys))


def change_t_c(out, year, **wanted):
    return -out.tonnes("wood_products", year, **wanted) / CO2


def steady(activity, item, amount, last=None, region=""):
    """The same amount from 2010 to 2019, and then perhaps another."""
    years = {2010: amount, 2019: amount, 2020: amount if last is None else last}
    return "".join(f"{year},{activity},{item},{each},{region}\n" for year, each in years.items())


def first_year_share(half_life):
    k = math.log(2) / half_life
    return (1 - math.exp(-k)) / k


def test_box_12_1(bench):
    inflows = [100, 101, 150, 103, 95, 105, 100]
    out = run(bench, "".join(f"{1990 + i},sawnwood,production,{t}\n" for i, t in enumerate(inflows)), AS_CARBON)
    k = math.log(2) / 35
    stocks = [sum(inflows[:5]) / 5 / k]
    for inflow in inflows:
        stocks.append(math.exp(-k) * stocks[-1] + (1 - math.exp(-k)) / k * inflow)
    assert [change_t_c(out, 1990 + i) for i in range(7)] == close([b - a for a, b in zip(stocks, stocks[1:])])
    assert [change_t_c(out, year) for year in (1990, 1992)] == pytest.approx([-9.703597, 40.161966], abs=1e-6)


@needs_reference
@pytest.mark.parametrize("prefix, result, approach", [("sc", "var1A", "stock_change"), ("pa", "var2A", "production")])
def test_the_pools_of_the_brazil_worksheet(bench, prefix, result, approach):
    pools = reference("ipcc2006_brazil_pools_TgC.csv")
    # Five empty years make the pools start empty, as the worksheet's do.
    rows = "".join(f"{year},{name},production,0\n" for year in range(1895, 1900) for name in ("sawnwood", "paper"))
    for row in pools:
        rows += f"{row['year']},sawnwood,production,{row[prefix + '_solid_inflow']}\n"
        rows += f"{row['year']},paper,production,{row[prefix + '_paper_inflow']}\n"
    out = run(bench, rows, AS_CARBON + "half_life,sawnwood,30\nhalf_life,paper,3\n", wood_approach=approach)
    known = [row for row in pools if row[result + "_change"]]
    assert len(known) > 100
    assert [change_t_c(out, row["year"]) for row in known] == close([float(row[result + "_change"]) for row in known])


TRADE = (
    steady("roundwood", "production", 900)
    + steady("roundwood", "import", 1200)
    + steady("roundwood", "export", 100)
    + steady("pulp", "production", 50)
    + steady("pulp", "import", 150)
    + steady("sawnwood", "production", 500, 1500)
    + steady("sawnwood", "import", 40, 240)
    + steady("wood_panels", "production", 100, 400)
    + steady("wood_panels", "export", 10, 60)
    + steady("paper", "production", 300, 1000)
)
SAWN, PANELS, PAPER = 0.229 * first_year_share(35), 0.269 * first_year_share(25), 0.386 * first_year_share(2)


def test_both_approaches_by_hand(bench):
    out = run(bench, TRADE)
    assert change_t_c(out, 2019) == close(0)
    assert change_t_c(out, 2020) == close(0.4 * (1000 * SAWN + 300 * PANELS + 0.25 * 700 * PAPER))
    again = bench.account("--wood-approach", "stock_change")
    assert change_t_c(again, 2020) == close(1200 * SAWN + 250 * PANELS + 700 * PAPER)
    cells = {
        row[1].split()[0]: row[2:]
        for row in openpyxl.load_workbook(again.path / "crt.xlsx")["Table4.G"].values
        if row[0] == 2020
    }
    gain, change = 1740 * 0.229 / 1000, 1200 * SAWN / 1000
    assert cells["4.G.1.a."] == close((gain, change - gain, 35, change, -change * CO2))
    assert cells["4.G."][4] * 1000 == close(again.tonnes("wood_products", 2020))


def test_recovered_paper(bench):
    rows = steady("recovered_paper", "production", 90, 300) + steady("recovered_paper", "import", 60, 200)
    paper_share = 0.4 * 0.5 * 0.25 + 0.5 * 0.6  # Equation 12.7, with q = 0.5
    assert change_t_c(run(bench, TRADE + rows), 2020) == close(
        0.4 * (1000 * SAWN + 300 * PANELS) + paper_share * 700 * PAPER
    )


def test_trade_without_its_feedstock_is_not_estimated(bench):
    out = run(bench, steady("sawnwood", "production", 5, 9) + steady("sawnwood", "import", 5))
    assert out.rows("emissions") == [] and "how much roundwood is imported" in out.warnings
    assert out.rows("completeness", year=2020)[0]["key"] == "NE"


def test_years_after_the_statistics_are_not_estimated(bench):
    out = run(bench, TRADE, years=[2020, 2021])
    assert [row["key"] for row in out.rows("completeness")] == ["", "NE"]


def test_the_first_five_years_may_run_past_the_account(bench):
    out = run(bench, "2010,sawnwood,production,100\n2014,sawnwood,production,500\n", AS_CARBON, years=[2010, 2010])
    assert change_t_c(out, 2010) == close((100 - 300) * first_year_share(35))


def test_regions_take_the_domestic_share_of_the_whole(bench):
    rows = steady("sawnwood", "production", 0, 100, "north") + steady("sawnwood", "production", 0, 300, "south")
    out = run(bench, rows + steady("roundwood", "production", 1) + steady("roundwood", "import", 3))
    assert [change_t_c(out, 2020, region=name) for name in ("north", "south")] == close([25 * SAWN, 75 * SAWN])


def test_a_figure_of_the_user_takes_its_place(bench):
    out = run(bench, TRADE + "2020,wood_products,,-7\n")
    assert out.tonnes("wood_products", 2020) == close(-7) and "takes the place" in out.warnings


@pytest.mark.parametrize("approach", ["production", "stock_change"])
def test_wood_from_deforestation_enters_no_pool(bench, approach):
    # The cleared hectare holds 50 t C, which at 0.25 t C/m3 is 200 m3, or a quarter of the roundwood.
    factors = "biomass_stock,,50\nbiomass_growth,,0\nbcef_r,,0.5\nroot_shoot,,0\nbark_share,,0\ncarbon_fraction,,0.5\n"
    keys = tables(bench, steady("roundwood", "production", 800) + steady("sawnwood", "production", 400), factors)
    out = bench.run(bench.series([2019, 2020], "forest settlement", "forest forest", wood_approach=approach, **keys))
    assert change_t_c(out, 2020) == close(-100 * SAWN)
    bench.write("share.csv", "parameter,year,value\ndeforestation_share,2019,0\ndeforestation_share,2020,0.1\n")
    assert change_t_c(bench.account("--factors", "ipcc2006,factors.csv,share.csv"), 2020) == close(-40 * SAWN)


# Synthetic figures in FAOSTAT's layouts: code, item, element, and the value until 2019 and in 2020.
FAO = [
    (1861, "Roundwood", "Production", 5000, 5000),
    (1865, "Industrial roundwood", "Production", 400, 400),
    (1866, "Industrial roundwood, coniferous", "Production", 400, 400),
    (1651, "Industrial roundwood, coniferous (export/import)", "Import quantity", 500, 500),
    (1657, "Industrial roundwood, non-coniferous tropical (export/import)", "Import quantity", 100, 100),
    (1657, "Industrial roundwood, non-coniferous tropical (export/import)", "Import value", 77, 99),
    (1632, "Sawnwood, coniferous", "Production", 100, 700),
    (1633, "Sawnwood, non-coniferous", "Production", 50, 450),
]
YEARS = range(2010, 2021)


def long_download(area="Republic of Korea"):
    return "".join(
        f'FO,Forestry,410,{area},5516,{element},{code},"{item}",{year},{year},'
        f"{'1000 USD' if 'value' in element else 'm3'},{last if year == 2020 else usual},A,Official figure\n"
        for code, item, element, usual, last in FAO
        for year in YEARS
    )


LONG = (
    "Domain Code,Domain,Area Code (M49),Area,Element Code,Element,Item Code,Item,Year Code,Year,Unit,Value,Flag,"
    "Flag Description\n"
)
WIDE = "Area Code,Area,Item Code,Item,Element Code,Element,Unit," + ",".join(f"Y{y},Y{y}F" for y in YEARS) + "\n"
WIDE += "".join(
    f'117,Republic of Korea,{code},"{item}",5516,{element},m3,' + f"{usual},A," * 10 + f"{last},E\n"
    for code, item, element, usual, last in FAO
)


@pytest.mark.parametrize(
    "text",
    ["\ufeff" + LONG + long_download(), LONG.replace("Item Code", "Item Code (CPC)") + long_download(), WIDE],
    ids=["long", "by name", "wide"],
)
def test_faostat_as_it_is_downloaded(bench, text):
    assert change_t_c(run(bench, text, header=""), 2020) == close(0.4 * 1000 * SAWN)


def test_faostat_of_several_countries(bench):
    bench.write("fao.csv", LONG + long_download() + long_download("Japan"))
    bench.project(legend=None, activity="fao.csv")
    bench.refused(saying=["fao.csv, line 90", "Japan", "region:"])
    bench.project(legend=None, activity={"path": "fao.csv", "region": "Japan"})
    assert change_t_c(bench.run(), 2020) == close(0.4 * 1000 * SAWN)


@needs_reference
def test_faostat_for_korea_against_a_plain_calculation(bench):
    name = "faostat_korea_1961_2023.csv"
    out = bench.run(bench.project(legend=None, activity=str(REFERENCE / name), wood_approach="stock_change"))
    expected, rows = 0, reference(name)
    for codes, carbon, half_life in (
        ("1632 1633", 0.229, 35),
        ("1640 1697 1874", 0.269, 25),
        ("1671 1674 1675", 0.386, 2),
    ):
        inflows = [0] * 63
        for row in (row for row in rows if row["item_code"] in codes.split()):
            made, imported, exported = (float(row[flow] or 0) for flow in ("production", "import", "export"))
            inflows[int(row["year"]) - 1961] += (made + imported - exported) * carbon
        k = math.log(2) / half_life
        stock = sum(inflows[:5]) / 5 / k
        for inflow in inflows:
            change = (math.exp(-k) - 1) * stock + (1 - math.exp(-k)) / k * inflow
            stock += change
        expected += change
    assert change_t_c(out, 2023) == close(expected, rel=1e-6)
