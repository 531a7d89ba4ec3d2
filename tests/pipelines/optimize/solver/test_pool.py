"""The pool of processes changes nothing but the time that a search takes."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import wait

from pipelines.optimize.solver import pool
from pipelines.optimize.solver.frontier import Settings, solve_frontier
from tests.support import ROOT, random_problem


def solved(cores):
    problem = random_problem(3, (60, 40), 300, units=(9, 7), radius_km=30.0)
    points = solve_frontier(problem, Settings(points=3, gap=0.05, cores=cores)).points
    return [(point.units.tolist(), point.bound_mw) for point in points]


def test_the_answer_is_the_same_in_a_pool_and_after_one_of_its_processes_dies(monkeypatch):
    alone, others, in_pool = solved(1), set(multiprocessing.active_children()), []

    def solve(self, tasks, solve=pool.NodePool.solve):
        wait(self._warm_ups)
        if sum(in_pool) == 3 and in_pool[-1]:
            victim = (set(multiprocessing.active_children()) - others).pop()
            victim.terminate()
            victim.join()
        before_s = self._solving_s
        outcomes = solve(self, tasks)
        in_pool.append(self._solving_s == before_s)
        return outcomes

    monkeypatch.setattr(pool, "_START_AFTER_S", -1)
    monkeypatch.setattr(pool.NodePool, "solve", solve)
    assert solved(2) == alone
    assert sum(in_pool) >= 3 and not any(in_pool[-3:])


SCRIPT = """
import os, signal, sys
sys.path.insert(0, sys.argv[1])
from pipelines.optimize.solver.pool import NodePool

print("the script runs", flush=True)
with NodePool(None, sys.argv[2], 2) as pool:
    pool._start()
    print([future.exception() for future in pool._warm_ups], flush=True)
    os.kill(os.getpid(), signal.SIGKILL)
"""


def test_the_processes_do_not_run_a_script_again_nor_outlive_it(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    # They share the script's standard output, so this returns only when all of them have ended.
    ended = subprocess.run([sys.executable, script, ROOT, tmp_path], capture_output=True, text=True, timeout=300)
    assert ended.stdout == "the script runs\n[None, None]\n", ended.stderr
