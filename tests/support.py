"""Small inputs and ways to run them."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import xarray as xr
import yaml

from pipelines.run import run
from pipelines.solver.measures.cvar import FirmOutput
from pipelines.solver.problem import Problem
from pipelines.study import load_study
from warehouse.database import quoted
from warehouse.lake.jobs import Job, Work
from warehouse.lake.stretches import KEYS
from warehouse.lake.tables import read_table
from warehouse.progress import Progress
from warehouse.study.accepted_warnings import load_note_codes
from warehouse.workspace import Workspace

ROOT = Path(__file__).parents[1]
OFFING = [sys.executable, "-c", f"import sys; sys.path.insert(0, {str(ROOT)!r}); from cli.main import main; main()"]


def offing(*arguments, cwd=None, env=None):
    return subprocess.run(
        [*OFFING, *map(str, arguments)], capture_output=True, text=True, cwd=cwd, env=env, check=False
    )


def write_study(folder, **sections):
    file = folder / "study.yaml"
    file.write_text(yaml.safe_dump({"name": "test"} | sections, allow_unicode=True, sort_keys=False), encoding="utf-8")
    return file


def example(name, folder, *files):
    """A copy of a study from examples/, with the files that it says to fetch."""
    (data := folder / name / "data").mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, data / file.name)
    return Path(shutil.copy(ROOT / f"examples/{name}.yaml", data.parent))


def into(messages):
    """Takes warnings as a job does, and keeps their messages in this list."""

    def note(code, message, subject=None):
        assert code in load_note_codes()
        messages.append(message)

    return note


class Outcome(Progress):
    """A study run in this process, with what it warned of and what it stored."""

    def __init__(self, file, through, root=None):
        self.warnings, self.workspace = [], Workspace(root or file.parent / "workspace")
        self.run = run(load_study(file), self.workspace, self, through)
        self.done = [state.job for state in self.run.states if state.state == "done"]

    def warn(self, note):
        self.warnings.append(note.message)

    def warned(self, words):
        return any(words in warning for warning in self.warnings)

    def lake(self, table):
        """A table of stretches comes with a row for each step."""
        rows = pl.from_arrow(read_table([f for result in self.run.results for f in result.files(table)], table))
        return each_step(rows) if "spacing_s" in rows.columns else rows

    def values(self, table):
        return (
            self.lake(table)
            .join(self.lake("series"), "series_id")
            .sort("latitude", "longitude", "station", "level_m", "time")
        )

    def sql(self, query, *parameters):
        return query_file(self.workspace.database, query, *parameters)


def each_step(stretches):
    lists = [name for name, dtype in stretches.schema.items() if dtype == pl.List]
    steps = stretches.with_columns(position=pl.int_ranges(pl.max_horizontal(pl.col(lists).list.len())))
    steps = steps.explode("position")
    seconds = pl.col("start_s") + pl.col("spacing_s") * pl.col("position")
    return steps.select(
        pl.exclude(*lists, *KEYS, "position"),
        (pl.col("day").cast(pl.Datetime("us")) + pl.duration(seconds=seconds)).alias("time"),
        pl.col(lists).list.get(pl.col("position")),
    )


def work_on(run, name):
    """What a job of this name would be given after a run."""
    return Work(Job("test", name, work_on), run.world, Progress(), folder=run.workspace.scratch)


def query_file(database, query, *parameters):
    with duckdb.connect(str(database), read_only=True) as connection:
        return connection.sql(query, params=parameters).pl()


def contents(database):
    """A digest of every table, apart from when it was made and how long that took."""
    passing = ("solve_seconds", "run_id", "published_at")
    with duckdb.connect(str(database), read_only=True) as connection:
        tables = connection.sql(
            "select table_schema, table_name from information_schema.tables where table_name != 'runs'"
        )
        query = f"select count(*), sum(hash(t)) from (select columns(lambda c: c not in {passing}) from {{}}.{{}}) as t"
        return {table: connection.sql(query.format(*map(quoted, table))).fetchall() for table in tables.fetchall()}


def run_study(folder, through="optimize", **sections):
    return Outcome(write_study(folder, **sections), through)


def ingest(folder, device="offshore_wind_6mw", period=None, **source):
    technologies = {"t": {"device": device, "source": "s"}} if device else {}
    return run_study(folder, "ingest", sources={"s": source}, technologies=technologies, period=period)


def hours(count, start="2020-01-01", step=1):
    return np.datetime64(start, "ns") + np.arange(count) * np.timedelta64(step, "h")


def wind_grid(speeds, start="2020-01-01", step=1, **attributes):
    """(time, lat, lon) as a CF dataset at 100 m."""
    speeds = np.asarray(speeds, np.float32)
    attributes = {"standard_name": "wind_speed", "units": "m s-1", "height": 100} | attributes
    axes = {
        "time": hours(len(speeds), start, step),
        "lat": 35 + np.arange(speeds.shape[1]) / 4,
        "lon": -75 + np.arange(speeds.shape[2]) / 4,
    }
    return xr.Dataset({"ws": (list(axes), speeds, {k: v for k, v in attributes.items() if v is not None})}, axes)


def weather(days, sites, seed=0, memory=0.7):
    """(days, sites) of simulated capacity factors with seasons, persistence and shared weather."""
    random = np.random.default_rng(seed)
    state = random.standard_normal((days, 3))
    for day in range(1, days):
        state[day] = memory * state[day - 1] + np.sqrt(1 - memory**2) * state[day]
    mix = random.normal(0, 0.5, (3, sites)) + np.array([[1], [0], [0]])
    season = 0.6 * np.cos(2 * np.pi * np.arange(days) / 365.25)[:, None]
    return (
        0.9
        / (
            1
            + np.exp(
                random.normal(0.3, 0.2, sites) - season - state @ mix - 0.2 * random.standard_normal((days, sites))
            )
        )
    ).round(5)


def own_source(folder, days=400, sites=8, seed=0, ids=None):
    """A user's own series and site list, of two technologies."""
    ids, random = ids or [f"s{i:02}" for i in range(sites)], np.random.default_rng(seed)
    series = pl.DataFrame(weather(days, len(ids), seed), schema=ids).with_columns(
        time=pl.Series(hours(days, "2015-01-01", 24))
    )
    series.write_parquet(folder / "series.parquet")
    count = len(ids)
    pl.DataFrame({
        "site_id": ids,
        "technology": ["wind", "wave"] * (count // 2),
        "latitude": 35 + np.arange(count) // 4 * 0.3,
        "longitude": -75 + np.arange(count) // 2 % 2 * 0.3,
        "rated_mw": [6.0, 1.5] * (count // 2),
        "annual_cost_usd": random.uniform(2e6, 3e6, count).round(),
        "max_units": [4] * count,
    }).write_csv(folder / "sites.csv")  # fmt: skip
    return {"fleet": {"dataset": "capacity_factors", "path": "series.parquet", "sites": "sites.csv"}}


def windy_grid(steps, side, seed=0, reach=3.0):
    """(steps, side, side) of simulated speeds in m/s: weather that persists, and is alike over `reach` cells."""
    from scipy.ndimage import gaussian_filter

    random = np.random.default_rng(seed)
    local = gaussian_filter(random.standard_normal((2, steps, side, side)), (0, 2, reach, reach), mode="wrap")
    parts = local / local.std() + 0.15 * random.standard_normal(local.shape)
    return np.hypot(*parts) * np.linspace(5, 7, side)


def sigmoid(speeds, height=0.9, centre=9.0, width=1.6):
    return height / (1 + np.exp((centre - speeds) / width))


def random_problem(seed, sites=(4, 3), days=40, mean_weight=0.0, **changes):
    """Its objective is firm output, unless `changes` name another."""
    random, count = np.random.default_rng(seed), sum(sites)
    technology = np.repeat(np.arange(len(sites)), sites)
    rated_mw = np.array([6.0, 1.5, 4.0])[technology]
    figures = {
        "output_mw": np.ascontiguousarray(
            (0.5 * weather(days, count, seed) + 0.5 * random.random((days, count)) ** 2).T
        )
        * rated_mw[:, None],
        "technology": technology,
        "rated_mw": rated_mw,
        "annual_cost_usd": random.uniform(2e6, 4e6, count),
        "built_units": np.zeros(count),
        "max_units": random.integers(2, 5, count).astype(float),
        "latitude": random.uniform(35, 36, count),
        "longitude": random.uniform(-76, -75, count),
        "units": tuple(int(n) for n in random.integers(2, 5, len(sites))),
        "radius_km": float(random.uniform(35, 70)),
        "objective": FirmOutput(float(random.choice([0.05, 0.13, 0.3])), mean_weight),
    }
    return Problem(**figures | changes)


def score(problem, units):
    """The plan's objective, with the sign that makes more better."""
    return problem.objective.plan(problem, units).score


def score_bound(problem, point):
    return problem.objective.sign * point.bound
