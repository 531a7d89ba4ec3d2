"""HYCOM's GOFS 3.1 currents, through the NetCDF Subset Service of its THREDDS server.

The record is a chain of experiments, two of which are served as a dataset for each year. Every dataset starts at
12:00 and ends at 09:00, so the day of a join lies in two. The server answers a range that it holds only in part with
that part and no warning, so the rest has to be asked of the neighbour.

The paths and times are those that the clients OAFuncs and pyschism use.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import product

from pipelines.fetch.archives import get_file
from pipelines.fetch.plan import Provider, Request, Selection, one_per_cell
from warehouse.errors import InputError

_STEP = timedelta(hours=3)
_DAYS_A_REQUEST = 8
_FIRST_DAY = date(1994, 1, 1)
_LAST_DAY = date(2024, 9, 4)
_LEVELS_M = (
    *(0, 2, 4, 6, 8, 10, 12, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 125, 150, 200, 250, 300, 350, 400),
    *(500, 600, 700, 800, 900, 1000, 1250, 1500, 2000, 2500, 3000, 4000, 5000),
)


@dataclass(frozen=True)
class _Dataset:
    """An experiment, or one year of it."""

    path: str
    first_day: date  # from 12:00
    last_day: date  # until 09:00
    is_0_to_360: bool  # its longitudes; otherwise they run from -180 to 180
    preferred_from: date | None = None  # if not from its first day, because the one before it overlaps

    @property
    def first_step(self) -> datetime:
        return datetime.combine(self.first_day, time(12))

    @property
    def last_step(self) -> datetime:
        return datetime.combine(self.last_day, time(9))

    @property
    def takes_over(self) -> date:
        return self.preferred_from or self.first_day


# Oldest first.
_DATASETS = [
    *(
        _Dataset(f"GLBv0.08/expt_53.X/data/{year}", date(year, 1, 1), date(year + 1, 1, 1), False)
        for year in range(1994, 2015)
    ),
    _Dataset("GLBv0.08/expt_53.X/data/2015", date(2015, 1, 1), date(2015, 12, 31), False),
    _Dataset("GLBv0.08/expt_56.3", date(2014, 7, 1), date(2016, 9, 30), False, date(2016, 1, 1)),
    _Dataset("GLBv0.08/expt_57.2", date(2016, 5, 1), date(2017, 2, 1), False, date(2016, 5, 2)),
    _Dataset("GLBv0.08/expt_92.8/uv3z", date(2017, 2, 1), date(2017, 6, 1), True),
    _Dataset("GLBv0.08/expt_57.7", date(2017, 6, 1), date(2017, 10, 1), False),
    _Dataset("GLBv0.08/expt_92.9/uv3z", date(2017, 10, 1), date(2018, 3, 20), True),
    _Dataset("GLBv0.08/expt_93.0/uv3z", date(2018, 1, 1), date(2020, 2, 19), True, date(2018, 1, 2)),
    _Dataset("GLBy0.08/expt_93.0/uv3z/2018", date(2018, 12, 4), date(2019, 1, 1), True, date(2018, 12, 5)),
    *(
        _Dataset(f"GLBy0.08/expt_93.0/uv3z/{year}", date(year, 1, 1), date(year + 1, 1, 1), True)
        for year in range(2019, 2024)
    ),
    _Dataset("GLBy0.08/expt_93.0/uv3z/2024", date(2024, 1, 1), date(2024, 9, 5), True),
]


def _plan(selection: Selection) -> list[Request]:
    """A request for each range of time, level and side of Greenwich."""
    selection.require_kinds("HYCOM", ["current"])
    if selection.start < _FIRST_DAY or selection.end > _LAST_DAY:
        raise InputError(selection.place, f"HYCOM GOFS 3.1 covers {_FIRST_DAY} to {_LAST_DAY}", "Change the period.")
    depths_m = one_per_cell(selection.rotor_depths_m, _nearest_level_m)
    requests = []
    for dataset, first, last in _time_ranges(selection.start, selection.end):
        sides = _longitude_ranges(selection.west, selection.east, dataset.is_0_to_360)
        size_bytes = 4 * ((last - first) // _STEP + 1) * selection.cell_count(0.08) / len(sides)
        for depth_m, (west, east) in product(depths_m, sides):
            params = {
                "var": ["water_u", "water_v"],
                "south": selection.south,
                "north": selection.north,
                "west": west,
                "east": east,
                "time_start": f"{first.isoformat()}Z",
                "time_end": f"{last.isoformat()}Z",
                "vertCoord": depth_m,
                "accept": "netcdf4",
            }
            query = {"url": f"{selection.url}/{dataset.path}", "params": params, "suffix": ".nc", "may_lack": True}
            requests.append(Request(str(first.date()), query, size_bytes, get_file))
    return requests


def _nearest_level_m(depth_m: float) -> float:
    return min(_LEVELS_M, key=lambda level_m: abs(level_m - depth_m))


def _time_ranges(start: date, end: date) -> Iterator[tuple[_Dataset, datetime, datetime]]:
    """Each dataset to ask, with the first and last step to ask it for.

    Whole days are asked of the preferred dataset. A morning before it starts is then asked of the one before it, and
    an afternoon after it ends of the one after.
    """
    first_day = start
    while first_day <= end:
        index = max(i for i, dataset in enumerate(_DATASETS) if dataset.takes_over <= first_day)
        breaks = [dataset.takes_over for dataset in _DATASETS[index + 1 :]]
        next_day = min(*breaks, date(first_day.year + 1, 1, 1), first_day + timedelta(_DAYS_A_REQUEST))
        last_day = min(next_day - timedelta(1), end)
        dataset = _DATASETS[index]
        first = datetime.combine(first_day, time(0))
        last = datetime.combine(last_day, time(21))
        if first < dataset.first_step and index > 0:
            yield _DATASETS[index - 1], first, dataset.first_step - _STEP
        yield dataset, first, last
        if last > dataset.last_step:
            yield _DATASETS[index + 1], dataset.last_step + _STEP, last
        first_day = last_day + timedelta(1)


def _longitude_ranges(west: float, east: float, is_0_to_360: bool) -> list[tuple[float, float]]:
    """The box in a dataset's own longitudes. Where these start at Greenwich, a box across it becomes two."""
    if not is_0_to_360:
        return [(west, east)]
    if west < 0 <= east:
        return [(west % 360, 359.99), (0, east)]
    return [(west % 360, east % 360)]


PROVIDER = Provider(_plan, {1: 1})
