"""Whether plans deliver what is expected of them: on simulated weather with a known truth, and on real records."""

import shutil
from dataclasses import replace

import numpy as np
import polars as pl

from benchmarks.climates import CLIMATES
from benchmarks.harness import main, measured, problem_of, query, show, variant
from pipelines.core.timeline import Timeline
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.points import Settings
from pipelines.solver.refits import siting_refit
from pipelines.statistics.cross_validation import expected_cvar, refitted
from pipelines.statistics.cvar import cvar

TRIALS = {2: 800, 7: 200, 20: 200}  # by years. Short records vary most, so their bias takes more trials to measure.
TRUE_CENTURIES = 10
SETTINGS = Settings(points=3, gap=0.001)
DEARER, CHEAPER = [1, 2, 2], [0, 1, 0]


def trial(problem, truth_mw):
    """Three plans and their three gains, against their CVaR on `truth_mw`, which is (sites, days) of one unit."""
    plans = np.array([point.units for point in solve_frontier(problem, SETTINGS).points])
    timeline = Timeline(np.arange(problem.output_mw.shape[1]).astype("datetime64[D]").astype("datetime64[h]"))
    fold_plans = refitted(timeline, siting_refit(problem, timeline, SETTINGS))
    expected = expected_cvar(problem.output_mw, plans, timeline, problem.objective.alpha, fold_plans)
    used = plans.any(axis=0)
    true_mw = cvar(plans[:, used].astype(truth_mw.dtype) @ truth_mw[used], problem.objective.alpha).astype(float)
    error_mw = expected.cvar_mw - true_mw
    differs = (plans[DEARER] != plans[CHEAPER]).any(axis=1)
    return {
        "true": true_mw,
        "promise error": cvar(plans @ problem.output_mw, problem.objective.alpha) - true_mw,
        "error": error_mw,
        "level": abs(error_mw) <= expected.margins.level_mw,
        "gain": np.where(
            differs, abs(error_mw[DEARER] - error_mw[CHEAPER]) <= expected.margins.gain_mw[DEARER, CHEAPER], np.nan
        ),
    }


def summary(trials):
    """In per cent. Bias is that of the firmest plan, and cover is over the three plans or the three gains."""
    found = {key: np.array([each[key] for each in trials]) for key in trials[0]}
    scale = 100 / found["true"].mean(axis=0)
    figures = {
        "trials": len(trials),
        "bias of promise": (found["promise error"].mean(axis=0) * scale)[-1],
        "bias of expected": (found["error"].mean(axis=0) * scale)[-1],
        "its standard error": (found["error"].std(axis=0) * scale)[-1] / np.sqrt(len(trials)),
        "levels covered": 100 * found["level"].mean(),
        "gains covered": 100 * np.nanmean(found["gain"]),
    }
    if "luck" in found:  # the intercept of a regression on luck is the bias without the trials' own chance
        biases = np.polyfit(found["luck"], found["error"] * scale, 1)[1]
        figures |= {"bias without luck": biases[-1], "of the worst plan": max(biases, key=abs)}
    return figures


def simulated(name):
    climate, rows = CLIMATES[name], []
    centuries = (climate.capacity_factors(100, np.random.default_rng([1, i])) for i in range(TRUE_CENTURIES))
    truth_mw = np.hstack([climate.problem(century).output_mw.astype(np.float32) for century in centuries])
    even_mw = truth_mw.mean(axis=0, dtype=float)
    edge_mw = np.quantile(even_mw, 0.05)
    for years, count in TRIALS.items():
        trials = []
        for seed in range(count):
            problem = climate.problem(climate.capacity_factors(years, np.random.default_rng([4, years, seed])))
            # How much milder this record's calms are than the true ones. Its mean over all records is zero.
            luck_mw = (
                np.maximum(edge_mw - even_mw, 0).mean() - np.maximum(edge_mw - problem.output_mw.mean(axis=0), 0).mean()
            )
            trials.append(trial(problem, truth_mw) | {"luck": luck_mw})
        rows.append({"simulated climate": name, "years": years} | summary(trials))
    show(pl.DataFrame(rows))


def rolling(arguments):
    """Each run of years is planned on, and judged on all the other years, which are no exact truth themselves."""
    fleets = {"nordic-firm": {"total_mw": 20000}, "ireland": {"units": {"wind": 200}, "radius_km": 150}}
    rows = []
    for name, fleet in fleets.items():
        file, workspace = arguments.work / f"{name}-whole.yaml", arguments.work / f"{name}-whole"
        variant(arguments.shared / f"studies/{name}.yaml", file, holdout=None, scenarios={}, frontiers={"f": fleet})
        measured("build", file, "-w", workspace)
        problem = problem_of(file, workspace, "f")
        year = query(workspace, "select year from scenario_steps order by scenario")["year"].to_numpy()
        for years in (2, 7):
            inside = [(first <= year) & (year < first + years) for first in range(year[0], year[-1] + 2 - years)]
            parts = [(np.ascontiguousarray(problem.output_mw[:, days]), problem.output_mw[:, ~days]) for days in inside]
            trials = [trial(replace(problem, output_mw=seen), unseen) for seen, unseen in parts]
            rows.append({"record": name, "years": years} | summary(trials))
    show(pl.DataFrame(rows))


def hourly(arguments):
    """The stored CVaR on held-out hours, beside one worked out from the study's own file."""
    shutil.rmtree(workspace := arguments.work / "nordic-firm", ignore_errors=True)
    seconds, peak_gb = measured("run", arguments.shared / "studies/nordic-firm.yaml", "-w", workspace)
    series = pl.read_parquet(arguments.shared / "data/nordic_hourly/series.parquet").filter(
        pl.col("time").dt.year() >= 1987
    )
    stored = query(workspace, "from frontier_checks where frontier = 'by_hour' and scenario_set = 'hourly_holdout'")
    plain_mw = []
    for point in stored["point"]:
        plan = query(workspace, "from frontier_allocations where frontier = 'by_hour' and point = ?", point)
        ordered = np.sort(series.select(plan["site_id"].to_list()).to_numpy() @ plan["capacity_mw"].to_numpy())
        plain_mw.append(np.average(ordered, weights=np.clip(0.05 * len(ordered) - np.arange(len(ordered)), 0, 1)))
    show(stored.select("point", "cvar_mw", plain_mw=pl.Series(plain_mw)))
    print(f"The whole run: {seconds:.0f} s and {peak_gb:.1f} GB.")


if __name__ == "__main__":
    main({name: lambda _, name=name: simulated(name) for name in CLIMATES} | {"rolling": rolling, "hourly": hourly})
