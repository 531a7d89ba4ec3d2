"""What a plan from a frontier is worth to a power system, and so the LCOE at which the system would build it.

Its worth is the fall in the system's least cost when it is given the whole plan for nothing. That fall divides
into the costs that are avoided: of energy (fuel and running), of capacity (capital and upkeep), and of emissions.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pipelines.expand.finance import standing_years
from pipelines.expand.model import Model
from pipelines.expand.pools import Pools
from pipelines.expand.programme import MW, USD
from pipelines.expand.solver import Solver
from pipelines.expand.system import Process, Profile, Route, System, Terms
from pipelines.expand.tree import chain

_PARTS = {"energy_usd": ("variable",), "capacity_usd": ("capital", "fixed"), "emissions_usd": ("emissions",)}


@dataclass(frozen=True)
class Offer:
    """A frontier's plan as the system sees it: one plant, with its mean output in each slice as a share of capacity."""

    region: str
    commodity: str
    capacity_mw: float
    availability: Profile
    capacity_credit: float
    life_years: float
    standards: tuple[str, ...] = ()  # the renewable standards that it counts towards
    credit_method: str = "stated"


@dataclass(frozen=True)
class Worth:
    """The present value that an offer saves if built in one period, and the discounted years in which it runs."""

    build_period: int
    saving_usd: float
    discounted_years: float
    energy_usd: float
    capacity_usd: float
    emissions_usd: float

    @property
    def yearly_usd(self) -> float:
        return self.saving_usd / self.discounted_years


class Market:
    """A system in which each offer could be built in any period. At first none is."""

    def __init__(self, system: System, offers: Sequence[Offer], deadline: float = float("inf")) -> None:
        self.offers = offers
        self.candidates = {
            (i, period): _candidate(system, f"\0offer {i}", offer, period)
            for i, offer in enumerate(offers)
            for period in system.periods
        }
        standards = []
        for standard in system.standards:
            counted = {
                candidate.technology
                for (i, _), candidate in self.candidates.items()
                if standard.name in offers[i].standards
            }
            standards.append(replace(standard, technologies=standard.technologies | counted))
        processes = (*system.processes, *self.candidates.values())
        self.system = replace(system, processes=processes, standards=tuple(standards))
        self.model = Model(Pools(self.system), self.system, chain(system))
        standing = {node.period: stage.standing for node, stage in self.model.stages.items()}
        self.sizes: dict[tuple[int, int], Any] = {}
        for (i, period), candidate in self.candidates.items():
            _, built = standing[period][candidate]
            self.sizes[i, period] = built
        for size in self.sizes.values():
            size.setub(0)
        self.solver = Solver(self.model.pyomo, deadline)

    def years(self, offer: int, period: int) -> float:
        """The present value of 1 a year while an offer that is built in this period stands."""
        return sum(standing_years(self.system, self.candidates[offer, period], p) for p in self.system.periods)

    def _parts_usd(self) -> dict[str, float]:
        """The present cost of the last solution, by its parts."""
        stages = self.model.stages.values()
        total = self.solver.total
        return {
            part: sum(total(s.costs[name]) for s in stages for name in names) * USD for part, names in _PARTS.items()
        }

    def worths(self, cost: float, years: Sequence[int]) -> Iterator[tuple[int, int, Worth]]:
        """Yield each offer's number, each year, and the offer's worth in its best period up to that year.

        Call it when the solver has just given `cost`, the optimum without any offer, in the model's units. Cost is
        convex in a plan's size, so the worth of its first MW (its reduced cost) bounds that of the whole, and spares
        most solves.
        """
        ceilings = {
            (i, period): -self.solver.reduced_cost(size) * self.offers[i].capacity_mw / MW * USD / self.years(i, period)
            for (i, period), size in self.sizes.items()
        }
        basis = self.solver.highs.getBasis()
        without = self._parts_usd()
        for i, offer in enumerate(self.offers):
            found: dict[int, Worth] = {}
            for year in sorted(years):
                periods = [period for period in self.system.periods if period <= year]
                for period in sorted(periods, key=lambda period: -ceilings[i, period]):
                    if period not in found and all(w.yearly_usd < ceilings[i, period] for w in found.values()):
                        size = self.sizes[i, period]
                        self.solver.highs.setBasis(basis)
                        self.solver.bound(size, offer.capacity_mw / MW, offer.capacity_mw / MW)
                        saving_usd = max(0.0, cost - self.solver.solve()) * USD
                        parts = {part: without[part] - usd for part, usd in self._parts_usd().items()}
                        found[period] = Worth(period, saving_usd, self.years(i, period), **parts)
                        self.solver.bound(size, 0, 0)
                yield i, year, max(found.values(), key=lambda worth: worth.yearly_usd)


def _candidate(system: System, name: str, offer: Offer, period: int) -> Process:
    """An offer as a process of one vintage that costs nothing."""
    terms = dict.fromkeys(system.periods, Terms(capacity_credit=offer.capacity_credit))
    routes = (Route(None, offer.commodity),)
    return Process(
        offer.region, name, period, offer.life_years, routes, terms, availability=offer.availability, is_reserve=True
    )
