"""CVaR frontiers: beside the plain MILP, on other coasts, with more scenarios, and beside skfolio."""

import dataclasses
import shutil

import highspy
import numpy as np
import polars as pl

from benchmarks.coasts import demo_coast
from benchmarks.harness import main, measured, problem_of, query, show, step_seconds, timed, variant
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.points import Settings
from pipelines.solver.twins.siting import siting_model
from pipelines.statistics.cvar import cvar

FLEET = {"units": {"wind": 200, "wave": 200, "current": 200}, "radius_km": 50, "points": 12}


def against_milp(arguments):
    study, workspace = arguments.shared / "studies/siting-benchmark.yaml", arguments.work / "siting"
    shutil.rmtree(workspace, ignore_errors=True)
    measured("run", study, "-w", workspace)
    points = query(
        workspace,
        "select lcoe_limit_usd_per_mwh as limit, status, cvar_mw, bound_mw, gap from frontier_points order by point",
    )
    show(points.hstack(pl.read_csv(arguments.shared / "data/siting_benchmark/optimum.csv")[:, 1:]))
    siting_model(problem_of(study, workspace, "firm"), points["limit"][0]).write(str(workspace / "plain.lp"))
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "time_limit": 600.0, "mip_rel_gap": 0.01}.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(workspace / "plain.lp"))
    _, peer_s = timed(highs.run)
    ours_s, info = step_seconds(workspace)["optimize firm"], highs.getInfo()
    print(f"All 12 points, reading the scenarios included: {ours_s:.1f} s. Ratio {peer_s / ours_s:.0f}.")
    print(
        f"Plain MILP, first point: {peer_s:.0f} s, {highs.getModelStatus()}, plan "
        f"{info.objective_function_value:.1f} MW, bound {info.mip_dual_bound:.1f} MW"
    )


def other_coasts(arguments):
    found = []
    for seed in (2, 3, 4):
        study = variant(
            demo_coast(arguments.work, seed, 10), arguments.work / "coast.yaml", scenarios={}, frontiers={"firm": FLEET}
        )
        measured("build", study, "-w", workspace := arguments.work / f"coast-{seed}")
        problem = problem_of(study, workspace, "firm")
        for radius_km in (50, 25):
            row = {"simulated coast": seed, "sites": len(problem.rated_mw), "radius_km": radius_km}
            changed = dataclasses.replace(problem, radius_km=radius_km)
            frontier, row["seconds"] = timed(lambda p=changed: solve_frontier(p, Settings(points=12)))
            assert all(point.status == "optimal" for point in frontier.points)
            found.append(row)
    show(pl.DataFrame(found))


def more_years(arguments):
    workspace, found = arguments.work / "years", []
    shutil.rmtree(workspace, ignore_errors=True)
    for years in (10, 30, 300):
        sections = {
            "scenarios": {"gan": {"method": "gan", "years": years, "seed": 1}},
            "frontiers": {"firm": FLEET | {"scenarios": "gan"}},
        }
        _, peak_gb = measured(
            "run", variant(demo_coast(arguments.work), arguments.work / "years.yaml", **sections), "-w", workspace
        )
        gap = query(workspace, "select max(gap) from frontier_points").item()
        found.append(
            {"years": years, "optimize_s": step_seconds(workspace)["optimize firm"], "run_peak_gb": peak_gb, "gap": gap}
        )
    show(pl.DataFrame(found).with_columns(ratio=pl.col("optimize_s") / pl.col("optimize_s").first()))


def against_skfolio(arguments):
    from skfolio import RiskMeasure
    from skfolio.optimization import MeanRisk

    sections = {"scenarios": {"drawn": {"method": "copula"}}, "frontiers": {"firm": FLEET | {"scenarios": "drawn"}}}
    study = variant(demo_coast(arguments.work), arguments.work / "skfolio.yaml", **sections)
    measured("scenarios", study, "-w", workspace := arguments.work / "skfolio")
    whole = problem_of(study, workspace, "firm")
    kept = {
        f.name: getattr(whole, f.name)[:400]
        for f in dataclasses.fields(whole)
        if isinstance(getattr(whole, f.name), np.ndarray)
    }
    series = kept["output_mw"] / kept["rated_mw"][:, None]
    kept |= {"output_mw": series, "rated_mw": np.ones(400), "max_units": np.full(400, np.inf)}
    problem = dataclasses.replace(whole, **kept, units=(), total_mw=1.0, radius_km=None, continuous=True)
    frontier, ours_s = timed(lambda: solve_frontier(problem, Settings(gap=1e-6)))
    peer, peer_s = timed(lambda: MeanRisk(risk_measure=RiskMeasure.CVAR, cvar_beta=0.95).fit(series.T))
    ours, theirs = (cvar(shares @ series, 0.05) for shares in (frontier.points[0].units, peer.weights_))
    print(
        f"Simulated {series.shape}: {ours:.8f} in {ours_s:.2f} s; skfolio {theirs:.8f} in {peer_s:.1f} s; "
        f"ratio {peer_s / ours_s:.0f}"
    )


if __name__ == "__main__":
    main({"skfolio": against_skfolio, "coasts": other_coasts, "years": more_years, "milp": against_milp})
