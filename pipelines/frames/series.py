"""Series from pandas, Polars or xarray, as one wide frame. What their times mean is left to `times`."""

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
    timed = [dim for dim in data.dims if data[dim].dtype.kind == "M"]
    if len(timed) != 1:
        raise InputError(name, f"none of its dimensions ({listed(data.dims)}) is of times", "Keep its time dimension.")
    (time,) = timed
    others = [dim for dim in data.dims if dim != time]
    cells = data.isel({time: 0}, drop=True)

    def flat(coordinate: Any) -> np.ndarray:
        return cells[coordinate].broadcast_like(cells).transpose(*others).to_numpy().ravel()

    ids = ["_".join(map(str, labels)) for labels in zip(*map(flat, others), strict=True)] or [str(data.name or "site")]
    values = data.transpose(time, *others).to_numpy().reshape(data.sizes[time], -1)
    frame = pd.DataFrame(values, data[time].to_index(), ids)
    places = pd.DataFrame({"site_id": ids})
    for axis, names in _AXES.items():
        degrees = next((flat(each) for each in names if each in cells.coords), None)
        # x and y are degrees in atlite's results, and metres in a projected grid.
        if degrees is None or degrees.dtype.kind != "f" or not abs(degrees).max() <= 360:
            return frame, None
        places[axis] = degrees
    return frame, places


def over_time(data: Any, name: str, step_hours: int | None, note: Warn) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Numbers with a column for each site, in the order of time; and the sites' places, if the data has them.

    The index keeps each time's own zone or offset, if it has one.
    """
    places = None
    if isinstance(data, xr.DataArray | xr.Dataset):
        frame, places = _of_xarray(data, name)
    else:
        frame = as_pandas(data, name)
    frame = _wide(frame, name)
    frame = frame.set_axis(_stamps(frame.index, name, step_hours, note))
    frame = frame.set_axis([str(column) for column in frame.columns], axis=1)
    in_utc = _in_utc(frame.index, name)
    if in_utc.has_duplicates:
        problem = f"the time {in_utc[in_utc.duplicated()][0]} is there twice"
        raise InputError(name, problem, "Keep one. Local times need their time zone.")
    if frame.columns.has_duplicates:
        problem = f"the column {frame.columns[frame.columns.duplicated()][0]} is there twice"
        raise InputError(name, problem, "Give each site its own id.")
    text = [column for column, kind in frame.dtypes.items() if not _is_number(kind)]
    if text:
        raise InputError(name, f"the columns {listed(text)} are not numbers", "Drop them, or convert them.")
    if len(frame) < 2 or frame.columns.empty:
        raise InputError(name, f"it has {len(frame)} times and {len(frame.columns)} columns", "Give a longer record.")
    if not in_utc.is_monotonic_increasing:
        frame = frame.iloc[in_utc.argsort()]
    return frame.astype(float), places


def _is_number(kind: Any) -> bool:
    return pd.api.types.is_numeric_dtype(kind) and not pd.api.types.is_bool_dtype(kind)


def _wide(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """With its times as its index, if it has any."""
    if isinstance(frame.index, pd.MultiIndex):
        frame = frame.reset_index()
    if set(_LONG) <= set(frame.columns):
        if frame.duplicated(["time", "site_id"]).any():
            raise InputError(name, "a site has two rows for one time", "Keep one of them.")
        return frame.pivot(index="time", columns="site_id", values="capacity_factor")
    if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        return frame
    dated = [column for column, kind in frame.dtypes.items() if kind.kind == "M"]
    dated += [column for column in ("time", "date") if column in frame]
    return frame.set_index(dated[0]) if dated else frame


def _stamps(index: pd.Index, name: str, step_hours: int | None, note: Warn) -> pd.Index:
    if isinstance(index, pd.RangeIndex):
        if step_hours is None:
            message = f"{name} has no times, so its rows are taken as consecutive days. `step_hours` says otherwise."
            note("dates_assumed", message)
        return pd.date_range("2001-01-01", periods=len(index), freq=f"{step_hours or 24}h")
    if pd.api.types.is_numeric_dtype(index):
        raise InputError(name, "its times are plain numbers", "Give it an index or a column of datetimes.")
    return index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index


def _in_utc(index: pd.Index, name: str) -> pd.DatetimeIndex:
    try:
        times = pd.to_datetime(index, format="ISO8601", utc=True)
    except (ValueError, TypeError):
        remedy = "Give it an index or a column of datetimes."
        raise InputError(name, f"its times, such as '{index[0]}', cannot be read", remedy) from None
    if times.hasnans:
        raise InputError(name, "a time is missing", "Drop that row.")
    return times.tz_localize(None)


def check_capacity_factors(frame: pd.DataFrame) -> None:
    values = frame.to_numpy()
    wrong = np.argwhere((values < -1e-6) | (values > MAX_CAPACITY_FACTOR))
    if len(wrong):
        row, column = wrong[0]
        problem = f"{values[row, column]:g} is not a capacity factor between 0 and {MAX_CAPACITY_FACTOR}"
        remedy = "Divide output by the rated power, and mark a gap as NaN. In atlite, ask for `per_unit=True`."
        raise InputError(f"series ('{frame.columns[column]}' at {frame.index[row]})", problem, remedy)


def check_demand(frame: pd.DataFrame) -> None:
    if len(frame.columns) != 1 or (frame < 0).any(axis=None) or np.isinf(frame).any(axis=None):
        raise InputError("demand", "it must be one series of MW, none of them negative", "Choose one column.")


def check_prices(frame: pd.DataFrame) -> None:
    if len(frame.columns) != 1:
        raise InputError("prices", "they must be one series of dollars a MWh", "Choose one column.")
    if np.isinf(frame).any(axis=None):
        raise InputError("prices", "some are infinite", "Make them NaN, which leaves those steps out.")
