"""The step that builds sites, capacity factors, costs and the real scenario sets from what was ingested."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pipelines.common.steps import Context, Step
from warehouse.dbt.records import built_digest, models_database
from warehouse.dbt.site_settings import site_settings
from warehouse.lake.fingerprints import digest
from warehouse.lake.results import Job, Result, Work
from warehouse.study.schema import Study

_INPUTS = ("devices", "ingest", "geography", "prepare", "curves")
# What else a frontier reads of its sites, beside their own table.
_ALSO_OF_SITES = (
    "from site_tranches order by all",
    "select sum(hash(hash(each_row)))::varchar from intermediate.int_wake_shares as each_row",
    "select technology, export_link_mw from intermediate.int_technologies where export_link_mw > 0 order by all",
)


def _jobs(context: Context) -> Iterator[Job]:
    ingested, database = context.results_of(*_INPUTS), models_database(context.workspace)
    inputs = {
        "data": [result.run_id for result in ingested],
        "study": site_settings(context.study),
        "workspace path": database,  # its views name the lake's files
    }
    yield Job(
        "build",
        "sites",
        inputs,
        partial(_build_sites, context.study, database, ingested),
        derived=True,
        outputs=lambda: {"built tables": built_digest(database, "sites")},
    )


def _build_sites(study: Study, database: Path, ingested: list[Result], work: Work) -> None:
    from pipelines.build.air_warnings import air_warnings
    from pipelines.build.assumptions import assumptions
    from pipelines.build.cap_warnings import cap_warnings
    from pipelines.build.checks import check_built, check_inputs, failed_checks
    from pipelines.build.demand import demand_digests
    from pipelines.build.money_warnings import money_warnings
    from pipelines.build.observed import observed_sets
    from pipelines.build.sea_warnings import sea_warnings
    from pipelines.build.zone_warnings import zone_warnings
    from warehouse.database import connect
    from warehouse.dbt.build import Sources, build, mount

    sources = Sources(ingested, site_settings(study))
    mount(database, sources)
    with connect(database) as connection:
        check_inputs(study, connection)
    work.facts["database"] = str(database)
    work.facts["seconds"] = build(database, "sites", sources, advance=work.advance)
    with connect(database) as connection:
        check_built(study, connection)
        work.notes += failed_checks(connection)
        work.notes += assumptions(study, connection)
        work.notes += air_warnings(study, connection)
        work.notes += cap_warnings(connection)
        work.notes += sea_warnings(connection)
        work.notes += money_warnings(study, connection)
        work.notes += zone_warnings(study, connection)
        work.facts["sets"] = observed_sets(study, connection, work)
        work.facts["demand_digests"] = demand_digests(study, connection, work)
        work.facts["stores"] = {row[0]: row for row in connection.execute("from frontier_stores").fetchall()}
        feasible = connection.execute("from sites where is_feasible order by site_id").fetchall()
        others = [connection.execute(query).fetchall() for query in _ALSO_OF_SITES]
    work.facts["sites_digest"], work.facts["feasible_sites"] = digest([feasible, others]), len(feasible)


BUILD = Step("build", _jobs, needs=_INPUTS, models="sites")
