"""The reserve: firm capacity exceeds the load by a margin in every slice.

As in Temoa, the load is what the technologies that count towards the reserve produce. A plant is firm by its capacity
credit; or, under a dynamic reserve, by what it could give in the slice, and a store by what it does give.
"""

from pipelines.expand.programme import Operation, Programme, Stage, Sum, times
from pipelines.expand.system import Process


def add(lp: Programme, stage: Stage) -> None:
    for regions, margin in lp.system.reserves:
        counted = [(o, side) for o in stage.operations if o.process.is_reserve if (side := _side(o.process, regions))]
        credited, firm = [], lp.variable()
        firm.setlb(None if any(side < 0 for _, side in counted) else 0)
        for operation, side in counted:
            for p in (p for p in operation.pool.members if not p.derates):
                credited += times(_sign(lp, side) * p.terms[stage.period].capacity_credit, lp.size(stage, p))
        lp.compare([*credited, (-1.0, firm)])
        for i in range(len(lp.shares)):
            terms = [(-1.0, firm)]
            for operation, side in counted:
                load = _load(lp, operation, side, i)
                terms += times(1 + margin, load)
                if operation.process.derates:
                    terms += times(-1.0, _dynamic(lp, stage, operation, side, i, load))
            lp.compare(terms, "le")


def _side(process: Process, regions: frozenset[str]) -> int:
    """1 for a plant in the area or a line into it, -1 for a line out of it, and 0 for anything else."""
    if process.to_region:
        return (process.to_region in regions) - (process.region in regions)
    return process.region in regions


def _sign(lp: Programme, side: int) -> int:
    return side if lp.system.conventions.debits_exports else max(side, 0)


def _load(lp: Programme, operation: Operation, side: int, i: int) -> Sum:
    if side < 0:
        return times(-1.0, operation.intake(i))
    is_netted = operation.charges and lp.system.conventions.nets_reserve
    return operation.output(i) + (times(-1.0, operation.intake(i)) if is_netted else [])


def _dynamic(lp: Programme, stage: Stage, operation: Operation, side: int, i: int, load: Sum) -> Sum:
    process = operation.process
    derate = dict(process.derates)[lp.system.slices[i].season]
    if process.storage_hours:
        return times(derate, load)
    return times(
        _sign(lp, side) * derate * (process.availability[i] if process.availability else 1), lp.size(stage, process)
    )
