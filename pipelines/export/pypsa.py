"""A plan as a folder that `pypsa.Network` opens: one generator for each technology, with its hourly profile."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import polars as pl

from pipelines.questions.export import OFFSET_H, Export, read_exports
from warehouse.database import Connection, rows
from warehouse.errors import InputError, listed
from warehouse.notes import Note
from warehouse.progress import Progress
from warehouse.text import as_text
from warehouse.workspace import folder_name, replacing, when_released

_HOURS_PER_YEAR = 8766  # as in Offing's LCOE
_PYPSA_VERSION = "1.4.0"  # whose layout this is; PyPSA takes a folder that names none for a very old one
_OPTIONAL = {"loads", "loads-p_set", "storage_units", "generators-marginal_cost", "global_constraints", "links"}

_PLAN = """
    select site_id, technology, capacity_mw, plan.annual_cost_usd, sites.is_simulated,
        greatest(1, step_s // 3600) * 3600 as span_s
    from frontier_allocations as plan join sites using (site_id) join sources using (source)
    where frontier = $1 and point = $2
"""
# A finer source is averaged to the hour. A coarser one holds its value through its step, as in a scenario set.
_HOURS = f"""
    with plan as (
        select site_id, technology, span_s, coalesce(tranche, 0) as tranche,
            coalesce(tranches.capacity_mw, sites.capacity_mw) as capacity_mw
        from ({_PLAN}) as sites left join (from frontier_tranches where frontier = $1 and point = $2) as tranches
        using (site_id)
    ),
    spans as (
        select site_id, tranche, span_s,
            time_bucket(to_seconds(span_s), time) - to_hours(if(span_s >= 86400, {OFFSET_H}, 0)) as start,
            avg(capacity_factor) as capacity_factor
        from (select *, 0 as tranche from capacity_factors union all by name from wake_capacity_factors)
        join plan using (site_id, tranche) where capacity_factor is not null group by all
    ),
    hours as (
        select *, unnest(range(start, start + to_seconds(span_s), interval 1 hour)) as snapshot from spans
    )
    select snapshot, technology, round(sum(capacity_factor * capacity_mw) / sum(capacity_mw), 9) as p_max_pu
    from (from hours qualify count(*) over (partition by snapshot) = (select count(*) from plan))
    join plan using (site_id, tranche)
    group by all order by all
"""


def write_pypsa(
    connection: Connection, frontier: str | None, point: int | None, folder: Path, progress: Progress
) -> Iterator[Path]:
    """Writes a folder for each plan, and yields it. Without a `point`, that is the answer of each frontier."""
    plans = []
    for export in read_exports(connection, frontier):
        found = export.point(point)
        if found and found["has_plan"]:
            plans.append((export, found["point"]))
    if not plans:
        remedy = "Choose one that has a capacity in frontier_points."
        raise InputError("--format pypsa", "there is no such plan", remedy)
    for export, number in plans:
        yield _write_plan(export, number, folder / f"pypsa-{folder_name(export.name)}-{number}", progress)


def _write_plan(export: Export, point: int, folder: Path, progress: Progress) -> Path:
    """PyPSA's `capital_cost` is the cost of a MW over all the snapshots, each of which here weighs one hour.

    It is therefore the annual cost times the years that the snapshots add up to, whether that is ten or a half.
    """
    connection = export.connection
    frontier = export.name
    query = f"""
        select technology, sum(capacity_mw) as p_nom, sum(annual_cost_usd) / sum(capacity_mw) as usd_per_mw_year,
            max(span_s) as span_s, bool_or(is_simulated) as is_simulated
        from ({_PLAN}) group by all order by all
    """
    fleet = rows(connection, query, [frontier, point])
    hours = connection.sql(_HOURS, params=[frontier, point]).pl()
    wanted = export.snapshots(point)
    if wanted is not None:
        hours = hours.join(wanted.to_frame(), "snapshot", "semi", maintain_order="left")
    snapshots = (hours["snapshot"] if fleet or wanted is None else wanted).unique().sort()
    if snapshots.is_empty():
        raise InputError("--format pypsa", f"the sites of '{frontier}' share no hour", "Export its tables instead.")
    span_s = max((row["span_s"] for row in fleet), default=0)
    if span_s > 3600:
        progress.warn(
            Note(
                "coarse_steps",
                f"'{frontier}' has a source with a step of {span_s / 3600:g} hours, whose values are repeated.",
            )
        )
    missing = (snapshots[-1] - snapshots[0]).total_seconds() // 3600 + 1 - len(snapshots)
    if missing:
        progress.warn(
            Note("gaps", f"'{frontier}': {missing:,.0f} hours are left out, which not every site of the plan has.")
        )
    free = [row["technology"] for row in fleet if row["usd_per_mw_year"] is None]
    if free:
        progress.warn(
            Note("no_costs", f"'{frontier}' has no costs for {listed(free)}, so PyPSA will take them as zero.")
        )
    years = len(snapshots) / _HOURS_PER_YEAR
    names = [as_text(row["technology"]) for row in fleet]
    values = hours["p_max_pu"].to_numpy().reshape(len(snapshots), len(fleet))
    tables = {
        "network": pl.DataFrame({"name": [as_text(f"{frontier}-{point}")], "pypsa_version": [_PYPSA_VERSION]}),
        "snapshots": pl.DataFrame({"snapshot": snapshots}).with_row_index(""),
        "buses": pl.DataFrame({"name": ["shore"]}),
        "carriers": pl.DataFrame({"name": ["AC", *names]}).unique(maintain_order=True),
        "generators": pl.DataFrame(fleet, {"p_nom": pl.Float64, "usd_per_mw_year": pl.Float64}).select(
            name=pl.Series(names, dtype=pl.String),
            p_nom="p_nom",
            capital_cost=pl.col("usd_per_mw_year") * years,
            bus=pl.lit("shore"),
            carrier=pl.Series(names, dtype=pl.String),
        ),
        "generators-p_max_pu": pl.DataFrame([snapshots.alias(""), *map(pl.Series, names, values.T)]),
    }
    export.extend_network(point, tables, years)
    for name in _OPTIONAL - set(tables):  # of an earlier export
        earlier = folder / f"{name}.csv"
        when_released(earlier, partial(earlier.unlink, missing_ok=True))
    for name, table in tables.items():
        with replacing(folder / f"{name}.csv") as temporary:
            table.write_csv(temporary, datetime_format="%Y-%m-%d %H:%M:%S")
    about = {
        "frontier": frontier,
        "point": point,
        "time_zone": "UTC",
        "years": years,
        "simulated": any(r["is_simulated"] for r in fleet),
    }
    with replacing(folder / "meta.json") as temporary:
        temporary.write_text(json.dumps(about), "utf-8")
    return folder
