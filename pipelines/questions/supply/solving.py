"""Solving for the least cost of each share of a demand, and dispatching the plans."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pipelines.core.plans import FrontierPoint, Plans
from pipelines.core.series import Series
from pipelines.questions.judging import Sets
from pipelines.questions.plan_tables import Tables
from pipelines.questions.solving import Solver, finite
from pipelines.questions.supply.keys import STORE_FIGURES, SupplyKeys
from pipelines.questions.supply.load import BRIDGED_HOURS, Load, load_on
from pipelines.solver.plan import Plan
from pipelines.solver.points import Point, Settings
from pipelines.solver.problem import HOURS_PER_YEAR, Problem
from pipelines.solver.supply.demand import NO_STORE, Demand, Store, StoreSize
from pipelines.solver.supply.objective import LeastCost, SupplyPlan
from warehouse.errors import listed
from warehouse.notes import Note
from warehouse.progress import Tracker

if TYPE_CHECKING:
    from pipelines.solver.supply.shares import Shares


def _store_size(point: FrontierPoint) -> StoreSize:
    return StoreSize(point.figures["storage_mw"] or 0.0, point.figures["storage_mwh"] or 0.0)


def _target(point: FrontierPoint) -> float:
    return point.figures["share_met_target"] or 0.0


class SupplySolver(Solver[SupplyKeys]):
    limit_cost_column = "cost_usd"
    finest_default_gap = 1e-4

    def key_that_needs_costs(self) -> str:
        return "demand"

    def sketch_objective(self) -> LeastCost:
        return LeastCost(Demand(np.array([1e6])))  # lets a fleet without a total be as large as its sites allow

    @cached_property
    def store(self) -> Store:
        """With the costs and the efficiency that dbt works out. Hours beside one size give the other."""
        given = self.keys.storage
        if given is None:
            return NO_STORE
        (row,) = self.fleet.rows_of("frontier_stores")
        store = Store(**{key: row[key] for key in STORE_FIGURES}, mw=given.mw, mwh=given.mwh, hours=given.hours)
        if store.hours and store.mw is not None:
            return replace(store, mwh=store.mw * store.hours, hours=None)
        if store.hours and store.mwh is not None:
            return replace(store, mw=store.mwh / store.hours, hours=None)
        return store

    def _load(self, series: Series) -> Load | None:
        demand = self.keys.demand
        power_mw = series.demand_mw(demand) if isinstance(demand, str) else np.full(len(series), demand)
        return load_on(series, power_mw, self.store, self.keys.each_year)

    def _required_load(self, series: Series) -> Load:
        load = self._load(series)
        if load is None:
            first, last = series.days[[0, -1]]
            problem = (
                f"'{self.keys.demand}' has no demand in the set '{series.name}', which runs from {first} to {last}"
            )
            remedy = "Use a demand of the same years, or repeat one year of it with `repeat_year: true` on its source."
            raise self.fleet.error("demand", problem, remedy)
        return load

    def problem(self, series: Series) -> Problem[LeastCost]:
        return self._problem(series, self._required_load(series))

    def _problem(self, series: Series, load: Load) -> Problem[LeastCost]:
        capacity_factors = series.capacity_factors(self.sites.tranches)
        if len(load.steps) < len(series):
            capacity_factors = capacity_factors.take(load.steps, axis=1)
        return self.fleet.problem(LeastCost(load.demand), capacity_factors)

    def solve(self, series: Series, tracker: Tracker) -> Plans:
        load = self._required_load(series)
        for clause in self._assumptions(series, load):
            tracker.note(clause.code, f"{self.title}: {clause.message}")
        problem = self._problem(series, load)
        with self.searching(tracker) as settings:
            solved = _solve_shares(problem, settings, self.keys.shares_met)
        points = [
            replace(self.frontier_point(number, point, solved.discs), figures=_figures(solved, number))
            for number, point in enumerate(solved.points)
        ]
        plans = Plans(self.sites, points)
        self._note_out_of_reach(problem, solved, tracker)
        self.note_about(plans, tracker)
        return plans

    def tables(self, plans: Plans) -> Tables:
        yield from super().tables(plans)
        yield "solved_stores", [{key: getattr(self.store, key) for key in STORE_FIGURES}]

    def _assumptions(self, series: Series, load: Load) -> Iterator[Note]:
        lacking = len(series) - len(load.steps)
        if lacking:
            first, last = series.days[load.steps[[0, -1]]]
            yield Note(
                "gaps",
                f"'{self.keys.demand}' has no value in {lacking:,} of the {len(series):,} steps of '{series.name}', "
                f"which are left out. The rest run from {first} to {last}.",
            )
        gaps_hours = load.gaps_hours[load.gaps_hours > 0]
        if self.keys.storage and len(gaps_hours):
            long = int((gaps_hours > BRIDGED_HOURS).sum())
            yield Note(
                "gaps",
                f"its record has gaps. The store keeps its charge across the {len(gaps_hours) - long:,} of up to a "
                f"day, and starts empty after the {long:,} longer ones.",
            )
        if series.step_hours > 1:
            yield Note(
                "coarse_steps",
                f"steps of {series.step_hours} hours hide {self._hidden(series.step_hours)}, so its plans will meet "
                "less than it says. Plan on hours: in a study, on a set with `method: history` and `step_hours: 1`.",
            )
        hours = len(load.steps) * series.step_hours
        if hours < 0.9 * HOURS_PER_YEAR:
            yield Note("short_record", f"it rests on {hours / 24:,.0f} days, which miss some of the seasons.")

    def _hidden(self, step_hours: int) -> str:
        """What means over steps of this length hide."""
        hidden = []
        if step_hours > 3 and any(site.is_solar for site in self.sites.each):
            hidden.append("the night")
        if self.keys.storage:
            hidden.append("what a store does within them")
        return " and ".join(hidden) or "short lulls"

    def _note_out_of_reach(self, problem: Problem, solved: "Shares", tracker: Tracker) -> None:
        pairs = zip(solved.shares_met, solved.points, strict=True)
        shares = [f"{100 * share:g}%" for share, point in pairs if point.status == "infeasible"]
        if not shares:
            return
        sentences = [f"{self.title}: no plan meets {listed(shares)} of the demand."]
        if solved.highest_share_met:
            percent = np.floor(1e5 * solved.highest_share_met) / 1000  # rounded down, so that it serves as a target
            sentences.append(f"The highest share that a plan meets is {percent:g}%.")
        room_mw = problem.max_units @ problem.rated_mw
        if np.isfinite(room_mw) and not problem.units and problem.total_mw is None:
            sentences.append(f"Its sites hold at most {room_mw:,.0f} MW, which `max_units_per_site` can raise.")
        tracker.note("no_solution", " ".join(sentences))

    def known_plans(self, problem: Problem[LeastCost], plans: Plans) -> list[Plan]:
        return [
            problem.objective.plan(problem, units, _store_size(point), 1 - _target(point))
            for units, point in zip(plans.units, plans.planned, strict=True)
        ]

    def solve_again(self, problem: Problem, settings: Settings, plans: Plans) -> list[Point]:
        return _solve_shares(problem, settings, [_target(point) for point in plans.planned]).points

    def operate(self, plans: Plans, sets: Sets, tracker: Tracker) -> Tables:
        """What each plan's store holds and what is left unserved, on its own set and its real and held-out steps."""
        from pipelines.solver.supply.one_store.greedy import Greedy

        for name, series in sets.every.items():
            if name not in (sets.own, sets.real, sets.holdout):
                continue
            load = self._load(series)
            if load is None:
                tracker.note("holdout_unusable", f"{self.title} is not checked on '{name}', where it has no demand.")
                continue
            starts_empty = np.isin(np.arange(len(load.steps)), load.demand.run_edges)
            for point, output_mw in zip(plans.planned, plans.output_mw(series), strict=True):
                dispatch = Greedy.of(load.demand, output_mw[load.steps], _store_size(point))
                columns = {
                    "point": point.number,
                    "scenario_set": name,
                    "scenario": load.steps,
                    "starts_empty": starts_empty,
                    "stored_mwh": dispatch.stored_mwh,
                    "unserved_mw": dispatch.unserved_mw,
                }
                yield "store_levels", columns


def _solve_shares(problem: Problem[LeastCost], settings: Settings, shares_met: Sequence[float]) -> "Shares":
    """Every run checks this question's keys. Only one that solves it should wait for Numba to be imported."""
    from pipelines.solver.supply.shares import solve_shares

    return solve_shares(problem, settings, shares_met)


def _figures(solved: "Shares", number: int) -> dict[str, float | None]:
    point = solved.points[number]
    figures = {"share_met_target": solved.shares_met[number], "bound_usd": finite(max(point.bound, 0.0))}
    if isinstance(point.plan, SupplyPlan):
        figures["storage_mw"] = point.plan.store.mw
        figures["storage_mwh"] = point.plan.store.mwh
    if point.status == "infeasible":
        figures["highest_share_met"] = solved.highest_share_met
    return figures
