"""Trying plans in a case whose conditions differ from those that they were made for.

Where two cases differ only in fixed costs, a plan delivers the same in both, and SQL prices it anew.
"""

from collections import defaultdict
from collections.abc import Iterator

import pyarrow.parquet as pq

from pipelines.common.stored_sets import read_series
from pipelines.core.plans import ForeignPlan
from pipelines.optimize.jobs import frontier_solver
from pipelines.questions.fleet import Row
from pipelines.walk import ANSWERING
from pipelines.what_if.case_walk import walked
from pipelines.what_if.conditions import trials_in
from warehouse.lake.jobs import Job, Work, result_of
from warehouse.lake.results import Result
from warehouse.lake.tables import read_table, write_table
from warehouse.progress import Progress
from warehouse.publish.summaries import case_table

_NAMES = [step.name for step in ANSWERING]
_UP_TO_SETS = _NAMES[: _NAMES.index("scenarios") + 1]


def try_in_case(work: Work) -> None:
    """An earlier trial of the same result under the same conditions is kept."""
    truth = result_of(work, "case", work.name)
    earlier: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    if work.earlier:
        newest = work.earlier[0]
        for row in read_table(newest.files("case_trials"), "case_trials").to_pylist():
            earlier[row["frontier"], row["conditions"], row["plan_run_id"]].append(row)
    rows = []
    untried: dict[str, list[Result]] = defaultdict(list)
    for frontier, names in trials_in(work, work.name).items():
        for other in (result_of(work, "case", name) for name in names):
            key = (frontier, truth.facts["conditions"][frontier], other.run_id)
            rows += earlier[key]
            if not earlier[key]:
                untried[frontier].append(other)
    if untried:
        with walked(work, work.name, _UP_TO_SETS) as walk:
            # All that this reads, the case's own result depends on too.
            within = Work(Job("trial", work.name, try_in_case), walk.world, Progress(), folder=work.folder)
            for frontier, others in untried.items():
                rows += _tried(within, frontier, truth, others)
    write_table(work.folder, "case_trials", rows)


def _tried(work: Work, frontier: str, truth: Result, others: list[Result]) -> Iterator[Row]:
    solver = frontier_solver(work, frontier)
    own = _rows(truth, "frontier_points", frontier)
    keys = []
    plans = []
    for other in others:
        theirs = _rows(other, "frontier_points", frontier)
        for point, plan in _plans(other, frontier).items():
            # As int_case_points pairs them: by their targets, unless each frontier has only the one.
            target = (own if len(own) == len(theirs) == 1 else theirs)[point]["share_met_target"]
            keys.append(
                {"plan_case": other.name, "plan_run_id": other.run_id, "point": point, "share_met_target": target}
            )
            plans.append((plan, target))
    shared = {"frontier": frontier, "conditions": truth.facts["conditions"][frontier]}
    for key, figures in zip(keys, solver.try_plans(read_series(work, solver.keys.scenarios), plans), strict=True):
        yield shared | key | figures


def _rows(case: Result, table: str, frontier: str | None = None) -> list[Row]:
    (file,) = case.files(case_table(table))
    rows = pq.ParquetFile(file).read().to_pylist()
    return [row for row in rows if frontier is None or row["frontier"] == frontier]


def _plans(case: Result, frontier: str) -> dict[int, ForeignPlan]:
    """By point. Of a site without a rating, a unit is 1 MW."""
    unit_mw = {site["site_id"]: site["rated_mw"] or 1.0 for site in _rows(case, "sites")}
    plans = {row["point"]: ForeignPlan({}, {}) for row in _rows(case, "frontier_costs", frontier)}
    for row in _rows(case, "frontier_allocations", frontier):
        plans[row["point"]].units[row["site_id"]] = row["units"] or row["capacity_mw"] / unit_mw[row["site_id"]]
    for row in _rows(case, "frontier_parts", frontier):
        plans[row["point"]].parts[row["part"]] = row
    return plans
