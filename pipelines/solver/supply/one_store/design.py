"""All that a supply chooses, as one vector: the units at every site, and then the store's MW and MWh."""

from dataclasses import dataclass

import numpy as np

from pipelines.solver.supply.demand import StoreSize

UNITS = slice(None, -len(StoreSize._fields))
STORE = slice(-len(StoreSize._fields), None)


def design_of(units: np.ndarray, store: np.ndarray | StoreSize) -> np.ndarray:
    return np.append(units, store)


def store_of(design: np.ndarray) -> StoreSize:
    return StoreSize(*design[STORE].tolist())


@dataclass(frozen=True, eq=False)
class Trial:
    """A design with its fleet's output in each step, which takes long to add up."""

    design: np.ndarray
    output_mw: np.ndarray

    def towards(self, other: "Trial", share: float) -> "Trial":
        design = self.design + share * (other.design - self.design)
        output_mw = self.output_mw + share * (other.output_mw - self.output_mw)
        return Trial(design, output_mw)
