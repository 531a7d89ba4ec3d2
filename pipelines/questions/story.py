"""What every question tells of its published plans, in the terminal and in the report."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any, ClassVar, NamedTuple, Self

from pipelines.drawing.charts import Answer, Caveat, Figure, KeyFigure, Rows, Table, fixed, joined
from pipelines.drawing.units import Unit, Units, stated_study, study_units
from pipelines.questions.registry import questions
from warehouse.database import Connection, rows

Row = dict[str, Any]
Overview = Callable[[list[Any]], list[Figure]]
MOST_PLANS = 40
_SUGGESTED = "select point from wide_plans where frontier = ? and is_suggested"
_SITES = """
    select site_id, technology, latitude, longitude, zone, depth_m, distance_to_shore_km, mean_capacity_factor,
        placed.* exclude (site_id)
    from frontier_allocations as placed join sites using (site_id)
    where frontier = ? and point in ? order by capacity_mw desc, site_id
"""


class Column(NamedTuple):
    """Of the terminal's table of points. The unit in its key's name takes the place of {} in its title."""

    key: str
    title: str
    form: str

    def heading(self, units: Units) -> str:
        return self.title.format(units.of_column(self.key))

    def text(self, value: Any, units: Units) -> str:
        """A store of 20 kW beside a large fleet must not show as 0.0 MW."""
        unit = units.of_column(self.key)
        if not unit.name:
            return fixed(value, self.form)
        is_tiny = self.form == ",.1f" and value and abs(value) < 0.1 * unit.size
        return unit.cell(value, 2) if is_tiny else unit.fixed(value, self.form)


class Part(NamedTuple):
    """Something that a plan builds beside its sites, such as a store."""

    name: str
    mw: float | None
    mwh: float | None
    annual_cost_usd: float


def read_stories(connection: Connection) -> list["Story"]:
    """One for each frontier, in the study's order."""
    stated = list(stated_study(connection).get("frontiers", {}))
    found = rows(connection, "from frontiers order by list_position(?::varchar[], frontier), frontier", [stated])
    return [resolve_name(questions()[frontier["risk"]].story)(connection, frontier) for frontier in found]


@dataclass
class Story(ABC):
    """Plans run from the cheapest or the most productive."""

    connection: Connection
    frontier: Row  # of the table `frontiers`
    all_plans: Rows
    plans: Rows  # of very many, a sample. Each has its `sites`, largest first.
    units: Units = field(default_factory=Units)

    goal: ClassVar[str]  # such as "least cost"
    columns: ClassVar[tuple[Column, ...]]
    section: ClassVar[str]  # the title of the report's section that holds its figures
    explanation: ClassVar[str] = ""  # stands once under the answers of all frontiers that have it
    # Figures that lead the section. Each function is given all the stories that name it.
    overviews: ClassVar[tuple[Overview, ...]] = ()
    has_units: ClassVar[bool] = True  # or else its plans are only shares

    @classmethod
    def read(cls, connection: Connection, frontier: Row) -> Self:
        all_plans = cls.read_plans(connection, frontier)
        step = max(1, math.ceil(len(all_plans) / MOST_PLANS))
        suggested = [row["point"] for row in rows(connection, _SUGGESTED, [frontier["frontier"]])]
        for plan in all_plans:
            plan["is_suggested"] = plan["point"] in suggested
        shown = [
            plan
            for i, plan in enumerate(all_plans)
            if i % step == 0 or plan["is_suggested"] or plan["label"] not in (None, "turning_point")
        ]
        placed = rows(connection, _SITES, [frontier["frontier"], [plan["point"] for plan in shown]])
        plans = [plan | {"sites": [site for site in placed if site["point"] == plan["point"]]} for plan in shown]
        sizes_mw = [plan[column] or 0 for plan in plans for column in ("capacity_mw", "storage_mw", "backup_mw")]
        return cls(connection, frontier, all_plans, plans, study_units(connection).for_sizes(sizes_mw))

    @classmethod
    @abstractmethod
    def read_plans(cls, connection: Connection, frontier: Row) -> Rows:
        """The rows of `frontier_points` that have a plan, in order, with whatever else it tells of them."""

    @property
    def name(self) -> str:
        return str(self.frontier["frontier"])

    @abstractmethod
    def best_plan(self) -> Row:
        """By its objective, or under its hardest target."""

    def plan_to_build(self) -> Row:
        """As the table `wide_plans` suggests it."""
        return next(plan for plan in self.plans if plan["is_suggested"])

    def answer(self) -> Answer:
        if not self.plans:
            return Answer(self.name, self.question(), [self.headline()])
        plan = self.plan_to_build()
        sentences = [self.what_to_build(plan), self.what_to_expect(plan)]
        reason = f"{self.why(plan)} {_proven(plan)}".strip()
        return Answer(self.name, self.question(), sentences, self.key_figures(plan), reason, f"frontier {self.name}")

    @abstractmethod
    def question(self) -> str:
        """With the sizes and prices that the study gives it."""

    @abstractmethod
    def what_to_build(self, plan: Row) -> str:
        """One sentence, with what that costs."""

    @abstractmethod
    def what_to_expect(self, plan: Row) -> str:
        """One sentence."""

    @abstractmethod
    def key_figures(self, plan: Row) -> list[KeyFigure]:
        """Four at most."""

    @abstractmethod
    def why(self, plan: Row) -> str:
        """Why this plan is suggested, if there are others."""

    @abstractmethod
    def headline(self) -> str:
        """How its plans compare, in a few sentences; or that it has none."""

    @abstractmethod
    def tables(self) -> list[Table]:
        """What stands under the headline."""

    @abstractmethod
    def figures(self) -> list[Figure]:
        """The first is named `frontier NAME`, and lets the reader choose a plan."""

    @abstractmethod
    def caveats(self) -> list[Caveat]:
        """On what its plans have been checked, and what they assume."""

    @abstractmethod
    def limit_cost(self) -> tuple[Unit, str]:
        """The unit of what one of its `limits` costs, and the words for it."""

    @abstractmethod
    def label(self, plan: Row) -> str:
        """A few words by which to choose the plan from a list."""

    @abstractmethod
    def cost_per_mwh(self, plan: Row) -> str | None:
        """In words. None if it has no costs."""

    @abstractmethod
    def claim(self, plan: Row) -> str:
        """What the solver has ruled out, to follow "it is proven that"."""

    def record_days(self) -> int:
        """How many real days its plans rest on."""
        query = "select scenarios from scenario_sets where scenario_set = 'history'"
        return int(rows(self.connection, query)[0]["scenarios"])

    def other_parts(self, plan: Row) -> list[Part]:
        return []

    def years(self) -> list[str | Table | Figure]:
        """Its part of the report's section on years and lulls."""
        return []

    def terminal_goal(self) -> str:
        return self.goal

    def terminal_legend(self) -> str:
        """A sentence that explains its columns."""
        return ""

    def terminal_cells(self, plan: Row) -> Row:
        return plan

    def fleet(self, plan: Row) -> list[str]:
        """A phrase for each of a plan's technologies."""
        return [
            f"{self.units.power.text(mw)} of {name}" if self.has_units else f"{mw / plan['capacity_mw']:.0%} {name}"
            for name, mw in megawatts(plan).items()
        ]

    def where(self, plan: Row) -> str:
        sites = plan["sites"]
        return f"at {sites[0]['site_id']}" if len(sites) == 1 else f"at {len(sites):,} sites"

    def mix(self, plan: Row) -> str:
        """A plan's technologies and its largest site, as the object of a sentence."""
        if not plan["sites"]:
            return "no fleet"
        mix = f"{joined(self.fleet(plan))} {self.where(plan)}"
        return mix if len(plan["sites"]) == 1 else f"{mix}, of which the largest is {plan['sites'][0]['site_id']}"


def within(gap: float) -> str:
    """To follow "proven". The gap is rounded up, so as to claim no more than is."""
    thousandths = math.ceil(round(1000 * gap, 3))
    return f"within {thousandths / 1000:.1%} of the best possible" if thousandths else "the best possible"


def _proven(plan: Row) -> str:
    return "" if plan["gap"] is None else f"On the weather that it was planned on, it is proven {within(plan['gap'])}."


def megawatts(plan: Row) -> dict[str, float]:
    """The MW of each technology in a plan, largest first."""
    totals: dict[str, float] = defaultdict(float)
    for site in plan["sites"]:
        totals[site["technology"]] += site["capacity_mw"]
    return dict(sorted(totals.items(), key=lambda total: -total[1]))
