"""Writing a frontier's model for any solver, from the published warehouse alone."""

import csv
import json
from pathlib import Path

import numpy as np

from pipelines.optimize.inputs import fleet_of
from pipelines.optimize.solver.reference import siting_model
from warehouse.database import Connection, rows
from warehouse.dbt.scenario_sets import read_matrix, read_times
from warehouse.errors import InputError, suggest
from warehouse.study.frontiers import Frontier
from warehouse.study.schema import Origin, Study
from warehouse.text import as_text
from warehouse.workspace import folder_name


def export_model(
    connection: Connection, database: Path, name: str | None, point: int | None, kind: str, folder: Path
) -> list[Path]:
    """For each frontier, its model under the point's LCOE limit (by default the loosest) and a key to its sites."""
    frontiers = {row["frontier"]: row for row in rows(connection, "from frontiers where method != 'critical_line'")}
    if name is not None and name not in frontiers:
        raise InputError(database, f"there is no frontier '{name}' with a siting model", suggest(name, frontiers))
    if not frontiers:
        raise InputError(database, "there is no frontier with a siting model", "Run a study that has one.")
    written = []
    for frontier in [name] if name else frontiers:
        limits = dict(
            connection.execute(
                "select point, lcoe_limit_usd_per_mwh from frontier_points where frontier = ?", [frontier]
            ).fetchall()
        )
        if point is not None and point not in limits:
            continue
        number = max(limits, key=lambda i: limits[i] or np.inf) if point is None else point
        settings = Frontier.model_validate(json.loads(frontiers[frontier]["settings"]) | {"solver": None})
        study = Study.model_construct(name=frontier, frontiers={frontier: settings})
        study._origin = Origin(database)
        fleet = fleet_of(study, frontier, rows(connection, "from sites"))
        series = read_matrix(
            connection, "select * from scenarios where scenario_set = ?", [settings.scenarios], fleet.site_ids
        )
        folder.mkdir(parents=True, exist_ok=True)
        stem = folder / f"{folder_name(frontier)}-{number}"
        times = read_times(connection, "scenario_steps", settings.scenarios, series.shape[1])
        timeline = fleet.timeline(times, frontiers[frontier]["step_hours"])
        model = siting_model(timeline.windowed_problem(fleet.problem(series)), limits[number] or np.inf)
        model.write(f"{stem}.{kind}", io_options={"symbolic_solver_labels": True})
        with Path(f"{stem}-sites.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(
                [
                    ("variable", "site_id"),
                    *((f"units({i})", as_text(site_id)) for i, site_id in enumerate(fleet.site_ids)),
                ]
            )
        written += [Path(f"{stem}.{kind}"), Path(f"{stem}-sites.csv")]
    return written
