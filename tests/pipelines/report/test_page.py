"""The report in a browser, and its figures as files, on a study whose names are as awkward as can be."""

import json
import os
import shutil
from xml.etree import ElementTree

import pytest

from tests.awkward import FIRM, SCRIPT, WAVE, AwkwardRun, export

FIGURES = 18


@pytest.fixture(scope="module")
def ran(folder_of_all_workers):
    return AwkwardRun(folder_of_all_workers)


@pytest.fixture(scope="module")
def page(ran, tmp_path_factory):
    from selenium import webdriver

    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (browser and driver):
        pytest.skip("chromium and chromedriver are not on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    for flag in [*flags.split(), "disable-sync", "window-size=1100,900", *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    alone = shutil.copy(ran.workspace.report, tmp_path_factory.mktemp("page"))
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        chrome.get(f"file://{alone}")
        chrome.implicitly_wait(60)
        chrome.find_element("css selector", "body[data-drawn]")
        yield chrome


def unfold(page):
    page.execute_script("document.querySelectorAll('main details').forEach(each => each.open = true)")


def choice_of(page, frontier):
    return next(
        each
        for each in page.find_elements("css selector", ".choice")
        if each.get_attribute("data-frontier") == frontier
    )


def test_the_page_draws_every_figure_without_a_request_or_an_error(page):
    events = [json.loads(entry["message"])["message"] for entry in page.get_log("performance")]
    asked = [e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"]
    assert [url for url in asked if not url.startswith(("data:", "chrome"))] == [page.current_url]
    assert [entry["message"] for entry in page.get_log("browser") if entry["level"] == "SEVERE"] == []
    figures = page.find_elements("tag name", "figure")
    assert len(figures) == len(page.find_elements("css selector", "figure canvas")) == FIGURES


def test_the_page_leads_with_the_answer_and_keeps_names_as_text(page, ran):
    first, best = ran.sql("from frontier_points where frontier = ? order by point", FIRM)[[0, -1]].to_dicts()
    answer = page.find_element("css selector", ".answer")
    assert (
        answer.text.startswith(f"{FIRM}. Where should a fleet of 43.5 MW stand")
        and "Build 36.0 MW of wind" in answer.text
    )
    assert answer.find_element("tag name", "canvas").location["y"] < 450
    assert "Expected firm MW" not in page.find_element("tag name", "main").text  # detail is folded
    unfold(page)
    _, caveats, lead = (section.text for section in page.find_elements("tag name", "section"))
    assert f"In “{FIRM}”, expect the cheapest fleet of 43.5 MW to give {first['expected_cvar_mw']:#.3g} MW" in lead
    assert f"It costs ${first['lcoe_usd_per_mwh']:.2f} per MWh" in lead
    assert f"${best['lcoe_usd_per_mwh']:.2f}" in lead and "No plan of “none” meets its limits" in lead
    assert "The lowest reachable LCOE" in caveats and "never saw" in caveats
    assert (
        page.find_element("tag name", "h1").text == SCRIPT
        and "SIMULATED" in page.find_element("tag name", "header").text
    )
    assert page.execute_script("return window.hacked") is None


def test_choosing_a_plan_maps_and_lists_it(page, ran):
    from selenium.webdriver import ActionChains
    from selenium.webdriver.support.select import Select

    items = """
        const [figure, key] = arguments, found = [], origin = figure.view.origin(), padding = figure.view.padding();
        (function walk(mark, x, y) {
            for (const item of mark.items) {
                const at = [x + (item.x || 0), y + (item.y || 0)];
                if (mark.marktype == "group") item.items.forEach(child => walk(child, ...at));
                else if (mark.marktype == "symbol" && key in item.datum) found.push([...at, item.datum]);
            }
        })(figure.view.scenegraph().root, origin[0] + padding.left, origin[1] + padding.top);
        return found;
    """
    figure = page.find_element("css selector", "figure[id^=frontier-firm]")
    canvas = figure.find_element("tag name", "canvas")

    def mapped():
        return sorted(
            (row["point"], row["site_id"], row["units"]) for _, _, row in page.execute_script(items, figure, "site_id")
        )

    def stored(point):
        return sorted(
            ran.sql(
                "select point, site_id, units from frontier_allocations where frontier = ? and point = ?", FIRM, point
            ).rows()
        )

    def listed():
        cells = [
            [cell.text for cell in row.find_elements("css selector", "th, td")]
            for row in choice.find_elements("css selector", "[data-plan]:not([hidden]) .wide:last-child tr")
        ]
        point = int(Select(choice.find_element("tag name", "select")).first_selected_option.get_attribute("value"))
        return sorted((point, row[0], float(row[cells[0].index("Units")])) for row in cells[1:])

    choice = choice_of(page, FIRM)
    unfold(page)
    spread = page.find_element("css selector", "figure[id^=output-firm]")
    assert stored(0) and stored(2)
    assert mapped() == listed() == stored(mapped()[0][0])
    Select(choice.find_element("tag name", "select")).select_by_value("2")
    assert mapped() == listed() == stored(2)
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", canvas)
    x, y, _ = next(item for item in page.execute_script(items, figure, "cvar_mw") if item[2]["point"] == 0)
    offset = (int(x - canvas.size["width"] / 2), int(y - canvas.size["height"] / 2))
    ActionChains(page).move_to_element_with_offset(canvas, *offset).click().perform()
    assert mapped() == listed() == stored(0)
    assert page.execute_script("return arguments[0].view.signal('plan_point')", spread) == 0
    Select(spread.find_element("tag name", "select")).select_by_value("1")
    assert mapped() == listed() == stored(1)


def test_the_page_says_what_to_build_and_what_is_proven(page, ran):
    unfold(page)
    text = choice_of(page, "wind").text
    plan = ran.sql("from frontier_points where frontier = 'wind' order by std_mw, point").row(0, named=True)
    assert f"costs ${plan['annual_cost_usd'] / 1e6:#.5g} million a year" in text
    assert f"varies by less than {plan['bound_mw']:#.5g} MW" in text and "wind 36.0 100.0% 6" in text
    query = "from frontier_allocations join sites using (site_id) where frontier = 'wind' and point = ?"
    sites = ran.sql(query, plan["point"]).to_dicts()
    assert sum(site["units"] for site in sites) == 6
    for site in sites:
        assert f"{site['site_id']} {site['capacity_mw']:#.3g} {site['units']:g} wind" in text
        assert f"{site['latitude']:.3f}°N {-site['longitude']:.3f}°W" in text


def test_printing_unfolds_the_page_and_then_folds_it_again(page):
    page.execute_script("document.querySelectorAll('main details').forEach(each => each.open = false)")
    folded = "return document.querySelectorAll('.section:not([open])').length"
    page.execute_script(f"addEventListener('beforeprint', () => window.folded = (() => {{{folded}}})())")
    assert page.execute_cdp_cmd("Page.printToPDF", {})["data"]
    assert page.execute_script("return window.folded") == 0 < page.execute_script(folded)


def test_the_page_fits_a_phone(page):
    page.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", {"width": 375, "height": 800, "deviceScaleFactor": 1, "mobile": True}
    )
    page.refresh()
    page.find_element("css selector", "body[data-drawn]")
    unfold(page)
    widths = "return [document.body.scrollWidth, ...[...document.querySelectorAll('canvas')].map(c => c.offsetWidth)]"
    page_px, *figures_px = page.execute_script(widths)
    assert len(figures_px) == FIGURES and max(page_px, *figures_px) <= 375


def test_figures_export_for_papers(ran, tmp_path):
    texts = ["".join(ElementTree.parse(file).getroot().itertext()) for file in export(ran, tmp_path, "svg")]
    assert len(texts) == FIGURES and all("SIMULATED" in text for text in texts) and any(WAVE in text for text in texts)
    assert {(tmp_path / file).read_bytes()[:4] for file in export(ran, tmp_path, "png")} == {b"\x89PNG"}
