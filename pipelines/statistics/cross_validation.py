"""The CVaR to expect of a plan on years that it has not seen.

A plan is fitted to the worst days of its record, so its CVaR there flatters it. To measure by how much, the record is
cut into folds and the frontier is solved again without each. Those plans are judged on the folds that they saw, and on
the one that they did not. The difference is the optimism of the method, which is taken off each plan's own figure.
Since the same plans stand on both sides of that difference, they need not be optimal.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pipelines.core.timeline import Timeline
from pipelines.solver.critical_line import CriticalLine
from pipelines.solver.discs import discs_of, without_contained
from pipelines.solver.frontier import Settings, solve_frontier
from pipelines.solver.problem import Problem
from pipelines.statistics.bands import FEWEST_YEARS, YEAR_HOURS, Margins, Resamples
from pipelines.statistics.cvar import cvar

FOLDS = 5
_FEWEST_SCENARIOS = 20
_FOLD_GAP = 0.01
_FOLD_NODES = 32  # of the search, for each point: enough to find good plans, and not to prove them
_OPTIMISM_MARGIN = 0.25
# From the steps to learn from to plans for them, as (plans, sites). A plan that cannot be made is all NaN.
Refit = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Expected:
    cvar_mw: np.ndarray
    margins: Margins


def folds_of(timeline: Timeline) -> np.ndarray | None:
    """The fold of each step; None if the record is too short to spare one.

    A long record is cut into fifths. A short one is dealt out month by month, so that no fold takes a whole season.
    """
    steps = len(timeline.times)
    years = steps * timeline.step_hours / YEAR_HOURS
    blocks = FOLDS if round(years) >= FEWEST_YEARS else max(round(12 * years), 2 * FOLDS)
    for count in (blocks, FOLDS):  # long windows do not fit between the months that are left out
        fold_of = np.arange(steps) * count // steps % FOLDS
        kept = min(len(timeline.only(fold_of != fold).window_starts) for fold in range(FOLDS))
        if kept >= max(_FEWEST_SCENARIOS, len(timeline.window_starts) / 2):
            return fold_of
    return None


def expected_cvar(
    output_mw: np.ndarray,
    plans: np.ndarray,
    timeline: Timeline,
    alpha: float,
    refit: Refit,
    advance: Callable[[float], None] = lambda share: None,
) -> Expected | None:
    """For plans given as (plans, sites), on real output as (sites, steps). None if the record is too short."""
    if (fold_of := folds_of(timeline)) is None:
        return None
    # A plan that stands at several points gets one figure.
    _, first, same = np.unique(plans, axis=0, return_index=True, return_inverse=True)
    refitted_mw = np.empty((FOLDS, len(plans), len(fold_of)))
    for fold in range(FOLDS):
        refitted_mw[fold] = refit(fold_of != fold)[first[same.ravel()]] @ output_mw
        advance((fold + 1) / FOLDS)
    is_known = ~np.isnan(refitted_mw).any(axis=(0, 2))
    np.nan_to_num(refitted_mw, copy=False)

    def judged_mw(shift: int) -> np.ndarray:
        """The whole record, with each step's output from the plans that left out the fold `shift` after its own."""
        return timeline.windowed(refitted_mw[(fold_of + shift) % FOLDS, :, np.arange(len(fold_of))].T)

    own_mw, unseen_mw = timeline.windowed(plans @ output_mw), judged_mw(0)
    seen = np.mean([cvar(judged_mw(shift), alpha) for shift in range(1, FOLDS)], axis=0)
    resamples = Resamples.of(timeline.times[timeline.window_starts], np.random.default_rng(0))
    assert resamples is not None
    errors_mw = resamples.cvar_errors_mw(unseen_mw, alpha)
    # A short record flatters even a plan that was not fitted to it, by as much as resamples flatter the record.
    optimism_mw = seen - cvar(unseen_mw, alpha) + errors_mw.mean(axis=1)
    # Two plans that differ have a margin, even if their twins in the folds came out alike.
    margins = Margins.of(errors_mw, resamples.student_t).at_least(
        Margins.of(resamples.cvar_errors_mw(own_mw, alpha), resamples.student_t)
    )
    # The folds' plans saw less than the whole record, so their optimism is only near that of the real plans.
    doubt_mw = _OPTIMISM_MARGIN * optimism_mw
    margins = margins.with_independent(Margins(abs(doubt_mw), abs(doubt_mw[:, None] - doubt_mw)))
    return Expected(np.where(is_known, np.maximum(cvar(own_mw, alpha) - optimism_mw, 0), np.nan), margins)


def siting_refit(problem: Problem, timeline: Timeline, settings: Settings, points: list[int]) -> Refit:
    """Solves the frontier of `settings` on some steps, roughly. It gives the units at each of the `points`.

    Each point starts from the tree and the cuts of the one before. Nothing starts from the whole record's plans, or
    even from their discs: those have seen every fold, and a rough search that keeps them hides half of the optimism.
    """
    discs = [without_contained(some) for some in discs_of(problem)]
    rough = replace(
        settings,
        gap=max(settings.gap, _FOLD_GAP),
        time_limit_s=settings.time_limit_s / FOLDS,
        max_nodes=_FOLD_NODES,
        squares_deg=(),
        solver=None,
    )

    def refit(steps: np.ndarray) -> np.ndarray:
        part = replace(problem, output_mw=np.ascontiguousarray(problem.output_mw[:, steps]))
        solved = solve_frontier(timeline.only(steps).windowed_problem(part), rough, discs)
        # Other years have other LCOEs. Where they put a limit out of reach, the cheapest plan comes nearest.
        fallback = solved.cheapest.units if solved.cheapest else np.full(len(problem.rated_mw), np.nan)
        units = [fallback if point.units is None else point.units for point in solved.points]
        return np.array([units[min(point, len(units) - 1)] for point in points])

    return refit


def critical_line_refit(
    series: np.ndarray, floors: np.ndarray, ceilings: np.ndarray, shares: np.ndarray, labels: list[str | None]
) -> Refit:
    """Traces the critical line on some steps, and takes the shares that lie as far along it as each of `shares`."""
    means, is_optimised = shares @ series.mean(axis=1), np.array(labels) != "equal_weight"
    lowest, highest = means[is_optimised].min(), means[is_optimised].max()
    along = np.clip((means - lowest) / ((highest - lowest) or 1), 0, 1)

    def refit(steps: np.ndarray) -> np.ndarray:
        line = CriticalLine(series[:, steps], floors, ceilings)
        high, low = (float(line.mean @ line.corners[i].shares) for i in (0, -1))
        corners = [
            line.least_variation() if label == "min_cv" else line.at_mean(low + part * (high - low)) or line.corners[0]
            for label, part in zip(labels, along, strict=True)
        ]
        return np.where(is_optimised[:, None], [corner.shares for corner in corners], shares)

    return refit
