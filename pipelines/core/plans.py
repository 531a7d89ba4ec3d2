"""A solved frontier: its points, and what the plan of each one builds."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pipelines.core.series import Series
from pipelines.core.sites import Sites


@dataclass(frozen=True, eq=False)
class Plan:
    """What is built at each site."""

    capacity_mw: np.ndarray
    whole_units: np.ndarray | None = None  # None where parts of units are allowed
    centres: dict[str, str] = field(default_factory=dict)  # with a radius, the site at each technology's centre


@dataclass(frozen=True, eq=False)
class ForeignPlan:
    """A plan that was made for another case of the study, which may have had other sites and parts."""

    units: dict[str, float]  # by site
    parts: dict[str, dict[str, Any]]  # the sizes of its stores and backup plant, by name


@dataclass(frozen=True, eq=False)
class FrontierPoint:
    number: int
    status: str  # optimal, feasible, time_limit or infeasible
    plan: Plan | None
    label: str | None = None
    solve_seconds: float | None = None
    lcoe_limit_usd_per_mwh: float | None = None
    figures: dict[str, float | None] = field(default_factory=dict)  # its question's own, such as the proven bound
    summary: str | None = None  # a line to show before its tables are built
    tables: list[tuple[str, Any]] = field(default_factory=list)  # its rows or columns of its question's own tables

    def rows_of(self, table: str) -> list[dict[str, Any]]:
        return [row for name, rows in self.tables if name == table for row in rows]


@dataclass(frozen=True, eq=False)
class Plans:
    sites: Sites
    points: list[FrontierPoint]
    link_mw: float | None = None  # above which output is curtailed
    learned: dict[str, np.ndarray] = field(default_factory=dict)  # by the search, and true at any fixed costs

    @cached_property
    def planned(self) -> list[FrontierPoint]:
        """The points that have a plan, from the tightest LCOE limit to the loosest. Arrays are in this order."""
        found = [point for point in self.points if point.plan]
        return sorted(found, key=lambda point: (point.lcoe_limit_usd_per_mwh or np.inf, point.number))

    @property
    def numbers(self) -> list[int]:
        return [point.number for point in self.planned]

    @cached_property
    def units(self) -> np.ndarray:
        """(plans, tranches)."""
        at_sites = [self._units_at_sites(point.plan) for point in self.planned if point.plan]
        return self.sites.in_tranches(np.array(at_sites, float).reshape(-1, len(self.sites)))

    def _units_at_sites(self, plan: Plan) -> np.ndarray:
        return plan.capacity_mw / self.sites.unit_mw if plan.whole_units is None else plan.whole_units

    @cached_property
    def capacity_mw(self) -> np.ndarray:
        """(plans, tranches)."""
        return self.units * self.sites.unit_mw[self.sites.tranche_of]

    def output_mw(self, series: Series) -> np.ndarray:
        """(plans, steps), as delivered. Only the sites that are used are read."""
        used = np.flatnonzero(self.units.any(axis=0))
        output_mw = self.capacity_mw[:, used] @ series.capacity_factors([self.sites.tranches[i] for i in used])
        return np.minimum(output_mw, self.link_mw or np.inf)
