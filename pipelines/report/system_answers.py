"""What the first screen says of a power system: what to build, what that costs, and what could make it wrong."""

from typing import Any

from pipelines.drawing.charts import Answer, Caveat, KeyFigure, Rows, joined, number
from pipelines.drawing.units import Units, study_units
from warehouse.database import Connection, rows
from warehouse.study.power_system import BASE_CASE

_BUILT = """
    select technology, sum(new_mw) as mw from expansion_capacity
    where expansion = ? and expansion_case = ? and role in ('generation', 'storage')
    group by all having mw > 1e-3 order by mw desc, technology
"""
_LAST_PERIOD = "select max(period) as period from expansion_capacity where expansion = ? and expansion_case = ?"
_STORMS = "from hurricane_costs where expansion = ? and status = 'optimal'"
# The emission that has a limit, or else the largest.
_EMITTED = """
    from expansion_emissions where expansion = ? and expansion_case = ? and period = ?
    order by limit_t is null, emitted_t desc, emission limit 1
"""


def _worth(values: Rows, units: Units) -> tuple[str, KeyFigure]:
    """On the plan that is nearest to being built by the last year."""
    year = max(row["year"] for row in values)
    best = min(
        (row for row in values if row["year"] == year),
        key=lambda row: (row["cost_reduction"] or 0, -row["break_even_usd_per_mwh"]),
    )
    price = units.cents(best["break_even_usd_per_mwh"])
    text = f"It would build plan {best['point']} of “{best['frontier']}” by {year} at {price} per MWh"
    cut = best["cost_reduction"]
    if cut is not None:
        verdict = "it would be built as it is" if cut <= 0 else f"its cost must fall by {cut:.0%}"
        text += f"; that plan costs {units.cents(best['lcoe_usd_per_mwh'])}, so {verdict}"
    return f"{text}.", KeyFigure(price, "per MWh breaks even")


def plan_values(connection: Connection, name: str) -> Rows:
    return rows(connection, "from break_even where expansion = ? and break_even_usd_per_mwh is not null", [name])


def _answer(connection: Connection, case: dict[str, Any], units: Units) -> Answer:
    """Of an expansion as it is given. Its second sentence is on the first that it has: plans, storms or emissions."""
    name = case["expansion"]
    question = "What is the cheapest way to serve this power system's demand over the years?"
    if case["present_cost_usd"] is None:
        return Answer(name, question, ["No plan of the system keeps all its rules."])
    given = [name, case["expansion_case"]]
    built = rows(connection, _BUILT, given)
    last = rows(connection, _LAST_PERIOD, given)[0]["period"]
    cost = units.money(case["present_cost_usd"])
    phrases = [f"{units.power.text(row['mw'])} of {row['technology']}" for row in built[:3]]
    if built[3:]:
        phrases.append(f"{units.power.text(sum(row['mw'] for row in built[3:]))} of other plant")
    build = f"Build {joined(phrases)} by {last}" if built else "Build nothing"
    sentences = [f"{build}; the whole system then costs {cost} at present value."]
    key_figures = [
        KeyFigure(units.power.text(sum(row["mw"] for row in built)), f"to build by {last}"),
        KeyFigure(cost, "present cost"),
    ]
    findings = []
    values = plan_values(connection, name)
    if values:
        findings.append(_worth(values, units))
    for costs in rows(connection, _STORMS, [name]):
        storms = units.money(costs["cost_of_storms_usd"])
        findings.append((f"Expect storms to add {storms}.", KeyFigure(storms, "more to expect from storms")))
    for emitted in rows(connection, _EMITTED, [*given, last]):
        tonnes = f"{number(emitted['emitted_t'] / 1e6)} Mt"
        of_what = f"of {emitted['emission']} a year in {last}"
        findings.append((f"It emits {tonnes} {of_what}.", KeyFigure(tonnes, of_what)))
    if findings:
        sentences.append(findings[0][0])
    key_figures += [key_figure for _, key_figure in findings[:2]]
    return Answer(name, question, sentences, key_figures, figure=f"expansion {name} {case['expansion_case']}")


def answers(connection: Connection) -> list[Answer]:
    units = study_units(connection)
    cases = rows(connection, "from expansion_cases where expansion_case = ? order by expansion", [BASE_CASE])
    return [_answer(connection, case, units) for case in cases]


def caveats(connection: Connection) -> list[Caveat]:
    """What a reader should know of the results of a power system or a calibration."""
    sentences = {
        "expansion_cases": "The power system runs on one typical day a season, so it meets no long calm and no extreme "
        "peak.",
        "break_even": "A break-even is in the system's dollars and an LCOE in the study's. Neither is adjusted to the "
        "other.",
        "calibrations": "A fitted curve describes this fleet under this weather. It does not hold for another dataset "
        "or time step.",
    }
    return [
        Caveat("assumption", sentence)
        for table, sentence in sentences.items()
        if rows(connection, f"from {table} limit 1")
    ]
