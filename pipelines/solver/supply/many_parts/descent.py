"""One run of the interior point method on a region, during which sites are dropped and added."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pipelines.solver.banded.interior import Iterate, iterates
from pipelines.solver.banded.starts import at_bounds, carried_point
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Plane
from pipelines.solver.search.region import Region
from pipelines.solver.supply.dispatch import Guide
from pipelines.solver.supply.many_parts.choice import Choice, first_chosen, widened
from pipelines.solver.supply.many_parts.program import SupplyProgram, Terms
from pipelines.solver.supply.objective import LeastCost, SupplyPlan
from pipelines.solver.supply.parts import Sizes

_NARROWING_GAPS = (1e-1, 3e-2, 5e-3)  # relative, at each of which the sites that clearly do not pay are dropped
_CLEARLY = 20.0  # how much clearer its signs must be than those by which a site is left out of a plan
_LEAST_NARROWED_VALUES = 500_000  # sites times steps
_WIDENING_GAP = 3e-2  # from which prices are good enough to tell which other sites would pay
_SETTLING = 3  # iterations after a change of sites


@dataclass(frozen=True, eq=False)
class Start:
    """What a relaxation leaves for its plans and for the next."""

    weights: np.ndarray
    units: np.ndarray
    sizes: Sizes
    guide: Guide
    marginal: np.ndarray
    plan: SupplyPlan | None = None  # of those units, once that has been run

    def marginal_usd_per_mwh(self, problem: Problem[LeastCost]) -> np.ndarray:
        return self.marginal


class Descent:
    """Iterate over it. Its figures are in USD a year, and are of the last iterate; its bound is the best yet."""

    def __init__(self, region: Region, terms: Terms, start: Start | None) -> None:
        problem = region.problem
        self._region = region
        self._terms = terms
        self._demand = problem.objective.demand
        self._scale = problem.objective.scale(problem)
        self._costs_usd = terms.is_costed * problem.annual_cost_usd
        self._is_chosen = first_chosen(region, start.weights if start else None, start.units if start else None)
        self._program = SupplyProgram(self._demand, Choice.of(region, self._is_chosen), terms)
        self._narrowing_gaps = list(_NARROWING_GAPS)
        self.plane = Plane(np.zeros(len(problem.caps)), np.inf)
        self.bound = np.inf

    def __iter__(self) -> Iterator[Iterate]:
        point = self._program.first_point()
        while True:
            is_chosen = self._is_chosen
            for number, iterate in enumerate(iterates(self._program.banded, point), 1):
                self._take(iterate)
                yield iterate
                if number >= _SETTLING and not iterate.is_last:
                    is_chosen = self._better_choice()
                if (is_chosen != self._is_chosen).any():
                    break
            else:
                return
            old = self._program.banded
            self._program = SupplyProgram(self._demand, Choice.of(self._region, is_chosen), self._terms)
            old_sites = np.where(self._is_chosen, np.cumsum(self._is_chosen) - 1, -1)[is_chosen]
            was = np.append(old_sites, np.arange(old.sites.stop, len(old.lower)))
            point = carried_point(point, old, self._program.banded, self._program.guess, was)
            self._is_chosen = is_chosen

    def _take(self, iterate: Iterate) -> None:
        region = self._region
        hours = self._demand.hours_a_year
        self._iterate = iterate
        self.score = -hours * iterate.cost - float(self._costs_usd[region.sites] @ region.lower)
        self.gap = hours * iterate.gap
        prices = self._program.prices(iterate)
        plane = Plane(region.problem.output_mw @ prices.usd_per_mw - self._costs_usd, -prices.constant_usd)
        plane = plane.charged(region.all_rows, prices.row_usd_per_mw)
        self._weights = plane.weights
        self._last_bound = region.most(Plane(plane.weights[region.sites], plane.constant))
        if self._last_bound < self.bound:
            self.plane = plane
            self.bound = self._last_bound

    def _better_choice(self) -> np.ndarray:
        relative_gap = self.gap / (abs(self.score) + 1e-3 * self._scale)
        if self._narrowing_gaps and relative_gap <= self._narrowing_gaps[0]:
            self._narrowing_gaps.pop(0)
            return widened(self._region, self._narrowed(), self._weights)
        if relative_gap <= _WIDENING_GAP and self._last_bound - self.score > 2 * self.gap:
            return widened(self._region, self._is_chosen, self._weights)
        return self._is_chosen

    def _narrowed(self) -> np.ndarray:
        if self._program.banded.series.size < _LEAST_NARROWED_VALUES:
            return self._is_chosen
        is_chosen = self._is_chosen.copy()
        is_chosen[self._is_chosen] = self._design(_CLEARLY)[self._program.banded.sites] > 0
        return is_chosen

    def _design(self, clearly: float = 1) -> np.ndarray:
        usual_cost = clearly * self._scale / self._demand.hours_a_year
        return at_bounds(self._program.banded, self._iterate.point, self._program.guess, usual_cost)

    @property
    def penalty(self) -> float:
        return self._program.penalty_usd(self._iterate)

    def start(self) -> Start:
        program = self._program
        design = self._design()
        units = self._region.lower.copy()
        units[self._is_chosen] += design[program.banded.sites]
        marginal = program.marginal_usd_per_mwh(self._iterate.point.prices)
        guide = program.guide(self._iterate)
        return Start(self._weights, self._region.to_all_sites(units), program.sizes(design), guide, marginal)
