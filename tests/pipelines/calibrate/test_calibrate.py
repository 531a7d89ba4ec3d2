"""Calibrations as a study runs them."""

import numpy as np
import polars as pl
import pytest
import yaml
from pyarrow import feather
from sklearn.metrics import r2_score

from pipelines.study import load_study
from tests.support import Outcome, example, hours, run_study, sigmoid, wind_grid, windy_grid, write_study
from warehouse.errors import InputError

HOURS = 24 * 90
NAME = "it's {{ known }}"
SOURCES = {
    "wind": {"dataset": "netcdf", "path": "wind.nc", "simulated": True},
    "metered": {"dataset": "production", "path": "metered.csv", "timezone": "UTC+1", "stamps": "middle"},
    "daily": {"dataset": "production", "path": "daily.csv"},
    "farms": {"dataset": "plants", "path": "farms.csv"},
}
KNOWN = {"wind": "wind", "production": "metered", "plants": "farms"}


def simulate(folder):
    """Two farms, of which the second starts on day 30. Production covers the first 80 days of 90."""
    speeds = windy_grid(HOURS, 3, reach=0.5)
    wind_grid(speeds).to_netcdf(folder / "wind.nc")
    (folder / "farms.csv").write_text(
        "name,lat,lon,capacity_kw,start_date\nA,35.01,-75,60000,\nB,35.5,-74.76,40000,2020-01-31\n"
    )
    power = 60 * sigmoid(speeds[:, 0, 0]) + 40 * sigmoid(speeds[:, 2, 1]) * (np.arange(HOURS) >= 720)
    pl.DataFrame({"time": hours(1920, "2020-01-01T01"), "power_mw": power[:1920]}).write_csv(folder / "metered.csv")
    pl.DataFrame(
        {"date": hours(80, step=24).astype("M8[D]"), "Energy (MWh)": power[:1920].reshape(80, 24).sum(axis=1)}
    ).write_csv(folder / "daily.csv")
    return speeds, power


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibrate")
    speeds, power = simulate(folder)
    calibrations = {
        NAME: KNOWN,
        "coarse": KNOWN | {"production": "daily"},
        "found": KNOWN | {"capacity": "estimate", "period": {"start": "2020-02-01"}, "clusters": 3},
        "stated": KNOWN | {"plants": None, "installed_mw": {"2020-01-11": 60, "2020-01-21": 100}, "curve": "monotone"},
    }
    outcome = run_study(
        folder,
        "calibrate",
        holdout={"start": "2020-03-15"},
        sources=SOURCES,
        calibrations=calibrations,
        technologies={"t": {"device": "onshore_wind_3mw", "source": "wind", "power_curve": NAME}},
    )
    return outcome, speeds, power


@pytest.mark.parametrize("name", [NAME, "coarse", "found"], ids=["hourly", "coarse", "found"])
def test_the_curve_and_the_map_come_back(ran, name):
    parameters = dict(
        ran[0].sql("select parameter, value from calibration_parameters where calibration = ?", name).rows()
    )
    assert parameters == pytest.approx({"height_pu": 0.9, "centre_m_s": 9, "width_m_s": 1.6}, abs=0.02)
    cells = ran[0].sql(
        "select latitude, longitude, share from calibration_capacity where calibration = ? and share > 0.01", name
    )
    assert cells.to_numpy() == pytest.approx(np.array([[35, -75, 0.6], [35.5, -74.75, 0.4]]), abs=0.005)


def test_capacity_grows_as_stated(ran):
    query = "select distinct time::date, capacity_mw from calibration_series where calibration = ? order by 1"
    assert ran[0].sql(query, NAME)["capacity_mw"].to_list() == [60] * 30 + [100] * 50
    assert ran[0].sql(query, "stated")["capacity_mw"].to_list() == [60] * 10 + list(range(60, 100, 4)) + [100] * 60


def test_scores_equal_scikit_learns(ran):
    outcome = ran[0]
    rows = outcome.lake("calibration_predictions").join(outcome.lake("calibration_series"), ["calibration", "time"])
    scores = outcome.sql("from calibration_scores where calibration = 'stated'").row(0, named=True)
    for split, column in (("shuffle", "r2"), ("blocks", "blocks_r2"), ("holdout", "holdout_r2")):
        folds = rows.filter(calibration="stated", split=split).partition_by("fold")
        assert scores[column] == pytest.approx(np.mean([r2_score(f["observed_pu"], f["predicted_pu"]) for f in folds]))
    series = outcome.sql("from calibration_series where calibration = 'stated' order by observed_pu")
    assert scores["peak_bias"] == pytest.approx((series["shuffle_pu"] - series["observed_pu"])[-192:].mean(), abs=1e-6)
    assert series.filter("is_held_out")["shuffle_pu"].null_count() == 6 * 24 and scores["allocation_error"] is None
    assert outcome.sql("select bool_and(is_simulated) from calibrations").item()


def test_the_curve_runs_over_all_the_weather_and_serves_a_technology(ran):
    outcome, speeds, power = ran
    regional = outcome.sql("select output_mw from regional_output where calibration = ? order by time", NAME)
    assert regional["output_mw"].to_numpy()[720:] == pytest.approx(power[720:], abs=0.05)
    site = outcome.sql(
        "select capacity_factor from capacity_factors where site_id = 't_35.2500N_74.5000W' order by time"
    )
    assert site["capacity_factor"].to_numpy() == pytest.approx(sigmoid(speeds[:, 1, 2]), abs=5e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"period": {"start": "2020-03-15"}},
            r"overlap too little: 144 values on 6 days.*'wind' runs from 2020-01-01",
        ),
        ({"plants": None, "installed_mw": 50}, r"above the installed capacity at \d+ of 1,920 times, most at 2020-"),
    ],
    ids=["overlap", "capacity"],
)
def test_data_that_cannot_be_fitted(tmp_path, change, message):
    simulate(tmp_path)
    with pytest.raises(InputError, match=message):
        run_study(tmp_path, "calibrate", sources=SOURCES, calibrations={"c": KNOWN | change})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"plants": None}, "without the installed capacity"),
        ({"production": "farms"}, "'farms' is a source of plants"),
        ({"method": "heuristic"}, "not a method for a known map"),
        ({"period": {"begin": "2020-01-01"}}, "Use one of: start, end"),
        ({"clusters": 3}, "does not apply"),
    ],
)
def test_a_calibration_that_makes_no_sense(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        load_study(write_study(tmp_path, sources=SOURCES, calibrations={"c": KNOWN | change}))


def test_ireland_meets_the_thesis(shared, tmp_path):
    outcome = Outcome(shared / "studies/ireland-calibration.yaml", "calibrate", tmp_path)
    scores = {row["calibration"]: row for row in outcome.sql("from calibration_scores").to_dicts()}
    assert min(scores["known"]["r2"], scores["piecewise"]["r2"]) >= 0.92
    assert scores["recovered"]["r2"] >= 0.93 and scores["recovered"]["allocation_error"] <= 0.2
    assert outcome.sql("select max(capacity_mw) from calibrations").item() == pytest.approx(3230, abs=1)
    unlike = """
        select max(abs(output_pu - fitted_pu)) from regional_output join calibration_series using (calibration, time)
    """
    assert outcome.sql(unlike).item() < 1e-5  # SQL and Python agree, seasons included


def test_finland_and_denmark(shared, tmp_path):
    files = [*shared.glob("data/nordic/*"), *shared.glob("data/formats/entsoe/*")]
    tmp_path = (file := example("nordic-calibration", tmp_path, *files)).parent
    study = yaml.safe_load(file.read_text())
    opsd = feather.read_table(shared / "data/nordic/FI_wind_onshore_generation_actual-hourly.feather")
    opsd = pl.from_arrow(opsd).select(time=pl.col("Datetime").dt.replace_time_zone(None), power_mw="Value")
    opsd.with_columns(pl.col("time") + pl.duration(hours=5)).write_csv(tmp_path / "late.csv")
    study["sources"]["late"] = {"dataset": "production", "path": "late.csv", "timezone": "UTC"}
    study["calibrations"]["late"] = study["calibrations"]["finland"] | {"production": "late"}
    outcome = run_study(tmp_path, "calibrate", **study)
    scores = dict(outcome.sql("select calibration, r2 from calibration_scores").rows())
    assert scores["finland"] > 0.75 and scores["denmark"] > 0.9
    assert [warning[:6] for warning in outcome.warnings if "hours later than the wind" in warning] == ["'late'"]
    assert outcome.warned("above the installed capacity at 1 of 8,760 times, most at 2017-10-29 01:00")
    # Open Power System Data converted the same figures to UTC on its own.
    both = outcome.sql("from production where source = 'fi_output'").join(opsd, "time").drop_nulls()
    assert len(both) > 8700 and ((both["power_mw"] - both["power_mw_right"]).abs() < 1).mean() > 0.99
    assert outcome.sql("select count(*) from regional_output where calibration = 'finland'").item() == 35_064
