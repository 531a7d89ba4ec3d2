"""Meeting a demand: beside the known optimum and PyPSA, at 500 sites over 30 years, and round by round."""

import logging
import shutil
from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pypsa
import yaml
from scipy.signal import lfilter
from threadpoolctl import threadpool_limits

from benchmarks.harness import main, measured, problem_of, query, show, step_seconds, timed
from pipelines.solver.points import Settings
from pipelines.solver.supply.objective import LeastCost
from pipelines.solver.supply.one_store import greedy
from pipelines.solver.supply.shares import solve_shares

_OF_SITES = ("rated_mw", "annual_cost_usd", "built_units", "max_units", "latitude", "longitude")
SHARES = [0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999]


def by_pypsa(problem, share, limit_s):
    """The least annual cost, or None if HiGHS is stopped. The store is two links and a tank, of any hours."""
    demand, names = problem.objective.demand, [str(i) for i in range(len(problem.rated_mw))]
    network = pypsa.Network()
    network.set_snapshots(range(len(demand.power_mw)))
    network.add("Bus", ["grid", "tank"])
    network.add("Load", "load", bus="grid", p_set=demand.power_mw)
    network.add(
        "Generator",
        names,
        bus="grid",
        p_nom_extendable=True,
        p_nom_max=problem.max_units * problem.rated_mw,
        capital_cost=problem.annual_cost_usd / problem.rated_mw,
        p_max_pu=problem.output_mw.T / problem.rated_mw,
    )
    network.add(
        "Generator", "unserved", bus="grid", p_nom=demand.power_mw.max(), e_sum_max=(1 - share) * demand.power_mw.sum()
    )
    (store,) = demand.stores
    network.add("Store", "tank", bus="tank", e_nom_extendable=True, capital_cost=store.annual_cost_usd_per_mwh)
    network.add(
        "Link",
        "in",
        bus0="grid",
        bus1="tank",
        efficiency=store.efficiency,
        p_nom_extendable=True,
        capital_cost=store.annual_cost_usd_per_mw,
    )
    network.add("Link", "out", bus0="tank", bus1="grid", p_nom_extendable=True)

    def one_rating(network, _):
        rating = network.model["Link-p_nom"]
        network.model.add_constraints(rating.loc["in"] - rating.loc["out"] == 0)

    options = {"log_to_console": False, "solver_options": {"time_limit": limit_s}, "progress": False}
    _, ending = network.optimize(extra_functionality=one_rating, **options)
    return network.objective if ending == "optimal" else None


def nordic(arguments):
    study, workspace = arguments.shared / "studies/nordic-demand.yaml", arguments.work / "nordic-demand"
    shutil.rmtree(workspace, ignore_errors=True)
    whole_s, peak_gb = measured("run", study, "-w", workspace)
    known = pl.read_csv(arguments.shared / "data/nordic_hourly/least_cost.csv").to_series(1)
    points = query(workspace, "select share_met_target, status, annual_cost_usd, bound_usd from frontier_points")
    show(
        points.select(
            pl.nth(0, 1),
            cost_over_known=pl.col("annual_cost_usd") / known,
            bound_over_known=pl.col("bound_usd") / known,
        )
    )
    ours_s = step_seconds(workspace)["optimize supply"]
    print(f"Seven shares of twenty years: {ours_s:.1f} s. The whole run: {whole_s:.0f} s and {peak_gb:.1f} GB.")
    rounds(problem_of(study, workspace, "supply"))


def one_year(arguments):
    """99% of the year 1980, by PyPSA: on the sites of the best classes, and then on all, for up to five minutes."""
    study, workspace = arguments.shared / "studies/nordic-demand.yaml", arguments.work / "nordic-demand"
    measured("optimize", study, "-w", workspace)
    problem = problem_of(study, workspace, "supply")
    site_ids = query(workspace, "select site_id from sites order by technology, site_id")["site_id"]
    logging.disable(logging.WARNING)
    for kept in (site_ids.str.contains("^onshore.*5$|^pv.*2$").to_numpy(), np.ones(len(site_ids), bool)):
        year = replace(
            problem,
            **{name: getattr(problem, name)[kept] for name in _OF_SITES},
            technology=np.zeros(kept.sum(), int),
            output_mw=np.ascontiguousarray(problem.output_mw[kept, :8784]),
            objective=LeastCost(replace(problem.objective.demand, power_mw=problem.objective.demand.power_mw[:8784])),
            continuous=True,
            limits=None,
        )
        ours_usd = solve_shares(year, Settings(gap=1e-6), [0.99]).points[0].objective
        theirs_usd, theirs_s = timed(lambda year=year: by_pypsa(year, 0.99, 300.0))
        print(f"{kept.sum()} sites: ${ours_usd:,.0f}; by PyPSA {theirs_usd} in {theirs_s:.0f} s.", flush=True)


def rounds(problem):
    """The time of each part of a round, beside that of reading every series once."""
    seconds, calls = Counter(), Counter()

    def counted(name, function):
        def call(*arguments):
            found, spent_s = timed(lambda: function(*arguments))
            seconds[name], calls[name] = seconds[name] + spent_s, calls[name] + 1
            return found

        return call

    solve_shares(problem, Settings(), [0.5])  # loads the compiled loops
    originals = {name: getattr(greedy, name) for name in ("_forwards", "_backwards", "_priced_sums")}
    vars(greedy).update({name: counted(name, function) for name, function in originals.items()})
    _, whole_s = timed(lambda: solve_shares(problem, Settings(gap=0.001), SHARES))
    vars(greedy).update(originals)
    with threadpool_limits(1):
        read_s = min(timed(lambda: problem.output_mw @ problem.objective.demand.power_mw)[1] for _ in range(9))
    seconds["a whole round"], cuts = whole_s, calls["_backwards"]
    show(
        pl.DataFrame(
            [
                {"part": name, "ms a round": 1000 * s / cuts, "over one read": s / cuts / read_s}
                for name, s in seconds.items()
            ]
        )
    )
    print(f"{cuts} rounds in {whole_s:.1f} s. One read of the series: {1000 * read_s:.1f} ms.")


def simulated_study(folder, years, sites=500):
    """Four in five sites are wind, along a line with twelve centres of weather; the rest are sun."""
    if (file := folder / "study.yaml").exists():
        return file
    folder.mkdir()
    random, place, is_sun = np.random.default_rng(0), np.linspace(0, 1, sites), np.arange(sites) % 5 == 0
    patterns = np.exp(-(((place[:, None] - np.linspace(0, 1, 12)) / 0.15) ** 2)).astype(np.float32)
    patterns /= np.linalg.norm(patterns, axis=1, keepdims=True)
    quality, ids = random.normal(0, 0.2, (sites, 1)).astype(np.float32), [f"s{i:03}" for i in range(sites)]
    costs_usd = np.where(is_sun, 6e5, 1.6e6) * random.uniform(0.9, 1.1, sites)
    listed = {"site_id": ids, "technology": np.where(is_sun, "sun", "wind"), "annual_cost_usd": costs_usd}
    pl.DataFrame(listed).with_columns(rated_mw=10, max_units=100).write_csv(folder / "sites.csv")
    times = np.arange("1990", str(1990 + years), dtype="datetime64[h]")
    centres = lfilter([np.sqrt(1 - 0.97**2)], [1, -0.97], random.standard_normal((len(times), 12)), axis=0).astype(
        np.float32
    )
    for year in range(1990, 1990 + years):
        steps = np.flatnonzero(times.astype("datetime64[Y]") == np.datetime64(str(year)))
        season, weather = np.cos(2 * np.pi * steps / 8766, dtype=np.float32), patterns @ centres[steps].T + quality
        daylight = np.maximum(np.cos(2 * np.pi * (steps % 24 - 12) / 24) - 0.3 * season, 0)
        values = np.where(
            is_sun[:, None],
            0.7 * daylight / (1 + np.exp(weather - 1)),
            0.9 / (1 + np.exp(0.4 - 0.4 * season - 1.5 * weather)),
        )
        columns = {"time": times[steps].astype("datetime64[s]")} | dict(
            zip(ids, values.round(3).astype(np.float32), strict=True)
        )
        pq.write_table(pa.table(columns), folder / f"simulated_{year}.parquet")
    source = {
        "dataset": "capacity_factors",
        "path": "simulated_*.parquet",
        "sites": "sites.csv",
        "timezone": "UTC",
        "simulated": True,
    }
    supply = {
        "risk": "shortfall",
        "scenarios": "hourly",
        "demand": 5000,
        "storage": "battery",
        "shares_met": [0.9, 0.99, 0.999],
        "gap": 0.001,
    }
    study = {
        "sources": {"fleet": source},
        "scenarios": {"hourly": {"method": "history", "step_hours": 1}},
        "frontiers": {"supply": supply},
    }
    file.write_text(yaml.safe_dump(study))
    return file


def scale(arguments):
    found = []
    for years in (3, 30):
        study = simulated_study(arguments.work / f"demand-{years}", years)
        shutil.rmtree(workspace := study.parent / "workspace", ignore_errors=True)
        whole_s, peak_gb = measured("run", study, "-w", workspace)
        status = query(workspace, "select string_agg(distinct status) from frontier_points").item()
        seconds = step_seconds(workspace)
        found.append(
            {
                "simulated years": years,
                "status": status,
                "solve_s": seconds["optimize supply"],
                "run_s": whole_s,
                "run_peak_gb": peak_gb,
            }
        )
        print({job: round(s) for job, s in seconds.items()}, flush=True)
    show(pl.DataFrame(found))


if __name__ == "__main__":
    main({"nordic": nordic, "pypsa": one_year, "scale": scale})
