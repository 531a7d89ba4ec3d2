"""The jobs of a study's frontiers. Each fills the core from the run's tables, and stores what its question gives."""

from contextlib import ExitStack

from pipelines.common.scenario_sets import feasible_sites, frontier_rows, ruled_out_sites
from pipelines.common.stored_sets import StoredSet, check_size, read_sites, sites_database
from pipelines.core.plans import Plans
from pipelines.core.sites import Site
from pipelines.questions.fleet import Fleet, Row, sites_for
from pipelines.questions.judging import Sets
from pipelines.questions.plan_tables import Tables, plans_from
from pipelines.questions.solving import Solver, solver_of
from warehouse.database import connect
from warehouse.lake.results import Result, Work
from warehouse.lake.tables import TableWriter, read_table, with_columns
from warehouse.study.schema import Study


def _solver(study: Study, name: str, sites: Result, feasible: list[Site]) -> Solver:
    def rows_of(table: str) -> list[Row]:
        with connect(sites_database(sites)) as connection:
            return frontier_rows(connection, name, table)

    keys = study.frontiers[name]
    return solver_of(Fleet(name, keys, sites_for(keys, feasible), study.placer("frontiers", name), rows_of))


def check_frontiers(study: Study, sites: Result) -> None:
    with connect(sites_database(sites)) as connection:
        feasible = feasible_sites(connection)
        ruled_out = ruled_out_sites(connection)
    observed = StoredSet.observed(sites)
    for name, keys in study.frontiers.items():
        solver = _solver(study, name, sites, feasible)
        solver.check(feasible, ruled_out)
        real = study.real_set(keys.scenarios)
        if real not in observed:
            remedy = "Choose another, or an earlier holdout."
            raise solver.fleet.error("scenarios", f"the set '{real}' is empty", remedy)
        steps = observed[real].scenarios if real == keys.scenarios else 365 * study.scenarios[keys.scenarios].years
        check_size(solver.fleet.place("scenarios"), len(solver.sites.tranches), steps)


def _store(tables: Tables, name: str, work: Work) -> None:
    with ExitStack() as stack:
        writers: dict[str, TableWriter] = {}
        for table, data in tables:
            if table not in writers:
                writers[table] = stack.enter_context(TableWriter(work.folder, table))
            writers[table].write(with_columns(data, frontier=name))


def _plans(solver: Solver, solved: Result) -> Plans:
    points = read_table(solved.files("solved_points"), "solved_points").to_pylist()
    allocations = read_table(solved.files("solved_allocations"), "solved_allocations").to_pylist()
    return plans_from(solver.sites, points, allocations)


def optimize(study: Study, name: str, stored: StoredSet, work: Work) -> None:
    solver = _solver(study, name, stored.sites, read_sites(stored.sites))
    _store(solver.tables(solver.solve(stored.series(), work)), name, work)


def validate(study: Study, solved: Result, real: StoredSet, work: Work) -> None:
    solver = _solver(study, solved.name, real.sites, read_sites(real.sites))
    plans = _plans(solver, solved)
    if plans.planned:
        _store(solver.validate(plans, real.series(), work), solved.name, work)


def price_limits(study: Study, solved: Result, stored: StoredSet, work: Work) -> None:
    solver = _solver(study, solved.name, stored.sites, read_sites(stored.sites))
    plans = _plans(solver, solved)
    if plans.planned:
        _store(solver.price_limits(plans, stored.series(), work), solved.name, work)


def check(study: Study, solved: Result, stored: dict[str, StoredSet], work: Work) -> None:
    solver = _solver(study, solved.name, stored["history"].sites, read_sites(stored["history"].sites))
    plans = _plans(solver, solved)
    if not plans.planned:
        return
    real = study.real_set(solver.keys.scenarios)
    every = {name: each.series() for name, each in stored.items()}
    sets = Sets(every, solver.keys.scenarios, real, study.holdout_sets().get(real))
    _store(solver.judge(plans, sets, work), solved.name, work)
    _store(solver.operate(plans, sets, work), solved.name, work)
