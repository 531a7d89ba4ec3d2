import threading
import time
from types import SimpleNamespace
from urllib.parse import quote_plus

import pytest

from tests.pipelines.fetch.providers import KEY, Providers
from tests.support import ROOT, offing, run_study
from warehouse.errors import InputError, RunError

REGION = {"south": 35, "north": 35.25, "west": -75, "east": -74.75}
DEVICES = {"wind": "offshore_wind_6mw", "wave": "wave_1500kw", "current": "current_4mw"}


@pytest.fixture
def server(monkeypatch, tmp_path):
    """With a clock that waiting moves on at once."""
    with Providers() as providers:
        threading.Thread(target=providers.serve_forever, args=[0.01], daemon=True).start()
        providers.waits = []
        clock = SimpleNamespace(sleep=providers.waits.append, time=lambda: time.time() + sum(providers.waits))
        monkeypatch.setattr("pipelines.fetch.transfer.time", clock)
        for name, value in {
            "CDSAPI_KEY": KEY,
            "CDSAPI_RC": tmp_path / "none",
            "NREL_API_KEY": KEY,
            "NREL_API_EMAIL": "a@example.org",
            "no_proxy": "127.0.0.1",
        }.items():
            monkeypatch.setenv(name, str(value))
        yield providers
        providers.shutdown()


def fetch(
    folder,
    server,
    dataset,
    route,
    kinds=("wind",),
    period=("2008-01-30", "2008-02-29"),
    through="ingest",
    region=REGION,
    **others,
):
    routes = {"s": (dataset, route)} | others
    return run_study(
        folder,
        through,
        region=region,
        period=dict(zip(("start", "end"), period, strict=True)),
        sources={
            name: {"dataset": dataset, "fetch": {"url": server.url + route}}
            for name, (dataset, route) in routes.items()
        },
        technologies={kind: {"device": DEVICES[kind], "source": "s"} for kind in kinds},
    )


def assert_key_is_nowhere(folder, *texts):
    stored = [file.read_bytes() + str(file).encode() for file in folder.rglob("*") if file.is_file()]
    assert not any(
        form.encode() in text for form in (KEY, quote_plus(KEY)) for text in [*stored, *map(str.encode, texts)]
    )


def test_era5_is_split_by_month_halved_on_refusal_and_fetched_once(tmp_path, server):
    outcome = fetch(tmp_path, server, "era5", "", ("wind", "wave"))
    assert [len(job["inputs"]["day"]) for job in server.jobs] == [2, 14, 15]
    assert (
        outcome.lake("series").select("kind", "valid_steps").sort("kind").rows()
        == [("wave", 744)] * 4 + [("wind", 744)] * 4
    )
    assert not any("PRIVATE-TOKEN" in headers for path, _, headers in server.seen if path.startswith("/result"))
    calls = len(server.seen)
    assert fetch(tmp_path, server, "era5", "", ("wind", "wave")).done == [] and len(server.seen) == calls
    assert_key_is_nowhere(tmp_path)


def test_a_queued_job_is_rejoined_not_resubmitted(tmp_path, server):
    server.faults = [None, None, *[503] * 6]
    with pytest.raises(RunError, match="failed 6 times"):
        fetch(tmp_path, server, "era5", "", period=("2008-01-01", "2008-01-02"))
    fetch(tmp_path, server, "era5", "", period=("2008-01-01", "2008-01-02"))
    assert len(server.jobs) == 1


def test_open_meteo_in_metres_a_second_without_land(tmp_path, server):
    outcome = fetch(tmp_path, server, "open_meteo", "", ("wind", "wave"))
    assert set(outcome.lake("wind")["speed_m_s"]) == {10} and len(outcome.lake("wind")) == 4 * 744
    assert len(outcome.lake("wave")) == 2 * 744 and outcome.warned("no data for 2 requests")


def test_open_meteos_limits_are_kept_across_runs(tmp_path, server, monkeypatch):
    from pipelines.fetch.open_meteo import PROVIDER

    monkeypatch.setitem(PROVIDER.limits, 86_400, 900)
    for _ in range(2):  # a year counts as 26 calls, so 23 fit in a minute and 34 in this day
        with pytest.raises(RunError, match="used up for 24 hours"):
            fetch(tmp_path, server, "open_meteo", "", period=("2001-01-01", "2010-12-31"))
        assert len(server.seen) == 34 and 55 < sum(server.waits) < 61


def test_wind_toolkit_keeps_the_leap_day_and_one_call_a_second(tmp_path, server):
    outcome = fetch(tmp_path, server, "wind_toolkit_csv", "/wtk")
    assert outcome.lake("series")["valid_steps"].to_list() == [744, 744]
    assert len(server.seen) == 4 and sum(server.waits) > 2
    assert_key_is_nowhere(tmp_path, *outcome.warnings)


@pytest.mark.parametrize(
    ("dataset", "route", "faults"),
    [("era5", "", []), ("wind_toolkit_csv", "/wtk", []), ("wind_toolkit_csv", "/wtk", [500] * 6)],
)
def test_an_error_that_echoes_the_key_does_not_show_it(tmp_path, server, monkeypatch, dataset, route, faults):
    server.faults = list(faults)
    for name in ("CDSAPI_KEY", "NREL_API_KEY"):
        monkeypatch.setenv(name, KEY + "x")
    with pytest.raises((InputError, RunError), match=r"hidden|HTTP 500") as caught:
        fetch(tmp_path, server, dataset, route)
    assert_key_is_nowhere(tmp_path, str(caught.value))


def test_a_missing_key_is_explained_before_any_call(tmp_path, server, monkeypatch):
    monkeypatch.delenv("CDSAPI_KEY")
    with pytest.raises(InputError, match="set CDSAPI_KEY"):
        fetch(tmp_path, server, "era5", "")
    assert not server.seen


def test_a_dropped_download_is_retried_and_resumed(tmp_path, server):
    server.faults = [429, "drop"]
    outcome = fetch(tmp_path, server, "wind_toolkit_csv", "/wtk")
    assert server.waits[0] == 17 and server.seen[2][2]["Range"] != "bytes=0-"
    assert outcome.lake("series")["valid_steps"].to_list() == [744, 744]


@pytest.mark.parametrize(
    ("dataset", "route", "kind"),
    [("wind_toolkit_csv", "/wtk", "wind"), ("ww3", "/ww3", "wave"), ("hycom", "/ncss", "current")],
)
def test_a_truncated_file_is_never_kept(tmp_path, server, dataset, route, kind):
    server.faults = ["short"] * 6
    with pytest.raises(RunError, match="cut short"):
        fetch(tmp_path, server, dataset, route, [kind])
    assert {file.suffix for file in tmp_path.glob("workspace/downloads/*/*")} <= {".json", ".version"}
    assert len(fetch(tmp_path, server, dataset, route, [kind]).lake("series"))


def test_wavewatch_months_join_without_a_repeat(tmp_path, server):
    outcome = fetch(tmp_path, server, "ww3", "/ww3", ["wave"])
    assert (
        outcome.values("wave").select("significant_height_m", "peak_period_s", "longitude").rows()
        == [(2, 9, -75)] * 31 * 8
    )


def test_hycom_across_experiments_with_a_bathymetry_and_a_coast(tmp_path, server):
    others = {"depth": ("bathymetry", "/erddap"), "shore": ("coastline", "/coast")}
    outcome = fetch(tmp_path, server, "hycom", "/ncss", ["current"], ("2017-01-20", "2017-02-03"), **others)
    assert [path.split("/")[3] for path, _, _ in server.seen if "ncss" in path] == [
        "expt_57.2",
        "expt_57.2",
        "expt_92.8",
    ]
    series = outcome.lake("series").join(outcome.lake("locations"), "series_id").sort("latitude", "longitude")
    assert series.select("valid_steps", "level_m", "depth_m").rows() == [(15 * 8, 50, 120)] * 4
    assert series["distance_to_shore_km"][0] == pytest.approx(111.195, abs=0.01)


@pytest.mark.parametrize("example", ["north-carolina", "keyless", "southern-iberia"])
def test_a_dry_run_says_how_much_and_makes_nothing(tmp_path, example):
    result = offing("fetch", ROOT / f"examples/{example}.yaml", "--dry-run", cwd=tmp_path)
    assert result.returncode == 0 and "requests to go, roughly" in result.stdout and not list(tmp_path.iterdir())
    assert ("non-commercial" in result.stdout) == (example == "keyless")
