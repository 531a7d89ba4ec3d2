"""The study file's schema. docs/study.md describes each key."""

import glob
import re
import unicodedata
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PrivateAttr

from warehouse.errors import InputError
from warehouse.study.catalog import load_devices
from warehouse.study.power_system import Expansion, Forecast
from warehouse.study.types import Count, Efficiency, NonNegative, OneOrMore, Positive, Section, Seed, Share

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
    path: str | None = None

    @property
    def box(self) -> tuple[float, float, float, float]:
        return self.south or 0.0, self.north or 0.0, self.west or 0.0, self.east or 0.0


class Exclusion(Section):
    path: Annotated[list[str], OneOrMore, Field(min_length=1)]
    keep: Literal["out", "in"] = "out"
    buffer_km: float = 0.0
    technologies: Annotated[list[str], OneOrMore] = []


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


class Source(Section):
    dataset: str = ""  # filled in from the files when the study is loaded
    path: Annotated[list[str], OneOrMore] = []
    fetch: Annotated[Fetch | None, BeforeValidator(lambda value: _SWITCHES.get(str(value).lower(), value))] = None
    sites: str | None = None
    simulated: bool = False

    latitude: Latitude | None = None
    longitude: Longitude | None = None
    height_m: Positive | None = None
    timezone: str | None = None
    stamps: Stamps = "middle"
    typical_year: Annotated[int, Field(ge=1700, le=2300)] | None = None
    variables: dict[str, Annotated[Variable, BeforeValidator(lambda v: {"name": v} if isinstance(v, str) else v)]] = {}
    units: dict[str, str] = {}
    scale: Scale = 1.0
    missing_values: Annotated[list[float], OneOrMore] = []

    columns: dict[str, str] = {}
    header_row: Count | None = None
    footer_rows: Count = 0
    drop_columns: Annotated[list[str], OneOrMore] = []
    keep_rows: dict[str, Annotated[list[str], OneOrMore, Field(min_length=1)]] = {}
    time_format: str | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    sheet: str | None = None

    production_types: Annotated[list[str], OneOrMore] = []
    area: str | None = None

    @property
    def stated_stamps(self) -> Stamps | None:
        return self.stamps if "stamps" in self.model_fields_set else None


class Technology(Section):
    source: str
    device: str | None = None
    rated_mw: Annotated[float, Field(gt=0, le=10_000)] | None = None
    max_units_per_site: Count | None = None
    net_efficiency: Efficiency | None = None
    export_efficiency: Efficiency | None = None

    grid_deg: Annotated[float, Field(ge=0.001, le=30)] | None = None
    units_per_km2: Positive | None = None
    point_area_km2: Positive | None = None

    turbine: str | None = None
    wind_correction: str | None = None
    power_curve: str | None = None
    hub_height_m: Annotated[float, Field(gt=0, le=1000)] | None = None
    shear_exponent: Share | None = None
    cut_out_m_s: Annotated[float, Field(gt=0, le=120)] | None = None

    power_matrix: str | None = None
    matrix_period: Literal["peak", "energy"] | None = None
    energy_to_peak_period: Efficiency | None = None

    rotors: Annotated[int, Field(ge=1, le=1000)] | None = None
    rotor_diameter_m: Positive | None = None
    rotor_depth_m: NonNegative | None = None
    power_coefficient: Efficiency | None = None
    drivetrain_efficiency: Efficiency | None = None
    water_density_kg_m3: Positive | None = None

    within_day_source: str | None = None

    tracking: Literal["fixed", "single_axis"] | None = None
    tilt_deg: Annotated[float, Field(ge=0, le=90)] | None = None
    azimuth_deg: Annotated[float, Field(ge=0, le=360)] | None = None
    dc_ac_ratio: Annotated[float, Field(ge=0.5, le=3)] | None = None
    dc_losses: Share | None = None
    solar_multiple: Annotated[float, Field(gt=0, le=10)] | None = None
    storage_hours: Annotated[float, Field(ge=0, le=100)] | None = None

    export_cables: Annotated[list[str], OneOrMore] = []
    farm_mw: Annotated[float, Field(gt=0, le=20_000)] | None = None
    annual_cost_usd: Positive | None = None
    capex_usd_per_kw: Positive | None = None
    opex_usd_per_kw_year: NonNegative | None = None
    export_capex_usd_per_kw: NonNegative | None = None
    fixed_charge_rate: Efficiency | None = None

    min_depth_m: float | None = None
    max_depth_m: float | None = None
    min_distance_to_shore_km: NonNegative | None = None
    max_distance_to_shore_km: NonNegative | None = None
    min_coverage: Share | None = None
    min_capacity_factor: Share | None = None


class ScenarioSet(Section):
    method: Literal["gan", "gaussian", "copula", "bootstrap", "history"]
    years: Annotated[int, Field(ge=1, le=1000)] = 30
    seed: Seed = 0
    architecture: Literal["dense", "conv"] = "dense"
    preset: Literal["narrow", "paper"] = "narrow"
    training_steps: Annotated[int, Field(ge=1, le=10_000_000)] | None = None
    block_days: Annotated[int, Field(ge=1, le=365)] = 14
    step_hours: Annotated[int, Field(ge=1, le=24)] = 24


class Frontier(Section):
    risk: Literal["cvar", "variance"] = "cvar"
    method: Literal["tree", "two_stage", "critical_line"] = "tree"
    scenarios: str = "history"
    alpha: Efficiency = 0.05
    mean_weight: Share = 0.0

    units: dict[str, Count] = {}
    total_mw: Positive | None = None
    technologies: Annotated[list[str], OneOrMore] = []
    built: dict[str, Count] = {}
    continuous: bool = False
    radius_km: NonNegative | None = None

    points: Annotated[int, Field(ge=1, le=1000)] = 8
    lcoe_limits_usd_per_mwh: Annotated[list[Positive], OneOrMore] = []
    gap: Annotated[float, Field(ge=0, lt=1)] | None = None
    time_limit_s: Positive = 600.0
    solver: str | None = None
    square_deg: Positive | dict[str, Positive] = 0.1

    min_share: Share | dict[str, Share] = 0.0
    max_share: Share | dict[str, Share] = 1.0
    target_means_pu: Annotated[list[Share], OneOrMore] = []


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
    period: Period = Period()
    holdout: Holdout | None = None
    region: Region | None = None
    exclusions: dict[str, Exclusion] = {}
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
