"""A frontier's plans as rows of the lake's tables, and back."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from pipelines.core.plans import FrontierPoint, Plan, Plans
from pipelines.questions.fleet import Fleet, Row

Block = Sequence[Row] | Mapping[str, Any]  # rows, or columns
# Blocks of the lake's tables, each by its table's name. They lack the column `frontier`.
Tables = Iterator[tuple[str, Block]]
_OF_EVERY_POINT = ("frontier", "point", "status", "label", "solve_seconds", "lcoe_limit_usd_per_mwh", "has_plan")


def with_columns(block: Block, **values: Any) -> Block:
    """With these values in every row."""
    if isinstance(block, Mapping):
        return {**block, **values}
    return [row | values for row in block]


def plan_tables(fleet: Fleet, plans: Plans) -> Tables:
    points = []
    allocations = []
    centres = []
    for point in plans.points:
        key = {"point": point.number}
        points.append(key | _point_row(point))
        if point.plan:
            allocations += [key | row for row in _allocation_rows(fleet, point.plan)]
            centres += [key | {"technology": name, "site_id": site} for name, site in point.plan.centres.items()]
    yield "solved_points", points
    yield "solved_allocations", allocations
    yield "solved_centres", centres
    for point in plans.points:
        for table, data in point.tables:
            yield table, with_columns(data, point=point.number)


def _point_row(point: FrontierPoint) -> Row:
    row: Row = {
        "status": point.status,
        "has_plan": point.plan is not None,
        "label": point.label,
        "solve_seconds": point.solve_seconds,
        "lcoe_limit_usd_per_mwh": point.lcoe_limit_usd_per_mwh,
    }
    return row | point.figures


def _allocation_rows(fleet: Fleet, plan: Plan) -> Iterator[Row]:
    built = fleet.keys.built
    for position in np.flatnonzero(plan.capacity_mw):
        site_id = fleet.sites.ids[position]
        yield {
            "site_id": site_id,
            "units": None if plan.whole_units is None else round(plan.whole_units[position]),
            "built_units": built.get(site_id, 0),
            "capacity_mw": plan.capacity_mw[position],
        }


def plans_from(fleet: Fleet, points: list[Row], allocations: list[Row], own: Mapping[str, list[Row]]) -> Plans:
    """From the rows of `solved_points`, `solved_allocations` and the question's own tables. Centres are left out."""
    sites = fleet.sites
    position = {site_id: i for i, site_id in enumerate(sites.ids)}
    capacity_mw = np.zeros((len(points), len(sites)))
    units = np.zeros((len(points), len(sites)))
    for row in allocations:
        capacity_mw[row["point"], position[row["site_id"]]] = row["capacity_mw"]
        units[row["point"], position[row["site_id"]]] = row["units"] or 0
    found = []
    for row in points:
        number = row["point"]
        plan = Plan(capacity_mw[number], units[number] if units.any() else None)
        point = FrontierPoint(
            number=number,
            status=row["status"],
            plan=plan if row["has_plan"] else None,
            label=row["label"],
            solve_seconds=row["solve_seconds"],
            lcoe_limit_usd_per_mwh=row["lcoe_limit_usd_per_mwh"],
            figures={column: value for column, value in row.items() if column not in _OF_EVERY_POINT},
            tables=[(table, [each for each in rows if each["point"] == number]) for table, rows in own.items()],
        )
        found.append(point)
    return Plans(sites, found, fleet.keys.link_mw)
