"""Tables with a row for each day and a column for each of its hours or periods, as meters often export them."""

import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.time_columns import periods_a_day

_TIME = r"(?i)\d\d?:\d\d(?::00)?(?: ?[ap]m)?(?: ?[-\u2013] ?\d\d?:\d\d)?"
_NUMBER = r"(?i)(?:(?:he?|hr|hour|sp|period)[ _]?)?(\d{1,3})"


def with_row_for_each_time(table: Table) -> Table:
    """The table itself, unless its columns are the times of a day."""
    times = {i: name for i, name in enumerate(table.columns) if re.fullmatch(_TIME, name)}
    matches = [re.fullmatch(_NUMBER, name) for name in table.columns]
    numbers = {i: match[1] for i, match in enumerate(matches) if match}
    if {"power_mw", "energy_mwh", "price"} & set(table.source.columns):
        return table
    if periods_a_day(len(times)):
        return _Unpivoted(table, times, "hour")
    count = periods_a_day(len(numbers))
    if count:
        return _Unpivoted(table, numbers, "hour" if count == 24 else "period")
    return table


class _Unpivoted(Table):
    """The other columns, then the time of day under the name of its `role`, and then `value`. Blanks have no row."""

    def __init__(self, days: Table, labels: dict[int, str], role: str) -> None:
        source = days.source.model_copy(update={"keep_rows": {}, "drop_columns": []})  # `days` applies those
        super().__init__(days.file, source, days.note)
        self._days = days
        self._labels = labels
        self._others = [i for i in range(len(days.columns)) if i not in labels]
        self.line_word = days.line_word
        self.delimiter = days.delimiter
        self.has_commas = days.has_commas
        self.preamble = days.preamble
        self.sample = days.sample
        names = [days.columns[i] for i in self._others]
        units = [days.units[i] for i in self._others]
        self._set_columns([*names, role, "value"], [*units, "", days.units[min(labels)]])

    def _read(self, positions: set[int]) -> Iterator[tuple[pl.Series, dict[int, pl.Series]]]:
        labels = pl.Series(list(self._labels.values()))
        for batch in self._days.batches():
            values = pl.select(pl.concat_list(batch.cells[i].cast(pl.String) for i in self._labels)).to_series()
            values = values.explode()
            day, label = np.divmod(values.is_not_null().arg_true().to_numpy(), len(labels))
            cells = [*(batch.cells[i].gather(day) for i in self._others), labels.gather(label), values.drop_nulls()]
            yield batch.lines.gather(day), {i: cells[i] for i in positions}
