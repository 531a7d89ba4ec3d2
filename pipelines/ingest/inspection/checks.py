"""The checks of the data without a workspace: a run's own dbt models, on a sample stored as a run stores it."""

from datetime import date
from itertools import count
from pathlib import Path

import numpy as np

from pipelines.common.checks import Check
from pipelines.ingest.formats.points import Points
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series.region import at_points
from pipelines.ingest.series.segments import Segment
from pipelines.ingest.series.source import Samples, plan_of, store_plan
from warehouse.database import connect
from warehouse.dbt.build import Sources, build
from warehouse.dbt.records import DATABASE_NAME
from warehouse.dbt.site_settings import site_settings
from warehouse.lake.jobs import Output
from warehouse.study.schema import Period, Study

_GRID_POINTS = 25
_MOST_VALUES = 50_000_000  # to read of one variable


def store_sample(
    segments: list[Segment], pressures: Samples, period: Period, reading: Reading, folder: Path
) -> date | None:
    """Of a grid, some points. Of a very large source, the first days: then it returns the last of them."""
    last_day = _last_day(segments, period)
    sampled = at_points(segments, _is_sampled)
    plan = plan_of(sampled, Period(start=period.start, end=last_day or period.end), reading.day_offset_s)
    if any(partitions for _, partitions in plan):
        numbers = count()
        store_plan(plan, lambda partition: str(next(numbers)), pressures, reading, Output(folder=folder))
    return last_day


def _is_sampled(points: Points) -> np.ndarray:
    if points.stations is not None:
        return np.full(len(points), True)
    return np.isin(np.arange(len(points)), np.linspace(0, len(points) - 1, _GRID_POINTS).astype(int))


def _last_day(segments: list[Segment], period: Period) -> date | None:
    first = [s for s in segments if (s.quantity, s.level_m) == (segments[0].quantity, segments[0].level_m)]
    days = np.concatenate([segment.times for segment in first]).astype("datetime64[D]")
    sizes = np.concatenate([np.full(len(segment.times), len(segment.points)) for segment in first])
    is_wanted = (days >= np.datetime64(period.start or date.min)) & (days <= np.datetime64(period.end or date.max))
    order = np.argsort(days[is_wanted])
    beyond = days[is_wanted][order][np.cumsum(sizes[is_wanted][order]) > _MOST_VALUES]
    if not len(beyond):
        return None
    # Whole years where there is one, so that the sample's seasons are as even as the record's.
    first_day = days[is_wanted].min()
    years = (beyond[0] - first_day).astype(int) // 365
    return (first_day + 365 * years - 1 if years else beyond[0]).item()


def run_checks(study: Study, samples: list[Path], scratch: Path) -> list[Check]:
    """`samples` are the folders in which the study's sources were stored."""
    database = scratch / DATABASE_NAME
    build(database, ["int_input_checks"], Sources(settings=site_settings(study), folders=samples))
    with connect(database) as connection:
        found = connection.execute("from intermediate.int_input_checks order by check_name, subject").fetchall()
    return [Check(*row) for row in found]
