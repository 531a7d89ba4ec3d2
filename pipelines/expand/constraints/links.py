"""Linked technologies, as for carbon capture: in each slice, one's output is what another takes up of an emission."""

from pipelines.expand.programme import Programme, Stage


def add(lp: Programme, stage: Stage) -> None:
    by_vintage = {(o.process.region, o.process.technology, o.process.vintage): o for o in stage.operations}
    for operation in stage.operations:
        process = operation.process
        for link in process.links:
            driven = by_vintage.get((process.region, link.technology, process.vintage))  # a case may have barred it
            rates = [dict(route.emissions_t_per_mwh).get(link.emission, 0.0) for route in process.routes]
            for i in range(len(lp.shares)):
                emitted = [
                    (rate * link.mwh_per_t, flows[i]) for rate, flows in zip(rates, operation.flows, strict=True)
                ]
                lp.compare(emitted + (driven.output(i) if driven else []))
