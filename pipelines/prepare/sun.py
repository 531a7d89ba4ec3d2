"""The output of a solar technology at each point of its source."""

from pathlib import Path

import numpy as np
import polars as pl

from pipelines.common.points import placed_series
from pipelines.prepare.solar import AIR_C, Sky, photovoltaic, trough
from warehouse.errors import InputError
from warehouse.lake.jobs import Work
from warehouse.lake.results import Result
from warehouse.lake.stretches import KEYS, as_lists, step_times
from warehouse.lake.tables import TableWriter
from warehouse.study.catalog import DeviceFigures
from warehouse.study.schema import Study

_SOLAR_SERIES = 32


def convert_sun(study: Study, name: str, results: list[Result], work: Work) -> None:
    technology = study.technologies[name]
    figures = DeviceFigures(technology)
    series = placed_series(results, source=technology.source, kind="sun")
    longest_s = series["step_s"].to_numpy().max()
    if longest_s > 3 * 3600:
        problem = f"its source has a step of {longest_s / 3600:g} hours, too long to follow the sun"
        raise InputError(
            study.place("technologies", name, "source"), problem, "Use data that are hourly or three-hourly."
        )
    files = [file for result in results if result.name == technology.source for file in result.files("sun")]
    with TableWriter(work.folder, "solar_output") as writer:
        for start in range(0, len(series), _SOLAR_SERIES):
            some = series[start : start + _SOLAR_SERIES]
            weathers = _sun_of(files, some["series_id"].to_list())
            places = some.select("series_id", "latitude", "longitude", "step_s")
            for series_id, latitude, longitude, step_s in places.rows():
                rows = weathers.filter(series_id=series_id).sort("day", "start_s")
                times, weather, offsets = _steps(rows)
                sky = Sky(times, latitude, longitude, weather)
                if np.nansum(sky.total[sky.zenith > 105]) > 0.02 * np.nansum(sky.total):
                    problem = f"the sun shines at night at {latitude:g}, {longitude:g}"
                    raise InputError(
                        study.place("sources", technology.source),
                        problem,
                        "Check its `timezone` and the sign of its longitudes.",
                    )
                if figures["model"] == "pv":
                    _note_gaps(name, weather, work)
                output = (
                    trough(sky, step_s / 3600, figures)
                    if figures["model"] == "csp"
                    else photovoltaic(sky, latitude, weather, figures)
                )
                keys = {column.name: column.to_arrow() for column in rows.select("series_id", *KEYS)}
                writer.write(keys | {"technology": name, "output_pu": as_lists(output, offsets)})
            work.advance((start + len(some)) / len(series))


def _steps(stretches: pl.DataFrame) -> tuple[np.ndarray, dict[str, np.ndarray], np.ndarray]:
    """The time and the weather of each step, and the offsets that cut those into the same stretches again."""
    lists = stretches.drop("series_id", *KEYS)
    lengths = lists.select(pl.max_horizontal(pl.all().list.len())).to_series().to_numpy().astype(int)
    weather = {}
    for column in lists:
        # A quantity that a year lacks has no lists there.
        weather[column.name] = np.full(lengths.sum(), np.nan)
        is_given = np.repeat(column.is_not_null().to_numpy(), lengths)
        weather[column.name][is_given] = column.to_arrow().flatten().to_numpy(zero_copy_only=False)
    day, start_s, spacing_s = (stretches[key].to_numpy() for key in ("day", "start_s", "spacing_s"))
    times = step_times(day, start_s, spacing_s, lengths)
    return times, weather, np.append(0, np.cumsum(lengths))


def _note_gaps(name: str, weather: dict[str, np.ndarray], work: Work) -> None:
    if np.isnan(weather["air_temperature_c"]).mean() > 0.1:
        work.note(
            "air_assumed",
            f"'{name}': where its source has no air temperature, the panels stand in air of {AIR_C:g} °C.",
        )


def _sun_of(files: list[Path], series_ids: list[int]) -> pl.DataFrame:
    import pyarrow.parquet as pq

    return pl.concat(
        pl.DataFrame(pq.read_table(file.resolve(), filters=[("series_id", "in", series_ids)], partitioning=None))
        for file in files
    )
