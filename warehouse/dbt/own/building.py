"""Having dbt build and test a user's models in the database that is about to be published."""

from pathlib import Path
from typing import NamedTuple

import duckdb

from warehouse.database import Connection, connect
from warehouse.dbt.command import DbtError, run_dbt
from warehouse.dbt.own.assembly import OWN, assemble, package_names
from warehouse.dbt.own.files import FOLDERS, PACKAGE_LISTS, PACKAGES, own_files, read_keys, refuse_python_models
from warehouse.dbt.own.tables import Relation, bring_tables, record_growing
from warehouse.errors import InputError, listed
from warehouse.lake.fingerprints import digest
from warehouse.notes import Warn
from warehouse.publish.dictionary import INTERNAL_SCHEMA, our_relations
from warehouse.publish.publication import drop_private
from warehouse.workspace import Workspace, read_json

_NOT_PUBLISHED = "Nothing was published."


class Built(NamedTuple):
    """A model, seed or snapshot of the user's or of a package."""

    file: Path
    relation: Relation
    materialized: str


def build_own(workspace: Workspace, database: Path, note: Warn) -> None:
    """Incremental models and snapshots go on from their published rows."""
    refuse_python_models(workspace)
    with connect(database, read_only=False) as connection:
        brought = bring_tables(connection, workspace, database.parent)
    built = _run(workspace, database.parent) if own_files(workspace) else []
    if not (built or brought.growing or brought.lent):
        return
    relations = {each.relation for each in built}
    without_model = brought.growing - relations
    with connect(database, read_only=False) as connection:
        _check_publishable(connection, built)
        for relation in brought.lent - relations:
            connection.execute(f"drop table {relation.sql}")
        growing = {each.relation for each in built if each.materialized in ("incremental", "snapshot")}
        record_growing(connection, growing | without_model)
    if without_model:
        note(
            "warehouse_changed",
            f"No model builds {listed(sorted(without_model))} any more. The rows are kept until you drop the table.",
        )


def _run(workspace: Workspace, folder: Path) -> list[Built]:
    _check_packages(workspace)
    selectors = sorted({f"path:{file.parts[0]}/{OWN}" for file in own_files(workspace)})
    selectors += [f"package:{name}" for name in package_names(workspace)]
    project = assemble(workspace, workspace.cache / "project")
    cache = workspace.cache / f"dbt-{digest(str(project))}"  # a parsed project remembers where its seeds were
    try:
        run_dbt(folder, ["build", "--select", *selectors], project, cache)
    except DbtError as error:
        raise _as_input_error(workspace, error) from None
    built = []
    for node in read_json(folder / "target" / "manifest.json")["nodes"].values():
        file = _original(workspace, node["original_file_path"], node["package_name"])
        if file and node["resource_type"] in ("model", "seed", "snapshot") and node["relation_name"]:
            relation = Relation(node["schema"].lower(), node["alias"].lower())
            built.append(Built(file, relation, node["config"]["materialized"]))
    return built


def _check_packages(workspace: Workspace) -> None:
    for file in (workspace.root / name for name in PACKAGE_LISTS):
        if len(read_keys(file).get("packages") or []) > len(package_names(workspace)):
            remedy = f"{_NOT_PUBLISHED} Install them with `offing dbt -w DIR deps`: a run downloads no code."
            raise InputError(file, f"some of its packages are not in {PACKAGES}", remedy)


def _original(workspace: Workspace, path: str, package: str = "offing") -> Path | None:
    """The user's file for a path in the assembled project. None if it is one of ours."""
    parts = Path(path).parts
    if package != "offing":
        return workspace.root / PACKAGES / package / path
    return workspace.root.joinpath(parts[0], *parts[2:]) if parts[1:2] == (OWN,) else None


def _check_publishable(connection: Connection, built: list[Built]) -> None:
    ours = our_relations()
    for each in built:
        if str(each.relation) in ours or each.relation.schema == INTERNAL_SCHEMA:
            remedy = f"{_NOT_PUBLISHED} Give it another name or schema."
            raise InputError(each.file, f"{each.relation} is Offing's own", remedy)
    connection.execute("begin")
    drop_private(connection)
    for each in built:
        try:
            connection.execute(f"describe from {each.relation.sql}")
        except duckdb.Error as error:
            problem = f"this view reads something that the warehouse will not have ({str(error).splitlines()[0]})"
            raise InputError(each.file, problem, f"{_NOT_PUBLISHED} Materialize it as a table.") from None
    connection.execute("rollback")


def _as_input_error(workspace: Workspace, error: DbtError) -> InputError:
    """Only the user's files were selected, so the failure is theirs. It names their files, not our copies."""
    message = str(error)
    files = own_files(workspace)
    quoted = [file for file in files if Path(file.parts[0], OWN, *file.parts[1:]).as_posix() in message]
    for folder in FOLDERS:
        message = message.replace(f"{folder}/{OWN}/", f"{workspace.root / folder}/").replace(f" {OWN}/", " ")
    blamed = [Path(path).parts[1:] for path in error.files]
    named = [file for file in files if file.parts[1:] in blamed] or quoted
    remedy = f"\n{_NOT_PUBLISHED} Correct the file, or move it out of the workspace."
    return InputError(workspace.root / (named[0] if named else "models"), message.strip(), remedy)
