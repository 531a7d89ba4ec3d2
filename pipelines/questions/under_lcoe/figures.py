"""Frontiers: their curves and bands, each plan on a map, and the spread of its output."""

from typing import TYPE_CHECKING

from pipelines.drawing.charts import (
    INK,
    ORANGE,
    Figure,
    Spec,
    amount,
    chart,
    kind,
    mark,
    side_by_side,
)
from pipelines.drawing.maps import OUTLINES_LEGEND
from pipelines.questions.chosen_plan import FOLLOWED, PANEL_PX, following, plan_choice, plan_map, suggested_label
from warehouse.database import rows

if TYPE_CHECKING:
    from pipelines.questions.under_lcoe.story import LcoeStory

_EXPECTED = "years to come (expected)"
_BINS = 40
_SET_COLOURS = [INK, ORANGE, "#999933", "#44aa99", "#332288", "#bbbbbb"]  # none that a usual technology has


def _curve(story: "LcoeStory") -> Spec:
    """Firm output, expected and on every set of the same step, against the plan's cost or else its mean."""
    plans = {plan["point"]: plan for plan in story.plans}
    power = story.units.power
    column, title = ("lcoe_usd_per_mwh", "Cost") if story.has_costs else ("mean_mw", "Mean output")
    x_unit = story.units.of_column(column)
    query = """
        select point, scenario_set, cvar_mw, cvar_mw_p05, cvar_mw_p95 from frontier_checks
        where frontier = $1 and is_comparable
        union all
        select point, $2, expected_cvar_mw, expected_cvar_mw_p05, expected_cvar_mw_p95 from frontier_points
        where frontier = $1 and expected_cvar_mw is not null
    """
    checks = [
        row | {"x": x_unit.of(plans[row["point"]][column])}
        for row in rows(story.connection, query, [story.name, _EXPECTED])
        if row["point"] in plans and row["cvar_mw"] is not None
    ]
    checks = power.rows(checks, "cvar_mw", "cvar_mw_p05", "cvar_mw_p95")
    sets = sorted({row["scenario_set"] for row in checks}, key=lambda name: (name != _EXPECTED, name))
    shaded = [row for row in checks if row["scenario_set"] == _EXPECTED] or checks
    colour = kind("scenario_set", "Judged on", scale={"domain": sets, "range": _SET_COLOURS}, legend={"columns": 2})
    y_title = f"Output on the {story.tail}, {power}"
    axes: Spec = {"x": amount("x", f"{title}, {x_unit}"), "y": amount("cvar_mw", y_title), "color": colour}
    band = axes | {"y": amount("cvar_mw_p05", y_title), "y2": {"field": "cvar_mw_p95"}}
    size = {"condition": {"param": "plan", "value": 260}, "value": 70}
    points = mark(
        {"type": "circle", "opacity": 1, "cursor": "pointer"}, size=size, detail=kind("point", "Plan"), **axes
    )
    quiet = {"tooltip": False}
    return chart(
        mark(
            quiet | {"type": "area" if len(plans) > 1 else "rule", "opacity": 0.13 if len(plans) > 1 else 0.6},
            shaded,
            **band,
        ),
        mark(quiet | {"type": "line"}, **axes),
        points | {"params": [plan_choice(story)]},
        suggested_label(story, [row for row in checks if row["scenario_set"] == sets[0]], axes["x"], axes["y"]),
        rows=checks,
        width=330,
        height=PANEL_PX,
    )


def _distribution(story: "LcoeStory") -> Spec:
    """A histogram of the chosen plan's output, with its worst scenarios and their mean marked."""
    query = f"""
        with output as (
            select point, output_mw, max(output_mw) over () / {_BINS} * 1.000001 + 1e-9 as width_mw,
                row_number() over (plan order by output_mw) <= ceil($4 * count(*) over plan) as is_worst,
                count(*) over plan as scenarios
            from {"frontier_windows" if story.frontier["window_days"] else "frontier_output"}
            where frontier = $1 and point in $2 and scenario_set = $3
            window plan as (partition by point)
        ),
        bins as (
            select point, floor(output_mw / width_mw) * width_mw as from_mw, from_mw + width_mw as to_mw, is_worst,
                count(*) / any_value(scenarios) as share
            from output group by all
        )
        select point, from_mw, to_mw, is_worst,
            sum(share) over (partition by point, from_mw order by is_worst desc) as top, top - share as bottom
        from bins order by all
    """
    given = [
        story.name,
        [plan["point"] for plan in story.plans],
        story.frontier["scenario_set"],
        story.frontier["alpha"],
    ]
    worst = f"The {story.tail}"
    bins = [row | {"part": worst if row["is_worst"] else "The rest"} for row in rows(story.connection, query, given)]
    firm = [
        {"point": plan["point"], "from_mw": plan["cvar_mw"], "text": f"Plan {plan['point']}: promised firm output"}
        for plan in story.plans
    ]
    power = story.units.power
    bins = power.rows(bins, "from_mw", "to_mw")
    firm = power.rows(firm, "from_mw")
    x = amount("from_mw", f"Output, {power}", scale={"domain": [0, max(row["to_mw"] for row in bins)]})
    bars = mark(
        {"type": "rect", "tooltip": False, "stroke": "white", "strokeWidth": 0.5},
        bins,
        x=x,
        x2={"field": "to_mw"},
        y=amount("top", "Share of the time", zero=True, axis={"format": ".0%", "tickCount": 4}),
        y2={"field": "bottom"},
        color=kind("part", scale={"domain": [worst, "The rest"], "range": [ORANGE, "#b8c4d0"]}),
    )
    label = mark({"type": "text", "align": "left", "dx": 4, "y": 6, "color": INK}, firm, x=x, text=kind("text"))
    layers = (bars, mark({"type": "rule", "color": INK}, firm, x=x), label)
    return chart(*(layer | {"transform": [FOLLOWED]} for layer in layers), width=780, height=140)


def mixes(stories: "list[LcoeStory]") -> list[Figure]:
    """Firm output and deviation against LCOE, for each group of frontiers with costs that have the same tail."""
    figures: list[Figure] = []
    for tail in dict.fromkeys(story.tail for story in stories):
        alike = [story for story in stories if story.tail == tail and story.has_costs and story.plans]
        if len(alike) < 2:
            continue
        is_expected = all(story.has_expected for story in alike)
        query = f"""
            select if(count(distinct mix) over (partition by frontier) = 1, frontier || ': ' || mix, frontier) as mix,
                point, lcoe_usd_per_mwh, std_pu,
                {"expected_cvar_pu" if is_expected else "cvar_pu"} as firm_pu
            from frontier_mixes where frontier in ? order by frontier, point
        """
        price = alike[0].units.price
        points = price.rows(rows(alike[0].connection, query, [[story.name for story in alike]]), "lcoe_usd_per_mwh")
        panels = [
            mark(
                {"type": "line", "point": True},
                points,
                x=amount("lcoe_usd_per_mwh", f"LCOE, {price}"),
                y=amount(column, f"{title}, of capacity", zero=True, axis={"format": "%"}),
                color=kind("mix", legend={"columns": 2, "labelLimit": 380}),
            )
            for column, title in (("firm_pu", f"Output on the {tail}"), ("std_pu", "Standard deviation"))
        ]
        spec = {"hconcat": [chart(panel, width=370, height=300) for panel in panels], "spacing": 30}
        caption = "What to expect on years to come." if is_expected else "What each frontier promises on its own set."
        caption += " Cheaper is to the left. More firm output is better, and so is less deviation."
        figures.append(Figure(f"mixes {tail}" if figures else "mixes", "The mixes compared", spec, caption))
    return figures


def frontier_figure(story: "LcoeStory") -> Figure:
    spec = side_by_side(_curve(story), plan_map(story))
    caption = "Each point is a plan: choose one to map it. Shading is the 90% band."
    if any(plan["sites"] and plan["sites"][0]["latitude"] is not None for plan in story.plans):
        caption += " Grey dots are the other feasible sites."
        if story.frontier["radius_km"]:
            caption += " Dashed rings are collection circles."
        if rows(story.connection, "from outlines limit 1"):
            caption += f" {OUTLINES_LEGEND}"
    return Figure(f"frontier {story.name}", f"Firmness and where the units go: {story.name}", spec, caption, story.name)


def output_figure(story: "LcoeStory") -> Figure:
    spec = _distribution(story) | following(story)
    return Figure(f"output {story.name}", f"The spread of a plan's output: {story.name}", spec, frontier=story.name)
