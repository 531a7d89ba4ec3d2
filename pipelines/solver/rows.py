"""Linear constraints on a plan, and linear bounds on its score. A constraint written as rows needs no other code."""

from dataclasses import dataclass

import numpy as np

_ROUNDING_MW = 1e-7


@dataclass(frozen=True, eq=False)
class Rows:
    """A plan keeps them if `matrix @ plan <= most_mw`. Each is scaled so that both sides are in MW."""

    matrix: np.ndarray  # (rows, sites)
    most_mw: np.ndarray

    @classmethod
    def none(cls, sites: int) -> "Rows":
        return cls(np.empty((0, sites)), np.empty(0))

    @classmethod
    def one(cls, row: np.ndarray, most_mw: float) -> "Rows":
        return cls(row[None], np.array([most_mw], float))

    def __len__(self) -> int:
        return len(self.most_mw)

    def __add__(self, other: "Rows") -> "Rows":
        if not len(other):
            return self
        return Rows(np.vstack([self.matrix, other.matrix]), np.append(self.most_mw, other.most_mw))

    def only(self, kept: np.ndarray | list[int]) -> "Rows":
        return Rows(self.matrix[kept], self.most_mw[kept])

    def at(self, sites: np.ndarray) -> "Rows":
        """The same rows, for plans that use only these sites."""
        return Rows(self.matrix[:, sites], self.most_mw)

    def excess_mw(self, plan: np.ndarray) -> np.ndarray:
        """By how much the plan breaks each row; negative where it has room."""
        return self.matrix @ plan - self.most_mw

    def are_kept(self, plan: np.ndarray, tolerance_mw: float = _ROUNDING_MW) -> bool:
        return bool((self.excess_mw(plan) <= tolerance_mw).all())


@dataclass(frozen=True, eq=False)
class Plane:
    """A linear bound: no plan that keeps the rows scores more than `weights @ plan + constant`."""

    weights: np.ndarray  # in the score's unit, for one unit at each site
    constant: float = 0.0

    def at(self, plan: np.ndarray) -> float:
        return float(self.weights @ plan) + self.constant

    def charged(self, rows: Rows, prices: np.ndarray) -> "Plane":
        """With a price on each row. A plan is paid for the room that it leaves, so this is still a bound."""
        return Plane(self.weights - prices @ rows.matrix, self.constant + float(prices @ rows.most_mw))
