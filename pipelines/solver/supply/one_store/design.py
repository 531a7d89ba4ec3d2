"""All that a supply chooses, as one vector: the units at every site, and then the store's MW and MWh."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipelines.solver.supply.demand import Demand
from pipelines.solver.supply.parts import Store


class PlainSize(NamedTuple):
    mw: float  # for charging and for discharging
    mwh: float


UNITS = slice(None, -len(PlainSize._fields))
STORE = slice(-len(PlainSize._fields), None)


def the_store(demand: Demand) -> Store:
    return demand.stores[0] if demand.stores else Store(mw=0.0, mwh=0.0)


def smallest_store(demand: Demand) -> PlainSize:
    least = the_store(demand).least
    return PlainSize(least.mw, least.mwh)


def largest_store(demand: Demand) -> PlainSize:
    most = demand.most(the_store(demand))
    return PlainSize(most.mw, most.mwh)


def design_of(units: np.ndarray, store: np.ndarray | PlainSize) -> np.ndarray:
    return np.append(units, store)


def store_of(design: np.ndarray) -> PlainSize:
    return PlainSize(*design[STORE].tolist())


@dataclass(frozen=True, eq=False)
class Trial:
    """A design with its fleet's output in each step, which takes long to add up."""

    design: np.ndarray
    output_mw: np.ndarray

    def towards(self, other: "Trial", share: float) -> "Trial":
        design = self.design + share * (other.design - self.design)
        output_mw = self.output_mw + share * (other.output_mw - self.output_mw)
        return Trial(design, output_mw)
