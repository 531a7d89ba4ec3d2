"""A frontier with `risk: shortfall`: its demand and store, its least costs, and the dispatch of its plans."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from pipelines.common.scenario_sets import StoredSet
from pipelines.core.plans import Plans
from pipelines.questions.fleet import Fleet
from pipelines.questions.interrupts import catching_interrupt
from pipelines.questions.plan_tables import finite, note_stopped, plan_tables, write_plans
from pipelines.solver.problem import Problem
from pipelines.solver.supply.demand import NO_STORE, Demand, Store, StoreSize
from pipelines.solver.supply.dispatch import Dispatch
from pipelines.solver.supply.shares import Shares, solve_shares
from warehouse.errors import listed
from warehouse.lake.results import Work
from warehouse.lake.tables import TableWriter
from warehouse.notes import Note, Warn, ignore
from warehouse.study.catalog import device_figures
from warehouse.study.frontiers import STORE_FIGURES, Frontier

_BRIDGED_HOURS = 24  # a store keeps its charge across a gap of up to this
_SHORTEST_YEAR_HOURS = 30 * 24  # less of a year than this joins its neighbour


@dataclass(frozen=True)
class Load:
    """A demand on the steps of one set."""

    steps: np.ndarray  # the scenarios that have a demand
    gaps_hours: np.ndarray  # missing before each of them
    demand: Demand


def store_of(fleet: Fleet, figures: dict[str, dict[str, float]]) -> Store:
    """The frontier's store, with its `figures` from `frontier_stores`. Hours beside one size give the other."""
    given = fleet.frontier.storage
    if given is None:
        return NO_STORE
    store = Store(**figures[fleet.name], mw=given.mw, mwh=given.mwh, hours=given.hours)
    if store.hours and store.mw is not None:
        return replace(store, mwh=store.mw * store.hours, hours=None)
    if store.hours and store.mwh is not None:
        return replace(store, mw=store.mwh / store.hours, hours=None)
    return store


def load_on(
    frontier: Frontier, store: Store, times: np.ndarray, step_hours: int, power_mw: np.ndarray, is_generated: bool
) -> Load | None:
    """From the time and the demand of each step, which may be NaN. None if no step has any."""
    steps = np.flatnonzero(~np.isnan(power_mw))
    if not power_mw[steps].any():
        return None
    gaps_hours = np.append(0, np.diff(times[steps]).astype(int) - step_hours)
    periods = [0]
    if frontier.each_year:
        years = steps // 365 if is_generated else times[steps].astype("datetime64[Y]")
        for start in (np.flatnonzero(np.diff(years)) + 1).tolist():
            is_long = min(start - periods[-1], len(steps) - start) * step_hours >= _SHORTEST_YEAR_HOURS
            if is_long and power_mw[steps[periods[-1] : start]].any() and power_mw[steps[start:]].any():
                periods.append(start)
    runs = tuple(np.flatnonzero(gaps_hours > _BRIDGED_HOURS).tolist())
    return Load(steps, gaps_hours, Demand(power_mw[steps], step_hours, store, tuple(periods), (0, *runs)))


def load_of(fleet: Fleet, stored: StoredSet) -> Load | None:
    frontier = fleet.frontier
    is_source = isinstance(frontier.demand, str)
    power_mw = stored.demand_mw(str(frontier.demand)) if is_source else np.full(stored.scenarios, frontier.demand)
    store = store_of(fleet, stored.sites.facts["stores"])
    return load_on(frontier, store, stored.times(), stored.step_hours, power_mw, bool(stored.generated))


def problem_on(fleet: Fleet, load: Load, capacity_factors: np.ndarray) -> Problem:
    is_whole = len(load.steps) == capacity_factors.shape[1]
    return fleet.problem(capacity_factors if is_whole else capacity_factors.take(load.steps, axis=1), load.demand)


def supply_problem(fleet: Fleet, stored: StoredSet, note: Warn = ignore) -> Problem:
    if (load := load_of(fleet, stored)) is None:
        first, last = stored.days()[[0, -1]]
        problem = (
            f"'{fleet.frontier.demand}' has no demand in the set '{stored.name}', which runs from {first} to {last}"
        )
        remedy = "Use a demand of the same years, or repeat one year of it with `repeat_year: true` on its source."
        raise fleet.error("demand", problem, remedy)
    for clause in _assumptions(fleet, stored, load):
        note(clause.code, f"Frontier '{fleet.name}': {clause.message}")
    return problem_on(fleet, load, fleet.capacity_factors(stored))


def _assumptions(fleet: Fleet, stored: StoredSet, load: Load) -> Iterator[Note]:
    frontier, hours = fleet.frontier, stored.step_hours
    if lacking := stored.scenarios - len(load.steps):
        first, last = stored.days()[load.steps[[0, -1]]]
        yield Note(
            "gaps",
            f"'{frontier.demand}' has no value in {lacking:,} of the {stored.scenarios:,} steps of '{stored.name}', "
            f"which are left out. The rest run from {first} to {last}.",
        )
    if frontier.storage and (gaps := load.gaps_hours[load.gaps_hours > 0]).size:
        long = int((gaps > _BRIDGED_HOURS).sum())
        yield Note(
            "gaps",
            f"its record has gaps. The store keeps its charge across the {len(gaps) - long:,} of up to a day, and "
            f"starts empty after the {long:,} longer ones.",
        )
    if hours > 1:
        technologies = [
            fleet.study.technologies[name] for name in fleet.technologies if name in fleet.study.technologies
        ]
        has_sun = any(device_figures(technology).get("kind") == "sun" for technology in technologies)
        hidden = ["the night"] * (has_sun and hours > 3) + ["what a store does within them"] * bool(frontier.storage)
        yield Note(
            "coarse_steps",
            f"steps of {hours} hours hide {' and '.join(hidden or ['short lulls'])}, so its plans will meet less than "
            "it says. Plan on hours: in a study, on a set with `method: history` and `step_hours: 1`.",
        )
    if len(load.steps) * hours < 0.9 * 8766:
        yield Note(
            "short_record", f"it rests on {len(load.steps) * hours / 24:,.0f} days, which miss some of the seasons."
        )


def meet_demand(fleet: Fleet, scenarios: StoredSet, work: Work) -> None:
    """Solve for the least annual cost of each share met, and write the points, allocations and centres."""
    problem = supply_problem(fleet, scenarios, work.note)
    assert problem.objective.demand is not None
    with catching_interrupt() as is_interrupted:
        settings = replace(fleet.settings(), is_interrupted=is_interrupted, advance=work.advance)
        solved = solve_shares(problem, settings, fleet.frontier.shares_met)
        work.interrupted = is_interrupted()
    _note_out_of_reach(fleet.name, problem, solved, work)
    note_stopped(fleet.name, solved.points, work)
    figures = [
        {"share_met_target": share, "bound_usd": finite(max(point.bound, 0))}
        | (dict(zip(("storage_mw", "storage_mwh"), vars(point.plan)["store"], strict=True)) if point.plan else {})
        | ({"highest_share_met": solved.highest_share_met} if point.status == "infeasible" else {})
        for share, point in zip(solved.shares_met, solved.points, strict=True)
    ]
    tables = plan_tables(fleet, problem, solved.points, solved.discs, figures)
    write_plans(
        fleet,
        tables | {"solved_stores": [{key: getattr(problem.objective.demand.store, key) for key in STORE_FIGURES}]},
        work,
    )


def _note_out_of_reach(name: str, problem: Problem, solved: Shares, work: Work) -> None:
    pairs = zip(solved.shares_met, solved.points, strict=True)
    if shares := [f"{100 * share:g}%" for share, point in pairs if point.status == "infeasible"]:
        highest = solved.highest_share_met
        # Rounded down, so that it serves as a target.
        best = f"The highest share that a plan meets is {np.floor(1e5 * highest) / 1000:g}%." if highest else ""
        room_mw = problem.max_units @ problem.rated_mw
        caps = f"Its sites hold at most {room_mw:,.0f} MW, which `max_units_per_site` can raise."
        has_caps = np.isfinite(room_mw) and not problem.units and problem.total_mw is None
        sentences = [
            f"Frontier '{name}': no plan meets {listed(shares)} of the demand.",
            best,
            caps if has_caps else "",
        ]
        work.note("no_solution", " ".join(filter(None, sentences)))


def dispatch_plans(plans: Plans, sets: list[StoredSet], work: Work) -> None:
    """Run each stored plan through each set, and write what its store holds and what is left unserved."""
    with TableWriter(work.folder, "store_levels") as writer:
        for stored in sets if plans.points else []:
            if (load := load_of(plans.fleet, stored)) is None:
                work.note(
                    "holdout_unusable",
                    f"Frontier '{plans.frontier}' is not checked on '{stored.name}', where it has no demand.",
                )
                continue
            count = len(load.steps)
            for row, output_mw in zip(plans.solved, plans.output_mw(stored), strict=True):
                store = StoreSize(row["storage_mw"], row["storage_mwh"])
                dispatch = Dispatch.of(load.demand, output_mw[load.steps], store)
                writer.write({
                    "frontier": pa.repeat(plans.frontier, count),
                    "point": np.full(count, row["point"]),
                    "scenario_set": pa.repeat(stored.name, count),
                    "scenario": load.steps,
                    "starts_empty": np.isin(np.arange(count), load.demand.run_edges),
                    "stored_mwh": dispatch.stored_mwh,
                    "unserved_mw": dispatch.unserved_mw,
                })  # fmt: skip
