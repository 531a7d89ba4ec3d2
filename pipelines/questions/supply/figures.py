"""Frontiers that meet a demand: cost against share met, the mix and the store, and the worst fortnight."""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from pipelines.drawing.charts import (
    BLUE,
    INK,
    ORANGE,
    Figure,
    Rows,
    Spec,
    amount,
    chart,
    kind,
    mark,
    moment,
    number,
    percent,
    side_by_side,
)
from pipelines.questions.chosen_plan import CHOSEN, plan_choice, plan_map
from warehouse.database import rows

if TYPE_CHECKING:
    from pipelines.questions.supply.story import SupplyStory

_PARTS = {
    "Straight from the fleet": BLUE,
    "From the store": "#009e73",
    "Not met": ORANGE,
    "Stored": "#9fd9c5",
    "Curtailed": "#d5dde5",
}
_MOST_FORTNIGHTS = 12  # each is some 50 kB of the page
_FORTNIGHT = """
    with steps as (
        select *, sum(unserved_mw) over ahead as ahead_mw, count(*) over ahead as steps
        from frontier_dispatch where frontier = $1 and point = $2 and scenario_set = $3
        window ahead as (order by scenario rows between current row and $4 - 1 following)
    ),
    -- Many fortnights hold the same shortfall. The middle one of them has it in the middle.
    worst as (
        select quantile_disc(scenario, 0.5) as first
        from (from steps qualify rank() over (order by steps desc, round(ahead_mw, 3) desc) = 1)
    )
    select * from steps, worst where scenario >= first order by scenario limit $4
"""


def _shares(plans: Rows) -> Spec:
    """The axis of targets, which are spaced evenly: the last tenths of a per cent are where the cost is."""
    order = list(dict.fromkeys(percent(plan["share_met_target"]) for plan in plans))
    return {
        "field": "share",
        "type": "ordinal",
        "title": "Share of demand met",
        "sort": order,
        "axis": {"labelAngle": 0, "labelOverlap": True},
    }


def _cost(story: "SupplyStory") -> Spec:
    plans = story.plans
    points = [
        {"point": plan["point"], "share": percent(plan["share_met_target"]), "cost": plan["cost_usd_per_mwh_served"]}
        for plan in plans
    ]
    axes = {"x": _shares(plans), "y": amount("cost", "$ per MWh served", zero=True)}
    size = {"condition": {"param": "plan", "value": 260}, "value": 70}
    dots = mark({"type": "circle", "opacity": 1, "cursor": "pointer"}, size=size, detail=kind("point", "Plan"), **axes)
    return chart(
        mark({"type": "line", "tooltip": False}, **axes),
        dots | {"params": [plan_choice(story)]},
        rows=points,
        height=330,
    )


def mix_figure(story: "SupplyStory") -> Figure:
    plans = story.plans
    name = story.name
    shares = {plan["point"]: percent(plan["share_met_target"]) for plan in plans}
    query = """
        select point, technology, sum(capacity_mw) as mw from frontier_allocations join sites using (site_id)
        where frontier = ? and point in ? group by all order by all
    """
    fleet = [row | {"share": shares[row["point"]]} for row in rows(story.connection, query, [name, list(shares)])]
    bars = mark("bar", fleet, x=_shares(plans), y=amount("mw", "Fleet, MW", zero=True), color=kind("technology"))
    panels = [chart(bars, width=330, height=220)]
    if any(plan["storage_mwh"] for plan in plans):
        stores = [
            {"share": shares[plan["point"]], "mwh": plan["storage_mwh"], "text": number(plan["storage_mw"] or None)}
            for plan in plans
        ]
        axes = {"x": _shares(plans), "y": amount("mwh", "Store, MWh", zero=True)}
        labels = mark({"type": "text", "dy": -7, "color": INK, "fontSize": 10}, text=kind("text"), **axes)
        panels.append(
            chart(mark({"type": "bar", "color": "#009e73"}, **axes), labels, rows=stores, width=330, height=220)
        )
    caption = "The number above each store is its rating in MW." if len(panels) > 1 else ""
    return Figure(f"mix {name}", f"The mix and the store: {name}", side_by_side(*panels), caption)


def _fortnight(story: "SupplyStory") -> Spec:
    """The 14 days in which each plan leaves most energy unserved."""
    hours = story.frontier["step_hours"]
    steps = []
    for plan in story.plans[-_MOST_FORTNIGHTS:]:
        given = [story.name, plan["point"], story.frontier["scenario_set"], 14 * 24 // hours]
        for row in rows(story.connection, _FORTNIGHT, given):
            direct_mw = min(row["output_mw"], row["demand_mw"])
            parts_mw = direct_mw, row["discharge_mw"], row["unserved_mw"], row["charge_mw"], row["curtailed_mw"]
            without_year = datetime(2001, 1, 1) + timedelta(days=row["scenario"] % 365)  # for generated days
            time = row["time"] or without_year
            steps.append(
                {"point": plan["point"], "time": time, "demand": round(row["demand_mw"], 2)}
                | {str(i): round(mw, 2) for i, mw in enumerate(parts_mw)}
            )
    dates = "%-d %b %Y" if story.frontier["real_set"] == story.frontier["scenario_set"] else "%-d %b"
    x = moment("time") | {"axis": {"format": dates}}
    names = list(_PARTS)
    colour = kind("part", scale={"domain": names, "range": list(_PARTS.values())}, legend={"columns": 5})
    areas = mark(
        {"type": "area", "interpolate": "step-after", "tooltip": False},
        x=x,
        y=amount("value", "MW", zero=True),
        color=colour,
        order={"field": "key", "type": "ordinal"},
    )
    stacked = [
        CHOSEN,
        {"fold": [str(i) for i in range(len(names))]},
        {"calculate": f"{names}[datum.key]", "as": "part"},
    ]
    demand = mark(
        {"type": "line", "interpolate": "step-after", "color": INK, "strokeWidth": 1},
        x=x,
        y=amount("demand", "MW", zero=True),
    )
    return chart(areas | {"transform": stacked}, demand | {"transform": [CHOSEN]}, rows=steps, width=780, height=220)


def cost_figure(story: "SupplyStory") -> Figure:
    top = side_by_side(_cost(story), plan_map(story))
    spec = {"vconcat": [top, _fortnight(story)], "resolve": {"scale": {"color": "independent"}}}
    caption = "Choose a point to see that plan and its worst fortnight, in UTC. The black line is the demand."
    return Figure(f"frontier {story.name}", f"Cost against the share met: {story.name}", spec, caption)
