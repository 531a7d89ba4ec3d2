"""The step that builds sites, capacity factors, costs and the real scenario sets from what was ingested."""

from collections.abc import Iterator
from functools import partial

from pipelines.common.steps import Step
from warehouse.dbt.job_models import SITES, build_sites
from warehouse.dbt.records import built_digest, models_database
from warehouse.dbt.site_settings import site_settings
from warehouse.lake.jobs import Job, Work, results_of
from warehouse.lake.reads import World

_INPUTS = ("devices", "sites", "ingest", "geography", "prepare", "curves")


def _jobs(world: World) -> Iterator[Job]:
    database = models_database(world.workspace)
    yield Job("build", "sites", _build, derived=True, outputs=lambda: {"built tables": built_digest(database, SITES)})


def _build(work: Work) -> None:
    from pipelines.build.air_warnings import air_warnings
    from pipelines.build.assumptions import assumptions
    from pipelines.build.cap_warnings import cap_warnings
    from pipelines.build.checks import check_built, check_inputs, failed_checks
    from pipelines.build.current_warnings import current_warnings
    from pipelines.build.ground_warnings import ground_warnings
    from pipelines.build.kept_sites import keep_sites
    from pipelines.build.money_warnings import money_warnings
    from pipelines.build.observed import observed_sets
    from pipelines.build.records import record_digests
    from pipelines.build.sea_warnings import coast_warnings, sea_warnings
    from pipelines.build.zone_warnings import zone_warnings
    from pipelines.common.matrices import keep_only
    from warehouse.database import connect
    from warehouse.dbt.build import Sources
    from warehouse.memory import release_memory

    study = work.study
    sources = Sources(results_of(work, *_INPUTS), site_settings(study))
    database = build_sites(work, sources, check_sources=partial(check_inputs, study))
    with connect(database) as connection:
        check_built(study, connection)
        work.notes += failed_checks(connection)
        work.notes += assumptions(study, connection)
        work.notes += air_warnings(study, connection)
        work.notes += cap_warnings(connection)
        work.notes += current_warnings(connection)
        work.notes += ground_warnings(connection)
        work.notes += sea_warnings(study, connection)
        work.notes += coast_warnings(connection)
        work.notes += money_warnings(study, connection)
        work.notes += zone_warnings(study, connection)
        work.facts["sets"] = observed_sets(study, connection, work)
        keep_only(work.workspace, [*work.facts["sets"], *study.scenarios])
        work.facts["record_digests"] = record_digests(study, connection, work)
        keep_sites(connection, work)
    release_memory()  # a worker is about to need its own


BUILD = Step("build", _jobs, needs=_INPUTS, precedes_searches=True)
