"""The data dictionary as Markdown, and dbt's documentation with its lineage as one page."""

import re
import tempfile
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from warehouse.database import Connection, connect, quoted, rows
from warehouse.dbt.build import Sources, mount
from warehouse.dbt.command import run_dbt
from warehouse.dbt.own.assembly import assemble
from warehouse.dbt.records import DATABASE_NAME
from warehouse.workspace import Workspace, move_into_place, replacing


def _cell(text: str | None) -> str:
    return re.sub(r"([\\|<>*\[\]`])", r"\\\1", " ".join((text or "").split()))


def write_documentation(connection: Connection, workspace: Workspace, folder: Path) -> Iterator[Path]:
    lines = ["# Data dictionary"]
    columns = rows(connection, "from data_dictionary order by schema_name != 'main', schema_name, table_name, position")
    for (schema, table, about), group in groupby(
        columns, lambda c: (c["schema_name"], c["table_name"], c["table_description"])
    ):
        lines += [
            "",
            f"## {_cell(schema)}.{_cell(table)}",
            "",
            _cell(about),
            "",
            "| Column | Type | Meaning |",
            "| --- | --- | --- |",
        ]
        lines += [f"| {_cell(c['column_name'])} | {_cell(c['data_type'])} | {_cell(c['description'])} |" for c in group]
    with replacing(folder / "dictionary.md") as temporary:
        temporary.write_text("\n".join(lines) + "\n", "utf-8")
    yield folder / "dictionary.md"

    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as name:
        scratch = Path(name).resolve()
        # dbt opens its database for writing, so it gets an empty one with the same tables.
        mount(scratch / DATABASE_NAME, Sources())
        with connect(scratch / DATABASE_NAME, read_only=False) as empty:
            for (schema, table), group in groupby(columns, lambda c: (c["schema_name"], c["table_name"])):
                fields = ", ".join(f"{quoted(c['column_name'])} {c['data_type']}" for c in group)
                empty.execute(f"create schema if not exists {quoted(schema)}")
                empty.execute(f"create table {quoted(schema)}.{quoted(table)} ({fields})")
        project = assemble(workspace, scratch / "project")
        run_dbt(scratch, ["docs", "generate", "--static"], project)
        move_into_place(scratch / "target" / "static_index.html", folder / "dbt_docs.html")
    yield folder / "dbt_docs.html"
