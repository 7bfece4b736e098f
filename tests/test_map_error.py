"""`map_error: estimate`. Expected values are a hand calculation, or the account of a simulation's true maps."""
import sqlite3

import numpy as np
import openpyxl
import pytest
from osgeo import gdal, osr

import simulation
from workbench import (CODES, DATA, MPIRUN, NORTH, WEST, box, close, matching, needs_data, needs_mpi, plain_build_only,
                       sums, system)

CODE_OF = np.array([CODES[name] for name in simulation.NAMES])
ESTIMATE = {"map_error": "estimate"}


def write_maps(bench, series, gaps=False, **keys):
    years = range(2025 - 5 * len(series), 2025, 5)
    cells = np.where(gaps, 0, CODE_OF[series])
    epochs = {year: bench.raster(f"map_{year}.tif", each) for year, each in zip(years, cells)}
    return bench.project(epochs, **{"timing": "spread", "maps": "none", "factors": ["ipcc2006", "korea"], **keys})


def flux(results, year=2020):
    return sum(float(row["t_co2e"]) for row in results.rows("emissions", year=year) if row["category"] != "agriculture")


def converted_ha(results):
    return sum(float(row["area_ha"]) for row in results.rows("land_areas", year=2020) if row["converted_from"])


def changed_ha(results, table="corrected_matrices", **wanted):
    return sum(float(row["area_ha"]) for row in results.rows(table, **wanted) if row["from_class"] != row["to_class"])


def true_change(truth):
    return np.count_nonzero(truth[1:] != truth[:-1])


def map_error_ci95(results):
    inputs = [row for row in results.rows("uncertainty_inputs") if row["input"].startswith("map error")]
    return np.linalg.norm([float(row["lulucf_ci95_t_co2e"]) for row in inputs])


def write_counted(bench, counts, years=(2015, 2020), **keys):
    """So many cells of each history."""
    histories = np.repeat([[CODES[name] for name in history.split()] for history in counts], list(counts.values()), 0)
    return bench.project({year: bench.raster(f"map_{year}.tif", row) for year, row in zip(years, histories.T)}, **keys)


# Half of 10,000 ha is forest, and a tenth of each class becomes the other. Each map is 90 % right, by itself.
# Forest on both maps is then 4500 x 0.81 + 500 x 0.09 + 500 x 0.09 + 4500 x 0.01 = 3780 ha.
TWO_MAPS = {"forest forest": 3780, "forest upland": 1220, "upland forest": 1220, "upland upland": 3780}


def test_two_maps_of_known_accuracy_give_back_the_true_matrix(bench):
    out = bench.run(write_counted(bench, TWO_MAPS, map_accuracy="90%", error_persistence=0, **ESTIMATE))
    corrected = sums(out.rows("corrected_matrices"), "from_class to_class", "area_ha")
    expected = {("forest", "forest"): 4500, ("forest", "upland"): 500, ("upland", "forest"): 500,
                ("upland", "upland"): 4500}
    assert corrected == close(expected, absolute=2)
    assert out.matrix() == {tuple(history.split()): cells for history, cells in TWO_MAPS.items()}
    confusion = sums(out.rows("map_error", year=2020), "true_class map_class", "share")
    assert confusion[("forest", "upland")] == close(0.1, absolute=1e-3)
    assert "1,000 ha change category, where the maps show 2,440 ha" in bench.call("account", "out", "-o", "b").stdout


def test_a_cell_gets_its_expected_emission_and_explain_its_true_histories(bench):
    truths = {"forest forest": 1, "forest upland": 1, "upland forest": 1, "upland upland": 1}
    certain = bench.run(write_counted(bench, truths, timing="end"), output="certain")
    per_ha = gdal.Open(str(certain.path / "maps/emissions_2020.tif")).ReadAsArray()[0, 0]
    out = bench.run(write_counted(bench, TWO_MAPS, timing="end", map_accuracy=0.9, error_persistence=0, **ESTIMATE))
    # Of the 1220 ha mapped as cleared, each true history gives its area times the chance of being mapped so.
    chances = np.array([4500 * 0.09, 500 * 0.81, 500 * 0.01, 4500 * 0.09]) / 1220
    cell = gdal.Open(str(out.path / "maps/emissions_2020.tif")).ReadAsArray()[0, 0, 4000]
    assert cell == close(chances @ per_ha, rel=0.005)
    to_degrees = osr.CoordinateTransformation(system("EPSG:5179"), system("EPSG:4326"))
    place = "%f,%f" % to_degrees.TransformPoint(WEST + 400050, NORTH - 50)[:2]
    steps = bench.table("explain", "out", "--at", place)
    told = {row["detail"]: float(row["value"]) for row in steps if "likely true" in row["section"]}
    assert told["forest 2015 > upland 2020"] == close(100 * chances[1], absolute=0.2)
    assert told["upland 2015-2020"] == close(100 * chances[3], absolute=0.2)
    assert float(matching(steps, when=2020, what="net")[0]["value"]) == close(cell, rel=1e-6)


@plain_build_only
@pytest.mark.parametrize("persistence", [0, 0.5])
@pytest.mark.parametrize("accuracy", [0.85, 0.9, 0.95])
def test_simulated_errors_are_taken_out(bench, accuracy, persistence):
    truth = simulation.true_maps(21)
    right = bench.run(write_maps(bench, truth), output="right")
    out = bench.run(write_maps(bench, simulation.mapped(truth, 21, accuracy, persistence), **ESTIMATE))
    assert flux(out) == close(flux(right), rel=0.05)
    assert converted_ha(out) == close(converted_ha(right), rel=0.15)
    assert abs(flux(out) - flux(right)) < map_error_ci95(out) < 0.25 * abs(flux(right))
    last = out.rows("map_error", year=2020)[0]
    assert float(last["overall_accuracy"]) == close(accuracy, absolute=0.005)
    assert float(last["persistence"]) == close(persistence, absolute=0.02)
    assert changed_ha(out, "matrices") > 2 * true_change(truth)


@pytest.mark.parametrize("seed", [21, 22, 23])
def test_maps_without_error_are_left_as_they_are(bench, seed):
    right = bench.run(write_maps(bench, simulation.true_maps(seed, side=200)))
    out = bench.account("--map-error", "estimate")
    assert flux(out) == close(flux(right), rel=0.01) and converted_ha(out) == close(converted_ha(right), rel=0.02)


@plain_build_only
@pytest.mark.parametrize("accuracy, keys", [
    ([0.85] * 4 + [0.95] * 3, {}),
    ([0.85] * 4 + [0.95] * 3, {"source_changes": [2010]}),
    ([0.92] * 6 + [0.86], {}),
    ([0.92] * 6 + [0.86], {"source_changes": [2020], "map_accuracy": {2020: 0.86}}),
])
def test_accuracy_may_differ_between_maps(bench, accuracy, keys):
    truth = simulation.true_maps(21, side=400)
    out = bench.run(write_maps(bench, simulation.mapped(truth, 21, accuracy), **ESTIMATE, **keys))
    found = {int(row["year"]): float(row["overall_accuracy"]) for row in out.rows("map_error")}
    assert list(found.values()) == close(accuracy, absolute=0.01)
    assert changed_ha(out) == close(true_change(truth), rel=0.1)


@plain_build_only
@pytest.mark.parametrize("last_accuracy", [0.92, 0.96])
def test_a_calmer_last_map_does_not_empty_the_last_interval(bench, last_accuracy):
    truth = simulation.true_maps(21, side=400)
    out = bench.run(write_maps(bench, simulation.mapped(truth, 21, [0.9] * 6 + [last_accuracy]), **ESTIMATE))
    assert changed_ha(out, to_year=2020) == close(true_change(truth[-2:]), rel=0.15)
    (row,) = out.rows("change_intervals", to_year=2020, from_category="any", to_category="any")
    assert float(row["area_ha"]) == close(changed_ha(out, to_year=2020))
    assert float(row["low_ha"]) < true_change(truth[-2:]) < float(row["high_ha"])


@plain_build_only
def test_a_transition_that_loses_most_in_one_interval_is_warned_of(bench):
    truth = simulation.true_maps(21, side=300)
    maps = simulation.mapped(truth, 21, accuracy=0.99)
    assert "the correction keeps" not in bench.run(write_maps(bench, maps, **ESTIMATE)).warnings
    maps[4, :60][truth[4, :60] == simulation.FOREST] = simulation.UPLAND
    out = bench.run(write_maps(bench, maps, **ESTIMATE))
    (row,) = [row for row in out.rows("warnings", id="correction_takes_most") if "forest > cropland" in row["message"]]
    assert "2005-2010" in row["message"] and row["could_change_headline"] == "yes"


def test_labels_find_change_that_right_looking_maps_miss(bench):
    truth = simulation.true_maps(21, side=100, count=5)
    maps = truth.copy()
    # The maps never show a clearing of 2005-2010 in the north.
    unseen = (truth[:, :20] == simulation.FOREST).all(0)
    truth[2:, :20][:, unseen] = simulation.UPLAND
    out = bench.run(write_maps(bench, maps, samples=write_samples(bench, truth, maps, [1, 2], 30000), **ESTIMATE))
    assert true_change(truth[1:3]) > 2 * true_change(maps[1:3])
    assert [changed_ha(out, to_year=year) for year in range(2005, 2021, 5)] == close(
        [true_change(truth[i:i + 2]) for i in range(4)], rel=0.08)


@plain_build_only
def test_gaps_are_unobserved(bench):
    truth = simulation.true_maps(21, side=400)
    gaps = np.random.default_rng(1).random(truth.shape) < 0.2
    gaps[3, :200] = True
    gaps[0] = False
    right = bench.run(write_maps(bench, truth), output="right")
    out = bench.run(write_maps(bench, simulation.mapped(truth, 21), gaps, **ESTIMATE))
    assert converted_ha(out) == close(converted_ha(right), rel=0.1)
    assert changed_ha(out, to_year=2005) == close(true_change(truth[2:4]), rel=0.15)
    assert out.rows("matrices", to_class="nodata") and not out.rows("corrected_matrices", to_class="nodata")


@plain_build_only
def test_classes_that_alternate_are_not_smoothed_away(bench):
    truth = simulation.true_maps(21, side=300, fallow=0.05)
    maps = simulation.mapped(truth, 21, accuracy=0.95)
    pair = (simulation.FOREST, simulation.GRASSLAND)
    maps = np.where(np.isin(truth, pair) & np.isin(maps, pair), truth, maps)
    cleared = np.count_nonzero((truth[:-1] == pair[0]) & (truth[1:] == pair[1]))
    wanted = {"from_class": "forest", "to_class": "grassland"}
    assert changed_ha(bench.run(write_maps(bench, maps, **ESTIMATE)), **wanted) < 0.5 * cleared
    assert changed_ha(bench.account("--alternate", "forest,grassland"), **wanted) == close(cleared, rel=0.1)


@pytest.mark.parametrize("keys", [{"forbid": ["settlements > forest", "settlement > upland"]},
                                  {"clean": {"forbid": ["settlements > forest", "settlement > upland"]}}])
def test_forbidden_transitions_never_truly_happen_and_the_ledger_keeps_the_maps(bench, keys):
    maps = simulation.mapped(simulation.true_maps(21, side=60, count=4), 21)
    out = bench.run(write_maps(bench, maps, **ESTIMATE, **keys))
    for later in "forest", "upland":
        assert changed_ha(out, from_class="settlement", to_class=later) == 0
    assert changed_ha(out, "matrices") == true_change(maps)


def write_samples(bench, truth, maps, dates, count):
    """A simple random sample, labelled with the truth."""
    cells = np.random.default_rng(2).choice(truth[0].size, count)
    years = [2025 - 5 * (len(maps) - date) for date in dates]

    def label(series, cell):
        return " > ".join(simulation.NAMES[series[date].flat[cell]] for date in dates)

    return bench.write("samples.csv", "from_year,to_year,map_class,reference_class\n" + "".join(
        f"{years[0]},{years[-1]},{label(maps, cell)},{label(truth, cell)}\n" for cell in cells))


@plain_build_only
@pytest.mark.parametrize("count, dates", [(3, [2]), (2, [0, 1])])
def test_samples_identify_a_short_series(bench, count, dates):
    truth = simulation.true_maps(21, count=count)
    maps = simulation.mapped(truth, 21, persistence=0.4)
    right = bench.run(write_maps(bench, truth), output="right")
    out = bench.run(write_maps(bench, maps, samples=write_samples(bench, truth, maps, dates, 20000), **ESTIMATE))
    assert changed_ha(out) == close(true_change(truth), rel=0.2)
    assert abs(flux(out) - flux(right)) < map_error_ci95(out)
    assert {row["adjusted_t_co2e"] for row in out.rows("uncertainty")} == {""}


@pytest.mark.parametrize("histories, keys, saying", [
    (["forest upland forest", "forest forest upland"], {}, ["3 maps", "samples:", "map_accuracy:"]),
    (["forest upland upland upland", "upland forest forest forest"], {}, ["2 of them copies", "samples:"]),
    (["forest upland", "upland upland"], {"map_accuracy": 0.9}, ["two maps", "error_persistence:", "transitions"]),
    (["forest upland forest upland forest"], {"source_changes": [2004]}, ["2004", "another source", "map_accuracy"]),
    (["forest upland forest upland"], {"clean": {"flicker": "yes"}}, ["flicker", "Remove one"]),
    (["forest upland forest upland"], {"map_accuracy": 0.3}, ["map_accuracy", "above 0.5"]),
    (["forest upland forest upland"], {"map_accuracy": {1999: 0.9}}, ["1999", "2000, 2001"]),
    (["forest upland forest upland"], {"alternate": ["forest"]}, ["alternate", "take turns"]),
    (["forest upland forest upland"], {"forbid": ["forrest > upland"]}, ["forrest", "Did you mean"]),
    (["forest upland forest upland"], {"error_persistence": "high"}, ["error_persistence", "0 to 1"]),
])
def test_what_cannot_be_identified_is_refused_with_what_would_help(bench, histories, keys, saying):
    bench.series(range(2000, 2000 + len(histories[0].split())), *histories, **ESTIMATE, **keys)
    bench.refused(saying=saying)


def test_a_last_map_in_other_cells_is_of_another_source(bench):
    maps = CODE_OF[simulation.mapped(simulation.true_maps(21, side=60, count=5), 21)]
    epochs = {2000 + i: bench.raster(f"{i}.tif", cells) for i, cells in enumerate(maps[:4])}
    epochs[2004] = bench.raster("fine.tif", maps[4].repeat(2, 0).repeat(2, 1), cell=50)
    bench.project(epochs, maps="none", **ESTIMATE)
    assert "another source" in bench.call("run", "project.yaml", "-o", "out", status=2).stderr
    assert bench.run("project.yaml", "--source-changes", "none").rows("map_error")


def test_maps_that_share_nothing_are_refused(bench):
    write_maps(bench, np.random.default_rng(1).integers(0, 5, (5, 60, 60)), **ESTIMATE)
    bench.refused(saying=["too little to tell", "align: auto"])


def test_a_ledger_of_cleaned_maps_or_of_tables_is_refused(bench):
    cleaned = bench.run(bench.series(range(2000, 2004), "forest upland forest forest", clean={"flicker": "yes"}))
    assert "biases the last interval" in cleaned.warnings
    bench.refused("account", "out", "-o", "again", "--map-error", "estimate", saying=["flicker", "Run the project"])
    bench.write("areas.csv", "year,class,area_ha\n2000,forest,5\n2010,forest,5\n")
    bench.project(areas="areas.csv", **ESTIMATE)
    bench.refused(saying=["needs maps"])


@pytest.fixture
def noisy(bench):
    """A small noisy project with regions, statistics and a map."""
    maps = simulation.mapped(simulation.true_maps(21, side=70, count=4), 21, persistence=0.3)
    regions = bench.polygons("regions.gpkg", [(box(0, 0, 3050, 7000), "west"), (box(3050, 0, 3950, 7000), "east")])
    bench.write("activity.csv", "year,activity,amount\n2006,harvest,900\n2020,harvest,1500\n")
    return write_maps(bench, maps, regions=regions, activity="activity.csv", maps="last", overlay="exact")


def test_every_output_is_the_corrected_one_and_account_switches_it(bench, noisy):
    plain = bench.run(noisy, output="plain")
    out = bench.run(noisy, "--map-error", "estimate")
    assert out.files("matrices.csv") == plain.files("matrices.csv") and converted_ha(out) < 0.5 * converted_ha(plain)
    assert {row["outcome"] for row in out.rows("checks") if row["check"] in ("closure", "map_total")} == {"passed"}
    yearly = sums(out.rows("annual_matrices"), "from_category to_category", "area_ha")
    assert sum(ha for (a, b), ha in yearly.items() if a != b) == close(changed_ha(out))
    assert np.nansum(gdal.Open(str(out.path / "maps/emissions_2020.tif")).ReadAsArray()[0], dtype=float) == close(
        flux(out), rel=1e-5)

    bench.call("export", "out", "-o", "x.gpkg", "--years", "2015,2020", "--level", "class")
    with sqlite3.connect(bench.path / "x.gpkg") as export:
        for table, years in ("matrix", ""), ("corrected_matrices", "AND to_year = 2020"):
            query = f"SELECT sum(area_ha) FROM {table} WHERE from_class != to_class {years}"
            assert export.execute(query).fetchone()[0] == close(changed_ha(out, to_year=2020))
    notes = [row[0].value for row in openpyxl.load_workbook(out.path / "crt.xlsx")["About"].rows]
    assert any("Areas are corrected" in note for note in notes)
    differences = bench.table("compare", "plain", "out", "--year", "2020")
    assert sums(differences, "cause", "t_co2e") == close({"method": flux(out) - flux(plain)})

    switched = bench.run("plain", "--map-error", "estimate", command="account", output="switched")
    for one, other in (switched, out), (bench.account("--map-error", "ignore"), plain):
        assert one.files("*.csv") | {"inputs.csv": ""} == other.files("*.csv") | {"inputs.csv": ""}


@plain_build_only
def test_the_map_of_classes_is_nearer_the_truth(bench):
    truth = simulation.true_maps(21, side=200)
    bench.run(write_maps(bench, simulation.mapped(truth, 21), **ESTIMATE), "--maps", "last")
    bench.call("map", "out", "--kind", "category", "--year", "2005")
    drawn = gdal.Open(str(bench.path / "out/maps/category_2005.tif")).ReadAsArray()
    assert (drawn == truth[3] + 1).mean() > 0.98


@needs_mpi
@plain_build_only
def test_tables_are_the_same_on_any_threads_and_ranks(bench, noisy):
    options = [noisy, "--map-error", "estimate", "--draws", "40", "--before-first-map", "rates"]
    one = bench.run(*options, "--threads", "1", "--memory", "1", output="one").files("*.csv")
    assert bench.run(*options, "--threads", "5", output="five").files("*.csv") == one
    assert bench.run(*options, output="ranks", launcher=[*MPIRUN, "2"]).files("*.csv") == one


def test_approach_1_takes_the_corrected_totals(bench, noisy):
    out = bench.run(noisy, "--map-error", "estimate", "--maps", "none")
    net = bench.account("--approach", "1")
    assert sums(net.rows("land_areas"), "year class", "area_ha") == close(
        sums(out.rows("land_areas"), "year class", "area_ha"))


@pytest.mark.parametrize("accuracy, persistence", [(1, 0), (0.95, 0.5), (0.9, 0)])
def test_an_uncorrected_run_says_how_much_change_is_false(bench, accuracy, persistence):
    truth = simulation.true_maps(21, side=150)
    maps = simulation.mapped(truth, 21, accuracy, persistence)
    printed = bench.call("run", write_maps(bench, maps), "-o", "out").stdout
    false_pct = 100 * (1 - true_change(truth) / true_change(maps))
    assert ("probably false" in printed) == (accuracy < 1)
    if accuracy < 1:
        assert float(printed.split("about ")[1].split()[0]) == close(false_pct, absolute=10)


@needs_data
@plain_build_only
def test_the_flicker_of_lourenco_is_noticed_and_mostly_taken_out(bench):
    epochs = {int(path.stem[-4:]): str(path) for path in sorted((DATA / "amapa/lourenco").glob("*.tif"))}
    bench.project(epochs, legend="mapbiomas", area=None, climate="tropical_wet", ecozone=None, maps="none")
    mapped = bench.run()
    assert [row["outcome"] for row in mapped.rows("checks") if row["check"] in ("flicker", "false_change")] == [
        "flagged"] * 2
    out = bench.account("--map-error", "estimate")
    assert changed_ha(out, from_class="forest") < 0.3 * changed_ha(mapped, "matrices", from_class="forest")


@plain_build_only
def test_errors_that_every_map_repeats_invent_no_change(bench):
    truth = simulation.true_maps(21, side=300, count=3)
    # Later maps are updates of the first: they keep its errors, and show each true change.
    first = simulation.mapped(truth, 21, accuracy=0.75)[0]
    maps = np.where(truth == truth[0], first, truth)
    mapped = bench.run(write_maps(bench, maps))
    out = bench.account("--map-error", "estimate", "--map-accuracy", "0.75")
    assert "same on every map" in out.warnings and changed_ha(out) <= changed_ha(mapped, "matrices") + 1
    assert flux(out) == close(flux(mapped), rel=0.1)
