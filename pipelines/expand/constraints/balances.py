"""Supply meets use and demand, for each region and commodity: in every slice, or over the year."""

from pipelines.expand.programme import MW, Programme, Stage


def add(lp: Programme, stage: Stage) -> None:
    system = lp.system
    demand = {
        (region, commodity, i): mw / MW
        for (region, commodity, period), profile in system.demand_mw.items()
        for i, mw in enumerate(profile)
        if period == stage.period
    }
    unused = _unused(lp, stage) if system.conventions.spills_unused else set()
    for key in dict.fromkeys([*stage.balances, *demand]):
        if key in demand or key[:2] not in unused:
            gw = demand.get(key, 0.0)
            lp.rule(stage.balances[key], gw, None if key[:2] in system.spilt else gw)
    stage.balances.clear()  # a tree of storms holds many of these


def _unused(lp: Programme, stage: Stage) -> set[tuple[str, str]]:
    """What no process of this period could take. One that a storm has destroyed still counts."""
    processes = [process for pool in lp.pools[stage.period] for process in pool.members]
    taken = {(p.region, route.input) for p in processes for route in p.routes}
    taken |= {(p.region, m.name) for p in processes if p.vintage == stage.period for m in p.materials if m.per_mw < 0}
    return {key[:2] for key in stage.balances} - taken
