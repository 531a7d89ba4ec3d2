"""Each plan's yearly energy, and its worst lulls on the real record."""

from typing import Any

from pipelines.drawing.charts import GREY, INK, Figure, Rows, Section, Table, amount, chart, kind, mark, number
from pipelines.questions.story import plan_to_build
from warehouse.database import Connection, rows

_PLANS = """
    with lulls as (
        select frontier, point, arg_min(lull, (-days, mean_mw, first_day)) as longest,
            arg_min(lull, (lowest_mw, -days, first_day)) as deepest
        from frontier_droughts as lull where scenario_set in ('history', 'holdout') group by all
    )
    select point, p50_mwh, p90_mwh, p99_mwh, longest, deepest
    from frontier_points
    left join (from frontier_yields where scenario_set = 'history') using (frontier, point)
    left join lulls using (frontier, point)
    where frontier = ?
"""
_LEVELS = {"P50": "p50_mwh", "P90": "p90_mwh", "P99": "p99_mwh"}


def _gwh(energy_mwh: float | None) -> float | None:
    return None if energy_mwh is None else energy_mwh / 1000


def _dates(lull: dict[str, Any]) -> str:
    return str(lull["first_day"]) if lull["days"] == 1 else f"{lull['first_day']} to {lull['last_day']}"


def _table(plans: Rows) -> Table:
    longest, deepest = [p["longest"] for p in plans], [p["deepest"] for p in plans]
    return Table.of_columns(
        {"Plan": [str(p["point"]) for p in plans]}
        | {f"{level} GWh": [number(_gwh(p[column])) for p in plans] for level, column in _LEVELS.items()}
        | {
            "Longest lull, days": [str(lull["days"]) if lull else "" for lull in longest],
            "Its dates": [_dates(lull) if lull else "" for lull in longest],
            "Worst day, MW": [number(lull["lowest_mw"]) if lull else "" for lull in deepest],
            "In the lull of": [_dates(lull) if lull else "" for lull in deepest],
        }
    )


def _years(connection: Connection, name: str, plan: dict[str, Any]) -> list[Figure]:
    query = """
        select year, if(scenario_set = 'history', 'History', 'Held out') as part, energy_mwh / 1000 as energy_gwh
        from frontier_years
        where frontier = ? and point = ? and scenario_set in ('history', 'holdout') and energy_mwh is not null
        order by year
    """
    if len(years := rows(connection, query, [name, plan["point"]])) < 3:
        return []
    levels = [{"level": level, "energy_gwh": _gwh(plan[column])} for level, column in _LEVELS.items() if plan[column]]
    y = amount("energy_gwh", "Energy, GWh")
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
    title = f"Yearly energy of plan {plan['point']}: {name}"
    return [Figure(f"years {name}", title, chart(*layers, width=780, height=180))]


def years_and_lulls(connection: Connection, found: Rows) -> Section:
    section = Section("Years and lulls")
    for frontier in [frontier for frontier in found if frontier["plans"]]:
        name = frontier["frontier"]
        figures = {row["point"]: row for row in rows(connection, _PLANS, [name])}
        shown = [p for p in frontier["plans"] if p["label"] != "turning_point"]
        if len((table := _table([figures[p["point"]] for p in shown])).header) > 1:
            section.parts += [f"The plans of “{name}”:", table]
            section.parts += _years(connection, name, figures[plan_to_build(frontier)["point"]])
    if section.parts:
        section.parts.insert(
            0,
            "P90 is the energy that nine years of ten should exceed. It comes from history's whole years, and allows "
            "for how few they are. A lull is a run of days under half of a plan's mean, held-out years included.",
        )
    return section
