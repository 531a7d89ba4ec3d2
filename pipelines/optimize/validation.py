"""Cross-validating one frontier of a study, for the expected figures of `frontier_points`."""

import numpy as np

from pipelines.common.scenario_sets import StoredSet
from pipelines.core.plans import Plans
from pipelines.solver.refits import critical_line_refit, siting_refit
from pipelines.statistics.cross_validation import expected_cvar
from warehouse.lake.results import Work
from warehouse.lake.tables import write_table


def validate(plans: Plans, real: StoredSet, work: Work) -> None:
    """Write each plan's expected CVaR in MW, with bands. `real` holds the real steps behind the frontier's own set."""
    if not plans.points:
        return
    fleet = plans.fleet
    frontier, series = fleet.frontier, fleet.capacity_factors(real)
    timeline = fleet.timeline(real.times(), real.step_hours)
    if frontier.method == "critical_line":
        limits = fleet.share_limits("min_share", 0), fleet.share_limits("max_share", 1)
        total_mw = frontier.total_mw or 1.0
        output_mw, amounts = total_mw * series, plans.capacity_mw / total_mw
        refit = critical_line_refit(series, *limits, amounts, [row["label"] for row in plans.solved])
    else:
        problem = fleet.problem(series)
        output_mw, amounts = problem.output_mw, plans.units
        refit = siting_refit(problem, timeline, fleet.settings(), plans.points)
    expected = expected_cvar(output_mw, amounts, timeline, frontier.alpha, refit, work.advance)
    if expected is None:
        work.note(
            "no_expected_figure",
            f"Frontier '{fleet.name}' has no expected CVaR: the set '{real.name}' is too short to cross-validate.",
        )
        return
    if np.isnan(expected.cvar_mw).any():
        work.note(
            "no_expected_figure",
            f"Frontier '{fleet.name}' lacks an expected CVaR where a fold found no plan within `time_limit_s`.",
        )
    rows = zip(plans.level_rows(expected.cvar_mw, expected.margins), expected.cvar_mw, strict=True)
    write_table(work.folder, "expected_cvar", [row | {"cvar_mw": cvar_mw} for row, cvar_mw in rows])
    write_table(work.folder, "expected_gain_bands", plans.gain_rows(expected.cvar_mw, expected.margins))
