"""What can be wrong with a demand once it is on the hours of the clock, and a digest by which frontiers know it."""

from collections.abc import Iterator

from warehouse.database import Connection, rows
from warehouse.errors import InputError
from warehouse.lake.jobs import Work
from warehouse.notes import Note
from warehouse.study.schema import Study

_DEMANDS = """
    select source, (epoch(max(hour) - min(hour)) / 3600 + 1) / 24 as days, count(hour) / 24 as covered_days,
        (select max(if(day is null, step_s, 86400)) from lake.demand as stored
            where stored.source = settings.source) as step_s,
        (select sum(hash(hash(scenario_set, scenario, demand_mw))) from intermediate.int_demand_steps as steps
            where steps.source = settings.source)::varchar as contents
    from lake.demand_settings as settings left join intermediate.int_demand_hours using (source)
    group by source order by source
"""
_YEAR_DAYS = (364, 367)


def demand_digests(study: Study, connection: Connection, work: Work) -> dict[str, str | None]:
    found = rows(connection, _DEMANDS)
    for row in found:
        name = row["source"]
        if study.sources[name].repeat_year and not _YEAR_DAYS[0] <= (row["days"] or 0) <= _YEAR_DAYS[1]:
            problem = f"'{name}' runs for {row['days'] or 0:,.0f} days, and only one whole year can be repeated"
            remedy = "Choose a year that its files cover whole, as in `repeat_year: 2023`."
            if (row["days"] or 0) < _YEAR_DAYS[0]:
                remedy = "Give a whole year of it; or remove `repeat_year`, and use weather of the same days."
            raise InputError(study.place("sources", name, "repeat_year"), problem, remedy)
        for clause in _assumptions(study, name, row["covered_days"], row["step_s"]):
            work.note(clause.code, f"The demand '{name}' {clause.message}", name)
    return {row["source"]: row["contents"] for row in found}


def _assumptions(study: Study, name: str, covered_days: float, step_s: int) -> Iterator[Note]:
    source = study.sources[name]
    if source.repeat_year:
        yield Note(
            "demand_repeated",
            "is one year, repeated by whole weeks. That loses the link between cold and calm weather, so its plans "
            "may meet less than they say.",
        )
    if source.annual_energy_mwh and covered_days < 0.9 * 365:
        yield Note(
            "short_record", f"is scaled to a year's energy from only {covered_days:,.0f} days, whatever their season."
        )
    if step_s > 3600:
        yield Note(
            "coarse_steps",
            f"has a step of {step_s / 3600:g} hours. Each value holds through its step, which hides the peaks.",
        )
