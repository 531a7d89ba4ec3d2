"""Tables that give midnight the date of the wrong day."""

from dataclasses import replace

import numpy as np

from pipelines.ingest.tabular.clock import DAY, HOUR
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.times import Written


def with_midnights_in_order(written: Written, table: Table) -> Written:
    """The rows around each midnight show which day is meant."""
    times = written.times
    if len(times) < 3:
        return written
    steps = times[1:-1] - times[:-2]
    expected = times[1:-1] + steps
    following = np.append(times[3:], expected[-1] + steps[-1])
    is_in_run = (following == expected + steps) & (steps > np.timedelta64(0)) & (steps <= HOUR)
    is_misdated = is_in_run & (np.abs(times[2:] - expected) == DAY) & (expected == expected.astype("datetime64[D]"))
    if not is_misdated.any():
        return written
    table.note(
        "dates_assumed",
        f"{table.file.name}: some rows of midnight bear the date of another day than the rows around them, "
        "and are read in the order in which they stand.",
    )
    errors = np.concatenate([np.zeros(2, "timedelta64[us]"), (times[2:] - expected) * is_misdated])
    days = None if written.days is None else np.where(errors != 0, times - errors - DAY, written.days)
    return replace(written, times=times - errors, days=days)
