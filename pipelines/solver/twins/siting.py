"""The siting model as published, in Pyomo. Its objective comes from the problem's own.

Equation numbers are those of de Faria, de Queiroz and DeCarolis, Energy (2023).
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from pipelines.solver.discs import within_radius
from pipelines.solver.problem import Problem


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
    if np.isfinite(lcoe_limit):
        m.lcoe = pyo.Constraint(expr=weighted(m, problem.excess_mw(lcoe_limit)) <= 0)  # (4), multiplied out
    _add_totals(m, problem)
    _add_limits(m, problem)
    if problem.radius_km is not None:
        _add_radius(m, problem)
    if problem.objective.gains_by_idling:
        _add_filling_order(m, problem)
    problem.objective.add_to_twin(m, problem, limit)
    return m


def _add_totals(m: Any, problem: Problem) -> None:
    def placed(m: Any, technology: int) -> Any:  # (5)
        return weighted(m, 1.0 * (problem.technology == technology)) == problem.units[technology]

    if problem.units:
        m.total = pyo.Constraint(m.technologies, rule=placed)
    elif problem.total_mw is not None:
        least_mw = float(problem.totals.least[0])
        m.total = pyo.Constraint(expr=pyo.inequality(least_mw, weighted(m, problem.rated_mw), problem.total_mw))


def _add_limits(m: Any, problem: Problem) -> None:
    limits = problem.limits
    if limits:
        m.limits = pyo.Constraint(
            range(len(limits)), rule=lambda m, row: weighted(m, limits.matrix[row]) <= limits.most_mw[row]
        )


def _add_radius(m: Any, problem: Problem) -> None:
    """Choose one centre for each technology, and keep its units within the radius of that centre."""
    near = [within_radius(problem, np.arange(sites.start, sites.stop)) for sites in problem.slices]
    m.is_centre = pyo.Var(m.sites, within=pyo.Binary)  # (10)

    def one_centre(m: Any, technology: int) -> Any:  # (8)
        return sum(m.is_centre[int(site)] for site in np.flatnonzero(problem.technology == technology)) == 1

    def collected(m: Any, centre: int) -> Any:  # (7)
        technology = problem.technology[centre]
        first = problem.slices[technology].start
        is_near = near[technology][centre - first]
        if problem.units:
            units_within = sum(m.units[int(site)] for site in first + np.flatnonzero(is_near))
            return units_within >= problem.units[technology] * m.is_centre[centre]
        # Where the model chooses how many units there are, none may stand outside.
        outside = first + np.flatnonzero(~is_near)
        outside_mw = sum(float(problem.rated_mw[site]) * m.units[int(site)] for site in outside)
        return outside_mw <= float(problem.totals.most[0]) * (1 - m.is_centre[centre])

    m.one_centre = pyo.Constraint(m.technologies, rule=one_centre)
    m.radius = pyo.Constraint(m.sites, rule=collected)


def _add_filling_order(m: Any, problem: Problem) -> None:
    """A site's later tranche may be used only once the one before is full."""
    later = (np.flatnonzero(np.diff(problem.site) == 0) + 1).tolist()
    m.is_used = pyo.Var(later, within=pyo.Binary)
    m.opens = pyo.Constraint(later, rule=lambda m, i: m.units[i] <= float(problem.caps[i]) * m.is_used[i])
    m.follows = pyo.Constraint(
        later, rule=lambda m, i: m.units[i - 1] >= float(problem.max_units[i - 1]) * m.is_used[i]
    )
