from dataclasses import replace

import numpy as np
import pytest

from pipelines.core.timeline import Timeline
from pipelines.solver.critical_line import CriticalLine
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.points import Settings
from pipelines.solver.refits import critical_line_refit, siting_refit
from pipelines.statistics.cross_validation import expected_cvar, folds_of, refitted
from pipelines.statistics.cvar import cvar
from tests.support import hours, random_problem, score, weather


def cross_validated(output_mw, plans, timeline, alpha, refit):
    return expected_cvar(output_mw, plans, timeline, alpha, refitted(timeline, refit))


def daily(days, window_days=None):
    return Timeline(hours(days, step=24).astype("datetime64[h]"), 24, window_days)


def test_the_luckiest_of_many_alike_sites_is_expected_to_be_ordinary():
    """Output is uniform from 0 to 1, so every site's true CVaR at 10% is 0.05."""
    random, promised, expected, is_covered = np.random.default_rng(0), [], [], []
    for _ in range(60):
        output = random.random((100, 365))

        def luckiest(steps, output=output):
            return np.eye(100)[[cvar(output[:, steps], 0.1).argmax()]]

        plan = luckiest(slice(None))
        found = cross_validated(output, plan, daily(365), 0.1, luckiest)
        promised.append(cvar(plan @ output, 0.1))
        expected.append(found.cvar_mw)
        is_covered.append(abs(found.cvar_mw - 0.05) <= found.margins.level_mw)
    assert np.mean(promised) > 0.07
    assert np.mean(expected) == pytest.approx(0.05, abs=0.004)
    assert np.mean(is_covered) > 0.8


def test_a_fold_plan_owes_nothing_to_the_days_that_it_leaves_out():
    problem, timeline = random_problem(1, (8, 6), 200), daily(200, window_days=3)
    seen = folds_of(timeline) != 2
    other = replace(problem, output_mw=np.where(seen, problem.output_mw, problem.output_mw[::-1]))
    plans = [siting_refit(p, timeline, Settings(points=3))(seen) for p in (problem, other)]
    assert (plans[0] == plans[1]).all() and (plans[0][0] != plans[0][2]).any()


def test_a_limit_out_of_a_folds_reach_gets_its_cheapest_plan():
    problem, every = random_problem(1, (8, 6), 200), np.ones(200, bool)
    plans = siting_refit(problem, daily(200), Settings([1e4, 1.0]))(every)[::-1]
    assert (plans[0] == solve_frontier(problem, Settings(points=2)).points[0].units).all()
    assert score(problem, plans[1]) > score(problem, plans[0])


@pytest.mark.parametrize(("units", "is_whole"), [(6, True), (100, False)])
@pytest.mark.parametrize("seed", range(3))
def test_a_folds_rough_plans_are_about_as_firm_as_proven_ones(seed, units, is_whole):
    """Worse plans would be fitted less, and hide some of the optimism. Only a large fleet is left unrounded."""
    problem = random_problem(seed, (14, 10), 200, units=(units, units), max_units=np.full(24, units / 2))
    rough = siting_refit(problem, daily(200), Settings(points=3))(np.ones(200, bool))
    firmest = solve_frontier(problem, Settings(gap=0.001)).points[0]
    assert score(problem, rough[-1]) == pytest.approx(firmest.objective, rel=0.0125)
    assert rough.sum(axis=1) == pytest.approx(2 * units)
    assert (rough == rough.round()).all() == is_whole


def test_a_plan_at_two_points_has_one_figure_and_no_gain():
    output, plans = weather(400, 3).T, np.array([[1.0, 0, 0], [1, 0, 0], [0, 1, 0]])
    found = cross_validated(output, plans, daily(400), 0.05, lambda steps: np.eye(3))
    assert found.cvar_mw[0] == found.cvar_mw[1] and found.margins.gain_mw[0, 1] == pytest.approx(0, abs=1e-8)


def test_plans_that_differ_have_a_margin_even_if_the_folds_cannot_tell_them_apart():
    found = cross_validated(weather(400, 2).T, np.eye(2), daily(400), 0.05, lambda steps: np.eye(2)[[0, 0]])
    assert found.margins.gain_mw[0, 1] > 0.001


def test_the_critical_line_of_all_days_is_found_again():
    series, floors, ceilings = weather(300, 8).T, np.zeros(8), np.ones(8)
    line = CriticalLine(series, floors, ceilings)
    shares = np.array([*(corner.shares for corner in line.corners), line.least_variation().shares, np.full(8, 1 / 8)])
    labels = [*["turning_point"] * len(line.corners), "min_cv", "equal_weight"]
    refit = critical_line_refit(series, floors, ceilings, shares, labels)
    assert refit(np.ones(300, bool)) == pytest.approx(shares, abs=1e-8)
    assert refit(np.arange(300) < 150)[:-1] != pytest.approx(shares[:-1], abs=0.01)


def test_folds_share_out_the_seasons_and_leave_room_for_windows():
    assert all(len(set(folds_of(daily(730))[[day, day + 365]])) == 2 for day in range(365))
    assert (np.diff(folds_of(daily(2555))) >= 0).all() and (np.diff(folds_of(daily(730, 90))) >= 0).all()
    assert folds_of(daily(20)) is None and folds_of(daily(730, 365)) is None
