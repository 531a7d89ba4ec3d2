"""Refusing a frontier that has no answer on its sites, before any time goes into it."""

from collections import Counter

import numpy as np

from pipelines.core.sites import RuledOut, Site
from pipelines.questions.fleet import Fleet
from pipelines.questions.ground import most_fleet_mw
from pipelines.solver.discs import discs_of, useful_discs
from pipelines.solver.limits import conflicting, is_proven_impossible, with_limits
from pipelines.solver.problem import Problem
from warehouse.errors import InputError, listed, suggest

MAX_SITES_WITH_RADIUS = 20_000
_CAPS = "the sites' caps: `max_units_per_site` or `units_per_km2`"


def check_figures(fleet: Fleet, cost_key: str | None) -> None:
    """The sites must have each figure that the keys need. `cost_key` is the key, if any, that needs their costs."""
    keys = fleet.keys
    sites = fleet.sites
    has_caps = any(site.max_units is not None for site in sites.each)
    counts_units = keys.units or keys.built or keys.limits or not keys.continuous or has_caps
    if counts_units or cost_key:
        remedy = "Give it in the site list or on the technology."
        if not (keys.continuous or keys.units):
            remedy += " For a fleet in MW and not in whole units, set `continuous`."
        _require(fleet, "rated_mw", "units" if keys.units else "total_mw", remedy)
    if keys.radius_km is not None:
        _require(fleet, "latitude", "radius_km", "Give latitude and longitude in the site list, or remove the radius.")
    if cost_key:
        remedy = (
            "Give it in the site list or on the technology. A device's own costs are known only where a bathymetry "
            "and a coastline cover the site."
        )
        _require(fleet, "annual_cost_usd", cost_key, remedy)
    technology, count = Counter(site.technology for site in sites.each).most_common(1)[0]
    if keys.radius_km is not None and count > MAX_SITES_WITH_RADIUS:
        problem = f"'{technology}' has {count:,} feasible sites, and a radius allows {MAX_SITES_WITH_RADIUS:,}"
        raise fleet.error("radius_km", problem, "Use a coarser grid or tighter limits.")


def _require(fleet: Fleet, figure: str, key: str, remedy: str) -> None:
    lacking = fleet.sites.lacking(figure)
    if lacking:
        raise fleet.error(key, f"this needs {figure}, which {len(lacking)} sites lack ({listed(lacking, 3)})", remedy)


def check_built(fleet: Fleet) -> None:
    caps = {site.site_id: site.max_units for site in fleet.sites.each}
    for site_id, units in fleet.keys.built.items():
        if site_id not in caps:
            problem = f"'{site_id}' is not a feasible site of this frontier's technologies"
            raise fleet.error("built", problem, suggest(site_id, caps))
        cap = caps[site_id]
        if cap is not None and units > cap:
            problem = f"'{site_id}' holds at most {cap} units, not {units}"
            raise fleet.error("built", problem, "Raise `max_units_per_site`.")


def check_room(fleet: Fleet, problem: Problem) -> None:
    """The totals must fit: above what is built, and within what one disc of each technology can hold."""
    key = "units" if problem.units else "total_mw"
    if problem.most_total_mw:
        key = "link"
    total_mw = problem.total_mw or problem.most_total_mw
    unit = "units" if problem.units else "MW"
    if total_mw and not problem.continuous and total_mw < problem.rated_mw.min():
        smallest = f"the smallest unit is {problem.rated_mw.min():g} MW, more than the total"
        raise fleet.error(key, smallest, "Raise it, or set `continuous: true`.")
    room = _room(fleet, problem)
    built = np.bincount(problem.group, problem.built_units * problem.size)
    for group, total in enumerate(problem.units or (total_mw or np.inf,)):
        whose = f" of '{fleet.sites.technologies[group]}'" if problem.units else ""
        if built[group] > total + 1e-9:
            too_many = f"{built[group]:g} {unit}{whose} are built, more than the total of {total:g}"
            remedy = "The total counts built units: raise it."
            if problem.most_total_mw:
                remedy = "Allow a larger fleet behind the link, as with `limits: {max_mw: MW}`."
            raise fleet.error("built", too_many, remedy)
        if room[group] < problem.totals.least[group] - 1e-9:
            too_few = f"{total:g} {unit}{whose} are asked for, but the feasible sites hold only {room[group]:g}"
            remedy = f"Ask for fewer, or raise {_CAPS}."
            if problem.radius_km is not None:
                too_few += f" within {problem.radius_km:g} km of one centre"
                remedy = f"Ask for fewer, or raise `radius_km` or {_CAPS}."
            raise fleet.error(key, too_few, remedy)
    _check_joint_room(fleet, problem, key)


def _check_joint_room(fleet: Fleet, problem: Problem, key: str) -> None:
    """Technologies that each have room may have none together, on one ground or around one hub."""
    if not (problem.ground or problem.one_hub):
        return
    if not is_proven_impossible(with_limits(problem, []), useful_discs(problem)):
        return
    if problem.ground:
        sharing = listed(dict.fromkeys(f"'{site.technology}'" for site in fleet.sites.each if site.shared_ground))
        too_few = f"{sharing} share their ground, which has no room for this fleet"
        if problem.total_mw and most_fleet_mw(problem) < problem.total_mw:
            too_few = (
                f"{problem.total_mw:g} MW are asked for, but {sharing} share their ground, and the feasible sites "
                f"hold only {most_fleet_mw(problem):g}"
            )
        elif problem.radius_km is not None:
            too_few += f" within {problem.radius_km:g} km of a centre"
        raise fleet.error(key, too_few, "Ask for fewer. If they do not compete for it, give them different `ground`s.")
    apart = f"no one site has room for the whole fleet within {problem.radius_km:g} km"
    raise fleet.error("one_hub", apart, "Widen `radius_km`, or ask for fewer.")


def _room(fleet: Fleet, problem: Problem) -> np.ndarray:
    """The most towards each total, from the roomiest discs that hold all that is built."""
    room = np.zeros(len(problem.totals.most))
    for discs in discs_of(problem):
        allowed = np.flatnonzero(discs.holds[problem.built_units[discs.sites] > 0].all(axis=0))
        if not len(allowed):
            technology = fleet.sites.technologies[problem.technology[discs.sites.start]]
            whose = "" if problem.one_hub else f" of '{technology}'"
            raise fleet.error("built", f"no centre has all built units{whose} within the radius", "Widen `radius_km`.")
        groups = problem.group[discs.sites]
        at_sites = (problem.caps * problem.size)[discs.sites]
        for group in np.unique(groups):
            room[group] += discs.sums(allowed, at_sites * (groups == group)).max()
    return room


def check_limits(fleet: Fleet, problem: Problem, all_sites: list[Site | RuledOut]) -> None:
    limits = fleet.keys.limits
    if not limits:
        return
    for position, limit in enumerate(limits):
        for key in ("zone", "technology"):
            known = sorted({getattr(site, key) for site in all_sites} - {None})
            name = getattr(limit, key)
            if name is None or name in known:
                continue
            remedy = "No site lies in a zone, of the study's `zones` or of a column `zone` in the site list."
            if known:
                remedy = suggest(name, known)
            raise InputError(fleet.place("limits", position, key), f"no site has the {key} '{name}'", remedy)
    positions = conflicting(problem, fleet.limits)
    if positions:
        named = "; ".join(f"limit {i + 1} ({limits[i]})" for i in positions)
        stated = [f"`{key}`" for key in ("units", "total_mw", "radius_km", "built") if getattr(fleet.keys, key)]
        if problem.most_total_mw:
            stated.append(f"a fleet of at most {problem.most_total_mw:,.10g} MW behind the link")
        terms = listed(["the sites' caps", *stated])
        together = "these together" if len(positions) > 1 else "this"
        raise fleet.error("limits", f"given {terms}, no plan keeps {together}: {named}", "Loosen one of them.")


def check_solver(fleet: Fleet) -> None:
    name = fleet.keys.solver
    if name is None:
        return
    from pipelines.solver.twins.other_solvers import find_solver, is_known_solver

    if not is_known_solver(name):
        remedy = "Use Pyomo's name for it, such as highs, gurobi, cplex or scip; or remove `solver`."
        raise fleet.error("solver", f"Offing knows no solver '{name}', and runs no other program", remedy)
    if find_solver(name) is None:
        remedy = "Install it, with any program of its own on the PATH; or remove `solver`."
        raise fleet.error("solver", f"Pyomo finds no solver '{name}'", remedy)
