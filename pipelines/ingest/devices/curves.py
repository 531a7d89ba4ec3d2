"""Power curves and power matrices: a user's, or those of NREL's reference turbines."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import yaml

from pipelines.ingest.devices.cables import read_cables
from pipelines.ingest.tabular.cells import within
from pipelines.ingest.tabular.tables import Batch, Note, Table, open_table, plain
from warehouse.errors import InputError, import_extra, listed, suggest
from warehouse.lake import Work
from warehouse.lake_tables import write_table
from warehouse.study import Study, Technology

_TO_KW = {"w": 0.001, "kw": 1.0, "mw": 1000.0}
_TO_M_S = {
    "km_h": 1 / 3.6,
    "kmh": 1 / 3.6,
    "kph": 1 / 3.6,
    "mph": 0.44704,
    "knots": 1852 / 3600,
    "kn": 1852 / 3600,
    "kt": 1852 / 3600,
}
_SPEED = r"(hub_)?(wind_?speed|speed|wind|ws|v|velocity)(_.*)?"
_POWER = r"(?!.*coef)(gross_|electrical_)?(power|output|p|capacity_factor|cf)(_.*)?|k?w|mw|pu"
_HEIGHT = r"(hs|hm0|swh|(significant_)?(wave_)?height)(_.*)?"
_PERIOD = r"(tp|te|t|(peak_|energy_|wave_)?period)(_.*)?"


def _find(table: Table, pattern: str, example: str) -> int:
    found = [i for i, name in enumerate(table.columns) if re.fullmatch(pattern, plain(name))]
    if len(found) != 1:
        problem = f"{'several columns' if found else 'no column'} among {listed(table.columns)} could be '{example}'"
        raise InputError(table.file, problem, f"Name one column '{example}'.")
    return found[0]


def _names(pattern: str) -> Any:
    return lambda cells: any(re.fullmatch(pattern, plain(cell)) for cell in cells)


def _power(values: np.ndarray, words: str, technology: Technology, file: Path) -> dict[str, np.ndarray]:
    """As kW or as a share of rated power, by the unit in the column's name."""
    peak, units = float(values.max()), [word for word in plain(words).split("_") if word in _TO_KW]
    if peak <= 0:
        raise InputError(file, "the power is zero throughout", "Check the file.")
    if len(set(units)) != 1:
        if peak > 1.05:
            raise InputError(
                file,
                "the power has no unit",
                "Name it power_kw, power_mw or power_w, or give shares of rated power as power_pu.",
            )
        return {"output_pu": values}
    peak_mw = peak * _TO_KW[units[0]] / 1000
    if peak_mw > 100 or (technology.rated_mw and not 0.3 < peak_mw / technology.rated_mw < 1.5):
        rating = f" for a unit rated {technology.rated_mw:g} MW" if technology.rated_mw else ""
        raise InputError(
            file, f"a peak of {peak_mw:g} MW is not plausible{rating}", "Check the unit of power, and `rated_mw`."
        )
    return {"power_kw": values * _TO_KW[units[0]]}


def _no_repeats(batch: Batch, keys: np.ndarray, values: np.ndarray, what: str) -> np.ndarray:
    """The rows to keep, in the order of their keys."""
    _, first, inverse = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    for row in np.flatnonzero(values != values[first][inverse.ravel()])[:1]:
        raise InputError(
            batch.place(row),
            f"this {what} is listed twice, with different powers",
            "Keep one of the rows; for a step, add 0.01 to the second.",
        )
    return first


def read_curve(file: Path, technology: Technology, note: Note) -> dict[str, np.ndarray]:
    table = open_table(file, None, note, _names(_SPEED))
    speed, power = _find(table, _SPEED, "wind_speed_m_s"), _find(table, _POWER, "power_kw")
    batch = table.whole()
    scale = next((to for unit, to in _TO_M_S.items() if plain(table.columns[speed]).endswith("_" + unit)), 1.0)
    speeds = within(batch, speed, 0, 120 / scale, "Give wind speeds in m/s.", required=True) * scale
    powers = within(batch, power, -np.inf, np.inf, "", required=True)
    for row in np.flatnonzero(powers < -0.05 * powers.max())[:1]:  # a turbine draws a little power while it idles
        raise InputError(batch.place(row, power), f"{powers[row]:g} is negative", "Correct it.")
    rows = _no_repeats(batch, speeds, powers, "wind speed")
    if len(rows) < 2:
        raise InputError(file, "a curve needs at least two points", "Add the others.")
    if technology.cut_out_m_s is None and speeds.max() < 20 and powers[rows[-1]] > 0:
        note(
            f"{file.name} ends at {speeds.max():g} m/s, so output is zero above that. Set `cut_out_m_s` if it goes on."
        )
    return {"wind_speed_m_s": speeds[rows]} | _power(
        np.maximum(powers[rows], 0), table.columns[power], technology, file
    )


def _is_period_row(cells: list[str]) -> bool:
    filled = [cell.replace(",", ".") for cell in cells[1:] if cell]
    return (
        len(filled) > 1
        and all(re.fullmatch(r"\d+(\.\d+)?", cell) for cell in filled)
        and not re.fullmatch(r"[\d.,]+", cells[0])
    )


def _grid_cells(batch: Batch) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    corner, *names = batch.table.columns
    if re.match(r"(tp|te|period)_.*(hs|height)", plain(corner)):
        remedy = "Put heights down the side and periods along the top."
        raise InputError(batch.table.file, "this grid seems to have periods down its side", remedy)
    heights = within(batch, 0, 0, 35, "Give heights in m.", required=True)
    powers = np.stack([within(batch, i + 1, 0, np.inf, "Correct it.") for i in range(len(names))], axis=1)
    periods = np.array([float(name.replace(",", ".")) for name in names])
    return np.repeat(heights, len(periods)), np.tile(periods, len(heights)), powers.ravel()


def read_matrix(file: Path, technology: Technology, note: Note) -> dict[str, Any]:
    """From a list of cells, or from a grid with heights down its side and periods along its top."""
    table = open_table(
        file, None, note, lambda cells: _is_period_row(cells) or (_names(_HEIGHT)(cells) and _names(_PERIOD)(cells))
    )
    batch = table.whole()
    if _is_period_row(table.columns):
        words = period_words = " ".join([table.columns[0], *(cell for row in table.preamble for cell in row)])
        heights, periods, powers = _grid_cells(batch)
        batch = Batch(table, pl.Series(np.repeat(batch.lines.to_numpy(), len(table.columns) - 1)), {})
    else:
        height, period, power = (
            _find(table, _HEIGHT, "hs_m"),
            _find(table, _PERIOD, "tp_s"),
            _find(table, _POWER, "power_kw"),
        )
        heights = within(batch, height, 0, 35, "Give heights in m.", required=True)
        periods = within(batch, period, 0, 60, "Give periods in s.", required=True)
        powers = within(batch, power, 0, np.inf, "Correct it.")
        words, period_words = table.columns[power], table.columns[period]
    powers = np.nan_to_num(powers)  # makers leave blank the sea states in which a device does not run
    rows = _no_repeats(batch, np.stack([heights, periods], axis=1), powers, "sea state")
    if min(len(set(heights)), len(set(periods))) < 2:
        raise InputError(file, "a matrix needs at least two heights and two periods", "Add the others.")
    # Cells that a list leaves out are zero, which the join in dbt gives them.
    cells = {
        "height_m": heights[rows],
        "period_s": periods[rows],
        "period": [_period_kind(period_words, technology, file)] * len(rows),
    }
    return cells | _power(powers[rows], words, technology, file)


def _period_kind(words: str, technology: Technology, file: Path) -> str:
    text = f"_{plain(words)}_"
    said = [
        kind
        for kind, marks in (("peak", ("_tp_", "_peak_period_")), ("energy", ("_te_", "_energy_period_")))
        if any(m in text for m in marks)
    ]
    if technology.matrix_period:
        return technology.matrix_period
    if len(said) != 1:
        remedy = "Name the column tp_s or te_s, or set `matrix_period: peak` or `energy` on the technology."
        raise InputError(file, "the matrix does not say whether it takes peak or energy period", remedy)
    return said[0]


def read_device(study: Study, name: str, file: Path | None, cables: list[Path], work: Work) -> None:
    technology, columns = study.technologies[name], {}
    if technology.turbine:
        columns = _reference_turbine(study, name, work)
    elif file:
        columns = (read_curve if technology.power_curve else read_matrix)(file, technology, work.note)
    if (
        technology.rated_mw
        and "power_kw" in columns
        and abs((peak_mw := columns["power_kw"].max() / 1000) / technology.rated_mw - 1) > 0.1
    ):
        effect = "The rating sets its cost and caps its output, but does not scale the file's power."
        work.note(f"'{name}' is rated {technology.rated_mw:g} MW, and its file peaks at {peak_mw:g} MW. {effect}")
    if columns:
        rows = len(next(iter(columns.values())))
        write_table(
            work.folder,
            "power_matrices" if technology.power_matrix else "power_curves",
            columns | {"technology": [name] * rows},
        )
    if cables:
        write_table(work.folder, "cables", [row | {"technology": name} for row in read_cables(cables, work.note)])


def _reference_turbine(study: Study, name: str, work: Work) -> dict[str, Any]:
    technology, place = study.technologies[name], study.place("technologies", name, "turbine")
    folder = Path(import_extra("turbine_models", "turbines", place).__file__).parent
    curves = {
        file.stem: file for kind in ("Offshore", "Onshore") for file in sorted((folder / "data" / kind).glob("*.csv"))
    }
    if (file := curves.get(str(technology.turbine))) is None:
        raise InputError(place, f"there is no turbine '{technology.turbine}'", suggest(str(technology.turbine), curves))
    sheet = folder / "specs" / file.parent.name / f"{file.stem}.yaml"
    stated = yaml.safe_load(sheet.read_text("utf-8")) if sheet.is_file() else {}
    columns: dict[str, Any] = dict(read_curve(file, technology, work.note))
    for column, key, scale in (("rated_mw", "rated_power", 1e-3), ("hub_height_m", "hub_height", 1)):
        if isinstance(value := stated.get(key), int | float) and (column != "rated_mw" or "power_kw" in columns):
            columns[column] = np.full(len(columns["wind_speed_m_s"]), value * scale)
    return columns
