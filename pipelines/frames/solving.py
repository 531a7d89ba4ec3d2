"""From frames and a frontier's keys to its points and allocations."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Number
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl

from pipelines.common.scenario_sets import StoredSet
from pipelines.core.plans import Plans
from pipelines.frames import figures
from pipelines.frames.series import STEPS_HOURS, check_capacity_factors, in_steps, over_time, step_seconds
from pipelines.frames.sites import site_rows
from pipelines.optimize.validation import validate
from pipelines.questions.fleet import fleet_of
from pipelines.questions.refusals import check_fleet
from pipelines.questions.supply.solving import meet_demand
from pipelines.questions.under_lcoe.solving import optimize
from warehouse.database import connect
from warehouse.dbt.build import Sources, build
from warehouse.dbt.records import DATABASE_NAME
from warehouse.dbt.stores import store_figures, store_settings
from warehouse.errors import InputError
from warehouse.lake.results import Result, Work
from warehouse.notes import Note, Warn
from warehouse.progress import Progress
from warehouse.study.file import DictOrigin, as_written, validated
from warehouse.study.frontier_rules import check_frontiers
from warehouse.study.schema import Study

_NAME = "frontier"


@dataclass(frozen=True)
class _FrameSet(StoredSet):
    """A real set that is held in memory."""

    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    power_mw: np.ndarray = field(default_factory=lambda: np.empty(0))

    def capacity_factors(self, site_ids: Sequence[str], tranches: Sequence[int] = ()) -> np.ndarray:
        return np.array(self.frame[list(site_ids)].to_numpy().T, order="C")

    def demand_mw(self, source: str) -> np.ndarray:
        return self.power_mw

    def times(self) -> np.ndarray:
        return self.frame.index.to_numpy().astype("datetime64[h]")


def _study(keys: dict[str, Any]) -> Study:
    if "scenarios" in keys:
        raise InputError("solve_frontier (scenarios)", "the series are the scenarios", "Remove it; see `step_hours`.")
    defaults = {} if keys.get("risk") == "shortfall" else {"cross_validate": False}
    data = {"sources": {"demand": {"dataset": "demand"}}, "frontiers": {_NAME: defaults | keys}}
    check_frontiers(study := validated(as_written(data), DictOrigin(Path("study"), "solve_frontier", skipped=2)))
    return study


def _step_hours(stated: int | None, frame: pd.DataFrame, has_demand: bool, note: Warn) -> int:
    own_hours = step_seconds(frame) / 3600
    hours = stated or (next((h for h in STEPS_HOURS if h >= own_hours), 24) if has_demand else 24)
    if own_hours > hours:
        note("coarse_steps", f"The series have a value only every {own_hours:g} hours, which hides their worst times.")
    elif own_hours < hours and stated is None and not has_demand:
        note(
            "daily_means", "The series are averaged to days, as in a study. `step_hours=1` plans against single hours."
        )
    return int(hours)


def _demand_mw(demand: Any, steps: pd.DataFrame, step_hours: int, note: Warn) -> np.ndarray:
    frame, _ = over_time(demand, "demand", step_hours, note)
    if len(frame.columns) != 1 or (frame < 0).any(axis=None) or np.isinf(frame).any(axis=None):
        raise InputError("demand", "it must be one series of MW, none of them negative", "Choose one column.")
    return in_steps(frame, step_hours, least_share=1).reindex(steps.index).to_numpy().ravel()


def _stores(study: Study, folder: Path) -> dict[str, dict[str, float]]:
    file = folder / DATABASE_NAME
    build(file, "frontier_stores", Sources(settings={"study": [{}], "store_settings": store_settings(study)}))
    with connect(file) as connection:
        return store_figures(connection)


def solve_frames(
    series: Any, sites: Any, step_hours: int | None, keys: dict[str, Any], progress: Progress
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The frames `points` and `allocations`. The solver's tables pass through a temporary folder."""
    if step_hours is not None and step_hours not in STEPS_HOURS:
        raise InputError("step_hours", f"{step_hours!r} hours do not divide a day", "Use 1, 2, 3, 4, 6, 8, 12 or 24.")

    def note(code: str, message: str, subject: str | None = None) -> None:
        progress.warn(Note(code, message, subject))

    demand = keys.get("demand")
    has_series = demand is not None and not isinstance(demand, Number)
    study = _study(keys | {"demand": "demand"} if has_series else keys)
    frontier = study.frontiers[_NAME]
    frame, places = over_time(series, "series", step_hours, note)
    check_capacity_factors(frame)
    hours = _step_hours(step_hours, frame, demand is not None, note)
    span_steps = (frame.index[-1] - frame.index[0]).total_seconds() / step_seconds(frame) + 1
    with tempfile.TemporaryDirectory() as scratch, progress.task("solve") as advance:
        work = Work(folder := Path(scratch), advance)
        rows = site_rows(sites, places, frame.count() / span_steps, folder, note)
        check_fleet(fleet := fleet_of(study, _NAME, rows), rows)
        steps = in_steps(frame[[row["site_id"] for row in rows if row["is_feasible"]]].clip(lower=0), hours)
        if dropped := len(steps) - len(steps := steps.dropna()):
            progress.warn(
                Note("gaps", f"{len(steps):,} steps are kept; {dropped:,} dropped, which not every site has.")
            )
        facts = {"stores": _stores(study, folder) if frontier.storage else {}}
        solved = Result(folder, "", "optimize", _NAME, "", {}, [], facts, interrupted=False)
        power_mw = _demand_mw(demand, steps, hours, note) if has_series else np.empty(0)
        stored = _FrameSet("series", "", len(steps), solved, hours, frame=steps, power_mw=power_mw)
        (meet_demand if frontier.demand else optimize)(fleet, stored, work)
        plans = Plans.read(fleet, solved)
        if frontier.cross_validate and not frontier.demand and not work.interrupted:
            validate(plans, stored, work)
        for stored_note in work.notes:
            progress.warn(stored_note)
        return figures.points(plans, solved, stored), figures.allocations(plans, solved)
