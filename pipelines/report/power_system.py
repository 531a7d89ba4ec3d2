"""The power system: what plans are worth to it, its cases, and its hurricanes."""

from typing import Any

from pipelines.drawing.charts import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    Figure,
    Rows,
    Section,
    Spec,
    Table,
    amount,
    chart,
    data,
    fixed,
    kind,
    mark,
    side_by_side,
)
from pipelines.drawing.colours import OTHER, by_technology
from pipelines.drawing.units import Unit, Units, study_units
from pipelines.report.system_answers import plan_values
from warehouse.database import Connection, rows

_SHOWN = len(PALETTE) - 1  # technologies, before the rest are "other"
_MOST_ROWS = 40
_CREDITS = {"elcc": " (ELCC)", "cvar": " (daily CVaR)"}
_PARTS = {"Energy": "energy_usd_per_mwh", "Capacity": "capacity_usd_per_mwh", "Emissions": "emissions_usd_per_mwh"}


def _break_even(connection: Connection, name: str, price: Unit) -> list[Any]:
    values = plan_values(connection, name)
    if not values:
        return []
    shown = values[:_MOST_ROWS]
    cells = [
        [
            f"{row['frontier']} {row['point']}",
            *(str(row[key]) for key in ("year", "build_period")),
            *(price.fixed(row[key]) for key in ("lcoe_usd_per_mwh", "break_even_usd_per_mwh")),
            fixed(row["cost_reduction"], ".1%"),
            fixed(row["capacity_credit"], ".1%") + _CREDITS.get(row["credit_method"], ""),
        ]
        for row in shown
    ]
    header = ["Plan", "By", "Built in", f"LCOE {price}", f"Break-even {price}", "Cut needed", "Counts as firm"]
    bars = [
        {"plan": cell[0], "what": what, "price": price.of(row[key])}
        for row, cell in zip(shown, cells, strict=True)
        for what, key in (("Its LCOE", "lcoe_usd_per_mwh"), (f"Break-even by {row['year']}", "break_even_usd_per_mwh"))
    ]
    bars = list({(bar["plan"], bar["what"]): bar for bar in bars}.values())
    prices = mark(
        "bar", x=amount("price", price.name, True), y=kind("plan", sort=None), yOffset=kind("what", sort=None),
        color=kind("what", sort=None, scale={"range": [GREY, *PALETTE]}),
    )  # fmt: skip
    query = "select season, start_h, output_mw from break_even_profiles where (expansion, frontier, point) = (?, ?, ?)"
    day = mark(
        {"type": "line", "point": True},
        rows(connection, query, [name, values[0]["frontier"], values[0]["point"]]),
        x=amount("start_h", "Hour, on the system's clock", scale={"domain": [0, 24], "nice": False}),
        y=amount("output_mw", f"Output of plan {values[0]['point']}, MW", True),
        color=kind("season"),
    )
    spec = side_by_side(
        chart(prices, rows=bars, width=360, height=max(200, 14 * len(bars))), chart(day, width=340, height=200)
    )
    figure = Figure(f"break-even {name}", f"Break-even: {name}", spec)
    return [
        f"The prices at which “{name}” would build each plan:",
        Table(header, cells),
        figure,
        *_parts(name, shown, price),
    ]


def _parts(name: str, values: Rows, price: Unit) -> list[Figure]:
    """How each break-even divides into the costs that the plan avoids. An older warehouse does not say."""
    bars = [
        {"plan": f"{row['frontier']} {row['point']} by {row['year']}", "part": part, "price": price.of(row[column])}
        for row in values
        for part, column in _PARTS.items()
        if row[column] is not None
    ]
    if not bars:
        return []
    colour = kind("part", scale={"domain": list(_PARTS), "range": PALETTE[: len(_PARTS)]})
    stacked = mark("bar", x=amount("price", f"Cost avoided, {price}", True), y=kind("plan", sort=None), color=colour)
    caption = (
        "The parts add up to the break-even. Energy is fuel and running costs, capacity is building and keeping other "
        "plant, and emissions are what is charged for them. A cap charges nothing, so what a plan saves in meeting "
        "one is in the other two. A part below zero is a cost that rises."
    )
    spec = chart(stacked, rows=bars, width=520, height=max(80, 8 * len(bars)))
    return [Figure(f"break-even parts {name}", f"What the break-even is made of: {name}", spec, caption)]


def _mix(connection: Connection, name: str, case: str, largest: list[str]) -> Spec:
    """One case's capacity, generation and emissions by period. Technologies not in `largest` count as "other"."""
    query = """
        select period, if(technology in $3, technology, 'other') as technology,
            sum(capacity_mw) / 1e3 as capacity_gw, sum(output_mwh) filter (role = 'generation') / 1e6 as output_twh
        from expansion_capacity where expansion = $1 and expansion_case = $2 and role in ('generation', 'storage')
        group by all order by all
    """
    found = rows(connection, query, [name, case, largest])
    names = [*largest, OTHER] if any(row["technology"] == OTHER for row in found) else largest
    colour = by_technology(connection, "technology", names)
    bars = [
        chart(
            mark("bar", x=kind("period", axis={"labelAngle": 0}), y=amount(column, title, True), color=colour),
            width=190,
            height=240,
        )
        for column, title in (("capacity_gw", "Capacity, GW"), ("output_twh", "Generation, TWh a year"))
    ]
    query = """
        select period, emission, emitted_t / 1e6 as emitted_mt, limit_t / 1e6 as limit_mt from expansion_emissions
        where expansion = ? and expansion_case = ? qualify max(abs(emitted_t)) over (partition by emission) > 100
    """
    emitted = rows(connection, query, [name, case])
    mix = {"hconcat": bars, "data": data(found)}
    title = "Emissions, Mt a year"
    axes = {
        "x": kind("period", axis={"labelAngle": 0}),
        "color": kind("emission", scale={"range": [INK, GREY, *PALETTE[3:]]}, legend={"columns": 1}),
    }
    lines = [mark({"type": "line", "point": True}, emitted, y=amount("emitted_mt", title, True), **axes)]
    limits = [row for row in emitted if row["limit_mt"] is not None]
    if limits:
        lines.append(mark({"type": "tick", "thickness": 2}, limits, y=amount("limit_mt", title, True), **axes))
    return side_by_side(mix, chart(*lines, width=170, height=240)) if emitted else mix


def _cases(connection: Connection, name: str, cases: Rows, units: Units) -> list[Any]:
    cells = [
        [
            case["expansion_case"],
            case["status"],
            units.budget.cell(case["present_cost_usd"], 4),
            fixed(case["cost_change"], "+.2%"),
        ]
        for case in cases
    ]
    query = """
        select technology from (
            select technology, sum(coalesce(capacity_mw, 0) + output_mwh / 8760) as size from expansion_capacity
            where expansion = ? and role in ('generation', 'storage') group by all
        ) order by size desc, technology limit ?
    """
    largest = sorted(row["technology"] for row in rows(connection, query, [name, _SHOWN]))
    figures = [
        Figure(
            f"expansion {name} {case['expansion_case']}",
            f"Least-cost plan: {name}, {case['expansion_case']}",
            _mix(connection, name, case["expansion_case"], largest),
            "A level tick marks a limit on emissions.",
        )
        for case in cases
        if case["status"] == "optimal" and largest
    ]
    return [Table([f"Case of {name}", "Status", f"Present cost, {units.budget}", "From base"], cells, 2), *figures]


def _hurricanes(connection: Connection, name: str, units: Units) -> list[Any]:
    found = rows(connection, "from hurricane_costs where expansion = ? and status = 'optimal'", [name])
    if not found:
        return []
    (costs,) = found
    text = (
        f"Over {costs['scenarios']:,} scenarios of storms, “{name}” expects to pay "
        f"{units.money(costs['expected_cost_usd'])}. The storms add {units.money(costs['cost_of_storms_usd'])}."
    )
    if costs["cost_of_ignoring_usd"] is not None:
        text += f" Planning as if none would come adds {units.money(max(0, costs['cost_of_ignoring_usd']))} more."
    query = """
        with built as (
            select technology, policy, sum(probability * new_mw) as new_mw
            from hurricane_capacity join hurricane_nodes using (expansion, policy, node)
            where expansion = ? and role in ('generation', 'storage') group by all having sum(new_mw) > 1
        )
        select technology, if(policy = 'aware', 'Planning for storms', 'Ignoring them') as policy, new_mw from built
        order by max(new_mw) over (partition by technology) desc, technology, built.policy limit 24
    """
    colour = kind("policy", scale={"domain": ["Planning for storms", "Ignoring them"], "range": [BLUE, ORANGE]})
    built = rows(connection, query, [name])
    bars = mark(
        "bar", built, x=amount("new_mw", "Expected new capacity, MW", True), y=kind("technology", sort=None),
        yOffset=kind("policy", sort=None), color=colour,
    )  # fmt: skip
    query = """
        select count(*) filter (ends_with(step.storms, 'H')) as high_storms, leaf.probability,
            sum(step.cost_usd) as cost
        from hurricane_nodes as leaf
        join hurricane_nodes as step using (expansion, policy)
        where expansion = $1 and policy = 'aware' and starts_with(leaf.storms, step.storms)
            and leaf.period = (select max(period) from hurricane_nodes where expansion = $1)
        group by leaf.node, leaf.probability order by leaf.node
    """
    paths = mark(
        {"type": "circle", "size": 50, "opacity": 0.7},
        units.budget.rows(rows(connection, query, [name]), "cost"),
        x=amount("probability", "Chance of the scenario", scale={"type": "log"}, axis={"format": ".0e"}),
        y=amount("cost", f"Present cost, {units.budget}"),
        color=amount("high_storms", "Periods with a high storm", scale={"scheme": "viridis"}),
    )
    panels = [bars, paths] if built else [paths]
    spec = side_by_side(*(chart(panel, width=300) for panel in panels))
    return [text, Figure(f"hurricanes {name}", f"Hurricanes: {name}", spec)]


def power_system(connection: Connection) -> Section:
    section = Section("The power system")
    units = study_units(connection)
    cases = rows(connection, "from expansion_cases")
    for name in dict.fromkeys(case["expansion"] for case in cases):
        own = [case for case in cases if case["expansion"] == name]
        if own[0]["is_simulated"]:
            section.parts.append(f"The system of “{name}” is SIMULATED.")
        section.parts += _break_even(connection, name, units.price) + _hurricanes(connection, name, units)
        section.parts += _cases(connection, name, own, units)
    return section
