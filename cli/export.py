"""`offing export`: choosing the writer."""

from collections.abc import Iterable
from pathlib import Path

from cli.screen import Screen
from warehouse.database import Connection, open_published
from warehouse.errors import InputError, suggest
from warehouse.notes import Note
from warehouse.publish.earlier import open_as_current
from warehouse.text import printable
from warehouse.workspace import Workspace

_OF_TABLES = ("parquet", "csv", "xlsx")
_OF_PLANS = ("lp", "mps", "pypsa", "geojson")


def export(
    workspace: Workspace, kind: str, tables: list[str], frontier: str | None, point: int | None, folder: Path
) -> None:
    for flag, value, kinds in (
        ("--table", tables or None, _OF_TABLES),
        ("--frontier", frontier, _OF_PLANS),
        ("--point", point, _OF_PLANS),
    ):
        if value is not None and kind not in kinds:
            raise InputError(flag, f"it does not apply to --format {kind}", f"It is for {', '.join(kinds)}.")
    with (open_published if kind in (*_OF_TABLES, "docs") else open_as_current)(workspace) as connection:
        _check_plan(connection, frontier, point)
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            raise InputError(
                folder, f"a folder cannot be made here ({error.strerror})", "Choose another with -o."
            ) from None
        if connection.execute("select is_simulated from study").fetchall()[0][0]:
            Screen().warn(Note("simulated", "These files hold SIMULATED data."))
        for file in _write(connection, workspace, kind, tables, frontier, point, folder):
            print(printable(str(file)))


def _check_plan(connection: Connection, frontier: str | None, point: int | None) -> None:
    last = dict(connection.execute("select frontier, max(point) from frontier_points group by 1").fetchall())
    if frontier is not None and frontier not in last:
        raise InputError("--frontier", f"there is no frontier '{frontier}'", suggest(frontier, last))
    most = max((number for name, number in last.items() if frontier in (None, name)), default=0)
    if point is not None and not 0 <= point <= most:
        raise InputError("--point", f"there is no point {point}", f"Use 0 to {most}.")


def _write(
    connection: Connection,
    workspace: Workspace,
    kind: str,
    names: list[str],
    frontier: str | None,
    point: int | None,
    folder: Path,
) -> Iterable[Path]:
    if kind in _OF_TABLES:
        from pipelines.export import tables

        write = {"parquet": tables.write_parquet, "csv": tables.write_csv, "xlsx": tables.write_xlsx}[kind]
        return write(connection, tables.chosen(connection, names, kind, Screen()), folder)
    if kind == "geojson":
        from pipelines.export.geojson import write_geojson

        return write_geojson(connection, frontier, point, folder)
    if kind == "pypsa":
        from pipelines.export.pypsa import write_pypsa

        return write_pypsa(connection, frontier, point, folder, Screen())
    if kind == "docs":
        from pipelines.export.documentation import write_documentation

        return write_documentation(connection, workspace, folder)
    if kind in ("png", "svg"):
        from pipelines.report.page import write_figures

        return write_figures(connection, kind, folder)
    from pipelines.export.model import export_model

    return export_model(connection, workspace.database, frontier, point, kind, folder)
