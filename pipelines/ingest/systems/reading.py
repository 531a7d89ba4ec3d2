"""An expansion's system, from whichever kind of file it is in."""

from pathlib import Path

from pipelines.ingest.systems.plain import read_plain
from pipelines.ingest.systems.temoa import read_temoa
from warehouse.errors import InputError
from warehouse.lake.jobs import Work
from warehouse.study.rules import refuse_keys
from warehouse.study.schema import Study
from warehouse.text import first_bytes

_OF_TEMOA = ("ignore", "first_hour", "time_sequencing", "days_per_period", "reserve_method", "default_capacity_credit")


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    settings = study.expansions[name]
    at = ("expansions", name)
    databases = [file for file in files if first_bytes(file, 15) == b"SQLite format 3"]
    if len(databases) > 1:
        raise InputError(study.place(*at, "system"), f"it matches {len(databases)} databases", "Name one file.")
    if databases:
        draft = read_temoa(databases[0], settings, work.note)
    else:
        refuse_keys(study, at, settings, _OF_TEMOA, "to plain tables")
        draft = read_plain(files, study.place(*at, "system"), settings, work.note)
    if settings.discount_rate is not None:
        for period in draft.tables["grid_periods"]:
            period["discount_rate"] = settings.discount_rate
    if settings.reserve_margin is not None:
        if not any(process.get("is_reserve") for process in draft.tables["grid_processes"]):
            problem = "no technology counts towards a reserve"
            raise InputError(
                study.place(*at, "reserve_margin"), problem, "Flag them in the database: `reserve`, or tech_reserve."
            )
        draft.tables["grid_reserves"] = [
            {"area": "all", "region": region, "reserve_margin": settings.reserve_margin}
            for region in draft.column("processes", "region")
        ]
    draft.write(name, work)
