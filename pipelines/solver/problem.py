"""The data of a siting problem, and the output and cost of any plan for it.

A plan is an array with the number of units at each site. A scenario is one step of weather, usually a day. The model is
that of de Faria, de Queiroz and DeCarolis (Energy, 2023), equations 3 to 14.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from pipelines.common.sphere import chords_between, km_to_chord, unit_vectors
from pipelines.core.timeline import Timeline
from pipelines.solver.objective import Objective
from pipelines.solver.rows import Rows

HOURS_PER_YEAR = 8766
SLACK = 1e-9  # relative: a plan at its LCOE limit is within it
_SITES_AT_ONCE = 32
Aim = TypeVar("Aim", bound=Objective)
Costs = TypeVar("Costs", float, np.ndarray)


def reachable_mw(rated_mw: np.ndarray, least_mw: float, most_mw: float) -> tuple[float, float]:
    """A range narrowed to multiples of the ratings' common divisor, which is all that whole units add up to.

    That allows the same plans, and spares the search the fractional ones in between.
    """
    rated_kw = np.round(1000 * rated_mw)
    if not len(rated_kw) or not np.allclose(rated_kw, 1000 * rated_mw, rtol=1e-13, atol=0):
        return least_mw, most_mw
    step_mw = np.gcd.reduce(rated_kw.astype(int)) / 1000
    return float(step_mw * np.ceil(least_mw / step_mw - 1e-9)), float(step_mw * np.floor(most_mw / step_mw + 1e-9))


def paying_mw(annual_cost_usd: Costs, limit_usd_per_mwh: float) -> Costs:
    """The mean output that pays for a yearly cost at this price."""
    return annual_cost_usd / (HOURS_PER_YEAR * limit_usd_per_mwh * (1 + SLACK))


class Totals(NamedTuple):
    """The least and the most that each total may come to."""

    least: np.ndarray
    most: np.ndarray


@dataclass(frozen=True, eq=False)
class Link:
    """One export link for the whole fleet. Output above its rating is curtailed."""

    mw: float
    annual_cost_usd: np.ndarray  # with its hub at each site; infinite where it cannot be. Without `one_hub`, all alike.


@dataclass(frozen=True, eq=False)
class Problem(Generic[Aim]):
    """Sites, what one unit at each produces and costs, and what the fleet must add up to.

    Sites are sorted by technology, and each array has one entry a site. `annual_cost_usd` is that of one unit. All
    units of a technology must stand within `radius_km` of one of its sites; with `one_hub`, all units of the fleet
    within that of any one site.

    With wakes, a site is given as several in a row, its tranches, which `tranche_of` ties together. Each holds the next
    few units, and its output is what one of them adds to the site's. That may not rise from one tranche to the next.
    """

    objective: Aim
    output_mw: np.ndarray  # (sites, scenarios), of one unit
    technology: np.ndarray  # 0, 1, ...
    rated_mw: np.ndarray
    annual_cost_usd: np.ndarray
    built_units: np.ndarray
    max_units: np.ndarray  # may be infinite
    latitude: np.ndarray
    longitude: np.ndarray
    units: tuple[int, ...] = ()  # the total of each technology; or else
    total_mw: float | None = None  # or else
    most_total_mw: float | None = None  # for a fleet of any size, from one unit up to this
    radius_km: float | None = None
    one_hub: bool = False
    link: Link | None = None
    continuous: bool = False
    tranche_of: np.ndarray | None = None  # the real site of each, counted from 0
    ground: Rows | None = None  # for the sites that share their ground
    limits: Rows | None = None  # all further constraints, those among them
    record_mean_mw: np.ndarray | None = None  # where the scenarios are windows, which weigh a record's ends less
    windows: Timeline | None = None  # with a link, which curtails each step before it is averaged with others

    @cached_property
    def scenario_mean_mw(self) -> np.ndarray:
        return self.output_mw.mean(axis=1)

    @property
    def mean_mw(self) -> np.ndarray:
        """The mean output of one unit at each site, which is what LCOE rests on."""
        return self.scenario_mean_mw if self.record_mean_mw is None else self.record_mean_mw

    @cached_property
    def site(self) -> np.ndarray:
        return np.arange(len(self.rated_mw)) if self.tranche_of is None else self.tranche_of

    def in_order(self, plan: np.ndarray) -> np.ndarray:
        """The same units at each real site, with its tranches filled from the first."""
        if self.tranche_of is None:
            return plan
        return np.clip(np.bincount(self.site, plan)[self.site] - self._units_before, 0, self.max_units)

    @cached_property
    def _units_before(self) -> np.ndarray:
        """How many units the site's earlier tranches hold. Only its last can be without end."""
        ends = np.append(0, np.cumsum(np.nan_to_num(self.max_units, posinf=0)))
        return ends[:-1] - ends[np.searchsorted(self.site, self.site)]

    @cached_property
    def sketch_mw(self) -> np.ndarray:
        """Each site's output in a sample of the scenarios, which is enough to tell which sites are alike."""
        return np.ascontiguousarray(self.output_mw[:, :: max(1, self.output_mw.shape[1] // 100)])

    @cached_property
    def slices(self) -> list[slice]:
        """The range of sites that belongs to each technology."""
        edges = np.searchsorted(self.technology, np.arange(self.technology.max() + 2))
        return [slice(int(start), int(stop)) for start, stop in pairwise(edges)]

    @property
    def collections(self) -> list[slice]:
        """The ranges of sites that have one centre each."""
        return [slice(0, len(self.technology))] if self.one_hub else self.slices

    def within_radius(self, sites: np.ndarray, centres: np.ndarray) -> np.ndarray:
        """(sites, centres): whether the two are at most the radius apart."""
        assert self.radius_km is not None
        chord = km_to_chord(self.radius_km + 1e-9)
        parts = np.array_split(self._places[sites], 1 + len(sites) // _SITES_AT_ONCE)
        at_centres = self._places[centres]
        return np.concatenate([chords_between(part, at_centres) <= chord for part in parts])

    @cached_property
    def _places(self) -> np.ndarray:
        return unit_vectors(self.latitude, self.longitude)

    @cached_property
    def group(self) -> np.ndarray:
        """The total towards which each site counts."""
        return self.technology if self.units else np.zeros_like(self.technology)

    @cached_property
    def size(self) -> np.ndarray:
        """How much one unit counts towards its total: 1 if totals are in units, its MW if the total is in MW."""
        return np.ones(len(self.rated_mw)) if self.units else self.rated_mw

    @cached_property
    def totals(self) -> Totals:
        """Whole units fall short of a total in MW by less than the largest unit."""
        if self.units:
            return Totals(np.array(self.units, float), np.array(self.units, float))
        if self.most_total_mw is not None:
            return Totals(np.array([min(self.rated_mw.min(), self.scale_mw)]), np.array([self.most_total_mw]))
        if self.total_mw is None:
            return Totals(np.zeros(1), np.array([self.caps @ self.rated_mw]))
        if self.continuous:
            return Totals(np.array([self.total_mw]), np.array([self.total_mw]))
        least_mw = self.total_mw - min(self.rated_mw.max(), self.total_mw) + 1e-3 * self.rated_mw.min()
        least_mw, most_mw = reachable_mw(self.rated_mw, least_mw, self.total_mw)
        return Totals(np.array([least_mw]), np.array([most_mw]))

    @cached_property
    def caps(self) -> np.ndarray:
        """The most units that each site can take, given its own limit and the fleet's total."""
        if self.units or self.total_mw or self.most_total_mw:
            needed = self.totals.most[self.group] / self.size
        else:
            needed = self.built_units + np.ceil(self.objective.most_site_mw / self.rated_mw)
        caps = np.minimum(self.max_units, needed)
        return caps if self.continuous else np.floor(caps + 1e-9)

    @property
    def asked_mw(self) -> float:
        """About what the totals add up to."""
        if self.total_mw:
            return self.total_mw
        if self.link and self.most_total_mw:
            return min(self.link.mw, self.most_total_mw)
        each_mw = [units * self.rated_mw[sites].mean() for units, sites in zip(self.units, self.slices, strict=True)]
        return float(sum(each_mw))

    @cached_property
    def scale_mw(self) -> float:
        """About the size of the fleet, for tolerances."""
        return self.objective.scale_mw(self)

    def excess_mw(self, limit_usd_per_mwh: float) -> np.ndarray:
        """The LCOE limit as a linear constraint: a plan keeps it if `excess_mw @ plan <= 0`.

        For one unit at each site, this is the mean output that would pay for it at that price, less its actual mean
        output. It is equation 4 of the paper, multiplied out.
        """
        if np.isinf(limit_usd_per_mwh):
            return np.zeros(len(self.rated_mw))
        return paying_mw(self.annual_cost_usd, limit_usd_per_mwh) - self.mean_mw

    def rows(self, limit_usd_per_mwh: float) -> Rows:
        """All rows that a plan must keep: first the LCOE limit, and then `limits`.

        With a link, the first is that of a plan that has the cheapest hub and curtails nothing, and so is not enough.
        """
        link_mw = paying_mw(self.link.annual_cost_usd.min(), limit_usd_per_mwh) if self.link else 0
        lcoe = Rows.one(self.excess_mw(limit_usd_per_mwh), 0 - link_mw)
        return lcoe + self.limits if self.limits else lcoe

    def lcoe_usd_per_mwh(self, plan: np.ndarray) -> float:
        """A plan's annual cost over the energy that it delivers in a year; infinite if there is none."""
        used = np.flatnonzero(plan)
        cost_usd = float(self.annual_cost_usd[used] @ plan[used]) + self.link_cost_usd(plan)
        mean_mw = float(self.delivered_mw(plan).mean() if self.link else self.mean_mw[used] @ plan[used])
        return cost_usd / (HOURS_PER_YEAR * mean_mw) if mean_mw > 0 else np.inf

    def link_cost_usd(self, plan: np.ndarray) -> float:
        """A year's, from the cheapest hub that collects the whole plan."""
        if self.link is None:
            return 0.0
        if not self.one_hub:
            return float(self.link.annual_cost_usd[0])
        collects = self.within_radius(np.flatnonzero(plan), np.arange(len(plan))).all(axis=0)
        return float(self.link.annual_cost_usd[collects].min(initial=np.inf))

    def series_mw(self, plan: np.ndarray) -> np.ndarray:
        """A plan's output in each scenario. Most plans use few sites, so only those are summed."""
        used = np.flatnonzero(plan)
        return plan[used] @ self.output_mw[used] if 3 * len(used) < len(plan) else plan @ self.output_mw

    def delivered_mw(self, plan: np.ndarray) -> np.ndarray:
        """The same, less what its link curtails."""
        return np.minimum(self.series_mw(plan), self.link.mw if self.link else np.inf)

    def over_windows(self, timeline: Timeline) -> "Problem[Aim]":
        """The problem whose scenarios are windows. Its energy, and so its LCOE, stays that of all the steps."""
        if timeline.window_steps == 1:
            return self
        if self.link:
            return replace(self, windows=timeline)
        return replace(self, output_mw=timeline.windowed(self.output_mw), record_mean_mw=self.mean_mw)
