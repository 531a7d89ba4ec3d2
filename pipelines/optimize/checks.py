"""Putting a frontier's plans on every scenario set, for the bands of `frontier_checks`."""

import numpy as np

from pipelines.common.cvar import cvar
from pipelines.optimize.solver.bands import band_mw, cvar_errors_mw
from warehouse.dbt.scenario_sets import StoredSet
from warehouse.lake.results import Result, Work
from warehouse.lake.tables import read_table, write_table
from warehouse.study.schema import Frontier

_PROMISE_ERROR = 0.1


def check(frontier: Frontier, plans: Result, sets: dict[str, StoredSet], work: Work) -> None:
    """Write the table `cvar_bands`: a 90% band, in MW, for each plan on each set. Warns of a misleading set."""
    table = read_table(plans.files("solved_allocations"), "solved_allocations")
    if not len(table):
        return
    points, row = np.unique(table["point"].to_numpy(), return_inverse=True)
    site_ids, column = np.unique(table["site_id"].to_pylist(), return_inverse=True)
    capacity_mw = np.zeros((len(points), len(site_ids)))
    capacity_mw[row, column] = table["capacity_mw"].to_numpy()
    errors_mw, cvar_mw, rows = {}, {}, []
    for done, (name, stored) in enumerate(sorted(sets.items(), key=lambda item: item[0] != "history"), 1):
        output_mw = capacity_mw @ stored.capacity_factors(site_ids.tolist())
        random = np.random.default_rng([0, *name.encode()])
        cvar_mw[name] = cvar(output_mw, frontier.alpha)
        errors_mw[name] = cvar_errors_mw(output_mw, frontier.alpha, 24 // stored.step_hours, random)
        # A generated set knows no more than the history that it learned from, so it carries history's error too.
        low, high = band_mw(
            output_mw, frontier.alpha, errors_mw[name] + (errors_mw["history"] if stored.generated else 0)
        )
        key = {"frontier": plans.name, "scenario_set": name}
        rows += [key | {"point": int(p), "cvar_mw_p05": low[i], "cvar_mw_p95": high[i]} for i, p in enumerate(points)]
        work.advance(done / len(sets))
    write_table(work.folder, "cvar_bands", rows)
    if "holdout" in sets and (tail := frontier.alpha * sets["holdout"].scenarios) < 5:
        work.note(f"Frontier '{plans.name}': the holdout's tail is only {tail:.2g} days, too few to judge a plan by.")
    if sets[frontier.scenarios].generated and (is_firm := cvar_mw["history"] > 0).any():
        worst = max(cvar_mw[frontier.scenarios][is_firm] / cvar_mw["history"][is_firm] - 1, key=abs)
        if abs(worst) > _PROMISE_ERROR:
            work.note(f"Frontier '{plans.name}' promises a CVaR up to {worst:+.0%} from what its plans get on history.")
