"""A solved frontier's plans as arrays, for the steps that judge them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pipelines.common.scenario_sets import StoredSet
from pipelines.questions.fleet import Fleet
from pipelines.statistics.bands import Margins
from warehouse.lake.results import Result
from warehouse.lake.tables import read_table

_MOST_PAIRED = 25


@dataclass(frozen=True)
class Plans:
    """The points that have a plan, from the tightest LCOE limit to the loosest."""

    frontier: str
    solved: list[dict[str, Any]]  # their rows of `solved_points`
    units: np.ndarray  # (plans, tranches). Of a site without a rating, a unit is 1 MW.
    fleet: Fleet

    @classmethod
    def read(cls, fleet: Fleet, solved: Result) -> "Plans":
        table = read_table(solved.files("solved_allocations"), "solved_allocations").to_pydict()
        every = read_table(solved.files("solved_points"), "solved_points").to_pylist()
        position, units = (
            {site_id: i for i, site_id in enumerate(fleet.site_ids)},
            np.zeros((len(every), len(fleet.sites))),
        )
        for point, site_id, whole, mw in zip(
            *map(table.get, ("point", "site_id", "units", "capacity_mw")), strict=True
        ):
            units[point, position[site_id]] = whole or mw / (fleet.sites[position[site_id]]["rated_mw"] or 1)
        kept = sorted(
            (row for row in every if units[row["point"]].any()),
            key=lambda row: (row["lcoe_limit_usd_per_mwh"] or np.inf, row["point"]),
        )
        return cls(solved.name, kept, fleet.in_tranches(units[[row["point"] for row in kept]]), fleet)

    @property
    def points(self) -> list[int]:
        return [row["point"] for row in self.solved]

    @cached_property
    def capacity_mw(self) -> np.ndarray:
        return self.units * self.fleet.column("rated_mw", 1.0)

    def output_mw(self, stored: StoredSet) -> np.ndarray:
        """(plans, scenarios). Only the sites that are used are read."""
        used = np.flatnonzero(self.units.any(axis=0))
        return self.capacity_mw[:, used] @ stored.capacity_factors(
            *zip(*(self.fleet.tranches[i] for i in used), strict=True)
        )

    def level_rows(self, cvar_mw: np.ndarray, margins: Margins) -> list[dict[str, Any]]:
        """Each plan's 90% band."""
        low, high = self._band(cvar_mw, margins.level_mw)
        return [
            {"frontier": self.frontier, "point": point, "cvar_mw_p05": max(low[i], 0), "cvar_mw_p95": high[i]}
            for i, point in enumerate(self.points)
        ]

    def gain_rows(self, cvar_mw: np.ndarray, margins: Margins) -> list[dict[str, Any]]:
        """The band on each plan's gain over each other. Of many plans, only neighbours and the first are paired."""
        low, high = self._band(cvar_mw[:, None] - cvar_mw, margins.gain_mw)
        plan, other = np.indices(low.shape)
        is_paired = (len(self.points) <= _MOST_PAIRED) | (abs(plan - other) == 1) | (plan == 0) | (other == 0)
        points = self.points
        return [
            {"frontier": self.frontier, "point": points[i], "compared_with_point": points[j]}
            | {"gain_mw_p05": low[i, j], "gain_mw_p95": high[i, j]}
            for i, j in np.argwhere(is_paired & (plan != other))
        ]

    def _band(self, middle_mw: np.ndarray, margin_mw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """It is never so narrow that dbt's own figure, rounded another way, could fall outside."""
        margin_mw = np.maximum(margin_mw, 1e-9 * self.capacity_mw.sum(axis=1).max())
        return middle_mw - margin_mw, middle_mw + margin_mw
