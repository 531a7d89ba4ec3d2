"""Choosing one plan of a frontier in a figure, and showing where its units stand."""

from pipelines.common.sphere import circle
from pipelines.drawing.charts import GREY, INK, Rows, Spec, amount, chart, kind, mark
from pipelines.drawing.colours import by_technology
from pipelines.drawing.maps import MapFrame, size_legend, thinned
from pipelines.questions.story import Story
from warehouse.database import rows

PANEL_PX = 290  # a frontier and its map then fit beside the answer
CHOSEN = {"filter": {"param": "plan"}}  # in a figure with `plan_choice`
FOLLOWED = {"filter": "datum.point == plan_point"}  # in one with `following`


def plan_choice(story: Story) -> Spec:
    """A Vega-Lite selection of one plan, by a click or from a list."""
    return {
        "name": "plan",
        "select": {
            "type": "point",
            "fields": ["point"],
            "on": "click[event.item && event.item.datum]",
            "toggle": False,
            "clear": False,
        },
        "value": [{"point": story.plan_to_build()["point"]}],
        "bind": _list_of_plans(story),
    }


def following(story: Story) -> Spec:
    """The parameters of a figure that shows the plan which is chosen in another. The page keeps the two alike."""
    return {"params": [{"name": "plan_point", "value": story.plan_to_build()["point"], "bind": _list_of_plans(story)}]}


def _list_of_plans(story: Story) -> Spec:
    return {"input": "select", "options": [plan["point"] for plan in story.plans], "name": "Show plan "}


def suggested_label(story: Story, points: Rows, x: Spec, y: Spec) -> Spec:
    """A layer that names the suggested plan among a curve's points."""
    point = story.plan_to_build()["point"]
    labelled = [row for row in points if row["point"] == point and len(story.plans) > 1]
    style = {"type": "text", "text": "Suggested", "dy": 18, "fontWeight": "bold", "color": INK, "tooltip": False}
    return mark(style, labelled, x=x, y=y)


def plan_map(story: Story) -> Spec:
    """Where the chosen plan's units stand; or bars of its largest sites, if they have no coordinates."""
    shown = [story.name, [plan["point"] for plan in story.plans]]
    query = """
        select point, site_id, technology, latitude, longitude, units, capacity_mw,
            -- Sites at one place are drawn side by side.
            12 * (row_number() over (place order by site_id) - (count(*) over place + 1) / 2) as shift_px
        from frontier_allocations join sites using (site_id) where frontier = ? and point in ?
        window place as (partition by point, latitude, longitude) order by all
    """
    power = story.units.power
    placed = power.rows(rows(story.connection, query, shown), "capacity_mw")
    colour = by_technology(story.connection, "technology", sorted({row["technology"] for row in placed}))
    if not placed or any(row["latitude"] is None for row in placed):
        bars = mark(
            "bar",
            placed,
            x=amount("capacity_mw", power.name, zero=True, axis={"tickCount": 4}),
            y=kind("site_id", sort="-x"),
            color=colour,
        )
        top = [
            CHOSEN,
            {"window": [{"op": "row_number", "as": "rank"}], "sort": [{"field": "capacity_mw", "order": "descending"}]},
            {"filter": "datum.rank <= 25"},
        ]
        return chart(bars | {"transform": top}, width=220, height=PANEL_PX)
    rings = [
        {
            "point": centre["point"],
            "technology": centre["technology"],
            "position": i,
            "latitude": north,
            "longitude": east,
        }
        for centre in rows(story.connection, "from frontier_centres where frontier = ? and point in ?", shown)
        for i, (north, east) in enumerate(
            zip(*circle(centre["latitude"], centre["longitude"], centre["radius_km"]), strict=True)
        )
    ]
    others = thinned(
        rows(
            story.connection,
            "select distinct latitude, longitude from sites where is_feasible and latitude is not null order by all",
        ),
        1500,
    )
    frame = MapFrame(story.connection, placed + rings + others, PANEL_PX)
    largest = max(row["capacity_mw"] for row in placed)
    tips = [kind("site_id", "Site"), amount("units", "Units"), amount("capacity_mw", power.name)]
    return frame.draw(
        frame.layer({"type": "circle", "color": GREY, "size": 6, "opacity": 0.4, "tooltip": False}, others),
        frame.layer(
            {"type": "line", "strokeWidth": 1, "strokeDash": [4, 3], "tooltip": False},
            rings,
            color=colour,
            order={"field": "position", "type": "quantitative"},
        )
        | {"transform": [CHOSEN]},
        frame.layer(
            {"type": "circle", "opacity": 0.85, "xOffset": {"expr": "datum.shift_px"}},
            placed,
            color=colour,
            size=amount(
                "capacity_mw",
                power.name,
                scale={"domain": [0, largest], "range": [8, 260]},
                legend=size_legend(largest, power.name) | {"title": None},
            ),
            tooltip=[{key: tip[key] for key in ("field", "type", "title")} for tip in tips],
        )
        | {"transform": [CHOSEN]},
    )
