"""A plan as a folder that `pypsa.Network` opens: one generator for each technology, with its hourly profile.

A plan that meets a demand has its load and its store too, and a generator `unserved` that stands for the shortfall.
"""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from warehouse.database import Connection, rows
from warehouse.errors import InputError, listed
from warehouse.notes import Note
from warehouse.progress import Progress
from warehouse.text import as_text
from warehouse.workspace import folder_name, replacing, when_released

_HOURS_PER_YEAR = 8766  # as in Offing's LCOE
_PYPSA_VERSION = "1.4.0"  # whose layout this is; PyPSA takes a folder that names none for a very old one

_PLAN = """
    select site_id, technology, capacity_mw, plan.annual_cost_usd, sites.is_simulated,
        greatest(1, step_s // 3600) * 3600 as span_s
    from frontier_allocations as plan join sites using (site_id) join sources using (source)
    where frontier = $1 and point = $2
"""
_OFFSET_H = "(select floor(day_offset_h)::integer from study)"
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
            time_bucket(to_seconds(span_s), time) - to_hours(if(span_s >= 86400, {_OFFSET_H}, 0)) as start,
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
# Over the steps that the plan was dispatched on.
_LOAD = f"""
    with dispatched as (
        select local_time - to_hours({_OFFSET_H}) as time, demand_mw, step_hours
        from frontier_dispatch join scenario_sets using (scenario_set)
        join scenario_steps using (scenario_set, scenario)
        where frontier = $1 and point = $2 and local_time is not null
    )
    select unnest(range(time, time + to_hours(step_hours), interval 1 hour)) as snapshot, demand_mw from dispatched
"""
_UNSERVED_USD_PER_MWH = 10_000.0  # any price above zero makes PyPSA serve all that it can


def write_pypsa(
    connection: Connection, frontier: str | None, point: int | None, folder: Path, progress: Progress
) -> Iterator[Path]:
    """Writes a folder for each plan, and yields it. Without a `point`, that is each frontier's firmest or fullest."""
    query = """
        select frontier, arg_max(point, (share_met_target, cvar_mw, point)) as point from frontier_points
        where capacity_mw is not null and coalesce(frontier = $1, true) and coalesce(point = $2, true)
        group by all order by all
    """
    if not (plans := connection.execute(query, [frontier, point]).fetchall()):
        raise InputError(
            "--format pypsa", "there is no such plan", "Choose one that has a capacity in frontier_points."
        )
    for name, number in plans:
        yield from _write_plan(connection, name, number, folder / f"pypsa-{folder_name(name)}-{number}", progress)


def _write_plan(connection: Connection, frontier: str, point: int, folder: Path, progress: Progress) -> Iterator[Path]:
    """PyPSA's `capital_cost` is the cost of a MW over all the snapshots, each of which here weighs one hour.

    It is therefore the annual cost times the years that the snapshots add up to, whether that is ten or a half.
    """
    query = f"""
        select technology, sum(capacity_mw) as p_nom, sum(annual_cost_usd) / sum(capacity_mw) as usd_per_mw_year,
            max(span_s) as span_s, bool_or(is_simulated) as is_simulated
        from ({_PLAN}) group by all order by all
    """
    fleet = rows(connection, query, [frontier, point])
    hours = connection.sql(_HOURS, params=[frontier, point]).pl()
    load = connection.sql(_LOAD, params=[frontier, point]).pl()
    if len(load):
        hours = hours.join(load, "snapshot", "semi", maintain_order="left")
    snapshots = hours["snapshot"].unique().sort()
    if snapshots.is_empty():
        raise InputError("--format pypsa", f"the sites of '{frontier}' share no hour", "Export its tables instead.")
    if (span_s := max(row["span_s"] for row in fleet)) > 3600:
        progress.warn(
            Note(
                "coarse_steps",
                f"'{frontier}' has a source with a step of {span_s / 3600:g} hours, whose values are repeated.",
            )
        )
    if missing := (snapshots[-1] - snapshots[0]).total_seconds() // 3600 + 1 - len(snapshots):
        progress.warn(
            Note("gaps", f"'{frontier}': {missing:,.0f} hours are left out, which not every site of the plan has.")
        )
    if free := [row["technology"] for row in fleet if row["usd_per_mw_year"] is None]:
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
        "generators": pl.DataFrame(fleet, schema_overrides={"usd_per_mw_year": pl.Float64}).select(
            name=pl.Series(names),
            p_nom="p_nom",
            capital_cost=pl.col("usd_per_mw_year") * years,
            bus=pl.lit("shore"),
            carrier=pl.Series(names),
        ),
        "generators-p_max_pu": pl.DataFrame([snapshots.alias(""), *map(pl.Series, names, values.T)]),
    }
    if len(load):
        (costs,) = rows(connection, "from frontier_costs where frontier = ? and point = ?", [frontier, point])
        _add_load_and_store(tables, load.join(snapshots.to_frame(), "snapshot", "semi").sort("snapshot"), costs, years)
    for name in {"loads", "loads-p_set", "storage_units"} - set(tables):  # of an earlier export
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
    yield folder


def _add_load_and_store(
    tables: dict[str, pl.DataFrame], load: pl.DataFrame, costs: dict[str, Any], years: float
) -> None:
    """The store starts empty and loses its energy on charging, as Offing's does."""
    tables["loads"] = pl.DataFrame({"name": ["demand"], "bus": ["shore"]})
    tables["loads-p_set"] = load.rename({"snapshot": "", "demand_mw": "demand"})
    name = "unserved" + "_" * ("unserved" in tables["generators"]["name"])
    unserved = {"name": name, "bus": "shore", "p_nom": load["demand_mw"].max(), "marginal_cost": _UNSERVED_USD_PER_MWH}
    generators = [
        tables["generators"].with_columns(marginal_cost=0.0),
        pl.DataFrame([unserved | {"capital_cost": 0.0, "carrier": "AC"}]),
    ]
    tables["generators"] = pl.concat(generators, how="diagonal")
    if costs["storage_mw"] > 0:
        store = {
            "name": "store",
            "bus": "shore",
            "p_nom": costs["storage_mw"],
            "max_hours": costs["storage_mwh"] / costs["storage_mw"],
            "efficiency_store": costs["storage_efficiency"],
            "capital_cost": costs["storage_cost_usd"] / costs["storage_mw"] * years,
        }
        tables["storage_units"] = pl.DataFrame([store])
