"""The job of one case, which keeps its summary tables and its warnings."""

from pipelines.questions.registry import questions
from pipelines.walk import ANSWERING
from pipelines.what_if.case_walk import walked
from warehouse.database import Connection, connect
from warehouse.dbt.build import Sources, glimpse
from warehouse.dbt.job_models import SITES, build_on_sites, definitions_of
from warehouse.dbt.project import tags
from warehouse.dbt.records import models_database
from warehouse.dbt.result_settings import result_settings
from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Work, code_of, results_of
from warehouse.lake.results import Result
from warehouse.lake.tables import write_table
from warehouse.memory import release_memory
from warehouse.publish import summaries
from warehouse.study.schema import Study
from warehouse.workers import cores_each

_STEPS = [step.name for step in ANSWERING]
_OF_RESULTS = tuple(table for table in summaries.TABLES if table not in ("study", "frontiers"))
_TARGETS = """
    select share_met_target from frontier_points where frontier = ? and share_met_target is not null order by point
"""


def summarise_base(work: Work) -> None:
    """Its models stay built, for the cases and for the publication."""
    results = results_of(work, *_STEPS)
    database = build_on_sites(work, summaries.CASE_TABLES, _sources(work.study, results))
    with connect(database) as connection:
        _keep(connection, results, work)


def run_case(work: Work) -> None:
    for question in questions().values():
        code_of(work, question.solver)
    definitions_of(work, tags(), False)
    try:
        with walked(work, work.name, _STEPS) as walk:
            release_memory()
            sources = _sources(walk.study, walk.results)
            database = models_database(walk.workspace)
            with glimpse(database, summaries.CASE_TABLES, sources, SITES, cores_each()) as connection:
                _keep(connection, walk.results, work)
            work.facts["uses"] = [result.folder.name for result in walk.results]
    except KeyboardInterrupt:  # the cases that are finished are still published
        work.interrupted = True
        work.facts.clear()
        for file in work.folder.glob("*.parquet"):
            file.unlink()
    release_memory()


def _sources(study: Study, results: list[Result]) -> Sources:
    solved = {result.name for result in results if result.step == "optimize"}
    return Sources(results, result_settings(study, solved))


def _keep(connection: Connection, results: list[Result], work: Work) -> None:
    summaries.store_case(connection, work.folder, work.name)
    work.facts["results_digest"] = summaries.contents_digest(connection, _OF_RESULTS)
    conditions = [
        result.facts | {"case_name": work.name, "frontier": result.name, "conditions": _conditions(connection, result)}
        for result in results
        if result.step == "conditions"
    ]
    write_table(work.folder, "case_conditions", conditions)
    work.facts["conditions"] = {row["frontier"]: row["conditions"] for row in conditions if row["conditions"]}
    notes = [note._replace(subject=note.subject or result.name) for result in results for note in result.notes]
    work.facts["notes"] = list(dict.fromkeys(notes))


def _conditions(connection: Connection, found: Result) -> str | None:
    """With its targets, since a supply is run so as to meet them."""
    if found.facts["conditions"] is None:
        return None
    return digest([found.facts["conditions"], connection.execute(_TARGETS, [found.name]).fetchall()])
