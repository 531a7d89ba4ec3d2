"""Ingesting one source of time series."""

import shutil
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ingest import netcdf, own_series, site_list, wind_toolkit
from pipelines.ingest.pieces import Group, Piece, groups_of, pieces_of
from pipelines.ingest.slabs import Reading, Slab
from pipelines.ingest.store import series_ids, store
from warehouse.errors import InputError, listed
from warehouse.lake import Work
from warehouse.lake_tables import write_table
from warehouse.study import Study
from warehouse.study_rules import reader_of

_DAY_S = 86_400


def ingest(study: Study, name: str, files: list[Path], sites_file: Path | None, kinds: set[str], work: Work) -> None:
    source, scratch = study.sources[name], work.folder / "parsed"
    scratch.mkdir()
    reading = Reading(source, study.place("sources", name), kinds, scratch, work.note)
    sites = site_list.read(sites_file, reading) if sites_file else None
    if reader_of(source) == "capacity_factors":
        slabs = own_series.read(files, reading, sites)
    else:
        slabs = {"netcdf": netcdf.read, "wind_toolkit_csv": wind_toolkit.read}[reader_of(source)](files, reading)
    plan = [(group, pieces_of(group, study.period)) for group in groups_of(slabs)]
    total, done = sum(len(pieces) for _, pieces in plan), 0
    if not total:
        raise _outside_period(study, name, slabs)
    rows: list[dict[str, Any]] = []
    for number, (group, pieces) in enumerate(plan):
        valid, conflicts = np.zeros((len(group.levels_m), len(group.points)), int), []
        for piece in pieces:
            facts = store(piece, name, work.folder, f"{group.kind}-{number}-{piece.year}")
            valid += facts["valid"]
            conflicts += [facts["conflict"]] if facts["conflict"] else []
            work.advance((done := done + 1) / total)
        for conflict in conflicts[:1]:
            work.note(conflict)
        rows += _series(name, group, pieces, valid, work)
    if not any(row["valid_steps"] for row in rows):
        raise InputError(files[0], "every value in the period is missing", "Check the file, `variables` and `period`.")
    write_table(work.folder, "series", rows)
    if reader_of(source) == "capacity_factors":
        figures = [
            {"series_id": row["series_id"], "site_id": row["station"]} | (sites or {}).get(row["station"], {})
            for row in rows
        ]
        write_table(
            work.folder,
            "own_sites",
            [{k: v for k, v in site.items() if k not in ("latitude", "longitude")} for site in figures],
        )
    shutil.rmtree(scratch)


def _outside_period(study: Study, name: str, slabs: list[Slab]) -> InputError:
    days = np.concatenate([slab.times[~np.isnat(slab.times)] for slab in slabs]).astype("datetime64[D]")
    if not len(days):
        return InputError(slabs[0].file, "it has no time steps", "Check that it was saved or downloaded whole.")
    problem = f"the source '{name}' runs from {days.min()} to {days.max()} and has no day in the period"
    return InputError(study.place("period"), problem, "Change the period, or add files that cover it.")


def _series(source: str, group: Group, pieces: list[Piece], valid: np.ndarray, work: Work) -> Iterator[dict[str, Any]]:
    """Rows of the table `series`."""
    stamps: dict[tuple[str, float | None], list[np.ndarray]] = defaultdict(list)
    for piece in pieces:
        for slab, rows in piece.parts:
            stamps[slab.points.digest, slab.level_m].append(slab.times[rows].astype("datetime64[s]").astype("int64"))
    step_s, first, last = np.zeros(valid.shape, int), np.full(valid.shape, np.inf), np.full(valid.shape, -np.inf)
    min_step_s, layouts = np.zeros((2, *valid.shape), int)
    for (layout, level_m), parts in stamps.items():
        seconds, at = np.unique(np.concatenate(parts)), (group.levels_m.index(level_m), group.columns[layout])
        step_s[at] = np.maximum(step_s[at], _step_s(seconds, parts, source, work))
        min_step_s[at], layouts[at] = np.diff(seconds).min(initial=_DAY_S), layouts[at] + 1
        first[at], last[at] = np.minimum(first[at], seconds[0]), np.maximum(last[at], seconds[-1])
    points, ids = group.points, series_ids(source, group)
    for level, point in np.argwhere(valid > 0 if group.is_grid else np.isfinite(first) | (group.kind == "own")):
        is_timed = np.isfinite(first[level, point])
        yield {
            "series_id": int(ids[level, point]),
            "source": source,
            "kind": group.kind,
            "station": points.stations[point] if points.stations else None,
            "latitude": points.latitude[point],
            "longitude": points.longitude[point],
            "level_m": group.levels_m[level],
            "step_s": int(step_s[level, point]) or _DAY_S,
            "min_step_s": int(min_step_s[level, point]) if layouts[level, point] == 1 else 0,
            "first_time": np.datetime64(int(first[level, point]), "s").item() if is_timed else None,
            "last_time": np.datetime64(int(last[level, point]), "s").item() if is_timed else None,
            "valid_steps": int(valid[level, point]),
        }


def _step_s(seconds: np.ndarray, parts: list[np.ndarray], source: str, work: Work) -> int:
    """The usual step. Where files differ it is the longest, so that no file's days count as incomplete."""
    steps = {_usual(np.unique(part)) for part in parts if len(part) >= 24}
    if len(steps) > 1:
        work.note(
            f"The files of '{source}' have different time steps "
            f"({listed(f'{s / 3600:g} h' for s in sorted(steps))}). Each value counts once in a site's mean."
        )
    return max(steps) if len(steps) > 1 else _usual(seconds)


def _usual(seconds: np.ndarray) -> int:
    return int(np.quantile(np.diff(seconds), 0.5, method="lower")) if len(seconds) > 1 else 0
