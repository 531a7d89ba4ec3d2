"""A real Dask cluster of worker processes, on the loopback interface."""

import socket
from pathlib import Path

import numpy as np
import pytest
from distributed import LocalCluster

from tests.support import Outcome, offing, query_file, wind_grid, write_study


@pytest.mark.slow
def test_a_cluster_gives_the_local_answer_though_a_busy_worker_is_killed(tmp_path, monkeypatch):
    for year in range(2001, 2004):
        wind_grid(np.random.default_rng(year).uniform(0, 20, (240, 3, 3)), f"{year}-01-01").to_netcdf(
            tmp_path / f"{year}.nc"
        )
    write_study(
        tmp_path,
        sources={"s": {"dataset": "netcdf", "path": "*.nc"}},
        technologies={"wind": {"device": "onshore_wind_3mw", "source": "s", "min_coverage": 0}},
        frontiers={
            risk: {"risk": risk, "units": {"wind": 20}, "radius_km": 30, "points": 2} for risk in ("cvar", "variance")
        },
    )
    monkeypatch.setenv("OFFING_TEST_FOLDER", str(tmp_path))
    preload = [str(Path(__file__).with_name("dying_worker.py"))]
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50, preload=preload
    ) as cluster:
        result = offing("run", "study.yaml", "-w", "remote", "--scheduler", cluster.scheduler_address, cwd=tmp_path)
    assert result.returncode == 0 and "optimize 4 on the cluster" in result.stderr, result.stderr
    dead_process, lost_task = (tmp_path / "killed.log").read_text().split(" ", 1)
    finished = [line.split(" ", 1) for line in (tmp_path / "finished.log").read_text().splitlines()]
    finishers = [process for process, task in finished if task == lost_task]
    assert finishers and dead_process not in finishers
    Outcome(tmp_path / "study.yaml", "optimize", tmp_path / "local")
    for query in ("from sites", "from frontier_allocations", "from capacity_factors order by all"):
        assert len(query_file(tmp_path / "local/warehouse.duckdb", query)), query
        assert query_file(tmp_path / "remote/warehouse.duckdb", query).equals(
            query_file(tmp_path / "local/warehouse.duckdb", query)
        )


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    from warehouse import cluster
    from warehouse.errors import InputError

    monkeypatch.setattr(cluster, "_CONNECT_S", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            cluster.compute([int], f"tcp://127.0.0.1:{unused.getsockname()[1]}", print)
