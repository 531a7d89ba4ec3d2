"""Checks on a study's scenario sets and frontiers. None opens a data file."""

from warehouse.errors import InputError
from warehouse.study.frontiers import Frontier, ScenarioSet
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
        refuse_keys(study, at, scenario_set, ["preset"], "without `architecture: conv`")
    if 24 % scenario_set.step_hours:
        problem = f"{scenario_set.step_hours} hours do not divide a day"
        raise InputError(study.place(*at, "step_hours"), problem, "Use 1, 2, 3, 4, 6, 8, 12 or 24.")


def _check_frontier(study: Study, at: tuple[str, ...], frontier: Frontier) -> None:
    sets = ["history", *study.scenarios, *study.holdout_sets().values()]
    require_known(study, (*at, "scenarios"), "scenario set", frontier.scenarios, sets)
    if frontier.window_days and (given := study.scenarios.get(frontier.scenarios)) and not given.keeps_time:
        problem = f"the set '{frontier.scenarios}' draws each day on its own, so it has no lulls"
        raise InputError(study.place(*at, "window_days"), problem, "Use history, a bootstrap or the default GAN.")
    if frontier.method != "tree" and frontier.risk != "variance":
        raise InputError(study.place(*at, "method"), f"{frontier.method} minimises variance", "Add `risk: variance`.")
    if frontier.risk != "cvar":
        refuse_keys(study, at, frontier, ["mean_weight"], "to `risk: variance`")
    refuse_keys(study, at, frontier, Frontier.keys_not_for(frontier.method), f"to `method: {frontier.method}`")
    if frontier.method == "critical_line":
        return
    if frontier.method == "two_stage" and frontier.radius_km is None:
        raise InputError(study.place(*at), "two_stage relaxes the collection radius", "Add `radius_km`.")
    if frontier.units:
        refuse_keys(study, at, frontier, ["total_mw", "technologies"], "beside `units`")
    if not any(frontier.units.values()) and frontier.total_mw is None:
        raise InputError(study.place(*at), "the fleet has no size", "Add `units: {TECHNOLOGY: COUNT}` or `total_mw`.")
    if frontier.lcoe_limits_usd_per_mwh:
        refuse_keys(study, at, frontier, ["points"], "beside `lcoe_limits_usd_per_mwh`")
