"""The siting model as published, in Pyomo. Its objective comes from the problem's own.

Equation numbers are those of de Faria, de Queiroz and DeCarolis, Energy (2023).
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from pipelines.solver.problem import Link, Problem, paying_mw


def weighted(m: Any, weights: np.ndarray) -> Any:
    """The sum over sites of weight times units. It always holds a variable, as Pyomo needs of a row."""
    terms = (weight * m.units[site] for site, weight in enumerate(weights.tolist()) if weight)
    return pyo.quicksum(terms) + 0 * m.units[0]


def siting_model(problem: Problem, limit: float = np.inf) -> Any:
    """The model under one limit of the frontier: on LCOE, or on the share of a demand that is not met."""
    m = pyo.ConcreteModel("siting")
    m.sites = pyo.RangeSet(0, len(problem.rated_mw) - 1)
    m.scenarios = pyo.RangeSet(0, problem.output_mw.shape[1] - 1)
    m.technologies = pyo.RangeSet(0, len(problem.slices) - 1)

    def room(m: Any, site: int) -> tuple[float, float]:  # (6)
        return float(problem.built_units[site]), float(problem.caps[site])

    domain = pyo.NonNegativeReals if problem.continuous else pyo.NonNegativeIntegers  # (9)
    m.units = pyo.Var(m.sites, within=domain, bounds=room)
    lcoe_limit = problem.objective.lcoe_limit_usd_per_mwh(limit)
    if np.isfinite(lcoe_limit) and not problem.link:
        m.lcoe = pyo.Constraint(expr=weighted(m, problem.excess_mw(lcoe_limit)) <= 0)  # (4), multiplied out
    _add_totals(m, problem)
    _add_limits(m, problem)
    if problem.radius_km is not None:
        _add_radius(m, problem)
    if problem.link:
        _add_link(m, problem, problem.link, lcoe_limit)
    if problem.objective.gains_by_idling:
        _add_filling_order(m, problem)
    problem.objective.add_to_twin(m, problem, limit)
    return m


def _add_totals(m: Any, problem: Problem) -> None:
    def placed(m: Any, technology: int) -> Any:  # (5)
        return weighted(m, 1.0 * (problem.technology == technology)) == problem.units[technology]

    if problem.units:
        m.total = pyo.Constraint(m.technologies, rule=placed)
    elif problem.total_mw or problem.most_total_mw:
        least_mw = float(problem.totals.least[0])
        most_mw = problem.total_mw or problem.most_total_mw
        m.total = pyo.Constraint(expr=pyo.inequality(least_mw, weighted(m, problem.rated_mw), most_mw))


def _add_limits(m: Any, problem: Problem) -> None:
    limits = problem.limits
    if limits:
        m.limits = pyo.Constraint(
            range(len(limits)), rule=lambda m, row: weighted(m, limits.matrix[row]) <= limits.most_mw[row]
        )


def _add_radius(m: Any, problem: Problem) -> None:
    """Choose one centre for each collection, and keep its units within the radius of that centre."""
    collections = [np.arange(sites.start, sites.stop) for sites in problem.collections]
    m.is_centre = pyo.Var(m.sites, within=pyo.Binary)  # (10)

    def one_centre(m: Any, collection: int) -> Any:  # (8)
        return sum(m.is_centre[int(site)] for site in collections[collection]) == 1

    def collected(m: Any, centre: int) -> Any:  # (7)
        technology = problem.technology[centre]
        sites = collections[0 if problem.one_hub else technology]
        is_near = problem.within_radius(np.array([centre]), sites)[0]
        if problem.units:
            units = sum(problem.units) if problem.one_hub else problem.units[technology]
            return sum(m.units[int(site)] for site in sites[is_near]) >= units * m.is_centre[centre]
        # Where the model chooses how many units there are, none may stand outside.
        outside_mw = sum(float(problem.rated_mw[site]) * m.units[int(site)] for site in sites[~is_near])
        return outside_mw <= float(problem.totals.most[0]) * (1 - m.is_centre[centre])

    m.one_centre = pyo.Constraint(range(len(collections)), rule=one_centre)
    m.radius = pyo.Constraint(m.sites, rule=collected)


def _add_link(m: Any, problem: Problem, link: Link, lcoe_limit: float) -> None:
    """Each step delivers no more than the fleet's output or the link's rating. LCOE is of what is delivered."""
    m.delivered = pyo.Var(m.scenarios, bounds=(0, link.mw))
    m.curtails = pyo.Constraint(m.scenarios, rule=lambda m, t: m.delivered[t] <= weighted(m, problem.output_mw[:, t]))
    paying = paying_mw(np.nan_to_num(link.annual_cost_usd, posinf=0), lcoe_limit).tolist()
    link_mw = paying[0]
    if problem.one_hub:
        link_mw = pyo.quicksum(mw * m.is_centre[site] for site, mw in enumerate(paying))
        for site in np.flatnonzero(np.isinf(link.annual_cost_usd)):
            m.is_centre[int(site)].setub(0)
    if np.isfinite(lcoe_limit):
        fleet_mw = weighted(m, paying_mw(problem.annual_cost_usd, lcoe_limit))
        m.lcoe = pyo.Constraint(expr=fleet_mw + link_mw <= pyo.quicksum(m.delivered.values()) / len(m.scenarios))


def _add_filling_order(m: Any, problem: Problem) -> None:
    """A site's later tranche may be used only once the one before is full."""
    later = (np.flatnonzero(np.diff(problem.site) == 0) + 1).tolist()
    m.is_used = pyo.Var(later, within=pyo.Binary)
    m.opens = pyo.Constraint(later, rule=lambda m, i: m.units[i] <= float(problem.caps[i]) * m.is_used[i])
    m.follows = pyo.Constraint(
        later, rule=lambda m, i: m.units[i - 1] >= float(problem.max_units[i - 1]) * m.is_used[i]
    )
