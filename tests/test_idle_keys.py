"""A key or an option that has no effect is warned of, and is left out in inputs.csv."""
import re

import pytest

from workbench import CODES, ROOT, box, matching, plain_build_only

CLEARED = "forest upland", "forest forest", "upland upland"
FARMS = "grassland upland", "upland upland"
THRICE = [2000, 2005, 2010]
AREAS = "year,class,area_ha\n2000,forest,60\n2000,upland,40\n2010,forest,50\n2010,upland,50\n"
HEADER = "year,activity,item,amount\n"
UREA = HEADER + "2001,urea,,10\n2010,urea,,30\n"
LANDFILL = HEADER + "1990,landfill,food,100\n2010,landfill,food,200\n"
PEOPLE = "1950,population,,1000\n2010,population,,2000\n"
CATTLE = HEADER + "2001,livestock,dairy,10\n2010,livestock,dairy,10\n"
WOOD = HEADER + "".join(f"{year},{activity},{item},{m3}\n" for year in (2001, 2010) for activity in (
    "sawnwood", "industrial_roundwood") for item, m3 in (("production", year), ("import", 500), ("export", 0)))
UNSAID = {"area": None, "timing": None, "ecozone": None}


def maps(*histories, years=(2000, 2010), activity=None):
    def write(bench, **keys):
        statistics = activity and bench.write("activity.csv", activity)
        return bench.series(years, *histories, **UNSAID | {"activity": statistics} | keys)
    return write


def table(text=AREAS):
    return lambda bench, **keys: bench.project(**UNSAID | {"areas": bench.write("areas.csv", text)} | keys)


def no_land(text):
    unsaid = UNSAID | dict.fromkeys(["legend", "soil", "climate"])
    return lambda bench, **keys: bench.project(**unsaid | {"activity": bench.write("activity.csv", text)} | keys)


def with_own(**own):
    """Every map has these keys."""
    def write(bench, **keys):
        cells = {2000: [CODES["forest"]] * 2, 2010: [CODES["forest"], CODES["upland"]]}
        epochs = {year: {"path": bench.raster(f"{year}.tif", row), **own} for year, row in cells.items()}
        bench.write("other.csv", "code,class\n1,forest\n2,upland\n")
        return bench.project(epochs, **UNSAID | keys)
    return write


def with_ages(write):
    def with_layer(bench, **keys):
        bench.raster("ages.tif", [30, 40])
        return write(bench, **keys)
    return with_layer


def with_polygons(bench, **keys):
    regions = bench.polygons("regions.gpkg", [(box(0, 0, 130, 100), "west"), (box(130, 0, 170, 100), "east")])
    return maps(*CLEARED)(bench, regions=regions, **keys)


BY_SOIL = "year,class,soil,area_ha\n2000,forest,HAC,60\n2010,forest,HAC,50\n2010,upland,HAC,10\n"
AGES = {"path": "ages.tif", "year": 2000}
TWO_FORESTS = maps("broadleaf bamboo", "broadleaf conifer", "conifer broadleaf", "forest woodland")
ONE_STRAY = maps("forest upland forest", "upland upland upland", years=THRICE)
STEADY = maps("forest forest upland", "upland upland upland", years=THRICE)

IDLE = [
    (table(), "overlay", "exact", "no maps"),
    (table(), "grid", {"cell": 10}, "no maps"),
    (table(), "area", "plane", "no maps"),
    (table(), "clean", {"flicker": "yes"}, "no maps"),
    (table(), "nodata", 9, "no maps"),
    (table(), "unlisted", "nodata", "no maps"),
    (table(), "allow_network", "yes", "no maps"),
    (table(), "maps", "all", "no maps"),
    (table(), "remainder", "settlement", "the same total"),
    (table(), "approach", 3, "another approach"),
    (table(), "soil_rule", 2019, "Approach 1"),
    (table(BY_SOIL), "soil", "Sandy", "its own value"),
    (no_land(UREA), "timing", "end", "no land"),
    (no_land(UREA), "transition_years", 30, "no land"),
    (no_land(UREA), "soil", "LAC", "none of the factors"),
    (no_land(UREA), "climate", "tropical_wet", "none of the factors"),
    (no_land(UREA), "gwp", "AR6", "no gas but CO2"),
    (no_land(UREA), "livestock_region", "africa", "none of the factors"),
    (no_land(UREA), "landfill_method", 1996, "no landfill"),
    (no_land(UREA), "landfill_since", 1950, "no landfill"),
    (no_land(UREA), "wood_approach", "stock_change", "trade of wood"),
    (no_land(LANDFILL), "landfill_since", 1995, "already go back"),
    (no_land(LANDFILL), "waste_basis", "origin", "both where"),
    (no_land(LANDFILL), "continent", "africa", "none of the factors"),
    (no_land(LANDFILL), "ecozone", "polar", "none of the factors"),
    (with_own(legend="other.csv"), "legend", "legend.csv", "a legend of its own"),
    (with_own(nodata=9), "nodata", 2, "its own value"),
    (with_own(unlisted="refuse"), "unlisted", "nodata", "its own value"),
    (maps(*CLEARED), "overlay", "exact", "polygons"),
    (maps(*CLEARED), "seed", 7, "draws"),
    (maps(*CLEARED), "activity_mean", 3, "no statistics"),
    (maps(*CLEARED), "forest_change", "degrade", "one class"),
    (maps(*CLEARED), "site_index", 14, "curve"),
    (maps(*CLEARED), "clean", {"min_area_m2": 100}, "no patch"),
    (maps(*CLEARED), "clean", {"forbid": "upland > forest"}, "that change"),
    (maps(*CLEARED, years=[2000, 2001]), "timing", "end", "every year"),
    (maps("forest forest"), "timing", "end", "no land changes"),
    (maps(*FARMS), "species", "잣나무", "ever forest"),
    (maps(*FARMS), "forest_condition", "primary", "ever forest"),
    (with_ages(maps(*FARMS)), "stand_age", AGES, "ever forest"),
    (STEADY, "clean", {"flicker": "yes"}, "changes back"),
]

# Each is the nearest project to one above in which the key does change a figure.
BUSY = [
    (table(AREAS + "2010,paddy,5\n"), "remainder", "settlement"),
    (table(), "soil", "Sandy"),
    (table(), "timing", "end"),
    (no_land(LANDFILL), "climate", "tropical_wet"),
    (maps(*CLEARED), "gwp", "AR6"),
    (no_land(CATTLE), "livestock_region", "africa"),
    (no_land(CATTLE), "continent", "africa"),
    (no_land(UREA), "activity_mean", 3),
    (maps(*CLEARED, activity=LANDFILL), "landfill_method", 1996),
    (maps(*CLEARED, activity=LANDFILL + PEOPLE), "landfill_since", 1950),
    (no_land(WOOD), "wood_approach", "stock_change"),
    (with_own(), "nodata", 2),
    (with_polygons, "overlay", "exact"),
    (maps(*CLEARED, "upland forest"), "approach", 1),
    (maps(*CLEARED), "ecozone", "boreal_coniferous"),
    (maps(*CLEARED), "clean", {"min_area_m2": 15000}),
    (maps(*CLEARED), "clean", {"forbid": "forest > cropland"}),
    (maps("forest upland grassland", years=THRICE), "soil_rule", 2019),
    (TWO_FORESTS, "forest_change", "degrade"),
    (ONE_STRAY, "clean", {"flicker": "yes"}),
]


def case_name(value):
    return value if isinstance(value, str) and re.fullmatch(r"\w+", value, re.ASCII) else ""


def idle_warnings(out):
    return [row["message"] for row in out.rows("warnings", id="key_without_effect")]


def figures(out):
    return [out.rows(name) for name in ("emissions", "stocks", "land_areas")]


@pytest.mark.parametrize("write, key, value, reason", IDLE, ids=case_name)
def test_an_idle_key_is_warned_of_and_indeed_changes_nothing(bench, write, key, value, reason):
    out = bench.run(write(bench, **{key: value}))
    lines = (bench.path / "project.yaml").read_text().splitlines()
    line = 1 + [text.split(":")[0] for text in lines].index(key)
    (warning,) = [text for text in idle_warnings(out) if f"`{key}" in text]
    assert warning.startswith(f"project.yaml, line {line}: ") and reason in warning and warning in out.warnings
    (row,) = out.rows("inputs", file="project.yaml", place=f"line {line}")
    assert row["outcome"] == "left_out" and key in row["what"] and reason in row["reason"]
    (used,) = out.rows("inputs", file="project.yaml", outcome="used")
    assert key not in re.findall(r"\w+", used["what"])
    assert figures(bench.run(write(bench, **{key: None}), output="without")) == figures(out)


@pytest.mark.parametrize("write, key, value", BUSY, ids=case_name)
def test_a_key_that_changes_a_figure_is_used(bench, write, key, value):
    out = bench.run(write(bench, **{key: value}))
    assert figures(bench.run(write(bench, **{key: None}), output="without")) != figures(out)
    assert [text for text in idle_warnings(out) if f"`{key}" in text] == []
    (used,) = out.rows("inputs", file="project.yaml", outcome="used")
    assert key in re.findall(r"\w+", used["what"])


def test_a_key_that_restates_the_default_is_let_be(bench):
    defaults = {"overlay": "center", "area": "ellipsoid", "unlisted": "refuse", "allow_network": "no", "maps": [],
                "clean": {"flicker": "no"}, "align": "none", "timing": "Spread", "transition_years": 20, "seed": 1,
                "draws": 0, "gwp": "ar5", "approach": "auto", "activity_mean": 1, "waste_basis": "auto", "forbid": [],
                "landfill_method": 2006, "landfill_since": "none", "wood_approach": "production", "species": "auto",
                "forest_change": "keep", "soil_rule": "auto", "livestock_region": "auto", "map_error": "ignore"}
    out = bench.run(no_land(UREA)(bench, **defaults))
    assert idle_warnings(out) == [] and out.rows("inputs", file="project.yaml", outcome="left_out") == []


def test_each_forbidden_change_is_judged_by_itself(bench):
    out = bench.run(maps(*CLEARED)(bench, clean={"forbid": ["forest > cropland", "wetlands > forest"]}))
    (warning,) = idle_warnings(out)
    assert "wetlands > forest" in warning and "cropland" not in warning


def test_what_the_model_of_error_is_told_must_be_on_the_maps(bench):
    land = maps(*["forest forest"] * 60, *["upland upland"] * 40, *["forest upland"] * 9, "upland forest")
    told = {"map_error": "estimate", "map_accuracy": 0.99, "alternate": ["forest", "paddy"]}
    out = bench.run(land(bench, forbid=["upland > forest"], clean={"forbid": "settlements > forest"}, **told))
    assert sorted(re.search("`(.*?)`", text)[1] for text in idle_warnings(out)) == [
        "alternate: forest,paddy", "forbid: settlements > forest"]


def test_a_key_that_has_a_warning_of_its_own_gets_no_second(bench):
    out = bench.run(table()(bench, map_accuracy=0.9))
    assert out.rows("warnings", id="error_settings_unused") and idle_warnings(out) == []
    (row,) = out.rows("inputs", file="project.yaml", outcome="left_out")
    assert "map_accuracy" in row["what"] and "map_error: estimate" in row["reason"]


def test_an_option_takes_the_place_of_a_key_and_may_be_idle_itself(bench):
    out = bench.run(maps(*CLEARED)(bench, timing="end"), "--timing", "start", "--timing", "middle", "--seed", "5")
    assert "`--timing start` has no effect" in out.warnings
    assert idle_warnings(out) == ["command line: `--seed 5` has no effect, because there are no `draws`"]
    (replaced,) = out.rows("inputs", file="project.yaml", outcome="left_out")
    assert "timing: end" in replaced["what"] and "--timing" in replaced["reason"]
    assert [row["what"] for row in out.rows("inputs", file="command line", outcome="used")] == ["options: --timing"]


def test_an_account_judges_the_keys_again(bench):
    first = bench.run(table()(bench, seed=7, remainder="settlement", activity_mean=3,
                              activity=bench.write("urea.csv", UREA)))
    (bench.path / "project.yaml").unlink()
    again = bench.account("--draws", "40", "--activity", "none")
    named = [sorted(re.search(r"`(\w+)", text)[1] for text in idle_warnings(out)) for out in (first, again)]
    assert named == [["remainder", "seed"], ["activity_mean", "remainder"]]


def test_a_skipped_survey_does_not_bring_back_a_key_that_was_removed(bench):
    assert idle_warnings(bench.run(maps(*CLEARED)(bench, seed=7)))
    out = bench.run(maps(*CLEARED)(bench))
    assert "survey is skipped" in out.warnings and "seed" not in out.warnings
    assert "seed" not in (out.path / "inputs.csv").read_text()


def test_options_of_other_commands(bench):
    bench.run(maps(*CLEARED)(bench))
    points = "map_class,reference_class\n" + "forest,forest\ncropland,cropland\n" * 2
    bench.write("points.csv", points)
    for option, command in {
        "--parcel-key K": "export out -o out.gpkg",
        "--parcels lots.shp": "explain out --row 2",
        "--confidence 90": "accuracy out --samples points.csv --show matrix",
        "--csv": "legends --json",
    }.items():
        assert "has no effect" not in bench.call(*command.split()).stderr
        told = bench.call(*command.split(), *option.split()).stderr
        assert option in told and "has no effect, because" in told
    told = bench.call("map", "out", "--years", "2001,2005", "--years", "2001,2010").stderr
    assert "`--years 2001,2005` has no effect" in told


@plain_build_only
def test_the_sample_has_no_idle_key(sample):
    assert idle_warnings(sample) == []
    assert [row["what"] for row in sample.rows("inputs", file=ROOT / "sample.yaml", outcome="left_out")] == [
        "key `draws: 200`"]


@plain_build_only
def test_a_draft_has_no_idle_key(bench):
    files = [*ROOT.glob("rasters/*20[12]0.tif"), *ROOT.glob("vectors/*"), ROOT / "tables/statistics.csv"]
    bench.call("init", *files, "-o", "project.yaml")
    rows = bench.table("check", "project.yaml")
    assert [row["outcome"] for row in matching(rows, kind="receipt", file="project.yaml")] == ["used"]


def test_every_key_and_option_has_an_entry_in_the_table(bench):
    def offered(*arguments, **keys):
        bench.series([2000, 2001], "forest upland", **keys)
        return set(re.search(r"Use one of: (.*)\.", bench.refused(*arguments))[1].split(", "))

    unknown = "z" * 20
    keys = offered(**{unknown: 1}) - {"clean"} | {f"clean.{key}" for key in offered(clean={unknown: 1})}
    options = {name.replace("-", "_") for name in offered("run", "project.yaml", f"--{unknown}", "1")}
    source = (ROOT / "src/inventory/idle_keys.c").read_text()
    entries = {key for text in re.findall(r'\.keys =((?:\s*"[^"]*")+)', source) for key in re.findall(r"[\w.]+", text)}
    assert entries == keys | options - {"threads", "memory"}
