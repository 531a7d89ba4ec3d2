"""A frontier beside its proven bound, and deviation against LCOE as in de Faria's dissertation, figure 2.6."""

from typing import TYPE_CHECKING

from pipelines.drawing.charts import BLUE, ORANGE, Figure, Rows, Spec, amount, chart, kind, mark, side_by_side

if TYPE_CHECKING:
    from pipelines.questions.under_lcoe.story import LcoeStory

_DEVIATION = "Standard deviation of output"
_PLANS = "Plans"
_BOUND = "Proven out of reach"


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


def _against_lcoe(story: "LcoeStory", column: str, title: str, bound: Rows, is_floor: bool = False) -> Spec:
    power = story.units.power
    price = story.units.price
    points = [
        {
            "plan": plan["point"],
            "lcoe": price.of(plan["lcoe_usd_per_mwh"]),
            "mw": power.of(plan[column]),
            "what": _PLANS,
        }
        for plan in story.plans
    ]
    bound = power.rows(price.rows(bound, "lcoe", "until"), "mw")
    axes: Spec = {
        "x": amount("lcoe", f"LCOE, {price}"),
        "y": amount("mw", f"{title}, {power}", scale={"zero": False, "padding": 20, "nice": False}),
    }
    layers = []
    if bound:
        axes["color"] = kind("what", scale={"domain": [_PLANS, _BOUND], "range": [BLUE, ORANGE]})
        step = axes | {"x2": {"field": "until"}}
        edge = {"value": "height" if is_floor else 0}
        layers = [
            mark({"type": "rect", "opacity": 0.12, "tooltip": False}, bound, y2=edge, **step),
            mark({"type": "rule", "tooltip": False}, bound, **step),
        ]
    dots = mark({"type": "circle", "size": 60, "opacity": 1}, points, detail=kind("plan", "Plan"), **axes)
    if not bound:  # a line between plans would cross the staircase
        layers = [mark({"type": "line", "tooltip": False}, points, **axes)]
    return chart(*layers, dots, width=340, height=240)


def _caption(story: "LcoeStory") -> str:
    return (
        f"On the set “{story.frontier['scenario_set']}”, no plan reaches the shaded area. The nearer a plan is to it, "
        "the less is left to gain. Between two plans, only the dearer one's bound is known."
    )


def deviation_with_bound(story: "LcoeStory") -> Figure:
    spec = _against_lcoe(story, "std_mw", _DEVIATION, _ruled_out(story.all_plans), is_floor=True)
    title = f"Deviation against LCOE, and its proven bound: {story.name}"
    return Figure(f"bound {story.name}", title, spec, _caption(story))


def objective_beside_deviation(story: "LcoeStory", axis_title: str) -> Figure:
    """For an objective of which more is better."""
    objective = _against_lcoe(story, "objective_mw", axis_title, _ruled_out(story.all_plans))
    deviation = _against_lcoe(story, "std_mw", _DEVIATION, [])
    title = f"The proven bound, and deviation against LCOE: {story.name}"
    return Figure(f"bound {story.name}", title, side_by_side(objective, deviation), _caption(story))
