"""A power system, as the model sees it. Units are MW, MWh, USD and t.

The terms are those of Temoa (Hunter and others, 2013). Processes turn commodities, such as gas, into others, such as
electricity. Time is cut into periods of some years, and each year into slices.
"""

from dataclasses import dataclass, field

HOURS_PER_YEAR = 8760
Profile = tuple[float, ...]  # a value for each slice
Asset = tuple[str, str | None, str]  # region, the region that a line delivers to, technology


@dataclass(frozen=True)
class Slice:
    """Part of a season's typical day. Those of a season follow each other round the clock."""

    season: str
    start_h: float
    length_h: float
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

    @property
    def asset(self) -> Asset:
        return self.region, self.to_region, self.technology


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
        place = asset[0] if asset[1] is None else f"{asset[0]}-{asset[1]}"
        return self.weights.get((place, subject), self.weights.get((None, subject), 0.0))


@dataclass(frozen=True)
class System:
    periods: dict[int, int]  # the years of each, by its first
    discount_rate: float
    slices: tuple[Slice, ...]
    processes: tuple[Process, ...]
    demand_mw: dict[tuple[str, str, int], Profile]  # by region, commodity and period
    limits: tuple[Limit, ...] = ()
    reserves: tuple[tuple[frozenset[str], float], ...] = ()  # regions, and their joint margin
    emission_prices_usd_per_t: dict[tuple[str, int], float] = field(default_factory=dict)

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
        return min(1.0, max(0.0, (process.vintage + process.life_years - period) / self.periods[period]))
