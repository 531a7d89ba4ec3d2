"""`offing sql`: running a query on the published warehouse, and printing its rows as a table, CSV or JSON."""

import csv
import json
import math
import sys
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from cli.screen import print_table
from warehouse.database import Connection, distinct_names, user_query
from warehouse.text import as_text
from warehouse.workspace import Workspace

_TABLE_ROWS = 1000


def print_query(workspace: Workspace, query: str, row_format: str) -> None:
    with user_query(workspace, query) as cursor:
        columns = [column[0] for column in cursor.description or ()]
        {"table": _table, "csv": _csv, "json": _json}[row_format](columns, cursor)


def _table(columns: list[str], cursor: Connection) -> None:
    rows = cursor.fetchmany(_TABLE_ROWS + 1)
    numeric = [
        any(isinstance(row[i], int | float | Decimal) and not isinstance(row[i], bool) for row in rows)
        for i in range(len(columns))
    ]
    print_table(columns, [[_shown(cell) for cell in row] for row in rows[:_TABLE_ROWS]], numeric)
    if len(rows) > _TABLE_ROWS:
        print(f"These are the first {_TABLE_ROWS:,} rows; --format csv gives all.", file=sys.stderr)


def _shown(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.0f}" if 1e6 <= abs(cell) < 1e15 else f"{cell:.6g}"
    if cell is None:
        return "NULL"
    return str(cell).lower() if isinstance(cell, bool) else str(cell)


def _batches(cursor: Connection) -> Iterator[list[tuple[Any, ...]]]:
    while True:
        rows = cursor.fetchmany(10_000)
        if not rows:
            return
        yield rows


def _csv(columns: list[str], cursor: Connection) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(as_text, columns))
    for rows in _batches(cursor):
        writer.writerows(
            [as_text(c) if isinstance(c, str) else str(c).lower() if isinstance(c, bool) else c for c in row]
            for row in rows
        )


def _json(columns: list[str], cursor: Connection) -> None:
    keys = distinct_names(columns)
    separator = ""
    sys.stdout.write("[")
    for rows in _batches(cursor):
        for row in rows:
            sys.stdout.write(f"{separator}\n{json.dumps(dict(zip(keys, map(_plain, row), strict=True)))}")
            separator = ","
    sys.stdout.write("\n]\n")


def _plain(cell: Any) -> Any:
    """A cell as a value that JSON can hold. NaN and infinity become null."""
    if isinstance(cell, float | Decimal):
        return float(cell) if math.isfinite(cell) else None
    if isinstance(cell, list | tuple):
        return [_plain(item) for item in cell]
    if isinstance(cell, dict):
        return {str(key): _plain(item) for key, item in cell.items()}
    if cell is None or isinstance(cell, int | str):
        return cell
    return cell.isoformat() if hasattr(cell, "isoformat") else str(cell)
