"""The job of one case, which keeps its summary tables and its warnings."""

from pipelines.common.memory import release_memory
from pipelines.questions.registry import questions
from pipelines.walk import ANSWERING
from pipelines.what_if.case_walk import walked
from warehouse.database import connect
from warehouse.dbt.build import Sources
from warehouse.dbt.job_models import build_on_sites, definitions_of
from warehouse.dbt.project import tags
from warehouse.dbt.result_settings import result_settings
from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Job, Work, code_of, results_of
from warehouse.lake.tables import write_table
from warehouse.progress import Progress
from warehouse.publish import summaries

_OF_RESULTS = tuple(table for table in summaries.TABLES if table not in ("study", "frontiers"))
_TARGETS = "select share_met_target from frontier_points where frontier = ? order by point"


def run_case(work: Work) -> None:
    for question in questions().values():
        code_of(work, question.solver)
    definitions_of(work, tags(), False)
    try:
        _walk_and_summarise(work)
    except KeyboardInterrupt:  # the cases that are finished are still published
        work.interrupted = True
        work.facts.clear()
        for file in work.folder.glob("*.parquet"):
            file.unlink()
    release_memory()


def _walk_and_summarise(work: Work) -> None:
    with walked(work, work.name, [step.name for step in ANSWERING]) as walk:
        summary = walk.lake.make(Job("summary", work.name, summarise, derived=True), walk.world, Progress())
        for file in summary.folder.glob("*.parquet"):
            file.replace(work.folder / file.name)
        work.facts |= summary.facts
        work.facts["uses"] = [result.folder.name for result in walk.results]


def summarise(work: Work) -> None:
    """Of the study that the job is given, which may be the base."""
    results = results_of(work, *(step.name for step in ANSWERING))
    solved = {result.name for result in results if result.step == "optimize"}
    database = build_on_sites(work, summaries.CASE_TABLES, Sources(results, result_settings(work.study, solved)))
    found = {result.name: result.facts for result in results if result.step == "conditions"}
    conditions = []
    with connect(database) as connection:
        summaries.store_case(connection, work.folder, work.name)
        work.facts["results_digest"] = summaries.contents_digest(connection, _OF_RESULTS)
        for frontier, facts in found.items():
            targets = connection.execute(_TARGETS, [frontier]).fetchall()  # a plan is run so as to meet its target
            own = facts["conditions"] and digest([facts["conditions"], [target for target in targets if any(target)]])
            conditions.append(facts | {"case_name": work.name, "frontier": frontier, "conditions": own})
    write_table(work.folder, "case_conditions", conditions)
    work.facts["conditions"] = {row["frontier"]: row["conditions"] for row in conditions if row["conditions"]}
    notes = [note._replace(subject=note.subject or result.name) for result in results for note in result.notes]
    work.facts["notes"] = list(dict.fromkeys(notes))
