"""The study's sources."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from warehouse.study.types import (
    Count,
    Key,
    Latitude,
    Longitude,
    OneOrMore,
    Positive,
    Section,
    switched,
)


class Fetch(Section):
    """How a source is downloaded."""

    url: Annotated[str, Field(pattern="^https?://")] | None = None
    """Replaces the provider's address."""
    grid_deg: Annotated[float, Field(ge=0.01, le=10)] = 0.25
    """The spacing of the points, for a provider that is asked point by point."""
    grid: Annotated[str, Field(pattern=r"^[a-z]+_\d+m$")] = "glo_30m"
    """The name of a WAVEWATCH III grid."""


Method = Literal["instant", "mean", "sum", "running_sum"]
Stamps = Literal["start", "middle", "end"]
Scale = Annotated[float, Field(gt=0)]
NumberOrWord = Annotated[float | str, Field(union_mode="left_to_right")]
Year = Annotated[int, Field(ge=1700, le=2300)]
Keys = dict[str, Any]  # of a source, as a study would write them
SITE_ID = "{site_id}"  # in a path, the part of each file's name that names its site


class Variable(Section):
    """What a variable in a file means. These keys overrule the file."""

    name: str
    """The variable or column, as the file names it."""
    units: str | None = None
    """Its unit, such as `knots` or `J/m2`."""
    height_m: Positive | None = None
    """The height of its values."""
    method: Method | None = None
    """Whether a value is the state at its stamp, a mean, a sum, or a sum since midnight or a forecast's start."""
    stamps: Stamps | None = None
    """Where in its interval a mean or a sum is stamped."""
    interval_hours: Annotated[float, Field(ge=1 / 3600, le=8784)] | None = None
    """The length of that interval. By default, the step."""
    scale: Scale | None = None
    """Multiplies the values."""


VariableOrName = Annotated[
    Variable, BeforeValidator(lambda v: {"name": v} if isinstance(v, str) else v, json_schema_input_type=Variable | str)
]
FetchOrSwitch = Annotated[Fetch | None, BeforeValidator(switched, json_schema_input_type=Fetch | bool)]

# The readers of data_catalog.yaml that take a key.
_SERIES = ("weather", "capacity_factors")
_RECORDS = ("production", "demand", "prices")
_DATED = (*_SERIES, *_RECORDS, "plants", "streamflow", "rainfall")
_TABLES = (*_DATED, "coastline")


class Source(Section):
    """Some files of one kind. Most downloads need only `path`."""

    dataset: str = ""  # filled in from the files when the study is loaded
    """What the files are; `offing catalog` lists the choices. Leave it out where the files say so."""
    path: Annotated[list[str], OneOrMore] = []
    """The files. A path may hold `*`, and `{site_id}` where there is one file a site."""
    fetch: FetchOrSwitch = None
    """Download the study's region and period, in place of `path`."""
    sites: Annotated[str | None, Key(only=_SERIES)] = None
    """A table that lists the sites, with their places and other facts."""
    simulated: bool = False
    """Labels everything that is derived from this source as simulated."""

    latitude: Annotated[Latitude | None, Key(only="weather")] = None
    """The place of a single point, where the file does not give it."""
    longitude: Annotated[Longitude | None, Key(only="weather")] = None
    """The longitude of that point, in degrees east."""
    height_m: Annotated[Positive | None, Key(only="weather")] = None
    """The height of the wind. In a variable with several levels, it chooses one."""
    elevation_m: Annotated[float | None, Field(ge=-450, le=7000), Key(only="weather")] = None
    """The height of the ground above sea level, for the density of the air."""
    timezone: Annotated[str | None, Key(only=(*_SERIES, *_RECORDS))] = None
    """Such as `Europe/Dublin` or `UTC-5`, where the file states none. Otherwise times are read as UTC."""
    stamps: Annotated[Stamps, Key(only=(*_SERIES, *_RECORDS, "streamflow", "rainfall"))] = "middle"
    """Says that values are means, and where in its step each one is stamped."""
    drop_skipped_hour: Annotated[bool, Key(only=("capacity_factors", *_RECORDS))] = False
    """Leaves out the values that a file makes up for the hour that the clocks skip in spring."""
    typical_year: Annotated[Year | None, Key(only=_SERIES)] = None
    """The year in which to place a typical year, or to which to move one real year."""
    variables: Annotated[dict[str, VariableOrName], Key(only=("weather", "bathymetry"))] = {}
    """For each quantity, such as `wind_speed`, the variable that holds it."""
    units: Annotated[dict[str, str], Key(only="weather")] = {}
    """Units by quantity or column, such as `{wind_speed: knots}`."""
    scale: Annotated[Scale, Key(only=_DATED)] = 1.0
    """Multiplies the values, on top of any conversion of their unit. 0.01 reads per cent."""
    missing_values: Annotated[list[NumberOrWord], OneOrMore] = []
    """Numbers or words that mark a gap, such as `[-999, ND]`, before any scale."""

    columns: Annotated[dict[str, str], Key(only=_TABLES)] = {}
    """The column that plays each role, by name or by position from 1: `{time: Datum, power_mw: 4}`."""
    header_row: Annotated[Count | None, Key(only=_TABLES)] = None
    """The line of the header, from 1; or 0 if there is none."""
    footer_rows: Annotated[Count, Key(only=_TABLES)] = 0
    """How many rows at the end are not data, blank ones aside."""
    drop_columns: Annotated[list[str], OneOrMore, Key(only=_TABLES)] = []
    """Columns to leave out, such as `[Total, "Flag*"]`."""
    keep_rows: Annotated[dict[str, Annotated[list[str], OneOrMore, Field(min_length=1)]], Key(only=_TABLES)] = {}
    """Keep only the rows with these values, such as `{zone: [SE3, SE4]}`."""
    time_format: Annotated[str | None, Key(only=_DATED)] = None
    """Such as `"%j/%Y %H"`, in Python's codes; or `excel`, `excel_1904` or `unix`."""
    date_order: Annotated[Literal["day_first", "month_first"] | None, Key(only=_DATED)] = None
    """How to read a date such as 03/04/2020."""
    decimal: Annotated[Literal["point", "comma"] | None, Key(only=_TABLES)] = None
    """The decimal mark."""
    encoding: Annotated[str | None, Key(only=_TABLES)] = None
    """Such as `cp1250`. Text that is not Unicode is otherwise read as Windows-1252, with a warning."""
    sheet: Annotated[str | None, Key(only=_TABLES)] = None
    """The sheet of a workbook. By default, the first that is not empty."""

    production_types: Annotated[list[str], OneOrMore, Key(only="production")] = []
    """The types to add up from an ENTSO-E export. By default, onshore and offshore wind."""
    area: Annotated[str | None, Key(only=_RECORDS)] = None
    """The area to read, where a file of prices, or of ENTSO-E's or EIA's, holds several."""

    annual_energy_mwh: Annotated[Positive | None, Key(only="demand")] = None
    """Scales the demand to this energy in a mean year."""
    repeat_year: Annotated[bool | Year, Field(union_mode="left_to_right"), Key(only=("demand", "prices"))] = False
    """Repeats one year over all the years of weather, keeping weekdays: `true`, or which year."""
    usd_per_eur: Annotated[Positive | None, Key(only="prices")] = None
    """The exchange rate for prices in euros."""

    @property
    def missing_numbers(self) -> list[float]:
        return [mark for mark in self.missing_values if not isinstance(mark, str)]

    @property
    def missing_words(self) -> list[str]:
        return [mark for mark in self.missing_values if isinstance(mark, str)]

    @property
    def stated_stamps(self) -> Stamps | None:
        return self.stamps if "stamps" in self.model_fields_set else None
