"""A frontier's keys with the sites that it may use, and the solver's problem on them."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from pipelines.core.sites import RuledOut, Site, Sites
from pipelines.questions.ground import ground_rows
from pipelines.solver.limits import Limit, with_limits
from pipelines.solver.problem import Aim, Link, Problem
from warehouse.errors import InputError, listed, suggest
from warehouse.study.frontiers import Frontier

Keys = TypeVar("Keys", bound=Frontier)
Row = dict[str, Any]


@dataclass(frozen=True)
class Fleet(Generic[Keys]):
    name: str  # of the frontier
    keys: Keys
    sites: Sites
    place: Callable[..., str]  # where one of its keys was written, for messages
    rows_of: Callable[[str], list[Row]]  # its own rows of a table that dbt builds with the sites

    def error(self, key: str, problem: str, remedy: str) -> InputError:
        return InputError(self.place(key), problem, remedy)

    def problem(self, objective: Aim, capacity_factors: np.ndarray) -> Problem[Aim]:
        """`capacity_factors` is (tranches, scenarios), and is turned into MW in place."""
        keys = self.keys
        sites = self.sites
        rated_mw = sites.unit_mw[sites.tranche_of]
        capacity_factors *= rated_mw[:, None]
        technology = [sites.technologies.index(site.technology) for site in sites.each]
        built_units = [keys.built.get(site_id, 0) for site_id in sites.ids]
        max_units = [np.inf if site.max_units is None else site.max_units for site in sites.each]
        problem = Problem(
            objective=objective,
            output_mw=capacity_factors,
            technology=np.array(technology)[sites.tranche_of],
            rated_mw=rated_mw,
            annual_cost_usd=self._unit_costs_usd(),
            built_units=sites.in_tranches(np.array(built_units, float)),
            max_units=sites.in_tranches(np.array(max_units, float)),
            latitude=sites.per_tranche([site.latitude for site in sites.each]),
            longitude=sites.per_tranche([site.longitude for site in sites.each]),
            units=tuple(keys.units[name] for name in sites.technologies) if keys.units else (),
            total_mw=keys.total_mw,
            most_total_mw=keys.max_total_mw,
            radius_km=keys.radius_km,
            one_hub=keys.one_hub,
            link=Link(keys.link_mw, self._link_costs_usd()) if keys.link_mw else None,
            continuous=keys.continuous,
            tranche_of=sites.tranche_of if len(sites.tranches) > len(sites) else None,
        )
        return with_limits(replace(problem, ground=ground_rows(sites, problem)), self.limits)

    @cached_property
    def link_sites(self) -> list[Row]:
        """The row of the table `link_sites` for each of its sites, if it has a link."""
        by_site = {row["site_id"]: row for row in self.rows_of("link_sites")}
        return [by_site[site_id] for site_id in self.sites.ids]

    def _unit_costs_usd(self) -> np.ndarray:
        """A year's, without the export that a link replaces. NaN unless every site has one."""
        sites = self.sites
        costs_usd = sites.per_tranche([site.annual_cost_usd if sites.have_costs else None for site in sites.each])
        if self.keys.link_mw:
            costs_usd -= sites.per_tranche([row["replaced_cost_usd"] for row in self.link_sites])
        return costs_usd

    def _link_costs_usd(self) -> np.ndarray:
        return np.nan_to_num(self.sites.per_tranche([row["link_cost_usd"] for row in self.link_sites]), nan=np.inf)

    @cached_property
    def limits(self) -> list[Limit]:
        found = []
        for limit in self.keys.limits:
            zone = limit.zone
            technology = limit.technology
            matches = [zone in (None, site.zone) and technology in (None, site.technology) for site in self.sites.each]
            most_mw = np.inf if limit.max_mw is None else limit.max_mw
            found.append(Limit(np.array(matches)[self.sites.tranche_of], limit.min_mw or 0, most_mw))
        return found


def _wanted_technologies(keys: Frontier, sites: Sequence[Site | RuledOut]) -> set[str]:
    with_units = {technology for technology, units in keys.units.items() if units}
    return with_units or set(keys.technologies) or {site.technology for site in sites}


def sites_for(keys: Frontier, feasible: list[Site]) -> Sites:
    wanted = _wanted_technologies(keys, feasible)
    kept = [site for site in feasible if site.technology in wanted]
    return Sites(sorted(kept, key=lambda site: (site.technology, site.site_id)))


def check_technologies(fleet: Fleet, feasible: list[Site], ruled_out: list[RuledOut]) -> None:
    """Each technology that a frontier names must exist, and have a feasible site."""
    keys = fleet.keys
    key = "units" if keys.units else "technologies"
    known = sorted({site.technology for site in feasible} | {site.technology for site in ruled_out})
    for technology in [*keys.units, *keys.technologies]:
        if technology not in known:
            raise fleet.error(key, f"there is no technology '{technology}'", suggest(technology, known))
    without_sites = _wanted_technologies(keys, feasible or ruled_out) - set(fleet.sites.technologies)
    if not without_sites:
        return
    technology = min(without_sites)
    its_sites = [site for site in ruled_out if site.technology == technology]
    reasons = Counter(site.reason for site in its_sites)
    counted = listed(f"{count} with {reason}" for reason, count in reasons.items())
    remedy = "Loosen that technology's limits; `offing build` publishes the table sites for a look."
    if "depth above maximum" in reasons:
        remedy += " For wind in deep water, use the device floating_wind_15mw."
    if set(reasons) == {"no weather nearby"}:
        remedy = "Use weather that covers the zones, or raise their `max_weather_km`."
    if "coverage below minimum" in reasons:
        best = max(site.coverage for site in its_sites)
        remedy = (
            f"At best a site covers {best:.1%} of its source's span: look for a stray date, or set `period` or "
            "`min_coverage`."
        )
    raise fleet.error(key, f"no site of '{technology}' is feasible ({counted})", remedy)
