"""The study's sections on the power system."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from warehouse.study.types import NonNegative, OneOrMore, Positive, Section, Seed, Share

BASE_CASE = "base"

Year = Annotated[int, Field(ge=1, le=9999)]
Hour = Annotated[float, Field(ge=0, lt=24)]
Month = Annotated[int, Field(ge=1, le=12)]
Distinct = AfterValidator(lambda values: list(dict.fromkeys(values)))
Names = Annotated[list[str], OneOrMore, Distinct]
ByYear = NonNegative | Annotated[dict[Year, NonNegative], Field(min_length=1)]
Sequencing = Literal["seasonal_timeslices", "representative_periods", "consecutive_days"]
ReturnYears = Annotated[list[Annotated[int, Field(ge=2, le=1_000_000)]], OneOrMore, Distinct]


class Case(Section):
    """A change to a power system. A name may be a pattern, and a figure a path such as `{2025: 1, 2050: 0.5}`."""

    without_limits: Names = []
    """Drops the limits and standards on these emissions, technologies or groups."""
    emission_limits_t: dict[str, float | Annotated[dict[Year, float], Field(min_length=1)]] = {}
    """Tonnes a year of each emission over all regions, in place of the system's limits on it."""
    emission_prices_usd_per_t: dict[str, ByYear] = {}
    """A price on each emission, in place of the system's own."""
    without_technologies: Names = []
    """These may not be built. What exists stays."""
    mandates_mw: dict[str, Annotated[dict[Year, NonNegative], Field(min_length=1)]] = {}
    """The least MW of each technology that must stand by each year and ever after, as `{NAME: {2030: 2800}}`."""
    capital_cost: dict[str, ByYear] = {}
    """A factor on each technology's capital cost, by the year of building."""
    fixed_cost: dict[str, ByYear] = {}
    """A factor on each technology's fixed cost, by the year of building."""
    fuel_price: dict[str, ByYear] = {}
    """A factor on the variable cost of whatever supplies each fuel."""


class Portfolios(Section):
    """Plans whose worth to the power system is to be found."""

    frontier: Annotated[Names, Field(min_length=1)]
    """The frontiers whose plans are valued."""
    region: str | None = None
    """Where the plans come ashore. Needed if the system has several."""
    years: Annotated[list[Year], OneOrMore, Distinct, Field(min_length=1)] = [2030, 2050]
    """Find the price at which the system would build a plan by each of these years."""
    points: Annotated[list[Annotated[int, Field(ge=0, le=100_000)]], OneOrMore, Distinct] = []
    """The plans to value. By default, all."""
    case: str = BASE_CASE
    """The case in which to value them."""
    commodity: str | None = None
    """What the plans deliver. By default, what the reserve's plants or the stores make."""
    life_years: Annotated[float, Field(ge=1, le=200)] = 25.0
    """How long a plan stands."""
    capacity_credit: Share | None = None
    """The share of a plan that counts towards the reserve. By default it is worked out."""
    demand: str | None = None
    """The source against which that credit is worked out. By default, the study's only demand."""
    loss_of_load_h_per_year: Annotated[float, Field(ge=0, le=876)] = 3.0
    """The hours a year in which that demand may go short."""
    standards: Names = []
    """The groups of a Temoa database's renewable standards that the plans count towards."""
    seasons: dict[str, Annotated[list[Month], OneOrMore, Field(min_length=1)]] = {}
    """The months of each of the system's seasons, as `{SEASON: [MONTHS]}`."""
    utc_offset_h: Annotated[float, Field(ge=-12, le=14)] | None = None
    """The system's clock. By default it follows from the sites' longitude, with a warning."""


class Hurricanes(Section):
    """Storms that may destroy plant between one period and the next."""

    gusts: str
    """A table of three-second gusts at 10 m by return period. Its columns end in `_mph`, `_m_s`, `_km_h` or `_kn`."""
    fragility: str
    """A table of damage against gust. Curves are linear between their points, and level beyond them."""
    technology_curves: str | None = None
    """A table of `technology` and `curve`."""
    curves: dict[str, str] = {}
    """Each technology's curve, by pattern. Every one needs a curve, fuels too; `none` spares it."""
    regions: dict[str, NonNegative] = {}
    """Each region's least gust in mph at the longest return period, in place of a column `region` in `gusts`."""
    high_return_years: Annotated[ReturnYears, Field(min_length=1)] = [200, 500, 1000]
    """The return periods of the high class of storm."""
    low_return_years: ReturnYears = [20, 50, 100]
    """Those of the low class."""
    intensity: Annotated[float, Field(ge=0, le=5)] = 1.2
    """Multiplies the gusts, to allow for stronger storms."""
    case: str = BASE_CASE
    """The case that the storms strike."""


class Expansion(Section):
    """A power system, whose cheapest way to grow is to be found."""

    system: Annotated[Names, Field(min_length=1)]
    """A Temoa database; or a folder, files or a workbook of plain tables."""
    simulated: bool = False
    """Labels a made-up system."""
    ignore: Names = []
    """Tables of a Temoa database to solve without."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark of its tables."""
    encoding: str | None = None
    """The encoding of its tables."""
    discount_rate: Share | None = None
    """By default the database's, or 0.05."""
    reserve_margin: Annotated[float | None, Field(ge=0, le=2)] = None
    """One margin for all regions together. By default the database's, or none."""
    first_hour: Hour | None = None
    """When the first time of day of a Temoa database begins."""
    time_sequencing: Sequencing | None = None
    """Temoa's setting for how its seasons follow each other."""
    days_per_period: Positive | None = None
    """The days that a year of a Temoa database stands for. By default the database's, or 365."""
    reserve_method: Literal["static", "dynamic"] | None = None
    """Temoa's setting `reserve_margin`. By default, `static`."""
    default_capacity_credit: Share | None = None
    """The credit of a plant that states none. By default 1 in Temoa 2, and 0 in later versions."""
    block_starts_h: Annotated[list[Hour], OneOrMore, Distinct] = []
    """Merges each day into blocks that begin at these hours. That is faster, but it flattens the peak."""
    time_limit_s: Positive = 3600.0
    """The longest solve of each case, and of the hurricanes."""
    cases: dict[str, Case] = {}
    """Changes to try, under names of your choice. The case `base` always exists."""
    portfolios: Portfolios | None = None
    """Find the break-even price of some plans."""
    hurricanes: Hurricanes | None = None
    """Find what storms cost."""


class Forecast(Section):
    """A forecast of each hydro plant's weekly inflow."""

    flow: str
    """The source of the flow."""
    rain: str | None = None
    """A source of rain."""
    lead_weeks: Annotated[int, Field(ge=1, le=26)] = 4
    """How many weeks ahead to forecast."""
    seed: Seed = 0
    """The seed of the network."""
