"""The study's sections on the power system. docs/grid.md and docs/forecasts.md describe each key."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from warehouse.study.types import Key, NonNegative, OneOrMore, Positive, Section, Seed, Share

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
    without_limits: Names = []
    emission_limits_t: dict[str, float | Annotated[dict[Year, float], Field(min_length=1)]] = {}
    emission_prices_usd_per_t: dict[str, ByYear] = {}
    without_technologies: Names = []
    capital_cost: dict[str, ByYear] = {}
    fixed_cost: dict[str, ByYear] = {}
    fuel_price: dict[str, ByYear] = {}


class Portfolios(Section):
    frontier: Annotated[Names, Field(min_length=1)]
    region: str | None = None
    years: Annotated[list[Year], OneOrMore, Distinct, Field(min_length=1)] = [2030, 2050]
    points: Annotated[list[Annotated[int, Field(ge=0, le=100_000)]], OneOrMore, Distinct] = []
    case: str = BASE_CASE
    commodity: str | None = None
    life_years: Annotated[float, Field(ge=1, le=200)] = 25.0
    capacity_credit: Share | None = None
    demand: str | None = None
    loss_of_load_h_per_year: Annotated[float, Field(ge=0, le=876)] = 3.0
    standards: Names = []
    seasons: dict[str, Annotated[list[Month], OneOrMore, Field(min_length=1)]] = {}
    utc_offset_h: Annotated[float, Field(ge=-12, le=14)] | None = None


class Hurricanes(Section):
    gusts: str
    fragility: str
    technology_curves: str | None = None
    curves: dict[str, str] = {}
    regions: dict[str, NonNegative] = {}
    high_return_years: Annotated[ReturnYears, Field(min_length=1)] = [200, 500, 1000]
    low_return_years: ReturnYears = [20, 50, 100]
    intensity: Annotated[float, Field(ge=0, le=5), Key(affects="expand")] = 1.2
    case: Annotated[str, Key(affects="expand")] = BASE_CASE


class Expansion(Section):
    system: Annotated[Names, Field(min_length=1), Key(affects=())]
    simulated: Annotated[bool, Key(affects="expand")] = False
    ignore: Annotated[Names, Key(affects="systems")] = []
    decimal: Annotated[Literal["point", "comma"] | None, Key(affects=("systems", "storms"))] = None
    encoding: Annotated[str | None, Key(affects=("systems", "storms"))] = None
    discount_rate: Annotated[Share | None, Key(affects="systems")] = None
    reserve_margin: Annotated[float | None, Field(ge=0, le=2), Key(affects="systems")] = None
    first_hour: Annotated[Hour | None, Key(affects="systems")] = None
    time_sequencing: Annotated[Sequencing | None, Key(affects="systems")] = None
    days_per_period: Annotated[Positive | None, Key(affects="systems")] = None
    reserve_method: Annotated[Literal["static", "dynamic"] | None, Key(affects="systems")] = None
    default_capacity_credit: Annotated[Share | None, Key(affects="systems")] = None
    block_starts_h: Annotated[list[Hour], OneOrMore, Distinct, Key(affects="expand")] = []
    time_limit_s: Annotated[Positive, Key(affects="expand")] = 3600.0
    # Each of these affects only the jobs that use it, which take it in themselves.
    cases: Annotated[dict[str, Case], Key(affects=())] = {}
    portfolios: Annotated[Portfolios | None, Key(affects=())] = None
    hurricanes: Annotated[Hurricanes | None, Key(affects=())] = None


class Forecast(Section):
    flow: str
    rain: str | None = None
    lead_weeks: Annotated[int, Field(ge=1, le=26)] = 4
    seed: Seed = 0
