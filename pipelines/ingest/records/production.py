"""A region's metered output: any timed table, or an ENTSO-E export."""

from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.records import entsoe
from pipelines.ingest.tabular.cells import holds_only_words, numbers
from pipelines.ingest.tabular.spacing import steps_s
from pipelines.ingest.tabular.tables import Table, names_any, open_table, plain
from pipelines.ingest.tabular.times import TIME_ALIASES, TimeColumn, time_column
from warehouse.errors import InputError
from warehouse.lake import Work
from warehouse.lake_tables import write_table
from warehouse.study import Source, Study

_POWER_ALIASES = ["generation_mw", "production_mw", "output_mw", "wind_mw", "mw"]
_TO_MW = {"w": 1e-6, "kw": 1e-3, "mw": 1.0, "gw": 1e3}
_DAY_S = 86_400


def ingest(study: Study, name: str, files: list[Path], work: Work) -> None:
    source, parts = study.sources[name], []
    is_header = names_any([*source.columns.values(), "time", *TIME_ALIASES])
    for file in files:
        table = open_table(file, source, work.note, lambda cells: is_header(cells) or entsoe.is_header(cells))
        rows = entsoe.read(table) if entsoe.is_header(table.columns) else _plain(table)
        parts.append(rows.with_columns(place=pl.format("{}{}", pl.lit(f"{file}, {table.line_word} "), "line")))
    whole = _without_repeats(pl.concat(parts), source)
    rows = whole.filter(
        pl.col("time")
        .dt.date()
        .is_between(study.period.start or pl.date(1, 1, 1), study.period.end or pl.date(9999, 1, 1))
    )
    if not (valid := rows["power_mw"].drop_nulls().len()):
        first, last = whole["time"].dt.date()[[0, -1]]
        problem = f"the source '{name}' runs from {first} to {last} and has no value in the period"
        raise InputError(
            study.place("period" if study.period.model_fields_set else "sources"),
            problem,
            "Change the period, or add files that cover it.",
        )
    _check_signs(rows)
    columns = {column: rows[column].to_numpy() for column in ("time", "step_s", "power_mw")}
    write_table(work.folder, "production", columns | {"source": [name] * len(rows)})
    span = {"first_time": rows["time"][0], "last_time": rows["time"][-1], "step_s": rows["step_s"].max()}
    write_table(work.folder, "series", [span | {"source": name, "kind": "production", "valid_steps": valid}])


def _value_column(table: Table, time: int) -> int:
    for role in ("power_mw", "energy_mwh"):
        if role in table.source.columns:
            return table.require(role)
    if (found := table.find("power_mw", [*_POWER_ALIASES, "energy_mwh", "value"])) is not None:
        return found
    first = next(table.batches())
    others = [i for i, name in enumerate(table.columns) if name and i != time and not holds_only_words(first, i)]
    return others[0] if len(others) == 1 else table.require("power_mw")


def _plain(table: Table) -> pl.DataFrame:
    source = table.source
    if source.production_types or source.area:
        raise InputError(table.file, "this is not an ENTSO-E export", "Remove `production_types` and `area`.")
    time = time_column(table) or 0
    value, clock, batch = _value_column(table, time), TimeColumn(table, time), table.whole()
    times, values = clock.read(batch), numbers(batch, value)
    if clock.has_local_times and not source.timezone and "utc" not in plain(table.columns[time]).split("_"):
        table.note(
            f"The time zone of {table.file.name} is unknown, so it is read as UTC. Set `timezone` on its source."
        )
    for row in np.flatnonzero(np.isnat(times) & (np.nan_to_num(values) != 0))[:1]:
        remedy = "If the file ignores summer time, give a fixed `timezone` such as UTC+1."
        raise InputError(batch.place(row), f"the clocks of {source.timezone} skip this time", remedy)
    exists = ~np.isnat(times)
    times, values = times[exists], values[exists]
    stamps = source.stamps if "stamps" in source.model_fields_set else "start"
    step_s = _lengths_s(times, stamps, table)
    start = times - (step_s * {"start": 0, "middle": 0.5, "end": 1}[stamps]).astype("timedelta64[s]")
    to_mw, is_energy = _unit(table, value)
    power_mw = values * to_mw * (3600 / step_s if is_energy else 1)
    return pl.DataFrame(
        {
            "time": start,
            "step_s": step_s,
            "power_mw": pl.Series(power_mw, nan_to_null=True),
            "line": batch.lines.filter(exists),
        }
    )


def _unit(table: Table, column: int) -> tuple[float, bool]:
    """By the column's name, else by the role that the study gives it."""
    words = [
        word for word in plain(table.columns[column]).split("_") if word.removesuffix("h") in _TO_MW and word != "w"
    ]
    if words:
        return _TO_MW[words[0].removesuffix("h")], words[0].endswith("h") and plain(table.columns[column])[
            -5:
        ] != "mwh_h"
    if not {"power_mw", "energy_mwh"} & set(table.source.columns):
        table.note(f"{table.file.name}: the column '{table.columns[column]}' has no unit, and is read as MW.")
    return 1.0, "energy_mwh" in table.source.columns


def _lengths_s(times: np.ndarray, stamps: str, table: Table) -> np.ndarray:
    """How long each value lasts. The step may change, as markets' did from 60 to 15 minutes."""
    known, inverse = np.unique(times, return_inverse=True)
    if not (steps := steps_s(known)):
        raise InputError(table.file, "it has only one time, and so no step", "Check that it was saved whole.")
    if 28 * _DAY_S <= steps[0] <= 31 * _DAY_S:
        month = (times - np.timedelta64(stamps == "end", "D")).astype("datetime64[M]")
        return ((month + 1).astype("datetime64[s]") - month.astype("datetime64[s]")).astype("int64")
    gaps = np.diff(known).astype("timedelta64[s]").astype("int64")
    before, after = np.append(gaps[0], gaps), np.append(gaps, gaps[-1])
    own, other = (before, after) if stamps == "end" else (after, before)
    usual = np.where(np.isin(other, steps), other, steps[0])
    return np.where(np.isin(own, steps), own, np.minimum(own, usual))[inverse]


def _without_repeats(rows: pl.DataFrame, source: Source) -> pl.DataFrame:
    kept = pl.col("power_mw").drop_nulls().first().over("time")
    for row in rows.filter((pl.col("power_mw") - kept).abs() > 1e-6).head(1).iter_rows(named=True):
        remedy = "Keep one series in a source." + (
            "" if source.timezone else " If these are local times, set `timezone`."
        )
        raise InputError(row["place"], f"there are two different values at {row['time']:%Y-%m-%d %H:%M} UTC", remedy)
    return rows.with_columns(power_mw=kept).unique("time", keep="first").sort("time")


def _check_signs(rows: pl.DataFrame) -> None:
    """Idle turbines draw a little power, which is kept."""
    for row in rows.filter(pl.col("power_mw") < -0.05 * pl.col("power_mw").max()).head(1).iter_rows(named=True):
        remedy = "Give output as positive. If this number marks a gap, list it under `missing_values`."
        raise InputError(row["place"], f"the output is {row['power_mw']:g} MW", remedy)
