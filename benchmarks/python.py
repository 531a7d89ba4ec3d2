"""The Python interface: its import, and the siting benchmark beside the solver alone."""

import subprocess
import sys

import polars as pl
import yaml

import offing
from benchmarks.harness import ROOT, main, measured, problem_of, query, timed
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.points import Settings


def siting(arguments):
    study, workspace = arguments.shared / "studies/siting-benchmark.yaml", arguments.work / "siting-now"
    measured("optimize", study, "-w", workspace)
    keys = yaml.safe_load(study.read_text())["frontiers"]["firm"]
    del keys["scenarios"]
    data, problem = arguments.shared / "data/siting_benchmark", problem_of(study, workspace, "firm")
    frames = pl.read_parquet(data / "series.parquet"), pl.read_csv(data / "sites.csv")
    _, solver_s = timed(lambda: solve_frontier(problem, Settings(keys["lcoe_limits_usd_per_mwh"], gap=keys["gap"])))
    solved, ours_s = timed(lambda: offing.solve_frontier(*frames, **keys))
    apart_mw = (
        (solved.points["cvar_mw"] - query(workspace, "select cvar_mw from frontier_points")["cvar_mw"]).abs().max()
    )
    print(f"{ours_s:.1f} s against the solver's {solver_s:.1f} s. Its CVaRs are within {apart_mw:.1g} MW of the CLI's.")
    _, import_s = timed(lambda: subprocess.run([sys.executable, "-c", "import offing"], cwd=ROOT, check=True))
    print(f"Starting Python and importing Offing: {import_s:.2f} s.")


if __name__ == "__main__":
    main({"siting": siting})
