"""CVaR and variance in Pyomo. Equation numbers are those of de Faria, de Queiroz and DeCarolis, Energy (2023)."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from pipelines.solver.problem import Problem
from pipelines.solver.twins.siting import weighted


def add_cvar(m: Any, problem: Problem, alpha: float, mean_weight: float) -> None:
    """Maximise CVaR, blended with the mean, in MW. With a link, both are of what it delivers."""
    windows = problem.windows
    count = len(windows.window_starts) if windows else len(m.scenarios)
    m.value_at_risk = pyo.Var(within=pyo.NonNegativeReals)  # (13)
    m.shortfall = pyo.Var(range(count), within=pyo.NonNegativeReals)

    def output_mw(scenario: int) -> Any:
        if windows:
            steps = windows.window_starts[scenario] + np.arange(windows.window_steps)
            return pyo.quicksum(m.delivered[step] for step in steps.tolist()) / windows.window_steps
        return m.delivered[scenario] if problem.link else weighted(m, problem.output_mw[:, scenario])

    def tail(m: Any, scenario: int) -> Any:  # (12)
        return m.shortfall[scenario] >= m.value_at_risk - output_mw(scenario)

    m.tail = pyo.Constraint(range(count), rule=tail)
    cvar_mw = m.value_at_risk - pyo.quicksum(m.shortfall.values()) / (alpha * count)  # (11)
    mean_mw = pyo.quicksum(m.delivered.values()) / len(m.scenarios) if problem.link else weighted(m, problem.mean_mw)
    m.risk = pyo.Objective(expr=(1 - mean_weight) * cvar_mw + mean_weight * mean_mw, sense=pyo.maximize)


def add_variance(m: Any, problem: Problem) -> None:
    """Minimise variance, in MW squared: (14), through each scenario's deviation rather than a covariance matrix."""
    m.deviation = pyo.Var(m.scenarios)

    def deviates(m: Any, scenario: int) -> Any:
        return m.deviation[scenario] == weighted(m, problem.output_mw[:, scenario] - problem.scenario_mean_mw)

    m.deviates = pyo.Constraint(m.scenarios, rule=deviates)
    squares = pyo.quicksum(m.deviation[scenario] ** 2 for scenario in m.scenarios)
    m.risk = pyo.Objective(expr=squares / (len(m.scenarios) - 1))
