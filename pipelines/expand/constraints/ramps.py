"""Ramps: from one slice to the next, output changes by no more than a share of capacity."""

from itertools import pairwise

from pipelines.expand.programme import Operation, Programme, Stage, times


def add(lp: Programme, stage: Stage, operation: Operation) -> None:
    process = operation.process
    slices = lp.system.slices
    for sign, rate in ((1.0, process.ramp_up), (-1.0, process.ramp_down)):
        if rate is None:
            continue
        is_hourly = lp.system.conventions.ramps_hourly
        size = lp.size(stage, process) if is_hourly else [stage.standing[process]]
        for before, i in _neighbours(lp):
            # An hourly rate has the time from the middle of one slice to the middle of the next.
            share = rate * (slices[before].length_h + slices[i].length_h) / 2 if is_hourly else rate
            if share < 1 and before != i:
                change = operation.output(i) + times(-1.0, operation.output(before))
                lp.compare(times(sign, change) + times(-share, size), "le")


def _neighbours(lp: Programme) -> list[tuple[int, int]]:
    """The pairs of slices of which the second follows the first."""
    if lp.system.conventions.ramps_hourly:
        return [(before, i) for i, before in lp.before.items()]
    return [pair for day in lp.days.values() for pair in pairwise(day)]
