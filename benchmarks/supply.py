"""A supply with several stores, backup plant or a market: beside published optima, PyPSA and PIQP, and over decades."""

import logging
import shutil
from dataclasses import replace

import numpy as np
import piqp
import polars as pl
import pypsa
from scipy import sparse
from threadpoolctl import threadpool_limits

from benchmarks.harness import main, measured, problem_of, query, show, step_seconds, timed
from pipelines.solver.banded.interior import iterates
from pipelines.solver.points import Settings
from pipelines.solver.problem import HOURS_PER_YEAR
from pipelines.solver.search.region import Region
from pipelines.solver.supply.many_parts.choice import Choice
from pipelines.solver.supply.many_parts.program import SupplyProgram, Terms
from pipelines.solver.supply.objective import LeastCost
from pipelines.solver.supply.shares import solve_shares

_POINTS = "select frontier, share_met, status, annual_cost_usd, bound_usd, solve_seconds from frontier_points"
_GERMAN_USD = [90_941_962, 94_530_195, 144_850_961]


def _run(arguments, name):
    study = arguments.shared / f"supply/{name}.yaml"
    workspace = arguments.work / name
    shutil.rmtree(workspace, ignore_errors=True)
    whole_s, peak_gb = measured("run", study, "-w", workspace)
    solving_s = sum(seconds for job, seconds in step_seconds(workspace).items() if job.startswith("optimize"))
    print(f"{name}: {solving_s:.1f} s of solving. The whole run: {whole_s:.0f} s and {peak_gb:.2f} GB.", flush=True)
    return query(workspace, f"{_POINTS} order by frontier, point")


def _beside(points, known_usd):
    known = pl.Series(known_usd, dtype=pl.Float64)
    ratios = {
        f"{name} over known, less 1, %": 100 * (pl.col(name) / known - 1) for name in ("annual_cost_usd", "bound_usd")
    }
    show(points.with_columns(**ratios))


def us(arguments):
    published = pl.read_csv(arguments.shared / "data/us_storage/published.csv").sort("frontier")
    points = _run(arguments, "us-storage").with_columns(
        pl.col("annual_cost_usd", "bound_usd") / (1000 * HOURS_PER_YEAR)
    )
    _beside(points, published["usd_per_mwh"])


def germany(arguments):
    _beside(_run(arguments, "germany-market"), _GERMAN_USD)


def _nordic(arguments):
    study = arguments.shared / "supply/nordic-backup.yaml"
    workspace = arguments.work / "nordic-backup"
    if not workspace.exists():
        measured("optimize", study, "-w", workspace)
    return problem_of(study, workspace, "supply")


def first_hours(problem, hours):
    demand = replace(problem.objective.demand, power_mw=problem.objective.demand.power_mw[:hours])
    return replace(problem, output_mw=np.ascontiguousarray(problem.output_mw[:, :hours]), objective=LeastCost(demand))


def nordic(arguments):
    """Twenty years by Offing, and the first of them by PIQP, each on one core."""
    _beside(_run(arguments, "nordic-backup"), [11_189.5e6])
    problem = _nordic(arguments)
    year = replace(first_hours(problem, 8784), continuous=True)
    ours_usd = solve_shares(year, Settings(gap=1e-6), [0]).points[0].objective
    theirs_usd, theirs_s = by_piqp(year)
    print(f"One year: ${ours_usd:,.0f}; by PIQP ${theirs_usd:,.0f} in {theirs_s:.1f} s.")
    seconds = {}
    for years in (1, 2, 20):
        cut = first_hours(problem, years * HOURS_PER_YEAR)
        _, seconds[years] = timed(lambda cut=cut: solve_shares(cut, Settings(gap=0.001), [0]))
        print(f"{years} years: {seconds[years]:.1f} s, or {seconds[years] / theirs_s:.2f} of PIQP's one.", flush=True)
    print(f"Ten times the years take {seconds[20] / seconds[2]:.1f} times as long.")


def by_piqp(problem):
    """The least annual cost and the seconds of the solver, for cyclic stores and backup plant. In GW and M$."""
    demand = problem.objective.demand
    steps = len(demand.power_mw)
    same = sparse.eye_array(steps, format="csc")
    before = sparse.csc_array((np.ones(steps), (np.arange(steps), np.arange(-1, steps - 1) % steps)))
    ones = np.ones((steps, 1))
    costs = {"sites": problem.annual_cost_usd / problem.rated_mw / 1000, "curtailed": np.zeros(steps)}
    balance = {"sites": problem.output_mw.T / problem.rated_mw, "curtailed": -same}
    equalities = [balance]
    ratings = []
    for i, store in enumerate(demand.stores):
        charger = f"charger {i}" if store.has_charge_rating else f"mw {i}"
        costs[charger] = [(store.annual_cost_usd_per_charge_mw or 0) / 1000]
        costs |= {f"mw {i}": [store.annual_cost_usd_per_mw / 1000], f"mwh {i}": [store.annual_cost_usd_per_mwh / 1000]}
        costs |= {f"{flow} {i}": np.zeros(steps) for flow in ("in", "out", "level")}
        balance |= {f"in {i}": -same, f"out {i}": same}
        carried = {f"level {i}": before - same, f"in {i}": store.efficiency * same}
        equalities.append(carried | {f"out {i}": -same / store.discharge_efficiency})
        ratings += [
            {f"{flow} {i}": same, size: -ones}
            for flow, size in (("in", charger), ("out", f"mw {i}"), ("level", f"mwh {i}"))
        ]
    for i, backup in enumerate(demand.backups):
        costs[f"plant {i}"] = [backup.annual_cost_usd_per_mw / 1000]
        costs[f"made {i}"] = np.full(steps, demand.hours_a_year * backup.usd_per_mwh / 1000)
        balance[f"made {i}"] = same
        ratings.append({f"made {i}": same, f"plant {i}": -ones})

    def matrix(rows):
        blocks = [[sparse.csc_array(row.get(name, (steps, len(cost)))) for name, cost in costs.items()] for row in rows]
        return sparse.csc_matrix(sparse.block_array(blocks))

    cost = np.concatenate(list(costs.values()))
    upper = np.full(len(cost), np.inf)
    upper[: len(problem.rated_mw)] = problem.max_units * problem.rated_mw / 1000
    wanted = np.append(demand.power_mw / 1000, np.zeros(steps * len(demand.stores)))
    given = {"A": matrix(equalities), "b": wanted, "G": matrix(ratings), "h_u": np.zeros(steps * len(ratings))}
    solver = piqp.SparseSolver()
    solver.settings.eps_duality_gap_rel = 3e-4  # as near as Offing goes
    solver.settings.max_iter = 1000

    def solve():
        solver.setup(sparse.csc_matrix((len(cost), len(cost))), cost, **given, x_l=np.zeros(len(cost)), x_u=upper)
        assert solver.solve() == piqp.PIQP_SOLVED

    with threadpool_limits(1):
        _, seconds = timed(solve)
    return 1e6 * cost @ solver.result.x, seconds


def by_pypsa(problem):
    """The least annual cost of the cheapest supply. A store is two links and a tank."""
    demand = problem.objective.demand
    network = pypsa.Network()
    network.set_snapshots(range(len(demand.power_mw)))
    network.snapshot_weightings["objective"] = demand.hours_a_year
    network.add("Bus", "grid")
    network.add("Load", "load", bus="grid", p_set=demand.power_mw)
    sized = {"bus": "grid", "p_nom_extendable": True}
    network.add(
        "Generator",
        [f"site {i}" for i in range(len(problem.rated_mw))],
        p_nom_max=problem.max_units * problem.rated_mw,
        capital_cost=problem.annual_cost_usd / problem.rated_mw,
        p_max_pu=problem.output_mw.T / problem.rated_mw,
        **sized,
    )
    for i, backup in enumerate(demand.backups):
        costs = {"capital_cost": backup.annual_cost_usd_per_mw, "marginal_cost": backup.usd_per_mwh}
        network.add("Generator", f"backup {i}", **costs, **sized)
    market = demand.market
    if market:
        network.add("Generator", "buy", bus="grid", p_nom=market.buy_mw, marginal_cost=market.purchase_usd_per_mwh)
        selling = {"p_min_pu": -1, "p_max_pu": 0, "marginal_cost": market.price_usd_per_mwh}
        network.add("Generator", "sell", bus="grid", p_nom=market.sell_mw, **selling)
    for i, store in enumerate(demand.stores):
        tank = f"tank {i}"
        network.add("Bus", tank)
        cost = store.annual_cost_usd_per_mwh
        network.add("Store", tank, bus=tank, e_nom_extendable=True, e_cyclic=store.cyclic, capital_cost=cost)
        links = {
            f"in {i}": ("grid", tank, store.efficiency, store.annual_cost_usd_per_charge_mw or 0),
            f"out {i}": (
                tank,
                "grid",
                store.discharge_efficiency,
                store.annual_cost_usd_per_mw * store.discharge_efficiency,
            ),
        }
        for name, (start, end, efficiency, cost) in links.items():
            network.add(
                "Link", name, bus0=start, bus1=end, efficiency=efficiency, capital_cost=cost, p_nom_extendable=True
            )

    def shared_ratings(network, _):
        rating = network.model["Link-p_nom"]
        for i, store in enumerate(demand.stores):
            if not store.has_charge_rating:
                network.model.add_constraints(
                    rating.loc[f"in {i}"] - store.discharge_efficiency * rating.loc[f"out {i}"] == 0
                )

    logging.disable(logging.WARNING)
    _, ending = network.optimize(extra_functionality=shared_ratings, log_to_console=False, progress=False)
    assert ending == "optimal"
    return network.objective


def one_year(arguments):
    """Germany's first year, and the first Nordic one on the sites that Offing's plan for it uses and three more."""
    study = arguments.shared / "supply/germany-market.yaml"
    measured("optimize", study, "-w", arguments.work / "germany-market")
    german = problem_of(study, arguments.work / "germany-market", "supply")
    market = german.objective.demand.market
    market = replace(market, price_usd_per_mwh=market.price_usd_per_mwh[:8760])
    german = first_hours(replace(german, objective=LeastCost(replace(german.objective.demand, market=market))), 8760)
    year = replace(first_hours(_nordic(arguments), 8784), continuous=True)
    is_kept = solve_shares(year, Settings(gap=1e-4), [0]).points[0].units > 0
    is_kept[np.flatnonzero(~is_kept)[::20]] = True
    of_sites = ("output_mw", "rated_mw", "annual_cost_usd", "built_units", "max_units", "latitude", "longitude")
    year = replace(
        year,
        **{name: getattr(year, name)[is_kept] for name in of_sites},
        technology=np.zeros(is_kept.sum(), int),
        limits=None,
    )
    for name, problem in (("Germany", german), (f"Nordic, {is_kept.sum()} sites", year)):
        found, ours_s = timed(lambda problem=problem: solve_shares(problem, Settings(gap=1e-7), [0]))
        theirs_usd, theirs_s = timed(lambda problem=problem: by_pypsa(problem))
        print(
            f"{name}: ${found.points[0].objective:,.0f} in {ours_s:.1f} s; "
            f"PyPSA ${theirs_usd:,.0f} in {theirs_s:.0f} s.",
            flush=True,
        )


def iteration(arguments):
    """An iteration on the twenty Nordic years, beside reading the arrays that it works on once."""
    problem = _nordic(arguments)
    demand = problem.objective.demand
    region = Region(problem, problem.built_units, problem.caps, problem.rows(np.inf))
    program = SupplyProgram(demand, Choice.of(region, region.lower < region.upper), Terms(1, 1e9))
    with threadpool_limits(1):
        steps = iterates(program.banded, program.first_point())
        point = next(steps).point
        _, ten_s = timed(lambda: [next(steps) for _ in range(10)])
        # The point, a direction, the pulls and the weights; then each flow's cost, ease and worth.
        arrays = [problem.output_mw.ravel(), *(point.pairs.slacks.flat.copy() for _ in range(6))]
        arrays += [program.banded.flow_costs.ravel().copy() for _ in range(3)]
        read_s = min(timed(lambda: [values @ values for values in arrays])[1] for _ in range(9))
    megabytes = sum(values.nbytes for values in arrays) / 1e6
    print(
        f"An iteration: {100 * ten_s:.0f} ms. Reading its {megabytes:.0f} MB once: {1000 * read_s:.0f} ms, "
        f"or {ten_s / 10 / read_s:.1f} times less."
    )


def hostile(arguments, seeds=range(6000, 7000)):
    """More of the tests' random supplies, each held to HiGHS on the Pyomo model."""
    from tests.pipelines.solver.supply.random_supplies import random_supply
    from tests.pipelines.solver.supply.test_many_parts import check_against_highs

    statuses = []
    for seed in seeds:
        try:
            statuses += [point.status for point in check_against_highs(*random_supply(seed)).points]
        except AssertionError:
            statuses.append(f"FAILED on seed {seed}")
    show(pl.Series("status", statuses).value_counts(sort=True))


if __name__ == "__main__":
    main(
        {"us": us, "germany": germany, "nordic": nordic, "pypsa": one_year, "iteration": iteration, "hostile": hostile}
    )
