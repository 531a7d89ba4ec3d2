"""What every question does to get from a fleet and some series to plans, and to judge them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pkgutil import resolve_name
from typing import ClassVar, Generic

import numpy as np

from pipelines.core.plans import ForeignPlan, FrontierPoint, Plan, Plans
from pipelines.core.series import Series
from pipelines.core.sites import RuledOut, Site
from pipelines.core.timeline import Timeline
from pipelines.questions import refusals
from pipelines.questions.fleet import Fleet, Keys, Row, check_technologies
from pipelines.questions.interrupts import catching_interrupt
from pipelines.questions.judging import Sets, band_tables, judge_on_all
from pipelines.questions.plan_tables import Tables, plan_tables
from pipelines.questions.registry import questions
from pipelines.solver import plan as solver_plan
from pipelines.solver.conditions import Rules, conditions_digest
from pipelines.solver.discs import Discs, discs_holding
from pipelines.solver.limits import gains_without
from pipelines.solver.objective import Objective
from pipelines.solver.points import Point, Settings
from pipelines.solver.problem import Problem
from warehouse.errors import listed
from warehouse.progress import Tracker

_LINK_FACTOR = 3  # a fleet this many times larger or smaller than its export link's farm is warned of
_PRICING_NODES = 12  # of each search without a limit, for each point


def solver_of(fleet: Fleet) -> "Solver":
    return resolve_name(questions()[fleet.keys.risk].solver)(fleet)


def finite(value: float) -> float | None:
    return value if np.isfinite(value) else None


def stop_cause(tracker: Tracker) -> str:
    return "Ctrl-C" if tracker.interrupted else "`time_limit_s`"


class Solver(ABC, Generic[Keys]):
    limit_cost_column: ClassVar[str]  # of the table `limit_costs`, in the objective's unit
    finest_default_gap: ClassVar[float] = 1e-6
    point_tables: ClassVar[tuple[str, ...]] = ()  # of its own, which later jobs need with the plans

    def __init__(self, fleet: Fleet[Keys]) -> None:
        self.fleet = fleet
        self.keys = fleet.keys
        self.sites = fleet.sites
        self.title = f"Frontier '{fleet.name}'"  # how its warnings begin
        self.learned: Mapping[str, np.ndarray] = {}  # `Plans.learned` of the same conditions, for `solve` to go on from

    @abstractmethod
    def key_that_needs_costs(self) -> str | None:
        """None if the frontier can do without the sites' costs."""

    @abstractmethod
    def sketch_objective(self) -> Objective:
        """Any objective of this question, for checks that need no weather."""

    @abstractmethod
    def problem(self, series: Series) -> Problem:
        """What `solve` solves."""

    @abstractmethod
    def solve(self, series: Series, tracker: Tracker) -> Plans:
        """The frontier on these series."""

    @abstractmethod
    def known_plans(self, problem: Problem, plans: Plans) -> list[solver_plan.Plan]:
        """The plans as the solver holds them."""

    @abstractmethod
    def solve_again(self, problem: Problem, settings: Settings, plans: Plans) -> list[Point]:
        """A point of a changed problem for each of the plans, under that plan's own limit."""

    @abstractmethod
    def performance(
        self, problem: Problem, units: np.ndarray, parts: Mapping[str, Row], share: float | None
    ) -> Row | None:
        """What another case's plan delivers here, as columns of `case_trials`. None if its parts cannot be built.

        `share` is that of a demand which it is to meet.
        """

    def part_names(self) -> list[str]:
        """Of whatever its plans build beside their sites."""
        return []

    def conditions(self, series: Series) -> str | None:
        """A digest of all but the fixed costs. None if its plans mean nothing in another case."""
        return conditions_digest(self.problem(series), [*self.sites.ids, *self.part_names()])

    def try_plans(self, series: Series, plans: Iterable[tuple[ForeignPlan, float | None]]) -> Iterator[Row]:
        """For each plan of another case, with `share` as above: whether it is allowed here, and what it delivers."""
        problem = self.problem(series)
        rules = Rules(problem)
        known = set(self.sites.ids)
        for plan, share in plans:
            units = self.sites.in_tranches(np.array([plan.units.get(site_id, 0.0) for site_id in self.sites.ids]))
            is_allowed = known.issuperset(plan.units) and rules.allow(units)
            figures = self.performance(problem, units, plan.parts, share) if is_allowed else None
            yield {"is_allowed": figures is not None} | (figures or {})

    def check(self, feasible: list[Site], ruled_out: list[RuledOut]) -> None:
        """Refuse a frontier that has no answer. The sites are all of the study's."""
        check_technologies(self.fleet, feasible, ruled_out)
        refusals.check_figures(self.fleet, self.key_that_needs_costs())
        refusals.check_built(self.fleet)
        problem = self.fleet.problem(self.sketch_objective(), np.ones((len(self.sites.tranches), 1)))
        refusals.check_room(self.fleet, problem)
        refusals.check_limits(self.fleet, problem, [*feasible, *ruled_out])
        refusals.check_solver(self.fleet)

    def tables(self, plans: Plans) -> Tables:
        """What the lake keeps of a solved frontier."""
        return plan_tables(self.fleet, plans)

    def fold_units(self, real: Series, tracker: Tracker) -> np.ndarray | None:
        """The frontier without each fold of the record, as (folds, points, tranches), if `validate` needs that."""
        return None

    def validate(self, plans: Plans, real: Series, fold_units: np.ndarray | None, tracker: Tracker) -> Tables:
        """What to expect of the plans on other years. It is asked for only if the keys say so."""
        return iter(())

    def operate(self, plans: Plans, sets: Sets, tracker: Tracker) -> Tables:
        """How the plans are run step by step, where dbt cannot work that out from their output."""
        return iter(())

    def judge(self, plans: Plans, sets: Sets, tracker: Tracker) -> Tables:
        """Bands on the plans' figures on every set."""
        return band_tables(plans, judge_on_all(plans, sets, self.timeline, self.keys.alpha, tracker.advance))

    def price_limits(self, plans: Plans, series: Series, tracker: Tracker) -> Tables:
        """What each plan would gain without each of the frontier's `limits`."""
        problem = self.problem(series)
        known = self.known_plans(problem, plans)
        settings = replace(self.settings(), max_nodes=_PRICING_NODES, squares_deg=(), solver=None, known_plans=known)
        gains = gains_without(
            problem, self.fleet.limits, known, lambda freed: self.solve_again(freed, settings, plans), tracker.advance
        )
        rows = [
            {"point": point, "limit_number": number, self.limit_cost_column: gain}
            for point, own_gains in zip(plans.numbers, gains, strict=True)
            for number, gain in enumerate(own_gains, 1)
        ]
        yield "limit_costs", rows

    def timeline(self, series: Series) -> Timeline:
        return Timeline(series.times, series.step_hours)

    def settings(self) -> Settings:
        """Which points the solver is to find, and how exactly."""
        keys = self.keys
        default_gap = self.finest_default_gap if keys.continuous and keys.radius_km is None else 0.01
        return Settings(
            points=keys.points if self.sites.have_costs else 1,
            gap=default_gap if keys.gap is None else keys.gap,
            time_limit_s=keys.time_limit_s,
            solver=keys.solver,
        )

    @contextmanager
    def searching(self, tracker: Tracker) -> Iterator[Settings]:
        """The settings of a search that shows its progress, and that Ctrl-C stops."""
        with catching_interrupt() as is_interrupted:
            yield replace(self.settings(), is_interrupted=is_interrupted, advance=tracker.advance, learned=self.learned)
            tracker.interrupted = is_interrupted()

    def frontier_point(self, number: int, point: Point, all_discs: list[Discs]) -> FrontierPoint:
        plan = None if point.units is None else self._plan(point.units, all_discs)
        return FrontierPoint(number, point.status, plan, point.label, point.seconds)

    def _plan(self, tranche_units: np.ndarray, all_discs: list[Discs]) -> Plan:
        units = np.bincount(self.sites.tranche_of, tranche_units)
        centres: dict[str, str] = {}
        if self.keys.radius_km is not None:
            for discs, disc in zip(all_discs, discs_holding(all_discs, tranche_units), strict=True):
                centre = self.sites.tranches[discs.sites.start + discs.centres[disc]].site_id
                used = self.sites.tranche_of[discs.sites][tranche_units[discs.sites] > 0]
                centres |= {self.sites.each[site].technology: centre for site in used}
        return Plan(units * self.sites.unit_mw, None if self.keys.continuous else units, centres)

    def note_about(self, plans: Plans, tracker: Tracker) -> None:
        """Warn of searches that were stopped, and of fleets that their export link does not fit."""
        stopped = [point.number for point in plans.points if point.status == "time_limit"]
        if stopped:
            tracker.note(
                "search_stopped",
                f"{self.title}: {stop_cause(tracker)} stopped point {listed(stopped)} early. Each keeps its best plan "
                "and true gap.",
            )
        self.note_links(plans, tracker)

    def note_links(self, plans: Plans, tracker: Tracker) -> None:
        links_mw = {site.technology: site.export_link_mw for site in self.sites.each if site.export_link_mw}
        for technology, link_mw in links_mw.items():
            self._note_export_link(plans, technology, link_mw, tracker)

    def _note_export_link(self, plans: Plans, technology: str, link_mw: float, tracker: Tracker) -> None:
        """A link's cost for each kW holds only near the size for which it was worked out."""
        is_own = np.array([site.technology == technology for site in self.sites.each])
        fleets_mw = [point.plan.capacity_mw[is_own].sum() for point in plans.points if point.plan]
        fleet_mw = max(filter(None, fleets_mw), key=lambda mw: abs(np.log(mw / link_mw)), default=link_mw)
        if not 1 / _LINK_FACTOR <= fleet_mw / link_mw <= _LINK_FACTOR:
            tracker.note(
                "export_link_cost",
                f"{self.title} has {fleet_mw:,.0f} MW of '{technology}', whose export link is costed for a "
                f"farm of {link_mw:,.0f} MW. `export_cables` and `farm_mw` size a link for the fleet.",
            )
