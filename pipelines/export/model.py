"""Writing a frontier's model for any solver, from the published warehouse alone."""

import csv
import json
from pathlib import Path

import numpy as np

from pipelines.common.scenario_sets import read_demand_mw, read_matrix, read_times, site_rows
from pipelines.questions.fleet import Fleet, fleet_of
from pipelines.questions.supply.solving import load_on, problem_on, store_of
from pipelines.solver.problem import Problem
from pipelines.solver.twins.siting import siting_model
from warehouse.database import Connection, rows
from warehouse.dbt.stores import store_figures
from warehouse.errors import InputError, suggest
from warehouse.study.frontiers import Frontier
from warehouse.study.schema import Origin, Study
from warehouse.text import as_text
from warehouse.workspace import folder_name, replacing


def export_model(
    connection: Connection, database: Path, name: str | None, point: int | None, kind: str, folder: Path
) -> list[Path]:
    """For each frontier, its model under the point's limit (by default the loosest) and a key to its sites."""
    frontiers = {row["frontier"]: row for row in rows(connection, "from frontiers where method != 'critical_line'")}
    if name is not None and name not in frontiers:
        raise InputError(database, f"there is no frontier '{name}' with a siting model", suggest(name, frontiers))
    if not frontiers:
        raise InputError(database, "there is no frontier with a siting model", "Run a study that has one.")
    written = []
    for frontier in [name] if name else frontiers:
        query = """
            select point, coalesce(1 - share_met_target, lcoe_limit_usd_per_mwh, 'inf')
            from frontier_points where frontier = ?
        """
        limits = dict(connection.execute(query, [frontier]).fetchall())
        if point is not None and point not in limits:
            continue
        number = max(limits, key=lambda i: limits[i]) if point is None else point
        stored = json.loads(frontiers[frontier]["settings"])
        settings = Frontier.model_validate(stored | {"solver": None})
        if isinstance(stored.get("demand"), str):  # a source may be named like a number
            settings = settings.model_copy(update={"demand": stored["demand"]})
        study = Study.model_construct(name=frontier, frontiers={frontier: settings})
        study._origin = Origin(database)
        fleet = fleet_of(study, frontier, site_rows(connection))
        folder.mkdir(parents=True, exist_ok=True)
        stem = folder / f"{folder_name(frontier)}-{number}"
        model = siting_model(published_problem(connection, fleet), limits[number])
        with replacing(Path(f"{stem}.{kind}")) as temporary:
            model.write(str(temporary), format=kind, io_options={"symbolic_solver_labels": True})
        with (
            replacing(Path(f"{stem}-sites.csv")) as temporary,
            temporary.open("w", encoding="utf-8", newline="") as file,
        ):
            csv.writer(file).writerows(
                [
                    ("variable", "site_id"),
                    *((f"units({i})", as_text(site_id)) for i, (site_id, _) in enumerate(fleet.tranches)),
                ]
            )
        written += [Path(f"{stem}.{kind}"), Path(f"{stem}-sites.csv")]
    return written


def published_problem(connection: Connection, fleet: Fleet) -> Problem:
    """The problem that the fleet's frontier solves, from the tables of a warehouse."""
    frontier, name = fleet.frontier, fleet.frontier.scenarios
    (stored,) = rows(connection, "from scenario_sets where scenario_set = ?", [name])
    query = "from (select *, 0 as tranche from scenarios union all by name from wake_scenarios) where scenario_set = ?"
    site_ids, tranches = zip(*fleet.tranches, strict=True)
    series = read_matrix(connection, query, [name], site_ids, stored["scenarios"], tranches)
    times = read_times(connection, "scenario_steps", name, stored["scenarios"])
    if not frontier.demand:
        return fleet.problem(series).over_windows(fleet.timeline(times, stored["step_hours"]))
    if isinstance(frontier.demand, str):
        power_mw = read_demand_mw(connection, "scenario_demand", frontier.demand, name, len(times))
    else:
        power_mw = np.full(len(times), frontier.demand)
    load = load_on(
        frontier,
        store_of(fleet, store_figures(connection)),
        times,
        stored["step_hours"],
        power_mw,
        stored["method"] != "history",
    )
    assert load is not None
    return problem_on(fleet, load, series)
