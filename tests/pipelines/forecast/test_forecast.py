"""Inflow forecasts: no sight of the future, their tables, and Brazil."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
from scipy.signal import lfilter
from sklearn.linear_model import LinearRegression
from sklearn.metrics import mean_absolute_percentage_error, r2_score

from pipelines.forecast import tables
from pipelines.forecast.baselines import seasonal_ar
from pipelines.forecast.features import catchments, features
from pipelines.forecast.record import Record
from tests.first_screen import cards, check_numbers
from tests.support import Outcome, run_study, work_on
from warehouse.errors import InputError


def simulated(weeks=260, seed=0):
    """Three reservoirs that drain the rain of stations 0, 2 and 4, three days late."""
    random, days = np.random.default_rng(seed), np.arange(7 * weeks)
    rain = random.gamma(0.4, 10, (len(days), 6)) * (1.2 + np.cos(2 * np.pi * days / 365.25))[:, None]
    flow = 5 + lfilter([0, 0, 0, 1], [1, -0.9], rain[:, ::2], axis=0)
    flow, rain = flow.reshape(weeks, 7, 3), rain.reshape(weeks, 7, 6)
    return Record(flow.mean(axis=1), flow, rain.mean(axis=1), rain, 200)


def changed_after(record, week):
    other = simulated(seed=1)
    names = ("flow_m3_s", "daily_flow_m3_s", "rain_mm", "daily_rain_mm")
    return replace(
        record, **{n: np.concatenate([getattr(record, n)[:week], 50 * getattr(other, n)[week:]]) for n in names}
    )


@pytest.mark.parametrize("week", [200, 201, 237])
def test_no_later_week_reaches_a_feature_a_scaler_or_the_baseline(week):
    record = simulated()
    record.flow_m3_s[[30, 31, 198], 0] = record.daily_rain_mm[100:110] = record.rain_mm[100:110] = np.nan
    for method in (features, seasonal_ar):
        before, after = method(record, 4), method(changed_after(record, week), 4)
        np.testing.assert_array_equal(before[:week], after[:week])
        assert not np.allclose(before[week], after[week], equal_nan=True)


def test_the_network_learns_from_rain_and_never_from_the_holdout(monkeypatch):
    from pipelines.forecast import network

    monkeypatch.setattr(network, "_ROUNDS", 6)
    record = simulated()
    before, after = network.mlp(record, 2, 0), network.mlp(changed_after(record, 200), 2, 0)
    assert np.isfinite(before[199]).all()  # the last forecast before the holdout; NaN would equal NaN
    np.testing.assert_array_equal(before[:200], after[:200])
    errors = [np.abs(f[200:-1, :, 0] / record.flow_m3_s[201:] - 1).mean() for f in (before, seasonal_ar(record, 2))]
    assert errors[0] < 0.85 * errors[1] and catchments(record).argmax(axis=0).tolist() == [0, 2, 4]


def test_the_seasonal_autoregression_is_scikit_learns():
    record, weeks = simulated(), np.arange(260)
    floor = record.flow_m3_s[:200, 1].mean() / 100
    log, angle = np.log(record.flow_m3_s[:, 1] + floor), 2 * np.pi * weeks * 7 / 365.25
    waves = [wave(k * angle) for k in (1, 2) for wave in (np.sin, np.cos)]
    inputs = np.column_stack([*(log[np.maximum(weeks - lag, 0)] for lag in range(4)), *waves])
    peer = np.exp(LinearRegression().fit(inputs[:197], log[3:200]).predict(inputs)) - floor
    assert seasonal_ar(record, 3)[:, 1, 2] == pytest.approx(peer)


def ingest(folder, text, dataset="streamflow", **source):
    (folder / "q.csv").write_text(text)
    sources = {"q": {"dataset": "streamflow", "path": "q.csv"}} | {
        "q" if dataset == "streamflow" else "r": {"dataset": dataset, "path": "q.csv"} | source
    }
    return run_study(folder, "ingest", sources=sources, forecasts={"f": {"flow": "q"}}, holdout={"start": "2020-01-02"})


@pytest.mark.parametrize(
    "text",
    [
        "date,007,b\n2020-01-13,1.5,\n2020-01-14,2,3\n",
        "\ufeffdata;007 ;b\n13/01/2020;1,5;NA\n14/01/2020;2;3\n",
        ",time,007,b,remark\n0,2020-01-14,2,3,fine\n1,2020-01-13,1.5,,dry\n",
        "plant,date,flow_l_s\n007,2020-01-13,1500\n007,2020-01-14,2000\nb,2020-01-14,3000\nb,2020-01-14,3000\n",
    ],
)
def test_flows_are_read_wide_or_long(tmp_path, text):
    rows = ingest(tmp_path, text).lake("hydrology").select("station", pl.col("time").dt.day(), "value").rows()
    assert rows == [("007", 13, 1.5), ("007", 14, 2), ("b", 14, 3)]


@pytest.mark.parametrize(
    ("text", "dataset", "message"),
    [
        ("date,a\n2020-01-01,5\n2020-01-02,-999\n", "streamflow", "line 3, column 'a': -999 is not a likely"),
        ("date,a\n2020-01-01,5\n2020-01-02,-1\n", "rainfall", "-1 is not a likely rainfall"),
        ("date,a\n2020-01-01,5\n2020-01-01,6\n", "streamflow", "line 3: 'a' has two different values"),
        ("date,a\n2020-01-01,5\n2020-01-02,9999\n", "streamflow", "9999 is not a likely"),
        ("date,a (GWh)\n2020-01-01,5\n", "streamflow", "in gwh, which cannot be converted"),
        ("date,a,a\n2020-01-01,5,6\n", "streamflow", "2 columns are named 'a'"),
        ("date,a\n2020-01-01,5\n2020-02-01,6\n2020-03-01,6\n", "streamflow", "has a step of 696 hours"),
    ],
)
def test_faulty_series_are_refused_with_their_place(tmp_path, text, dataset, message):
    with pytest.raises(InputError, match=message):
        ingest(tmp_path, text, dataset)


def test_weeks_that_are_stamped_by_their_last_day_in_other_units(tmp_path):
    ran = ingest(tmp_path, "date,Dam (ML/d)\n2020-01-07,864\n2020-01-14,432\n", stamps="end")
    assert ran.lake("hydrology").select(pl.col("time").dt.day(), pl.col("value").round(9)).rows() == [(1, 10), (8, 5)]


def test_weekly_flows_short_records_and_holdouts_that_do_not_fit(tmp_path):
    weeks = [date(2017, 1, 5) + timedelta(7 * i) for i in range(160)]
    text = "date,long,short\n" + "".join(f"{day},{i + 1},{i if i > 100 else ''}\n" for i, day in enumerate(weeks))
    ran = ingest(tmp_path, text)
    work = work_on(ran.run, "f")
    with ran.workspace.writing():
        database = tables.build(work)
        record, plants, first = tables.read_record(ran.run.study, "f", database, work)
        assert (plants, first, record.training_weeks) == (["long"], weeks[0], 156)
        assert "leaves out short" in work.notes[0].message
        assert record.flow_m3_s[:, 0].tolist() == list(range(1, 161))
        moved = ran.run.study.model_copy(
            update={"holdout": ran.run.study.holdout.model_copy(update={"start": date(2020, 1, 1)})}
        )
        with pytest.raises(InputError, match="begin on a Thursday, and the holdout on a Wednesday"):
            tables.read_record(moved, "f", database, work)


def test_brazil_beats_both_baselines_and_is_scored_as_scikit_learn_would(shared, tmp_path):
    ran = Outcome(shared / "studies/brazil-inflow.yaml", "forecast", tmp_path)
    medians = "select method, median(mape), median(nse), count(*) from inflow_scores where lead_weeks = ?"
    for lead, stated in ((1, (0.188, 0.67)), (4, (0.336, 0.38))):
        mlp, persistence, ar = ran.sql(f"{medians} group by 1 order by 1", lead).rows()
        assert mlp[1] < min(ar[1], persistence[1], stated[0]) and mlp[2] > max(ar[2], persistence[2], stated[1])
        assert ar[1:3] == pytest.approx(stated, abs=0.03) and mlp[3] == 111
    weeks = ran.sql("from inflow_forecasts where (method, plant, lead_weeks) = ('mlp', 'StaClara', 2) order by week")
    raw = pl.read_csv(shared / "data/brazil/vazoes.csv", separator=";", infer_schema_length=None)["StaClara  "]
    assert weeks.row(0, named=True)["week"] == date(2019, 1, 8) and weeks["observed_m3_s"][0] == pytest.approx(
        raw[3294:3301].mean()
    )
    assert weeks["observed_m3_s"].null_count() == 2  # those after the data
    pair = weeks.drop_nulls()["observed_m3_s", "forecast_m3_s"]
    scores = ran.sql("select mape, nse from inflow_scores where (method, plant, lead_weeks) = ('mlp', 'StaClara', 2)")
    assert scores.row(0) == pytest.approx((mean_absolute_percentage_error(*pair), r2_score(*pair)))
    (card,) = cards(ran.workspace).values()
    query = "select median(mape) from inflow_scores where lead_weeks = 1 and method = ?"
    network, baseline = (ran.sql(query, method).item() for method in ("mlp", "seasonal_ar"))
    assert "It beats both baselines" in card["lead"]
    check_numbers(card["lead"], [network, ran.sql("select count(distinct plant) from inflow_scores").item(), baseline])
    check_numbers(card["figures"], [network, baseline])
