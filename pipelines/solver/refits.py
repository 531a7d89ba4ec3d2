"""Solving a frontier again on some of its steps, for `statistics.cross_validation`."""

from dataclasses import replace

import numpy as np

from pipelines.core.timeline import Timeline
from pipelines.solver.critical_line import Corner, CriticalLine
from pipelines.solver.discs import useful_discs
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.points import Settings
from pipelines.solver.problem import Problem
from pipelines.statistics.cross_validation import FOLDS, Refit

_FOLD_GAP = 0.01
_FOLD_NODES = 32  # of the search, for each point. With 12, the plans are worse and hide a twentieth of the optimism.
_FEWEST_UNROUNDED_UNITS = 100  # rounding so many changes a fleet's optimism too little to measure


def siting_refit(problem: Problem, timeline: Timeline, settings: Settings) -> Refit:
    """Solves the frontier of `settings` on some steps, roughly. It gives the units at each of its points.

    Each point starts from the tree and the cuts of the one before. Nothing starts from the whole record's plans, or
    even from their discs: those have seen every fold, and a rough search that keeps them hides half of the optimism.
    """
    if problem.asked_mw >= _FEWEST_UNROUNDED_UNITS * problem.rated_mw.max():
        problem = replace(problem, continuous=True)
    discs = useful_discs(problem)
    rough = replace(
        settings,
        gap=max(settings.gap, _FOLD_GAP),
        time_limit_s=settings.time_limit_s / FOLDS,
        max_nodes=_FOLD_NODES,
        is_rough=True,
        squares_deg=(),
        solver=None,
    )

    count = len(settings.limits_usd_per_mwh) or settings.points
    sites = len(problem.output_mw)
    spare_mw = np.empty(problem.output_mw.size)  # new memory for each fold would take as long as its search

    def refit(steps: np.ndarray) -> np.ndarray:
        output_mw = spare_mw[: sites * steps.sum()].reshape(sites, -1)
        spans = np.flatnonzero(np.diff(steps, prepend=False, append=False)).reshape(-1, 2)
        np.concatenate([problem.output_mw[:, start:stop] for start, stop in spans], axis=1, out=output_mw)
        part = replace(problem, output_mw=output_mw)
        solved = solve_frontier(part.over_windows(timeline.only(steps)), rough, discs)
        # Other years have other LCOEs. Where they put a limit out of reach, the cheapest plan comes nearest.
        fallback = solved.cheapest.units if solved.cheapest else np.full(len(problem.rated_mw), np.nan)
        units = [fallback if point.units is None else point.units for point in solved.points]
        return np.array([units[min(point, len(units) - 1)] for point in range(count)])

    return refit


def critical_line_refit(
    series: np.ndarray, floors: np.ndarray, ceilings: np.ndarray, shares: np.ndarray, labels: list[str | None]
) -> Refit:
    """Traces the critical line on some steps, and takes the shares that lie as far along it as each of `shares`."""
    means = shares @ series.mean(axis=1)
    is_optimised = np.array(labels) != "equal_weight"
    lowest = means[is_optimised].min()
    highest = means[is_optimised].max()
    along = np.clip((means - lowest) / ((highest - lowest) or 1), 0, 1)

    def refit(steps: np.ndarray) -> np.ndarray:
        line = CriticalLine(series[:, steps], floors, ceilings)
        corners = [_alike(line, label, part) for label, part in zip(labels, along, strict=True)]
        return np.where(is_optimised[:, None], [corner.shares for corner in corners], shares)

    return refit


def _alike(line: CriticalLine, label: str | None, part: float) -> Corner:
    if label == "min_cv":
        return line.least_variation()
    mean = line.lowest_mean + part * (line.highest_mean - line.lowest_mean)
    return line.at_mean(mean) or line.corners[0]
