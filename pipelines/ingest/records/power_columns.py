"""The column of a table that holds power or energy, and its unit."""

import re
from dataclasses import replace

import polars as pl

from pipelines.ingest.formats import preamble
from pipelines.ingest.tabular.cells import is_row_counter
from pipelines.ingest.tabular.row_times import RowTimes
from pipelines.ingest.tabular.table import Table
from pipelines.ingest.tabular.time_columns import is_annotation
from pipelines.ingest.units import PowerUnit, power_unit
from warehouse.errors import listed
from warehouse.text import as_yaml, plain

_FORECAST = r"forecast|day_?ahead|intra_?day|prognos|pr[eé]vis"
_MULTIPLES = {
    r"thousands?|tsd|tausend|milliers|['\u2019]000s?|(?<=[(\[])000s?|[x\u00d7] ?1,?000": 1e3,
    r"millions?|mio|millionen|mln": 1e6,
}
_UNIT_KEYS = r"units?|unit_of_measure(ment)?|uom|unit[eé]|einheit|enhet|enhed|eenheid|unidade?|unit[aà]"


def measured_columns(table: Table, times: RowTimes) -> list[int]:
    """The columns that are not blank, times, remarks, row numbers or forecasts."""
    first = next(table.batches())
    columns = [
        i
        for i, name in enumerate(table.columns)
        if name
        and i not in times.columns
        and not is_forecast(name)
        and not is_annotation(first, i)
        and not is_row_counter(first, i, i < min(times.columns))
    ]
    return [i for i in columns if first.cells[i].is_not_null().any()] or columns


def varying(table: Table, columns: list[int]) -> list[int]:
    """Those whose cells differ, unlike a meter's number or a contracted power."""
    first = next(table.batches(columns))
    return [i for i in columns if first.cells[i].drop_nulls().n_unique() > 1]


def is_forecast(name: str) -> bool:
    return bool(re.search(_FORECAST, plain(name)))


def note_choice(table: Table, column: int, rivals: list[int]) -> None:
    """Name the column that was chosen, if any other could have been meant."""
    others = [table.columns[i] for i in sorted(set(rivals)) if i != column]
    forecasts = [name for name in table.columns if is_forecast(name)]
    left_out = [listed(others, 6)] if others else []
    if forecasts:
        left_out.append(f"the forecasts {listed(forecasts, 6)}")
    if left_out:
        table.note(
            "choice_in_file",
            f"{table.file.name}: '{table.columns[column]}' is read, and not {', nor '.join(left_out)}. "
            "`columns: {power_mw: NAME}` confirms or changes that.",
        )


def stated_column(table: Table) -> int | None:
    """The column of values that the study names, if it names one."""
    return next((table.require(role) for role in ("power_mw", "energy_mwh") if role in table.source.columns), None)


def unit_of(table: Table, column: int) -> PowerUnit:
    """By the column's name; else by a column or a line above the header that gives one; else by its role."""
    source = table.source
    label = re.sub(r"(?<=0)(?=[kMG]W)", " ", table.label(column))
    unit = power_unit(label) or _apparent_power(table, column)
    if unit is None and source.scale == 1:  # a scale is the study's own word on the unit
        unit = unit_beside(table)
    if unit:
        unit = replace(unit, to_mega=unit.to_mega * _multiple(table, label))
        if unit.to_mega != 1:
            table.note_converted(column, unit.name)
        return unit
    megawatts = PowerUnit("MW", 1.0, is_energy=False)
    if "energy_mwh" in source.columns:
        return replace(megawatts, name="MWh", is_energy=True)
    if "power_mw" not in source.columns:
        name = table.columns[column]
        table.note(
            "unit_assumed",
            f"{table.file.name}: the column '{name}' has no unit, and is read as MW. "
            f"`columns: {{power_mw: {_for_study(table, column)}}}` confirms that. "
            "Name it as `energy_mwh` if it is each step's energy, and add `scale: 0.001` for kW or kWh.",
        )
    return megawatts


def _for_study(table: Table, column: int) -> str:
    """The columns of a table without a header go by their positions."""
    name = table.columns[column]
    return name.removeprefix("column ") if re.fullmatch(r"column \d+", name) else as_yaml(name)


def _apparent_power(table: Table, column: int) -> PowerUnit | None:
    match = re.search(r"(?<![A-Za-z])([kKM])VA(h?)(?![A-Za-z])", table.label(column))
    if not match:
        return None
    unit = power_unit(f"{match[1]}W{match[2]}")
    assert unit
    table.note(
        "unit_assumed",
        f"{table.file.name}: {match[0]} is read as {unit.name}. `scale` can apply a power factor under 1.",
    )
    return unit


def _multiple(table: Table, label: str) -> float:
    """What a label counts its unit in, as `thousand MWh` does. A bare number may also be a plant's rating."""
    for words, multiple in _MULTIPLES.items():
        before_unit = rf"(?<![a-z0-9])(?:{words})\.?(?: of)? ?[kmg]w"
        after_unit = rf"[kmg]wh?[ ,()\[\]]*(?:in )?(?:{words})[)\]]?$"
        if re.search(f"(?i){before_unit}|{after_unit}", label):
            return multiple
    number = re.search(r"[(\[] ?(10\^\d|1(?:,?0)+) ?[kMG]Wh?[)\]]", label)
    if number and not table.source.states("scale"):
        multiple = 10 ** int(number[1][3]) if "^" in number[1] else int(number[1].replace(",", ""))
        table.note(
            "unit_assumed",
            f"{table.file.name}: the {number[1]} in '{label}' is not taken for a part of its unit. "
            f"If it is one, set `scale: {multiple}`; if not, `scale: 1`.",
        )
    return 1.0


def unit_beside(table: Table) -> PowerUnit | None:
    """From a column that says the same in every row, such as `kWh` or `Import (kW)`; or a line such as `Unit: W`."""
    first = next(table.batches())
    texts = [cells.drop_nulls().unique() for cells in first.cells.values() if cells.dtype == pl.String]
    labels = [text[0] for text in texts if len(text) == 1 and re.search(r"(^|[(\[])[kKMG]?[Ww][Hh]?[)\]]?$", text[0])]
    above = preamble.value_of(table, _UNIT_KEYS, r"[kKMG]?[Ww][Hh]?")
    if above:
        labels.append(above)
    units = {power_unit(f"({label})") for label in labels}
    return units.pop() if len(units) == 1 else None
