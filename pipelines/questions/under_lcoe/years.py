"""Each plan's yearly energy, and its worst lulls on the real record."""

from typing import TYPE_CHECKING, Any

from pipelines.drawing.charts import GREY, INK, Figure, Rows, Table, amount, chart, kind, mark
from pipelines.drawing.units import Units
from warehouse.database import rows

if TYPE_CHECKING:
    from pipelines.questions.under_lcoe.story import LcoeStory

_PLANS = """
    with lulls as (
        select frontier, point, arg_min(lull, (-days, mean_mw, first_day)) as longest,
            arg_min(lull, (lowest_mw, -days, first_day)) as deepest
        from frontier_droughts as lull where scenario_set in ('history', 'holdout') group by all
    )
    select point, p50_mwh, p90_mwh, p99_mwh, longest, deepest
    from frontier_points
    left join (from frontier_yields where scenario_set = $2) using (frontier, point)
    left join lulls using (frontier, point)
    where frontier = $1
"""
_LEVELS = {"P50": "p50_mwh", "P90": "p90_mwh", "P99": "p99_mwh"}


def _dates(lull: dict[str, Any]) -> str:
    return str(lull["first_day"]) if lull["days"] == 1 else f"{lull['first_day']} to {lull['last_day']}"


def _table(plans: Rows, units: Units) -> Table:
    energy = units.yearly_energy
    longest = [plan["longest"] for plan in plans]
    deepest = [plan["deepest"] for plan in plans]
    return Table.of_columns(
        {"Plan": [str(plan["point"]) for plan in plans]}
        | {f"{level} {energy}": [energy.cell(plan[column]) for plan in plans] for level, column in _LEVELS.items()}
        | {
            "Longest lull, days": [str(lull["days"]) if lull else "" for lull in longest],
            "Its dates": [_dates(lull) if lull else "" for lull in longest],
            f"Worst day, {units.power}": [units.power.cell(lull["lowest_mw"]) if lull else "" for lull in deepest],
            "In the lull of": [_dates(lull) if lull else "" for lull in deepest],
        }
    )


def _energy_sets(frontier: dict[str, Any]) -> list[str | None]:
    """The real set on which to count energy, and its held-out twin. Days would hide what a link curtails in hours."""
    is_finer = frontier["link_mw"] and frontier["step_hours"] < 24
    return [frontier["real_set"], frontier["holdout_set"]] if is_finer else ["history", "holdout"]


def _years(story: "LcoeStory", plan: dict[str, Any]) -> list[Figure]:
    query = """
        select year, if(scenario_set = $3, 'History', 'Held out') as part, energy_mwh
        from frontier_years
        where frontier = $1 and point = $2 and scenario_set in ($3, $4) and energy_mwh is not null
        order by year
    """
    years = rows(story.connection, query, [story.name, plan["point"], *_energy_sets(story.frontier)])
    if len(years) < 3:
        return []
    energy = story.units.yearly_energy
    years = energy.rows(years, "energy_mwh")
    levels = [{"level": level, "energy_mwh": plan[column]} for level, column in _LEVELS.items() if plan[column]]
    levels = energy.rows(levels, "energy_mwh")
    y = amount("energy_mwh", f"Energy, {energy}")
    dots = {"type": "circle", "size": 70, "opacity": 1}
    layers = [
        mark({"type": "rule", "color": GREY, "strokeDash": [4, 3]}, levels, y=y),
        mark({"type": "text", "align": "left", "x": "width", "dx": 4, "color": INK}, levels, y=y, text=kind("level")),
        mark(
            dots,
            years,
            x={"field": "year", "type": "ordinal", "title": None},
            y=y,
            color=kind("part", sort="descending"),
        ),
    ]
    title = f"Yearly energy of plan {plan['point']}: {story.name}"
    return [Figure(f"years {story.name}", title, chart(*layers, width=780, height=180))]


def years_and_lulls(story: "LcoeStory") -> list[str | Table | Figure]:
    """Nothing if the record has neither a whole year nor a lull."""
    real_set, _ = _energy_sets(story.frontier)
    figures = {row["point"]: row for row in rows(story.connection, _PLANS, [story.name, real_set])}
    table = _table([figures[plan["point"]] for plan in story.plans if plan["label"] != "turning_point"], story.units)
    if len(table.header) == 1:
        return []
    yearly = _years(story, figures[story.plan_to_build()["point"]])
    return [f"The plans of “{story.name}”:", table, *yearly]
