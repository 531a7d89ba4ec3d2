"""Runs of a small simulated study with every step, killed or starved of disk, against an undisturbed one."""

import json
import os
import random
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.harness import main, measured, query, timed
from tests.studies import every_step_study
from tests.support import OFFING, contents

KILLS = 30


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
        every_step_study(before, 0, has_networks=True)
        _finish(before)
        every_step_study(before, 1, has_networks=True)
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

    def trial(seed, step):
        shutil.rmtree(folder := arguments.work / f"killed-{seed}", ignore_errors=True)
        known = len(_runs(shutil.copytree(before, folder)))
        with _start(folder) as process:
            while len(_runs(folder)) <= known + step:
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.01)
            time.sleep(share := random.Random(seed).uniform(0, 0.95) * lengths[step])
            process.kill()
        seen = contents(folder / "w/warehouse.duckdb")
        state = "old" if seen == old else "new" if seen == new else f"MIXED {_differing(seen, old)}"
        label = f"{seed:2} {log[step]['step']} {log[step]['name']} +{share:.2f} s, exit {process.returncode}"
        print(f"{label}: published {state}; next run differs in {_differing(_finish(folder), new)}", flush=True)
        shutil.rmtree(folder)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(trial, range(KILLS), steps))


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
