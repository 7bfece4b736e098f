"""Landfill, burning, biological treatment and wastewater, against the IPCC's own results and hand calculations."""
import csv
import math
import random

import openpyxl
import pytest
from workbench import CO2, N2O, ROOT, close, matching, sums

REFERENCE = ROOT.parent / "shared/reference/waste"
HEADER = "year,activity,item,amount,unit,region,system,site,uncertainty_pct\n"
# With these, a tonne that is buried holds a tonne of decomposable carbon, and a tonne of that gives 2/3 t CH4.
PLAIN = "doc,1\ndocf,1\nlandfill_mcf,1\ndecay_rate,0.1\n"


def project(bench, rows, factors="", header=HEADER, sets="ipcc2006", **keys):
    """A project with no land. `factors` are rows of parameter, value, item, system and site."""
    tables = [sets] + [bench.write("factors.csv", "parameter,value,item,system,site\n" + factors)] * bool(factors)
    keys = {"legend": None, "area": None, "soil": None, "ecozone": None, "continent": "asia", **keys}
    return bench.project(activity=bench.write("waste.csv", header + rows), factors=tables, **keys)


def run(bench, *arguments, **keys):
    return bench.run(project(bench, *arguments, **keys))


def by_year(out, source, **wanted):
    return sums(out.rows("emissions", source=source, **wanted), "year", "tonnes")


def gases(out, source, year=2020):
    return sums(out.rows("emissions", source=source, year=year), "gas", "tonnes")


def test_table_3a1_1(bench):
    out = run(bench, "2000,landfill,food,100\n2006,landfill,food,100\n", PLAIN)
    decomposed = [out.tonnes("landfill", year) * 1.5 for year in range(2000, 2007)]
    assert decomposed == pytest.approx([0, 9.5, 18.1, 25.9, 33.0, 39.3, 45.1], abs=0.05)


@pytest.mark.skipif(not REFERENCE.exists(), reason="../shared/reference is absent")
def test_all_81_years_of_the_waste_model(bench):
    with open(REFERENCE / "ipcc_waste_model_2006_by_type.csv") as file:
        deposits = list(csv.DictReader(file))
    with open(REFERENCE / "ipcc_waste_model_2006_totals.csv") as file:
        totals = list(csv.DictReader(file))
    rows = "".join(f"{row['year']},landfill,{row['type']},{row['deposited_Gg']},Gg\n" for row in deposits)
    rows += "".join(f"{row['year']},landfill_recovery,,{row['recovered_Gg']},Gg CH4\n" for row in totals)
    names = {"doc": "doc", "docf": "docf", "landfill_mcf": "mcf", "decay_rate": "k"}
    first = matching(deposits, year=1950)
    factors = "".join(f"{name},{row[column]},{row['type']}\n" for row in first for name, column in names.items())
    out = run(bench, rows, factors)
    assert len(totals) == 81
    assert [out.tonnes("landfill", row["year"]) / 1000 for row in totals] == close(
        [float(row["ch4_emitted_Gg"]) for row in totals]
    )


UNEVEN = (
    "1989,landfill,food,0,,,managed_covered\n1990,landfill,food,1000,,,managed_covered\n"
    "1991,landfill,food,0,,,managed_covered\n2018,landfill,food,0,,,managed_covered\n"
    "2019,landfill,food,300,,,managed_covered\n2020,landfill,food,5000,,,managed_covered\n"
)
FOOD_T_CH4 = 0.15 * 0.5 * 1.0 * 0.5 * 16 / 12  # Tables 2.4 and 3.1


def test_uneven_deposits_by_hand(bench):
    out = run(bench, UNEVEN + "2020,landfill_recovery,,1\n", years=[2019, 2020])
    k = 0.185
    from_1990 = [1000 * FOOD_T_CH4 * math.exp(-k * age) * (1 - math.exp(-k)) for age in (28, 29)]
    from_2019 = 300 * FOOD_T_CH4 * (1 - math.exp(-k))
    assert by_year(out, "landfill") == close({2019: from_1990[0] * 0.9, 2020: (from_1990[1] + from_2019 - 1) * 0.9})
    assert "older waste" not in out.warnings
    assert {row["category"] for row in out.rows("completeness")} == {"waste"}


def test_older_methods_and_their_comparison(bench):
    out = run(bench, UNEVEN, years=[2020, 2020])
    k = 0.185
    gpg = sum(t * FOOD_T_CH4 * (1 - math.exp(-k)) * math.exp(-k * age) for t, age in ((1000, 30), (300, 1), (5000, 0)))
    assert bench.account("--landfill-method", "gpg2000").tonnes("landfill", 2020) == close(gpg * 0.9)
    assert bench.account("--landfill-method", "1996").tonnes("landfill", 2020) == close(5000 * FOOD_T_CH4 * 0.9)
    [row] = bench.table("compare", "out", "again")
    assert (row["category"], row["source"], row["cause"]) == ("waste", "landfill", "method")
    assert float(row["t_co2e"]) == close(28 * (5000 * FOOD_T_CH4 * 0.9 - out.tonnes("landfill", 2020)))


def test_a_deposit_keeps_the_factors_of_its_year(bench):
    bench.write("mcf.csv", "parameter,year,value\nlandfill_mcf,2018,0.4\nlandfill_mcf,2019,1\n")
    project(bench, "2018,landfill,food,100\n2019,landfill,food,100\n2020,landfill,food,0\n", PLAIN)
    out = bench.run("project.yaml", "--factors", "ipcc2006,factors.csv,mcf.csv")
    assert out.tonnes("landfill", 2020) == close((40 * math.exp(-0.1) + 100) * (1 - math.exp(-0.1)) * 2 / 3)


def test_mixed_waste_needs_its_composition(bench):
    rows = "2019,landfill,,1000,,,managed\n2020,landfill,,0,,,managed\n"
    out = run(bench, rows)
    assert out.rows("completeness", year=2020, source="landfill")[0]["key"] == "NE"
    assert "no doc for mixed" in out.warnings and " ha " not in out.warnings
    out = run(bench, rows + "2020,landfill_composition,paper,30,%\n2020,landfill_composition,plastic,70,%\n")
    assert out.tonnes("landfill", 2020) == close(300 * 0.4 * 0.5 * (1 - math.exp(-0.06)) * 2 / 3)


def test_a_short_history_is_extended_by_population(bench):
    rows = "2019,landfill,food,100\n2020,landfill,food,100\n2017,population,,500\n2019,population,,1000\n"
    short = run(bench, rows, PLAIN)
    assert "older waste still gives off methane" in short.warnings
    out = bench.account("--landfill-since", "2017")
    stock = 50 * math.exp(-0.2) + 75 * math.exp(-0.1) + 100
    assert out.tonnes("landfill", 2020) == close(stock * (1 - math.exp(-0.1)) * 2 / 3)
    assert "extended back to 2017" in out.warnings and "older waste" not in out.warnings
    bench.refused(
        "account", "out", "-o", "again", "--landfill-since", "2000", saying=["waste.csv, line 2", "population"]
    )


def test_only_what_was_there_at_first_is_extended(bench):
    rows = (
        "2018,landfill,food,100,,,,old\n2020,landfill,food,100,,,,old\n2018,landfill,food,100,,,,young\n"
        "2019,landfill,food,100,,,,new\n2010,population,,1\n2020,population,,1\n"
    )
    out = run(bench, rows, PLAIN + "landfill_opened,2017,,,young\n", landfill_since=2016)
    stock = sum(t * math.exp(-0.1 * age) for age, t in enumerate((200, 200, 200, 100)))
    assert out.tonnes("landfill", 2020) == close(stock * (1 - math.exp(-0.1)) * 2 / 3)


SITES = (
    "2019,landfill,food,300,,north,,A\n2020,landfill,food,0,,north,,A\n"
    "2019,landfill,food,900,,south,,B\n2020,landfill,food,0,,south,,B\n"
)
YIELD = (1 - math.exp(-0.1)) * 2 / 3


def test_a_site_has_its_own_factors_and_recovery(bench):
    rows = SITES + "2020,landfill_recovery,,5,,north,,A\n2020,landfill_recovery,,7\n"
    out = run(bench, rows, PLAIN + "oxidation,0.1,,,A\nlandfill_mcf,0.5,,,B\n")
    assert sums(out.rows("emissions", year=2020), "region", "tonnes") == close(
        {"north": (300 * YIELD - 5) * 0.9, "south": 450 * YIELD - 7}
    )


ORIGINS = "2019,landfill,food,1000,,north\n2019,landfill,food,400,,south\n"


def test_waste_given_both_ways_counts_once(bench):
    project(bench, SITES + ORIGINS + "2020,landfill_recovery,,56,,south,,B\n", PLAIN)
    bench.refused(saying=["waste.csv, line", "waste_basis"])
    treated = bench.run("project.yaml", "--waste-basis", "treatment")
    assert [treated.tonnes("landfill", 2020, region=name) for name in ("north", "south")] == close(
        [300 * YIELD, 900 * YIELD - 56]
    )
    [check] = treated.rows("checks", check="waste_balance")
    assert (check["year"], check["value"], check["expected"], check["outcome"]) == ("2019", "1200", "1400", "flagged")
    arisen = bench.account("--waste-basis", "origin")
    assert [arisen.tonnes("landfill", 2020, region=name) for name in ("north", "south")] == close(
        [1000 * YIELD - 40, 400 * YIELD - 16]
    )


def test_one_basis_fills_the_years_that_the_other_lacks(bench):
    out = run(bench, SITES + "2018,landfill,food,50,,north\n", PLAIN)
    assert out.tonnes("landfill", 2020) == close((1200 + 50 * math.exp(-0.1)) * YIELD)


def test_rows_of_one_basis_add_up(bench):
    rows = "2020,composting,1000,A,\n2020,composting,500,,treatment\n"
    out = run(bench, rows, header="year,activity,amount,site,basis\n")
    assert gases(out, "composting") == close({"CH4": 1500 * 4e-3, "N2O": 1500 * 0.24e-3})


@pytest.mark.parametrize(
    "people, shares",
    [("2020,population,,100,,north\n2020,population,,300,,south\n", {"north": 1, "south": 3}), ("", {"unassigned": 4})],
)
def test_the_whole_area_is_shared_by_people_and_never_by_guess(bench, people, shares):
    out = run(bench, "2020,composting,,1000\n2020,digestion,,1,,north\n2020,digestion,,1,,south\n" + people)
    assert sums(out.rows("emissions", source="composting", gas="CH4"), "region", "tonnes") == close(shares)


def test_a_province_is_shared_by_people(bench):
    rows = (
        "2020,composting,,1000,,제주특별자치도\n2020,digestion,,1,,제주시\n2020,digestion,,1,,서귀포시\n"
        "2020,population,,300,,제주시\n2020,population,,100,,서귀포시\n"
    )
    out = run(bench, rows)
    assert sorted(float(row["tonnes"]) for row in out.rows("emissions", source="composting", gas="CH4")) == [1, 3]


def test_incineration_by_hand(bench):
    out = run(
        bench,
        "2020,incineration,plastic,1000\n2020,incineration,textile,200,,,batch_stoker\n"
        "2020,incineration,sludge,50,t dm\n",
    )
    assert gases(out, "incineration") == close(
        {
            "CO2": (1000 * 0.75 + 200 * 0.8 * 0.5 * 0.2) * CO2,
            "CH4": (1500 * 0.2 + 200 * 60) / 1e6,
            "N2O": (1000 * 50 + 200 * 60 + 500 * 900) / 1e6,
        }
    )


def test_energy_recovery_leaves_the_sector(bench):
    out = run(bench, "2020,incineration,plastic,1000,,,,A\n", "energy_recovery_share,0.8,,,A\n")
    assert gases(out, "incineration")["CO2"] == close(0.2 * 750 * CO2)
    rows = {row[1]: row for row in openpyxl.load_workbook(out.path / "crt.xlsx")["Table5"].values}
    assert [row[2] for label, row in rows.items() if label and "energy" in label] == close([0.8 * 0.75 * CO2])


@pytest.mark.parametrize("sets, oxidised", [("ipcc2006", 0.58), ("ipcc2019", 0.71)])
def test_open_burning_by_hand(bench, sets, oxidised):
    rows = "2020,open_burning,,100\n2020,burning_composition,plastic,0.2\n2020,burning_composition,food,0.8\n"
    assert gases(run(bench, rows, sets=sets), "open_burning") == close(
        {"CO2": 20 * 0.75 * oxidised * CO2, "CH4": 0.65, "N2O": (20 + 80 * 0.4) * 150 / 1e6}
    )


def test_biological_treatment_by_hand(bench):
    out = run(bench, "2020,composting,food,400,dry t\n2020,digestion,food,5,kt\n")
    assert gases(out, "composting") == close({"CH4": 400 * 10e-3, "N2O": 400 * 0.6e-3})  # Table 4.1, dry weight
    assert gases(out, "digestion") == close({"CH4": 4})
    rows = "2020,digestion,food,5,kt\n2020,digestion_recovery,,3\n"
    assert gases(run(bench, rows, "digestion_ch4,50\n"), "digestion") == close({"CH4": 247})


PEOPLE = (
    "2020,wastewater_population,,100000\n2020,wastewater_system,,70,%,,aerobic\n2020,wastewater_system,,30,%,,septic\n"
)
BOD_T, EATEN_T_N = 100000 * 40 * 365e-6, 100000 * 70 * 365e-6 * 0.16


def test_domestic_wastewater_by_hand(bench):
    out = run(bench, PEOPLE + "2020,wastewater_recovery,,11\n", "protein,70\n")
    assert gases(out, "domestic_wastewater") == close(
        {"CH4": 0.3 * BOD_T * 0.6 * 0.5 - 11, "N2O": EATEN_T_N * 1.1 * 1.25 * 0.005 * N2O}
    )
    assert {row["key"] for row in out.rows("completeness", source="industrial_wastewater")} == {"NE"}


def test_domestic_wastewater_by_the_refinement(bench):
    out = run(bench, PEOPLE, "protein,70\n", sets="ipcc2019")
    sewered, septic = 0.7 * BOD_T * 1.25, 0.3 * BOD_T
    ch4 = 0.6 * (sewered * (0.03 + 0.15 * 0.11) + septic * (0.75 * 0.5 + 0.375 * 0.11))
    sewered, septic = 0.7 * EATEN_T_N * 1.1 * 1.1 * 1.25, 0.3 * EATEN_T_N * 1.1 * 1.1
    n2o = (sewered * (0.016 + 0.6 * 0.005) + septic * 0.85 * 0.005) * N2O
    assert gases(out, "domestic_wastewater") == close({"CH4": ch4, "N2O": n2o})


def test_what_is_measured_takes_the_place_of_people(bench):
    measured = (
        "2020,wastewater_bod,,500,t BOD,,aerobic,A\n2020,wastewater_cod,,1200,t COD,,aerobic,A\n"
        "2020,sludge_bod,,100,,,aerobic,A\n2020,effluent_nitrogen,,90,t N,,aerobic,A\n"
    )
    out = run(bench, PEOPLE + measured, "protein,70\nwastewater_mcf,0.1,,aerobic\n")
    assert gases(out, "domestic_wastewater") == close(
        {"CH4": 0.6 * (400 * 0.1 + 0.3 * BOD_T * 0.5), "N2O": (90 + 0.3 * EATEN_T_N * 1.1 * 1.25) * 0.005 * N2O}
    )


def test_industrial_wastewater_by_hand(bench):
    rows = (
        "2020,wastewater_cod,industrial,1000,,,anaerobic_reactor\n2020,sludge_cod,industrial,200,,,anaerobic_reactor\n"
        "2020,wastewater_recovery,industrial,60\n2020,wastewater_nitrogen,industrial,30,,,anaerobic_reactor\n"
        "2020,sludge_nitrogen,industrial,10,,,anaerobic_reactor\n"
    )
    assert gases(run(bench, rows), "industrial_wastewater") == close(
        {"CH4": 800 * 0.25 * 0.8 - 60, "N2O": 20 * 0.005 * N2O}
    )


def test_wastewater_with_no_system_or_protein_is_not_estimated(bench):
    out = run(bench, "2020,wastewater_population,,1000\n")
    assert [row["key"] for row in out.rows("completeness", source="domestic_wastewater")] == ["NE", "NE"]
    assert "no wastewater_mcf with system unknown" in out.warnings and "no protein." in out.warnings


@pytest.mark.parametrize(
    "rows, saying",
    [
        (SITES + "2020,landfill_recovery,,20,,north,,A\n", ["line 6", "20 t CH4 in 2020", "19.03"]),
        (SITES + "2020,landfill_recovery,,20,,north\n", ["line 6", "only 19.03"]),
        (SITES + "2020,landfill_recovery,,80\n", ["line 6", "only 76.1"]),
        ("2020,landfill_recovery,,1\n", ["line 2", "only 0 t"]),
        (PEOPLE + "2020,wastewater_recovery,,500\n", ["line 5", "generated"]),
        ("2020,digestion,,5000\n2020,digestion_recovery,,1\n", ["line 3", "already net"]),
        ("2020,wastewater_bod,,5,,,septic\n2020,sludge_bod,,6,,,septic\n", ["line 3", "only 5 t"]),
        ("2020,wastewater_bod,,5,,,septic\n2020,sludge_cod,,1,,,septic\n", ["line 3", "sludge_cod"]),
        ("2020,wastewater_bod,,5,t COD\n", ["line 2", "not a unit"]),
        ("2020,landfill,,1\n2020,landfill_composition,food,60,%\n", ["line 3", "add up to 0.6"]),
        (PEOPLE.replace("30,%", "40,%"), ["line 3", "add up to 1.1"]),
        ("2020,wastewater_population,,1\n2020,wastewater_system,,1\n", ["line 3", "no system ''"]),
        ("2020,wastewater_population,industrial,1\n", ["line 2", "wastewater_cod"]),
        ("2020,incineration,plastic,-1\n", ["line 2", "negative"]),
        ("2020,incineration,,1,t dm\n", ["line 2", "dry_matter"]),
        ("2020,landfill,food,1,,,manged\n", ["line 2", "Did you mean 'managed'"]),
    ],
)
def test_what_cannot_be_is_refused(bench, rows, saying):
    project(bench, rows, PLAIN)
    bench.refused(saying=["waste.csv", *saying])
    assert not (bench.path / "out").exists()


def test_korean_names_and_a_table_by_the_day(bench):
    table = "폐기물 처리현황\n(단위: 톤/일)\n폐기물종류,2020,2020\n폐기물종류,소각,퇴비화\n종이류,2,0\n플라스틱류,1,0\n음식물채소류,0,3\n"
    out = run(bench, table, header="")
    assert gases(out, "incineration")["CO2"] == close(365 * (0.75 + 2 * 0.9 * 0.46 * 0.01) * CO2)
    assert gases(out, "composting")["CH4"] == close(3 * 365 * 4e-3)


def test_paper_in_a_table_of_landfill_is_no_wood_product(bench):
    bench.write("buried.csv", "year,paper,food\n2019,300,0\n2020,0,0\n")
    bench.project(activity={"path": "buried.csv", "activity": "landfill", "system": "managed"}, legend=None)
    assert bench.run().tonnes("landfill", 2020) == close(300 * 0.4 * 0.5 * (1 - math.exp(-0.06)) * 2 / 3)


def test_a_region_with_no_figure_is_partly_not_estimated(bench):
    out = run(bench, "2020,composting,,5,,north\n2020,digestion,,5,,north\n2020,digestion,,5,,south\n")
    assert "composting has no figure in south for 2020" in out.warnings
    assert out.rows("completeness", source="composting")[0]["reason"].startswith("partly NE")


def test_waste_is_apart_from_land_and_absent_without_its_activities(bench):
    bench.series([2019, 2020], "forest settlement", "upland upland")
    plain = bench.run()
    assert [name for name, text in plain.files("*.csv").items() if b"waste," in text and name != "runs.csv"] == []
    assert "Table5" not in openpyxl.load_workbook(plain.path / "crt.xlsx").sheetnames
    bench.write("waste.csv", HEADER + "2020,composting,,1000,,,,,10\n")
    out = bench.account("--activity", "waste.csv")
    levels = [sums(each.rows("uncertainty", measure="level"), "category", "t_co2e") for each in (plain, out)]
    assert levels[1] == close({**levels[0], "waste": 4 * 28 + 0.24 * 265})
    [row] = out.rows("uncertainty", measure="level", category="waste")
    assert float(row["ci95_t_co2e"]) == close(math.hypot(17.56, 112, 0.24 * 265 * 1.12), rel=0.01)
    assert out.rows("key_categories", category="waste", source="composting")
    assert float(out.rows("uncertainty_inputs", input="composting, mixed")[0]["waste_ci95_t_co2e"]) == close(17.56)


def test_table_5_and_explain(bench):
    rows = UNEVEN + "2019,landfill,paper,100,,,unmanaged_deep\n2020,landfill_recovery,,1\n2020,incineration,plastic,8\n"
    out = run(bench, rows, years=[2020, 2020])
    book = openpyxl.load_workbook(out.path / "crt.xlsx")
    assert book.sheetnames == ["About", "Table5"]
    cells = {row[1].split()[0]: row[2:] for row in book["Table5"].values if row[0] == 2020}
    assert cells["5."][3] * 1000 == close(out.total("emissions", "t_co2e"))
    assert (cells["5.A.1."][1] + cells["5.A.2."][1]) * 1000 == close(out.tonnes("landfill", 2020))
    assert (cells["5.A.3."][:2], cells["5.B.1."][1], cells["5.C.1."][0]) == (("NA", "NO"), "NE", close(0.022))
    steps = bench.table("explain", "out", "--row", "all,2020,waste,,landfill,CH4")
    told = sum(float(step["value"]) for step in steps if step["unit"] == "t CH4" and "activity" in step["section"])
    assert told == close(out.tonnes("landfill", 2020))
    assert {"doc", "decay_rate", "oxidation"} <= {step["what"].split()[0] for step in steps}


@pytest.mark.parametrize("seed", range(3))
def test_regions_add_up_to_the_whole(bench, seed):
    chance = random.Random(seed)
    rows = [
        (year, activity, item, chance.randint(1, 999), region)
        for year in (2001, 2007, 2020)
        for activity, item in (("landfill", "food"), ("landfill", "wood"), ("incineration", "plastic"))
        for region in ("north", "south")
    ]
    apart = run(bench, "".join("{},{},{},{},,{}\n".format(*row) for row in rows))
    expected = sums(apart.rows("emissions"), "year source gas", "tonnes")
    together = "".join("{},{},{},{}\n".format(*a[:3], a[3] + b[3]) for a, b in zip(rows[::2], rows[1::2]))
    assert sums(run(bench, together).rows("emissions"), "year source gas", "tonnes") == close(expected)


@pytest.mark.parametrize(
    "keys, saying",
    [({"years": [2020, 2010]}, "first and the last"), ({"legend": "legend.csv"}, "`epochs:`")],
)
def test_a_project_without_land_is_checked(bench, keys, saying):
    project(bench, "2020,composting,,1\n", **keys)
    bench.refused(saying=["project.yaml", saying])
