"""Accuracy, uncertainty, key categories, intensity analysis and the plausibility checks."""
import numpy as np
import pytest
from osgeo import ogr

from workbench import CO2, NORTH, WEST, close, matching, plain_build_only, sums

OLOFSSON = {
    "deforestation": ([66, 0, 5, 4], 18_000),
    "gain": ([0, 55, 8, 12], 13_500),
    "stable forest": ([1, 0, 153, 11], 288_000),
    "stable non-forest": ([2, 1, 9, 313], 580_500),
}


def estimate(bench, strata):
    bench.write("areas.csv", "class,area_ha\n" + "".join(f"{name},{area}\n" for name, (_, area) in strata.items()))
    bench.write(
        "samples.csv",
        "map_class,reference_class\n"
        + "".join(
            f"{name},{reference}\n" * count
            for name, (counts, _) in strata.items()
            for reference, count in zip(strata, counts)
        ),
    )
    return "accuracy", "--samples", "samples.csv", "--areas", "areas.csv"


def column(rows, name):
    return [float(row[name]) for row in rows]


def test_olofsson_et_al_2014(bench):
    rows = bench.table(*estimate(bench, OLOFSSON))
    assert column(rows, "area_ha") == close([21_157.76, 11_686.15, 285_769.93, 581_386.15], absolute=0.006)
    assert column(rows, "ci95_ha") == close([6158, 3756, 15_510, 16_282], absolute=0.5)
    assert column(rows, "users_accuracy") == close([0.88, 0.7333, 0.9273, 0.9631], absolute=5e-5)
    assert column(rows, "producers_accuracy") == close([0.7487, 0.8472, 0.9345, 0.9616], absolute=5e-5)
    assert column(rows[:1], "overall_accuracy") + column(rows[:1], "overall_ci95") == close(
        [0.9465, 0.0185], absolute=5e-5
    )
    assert float(bench.table(*estimate(bench, OLOFSSON), "--show", "matrix")[0]["area_share"]) == close(0.0176)


def test_thin_strata_and_unknown_labels_get_a_message(bench):
    bench.refused(*estimate(bench, {"a": ([5, 1], 10), "b": ([0, 0], 10)}), saying=["no labelled sample", "stratum b"])
    bench.refused(*estimate(bench, {"a": ([5, 1], 10), "b": ([0, 1], 10)}), saying=["stratum b has only one sample"])
    arguments = estimate(bench, {"a": ([5, 1], 10), "b": ([0, 0], 0), "c": ([3, 0], 5)})
    assert "nan" not in bench.call(*arguments).stdout.lower()
    bench.write("samples.csv", "map_class,reference_class\na,a\na,z\n")
    bench.refused(*arguments, saying=["samples.csv, line 3", "'z'"])


def test_points_are_drawn_labelled_and_adjust_the_emissions(bench):
    cells = np.ones((40, 40))
    cells[:10] = 2
    bench.run(bench.project({2000: bench.raster("a.tif", np.ones((40, 40))), 2010: bench.raster("b.tif", cells)}))
    places = []
    for name, seed in ("points.gpkg", 5), ("same.gpkg", 5), ("other.gpkg", 6):
        bench.call("accuracy", "out", "-o", name, "--years", "2000,2010", "--points", 40, "--seed", seed)
        source = ogr.Open(str(bench.path / name))
        places.append([(point["map_class"], point.geometry().GetPoint_2D()) for point in source.GetLayer()])
    assert places[0] == places[1] != places[2] and len(places[0]) == 80
    assert all(
        (y > NORTH - 1000) == (label == "forest > cropland") and WEST < x < WEST + 4000 for label, (x, y) in places[0]
    )

    source = ogr.Open(str(bench.path / "points.gpkg"), 1)
    source.ExecuteSQL("UPDATE samples SET reference_class = map_class")
    source.ExecuteSQL(
        "UPDATE samples SET reference_class = 'forest' WHERE fid IN (SELECT fid FROM samples WHERE map_class "
        "LIKE '%cropland' LIMIT 10)"
    )
    del source
    assert sums(bench.table("accuracy", "out", "--samples", "points.gpkg"), "class", "area_ha") == {
        "forest > cropland": 300,
        "forest > forest": 1300,
    }
    out = bench.account("--samples", "points.gpkg", "--draws", 4000)
    (row,) = out.rows("uncertainty", measure="level", year=2001, category="cropland")
    assert float(row["adjusted_t_co2e"]) == close(0.75 * float(row["t_co2e"]))
    per_ha = sums(out.rows("emissions", year=2010), "category", "t_co2e")
    expected = 1.96 * 400 * (0.75 * 0.25 / 39) ** 0.5 * abs(per_ha["cropland"] / 400 - per_ha["forest"] / 1200)
    assert column(out.rows("uncertainty_inputs", input="map error"), "lulucf_ci95_t_co2e") == close(
        [expected], rel=1e-6
    )


def with_uncertain(bench, factors, statistics, *histories, **keys):
    bench.write("mine.csv", f"parameter,class,item,value,uncertainty_pct,year\n{factors}\n")
    bench.write("statistics.csv", f"year,activity,item,amount,uncertainty_pct\n{statistics}\n")
    return bench.run(
        bench.series([2000, 2002], *histories, factors="mine.csv", activity="statistics.csv", maps=[], **keys)
    )


def test_propagation_of_a_product_and_of_a_sum(bench):
    out = with_uncertain(
        bench,
        "crown_growth,,,3,20\nagb_stock,forest,,100,20\nroot_shoot,,,0,\ncarbon_fraction,,,0.5,2",
        "2002,urea,,0,",
        "forest other_land",
        timing="end",
    )
    assert column(out.rows("uncertainty", measure="level", year=2002, category="lulucf"), "ci95_pct") == close(
        [(20**2 + 2**2) ** 0.5]
    )
    out = with_uncertain(
        bench,
        f"crown_growth,,,{1 / CO2},0",
        "2002,wood_products,,100,10\n2002,crown_area,,40,30",
        "settlement settlement",
        cell=1000,
    )
    assert column(out.rows("uncertainty", measure="level", year=2002, category="lulucf"), "ci95_pct") == close(
        [26.034], absolute=5e-4
    )
    assert [row["input"] for row in out.rows("uncertainty_inputs") if row["rank"]] == [
        "crown_area, trees",
        "wood_products, net_emission",
        "crown_growth (mine.csv)",
    ]
    assert [row["input"] for row in out.rows("uncertainty_inputs", rank="")] == ["map error"]


def test_monte_carlo_agrees_with_the_closed_form_on_a_linear_case(bench):
    out = with_uncertain(
        bench, "carbon_content,,,0.1,0", "2002,lime,dolomite,300,4\n2002,urea,,400,4", "upland upland", draws=10_000
    )
    (row,) = out.rows("uncertainty", measure="level", year=2002, category="agriculture")
    half = 500 * 0.04 * 0.1 * CO2
    assert float(row["ci95_t_co2e"]) == close(half)
    assert [float(row[end]) - 70 * CO2 for end in ("low_t_co2e", "high_t_co2e")] == close([-half, half], rel=0.05)


def test_one_draw_holds_for_both_sides_of_a_stock_difference_and_stays_positive(bench):
    out = with_uncertain(
        bench,
        "biomass_stock,forest,,100,150,2000\nbiomass_stock,forest,,102,150,2002",
        "2002,urea,,0,",
        "forest forest",
        draws=500,
    )
    level, trend = (
        out.rows("uncertainty", measure=measure, year=2002, category="lulucf")[0] for measure in ("level", "trend")
    )
    assert float(level["ci95_pct"]) == close(150) and float(level["high_t_co2e"]) < 0
    assert [float(trend[name]) for name in ("ci95_t_co2e", "low_t_co2e", "high_t_co2e")] == close(
        [0, 0, 0], absolute=1e-6
    )


@plain_build_only
def test_intervals_cover_a_known_truth_about_95_times_in_100(bench):
    """A map of 3,000 ha of clearing and 7,000 of forest is 80 and 90 % right; the forest's stock is known to 20 %."""
    rng, trials, covered = np.random.default_rng(8), 200, np.zeros(3)
    true_ha = 3000 * 0.8 + 7000 * 0.1
    bench.write(
        "matrix.csv",
        "from_year,to_year,from_class,to_class,area_ha\n2000,2001,forest,other_land,3000\n"
        "2000,2001,forest,forest,7000\n",
    )
    for trial in range(trials):
        found = rng.binomial(150, [0.8, 0.1])
        bench.write(
            "samples.csv",
            "map_class,reference_class,count\n"
            + "".join(
                f"forest > {mapped},forest > other_land,{n}\nforest > {mapped},forest,{150 - n}\n"
                for mapped, n in zip(("other_land", "forest"), found)
            ),
        )
        bench.write(
            "mine.csv",
            f"parameter,class,value,uncertainty_pct\nbiomass_stock,forest,{100 / rng.lognormal(-0.005, 0.1017)},20\n",
        )
        out = bench.run(
            bench.project(matrices="matrix.csv", samples="samples.csv", factors="mine.csv", draws=400, seed=trial)
        )
        (area,) = out.rows("adjusted_areas", **{"class": "forest > other_land"})
        (flux,) = out.rows("uncertainty", measure="level", category="lulucf")
        truth = true_ha * 100 * CO2
        covered += [
            abs(float(area["area_ha"]) - true_ha) <= float(area["ci95_ha"]),
            abs(float(flux["adjusted_t_co2e"]) - truth) <= float(flux["ci95_t_co2e"]),
            float(flux["low_t_co2e"]) <= truth <= float(flux["high_t_co2e"]),
        ]
    assert list(covered / trials) == close([0.95] * 3, absolute=0.04)


def test_a_sample_of_many_histories_gives_nearly_the_exact_interval(bench):
    rng = np.random.default_rng(9)
    maps = {2000 + i: bench.raster(f"{i}.tif", rng.integers(1, 4, (150, 150))) for i in range(9)}
    bench.write(
        "mine.csv",
        "parameter,class,value,uncertainty_pct\nbiomass_stock,forest,80,10\nbiomass_growth,forest,80,\n"
        "biomass_stock,upland|grassland,0,\n",
    )
    out = bench.run(bench.project(maps, factors="mine.csv", maps=[]))
    (row,) = out.rows("uncertainty", measure="level", year=2001, category="cropland")
    assert float(row["ci95_pct"]) == close(10, rel=0.1)


def test_the_intensity_example(bench):
    cells = {2005: [2, 1, 1, 1, 2, 3, 3, 1, 1], 2010: [3, 1, 1, 3, 3, 1, 2, 2, 2], 2012: [1, 2, 1, 2, 2, 3, 1, 1, 2]}
    bench.write("three.csv", "code,class\n1,wetland\n2,forest\n3,settlement\n")
    rows = bench.run(
        bench.project({year: bench.raster(f"{year}.tif", row) for year, row in cells.items()}, legend="three.csv")
    ).rows("intensity")
    letters = {"wetlands": "W", "forest": "T", "settlements": "I", "": ""}
    for year, pace, interval, published in (
        (
            2005,
            "slow",
            0.1555556,
            dict(
                W_=0.12, T_=0.2, I_=0.2, _W=0.0667, _T=0.2, _I=0.2, T_W=0, I_W=0.1, W_T=0.08, I_T=0.1, W_I=0.04, T_I=0.2
            ),
        ),
        (
            2010,
            "fast",
            0.3888889,
            dict(
                W_=0.3333,
                T_=0.3333,
                I_=0.5,
                _W=0.375,
                _T=0.375,
                _I=0.5,
                T_W=0.3333,
                I_W=0.1667,
                W_T=0.1667,
                I_T=0.3333,
                W_I=0.1667,
                T_I=0,
            ),
        ),
    ):
        found = {
            f"{letters[row['from_category']]}_{letters[row['to_category']]}": float(row["intensity"])
            for row in matching(rows, from_year=year)
        }
        assert found == close({"_": interval, **published}, absolute=5e-5)
        (whole,) = matching(rows, from_year=year, level="interval")
        assert (whole["behaviour"], float(whole["uniform_intensity"])) == (pace, close(0.2222222, absolute=1e-7))
    assert column(
        matching(rows, level="transition", to_category="settlements", from_category="forest"), "uniform_intensity"
    ) == close([0.0857, 0.0833], absolute=5e-5)


def test_key_categories_by_level_and_trend(bench):
    out = with_uncertain(
        bench,
        f"carbon_content,,,{1 / CO2},",
        "2001,lime,dolomite,90,\n2002,lime,dolomite,90,\n2001,urea,,9,\n2002,urea,,6,\n"
        "2001,wood_products,,1,\n2002,wood_products,,4,",
        "upland upland",
    )
    assert {
        row["source"]: (float(row["level_share"]), float(row["trend_share"]), row["key_by_level"], row["key_by_trend"])
        for row in out.rows("key_categories")
    } == {
        "lime": (close(0.9), close(0), "yes", "no"),
        "urea": (close(0.06), close(0.5), "yes", "yes"),
        "wood_products": (close(0.04), close(0.5), "no", "yes"),
    }


@pytest.mark.parametrize(
    "check, history, keys",
    [
        ("flicker", "forest upland forest forest", {}),
        ("implausible_transitions", "settlement forest forest forest", {}),
        ("jump_in_change", "forest forest forest upland", {}),
        ("jump_in_emissions", "forest forest upland upland", {}),
        ("official_area", "forest forest forest forest", {"official_areas": "official.csv"}),
        ("implied_factor", "forest forest forest forest", {"factors": "fast.csv"}),
    ],
)
def test_each_check_flags_its_fault_and_passes_calm_land(bench, check, history, keys):
    bench.write("official.csv", "year,category,area_ha\n2001,산림지,1.2\n")
    bench.write("fast.csv", "parameter,value\nbiomass_growth,40\n")
    out = bench.run(bench.series(range(2000, 2004), history, **keys))
    assert out.rows("checks", check=check, outcome="flagged") and check in out.warnings
    bench.write("official.csv", "year,category,area_ha\n2001,산림지,1.02\n")
    assert not bench.run(
        bench.series(range(2000, 2004), "forest forest forest forest", official_areas="official.csv")
    ).rows("checks", outcome="flagged")


def level(out, category, year=2020):
    (row,) = out.rows("uncertainty", measure="level", year=year, category=category)
    return row


def test_no_trial_gives_a_grass_fire_co2(bench):
    bench.write("fire.csv", "year,activity,amount,class,uncertainty_pct\n2020,fire,1,grassland,0\n")
    bench.write(
        "mine.csv",
        "parameter,value,uncertainty_pct\nfuel_burnt,10,20\nfire_ch4,2,0\nfire_n2o,0,\n"
        "biomass_stock,6,75\nbiomass_growth,6,50\n",
    )
    keys = {"factors": ["ipcc2006", "mine.csv"], "activity": "fire.csv", "draws": 400}
    row = level(bench.run(bench.series([2019, 2020], "grassland grassland", **keys)), "grassland")
    emitted = 10 * 2e-3 * 28
    assert column([row], "t_co2e") + column([row], "ci95_t_co2e") == close([emitted, 0.2 * emitted])
    assert float(row["high_t_co2e"]) == close(1.2 * emitted, rel=0.06)


def test_the_stock_and_growth_of_an_annual_crop_have_one_error(bench):
    bench.write("mine.csv", "parameter,value\nsoc_stock,50\n")
    out = bench.run(bench.series([2019, 2020], "other_land upland", factors=["ipcc2006", "mine.csv"]))
    assert float(level(out, "cropland")["ci95_t_co2e"]) == close(0.75 * 5 * CO2)


def test_a_rule_that_switches_at_the_estimate_does_not_blow_the_interval_up(bench):
    """Half way from 40 to 60 t C/ha, the land enters a class whose equilibrium is also 60, but uncertain."""
    bench.write(
        "mine.csv",
        "parameter,class,value,uncertainty_pct\n"
        "soc_stock,upland,40,0\nsoc_stock,forest,60,0\nsoc_stock,orchard,60,10\n",
    )
    out = bench.run(bench.series([2000, 2010, 2020], "upland forest orchard", factors="mine.csv"))
    assert float(level(out, "cropland")["ci95_t_co2e"]) == close(6 / 20 * CO2)


@pytest.mark.parametrize("stated, has_interval", [("", False), ("0", True), ("10", True)])
def test_no_interval_rests_on_an_input_with_no_uncertainty(bench, stated, has_interval):
    rows = [f"{year},growing_stock,{volume},{stated}" for year, volume in ((2010, 100), (2020, 140))]
    bench.write("stock.csv", "\n".join(["year,activity,amount,uncertainty_pct", *rows]))
    keys = {"factors": "korea", "activity": "stock.csv", "draws": 40}
    out = bench.run(bench.series([2010, 2020], "conifer conifer", "paddy upland", **keys))
    for category in "forest", "lulucf":
        assert [level(out, category)[end] != "" for end in ("ci95_t_co2e", "low_t_co2e")] == [has_interval] * 2
    assert level(out, "cropland")["ci95_t_co2e"] != ""
    assert ("no interval (ci95) for forest, lulucf" in out.warnings) != has_interval
    assert "too narrow" in out.warnings


def test_a_small_input_with_no_uncertainty_leaves_the_interval(bench):
    bench.write("wood.csv", "year,activity,amount\n2020,harvest,0.1\n")
    out = bench.run(bench.series([2019, 2020], "conifer conifer", activity="wood.csv"))
    assert float(level(out, "forest")["ci95_pct"]) > 20
    assert "they leave out harvest" in out.warnings


def test_rounding_is_not_an_interval(bench):
    bench.write("wood.csv", "year,activity,amount,uncertainty_pct\n2020,harvest,1.7,20\n")
    rows = "biomass_stock,2019,50,0", "biomass_stock,2020,51,0", "bcef_r,,1,0"
    rows += "root_shoot,,0,0", "carbon_fraction,,1,0"
    bench.write("mine.csv", "\n".join(["parameter,year,value,uncertainty_pct", *rows]))
    out = bench.run(bench.series([2019, 2020], "conifer conifer", factors="mine.csv", activity="wood.csv"))
    assert out.tonnes("harvest", 2020) > 0 and level(out, "forest")["ci95_t_co2e"] == ""


def test_land_use_change_stands_apart_from_remaining_land(bench):
    """A hectare of 100 t C is cleared, and another grows by 2 t C."""
    rows = "biomass_stock,forest,100,30", "biomass_growth,forest,2,50", "biomass_max,forest,none,"
    bench.write("mine.csv", "\n".join(["parameter,class,value,uncertainty_pct", *rows]))
    bench.series([2019, 2020], "forest other_land", "forest forest", factors="mine.csv")
    (summary,) = matching(bench.table("run", "project.yaml", "-o", "out"), category="lulucf")
    assert column([summary], "converted_t_co2e") + column([summary], "remaining_t_co2e") == close([100 * CO2, -2 * CO2])
    row = level(bench.run(), "lulucf")
    assert column([row], "converted_ci95_t_co2e") + column([row], "remaining_ci95_t_co2e") == close([30 * CO2, CO2])
    assert "Land-use change: 366.7 +/- 110 t CO2e" in bench.call("run", "project.yaml", "-o", "out").stdout


def test_a_jump_names_the_growing_stock_only_when_that_is_its_cause(bench):
    rows = [f"{year},growing_stock,{volume}" for year, volume in ((2000, 60), (2010, 120), (2015, 140))]
    keys = {"factors": "korea", "activity": bench.write("stock.csv", "\n".join(["year,activity,amount", *rows]))}
    out = bench.run(bench.series([2005, 2015], "conifer conifer", **keys))
    (row,) = out.rows("checks", check="jump_in_emissions", year=2011)
    assert float(row["value"]) == close((6 - 4) * 0.46 * 1.43 * 1.27 * 0.5 * CO2)
    assert "growing_stock in activity, whose yearly step goes from 6 to 4" in row["detail"]
    out = bench.run(bench.series([2005, 2010, 2015], "conifer conifer upland", **keys))
    assert "growing_stock" not in out.rows("checks", check="jump_in_emissions", year=2011)[0]["detail"]
