"""Sites and series from dbt's tables: those of a run, of `solve_frontier`, or of a published warehouse."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.matrices import mapped
from pipelines.core.series import Series
from pipelines.core.sites import RuledOut, Site, Tranche
from warehouse.database import Connection, parquet_scan, rows
from warehouse.errors import RunError

Opener = Callable[[], AbstractContextManager[Connection]]  # gives a connection for one query
# Where a set's matrix is kept, and its rows: those of the later tranches if asked with True, and else of the first.
MatrixFiles = Callable[[bool], tuple[Path, list[Tranche]]]
_MOST_FILTERED_SITES = 100
_BATCH_ROWS = 100_000  # few enough to stay in the processor's cache
_SITES = """
    select site_id, technology, rated_mw, annual_cost_usd, max_units, latitude, longitude, zone,
        shared_ground, ground_units,
        coalesce(units_before, [0]) as units_before
    from sites
    left join (
        select site_id, list(units_before order by tranche) as units_before from site_tranches group by all
    ) using (site_id)
    where is_feasible order by site_id
"""
_BUILT_RECORDS = ("intermediate.int_demand_steps", "intermediate.int_price_steps")
_BEHIND_SITES = """
    select site_id, sites.kind = 'sun' as is_solar, export_link_mw
    from intermediate.int_sites as sites left join intermediate.int_technologies using (technology_key)
"""


def published_sites(connection: Connection) -> list[Site]:
    """The feasible ones, without what only warnings need."""
    return [Site(**row | {"units_before": tuple(row["units_before"])}) for row in rows(connection, _SITES)]


def feasible_sites(connection: Connection) -> list[Site]:
    behind = {row["site_id"]: row for row in rows(connection, _BEHIND_SITES)}
    return [replace(site, **behind[site.site_id]) for site in published_sites(connection)]


def ruled_out_sites(connection: Connection) -> list[RuledOut]:
    query = "select technology, zone, infeasible_reason, coverage from sites where not is_feasible order by site_id"
    return [RuledOut(*row) for row in connection.execute(query).fetchall()]


def frontier_rows(connection: Connection, frontier: str, table: str) -> list[dict[str, Any]]:
    return rows(connection, f"from {table} where frontier = ? order by all", [frontier])


def real_times(connection: Connection, name: str) -> np.ndarray:
    return _times(connection, "offing_internal.int_observed_steps", name)


def real_series(
    opened: Opener, name: str, times: np.ndarray, step_hours: int, stored: MatrixFiles | None = None
) -> Series:
    model = "int_daily_scenarios" if step_hours == 24 else "int_stepped_scenarios"
    tables = _Tables(f"offing_internal.{model}", "offing_internal.int_wake_scenarios", *_BUILT_RECORDS)
    return tables.series(opened, name, times, step_hours, stored)


def generated_series(opened: Opener, name: str, days: int, files: Sequence[Path], stored: MatrixFiles) -> Series:
    # As in the models of the folder generated/, which are built only once the plans are made.
    free = f"""(
        select scenario_set, site_id, first_scenario + unnest(range(len(millionths))) as scenario,
            unnest(millionths) / 1e6 as capacity_factor
        from {parquet_scan(files)}
    )"""
    waked = f"""(
        select scenario_set, scenario, site_id, round(capacity_factor * share, 9) as capacity_factor, tranche
        from {free} join offing_internal.int_wake_curves as curves using (site_id)
        where curves.output_bin = least(floor(capacity_factor * 50), 50)
    )"""
    tables = _Tables(free, waked, *_BUILT_RECORDS)
    return replace(tables.series(opened, name, _consecutive_days(days), 24, stored), is_generated=True)


def published_series(connection: Connection, name: str) -> Series:
    (stored,) = rows(connection, "from scenario_sets where scenario_set = ?", [name])
    is_generated = stored["method"] != "history"
    times = _consecutive_days(stored["scenarios"]) if is_generated else _times(connection, "scenario_steps", name)
    tables = _Tables("scenarios", "wake_scenarios", "scenario_demand", "scenario_prices")
    series = tables.series(lambda: nullcontext(connection), name, times, stored["step_hours"], None)
    return replace(series, is_generated=is_generated)


def _consecutive_days(count: int) -> np.ndarray:
    return np.arange(count).astype("datetime64[D]").astype("datetime64[h]")


def _times(connection: Connection, table: str, name: str) -> np.ndarray:
    query = f"select local_time from {table} where scenario_set = ? and scenario is not null order by local_time"
    return connection.execute(query, [name]).fetchnumpy()["local_time"].astype("datetime64[h]")


class _Tables:
    """Where a set's values are: those of each site's first tranche, of its later ones, of demand and of prices."""

    def __init__(self, free: str, waked: str, demand: str, prices: str) -> None:
        columns = "scenario, site_id, capacity_factor"
        self._values = {
            False: f"select {columns}, 0 as tranche from {free} where scenario_set = $1",
            True: f"select {columns}, tranche from {waked} where scenario_set = $1",
        }
        self._demand = demand
        self._prices = prices

    def series(
        self, opened: Opener, name: str, times: np.ndarray, step_hours: int, stored: MatrixFiles | None
    ) -> Series:
        """With `stored`, the tables are read whole and only once. Without, each call reads what it asks for."""

        def billionths(tranches: Sequence[Tranche]) -> np.ndarray:
            with opened() as connection:
                return self._billionths(connection, name, tranches, len(times))

        def capacity_factors(tranches: Sequence[Tranche]) -> np.ndarray:
            values = np.empty((len(tranches), len(times)))
            for is_waked in (False, True):
                wanted = {tranche: i for i, tranche in enumerate(tranches) if bool(tranche.number) == is_waked}
                if not wanted:
                    continue
                if stored:
                    file, held = stored(is_waked)
                    matrix = mapped(file, (len(held), len(times)), partial(billionths, held))
                else:
                    held = list(wanted)
                    matrix = billionths(held)
                row_of = {tranche: row for row, tranche in enumerate(held)}
                for tranche, position in wanted.items():
                    np.divide(matrix[row_of[tranche]], 1e9, out=values[position])
            return values

        def recorded(table: str, column: str, source: str) -> np.ndarray:
            query = f"select scenario, {column} from {table} where scenario_set = ? and source = ?"
            with opened() as connection:
                found = connection.execute(query, [name, source]).fetchnumpy()
            values = np.full(len(times), np.nan)
            values[found["scenario"]] = found[column]
            return values

        demand_mw = partial(recorded, self._demand, "demand_mw")
        prices = partial(recorded, self._prices, "price_usd_per_mwh")
        return Series(name, times, step_hours, capacity_factors, demand_mw, prices)

    def _billionths(self, connection: Connection, name: str, tranches: Sequence[Tranche], steps: int) -> np.ndarray:
        """(tranches, steps), of first tranches or of later ones. No set has finer values than that."""
        import pyarrow as pa

        wanted = {
            "site_id": pa.array([tranche.site_id for tranche in tranches], pa.string()),
            "tranche": np.array([tranche.number for tranche in tranches], np.int32),
            "position": np.arange(len(tranches), dtype=np.int32),
        }
        connection.register("wanted", pa.table(wanted))
        # A filter reaches into a view's lists before they are unpacked, and a join does not.
        site_ids = sorted({tranche.site_id for tranche in tranches})
        parameters = [name, site_ids if len(site_ids) <= _MOST_FILTERED_SITES else None]
        query = f"""
            select position::bigint * {steps} + scenario, capacity_factor
            from (from ({self._values[bool(tranches[0].number)]}) where $2::varchar[] is null or site_id in $2)
            join wanted using (site_id, tranche)
        """
        matrix = np.empty(len(tranches) * steps, np.int32)
        found = 0
        for batch in connection.sql(query, params=parameters).to_arrow_reader(_BATCH_ROWS):
            cell, capacity_factor = (column.to_numpy() for column in batch.columns)
            matrix[cell] = np.rint(capacity_factor * 1e9)  # DuckDB's cast rounds more slowly
            found += len(batch)
        if found != matrix.size:
            raise RunError(f"The set '{name}' has {found:,} values where its sites and steps need {matrix.size:,}.")
        return matrix.reshape(len(tranches), steps)
