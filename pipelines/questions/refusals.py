"""Refusing a frontier that has no answer on its sites, before any time goes into it."""

from collections import Counter

import numpy as np

from pipelines.questions.fleet import Fleet, Site
from pipelines.solver.discs import discs_of
from pipelines.solver.limits import conflicting
from pipelines.solver.problem import Problem
from pipelines.solver.supply.demand import Demand
from warehouse.errors import InputError, listed, suggest

MAX_SITES_WITH_RADIUS = 20_000
_ANY_DEMAND = Demand(np.array([1e6]))  # lets a fleet without a total be as large as its sites allow


def check_fleet(fleet: Fleet, all_sites: list[Site]) -> None:
    if fleet.frontier.method == "critical_line":
        _check_shares(fleet)
        return
    _check_figures(fleet)
    _check_built(fleet)
    problem = fleet.problem(np.ones((len(fleet.tranches), 1)), _ANY_DEMAND if fleet.frontier.demand else None)
    _check_room(fleet, problem)
    _check_limits(fleet, problem, all_sites)
    _check_solver(fleet)


def _check_limits(fleet: Fleet, problem: Problem, all_sites: list[Site]) -> None:
    limits = fleet.frontier.limits
    for position, limit in enumerate(limits):
        for key in ("zone", "technology"):
            known, name = sorted({site[key] for site in all_sites} - {None}), getattr(limit, key)
            if name not in (None, *known):
                remedy = (
                    suggest(name, known) if known else "Add `zones` to the study, or a column `zone` to the site list."
                )
                place = fleet.study.place("frontiers", fleet.name, "limits", position, key)
                raise InputError(place, f"no site has the {key} '{name}'", remedy)
    if limits and (positions := conflicting(problem, fleet.limits)):
        named = "; ".join(f"limit {i + 1} ({limits[i]})" for i in positions)
        frontier = fleet.frontier
        terms = [
            "the sites' caps",
            *(f"`{key}`" for key in ("units", "total_mw", "radius_km", "built") if getattr(frontier, key)),
        ]
        together = "these together" if len(positions) > 1 else "this"
        raise fleet.error("limits", f"given {listed(terms)}, no plan keeps {together}: {named}", "Loosen one of them.")


def _check_shares(fleet: Fleet) -> None:
    if waked := sorted({site["technology"] for site in fleet.sites if len(site["units_before"]) > 1}):
        problem = f"a critical line has shares and no units, so it cannot see the wakes of {listed(waked)}"
        raise fleet.error("method", problem, "Remove `method` and give `units` or `total_mw`, or remove `wakes`.")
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
    frontier = fleet.frontier
    cost_key = (
        "lcoe_limits_usd_per_mwh" if frontier.lcoe_limits_usd_per_mwh else "demand" if frontier.demand else "points"
    )
    needs_costs = cost_key != "points" or ("points" in frontier.model_fields_set and frontier.points > 1)
    counts_units = bool(
        frontier.units
        or frontier.built
        or frontier.limits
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
    for site_id, units in fleet.frontier.built.items():
        if site_id not in sites:
            raise fleet.error(
                "built", f"'{site_id}' is not a feasible site of this frontier's technologies", suggest(site_id, sites)
            )
        if (cap := sites[site_id]["max_units"]) is not None and units > cap:
            raise fleet.error(
                "built", f"'{site_id}' holds at most {cap} units, not {units}", "Raise `max_units_per_site`."
            )


def _check_room(fleet: Fleet, problem: Problem) -> None:
    """The totals must fit: above what is built, and within what one disc of each technology can hold."""
    key, unit = ("units", "units") if problem.units else ("total_mw", "MW")
    if problem.total_mw and not problem.continuous and problem.total_mw < problem.rated_mw.min():
        smallest = f"the smallest unit is {problem.rated_mw.min():g} MW, more than the total"
        raise fleet.error(key, smallest, "Raise it, or set `continuous: true`.")
    room, most = np.zeros(len(problem.totals[1])), problem.units or (problem.total_mw or np.inf,)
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
    frontier = fleet.frontier
    if frontier.solver is None:
        return
    from pipelines.solver.twins.other_solvers import find_solver, is_known_solver, solver_family

    if not is_known_solver(frontier.solver):
        remedy = "Use Pyomo's name for it, such as highs, gurobi, cplex or scip; or remove `solver`."
        raise fleet.error("solver", f"Offing knows no solver '{frontier.solver}', and runs no other program", remedy)
    if find_solver(frontier.solver) is None:
        remedy = "Install it, with any program of its own on the PATH; or remove `solver`."
        raise fleet.error("solver", f"Pyomo finds no solver '{frontier.solver}'", remedy)
    is_integer = not frontier.continuous or frontier.radius_km is not None
    if frontier.risk == "variance" and is_integer and solver_family(frontier.solver) in ("highs", "cbc", "glpk"):
        raise fleet.error(
            "solver",
            f"{frontier.solver} cannot minimise variance over whole numbers",
            "Remove `solver`, or use gurobi, cplex or scip.",
        )
