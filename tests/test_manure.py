"""Manure by system, grazing, the burning of residues, and the IPCC's livestock defaults, by hand."""
import openpyxl
import pytest
from workbench import N2O, close, sums

HEADER = "year,activity,item,amount,unit,system\n"
HERD = "2020,livestock,dairy,1000\n"
SYSTEMS = (
    "2020,manure_system,dairy,50,%,solid_storage\n2020,manure_system,dairy,30,%,slurry\n"
    "2020,manure_system,dairy,20,%,pasture\n"
)


def project(bench, rows, factors="n_excretion,,100\n", sets="ipcc2006", **keys):
    tables = [sets] + [bench.write("factors.csv", "parameter,system,value\n" + factors)] * bool(factors)
    activity = bench.write("farm.csv", HEADER + rows)
    return bench.series([2019, 2020], "upland upland", "grassland grassland", activity=activity, factors=tables, **keys)


def run(bench, *arguments, **keys):
    return bench.run(project(bench, *arguments, **keys))


def n2o_n(out):
    rows = out.rows("emissions", category="agriculture", gas="N2O")
    return {source: tonnes / N2O for source, tonnes in sums(rows, "source", "tonnes").items()}


def test_systems_by_hand(bench):
    spread = 50 * (1 - 0.4) + 30 * (1 - 0.4)  # Table 10.23
    assert n2o_n(run(bench, HERD + SYSTEMS)) == close(
        {
            "manure": 50 * 0.005,
            "manure_indirect": (50 * 0.3 + 30 * 0.4) * 0.01,
            "grazing": 20 * 0.02,
            "soil_n_direct": spread * 0.01,
            "soil_n_indirect": (spread + 20) * (0.2 * 0.01 + 0.3 * 0.0075),
        }
    )


def test_systems_by_the_refinement(bench):
    spread = 50 * (1 - 0.3 - 0.02 - 0.01 * (1 + 3)) + 30 * (1 - 0.48)  # Equation 10.34A
    assert n2o_n(run(bench, HERD + SYSTEMS, sets="ipcc2019")) == close(
        {
            "manure": 50 * 0.01,
            "manure_indirect": (50 * 0.3 + 30 * 0.48) * 0.01 + 50 * 0.02 * 0.011,
            "grazing": 20 * 0.004,
            "soil_n_direct": spread * 0.01,
            "soil_n_indirect": (spread + 20) * (0.21 * 0.01 + 0.24 * 0.011),
        }
    )


def test_heads_by_system_are_the_same_as_shares(bench):
    shares = n2o_n(run(bench, HERD + SYSTEMS))
    rows = "2020,가축,젖소,500,,고체저장\n2020,가축,젖소,300,,액비화\n2020,가축,젖소,200,,방목\n"
    assert n2o_n(run(bench, rows)) == close(shares)


def test_an_animal_without_shares_takes_those_of_all(bench):
    out = run(bench, HERD + SYSTEMS + "2020,livestock,beef,100\n2020,manure_system,,1,,dry_lot\n")
    assert n2o_n(out)["manure"] == close(50 * 0.005 + 10 * 0.02)


def test_methane_may_go_by_system(bench):
    out = run(bench, HERD + SYSTEMS, "manure_ef,,2\nmanure_ef,slurry,40\n")
    assert out.tonnes("manure", 2020, gas="CH4") == close(0.7 * 2 + 0.3 * 40)


def test_of_burnt_dung_the_urine_stays(bench):
    out = run(bench, "2020,livestock,dairy,1000,,burnt\n")
    assert n2o_n(out) == close({"grazing": 50 * 0.02, "soil_n_indirect": 50 * (0.2 * 0.01 + 0.3 * 0.0075)})


@pytest.mark.parametrize(
    "keys, enteric, manure, t_n, grazed",
    [
        ({"continent": "south_america", "climate": "tropical_moist"}, 72, 2, 0.48 * 400 * 0.365, 0.36),
        ({"continent": "europe", "climate": "cool_temperate_moist"}, 117, 21, 0.48 * 600 * 0.365, 0.2),
        ({"continent": "europe", "livestock_region": "eastern_europe"}, 99, 20, 0.35 * 550 * 0.365, 0.18),
    ],
)
def test_defaults_by_region(bench, keys, enteric, manure, t_n, grazed):
    out = run(bench, HERD, "", **keys)
    assert [out.tonnes(source, 2020, gas="CH4") for source in ("enteric", "manure")] == close([enteric, manure])
    assert n2o_n(out)["grazing"] == close(t_n * grazed * 0.02, rel=1e-3)
    assert ("livestock_region:" in out.warnings) == ("livestock_region" not in keys)


@pytest.mark.parametrize("sets", ["ipcc2006", "ipcc2019"])
@pytest.mark.parametrize(
    "region", ["north_america", "western_europe", "latin_america", "africa", "indian_subcontinent"]
)
def test_no_common_animal_is_left_unestimated(bench, region, sets):
    animals = "dairy beef pig young_pig chicken young_chicken duck turkey sheep goat horse camel donkey".split()
    out = run(bench, "".join(f"2020,livestock,{name},10\n" for name in animals), "", sets, livestock_region=region)
    rows = [row for row in out.rows("completeness") if row["source"].startswith(("enteric", "manure", "grazing"))]
    assert len(rows) == 5 and {(row["key"], row["reason"]) for row in rows} == {("", "")}


def test_korea_takes_no_shares_from_asia(bench):
    out = run(bench, HERD, "", "korea")
    assert out.rows("completeness", source="manure", gas="N2O")[0]["key"] == "NE"
    assert n2o_n(out)["soil_n_direct"] == close(142.35 * 0.01) and "neither manure_system" in out.warnings


def test_shares_of_each_animal_must_add_up(bench):
    project(bench, HERD + SYSTEMS + "2020,manure_system,pig,90,%,pit\n")
    bench.refused(saying=["farm.csv, line 6", "0.9"])


def test_burning_of_residues_by_hand(bench):
    out = run(bench, "2020,residue_burning,maize,0.5\n2020,residue_burnt,wheat,3,t dm\n")
    burnt_t = 0.5 * 10 + 3
    assert sums(out.rows("emissions", source="residue_burning"), "category gas", "tonnes") == close(
        {("agriculture", "CH4"): burnt_t * 2.7e-3, ("agriculture", "N2O"): burnt_t * 0.07e-3}
    )


def test_table_3_holds_all_of_agriculture(bench):
    others = "livestock,pig,9 lime,dolomite,5 urea,,5 fertiliser,,3 residue,,2 rice_area,,1 residue_burnt,,4".split()
    out = run(bench, HERD + SYSTEMS + "".join(f"2020,{row}\n" for row in others), soil="Organic")
    sheet = openpyxl.load_workbook(out.path / "crt.xlsx")["Table3"]
    cells = {row[1].split()[0]: row[2:] for row in sheet.values if row[0] == 2020}
    assert cells["3."][3] * 1000 == close(out.total("emissions", "t_co2e", category="agriculture"))
    assert [cells[code][1] for code in ("3.A.1.a.", "3.A.2.", "3.A.3.")] == [close(0.068), "NO", close(9e-6)]
    assert [cells[code][2] * 1000 / N2O for code in ("3.B.1.a.", "3.D.1.a.", "3.D.1.c.", "3.D.1.d.")] == close(
        [0.25, 0.03, 0.4, 0.02]
    )
