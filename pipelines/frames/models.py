"""The dbt models that put a study's series on steps and work out its plans' figures, run on frames in memory."""

from collections import defaultdict
from contextlib import nullcontext
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import pyarrow as pa

from pipelines.common.scenario_sets import real_series, real_times
from pipelines.core.series import Series
from pipelines.ingest.tabular.spacing import DAY_S, steps_s
from pipelines.questions.plan_tables import Tables, with_columns
from warehouse.dbt.memory import MemoryModels
from warehouse.dbt.project import nodes
from warehouse.dbt.result_settings import frontier_settings
from warehouse.dbt.site_settings import site_settings
from warehouse.lake.stretches import Stretches
from warehouse.lake.tables import as_table
from warehouse.study.schema import Study

_SITES = {
    "site_key": pa.int32(),
    "site_id": pa.string(),
    "technology": pa.string(),
    "technology_key": pa.int32(),
    "source": pa.string(),
    "kind": pa.string(),
    "latitude": pa.float64(),
    "longitude": pa.float64(),
    "zone": pa.string(),
    "rated_mw": pa.float64(),
    "max_units": pa.float64(),
    "annual_cost_usd": pa.float64(),
    "area_km2": pa.float64(),
    "weather_distance_km": pa.float64(),
    "export_cost_usd": pa.float64(),
    "variable_usd_per_mwh": pa.float64(),
    "depth_m": pa.float64(),
    "distance_to_shore_km": pa.float64(),
    "step_s": pa.int32(),
    "min_step_s": pa.int32(),
    "source_span_s": pa.float64(),
    "is_simulated": pa.bool_(),
    "place_reason": pa.string(),
}
_NO_TECHNOLOGIES = {
    "technology_key": "integer",
    "min_coverage": "double",
    "min_capacity_factor": "double",
    "export_link_mw": "double",
    "technology": "varchar",
    "cable_charge_rate": "double",
    "grid_frequency_hz": "double",
    "lost_energy_usd_per_mwh": "double",
}
_POINTS = """
    select points.* exclude (
            frontier, plan_id, is_simulated, lcoe_usd_per_mwh_p05, lcoe_usd_per_mwh_p95, tail, wake_loss
        ),
        supply.cost_usd_per_mwh_served, supply.emissions_t_per_year, supply.backup_needed_mw,
        supply.rule_share_met, supply.rule_share_unserved, supply.rule_cost_usd_per_year
    from frontier_points as points left join frontier_supply as supply using (point)
    order by point
"""
_ALLOCATIONS = """
    select point, site_id, technology, units, share, capacity_mw, built_units, placed.annual_cost_usd
    from frontier_allocations as placed join sites using (site_id)
    order by point, site_id
"""
_PARTS = """
    select point, part, kind, mw, mwh, charge_mw, annual_cost_usd, delivered_mwh_per_year
    from frontier_parts join frontier_part_use using (point, part) where not is_by_rule
    order by point, part_number
"""
_OF_SUPPLY = ("frontier_dispatch", "frontier_parts", "frontier_part_use", "frontier_supply", "frontier_capture_prices")


class Frames(NamedTuple):
    """The main columns of `frontier_points`, `frontier_allocations` and `frontier_parts`."""

    points: pl.DataFrame
    allocations: pl.DataFrame
    parts: pl.DataFrame


class FrameModels(MemoryModels):
    """Frames stand in for the models of devices, places and wakes, which they have no use for."""

    def __init__(self, study: Study) -> None:
        super().__init__()
        self._study = study
        for table, rows in (site_settings(study) | frontier_settings(study, list(study.frontiers))).items():
            if rows:
                self.give(f"lake.{table}", as_table(table, rows))

    def give_series(self, sites: list[dict[str, Any]], times: np.ndarray, capacity_factors: np.ndarray) -> None:
        """`capacity_factors` is (sites, times)."""
        seconds = times.astype("datetime64[s]").astype("int64")
        step_s = max(steps_s(times), default=DAY_S)
        of_all = {
            "source": "series",
            "technology": "fleet",
            "kind": "own",
            "is_simulated": False,
            "step_s": step_s,
            "min_step_s": int(np.diff(seconds).min(initial=DAY_S)),
            "source_span_s": int(seconds[-1] - seconds[0]) + step_s,
        }
        rows = [of_all | site | {"site_key": key} for key, site in enumerate(sites)]
        table = pa.Table.from_pylist(rows, pa.schema(_SITES))
        self.give("int_sites", table.drop_columns("zone"))
        self.give("int_site_zones", table.select(["site_key", "zone"]))
        stretches = Stretches.of(times, self._study.day_offset_s)
        output = stretches.columns(len(sites)) | {
            "site_key": np.repeat(np.arange(len(sites), dtype=np.int32), len(stretches)),
            "billionths": stretches.lists(np.rint(1e9 * capacity_factors.clip(min=0)), pa.int32()),
        }
        self.give("int_output", pa.table(output))
        self.give_empty("int_technologies", _NO_TECHNOLOGIES)
        self.give_empty(
            "int_site_ground", {"site_key": "integer", "shared_ground": "varchar", "ground_units": "double"}
        )
        self.give_empty("site_tranches")
        self.build("sites")

    def give_record(self, table: str, columns: dict[str, Any] | None) -> None:
        """Those of the lake's table `demand` or `prices`; or None if there is no such series."""
        if columns is None:
            self.give_empty(f"scenario_{table}")
        else:
            self.give(f"lake.{table}", as_table(table, columns))
            self.build(f"scenario_{table}")

    def series(self, name: str, step_hours: int) -> Series:
        self.build("int_daily_scenarios")
        self.build("int_stepped_scenarios")
        self.build("scenario_sets")
        return real_series(lambda: nullcontext(self.connection), name, real_times(self.connection, name), step_hours)

    def figures(self, frontier: str, solved: Tables) -> Frames:
        blocks = defaultdict(list)
        for table, data in solved:
            blocks[table].append(as_table(table, with_columns(data, frontier=frontier)))
        for table, parts in blocks.items():
            self.give(f"lake.{table}", pa.concat_tables(parts))
        allocations = pa.concat_tables(blocks["solved_allocations"])
        self.give("frontier_tranches", allocations.append_column("tranche", pa.repeat(0, len(allocations))))
        for part in ("int_generated_scenarios", "int_wake_scenarios", "int_generated_wake_scenarios"):
            self.give_empty(part, nodes()["wake_scenarios"].column_types)
        self.give_empty("scenario_monthly_means")
        if "supply_steps" not in blocks:
            for mart in _OF_SUPPLY:
                self.give_empty(mart)
        self.build("frontier_points")
        return Frames(*(self.connection.sql(query).pl() for query in (_POINTS, _ALLOCATIONS, _PARTS)))
