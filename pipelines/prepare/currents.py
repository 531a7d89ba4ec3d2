"""Pairing fine daily currents with a coarse source that resolves the day."""

import polars as pl

from pipelines.common.points import placed_series, write_neighbours
from warehouse.errors import InputError
from warehouse.lake.jobs import Work
from warehouse.lake.results import Result
from warehouse.study.catalog import DeviceFigures
from warehouse.study.schema import Study


def pair_currents(study: Study, name: str, results: list[Result], work: Work) -> None:
    """For each fine daily series, the nearest wet cell of the source that gives its shape within the day."""
    technology = study.technologies[name]
    fine, coarse = (
        placed_series(results, source=source, kind="current")
        for source in (technology.source, technology.within_day_source)
    )
    if coarse["step_s"].max() >= fine["step_s"].min():  # type: ignore[operator]
        problem = f"'{technology.within_day_source}' has no shorter step than '{technology.source}'"
        raise InputError(study.place("technologies", name, "within_day_source"), problem, "Swap the two, or remove it.")
    off_m = (pl.col("level_m").fill_null(0) - DeviceFigures(technology)["rotor_depth_m"]).abs()
    coarse = coarse.filter(pl.col("valid_steps") >= pl.col("valid_steps").max() / 2).filter(off_m == off_m.min())
    write_neighbours(work, name, "partners", fine, coarse.select("latitude", "longitude", partner_id="series_id"))
