"""The answer in plain words, and how far to trust it."""

from typing import Any

from pipelines.drawing.charts import Rows, Section, Table, fixed, number
from pipelines.questions.story import MOST_PLANS, best_plan
from pipelines.questions.supply.figures import supply_table
from pipelines.questions.under_lcoe.headline import VERDICTS, band, headline
from warehouse.database import Connection, rows
from warehouse.study.catalog import load_devices
from warehouse.study.frontiers import Limit


def _plans(frontier: dict[str, Any]) -> Table:
    plans = frontier["plans"]
    return Table.of_columns({
        "Plan": [f"{p['point']}\N{NO-BREAK SPACE}{(p['label'] or '').replace('_', ' ')}".strip() for p in plans],
        "$/MWh": [fixed(p["lcoe_usd_per_mwh"], ",.2f") for p in plans],
        "Expected firm MW": [number(p["expected_cvar_mw"]) for p in plans],
        "Its 90% band": [band(p, "expected_cvar_mw") for p in plans],
        "Promised firm MW": [number(p["cvar_mw"]) for p in plans],
        "90% band": ["" if frontier["has_expected"] else band(p, "cvar_mw") for p in plans],
        "On history": [number(p["history_mw"]) for p in plans],
        "On held-out years": [number(p["holdout_mw"]) for p in plans],
        "Mean MW": [number(p["mean_mw"]) for p in plans],
        "Lost to wakes": [fixed(p["wake_loss"], ".1%") for p in plans],
        "Deviation MW": [number(p["std_mw"]) if frontier["risk"] == "variance" else "" for p in plans],
        "90% band, $/MWh": [band(p, "lcoe_usd_per_mwh", ",.2f") for p in plans],
    })  # fmt: skip


def _steps(steps: Rows) -> Table:
    """What each plan gains and costs over the next cheaper one."""
    columns = {
        "Step": [f"{s['compared_with_point']}→{s['point']}" for s in steps],
        "Verdict": [VERDICTS[s["verdict"]][0].removeprefix("is ").capitalize() for s in steps],
        "Costs, $/MWh": [fixed(s["extra_lcoe_usd_per_mwh"], "+,.2f") for s in steps],
        "Expected gain, MW": [number(s["expected_gain_mw"], 2, "+") for s in steps],
        "Its 90% band": [band(s, "expected_gain_mw") for s in steps],
        "Promised gain": [number(s["promised_gain_mw"], 2, "+") for s in steps],
        "On held-out years": [number(s["holdout_gain_mw"], 2, "+") for s in steps],
        "90% band there": [band(s, "holdout_gain_mw") for s in steps],
    }
    return Table.of_columns(columns, text_columns=2)


def _limits(connection: Connection, frontier: dict[str, Any]) -> Table | None:
    """What each limit costs the best plan, and the plan that it costs most."""
    query = """
        select limit_number, zone, technology, min_mw, max_mw, max(capacity_mw) filter (point = $2) as capacity_mw,
            max(cost) filter (point = $2) as cost, max(cost) as most, arg_max(point, (cost, point)) as most_point
        from (select *, coalesce(cost_mw, cost_usd) as cost from frontier_limits where frontier = $1)
        group by all order by all
    """
    point, unit = (
        best_plan(frontier)["point"],
        {"cvar": "firm MW", "variance": "MW of deviation"}.get(frontier["risk"], "$ a year"),
    )
    if not (limits := rows(connection, query, [frontier["frontier"], point])):
        return None
    names = [str(Limit(**{key: row[key] for key in Limit.model_fields})) for row in limits]
    return Table.of_columns({
        "Limit": [name[0].upper() + name[1:] for name in names],
        f"MW in plan {point}": [number(row["capacity_mw"]) for row in limits],
        f"What it costs that plan, {unit}": [number(row["cost"]) for row in limits],
        "The most that it costs any": [number(row["most"] or None) for row in limits],
        "In plan": [str(row["most_point"]) if row["most"] else "" for row in limits],
    })  # fmt: skip


def answer(connection: Connection, found: Rows) -> Section:
    section = Section("The answer")
    for frontier in found:
        section.parts.append(headline(frontier))
        if frontier["plans"] and frontier["risk"] == "shortfall":
            section.parts.append(supply_table(frontier["plans"]))
        elif frontier["plans"] and frontier["method"] != "critical_line":
            section.parts.append(_plans(frontier))
            if 0 < len(steps := [c for c in frontier["comparisons"] if c["is_step"]]) < MOST_PLANS:
                section.parts.append(_steps(steps))
        if frontier["plans"] and (limits := _limits(connection, frontier)):
            section.parts.append(limits)
    if any(frontier["risk"] != "shortfall" for frontier in found):
        section.parts.append(
            "Firm output is the mean over the worst times (CVaR). A plan is fitted to the weather that it saw, so it "
            "promises more than to expect. Bands are on the average over many years; a single year can fall outside. "
            "A gain is real if its band, expected or held out, lies above zero."
        )
    return section


def _about_plans(frontier: dict[str, Any]) -> str:
    name, plans, sentences = f"“{frontier['frontier']}”", frontier["plans"], []
    first, best = plans[0], best_plan(frontier)
    if gaps := [plan["gap"] for plan in plans if plan["gap"] is not None]:
        proof = f"within {max(gaps):.1%} of the best possible" if max(gaps) >= 5e-4 else "the best possible"
        sentences.append(f"Each plan of {name} is proven {proof}, on the set “{frontier['scenario_set']}”.")
    if frontier["risk"] == "shortfall":
        if best["holdout_share_met"] is None:
            sentences.append("Its plans are fitted to those years and checked on no others, where they may meet less.")
    elif best["holdout_mw"] is not None:
        expected = f" and an expected {number(best['expected_cvar_mw'])}" if frontier["has_expected"] else ""
        sentences.append(
            f"On the {frontier['tail']} that it never saw, its best plan gave {number(best['holdout_mw'])} MW against "
            f"a promise of {number(best['cvar_mw'])}{expected}; its first plan gave {number(first['holdout_mw'])}."
        )
    elif not frontier["has_expected"]:
        sentences.append(f"{name} was neither cross-validated nor checked on held-out years, so expect less from it.")
    return " ".join(sentences)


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


def _about_days(connection: Connection, found: Rows) -> list[str]:
    query = "select median(longitude) from frontier_sites join sites using (site_id)"
    longitude = connection.execute(query).fetchall()[0][0]
    zone, offset_h = connection.execute("select day_timezone, day_offset_h from study").fetchall()[0]
    if not any(frontier["step_hours"] == 24 and not frontier["window_days"] for frontier in found):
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


def caveats(connection: Connection, found: Rows, more: list[str]) -> Section:
    """The section on how far to trust the results. `more` are further bullets, from other sections."""
    bullets = [text for frontier in found if frontier["plans"] and (text := _about_plans(frontier))]
    if found:
        query = (
            "select max(scenarios) filter (scenario_set = 'history'), bool_or(method != 'history') from scenario_sets"
        )
        days, has_generated = connection.execute(query).fetchall()[0]
        bullets.append(f"History has {days:,} days. The years to come are taken to be of the same climate.")
        if has_generated:
            bullets.append("Generated years repeat history's statistics, and add nothing on rarer weather.")
    bullets += _about_days(connection, found) + _about_wakes(connection) + _about_built_in_costs(connection)
    bullets += more + _warnings(connection)
    return Section("How far to trust it", [bullets] if bullets else [])
