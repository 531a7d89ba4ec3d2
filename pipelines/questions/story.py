"""Each frontier with its plans and the steps between them, as the report and the terminal show them."""

import math
from typing import Any

from pipelines.drawing.charts import Rows
from warehouse.database import Connection, rows

MOST_PLANS = 40
SMALLEST_GAIN = 0.005  # of firm output: a smaller one is not worth a choice, however sure it is
_PLANS = """
    select points.*, own.cvar_mw_p05, own.cvar_mw_p95, history.cvar_mw as history_mw, holdout.cvar_mw as holdout_mw,
        supply.* exclude (frontier, point, scenario_set, share_met), unseen.share_met as holdout_share_met
    from frontier_points as points
    join frontiers using (frontier)
    join frontier_checks as own using (frontier, point, scenario_set)
    left join (from frontier_checks where scenario_set = $2) as history using (frontier, point)
    left join (from frontier_checks where scenario_set = $3) as holdout using (frontier, point)
    left join frontier_supply as supply using (frontier, point, scenario_set)
    left join (from frontier_supply where scenario_set = $3) as unseen using (frontier, point)
    where frontier = $1
    order by points.share_met_target, points.lcoe_limit_usd_per_mwh nulls last, point
"""
_SITES = """
    select site_id, technology, latitude, longitude, zone, depth_m, distance_to_shore_km, mean_capacity_factor,
        placed.* exclude (site_id)
    from frontier_allocations as placed join sites using (site_id)
    where frontier = ? and point in ? order by capacity_mw desc, site_id
"""


def read_frontiers(connection: Connection) -> Rows:
    """Plans run from the cheapest or the most productive. Of many, `plans` has a sample and `all_plans` each.

    A plan's `history_mw` and `holdout_mw` are on other sets of the frontier's own step, and None if there are none.
    Those of `plans` have their `sites`, largest first.
    """
    found = rows(connection, "from frontiers order by frontier")
    for frontier in found:
        name, real = frontier["frontier"], frontier["real_set"]
        plans = rows(
            connection, _PLANS, [name, None if real == frontier["scenario_set"] else real, frontier["holdout_set"]]
        )
        frontier["all_plans"], step = plans, max(1, math.ceil(len(plans) / MOST_PLANS))
        plans = [plan for i, plan in enumerate(plans) if i % step == 0 or plan["label"] not in (None, "turning_point")]
        placed = rows(connection, _SITES, [name, [plan["point"] for plan in plans]])
        frontier["plans"] = [plan | {"sites": [s for s in placed if s["point"] == plan["point"]]} for plan in plans]
        frontier["comparisons"] = rows(
            connection,
            "select c.* from frontier_comparisons as c join frontier_points using (frontier, point) "
            "where frontier = ? order by lcoe_limit_usd_per_mwh nulls last, point, compared_with_point",
            [name],
        )
        frontier["has_costs"] = frontier["method"] != "critical_line" and all(p["lcoe_usd_per_mwh"] for p in plans)
        frontier["has_expected"] = bool(plans) and all(p["expected_cvar_mw"] is not None for p in plans)
    return found


def best_plan(frontier: dict[str, Any]) -> dict[str, Any]:
    """The firmest plan of a CVaR frontier, the steadiest of a variance frontier, or that which meets most demand."""
    if frontier["risk"] == "shortfall":
        return dict(frontier["plans"][-1])
    return dict(min(frontier["plans"], key=lambda p: -p["objective_mw"] if frontier["risk"] == "cvar" else p["std_mw"]))


def is_tested(frontier: dict[str, Any]) -> bool:
    """Whether its plans trade cost for firm output, and have been tried on weather that they did not see."""
    has_unseen = frontier["has_expected"] or frontier["plans"][0]["holdout_mw"] is not None
    return bool(frontier["risk"] == "cvar" and frontier["has_costs"] and has_unseen and frontier["comparisons"])


def plan_to_build(frontier: dict[str, Any]) -> dict[str, Any]:
    """From the cheapest plan, each dearer one is taken only if its gain is real. Untested, it is the best plan."""
    if not is_tested(frontier):
        return best_plan(frontier)
    verdicts = {(c["point"], c["compared_with_point"]): c["verdict"] for c in frontier["comparisons"]}
    chosen, *dearer = frontier["plans"]
    for plan in dearer:
        is_real = verdicts.get((plan["point"], chosen["point"])) == "real"
        if is_real and plan["cvar_mw"] > (1 + SMALLEST_GAIN) * chosen["cvar_mw"]:
            chosen = plan
    return dict(chosen)
