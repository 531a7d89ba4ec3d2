"""Weather in any table: a row for each time, and for each station if there are several."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.ingest.formats import preamble
from pipelines.ingest.formats.column_names import parse_column_names
from pipelines.ingest.formats.fields import Contents, Field, Layer
from pipelines.ingest.formats.pivot import Pivot
from pipelines.ingest.formats.places import locate
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.formats.site_list import ALIASES, SITE_ALIASES
from pipelines.ingest.tabular.cells import coordinates, is_row_counter, names, numbers
from pipelines.ingest.tabular.row_times import RowTimes
from pipelines.ingest.tabular.table import Batch, Table
from pipelines.ingest.tabular.tables import open_series_table
from pipelines.ingest.tabular.time_columns import is_time_header
from warehouse.errors import InputError
from warehouse.study.catalog import load_catalog
from warehouse.timezones import fixed_zone, standard_offset_s

ONE_STATION = "\0"
Place = tuple[float, float]


@dataclass
class WeatherTable:
    """A table with what is known about it. A provider's reader fills in what its format defines."""

    format: str
    table: Table
    place: Place | None = None
    zone: str | None = None
    time_columns: dict[str, int] | None = None  # by default, found by their names
    places: dict[str, Place] = field(default_factory=dict)  # by station
    elevation_m: float | None = field(init=False)  # of the ground; by default, from a line above the header
    elevations_m: dict[str, float | None] = field(default_factory=dict)  # by station
    has_stations: bool = True  # whether a column may name them
    is_missing: dict[int, Callable[[np.ndarray], np.ndarray]] = field(default_factory=dict)  # by column
    correct_times: dict[int, Callable[[np.ndarray], np.ndarray]] = field(default_factory=dict)  # by column
    fields: list[Field] = field(init=False)  # one for each column, without values

    def __post_init__(self) -> None:
        self.fields = parse_column_names(self.table.columns, self.table.units)
        self.elevation_m = preamble.elevation_m_of(self.table)

    def describe(self, column: int | None, **facts: object) -> None:
        if column is not None:
            self.fields[column] = replace(self.fields[column], **facts)  # type: ignore[arg-type]

    def is_irradiance(self, column: int) -> bool:
        return "irradiance" in (self.fields[column].quantity or "")


def any_table(file: Path, reading: Reading) -> WeatherTable:
    source = reading.source
    table = open_series_table(file, source, reading.note, partial(is_time_header, source))
    dataset_zone = load_catalog().datasets[source.dataset].timezone
    zone = None if source.timezone else (preamble.zone_of(table) or dataset_zone)
    weather = WeatherTable("a table", table, zone=zone)
    if source.latitude is None and not reading.sites:  # the lines above an unknown table are the weakest evidence
        weather.place = preamble.place_of(table)
    return weather


def contents(weather: WeatherTable, reading: Reading) -> Contents:
    table = weather.table
    source = reading.source
    mapped = {table.require(quantity): quantity for quantity in load_catalog().quantities if quantity in source.columns}
    for variable in source.variables.values():
        table.find(variable.name)  # refuses a name that several columns have
    rows = _Rows(weather, reading)
    fields = []
    for column, said in enumerate(weather.fields):
        if column in mapped:
            said = replace(said, quantity=mapped[column], is_fallback=False, unusable="")
        elif column in rows.columns or not said.name:
            continue
        elif said.quantity in mapped.values():
            said = replace(said, unusable="another column is mapped in its place")
        if rows.times.stamps and not said.method:
            said = replace(said, stamps=rows.times.stamps)
        fields.append(replace(said, layers=partial(rows.layers, column)))
    return Contents(weather.format, fields)


class _Rows:
    """The station and time of each row, which are read once for all columns."""

    def __init__(self, weather: WeatherTable, reading: Reading) -> None:
        table = weather.table
        self._weather = weather
        self._reading = reading
        self.times = RowTimes(table, weather.zone, weather.time_columns)
        self._where = _place_columns(table) if weather.has_stations else {}
        self.columns = [*self.times.columns, *self._where.values()]
        self._stations: dict[str, int] = {}
        self._batches: list[Path] = []

    def _read_keys(self) -> None:
        self._batches = []
        for batch in self._weather.table.batches(self.columns):
            ids = self._station_of_rows(batch)
            for name in ids.unique(maintain_order=True):
                self._stations.setdefault(name, len(self._stations))
            keys = np.empty(len(ids), [("site", "i4"), ("time", "M8[us]")])
            keys["site"] = ids.replace_strict(self._stations)
            keys["time"] = self.times.read(batch, ids).times
            self._batches.append(self._reading.new_file())
            np.save(self._batches[-1], keys)
        if self.times.lacks_zone:
            problem = "the time zone is not stated, so the times are read as UTC"
            self._reading.assume(
                "timezone_assumed", self._weather.table.file, problem, "Set `timezone` on the source.", timezone="UTC"
            )

    def layers(self, column: int) -> Iterator[Layer]:
        weather = self._weather
        table = weather.table
        if not self._batches:
            self._read_keys()
        pivot = Pivot(table, self._reading)
        for batch, file in zip(table.batches([column]), self._batches, strict=True):
            keys = np.load(file)
            values = numbers(batch, column)
            if column in weather.is_missing:
                values[weather.is_missing[column](values)] = np.nan
            mark = _likely_gap_mark(values)
            if mark is not None:
                problem = f"'{table.columns[column]}' holds {mark:g}, far above its other values, and that is kept"
                self._reading.assume(
                    "suspect_values", table.file, problem, "If it marks a gap, list it under `missing_values`."
                )
            if (np.isnat(keys["time"]) & ~np.isnan(values)).any():
                problem = f"it has values at times that the clocks of {self.times.zone} skip, which are left out"
                winter = fixed_zone(standard_offset_s(self.times.zone) / 3600)
                self._reading.assume(
                    "gaps", table.file, problem, f"If it ignores summer time, set `timezone: {winter}`."
                )
            pivot.add(batch, keys["site"], keys["time"], values)
        for ids, times, load in pivot.parts(list(self._stations)):
            north, east = np.array([self._place(station) for station in ids]).T
            times = weather.correct_times[column](times) if column in weather.correct_times else times
            of_file_m = weather.elevation_m if len(self._stations) == 1 else None
            elevations_m = np.array([weather.elevations_m.get(station, of_file_m) for station in ids], float)
            points = Points(north, east, ids if "site_id" in self._where else None, elevations_m=elevations_m)
            yield Layer(points, times, load)

    def _station_of_rows(self, batch: Batch) -> pl.Series:
        """Each row's id, or else its coordinates. Those are also kept as the station's place."""
        where = self._where
        places = self._weather.places
        is_named = "site_id" in where
        ids = names(batch, where["site_id"]) if is_named else pl.repeat(ONE_STATION, len(batch.lines), eager=True)
        if not {"latitude", "longitude"} <= set(where):
            return ids
        frame = pl.DataFrame(
            {axis: coordinates(batch, where[axis], axis, required=True) for axis in ("latitude", "longitude")}
        )
        if not is_named:
            ids = frame.select(pl.concat_str(pl.all(), separator=" ")).to_series()
        numbered = frame.with_columns(id=ids).with_row_index()
        firsts = numbered.unique(["latitude", "longitude", "id"], keep="first", maintain_order=True)
        for row, north, east, station in firsts.rows():
            known = places.setdefault(station, (north, east))
            if not np.allclose(known, (north, east), rtol=0, atol=0.01):
                problem = f"the station '{station}' is in two places"
                raise InputError(batch.place(row), problem, "Give each place an id of its own.")
        return ids

    def _place(self, station: str) -> Place:
        weather = self._weather
        site = (self._reading.sites or {}).get(station, {})
        if "latitude" in site:
            return site["latitude"], site["longitude"]
        if station in weather.places:
            return weather.places[station]
        if len(self._stations) == 1:
            return locate(weather.table.file, weather.place, self._reading)
        remedy = "Add columns of latitude and longitude, or list the stations with them in a `sites` file."
        if not any(finding.remedy == remedy for finding in self._reading.lacks.values()):
            self._reading.lack(weather.table.file, f"the station '{station}' has no coordinates", remedy, sites="FILE")
        return np.nan, np.nan


def _likely_gap_mark(values: np.ndarray) -> float | None:
    """A run of nines that stands far above the other values. As a wind speed, it would pass the check of ranges."""
    is_nines = np.isin(values, (99, 99.9, 99.99, 999))
    highest_other = np.nanmax(values, where=~is_nines, initial=0)
    marks = values[is_nines & (values > 2 * highest_other)]
    return float(marks[0]) if len(marks) and highest_other else None


def _place_columns(table: Table) -> dict[str, int]:
    aliases = {"site_id": [*SITE_ALIASES, "location_id", "stations_id", "stn"], **ALIASES}
    found = {}
    for role in ("site_id", "latitude", "longitude"):
        # A mapped coordinate may be a column of the site list.
        is_needed = role in table.source.columns and (role == "site_id" or not table.source.sites)
        column = table.require(role) if is_needed else table.find(role, aliases[role])
        if column is not None:
            found[role] = column
    if "site_id" in found and "site_id" not in table.source.columns:
        first = next(table.batches([found["site_id"]]))
        if len(first.lines) > 2 and "latitude" not in found and is_row_counter(first, found["site_id"], False):
            del found["site_id"]
    return found
