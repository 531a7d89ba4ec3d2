"""Limits on one period's emissions, output or capacity."""

from pipelines.expand.programme import MILLION, MW, Programme, Stage, times


def add(lp: Programme, stage: Stage) -> None:
    for limit in (limit for limit in lp.system.limits if limit.period == stage.period):
        sums = stage.output if limit.measure == "output" else stage.capacity
        measured = stage.emitted if limit.measure == "emission" else {(a, a[2]): sums[a] for a in sums}
        terms = [term for key, part in measured.items() for term in times(limit.weight(*key), part)]
        unit = MW if limit.measure == "capacity" else MILLION
        least, most = (None if bound is None else bound / unit for bound in (limit.least, limit.most))
        stage.limits.append((limit, lp.rule(terms, least, most)))
