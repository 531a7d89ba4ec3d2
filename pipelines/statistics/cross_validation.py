"""The CVaR to expect of a plan on years that it has not seen.

A plan is fitted to the worst days of its record, so its CVaR there flatters it. To measure by how much, the record is
cut into folds and the frontier is solved again without each. Those plans are judged on the folds that they saw, and on
the one that they did not. The difference is the optimism of the method, which is taken off each plan's own figure.
Since the same plans stand on both sides of that difference, they need not be optimal.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipelines.core.timeline import Timeline
from pipelines.statistics.bands import FEWEST_YEARS, YEAR_HOURS, Margins, Resamples
from pipelines.statistics.cvar import cvar

FOLDS = 5
_FEWEST_SCENARIOS = 20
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


def refitted(
    timeline: Timeline, refit: Refit, advance: Callable[[float], None] = lambda share: None
) -> np.ndarray | None:
    """The plans without each fold, as (folds, plans, sites). None if the record is too short."""
    fold_of = folds_of(timeline)
    if fold_of is None:
        return None
    plans = []
    for fold in range(FOLDS):
        plans.append(refit(fold_of != fold))
        advance((fold + 1) / FOLDS)
    return np.array(plans)


def expected_cvar(
    output_mw: np.ndarray,
    plans: np.ndarray,
    timeline: Timeline,
    alpha: float,
    fold_plans: np.ndarray,
    link_mw: float | None = None,
) -> Expected:
    """For plans given as (plans, sites), on real output as (sites, steps). `fold_plans` are from `refitted`.

    Output above `link_mw` is curtailed.
    """
    fold_of = folds_of(timeline)
    assert fold_of is not None
    # A plan that stands at several points gets one figure.
    _, first, same = np.unique(plans, axis=0, return_index=True, return_inverse=True)
    refitted_mw = fold_plans[:, first[same.ravel()]] @ output_mw
    np.minimum(refitted_mw, link_mw or np.inf, out=refitted_mw)
    is_known = ~np.isnan(refitted_mw).any(axis=(0, 2))
    np.nan_to_num(refitted_mw, copy=False)

    def judged_mw(shift: int) -> np.ndarray:
        """The whole record, with each step's output from the plans that left out the fold `shift` after its own."""
        return timeline.windowed(refitted_mw[(fold_of + shift) % FOLDS, :, np.arange(len(fold_of))].T)

    own_mw = timeline.windowed(np.minimum(plans @ output_mw, link_mw or np.inf))
    unseen_mw = judged_mw(0)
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
