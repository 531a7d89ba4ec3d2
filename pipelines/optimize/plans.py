"""A solved frontier's plans as arrays, for the steps that judge them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipelines.optimize.solver.bands import Margins
from warehouse.lake.results import Result
from warehouse.lake.tables import read_table

_MOST_PAIRED = 25


@dataclass(frozen=True)
class Plans:
    """The points that have a plan, from the tightest LCOE limit to the loosest."""

    frontier: str
    points: list[int]
    labels: list[str | None]
    site_ids: list[str]  # those that any plan uses
    capacity_mw: np.ndarray  # (plans, sites)

    @classmethod
    def read(cls, solved: Result) -> "Plans":
        table = read_table(solved.files("solved_allocations"), "solved_allocations")
        site_ids, column = np.unique(table["site_id"].to_pylist(), return_inverse=True)
        every = read_table(solved.files("solved_points"), "solved_points").to_pylist()
        capacity_mw = np.zeros((len(every), len(site_ids)))
        capacity_mw[table["point"].to_numpy(), column] = table["capacity_mw"].to_numpy()
        kept = sorted(
            (row for row in every if capacity_mw[row["point"]].any()),
            key=lambda row: (row["lcoe_limit_usd_per_mwh"] or np.inf, row["point"]),
        )
        points = [row["point"] for row in kept]
        return cls(solved.name, points, [row["label"] for row in kept], site_ids.tolist(), capacity_mw[points])

    def capacity_at_mw(self, site_ids: list[str]) -> np.ndarray:
        """As (plans, sites) over more sites, which include the plans' own."""
        position = {site_id: i for i, site_id in enumerate(site_ids)}
        capacity_mw = np.zeros((len(self.points), len(site_ids)))
        capacity_mw[:, [position[site_id] for site_id in self.site_ids]] = self.capacity_mw
        return capacity_mw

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
        return [
            {"frontier": self.frontier, "point": self.points[i], "compared_with_point": self.points[j]}
            | {"gain_mw_p05": low[i, j], "gain_mw_p95": high[i, j]}
            for i, j in np.argwhere(is_paired & (plan != other))
        ]

    def _band(self, middle_mw: np.ndarray, margin_mw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """It is never so narrow that dbt's own figure, rounded another way, could fall outside."""
        margin_mw = np.maximum(margin_mw, 1e-9 * self.capacity_mw.sum(axis=1).max())
        return middle_mw - margin_mw, middle_mw + margin_mw
