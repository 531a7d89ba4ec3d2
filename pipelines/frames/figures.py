"""A solved frontier as frames. In a study, dbt works these figures out; here there is no warehouse to do it."""

import numpy as np
import polars as pl

from pipelines.common.scenario_sets import StoredSet
from pipelines.core.plans import Plans
from pipelines.questions.supply.solving import load_of
from pipelines.solver.problem import HOURS_PER_YEAR
from pipelines.solver.supply.demand import StoreSize
from pipelines.solver.supply.dispatch import Dispatch
from pipelines.statistics.cvar import cvar
from warehouse.lake.results import Result
from warehouse.lake.tables import read_table

_POINTS = [
    "point", "status", "label", "lcoe_limit_usd_per_mwh", "lcoe_usd_per_mwh", "capacity_mw", "mean_mw", "std_mw",
    "cvar_mw", "mean_pu", "std_pu", "cvar_pu", "bound_mw", "gap", "solve_seconds", "objective_mw", "annual_cost_usd",
    "expected_cvar_mw", "expected_cvar_mw_p05", "expected_cvar_mw_p95", "share_met_target", "share_met",
    "highest_share_met", "storage_mw", "storage_mwh", "bound_usd", "cost_usd_per_mwh_served",
]  # fmt: skip


def _table(solved: Result, name: str) -> pl.DataFrame:
    return pl.DataFrame(read_table(solved.files(name), name)).drop("frontier")


def allocations(plans: Plans, solved: Result) -> pl.DataFrame:
    columns = {"site_id": pl.String, "technology": pl.String, "rated_mw": pl.Float64, "annual_cost_usd": pl.Float64}
    placed = _table(solved, "solved_allocations").join(pl.DataFrame(plans.fleet.sites, columns), "site_id")
    capacity_mw = pl.col("capacity_mw")
    return placed.select(
        "point", "site_id", "technology", "units", (capacity_mw / capacity_mw.sum().over("point")).alias("share"),
        "capacity_mw", "built_units", pl.col("annual_cost_usd") * capacity_mw / pl.col("rated_mw"),
    ).sort("point", "site_id")  # fmt: skip


def points(plans: Plans, solved: Result, stored: StoredSet) -> pl.DataFrame:
    fleet, frontier, rows = plans.fleet, plans.fleet.frontier, []
    timeline, load = (
        fleet.timeline(stored.times(), stored.step_hours),
        load_of(fleet, stored) if frontier.demand else None,
    )
    costs_usd = fleet.column("annual_cost_usd") / fleet.column("rated_mw")
    outputs_mw = plans.output_mw(stored) if plans.points else np.empty((0, 0))
    for row, capacity_mw, output_mw in zip(plans.solved, plans.capacity_mw, outputs_mw, strict=True):
        (risk_mw,), is_used = timeline.windowed(output_mw[None]), capacity_mw > 0
        found = {"mean": output_mw.mean(), "std": risk_mw.std(ddof=1), "cvar": cvar(risk_mw, frontier.alpha)}
        figures = {f"{name}_mw": mw for name, mw in found.items()} | {
            f"{name}_pu": mw / capacity_mw.sum() for name, mw in found.items()
        }
        figures |= {"capacity_mw": capacity_mw.sum(), "annual_cost_usd": capacity_mw[is_used] @ costs_usd[is_used]}
        if load:
            store = StoreSize(row["storage_mw"], row["storage_mwh"])
            unserved_mw = Dispatch.of(load.demand, output_mw[load.steps], store).unserved_mw
            figures["share_met"] = 1 - unserved_mw.sum() / load.demand.power_mw.sum()
            figures["annual_cost_usd"] += load.demand.store.annual_cost_usd(store)
            served_mwh = HOURS_PER_YEAR * (load.demand.power_mw - unserved_mw).mean()
            figures["cost_usd_per_mwh_served"] = figures["annual_cost_usd"] / served_mwh
            objective, bound = figures["annual_cost_usd"], row["bound_usd"]
        else:
            blend_mw = (1 - frontier.mean_weight) * found["cvar"] + frontier.mean_weight * found["mean"]
            figures["objective_mw"] = blend_mw if frontier.risk == "cvar" else found["std"]
            objective, bound = figures["objective_mw"], row["bound_mw"]
        with np.errstate(divide="ignore", invalid="ignore"):
            figures["lcoe_usd_per_mwh"] = figures["annual_cost_usd"] / (HOURS_PER_YEAR * found["mean"])
            figures["gap"] = (
                np.nan if bound is None else 0.0 if bound == objective else abs(bound - objective) / objective
            )
        rows.append(
            {"point": row["point"]}
            | {name: float(value) if np.isfinite(value) else None for name, value in figures.items()}
        )
    known = _table(solved, "solved_points")
    expected = _table(solved, "expected_cvar").rename(lambda name: name if name == "point" else f"expected_{name}")
    rest = {name: pl.Float64 for name in _POINTS if name not in (*known.columns, *expected.columns)}
    worked_out = pl.DataFrame(rows, {"point": pl.Int32, **rest})
    return known.join(worked_out, "point", "left").join(expected, "point", "left").select(_POINTS).sort("point")
