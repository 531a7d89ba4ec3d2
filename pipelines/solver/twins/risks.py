"""CVaR and variance in Pyomo. Equation numbers are those of de Faria, de Queiroz and DeCarolis, Energy (2023)."""

from typing import Any

import pyomo.environ as pyo

from pipelines.solver.problem import Problem
from pipelines.solver.twins.siting import weighted


def add_cvar(m: Any, problem: Problem, alpha: float, mean_weight: float) -> None:
    """Maximise CVaR, blended with the mean, in MW."""
    m.value_at_risk = pyo.Var(within=pyo.NonNegativeReals)  # (13)
    m.shortfall = pyo.Var(m.scenarios, within=pyo.NonNegativeReals)

    def tail(m: Any, scenario: int) -> Any:  # (12)
        return m.shortfall[scenario] >= m.value_at_risk - weighted(m, problem.output_mw[:, scenario])

    m.tail = pyo.Constraint(m.scenarios, rule=tail)
    cvar_mw = m.value_at_risk - pyo.quicksum(m.shortfall.values()) / (alpha * len(m.scenarios))  # (11)
    blend_mw = (1 - mean_weight) * cvar_mw + mean_weight * weighted(m, problem.mean_mw)
    m.risk = pyo.Objective(expr=blend_mw, sense=pyo.maximize)


def add_variance(m: Any, problem: Problem) -> None:
    """Minimise variance, in MW squared: (14), through each scenario's deviation rather than a covariance matrix."""
    m.deviation = pyo.Var(m.scenarios)

    def deviates(m: Any, scenario: int) -> Any:
        return m.deviation[scenario] == weighted(m, problem.output_mw[:, scenario] - problem.scenario_mean_mw)

    m.deviates = pyo.Constraint(m.scenarios, rule=deviates)
    squares = pyo.quicksum(m.deviation[scenario] ** 2 for scenario in m.scenarios)
    m.risk = pyo.Objective(expr=squares / (len(m.scenarios) - 1))
