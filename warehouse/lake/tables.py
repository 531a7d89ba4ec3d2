"""The lake's Parquet tables. Their columns are declared once, as dbt's sources."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from types import TracebackType
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from warehouse.dbt.project import nodes

_TYPES = {
    "varchar": pa.string(),
    "double": pa.float64(),
    "float": pa.float32(),
    "integer": pa.int32(),
    "bigint": pa.int64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us"),
}
Columns = Mapping[str, Any]


@cache
def schemas() -> dict[str, pa.Schema]:
    return {
        node.declared["name"]: pa.schema({name: _TYPES[data_type] for name, data_type in node.column_types.items()})
        for node in nodes().values()
        if node.kind == "source"
    }


def as_table(table: str, data: Columns | Sequence[Columns]) -> pa.Table:
    """Columns or rows in a lake table's schema. A column that is left out, and any NaN, is NULL."""
    schema = schemas()[table]
    if not isinstance(data, Mapping):
        data = {name: [row.get(name) for row in data] for name in {name for row in data for name in row}}
    if unknown := set(data) - set(schema.names):
        raise KeyError(f"{table} has no column {sorted(unknown)}")
    arrays = {name: v if isinstance(v, pa.Array) else pa.array(v, from_pandas=True) for name, v in data.items()}
    rows = len(next(iter(arrays.values()), ()))
    columns = [arrays[f.name].cast(f.type, safe=False) if f.name in arrays else pa.nulls(rows, f.type) for f in schema]
    return pa.table(columns, schema=schema)


class TableWriter:
    """Appends blocks to one Parquet file of a result, so that a table need not fit in memory."""

    def __init__(self, folder: Path, table: str, part: str | None = None) -> None:
        self._table = table
        file = folder.resolve() / (f"{table}/{part}.parquet" if part else f"{table}.parquet")
        file.parent.mkdir(exist_ok=True)
        schema = schemas()[table]
        keys = [field.name for field in schema if not pa.types.is_floating(field.type)]
        self._writer = pq.ParquetWriter(file, schema, use_dictionary=keys)

    def write(self, data: Columns | Sequence[Columns]) -> None:
        self._writer.write_table(as_table(self._table, data), row_group_size=500_000)

    def __enter__(self) -> "TableWriter":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._writer.close()


def write_table(folder: Path, table: str, data: Columns | Sequence[Columns]) -> None:
    with TableWriter(folder, table) as writer:
        writer.write(data)


def read_table(files: Sequence[Path], table: str) -> pa.Table:
    return pa.concat_tables([as_table(table, []), *(pq.ParquetFile(file.resolve()).read() for file in files)])
