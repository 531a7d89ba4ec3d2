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
_TYPES |= {f"{name}[]": pa.list_(item_type) for name, item_type in _TYPES.items()}
_GROUP_ROWS = 500_000
_GROUP_LISTS = 40_000
_SINGLE = (str, int, float)
Columns = Mapping[str, Any]


@cache
def schemas() -> dict[str, pa.Schema]:
    return {
        node.declared["name"]: pa.schema({name: _TYPES[data_type] for name, data_type in node.column_types.items()})
        for node in nodes().values()
        if node.kind == "source"
    }


def as_table(table: str, data: Columns | Sequence[Columns]) -> pa.Table:
    """Columns or rows in a lake table's schema.

    A column that is left out, and any NaN, is NULL. One that is a single text or number is the same in every row.
    """
    schema = schemas()[table]
    if not isinstance(data, Mapping):
        names = {name for row in data for name in row}
        data = {name: [row.get(name) for row in data] for name in names}
    unknown = set(data) - set(schema.names)
    if unknown:
        raise KeyError(f"{table} has no column {sorted(unknown)}")
    rows = next((len(values) for values in data.values() if not isinstance(values, _SINGLE)), 0)
    columns = [_column(data.get(field.name), rows, field.type) for field in schema]
    return pa.table(columns, schema=schema)


def _column(values: Any, rows: int, data_type: pa.DataType) -> pa.Array:
    if values is None:
        return pa.nulls(rows, data_type)
    if isinstance(values, _SINGLE):
        return pa.repeat(pa.scalar(values, data_type), rows)
    array = values if isinstance(values, pa.Array) else pa.array(values, from_pandas=True)
    return array.cast(data_type, safe=False)


class TableWriter:
    """Appends blocks to one Parquet file of a result, so that a table need not fit in memory."""

    def __init__(self, folder: Path, table: str, part: str | None = None) -> None:
        self._table = table
        file = folder.resolve() / (f"{table}/{part}.parquet" if part else f"{table}.parquet")
        file.parent.mkdir(exist_ok=True)
        schema = schemas()[table]
        lists = [field.name for field in schema if pa.types.is_list(field.type)]
        keys = [field.name for field in schema if not pa.types.is_floating(field.type) and field.name not in lists]
        counters = [name for name in keys if name == "scenario"]  # they rise by one, and a dictionary would only grow
        # DuckDB gives each row group to one thread, and reads it whole.
        self._group_rows = _GROUP_LISTS if lists else _GROUP_ROWS
        filtered = [name for name in keys if name.endswith("_id")] if lists else True
        # The bytes of a series' floats compress by a quarter more if those of like rank lie together.
        series = [f"{name}.list.element" for name in lists if pa.types.is_floating(schema.field(name).type.value_type)]
        self._writer = pq.ParquetWriter(
            file,
            schema,
            compression="zstd",
            compression_level=1,
            use_dictionary=[name for name in keys if name not in counters],
            column_encoding=dict.fromkeys(counters, "DELTA_BINARY_PACKED") | dict.fromkeys(series, "BYTE_STREAM_SPLIT"),
            write_statistics=filtered,
        )

    def write(self, data: Columns | Sequence[Columns]) -> None:
        self._writer.write_table(as_table(self._table, data), row_group_size=self._group_rows)

    def __enter__(self) -> "TableWriter":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._writer.close()


def write_table(folder: Path, table: str, data: Columns | Sequence[Columns]) -> None:
    with TableWriter(folder, table) as writer:
        writer.write(data)


def read_table(files: Sequence[Path], table: str) -> pa.Table:
    return pa.concat_tables([as_table(table, []), *(pq.ParquetFile(file.resolve()).read() for file in files)])
