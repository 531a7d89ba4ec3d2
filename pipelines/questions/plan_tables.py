"""Writing a frontier's points and plans to the lake, whatever it optimised."""

from collections import defaultdict
from typing import Any

import numpy as np

from pipelines.questions.fleet import Fleet
from pipelines.solver.discs import Discs, discs_holding
from pipelines.solver.points import Point
from pipelines.solver.problem import Problem
from warehouse.errors import listed
from warehouse.lake.results import Work
from warehouse.lake.tables import write_table

Row = dict[str, Any]
_LINK_FACTOR = 3  # a fleet this many times larger or smaller than its export link's farm is warned of


def finite(value: float) -> float | None:
    return value if np.isfinite(value) else None


def plan_tables(
    fleet: Fleet, problem: Problem, points: list[Point], all_discs: list[Discs], figures: list[Row]
) -> dict[str, list[Row]]:
    """Rows of the lake's tables. `figures` are further columns of each point."""
    tables: dict[str, list[Row]] = {"solved_points": [], "solved_allocations": [], "solved_centres": []}
    for number, (point, more) in enumerate(zip(points, figures, strict=True)):
        key = {"point": number}
        tables["solved_points"].append(
            key | {"status": point.status, "label": point.label, "solve_seconds": point.seconds} | more
        )
        if point.units is None:
            continue
        units = np.bincount(fleet.tranche_of, point.units)
        for position in np.flatnonzero(units):
            site = fleet.sites[position]
            tables["solved_allocations"].append(key | {
                "site_id": site["site_id"],
                "units": None if problem.continuous else round(units[position]),
                "built_units": fleet.frontier.built.get(site["site_id"], 0),
                "capacity_mw": units[position] * (site["rated_mw"] or 1.0),
            })  # fmt: skip
        for technology, discs, disc in zip(
            fleet.technologies, all_discs, discs_holding(all_discs, point.units), strict=True
        ):
            if problem.radius_km is not None and point.units[discs.sites].any():
                site_id, _ = fleet.tranches[discs.sites.start + discs.centres[disc]]
                tables["solved_centres"].append(key | {"technology": technology, "site_id": site_id})
    return tables


def write_plans(fleet: Fleet, tables: dict[str, list[Row]], work: Work) -> None:
    for table, rows in tables.items():
        write_table(work.folder, table, [row | {"frontier": fleet.name} for row in rows])
    if fleet.frontier.method != "critical_line":
        _note_export_links(fleet, tables["solved_allocations"], work)


def _note_export_links(fleet: Fleet, allocations: list[Row], work: Work) -> None:
    """A link's cost for each kW holds only near the size for which it was worked out."""
    sites = dict(zip(fleet.site_ids, fleet.sites, strict=True))
    placed_mw: dict[tuple[str, float, int], float] = defaultdict(float)
    for row in allocations:
        if (site := sites[row["site_id"]])["export_link_mw"]:
            placed_mw[site["technology"], site["export_link_mw"], row["point"]] += row["capacity_mw"]
    worst = sorted(placed_mw.items(), key=lambda item: abs(np.log(item[1] / item[0][1])))
    for technology, (link_mw, fleet_mw) in {key[0]: (key[1], mw) for key, mw in worst}.items():
        if not 1 / _LINK_FACTOR <= fleet_mw / link_mw <= _LINK_FACTOR:
            work.note(
                "export_link_cost",
                f"Frontier '{fleet.name}' has {fleet_mw:,.0f} MW of '{technology}', whose export link is costed for a "
                f"farm of {link_mw:,.0f} MW. `export_cables` and `farm_mw` size a link for the fleet.",
            )


def stop_cause(work: Work) -> str:
    return "Ctrl-C" if work.interrupted else "`time_limit_s`"


def note_stopped(name: str, points: list[Point], work: Work) -> None:
    if stopped := [i for i, point in enumerate(points) if point.status == "time_limit"]:
        work.note(
            "search_stopped",
            f"Frontier '{name}': {stop_cause(work)} stopped point {listed(stopped)} early. Each keeps its best plan "
            "and true gap.",
        )
