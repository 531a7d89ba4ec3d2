"""What tables of power curves and of power matrices share: finding their columns, and the unit of their power."""

import re
from pathlib import Path

import numpy as np

from pipelines.ingest.tabular.table import Batch, Table
from pipelines.ingest.tabular.tables import IsHeader
from warehouse.errors import InputError, listed
from warehouse.notes import Warn
from warehouse.text import plain

POWER = r"(?!.*coef)(gross_|electrical_)?(power|output|p|capacity_factor|cf)(_.*)?|k?w|mw|pu"
_TO_KW = {"w": 0.001, "kw": 1.0, "mw": 1000.0}
_TO_M_S = {
    "m_s|ms|mps|m_sec|met(er|re)s?_per_second": 1.0,
    "cm_s|cms|cm_sec": 0.01,
    "km_h|km_hr|kmh|kph|kmph": 1 / 3.6,
    "mph|mi_h": 0.44704,
    "knots?|kn|kts?": 1852 / 3600,
    "ft_s|fps": 0.3048,
}


def columns_like(table: Table, pattern: str) -> list[int]:
    return [i for i, name in enumerate(table.columns) if re.fullmatch(pattern, plain(name))]


def find_column(table: Table, pattern: str, example: str) -> int:
    found = columns_like(table, pattern)
    if len(found) != 1:
        problem = f"{'several columns' if found else 'no column'} among {listed(table.columns)} could be '{example}'"
        raise InputError(table.file, problem, f"Name one column '{example}'.")
    return found[0]


def names_like(pattern: str) -> IsHeader:
    return lambda cells: any(re.fullmatch(pattern, plain(cell)) for cell in cells)


def stated_to_m_s(words: str) -> float | None:
    """The factor to m/s of the unit of speed that these words name, if they name one."""
    text = f"_{plain(words)}_"
    for unit, to_m_s in _TO_M_S.items():
        if re.search(f"_({unit})_", text):
            return to_m_s
    return None


def stated_to_kw(words: str) -> float | None:
    """The factor to kW of the unit of power that these words name, if they name just one."""
    units = {word for word in plain(words).split("_") if word in _TO_KW}
    return _TO_KW[units.pop()] if len(units) == 1 else None


def power_to_kw(values: np.ndarray, words: str, file: Path, note: Warn) -> float | None:
    """The factor to kW, by the unit in a column's name; None where the values are shares of rated power."""
    peak = float(values.max())
    to_kw = stated_to_kw(words)
    if peak <= 0:
        raise InputError(file, "the power is zero throughout", "Check the file.")
    if to_kw is None and peak > 1.05:
        remedy = "Name it power_kw, power_mw or power_w, or give shares of rated power as power_pu."
        raise InputError(file, "the power has no unit", remedy)
    says_shares = re.search(r"_(pu|p_u|cf|capacity_factor)_", f"_{plain(words)}_") or re.search(r"[\[(]-[])]", words)
    if to_kw is None and not says_shares:
        note(
            "unit_assumed",
            f"{file.name}: the power has no unit, and is read as shares of the rating. If so, name it power_pu.",
        )
    if to_kw and peak * to_kw > 100_000:
        raise InputError(file, f"a peak of {peak * to_kw / 1000:g} MW is not plausible", "Check the unit of power.")
    return to_kw


def check_rating(peak_mw: float, rated_mw: float | None, file: Path) -> None:
    if rated_mw and not 0.3 < peak_mw / rated_mw < 1.5:
        problem = f"a peak of {peak_mw:g} MW is not plausible for a unit rated {rated_mw:g} MW"
        raise InputError(file, problem, "Check the unit of power, and `rated_mw`.")


def without_repeats(batch: Batch, keys: np.ndarray, values: np.ndarray, what: str) -> np.ndarray:
    """The rows to keep, in the order of their keys."""
    _, first, inverse = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    differing = np.flatnonzero(values != values[first][inverse.ravel()])
    if len(differing):
        raise InputError(
            batch.place(differing[0]),
            f"this {what} is listed twice, with different powers",
            "Keep one of the rows; for a step, add 0.01 to the second.",
        )
    return first
