"""The search on one core and on all of them. Wall time tells only on a quiet machine."""

from functools import partial

import numpy as np
import polars as pl

from benchmarks.harness import main, measured, problem_of, show, timed
from benchmarks.variance import dissertation_study
from pipelines.optimize.solver.frontier import Settings, solve_frontier
from warehouse.study.file import load_study


def compare(problem, **settings):
    """Medians of three runs each, which take turns and must give one answer."""
    seconds, bounds_mw = {1: [], None: []}, set()
    for cores in (1, None) * 3:
        frontier, spent_s = timed(partial(solve_frontier, problem, Settings(cores=cores, **settings)))
        seconds[cores].append(spent_s)
        bounds_mw.add(tuple(point.bound_mw for point in frontier.points))
    assert len(bounds_mw) == 1
    one_s, all_s = np.median(seconds[1]), np.median(seconds[None])
    return {"gap": settings["gap"], "one core, s": one_s, "all cores, s": all_s, "ratio": one_s / all_s}


def siting(arguments):
    study, workspace = arguments.shared / "studies/siting-benchmark.yaml", arguments.work / "siting"
    measured("build", study, "-w", workspace)
    problem, limits = problem_of(study, workspace, "firm"), load_study(study).frontiers["firm"].lcoe_limits_usd_per_mwh
    show(pl.DataFrame([compare(problem, limits_usd_per_mwh=limits, gap=gap) for gap in (0.01, 0.001)]))


def variance(arguments):
    study, workspace = dissertation_study(arguments.work), arguments.work / "variance"
    measured("build", study, "-w", workspace)
    show(pl.DataFrame([compare(problem_of(study, workspace, "steady"), points=10, gap=0.01)]))


if __name__ == "__main__":
    main({"siting": siting, "variance": variance})
