"""Frames put through the readers of a study's files, so that their times and their sites mean the same."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl

from pipelines.frames.series import as_pandas
from pipelines.ingest.formats import site_list
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.records import demand, prices
from pipelines.ingest.series import own_series
from warehouse.errors import InputError, suggest
from warehouse.notes import Warn
from warehouse.study.sources import Source


class FrameReader:
    """Each frame is saved in `scratch` under the name of its argument, which is what messages then call it."""

    def __init__(self, scratch: Path, day_offset_s: int, note: Warn) -> None:
        self._scratch = scratch
        self._day_offset_s = day_offset_s
        self._note = note

    @contextmanager
    def _saved(self, frame: pd.DataFrame, name: str, source: Source) -> Iterator[tuple[Path, Reading]]:
        file = self._scratch / name
        frame.to_parquet(file, index=False)
        try:
            yield file, Reading(source, name, set(), self._scratch, self._note, day_offset_s=self._day_offset_s)
        except InputError as error:
            raise InputError(error.place.replace(str(file), name), error.problem, error.remedy) from None

    def times(self, frame: pd.DataFrame) -> np.ndarray:
        """When each row of capacity factors applies, in UTC; NaT for a row that is no part of the series.

        That depends on which rows have values and not on the values, so one column stands for all.
        """
        has_values = np.where(frame.notna().any(axis=1), 0.0, np.nan)
        table = pd.DataFrame({"time": _as_saved(frame.index), "output": has_values})
        source = Source(dataset="capacity_factors", timezone=_zone_to_assume(frame.index))
        with self._saved(table, "series", source) as (file, reading):
            (segment,) = own_series.read([file], reading)
        return segment.times

    def demand(self, frame: pd.DataFrame) -> pl.DataFrame:
        """The start in UTC, the length and the MW of each interval."""
        table = pd.DataFrame({"time": _as_saved(frame.index), "power_mw": frame.to_numpy().ravel()})
        source = Source(dataset="demand", timezone=_zone_to_assume(frame.index), columns={"power_mw": "power_mw"})
        with self._saved(table, "demand", source) as (file, reading):
            return demand.read([file], reading)

    def prices(self, frame: pd.DataFrame) -> pl.DataFrame:
        """The same with the price in USD per MWh."""
        table = pd.DataFrame({"time": _as_saved(frame.index), "price_usd_per_mwh": frame.to_numpy().ravel()})
        source = Source(dataset="prices", timezone=_zone_to_assume(frame.index))
        with self._saved(table, "prices", source) as (file, reading):
            return prices.read([file], reading)

    def sites(self, sites: Any, places: pd.DataFrame | None, site_ids: list[str]) -> list[dict[str, Any]]:
        """What is known of each of the sites that have a series. `places` are the series' own coordinates."""
        placed = {} if places is None else self._site_list(places)
        given = {} if sites is None else self._site_list(sites)
        unlisted = [site_id for site_id in site_ids if site_id not in given]
        if sites is not None and unlisted:
            remedy = f"Add it to `sites`, or drop it from `series`. {suggest(unlisted[0], list(given)[:5000])}"
            raise InputError("series", f"the site '{unlisted[0]}' is not in `sites`", remedy)
        unused = set(given) - set(site_ids)
        if unused:
            self._note("left_out", f"{len(unused):,} of the sites have no series, and are left out.")
        return [placed.get(site_id, {}) | given.get(site_id, {}) | {"site_id": site_id} for site_id in site_ids]

    def _site_list(self, sites: Any) -> dict[str, dict[str, Any]]:
        frame = as_pandas(sites, "sites")
        if not {"site_id", *site_list.SITE_ALIASES} & set(frame.columns):
            frame = frame.rename_axis("site_id").reset_index()
        frame = frame.rename(columns=str).drop(columns="geometry", errors="ignore")
        as_text = frame.map(lambda cell: None if pd.isna(cell) else str(cell))
        with self._saved(as_text, "sites", Source(dataset="capacity_factors")) as (file, reading):
            return site_list.read(file, reading)


def _as_saved(index: pd.Index) -> pd.Index:
    """Times with several offsets are objects to pandas, and are saved as text."""
    return index if isinstance(index, pd.DatetimeIndex) else index.map(str)


def _zone_to_assume(index: pd.Index) -> str | None:
    return None if pd.Timestamp(index[0]).tzinfo else "UTC"
