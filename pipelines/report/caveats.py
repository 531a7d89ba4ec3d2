"""What could make the answers wrong, in sentences for a reader."""

from collections import defaultdict

from pipelines.drawing.charts import Caveat, joined
from pipelines.questions.story import Story, within
from pipelines.report import system_answers
from warehouse.database import Connection, rows
from warehouse.errors import listed
from warehouse.study.accepted_warnings import load_note_codes
from warehouse.study.catalog import load_devices

LEVELS = {"may_be_wrong": "Could change the answer", "assumption": "Assumed", "remark": "Remarks"}
_NO_SUBJECTS = (None, "sites", "technologies", "warehouse", "cases")  # which stand for the whole study


def caveats_by_level(connection: Connection, stories: list[Story]) -> dict[str, list[Caveat]]:
    """The gravest first."""
    planned = [story for story in stories if story.plans]
    found = _warnings(connection)
    for story in planned:
        found += story.caveats() + _about_proof(story)
    if planned:
        found += _about_history(connection, planned)
    found += _about_days(connection, stories) + _about_wakes(connection) + _about_built_in_costs(connection)
    found += system_answers.caveats(connection)
    return {level: [caveat for caveat in dict.fromkeys(found) if caveat.level == level] for level in LEVELS}


def _warnings(connection: Connection) -> list[Caveat]:
    """One for each code, in the words that the code has for a reader. Those that the study accepts are only named."""
    codes = load_note_codes()
    by_code = defaultdict(list)
    for row in rows(connection, "from run_notes where not is_accepted order by code, subject, note"):
        by_code[row["code"]].append(row)
    # An earlier release's warnings have no code.
    caveats = [Caveat("may_be_wrong", row["note"]) for row in by_code.pop(None, [])]
    for code, notes in by_code.items():
        subjects = dict.fromkeys(f"“{row['subject']}”" for row in notes if row["subject"] not in _NO_SUBJECTS)
        sentence = codes[code]["meaning"]
        if subjects:
            sentence += f" This concerns {listed(subjects, 4)}."
        caveats.append(Caveat(codes[code]["level"], sentence, tuple(dict.fromkeys(row["note"] for row in notes))))
    accepted = [
        row["code"] for row in rows(connection, "select distinct code from run_notes where is_accepted order by 1")
    ]
    if accepted:
        sentence = f"The study accepts these warnings, which the table run_notes has: {', '.join(accepted)}."
        caveats.append(Caveat("remark", sentence))
    return caveats


def _about_proof(story: Story) -> list[Caveat]:
    gaps = [plan["gap"] for plan in story.plans if plan["gap"] is not None]
    if not gaps:
        return []
    scenario_set = story.frontier["scenario_set"]
    return [
        Caveat("remark", f"Each plan of “{story.name}” is proven {within(max(gaps))}, on the set “{scenario_set}”.")
    ]


def _about_history(connection: Connection, stories: list[Story]) -> list[Caveat]:
    days = [story.record_days() for story in stories]
    span = " to ".join(dict.fromkeys(f"{count:,}" for count in (min(days), max(days))))
    sentence = f"The years to come have the climate of the {span} days that the plans rest on."
    has_generated = rows(connection, "from scenario_sets where method != 'history'")
    if has_generated:
        sentence += " Generated years repeat its statistics, and add nothing on rarer weather."
    return [Caveat("assumption", sentence)]


def _about_built_in_costs(connection: Connection) -> list[Caveat]:
    query = """
        select dollar_year, list(technology order by technology) from technologies
        where has_built_in_costs group by 1 order by 1
    """
    parts = [
        f"those of {joined(names)} are from {year}" if year else f"those of {joined(names)} are of no stated year"
        for year, names in connection.execute(query).fetchall()
    ]
    if not parts:
        return []
    return [Caveat("assumption", f"Built-in costs are generic, and no quote for these sites: {'; '.join(parts)}.")]


def _about_wakes(connection: Connection) -> list[Caveat]:
    query = """
        select technology, max(capacity_mw / sites.rated_mw) as units,
            bool_or(site_id in (select site_id from site_tranches))
        from frontier_allocations join sites using (site_id) join technologies using (technology)
        where device in ? group by all order by all
    """
    turbines = [name for name, device in load_devices().items() if device["kind"] == "wind"]
    caveats = [
        Caveat(
            "may_be_wrong",
            f"Plans put up to {units:,.0f} turbines of “{name}” at one site, with a flat loss to wakes. Real wakes "
            "grow with the turbines, and take most on calm days.",
            (f"Set `wakes: true` on '{name}'.",),
        )
        for name, units, has_wakes in connection.execute(query, [turbines]).fetchall()
        if units > 4 and not has_wakes
    ]
    if connection.execute("select count(*) from site_tranches").fetchall()[0][0]:
        caveats.append(Caveat("assumption", "Turbines slow each other's wind within a site, but not between sites."))
    return caveats


def _about_days(connection: Connection, stories: list[Story]) -> list[Caveat]:
    query = "select median(longitude) from frontier_sites join sites using (site_id)"
    longitude = connection.execute(query).fetchall()[0][0]
    zone, offset_h = connection.execute("select day_timezone, day_offset_h from study").fetchall()[0]
    if not any(story.frontier["step_hours"] == 24 and not story.frontier["window_days"] for story in stories):
        return []
    start_h = 0 if longitude is None else round(longitude / 15 - offset_h) % 24
    if 3 <= start_h <= 21:
        sentence = (
            f"Days are those of {zone}, which here begin at about {start_h}:00 by the sun. If output follows the time "
            "of day, local days can give another figure."
        )
        return [Caveat("assumption", sentence, ("Set `day_timezone`.",))]
    if zone == "UTC":
        return []
    return [Caveat("remark", f"Days run from midnight to midnight in the standard time of {zone}.")]
