"""Which capacity credit a plan gets: the study's own, its load-carrying capability, or its daily CVaR."""

from typing import Any

from warehouse.errors import InputError
from warehouse.notes import Warn
from warehouse.study.model_rules import credit_demand
from warehouse.study.schema import Study

_YEAR_H = 0.9 * 8760  # allowing for gaps


def capacity_credit(study: Study, name: str, plan: dict[str, Any], note: Warn) -> tuple[float, str]:
    """The share of a plan's capacity that is firm, and how it was found. `plan` is its row of `int_grid_plans`."""
    settings = study.expansions[name].portfolios
    assert settings
    if settings.capacity_credit is not None:
        return settings.capacity_credit, "stated"
    demand = credit_demand(study, settings)
    if not demand:
        return plan["firm_pu"], "cvar"
    if plan["elcc_pu"] is None:
        problem = f"the demand '{demand}' has no hourly values that meet the weather of '{plan['frontier']}'"
        remedy = "Give hourly demand for the weather's years, or one year with `repeat_year: true`."
        if settings.demand:
            raise InputError(study.place("expansions", name, "portfolios", "demand"), problem, remedy)
        note(
            "capacity_credit_assumed", f"In '{name}', the capacity credit is the daily CVaR, since {problem}. {remedy}"
        )
        return plan["firm_pu"], "cvar"
    about = f"In '{name}', the capacity credit of '{plan['frontier']}'"
    if plan["hours"] < max(_YEAR_H, 0.9 * plan["weather_hours"]):
        note(
            "capacity_credit_assumed",
            f"{about} rests on {plan['hours']:,} hours that have a demand, of {plan['weather_hours']:,} with weather.",
        )
    if plan["step_s"] > 3600:
        note(
            "capacity_credit_assumed",
            f"{about} holds weather level for {plan['step_s'] / 3600:g} hours at a time, which hides shorter lulls.",
        )
    return plan["elcc_pu"], "elcc"
