"""What building and retiring plant takes, gives and emits, spread evenly over the period in which it happens."""

from pipelines.expand.finance import discounted_years
from pipelines.expand.programme import MILLION, MW, TWH, Programme, Stage, Standing, Sum, times
from pipelines.expand.system import Process


def add(lp: Programme, stage: Stage, arrived: Standing) -> None:
    """`arrived` is what there is as the period begins, before any of it retires."""
    years = lp.system.periods[stage.period]
    for process, size in arrived.items():
        for material in process.materials:
            is_new = process.vintage == stage.period and process.existing_mw is None
            gw = _retired(lp, stage, process, [size]) if material.event == "retired" else [size] if is_new else []
            yearly = times(material.per_mw * MW / MILLION / years, gw)  # TWh or Mt
            if material.is_emission:
                lp.emit(stage, process, material.name, yearly, discounted_years(lp.system, stage.period, years))
                continue
            for factor, variable in yearly:
                lp.supply(stage, process.region, material.name, factor / TWH, [variable] * len(lp.shares))


def _retired(lp: Programme, stage: Stage, process: Process, arrived: Sum) -> Sum:
    """The GW that there are as the period begins, less those that are left as the next one does."""
    left = [stage.standing[process]] if process in stage.standing else []
    end = stage.period + lp.system.periods[stage.period]
    return times(process.share_left(stage.period), arrived) + times(-process.share_left(end), left)
