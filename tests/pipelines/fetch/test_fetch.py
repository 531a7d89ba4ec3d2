"""Downloads from a loopback server, mostly as far as the lake, so that what is saved is also shown to be readable."""

from datetime import datetime

import pandas as pd
import pytest

from pipelines.run import status
from pipelines.study import load_study
from tests.pipelines.fetch.providers import KEY, hycom_steps, wind_m_s
from tests.pipelines.fetch.studies import COAST, TWO_DAYS, assert_key_is_nowhere, fetch, plan, speeds_by_level
from tests.support import ROOT, offing
from warehouse.errors import InputError, RunError
from warehouse.workspace import Workspace

WIND_PROVIDERS = [("era5", ""), ("open_meteo", ""), ("wind_toolkit_csv", "/wtk")]


@pytest.mark.parametrize(
    ("dataset", "route", "hubs_m", "levels_m"),
    [
        ("era5", "", [18, 140], [10, 100]),
        ("era5", "", [40], [100]),
        ("open_meteo", "", [18, 140], [10, 100]),
        ("open_meteo", "", [18], [10]),
        ("wind_toolkit_csv", "/wtk", [78, 84, 155], [80, 160]),
    ],
)
def test_each_hub_gets_its_nearest_level(tmp_path, server, dataset, route, hubs_m, levels_m):
    outcome = fetch(tmp_path, server, dataset, route, [("wind", {"hub_height_m": hub}) for hub in hubs_m], TWO_DAYS)
    assert speeds_by_level(outcome) == pytest.approx({level_m: wind_m_s(level_m) for level_m in levels_m})
    assert set(outcome.lake("series")["valid_steps"]) == {48}


@pytest.mark.parametrize(
    ("keys", "attributes"),
    [
        ({}, "windspeed_100m"),
        ({"turbine": "DTU_Reference_v1_10MW_178"}, "windspeed_120m"),  # its hub is at 119 m
        ({"turbine": "DTU_Reference_v1_10MW_178", "hub_height_m": 165}, "windspeed_160m"),
    ],
)
def test_a_download_follows_the_hub_that_a_turbine_brings(tmp_path, keys, attributes):
    download = plan(tmp_path, "wind_toolkit_csv", [("wind", keys)])
    assert {request.query["params"]["attributes"] for request in download.requests} == {attributes}


@pytest.mark.parametrize(("dataset", "route"), WIND_PROVIDERS)
def test_a_study_with_only_a_calibration_downloads_wind_at_100_m(tmp_path, server, dataset, route):
    (tmp_path / "metered.csv").write_text("time,power_mw\n" + "".join(f"2008-01-01T{h:02}:00,5\n" for h in range(24)))
    sections = {
        "sources": {"metered": {"dataset": "production", "path": "metered.csv", "timezone": "UTC", "stamps": "start"}},
        "calibrations": {"c": {"wind": "s", "production": "metered", "installed_mw": 10}},
    }
    outcome = fetch(tmp_path, server, dataset, route, [], TWO_DAYS, through="fetch", **sections)
    assert outcome.done == ["fetch s"]
    outcome = fetch(tmp_path, server, dataset, route, [], TWO_DAYS, **sections)
    assert speeds_by_level(outcome) == pytest.approx({100: 10})


@pytest.mark.parametrize(
    ("dataset", "kinds", "problem"),
    [
        ("era5", ["current"], "no current data.*hycom"),
        ("open_meteo", ["current"], "no current data.*hycom"),
        ("wind_toolkit_csv", ["wind", "wave"], "no wave data.*era5"),
        ("ww3", ["sun"], "no sun data"),
        ("hycom", ["wind"], "no wind data"),
    ],
)
def test_what_a_provider_cannot_give_is_refused_in_the_plan(tmp_path, dataset, kinds, problem):
    with pytest.raises(InputError, match=problem):
        plan(tmp_path, dataset, kinds)


def test_a_source_that_nothing_uses_is_refused(tmp_path):
    with pytest.raises(InputError, match="no technology or calibration uses"):
        plan(tmp_path, "era5", sources={"spare": {"dataset": "open_meteo", "fetch": True}})


@pytest.mark.parametrize("dataset", ["open_meteo", "wind_toolkit_csv"])
def test_an_endless_download_is_refused(tmp_path, dataset):
    with pytest.raises(InputError, match="over 200,000 requests"):
        plan(tmp_path, dataset, region={"south": -60, "north": 60, "west": -100, "east": 100})


# What commit adff349 names a request of each plan below.
RELEASED = {
    ("era5", "wind"): "2008-01-08cb986ef711",
    ("era5", "wave"): "2008-01-32245d13a95f",
    ("era5", "sun"): "2008-01-f06ce934f398",
    ("open_meteo", "wind"): "wind-2008-8f96d48648ee",
    ("open_meteo", "wave"): "wave-2008-a037e05f513c",
    ("open_meteo", "sun"): "sun-2008-5f8475f03bf5",
    ("wind_toolkit_csv", "wind"): "2008-1e7872fa05fe",
    ("ww3", "wave"): "2008-01-hs-e75eca2635d9",
    ("hycom", "current"): "2008-01-01-07ef74112597",
}


@pytest.mark.parametrize(("dataset", "kind"), RELEASED)
def test_files_that_the_first_release_downloaded_keep_their_names(tmp_path, dataset, kind):
    download = plan(tmp_path, dataset, [kind], ("2008-01-01", "2008-01-02"), region=COAST)
    assert RELEASED[dataset, kind] in [download.stem(request).name for request in download.requests]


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
    assert "[hidden]" in str(caught.value)  # so the key was echoed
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
    assert list(tmp_path.glob("workspace/downloads/*/*"))
    assert {file.suffix for file in tmp_path.glob("workspace/downloads/*/*")} <= {".json", ".version"}
    assert len(fetch(tmp_path, server, dataset, route, [kind]).lake("series"))


def test_nrels_passing_fault_is_tried_again_and_not_blamed_on_the_study(tmp_path, server):
    fault = (400, {"inputs": {"query": {"names": "2008"}}, "status": 400, "errors": ["Data processing failure."]})
    server.faults = [fault] * 6
    with pytest.raises(RunError, match=r"Data processing failure.*Run again later"):
        fetch(tmp_path, server, "wind_toolkit_csv", "/wtk")
    server.faults = [fault] * 2
    assert fetch(tmp_path, server, "wind_toolkit_csv", "/wtk").lake("series")["valid_steps"].to_list() == [744, 744]


def test_nrels_other_refusals_are_final(tmp_path, server):
    server.faults = [(400, {"errors": ["Invalid value(s)"]})]
    with pytest.raises(InputError, match="Invalid value"):
        fetch(tmp_path, server, "wind_toolkit_csv", "/wtk")
    assert len(server.seen) == 1


# The dataset, its route and kind, and the requests that hold the first two of the four days.
ARCHIVES = [("ww3", "/ww3", "wave", 2), ("hycom", "/ncss", "current", 1)]
NEW_YEAR = ("2016-12-30", "2017-01-02")


@pytest.mark.parametrize(("dataset", "route", "kind", "requests"), ARCHIVES)
def test_what_an_archive_did_not_find_is_asked_for_in_each_run(tmp_path, server, dataset, route, kind, requests):
    def steps_with(faults):
        server.faults = faults
        server.seen.clear()
        outcome = fetch(tmp_path, server, dataset, route, [kind], NEW_YEAR)
        (steps,) = set(outcome.lake("series")["valid_steps"])
        assert outcome.warned("asks for them again") == (steps < 32)
        return steps

    assert steps_with([404] * requests) == 16
    assert steps_with([404] * requests) == 16 and len(server.seen) == requests
    assert steps_with([503]) == 16 and len(server.seen) == 1  # a gap is no reason to wait, or to fail
    assert steps_with([403] * requests) == 16
    states = status(load_study(tmp_path / "study.yaml"), Workspace(tmp_path / "workspace"))
    assert states[0].state == "current" and len(server.seen) == requests
    assert steps_with([]) == 32 and len(server.seen) == requests
    assert steps_with([]) == 32 and not server.seen


@pytest.mark.parametrize(("dataset", "route", "kind", "requests"), ARCHIVES)
def test_an_archive_that_found_nothing_is_not_given_up(tmp_path, server, dataset, route, kind, requests):
    server.faults = [404] * 2 * requests
    with pytest.raises(InputError, match="out of order: run again later"):
        fetch(tmp_path, server, dataset, route, [kind], NEW_YEAR)
    assert set(fetch(tmp_path, server, dataset, route, [kind], NEW_YEAR).lake("series")["valid_steps"]) == {32}


def test_wavewatch_months_join_without_a_repeat(tmp_path, server):
    outcome = fetch(tmp_path, server, "ww3", "/ww3", ["wave"])
    assert (
        outcome.values("wave").select("significant_height_m", "peak_period_s", "longitude").rows()
        == [(2, 9, -75)] * 31 * 8
    )


def test_hycom_across_experiments_with_a_bathymetry_and_a_coast(tmp_path, server):
    others = {
        "depth": {"dataset": "bathymetry", "fetch": {"url": f"{server.url}/erddap"}},
        "shore": {"dataset": "coastline", "fetch": {"url": f"{server.url}/coast"}},
    }
    outcome = fetch(tmp_path, server, "hycom", "/ncss", ["current"], ("2017-01-20", "2017-02-03"), sources=others)
    assert [path.split("/")[3] for path, _, _ in server.seen if "ncss" in path] == [*["expt_57.2"] * 3, "expt_92.8"]
    series = outcome.lake("series").join(outcome.lake("locations"), "series_id").sort("latitude", "longitude")
    assert series.select("valid_steps", "level_m", "depth_m").rows() == [(15 * 8, 50, 120)] * 4
    assert series["distance_to_shore_km"][0] == pytest.approx(111.195, abs=0.01)


def test_hycoms_whole_record_is_asked_for_with_every_step_once(tmp_path):
    download = plan(tmp_path, "hycom", ["current"], ("1994-01-01", "2024-09-04"))
    steps = [step for r in download.requests for step in hycom_steps(r.query["url"], r.query["params"])]
    assert steps == list(pd.date_range(datetime(1994, 1, 1, 12), datetime(2024, 9, 4, 21), freq="3h"))


@pytest.mark.parametrize(
    "period", [("2008-01-01", "2008-01-02"), ("2015-12-31", "2016-01-01"), ("2019-12-31", "2020-01-01")]
)
def test_hycom_loses_no_step_at_a_new_year(tmp_path, server, period):
    outcome = fetch(tmp_path, server, "hycom", "/ncss", ["current"], period)
    assert outcome.lake("series")["valid_steps"].to_list() == [16] * 4 and not outcome.warned("no data")


def test_each_rotor_gets_its_nearest_level(tmp_path, server):
    rotors = [("current", {"rotor_depth_m": depth_m}) for depth_m in (30, 50, 52)]
    outcome = fetch(tmp_path, server, "hycom", "/ncss", rotors, ("2008-02-01", "2008-02-02"))
    assert sorted(outcome.lake("series").select("level_m", "valid_steps").rows()) == [(30, 16)] * 4 + [(50, 16)] * 4
    assert len(server.seen) == 2


@pytest.mark.parametrize("example", ["north-carolina", "keyless", "southern-iberia"])
def test_a_dry_run_says_how_much_and_makes_nothing(tmp_path, example):
    result = offing("fetch", ROOT / f"examples/{example}.yaml", "--dry-run", cwd=tmp_path)
    assert result.returncode == 0 and "requests to go, roughly" in result.stdout and not list(tmp_path.iterdir())
    assert ("non-commercial" in result.stdout) == (example == "keyless")
