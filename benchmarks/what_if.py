"""Cases of costs on the Nordic demand study: against the same edits in turn, tenfold, and on a cluster."""

import os
import shutil
import signal
import threading
import time

import numpy as np
import polars as pl
import yaml

from benchmarks.harness import disk_mb, main, measured, query, show, variant
from warehouse.publish.summaries import TABLES

KEY = "frontiers.supply.storage.annual_cost_usd_per_mwh"
COSTS = "select case_name, point, annual_cost_usd from what_if.frontier_points"


def _costs_usd(count):
    """From half to one and a half times the study's own."""
    return np.linspace(10_000, 30_000, count).round().astype(int).tolist()


def _study(arguments, name, **sections):
    return variant(arguments.shared / "studies/nordic-demand.yaml", arguments.work / f"{name}.yaml", **sections)


def _after_the_study(arguments, name):
    """A workspace in which the study itself has run."""
    workspace = arguments.work / name
    shutil.rmtree(workspace, ignore_errors=True)
    measured("run", _study(arguments, name), "-w", workspace)
    return workspace


def _as_cases(arguments, name, count, *options):
    workspace = _after_the_study(arguments, name)
    one_mb = disk_mb(workspace)
    file = _study(arguments, name, what_if={"store": {KEY: _costs_usd(count)}})
    seconds, peak_gb = measured("run", file, "-w", workspace, *options)
    return workspace, {
        "run": f"{count} cases",
        "s": seconds,
        "peak GB": peak_gb,
        "disk over one": disk_mb(workspace) / one_mb,
    }


def twenty(arguments):
    with_cases, figures = _as_cases(arguments, "cases", 20)
    found = query(with_cases, COSTS)
    workspace = _after_the_study(arguments, "edits")
    one_mb = disk_mb(workspace)
    file = arguments.work / "edits.yaml"
    study = yaml.safe_load(file.read_text())
    runs = []
    differences = []
    for cost_usd in _costs_usd(20):
        study["frontiers"]["supply"]["storage"]["annual_cost_usd_per_mwh"] = cost_usd
        file.write_text(yaml.safe_dump(study))
        runs.append(measured("run", file, "-w", workspace))
        alone = query(workspace, "from frontier_points order by point")["annual_cost_usd"]
        case = found.filter(pl.col("case_name") == f"store={cost_usd}").sort("point")["annual_cost_usd"]
        differences.append((case / alone - 1).abs().max())
    seconds, peaks_gb = zip(*runs, strict=True)
    edits = {
        "run": "20 edits",
        "s": sum(seconds),
        "peak GB": max(peaks_gb),
        "disk over one": disk_mb(workspace) / one_mb,
    }
    show(pl.DataFrame([figures, edits]))
    print(f"Cases over edits: {figures['s'] / edits['s']:.3f}. Costs differ by at most {max(differences):.4%}.")


def tenfold(arguments):
    few, many = (_as_cases(arguments, f"cases-{count}", count)[1] for count in (20, 200))
    show(pl.DataFrame([few, many]))
    print(f"Ten times the cases take {many['s'] / few['s']:.2f} times as long.")


def _kill_a_busy_worker(client, workspace):
    while not list(workspace.glob("lake/case/store*/*/manifest.json")):
        time.sleep(0.5)
    time.sleep(3)
    busy = next(address for address, tasks in client.processing().items() if tasks)
    os.kill(client.run(os.getpid, workers=[busy])[busy], signal.SIGKILL)
    print("A busy worker is killed.", flush=True)


def cluster(arguments):
    from distributed import Client, LocalCluster

    local, _ = _as_cases(arguments, "local", 6)
    shutil.rmtree(arguments.work / "remote", ignore_errors=True)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, silence_logs=50) as machines, Client(machines) as client:
        threading.Thread(target=_kill_a_busy_worker, args=(client, arguments.work / "remote"), daemon=True).start()
        remote, _ = _as_cases(arguments, "remote", 6, "--scheduler", machines.scheduler_address)
    tables = [*TABLES, "cases", "effects", "swings", "mixes", "choices", "regrets", "worst_regrets"]
    texts = [f"from what_if.{table} order by all" for table in tables]
    same = [query(local, text).equals(query(remote, text)) for text in texts]
    print(f"{sum(same)} of {len(same)} tables are equal.")


if __name__ == "__main__":
    main({"twenty": twenty, "tenfold": tenfold, "cluster": cluster})
