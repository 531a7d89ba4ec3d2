"""Offing from Python: run a study, query its warehouse, or solve a frontier straight from data frames.

The names in `__all__` are the whole interface, and later releases keep them working. docs/python.md has examples.
Each function imports what it needs when it is called, so that importing Offing is quick.
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from offing._shadows import refuse_shadows

refuse_shadows("pipelines", "warehouse")

from offing._results import Chart, Frontier, Warehouse  # noqa: E402
from warehouse import __version__  # noqa: E402
from warehouse.errors import InputError, RunError  # noqa: E402

__all__ = [
    "Chart",
    "Frontier",
    "InputError",
    "RunError",
    "Warehouse",
    "__version__",
    "connect",
    "run",
    "solve_frontier",
]


def run(
    study: str | PathLike[str] | Mapping[str, Any],
    workspace: str | PathLike[str] | None = None,
    *,
    progress: bool = True,
    set: Mapping[str, Any] | None = None,
) -> Warehouse:
    """Run every step of a study that is out of date, as `offing run` does.

    `study` is a study file, or a dict of the same keys whose paths are relative to the current directory. `workspace`
    is by default a folder named after the study. `progress` prints each step and warning as it comes. `set` changes
    keys for this run only, as in `{"frontiers.firm.alpha": 0.1}`; None removes one.

    Raises `InputError` if the study or its files are at fault, and `RunError` for any other known failure.
    """
    from offing._progress import Lines
    from pipelines.run import run as run_steps
    from pipelines.study import load_study, study_of
    from warehouse.workspace import Workspace

    if not isinstance(set, Mapping | None):
        raise InputError("set", f"it is a {type(set).__name__}", "Give a dict, such as {'frontiers.firm.alpha': 0.1}.")
    loaded = study_of(study, set) if isinstance(study, Mapping) else load_study(_path(study, "study"), set)
    found = Workspace.for_study(loaded.name) if workspace is None else Workspace(_path(workspace, "workspace"))
    if run_steps(loaded, found, Lines(progress)).is_interrupted:
        raise RunError("Interrupted. What was finished is published; run again for the rest.")
    return Warehouse(found.root)


def connect(workspace: str | PathLike[str] | None = None) -> Warehouse:
    """What an earlier run published. By default, in the only workspace of the current directory."""
    from warehouse.database import open_published
    from warehouse.workspace import Workspace

    found = Workspace.existing(None if workspace is None else _path(workspace, "workspace"))
    open_published(found).close()
    return Warehouse(found.root)


def solve_frontier(
    series: Any,
    sites: Any = None,
    *,
    step_hours: int | None = None,
    day_timezone: str | None = None,
    progress: bool = False,
    **keys: Any,
) -> Frontier:
    """Solve one frontier on capacity factors in memory, with no workspace.

    `series` holds net capacity factors over time: a pandas or Polars frame with a column for each site, a long frame of
    `time`, `site_id` and `capacity_factor`, or an xarray array. `sites` is a frame like a study's site list.

    `keys` are those of a frontier in a study, such as `total_mw=500, points=6`. `demand` may also be a series of MW,
    and the `prices` of a `market` one of dollars a MWh.
    `cross_validate` is off unless it is asked for. The series are averaged over steps of `step_hours`: by default
    whole days, or for a demand their own step. `day_timezone` bounds the days, as it does in a study.

    Raises `InputError` if any of that is at fault.
    """
    from offing._progress import Lines
    from pipelines.frames.solving import solve_frames

    lines = Lines(progress, shows_warnings=True)
    frames = solve_frames(series, sites, step_hours, day_timezone, keys, lines)
    return Frontier(frames.points, frames.allocations, lines.warnings, frames.parts)


def _path(path: object, name: str) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(name, f"it is a {type(path).__name__}", "Give a path.")
    return Path(path).expanduser()
