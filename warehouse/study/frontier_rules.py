"""Checks on a study's scenario sets and frontiers. None opens a data file."""

import re

from warehouse.errors import InputError
from warehouse.study.frontiers import Frontier, Limit, ScenarioSet
from warehouse.study.rules import refuse_keys, require_known
from warehouse.study.schema import OBSERVED_SETS, Study


def check_frontiers(study: Study) -> None:
    for name, scenario_set in study.scenarios.items():
        _check_scenario_set(study, ("scenarios", name), scenario_set)
    for name, frontier in study.frontiers.items():
        _check_frontier(study, ("frontiers", name), frontier)


def _check_scenario_set(study: Study, at: tuple[str, ...], scenario_set: ScenarioSet) -> None:
    if at[-1] in OBSERVED_SETS:
        raise InputError(study.place(*at), f"'{at[-1]}' is the name of a set of real days", "Choose another name.")
    others = ScenarioSet.keys_not_for(scenario_set.method)
    refuse_keys(study, at, scenario_set, others, f"to the method {scenario_set.method}")
    if scenario_set.architecture != "conv":
        refuse_keys(study, at, scenario_set, ["preset", "corrections"], "without `architecture: conv`")
    if 24 % scenario_set.step_hours:
        problem = f"{scenario_set.step_hours} hours do not divide a day"
        raise InputError(study.place(*at, "step_hours"), problem, "Use 1, 2, 3, 4, 6, 8, 12 or 24.")


def _check_frontier(study: Study, at: tuple[str, ...], frontier: Frontier) -> None:
    sets = ["history", *study.scenarios, *study.holdout_sets().values()]
    require_known(study, (*at, "scenarios"), "scenario set", frontier.scenarios, sets)
    frontier.check(study, at)
    if frontier.solver and not re.fullmatch(r"\w[\w.:-]*", frontier.solver):
        problem = f"'{frontier.solver}' is not a solver's name, and a study cannot name a program to run"
        remedy = "Put the solver on the PATH, and give Pyomo's name for it, such as highs, gurobi, cplex or scip."
        raise InputError(study.place(*at, "solver"), problem, remedy)
    if frontier.units:
        refuse_keys(study, at, frontier, ["total_mw", "technologies"], "beside `units`")
    if frontier.one_hub and frontier.radius_km is None:
        remedy = "Add `radius_km`, the farthest that a unit may stand from it."
        raise InputError(study.place(*at, "one_hub"), "nothing says how far the hub reaches", remedy)
    for position, limit in enumerate(frontier.limits):
        _check_limit(study.place(*at, "limits", position), limit)


def require_size(study: Study, at: tuple[str, ...], frontier: Frontier) -> None:
    if not any(frontier.units.values()) and frontier.total_mw is None and frontier.max_total_mw is None:
        raise InputError(study.place(*at), "the fleet has no size", "Add `units: {TECHNOLOGY: COUNT}` or `total_mw`.")


def _check_limit(place: str, limit: Limit) -> None:
    if limit.min_mw is None and limit.max_mw is None:
        raise InputError(place, "this limit has no size", "Add `min_mw` or `max_mw`.")
    if limit.max_mw is not None and (limit.min_mw or 0) > limit.max_mw:
        raise InputError(place, f"no plan has {limit}", "Put the least in `min_mw`.")
