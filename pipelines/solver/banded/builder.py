"""Writing a `BandedProgram` one variable and one row at a time."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pipelines.solver.banded.program import BALANCE, BandedProgram


@dataclass(frozen=True)
class Size:
    """A design variable, or a multiple of one."""

    number: int
    times: float = 1.0

    def of(self, design: np.ndarray) -> float:
        return self.times * float(design[self.number])


@dataclass(frozen=True, eq=False)
class Flow:
    """A variable in every step, from zero up to its rating."""

    into_balance: float = 0.0
    cost: float | np.ndarray = 0.0
    rating: Size | None = None
    is_counted: bool = False
    store: int | None = None
    into_store: float = 0.0


@dataclass(frozen=True, eq=False)
class _Total:
    weights: dict[int, float]
    wanted: float


class Builder:
    """The sites' variables must come first, and the budgets before any other total."""

    def __init__(self, wanted: np.ndarray, series: np.ndarray, usual_cost: float) -> None:
        self._usual_cost = usual_cost
        self._wanted = wanted
        self._series = series
        self._costs: list[float] = []
        self._lower: list[float] = []
        self._upper: list[float] = []
        self._guesses: list[float] = []
        self._levels: list[Flow] = []
        self._kept: list[np.ndarray] = []
        self._flows: list[Flow] = []
        self._carried: list[tuple[int, int, int, float]] = []  # step, store, design variable, weight
        self._totals: list[_Total] = []
        self._periods: list[slice] = []

    def size(self, cost: float, lower: float, upper: float, guess: float) -> Size:
        """A design variable, which starts this far above its lower bound, or less if that is dear or near its upper."""
        if cost > 0:
            guess = min(guess, self._usual_cost / cost)
        self._costs.append(cost)
        self._lower.append(lower)
        self._upper.append(upper)
        self._guesses.append(lower + min(guess, (upper - lower) / 2))
        return Size(len(self._costs) - 1)

    def flow(self, flow: Flow) -> Flow:
        self._flows.append(flow)
        return flow

    def store(self, rating: Size, kept: np.ndarray, first: Size | None, cycles: list[slice]) -> int:
        """A store's row and level. With a `first` level, it starts each cycle at that, and ends it with no less."""
        store = len(self._levels)
        self._levels.append(Flow(rating=rating, store=store, into_store=-1))
        self._kept.append(kept.copy())
        if first:
            for cycle in cycles:
                self._carried.append((cycle.start, store, first.number, kept[cycle.start]))
                self._carried.append((cycle.stop - 1, store, first.number, -1))
                self._kept[-1][cycle.start] = 0
        return store

    def total(self, weights: dict[int, float], least: float, most: float = np.inf, penalty: float = 0.0) -> int:
        """The row `least <= weights @ design <= most`. Returns its number.

        Rows that together leave no room would have prices without end. So a row may be broken at a `penalty`, if any.
        """
        ends = [(weight * self._lower[i], weight * self._upper[i]) for i, weight in weights.items()]
        lowest = sum(map(min, ends))
        highest = sum(map(max, ends))
        usual = sum(abs(weight) * (self._guesses[i] - self._lower[i]) for i, weight in weights.items())
        if lowest == highest or (least <= lowest and highest <= most * (1 + 1e-12)):  # it decides nothing
            weights = {}
            least = most = usual = 0
        room = min(most, max(highest, least) + usual) - least
        reach = (highest - lowest + usual) * bool(weights and penalty)
        # Every row has all three, so that later variables keep their numbers.
        slack = self.size(0, 0, room if room > 1e-9 * usual else 0, usual)
        under = self.size(penalty, 0, reach, usual)
        over = self.size(penalty, 0, reach if most < highest else 0, usual)
        self._totals.append(_Total(weights | {slack.number: -1, under.number: 1, over.number: -1}, least))
        return len(self._totals) - 1

    def budget(self, period: slice, most: float, excess: Size | None) -> None:
        """The row `sum of the period's counted flows <= most + excess`."""
        if most == 0 and excess is None:  # its caller adds no counted flow
            return
        weights = {excess.number: excess.times} if excess else {}
        room = most + (excess.times * self._upper[excess.number] if excess else 0)
        slack = self.size(0, 0, room, most + (excess.of(np.array(self._guesses)) if excess else 0))
        self._totals.append(_Total(weights | {slack.number: -1}, -most))
        self._periods.append(period)

    @property
    def guess(self) -> np.ndarray:
        return np.array(self._guesses)

    @property
    def flows(self) -> list[Flow]:
        """In the program's order."""
        return self._levels + sorted(self._flows, key=lambda flow: flow.rating is None)

    def number_of(self, flow: Flow) -> int:
        return self.flows.index(flow)

    def program(self) -> BandedProgram:
        flows = self.flows
        steps = len(self._wanted)
        width = 1 + len(self._levels)
        into_rows = np.zeros((width, len(flows)))
        for number, flow in enumerate(flows):
            into_rows[BALANCE, number] = flow.into_balance
            if flow.store is not None:
                into_rows[1 + flow.store, number] = flow.into_store
        totals = np.zeros((len(self._totals), len(self._costs)))
        for row, total in zip(totals, self._totals, strict=True):
            row[list(total.weights)] = list(total.weights.values())
        rows = np.array([step * width + 1 + store for step, store, _, _ in self._carried], int)
        columns = np.array([column for _, _, column, _ in self._carried], int)
        weights = np.array([weight for *_, weight in self._carried], float)
        ratings = [flow.rating for flow in flows if flow.rating]
        return BandedProgram(
            into_rows=into_rows,
            kept=np.array(self._kept).reshape(-1, steps),
            wanted=self._wanted,
            flow_costs=np.array([np.broadcast_to(flow.cost, steps) for flow in flows], float),
            rating=np.array([rating.number for rating in ratings], int),
            per_rating=np.array([rating.times for rating in ratings], float),
            series=self._series,
            into_stores=sparse.coo_array((weights, (rows, columns)), shape=(steps * width, len(self._costs))),
            design_costs=np.array(self._costs, float),
            lower=np.array(self._lower, float),
            upper=np.array(self._upper, float),
            totals=totals,
            total_wanted=np.array([total.wanted for total in self._totals], float),
            counted=np.array([flow.is_counted for flow in flows], float),
            periods=self._periods,
        )
