"""How a job reads the sites and the scenario sets of a run.

The step `build` leaves a digest of the values of each. So the GAN is spared when only a cost changes, and a frontier
when only a site that is not feasible does.
"""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from warehouse.dbt.job_models import contents_of
from warehouse.dbt.records import models_database
from warehouse.errors import InputError
from warehouse.lake.code import code_digest
from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Work
from warehouse.lake.reads import World, reader
from warehouse.lake.results import Result

if TYPE_CHECKING:
    import numpy as np

    from pipelines.core.series import Series
    from pipelines.core.sites import Place, Site

MAX_VALUES = 400_000_000  # sites x scenarios of one set: 3.2 GB as an array


def check_size(place: str, sites: int, scenarios: int) -> None:
    if sites * scenarios > MAX_VALUES:
        problem = f"{sites:,} sites x {scenarios:,} scenarios is over the limit of {MAX_VALUES:,} values in a set"
        raise InputError(place, problem, "Use fewer years, a longer step or fewer sites.")


@dataclass(frozen=True)
class StoredSet:
    """A set of real steps, which dbt holds, or a generated one, which the lake holds."""

    name: str
    digest: str
    scenarios: int
    step_hours: int = 24
    generated: Result | None = None


def built_facts(world: World) -> dict[str, Any]:
    return world.results["build"][0].facts


def stored_sets(world: World) -> dict[str, StoredSet]:
    """The real sets, and then the generated ones that are current."""
    found = {name: StoredSet(name, **facts) for name, facts in built_facts(world)["sets"].items()}
    for sample in world.results_of("scenarios"):
        found[sample.name] = StoredSet(sample.name, sample.run_id, sample.facts["scenarios"], generated=sample)
    return found


@reader("scenario sets")
def set_names(world: World, *among: str) -> list[str]:
    """Those that there are; of these, if any are named."""
    return [name for name in stored_sets(world) if name in among or not among]


@reader("the set {}")
def _stored_set(world: World, name: str) -> StoredSet | None:
    return stored_sets(world).get(name)


@reader("the demand {}")
def _demand(world: World, source: str) -> str | None:
    return built_facts(world)["demand_digests"].get(source)


@reader("sites")
def _sites(world: World, fact: str) -> str:
    return str(built_facts(world)[fact])


@reader("{1} of {0}")
def frontier_rows_of(world: World, frontier: str, table: str) -> list[dict[str, Any]]:
    from pipelines.common.scenario_sets import frontier_rows
    from warehouse.database import connect

    with connect(models_database(world.workspace)) as connection:
        return frontier_rows(connection, frontier, table)


def read_sites(work: Work) -> "list[Site]":
    """The feasible ones."""
    from pipelines.common.scenario_sets import feasible_sites
    from warehouse.database import connect

    _sites(work, "sites_digest")
    with connect(models_database(work.workspace)) as connection:
        return feasible_sites(connection)


def read_places(work: Work) -> "list[Place]":
    """The same with only their technologies and coordinates."""
    from pipelines.common.scenario_sets import feasible_places
    from warehouse.database import connect

    _sites(work, "places_digest")
    with connect(models_database(work.workspace)) as connection:
        return feasible_places(connection)


def read_series(work: Work, name: str) -> "Series":
    from pipelines.common.matrices import matrix_file
    from pipelines.common.scenario_sets import generated_series, real_series
    from warehouse.database import connect

    stored = _stored_set(work, name)
    assert stored is not None
    opened = partial(connect, models_database(work.workspace))

    def file_of(is_waked: bool) -> Path:
        wakes = contents_of(work, "int_wake_curves" if stored.generated else "int_wake_scenarios") if is_waked else None
        contents = digest([stored.digest, wakes, code_digest(real_series.__module__)])
        return matrix_file(work.workspace, name, is_waked, contents)

    if stored.generated:
        files = stored.generated.files("generated_scenarios")
        series = generated_series(opened, name, stored.scenarios, files, file_of)
    else:
        series = real_series(opened, name, stored.step_hours, file_of)

    def demand_mw(source: str) -> "np.ndarray":
        _demand(work, source)
        return series.demand_mw(source)

    return replace(series, demand_mw=demand_mw)
