"""Mean against deviation; and critical lines over single sites, as in Thomaidis et al. (2016), figures 4 to 6."""

from collections import defaultdict
from typing import TYPE_CHECKING

from pipelines.drawing.charts import INK, Figure, Spec, amount, chart, kind, mark
from pipelines.drawing.colours import by_technology
from pipelines.drawing.maps import thinned
from warehouse.database import rows

if TYPE_CHECKING:
    from pipelines.questions.variance.story import VarianceStory

_MOST_UNUSED_SITES = 2500
_SITES = """
    select site_id, technology, avg(capacity_factor) as mean_pu, stddev_samp(capacity_factor) as std_pu,
        site_id in (select site_id from frontier_sites where frontier in $2) as is_used
    from scenarios join sites using (site_id)
    where scenario_set = $1 and technology in (
        select technology from frontier_allocations join sites using (site_id) where frontier in $2
    )
    group by site_id, technology order by hash(site_id)
"""
_NAMES = {
    "max_return": "Highest mean",
    "min_cv": "Least deviation for its mean",
    "min_variance": "Least deviation",
    "equal_weight": "Equal shares",
    "target": "Target",
}
_SHAPES = ["triangle-up", "diamond", "square", "cross", "triangle-down"]


def mean_against_deviation(story: "VarianceStory") -> Figure:
    points = [{key: plan[key] for key in ("point", "std_pu", "mean_pu")} for plan in story.plans]
    line = mark(
        {"type": "line", "point": True, "order": False},
        points,
        x=amount("std_pu", "Standard deviation, of capacity", axis={"format": "~%"}),
        y=amount("mean_pu", "Mean, of capacity", axis={"format": "~%"}),
    )
    return Figure(f"variance {story.name}", f"Mean against deviation: {story.name}", chart(line))


def _chart(scenario_set: str, stories: "list[VarianceStory]") -> Spec:
    sites = rows(stories[0].connection, _SITES, [scenario_set, [story.name for story in stories]])
    used = [site for site in sites if site["is_used"]]
    unused = [site for site in sites if not site["is_used"]]
    plans = [
        {"frontier": story.name, "name": _NAMES.get(plan["label"])}
        | {key: plan[key] for key in ("point", "label", "std_pu", "mean_pu")}
        for story in stories
        for plan in story.all_plans
    ]
    axes: Spec = {
        "x": amount("std_pu", "Standard deviation, of capacity", zero=True, axis={"format": "%"}),
        "y": amount("mean_pu", "Mean, of capacity", axis={"format": "%"}),
    }
    technologies = sorted({site["technology"] for site in sites})
    colour = by_technology(stories[0].connection, "technology", technologies, "Single sites")
    of_sites = axes | {"color": colour, "detail": kind("site_id", "Site")}
    named = [plan for plan in plans if plan["name"]]
    shapes = {
        name: shape
        for name, shape in zip(_NAMES.values(), _SHAPES, strict=True)
        if any(plan["name"] == name for plan in named)
    }
    return chart(
        mark({"type": "circle", "size": 14, "opacity": 0.3}, thinned(unused, _MOST_UNUSED_SITES), **of_sites),
        mark({"type": "circle", "size": 45, "opacity": 1, "stroke": "white", "strokeWidth": 0.7}, used, **of_sites),
        mark(
            {"type": "line", "color": INK, "strokeWidth": 1.5, "tooltip": False},
            [plan for plan in plans if plan["label"] != "equal_weight"],
            strokeDash=kind("frontier", "Frontier", legend={"columns": 1, "symbolStrokeColor": INK}),
            order=amount("mean_pu", None),
            **axes,
        ),
        mark(
            {"type": "point", "color": INK, "fill": "white", "size": 70, "opacity": 1, "strokeWidth": 1.5},
            named,
            shape=kind(
                "name", "Plan", scale={"domain": list(shapes), "range": list(shapes.values())}, legend={"columns": 1}
            ),
            detail=kind("frontier", "Frontier"),
            **axes,
        ),
        width=640,
        height=380,
    )


def critical_lines(stories: "list[VarianceStory]") -> list[Figure]:
    """One figure for the critical lines of each scenario set."""
    by_set = defaultdict(list)
    for story in stories:
        if story.plans:
            by_set[story.frontier["scenario_set"]].append(story)
    caption = (
        "Each dot is all the capacity at one site, and the larger dots are the sites that some plan on a line uses. A "
        "line lies to the left of the dots because its sites make up for each other."
    )
    return [
        Figure(f"lines {name}", f"Critical lines and single sites, on {name}", _chart(name, lines), caption)
        for name, lines in by_set.items()
    ]
