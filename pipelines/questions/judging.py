"""Putting a frontier's plans on scenario sets, for the bands of `frontier_checks` and `frontier_gains`."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pipelines.core.plans import Plans
from pipelines.core.series import Series
from pipelines.core.timeline import Timeline
from pipelines.questions.fleet import Row
from pipelines.questions.plan_tables import Tables
from pipelines.statistics.bands import Margins, Resamples
from pipelines.statistics.cvar import cvar
from warehouse.progress import Advance

_MOST_PAIRED = 25


@dataclass(frozen=True)
class Sets:
    """Every scenario set by name, and the parts that three of them play for one frontier."""

    every: dict[str, Series]
    own: str  # which it was solved on
    real: str  # the real steps behind that
    holdout: str | None  # their held-out twin. It may be empty, and then is not among the sets.


@dataclass(frozen=True)
class Judged:
    """The plans on one set. What that is too short for is NaN."""

    cvar_mw: np.ndarray
    cvar_margins: Margins
    mean_mw: np.ndarray
    mean_margin_mw: np.ndarray


def judge_on_all(
    plans: Plans, sets: Sets, timeline_of: Callable[[Series], Timeline], alpha: float, advance: Advance
) -> dict[str, Judged]:
    judged: dict[str, Judged] = {}
    for name in sorted(sets.every, key=lambda name: name != "history"):
        series = sets.every[name]
        found = _judge(plans, series, timeline_of(series), alpha)
        if series.is_generated:  # it knows no more than the history that it learned from, so it carries that error too
            found = replace(
                found,
                cvar_margins=found.cvar_margins.with_independent(judged["history"].cvar_margins),
                mean_margin_mw=np.hypot(found.mean_margin_mw, judged["history"].mean_margin_mw),
            )
        judged[name] = found
        advance(len(judged) / len(sets.every))
    return judged


def _judge(plans: Plans, series: Series, timeline: Timeline, alpha: float) -> Judged:
    count = len(plans.planned)
    output_mw = plans.output_mw(series)
    windows_mw = timeline.windowed(output_mw)
    random = np.random.default_rng([0, *series.name.encode()])
    cvar_margins = Margins.unknown(count)
    resamples = Resamples.of(timeline.times[timeline.window_starts], random)
    if resamples:
        cvar_margins = Margins.of(resamples.cvar_errors_mw(windows_mw, alpha), resamples.student_t)
    mean_margins = Margins.unknown(count)
    resamples = Resamples.of(timeline.times, random)
    if resamples:
        mean_margins = Margins.of(resamples.mean_errors_mw(output_mw), resamples.student_t)
    cvar_mw = cvar(windows_mw, alpha) if windows_mw.size else np.full(count, np.nan)
    return Judged(cvar_mw, cvar_margins, output_mw.mean(axis=1), mean_margins.level_mw)


def band_tables(plans: Plans, judged: dict[str, Judged]) -> Tables:
    """90% bands, in MW, on each plan's CVaR and mean, and on the gains between plans."""
    for name, found in judged.items():
        key = {"scenario_set": name}
        levels = level_rows(plans, found.cvar_mw, found.cvar_margins)
        for row, mean_mw, margin_mw in zip(levels, found.mean_mw, found.mean_margin_mw, strict=True):
            row["mean_mw_p05"] = max(mean_mw - margin_mw, 0)
            row["mean_mw_p95"] = mean_mw + margin_mw
        yield "cvar_bands", [row | key for row in levels]
        yield "gain_bands", [row | key for row in gain_rows(plans, found.cvar_mw, found.cvar_margins)]


def level_rows(plans: Plans, cvar_mw: np.ndarray, margins: Margins) -> list[Row]:
    """Each plan's 90% band."""
    low_mw, high_mw = _band(plans, cvar_mw, margins.level_mw)
    return [
        {"point": number, "cvar_mw_p05": max(low_mw[i], 0), "cvar_mw_p95": high_mw[i]}
        for i, number in enumerate(plans.numbers)
    ]


def gain_rows(plans: Plans, cvar_mw: np.ndarray, margins: Margins) -> list[Row]:
    """The band on each plan's gain over each other. Of many plans, only neighbours and the first are paired."""
    numbers = plans.numbers
    low_mw, high_mw = _band(plans, cvar_mw[:, None] - cvar_mw, margins.gain_mw)
    plan, other = np.indices(low_mw.shape)
    is_paired = plan != other
    if len(numbers) > _MOST_PAIRED:
        is_paired &= (abs(plan - other) == 1) | (plan == 0) | (other == 0)
    return [
        {
            "point": numbers[i],
            "compared_with_point": numbers[j],
            "gain_mw_p05": low_mw[i, j],
            "gain_mw_p95": high_mw[i, j],
        }
        for i, j in np.argwhere(is_paired)
    ]


def _band(plans: Plans, middle_mw: np.ndarray, margin_mw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """It is never so narrow that dbt's own figure, rounded another way, could fall outside."""
    margin_mw = np.maximum(margin_mw, 1e-9 * plans.capacity_mw.sum(axis=1).max())
    return middle_mw - margin_mw, middle_mw + margin_mw
