"""Each site's output summed over a tail of scenarios, for one tail after another."""

import numpy as np

_MOST_VALUES_SUMMED_AFRESH = 100_000  # for so few, finding what has changed takes longer


class TailSum:
    """Similar plans have nearly the same worst scenarios, so only those that enter or leave the tail are read."""

    def __init__(self, output_mw: np.ndarray) -> None:
        sites, scenarios = output_mw.shape
        self._output_mw = output_mw
        self._is_in_tail = np.zeros(scenarios, bool)
        self._sum_mw = np.zeros(sites)
        # Most scenarios are never in a tail. The others are copied as they are met, to lie side by side.
        self._copies_mw = np.empty((scenarios, sites))
        self._copy_of = np.full(scenarios, -1)
        self._copied = 0

    def weighted(self, tail: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """`output_mw[:, tail] @ shares`, where all shares but the last are equal, as `worst` gives them."""
        if len(tail) * len(self._sum_mw) <= _MOST_VALUES_SUMMED_AFRESH:
            return shares @ self.rows_mw(tail)
        is_in_tail = np.zeros(len(self._is_in_tail), bool)
        is_in_tail[tail] = True
        sum_mw = self.over(is_in_tail)
        edge_mw = self._copies_mw[self._copy_of[tail[-1]]]
        return shares[0] * sum_mw + (shares[-1] - shares[0]) * edge_mw

    def over(self, is_in_tail: np.ndarray) -> np.ndarray:
        """`output_mw @ is_in_tail`."""
        changed = np.flatnonzero(is_in_tail != self._is_in_tail)
        if len(changed) < is_in_tail.sum():
            self._sum_mw = self._sum_mw + np.where(is_in_tail[changed], 1.0, -1.0) @ self.rows_mw(changed)
        else:
            self._sum_mw = self.rows_mw(np.flatnonzero(is_in_tail)).sum(axis=0)
        self._is_in_tail = is_in_tail
        return self._sum_mw

    def rows_mw(self, scenarios: np.ndarray) -> np.ndarray:
        """(scenarios, sites)."""
        new = scenarios[self._copy_of[scenarios] < 0]
        if len(new):
            new.sort()
            end = self._copied + len(new)
            self._copies_mw[self._copied : end] = self._output_mw.take(new, axis=1).T
            self._copy_of[new] = np.arange(self._copied, end)
            self._copied = end
        return self._copies_mw[self._copy_of[scenarios]]
