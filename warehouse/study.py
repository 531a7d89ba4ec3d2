"""The study file's schema. docs/study.md describes each key."""

import glob
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr

from warehouse.errors import InputError

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
Count = Annotated[int, Field(ge=0, le=1_000_000)]
Seed = Annotated[int, Field(ge=0, lt=2**31)]
OneOrMore = BeforeValidator(lambda value: value if isinstance(value, list) else [value])

OBSERVED_SETS = ("history", "holdout")


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Period(Section):
    start: date | None = None
    end: date | None = None


class Holdout(Section):
    start: date


class Variable(Section):
    name: str
    units: str | None = None
    height_m: Positive | None = None


class Source(Section):
    dataset: str
    path: Annotated[list[str], OneOrMore, Field(min_length=1)]
    sites: str | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=360)] | None = None
    height_m: Positive | None = None
    timezone: str | None = None
    variables: dict[str, Annotated[Variable, BeforeValidator(lambda v: {"name": v} if isinstance(v, str) else v)]] = {}
    columns: dict[str, str] = {}
    missing_values: Annotated[list[float], OneOrMore] = []
    date_order: Literal["day_first", "month_first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    simulated: bool = False


class Technology(Section):
    source: str
    device: str | None = None
    rated_mw: Annotated[float, Field(gt=0, le=10_000)] | None = None
    max_units_per_site: Count | None = None
    net_efficiency: Efficiency | None = None
    export_efficiency: Efficiency | None = None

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


class Study(Section):
    name: Annotated[str, Field(min_length=1)]
    period: Period = Period()
    holdout: Holdout | None = None
    sources: Annotated[dict[str, Source], Field(min_length=1)]
    technologies: dict[str, Technology] = {}
    scenarios: dict[str, ScenarioSet] = {}
    frontiers: dict[str, Frontier] = {}

    _origin: "Origin" = PrivateAttr()

    @property
    def file(self) -> Path:
        return self._origin.file

    def place(self, *keys: Any) -> str:
        return self._origin.place(*keys)

    def files(self, patterns: list[str], *keys: str) -> list[Path]:
        """The files that paths or globs name, relative to the study file. `keys` is where they are written."""
        folder, found = self.file.parent, []
        for pattern in patterns:
            text = str(Path(pattern.replace("\\", "/")).expanduser())
            # A file's own name may hold brackets, so it is tried before the glob.
            names = [text] if (folder / text).is_file() else glob.glob(text, root_dir=folder, recursive=True)  # noqa: PTH207
            files = [folder / name for name in sorted(names) if (folder / name).is_file()]
            if not files:
                remedy = f"Paths are relative to the study file's folder, {folder.resolve()}."
                if (folder / text).is_dir():
                    remedy = f"That is a folder: name the files in it, as in '{pattern.rstrip('/')}/*'."
                raise InputError(self.place(*keys), f"no file matches '{pattern}'", remedy)
            found += files
        return list(dict.fromkeys(found))

    def one_file(self, pattern: str, *keys: str) -> Path:
        first, *others = self.files([pattern], *keys)
        if others:
            raise InputError(self.place(*keys), f"'{pattern}' matches {len(others) + 1} files", "Name one file.")
        return first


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
