"""The power system and inflow forecasts, on Temoa's test systems, North Carolina and Brazil."""

import shutil

import polars as pl
import yaml

from benchmarks.harness import main, measured, query, show, step_seconds, timed, variant
from pipelines.expand.break_even import Market
from pipelines.expand.programme import MW, USD
from pipelines.run import Run
from pipelines.study import load_study
from tests import temoa_cases
from tests.grids import is_built, market_of
from tests.support import example
from warehouse.progress import Progress
from warehouse.workspace import Workspace


def _fresh(study, workspace, *tables):
    shutil.rmtree(workspace, ignore_errors=True)
    print("{:.0f} s, {:.1f} GB".format(*measured("run", study, "-w", workspace)))
    print({step: round(seconds) for step, seconds in step_seconds(workspace).items()})
    for table in tables:
        show(query(workspace, f"from {table}"))


def break_even(arguments):
    _fresh(arguments.shared / "studies/north-carolina-grid.yaml", arguments.work / "grid", "break_even")


def _market(arguments):
    """The system and the offers behind the published break-even, and each offer's yearly cost at that price."""
    study, workspace = (
        load_study(arguments.shared / "studies/north-carolina-grid.yaml"),
        Workspace(arguments.work / "grid"),
    )
    measured("run", study.file, "-w", workspace.root)
    with workspace.writing():
        (run := Run(study, workspace, Progress())).walk()
        system, offers = market_of(run, "state")
    text = """
        select point, year, break_even_usd_per_mwh * 8766 * mean_mw
        from break_even join frontier_points using (frontier, point) order by all
    """
    return system, offers, query(workspace.root, text).rows()


def every_period(arguments):
    """Buys each whole plan in every period in turn, at 1% under and over its break-even. No period is skipped."""
    system, offers, prices = _market(arguments)
    market, rows, costs = Market(system, offers), [], {}
    without = market.solver.solve()
    for (i, period), size in market.sizes.items():
        market.solver.bound(size, *[offers[i].capacity_mw / MW] * 2)
        costs[i, period] = market.solver.solve()
        market.solver.bound(size, 0, 0)
    for point, year, yearly_usd in prices:
        row = {"point": point, "year": year}
        for share in (0.99, 1.01):
            paid = [
                costs[point, p] + share * yearly_usd / USD * market.years(point, p) for p in system.periods if p <= year
            ]
            row[f"built at {share}"] = min(paid) < without
        rows.append(row)
    show(pl.DataFrame(rows))


def milp(arguments):
    """The same question of the firmest plan, put to HiGHS as a MILP."""
    system, offers, prices = _market(arguments)
    for point, year, yearly_usd in prices[-2:]:
        for share in (0.99, 1.01):
            built, seconds = timed(lambda: is_built(system, offers[point], year, share * yearly_usd))  # noqa: B023
            print(f"plan {point} by {year} at {share}: built {built} ({seconds:.0f} s)", flush=True)


def temoa(arguments):
    """Temoa's test systems, as they are and with one more rule each, against the objectives that Temoa gives."""
    cases, folder = temoa_cases.PUBLISHED | temoa_cases.CHANGED, arguments.work / "temoa"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    expansions = {
        name: temoa_cases.write(arguments.shared, case, folder / f"{name}.sqlite") for name, case in cases.items()
    }
    (study := folder / "study.yaml").write_text(yaml.safe_dump({"name": "temoa", "expansions": expansions}))
    measured("run", study, "-w", folder / "workspace")
    ours = dict(query(folder / "workspace", "select expansion, present_cost_usd / 1e6 from expansion_cases").rows())
    rows = [
        (name, case.objective, ours[name], f"{ours[name] / case.objective - 1:+.0e}") for name, case in cases.items()
    ]
    show(pl.DataFrame(rows, ["system", "Temoa", "Offing", "difference"], orient="row"))


def size(arguments):
    """North Carolina's LP with its plans on offer, which decides how long its solves take."""
    system, offers, _ = _market(arguments)
    highs = Market(system, offers).solver.highs
    print(f"{highs.getNumRow():,} rows, {highs.getNumCol():,} columns, {highs.getNumNz():,} nonzeros")


def _keep_expansions(file, *names):
    study = yaml.safe_load(file.read_text())
    study["expansions"] = {name: study["expansions"][name] for name in names}
    file.write_text(yaml.safe_dump(study, sort_keys=False))


def policy(arguments):
    study = example(
        "north-carolina-policy", arguments.work, *arguments.shared.glob("data/north_carolina/power_system/*")
    )
    _keep_expansions(study, "state", "storms")
    _fresh(study, arguments.work / "policy", "expansion_cases", "hurricane_costs")


def mandate(arguments):
    """What storms change, without and with the state's goal for offshore wind."""
    file = example(
        "north-carolina-policy", arguments.work, *arguments.shared.glob("data/north_carolina/power_system/*")
    )
    _keep_expansions(file, "storms", "storms_with_mandate")
    _fresh(file, arguments.work / "mandate", "expansion_cases", "hurricane_costs")
    text = """
        with built as (
            select expansion, technology, period, sum(probability * new_mw * if(policy = 'aware', 1, 0)) as aware_mw,
                sum(probability * new_mw * if(policy = 'aware', 0, 1)) as ignoring_mw
            from hurricane_capacity join hurricane_nodes using (expansion, policy, node)
            where role in ('generation', 'storage') group by all
        )
        select expansion, sum(aware_mw) as built_mw, sum(abs(aware_mw - ignoring_mw)) / 2 as moved_mw,
            sum(aware_mw) filter (technology like 'Offshore%') as offshore_mw,
            sum(ignoring_mw) filter (technology like 'Offshore%') as offshore_if_ignoring_mw
        from built group by all order by all
    """
    show(query(arguments.work / "mandate", text))


def inflow(arguments):
    original, workspace = arguments.shared / "studies/brazil-inflow.yaml", arguments.work / "inflow"
    _fresh(original, workspace)
    given = {"flow": "flow", "rain": "rain"}
    forecasts = {f"seed {seed}": given | {"seed": seed} for seed in range(1, 6)} | {
        "no rain": {"flow": "flow", "seed": 1}
    }
    measured("run", variant(original, arguments.work / "inflow.yaml", forecasts=forecasts), "-w", workspace)
    text = """
        select forecast, method, lead_weeks, median(mape) as mape, median(nse) as nse from inflow_scores
        where lead_weeks in (1, 4) and (method = 'mlp' or forecast = 'seed 1') group by all order by 3, 2, 1
    """
    show(query(workspace, text))


if __name__ == "__main__":
    main({part.__name__: part for part in (temoa, size, break_even, every_period, milp, policy, mandate, inflow)})
