"""Retirement: a plant goes at the end of its life, and one that may retire early can go as any period begins."""

from typing import Any

from pipelines.expand.programme import Programme, Stage, Standing


def kept(lp: Programme, stage: Stage, arrived: Standing) -> Standing:
    """What stands in a period, of all that there is as it begins."""
    standing: Standing = {}
    lines: dict[tuple, Any] = {}
    for process, (share, built) in arrived.items():
        if not lp.system.life_share(process, stage.period):
            continue
        standing[process] = (share, built)
        if process.terms[stage.period].may_retire:
            back = lines.get((process.to_region, process.region, process.technology, process.vintage))
            left = lp.variable() if back is None else back
            lines[*process.asset, process.vintage] = left
            lp.compare([(1.0, left), (-share, built)], "le")
            standing[process] = (1.0, left)
    return standing
