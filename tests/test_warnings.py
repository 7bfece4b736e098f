"""Warnings, ranked by what is at stake."""
import pytest

from workbench import CO2, close


def shown(bench, *arguments):
    return bench.call("run", "project.yaml", "-o", "out", *arguments).stderr.splitlines()


@pytest.mark.parametrize("key", ["soil", "climate"])
def test_a_missing_stratum_says_to_set_it(bench, key):
    bench.series([2000, 2001], "grassland upland", "grassland grassland", **{key: None})
    assert f"Set `{key}:`" in shown(bench)[0]


def test_a_missing_factor_still_asks_for_one(bench):
    bench.series([2000, 2001], "grassland upland", soil="Spodic")
    first = shown(bench)[0]
    assert "for Spodic soil" in first and "Add a factor file" in first


def test_the_terminal_shows_the_weighty_and_counts_the_rest(bench):
    bench.series([2000, 2001], *["forest forest"] * 98, "upland wetland", "none upland", ecozone=None)
    lines = shown(bench)
    out = bench.run()
    rows = out.rows("warnings")
    weighty = out.rows("warnings", could_change_headline="yes")
    assert [int(row["rank"]) for row in rows] == list(range(1, len(rows) + 1))
    assert weighty == rows[:3]
    assert [row["id"] for row in weighty] == ["forest_sink_is_gross", "ecozone_assumed", "forest_condition_assumed"]
    assert all(row["message"] in line for row, line in zip(weighty, lines))
    assert lines[-1].startswith(f"toji: {len(rows) - len(lines) + 1} more in warnings.csv")
    assert not any("gaps:" in line for line in lines) and all(row["message"] in out.warnings for row in rows)

    # 98 ha grow 4 t dm/ha (IPCC 2006 Table 4.9), as emissions.csv has it; the gap is a hundredth of all land.
    assert float(weighty[0]["t_co2e"]) == close(-out.tonnes("biomass", 2001, category="forest"))
    assert 98 * 4 * 0.47 * CO2 < float(weighty[0]["t_co2e"]) < 2 * 98 * 4 * 0.47 * CO2
    (gap,) = out.rows("warnings", id="map_gaps")
    gross_t = sum(abs(float(row["t_co2e"])) for row in out.rows("emissions", year=2001))
    assert (float(gap["area_ha"]), float(gap["t_co2e"])) == close((1, gross_t / 100))
    assert gap["could_change_headline"] == "no"


def test_a_large_gap_outranks_a_small_forest_and_keeps_its_stake_in_the_ledger(bench):
    bench.series([2000, 2001], "forest forest", *["grassland upland"] * 9, *["none upland"] * 10)
    out = bench.run()
    assert out.rows("warnings")[0]["id"] == "map_gaps"
    assert bench.account().rows("warnings") == out.rows("warnings")


def test_assumptions_about_primary_forest_bear_on_all_its_sink(bench):
    out = bench.run(bench.series([2000, 2001], "forest forest", climate="tropical_wet", ecozone=None,
                                 continent="south_america", forest_condition="primary"))
    (assumed,) = out.rows("warnings", id="ecozone_assumed", could_change_headline="yes")
    assert float(assumed["t_co2e"]) == close(-out.tonnes("biomass", 2001))


def test_what_is_left_out_is_not_weighed_by_what_is_counted(bench):
    waste = bench.write("waste.csv", "year,activity,item,amount\n2001,landfill,food,30000\n")
    out = bench.run(bench.series([2000, 2001], "grassland upland", activity=waste))
    assert out.rows("warnings", id="landfill_history_short", could_change_headline="unknown")
