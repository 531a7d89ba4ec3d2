"""From a study's frontier and the table `sites` to a problem on arrays, refusing one that has no answer."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipelines.optimize.solver.discs import discs_of
from pipelines.optimize.solver.frontier import Settings
from pipelines.optimize.solver.problem import Problem
from pipelines.optimize.solver.timeline import Timeline
from warehouse.errors import InputError, listed, suggest
from warehouse.study.schema import Study

MAX_SITES_WITH_RADIUS = 20_000
Site = dict[str, Any]


@dataclass(frozen=True)
class Fleet:
    """The feasible sites that a frontier may use, sorted by technology."""

    study: Study
    name: str
    sites: list[Site]
    technologies: list[str]

    @property
    def site_ids(self) -> list[str]:
        return [site["site_id"] for site in self.sites]

    def column(self, name: str, missing: float = np.nan) -> np.ndarray:
        """A column of `sites` as floats, with `missing` in place of NULL."""
        return np.array([missing if site[name] is None else site[name] for site in self.sites], float)

    def error(self, key: str, problem: str, remedy: str) -> InputError:
        return InputError(self.study.place("frontiers", self.name, key), problem, remedy)

    def lacking(self, column: str) -> list[str]:
        """The ids of the sites that have no value in this column."""
        return [site["site_id"] for site in self.sites if site[column] is None]

    @property
    def has_costs(self) -> bool:
        return not self.lacking("annual_cost_usd") and not self.lacking("rated_mw")

    def problem(self, capacity_factors: np.ndarray) -> Problem:
        """The solver's problem. `capacity_factors` is (sites, scenarios), and is turned into MW in place."""
        frontier, rated_mw = self.study.frontiers[self.name], self.column("rated_mw", 1.0)
        capacity_factors *= rated_mw[:, None]
        return Problem(
            output_mw=capacity_factors,
            technology=np.array([self.technologies.index(site["technology"]) for site in self.sites]),
            rated_mw=rated_mw,
            annual_cost_usd=self.column("annual_cost_usd") if self.has_costs else np.full(len(rated_mw), np.nan),
            built_units=np.array([frontier.built.get(site_id, 0) for site_id in self.site_ids], float),
            max_units=self.column("max_units", np.inf),
            latitude=self.column("latitude"),
            longitude=self.column("longitude"),
            units=tuple(frontier.units[name] for name in self.technologies) if frontier.units else (),
            total_mw=frontier.total_mw,
            radius_km=frontier.radius_km,
            continuous=frontier.continuous,
            risk=frontier.risk,
            alpha=frontier.alpha,
            mean_weight=frontier.mean_weight,
        )

    def timeline(self, times: np.ndarray, step_hours: int) -> Timeline:
        return Timeline(times, step_hours, self.study.frontiers[self.name].window_days)

    def settings(self) -> Settings:
        """Which points the solver is to find, and how exactly."""
        frontier = self.study.frontiers[self.name]
        squares = frontier.square_deg
        squares_deg = [squares.get(name, 0.1) if isinstance(squares, dict) else squares for name in self.technologies]
        default_gap = 1e-6 if frontier.continuous and frontier.radius_km is None else 0.01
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
        stated = getattr(self.study.frontiers[self.name], key)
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
    """The sites that the frontier `name` may use. Raises if its settings cannot be met on them."""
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
    fleet = Fleet(study, name, sites, technologies)
    if frontier.method == "critical_line":
        _check_shares(fleet)
    else:
        _check_figures(fleet)
        _check_built(fleet)
        _check_room(fleet)
        _check_solver(fleet)
    return fleet


def _check_shares(fleet: Fleet) -> None:
    floors, ceilings = fleet.share_limits("min_share", 0), fleet.share_limits("max_share", 1)
    if (floors > ceilings).any():
        i = int(np.argmax(floors > ceilings))
        raise fleet.error("min_share", f"the floor of '{fleet.site_ids[i]}' is above its ceiling", "Lower it.")
    if floors.sum() > 1 + 1e-9:
        raise fleet.error(
            "min_share", f"the floors of {len(floors)} sites add up to {floors.sum():g}, over 1", "Lower them."
        )
    if ceilings.sum() < 1 - 1e-9:
        raise fleet.error(
            "max_share", f"the ceilings of {len(floors)} sites add up to {ceilings.sum():g}, under 1", "Raise them."
        )


def _check_figures(fleet: Fleet) -> None:
    """The sites must have each column that the frontier's settings need."""
    frontier = fleet.study.frontiers[fleet.name]
    cost_key = "lcoe_limits_usd_per_mwh" if frontier.lcoe_limits_usd_per_mwh else "points"
    needs_costs = cost_key != "points" or ("points" in frontier.model_fields_set and frontier.points > 1)
    counts_units = bool(
        frontier.units
        or frontier.built
        or not frontier.continuous
        or len(fleet.lacking("max_units")) < len(fleet.sites)
    )
    needs = [
        (
            "rated_mw",
            "units" if frontier.units else "total_mw",
            counts_units or needs_costs,
            "Give it in the site list or on the technology.",
        ),
        (
            "latitude",
            "radius_km",
            frontier.radius_km is not None,
            "Give latitude and longitude in the site list, or remove the radius.",
        ),
        (
            "annual_cost_usd",
            cost_key,
            needs_costs,
            (
                "Give it in the site list or on the technology. A device's own costs need a bathymetry and a "
                "coastline source."
            ),
        ),
    ]
    for column, key, is_needed, remedy in needs:
        if is_needed and (lacking := fleet.lacking(column)):
            raise fleet.error(
                key, f"this needs {column}, which {len(lacking)} sites lack ({listed(lacking, 3)})", remedy
            )
    technology, count = Counter(site["technology"] for site in fleet.sites).most_common(1)[0]
    if frontier.radius_km is not None and count > MAX_SITES_WITH_RADIUS:
        problem = f"'{technology}' has {count:,} feasible sites, and a radius allows {MAX_SITES_WITH_RADIUS:,}"
        raise fleet.error("radius_km", problem, "Use a coarser grid or tighter limits.")
    if isinstance(frontier.square_deg, dict) and (unknown := set(frontier.square_deg) - set(fleet.technologies)):
        name = min(unknown)
        raise fleet.error("square_deg", f"this frontier has no technology '{name}'", suggest(name, fleet.technologies))


def _check_built(fleet: Fleet) -> None:
    sites = dict(zip(fleet.site_ids, fleet.sites, strict=True))
    for site_id, units in fleet.study.frontiers[fleet.name].built.items():
        if site_id not in sites:
            raise fleet.error(
                "built", f"'{site_id}' is not a feasible site of this frontier's technologies", suggest(site_id, sites)
            )
        if (cap := sites[site_id]["max_units"]) is not None and units > cap:
            raise fleet.error(
                "built", f"'{site_id}' holds at most {cap} units, not {units}", "Raise `max_units_per_site`."
            )


def _check_room(fleet: Fleet) -> None:
    """The totals must fit: above what is built, and within what one disc of each technology can hold."""
    problem = fleet.problem(np.zeros((len(fleet.sites), 0)))
    key, unit = ("units", "units") if problem.units else ("total_mw", "MW")
    if problem.total_mw and not problem.continuous and problem.total_mw < problem.rated_mw.min():
        smallest = f"the smallest unit is {problem.rated_mw.min():g} MW, more than the total"
        raise fleet.error(key, smallest, "Raise it, or set `continuous: true`.")
    room, most = np.zeros(len(problem.totals[1])), problem.units or (problem.total_mw or 0,)
    for technology, discs in zip(fleet.technologies, discs_of(problem), strict=True):
        allowed = np.flatnonzero(discs.holds[problem.built_units[discs.sites] > 0].all(axis=0))
        if not len(allowed):
            raise fleet.error(
                "built", f"no centre has all built units of '{technology}' within the radius", "Widen `radius_km`."
            )
        room[problem.group[discs.sites.start]] += discs.sums(allowed, (problem.caps * problem.size)[discs.sites]).max()
    built = np.bincount(problem.group, problem.built_units * problem.size)
    for group in range(len(room)):
        whose = f" of '{fleet.technologies[group]}'" if problem.units else ""
        if built[group] > most[group] + 1e-9:
            raise fleet.error(
                "built",
                f"{built[group]:g} {unit}{whose} are built, more than the total of {most[group]:g}",
                "The total counts built units: raise it.",
            )
        if room[group] < problem.totals[0][group] - 1e-9:
            within = "" if problem.radius_km is None else f" within {problem.radius_km:g} km of one centre"
            remedy = "Ask for fewer, or raise `max_units_per_site`" + (" or `radius_km`." if within else ".")
            raise fleet.error(
                key,
                (
                    f"{most[group]:g} {unit}{whose} are asked for, but the feasible sites hold only "
                    f"{room[group]:g}{within}"
                ),
                remedy,
            )


def _check_solver(fleet: Fleet) -> None:
    frontier = fleet.study.frontiers[fleet.name]
    if frontier.solver is None:
        return
    from pipelines.optimize.solver.other_solvers import find_solver, solver_family

    if find_solver(frontier.solver) is None:
        remedy = "Install it and use Pyomo's name for it, such as highs, gurobi, cplex or scip; or remove `solver`."
        raise fleet.error("solver", f"Pyomo finds no solver '{frontier.solver}'", remedy)
    is_integer = not frontier.continuous or frontier.radius_km is not None
    if frontier.risk == "variance" and is_integer and solver_family(frontier.solver) in ("highs", "cbc", "glpk"):
        raise fleet.error(
            "solver",
            f"{frontier.solver} cannot minimise variance over whole numbers",
            "Remove `solver`, or use gurobi, cplex or scip.",
        )
