"""What can be wrong with a demand or prices on the hours of the clock, and a digest by which frontiers know each."""

from collections.abc import Iterator
from typing import Any

from warehouse.database import Connection, rows
from warehouse.errors import InputError
from warehouse.lake.jobs import Work
from warehouse.notes import Note
from warehouse.study.schema import Study

_RECORDS = """
    select source, (epoch(max(hour) - min(hour)) / 3600 + 1) / 24 as days, count(hour) / 24 as covered_days,
        (select max(if(day is null, step_s, 86400)) from lake.{table} as stored
            where stored.source = settings.source) as step_s,
        (select sum(hash(hash(scenario_set, scenario, {column}))) from intermediate.int_{kind}_steps as steps
            where steps.source = settings.source)::varchar as contents
    from lake.{kind}_settings as settings left join intermediate.int_{kind}_hours using (source)
    group by source order by source
"""
_DEMANDS = _RECORDS.format(kind="demand", table="demand", column="demand_mw")
_PRICES = _RECORDS.format(kind="price", table="prices", column="price_usd_per_mwh")
_YEAR_DAYS = (364, 367)


def record_digests(study: Study, connection: Connection, work: Work) -> dict[str, str | None]:
    digests = {}
    for noun, query, assumptions in (("demand", _DEMANDS, _of_demand), ("source of prices", _PRICES, _of_prices)):
        for row in rows(connection, query):
            name = row["source"]
            _check_year(study, name, row["days"] or 0)
            for clause in assumptions(study, row):
                work.note(clause.code, f"The {noun} '{name}' {clause.message}", name)
            digests[name] = row["contents"]
    return digests


def _check_year(study: Study, name: str, days: float) -> None:
    if study.sources[name].repeat_year and not _YEAR_DAYS[0] <= days <= _YEAR_DAYS[1]:
        problem = f"'{name}' runs for {days:,.0f} days, and only one whole year can be repeated"
        remedy = "Choose a year that its files cover whole, as in `repeat_year: 2023`."
        if days < _YEAR_DAYS[0]:
            remedy = "Give a whole year of it; or remove `repeat_year`, and use weather of the same days."
        raise InputError(study.place("sources", name, "repeat_year"), problem, remedy)


def _of_demand(study: Study, row: dict[str, Any]) -> Iterator[Note]:
    source = study.sources[row["source"]]
    if source.repeat_year:
        yield Note(
            "demand_repeated",
            "is one year, repeated by whole weeks. That loses the link between cold and calm weather, so its plans "
            "may meet less than they say.",
        )
    covered_days = row["covered_days"]
    if source.annual_energy_mwh and covered_days < 0.9 * 365:
        yield Note(
            "short_record", f"is scaled to a year's energy from only {covered_days:,.0f} days, whatever their season."
        )
    yield from _of_step(row["step_s"])


def _of_prices(study: Study, row: dict[str, Any]) -> Iterator[Note]:
    if study.sources[row["source"]].repeat_year:
        yield Note(
            "prices_repeated",
            "is one year, repeated by whole weeks over other years' weather. Real prices fall when it is windy or "
            "sunny, so plans will earn less, and pay more, than they say.",
        )
    yield from _of_step(row["step_s"])
    steps_hours = [each.step_hours for each in study.scenarios.values() if each.method == "history"]
    step_hours = min(steps_hours, default=24)
    if row["contents"] is None:
        yield Note("gaps", "covers no step of the weather, so no plan has a capture price.")
    elif step_hours > 1 and row["step_s"] < 3600 * step_hours:
        yield Note(
            "coarse_steps",
            f"is averaged over {step_hours} hours for capture prices, which hides the cheap sunny hours. Add a "
            "scenario set with `method: history` and `step_hours: 1`.",
        )


def _of_step(step_s: int) -> Iterator[Note]:
    if step_s > 3600:
        yield Note(
            "coarse_steps",
            f"has a step of {step_s / 3600:g} hours. Each value holds through its step, which hides the peaks.",
        )
