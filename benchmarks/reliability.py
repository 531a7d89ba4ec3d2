"""Runs of a small simulated study with every step, killed or starved of disk, against an undisturbed one."""

import json
import os
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import main, measured, query, timed
from tests import grids
from tests.support import OFFING, contents, hours, sigmoid, weather, wind_grid, windy_grid, write_study

KILLS = 30


def _write_inputs(folder, seed):
    speeds = windy_grid(4 * 400, 3, seed)
    wind_grid(speeds, "2015-01-01", 6).to_netcdf(folder / "wind.nc")
    output = {"time": hours(len(speeds), "2015-01-01", 6), "power_mw": 100 * sigmoid(speeds).mean(axis=(1, 2))}
    pl.DataFrame(output).write_csv(folder / "output.csv")
    flows = pl.DataFrame(100 * weather(1200, 2, seed, 0.95), ["a", "b"])
    flows.with_columns(time=pl.Series(hours(1200, "2013-01-01", 24))).write_csv(folder / "flow.csv")
    expansion = {
        "system": grids.write_plain(folder / "system"),
        "discount_rate": 0.05 + seed / 100,
        "portfolios": {"frontier": "f", "region": "coast", "years": 2030},
        "hurricanes": grids.write_storms(folder),
    }
    write_study(
        folder,
        holdout={"start": "2016-01-01"},
        sources={
            "wind": {"dataset": "netcdf", "path": "wind.nc", "simulated": True},
            "output": {"dataset": "production", "path": "output.csv", "timezone": "UTC"},
            "flow": {"dataset": "streamflow", "path": "flow.csv"},
        },
        technologies={"t": {"device": "offshore_wind_6mw", "source": "wind", "annual_cost_usd": 2e6}},
        calibrations={"c": {"wind": "wind", "production": "output", "installed_mw": 100}},
        scenarios={"g": {"method": "gan", "years": 2, "training_steps": 100}},
        frontiers={"f": {"units": {"t": 8}, "scenarios": "g", "points": 2}},
        expansions={"e": expansion},
        forecasts={"w": {"flow": "flow"}},
    )


def _start(folder):
    return subprocess.Popen(
        [*OFFING, "run", "study.yaml", "-w", "w"],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def _finish(folder):
    """The tables after an undisturbed run."""
    with _start(folder) as process:
        errors = process.stderr.read()
    assert process.returncode == 0, errors
    return contents(folder / "w/warehouse.duckdb")


def _prepared(work):
    """A published workspace whose inputs have all changed; its tables; and the tables and log of its next run."""
    before, after = work / "before", work / "after"
    if not (after / "done").exists():
        for folder in (before, after):
            shutil.rmtree(folder, ignore_errors=True)
        before.mkdir()
        _write_inputs(before, 0)
        _finish(before)
        _write_inputs(before, 1)
        _finish(shutil.copytree(before, after))
        (after / "done").touch()
    log = [json.loads((after / "w/lake/runs" / name).read_text()) for name in sorted(_runs(after) - _runs(before))]
    return before, contents(before / "w/warehouse.duckdb"), contents(after / "w/warehouse.duckdb"), log


def _runs(folder):
    return {file.name for file in (folder / "w/lake/runs").glob("*.json")}


def _differing(tables, wanted):
    return sorted(".".join(name) for name in {*tables, *wanted} if tables.get(name) != wanted.get(name))


def kills(arguments):
    """Each trial kills one run within a step. Every step is chosen once, and the rest by their length."""
    before, old, new, log = _prepared(arguments.work)
    lengths = [run["seconds"] for run in log]
    steps = [*range(len(log)), *random.Random(0).choices(range(len(log)), lengths, k=KILLS - len(log))]
    for seed, step in enumerate(steps):
        shutil.rmtree(folder := arguments.work / "killed", ignore_errors=True)
        known = len(_runs(shutil.copytree(before, folder)))
        with _start(folder) as process:
            while len(_runs(folder)) <= known + step:
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.002)
            time.sleep(share := random.Random(seed).uniform(0, 0.95) * lengths[step])
            process.kill()  # itself alone: a dbt that it started lives on
        seen = contents(folder / "w/warehouse.duckdb")
        state = "old" if seen == old else "new" if seen == new else f"MIXED {_differing(seen, old)}"
        label = f"{seed:2} {log[step]['step']} {log[step]['name']} +{share:.2f} s, exit {process.returncode}"
        print(f"{label}: published {state}; next run differs in {_differing(_finish(folder), new)}", flush=True)


def disk(arguments):
    """Runs on a real file system, of its own mount namespace, with less and less of it taken up."""
    if not os.environ.get("OFFING_OWN_MOUNTS"):
        command = ["unshare", "--map-root-user", "--mount", sys.executable, "-m", "benchmarks.reliability", "disk"]
        subprocess.run([*command, "--work", arguments.work], env=os.environ | {"OFFING_OWN_MOUNTS": "1"}, check=True)
        return
    before, old, new, _ = _prepared(arguments.work)
    (small := arguments.work / "small").mkdir(exist_ok=True)
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=400m", "tmpfs", small], check=True)
    folder, ballast = shutil.copytree(before, small / "study"), small / "ballast"
    for free_mb in (0, 0.05, 2, 8, 16, 24, 32):
        ballast.unlink(missing_ok=True)
        ballast.write_bytes(bytes(shutil.disk_usage(small).free - int(free_mb * 1e6)))
        with _start(folder) as process:
            last = process.stderr.read().splitlines()[-1]
        ballast.unlink()
        seen = contents(folder / "w/warehouse.duckdb")
        print(f"{free_mb} MB free: exit {process.returncode}, whole {seen in (old, new)}. {last[:160]}", flush=True)
    print(f"With room, the next run differs in {_differing(_finish(folder), new)}")


def demo(arguments):
    """The demo's page, and the cookbook's queries on it."""
    shutil.rmtree(workspace := arguments.work / "demo", ignore_errors=True)
    print("{:.0f} s, {:.1f} GB".format(*measured("demo", "-w", workspace)))
    print(f"report.html: {(workspace / 'report.html').stat().st_size / 1e6:.1f} MB")
    blocks = (Path(__file__).parents[1] / "docs/cookbook.md").read_text("utf-8").split("```")[1::2]
    results = [timed(lambda text=block[3:]: query(workspace, text)) for block in blocks if block.startswith("sql")]
    print("rows", [len(rows) for rows, _ in results], "seconds", np.round([seconds for _, seconds in results], 2))


if __name__ == "__main__":
    main({part.__name__: part for part in (kills, disk, demo)})
