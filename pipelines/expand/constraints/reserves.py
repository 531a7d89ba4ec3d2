"""The reserve: firm capacity exceeds the load by a margin in every slice.

As in Temoa, the load is what the technologies that count towards the reserve produce. A plant is firm by its capacity
credit; or, under a dynamic reserve, by what it could give in the slice, and a store by what it does give.
"""

from pipelines.expand.programme import Operation, Programme, Stage, Sum, times
from pipelines.expand.system import Process


def add(lp: Programme, stage: Stage) -> None:
    for regions, margin in lp.system.reserves:
        counted = _counted(stage, regions)
        firm = lp.variable()
        firm.setlb(None if any(side < 0 for _, side in counted) else 0)
        credited = []
        for operation, side in counted:
            for process in operation.pool.members:
                if not process.derates:
                    credit = _sign(lp, side) * process.terms[stage.period].capacity_credit
                    credited += times(credit, lp.size(stage, process))
        lp.compare([*credited, (-1.0, firm)])
        for i in range(len(lp.shares)):
            terms = [(-1.0, firm)]
            for operation, side in counted:
                load = _load(lp, operation, side, i)
                terms += times(1 + margin, load)
                if operation.process.derates:
                    terms += times(-1.0, _dynamic(lp, stage, operation, side, i, load))
            lp.compare(terms, "le")


def _counted(stage: Stage, regions: frozenset[str]) -> list[tuple[Operation, int]]:
    """The operations that count towards the reserve of an area, each with its side."""
    counted = []
    for operation in stage.operations:
        if operation.process.is_reserve:
            side = _side(operation.process, regions)
            if side:
                counted.append((operation, side))
    return counted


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
    load = operation.output(i)
    if operation.charges and lp.system.conventions.nets_reserve:
        load += times(-1.0, operation.intake(i))
    return load


def _dynamic(lp: Programme, stage: Stage, operation: Operation, side: int, i: int, load: Sum) -> Sum:
    process = operation.process
    derate = dict(process.derates)[lp.system.slices[i].season]
    if process.storage_hours:
        return times(derate, load)
    availability = process.availability[i] if process.availability else 1
    return times(_sign(lp, side) * derate * availability, lp.size(stage, process))
