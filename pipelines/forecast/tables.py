"""A forecast's tables: dbt makes the weeks, this reads them as arrays, and writes what each method forecasts."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.forecast.baselines import persistence, seasonal_ar
from pipelines.forecast.record import Record
from warehouse.database import Connection, connect
from warehouse.dbt.build import Sources
from warehouse.dbt.job_models import build_apart
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work, result_of
from warehouse.lake.tables import TableWriter
from warehouse.study.schema import Study

FEWEST_TRAINING_WEEKS = 104
MOST_PLANT_WEEKS = 5_000_000  # about 5 GB of features


def build(work: Work) -> Path:
    """A database with the weeks of the job's forecast."""
    study = work.study
    assert study.holdout
    names = study.forecasts[work.name].values_of("flow", "rain")
    sources = [result_of(work, "ingest", name) for name in names.values() if name]
    inputs = names | {"forecast": work.name, "holdout_start": study.holdout.start}
    return build_apart(work, "inflow", Sources(sources, {"forecast_inputs": [inputs]}))


def _as_matrix(
    rows: pl.DataFrame, column: str, first: date, step_days: int, count: int, stations: list[str]
) -> np.ndarray:
    """Long rows as (count, stations), in steps of `step_days` from `first`, with NaN where there is no row."""
    at = (pl.col(column) - first).dt.total_days() // step_days
    rows = rows.filter(at.is_between(0, count - 1), pl.col("station").is_in(stations))
    values = np.full((count, len(stations)), np.nan)
    places = rows.select(at, pl.col("station").cast(pl.Enum(stations)).to_physical())
    values[places[column].to_numpy(), places["station"].to_numpy()] = rows["rate"].to_numpy()
    return values


def _check_weekly_stamps(study: Study, name: str, connection: Connection, start: date) -> None:
    """A weekly value that straddled two weeks would carry the later into the earlier."""
    query = "select source, min(time::date) from lake.hydrology where source in ? and step_s > 86400"
    sources = [study.forecasts[name].flow, study.forecasts[name].rain]
    misaligned = connection.execute(f"{query} and (time::date - ?) % 7 != 0 group by 1", [sources, start]).fetchall()
    if misaligned:
        source, day = misaligned[0]
        problem = f"the weeks of '{source}' begin on a {day:%A}, and the holdout on a {start:%A}"
        raise InputError(study.place("holdout"), problem, "Start the holdout on the first day of a week.")


def _long_enough(study: Study, name: str, weeks: pl.DataFrame, source: str, work: Work) -> list[str]:
    """The stations that have two years of weeks before the holdout. Warns of the others."""
    counts = dict(weeks.group_by("station").agg((~pl.col("is_held_out")).sum()).rows())
    kept = sorted(station for station, count in counts.items() if count >= FEWEST_TRAINING_WEEKS)
    if not kept:
        problem = f"'{source}' has at most {max(counts.values(), default=0)} weeks before the holdout"
        remedy = f"It needs {FEWEST_TRAINING_WEEKS}: add earlier data, or start the holdout later."
        raise InputError(study.place("forecasts", name), problem, remedy)
    short = sorted(set(counts) - set(kept))
    if short:
        work.note("left_out", f"'{name}' leaves out {listed(short)} of '{source}', with under two years to learn from.")
    return kept


def read_record(study: Study, name: str, database: Path, work: Work) -> tuple[Record, list[str], date]:
    """A forecast's flow and rain as arrays, the names of its plants, and the first day of its first week."""
    assert study.holdout
    settings = study.forecasts[name]
    start = study.holdout.start
    with connect(database) as connection:
        _check_weekly_stamps(study, name, connection, start)
        weeks = connection.sql("from intermediate.int_hydrology_weeks where forecast = ?", params=[name]).pl()
        days = connection.sql("from intermediate.int_hydrology_days where forecast = ?", params=[name]).pl()
    flows = weeks.filter(quantity="flow")
    rains = weeks.filter(quantity="rain")
    plants = _long_enough(study, name, flows, settings.flow, work)
    stations = _long_enough(study, name, rains, settings.rain, work) if settings.rain else []
    flow_weeks = flows.filter(pl.col("station").is_in(plants))["week"].sort()
    first = flow_weeks[0]
    last = flow_weeks[-1]
    count = (last - first).days // 7 + 1
    if last < start:
        problem = f"'{settings.flow}' has no week to hold out: its last begins on {last}"
        raise InputError(study.place("holdout"), problem, "Start the holdout earlier.")
    if count * len(plants) > MOST_PLANT_WEEKS:
        problem = f"{len(plants):,} plants times {count:,} weeks is over {MOST_PLANT_WEEKS:,}"
        raise InputError(study.place("forecasts", name), problem, "Shorten the period, or split the plants.")
    ended = sorted(set(plants) - set(flows.filter(week=last)["station"]))
    if ended:
        work.note(
            "record_ends",
            f"'{name}' has no last week for {listed(ended)}, and forecasts them only as far as their records go.",
        )
    if stations:
        last_rain = rains["week"].sort()[-1]
        if last_rain < last:
            work.note(
                "record_ends",
                f"'{settings.rain}' ends on {last_rain + timedelta(6)}. After that '{name}' takes the rain as usual.",
            )

    def by_day(quantity: str, names: list[str]) -> np.ndarray:
        daily = _as_matrix(days.filter(quantity=quantity), "day", first, 1, 7 * count, names)
        return daily.reshape(count, 7, len(names))

    record = Record(
        flow_m3_s=_as_matrix(flows, "week", first, 7, count, plants),
        daily_flow_m3_s=by_day("flow", plants),
        rain_mm=_as_matrix(rains, "week", first, 7, count, stations),
        daily_rain_mm=by_day("rain", stations),
        training_weeks=(start - first).days // 7,
    )
    return record, plants, first


def forecast(study: Study, name: str, database: Path, work: Work) -> None:
    """Write what the network and both baselines forecast from the end of the training weeks on."""
    settings = study.forecasts[name]
    record, plants, first = read_record(study, name, database, work)
    from pipelines.forecast.network import mlp

    leads = settings.lead_weeks
    methods = {
        "mlp": mlp(record, leads, settings.seed, work.advance),
        "persistence": persistence(record, leads),
        "seasonal_ar": seasonal_ar(record, leads),
    }
    # From the last training week on, so that no forecast comes from a model that saw beyond its origin.
    origin, plant, lead = np.nonzero(np.isfinite(methods["persistence"]))
    is_unseen = origin >= record.training_weeks - 1
    origin = origin[is_unseen]
    plant = plant[is_unseen]
    lead = lead[is_unseen]
    keys = {
        "forecast": np.full(len(origin), name),
        "plant": np.array(plants)[plant],
        "lead_weeks": lead + 1,
        "week": np.datetime64(first) + 7 * (origin + lead + 1),
    }
    with TableWriter(work.folder, "predicted_inflow") as writer:
        for method, flow_m3_s in methods.items():
            writer.write(keys | {"method": np.full(len(origin), method), "flow_m3_s": flow_m3_s[origin, plant, lead]})
