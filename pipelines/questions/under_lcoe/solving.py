"""Solving a frontier under limits on LCOE, and cross-validating it. A question adds its objective."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from pipelines.core.plans import Plans
from pipelines.core.series import Series
from pipelines.core.timeline import Timeline
from pipelines.questions.fleet import Row
from pipelines.questions.judging import Sets, band_tables, gain_rows, judge_on_all, level_rows
from pipelines.questions.plan_tables import Tables
from pipelines.questions.solving import Solver, finite, stop_cause
from pipelines.questions.under_lcoe.keys import LcoeKeys
from pipelines.solver.frontier import Frontier, solve_frontier
from pipelines.solver.objective import LcoeObjective
from pipelines.solver.plan import Plan
from pipelines.solver.points import Point, Settings
from pipelines.solver.problem import Problem
from pipelines.solver.refits import siting_refit
from pipelines.statistics.cross_validation import Expected, expected_cvar, refitted
from warehouse.errors import listed
from warehouse.progress import Advance, Tracker

Keys = TypeVar("Keys", bound=LcoeKeys)
_PROMISE_ERROR = 0.1
_FEWEST_HELD_OUT_DAYS = 5  # in the tail


class LcoeSolver(Solver[Keys]):
    limit_cost_column = "cost_mw"

    @abstractmethod
    def objective(self) -> LcoeObjective:
        """What the plans are judged by."""

    def note_doubts(self, capacity_factors: np.ndarray, timeline: Timeline, tracker: Tracker) -> None:
        """Warn of what makes this objective misleading on these series."""

    def sketch_objective(self) -> LcoeObjective:
        return self.objective()

    def key_that_needs_costs(self) -> str | None:
        if self.keys.lcoe_limits_usd_per_mwh:
            return "lcoe_limits_usd_per_mwh"
        return "points" if self.keys.states("points") and self.keys.points > 1 else None

    def timeline(self, series: Series) -> Timeline:
        return Timeline(series.times, series.step_hours, self.keys.window_days)

    def settings(self) -> Settings:
        return replace(super().settings(), limits_usd_per_mwh=self.keys.lcoe_limits_usd_per_mwh)

    def problem(self, series: Series) -> Problem:
        capacity_factors = series.capacity_factors(self.sites.tranches)
        return self.fleet.problem(self.objective(), capacity_factors).over_windows(self.timeline(series))

    def checked_capacity_factors(self, series: Series, tracker: Tracker) -> np.ndarray:
        """(tranches, steps), of a set that is long enough to plan on."""
        timeline = self.timeline(series)
        windows = len(timeline.window_starts)
        if len(series) < 2:
            raise self.fleet.error(
                "scenarios", f"the set '{series.name}' has only one scenario", "Use a longer record."
            )
        if windows < 2:
            problem = f"the set '{series.name}' has under two runs of {self.keys.window_days} days without a gap"
            raise self.fleet.error("window_days", problem, "Use a shorter window, or a record with fewer gaps.")
        if windows < 0.8 * len(series):
            tracker.note(
                "short_record",
                f"{self.title}: only {windows:,} windows fit between the gaps and ends of {len(series):,} steps, so it "
                "may miss lulls.",
            )
        capacity_factors = series.capacity_factors(self.sites.tranches)
        self.note_doubts(capacity_factors, timeline, tracker)
        return capacity_factors

    def solve(self, series: Series, tracker: Tracker) -> Plans:
        problem = self.fleet.problem(self.objective(), self.checked_capacity_factors(series, tracker))
        problem = problem.over_windows(self.timeline(series))
        if not self.sites.have_costs and self.keys.points > 1:
            tracker.note("no_costs", f"{self.title} has one point, the firmest, because its sites have no costs.")
        with self.searching(tracker) as settings:
            solved = solve_frontier(problem, settings)
        points = [
            replace(
                self.frontier_point(number, point, solved.discs),
                lcoe_limit_usd_per_mwh=finite(point.limit),
                figures={"bound_mw": finite(abs(point.bound))},
                summary=self._summary(point),
            )
            for number, point in enumerate(solved.points)
        ]
        plans = Plans(self.sites, points, self.keys.link_mw)
        note_limits_out_of_reach(self.title, solved, tracker)
        self.note_about(plans, tracker)
        return plans

    def _summary(self, point: Point) -> str | None:
        if point.plan is None:
            return None
        cost = f" at ${point.plan.level:,.2f} per MWh" if np.isfinite(point.plan.level) else ""
        return f"{self.objective_name()} {point.objective:,.5g} MW{cost}"

    def objective_name(self) -> str:
        return "objective"

    def known_plans(self, problem: Problem, plans: Plans) -> list[Plan]:
        return [problem.objective.plan(problem, units) for units in plans.units]

    def solve_again(self, problem: Problem, settings: Settings, plans: Plans) -> list[Point]:
        # The firmest plan was made under no limit on LCOE. The one that it is stored with is its own.
        limits = [
            np.inf if point.label == "firmest" else point.lcoe_limit_usd_per_mwh or np.inf for point in plans.planned
        ]
        return solve_frontier(problem, replace(settings, limits_usd_per_mwh=limits)).points

    def performance(
        self, problem: Problem, units: np.ndarray, parts: Mapping[str, Row], share: float | None
    ) -> Row | None:
        if parts:
            return None
        mean_mw = problem.delivered_mw(units).mean() if problem.link else problem.mean_mw @ units
        return {"mean_mw": float(mean_mw), "objective_mw": self.objective().value_mw(problem, units)}

    def fold_units(self, real: Series, tracker: Tracker) -> np.ndarray | None:
        if not self.keys.has_own_folds:
            return None
        timeline = self.timeline(real)
        problem = self.fleet.problem(self.objective(), real.capacity_factors(self.sites.tranches))
        # Each fold takes a copy of its own steps, so the whole is kept at half the size.
        problem = replace(problem, output_mw=problem.output_mw.astype(np.float32))
        return refitted(timeline, siting_refit(problem, timeline, self.settings()), tracker.advance)

    def expected(self, plans: Plans, real: Series, fold_units: np.ndarray | None, advance: Advance) -> Expected | None:
        if fold_units is None:
            return None
        fold_units = fold_units[:, plans.numbers]
        used = np.flatnonzero(plans.units.any(axis=0) | fold_units.any(axis=(0, 1)))
        output_mw = real.capacity_factors([self.sites.tranches[i] for i in used])
        output_mw *= self.sites.unit_mw[self.sites.tranche_of[used], None]
        timeline = self.timeline(real)
        units = plans.units[:, used]
        return expected_cvar(output_mw, units, timeline, self.keys.alpha, fold_units[:, :, used], plans.link_mw)

    def validate(self, plans: Plans, real: Series, fold_units: np.ndarray | None, tracker: Tracker) -> Tables:
        """Each plan's expected CVaR in MW, with bands."""
        expected = self.expected(plans, real, fold_units, tracker.advance)
        if expected is None:
            message = f"{self.title} has no expected CVaR: the set '{real.name}' is too short to cross-validate."
            tracker.note("no_expected_figure", message)
            return
        if np.isnan(expected.cvar_mw).any():
            message = f"{self.title} lacks an expected CVaR where a fold found no plan within `time_limit_s`."
            tracker.note("no_expected_figure", message)
        levels = level_rows(plans, expected.cvar_mw, expected.margins)
        yield "expected_cvar", [row | {"cvar_mw": mw} for row, mw in zip(levels, expected.cvar_mw, strict=True)]
        yield "expected_gain_bands", gain_rows(plans, expected.cvar_mw, expected.margins)

    def judge(self, plans: Plans, sets: Sets, tracker: Tracker) -> Tables:
        """Also warns of a holdout that is too short, and of a generated set that misleads."""
        judged = judge_on_all(plans, sets, self.timeline, self.keys.alpha, tracker.advance)
        if sets.holdout in sets.every:
            holdout = sets.every[sets.holdout]
            days = self.keys.alpha * len(holdout) * holdout.step_hours / 24
            if days < _FEWEST_HELD_OUT_DAYS:
                message = f"{self.title}: the holdout's tail is only {days:.2g} days, too few to judge a plan by."
                tracker.note("holdout_unusable", message)
        is_firm = judged["history"].cvar_mw > 0
        if sets.every[sets.own].is_generated and is_firm.any():
            worst = max(judged[sets.own].cvar_mw[is_firm] / judged["history"].cvar_mw[is_firm] - 1, key=abs)
            if abs(worst) > _PROMISE_ERROR:
                message = f"{self.title} promises a CVaR up to {worst:+.0%} from what its plans get on history."
                tracker.note("generated_tail", message)
        return band_tables(plans, judged)


def note_limits_out_of_reach(title: str, solved: Frontier, tracker: Tracker) -> None:
    """Warn of limits that no plan keeps, and of a search for the cheapest plan that was stopped."""
    cause = stop_cause(tracker)
    limits = [f"{point.limit:g}" for point in solved.points if point.status == "infeasible"]
    if limits:
        message = f"{title}: no plan keeps a limit of {listed(limits)} $/MWh. {_lowest_lcoe(solved, cause)}"
        tracker.note("no_solution", message)
    if not solved.is_lowest_proven and any(point.label == "cheapest" for point in solved.points):
        message = f"{title}: {cause} stopped the search for the cheapest plan, so a cheaper one may exist."
        tracker.note("search_stopped", message)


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
