"""What every question tells of its published plans, in the terminal and in the report."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, ClassVar, NamedTuple, Self

from pipelines.drawing.charts import Figure, Rows, Table, fixed, number
from pipelines.questions.registry import questions
from warehouse.database import Connection, rows

Row = dict[str, Any]
Overview = Callable[[list[Any]], list[Figure]]
MOST_PLANS = 40
_SITES = """
    select site_id, technology, latitude, longitude, zone, depth_m, distance_to_shore_km, mean_capacity_factor,
        placed.* exclude (site_id)
    from frontier_allocations as placed join sites using (site_id)
    where frontier = ? and point in ? order by capacity_mw desc, site_id
"""


class Column(NamedTuple):
    """Of the terminal's table of points."""

    key: str
    title: str
    form: str

    def text(self, value: Any) -> str:
        """A building's store of 20 kW must not show as 0.0 MW."""
        is_small = self.form == ",.1f" and value and abs(value) < 0.1
        return number(value, 2) if is_small else fixed(value, self.form)


class Part(NamedTuple):
    """Something that a plan builds beside its sites, such as a store."""

    name: str
    mw: float | None
    mwh: float | None
    annual_cost_usd: float


def read_stories(connection: Connection) -> list["Story"]:
    """One for each frontier, in the order of their names."""
    found = rows(connection, "from frontiers order by frontier")
    return [resolve_name(questions()[frontier["risk"]].story)(connection, frontier) for frontier in found]


@dataclass
class Story(ABC):
    """Plans run from the cheapest or the most productive."""

    connection: Connection
    frontier: Row  # of the table `frontiers`
    all_plans: Rows
    plans: Rows  # of very many, a sample. Each has its `sites`, largest first.

    goal: ClassVar[str]  # such as "least cost"
    columns: ClassVar[tuple[Column, ...]]
    limit_unit: ClassVar[str]  # of what one of its `limits` costs
    section: ClassVar[str]  # the title of the report's section that holds its figures
    explanation: ClassVar[str] = ""  # stands once under the answers of all frontiers that have it
    # Figures that lead the section. Each function is given all the stories that name it.
    overviews: ClassVar[tuple[Overview, ...]] = ()
    has_units: ClassVar[bool] = True  # or else its plans are only shares

    @classmethod
    def read(cls, connection: Connection, frontier: Row) -> Self:
        all_plans = cls.read_plans(connection, frontier)
        step = max(1, math.ceil(len(all_plans) / MOST_PLANS))
        shown = [
            plan for i, plan in enumerate(all_plans) if i % step == 0 or plan["label"] not in (None, "turning_point")
        ]
        placed = rows(connection, _SITES, [frontier["frontier"], [plan["point"] for plan in shown]])
        plans = [plan | {"sites": [site for site in placed if site["point"] == plan["point"]]} for plan in shown]
        return cls(connection, frontier, all_plans, plans)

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
        return self.best_plan()

    @abstractmethod
    def headline(self) -> str:
        """The answer in a few sentences, with plans or without."""

    @abstractmethod
    def tables(self) -> list[Table]:
        """What stands under the headline."""

    @abstractmethod
    def figures(self) -> list[Figure]:
        """The first is named `frontier NAME`, and lets the reader choose a plan."""

    @abstractmethod
    def trust(self) -> str:
        """A sentence on what its plans have been checked on, or nothing."""

    @abstractmethod
    def label(self, plan: Row) -> str:
        """A few words by which to choose the plan from a list."""

    @abstractmethod
    def cost_per_mwh(self, plan: Row) -> str | None:
        """In words. None if it has no costs."""

    @abstractmethod
    def claim(self, plan: Row) -> str:
        """What the solver has ruled out, to follow "it is proven that"."""

    def other_parts(self, plan: Row) -> list[Part]:
        return []

    def years(self) -> list[str | Table | Figure]:
        """Its part of the report's section on years and lulls."""
        return []

    def limit_cost_unit(self) -> str:
        return self.limit_unit

    def terminal_goal(self) -> str:
        return self.goal

    def terminal_legend(self) -> str:
        """A sentence that explains its columns."""
        return ""

    def terminal_cells(self, plan: Row) -> Row:
        return plan

    def mix(self, plan: Row) -> str:
        """A plan's technologies and its largest site, as the object of a sentence."""
        if not plan["sites"]:
            return "no fleet"
        sizes = [
            f"{number(mw)} MW of {name}" if self.has_units else f"{mw / plan['capacity_mw']:.0%} {name}"
            for name, mw in megawatts(plan).items()
        ]
        mix = sizes[0] if len(sizes) == 1 else f"{', '.join(sizes[:-1])} and {sizes[-1]}"
        largest = plan["sites"][0]["site_id"]
        if len(plan["sites"]) == 1:
            return f"{mix} at {largest}"
        return f"{mix} at {len(plan['sites']):,} sites, of which the largest is {largest}"


def megawatts(plan: Row) -> dict[str, float]:
    """The MW of each technology in a plan, largest first."""
    totals: dict[str, float] = defaultdict(float)
    for site in plan["sites"]:
        totals[site["technology"]] += site["capacity_mw"]
    return dict(sorted(totals.items(), key=lambda total: -total[1]))
