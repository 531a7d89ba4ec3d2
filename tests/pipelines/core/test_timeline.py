from itertools import product

import numpy as np
import pandas as pd
import pytest

from pipelines.core.timeline import Timeline
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.measures.variance import Steadiness
from pipelines.solver.points import Settings
from pipelines.statistics.cvar import cvar
from tests.support import hours, random_problem, score_bound


def rolling(series, times, step_hours, days):
    frame = pd.DataFrame(series.T, times).asfreq(f"{step_hours}h")
    return frame.rolling(days * 24 // step_hours).mean().dropna().to_numpy().T


@pytest.mark.parametrize("seed", range(8))
def test_windows_equal_pandas_and_never_span_a_gap(seed):
    random = np.random.default_rng(seed)
    step_hours, days = int(random.choice([3, 12, 24])), int(random.integers(1, 6))
    times = hours(600, step=step_hours)[random.random(600) > 0.01]
    series = random.random((70, len(times)))
    windows = Timeline(times.astype("datetime64[h]"), step_hours, days).windowed(series)
    assert windows == pytest.approx(rolling(series, times, step_hours, days))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("risk", ["cvar", "variance"])
def test_the_best_plan_against_lulls_equals_brute_force(seed, risk):
    aim = {"mean_weight": 0.2} if risk == "cvar" else {"objective": Steadiness()}
    problem = random_problem(seed, (5,), 60, radius_km=None, **aim)
    times = hours(60, step=24)
    plans = np.array([p for p in product(*(range(int(n) + 1) for n in problem.caps)) if sum(p) == problem.units[0]])
    output = plans @ problem.output_mw
    lcoes = plans @ problem.annual_cost_usd / 8766 / output.mean(axis=1)
    windows, limit = rolling(output, times, 24, 9), float(np.median(lcoes)) * 1.00001
    values = (
        0.8 * cvar(windows, problem.objective.alpha) + 0.2 * output.mean(axis=1)
        if risk == "cvar"
        else -windows.std(1, ddof=1)
    )
    windowed = problem.over_windows(Timeline(times.astype("datetime64[h]"), 24, 9))
    (point,) = solve_frontier(windowed, Settings([limit], gap=0)).points
    assert (point.units == plans[np.where(lcoes <= limit, values, -np.inf).argmax()]).all()
    assert score_bound(problem, point) == pytest.approx(values[lcoes <= limit].max(), rel=1e-5)
