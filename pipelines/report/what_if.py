"""The section on the cases of `what_if`: a tornado chart, the mix along each sweep, a map and the regrets."""

from collections import defaultdict

from pipelines.drawing.charts import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    Figure,
    Rows,
    Section,
    Spec,
    amount,
    chart,
    kind,
    mark,
    side_by_side,
)
from pipelines.drawing.colours import by_technology
from pipelines.drawing.maps import MapFrame, size_legend, thinned
from pipelines.drawing.units import Unit
from pipelines.questions.story import Story
from pipelines.report.cases import (
    MOST_ROWS,
    AcrossCases,
    Measure,
    expansions_table,
    plans_across_cases,
    read_cases,
    unanswered,
)
from warehouse.database import Connection

_MOST_SWEEPS = 6
_VERDICTS = {"always": "every case", "sometimes": "some cases", "never": "no case"}
_EXPLANATION = (
    "A change within the solver's gap is shown as none, but sizes can differ between plans that are nearly as good. "
    "A plan's regret is what it loses if it is built and another case comes true, against planning for that case."
)


def what_if(connection: Connection, stories: list[Story]) -> Section:
    section = Section("What if")
    cases = read_cases(connection)
    if not cases:
        return section
    section.parts += unanswered(cases)
    plans = plans_across_cases(stories)
    for plan in plans:
        section.parts += filter(None, [plan.findings(), _tornado(plan), plan.effects_table()])
        if len(plan.effects) > MOST_ROWS:
            section.parts.append(f"The table what_if.effects has the other {len(plan.effects) - MOST_ROWS:,} cases.")
        section.parts += filter(None, [_mixes(plan), _map(plan)])
        if any(row["worst_case"] or row["cases_missed"] or row["cases_not_allowed"] for row in plan.regrets):
            section.parts.append(plan.regrets_table())
    expansions = expansions_table(connection)
    if expansions.rows:
        section.parts.append(expansions)
    if plans:
        section.parts.append(_EXPLANATION)
    section.parts.append(
        "The schema what_if has each case's tables, and the command offing compare sets two side by side."
    )
    return section


def _tornado(plan: AcrossCases) -> Figure | None:
    moved = [measure for measure in plan.measures if any(swing["swing"] for swing in plan.swings(measure))]
    if not moved:
        return None
    panels = [_swings(plan, measure) for measure in moved]
    caption = "Each bar runs from the base to the case that moves the figure furthest in that direction."
    return Figure(
        f"tornado {plan.story.name}", f"What moves the answer: {plan.story.name}", side_by_side(*panels), caption
    )


def _swings(plan: AcrossCases, measure: Measure) -> Spec:
    swings = plan.swings(measure)[:MOST_ROWS]
    bars = [
        {"what_if": swing["what_if"], "case": swing[f"{end}_case"], "change": measure.unit.of(swing[end])}
        | {"text": measure.text(swing[end]), "side": side}
        for swing in swings
        for end, side in (("lowest", -1), ("highest", 1))
        if side * swing[end] > 0
    ]
    unmoved = [
        {"what_if": swing["what_if"], "change": 0, "text": "none", "side": 1} for swing in swings if not swing["swing"]
    ]
    reach = 1.3 * max(abs(bar["change"]) for bar in bars)
    axes = {
        "x": amount(
            "change", f"Change in {measure.noun}, {measure.unit}", scale={"domain": [-reach, reach], "nice": False}
        ),
        "y": kind("what_if", sort=[swing["what_if"] for swing in swings]),
    }
    colour = {"condition": {"test": "datum.side < 0", "value": BLUE}, "value": ORANGE}
    layers = [mark("bar", bars, color=colour, tooltip=[kind("case", "Case"), kind("text", "Change")], **axes)]
    for side, align in ((-1, "right"), (1, "left")):
        style = {"type": "text", "align": align, "dx": 4 * side, "color": INK, "fontSize": 11, "tooltip": False}
        layers.append(mark(style, [bar for bar in bars + unmoved if bar["side"] == side], text=kind("text"), **axes))
    layers.append(mark({"type": "rule", "color": INK, "tooltip": False}, [{"change": 0}], x=axes["x"]))
    return chart(*layers, width=320, height=max(60, 28 * len(swings)))


def _mixes(plan: AcrossCases) -> Figure | None:
    """A panel for each sweep, and one for the base with the single cases."""
    built = plan.rows("from what_if.mixes where frontier = $1 and base_point = $2 order by kind desc, name")
    if not built:
        return None
    entries: dict[str, list[str]] = defaultdict(list)
    for effect in plan.effects:
        entries[effect["what_if"]].append(effect["case_name"])
    panels = [("Case", {names[0]: names[0] for names in entries.values() if len(names) == 1})]
    for entry, names in [(entry, names) for entry, names in entries.items() if len(names) > 1][:_MOST_SWEEPS]:
        panels.append((entry, {name: name.removeprefix(f"{entry}=") for name in thinned(names, MOST_ROWS)}))
    colour = by_technology(plan.story.connection, "name", [row["name"] for row in built])
    charts = [_mix(built, title, labels, colour, plan.story.units.power) for title, labels in panels]
    spec = {"concat": charts, "columns": 3, "spacing": 30, "resolve": {"scale": {"y": "shared"}}}
    return Figure(f"sweeps {plan.story.name}", f"The mix in each case: {plan.story.name}", spec)


def _mix(built: Rows, title: str, labels: dict[str, str], colour: Spec, power: Unit) -> Spec:
    bars = [
        {"case": labels[row["case_name"]], "name": row["name"], "mw": power.of(row["mw"])}
        for row in built
        if row["case_name"] in labels
    ]
    x = kind("case", title, scale={"domain": list(labels.values())}, axis={"labelAngle": -45, "labelLimit": 110})
    return chart(
        mark("bar", bars, x=x, y=amount("mw", power.name, zero=True), color=colour),
        width=min(330, 30 * len(labels)),
        height=200,
    )


def _map(plan: AcrossCases) -> Figure | None:
    sites = [row for row in plan.choices if row["kind"] == "site" and row["latitude"] is not None]
    if not sites:
        return None
    frame = MapFrame(plan.story.connection, sites, side=420)
    columns = ("name", "technology", "latitude", "longitude", "cases_built", "most_mw")
    points = [{key: site[key] for key in columns} | {"built": _VERDICTS[site["verdict"]]} for site in sites]
    power = plan.story.units.power
    points = power.rows(points, "most_mw")
    colour = kind("built", "Built in", scale={"domain": list(_VERDICTS.values()), "range": [INK, ORANGE, GREY]})
    tooltip = [kind("name", "Site"), kind("cases_built", "Cases that build it"), kind("most_mw", f"Most {power}")]
    unused = thinned([point for point in points if not point["cases_built"]])
    used = sorted((point for point in points if point["cases_built"]), key=lambda point: -point["most_mw"])
    legend = size_legend(used[0]["most_mw"], power.name) if used else None
    size = amount("most_mw", "Most in any case", scale={"range": [30, 300], "zero": True}, legend=legend)
    dots = {"type": "circle", "size": min(20, frame.dot_size(len(unused))), "opacity": 0.6}
    layers = [
        frame.layer(dots, unused, color=colour, tooltip=tooltip),
        frame.layer(
            {"type": "circle", "opacity": 0.8, "stroke": "white"}, used, color=colour, size=size, tooltip=tooltip
        ),
    ]
    caption = f"Near neighbours can stand in for each other, so read the areas more than the sites. {frame.legend}"
    return Figure(
        f"choices {plan.story.name}", f"Where the cases build: {plan.story.name}", frame.draw(*layers), caption.strip()
    )
