"""How a job reads the sites and the scenario sets of a run.

The step `build` leaves a digest of the values of each. So the GAN is spared when only a cost changes, and a frontier
when only a site that is not feasible does.
"""

from collections.abc import Callable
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
from warehouse.workspace import folder_name, read_json

if TYPE_CHECKING:
    from pipelines.core.series import Series
    from pipelines.core.sites import Place, RuledOut, Site

MAX_VALUES = 400_000_000  # sites x scenarios of one set: 3.2 GB as an array
SITES_FILE = "sites.json"
FRONTIER_TABLES = ("frontier_stores", "frontier_backups", "link_sites")  # a question may read them before it is solved


def check_size(place: str, sites: int, scenarios: int) -> None:
    if sites * scenarios > MAX_VALUES:
        problem = f"{sites:,} sites x {scenarios:,} scenarios is over the limit of {MAX_VALUES:,} values in a set"
        raise InputError(place, problem, "Use fewer years, a longer step or fewer sites.")


@dataclass(frozen=True)
class StoredSet:
    """A set of real steps, which dbt holds, or a generated one, which the lake holds."""

    name: str
    folder: Path  # of the step `build`
    digest: str
    scenarios: int
    step_hours: int = 24
    generated: Result | None = None


def built_facts(world: World) -> dict[str, Any]:
    return world.results["build"][0].facts


def stored_sets(world: World) -> dict[str, StoredSet]:
    """The real sets, and then the generated ones that are current."""
    folder = world.results["build"][0].folder
    found = {name: StoredSet(name, folder, **facts) for name, facts in built_facts(world)["sets"].items()}
    for sample in world.results_of("scenarios"):
        found[sample.name] = StoredSet(sample.name, folder, sample.run_id, sample.facts["scenarios"], generated=sample)
    return found


@reader("scenario sets")
def set_names(world: World, *among: str) -> list[str]:
    """Those that there are; of these, if any are named."""
    return [name for name in stored_sets(world) if name in among or not among]


@reader("the set {}")
def _stored_set(world: World, name: str) -> StoredSet | None:
    return stored_sets(world).get(name)


@reader("the values of {}")
def _record(world: World, source: str) -> str | None:
    return built_facts(world)["record_digests"].get(source)


@dataclass(frozen=True)
class _Built:
    """The folder of the step `build`, known by a digest of the part of it that is read."""

    folder: Path
    digest: str


@reader("sites")
def _sites(world: World, fact: str) -> _Built:
    return _Built(world.results["build"][0].folder, built_facts(world)[fact])


@reader("{1} of {0}")
def frontier_rows_of(world: World, frontier: str, table: str) -> list[dict[str, Any]]:
    return list(built_facts(world)["frontier_rows"][table].get(frontier, []))


def times_file(folder: Path, scenario_set: str) -> Path:
    return folder / f"times-{folder_name(scenario_set)}.npy"


def listed_sites(folder: Path) -> "tuple[list[Site], list[RuledOut]]":
    """The feasible sites and the others, from the folder of the step `build`."""
    from pipelines.core.sites import RuledOut, Site

    listed = read_json(folder / SITES_FILE)
    feasible = [Site(**site | {"units_before": tuple(site["units_before"])}) for site in listed["feasible"]]
    return feasible, [RuledOut(**site) for site in listed["ruled_out"]]


def read_sites(work: Work) -> "list[Site]":
    """The feasible ones."""
    return listed_sites(_sites(work, "sites_digest").folder)[0]


def read_places(work: Work) -> "list[Place]":
    """The same with only their technologies and coordinates."""
    return [site.place for site in listed_sites(_sites(work, "places_digest").folder)[0]]


def read_series(work: Work, name: str) -> "Series":
    import numpy as np

    from pipelines.common.matrices import matrix_file
    from pipelines.common.scenario_sets import generated_series, real_series
    from pipelines.core.sites import Sites, Tranche
    from warehouse.database import connect

    stored = _stored_set(work, name)
    assert stored is not None
    opened = partial(connect, models_database(work.workspace))

    def file_of(is_waked: bool) -> tuple[Path, list[Tranche]]:
        wakes = contents_of(work, "int_wake_curves" if stored.generated else "int_wake_scenarios") if is_waked else None
        contents = digest([stored.digest, wakes, code_digest(real_series.__module__)])
        tranches = Sites(listed_sites(stored.folder)[0]).tranches
        held = [tranche for tranche in tranches if bool(tranche.number) == is_waked]
        return matrix_file(work.workspace, name, is_waked, digest([contents, held])), held

    if stored.generated:
        files = stored.generated.files("generated_scenarios")
        series = generated_series(opened, name, stored.scenarios, files, file_of)
    else:
        series = real_series(opened, name, np.load(times_file(stored.folder, name)), stored.step_hours, file_of)

    def recorded(values_of: Callable[[str], np.ndarray], source: str) -> np.ndarray:
        _record(work, source)
        return values_of(source)

    demand_mw = partial(recorded, series.demand_mw)
    return replace(series, demand_mw=demand_mw, price_usd_per_mwh=partial(recorded, series.price_usd_per_mwh))
