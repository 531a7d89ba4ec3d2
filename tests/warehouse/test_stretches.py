"""Series as lists."""

import duckdb
import numpy as np
import pyarrow as pa
import pytest

from warehouse.dbt import project
from warehouse.lake.stretches import Stretches, step_times


def irregular_times(seed):
    """Some weeks around 1970, with gaps, changes of step and stray stamps."""
    random = np.random.default_rng(seed)
    gaps_s = np.repeat(random.choice([1, 600, 3600, 10_800, 86_400, 200_000], 30), random.integers(1, 30, 30))
    return np.datetime64("1969-12-10T00:30:00") + np.cumsum(gaps_s).astype("timedelta64[s]")


def test_regular_hours_are_one_stretch_a_day():
    times = np.arange("2020-01-01T00", "2020-01-04T00", dtype="datetime64[h]")
    keys = Stretches.of(times, 2 * 3600).keys
    assert keys["day"].astype(str).tolist() == ["2020-01-01", "2020-01-02", "2020-01-03", "2020-01-04"]
    assert keys["start_s"].tolist() == [0, -7200, -7200, -7200]
    assert keys["spacing_s"].tolist() == [3600] * 4
    assert keys["is_whole_day"].tolist() == [False, True, True, False]


@pytest.mark.parametrize("seed", range(12))
def test_any_times_and_values_come_back_in_python_and_in_sql(seed):
    times = irregular_times(seed)
    offset_s = [0, 19_800, -28_800][seed % 3]
    stretches = Stretches.of(times, offset_s, is_cut_in_utc=seed % 2 == 1)
    values = np.random.default_rng(seed).choice([np.nan, 0, 0.25, 1], (2, len(times)))
    table = pa.table(stretches.columns(2) | {"series": np.repeat([0, 1], len(stretches)), "v": stretches.lists(values)})
    time = project._jinja().globals["each_step_time"]("v")
    query = (
        f"select series, {time} as time, unnest(v) as value, day, start_s, is_whole_day from t order by series, time"
    )
    steps = duckdb.connect().from_arrow(table).query("t", query).df()
    assert (steps["time"] == np.tile(times, 2)).all()
    np.testing.assert_array_equal(steps["value"], values.ravel())
    assert (steps["day"] == (steps["time"] + np.timedelta64(offset_s, "s")).dt.floor("D")).all()
    assert (steps[steps["is_whole_day"]].groupby("day")["start_s"].nunique() == 1).all()
    assert steps.groupby("day")["is_whole_day"].nunique().max() == 1
    if seed % 2:
        assert steps["time"].dt.date.groupby([steps["day"], steps["start_s"]]).nunique().max() == 1
    keys = stretches.keys
    lengths = np.diff(stretches.first_steps, append=len(times))
    assert (step_times(keys["day"], keys["start_s"], keys["spacing_s"], lengths) == times).all()
