"""From a study's frontier and the table `sites` to a problem on arrays."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pipelines.common.scenario_sets import StoredSet
from pipelines.core.timeline import Timeline
from pipelines.solver.limits import Limit, with_limits
from pipelines.solver.measures.cvar import FirmOutput
from pipelines.solver.measures.variance import Steadiness
from pipelines.solver.points import Settings
from pipelines.solver.problem import Problem
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.objective import LeastCost
from warehouse.errors import InputError, listed, suggest
from warehouse.study.frontiers import Frontier
from warehouse.study.schema import Study

Site = dict[str, Any]


@dataclass(frozen=True)
class Fleet:
    """The feasible sites that a frontier may use, sorted by technology.

    The solver's arrays have an entry for each tranche. A site without wakes is one tranche, numbered 0.
    """

    study: Study
    name: str
    sites: list[Site]
    technologies: list[str]

    @property
    def frontier(self) -> Frontier:
        return self.study.frontiers[self.name]

    @property
    def site_ids(self) -> list[str]:
        return [site["site_id"] for site in self.sites]

    @cached_property
    def tranche_of(self) -> np.ndarray:
        """The site of each tranche."""
        return np.repeat(np.arange(len(self.sites)), [len(site["units_before"]) for site in self.sites])

    @cached_property
    def tranches(self) -> list[tuple[str, int]]:
        """Each tranche's site id and number."""
        return [(site["site_id"], number) for site in self.sites for number in range(len(site["units_before"]))]

    def column(self, name: str, missing: float = np.nan) -> np.ndarray:
        """A column of `sites` as floats for each tranche, with `missing` in place of NULL."""
        return np.array([missing if site[name] is None else site[name] for site in self.sites], float)[self.tranche_of]

    def in_tranches(self, units: np.ndarray) -> np.ndarray:
        """Units at each site, along the last axis, shared out among its tranches from the first."""
        before = np.concatenate([site["units_before"] for site in self.sites])
        ends = np.concatenate([[*site["units_before"][1:], np.inf] for site in self.sites])
        return np.clip(units[..., self.tranche_of], before, ends) - before

    def capacity_factors(self, stored: StoredSet) -> np.ndarray:
        """(tranches, scenarios)."""
        return stored.capacity_factors(*zip(*self.tranches, strict=True))

    def error(self, key: str, problem: str, remedy: str) -> InputError:
        return InputError(self.study.place("frontiers", self.name, key), problem, remedy)

    def lacking(self, column: str) -> list[str]:
        """The ids of the sites that have no value in this column."""
        return [site["site_id"] for site in self.sites if site[column] is None]

    @property
    def has_costs(self) -> bool:
        return not self.lacking("annual_cost_usd") and not self.lacking("rated_mw")

    def problem(self, capacity_factors: np.ndarray, demand: Demand | None = None) -> Problem:
        """The solver's problem. `capacity_factors` is (tranches, scenarios), and is turned into MW in place."""
        frontier, rated_mw = self.frontier, self.column("rated_mw", 1.0)
        capacity_factors *= rated_mw[:, None]
        caps = [np.inf if site["max_units"] is None else site["max_units"] for site in self.sites]
        objective: Any = LeastCost(demand) if demand else FirmOutput(frontier.alpha, frontier.mean_weight)
        objective = Steadiness() if frontier.risk == "variance" else objective
        problem = Problem(
            output_mw=capacity_factors,
            technology=np.array([self.technologies.index(site["technology"]) for site in self.sites])[self.tranche_of],
            rated_mw=rated_mw,
            annual_cost_usd=self.column("annual_cost_usd") if self.has_costs else np.full(len(rated_mw), np.nan),
            built_units=self.in_tranches(
                np.array([frontier.built.get(site_id, 0) for site_id in self.site_ids], float)
            ),
            max_units=self.in_tranches(np.array(caps, float)),
            latitude=self.column("latitude"),
            longitude=self.column("longitude"),
            units=tuple(frontier.units[name] for name in self.technologies) if frontier.units else (),
            total_mw=frontier.total_mw,
            radius_km=frontier.radius_km,
            continuous=frontier.continuous,
            objective=objective,
            tranche_of=self.tranche_of if len(self.tranche_of) > len(self.sites) else None,
        )
        return with_limits(problem, self.limits)

    @cached_property
    def limits(self) -> list[Limit]:
        found = []
        for limit in self.frontier.limits:
            matches = [
                limit.zone in (None, site["zone"]) and limit.technology in (None, site["technology"])
                for site in self.sites
            ]
            most_mw = np.inf if limit.max_mw is None else limit.max_mw
            found.append(Limit(np.array(matches)[self.tranche_of], limit.min_mw or 0, most_mw))
        return found

    def timeline(self, times: np.ndarray, step_hours: int) -> Timeline:
        return Timeline(times, step_hours, self.frontier.window_days)

    def settings(self) -> Settings:
        """Which points the solver is to find, and how exactly."""
        frontier = self.frontier
        squares = frontier.square_deg
        squares_deg = [squares.get(name, 0.1) if isinstance(squares, dict) else squares for name in self.technologies]
        default_gap = 1e-6 if frontier.continuous and frontier.radius_km is None else 0.01
        default_gap = max(default_gap, 1e-4) if frontier.risk == "shortfall" else default_gap
        return Settings(
            limits_usd_per_mwh=frontier.lcoe_limits_usd_per_mwh,
            points=frontier.points if self.has_costs else 1,
            gap=default_gap if frontier.gap is None else frontier.gap,
            time_limit_s=frontier.time_limit_s,
            squares_deg=squares_deg if frontier.method == "two_stage" else (),
            solver=frontier.solver,
        )

    def share_limits(self, key: str, default: float) -> np.ndarray:
        """Each site's `min_share` or `max_share`. A site's own entry comes before its technology's."""
        stated = getattr(self.frontier, key)
        if not isinstance(stated, dict):
            return np.full(len(self.sites), stated)
        if unknown := sorted(set(stated) - set(self.site_ids) - set(self.technologies)):
            name = unknown[0]
            raise self.error(
                key,
                f"'{name}' is neither a feasible site nor a technology",
                suggest(name, self.technologies + self.site_ids),
            )
        return np.array(
            [stated.get(site["site_id"], stated.get(site["technology"], default)) for site in self.sites], float
        )


def fleet_of(study: Study, name: str, all_sites: list[Site]) -> Fleet:
    """The sites that the frontier `name` may use. Raises if one of its technologies has none."""
    frontier, known = study.frontiers[name], sorted({site["technology"] for site in all_sites})
    place = study.place("frontiers", name, "units" if frontier.units else "technologies")
    for technology in [*frontier.units, *frontier.technologies]:
        if technology not in known:
            raise InputError(place, f"there is no technology '{technology}'", suggest(technology, known))
    feasible = [site for site in all_sites if site["is_feasible"]]
    wanted = (
        [t for t, units in frontier.units.items() if units]
        or frontier.technologies
        or sorted({s["technology"] for s in feasible})
        or known
    )
    if without_sites := sorted(set(wanted) - {site["technology"] for site in feasible}):
        technology = without_sites[0]
        reasons = Counter(site["infeasible_reason"] for site in all_sites if site["technology"] == technology)
        problem = f"no site of '{technology}' is feasible ({listed(f'{n} with {why}' for why, n in reasons.items())})"
        remedy = "Loosen that technology's limits; `offing build` publishes the table sites for a look."
        if "coverage below minimum" in reasons:
            best = max(site["coverage"] for site in all_sites if site["technology"] == technology)
            remedy = (
                f"At best a site covers {best:.1%} of its source's span: look for a stray date, or set `period` or "
                "`min_coverage`."
            )
        raise InputError(place, problem, remedy)
    technologies = sorted(set(wanted))
    sites = sorted(
        (s for s in feasible if s["technology"] in technologies), key=lambda s: (s["technology"], s["site_id"])
    )
    return Fleet(study, name, sites, technologies)
