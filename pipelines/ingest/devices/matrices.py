"""A wave device's power matrix: its output by significant height and period."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from pipelines.ingest.devices.columns import POWER, check_rating, find_column, names_like, power_to_kw, without_repeats
from pipelines.ingest.tabular.cells import within
from pipelines.ingest.tabular.table import Batch
from pipelines.ingest.tabular.tables import open_table
from warehouse.errors import InputError
from warehouse.notes import Warn
from warehouse.study.technologies import Technology
from warehouse.text import plain

_HEIGHT = r"(hs|hm0|swh|(significant_)?(wave_)?height)(_.*)?"
_PERIOD = r"(tp|te|t|(peak_|energy_|wave_)?period)(_.*)?"


def _is_period_row(cells: list[str]) -> bool:
    filled = [cell.replace(",", ".") for cell in cells[1:] if cell]
    return (
        len(filled) > 1
        and all(re.fullmatch(r"\d+(\.\d+)?", cell) for cell in filled)
        and not re.fullmatch(r"[\d.,]+", cells[0])
    )


def _is_header(cells: list[str]) -> bool:
    return _is_period_row(cells) or (names_like(_HEIGHT)(cells) and names_like(_PERIOD)(cells))


def _grid_cells(batch: Batch) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each cell's wave height in m, period in s and power, from heights down the side and periods along the top."""
    corner, *names = batch.table.columns
    if re.match(r"(tp|te|period)_.*(hs|height)", plain(corner)):
        remedy = "Put heights down the side and periods along the top."
        raise InputError(batch.table.file, "this grid seems to have periods down its side", remedy)
    heights = within(batch, 0, 0, 35, "Give heights in m.", required=True)
    powers = np.stack([within(batch, i + 1, 0, np.inf, "Correct it.") for i in range(len(names))], axis=1)
    periods = np.array([float(name.replace(",", ".")) for name in names])
    return np.repeat(heights, len(periods)), np.tile(periods, len(heights)), powers.ravel()


def read_matrix(file: Path, technology: Technology, note: Warn) -> dict[str, Any]:
    """From a list of cells, or from a grid with heights down its side and periods along its top."""
    table = open_table(file, None, note, _is_header)
    batch = table.whole()
    if _is_period_row(table.columns):
        preamble_cells = [cell for row in table.preamble for cell in row]
        words = " ".join([table.columns[0], *preamble_cells])
        period_words = words
        heights, periods, powers = _grid_cells(batch)
        line_of_each_cell = np.repeat(batch.lines.to_numpy(), len(table.columns) - 1)
        batch = Batch(table, pl.Series(line_of_each_cell), {})
    else:
        height = find_column(table, _HEIGHT, "hs_m")
        period = find_column(table, _PERIOD, "tp_s")
        power = find_column(table, POWER, "power_kw")
        heights = within(batch, height, 0, 35, "Give heights in m.", required=True)
        periods = within(batch, period, 0, 60, "Give periods in s.", required=True)
        powers = within(batch, power, 0, np.inf, "Correct it.")
        words = table.columns[power]
        period_words = table.columns[period]
    powers = np.nan_to_num(powers)  # makers leave blank the sea states in which a device does not run
    rows = without_repeats(batch, np.stack([heights, periods], axis=1), powers, "sea state")
    if min(len(set(heights)), len(set(periods))) < 2:
        raise InputError(file, "a matrix needs at least two heights and two periods", "Add the others.")
    # Cells that a list leaves out are zero, which the join in dbt gives them.
    cells = {
        "height_m": heights[rows],
        "period_s": periods[rows],
        "period": [_period_kind(period_words, technology, file)] * len(rows),
    }
    to_kw = power_to_kw(powers[rows], words, file, note)
    if to_kw is None:
        return cells | {"output_pu": powers[rows]}
    check_rating(powers[rows].max() * to_kw / 1000, technology.rated_mw, file)
    return cells | {"power_kw": powers[rows] * to_kw}


def _period_kind(words: str, technology: Technology, file: Path) -> str:
    text = f"_{plain(words)}_"
    said = []
    if "_tp_" in text or "_peak_period_" in text:
        said.append("peak")
    if "_te_" in text or "_energy_period_" in text:
        said.append("energy")
    if technology.matrix_period:
        return technology.matrix_period
    if len(said) != 1:
        remedy = "Name the column tp_s or te_s, or set `matrix_period: peak` or `energy` on the technology."
        raise InputError(file, "the matrix does not say whether it takes peak or energy period", remedy)
    return said[0]
