"""From frames and a frontier's keys to its points and allocations."""

import tempfile
from contextlib import closing
from itertools import chain
from numbers import Number
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.scenario_sets import feasible_sites, frontier_rows, ruled_out_sites
from pipelines.frames.models import FrameModels, Frames
from pipelines.frames.reading import FrameReader
from pipelines.frames.series import check_capacity_factors, check_demand, check_prices, over_time
from pipelines.ingest.records.timed_power import lake_columns
from pipelines.ingest.tabular.spacing import DAY_S, steps_s
from pipelines.questions.fleet import Fleet, sites_for
from pipelines.questions.judging import Sets
from pipelines.questions.solving import Solver, solver_of
from pipelines.study import frontier_kinds
from warehouse.errors import InputError
from warehouse.notes import Warn
from warehouse.progress import Progress, Tracker
from warehouse.study.file import DictOrigin, as_written
from warehouse.study.frontier_rules import check_frontiers
from warehouse.study.rules import check_timezone
from warehouse.study.schema import Study
from warehouse.study.validation import validated
from warehouse.timezones import standard_offset_s

_STEPS_HOURS = (1, 2, 3, 4, 6, 8, 12, 24)
_FRONTIER = "frontier"
_DEMAND = "demand"  # the argument, and the source that it becomes if it is a series
_PRICES = "prices"  # likewise, of the market
_SET = "series"


def solve_frames(
    series: Any, sites: Any, step_hours: int | None, day_timezone: str | None, keys: dict[str, Any], progress: Progress
) -> Frames:
    if step_hours is not None and step_hours not in _STEPS_HOURS:
        raise InputError("step_hours", f"{step_hours!r} hours do not divide a day", "Use 1, 2, 3, 4, 6, 8, 12 or 24.")
    check_timezone("day_timezone", day_timezone and str(day_timezone))
    keys, demand = _without_series(keys, _DEMAND)
    prices = None
    if isinstance(keys.get("market"), dict):
        market, prices = _without_series(keys["market"], _PRICES)
        keys = keys | {"market": market}
    as_asked = _study(keys, 24, day_timezone).frontiers[_FRONTIER]  # so that a wrong key is named first
    with tempfile.TemporaryDirectory() as scratch, progress.task("solve") as advance:
        tracker = Tracker(advance)
        try:
            reader = FrameReader(Path(scratch), standard_offset_s(day_timezone and str(day_timezone)), tracker.note)
            frame, places = over_time(series, "series", step_hours, tracker.note)
            check_capacity_factors(frame)
            times = reader.times(frame)
            is_kept = ~np.isnat(times)
            hours = _step_hours(step_hours, times[is_kept], as_asked.needs_fine_steps, tracker.note)
            study = _study(keys, hours, day_timezone)
            with closing(FrameModels(study)) as models:
                listed = reader.sites(sites, places, list(frame.columns))
                models.give_series(listed, times[is_kept], frame.to_numpy()[is_kept].T)
                for name, given in ((_DEMAND, demand), (_PRICES, prices)):
                    models.give_record(name, _record_columns(name, given, hours, reader, tracker.note))
                return _solve(study, hours, models, tracker)
        finally:
            for note in tracker.notes:
                progress.warn(note)


def _without_series(keys: dict[str, Any], name: str) -> tuple[dict[str, Any], Any]:
    """The keys with a source of its own name in place of a series, and that series; or None for a number."""
    given = keys.get(name)
    if given is None or isinstance(given, Number):
        return keys, None
    return keys | {name: name}, given


def _study(keys: dict[str, Any], step_hours: int, day_timezone: str | None) -> Study:
    """The study that would ask the same of files."""
    if "scenarios" in keys:
        raise InputError("solve_frontier (scenarios)", "the series are the scenarios", "Remove it; see `step_hours`.")
    written = {
        "day_timezone": day_timezone,
        "sources": {name: {"dataset": name} for name in (_DEMAND, _PRICES)},
        "scenarios": {_SET: {"method": "history", "step_hours": step_hours}},
        "frontiers": {_FRONTIER: keys | {"scenarios": _SET}},
    }
    origin = DictOrigin(Path("study"), "solve_frontier", skipped=2)
    study = validated(as_written(written), origin, frontier_kinds())
    check_frontiers(study)
    return study


def _step_hours(stated: int | None, times: np.ndarray, needs_fine_steps: bool, note: Warn) -> int:
    own_hours = max(steps_s(times), default=DAY_S) / 3600
    hours = stated or 24
    if stated is None and needs_fine_steps:
        hours = next((each for each in _STEPS_HOURS if each >= own_hours), 24)
    if own_hours > hours:
        note("coarse_steps", f"The series have a value only every {own_hours:g} hours, which hides their worst times.")
    elif own_hours < hours and stated is None and not needs_fine_steps:
        note(
            "daily_means", "The series are averaged to days, as in a study. `step_hours=1` plans against single hours."
        )
    return int(hours)


def _record_columns(name: str, given: Any, step_hours: int, reader: FrameReader, note: Warn) -> dict[str, Any] | None:
    if given is None:
        return None
    frame, _ = over_time(given, name, step_hours, note)
    if name == _PRICES:
        check_prices(frame)
        rows = reader.prices(frame)
    else:
        check_demand(frame)
        rows = reader.demand(frame)
    own_hours = rows["step_s"].to_numpy().max() / 3600
    if step_hours < min(own_hours, 24):
        note("coarse_steps", f"`{name}` has a step of {own_hours:g} hours, through which each value holds.")
    return lake_columns(name, rows)


def _solver(study: Study, models: FrameModels, note: Warn) -> Solver:
    def rows_of(table: str) -> list[dict[str, Any]]:
        models.build(table)
        return frontier_rows(models.connection, _FRONTIER, table)

    keys = study.frontiers[_FRONTIER]
    feasible = feasible_sites(models.connection)
    ruled_out = ruled_out_sites(models.connection)
    if ruled_out:
        note("left_out", f"{len(ruled_out):,} sites have values for too little of the time, and are left out.")
    fleet = Fleet(_FRONTIER, keys, sites_for(keys, feasible), study.placer("frontiers", _FRONTIER), rows_of)
    solver = solver_of(fleet)
    solver.check(feasible, ruled_out)
    return solver


def _solve(study: Study, step_hours: int, models: FrameModels, tracker: Tracker) -> Frames:
    solver = _solver(study, models, tracker.note)
    series = models.series(_SET, step_hours)
    if not len(series):
        raise InputError("series", "the sites share no steps", "Leave out the sites with many gaps.")
    query = "select dropped_steps from scenario_sets where scenario_set = ?"
    ((dropped,),) = models.connection.execute(query, [_SET]).fetchall()
    if dropped:
        tracker.note("gaps", f"{len(series):,} steps are kept; {dropped:,} dropped, which not every site has.")
    plans = solver.solve(series, tracker)
    tables = [solver.tables(plans)]
    if plans.planned:
        tables.append(solver.operate(plans, Sets({_SET: series}, _SET, _SET, None), tracker))
        is_asked = solver.keys.is_cross_validated and solver.keys.states("cross_validate")
        if is_asked and not tracker.interrupted:
            tables.append(solver.validate(plans, series, solver.fold_units(series, tracker), tracker))
    return models.figures(_FRONTIER, chain(*tables))
