"""Sites and scenario sets as arrays, for the steps that learn from them and solve on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from warehouse.errors import InputError
from warehouse.lake.results import Result

if TYPE_CHECKING:
    import numpy as np

    from warehouse.database import Connection

MAX_VALUES = 400_000_000  # sites x scenarios of one set: 3.2 GB as an array


def sites_database(sites: Result) -> Path:
    """The private database that holds what the job `build sites` built."""
    return Path(sites.facts["database"])


def site_rows(connection: "Connection") -> list[dict[str, Any]]:
    """The table `sites`, and for each of a site's tranches the `units_before` it."""
    from warehouse.database import rows

    query = """
        select sites.*, coalesce(units_before, [0]) as units_before from sites left join (
            select site_id, list(units_before order by tranche) as units_before from site_tranches group by all
        ) using (site_id) order by site_id
    """
    return rows(connection, query)


def read_sites(sites: Result) -> list[dict[str, Any]]:
    from warehouse.database import connect

    with connect(sites_database(sites)) as connection:
        links = dict(
            connection.execute("select technology, export_link_mw from intermediate.int_technologies").fetchall()
        )
        return [site | {"export_link_mw": links.get(site["technology"])} for site in site_rows(connection)]


def check_size(place: str, sites: int, scenarios: int) -> None:
    if sites * scenarios > MAX_VALUES:
        problem = f"{sites:,} sites x {scenarios:,} scenarios is over the limit of {MAX_VALUES:,} values in a set"
        raise InputError(place, problem, "Use fewer years, a longer step or fewer sites.")


def read_matrix(
    connection: "Connection",
    query: str,
    parameters: Sequence[Any],
    site_ids: Sequence[str],
    scenarios: int | None = None,
    tranches: Sequence[int] = (),
) -> "np.ndarray":
    """(sites, scenarios) from a query that gives site_id, scenario and capacity_factor.

    With `tranches`, one for each of the `site_ids`, the query must give a tranche too.
    """
    import numpy as np
    import pyarrow as pa

    if scenarios is None:
        scenarios = connection.execute(f"select max(scenario) + 1 from ({query})", parameters).fetchall()[0][0]
    keys: dict[str, list[Any]] = {"site_id": list(site_ids)} | ({"tranche": list(tranches)} if tranches else {})
    connection.register("wanted", pa.table(keys | {"position": np.arange(len(site_ids), dtype=np.int32)}))
    matrix = np.full((len(site_ids), scenarios), np.nan)
    relation = connection.sql(
        f"select position, scenario, capacity_factor from ({query}) join wanted using ({', '.join(keys)})",
        params=parameters,
    )
    for batch in relation.to_arrow_reader(1_000_000):
        matrix[batch[0].to_numpy(), batch[1].to_numpy()] = batch[2].to_numpy()
    return matrix


def read_times(connection: "Connection", table: str, name: str, scenarios: int) -> "np.ndarray":
    """When each of a set's steps begins, to the hour, in the zone of the study's days.

    A set that has no times in the table gets consecutive days.
    """
    import numpy as np

    query = f"""
        select local_time as time from {table}
        where scenario_set = ? and scenario is not null and local_time is not null order by 1
    """
    times = connection.execute(query, [name]).fetchnumpy()["time"]
    return (times if len(times) else np.arange(scenarios).astype("datetime64[D]")).astype("datetime64[h]")


def read_demand_mw(connection: "Connection", table: str, source: str, name: str, scenarios: int) -> "np.ndarray":
    query = f"select source as site_id, scenario, demand_mw as capacity_factor from {table} where scenario_set = ?"
    return read_matrix(connection, query, [name], [source], scenarios)[0]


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

    def capacity_factors(self, site_ids: Sequence[str], tranches: Sequence[int] = ()) -> "np.ndarray":
        """(sites, scenarios). `tranches` says for each site which of its tranches is meant; by default its first."""
        from warehouse.database import connect, parquet_scan

        if self.generated:
            free = f"select * exclude (scenario_set) from {parquet_scan(self.generated.files('generated_scenarios'))}"
            # As in the model wake_scenarios, which is built only once the plans are made.
            waked = f"""
                select scenario, site_id, capacity_factor * share as capacity_factor, tranche
                from ({free}) as free join intermediate.int_wake_curves as curves using (site_id)
                where curves.output_bin = least(floor(capacity_factor * 50), 50)
            """
        else:
            columns, model = "scenario, site_id, capacity_factor", "daily" if self.step_hours == 24 else "stepped"
            free = f"select {columns} from intermediate.int_{model}_scenarios where scenario_set = $1"
            waked = f"select {columns}, tranche from intermediate.int_wake_scenarios where scenario_set = $1"
        query, wanted = (
            (f"select *, 0 as tranche from ({free}) union all by name ({waked})", tranches)
            if any(tranches)
            else (free, ())
        )
        with connect(sites_database(self.sites)) as connection:
            return read_matrix(
                connection, query, [] if self.generated else [self.name], site_ids, self.scenarios, wanted
            )

    def demand_mw(self, source: str) -> "np.ndarray":
        """A source's demand in each step; NaN where it has none."""
        from warehouse.database import connect

        with connect(sites_database(self.sites)) as connection:
            return read_demand_mw(connection, "intermediate.int_demand_steps", source, self.name, self.scenarios)

    def times(self) -> "np.ndarray":
        from warehouse.database import connect

        with connect(sites_database(self.sites)) as connection:
            return read_times(connection, "intermediate.int_observed_steps", self.name, self.scenarios)

    def days(self) -> "np.ndarray":
        """The date of each step."""
        return self.times().astype("datetime64[D]")
