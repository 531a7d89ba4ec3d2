"""The report, exports and other programs, on a study whose names are as awkward as can be."""

import csv
import json
import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import openpyxl
import polars as pl
import pyproj
import pytest

from tests.support import Outcome, offing, own_source, write_study

SCRIPT = "</script><script>window.hacked=1</script><!--"
IDS = ["007", 'O\'Brien "A"', "{{ 1 / 0 }}", "=SUM(1)", "<img src=x onerror=window.hacked=1>", "Süd; x", "a.b[0]", "@h"]
FIGURES = 15
WAVE, FIRM = "=wäve's {{ x }}", f"firm {SCRIPT}"


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sharing") / "it's {{ é }} [1]"
    (folder / "workspace/models").mkdir(parents=True)
    sources = own_source(folder, 500, ids=IDS)
    sources["fleet"]["simulated"] = True
    sites = pl.read_csv(folder / "sites.csv", glob=False, schema_overrides={"site_id": pl.String})
    sites.with_columns(pl.col("technology").replace("wave", WAVE)).write_csv(folder / "sites.csv")
    (folder / "coast.csv").write_text("lat,lon\n" + "".join(f"{34.9 + i / 50},-75.1\n" for i in range(30)))
    (folder / "workspace/models/dear_sites.sql").write_text(
        "select site_id from {{ ref('sites') }} where lcoe_usd_per_mwh > 200"
    )
    fleet = {"radius_km": 40, "points": 3}
    study = write_study(
        folder,
        name=SCRIPT,
        holdout={"start": "2016-01-01"},
        sources=sources | {"coast": {"dataset": "coastline", "path": "coast.csv"}},
        scenarios={"b <b>": {"method": "bootstrap", "years": 2}},
        frontiers={
            FIRM: fleet | {"units": {"wind": 6, WAVE: 5}},
            "wind": fleet | {"units": {"wind": 6}, "risk": "variance"},
            "line": {"risk": "variance", "method": "critical_line"},
            "none": {"units": {"wind": 6}, "lcoe_limits_usd_per_mwh": [1]},
        },
    )
    return Outcome(study, "run")


def export(ran, folder, kind, *more):
    result = offing("export", "-w", ran.workspace.root, "--format", kind, "-o", folder, *more)
    assert result.returncode == 0 and "SIMULATED" in result.stderr, result.stderr
    return result.stdout.splitlines()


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


def test_the_page_draws_every_figure_without_a_request_or_an_error(page):
    events = [json.loads(entry["message"])["message"] for entry in page.get_log("performance")]
    asked = [e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"]
    assert [url for url in asked if not url.startswith(("data:", "chrome"))] == [page.current_url]
    assert [entry["message"] for entry in page.get_log("browser") if entry["level"] == "SEVERE"] == []
    figures = page.find_elements("tag name", "figure")
    assert len(figures) == len(page.find_elements("css selector", "figure canvas")) == FIGURES


def test_the_page_leads_with_the_answer_and_keeps_names_as_text(page, ran):
    first, best = ran.sql("from frontier_points where frontier = ? order by point", FIRM)[[0, -1]].to_dicts()
    lead, _, caveats = (section.text for section in page.find_elements("tag name", "section")[:3])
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

    choice = page.find_element("css selector", ".choice[data-figure^=frontier-firm]")
    assert stored(0) and stored(2)
    assert mapped() == listed() == stored(mapped()[0][0])
    Select(choice.find_element("tag name", "select")).select_by_value("2")
    assert mapped() == listed() == stored(2)
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", canvas)
    x, y, _ = next(item for item in page.execute_script(items, figure, "cvar_mw") if item[2]["point"] == 0)
    offset = (int(x - canvas.size["width"] / 2), int(y - canvas.size["height"] / 2))
    ActionChains(page).move_to_element_with_offset(canvas, *offset).click().perform()
    assert mapped() == listed() == stored(0)


def test_the_page_says_what_to_build_and_what_is_proven(page, ran):
    text = page.find_element("css selector", ".choice[data-figure=frontier-wind]").text
    plan = ran.sql("from frontier_points where frontier = 'wind' order by std_mw, point").row(0, named=True)
    assert f"costs ${plan['annual_cost_usd'] / 1e6:#.5g} million a year" in text
    assert f"varies by less than {plan['bound_mw']:#.5g} MW" in text and "wind 36.0 100.0% 6" in text
    query = "from frontier_allocations join sites using (site_id) where frontier = 'wind' and point = ?"
    sites = ran.sql(query, plan["point"]).to_dicts()
    assert sum(site["units"] for site in sites) == 6
    for site in sites:
        assert f"{site['site_id']} {site['capacity_mw']:#.3g} {site['units']:g} wind" in text
        assert f"{site['latitude']:.3f}°N {-site['longitude']:.3f}°W" in text


def test_the_page_fits_a_phone(page):
    page.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", {"width": 375, "height": 800, "deviceScaleFactor": 1, "mobile": True}
    )
    page.refresh()
    page.find_element("css selector", "body[data-drawn]")
    widths = "return [document.body.scrollWidth, ...[...document.querySelectorAll('canvas')].map(c => c.offsetWidth)]"
    page_px, *figures_px = page.execute_script(widths)
    assert len(figures_px) == FIGURES and max(page_px, *figures_px) <= 375


def test_figures_export_for_papers(ran, tmp_path):
    texts = ["".join(ElementTree.parse(file).getroot().itertext()) for file in export(ran, tmp_path, "svg")]
    assert len(texts) == FIGURES and all("SIMULATED" in text for text in texts) and any(WAVE in text for text in texts)
    assert {(tmp_path / file).read_bytes()[:4] for file in export(ran, tmp_path, "png")} == {b"\x89PNG"}


def test_tables_export_whole_and_text_stays_text(ran, tmp_path):
    sites = ran.sql("from sites")
    assert len(export(ran, tmp_path, "parquet")) == len(ran.sql("show tables"))
    assert pl.read_parquet(tmp_path / "sites.parquet").equals(sites)
    export(ran, tmp_path, "csv", "--table", "sites", "--table", "history.frontier_points")
    text = (tmp_path / "sites.csv").read_text("utf-8")
    rows = list(csv.DictReader(text.removeprefix("\ufeff").splitlines()))
    assert text[0] == "\ufeff" and [row["site_id"] for row in rows] == [
        "'" * (i[0] in "=@") + i for i in sites["site_id"]
    ]
    assert [float(row["longitude"]) for row in rows] == sites["longitude"].to_list()
    book = openpyxl.load_workbook(export(ran, tmp_path, "xlsx")[0])
    cells = [row[0] for row in book["sites"].iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(site_id, "s") for site_id in sites["site_id"]]
    assert {"dear_sites", "data_dictionary"} < set(book.sheetnames) and book["daily_capacity_factors"]["B2"].is_date


def test_a_plan_exports_as_geojson(ran, tmp_path):
    export(ran, tmp_path, "geojson", "--frontier", FIRM, "--point", 2)
    plans, circles = (
        json.loads((tmp_path / f"{name}.geojson").read_text("utf-8"))["features"]
        for name in ("plans", "collection_circles")
    )
    assert sum(feature["properties"]["units"] for feature in plans) == 11
    assert all(-76 < feature["geometry"]["coordinates"][0] < -74 for feature in plans)
    area_m2, _ = pyproj.Geod(a=6371008.8, f=0).polygon_area_perimeter(
        *np.array(circles[0]["geometry"]["coordinates"][0]).T
    )
    assert area_m2 == pytest.approx(np.pi * 40e3**2, rel=0.005)


def test_pypsa_opens_a_plan_and_gets_its_output(ran, tmp_path):
    import pypsa

    with pypsa.option_context("general.allow_network_requests", False):  # or it looks for a newer PyPSA
        network = pypsa.Network(export(ran, tmp_path, "pypsa", "--frontier", FIRM, "--point", 0)[0])
    daily_mw = (network.generators_t.p_max_pu * network.generators.p_nom).sum(axis=1).resample("D").mean()
    query = "from frontier_output where frontier = ? and point = 0 and scenario_set = 'history' order by scenario"
    assert len(network.snapshots) == 500 * 24 and network.meta["simulated"]
    assert daily_mw.to_numpy()[:365] == pytest.approx(ran.sql(query, FIRM)["output_mw"].to_numpy())


def test_every_column_is_described_and_the_lineage_has_the_users_model(ran, tmp_path):
    bare = "select distinct table_name from data_dictionary where description is null or table_description is null"
    assert ran.sql(bare).rows() == [("dear_sites",)]
    export(ran, tmp_path, "docs")
    assert "| cvar_mw | DOUBLE | Mean output over the worst" in (tmp_path / "dictionary.md").read_text()
    assert '"model.offing.dear_sites": ["model.offing.sites"]' in (tmp_path / "dbt_docs.html").read_text()


@pytest.mark.parametrize(
    "code",
    [
        "import sqlalchemy as s; url = s.URL.create('duckdb', database=file, query={'access_mode': 'read_only'})\n"
        "rows = s.create_engine(url).connect().execute(s.text(query)).fetchall()",
        "import adbc_driver_duckdb.dbapi as a; cursor = a.connect(file).cursor(); cursor.execute(query)\n"
        "rows = cursor.fetchall()",
    ],
    ids=["sqlalchemy", "adbc"],
)
def test_another_process_reads_a_copy_of_the_file(ran, tmp_path, code):
    code = f"import json, sys; file, query = sys.argv[1:]\n{code}\nprint(json.dumps([row[0] for row in rows]))"
    copy = shutil.copy(ran.workspace.database, tmp_path)
    assert json.loads(subprocess.check_output([sys.executable, "-c", code, copy, "from sites"])) == sorted(IDS)


def test_the_file_opens_in_the_drivers_that_bi_tools_bring(ran):
    assert ran.sql("select tags['storage_version'] from duckdb_databases() where path is not null").item() == "v1.0.0+"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["csv", "--table", "site"], "Did you mean 'sites'"),
        (["pypsa", "--point", "99"], "there is no point 99"),
        (["pypsa", "--frontier", "none"], "there is no such plan"),
        (["png", "--table", "sites"], "does not apply"),
    ],
    ids=range(4),
)
def test_an_export_that_makes_no_sense(ran, tmp_path, arguments, message):
    result = offing("export", "-w", ran.workspace.root, "-o", tmp_path, "--format", *arguments)
    assert result.returncode == 2 and message in result.stderr
