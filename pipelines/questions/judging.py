"""Putting a frontier's plans on every scenario set, for the bands of `frontier_checks` and `frontier_gains`."""

from dataclasses import dataclass, replace

import numpy as np

from pipelines.common.scenario_sets import StoredSet
from pipelines.core.plans import Plans
from pipelines.core.timeline import Timeline
from pipelines.statistics.bands import Margins, Resamples
from pipelines.statistics.cvar import cvar
from warehouse.lake.results import Work
from warehouse.lake.tables import write_table
from warehouse.study.frontiers import Frontier

_PROMISE_ERROR = 0.1


@dataclass(frozen=True)
class _Judged:
    """The plans on one set."""

    cvar_mw: np.ndarray
    cvar_margins: Margins
    mean_mw: np.ndarray
    mean_margin_mw: np.ndarray


def check(frontier: Frontier, plans: Plans, sets: dict[str, StoredSet], holdout: str | None, work: Work) -> None:
    """Write 90% bands, in MW, on each plan's CVaR and mean, and on gains between plans. Warns of a misleading set."""
    if not plans.points:
        return
    judged: dict[str, _Judged] = {}
    levels, gains = [], []
    for name, stored in sorted(sets.items(), key=lambda item: item[0] != "history"):
        found = _judge(frontier, plans, stored)
        if stored.generated:  # it knows no more than the history that it learned from, so it carries that error too
            found = replace(
                found,
                cvar_margins=found.cvar_margins.with_independent(judged["history"].cvar_margins),
                mean_margin_mw=np.hypot(found.mean_margin_mw, judged["history"].mean_margin_mw),
            )
        judged[name], key = found, {"scenario_set": name}
        bands = zip(
            plans.level_rows(found.cvar_mw, found.cvar_margins), found.mean_mw, found.mean_margin_mw, strict=True
        )
        levels += [
            row | key | {"mean_mw_p05": max(mean - margin, 0), "mean_mw_p95": mean + margin}
            for row, mean, margin in bands
        ]
        gains += [row | key for row in plans.gain_rows(found.cvar_mw, found.cvar_margins)]
        work.advance(len(judged) / len(sets))
    write_table(work.folder, "cvar_bands", levels)
    write_table(work.folder, "gain_bands", gains)
    name = f"Frontier '{plans.frontier}'"
    if frontier.risk == "shortfall":  # its plans promise nothing about their tail
        return
    if holdout in sets and (days := frontier.alpha * sets[holdout].scenarios * sets[holdout].step_hours / 24) < 5:
        work.note(
            "holdout_unusable", f"{name}: the holdout's tail is only {days:.2g} days, too few to judge a plan by."
        )
    if sets[frontier.scenarios].generated and (is_firm := judged["history"].cvar_mw > 0).any():
        worst = max(judged[frontier.scenarios].cvar_mw[is_firm] / judged["history"].cvar_mw[is_firm] - 1, key=abs)
        if abs(worst) > _PROMISE_ERROR:
            work.note(
                "generated_tail", f"{name} promises a CVaR up to {worst:+.0%} from what its plans get on history."
            )


def _judge(frontier: Frontier, plans: Plans, stored: StoredSet) -> _Judged:
    """What a set is too short for is NaN."""
    output_mw, count = plans.output_mw(stored), len(plans.points)
    timeline = Timeline(stored.times(), stored.step_hours, frontier.window_days)
    risk_mw, random = timeline.windowed(output_mw), np.random.default_rng([0, *stored.name.encode()])
    cvar_margins = mean_margins = Margins.unknown(count)
    if resamples := Resamples.of(timeline.times[timeline.window_starts], random):
        cvar_margins = Margins.of(resamples.cvar_errors_mw(risk_mw, frontier.alpha), resamples.student_t)
    if resamples := Resamples.of(timeline.times, random):
        mean_margins = Margins.of(resamples.mean_errors_mw(output_mw), resamples.student_t)
    cvar_mw = cvar(risk_mw, frontier.alpha) if risk_mw.size else np.full(count, np.nan)
    return _Judged(cvar_mw, cvar_margins, output_mw.mean(axis=1), mean_margins.level_mw)
