"""What a run says of limits that no plan keeps."""

import numpy as np
import pytest

from pipelines.questions.under_lcoe.solving import note_limits_out_of_reach
from pipelines.solver.frontier import Frontier, solve_frontier
from pipelines.solver.points import Point, Settings
from tests.support import random_problem
from warehouse.progress import Tracker

# Whole units that fill a total in MW make a knapsack, whose first plan is far from proven.
HARD = random_problem(3, (60, 40), 300, units=(), total_mw=50.0, radius_km=30.0)
STOPS = [({"time_limit_s": 1e-9}, "`time_limit_s`"), ({"is_interrupted": lambda: True}, "Ctrl-C")]


def notes(solved, interrupted=False):
    tracker = Tracker(interrupted=interrupted)
    note_limits_out_of_reach("Frontier 'f'", solved, tracker)
    return " ".join(note.message for note in tracker.notes)


def test_a_finished_search_states_the_lowest_lcoe():
    solved = solve_frontier(random_problem(3), Settings([1.0]))
    lowest = np.ceil(solved.lowest_lcoe_usd_per_mwh * 100) / 100
    assert notes(solved).endswith(f"limit of 1 $/MWh. The lowest reachable LCOE is {lowest:.2f} $/MWh.")


@pytest.mark.parametrize(("stop", "cause"), STOPS)
def test_the_users_limit_stops_that_search_and_then_no_lowest_lcoe_is_claimed(monkeypatch, stop, cause):
    monkeypatch.setattr("pipelines.solver.points._GRACE_S", np.inf)  # however slow the machine is
    said = notes(solve_frontier(HARD, Settings([1.0], **stop)), cause == "Ctrl-C")
    assert "lowest reachable" not in said and f"a cheaper one may exist: {cause} stopped the search" in said
    said = notes(solve_frontier(HARD, Settings(points=2, **stop)), cause == "Ctrl-C")
    assert f"{cause} stopped the search for the cheapest plan, so a cheaper one may exist" in said


def test_a_search_that_found_nothing_in_time_does_not_say_that_there_is_nothing():
    points = [Point(1.0, "infeasible", None, None, -np.inf, 0.0)]
    assert "before it found one" in notes(Frontier(points, None, is_lowest_proven=False))
    assert "No plan fits" in notes(Frontier(points, None, is_lowest_proven=True))
