"""report.html in headless Chromium."""
import os
import shutil

import pytest

from workbench import box, close, plain_build_only, sums

webdriver = pytest.importorskip("selenium.webdriver")
pytestmark = [plain_build_only, pytest.mark.skipif(not shutil.which("chromedriver"), reason="Chromium is absent")]


@pytest.fixture(scope="module")
def browser():
    network_uses = "quic", "background-networking", "component-update", "sync"
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in ("headless", "disable-gpu", "no-first-run", *(f"disable-{name}" for name in network_uses)):
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=webdriver.chrome.service.Service(shutil.which("chromedriver")), options=options)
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
