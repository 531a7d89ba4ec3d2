"""The siting model as published, in Pyomo: the oracle of the tests, and what other solvers are given.

Equation numbers are those of de Faria, de Queiroz and DeCarolis, Energy (2023).
"""

import logging
import re
from pathlib import PurePath
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pipelines.optimize.solver.discs import within_radius
from pipelines.optimize.solver.problem import Problem
from pipelines.optimize.solver.relaxation import Plan
from pipelines.optimize.solver.search import Answer, Stop
from warehouse.errors import RunError

# Each solver's own words for a relative gap and a time limit.
_OPTIONS = {
    "highs": ("mip_rel_gap", "time_limit"),
    "gurobi": ("MIPGap", "TimeLimit"),
    "cplex": ("mip_tolerances_mipgap", "timelimit"),
    "xpress": ("miprelstop", "maxtime"),
    "scip": ("limits/gap", "limits/time"),
    "cbc": ("ratio", "sec"),
    "glpk": ("mipgap", "tmlim"),
}


def siting_model(problem: Problem, limit_usd_per_mwh: float = np.inf) -> Any:
    """The Pyomo model under one LCOE limit. Its objective is CVaR in MW, or variance in MW squared."""
    m = pyo.ConcreteModel("siting")
    m.sites = pyo.RangeSet(0, len(problem.rated_mw) - 1)
    m.scenarios = pyo.RangeSet(0, problem.output_mw.shape[1] - 1)
    m.technologies = pyo.RangeSet(0, len(problem.slices) - 1)
    domain = pyo.NonNegativeReals if problem.continuous else pyo.NonNegativeIntegers  # (9)
    m.units = pyo.Var(
        m.sites, within=domain, bounds=lambda m, i: (float(problem.built_units[i]), float(problem.caps[i]))
    )  # (6)

    def weighted(weights: np.ndarray) -> Any:
        return pyo.quicksum(weight * m.units[i] for i, weight in enumerate(weights.tolist()) if weight) + 0 * m.units[0]

    if np.isfinite(limit_usd_per_mwh):
        m.lcoe = pyo.Constraint(expr=weighted(problem.excess_mw(limit_usd_per_mwh)) <= 0)  # (4), multiplied out
    if problem.total_mw is None:
        m.total = pyo.Constraint(
            m.technologies, rule=lambda m, e: weighted(1.0 * (problem.technology == e)) == problem.units[e]
        )  # (5)
    else:
        m.total = pyo.Constraint(
            expr=pyo.inequality(float(problem.totals[0][0]), weighted(problem.rated_mw), problem.total_mw)
        )
    if limits := problem.limits:
        m.limits = pyo.Constraint(range(len(limits)), rule=lambda m, r: weighted(limits.matrix[r]) <= limits.most_mw[r])
    if problem.radius_km is not None:
        _add_radius(m, problem)
    if problem.risk == "variance":
        _add_filling_order(m, problem)

    if problem.risk == "variance":  # (14), through each scenario's deviation rather than a covariance matrix
        m.deviation = pyo.Var(m.scenarios)
        m.deviates = pyo.Constraint(
            m.scenarios,
            rule=lambda m, s: m.deviation[s] == weighted(problem.output_mw[:, s] - problem.scenario_mean_mw),
        )
        m.risk = pyo.Objective(expr=pyo.quicksum(m.deviation[s] ** 2 for s in m.scenarios) / (len(m.scenarios) - 1))
        return m
    m.value_at_risk = pyo.Var(within=pyo.NonNegativeReals)  # (13)
    m.shortfall = pyo.Var(m.scenarios, within=pyo.NonNegativeReals)
    m.tail = pyo.Constraint(
        m.scenarios, rule=lambda m, s: m.shortfall[s] >= m.value_at_risk - weighted(problem.output_mw[:, s])
    )  # (12)
    cvar = m.value_at_risk - pyo.quicksum(m.shortfall.values()) / (problem.alpha * len(m.scenarios))  # (11)
    m.risk = pyo.Objective(
        expr=(1 - problem.mean_weight) * cvar + problem.mean_weight * weighted(problem.mean_mw), sense=pyo.maximize
    )
    return m


def _add_radius(m: Any, problem: Problem) -> None:
    """Choose one centre for each technology, and keep its units within the radius of that centre."""
    near = [within_radius(problem, np.arange(sites.start, sites.stop)) for sites in problem.slices]
    m.is_centre = pyo.Var(m.sites, within=pyo.Binary)  # (10)
    m.one_centre = pyo.Constraint(
        m.technologies, rule=lambda m, e: sum(m.is_centre[int(i)] for i in np.flatnonzero(problem.technology == e)) == 1
    )  # (8)

    def collected(m: Any, i: int) -> Any:
        e = problem.technology[i]
        start = problem.slices[e].start
        is_near = near[e][i - start]
        if problem.total_mw is None:
            return (
                sum(m.units[int(k)] for k in start + np.flatnonzero(is_near)) >= problem.units[e] * m.is_centre[i]
            )  # (7)
        # Where the model chooses how many units there are, none may stand outside.
        outside = sum(float(problem.rated_mw[k]) * m.units[int(k)] for k in start + np.flatnonzero(~is_near))
        return outside <= problem.total_mw * (1 - m.is_centre[i])

    m.radius = pyo.Constraint(m.sites, rule=collected)


def _add_filling_order(m: Any, problem: Problem) -> None:
    """A site's later tranche may be used only once the one before is full. Only variance would have it otherwise."""
    later = np.flatnonzero(np.diff(problem.site) == 0).astype(int) + 1
    m.is_used = pyo.Var(later.tolist(), within=pyo.Binary)
    m.opens = pyo.Constraint(later.tolist(), rule=lambda m, i: m.units[i] <= float(problem.caps[i]) * m.is_used[i])
    m.follows = pyo.Constraint(
        later.tolist(), rule=lambda m, i: m.units[i - 1] >= float(problem.max_units[i - 1]) * m.is_used[i]
    )


def solver_family(name: str) -> str | None:
    """Which known solver a Pyomo name such as `appsi_highs` or `gurobi_direct` stands for, if any."""
    words = re.findall(r"[a-z]+", PurePath(name).name)
    return next((family for family in _OPTIONS if any(word.startswith(family) for word in words)), None)


def find_solver(name: str) -> Any | None:
    """Pyomo's solver of this name, or None if it is unknown or not installed."""
    logging.disable(logging.CRITICAL)  # Pyomo logs a traceback for a name that it does not know
    try:
        solver = pyo.SolverFactory(name)
        return solver if solver.available(exception_flag=False) else None
    except Exception:  # each plug-in fails in its own way
        return None
    finally:
        logging.disable(logging.NOTSET)


class OtherSolver:
    """Solves each limit afresh, by giving the published model to a solver that Pyomo finds."""

    def __init__(self, problem: Problem, name: str, gap: float, time_limit_s: float) -> None:
        self.plans: list[Plan] = []
        self._problem, self._name, self._gap, self._time_limit_s = problem, name, gap, time_limit_s

    def solve(self, limit_usd_per_mwh: float, should_stop: Stop) -> Answer:
        problem, solver = self._problem, find_solver(self._name)
        assert solver is not None
        if should_stop(True) and self._time_limit_s > 1:
            return Answer(None, np.inf, False)
        model = siting_model(problem, limit_usd_per_mwh)
        words = _OPTIONS.get(solver_family(self._name) or "", ())
        options = dict(zip(words, (0.99 * self._gap, max(1, round(self._time_limit_s))), strict=False))
        try:
            results = solver.solve(model, load_solutions=False, options=options)
        except Exception as error:
            raise RunError(f"The solver {self._name} failed: {error}") from error
        ending = str(results.solver.termination_condition)
        if ending in ("infeasible", "infeasibleOrUnbounded"):
            return Answer(None, -np.inf, True)
        if ending not in ("optimal", "maxTimeLimit", "feasible"):
            raise RunError(f"The solver {self._name} ended with '{ending}'. Remove `solver` to use Offing's own.")
        plan = self._plan(model, results, limit_usd_per_mwh) if len(results.solution) else None
        return Answer(plan, self._bound_mw(results, plan if ending == "optimal" else None), ending == "optimal")

    def _plan(self, model: Any, results: Any, limit_usd_per_mwh: float) -> Plan | None:
        problem = self._problem
        results.solver.status = pyo.SolverStatus.ok  # a plan found before a time limit is a plan
        model.solutions.load_from(results)
        units = np.array([variable.value or 0.0 for variable in model.units.values()])
        units = np.where(units > 1e-7, units, 0) if problem.continuous else np.round(units)
        units = problem.in_order(units)
        totals, lcoe = np.bincount(problem.group, units * problem.size), problem.lcoe_usd_per_mwh(units)
        if (totals < problem.totals[0] - 1e-4).any() or lcoe > limit_usd_per_mwh * (1 + 5e-7):
            return None
        # The solver's own tolerance may put the plan a hair over its limit.
        self.plans.append(Plan(units, problem.value_mw(units), min(lcoe, limit_usd_per_mwh)))
        return self.plans[-1]

    def _bound_mw(self, results: Any, solved: Plan | None) -> float:
        """The solver's bound on `Problem.value_mw`. If it states none, the one that its gap implies."""
        is_variance = self._problem.risk == "variance"
        bound = results.problem.lower_bound if is_variance else results.problem.upper_bound
        if isinstance(bound, int | float) and np.isfinite(bound):
            return -float(np.sqrt(max(bound, 0))) if is_variance else float(bound)
        return solved.value_mw + 0.99 * self._gap * abs(solved.value_mw) if solved else np.inf
