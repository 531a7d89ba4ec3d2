"""What the step `build` leaves in its own folder, so that later jobs seldom have to open the models' database."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.scenario_sets import feasible_sites, frontier_rows, real_times, ruled_out_sites
from pipelines.common.stored_sets import FRONTIER_TABLES, SITES_FILE, times_file
from warehouse.database import Connection
from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Work


def keep_sites(connection: Connection, work: Work) -> None:
    """The sites, the steps of each real set, and what dbt works out for each frontier."""
    sites = feasible_sites(connection)
    listed = {"feasible": list(map(vars, sites)), "ruled_out": list(map(vars, ruled_out_sites(connection)))}
    Path(work.folder, SITES_FILE).write_text(json.dumps(listed), "utf-8")
    for name in work.facts["sets"]:
        np.save(times_file(work.folder, name), real_times(connection, name))
    work.facts["feasible_sites"] = len(sites)
    work.facts["feasible_tranches"] = sum(len(site.units_before) for site in sites)
    work.facts["sites_digest"] = digest(sites)
    work.facts["places_digest"] = digest([site.place for site in sites])
    work.facts["frontier_rows"] = {table: _by_frontier(connection, table) for table in FRONTIER_TABLES}


def _by_frontier(connection: Connection, table: str) -> dict[str, list[dict[str, Any]]]:
    frontiers = connection.execute(f"select distinct frontier from {table} order by all").fetchall()
    return {frontier: frontier_rows(connection, frontier, table) for (frontier,) in frontiers}
