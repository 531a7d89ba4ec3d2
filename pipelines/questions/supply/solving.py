"""Solving for the least cost of each share of a demand, and dispatching the plans."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pipelines.core.plans import FrontierPoint, Plans
from pipelines.core.series import Series
from pipelines.questions.fleet import Row
from pipelines.questions.judging import Sets
from pipelines.questions.plan_tables import Tables
from pipelines.questions.solving import Solver, finite
from pipelines.questions.supply.keys import SupplyKeys
from pipelines.questions.supply.load import BRIDGED_HOURS, Load, load_on
from pipelines.questions.supply.parts import (
    backups_of,
    dispatch_tables,
    size_rows,
    sizes_from,
    sizes_of_named,
    stores_of,
)
from pipelines.solver.plan import Plan
from pipelines.solver.points import Point, Settings
from pipelines.solver.problem import HOURS_PER_YEAR, Problem
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.objective import LeastCost, SupplyPlan
from pipelines.solver.supply.parts import Market
from warehouse.errors import listed
from warehouse.notes import Note
from warehouse.progress import Tracker

if TYPE_CHECKING:
    from pipelines.solver.supply.shares import Shares

_ROUNDING_SHARE = 1e-6  # of the demand


def _target(point: FrontierPoint) -> float:
    return point.figures["share_met_target"] or 0.0


class SupplySolver(Solver[SupplyKeys]):
    limit_cost_column = "cost_usd"
    finest_default_gap = 1e-4
    point_tables = ("solved_parts",)

    def key_that_needs_costs(self) -> str:
        return "demand"

    def sketch_objective(self) -> LeastCost:
        return LeastCost(Demand(np.array([1e6])))  # lets a fleet without a total be as large as its sites allow

    def part_names(self) -> list[str]:
        return [part.part for part in self.keys.parts]

    def _whole_demand(self, series: Series) -> Demand:
        """Over all the steps, and so NaN where a source has no value."""
        keys = self.keys
        is_flat = not isinstance(keys.demand, str)
        power_mw = np.full(len(series), keys.demand) if is_flat else series.demand_mw(str(keys.demand))
        market = None
        if keys.market:
            source = keys.price_source
            prices = series.price_usd_per_mwh(source) if source else np.full(len(series), keys.market.prices)
            market = Market(prices, **keys.market.values_of("buy_mw", "sell_mw", "fee_usd_per_mwh"))
        return Demand(power_mw, series.step_hours, stores_of(self.fleet), backups=backups_of(self.fleet), market=market)

    def _load(self, series: Series) -> Load | None:
        load = load_on(series, self._whole_demand(series), self.keys.each_year)
        return load if load and (load.demand.power_mw.any() or self.keys.demand == 0) else None

    def _required_load(self, series: Series) -> Load:
        load = self._load(series)
        if load:
            return load
        first, last = series.days[[0, -1]]
        where = f"in the set '{series.name}', which runs from {first} to {last}"
        if self.keys.price_source and (self.keys.demand == 0 or (self._whole_demand(series).power_mw > 0).any()):
            problem = f"'{self.keys.price_source}' has no price for any step of the demand {where}"
            remedy = "Use prices of the same years. In a study, `repeat_year: true` on their source repeats one year."
            raise self.fleet.error("market", problem, remedy)
        remedy = "Use a demand of the same years, or repeat one year of it with `repeat_year: true` on its source."
        raise self.fleet.error("demand", f"'{self.keys.demand}' has no demand {where}", remedy)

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
        points = [self._point(series.name, load, problem, solved, number) for number in range(len(solved.points))]
        plans = Plans(self.sites, points, learned=solved.learned)
        self._note_out_of_reach(problem, solved, tracker)
        self.note_about(plans, tracker)
        return plans

    def _point(self, set_name: str, load: Load, problem: Problem, solved: "Shares", number: int) -> FrontierPoint:
        """With its parts, and the dispatch on which its cost rests."""
        from pipelines.solver.supply.dispatch import by_rule

        point = solved.points[number]
        found = replace(self.frontier_point(number, point, solved.discs), figures=_figures(problem, solved, number))
        plan = point.plan
        if not isinstance(plan, SupplyPlan):
            return found
        dispatch = plan.dispatch or by_rule(load.demand, problem.series_mw(plan.units), plan.sizes)
        marginal = plan.start.marginal_usd_per_mwh(problem) if plan.start else None
        steps = dispatch_tables(load, dispatch, {"scenario_set": set_name, "is_by_rule": False}, marginal)
        return replace(found, tables=[("solved_parts", size_rows(plan.sizes)), *steps])

    def _assumptions(self, series: Series, load: Load) -> Iterator[Note]:
        lacking = len(series) - len(load.steps)
        if lacking:
            first, last = series.days[load.steps[[0, -1]]]
            sources = " or ".join(f"'{source}'" for source in self.keys.sources_used())
            yield Note(
                "gaps",
                f"{sources} has no value in {lacking:,} of the {len(series):,} steps of '{series.name}', "
                f"which are left out. The rest run from {first} to {last}.",
            )
        gaps_hours = load.gaps_hours[load.gaps_hours > 0]
        if self.keys.storage and len(gaps_hours):
            long = int((gaps_hours > BRIDGED_HOURS).sum())
            after = "starts empty after"
            if any(store.cyclic for store in load.demand.stores):
                after = "unless it is cyclic, starts empty after"
            yield Note(
                "gaps",
                f"its record has gaps. The store keeps its charge across the {len(gaps_hours) - long:,} of up to a "
                f"day, and {after} the {long:,} longer ones.",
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
        if solved.highest_share_met is None and not problem.objective.demand.may_go_unserved:
            sentences = [
                f"{self.title}: no plan serves every step, as one with backup plant or a market must. Allow enough "
                "`buy_mw`, or add backup plant whose size is free."
            ]
        if solved.highest_share_met:
            percent = np.floor(1e5 * solved.highest_share_met) / 1000  # rounded down, so that it serves as a target
            sentences.append(f"The highest share that a plan meets is {percent:g}%.")
        room_mw = problem.max_units @ problem.rated_mw
        if np.isfinite(room_mw) and not problem.units and problem.total_mw is None:
            sentences.append(f"Its sites hold at most {room_mw:,.0f} MW, which `max_units_per_site` can raise.")
        tracker.note("no_solution", " ".join(sentences))

    def known_plans(self, problem: Problem[LeastCost], plans: Plans) -> list[Plan]:
        return [
            Plan(units, problem.objective.sign * (point.figures["cost_usd"] or 0.0), 1 - _target(point))
            for units, point in zip(plans.units, plans.planned, strict=True)
        ]

    def solve_again(self, problem: Problem, settings: Settings, plans: Plans) -> list[Point]:
        return _solve_shares(problem, settings, [_target(point) for point in plans.planned]).points

    def performance(
        self, problem: Problem[LeastCost], units: np.ndarray, parts: Mapping[str, Row], share: float | None
    ) -> Row | None:
        """It is run as well as foresight allows, as the case's own plans are."""
        from pipelines.solver.supply.dispatch import by_rule
        from pipelines.solver.supply.many_parts.operation import with_foresight

        demand = problem.objective.demand
        sizes = sizes_of_named(self.part_names(), demand, parts)
        if sizes is None:
            return None
        output_mw = problem.series_mw(units)
        limit = 1 - (share or 0.0)
        dispatch = (
            by_rule(demand, output_mw, sizes) if demand.is_plain else with_foresight(demand, output_mw, sizes, limit)
        )
        serves_all = demand.may_go_unserved or dispatch.unserved_mw.mean() <= _ROUNDING_SHARE * demand.scale_mw
        energy_mwh = demand.energy_mwh
        return {
            "mean_mw": float(output_mw.mean()),
            "share_met": float(1 - dispatch.unmet_shares @ energy_mwh / energy_mwh.sum()) if energy_mwh.any() else None,
            "running_cost_usd": dispatch.running_cost_usd,
            "misses_share": bool(dispatch.unmet_shares.max() > limit + _ROUNDING_SHARE or not serves_all),
        }

    def operate(self, plans: Plans, sets: Sets, tracker: Tracker) -> Tables:
        """Each plan on its real and held-out steps too; and on all by the simple rule, unless that is the best."""
        for name, series in sets.every.items():
            if name not in (sets.own, sets.real, sets.holdout):
                continue
            load = self._load(series)
            if load is None:
                lacking = " or ".join(self.keys.sources_used().values())
                tracker.note("holdout_unusable", f"{self.title} is not checked on '{name}', where it has no {lacking}.")
            elif not (load.demand.is_plain and name == sets.own):
                for point, output_mw in zip(plans.planned, plans.output_mw(series), strict=True):
                    yield from _operated(load, point, output_mw[load.steps], name, name == sets.own)


def _operated(load: Load, point: FrontierPoint, output_mw: np.ndarray, set_name: str, is_own: bool) -> Tables:
    from pipelines.solver.supply.dispatch import by_rule
    from pipelines.solver.supply.many_parts.operation import with_foresight

    demand = load.demand
    sizes = sizes_from(point.rows_of("solved_parts"))
    key = {"point": point.number, "scenario_set": set_name}
    ruled = by_rule(demand, output_mw, sizes, may_sell_backup=_target(point) == 0)
    yield from dispatch_tables(load, ruled, key | {"is_by_rule": not demand.is_plain})
    if not (demand.is_plain or is_own):
        best = with_foresight(demand, output_mw, sizes, 1 - _target(point))
        yield from dispatch_tables(load, best, key | {"is_by_rule": False})


def _solve_shares(problem: Problem[LeastCost], settings: Settings, shares_met: Sequence[float]) -> "Shares":
    """Every run checks this question's keys. Only one that solves it should wait for Numba to be imported."""
    from pipelines.solver.supply.shares import solve_shares

    return solve_shares(problem, settings, shares_met)


def _figures(problem: Problem[LeastCost], solved: "Shares", number: int) -> dict[str, float | None]:
    point = solved.points[number]
    market = problem.objective.demand.market
    least_usd = -np.inf if market and market.sell_mw else 0.0
    figures = {
        "share_met_target": solved.shares_met[number],
        "cost_usd": point.objective,
        "bound_usd": finite(max(point.bound, least_usd)),
    }
    if point.status == "infeasible":
        figures["highest_share_met"] = solved.highest_share_met
    return figures
