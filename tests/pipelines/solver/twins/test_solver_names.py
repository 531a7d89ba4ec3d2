"""A study names a solver, and never a program."""

import os

import pandas as pd
import pytest

import offing
from pipelines.solver.twins.other_solvers import find_solver, is_known_solver
from tests.support import hours, own_source, run_study, weather


@pytest.fixture
def trace(tmp_path, monkeypatch):
    """The file that the program `mine` leaves if it is run. That is in the current folder, and on the PATH."""
    program = tmp_path / "mine"
    program.write_text(f"#!/bin/sh\n: > '{tmp_path}/ran'\n")
    program.chmod(0o755)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    return tmp_path / "ran"


@pytest.mark.parametrize("name", ["./mine", "{folder}/mine", "mine", "asl:mine", "asl:./mine", "py:mine", "_mock_asl"])
def test_a_call_runs_no_program(tmp_path, trace, name):
    name = name.format(folder=tmp_path)
    series = pd.DataFrame(weather(40, 2), hours(40, step=24), ["a", "b"])
    sites = pd.DataFrame({"site_id": ["a", "b"], "rated_mw": 1, "annual_cost_usd": 1e5, "max_units": 2})
    with pytest.raises(offing.InputError, match=r"\(solver\): .*(no solver|not a solver's name)"):
        offing.solve_frontier(series, sites, total_mw=2, solver=name)
    assert find_solver(name) is None and not trace.exists()


def test_a_study_with_a_path_is_refused_before_any_step(tmp_path, trace):
    with pytest.raises(offing.InputError, match=r"line \d+ \(frontiers.f.solver\): .*cannot name a program"):
        run_study(tmp_path, sources=own_source(tmp_path), frontiers={"f": {"total_mw": 6, "solver": "./mine"}})
    assert not trace.exists() and not (tmp_path / "workspace").exists()


def test_a_program_beside_the_study_does_not_pass_for_a_solver(tmp_path, trace, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path / "nothing"))
    (tmp_path / "mine").rename(tmp_path / "bonmin")
    assert find_solver("bonmin") is None and not trace.exists()


def test_real_names_stay_known():
    names = "highs appsi_highs gurobi gurobi_direct cplex_persistent xpress mosek scip cbc glpk ipopt baron"
    assert all(map(is_known_solver, [*names.split(), "mindtpy.oa", "bonmin", "couenne", "asl:scip"]))
    assert find_solver("highs") and find_solver("appsi_highs")
