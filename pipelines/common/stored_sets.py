"""The scenario sets of a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from warehouse.errors import InputError
from warehouse.lake.results import Result

if TYPE_CHECKING:
    from pipelines.core.series import Series
    from pipelines.core.sites import Site

MAX_VALUES = 400_000_000  # sites x scenarios of one set: 3.2 GB as an array


def sites_database(sites: Result) -> Path:
    """The private database that holds what the job `build sites` built."""
    return Path(sites.facts["database"])


def read_sites(sites: Result) -> "list[Site]":
    from pipelines.common.scenario_sets import feasible_sites
    from warehouse.database import connect

    with connect(sites_database(sites)) as connection:
        return feasible_sites(connection)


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
    sites: Result
    step_hours: int = 24
    generated: Result | None = None

    @classmethod
    def observed(cls, sites: Result) -> dict[str, "StoredSet"]:
        return {name: cls(name, sites=sites, **facts) for name, facts in sites.facts["sets"].items()}

    @classmethod
    def available(cls, sites: Result, samples: Sequence[Result]) -> dict[str, "StoredSet"]:
        """The real sets, and then those that `samples` generated."""
        generated = {s.name: cls(s.name, s.run_id, s.facts["scenarios"], sites, generated=s) for s in samples}
        return cls.observed(sites) | generated

    def series(self) -> "Series":
        from pipelines.common.scenario_sets import generated_series, real_series
        from warehouse.database import connect

        opened = partial(connect, sites_database(self.sites))
        if self.generated:
            return generated_series(opened, self.name, self.scenarios, self.generated.files("generated_scenarios"))
        return real_series(opened, self.name, self.step_hours)
