"""Splits: one commodity is a given share of a process's inputs or outputs, in every slice or over the year."""

from pipelines.expand.programme import Operation, Programme, Stage, times


def add(lp: Programme, stage: Stage, operation: Operation) -> None:
    for split in (split for split in operation.process.splits if split.period == stage.period):
        routes = list(zip(split.weights, operation.flows, strict=True))
        if split.is_yearly:
            lp.compare([term for weight, flows in routes for term in times(weight, lp.mean(flows))], split.operator)
        else:
            for i in range(len(lp.shares)):
                lp.compare([(weight, flows[i]) for weight, flows in routes], split.operator)
