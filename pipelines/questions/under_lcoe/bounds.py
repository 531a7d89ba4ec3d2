"""A frontier beside its proven bound, and deviation against LCOE as in de Faria's dissertation, figure 2.6."""

from typing import Any

from pipelines.drawing.charts import BLUE, ORANGE, Figure, Rows, Spec, amount, chart, kind, mark, side_by_side

LCOE = "LCOE, $/MWh"
_DEVIATION = "Standard deviation of output, MW"
_PLANS, _BOUND = "Plans", "Proven out of reach"


def _ruled_out(plans: Rows) -> Rows:
    """The steps of the bound's staircase. A plan's bound holds for all that is cheaper than its limit."""
    steps: Rows = []
    start = min(plan["lcoe_usd_per_mwh"] for plan in plans)
    dearest = max(plan["lcoe_usd_per_mwh"] for plan in plans)
    for plan in plans:
        end = min(plan["lcoe_limit_usd_per_mwh"] or dearest, dearest)
        if plan["bound_mw"] is not None and end >= start:
            steps.append({"lcoe": start, "until": end, "mw": plan["bound_mw"], "what": _BOUND})
            start = end
    return steps


def _against_lcoe(plans: Rows, column: str, title: str, bound: Rows, is_floor: bool = False) -> Spec:
    points = [{"plan": p["point"], "lcoe": p["lcoe_usd_per_mwh"], "mw": p[column], "what": _PLANS} for p in plans]
    axes: Spec = {"x": amount("lcoe", LCOE), "y": amount("mw", title, scale={"zero": False, "padding": 20})}
    layers = []
    if bound:
        axes["color"] = kind("what", scale={"domain": [_PLANS, _BOUND], "range": [BLUE, ORANGE]})
        step, edge = axes | {"x2": {"field": "until"}}, {"value": "height" if is_floor else 0}
        layers = [
            mark({"type": "rect", "opacity": 0.12, "tooltip": False}, bound, y2=edge, **step),
            mark({"type": "rule", "tooltip": False}, bound, **step),
        ]
    dots = mark({"type": "circle", "size": 60, "opacity": 1}, points, detail=kind("plan", "Plan"), **axes)
    if not bound:  # a line between plans would cross the staircase
        layers = [mark({"type": "line", "tooltip": False}, points, **axes)]
    return chart(*layers, dots, width=340, height=240)


def bound_figure(frontier: dict[str, Any]) -> list[Figure]:
    """None for a frontier without costs, or with one plan."""
    plans, name = frontier["plans"], frontier["frontier"]
    if not frontier["has_costs"] or len({plan["lcoe_usd_per_mwh"] for plan in plans}) < 2:
        return []
    bound = _ruled_out(frontier["all_plans"])
    caption = (
        f"On the set “{frontier['scenario_set']}”, no plan reaches the shaded area. The nearer a plan is to it, the "
        "less is left to gain. Between two plans, only the dearer one's bound is known."
    )
    if frontier["risk"] == "variance":
        spec = _against_lcoe(plans, "std_mw", _DEVIATION, bound, is_floor=True)
        return [Figure(f"bound {name}", f"Deviation against LCOE, and its proven bound: {name}", spec, caption)]
    title = "Blend of firm and mean output, MW" if frontier["mean_weight"] else "Promised firm output, MW"
    spec = side_by_side(
        _against_lcoe(plans, "objective_mw", title, bound), _against_lcoe(plans, "std_mw", _DEVIATION, [])
    )
    return [Figure(f"bound {name}", f"The proven bound, and deviation against LCOE: {name}", spec, caption)]
