"""A NetCDF variable's time by the CF conventions: its axis, calendar, cell bounds and cell method."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pipelines.ingest.formats.cf import attribute, companions, units_of
from pipelines.ingest.tabular.spacing import DAY_S, rounding_of, snap_s
from pipelines.ingest.units import conversion
from warehouse.errors import InputError

_UNITS = re.compile(
    r"(?P<unit>\w+) +(?:since|after|from) +(?P<year>\d{1,4})(?:-(?P<month>\d\d?)(?:-(?P<day>\d\d?))?)?"
    r"(?:[T ]+(?P<hour>\d\d?)(?::(?P<minute>\d\d?)(?::(?P<second>[\d.]+))?)?)?"
    r" *(?P<zone>Z|UTC|GMT)? *(?:(?P<sign>[+-]|(?<= ))(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?)?",
    re.IGNORECASE,
)
_SECONDS = {"s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60}
_SECONDS |= {"h": 3600, "hr": 3600, "hour": 3600, "d": DAY_S, "day": DAY_S}
_ABSOLUTE_UNITS = "day as %Y%m%d.%f"  # as CDO writes them
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian", "utc", "tai")
_FROM_GRIB = {"instant": "point", "avg": "mean", "accum": "sum", "max": "maximum", "min": "minimum"}


def find_time(dataset: xr.Dataset, variable: xr.DataArray) -> xr.DataArray | None:
    """The times for which the values hold. Of a forecast, that is its start plus its lead, on one or two axes."""
    found = [v for v in companions(dataset, variable) if _is_time(v) and not _is_bounds(dataset, v)]
    found = found or [
        v for v in companions(dataset, variable) if v.ndim == 1 and v.name in ("time", "date") and v.dtype.kind in "OSU"
    ]

    def rank(v: xr.DataArray) -> tuple[bool, bool, int, bool, bool]:
        is_valid = attribute(v, "standard_name") == "time"
        is_start = attribute(v, "standard_name") == "forecast_reference_time"
        return not is_start and v.ndim > 0, v.name == "valid_time", v.ndim, is_valid, v.name in variable.dims

    time = max(found, key=rank, default=None)
    if time is None:
        return None
    lead = _lead_after(dataset, variable, time)
    if lead is None:
        return time
    unit_s = conversion(units_of(time).split()[0], "s")
    lead_units = units_of(lead) or "?"
    lead_s = conversion(lead_units.split()[0], "s")
    if unit_s is None or lead_s is None:
        return time
    valid = time.variable.astype(float) + lead.variable * lead_s[0] / unit_s[0]
    return xr.DataArray(valid.values, dims=valid.dims, name=time.name, attrs=time.attrs | {"bounds": ""})


def _lead_after(dataset: xr.Dataset, variable: xr.DataArray, time: xr.DataArray) -> xr.DataArray | None:
    """A forecast's lead, if `time` is only its start."""
    for name in ("step", "lead_time", "leadtime"):
        if variable.sizes.get(name, 0) > 1 and name in dataset.variables and name not in time.dims:
            return dataset[name]
    if attribute(time, "standard_name") == "forecast_reference_time":
        return _by_standard_name(dataset, variable, "forecast_period")
    return None


def _is_time(variable: xr.DataArray) -> bool:
    units = units_of(variable).lower()
    is_relative = " since " in units and "analysis" not in units
    return variable.ndim <= 2 and (is_relative or units_of(variable) == _ABSOLUTE_UNITS)


def _is_bounds(dataset: xr.Dataset, variable: xr.DataArray) -> bool:
    return any(v.attrs.get("bounds") == variable.name for v in dataset.variables.values())


def _by_standard_name(dataset: xr.Dataset, variable: xr.DataArray, name: str) -> xr.DataArray | None:
    return next((v for v in companions(dataset, variable) if attribute(v, "standard_name") == name), None)


def states_zone(time: xr.DataArray) -> bool:
    match = _UNITS.fullmatch(units_of(time))
    return bool(match and (match["zone"] or match["zone_hour"]))


def calendar_of(time: xr.DataArray) -> str:
    return attribute(time, "calendar").lower() or "standard"


def decode_time(time: xr.DataArray, file: Path, like: xr.DataArray | None = None) -> np.ndarray:
    """As real dates in one row; NaT for one that does not exist. Bounds are `like` their axis, unless they say more."""
    described = like if like is not None and not _is_time(time) else time
    units = units_of(described)
    calendar = calendar_of(described if like is None else like)
    place = f"{file}, variable '{time.name}'"
    values = np.atleast_1d(time.values).ravel()
    try:
        if values.dtype.kind in "OSU":
            return np.array([text.removesuffix("Z") for text in values.astype(str)], dtype="datetime64[us]")
        if units == _ABSOLUTE_UNITS and values.dtype.itemsize == 8:
            return _absolute_dates(values)
        match = _UNITS.fullmatch(units)
        if not match:
            raise ValueError(units)
        return _dates(values, match, calendar, place, is_axis=time.ndim == 1).astype("datetime64[us]")
    except (ValueError, OverflowError, KeyError) as error:
        remedy = "Give it units such as 'hours since 2000-01-01', and one of CF's calendars."
        raise InputError(place, f"its times ('{units}', calendar {calendar}) are not dates", remedy) from error


def _absolute_dates(values: np.ndarray) -> np.ndarray:
    """20210301.5 is noon on 1 March 2021."""
    days = [f"{day // 10000:04}-{day // 100 % 100:02}-{day % 100:02}" for day in values.astype(int)]
    return np.array(days, "datetime64[us]") + snap_s(values % 1 * DAY_S, 0.5).astype("timedelta64[s]")


def _dates(values: np.ndarray, units: re.Match[str], calendar: str, place: str, is_axis: bool) -> np.ndarray:
    """UTC dates from numbers in CF's `UNIT since DATE ZONE`, on any of its calendars."""
    import cftime

    year = int(units["year"])
    month = int(units["month"] or 1)
    day = int(units["day"] or 1)
    clock_s = sum(float(units[part] or 0) * _SECONDS[part] for part in ("hour", "minute", "second"))
    zone_s = int(units["zone_hour"] or 0) * 3600 + int(units["zone_minute"] or 0) * 60
    if units["sign"] == "-":
        zone_s = -zone_s
    unit = units["unit"].lower()
    is_known = np.abs(values.astype(float)) < 9e18  # beyond this are the fills of NetCDF and of xarray
    values = values if is_known.all() else np.where(is_known, values, np.nan)
    if unit.startswith("month") and calendar != "360_day":  # whole months, as their writers mean them
        months = np.datetime64(f"{year:04}-{month:02}") + np.floor(values).astype("timedelta64[M]")
        return months.astype("datetime64[D]") + (day - 1 + np.round(values % 1 * 30)).astype("timedelta64[D]")
    seconds = _whole_seconds(values, _unit_s(unit), clock_s, place, is_axis) - zone_s
    days, within_day_s = np.divmod(np.where(is_known, seconds, 0).astype("int64"), DAY_S)
    if calendar in _REAL_CALENDARS:  # before 1582, the standard calendar is the Julian one
        start = cftime.datetime(
            year, month, day, calendar=calendar if calendar == "proleptic_gregorian" else "standard"
        )
        dates = np.datetime64("1970-01-01") + (start.toordinal() - 2_440_588) + days
    else:
        distinct, inverse = np.unique(days, return_inverse=True)
        model_dates = cftime.num2date(distinct, f"days since {year:04}-{month:02}-{day:02}", calendar)
        dates = np.array([_real_date(date, calendar) for date in model_dates], "datetime64[D]")[inverse]
    return np.where(is_known, dates + within_day_s.astype("timedelta64[s]"), np.datetime64("NaT", "s"))


def _unit_s(unit: str) -> float:
    """The seconds in a unit of time. A month is that of the 360-day calendar."""
    if unit.startswith("month"):
        return 30 * DAY_S
    singular = unit.removesuffix("s") if len(unit) > 2 else ""
    known_s = _SECONDS.get(unit) or _SECONDS.get(singular)
    if known_s:
        return known_s
    to_s = None if unit.startswith("year") else conversion(unit, "s")
    if to_s is None:
        raise ValueError(unit)
    return to_s[0]


def _whole_seconds(values: np.ndarray, unit_s: float, clock_s: float, place: str, is_axis: bool) -> np.ndarray:
    """Since midnight of the axis's first day. Fractions of days in 32 bits can be minutes off."""
    seconds = values.astype(float) * unit_s + clock_s
    precision_s = rounding_of(values) * unit_s
    snapped = snap_s(seconds, max(precision_s, 0.5))
    distinct = np.unique(snapped[np.isfinite(snapped)])
    if precision_s <= 30 or values.dtype.itemsize == 8:
        return snapped
    gaps_s = np.diff(distinct)
    has_merged_rows = is_axis and len(distinct) < 0.9 * np.isfinite(values).sum()
    is_uneven = len(np.unique(gaps_s)) > 1 and precision_s >= 1800 and gaps_s.min() <= 2 * precision_s
    if (distinct % 60).any() or has_merged_rows or is_uneven:
        problem = f"its 32-bit numbers give times only to within {precision_s / 60:.0f} minutes, which blurs the steps"
        raise InputError(place, problem, "Write the time axis again, in 64 bits or from a later date.")
    return snapped


def _real_date(date: Any, calendar: str) -> np.datetime64:
    """The same date; or, of 360 days, the same share of the year, so that the seasons stay in place."""
    first = np.datetime64(f"{date.year:04}")
    if calendar == "360_day":
        length = ((first + 1).astype("datetime64[D]") - first.astype("datetime64[D]")).astype(int)
        return first.astype("datetime64[D]") + int((date.dayofyr - 0.5) * length / 360)
    month = first.astype("datetime64[M]") + (date.month - 1)
    day = month.astype("datetime64[D]") + (date.day - 1)
    return day if day.astype("datetime64[M]") == month else np.datetime64("NaT", "D")


def cell_method(variable: xr.DataArray) -> str:
    """How a value was made over time: point, mean, sum, maximum and so on; empty where the file does not say."""
    method = _own_method(variable)
    if method:
        return method
    if attribute(variable, "standard_name").startswith("integral_"):
        return "sum"
    return _FROM_GRIB.get(attribute(variable, "grib_steptype"), "")


def _own_method(variable: xr.DataArray) -> str:
    text = re.sub(r"\([^)]*\)", "", attribute(variable, "cell_methods").lower())
    if re.search(r"\b(within|over) years\b", text):
        return "climatology"
    methods = [method for axes, method in re.findall(r"((?:\w+: *)+)(\w+)", text) if re.search(r"time|\bt:|step", axes)]
    for method in methods:
        if method not in ("mean", "average", "point"):
            return method
    return methods[-1] if methods else ""


def find_bounds(dataset: xr.Dataset, variable: xr.DataArray, time: xr.DataArray, file: Path) -> np.ndarray | None:
    """(rows, 2): the interval of each value. The axis's bounds do not apply to a variable of instants."""
    names = [attribute(time, "bounds"), *(f"{time.name}_{end}" for end in ("bnds", "bounds"))]
    bounds = next((dataset[name] for name in names if name in dataset.variables), None)
    if bounds is None or bounds.size != 2 * time.size or not set(time.dims) <= set(bounds.dims):
        return None
    method = _own_method(variable)
    is_others = not method and any(_own_method(other) not in ("", "point") for other in dataset.data_vars.values())
    if method == "point" or (is_others and cell_method(variable) in ("", "point")):
        return None
    bounds = bounds.transpose(*time.dims, ...)
    ends = decode_time(bounds, file, time).reshape(-1, 2)
    if calendar_of(time) not in _REAL_CALENDARS:  # an interval keeps its length where real days come between its ends
        from_stamp_s = _model_seconds(bounds, time).reshape(-1, 2) - _model_seconds(time, time).reshape(-1, 1)
        precision_s = max(2 * rounding_of(bounds.values) * _unit_s(units_of(time).split()[0].lower()), 0.5)
        ends = decode_time(time, file)[:, None] + snap_s(from_stamp_s, precision_s).astype("timedelta64[s]")
    ends = np.sort(ends, axis=1)
    return ends if (ends[:, 1] > ends[:, 0]).any() else None


def _model_seconds(variable: xr.DataArray, time: xr.DataArray) -> np.ndarray:
    """Seconds on a model's own calendar."""
    import cftime

    units = units_of(variable if _is_time(variable) else time)
    calendar = calendar_of(time)
    dates = cftime.num2date(variable.values.astype(float).ravel(), units, calendar)
    return np.asarray(cftime.date2num(dates, "seconds since 1970-01-01", calendar), float)


def find_forecast_starts(
    dataset: xr.Dataset, variable: xr.DataArray, time: xr.DataArray, file: Path
) -> np.ndarray | None:
    """The start of each row's forecast, from CF's `forecast_reference_time`, if the file has one."""
    start = _by_standard_name(dataset, variable, "forecast_reference_time")
    if start is None or not _is_time(start) or not set(start.dims) <= set(time.dims):
        return None
    spread = start.variable.set_dims(dict(time.sizes)).transpose(*time.dims)
    return decode_time(xr.DataArray(spread.values.ravel()[None], name=start.name, attrs=start.attrs), file)
