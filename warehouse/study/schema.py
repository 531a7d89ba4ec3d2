"""The study file's schema. docs/study.md describes each key."""

import glob
import re
import unicodedata
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PrivateAttr

from warehouse.errors import InputError
from warehouse.study.catalog import device_figures, load_devices
from warehouse.study.frontiers import Frontier, ScenarioSet
from warehouse.study.power_system import Expansion, Forecast
from warehouse.study.types import Count, Efficiency, Key, NonNegative, OneOrMore, Positive, Section, Seed, Share

_SWITCHES: dict[str, Any] = {"true": {}, "yes": {}, "false": None, "no": None}

OBSERVED_SETS = ("history", "holdout")


class Period(Section):
    start: date | None = None
    end: date | None = None


class Holdout(Section):
    start: date


Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=360)]


class Region(Section):
    south: Latitude | None = None
    north: Latitude | None = None
    west: Longitude | None = None
    east: Longitude | None = None
    path: Annotated[str | None, Key(affects=())] = None

    @property
    def box(self) -> tuple[float, float, float, float]:
        return self.south or 0.0, self.north or 0.0, self.west or 0.0, self.east or 0.0


class Exclusion(Section):
    path: Annotated[list[str], OneOrMore, Field(min_length=1), Key(affects=())]
    keep: Annotated[Literal["out", "in"], Key(affects="build")] = "out"
    buffer_km: Annotated[float, Key(affects="build")] = 0.0
    technologies: Annotated[list[str], OneOrMore, Key(affects="build")] = []


class Zones(Section):
    path: Annotated[list[str], OneOrMore, Field(min_length=1), Key(affects=())]
    name: str | None = None  # the field that names each polygon; left out, the run stops and lists the fields


class Fetch(Section):
    url: Annotated[str, Field(pattern="^https?://")] | None = None
    grid_deg: Annotated[float, Field(ge=0.01, le=10)] = 0.25
    grid: Annotated[str, Field(pattern=r"^[a-z]+_\d+m$")] = "glo_30m"


Method = Literal["instant", "mean", "sum", "running_sum"]
Stamps = Literal["start", "middle", "end"]
Scale = Annotated[float, Field(gt=0)]
SITE_ID = "{site_id}"  # in a path, the part of each file's name that names its site


class Variable(Section):
    name: str
    units: str | None = None
    height_m: Positive | None = None
    method: Method | None = None
    stamps: Stamps | None = None
    interval_hours: Annotated[float, Field(ge=1 / 3600, le=8784)] | None = None
    scale: Scale | None = None


VariableOrName = Annotated[Variable, BeforeValidator(lambda v: {"name": v} if isinstance(v, str) else v)]
FetchOrSwitch = Annotated[Fetch | None, BeforeValidator(lambda value: _SWITCHES.get(str(value).lower(), value))]

# The readers of data_catalog.yaml that take a key.
_SERIES = ("weather", "capacity_factors")
_DATED = (*_SERIES, "production", "demand", "plants", "streamflow", "rainfall")
_TABLES = (*_DATED, "coastline")


class Source(Section):
    dataset: str = ""  # filled in from the files when the study is loaded
    path: Annotated[list[str], OneOrMore, Key(affects=())] = []  # a job's files count by their contents
    fetch: Annotated[FetchOrSwitch, Key(affects="fetch")] = None
    sites: Annotated[str | None, Key(only=_SERIES, affects=())] = None
    simulated: Annotated[bool, Key(affects="build")] = False

    latitude: Annotated[Latitude | None, Key(only="weather")] = None
    longitude: Annotated[Longitude | None, Key(only="weather")] = None
    height_m: Annotated[Positive | None, Key(only="weather")] = None
    elevation_m: Annotated[float | None, Field(ge=-450, le=7000), Key(only="weather")] = None
    timezone: Annotated[str | None, Key(only=(*_SERIES, "production", "demand"))] = None
    stamps: Annotated[Stamps, Key(only=(*_SERIES, "production", "demand", "streamflow", "rainfall"))] = "middle"
    typical_year: Annotated[int | None, Field(ge=1700, le=2300), Key(only=_SERIES)] = None
    variables: Annotated[dict[str, VariableOrName], Key(only=("weather", "bathymetry"))] = {}
    units: Annotated[dict[str, str], Key(only="weather")] = {}
    scale: Annotated[Scale, Key(only=_DATED)] = 1.0
    missing_values: Annotated[list[float], OneOrMore] = []

    columns: Annotated[dict[str, str], Key(only=_TABLES)] = {}
    header_row: Annotated[Count | None, Key(only=_TABLES)] = None
    footer_rows: Annotated[Count, Key(only=_TABLES)] = 0
    drop_columns: Annotated[list[str], OneOrMore, Key(only=_TABLES)] = []
    keep_rows: Annotated[dict[str, Annotated[list[str], OneOrMore, Field(min_length=1)]], Key(only=_TABLES)] = {}
    time_format: Annotated[str | None, Key(only=_DATED)] = None
    date_order: Annotated[Literal["day_first", "month_first"] | None, Key(only=_DATED)] = None
    decimal: Annotated[Literal["point", "comma"] | None, Key(only=_TABLES)] = None
    encoding: Annotated[str | None, Key(only=_TABLES)] = None
    sheet: Annotated[str | None, Key(only=_TABLES)] = None

    production_types: Annotated[list[str], OneOrMore, Key(only="production")] = []
    area: Annotated[str | None, Key(only=("production", "demand"))] = None

    annual_energy_mwh: Annotated[Positive | None, Key(only="demand", affects="build")] = None
    repeat_year: Annotated[bool, Key(only="demand", affects="build")] = False

    @property
    def stated_stamps(self) -> Stamps | None:
        return self.stamps if "stamps" in self.model_fields_set else None


class CostTable(Section):
    """A technology's rows in a table of PyPSA's technology-data."""

    path: Annotated[str, Key(affects=())]
    technology: str
    scenario: str | None = None
    financial_case: str | None = None
    usd_per_eur: Annotated[float | None, Field(ge=0.5, le=2.5)] = None
    currency_year: int | None = None
    discount_rate: Annotated[float | None, Field(ge=0, le=1)] = None


class Wakes(Section):
    spacing_diameters: Annotated[float, Field(ge=2, le=30)] = 7.0


WakesOrSwitch = Annotated[Wakes | None, BeforeValidator(lambda value: _SWITCHES.get(str(value).lower(), value))]
_OF_ANY_DEVICE = Key(only="device", affects="build")


class Technology(Section):
    """`only` is a `model` of the seed devices.csv, or "device" for any, which rules out your own capacity factors."""

    source: Annotated[str, Key(affects=("geography", "prepare", "build"))]
    device: Annotated[str | None, Key(only="device")] = None
    rated_mw: Annotated[float | None, Field(gt=0, le=10_000), Key(affects=("devices", "build"))] = None
    max_units_per_site: Annotated[Count | None, Key(affects="build")] = None
    net_efficiency: Annotated[Efficiency | None, _OF_ANY_DEVICE] = None
    export_efficiency: Annotated[Efficiency | None, _OF_ANY_DEVICE] = None

    grid_deg: Annotated[float | None, Field(ge=0.001, le=30), _OF_ANY_DEVICE] = None
    units_per_km2: Annotated[Positive | None, Key(affects="build")] = None
    point_area_km2: Annotated[Positive | None, Key(affects="build")] = None

    turbine: Annotated[str | None, Key(only="wind", affects="devices")] = None
    wind_correction: Annotated[str | None, Key(only="wind", affects="geography")] = None
    power_curve: Annotated[str | None, Key(only="wind", affects="devices")] = None
    hub_height_m: Annotated[float | None, Field(gt=0, le=1000), Key(only="wind", affects=("devices", "build"))] = None
    shear_exponent: Annotated[Share | None, Key(only="wind", affects="build")] = None
    cut_out_m_s: Annotated[float | None, Field(gt=0, le=120), Key(only="wind", affects=("devices", "build"))] = None
    wakes: Annotated[WakesOrSwitch, Key(only=("wind", "capacity_factors"), affects="prepare")] = None
    air_density: Annotated[bool | None, Key(only="wind", affects=("devices", "build"))] = None

    power_matrix: Annotated[str | None, Key(only="wave", affects="devices")] = None
    matrix_period: Annotated[Literal["peak", "energy"] | None, Key(only="wave", affects=("devices", "build"))] = None
    energy_to_peak_period: Annotated[Efficiency | None, Key(only="wave", affects="build")] = None

    rotors: Annotated[int | None, Field(ge=1, le=1000), Key(only="current", affects="build")] = None
    rotor_diameter_m: Annotated[Positive | None, Key(only=("wind", "current", "capacity_factors"), affects="build")] = (
        None
    )
    rotor_depth_m: Annotated[NonNegative | None, Key(only="current", affects=("prepare", "build"))] = None
    power_coefficient: Annotated[Efficiency | None, Key(only="current", affects="build")] = None
    drivetrain_efficiency: Annotated[Efficiency | None, Key(only="current", affects="build")] = None
    water_density_kg_m3: Annotated[Positive | None, Key(only="current", affects="build")] = None

    within_day_source: Annotated[str | None, Key(only="current", affects="prepare")] = None

    tracking: Annotated[Literal["fixed", "single_axis"] | None, Key(only="pv", affects="prepare")] = None
    tilt_deg: Annotated[float | None, Field(ge=0, le=90), Key(only="pv", affects="prepare")] = None
    azimuth_deg: Annotated[float | None, Field(ge=0, le=360), Key(only="pv", affects="prepare")] = None
    dc_ac_ratio: Annotated[float | None, Field(ge=0.5, le=3), Key(only="pv", affects="prepare")] = None
    dc_losses: Annotated[Share | None, Key(only="pv", affects="prepare")] = None
    solar_multiple: Annotated[float | None, Field(gt=0, le=10), Key(only="csp", affects="prepare")] = None
    storage_hours: Annotated[float | None, Field(ge=0, le=100), Key(only="csp", affects="prepare")] = None

    export_cables: Annotated[list[str], OneOrMore, Key(only="device", affects="devices")] = []
    grid_frequency_hz: Annotated[Positive | None, _OF_ANY_DEVICE] = None
    lost_energy_usd_per_mwh: Annotated[NonNegative | None, _OF_ANY_DEVICE] = None
    farm_mw: Annotated[float | None, Field(gt=0, le=20_000), _OF_ANY_DEVICE] = None
    annual_cost_usd: Annotated[Positive | None, Key(affects="build")] = None
    capex_usd_per_kw: Annotated[Positive | None, _OF_ANY_DEVICE] = None
    capex_factor: Annotated[float | None, Field(gt=0, le=100), _OF_ANY_DEVICE] = None
    costs: Annotated[CostTable | None, Key(only="device", affects="devices")] = None
    opex_usd_per_kw_year: Annotated[NonNegative | None, _OF_ANY_DEVICE] = None
    export_capex_usd_per_kw: Annotated[NonNegative | None, _OF_ANY_DEVICE] = None
    fixed_charge_rate: Annotated[Efficiency | None, _OF_ANY_DEVICE] = None

    min_depth_m: Annotated[float | None, Key(affects="build")] = None
    max_depth_m: Annotated[float | None, Key(affects="build")] = None
    min_distance_to_shore_km: Annotated[NonNegative | None, Key(affects="build")] = None
    max_distance_to_shore_km: Annotated[NonNegative | None, Key(affects="build")] = None
    min_coverage: Annotated[Share | None, Key(affects="build")] = None
    min_capacity_factor: Annotated[Share | None, Key(affects="build")] = None


class Calibration(Section):
    wind: str
    production: str
    plants: str | None = None
    installed_mw: Positive | Annotated[dict[date, Positive], Field(min_length=1)] | None = None
    period: Period = Period()
    capacity: Literal["known", "estimate"] | None = None
    curve: Literal["sigmoid", "sigmoid_cut_out", "piecewise", "monotone"] = "sigmoid"
    method: Literal["basin_hopping", "heuristic", "swarm"] | None = None
    seasonal: bool = True
    extremes_weight: Annotated[float, Field(ge=1, le=100)] = 1.0
    clusters: Annotated[int, Field(ge=1, le=1000)] = 4
    seed: Seed = 0

    @property
    def is_estimated(self) -> bool:
        return self.capacity == "estimate" or self.plants is None


class Study(Section):
    name: Annotated[str, Field(min_length=1)]
    dollar_year: int | None = None
    period: Period = Period()
    holdout: Holdout | None = None
    region: Region | None = None
    exclusions: dict[str, Exclusion] = {}
    zones: Zones | None = None
    sources: dict[str, Source] = {}
    technologies: dict[str, Technology] = {}
    scenarios: dict[str, ScenarioSet] = {}
    frontiers: dict[str, Frontier] = {}
    calibrations: dict[str, Calibration] = {}
    expansions: dict[str, Expansion] = {}
    forecasts: dict[str, Forecast] = {}

    _origin: "Origin" = PrivateAttr()

    @property
    def file(self) -> Path:
        return self._origin.file

    @property
    def first_year(self) -> int | None:
        return self.period.start.year if self.period.start else None

    def kinds_of(self, source: str) -> set[str]:
        """The kinds of weather that the study takes from a source."""
        users = [t for t in self.technologies.values() if source in (t.source, t.within_day_source)]
        kinds = {load_devices()[technology.device]["kind"] for technology in users if technology.device}
        return kinds | {"wind" for calibration in self.calibrations.values() if calibration.wind == source}

    def calibrated(self) -> dict[str, str]:
        """The calibration that gives its curve to each technology that has one."""
        return {name: t.power_curve for name, t in self.technologies.items() if t.power_curve in self.calibrations}

    def follows_air_density(self, technology: str) -> bool:
        """Whether a technology's wind is corrected for the air's density. A calibrated curve already allows for it."""
        figures = device_figures(self.technologies[technology])
        return bool(figures.get("air_density")) and technology not in self.calibrated()

    def needs_air(self, source: str) -> bool:
        """Whether the study takes pressure and temperature from a source, along with its wind."""
        return any(t.source == source and self.follows_air_density(name) for name, t in self.technologies.items())

    def holdout_sets(self) -> dict[str, str]:
        """For each real set that has held-out steps, the set that holds them. A name that the study uses is taken."""
        if self.holdout is None:
            return {}
        twins = {name: f"{name}_holdout" for name, given in self.scenarios.items() if given.method == "history"}
        return {"history": "holdout"} | {name: twin for name, twin in twins.items() if twin not in self.scenarios}

    def real_set(self, name: str) -> str:
        """The set of real steps behind this one: history for a generated set, and else the set itself."""
        return "history" if name in self.scenarios and self.scenarios[name].method != "history" else name

    def place(self, *keys: Any) -> str:
        return self._origin.place(*keys)

    def files(self, patterns: list[str], *keys: str) -> list[Path]:
        """The files that paths or globs name, relative to the study file. `keys` is where they are written."""
        folder, found = self.file.parent, []
        for pattern in patterns:
            text = str(Path(pattern.replace("\\", "/")).expanduser())
            # A file's own name may hold brackets, so it is tried before the glob.
            wildcard = text.replace(SITE_ID, "?*")
            names = [text] if (folder / text).exists() else glob.glob(wildcard, root_dir=folder, recursive=True)  # noqa: PTH207
            files = [folder / name for name in sorted(names) if (folder / name).is_file() or _is_zarr(folder / name)]
            if not files:
                remedy = f"Paths are relative to the study file's folder, {folder.resolve()}."
                if (folder / text).is_dir():
                    remedy = f"That is a folder: name the files in it, as in '{pattern.rstrip('/')}/*'."
                raise InputError(self.place(*keys), f"no file matches '{pattern}'", remedy)
            found += files
        return list(dict.fromkeys(found))

    def site_ids(self, source: str) -> dict[Path, str]:
        """The site of each file of a source, where its path holds `{site_id}`."""
        found = {}
        for pattern in self.sources[source].path:
            if SITE_ID not in pattern:
                continue
            regex = _site_regex(Path(pattern.replace("\\", "/")).expanduser().as_posix())
            for file in self.files([pattern], "sources", source, "path"):
                if not (match := regex.search(file.as_posix())):
                    problem = f"'{pattern}' does not give one site for {file.name}"
                    raise InputError(self.place("sources", source, "path"), problem, "Write the path more exactly.")
                found[file] = unicodedata.normalize("NFC", match["site_id"])
        return found

    def one_file(self, pattern: str, *keys: str) -> Path:
        first, *others = self.files([pattern], *keys)
        if others:
            raise InputError(self.place(*keys), f"'{pattern}' matches {len(others) + 1} files", "Name one file.")
        return first


def _site_regex(pattern: str) -> re.Pattern[str]:
    """A glob as a regular expression that captures `{site_id}`, which takes all that a wildcard beside it can spare."""
    wildcards = {"**/": "(?:.*/)?", "*": "[^/]*?", "?": "[^/]", SITE_ID: "(?P=site_id)"}
    parts = re.split(r"(\{site_id\}|\*\*/|\*|\?|\[[^\]]+\])", pattern)
    regex = "".join(wildcards.get(part, "[^/]" if re.fullmatch(r"\[.+\]", part) else re.escape(part)) for part in parts)
    return re.compile("(?:^|(?<=/))" + regex.replace("(?P=site_id)", "(?P<site_id>[^/]+)", 1) + "$")


def _is_zarr(path: Path) -> bool:
    return (path / "zarr.json").is_file() or (path / ".zgroup").is_file()


class Origin:
    """Where each key of a study was written, for messages."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self.lines: dict[tuple[str, ...], int] = {}

    def place(self, *keys: Any) -> str:
        path = known = tuple(str(key) for key in keys)
        while known and known not in self.lines:
            known = known[:-1]
        line = f", line {self.lines[known]}" if known else ""
        return f"{self.file}{line}" + (f" ({'.'.join(path)})" if path else "")
