"""Writing a frontier's model for any solver, from the published warehouse alone."""

import csv
import json
from functools import partial
from pathlib import Path

from pipelines.common.scenario_sets import frontier_rows, published_series, published_sites
from pipelines.core.sites import Sites
from pipelines.questions.export import read_exports
from pipelines.questions.fleet import Fleet, sites_for
from pipelines.questions.registry import questions
from pipelines.questions.solving import Solver, solver_of
from pipelines.solver.problem import Problem
from pipelines.solver.twins.siting import siting_model
from warehouse.database import Connection, rows
from warehouse.errors import InputError, suggest
from warehouse.study.frontiers import Frontier
from warehouse.study.schema import Origin
from warehouse.text import as_text
from warehouse.workspace import folder_name, replacing


def export_model(
    connection: Connection, database: Path, name: str | None, number: int | None, kind: str, folder: Path
) -> list[Path]:
    """For each frontier, its model under one point's limit, and a key to its sites."""
    exports = {export.name: export for export in read_exports(connection, None) if export.has_model}
    if name is not None and name not in exports:
        raise InputError(database, f"there is no frontier '{name}' with a siting model", suggest(name, exports))
    if not exports:
        raise InputError(database, "there is no frontier with a siting model", "Run a study that has one.")
    written = []
    for frontier in [name] if name else exports:
        point = exports[frontier].point(number)
        if point is None:
            continue
        solver = published_solver(connection, database, frontier, _published_keys(connection, frontier))
        model = siting_model(published_problem(connection, solver), point["model_limit"])
        stem = f"{folder_name(frontier)}-{point['point']}"
        with replacing(folder / f"{stem}.{kind}") as temporary:
            model.write(str(temporary), format=kind, io_options={"symbolic_solver_labels": True})
        _write_variables(solver.sites, folder / f"{stem}-sites.csv")
        written += [folder / f"{stem}.{kind}", folder / f"{stem}-sites.csv"]
    return written


def _write_variables(sites: Sites, path: Path) -> None:
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["variable", "site_id"])
        for position, tranche in enumerate(sites.tranches):
            writer.writerow([f"units({position})", as_text(tranche.site_id)])


def _published_keys(connection: Connection, name: str) -> Frontier:
    (frontier,) = rows(connection, "from frontiers where frontier = ?", [name])
    sources = [row["source"] for row in rows(connection, "select source from sources")]
    return questions()[frontier["risk"]].keys.of(json.loads(frontier["settings"]), sources)


def published_solver(connection: Connection, database: Path, name: str, keys: Frontier) -> Solver:
    sites = sites_for(keys, published_sites(connection))
    place = partial(Origin(database).place, "frontiers", name)
    return solver_of(Fleet(name, keys, sites, place, partial(frontier_rows, connection, name)))


def published_problem(connection: Connection, solver: Solver) -> Problem:
    return solver.problem(published_series(connection, solver.keys.scenarios))
