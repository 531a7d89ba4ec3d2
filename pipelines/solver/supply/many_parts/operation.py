"""The best that a plan's parts can do on another record, if they know all of it in advance."""

import numpy as np

from pipelines.solver.banded.interior import iterates
from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.dispatch import Dispatch, by_guide
from pipelines.solver.supply.many_parts.choice import Choice
from pipelines.solver.supply.many_parts.program import SupplyProgram, Terms
from pipelines.solver.supply.objective import USUAL_USD_PER_MWH
from pipelines.solver.supply.parts import Sizes

_GAP = 1e-5  # of the usual cost of the demand
_EXCESS_TIMES = 30  # the dearest MWh that it can make or buy
_LACKING_TIMES = 1000


def with_foresight(demand: Demand, output_mw: np.ndarray, sizes: Sizes, most_unmet_share: float) -> Dispatch:
    """It serves all that it can, then comes as near to the limit as it can, and then costs as little as it can."""
    costs = [USUAL_USD_PER_MWH, *(backup.usd_per_mwh for backup in demand.backups)]
    if demand.market:
        costs.append(float(demand.market.purchase_usd_per_mwh.max()))
    terms = Terms(most_unmet_share, _LACKING_TIMES * max(costs), _EXCESS_TIMES * max(costs))
    if demand.may_go_unserved:
        terms = Terms(1, USUAL_USD_PER_MWH)
    program = SupplyProgram(demand.with_sizes(sizes), Choice.none(output_mw), terms)
    usual_cost = USUAL_USD_PER_MWH * demand.scale_mw * len(output_mw)
    for iterate in iterates(program.banded, program.first_point()):
        if iterate.gap <= _GAP * usual_cost and iterate.unsettled <= _GAP**2:
            break
    return by_guide(demand, output_mw, sizes, program.guide(iterate))
