"""Solving a case or a tree of storms, and writing what it gives to the lake."""

import time
from collections import defaultdict
from dataclasses import asdict, replace
from typing import Any

from pipelines.expand import policies
from pipelines.expand.break_even import Market, Offer
from pipelines.expand.case_warnings import case_warnings, offer_warnings
from pipelines.expand.cases import mandated, under
from pipelines.expand.credits import capacity_credit
from pipelines.expand.inputs import Row, Tables, read_storms, read_system
from pipelines.expand.outcomes import Outcome
from pipelines.expand.pools import Pools
from pipelines.expand.programme import USD
from pipelines.expand.solver import NoOptimum
from pipelines.expand.system import System
from pipelines.expand.tree import storm_tree
from warehouse.errors import InputError, listed
from warehouse.lake.jobs import Work
from warehouse.lake.tables import write_table
from warehouse.memory import collecting_often, releasing_memory
from warehouse.notes import Warn, ignore
from warehouse.study.power_system import Case
from warehouse.study.schema import Study

MOST_VARIABLES = 5_000_000  # about 10 GB in Pyomo
_COSTS = ("capital", "fixed", "variable", "emissions")
_POLICIES = (("aware", policies.aware, "expected_cost_usd"), ("ignoring", policies.ignoring, "ignoring_cost_usd"))
_WHY = {
    "infeasible": "no plan meets its demand, reserve and limits",
    "unbounded": "something in it earns money without limit",
    "time_limit": "it was not solved within `time_limit_s`",
}


def case_system(study: Study, name: str, case: str, tables: Tables) -> System:
    system = read_system(tables)
    changes = study.expansions[name].cases.get(case, Case())
    for pattern in changes.mandates_mw:
        if not mandated(system, pattern):
            place = study.place("expansions", name, "cases", case, "mandates_mw", pattern)
            raise InputError(
                place, f"'{pattern}' is no power station or store", "Name the plant, and not its fuel or a line."
            )
    return under(system, changes)


def read_offers(
    study: Study, name: str, tables: Tables, facts: dict[str, Any], note: Warn = ignore
) -> dict[tuple[str, int], Offer]:
    """The plans that an expansion values, by frontier and point. `facts` are the system's."""
    settings = study.expansions[name].portfolios
    if not settings:
        return {}
    offers = {}
    profiles = tables.by("intermediate.int_grid_profiles", "frontier", "point")
    for plan in tables.rows("intermediate.int_grid_plans"):
        key = plan["frontier"], plan["point"]
        if any(row["output_mw"] is None for row in profiles[key]):
            problem = f"the history of '{key[0]}' does not cover every season and hour of the system"
            raise InputError(study.place("expansions", name, "portfolios"), problem, "Give it a whole year of weather.")
        credit, method = capacity_credit(study, name, plan, note)
        offers[key] = Offer(
            settings.region or facts["regions"][0],
            settings.commodity or facts["supply"][0],
            plan["capacity_mw"],
            tuple(row["output_mw"] / plan["capacity_mw"] for row in profiles[key]),
            credit,
            settings.life_years,
            tuple(settings.standards),
            method,
        )
    if facts["standards"] and not settings.states("standards"):
        note(
            "system_assumed",
            f"The plans count towards none of the standards of '{name}' ({listed(facts['standards'])}). "
            "Set `standards` if they do.",
        )
    return offers


def _check_size(study: Study, name: str, system: System, periods: list[int]) -> None:
    pools = Pools(system)
    count = len(system.slices) * sum(len(pools[period]) for period in periods)
    if count > MOST_VARIABLES:
        problem = f"the model would have over {count:,} variables, and may have {MOST_VARIABLES:,}"
        raise InputError(study.place("expansions", name), problem, "Merge hours with `block_starts_h`.")


@releasing_memory()
def solve_case(
    study: Study, name: str, case: str, tables: Tables, offers: dict[tuple[str, int], Offer], work: Work
) -> None:
    """Write one case's least-cost plan and the worth of each offer. A case with no optimum gets only its status."""
    settings = study.expansions[name]
    started = time.monotonic()
    system = case_system(study, name, case, tables)
    about = {"expansion": name, "expansion_case": case}
    _check_size(study, name, system, list(system.periods))
    work.notes += case_warnings(name, system, settings.cases.get(case, Case()))
    work.notes += offer_warnings(name, system, {offer.commodity for offer in offers.values()})
    market = Market(system, list(offers.values()), started + settings.time_limit_s)
    summary: Row = {"status": "optimal", "is_simulated": settings.simulated}
    found: dict[str, list[Row]] = defaultdict(list)
    try:
        cost = market.solver.solve()
        outcomes = {node.period: Outcome(market.model, market.solver, node) for node in market.model.stages}
        for part in _COSTS:
            summary[f"{part}_usd"] = sum(outcome.costs_usd.get(part, 0) for outcome in outcomes.values())
        summary["solve_seconds"] = time.monotonic() - started
        for period, outcome in outcomes.items():
            solved = {
                "solved_capacity": outcome.capacity(),
                "solved_dispatch": outcome.dispatch(),
                "solved_emissions": outcome.emissions(),
            }
            for table, solved_rows in solved.items():
                found[table] += [row | {"period": period} for row in solved_rows]
        if offers and settings.portfolios:
            _add_break_evens(market, cost, list(offers), settings.portfolios.years, found, work)
    except NoOptimum as error:
        status = error.status
        if found:
            work.note("no_solution", f"'{name}': some plans have no break-even, since {_WHY[status]}.")
        else:
            summary |= {"status": status, "solve_seconds": time.monotonic() - started}
            is_mandated = status == "infeasible" and settings.cases.get(case, Case()).mandates_mw
            mandates = ", its mandates among them" if is_mandated else ""
            work.note("no_solution", f"The case '{case}' of '{name}' has no result: {_WHY[status]}{mandates}.")
    for table, rows in (found | {"solved_cases": [summary]}).items():
        shared = {"expansion": name} if table == "plan_profiles" else about
        write_table(work.folder, table, [row | shared for row in rows])


def _add_break_evens(
    market: Market, cost: float, keys: list[tuple[str, int]], years: list[int], found: dict[str, list[Row]], work: Work
) -> None:
    plans = [{"frontier": frontier, "point": point} for frontier, point in keys]
    for plan, offer in zip(plans, market.offers, strict=True):
        for part, share in zip(market.system.slices, offer.availability, strict=True):
            clock = {"season": part.season, "start_h": part.start_h, "length_h": part.length_h}
            found["plan_profiles"].append(plan | clock | {"output_mw": share * offer.capacity_mw})
    for i, year, worth in market.worths(cost, years):
        offer = market.offers[i]
        credit = {"capacity_credit": offer.capacity_credit, "credit_method": offer.credit_method}
        found["plan_values"].append(plans[i] | asdict(worth) | credit | {"year": year})
        work.advance((i + 1) / (len(plans) + 1))


@releasing_memory()
@collecting_often()
def solve_storms(study: Study, name: str, tables: Tables, work: Work) -> None:
    """Write the cost and capacity at each node of the tree of storms, planning for them and ignoring them."""
    settings = study.expansions[name]
    started = time.monotonic()
    assert settings.hurricanes
    system = case_system(study, name, settings.hurricanes.case, tables)
    deadline = started + settings.time_limit_s
    # One first level for every period would tie the branches together, and could overfill a damaged store.
    system = replace(system, conventions=replace(system.conventions, shares_first_level=False))
    root = storm_tree(system, read_storms(tables, system, "high"), read_storms(tables, system, "low"))
    nodes = sorted(root.walk(), key=lambda node: node.period)
    _check_size(study, name, system, [node.period for node in nodes])
    numbers = {node: number for number, node in enumerate(nodes)}
    parents = {child: numbers[node] for node in nodes for child in node.children}
    summary: Row = {"expansion_case": settings.hurricanes.case, "scenarios": sum(not node.children for node in nodes)}
    found: dict[str, list[Row]] = defaultdict(list, solved_damage=tables.rows("intermediate.int_storm_damage"))
    try:
        summary["calm_cost_usd"] = Market(system, [], deadline).solver.solve() * USD
        for step, (policy, follow, column) in enumerate(_POLICIES):
            visited: list[Row] = []
            standing: list[Row] = []
            for node, outcome in follow(Pools(system), system, root, deadline):
                key = {"policy": policy, "node": numbers[node]}
                about = {"period": node.period, "storms": node.storms, "probability": node.probability}
                visited.append(key | about | {"parent": parents.get(node), "cost_usd": sum(outcome.costs_usd.values())})
                standing += [key | row for row in outcome.capacity()]
                work.advance((step + len(visited) / len(nodes)) / 2)
            summary |= {column: sum(row["probability"] * row["cost_usd"] for row in visited), "status": "optimal"}
            found["solved_nodes"] += visited
            found["solved_storm_capacity"] += standing
    except NoOptimum as error:
        what = "the cost of ignoring them" if "status" in summary else "their expected cost"
        work.note("no_solution", f"The hurricanes of '{name}' lack {what}: {_WHY[error.status]}.")
        summary.setdefault("status", error.status)
    found["solved_storms"] = [summary | {"solve_seconds": time.monotonic() - started}]
    for table, rows in found.items():
        write_table(work.folder, table, [row | {"expansion": name} for row in rows])
