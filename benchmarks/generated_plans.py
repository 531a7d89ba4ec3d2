"""Plans made on generated years against plans made on history, both judged on years that neither has seen.

The GAN is trained and sampled as `offing run` does it, but on arrays, so that one GAN serves many frontiers.
Percentages are of what history's plan gives under the same LCOE limit, except for the errors of promises.
"""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter
from scipy.special import expit

from benchmarks.harness import main, measured, show, solver_of, variant
from pipelines.common.scenario_sets import published_series
from pipelines.scenarios.baselines import bootstrap
from pipelines.scenarios.marginals import POOL_YEARS, YEAR_DAYS
from pipelines.scenarios.temporal import TemporalGan
from pipelines.scenarios.wgan import Trainer
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.measures.cvar import FirmOutput
from pipelines.solver.points import Settings
from pipelines.solver.problem import Problem
from pipelines.statistics.cvar import cvar
from pipelines.study import load_study

SEEDS = range(11, 16)  # no setting was chosen on these
GAP = 0.001
FRONTIERS = {"nordic-firm": "on_history", "ireland": "firm"}
SHORT_RECORDS = {"nordic-firm": (1980, 1982, 1984, 1986), "ireland": (2007, 2009, 2011)}  # the first of two years
RISKS = {"worst 5% of days": (0.05, 1), "worst 1% of days": (0.01, 1), "worst 5% of weeks": (0.05, 7)}  # alpha, days


@dataclass(frozen=True)
class Record:
    """Capacity factors as (days, sites), split by `is_history`, and the fleet to site on them."""

    values: np.ndarray
    dates: np.ndarray
    is_history: np.ndarray
    problem: Problem

    @property
    def history(self):
        return self.values[self.is_history]

    @property
    def holdout(self):
        return self.values[~self.is_history]

    def two_years(self, first):
        years = self.dates.astype("datetime64[Y]").astype(int) + 1970
        return replace(self, is_history=(years == first) | (years == first + 1))


def real_record(arguments, name):
    """A shared study's days, with its own split."""
    original, workspace = arguments.shared / f"studies/{name}.yaml", arguments.work / f"{name}-days"
    measured("build", variant(original, workspace.with_suffix(".yaml"), scenarios={}, frontiers={}), "-w", workspace)
    with duckdb.connect(str(workspace / "warehouse.duckdb"), read_only=True) as connection:
        solver = solver_of(original, connection, FRONTIERS[name])
        history, holdout = (
            published_series(connection, part).capacity_factors(solver.sites.tranches)
            for part in ("history", "holdout")
        )
        times = connection.sql("select time from scenario_steps order by time").fetchnumpy()["time"]
    values = np.ascontiguousarray(np.hstack([history, holdout]).T, np.float32)
    is_history = np.arange(len(values)) < history.shape[1]
    return Record(values, times.astype("datetime64[D]"), is_history, solver.fleet.problem(solver.objective(), history))


def alike_sites(seed, sites=400, years=42):
    """Simulated sites of one climate, each with as much weather of its own as it shares. Two years are history."""
    random, days = np.random.default_rng(seed), years * YEAR_DAYS
    weather = lfilter([np.sqrt(1 - 0.6**2)], [1, -0.6], random.standard_normal((days, 3 + sites)), axis=0)
    shared = weather[:, :3] @ (random.normal(0, 0.3, (3, sites)) + np.array([[0.7], [0], [0]]))
    values, ones = expit(shared + 0.85 * weather[:, 3:] - 0.5).astype(np.float32), np.ones(sites)
    problem = Problem(
        objective=FirmOutput(),
        output_mw=values.T, technology=np.zeros(sites, int), rated_mw=ones, annual_cost_usd=ones, built_units=0 * ones,
        max_units=np.inf * ones, latitude=np.nan * ones, longitude=np.nan * ones, total_mw=1000, continuous=True,
    )  # fmt: skip
    return Record(values, np.datetime64("2001-01-01") + np.arange(days), np.arange(days) < 2 * YEAR_DAYS, problem)


def generated_sets(record, seed):
    """Thirty years from the GAN, the same with history in place of its last years, and thirty by bootstrap."""
    history, dates, days = record.history, record.dates[record.is_history], POOL_YEARS * YEAR_DAYS
    gan = TemporalGan(history, dates, seed)
    with tempfile.TemporaryDirectory() as folder:
        Trainer(gan, seed, gan.recipe.steps).train(Path(folder, "checkpoint.npz"), lambda share: None)
    drawn = gan.sample(days, np.random.default_rng([seed, 2, 0]))
    return {
        "gan": drawn,
        "gan and history": np.vstack([drawn[: days - len(history)], history]),
        "bootstrap": bootstrap(history, dates, days, 14, np.random.default_rng([seed, 2, 0])),
    }


def frontier_on(problem, values, **settings):
    output_mw = np.ascontiguousarray(values.T) * problem.rated_mw[:, None]
    return solve_frontier(replace(problem, output_mw=output_mw), Settings(gap=GAP, **settings)).points


def limits_of(arguments, name, record):
    """The study's own LCOE limits; or else those of history's frontier, and no limit.

    History's are raised by 0.1%, since its cheapest plan may miss its own limit by a hair on another set.
    """
    frontier = load_study(arguments.shared / f"studies/{name}.yaml").frontiers[FRONTIERS[name]]
    if frontier.lcoe_limits_usd_per_mwh:
        return frontier.lcoe_limits_usd_per_mwh
    points = frontier_on(record.problem, record.history, points=frontier.points)
    return [*(1.001 * point.limit for point in points), np.inf]


def yearly_spread_mw(output_mw):
    """The standard deviation of the means of whole 365-day years."""
    return output_mw[: len(output_mw) // YEAR_DAYS * YEAR_DAYS].reshape(-1, YEAR_DAYS).mean(axis=1).std(ddof=1)


def compared(record, sets, limits=(np.inf,), alpha=0.05, window_days=1):
    """A row for each set and limit."""
    problem = replace(record.problem, objective=FirmOutput(alpha))

    def rolling(values):
        return sliding_window_view(values, window_days, axis=0).mean(axis=-1)

    def plans_mw(values):
        points = frontier_on(problem, rolling(values), limits_usd_per_mwh=limits)
        return [problem.rated_mw * (np.nan if point.units is None else point.units) for point in points]

    def cvar_mw(plan_mw, values):
        return float(cvar(rolling(values @ plan_mw), alpha))

    history, holdout = record.history, record.holdout
    usual_plans = plans_mw(history)
    for name, values in sets.items():
        for limit, plan, usual in zip(limits, plans_mw(values), usual_plans, strict=True):
            promised_mw, delivered_mw = cvar_mw(plan, values), cvar_mw(plan, holdout)
            usual_promised_mw, usual_delivered_mw = cvar_mw(usual, history), cvar_mw(usual, holdout)
            yield {
                "set": name,
                "limit": float(limit),
                "delivered_mw": delivered_mw,
                "history_delivered_mw": usual_delivered_mw,
                "delivered_%": 100 * delivered_mw / usual_delivered_mw,
                "promised_%": 100 * promised_mw / usual_promised_mw,
                "yearly_spread_%": 100 * yearly_spread_mw(values @ plan) / yearly_spread_mw(history @ usual),
                "promise_error_%": 100 * abs(promised_mw / delivered_mw - 1),
                "history_promise_error_%": 100 * abs(usual_promised_mw / usual_delivered_mw - 1),
            }


def firmest_by_risk(record, sets):
    """Rows for the firmest plan under each risk. A fleet that has a radius is also sited without one."""
    for risk, (alpha, window_days) in RISKS.items():
        yield from ({"risk": risk} | row for row in compared(record, sets, alpha=alpha, window_days=window_days))
    if record.problem.radius_km:
        anywhere = replace(record, problem=replace(record.problem, radius_km=None))
        yield from ({"risk": "worst 5% of days, no radius"} | row for row in compared(anywhere, sets))


def summarise(found, by, ranges, means=()):
    columns = [
        getattr(pl.col(name), statistic)().alias(f"{name} {statistic}")
        for name in ranges
        for statistic in ("mean", "min", "max")
    ]
    show(pl.DataFrame(found).group_by(by, maintain_order=True).agg(*columns, *(pl.mean(name) for name in means)))


def summarise_risks(found):
    summarise(found, ["risk", "set"], ["delivered_%"], ["promise_error_%", "history_promise_error_%"])


def own_split(arguments, name):
    """The study's frontier over five seeds, and its firmest plan under other risks."""
    record = real_record(arguments, name)
    limits, found, by_risk = limits_of(arguments, name, record), [], []
    for seed in SEEDS:
        sets = generated_sets(record, seed)
        found += [{"seed": seed} | row for row in compared(record, sets, limits)]
        by_risk += firmest_by_risk(record, sets)
    summarise(found, "set", ["delivered_%", "promised_%", "yearly_spread_%"])
    of_gan = [row for row in found if row["set"] == "gan"]
    summarise(of_gan, "seed", ["delivered_%", "promised_%"])
    summarise(of_gan, "limit", ["delivered_%"], ["delivered_mw", "history_delivered_mw"])
    summarise_risks(by_risk)


def across(records):
    """The firmest plans of several records, each with a seed of its own."""
    pairs = zip(records, SEEDS, strict=False)
    summarise_risks([row for record, seed in pairs for row in firmest_by_risk(record, generated_sets(record, seed))])


def short_records(arguments):
    """Two years as history, and all the others held out."""
    for name, first_years in SHORT_RECORDS.items():
        print(name)
        across(map(real_record(arguments, name).two_years, first_years))


if __name__ == "__main__":
    main({
        "nordic": lambda arguments: own_split(arguments, "nordic-firm"),
        "ireland": lambda arguments: own_split(arguments, "ireland"),
        "short": short_records,
        "alike": lambda arguments: across(map(alike_sites, range(3))),
    })  # fmt: skip
