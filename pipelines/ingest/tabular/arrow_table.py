"""Tables in Parquet or Feather, or already in memory."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import feather

from pipelines.ingest.tabular.layout import BLANKS
from pipelines.ingest.tabular.table import BATCH_CELLS, LOOKALIKES, Table
from warehouse.errors import InputError
from warehouse.notes import Warn
from warehouse.study.sources import Source
from warehouse.text import first_bytes


class ArrowTable(Table):
    def __init__(self, file: Path, source: Source | None, note: Warn, held: pa.Table | None = None) -> None:
        """`held` stands in for the file's own rows."""
        super().__init__(file, source, note)
        self._is_parquet = first_bytes(file, 4) == b"PAR1"
        self._held = held
        try:
            with file.open("rb") as stream, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                if first_bytes(file, 4) == b"FEA1":
                    self._held = feather.read_table(stream)
                if self._held is not None:
                    schema = self._held.schema
                else:
                    schema = pq.read_schema(stream) if self._is_parquet else pa.ipc.open_file(stream).schema
        except (pa.ArrowException, OSError) as error:
            raise InputError(file, f"the file is damaged ({error})", "Save or copy it again.") from None
        if self.source.header_row is not None or self.source.footer_rows:
            raise InputError(file, "this file has no header or footer rows", "Remove `header_row` and `footer_rows`.")
        self._width = len(schema.names)
        self._set_columns(["" if name.startswith("__index_level_") else name for name in schema.names])

    def _record_batches(self, stream: IO[bytes]) -> Iterator[pa.RecordBatch]:
        if self._held is not None:
            yield from self._held.to_batches()
        elif self._is_parquet:
            yield from pq.ParquetFile(stream).iter_batches(max(1000, 4 * BATCH_CELLS // self._width))
        else:
            reader = pa.ipc.open_file(stream)
            yield from map(reader.get_batch, range(reader.num_record_batches))

    def _read(self, positions: set[int]) -> Iterator[tuple[pl.Series, dict[int, pl.Series]]]:
        done = 0
        try:
            with self.file.open("rb") as stream:
                for batch in self._record_batches(stream):
                    cells = {i: cast(pl.Series, pl.from_arrow(batch.column(i))) for i in positions}
                    for i, series in cells.items():
                        if series.dtype in (pl.String, pl.Categorical, pl.Enum, pl.Binary, pl.Null):
                            texts = series.cast(pl.String).str.replace_many(LOOKALIKES)
                            cells[i] = texts.str.strip_chars(BLANKS).replace("", None)
                    yield pl.int_range(done + 1, done + 1 + len(batch), eager=True), cells
                    done += len(batch)
        except (pa.ArrowException, OSError) as error:
            raise InputError(self.file, f"the file is damaged ({error})", "Save or copy it again.") from None
