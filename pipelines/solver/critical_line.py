"""Markowitz's critical line, as Thomaidis and others apply it to wind and sun (Comput. Oper. Res. 66, 2016).

It gives the exact mean-variance frontier of shares w of capacity, which add up to one and lie between floors and
ceilings. Series are capacity factors, so means and deviations are per unit of capacity.

The frontier is the solution of "minimise w'Cw / 2 - t mean'w" as the risk tolerance t falls from infinity to zero. A
site is free if its share is strictly between its limits, and held if it is at one. While the same sites stay free, the
shares are linear in t. So the frontier is a chain of straight segments, with a corner wherever a site changes sides.

The covariance C is never formed: a column is worked out when its site first comes free. cvxcla is not used because it
refuses some problems in which sites have equal means.
"""

from dataclasses import dataclass

import numpy as np

from warehouse.errors import RunError

_TIE = 1e-12


@dataclass(frozen=True)
class Corner:
    """Shares on the frontier, and a risk tolerance at which they are optimal."""

    shares: np.ndarray
    risk_tolerance: float


class CriticalLine:
    """The whole frontier. `corners` run from the highest mean to the least variance."""

    def __init__(self, series: np.ndarray, floors: np.ndarray, ceilings: np.ndarray) -> None:
        """`series` is (sites, steps)."""
        self.mean = series.mean(axis=1)
        self._floors = floors
        self._ceilings = ceilings
        self._factor = series - self.mean[:, None]
        self._steps = series.shape[1] - 1
        self._scale = float(np.einsum("ij,ij->i", self._factor, self._factor).max()) / self._steps or 1.0
        self._columns: dict[int, np.ndarray] = {}
        self.corners = self._solve()

    @property
    def highest_mean(self) -> float:
        return float(self.mean @ self.corners[0].shares)

    @property
    def lowest_mean(self) -> float:
        return float(self.mean @ self.corners[-1].shares)

    def _times_covariance(self, shares: np.ndarray) -> np.ndarray:
        used = np.flatnonzero(shares if shares.ndim == 1 else shares.any(axis=0))
        return (shares[..., used] @ self._factor[used] / self._steps) @ self._factor.T

    def _column(self, site: int) -> np.ndarray:
        if site not in self._columns:
            self._columns[site] = self._factor @ (self._factor[site] / self._steps)
        return self._columns[site]

    def _fill(self, order: np.ndarray, floors: np.ndarray, ceilings: np.ndarray) -> tuple[np.ndarray, int]:
        """Fill sites in this order until the shares add up to one. Returns them, and the last site filled."""
        order = order[ceilings[order] > floors[order]] if (ceilings > floors).any() else order
        room = (ceilings - floors)[order]
        taken = np.clip(1 - floors.sum() - (np.cumsum(room) - room), 0, room)
        shares = floors.copy()
        shares[order] += taken
        return shares, int(order[max(int(np.count_nonzero(taken > _TIE)) - 1, 0)])

    def _solve(self) -> list[Corner]:
        mean = self.mean.copy()
        shares, last = self._fill(np.argsort(-mean, kind="stable"), self._floors, self._ceilings)
        free = [last]
        tied = np.abs(mean - mean[last]) <= _TIE
        if tied.sum() > 1:  # of the many plans with the highest mean, start from the steadiest
            mean[tied] = mean[last]
            floors = np.where(tied, self._floors, shares)
            ceilings = np.where(tied, self._ceilings, shares)
            ranks = -np.arange(len(mean)) / len(mean)
            shares, last = self._fill(np.arange(len(mean)), floors, ceilings)
            corners, free = self._trace(ranks, shares, [last], floors, ceilings)
            shares = corners[-1].shares
        return self._trace(mean, shares, free, self._floors, self._ceilings)[0]

    def _trace(
        self, mean: np.ndarray, shares: np.ndarray, free: list[int], floors: np.ndarray, ceilings: np.ndarray
    ) -> tuple[list[Corner], list[int]]:
        """Follow the line from these shares down to t = 0. Returns its corners, and the sites left free."""
        corners = [Corner(shares.copy(), 0.0)]
        risk_tolerance = np.inf
        held = shares.copy()
        held[free] = 0  # the shares of the sites at a floor or a ceiling
        pull = self._times_covariance(held)
        for _ in range(50 * len(mean) + 1000):
            line, slopes = self._segment(mean, held, pull, free)
            turn, site = self._next_turn(line, slopes, held, free, floors, ceilings, risk_tolerance)
            shares = held.copy()
            shares[free] = np.clip(line[0] + turn * line[1], floors[free], ceilings[free])
            shares[shares < 1e-13] = 0
            if np.abs(shares - corners[-1].shares).max() > 1e-10:
                corners.append(Corner(shares, turn))
            elif len(corners) == 1:
                corners[0] = Corner(corners[0].shares, turn)
            if site is None:
                return corners, free
            risk_tolerance = turn
            if site in free:
                change = floors[site] if line[1][free.index(site)] > 0 else ceilings[site]
                free.remove(site)
            else:
                change = -held[site]
                free.append(site)
            held[site] += change
            pull = pull + change * self._column(site)
        raise RunError("The critical line did not end. Use `continuous: true` with `total_mw` in its place.")

    def _segment(
        self, mean: np.ndarray, held: np.ndarray, pull: np.ndarray, free: list[int]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The free shares, and every site's gradient, each as two rows: a constant, and a rate to multiply by t.

        They solve the optimality conditions, a linear system in the free shares and the multiplier of their sum. `pull`
        is the covariance times the held shares.
        """
        columns = np.array([self._column(site) for site in free])
        excess = mean - mean[free[0]]
        shares = slice(len(free))  # the system's rows and columns
        total = len(free)
        system = np.full((total + 1, total + 1), self._scale)
        system[shares, shares] = columns[:, free]
        system[total, total] = 0
        constant_side = [*-pull[free], self._scale * (1 - held.sum())]
        rate_side = [*excess[free], 0]
        solution = np.linalg.solve(system, np.array([constant_side, rate_side]).T).T
        line = solution[:, shares]
        budget = self._scale * solution[:, [total]]
        return line, line @ columns + budget + np.array([pull, -excess])

    def _next_turn(
        self,
        line: np.ndarray,
        slopes: np.ndarray,
        held: np.ndarray,
        free: list[int],
        floors: np.ndarray,
        ceilings: np.ndarray,
        risk_tolerance: float,
    ) -> tuple[float, int | None]:
        """The next t at which a free site meets a limit or a held one leaves its own, and that site.

        At the end of the line this is (0, None).
        """
        side = np.where(held >= ceilings - _TIE, -1, 1) * (ceilings > floors)
        level, rate = slopes * side
        # A site that copies a mix of the free ones has no gradient to speak of, so it never makes the system singular.
        wants = (level < -1e-11 * self._scale) & (rate > 0)
        turns = np.where(wants, -level / np.where(wants, rate, 1), 0)
        passes = np.where(line[1] > 0, floors[free] - line[0], line[0] - ceilings[free])
        moves = (passes > _TIE) & (line[1] != 0) & (len(free) > 1)
        turns[free] = np.where(moves, passes / np.where(moves, np.abs(line[1]), 1), 0)
        turn = float(min(turns.max(), risk_tolerance))
        # Of simultaneous events take the first site's, which cannot cycle.
        return (turn, int(np.argmax(turns >= turn * (1 - 1e-11)))) if turn > 0 else (0.0, None)

    def at_mean(self, target: float) -> Corner | None:
        """The shares of least variance with at least this mean; None if no shares reach it."""
        means = np.array([self.mean @ corner.shares for corner in self.corners])
        if target > means[0] + 1e-9:
            return None
        after = int(np.searchsorted(-means, -target))
        if after in (0, len(means)):
            return self.corners[min(after, len(means) - 1)]
        return self._between(after, (means[after - 1] - target) / (means[after - 1] - means[after]))

    def _between(self, after: int, part: float) -> Corner:
        """The point that is `part` (0 to 1) of the way along the segment that ends at corner `after`."""
        first = self.corners[after - 1].shares
        second = self.corners[after].shares
        shares = first + part * (second - first)
        step = second - first
        risk_tolerance = float(self._times_covariance(shares) @ step / (self.mean @ step))
        return Corner(shares, max(risk_tolerance, 0)) if 0 < part < 1 else self.corners[after - 1 + round(part)]

    def least_variation(self) -> Corner:
        """The shares with the least standard deviation for their mean. On each segment that has a closed form."""
        shares = np.array([corner.shares for corner in self.corners])
        used = np.flatnonzero(shares.any(axis=0))
        series = shares[:, used] @ self._factor[used]
        means = shares @ self.mean
        if len(means) == 1:
            return self.corners[0]
        # Along a segment, the sum of squares is a + 2 b part + c part^2, and the mean is first_mean + rise * part.
        start = series[:-1]
        step = np.diff(series, axis=0)
        first_mean = means[:-1]
        rise = np.diff(means)
        a = (start * start).sum(axis=1)
        b = (start * step).sum(axis=1)
        c = (step * step).sum(axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            stationary = np.nan_to_num((a * rise - b * first_mean) / (c * first_mean - b * rise)).clip(0, 1)
            parts = np.stack([stationary, np.zeros(len(a)), np.ones(len(a))])
            ratios = np.nan_to_num((a + 2 * b * parts + c * parts**2) / (first_mean + rise * parts) ** 2, nan=np.inf)
        which, segment = np.unravel_index(np.argmin(ratios), ratios.shape)
        return self._between(int(segment) + 1, float(parts[which, segment]))

    def proven_std(self, corners: list[Corner]) -> np.ndarray:
        """For each corner, a lower bound on the standard deviation of any shares with its mean.

        The objective is convex, so it lies above its tangent at the corner, and sorting finds the tangent's least
        value. This checks the corners without trusting how they were found: it raises unless each attains its bound.
        """
        shares = np.array([corner.shares for corner in corners])
        bounds = []
        for corner, pull in zip(corners, self._times_covariance(shares), strict=True):
            gradient = pull - corner.risk_tolerance * (self.mean - self.mean @ corner.shares)
            slack = float(
                gradient @ (corner.shares - self._fill(np.argsort(gradient), self._floors, self._ceilings)[0])
            )
            if slack > 1e-7 * (self._scale + corner.risk_tolerance) or abs(corner.shares.sum() - 1) > 1e-8:
                raise RunError(
                    "A point of the critical line fails its optimality conditions. Use `continuous: true` "
                    "with `total_mw`."
                )
            bounds.append(np.sqrt(max(pull @ corner.shares - 2 * max(slack, 0), 0)))
        return np.array(bounds)
