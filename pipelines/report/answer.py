"""The answer in plain words, and how far to trust it."""

import math

from pipelines.drawing.charts import Section, Table, number
from pipelines.questions.story import Story
from warehouse.database import Connection, rows
from warehouse.study.catalog import load_devices
from warehouse.study.frontiers import Limit


def _limits(story: Story) -> list[Table]:
    """What each limit costs the best plan, and the plan that it costs most."""
    query = """
        select limit_number, zone, technology, min_mw, max_mw, max(capacity_mw) filter (point = $2) as capacity_mw,
            max(cost) filter (point = $2) as cost, max(cost) as most, arg_max(point, (cost, point)) as most_point
        from (select *, coalesce(cost_mw, cost_usd) as cost from frontier_limits where frontier = $1)
        group by all order by all
    """
    point = story.best_plan()["point"]
    limits = rows(story.connection, query, [story.name, point])
    if not limits:
        return []
    names = [str(Limit(**{key: row[key] for key in Limit.model_fields})) for row in limits]
    columns = {
        "Limit": [name[0].upper() + name[1:] for name in names],
        f"MW in plan {point}": [number(row["capacity_mw"]) for row in limits],
        f"What it costs that plan, {story.limit_cost_unit()}": [number(row["cost"]) for row in limits],
        "The most that it costs any": [number(row["most"] or None) for row in limits],
        "In plan": [str(row["most_point"]) if row["most"] else "" for row in limits],
    }
    return [Table.of_columns(columns)]


def answer(stories: list[Story]) -> Section:
    section = Section("The answer")
    for story in stories:
        section.parts.append(story.headline())
        if story.plans:
            section.parts += [*story.tables(), *_limits(story)]
    section.parts += dict.fromkeys(story.explanation for story in stories if story.explanation)
    return section


def _about_plans(story: Story) -> str:
    gaps = [plan["gap"] for plan in story.plans if plan["gap"] is not None]
    if not gaps:
        return story.trust()
    thousandths = math.ceil(round(1000 * max(gaps), 3))  # up, so as to claim no more than is proven
    proof = f"within {thousandths / 1000:.1%} of the best possible" if thousandths else "the best possible"
    proven = f"Each plan of “{story.name}” is proven {proof}, on the set “{story.frontier['scenario_set']}”."
    return f"{proven} {story.trust()}".strip()


def _about_built_in_costs(connection: Connection) -> list[str]:
    query = """
        select dollar_year, string_agg(technology, ', ' order by technology) from technologies
        where has_built_in_costs group by 1 order by 1
    """
    parts = [
        f"in {year} dollars for {names}" if year else f"of no stated year, and not adjusted for inflation, for {names}"
        for year, names in connection.execute(query).fetchall()
    ]
    return [f"Built-in costs are generic, and no quote for these sites. They are {'; '.join(parts)}."] if parts else []


def _about_wakes(connection: Connection) -> list[str]:
    query = """
        select technology, max(capacity_mw / sites.rated_mw) as units,
            bool_or(site_id in (select site_id from site_tranches))
        from frontier_allocations join sites using (site_id) join technologies using (technology)
        where device in ? group by all order by all
    """
    turbines = [name for name, device in load_devices().items() if device["kind"] == "wind"]
    bullets = [
        f"Plans put up to {units:,.0f} turbines of “{name}” at one site, with a flat loss to wakes. Real wakes grow "
        "with the turbines and take most on calm days: set `wakes` on it."
        for name, units, has_wakes in connection.execute(query, [turbines]).fetchall()
        if units > 4 and not has_wakes
    ]
    if connection.execute("select count(*) from site_tranches").fetchall()[0][0]:
        bullets.append("Wakes are modelled within each site, and not between sites.")
    return bullets


def _about_days(connection: Connection, stories: list[Story]) -> list[str]:
    query = "select median(longitude) from frontier_sites join sites using (site_id)"
    longitude = connection.execute(query).fetchall()[0][0]
    zone, offset_h = connection.execute("select day_timezone, day_offset_h from study").fetchall()[0]
    if not any(story.frontier["step_hours"] == 24 and not story.frontier["window_days"] for story in stories):
        return []
    start_h = 0 if longitude is None else round(longitude / 15 - offset_h) % 24
    if 3 <= start_h <= 21:
        return [
            f"Days are those of {zone}, which here begin at about {start_h}:00 by the sun. If output follows the time "
            "of day, local days can give another figure: set `day_timezone`."
        ]
    return [] if zone == "UTC" else [f"Days run from midnight to midnight in the standard time of {zone}."]


def _warnings(connection: Connection) -> list[str]:
    """The gravest first. Those that the study accepts are only named."""
    query = """
        select note from run_notes where not is_accepted
        group by note order by min(list_position(['may_be_wrong', 'assumption', 'remark'], level)), note
    """
    bullets = [note for (note,) in connection.execute(query).fetchall()]
    query = "select distinct code from run_notes where is_accepted order by code"
    accepted = [code for (code,) in connection.execute(query).fetchall()]
    if accepted:
        bullets.append(f"The study accepts these warnings, which the table run_notes has: {', '.join(accepted)}.")
    return bullets


def caveats(connection: Connection, stories: list[Story], more: list[str]) -> Section:
    """The section on how far to trust the results. `more` are further bullets, from other sections."""
    bullets = list(filter(None, (_about_plans(story) for story in stories if story.plans)))
    if stories:
        query = (
            "select max(scenarios) filter (scenario_set = 'history'), bool_or(method != 'history') from scenario_sets"
        )
        days, has_generated = connection.execute(query).fetchall()[0]
        bullets.append(f"History has {days:,} days. The years to come are taken to be of the same climate.")
        if has_generated:
            bullets.append("Generated years repeat history's statistics, and add nothing on rarer weather.")
    bullets += _about_days(connection, stories) + _about_wakes(connection) + _about_built_in_costs(connection)
    bullets += more + _warnings(connection)
    return Section("How far to trust it", [bullets] if bullets else [])
