"""Power curves from any file that holds them. Those in tables are read here: one down a column, or one in each row."""

import re
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.common.turbines.curve import Curve, Turbine
from pipelines.common.turbines.files import read_turbine_file
from pipelines.common.turbines.windio import YAML_SUFFIXES
from pipelines.ingest.devices.columns import (
    POWER,
    columns_like,
    find_column,
    names_like,
    power_to_kw,
    stated_to_kw,
    stated_to_m_s,
    without_repeats,
)
from pipelines.ingest.tabular.cells import names, within
from pipelines.ingest.tabular.spreadsheets import is_spreadsheet
from pipelines.ingest.tabular.table import Batch, Table
from pipelines.ingest.tabular.tables import open_table
from warehouse.errors import InputError
from warehouse.notes import Warn
from warehouse.text import first_bytes, plain

SPEED = r"(hub_)?(wind_?speed|speed|wind|ws|v|velocity)(_.*)?|(current|flow|water|tidal)_?(speed|velocity)(_.*)?"
TURBINE_NAME = r"(wind_)?(turbine|wtg)(_(?!id).*)?"
_THRUST = r"c_?t|thrust_coef.*"
_LEAST_PEAK_W = 30_000  # below it, a table without a unit could be in kW


def read_curves(file: Path, note: Warn) -> list[Turbine]:
    """Every curve of a WAsP file, a windIO file or a table. What is assumed of a curve is in its own notes."""
    turbines = read_turbine_file(file)
    if turbines:
        return turbines
    _check_is_table(file)
    table = open_curve_table(file, note)
    return read_rows(table) if speed_columns(table.columns) else [read_column(table)]


def _check_is_table(file: Path) -> None:
    remedy = "Give a WAsP .wtg, a windIO turbine, or a table of wind_speed_m_s and power_kw."
    start = first_bytes(file, 16).removeprefix(b"\xef\xbb\xbf").lstrip()
    if file.suffix.lower() in YAML_SUFFIXES:
        raise InputError(file, "this YAML has no windIO turbine, with a `performance` or an `assembly`", remedy)
    if start.startswith(b"PK\x03\x04") and not is_spreadsheet(file):
        raise InputError(file, "this archive holds no WAsP turbine", f"Unpack it. {remedy}")
    if start.lower().startswith((b"<?xml", b"<!doctype", b"<html")):
        raise InputError(file, "this is XML or a web page, with no WindTurbineGenerator", remedy)


def open_curve_table(file: Path, note: Warn) -> Table:
    """With the header of one curve if it has one; else with a header of speeds if it has that."""
    table = open_table(file, None, note, names_like(SPEED))
    if columns_like(table, SPEED) and columns_like(table, POWER):
        return table
    by_rows = open_table(file, None, note, lambda cells: bool(speed_columns(cells)))
    return by_rows if speed_columns(by_rows.columns) else table


def speed_columns(header: list[str]) -> dict[int, float]:
    """The speed that each column stands for, if the header is a name followed by ascending speeds."""
    found = {i: float(cell.replace(",", ".")) for i, cell in enumerate(header) if re.fullmatch(r"\d+([.,]\d+)?", cell)}
    speeds = list(found.values())
    is_speeds = len(speeds) > 3 and 0 not in found and speeds == sorted(set(speeds)) and speeds[-1] <= 200
    return found if is_speeds else {}


def read_column(table: Table) -> Turbine:
    """One curve, from a column of speeds and one of power, each in the unit that its name states."""
    file = table.file
    notes = []
    speed = find_column(table, SPEED, "wind_speed_m_s")
    power = find_column(table, POWER, "power_kw")
    batch = table.whole()
    to_m_s = stated_to_m_s(table.columns[speed])
    if to_m_s is None:
        to_m_s = 1.0
        notes.append(
            f"The column '{table.columns[speed]}' states no known unit, and is read as m/s. "
            "End its name in m_s, km_h, mph or knots."
        )
    speeds_m_s = within(batch, speed, 0, 120 / to_m_s, "Give speeds of 0 or more, in m/s.", required=True) * to_m_s
    powers = _not_negative(within(batch, power, -np.inf, np.inf, "", required=True), batch, power)
    rows = without_repeats(batch, speeds_m_s, powers, "wind speed")
    if len(rows) < 2:
        raise InputError(file, "a curve needs at least two points", "Add the others.")
    to_kw = power_to_kw(powers, table.columns[power], file, table.note)
    return Turbine(
        name=file.stem,
        format="table of one power curve",
        power=Curve(speeds_m_s[rows], powers[rows] * (to_kw or 1)),
        is_per_unit=to_kw is None,
        thrust_coefficient=_thrust(batch, speeds_m_s, rows, notes),
        notes=tuple(notes),
    )


def _not_negative(powers: np.ndarray, batch: Batch, column: int) -> np.ndarray:
    negative = np.flatnonzero(powers < -0.05 * powers.max())  # a turbine draws a little while it idles
    if len(negative):
        raise InputError(batch.place(negative[0], column), f"{powers[negative[0]]:g} is negative", "Correct it.")
    return np.maximum(powers, 0)


def _thrust(batch: Batch, speeds_m_s: np.ndarray, rows: np.ndarray, notes: list[str]) -> Curve | None:
    found = columns_like(batch.table, _THRUST)
    if len(found) != 1:
        return None
    try:
        values = within(batch, found[0], 0, 10, "")
    except InputError as error:  # the power curve is sound without it
        notes.append(f"Its thrust coefficients are left out: {error.problem}.")
        return None
    rows = rows[~np.isnan(values[rows])]
    return Curve(speeds_m_s[rows], values[rows]) if len(rows) > 1 else None


def read_rows(table: Table) -> list[Turbine]:
    """A curve from each row of a table with a column for each speed, as the OpenEnergy Database's are shared.

    An empty cell is a speed at which that turbine was not listed, so its curve runs straight through it.
    """
    batch = table.whole()
    speeds = speed_columns(table.columns)
    worded = [i for i in range(len(table.columns)) if i not in speeds and _is_worded(batch, i)]
    name_columns = columns_like(table, TURBINE_NAME) or worded
    name_column = name_columns[0] if name_columns else 0
    row_names = names(batch, name_column).to_list()
    powers = np.stack([within(batch, column, -np.inf, np.inf, "") for column in speeds], axis=1)
    peaks = np.nan_to_num(powers).max(axis=1)
    to_m_s, to_kw, notes = _units_of_rows(table, table.columns[name_column], row_names, peaks)
    speeds_m_s = np.array(list(speeds.values())) * to_m_s
    turbines = []
    for row, name in enumerate(row_names):
        is_listed = ~np.isnan(powers[row])
        power_kw = powers[row, is_listed] * to_kw
        if len(power_kw) < 2 or power_kw.max() <= 0:
            continue  # the database also lists turbines whose curve it lacks
        if power_kw.min() < -0.05 * power_kw.max():
            column = list(speeds)[int(np.nanargmin(powers[row]))]
            raise InputError(batch.place(row, column), f"{np.nanmin(powers[row]):g} is negative", "Correct it.")
        curve = Curve(speeds_m_s[is_listed], np.maximum(power_kw, 0))
        turbines.append(Turbine(name, "table of power curves, one a row (OpenEnergy)", curve, notes=notes))
    if not turbines:
        raise InputError(table.file, "no row has power at two speeds or more", "Check the file.")
    return turbines


def _is_worded(batch: Batch, column: int) -> bool:
    return bool(batch.cells[column].cast(pl.String).str.contains(r"\p{L}").any())


def _units_of_rows(
    table: Table, corner: str, row_names: list[str], peaks: np.ndarray
) -> tuple[float, float, tuple[str, ...]]:
    """The factors to m/s and to kW, from the heading of the names or else as in OpenEnergy's; and what was assumed."""
    to_m_s = stated_to_m_s(corner)
    to_kw = stated_to_kw(corner)
    peak = float(peaks.max())
    assumed = [] if to_m_s else ["speeds as m/s"]
    if to_kw is None and _peaks_are_in_names(row_names, peaks):
        to_kw = 1.0
        assumed.append("power as kW, which the ratings in its names bear out")
    state_them = f"State the units in the header, as in '{plain(corner) or 'turbine'} (m/s, kW)'."
    if to_kw is None and 0 < peak <= 1.05:
        problem = f"its values reach only {peak:g}, so they are coefficients and not power"
        raise InputError(table.file, problem, "Give the table of power curves.")
    if to_kw is None and 0 < peak < _LEAST_PEAK_W:
        raise InputError(table.file, f"the power has no unit, and a peak of {peak:g} is too low for W", state_them)
    peak_kw = peak * (to_kw or 0.001)
    if peak_kw > 100_000:
        raise InputError(table.file, f"a peak of {peak_kw / 1000:g} MW is not plausible", state_them)
    if to_kw is None:
        assumed.append("power as W, as in OpenEnergy's")
    note = f"The table does not state its units. Offing reads {' and '.join(assumed)}."
    notes = (note,) if assumed else ()
    return to_m_s or 1.0, to_kw or 0.001, notes


def _peaks_are_in_names(row_names: list[str], peaks: np.ndarray) -> bool:
    """Whether most curves peak at the kW that end names such as `E-101/3050`, as in the table's older copies."""
    fitting = 0
    for name, peak in zip(row_names, peaks, strict=True):
        rating = re.search(r"/(\d{3,5})$", name)
        if rating and 0.9 < peak / max(int(rating[1]), 1) < 1.1:
            fitting += 1
    return 2 * fitting > len(row_names)
