"""Frontiers that meet a demand: cost against share met, the mix and the store, and the worst fortnight."""

from datetime import datetime, timedelta
from typing import Any

from pipelines.drawing.charts import (
    BLUE,
    INK,
    ORANGE,
    Figure,
    Rows,
    Section,
    Spec,
    Table,
    amount,
    chart,
    fixed,
    kind,
    mark,
    moment,
    number,
    percent,
    side_by_side,
)
from pipelines.questions.chosen_plan import CHOSEN, plan_choice, plan_map
from warehouse.database import Connection, rows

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


def supply_table(plans: Rows) -> Table:
    return Table.of_columns({
        "Plan": [str(p["point"]) for p in plans],
        "Share met": [percent(p["share_met"]) for p in plans],
        "In the worst year": [percent(p["worst_year_share_met"]) for p in plans],
        "On held-out years": [percent(p["holdout_share_met"]) for p in plans],
        "M$ a year": [number(p["annual_cost_usd"] / 1e6) for p in plans],
        "$/MWh served": [fixed(p["cost_usd_per_mwh_served"], ",.2f") for p in plans],
        "$/MWh of the step": [fixed(p["last_percent_usd_per_mwh"], ",.0f") for p in plans],
        "Fleet MW": [number(p["capacity_mw"]) for p in plans],
        "Store MW": [number(p["storage_mw"] or None) for p in plans],
        "Store MWh": [number(p["storage_mwh"] or None) for p in plans],
        "Curtailed": [fixed(p["share_curtailed"], ".0%") for p in plans],
        "Short hours a year": [number(p["shortfall_hours_per_year"], 2) for p in plans],
    })  # fmt: skip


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


def _cost(frontier: dict[str, Any]) -> Spec:
    plans = frontier["plans"]
    points = [
        {"point": p["point"], "share": percent(p["share_met_target"]), "cost": p["cost_usd_per_mwh_served"]}
        for p in plans
    ]
    axes = {"x": _shares(plans), "y": amount("cost", "$ per MWh served", zero=True)}
    size = {"condition": {"param": "plan", "value": 260}, "value": 70}
    dots = mark({"type": "circle", "opacity": 1, "cursor": "pointer"}, size=size, detail=kind("point", "Plan"), **axes)
    return chart(
        mark({"type": "line", "tooltip": False}, **axes),
        dots | {"params": [plan_choice(frontier)]},
        rows=points,
        height=330,
    )


def _mix(connection: Connection, frontier: dict[str, Any]) -> Figure:
    plans, name = frontier["plans"], frontier["frontier"]
    shares = {plan["point"]: percent(plan["share_met_target"]) for plan in plans}
    query = """
        select point, technology, sum(capacity_mw) as mw from frontier_allocations join sites using (site_id)
        where frontier = ? and point in ? group by all order by all
    """
    fleet = [row | {"share": shares[row["point"]]} for row in rows(connection, query, [name, list(shares)])]
    bars = mark("bar", fleet, x=_shares(plans), y=amount("mw", "Fleet, MW", zero=True), color=kind("technology"))
    panels = [chart(bars, width=330, height=220)]
    if any(plan["storage_mwh"] for plan in plans):
        stores = [
            {"share": shares[p["point"]], "mwh": p["storage_mwh"], "text": number(p["storage_mw"] or None)}
            for p in plans
        ]
        axes = {"x": _shares(plans), "y": amount("mwh", "Store, MWh", zero=True)}
        labels = mark({"type": "text", "dy": -7, "color": INK, "fontSize": 10}, text=kind("text"), **axes)
        panels.append(
            chart(mark({"type": "bar", "color": "#009e73"}, **axes), labels, rows=stores, width=330, height=220)
        )
    caption = "The number above each store is its rating in MW." if len(panels) > 1 else ""
    return Figure(f"mix {name}", f"The mix and the store: {name}", side_by_side(*panels), caption)


def _fortnight(connection: Connection, frontier: dict[str, Any]) -> Spec:
    """The 14 days in which each plan leaves most energy unserved."""
    hours, steps = frontier["step_hours"], []
    for plan in frontier["plans"][-_MOST_FORTNIGHTS:]:
        given = [frontier["frontier"], plan["point"], frontier["scenario_set"], 14 * 24 // hours]
        for row in rows(connection, _FORTNIGHT, given):
            direct_mw = min(row["output_mw"], row["demand_mw"])
            parts_mw = direct_mw, row["discharge_mw"], row["unserved_mw"], row["charge_mw"], row["curtailed_mw"]
            time = row["time"] or datetime(2001, 1, 1) + timedelta(
                days=row["scenario"] % 365
            )  # generated days have no year
            steps.append(
                {"point": plan["point"], "time": time, "demand": round(row["demand_mw"], 2)}
                | {str(i): round(mw, 2) for i, mw in enumerate(parts_mw)}
            )
    dates = "%-d %b %Y" if frontier["real_set"] == frontier["scenario_set"] else "%-d %b"
    x, names = moment("time") | {"axis": {"format": dates}}, list(_PARTS)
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


def supply(connection: Connection, found: Rows) -> Section:
    section = Section("Meeting the demand")
    for frontier in [frontier for frontier in found if frontier["risk"] == "shortfall" and frontier["plans"]]:
        name, top = frontier["frontier"], side_by_side(_cost(frontier), plan_map(connection, frontier))
        spec = {"vconcat": [top, _fortnight(connection, frontier)], "resolve": {"scale": {"color": "independent"}}}
        caption = "Choose a point to see that plan and its worst fortnight, in UTC. The black line is the demand."
        title = f"Cost against the share met: {name}"
        section.parts += [Figure(f"frontier {name}", title, spec, caption), _mix(connection, frontier)]
    return section
