"""Jobs shared with other processes."""

import operator
import os
import subprocess
import sys
import threading
import time
from functools import partial

import pytest

from tests.support import ROOT, Outcome, contents, own_source, write_study
from warehouse import workers
from warehouse.errors import InputError, RunError
from warehouse.lake.side_by_side import SharedJobs
from warehouse.workers import Worker


@pytest.fixture
def worker():
    worker = Worker(["json"])
    assert worker.wait_until_ready()
    yield worker
    worker.stop()


def refuse():
    raise InputError("a.csv, line 2", "it is wrong", "Mend it.")


def spin(started):
    started.touch()
    while True:
        time.sleep(0.01)


def test_a_worker_gives_back_values_and_errors_whatever_is_printed(worker):
    assert worker.call(os.getpid) != os.getpid()
    assert worker.call(partial(os.write, 1, b"noise")) == 5
    with pytest.raises(InputError, match=r"a\.csv, line 2: it is wrong\. Mend it"):
        worker.call(refuse)
    worker.interrupt()  # it has no task, so the next is not stopped
    time.sleep(0.2)
    assert worker.call(partial(operator.add, 1, 2)) == 3


def has_imported(module):
    return module in sys.modules


def test_a_worker_imports_ahead_and_skips_what_is_lacking(worker):
    assert not worker.call(partial(has_imported, "wave"))
    worker.import_ahead(["no_such_module", "wave"])
    assert worker.call(partial(has_imported, "wave"))


def test_ctrl_c_reaches_a_workers_task(worker, tmp_path):
    def interrupt_once_started():
        while not (tmp_path / "started").exists():
            time.sleep(0.01)
        worker.interrupt()

    threading.Thread(target=interrupt_once_started).start()
    with pytest.raises(KeyboardInterrupt):
        worker.call(partial(spin, tmp_path / "started"))


def test_a_worker_that_dies_is_reported(worker):
    with pytest.raises(RunError, match="OMP_NUM_THREADS=1"):
        worker.call(partial(os._exit, 1))


def test_a_busy_worker_ends_with_its_killed_parent(tmp_path):
    script = (
        "import functools, pathlib, sys; from tests.warehouse.test_workers import Worker, spin; "
        "w = Worker([]); w.wait_until_ready(); w.call(functools.partial(spin, pathlib.Path(sys.argv[1])))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, tmp_path / "started"], cwd=ROOT, stderr=subprocess.PIPE
    ) as parent:
        while not (tmp_path / "started").exists():
            assert parent.poll() is None
            time.sleep(0.01)
        parent.kill()
        parent.communicate(timeout=60)  # the worker holds the same pipe open for as long as it lives


@pytest.mark.parametrize(("limit", "spare"), [("1", 0), ("2", 1), ("", 3), ("4,2", 3)])
def test_omp_num_threads_limits_the_workers(monkeypatch, limit, spare):
    monkeypatch.setattr(workers, "cores", lambda: 16)
    monkeypatch.setenv("OMP_NUM_THREADS", limit)
    assert workers.spare_cores() == spare


def test_a_study_gives_the_same_tables_with_a_worker(tmp_path, monkeypatch):
    fleet = {"units": {"wind": 9, "wave": 7}, "radius_km": 70, "points": 3}
    frontiers = {"firm": fleet, "steady": fleet | {"risk": "variance"}, "supply": {"risk": "shortfall", "demand": 20}}
    study = write_study(tmp_path, sources=own_source(tmp_path, sites=30), frontiers=frontiers)
    alone = Outcome(study, "optimize", tmp_path / "alone")
    sent = []

    def run_once_ready(self, ready, later_modules, run=SharedJobs.run):
        assert ready[0].wait_until_ready()
        run(self, ready, later_modules)

    monkeypatch.setattr("pipelines.optimize.workers.spare_cores", lambda: 1)
    monkeypatch.setattr(SharedJobs, "run", run_once_ready)
    monkeypatch.setattr(Worker, "call", lambda self, task, call=Worker.call: sent.append(task) or call(self, task))
    shared = Outcome(study, "optimize", tmp_path / "shared")
    assert sent and shared.done == alone.done and shared.warnings == alone.warnings
    assert contents(shared.workspace.database) == contents(alone.workspace.database)
