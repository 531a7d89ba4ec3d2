"""The answer in plain words, and how far to trust it."""

import math
from itertools import pairwise
from typing import Any

from pipelines.report.charts import Rows, Section, Table, fixed, number
from warehouse.database import Connection, rows

MOST_PLANS = 40
_PLANS = """
    select points.*, own.cvar_mw_p05, own.cvar_mw_p95, history.cvar_mw as history_mw, holdout.cvar_mw as holdout_mw
    from frontier_points as points
    join frontiers using (frontier)
    join frontier_checks as own using (frontier, point, scenario_set)
    left join (from frontier_checks where scenario_set = 'history') as history using (frontier, point)
    left join (from frontier_checks where scenario_set = 'holdout') as holdout using (frontier, point)
    where frontier = ?
    order by if(method = 'critical_line', null, round(points.lcoe_usd_per_mwh, 6)), points.mean_mw desc, point
"""


def frontiers(connection: Connection) -> Rows:
    """Every frontier with its plans, from the cheapest or the most productive. A long critical line is thinned."""
    found = rows(
        connection,
        "select f.*, step_hours from frontiers as f join scenario_sets using (scenario_set) order by frontier",
    )
    for frontier in found:
        plans = rows(connection, _PLANS, [frontier["frontier"]])
        step = max(1, math.ceil(len(plans) / MOST_PLANS))
        plans = [plan for i, plan in enumerate(plans) if i % step == 0 or plan["label"] not in (None, "turning_point")]
        frontier["plans"] = plans
        frontier["has_costs"] = frontier["method"] != "critical_line" and all(p["lcoe_usd_per_mwh"] for p in plans)
        frontier["worst"] = (
            f"worst {frontier['alpha'] * 100:g}% of {'days' if frontier['step_hours'] == 24 else 'steps'}"
        )
    return found


def best_plan(frontier: dict[str, Any]) -> dict[str, Any]:
    """The firmest plan of a CVaR frontier, or the steadiest of a variance frontier."""
    return dict(min(frontier["plans"], key=lambda p: -p["objective_mw"] if frontier["risk"] == "cvar" else p["std_mw"]))


def _sentences(frontier: dict[str, Any]) -> str:
    name, plans, worst = f"“{frontier['frontier']}”", frontier["plans"], frontier["worst"]
    if not plans:
        return f"No plan of {name} meets its limits."
    first, best = plans[0], best_plan(frontier)
    if not frontier["has_costs"]:
        text = (
            f"In {name}, the most productive plan averages {first['mean_pu']:.1%} of its capacity, and gives "
            f"{first['cvar_pu']:.1%} on the {worst}."
        )
        if best["point"] != first["point"]:
            text += f" The steadiest averages {best['mean_pu']:.1%}, and gives {best['cvar_pu']:.1%} on those."
        return text
    text = (
        f"In {name}, the cheapest fleet of {number(first['capacity_mw'])} MW costs "
        f"${first['lcoe_usd_per_mwh']:,.2f} per MWh, and averages {number(first['cvar_mw'])} MW on the {worst}."
    )
    if best["point"] == first["point"]:
        return f"{text} No dearer plan here does better." if len(plans) > 1 else text
    rise = best["lcoe_usd_per_mwh"] / first["lcoe_usd_per_mwh"] - 1
    dearer = f"${best['lcoe_usd_per_mwh']:,.2f} per MWh, which is {rise:.1%} more"
    if frontier["risk"] == "variance":
        return text + (
            f" The steadiest varies by {number(best['std_mw'])} MW in place of {number(first['std_mw'])}, gives "
            f"{number(best['cvar_mw'])} MW on its worst, and costs {dearer}."
        )
    text += f" The firmest raises that to {number(best['cvar_mw'])} MW for {dearer}."
    half = next(plan for plan in plans if 2 * plan["cvar_mw"] >= first["cvar_mw"] + best["cvar_mw"])
    rise = half["lcoe_usd_per_mwh"] / first["lcoe_usd_per_mwh"] - 1
    if half["point"] not in (first["point"], best["point"]):
        text += f" Plan {half['point']} gets at least half of that gain for {rise:.1%} more."
    return text


def _steps(frontier: dict[str, Any]) -> Table:
    """A frontier's plans as a table, with what each gains and costs over the one before. Empty columns are left out."""
    plans, on = frontier["plans"], frontier["scenario_set"]
    columns: dict[str, list[str]] = {
        "Plan": [f"{p['point']} {(p['label'] or '').replace('_', ' ')}" for p in plans],
        "$/MWh": [fixed(p["lcoe_usd_per_mwh"], ",.2f") for p in plans],
        "Mean MW": [number(p["mean_mw"]) for p in plans],
        "Deviation MW": [number(p["std_mw"]) if frontier["risk"] == "variance" else "" for p in plans],
        "Firm MW": [number(p["cvar_mw"]) for p in plans],
        "90% band": [
            f"{number(p['cvar_mw_p05'])} to {number(p['cvar_mw_p95'])}" if p["cvar_mw_p05"] is not None else ""
            for p in plans
        ],
        "On history": [number(p["history_mw"]) if on != "history" else "" for p in plans],
        "On held-out days": [number(p["holdout_mw"]) if on != "holdout" else "" for p in plans],
    }
    if frontier["has_costs"]:
        pairs = list(pairwise(plans))
        columns["Step gains, firm MW"] = ["", *(number(b["cvar_mw"] - a["cvar_mw"], 2, "+") for a, b in pairs)]
        columns["Step costs, $/MWh"] = [
            "",
            *(f"{b['lcoe_usd_per_mwh'] - a['lcoe_usd_per_mwh']:+,.2f}" for a, b in pairs),
        ]
    columns = {title: cells for title, cells in columns.items() if any(cells)}
    return Table(list(columns), [list(row) for row in zip(*columns.values(), strict=True)])


def answer(found: Rows) -> Section:
    section = Section("The answer")
    for frontier in found:
        section.parts.append(_sentences(frontier))
        if frontier["plans"] and frontier["method"] != "critical_line":
            section.parts.append(_steps(frontier))
    if found:
        section.parts.append(
            "Firm output is the mean over those worst days (CVaR). Each step is from the plan above it."
        )
    return section


def _about_plans(frontier: dict[str, Any]) -> list[str]:
    name, plans, bullets = f"“{frontier['frontier']}”", frontier["plans"], []
    first, best = plans[0], best_plan(frontier)
    if gaps := [plan["gap"] for plan in plans if plan["gap"] is not None]:
        proof = f"within {max(gaps):.1%} of the best possible" if max(gaps) >= 5e-4 else "the best possible"
        bullets.append(f"Each plan of {name} is proven {proof}, on the set “{frontier['scenario_set']}”.")
    if best["holdout_mw"] is not None and frontier["scenario_set"] != "holdout":
        bullets.append(
            f"On days that it never saw, its best plan gave {number(best['holdout_mw'])} MW against a promise of "
            f"{number(best['cvar_mw'])}; its first plan gave {number(first['holdout_mw'])}."
        )
    if best["point"] != first["point"] and (best["cvar_mw_p05"] or 0) < first["cvar_mw"] < best["cvar_mw"]:
        bullets.append(f"With so few years, the band of each plan of {name} is wider than the gain between plans.")
    return bullets


def caveats(connection: Connection, found: Rows, more: list[str]) -> Section:
    """The section on how far to trust the results. `more` are further bullets, from other sections."""
    bullets = [bullet for frontier in found if frontier["plans"] for bullet in _about_plans(frontier)]
    sets = dict(connection.execute("select scenario_set, scenarios from scenario_sets").fetchall())
    if found:
        days = f"History has {sets['history']:,} days."
        bullets.append(
            f"{days} Generated years repeat its statistics, and add nothing on rarer weather or on climate."
            if set(sets) - {"history", "holdout"}
            else days
        )
    if found and "holdout" not in sets:
        bullets.append("No days were held out. A plan is fitted to the worst days that it saw, so expect less from it.")
    if connection.execute("select count(*) from technologies where has_built_in_costs").fetchall()[0][0]:
        bullets.append("Built-in costs date from 2014 to 2021, and are not adjusted for inflation.")
    bullets += more + [
        note for (note,) in connection.execute("select distinct note from run_notes order by 1").fetchall()
    ]
    return Section("How far to trust it", [bullets] if bullets else [])
