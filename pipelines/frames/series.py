"""Capacity factors from pandas, Polars or xarray, as one real scenario set."""

from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import xarray as xr

from pipelines.ingest.series.own_series import MAX_CAPACITY_FACTOR
from warehouse.errors import InputError, listed
from warehouse.notes import Warn

_LONG = ("time", "site_id", "capacity_factor")
_AXES = {"latitude": ("latitude", "lat", "y"), "longitude": ("longitude", "lon", "x")}
STEPS_HOURS = (1, 2, 3, 4, 6, 8, 12, 24)


def as_pandas(data: Any, name: str) -> pd.DataFrame:
    if isinstance(data, pl.LazyFrame):
        data = data.collect()
    if isinstance(data, pl.DataFrame):
        return data.to_pandas()
    if isinstance(data, pd.Series):
        return data.to_frame()
    if not isinstance(data, pd.DataFrame):
        raise InputError(name, f"it is a {type(data).__name__}", "Give a pandas or Polars frame.")
    return data


def _of_xarray(data: xr.DataArray | xr.Dataset, name: str) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """A column for each cell or label, and the sites' coordinates if it has them."""
    if isinstance(data, xr.Dataset):
        if len(data.data_vars) != 1:
            raise InputError(name, f"it holds {listed(data.data_vars)}", "Choose one variable, as in data['NAME'].")
        data = data[next(iter(data.data_vars))]
    if len(times := [dim for dim in data.dims if data[dim].dtype.kind == "M"]) != 1:
        raise InputError(name, f"none of its dimensions ({listed(data.dims)}) is of times", "Keep its time dimension.")
    others = [dim for dim in data.dims if dim != times[0]]
    cells = data.isel({times[0]: 0}, drop=True)

    def flat(coordinate: Any) -> np.ndarray:
        return cells[coordinate].broadcast_like(cells).transpose(*others).to_numpy().ravel()

    ids = ["_".join(map(str, labels)) for labels in zip(*map(flat, others), strict=True)] or [str(data.name or "site")]
    found = {axis: next((flat(n) for n in names if n in cells.coords), None) for axis, names in _AXES.items()}
    # x and y are degrees in atlite's results, and metres in a projected grid.
    is_placed = all(v is not None and v.dtype.kind == "f" and abs(v).max() <= 360 for v in found.values())
    values = data.transpose(times[0], *others).to_numpy().reshape(data.sizes[times[0]], -1)
    return pd.DataFrame(values, data[times[0]].to_index(), ids), pd.DataFrame(
        {"site_id": ids} | found
    ) if is_placed else None


def over_time(data: Any, name: str, step_hours: int | None, note: Warn) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Numbers by time in UTC, in order, with a column for each site; and the sites' places, if the data has them."""
    frame, places = (
        _of_xarray(data, name) if isinstance(data, xr.DataArray | xr.Dataset) else (as_pandas(data, name), None)
    )
    if isinstance(frame.index, pd.MultiIndex):
        frame = frame.reset_index()
    if set(_LONG) <= set(frame.columns):
        if frame.duplicated(["time", "site_id"]).any():
            raise InputError(name, "a site has two rows for one time", "Keep one of them.")
        frame = frame.pivot(index="time", columns="site_id", values="capacity_factor")
    elif not isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        dated = [c for c in frame.columns if frame[c].dtype.kind == "M"] or [c for c in ("time", "date") if c in frame]
        frame = frame.set_index(dated[0]) if dated else frame
    frame = (
        frame.set_axis(_in_utc(frame.index, name, step_hours, note))
        .set_axis([str(c) for c in frame.columns], axis=1)
        .sort_index()
    )
    for what, labels in (("time", frame.index), ("column", frame.columns)):
        if labels.has_duplicates:
            remedy = "Keep one. Local times need their time zone." if what == "time" else "Give each site its own id."
            raise InputError(name, f"the {what} {labels[labels.duplicated()][0]} is there twice", remedy)
    if text := [c for c in frame.columns if not pd.api.types.is_numeric_dtype(frame[c]) or frame[c].dtype == bool]:
        raise InputError(name, f"the columns {listed(text)} are not numbers", "Drop them, or convert them.")
    if len(frame) < 2 or frame.columns.empty:
        raise InputError(name, f"it has {len(frame)} times and {len(frame.columns)} columns", "Give a longer record.")
    return frame.astype(float), places


def _in_utc(index: pd.Index, name: str, step_hours: int | None, note: Warn) -> pd.DatetimeIndex:
    if isinstance(index, pd.RangeIndex):
        if step_hours is None:
            note(
                "dates_assumed",
                f"{name} has no times, so its rows are taken as consecutive days. `step_hours` says otherwise.",
            )
        return pd.date_range("2001-01-01", periods=len(index), freq=f"{step_hours or 24}h")
    remedy = "Give it an index or a column of datetimes."
    if pd.api.types.is_numeric_dtype(index):
        raise InputError(name, "its times are plain numbers", remedy)
    try:
        times = (
            index.to_timestamp()
            if isinstance(index, pd.PeriodIndex)
            else pd.to_datetime(index, format="ISO8601", utc=True)
        )
    except (ValueError, TypeError):
        raise InputError(name, f"its times, such as '{index[0]}', cannot be read", remedy) from None
    if times.hasnans:
        raise InputError(name, "a time is missing", "Drop that row.")
    return times.tz_localize(None)


def step_seconds(frame: pd.DataFrame) -> int:
    """The usual time between rows."""
    return int(pd.Series(np.diff(frame.index.to_numpy())).mode()[0].total_seconds())


def in_steps(frame: pd.DataFrame, step_hours: int, least_share: float = 0.5) -> pd.DataFrame:
    """Means over steps that values cover at least that share of. A longer step holds its value, as in a study."""
    step_s, span_s = step_seconds(frame), 3600 * step_hours
    repeats = 1 if step_hours == 24 else max(1, step_s // span_s)
    groups = frame.groupby(frame.index.floor(f"{repeats * span_s}s"))
    means = groups.mean().where(groups.count() * step_s >= least_share * span_s)
    offsets = np.tile(np.arange(repeats), len(means)) * np.timedelta64(span_s, "s")
    return means.iloc[np.repeat(np.arange(len(means)), repeats)].set_axis(means.index.repeat(repeats) + offsets)


def check_capacity_factors(frame: pd.DataFrame) -> None:
    values = frame.to_numpy()
    if len(wrong := np.argwhere((values < -1e-6) | (values > MAX_CAPACITY_FACTOR))):
        row, column = wrong[0]
        problem = f"{values[row, column]:g} is not a capacity factor between 0 and {MAX_CAPACITY_FACTOR}"
        remedy = "Divide output by the rated power, and mark a gap as NaN. In atlite, ask for `per_unit=True`."
        raise InputError(f"series ('{frame.columns[column]}' at {frame.index[row]})", problem, remedy)
