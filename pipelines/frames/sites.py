"""A frame of sites, read by the rules of a study's site list."""

from pathlib import Path
from typing import Any

import pandas as pd

from pipelines.frames.series import as_pandas
from pipelines.ingest.formats import site_list
from pipelines.ingest.formats.reading import Reading
from warehouse.errors import InputError, suggest
from warehouse.notes import Warn
from warehouse.study.rules import SITE_COLUMNS
from warehouse.study.sources import Source

_LEAST_COVERAGE = 0.9


def _listed(sites: Any, scratch: Path, note: Warn) -> dict[str, dict[str, Any]]:
    frame, file = as_pandas(sites, "sites"), scratch / "sites.parquet"
    if not {"site_id", *site_list.SITE_ALIASES} & set(frame.columns):
        frame = frame.rename_axis("site_id").reset_index()
    frame.rename(columns=str).drop(columns="geometry", errors="ignore").map(
        lambda cell: None if pd.isna(cell) else str(cell)
    ).to_parquet(file, index=False)

    def renamed(text: str) -> str:
        return text.replace(str(file), "sites").replace(file.name, "sites")

    reading = Reading(
        Source(dataset="capacity_factors"),
        "sites",
        set(),
        scratch,
        lambda code, message, subject=None: note(code, renamed(message)),
    )
    try:
        return site_list.read(file, reading)
    except InputError as error:
        raise InputError(renamed(error.place), error.problem, error.remedy) from None


def site_rows(
    sites: Any, places: pd.DataFrame | None, coverage: pd.Series, scratch: Path, note: Warn
) -> list[dict[str, Any]]:
    """A row like those of the table `sites` for each series. `coverage` is the share of the span that each has."""
    placed = {} if places is None else _listed(places, scratch, note)
    given = {} if sites is None else _listed(sites, scratch, note)
    if sites is not None and (unlisted := [site_id for site_id in coverage.index if site_id not in given]):
        remedy = f"Add it to `sites`, or drop it from `series`. {suggest(unlisted[0], list(given)[:5000])}"
        raise InputError("series", f"the site '{unlisted[0]}' is not in `sites`", remedy)
    if unused := len(set(given) - set(coverage.index)):
        note("left_out", f"{unused:,} of the sites have no series, and are left out.")
    if sparse := int((coverage < _LEAST_COVERAGE).sum()):
        note("left_out", f"{sparse:,} sites have values for under {_LEAST_COVERAGE:.0%} of the time, and are left out.")
    return [
        dict.fromkeys([*SITE_COLUMNS, "export_link_mw"])
        | {"site_id": site_id, "technology": "fleet", "units_before": [0], "coverage": share}
        | {"is_feasible": share >= _LEAST_COVERAGE, "infeasible_reason": "coverage below minimum"}
        | placed.get(site_id, {})
        | given.get(site_id, {})
        for site_id, share in coverage.items()
    ]
