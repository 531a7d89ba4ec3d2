"""What each of a frontier's `limits` costs its plans."""

from dataclasses import replace

import numpy as np

from pipelines.common.scenario_sets import StoredSet
from pipelines.core.plans import Plans
from pipelines.questions.supply.solving import supply_problem
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.limits import gains_without
from pipelines.solver.points import Point
from pipelines.solver.problem import Problem
from pipelines.solver.supply.demand import StoreSize
from pipelines.solver.supply.shares import solve_shares
from warehouse.lake.results import Work
from warehouse.lake.tables import write_table

_NODES = 12  # of each search, for each point


def price_limits(plans: Plans, scenarios: StoredSet, work: Work) -> None:
    """Write what each plan would gain without each limit: MW of its objective, or USD a year for a shortfall."""
    if not plans.points:
        return
    fleet, known = plans.fleet, []
    settings = replace(fleet.settings(), max_nodes=_NODES, squares_deg=(), solver=None)
    if fleet.frontier.demand:
        problem, shares = supply_problem(fleet, scenarios), [row["share_met_target"] for row in plans.solved]
        assert problem.objective.demand is not None
        for units, row in zip(plans.units, plans.solved, strict=True):
            store = StoreSize(row["storage_mw"], row["storage_mwh"])
            known.append(problem.objective.plan(problem, units, store, 1 - row["share_met_target"]))
    else:
        timeline = fleet.timeline(scenarios.times(), scenarios.step_hours)
        problem = fleet.problem(fleet.capacity_factors(scenarios)).over_windows(timeline)
        known = [problem.objective.plan(problem, units) for units in plans.units]
        # The firmest plan was made under no limit on LCOE. The one that it is stored with is its own.
        limits = [np.inf if row["label"] == "firmest" else row["lcoe_limit_usd_per_mwh"] for row in plans.solved]
        settings = replace(settings, limits_usd_per_mwh=limits)
    settings = replace(settings, known_plans=known)

    def solve(freed: Problem) -> list[Point]:
        return (
            solve_shares(freed, settings, shares) if fleet.frontier.demand else solve_frontier(freed, settings)
        ).points

    gains_mw = gains_without(problem, fleet.limits, known, solve, work.advance)
    column, scale = ("cost_usd", 1.0) if fleet.frontier.demand else ("cost_mw", 1.0)
    rows = [
        {"frontier": fleet.name, "point": point, "limit_number": number, column: scale * gain_mw}
        for point, gains in zip(plans.points, gains_mw, strict=True)
        for number, gain_mw in enumerate(gains, 1)
    ]
    write_table(work.folder, "limit_costs", rows)
