"""Giving the model of `siting` to another solver, through Pyomo."""

import logging
import re
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pipelines.solver.objective import MAXIMISE
from pipelines.solver.plan import Plan
from pipelines.solver.problem import Problem
from pipelines.solver.search.tree import Answer, Stop
from pipelines.solver.twins.siting import siting_model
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
# Solvers that have no plug-in in Pyomo, which runs them by their program's name through AMPL's interface.
_AMPL_PROGRAMS = {
    *("bonmin", "couenne", "scipampl", "shot", "SHOT", "minotaur", "mbnb", "mqg", "octeract-engine", "uno_ampl"),
    *("copt", "coptampl", "cplexamp", "gcg", "gurobi_ampl", "gurobiasl", "cplexasl", "xpressasl", "amplxpress"),
    *("clp", "knitro", "lindoglobal", "loqo", "lgo", "minos", "snopt", "mindoptampl", "ilogcp", "gecode"),
}
_NOT_SOLVERS = ("_mock", "_neos")  # Pyomo's stand-ins for its own tests, and its client of a remote server


def solver_family(name: str) -> str | None:
    """Which known solver a Pyomo name such as `appsi_highs` or `gurobi_direct` stands for, if any."""
    words = re.findall(r"[a-z]+", name)
    return next((family for family in _OPTIONS if any(word.startswith(family) for word in words)), None)


def is_known_solver(name: str) -> bool:
    """Pyomo would run any other name as a program, and likewise what follows the colon in `asl:bonmin`."""
    known = {plug_in for plug_in in pyo.SolverFactory if not plug_in.startswith(_NOT_SOLVERS)} | _AMPL_PROGRAMS
    return known.issuperset(name.split(":", 1))


def find_solver(name: str) -> Any | None:
    """Pyomo's solver of this name, or None if it is unknown or not installed."""
    if not is_known_solver(name):
        return None
    logging.disable(logging.CRITICAL)  # Pyomo logs a traceback for a program that it does not find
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
        self._problem = problem
        self._name = name
        self._gap = gap
        self._time_limit_s = time_limit_s

    def solve(self, limit: float, should_stop: Stop) -> Answer:
        problem = self._problem
        solver = find_solver(self._name)
        assert solver is not None
        if should_stop(True) and self._time_limit_s > 1:
            return Answer(None, np.inf, False)
        model = siting_model(problem, limit)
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
        plan = self._plan(model, results, limit) if len(results.solution) else None
        return Answer(plan, self._bound(results, plan if ending == "optimal" else None), ending == "optimal")

    def _plan(self, model: Any, results: Any, limit: float) -> Plan | None:
        problem = self._problem
        results.solver.status = pyo.SolverStatus.ok  # a plan found before a time limit is a plan
        model.solutions.load_from(results)
        units = np.array([variable.value or 0.0 for variable in model.units.values()])
        units = np.where(units > 1e-7, units, 0) if problem.continuous else np.round(units)
        units = problem.in_order(units)
        plan = problem.objective.plan_of_twin(model, problem, units, limit)
        if plan:
            self.plans.append(plan)
        return plan

    def _bound(self, results: Any, solved: Plan | None) -> float:
        """The solver's bound on the score. If it states none, the one that its gap implies."""
        objective = self._problem.objective
        stated = results.problem.upper_bound if objective.sign == MAXIMISE else results.problem.lower_bound
        if isinstance(stated, int | float) and np.isfinite(stated):
            return objective.sign * objective.from_twin(float(stated))
        return solved.score + 0.99 * self._gap * abs(solved.score) if solved else np.inf
