"""Whether a variable holds instants, means or sums, over which interval, and where in it each value is stamped.

The terms are those of the CF conventions' cell methods and bounds. Each step below refines the `Meaning` of the one
before: the file and the catalog, the source's `stamps`, the study's entry for the variable, the unit, and the default.
"""

from dataclasses import replace

import numpy as np

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series.candidate import Candidate
from pipelines.ingest.series.conversion import is_energy
from pipelines.ingest.series.segments import Meaning
from pipelines.ingest.tabular.spacing import DAY_S, steps_s
from warehouse.study.catalog import CatalogVariable
from warehouse.study.sources import Stamps

_DEFAULT_IN_WORDS = {
    "end": "a sum over the step before each stamp",
    "middle": "centred on its stamps",
    None: "instants",
}


def with_time_meaning(meaning: Meaning, candidate: Candidate, reading: Reading) -> Meaning:
    """`meaning`, which has its units, with its method, stamps and interval."""
    times = candidate.layers[0].times
    step_s = max(steps_s(np.unique(times[~np.isnat(times)])), default=0)
    holds_energy = is_energy(candidate.quantity, meaning.units)
    is_mid_step = _is_mid_step(times, step_s)
    _check_step(candidate, step_s, reading.kinds)
    entry = candidate.catalog_entry
    if entry and entry.method == "sum" and not holds_energy and is_mid_step:
        entry = None  # somebody has already made rates of the sums, and moved them
    meaning = _by_file_and_catalog(meaning, candidate, entry, holds_energy)
    meaning = _by_source(meaning, candidate, reading.source.stated_stamps, step_s)
    meaning = _by_study_entry(meaning, candidate)
    meaning = _by_unit(meaning, candidate, holds_energy)
    return _with_default_stamps(meaning, candidate, is_mid_step)


def _is_mid_step(times: np.ndarray, step_s: int) -> bool:
    """Whether the stamps lie halfway between whole steps, as 00:30 and 01:30 do."""
    if not step_s:
        return False
    seconds = times[:50].astype("datetime64[s]").astype("int64")
    return bool(np.all(seconds % step_s == step_s // 2))


def _check_step(candidate: Candidate, step_s: int, wanted_kinds: set[str]) -> None:
    """Irradiance has a stricter limit of its own, in `sunlight`."""
    is_coarse = candidate.field.is_monthly_mean or step_s >= 7 * DAY_S
    if is_coarse and candidate.kind in wanted_kinds and candidate.kind != "sun":
        problem = f"'{candidate.name}' has one value for a week or more"
        candidate.assume(
            "coarse_steps", f"{problem}, which hides the calm days and distorts the output", "Use daily or finer data."
        )


def _by_file_and_catalog(
    meaning: Meaning, candidate: Candidate, entry: CatalogVariable | None, holds_energy: bool
) -> Meaning:
    field = candidate.field
    method = field.method
    stamps = field.stamps
    interval_s = 3600 * entry.interval_hours if entry and entry.interval_hours else None
    if candidate.has_bounds:
        if method not in ("mean", "sum"):
            method = "sum" if holds_energy else "mean"
        return replace(meaning, method=method, stamps=stamps, interval_s=interval_s)
    if entry:
        # No energy is an instant, whatever the file says: ERA5's GRIB 1 marks its sums so.
        is_true_instant = method == "instant" and not holds_energy
        if method is None or (entry.method != "instant" and not is_true_instant):
            method = "mean" if method == "mean" else entry.method
            stamps = stamps or entry.stamps
    return replace(meaning, method=method, stamps=stamps, interval_s=None if field.spans_step else interval_s)


def _by_source(meaning: Meaning, candidate: Candidate, stamps: Stamps | None, step_s: int) -> Meaning:
    """The source's `stamps` apply where neither bounds nor anything else has placed the values."""
    if stamps and meaning.method == "instant" and step_s >= DAY_S:  # daily means keep the attributes of their hours
        meaning = replace(meaning, method=None)
    if meaning.method == "instant" or candidate.has_bounds:
        return meaning
    return replace(meaning, stamps=meaning.stamps or stamps)


def _by_study_entry(meaning: Meaning, candidate: Candidate) -> Meaning:
    """Its `stamps` or `interval_hours` also take the file's bounds off the candidate's layers."""
    stated = candidate.study_entry
    if not stated or not (stated.method or stated.stamps or stated.interval_hours):
        return meaning
    if candidate.has_bounds and (stated.stamps or stated.interval_hours):
        candidate.assume(
            "key_overrules_file",
            f"'{candidate.name}' has bounds in its file, which the study's word on its time replaces",
        )
        candidate.layers = [replace(layer, bounds=None) for layer in candidate.layers]
    method_so_far = None if meaning.method == "instant" else meaning.method
    return replace(
        meaning,
        method=stated.method or method_so_far,
        stamps=stated.stamps or meaning.stamps,
        interval_s=3600 * stated.interval_hours if stated.interval_hours else meaning.interval_s,
        is_stated=bool(stated.method or stated.interval_hours),
    )


def _by_unit(meaning: Meaning, candidate: Candidate, holds_energy: bool) -> Meaning:
    """A unit of energy makes a sum, and a place in an interval makes a mean."""
    method = meaning.method
    if holds_energy and method in (None, "instant"):
        method = "sum"
    elif holds_energy and method == "mean" and not meaning.interval_s and candidate.has_bounds:
        problem = "it is a mean of sums, whose own interval is not stated"
        candidate.lack(problem, "Give `interval_hours` and `stamps` for it under `variables`.")
    elif not holds_energy and method in ("sum", "running_sum") and meaning.units:
        if method == "running_sum" or "irradiance" not in candidate.quantity:
            problem = f"it is said to be a sum over time, but {meaning.units} is not the unit of one"
            candidate.lack(problem, "Correct its `units` or its `method` under `variables`.")
        method = "mean"
    elif method is None and meaning.stamps:
        method = "mean"
    return replace(meaning, method=method)


def _with_default_stamps(meaning: Meaning, candidate: Candidate, is_mid_step: bool) -> Meaning:
    """A sum ends at its stamp, and a mean is centred on it. For irradiance, that guess brings a warning."""
    if meaning.method == "instant":
        return replace(meaning, stamps=None)
    if meaning.stamps or candidate.has_bounds or meaning.method == "running_sum":
        return meaning
    stamps: Stamps | None = None
    if meaning.method == "sum" and not is_mid_step:
        stamps = "end"
    elif meaning.method:
        stamps = "middle"
    is_table_column = bool(candidate.field.short_name)
    is_cf_instant = meaning.method is None and not is_table_column  # CF's default, which is no guess
    if "irradiance" in candidate.quantity and not is_mid_step and not is_cf_instant:
        remedy = "If it is not, set `stamps: start` or `end` on the source."
        candidate.assume(
            "stamps_assumed",
            f"its irradiance is read as {_DEFAULT_IN_WORDS[stamps]}",
            remedy,
            stamps=stamps or "middle",
        )
    return replace(meaning, stamps=stamps)
