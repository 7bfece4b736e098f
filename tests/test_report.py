"""report.html in headless Chromium."""
import os
import shutil

import numpy as np
import pytest

from workbench import CODES, box, close, plain_build_only, sums

webdriver = pytest.importorskip("selenium.webdriver")
pytestmark = [
    plain_build_only,
    pytest.mark.skipif(not shutil.which("chromedriver"), reason="Chromium is absent"),
    pytest.mark.xdist_group("sample"),  # so that one browser serves all
]


class Driver(webdriver.chrome.service.Service):
    """Reached by number, since a minimal Debian has no /etc/hosts to say what "localhost" is."""

    @property
    def service_url(self):
        return f"http://127.0.0.1:{self.port}"

    def is_connectable(self):
        return webdriver.common.utils.is_connectable(self.port, "127.0.0.1")


@pytest.fixture(scope="module")
def browser():
    network_uses = "quic", "background-networking", "component-update", "sync"
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in ("headless", "disable-gpu", "no-first-run", "remote-debugging-pipe"):
        options.add_argument(f"--{flag}")
    for name in network_uses:
        options.add_argument(f"--disable-{name}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=Driver(shutil.which("chromedriver")), options=options)
    driver.implicitly_wait(20)
    yield driver
    driver.quit()


@pytest.fixture
def page(browser):
    yield browser
    assert browser.get_log("browser") == []


def find(page, selector):
    return page.find_element("css selector", selector)


def land_map(page):
    return page.execute_script("return arguments[0].toDataURL()", find(page, "#maps[data-drawn] #land-map"))


def choose(page, switch, text):
    page.find_element("xpath", f"//select[@id='{switch}']/option[.='{text}']").click()


def values(page, selector):
    return page.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map(cell => Number(cell.dataset.value))", selector
    )


@pytest.mark.parametrize("region, year", [(None, 2020), ("미르면", 2012)])
def test_switches_show_the_figures_of_the_csv_files(page, sample, region, year):
    page.get((sample.path / "report.html").as_uri())
    picture = land_map(page)
    choose(page, "year", year)
    choose(page, "region", region or "Whole area")
    place = {"region": region} if region else {}
    rows = sample.rows("emissions", year=year, **place)
    categories, sources = sums(rows, "category", "t_co2e"), sums(rows, "source", "t_co2e")
    assert {name: values(page, f"#categories [data-key={name}] [data-value]")[-1] for name in categories} == close(
        categories, rel=1e-6
    )
    assert {name: values(page, f"#sources [data-key={name}] [data-value]")[0] for name in sources} == close(
        sources, rel=1e-6
    )
    net = sum(categories.values()) - categories["agriculture"] - categories["waste"]
    assert values(page, "#headlines strong")[0] == close(net, rel=1e-6)
    converted = sum(float(row["t_co2e"]) for row in rows if row["converted_from"])
    assert values(page, "#headlines strong")[1:3] == close([converted, net - converted], rel=1e-5)
    assert find(page, "#categories .total td:last-child").text == f"{net:,.0f}".replace("-", "−")
    order = "forest cropland grassland wetlands settlements other_land".split()
    window = sums(sample.rows("window_matrices", to_year=year, **place), "from_category to_category", "area_ha")
    assert values(page, "#matrix td") == close([window.get((a, b), 0) for a in order for b in order], rel=1e-6)
    assert (land_map(page) == picture) == (region is None)
    assert find(page, "#flows path") and len(
        page.execute_script("return [...document.querySelectorAll('#series .band')]")
    ) == (region is None)


def test_korean_and_a_phone(page, sample):
    page.get((sample.path / "report.html").as_uri())
    assert "understate conversions" in find(page, "#caveat").text
    find(page, "#language").click()
    assert (
        "순흡수" in find(page, "#lead").text
        and "산림지" in find(page, "#matrix").text
        and find(page, "html").get_attribute("lang") == "ko"
    )
    page.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    )
    page.refresh()
    assert page.execute_script("return document.documentElement.scrollWidth") <= 360
    page.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_names_stay_text_and_a_project_with_no_maps_has_a_report(page, bench):
    name = "=1+1<script></script><img src=x>"
    out = bench.run(
        bench.series(
            [2000, 2001],
            "forest upland",
            "forest forest",
            name=name,
            regions=bench.polygons("regions.gpkg", [(box(0, 0, 100, 100), name)]),
        )
    )
    page.get((out.path / "report.html").as_uri())
    choose(page, "region", name)
    assert (
        find(page, "h1").text == name
        and name in find(page, "#regions").text
        and page.execute_script("return document.images.length") == 0
    )
    out = bench.run(bench.project(areas=bench.write("areas.csv", "class,2000,2001\nother_land,5,5\n"), language="ko"))
    page.get((out.path / "report.html").as_uri())
    assert "접근법 1" in find(page, "#subtitle").text and not find(page, "#maps").is_displayed()


@pytest.fixture
def strip_of_land(page, bench):
    """Two regions of 2 by 2 km. The western one's forest was built over, and the eastern one is grassland."""
    before = np.repeat([[CODES["forest"], CODES["grassland"]]] * 20, 20, axis=1)
    after = np.where(before == CODES["forest"], CODES["settlement"], before)
    regions = bench.polygons("regions.gpkg", [(box(0, 0, 2000, 2000), "west"), (box(2000, 0, 2000, 2000), "east")])
    out = bench.run(bench.project({2000: bench.raster("a.tif", before), 2001: bench.raster("b.tif", after)},
                                  regions=regions))
    page.set_window_size(1200, 900)
    page.get((out.path / "report.html").as_uri())
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", find(page, "#maps[data-drawn] #land-map"))
    return out


def point_at(page, east_of_middle):
    canvas = find(page, "#land-map")
    return webdriver.ActionChains(page, 0).move_to_element_with_offset(canvas, east_of_middle * canvas.size["width"], 0)


def readouts(page):
    return page.execute_script("return [...document.querySelectorAll('.readout')].map(each => each.textContent)")


def metres_across(page):
    number, unit = find(page, ".scale").text.split()
    share = find(page, ".scale").rect["width"] / find(page, "#land-map").rect["width"]
    return float(number) * {"m": 1, "km": 1000}[unit] / share


def test_the_maps_tell_the_value_under_the_pointer(page, strip_of_land):
    t_per_ha = strip_of_land.total("emissions", "t_co2e", region="west", year=2001) / 400
    point_at(page, -0.25).perform()
    flux = f"{t_per_ha:.0f} t CO₂e/ha"
    assert 100 < t_per_ha < 1000
    assert readouts(page) == ["Settlements (settlement)", "Forest → Settlements", flux, f"west: {flux}"]
    point_at(page, 0.25).perform()
    assert readouts(page) == ["Grassland", "No change: Grassland", "0 t CO₂e/ha", "east: 0 t CO₂e/ha"]
    point_at(page, 0.49).perform()
    assert readouts(page) == [""] * 4


def test_the_maps_zoom_and_pan_with_a_true_scale(page, strip_of_land):
    fitted_m = 4000 * 1.06
    assert metres_across(page) == close(fitted_m, rel=0.02)
    find(page, ".zoom_in").click()
    assert metres_across(page) == close(fitted_m / 2, rel=0.02)
    point_at(page, -0.3).click_and_hold().move_by_offset(200, 0).release().perform()
    point_at(page, 0.1).perform()
    assert readouts(page)[3].startswith("west")
    webdriver.ActionChains(page).send_keys("-").perform()
    assert metres_across(page) == close(fitted_m, rel=0.02)
    point_at(page, 0.1).double_click().perform()
    assert metres_across(page) == close(fitted_m / 2, rel=0.02)
    find(page, ".zoom_fit").click()
    point_at(page, 0.1).perform()
    assert readouts(page)[3].startswith("east")


def test_regions_are_outlined_and_coloured_by_their_flux(page, strip_of_land):
    row = page.execute_script(
        "const map = arguments[0]; return [...map.getContext('2d').getImageData(0, map.height / 2, map.width, 1).data]",
        find(page, "#region-map"),
    )
    red, _, blue, _ = np.reshape(row, (-1, 4)).T
    middle = len(red) // 2
    assert red[middle // 2] > blue[middle // 2] + 50 and abs(red[middle + 50] - blue[middle + 50]) < 50
    assert blue[middle + 50] > 200 and red[middle - 2 : middle + 3].min() < 120


def test_warnings_follow_the_language_switch(page, bench):
    out = bench.run(bench.series([2000, 2001], "forest upland", soil=None))
    page.get((out.path / "report.html").as_uri())
    listed = page.execute_script("return [...document.querySelectorAll('#warnings li')].map(li => li.firstChild.data)")
    assert listed == [row["message"] for row in out.rows("warnings")]
    find(page, "#language").click()
    assert "프로젝트의 `soil:`에" in find(page, "#warnings").text


def test_the_hectares_of_change_are_shown_with_their_intervals(page, sample):
    page.get((sample.path / "report.html").as_uri())
    (row,) = sample.rows("change_intervals", to_year=2020, from_category="forest", to_category="any")
    area_ha, low_ha, high_ha = (float(row[column]) for column in ("area_ha", "low_ha", "high_ha"))
    headline = find(page, "#latest-change").text
    assert f"{area_ha:.0f} ha. The 95 % interval is {low_ha:.0f} to {high_ha:.0f} ha." in headline
    cells = page.find_elements("css selector", "#loss-by-period .chosen [data-value]")
    assert [float(cell.get_attribute("data-value")) for cell in cells] == close(
        [area_ha, low_ha, high_ha], absolute=0.051)
    find(page, "#loss-by-period tbody tr:last-child").click()
    assert find(page, "#change-in-period-title").text == "Change in 1990–1995"


def test_what_was_left_out_is_listed_in_both_languages_and_stays_text(page, bench):
    markup = "</script><img src=x onerror=alert(1)>"
    out = bench.run(bench.series([2000, 2010], "grassland upland", species=markup.replace("/", "")),
                    "--species", markup)
    page.get((out.path / "report.html").as_uri())
    assert find(page, "#left-out-title").text == f"Left out ({len(out.rows('inputs', outcome='left_out'))})"
    assert f"option `--species {markup}` none of the land is ever forest" in find(page, "#left-out").text
    assert page.execute_script("return document.querySelectorAll('#receipt-section img').length") == 0
    find(page, "#language").click()
    assert "산림" in find(page, "#left-out").text and "forest" not in find(page, "#left-out").text
    assert "명령줄 · 1건 제외" in find(page, "#receipt").text
