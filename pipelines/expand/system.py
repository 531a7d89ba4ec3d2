"""A power system, as the model sees it. Units are MW, MWh, USD and t.

The terms are those of Temoa (Hunter and others, 2013). Processes turn commodities, such as gas, into others, such as
electricity. Time is cut into periods of some years, and each year into slices.
"""

from dataclasses import dataclass, field
from functools import cached_property

from pipelines.expand.conventions import Conventions

HOURS_PER_YEAR = 8760
Profile = tuple[float, ...]  # a value for each slice
Asset = tuple[str, str | None, str]  # region, the region that a line delivers to, technology


def place_of(asset: Asset) -> str:
    """A region, or a line's two as `A-B`."""
    return asset[0] if asset[1] is None else f"{asset[0]}-{asset[1]}"


@dataclass(frozen=True)
class Slice:
    """Part of a season's typical day. Those of a season follow each other round the clock."""

    season: str
    start_h: float
    length_h: float
    year_share: float
    number: int = 0  # its place in the system's files, whose day may begin at any hour


@dataclass(frozen=True)
class Step:
    """Part of the year, in which one season's typical day is repeated."""

    name: str
    season: str
    year_share: float


@dataclass(frozen=True)
class Route:
    """One way in which a process turns an input commodity into an output."""

    input: str | None  # None is free
    output: str | None  # None is thrown away
    efficiency: float = 1.0
    emissions_t_per_mwh: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Terms:
    """What a process costs to keep and to run in one period, and the share of it that counts as firm."""

    fixed_usd_per_mw_year: float = 0.0
    variable_usd_per_mwh: float = 0.0
    capacity_credit: float = 1.0
    may_retire: bool = False  # early, as the period begins


@dataclass(frozen=True)
class Split:
    """Weights on a process's routes, whose sum is at least (`ge`), at most (`le`) or just (`e`) zero."""

    period: int
    weights: tuple[float, ...]
    operator: str
    is_yearly: bool = False


@dataclass(frozen=True)
class Link:
    """The technology, of the same region and vintage, whose output is what a process takes up of an emission."""

    emission: str
    technology: str
    mwh_per_t: float


@dataclass(frozen=True)
class Level:
    """A bound on the share of a store that is full as a slice begins, in a season or a step of the year."""

    step: str
    slice: int
    operator: str
    share: float


@dataclass(frozen=True)
class Material:
    """The MWh of a commodity (negative if it is taken) or tonnes of an emission when one MW is `built` or `retired`."""

    event: str
    name: str
    is_emission: bool
    per_mw: float


@dataclass(frozen=True, eq=False)
class Process:
    """A technology of one vintage in one place. Capacity and costs refer to its output."""

    region: str
    technology: str
    vintage: int
    life_years: float
    routes: tuple[Route, ...]
    terms: dict[int, Terms]  # by period
    existing_mw: float | None = None  # None for one that may be built
    capex_usd_per_mw: float = 0.0
    loan_years: float = 1.0
    loan_rate: float = 0.0
    to_region: str | None = None
    availability: Profile | None = None
    storage_hours: float | None = None
    is_reserve: bool = False
    is_baseload: bool = False
    is_unlimited: bool = False  # it needs no capacity
    is_annual: bool = False  # its output is level through the year, unless it follows a demand
    is_seasonal: bool = False  # a store that carries its charge from season to season
    follows_demand: bool = False  # it meets the same share of a demand in every slice
    ramp_up: float | None = None  # as a share of capacity
    ramp_down: float | None = None
    survival: tuple[float, ...] = ()  # the share that is left at each age in years; else all of it, for its life
    splits: tuple[Split, ...] = ()
    links: tuple[Link, ...] = ()
    levels: tuple[Level, ...] = ()
    materials: tuple[Material, ...] = ()
    derates: tuple[tuple[str, float], ...] = ()  # by season, under a dynamic reserve

    @property
    def asset(self) -> Asset:
        return self.region, self.to_region, self.technology

    def share_left(self, year: int) -> float:
        """The share that has not retired before a year begins."""
        age = year - self.vintage
        if self.survival:
            return self.survival[age] if age < len(self.survival) else 0.0
        return float(age <= self.life_years)


@dataclass(frozen=True)
class Limit:
    """A policy: a weighted sum of emissions, output or capacity in one period must lie between two values."""

    name: str
    measure: str  # emission (t a year), output (MWh a year) or capacity (MW)
    period: int
    weights: dict[tuple[str | None, str], float]  # by place (None for all) and emission or technology
    least: float | None = None
    most: float | None = None

    def weight(self, asset: Asset, subject: str) -> float:
        """How much an asset's emission or technology, `subject`, counts towards the limit."""
        return self.weights.get((place_of(asset), subject), self.weights.get((None, subject), 0.0))


@dataclass(frozen=True)
class Term:
    """A technology's part in a relation. Without a vintage, an output or a season, every one counts."""

    measure: str  # output (MWh a year), capacity or new_capacity (MW)
    period: int
    region: str
    technology: str
    weight: float
    vintage: int | None = None
    output: str | None = None
    season: str | None = None


@dataclass(frozen=True, eq=False)
class Relation:
    """A policy: a sum of terms, of any measures and periods, must lie between two values."""

    name: str
    terms: tuple[Term, ...]
    least: float | None = None
    most: float | None = None


@dataclass(frozen=True)
class Standard:
    """A policy: some technologies make a share of the output of those that count towards the reserve."""

    name: str
    period: int
    share: float
    regions: frozenset[str]
    technologies: frozenset[str]


@dataclass(frozen=True)
class System:
    periods: dict[int, int]  # the years of each, by its first
    discount_rate: float
    slices: tuple[Slice, ...]
    processes: tuple[Process, ...]
    demand_mw: dict[tuple[str, str, int], Profile]  # by region, commodity and period
    limits: tuple[Limit, ...] = ()
    reserves: tuple[tuple[frozenset[str], float], ...] = ()  # regions, and their joint margin
    emission_prices_usd_per_t: dict[tuple[str, int], float] = field(
        default_factory=dict
    )  # a case's, by emission and period
    emission_costs_usd_per_t: dict[tuple[str, str, int], float] = field(default_factory=dict)  # its own, by region too
    relations: tuple[Relation, ...] = ()
    standards: tuple[Standard, ...] = ()
    annual: frozenset[str] = frozenset()  # commodities that balance only over the year
    spilt: frozenset[tuple[str, str]] = frozenset()  # regions and commodities whose surplus may be thrown away
    conventions: Conventions = field(default_factory=Conventions)
    time_sequencing: str = "seasonal_timeslices"
    sequence: tuple[Step, ...] = ()

    def emission_price(self, region: str, emission: str, period: int) -> float:
        """In USD a tonne. A case's price takes the place of the system's own."""
        own = self.emission_costs_usd_per_t.get((region, emission, period), 0.0)
        return self.emission_prices_usd_per_t.get((emission, period), own)

    def role(self, process: Process) -> str:
        """One of generation, storage, line and other, which is the supply of fuel, distribution and the like."""
        if process.to_region:
            return "line"
        if process.storage_hours:
            return "storage"
        return "generation" if any(route.output in self._power for route in process.routes) else "other"

    @cached_property
    def _power(self) -> set[str | None]:
        """The commodities that power stations make."""
        made = {route.output for p in self.processes if p.is_reserve or p.storage_hours for route in p.routes}
        return made or {commodity for _, commodity, _ in self.demand_mw}

    @property
    def end_year(self) -> int:
        """The first year after the plan."""
        return max(self.periods) + self.periods[max(self.periods)]

    def first_period(self, process: Process) -> int:
        """The first period that begins in or after the process's vintage."""
        return min(period for period in self.periods if period >= process.vintage)

    def life_share(self, process: Process, period: int) -> float:
        """The share of a period that a process lives through."""
        if period < process.vintage:
            return 0.0
        if process.survival:
            return sum(map(process.share_left, range(period, period + self.periods[period]))) / self.periods[period]
        return min(1.0, max(0.0, (process.vintage + process.life_years - period) / self.periods[period]))
