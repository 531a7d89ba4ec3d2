"""What Offing reads from a file of turbine curves, in words."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from pipelines.common.turbines.curve import Turbine
from pipelines.common.turbines.files import read_turbine_file
from pipelines.ingest.devices.columns import POWER, columns_like
from pipelines.ingest.devices.curves import SPEED, TURBINE_NAME, open_curve_table, read_column, read_rows, speed_columns
from pipelines.ingest.tabular.cells import numbers
from pipelines.ingest.tabular.table import Table
from warehouse.errors import InputError, listed
from warehouse.notes import ignore

_MOST_TABLE_BYTES = 5_000_000  # a larger table is weather, and slow to rule out
_TIME_OR_PLACE = r"(.*_)?(time|timestamp|date|datetime|year|hour|lat|latitude)(_.*)?"


def describe_turbine_file(file: Path) -> dict[str, str] | None:
    """Its format, `name` or `names`, rating, hub height and speeds; None if it holds no turbine curve.

    Where they apply it adds `rotor`, `thrust curve`, `tables` and `assumed`. A file that plainly is of turbines,
    but cannot be used, raises an InputError.
    """
    turbines = read_turbine_file(file) or _from_table(file)
    if not turbines:
        return None
    names = list(dict.fromkeys(turbine.name for turbine in turbines))
    ratings_mw = [turbine.rated_mw or turbine.peak_mw for turbine in turbines]
    heights_m = [height_m for turbine in turbines for height_m in (turbine.hub_height_m, *turbine.other_hub_heights_m)]
    end_speeds_m_s = [speed_m_s for turbine in turbines for speed_m_s in turbine.power.wind_speed_m_s[[0, -1]]]
    found = {
        "format": turbines[0].format,
        "name" if len(names) == 1 else "names": listed(names, len(names)),
        "rating": _span(ratings_mw, "MW") or "not stated: power is in shares of it",
        "hub height": _span(heights_m, "m") or "not stated",
        "speeds": _span(end_speeds_m_s, "m/s"),
        "rotor": _span((turbine.rotor_diameter_m for turbine in turbines), "m"),
        "thrust curve": "yes" if all(turbine.thrust_coefficient for turbine in turbines) else "",
        "tables": "; ".join(turbine.mode for turbine in turbines if turbine.mode) if len(names) == 1 else "",
        "assumed": " ".join(dict.fromkeys(note for turbine in turbines for note in turbine.notes)),
    }
    return {key: words for key, words in found.items() if words}


def _span(figures: Iterable[float | None], unit: str) -> str:
    known = sorted(figure for figure in figures if figure is not None)
    ends = dict.fromkeys(f"{figure:.4g}" for figure in known[:1] + known[-1:])
    return f"{' to '.join(ends)} {unit}" if known else ""


def _from_table(file: Path) -> list[Turbine] | None:
    """Stricter than reading a `power_curve`, since nobody has said that this table is one."""
    if not file.is_file() or file.stat().st_size > _MOST_TABLE_BYTES:
        return None
    try:
        table = open_curve_table(file, ignore)
        is_one_curve = _is_one_curve(table)
    except InputError:
        return None
    if is_one_curve:
        return [read_column(table)]
    return read_rows(table) if speed_columns(table.columns) and columns_like(table, TURBINE_NAME) else None


def _is_one_curve(table: Table) -> bool:
    """A logger's file has speed and power too, but in the order of time."""
    speeds = columns_like(table, SPEED)
    if len(speeds) != 1 or not columns_like(table, POWER) or columns_like(table, _TIME_OR_PLACE):
        return False
    steps = np.diff(numbers(table.whole(), speeds[0]))
    return len(steps) > 0 and not ((steps > 0).any() and (steps < 0).any())
