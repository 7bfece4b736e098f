"""`map_error: estimate` and the default sample, against points that people labelled and against a mock classifier."""
import numpy as np
import pytest

import mock_classifier
import real_labels
from test_samples import interval
from workbench import DATA, close, needs_data, plain_build_only

pytestmark = [needs_data, plain_build_only]
MAPS = ["mapbiomas71", "mapbiomas8"]


@pytest.mark.parametrize("years", real_labels.ASKED, ids=str)
@pytest.mark.parametrize("source", MAPS)
def test_forest_loss_is_near_the_labels_and_its_intervals_hold(tmp_path, source, years):
    found = real_labels.correct(tmp_path, source, years)
    assert 0.75 <= found.whole(found.area_ha) <= 1.3
    # MapBiomas 8's net loss in 2015-2020 is 1.7 times the labels' gross loss. docs/false-change.md reports the miss.
    most = 2.1 if source == "mapbiomas8" and years.step == 5 else 2
    assert 0.5 <= found.latest(found.area_ha) <= most
    assert found.covered().mean() >= 0.85 and found.covered()[-1] and found.reach() <= 2.5
    assert found.area_ha[-1] > 0.2 * found.true_ha[-1]


@pytest.mark.parametrize("years", real_labels.ASKED, ids=str)
def test_the_labels_themselves_keep_their_loss(tmp_path, years):
    found = real_labels.correct(tmp_path, "reference", years)
    assert 0.8 <= found.whole(found.area_ha) <= 1.05


def test_a_grid_finer_than_the_maps_changes_nothing(tmp_path, monkeypatch):
    years = range(1985, 2021, 5)
    usual = real_labels.correct(tmp_path, "mapbiomas71", years)
    codes = real_labels.codes
    monkeypatch.setattr(real_labels, "codes", lambda *arguments: codes(*arguments).repeat(9, axis=1))
    finer = real_labels.correct(tmp_path, "mapbiomas71", years)
    assert [*finer.area_ha / 9, *finer.high_ha / 9] == close([*usual.area_ha, *usual.high_ha], rel=0.02)


def test_accuracies_that_differ_by_year_are_not_spent_on_flicker(tmp_path):
    years = range(2000, 2021, 10)
    project = real_labels.write_project(tmp_path, "mapbiomas71", years, "map_error: estimate",
                                        "map_accuracy: {2000: 0.77, 2010: 0.78, 2020: 0.8}")
    printed = real_labels.toji("run", project, "-o", tmp_path / "out")
    area_ha = real_labels.forest_loss((tmp_path / "out/change_intervals.csv").read_text())[0]
    assert area_ha == close(real_labels.loss_ha("reference", years), rel=0.3)
    assert "The interval is wide: the maps cannot tell error from change" in printed


def test_two_maps_keep_their_change_under_an_accuracy_that_they_cannot_show(tmp_path):
    found = real_labels.correct(tmp_path, "mapbiomas71", [2010, 2020], "map_accuracy: 0.78", "error_persistence: 0")
    assert found.covered().all() and 0.5 <= found.whole(found.area_ha) <= 2


@pytest.mark.parametrize("labelled", [[2015, 2020], [2000, 2005], [1995, 2000, 2005, 2010], [2000, 2020]], ids=str)
def test_labels_correct_their_periods_and_leave_the_others(bench, labelled):
    years = range(1985, 2021, 5)
    alone = real_labels.correct(bench.path, "mapbiomas8", years)
    bench.call("accuracy", "out", "-o", "points.gpkg", "--years", ",".join(map(str, labelled)), "--total", 20000)
    real_labels.label(bench.path / "points.gpkg", labelled)
    out = bench.account("--samples", "points.gpkg")
    for index, (start, end) in enumerate(zip(years, years[1:])):
        area_ha, low_ha, high_ha = interval(out.rows("change_intervals"), from_year=start, to_year=end)
        if start in labelled and end in labelled:
            assert area_ha == close(alone.true_ha[index], rel=0.2) and high_ha - low_ha < 0.5 * area_ha
        elif end <= labelled[0] or start >= labelled[-1]:
            assert area_ha == close(alone.area_ha[index], rel=0.005)
    window = out.total("window_matrices", "area_ha", to_year=2020, from_category="forest", to_category="cropland")
    if labelled == [2000, 2020]:
        labelled_ha, _, _ = interval(out.rows("change_intervals"), "forest", "cropland", from_year=2000, to_year=2020)
        assert window == close(labelled_ha, rel=0.1)


def test_the_default_sample_covers_the_labels(tmp_path):
    _, low_ha, high_ha = real_labels.sample(tmp_path, "mapbiomas71", [2015, 2020], 100).T
    (true_ha,) = real_labels.loss_ha("reference", [2015, 2020])
    assert np.count_nonzero((low_ha <= true_ha) & (true_ha <= high_ha)) >= 90 and np.median(high_ha) < 2.5 * true_ha


def test_tables_of_a_mean_of_fits_are_the_same_on_any_threads(bench):
    project = real_labels.write_project(bench.path, "mapbiomas8", range(2000, 2021), "map_error: estimate")
    one = bench.run(project, "--threads", 1).files("*.csv")
    assert bench.run(project, "--threads", 5, output="five").files("*.csv") == one


@pytest.mark.parametrize("case", mock_classifier.CASES)
def test_a_mock_classifier_on_a_real_map(tmp_path, case):
    found = mock_classifier.correct(tmp_path, case, 0.13, 21)
    assert 0.8 <= found.whole(found.area_ha) <= 1.25 and found.whole(found.mapped_ha) > 1.5
    if "stop" in case:
        assert found.true_ha[-1] / 2 < found.area_ha[-1] < 0.2 * found.area_ha[-2]
    else:
        assert 0.7 <= found.latest(found.area_ha) <= 1.4
    assert found.covered().all()


def test_rios_last_interval_keeps_the_clearing_that_later_maps_confirm(bench):
    """3,721 ha are forest on all seven earlier maps, and cleared on those of 2018, 2019 and 2020."""
    epochs = {int(path.stem[-4:]): str(path) for path in sorted((DATA / "amapa/rio").glob("*.tif"))}
    bench.project(epochs, legend="mapbiomas", area=None, climate="tropical_wet", ecozone=None, maps="none",
                  map_error="estimate")
    out = bench.run()
    assert 3721 < interval(out.rows("change_intervals"), to_year=2020)[0] < 26000 / 2
