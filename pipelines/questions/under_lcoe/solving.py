"""Solving one frontier of a study and writing its tables."""

import time
from dataclasses import replace

import numpy as np

from pipelines.common.scenario_sets import StoredSet
from pipelines.questions.fleet import Fleet
from pipelines.questions.interrupts import catching_interrupt
from pipelines.questions.plan_tables import Row, finite, note_stopped, plan_tables, stop_cause, write_plans
from pipelines.solver.critical_line import Corner, CriticalLine
from pipelines.solver.frontier import Frontier, solve_frontier
from pipelines.solver.problem import Problem
from warehouse.errors import listed
from warehouse.lake.results import Work


def optimize(fleet: Fleet, scenarios: StoredSet, work: Work) -> None:
    """Solve the fleet's frontier on these scenarios, and write its points, allocations and centres."""
    frontier, series = fleet.frontier, fleet.capacity_factors(scenarios)
    timeline = fleet.timeline(scenarios.times(), scenarios.step_hours)
    if series.shape[1] < 2:
        raise fleet.error("scenarios", f"the set '{scenarios.name}' has only one scenario", "Use a longer record.")
    if (windows := len(timeline.window_starts)) < 2:
        problem = f"the set '{scenarios.name}' has under two runs of {frontier.window_days} days without a gap"
        raise fleet.error("window_days", problem, "Use a shorter window, or a record with fewer gaps.")
    if windows < 0.8 * series.shape[1]:
        work.note(
            "short_record",
            f"Frontier '{fleet.name}': only {windows:,} windows fit between the gaps and ends of "
            f"{series.shape[1]:,} steps, so it may miss lulls.",
        )
    # Windows overlap, so that many of them tell of one lull.
    if frontier.risk == "cvar" and (tail := frontier.alpha * windows / timeline.window_steps) < 10:
        unit = "whole windows" if frontier.window_days else "scenarios"
        work.note(
            "short_record",
            f"Frontier '{fleet.name}': its tail is only {tail:.3g} {unit}, so its plans are fitted to those few.",
        )
    if frontier.risk == "cvar" and 0.5 < frontier.alpha < 1:
        work.note(
            "alpha_is_high",
            f"Frontier '{fleet.name}': `alpha` is the share that counts as the worst, so {frontier.alpha:g} is nearly "
            f"the mean. For what finance calls {frontier.alpha:.0%} CVaR, write {1 - frontier.alpha:.3g}.",
        )
    if frontier.risk == "variance" and (
        idle := np.array(fleet.site_ids)[np.bincount(fleet.tranche_of, series.any(axis=1)) == 0].tolist()
    ):
        remedy = "Set `min_capacity_factor` to leave such sites out."
        work.note(
            "idle_sites",
            f"Frontier '{fleet.name}': {listed(idle, 3)} never produce, which looks perfectly steady. {remedy}",
        )
    if frontier.method == "critical_line":
        tables = _critical_line(fleet, series, work)
    else:
        tables = _branch_and_bound(fleet, fleet.problem(series).over_windows(timeline), work)
    write_plans(fleet, tables, work)


def _branch_and_bound(fleet: Fleet, problem: Problem, work: Work) -> dict[str, list[Row]]:
    if not fleet.has_costs and fleet.frontier.points > 1:
        work.note("no_costs", f"Frontier '{fleet.name}' has one point, the firmest, because its sites have no costs.")
    with catching_interrupt() as is_interrupted:
        settings = replace(fleet.settings(), is_interrupted=is_interrupted, advance=work.advance)
        solved = solve_frontier(problem, settings)
        work.interrupted = is_interrupted()
    _note_shortfalls(fleet.name, solved, work)
    figures = [
        {"lcoe_limit_usd_per_mwh": finite(point.limit), "bound_mw": finite(abs(point.bound))} for point in solved.points
    ]
    return plan_tables(fleet, problem, solved.points, solved.discs, figures)


def _note_shortfalls(name: str, solved: Frontier, work: Work) -> None:
    """Warn of limits that no plan keeps, and of searches that were stopped."""
    cause = stop_cause(work)
    if limits := [f"{p.limit:g}" for p in solved.points if p.status == "infeasible"]:
        work.note(
            "no_solution",
            f"Frontier '{name}': no plan keeps a limit of {listed(limits)} $/MWh. {_lowest_lcoe(solved, cause)}",
        )
    if not solved.is_lowest_proven and any(point.label == "cheapest" for point in solved.points):
        work.note(
            "search_stopped",
            f"Frontier '{name}': {cause} stopped the search for the cheapest plan, so a cheaper one may exist.",
        )
    note_stopped(name, solved.points, work)


def _lowest_lcoe(solved: Frontier, cause: str) -> str:
    """A sentence on the lowest LCOE that claims only what is proven. It rounds up, so that it serves as a limit."""
    if not solved.lowest_lcoe_usd_per_mwh:
        if solved.is_lowest_proven:
            return "No plan fits and produces anything."
        return f"{cause} stopped the search for the cheapest plan before it found one."
    lowest = f"{np.ceil(solved.lowest_lcoe_usd_per_mwh * 100) / 100:.2f} $/MWh"
    if solved.is_lowest_proven:
        return f"The lowest reachable LCOE is {lowest}."
    return f"A plan reaches {lowest}, and a cheaper one may exist: {cause} stopped the search for it."


def _critical_line(fleet: Fleet, series: np.ndarray, work: Work) -> dict[str, list[Row]]:
    """The rows of a critical line: every corner, the least variation, each target and equal weights."""
    frontier, started = fleet.frontier, time.perf_counter()
    line = CriticalLine(series, fleet.share_limits("min_share", 0), fleet.share_limits("max_share", 1))
    labelled: list[tuple[str, Corner]] = [
        ("max_return", line.corners[0]),
        *(("turning_point", c) for c in line.corners[1:-1]),
    ]
    labelled += [("min_cv", line.least_variation()), ("min_variance", line.corners[-1])]
    targets = [(target, line.at_mean(target)) for target in frontier.target_means_pu]
    labelled += [("target", corner) for _, corner in targets if corner]
    labelled.sort(key=lambda pair: -round(float(line.mean @ pair[1].shares), 12))
    highest, lowest = (float(line.mean @ line.corners[i].shares) for i in (0, -1))
    if outside := [f"{target:g}" for target, _ in targets if not lowest - 1e-9 <= target <= highest + 1e-9]:
        work.note(
            "no_solution",
            f"Frontier '{fleet.name}' has means from {lowest:.5f} to {highest:.5f}, which leaves out "
            f"{listed(outside)}. A lower target gets the plan of least variance; a higher one is infeasible.",
        )
    total_mw = frontier.total_mw or 1.0
    bounds_mw = total_mw * line.proven_std([corner for _, corner in labelled])
    seconds = (time.perf_counter() - started) / len(labelled)
    points: list[Row] = [
        {"status": "optimal", "label": label, "bound_mw": bound, "solve_seconds": seconds}
        for (label, _), bound in zip(labelled, bounds_mw, strict=True)
    ]
    points += [{"status": "feasible", "label": "equal_weight"}]
    points += [{"status": "infeasible", "label": "target"} for _, corner in targets if corner is None]
    plans, ids = [*(corner.shares for _, corner in labelled), np.full(len(series), 1 / len(series))], fleet.site_ids
    return {
        "solved_points": [row | {"point": number} for number, row in enumerate(points)],
        "solved_allocations": [
            {"point": number, "site_id": ids[site], "built_units": 0, "capacity_mw": total_mw * shares[site]}
            for number, shares in enumerate(plans)
            for site in np.flatnonzero(shares)
        ],
    }
