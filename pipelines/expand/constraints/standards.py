"""Renewable standards: a group makes a share of the year's output of the plants that count towards the reserve."""

from pipelines.expand.programme import Programme, Stage, times


def add(lp: Programme, stage: Stage) -> None:
    for standard in (standard for standard in lp.system.standards if standard.period == stage.period):
        terms = []
        for operation in stage.operations:
            process = operation.process
            if process.is_reserve and process.region in standard.regions and not process.to_region:
                weight = (process.technology in standard.technologies) - standard.share
                terms += [term for flows in operation.flows for term in times(weight, lp.mean(flows))]
        lp.compare(terms, "ge")
