"""The jobs of a study's frontiers. Each fills the core from the run's tables, and stores what its question gives."""

from contextlib import ExitStack
from functools import partial

import numpy as np

from pipelines.common.stored_sets import (
    check_size,
    frontier_rows_of,
    listed_sites,
    read_series,
    read_sites,
    set_names,
    stored_sets,
)
from pipelines.core.plans import Plans
from pipelines.questions.fleet import Fleet, Row, sites_for
from pipelines.questions.judging import Sets
from pipelines.questions.plan_tables import Tables, plans_from, with_columns
from pipelines.questions.registry import questions
from pipelines.questions.solving import Solver, solver_of
from warehouse.lake.jobs import Work, code_of, result_of
from warehouse.lake.reads import World
from warehouse.lake.tables import TableWriter, read_table

_FOLDS_FILE = "folds.npz"
_LEARNED_FILE = "learned.npz"


def check_frontiers(world: World) -> None:
    study = world.study
    feasible, ruled_out = listed_sites(world.results["build"][0].folder)
    sets = stored_sets(world)
    for name, keys in study.frontiers.items():
        rows_of = partial(frontier_rows_of.peek, world, name)
        fleet = Fleet(name, keys, sites_for(keys, feasible), study.placer("frontiers", name), rows_of)
        solver_of(fleet).check(feasible, ruled_out)
        real = study.real_set(keys.scenarios)
        if real not in sets:
            raise fleet.error("scenarios", f"the set '{real}' is empty", "Choose another, or an earlier holdout.")
        steps = sets[real].scenarios if real == keys.scenarios else 365 * study.scenarios[keys.scenarios].years
        check_size(fleet.place("scenarios"), len(fleet.sites.tranches), steps)


def frontier_solver(work: Work, name: str) -> Solver:
    keys = work.study.frontiers[name]
    code_of(work, questions()[keys.risk].solver)
    sites = sites_for(keys, read_sites(work))
    place = work.study.placer("frontiers", name)
    return solver_of(Fleet(name, keys, sites, place, partial(frontier_rows_of, work, name)))


def _plans(work: Work, solver: Solver) -> Plans:
    solved = result_of(work, "optimize", work.name)

    def rows_of(table: str) -> list[Row]:
        return read_table(solved.files(table), table).to_pylist() if solved.files(table) else []

    own = {table: rows_of(table) for table in solver.point_tables}
    return plans_from(solver.fleet, rows_of("solved_points"), rows_of("solved_allocations"), own)


def _store(work: Work, tables: Tables) -> None:
    with ExitStack() as stack:
        writers: dict[str, TableWriter] = {}
        for table, data in tables:
            if table not in writers:
                writers[table] = stack.enter_context(TableWriter(work.folder, table))
            writers[table].write(with_columns(data, frontier=work.name))


def find_conditions(work: Work) -> None:
    solver = frontier_solver(work, work.name)
    work.facts["conditions"] = solver.conditions(read_series(work, solver.keys.scenarios))
    work.facts["technologies"] = solver.sites.technologies
    work.facts["sense"] = solver.sketch_objective().sign


def optimize(work: Work) -> None:
    solver = frontier_solver(work, work.name)
    if work.start and (work.start.folder / _LEARNED_FILE).is_file():
        with np.load(work.start.folder / _LEARNED_FILE) as stored:
            solver.learned = dict(stored)
    plans = solver.solve(read_series(work, solver.keys.scenarios), work)
    _store(work, solver.tables(plans))
    if plans.learned:
        np.savez(work.folder / _LEARNED_FILE, allow_pickle=False, **plans.learned)
    work.facts["plans"] = [f"Plan {point.number}: {point.summary}" for point in plans.points if point.summary]


def solve_folds(work: Work) -> None:
    solver = frontier_solver(work, work.name)
    units = solver.fold_units(read_series(work, work.study.real_set(solver.keys.scenarios)), work)
    if units is not None:
        np.savez_compressed(work.folder / _FOLDS_FILE, units=units)


def _fold_units(work: Work, solver: Solver) -> np.ndarray | None:
    if not solver.keys.has_own_folds:
        return None
    file = result_of(work, "folds", work.name).folder / _FOLDS_FILE
    if not file.is_file():
        return None
    with np.load(file) as stored:
        return np.asarray(stored["units"])


def validate(work: Work) -> None:
    solver = frontier_solver(work, work.name)
    plans = _plans(work, solver)
    if plans.planned:
        real = read_series(work, work.study.real_set(solver.keys.scenarios))
        _store(work, solver.validate(plans, real, _fold_units(work, solver), work))


def price_limits(work: Work) -> None:
    solver = frontier_solver(work, work.name)
    plans = _plans(work, solver)
    if plans.planned:
        _store(work, solver.price_limits(plans, read_series(work, solver.keys.scenarios), work))


def check(work: Work) -> None:
    solver = frontier_solver(work, work.name)
    plans = _plans(work, solver)
    if not plans.planned:
        return
    own = solver.keys.scenarios
    real = work.study.real_set(own)
    every = {name: read_series(work, name) for name in set_names(work)}
    sets = Sets(every, own, real, work.study.holdout_sets().get(real))
    _store(work, solver.judge(plans, sets, work))
    _store(work, solver.operate(plans, sets, work))
