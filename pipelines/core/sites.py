"""The places at which units can be built."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np


@dataclass(frozen=True)
class Site:
    """One technology at one place. A figure that is not known is None."""

    site_id: str
    technology: str
    rated_mw: float | None = None  # of one unit
    annual_cost_usd: float | None = None  # of one unit
    max_units: int | None = None
    latitude: float | None = None
    longitude: float | None = None
    zone: str | None = None
    units_before: tuple[int, ...] = (0,)  # each of its tranches. With wakes, later units add less than earlier ones.
    is_solar: bool = False
    export_link_mw: float | None = None  # the size of the farm for which its export link is costed
    shared_ground: str | None = None  # the plot that it shares with other technologies
    ground_units: float | None = None  # how many of its units would fill that

    @property
    def place(self) -> "Place":
        return Place(self.site_id, self.technology, self.latitude, self.longitude)


@dataclass(frozen=True)
class RuledOut:
    """A site that is not feasible."""

    technology: str
    zone: str | None
    reason: str
    coverage: float  # the share of its source's span for which it has values


class Place(NamedTuple):
    """All of a site that generating its weather depends on."""

    site_id: str
    technology: str
    latitude: float | None
    longitude: float | None


class Tranche(NamedTuple):
    site_id: str
    number: int = 0


@dataclass(frozen=True)
class Sites:
    """Sites in the order of their technologies. Arrays have an entry for each tranche."""

    each: list[Site]

    def __len__(self) -> int:
        return len(self.each)

    @cached_property
    def ids(self) -> list[str]:
        return [site.site_id for site in self.each]

    @cached_property
    def technologies(self) -> list[str]:
        return list(dict.fromkeys(site.technology for site in self.each))

    @cached_property
    def tranches(self) -> list[Tranche]:
        return [Tranche(site.site_id, number) for site in self.each for number in range(len(site.units_before))]

    @cached_property
    def tranche_of(self) -> np.ndarray:
        """The position of each tranche's site."""
        return np.repeat(np.arange(len(self.each)), [len(site.units_before) for site in self.each])

    @cached_property
    def unit_mw(self) -> np.ndarray:
        """For each site. Of one without a rating, a unit is 1 MW."""
        return np.array([site.rated_mw or 1.0 for site in self.each])

    def per_tranche(self, values: list[float | None]) -> np.ndarray:
        """From a value for each site. None becomes NaN."""
        return np.array(values, float)[self.tranche_of]

    def in_tranches(self, units: np.ndarray) -> np.ndarray:
        """Units at each site, along the last axis, shared out among its tranches from the first."""
        starts = np.concatenate([site.units_before for site in self.each])
        ends = np.concatenate([[*site.units_before[1:], np.inf] for site in self.each])
        return np.clip(units[..., self.tranche_of], starts, ends) - starts

    def lacking(self, figure: str) -> list[str]:
        """The ids of the sites that do not have this figure."""
        return [site.site_id for site in self.each if getattr(site, figure) is None]

    @property
    def have_costs(self) -> bool:
        return not self.lacking("annual_cost_usd") and not self.lacking("rated_mw")
