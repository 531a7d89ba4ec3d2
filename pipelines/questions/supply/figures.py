"""Frontiers that meet a demand: cost against share met, the mix and the parts, the worst fortnight, and levels."""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from pipelines.drawing.charts import (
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
    side_by_side,
)
from pipelines.drawing.colours import BACKUP_WINE, STORE_VIOLET, by_technology, technology_colours
from pipelines.questions.chosen_plan import FOLLOWED, PANEL_PX, following, plan_choice, plan_map, suggested_label
from pipelines.questions.story import Row
from warehouse.database import rows

if TYPE_CHECKING:
    from pipelines.questions.supply.story import SupplyStory

_PARTS = {
    "Straight from the fleet": "#7f9bb5",
    "From the store": STORE_VIOLET,
    "From backup plant": BACKUP_WINE,
    "Bought": "#999933",
    "Not met": ORANGE,
    "Stored": "#c9b6e0",
    "Sold": "#d9d9a3",
    "Curtailed": "#d5dde5",
}
_LEVEL_SPANS = 240
_LEVELS = f"""
    select point, part, min(time) as time, min(scenario) as scenario, min(stored_mwh / mwh) as low,
        round(avg(stored_mwh / mwh), 4) as mean, max(stored_mwh / mwh) as high
    from frontier_part_dispatch
    join frontier_parts using (frontier, point, part)
    join scenario_steps using (scenario_set, scenario)
    join scenario_sets using (scenario_set)
    where frontier = $1 and point in $2 and scenario_set = $3 and not is_by_rule and mwh > 0
    group by point, part, scenario // ceil(scenarios / {_LEVEL_SPANS})::integer
    order by point, part, scenario
"""
_MOST_FORTNIGHTS = 12  # each is some 50 kB of the page
_FORTNIGHT = """
    with steps as (
        select *, sum(unserved_mw + backup_mw + bought_mw) over ahead as ahead_mw, count(*) over ahead as steps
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


def _shares(story: "SupplyStory") -> Spec:
    """The axis of targets, which are spaced evenly: the last tenths of a per cent are where the cost is."""
    order = list(dict.fromkeys(story.share_label(plan) for plan in story.plans))
    return {
        "field": "share",
        "type": "ordinal",
        "title": None if story.only_sells else "Share of demand met",
        "sort": order,
        "axis": {"labelAngle": 0, "labelOverlap": True},
    }


def _cost(story: "SupplyStory") -> Spec:
    plans = story.plans
    unit = story.units.budget if story.only_sells else story.units.price
    costs = [-plan["annual_cost_usd"] if story.only_sells else plan["cost_usd_per_mwh_served"] for plan in plans]
    points = [
        {"point": plan["point"], "share": story.share_label(plan), "cost": unit.of(cost)}
        for plan, cost in zip(plans, costs, strict=True)
    ]
    title = f"Profit, {unit} a year" if story.only_sells else f"Cost of the energy served, {unit}"
    axes = {"x": _shares(story), "y": amount("cost", title, zero=True)}
    size = {"condition": {"param": "plan", "value": 260}, "value": 70}
    dot = {"type": "circle", "color": INK, "opacity": 1, "cursor": "pointer"}
    dots = mark(dot, size=size, detail=kind("point", "Plan"), **axes)
    return chart(
        mark({"type": "line", "color": INK, "tooltip": False}, **axes),
        dots | {"params": [plan_choice(story)]},
        suggested_label(story, points, axes["x"], axes["y"]),
        rows=points,
        width=330,
        height=PANEL_PX,
    )


def mix_figure(story: "SupplyStory") -> Figure:
    plans = story.plans
    name = story.name
    shares = {plan["point"]: story.share_label(plan) for plan in plans}
    query = """
        select point, technology, sum(capacity_mw) as mw from frontier_allocations join sites using (site_id)
        where frontier = ? and point in ? group by all order by all
    """
    fleet = [row | {"share": shares[row["point"]]} for row in rows(story.connection, query, [name, list(shares)])]
    power = story.units.power
    energy = story.units.energy
    colour = by_technology(story.connection, "technology", sorted({row["technology"] for row in fleet}))
    y = amount("mw", f"Fleet, {power}", zero=True)
    bars = mark("bar", power.rows(fleet, "mw"), x=_shares(story), y=y, color=colour)
    panels = [chart(bars, width=330, height=220)]
    parts = [part | {"share": shares[part["point"]]} for plan in plans for part in plan["parts"]]
    stores = [part for part in parts if part["kind"] == "store"]
    caption = ""
    if len({part["part"] for part in parts}) > 1 or len(stores) < len(parts):
        ratings = power.rows([{key: part[key] for key in ("share", "part", "mw")} for part in parts], "mw")
        y = amount("mw", f"Stores and backup plant, {power}", zero=True)
        panels.append(
            chart(mark("bar", ratings, x=_shares(story), y=y, color=_part_colour(story)), width=330, height=220)
        )
    elif any(store["mwh"] for store in stores):
        sizes = [
            {"share": store["share"], "mwh": energy.of(store["mwh"]), "text": power.cell(store["mw"] or None)}
            for store in stores
        ]
        axes = {"x": _shares(story), "y": amount("mwh", f"Store, {energy}", zero=True)}
        labels = mark({"type": "text", "dy": -7, "color": INK, "fontSize": 10}, text=kind("text"), **axes)
        (fill,) = technology_colours(story.connection, [stores[0]["part"]]).values()
        panels.append(chart(mark({"type": "bar", "color": fill}, **axes), labels, rows=sizes, width=330, height=220))
        caption = f"The number above each store is its rating in {power}."
    return Figure(f"mix {name}", f"The mix and the store: {name}", side_by_side(*panels), caption)


def _part_colour(story: "SupplyStory", count: int | None = None) -> Spec:
    """For the first so many parts, or for all."""
    names = [part["part"] for part in story.plans[0]["parts"]]
    return by_technology(story.connection, "part", names[:count])


def _time_of(row: Row) -> datetime:
    """Generated days have no date, and are put in 2001."""
    return row["time"] or datetime(2001, 1, 1) + timedelta(days=row["scenario"] % 365)


def _stacked_mw(row: Row) -> list[float]:
    """In the order of `_PARTS`: what fills the demand, and then what is left over."""
    left_mw = row["demand_mw"]
    stacked = []
    for flow in ("output_mw", "discharge_mw", "backup_mw", "bought_mw", "unserved_mw"):
        stacked.append(min(row[flow], left_mw))
        left_mw -= stacked[-1]
    return [*stacked, row["charge_mw"], row["sold_mw"], row["curtailed_mw"]]


def _plans_in_detail(story: "SupplyStory") -> Rows:
    """The suggested one, and those that meet most."""
    return [plan for plan in story.plans[:-_MOST_FORTNIGHTS] if plan["is_suggested"]] + story.plans[-_MOST_FORTNIGHTS:]


def _fortnight(story: "SupplyStory") -> Spec:
    """The 14 days in which each plan's fleet and stores leave most energy unmet."""
    hours = story.frontier["step_hours"]
    power = story.units.power
    found = []
    for plan in _plans_in_detail(story):
        given = [story.name, plan["point"], story.frontier["scenario_set"], 14 * 24 // hours]
        found += [(row, _stacked_mw(row)) for row in rows(story.connection, _FORTNIGHT, given)]
    used = [i for i in range(len(_PARTS)) if any(stacked[i] > 1e-6 * power.size for _, stacked in found)]
    steps = [
        {"point": row["point"], "time": _time_of(row), "demand": _rounded(row["demand_mw"] / power.size)}
        | {str(key): _rounded(stacked[i] / power.size) for key, i in enumerate(used)}
        for row, stacked in found
    ]
    dates = "%-d %b %Y" if story.frontier["real_set"] == story.frontier["scenario_set"] else "%-d %b"
    x = moment("time") | {"axis": {"format": dates}}
    names = [list(_PARTS)[i] for i in used]
    colour = kind("part", scale={"domain": names, "range": [_PARTS[name] for name in names]}, legend={"columns": 5})
    areas = mark(
        {"type": "area", "interpolate": "step-after", "tooltip": False},
        x=x,
        y=amount("value", power.name, zero=True),
        color=colour,
        order={"field": "key", "type": "ordinal"},
    )
    stacked = [
        FOLLOWED,
        {"fold": [str(i) for i in range(len(names))]},
        {"calculate": f"{names}[datum.key]", "as": "part"},
    ]
    demand = mark(
        {"type": "line", "interpolate": "step-after", "color": INK, "strokeWidth": 1},
        x=x,
        y=amount("demand", power.name, zero=True),
    )
    return chart(areas | {"transform": stacked}, demand | {"transform": [FOLLOWED]}, rows=steps, width=780, height=220)


def _rounded(power: float) -> float:
    """To the digits that show, for a building as for a country."""
    return round(power, 2 if power >= 1 else 5)


def _levels(story: "SupplyStory") -> Spec | None:
    """How full each store is over the whole record."""
    points = [plan["point"] for plan in _plans_in_detail(story)]
    levels = rows(story.connection, _LEVELS, [story.name, points, story.frontier["scenario_set"]])
    if not levels:
        return None
    x = moment("time") if levels[0]["time"] else amount("scenario", "Generated day")
    colour = _part_colour(story, sum(part["kind"] == "store" for part in story.plans[0]["parts"]))
    spread = mark(
        {"type": "area", "opacity": 0.15, "tooltip": False},
        x=x,
        y=amount("low", "How full", zero=True, axis={"format": "%"}),
        y2={"field": "high"},
        color=colour,
    )
    line = {"type": "line", "strokeWidth": 1.5, "tooltip": False}
    mean = mark(line, x=x, y=amount("mean", "How full", zero=True), color=colour)
    return chart(spread, mean, rows=levels, width=780, height=140) | {"transform": [FOLLOWED]}


def cost_figure(story: "SupplyStory") -> Figure:
    title = "The most profitable plant" if story.only_sells else "Cost against the share met"
    caption = "Each point is a plan: choose one to see its sites." if len(story.plans) > 1 else ""
    spec = side_by_side(_cost(story), plan_map(story))
    return Figure(f"frontier {story.name}", f"{title}: {story.name}", spec, caption, story.name)


def dispatch_figure(story: "SupplyStory") -> Figure:
    charts = [_fortnight(story)]
    title = "A fortnight of sales" if story.only_sells else "A plan's worst fortnight"
    caption = "Times are UTC." if story.only_sells else "The black line is the demand. Times are UTC."
    levels = _levels(story)
    if levels:
        charts.append(levels)
        caption += " Below that are the stores over the whole record: their mean levels, and the range round those."
    spec = {"vconcat": charts, "resolve": {"scale": {"color": "independent"}}} | following(story)
    return Figure(f"dispatch {story.name}", f"{title}: {story.name}", spec, caption, story.name)
