"""The study file's schema: its top level, and the files that it names."""

import glob
import re
import unicodedata
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PrivateAttr, SerializeAsAny

from warehouse.errors import InputError
from warehouse.side_files import is_data
from warehouse.sqlite_files import is_side_file
from warehouse.study.catalog import DeviceFigures, load_catalog, load_devices
from warehouse.study.frontiers import Frontier, ScenarioSet
from warehouse.study.power_system import Expansion, Forecast
from warehouse.study.sources import SITE_ID, Source
from warehouse.study.technologies import Technology
from warehouse.study.types import (
    Latitude,
    Longitude,
    OneOrMore,
    Positive,
    Section,
    Seed,
)
from warehouse.timezones import standard_offset_s

OBSERVED_SETS = ("history", "holdout")


class Period(Section):
    """A range of days. Either end may be left out."""

    start: date | None = None
    """The first day."""
    end: date | None = None
    """The last day, which is included."""


class Holdout(Section):
    """Days that are kept back, to check plans and models on."""

    start: date
    """Days from this date form the set `holdout`, and stay out of `history` and of all training."""


class Currency(Section):
    """The currency in which the report and the terminal show money. Keys, tables and warnings stay in dollars."""

    code: Annotated[str, Field(pattern="^[A-Z]{3}$")]
    """Its three letters, such as EUR."""
    usd_per_unit: Positive
    """What one of it is worth in dollars, such as 1.08."""


class Region(Section):
    """The area to read: a box, or polygons."""

    south: Latitude | None = None
    """The box's southern edge, in degrees north."""
    north: Latitude | None = None
    """Its northern edge."""
    west: Longitude | None = None
    """Its western edge, in degrees east."""
    east: Longitude | None = None
    """Its eastern edge."""
    path: str | None = None
    """A vector file whose polygons are the region, in place of a box."""

    @property
    def box(self) -> tuple[float, float, float, float]:
        return self.south or 0.0, self.north or 0.0, self.west or 0.0, self.east or 0.0


class Exclusion(Section):
    """Shapes that sites must keep out of, or stay within."""

    path: Annotated[list[str], OneOrMore, Field(min_length=1)]
    """Vector files or geodatabases, in any projection."""
    layer: str | None = None
    """The layer to read. If a file has several and this is left out, the run stops and lists them."""
    keep: Literal["out", "in"] = "out"
    """Keep sites `out` of the shapes, or `in` them."""
    buffer_km: float = 0.0
    """Grows the shapes, or shrinks them if negative. Lines and points need a buffer."""
    technologies: Annotated[list[str], OneOrMore] = []
    """The technologies that it applies to. By default, all."""

    @property
    def buffer_sign(self) -> int:
        """All of the buffer that measuring distances depends on. SQL applies its size."""
        return (self.buffer_km > 0) - (self.buffer_km < 0)


class Zones(Section):
    """Named areas, such as leases. A frontier's limits can refer to them, and they can be the sites."""

    path: Annotated[list[str], OneOrMore, Field(min_length=1)]
    """Vector files or geodatabases of polygons, in any projection."""
    layer: str | None = None
    """The layer to read. If a file has several and this is left out, the run stops and lists them."""
    name: str | None = None
    """The field that names each polygon. If it is left out, the run stops and lists the fields."""
    as_sites: bool = False
    """Makes each zone one site of each technology, in place of the points of its source."""
    max_weather_km: Positive = 100.0
    """With `as_sites`, a zone whose nearest weather is farther than this is not feasible."""


class Calibration(Section):
    """A power curve that is fitted to a region's metered output."""

    wind: str
    """The source of the wind. Of several heights, the nearest to 100 m is used."""
    production: str
    """The source of the metered output."""
    plants: str | None = None
    """The source that lists the existing plants."""
    installed_mw: Positive | Annotated[dict[date, Positive], Field(min_length=1)] | None = None
    """In place of `plants`: a number, or `{DATE: MW}`, which is linear between its dates."""
    period: Period = Period()
    """The days to fit. By default, all for which there is both wind and output."""
    capacity: Literal["known", "estimate"] | None = None
    """Whether the map of capacity is `known` from `plants`, as by default with them, or is to be estimated."""
    curve: Literal["sigmoid", "sigmoid_cut_out", "piecewise", "monotone"] = "sigmoid"
    """The form of the curve."""
    method: Literal["basin_hopping", "heuristic", "swarm"] | None = None
    """The search. By default `basin_hopping` for a known map, and `heuristic` for an estimate."""
    seasonal: bool = True
    """Multiply output by a factor that follows the seasons."""
    extremes_weight: Annotated[float, Field(ge=1, le=100)] = 1.0
    """How much the calmest and the highest tenth of the observations count."""
    clusters: Annotated[int, Field(ge=1, le=1000)] = 4
    """The number of areas over which an estimated map is scored."""
    seed: Seed = 0
    """The seed of the search and of the folds."""

    @property
    def is_estimated(self) -> bool:
        return self.capacity == "estimate" or self.plants is None


class Study(Section):
    """A study. Paths are relative to its file."""

    name: Annotated[str, Field(min_length=1)]
    """Names the default workspace. By default, the file's name."""
    dollar_year: int | None = None
    """Converts built-in costs and cost tables to the dollars of this year."""
    currency: Currency | None = None
    """Shows money in another currency than dollars."""
    day_timezone: str | None = None
    """The zone whose standard time bounds the days, such as `America/New_York` or `UTC-5`. By default, UTC."""
    period: Period = Period()
    """The days to read. By default, all that the files hold."""
    holdout: Holdout | None = None
    """Keeps the last days back, to check on."""
    region: Region | None = None
    """Only points in this area are read."""
    exclusions: dict[str, Exclusion] = {}
    """Areas to keep out of, under names of your choice."""
    zones: Zones | None = None
    """Named areas."""
    sources: dict[str, Source] = {}
    """The files, under names of your choice."""
    technologies: dict[str, Technology] = {}
    """What can be built, under names of your choice."""
    scenarios: dict[str, ScenarioSet] = {}
    """Sets of weather to plan on, under names of your choice. The set `history` always exists."""
    frontiers: dict[str, SerializeAsAny[Frontier]] = {}
    """The questions to answer, under names of your choice."""
    calibrations: dict[str, Calibration] = {}
    """Power curves to fit, under names of your choice."""
    expansions: dict[str, Expansion] = {}
    """Power systems to plan, under names of your choice."""
    forecasts: dict[str, Forecast] = {}
    """Inflows to forecast, under names of your choice."""
    what_if: dict[str, Annotated[dict[str, Any], BeforeValidator(lambda keys: keys or {})]] = {}
    """Cases of the study, under names of your choice. Each changes some keys, as in `{frontiers.firm.alpha: 0.1}`. A
    list of values makes a case for each, and `null` removes a key.
    """
    accept_warnings: Annotated[list[str], OneOrMore] = []
    """The codes of warnings that you have weighed. They stay in `run_notes`, and are no longer shown."""

    _origin: "Origin" = PrivateAttr()

    @property
    def file(self) -> Path:
        return self._origin.file

    @property
    def origin(self) -> "Origin":
        return self._origin

    @property
    def set_keys(self) -> dict[str, Any]:
        """Those that this run sets in place of the file's."""
        return self._origin.set_keys

    @property
    def first_year(self) -> int | None:
        return self.period.start.year if self.period.start else None

    @property
    def day_offset_s(self) -> int:
        """How far the study's days are ahead of UTC."""
        return standard_offset_s(self.day_timezone)

    @property
    def has_zone_sites(self) -> bool:
        return bool(self.zones and self.zones.as_sites)

    def sources_read_by(self, *readers: str) -> list[str]:
        datasets = load_catalog().datasets
        return [name for name, source in self.sources.items() if datasets[source.dataset].reader in readers]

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
        figures = DeviceFigures(self.technologies[technology])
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

    def keeps_time(self, name: str) -> bool:
        """Whether each day of a set depends on the one before."""
        return name not in self.scenarios or self.scenarios[name].keeps_time

    def as_stated(self) -> dict[str, Any]:
        """The keys that it gives, without its cases, and without the paths of its sources, which differ by machine."""
        left_out: dict[str, Any] = {"sources": {"__all__": {"path"}}, "what_if": True}
        return self.model_dump(mode="json", exclude_unset=True, exclude=left_out)

    def place(self, *keys: Any) -> str:
        return self._origin.place(*keys)

    def placer(self, *keys: Any) -> Callable[..., str]:
        """`place` for the keys within one section."""
        return partial(self._origin.place, *keys)

    def files(self, *keys: str) -> list[Path]:
        """The files that the paths or globs of a key name, relative to the study file. None if it is not given."""
        found = [file for pattern in self._patterns(keys) for file in self._matching(pattern, keys)]
        return list(dict.fromkeys(found))

    def files_within(self, *keys: str) -> list[Path]:
        """The same, where a folder stands for the files in it that are not hidden."""
        found = []
        for pattern in self._patterns(keys):
            if (self.file.parent / _as_path(pattern)).is_dir():
                pattern = f"{glob.escape(pattern)}/[!.~]*"
            found += self._matching(pattern, keys)
        return list(dict.fromkeys(found))

    def one_file(self, *keys: str) -> Path | None:
        files = self.files(*keys)
        if len(files) > 1:
            (pattern,) = self._patterns(keys)
            raise InputError(self.place(*keys), f"'{pattern}' matches {len(files)} files", "Name one file.")
        return next(iter(files), None)

    def _patterns(self, keys: tuple[str, ...]) -> list[str]:
        value: Any = self
        for key in keys:
            value = value[key] if isinstance(value, dict) else getattr(value, key)
            if not value:
                return []
        return [value] if isinstance(value, str) else list(value)

    def _matching(self, pattern: str, keys: tuple[str, ...]) -> list[Path]:
        folder = self.file.parent
        text = str(_as_path(pattern))
        if (folder / text).exists():  # a file's own name may hold brackets, so it is tried before the glob
            names = [text]
        else:
            names = glob.glob(text.replace(SITE_ID, "?*"), root_dir=folder, recursive=True)  # noqa: PTH207
        files = [folder / name for name in sorted(names) if is_data(folder / name)]
        if not files:
            remedy = f"Paths are relative to the study file's folder, {folder.resolve()}."
            if (folder / text).is_dir():
                remedy = f"That is a folder: name the files in it, as in '{pattern.rstrip('/')}/*'."
            raise InputError(self.place(*keys), f"no file matches '{pattern}'", remedy)
        return [file for file in files if not is_side_file(file)] or files  # SQLite's logs come and go

    def site_ids(self, source: str) -> dict[Path, str]:
        """The site of each file of a source, where its path holds `{site_id}`."""
        found = {}
        for pattern in self.sources[source].path:
            if SITE_ID not in pattern:
                continue
            regex = _site_regex(_as_path(pattern).as_posix())
            for file in self._matching(pattern, ("sources", source, "path")):
                match = regex.search(file.as_posix())
                if not match:
                    problem = f"'{pattern}' does not give one site for {file.name}"
                    raise InputError(self.place("sources", source, "path"), problem, "Write the path more exactly.")
                found[file] = unicodedata.normalize("NFC", match["site_id"])
        return found


def _as_path(pattern: str) -> Path:
    return Path(pattern.replace("\\", "/")).expanduser()


def _site_regex(pattern: str) -> re.Pattern[str]:
    """A glob as a regular expression that captures `{site_id}`, which takes all that a wildcard beside it can spare."""
    wildcards = {"**/": "(?:.*/)?", "*": "[^/]*?", "?": "[^/]", SITE_ID: "(?P=site_id)"}
    parts = re.split(r"(\{site_id\}|\*\*/|\*|\?|\[[^\]]+\])", pattern)
    regex = "".join(wildcards.get(part, "[^/]" if re.fullmatch(r"\[.+\]", part) else re.escape(part)) for part in parts)
    return re.compile("(?:^|(?<=/))" + regex.replace("(?P=site_id)", "(?P<site_id>[^/]+)", 1) + "$")


class Origin:
    """What a study says as it was written, and where, for messages."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self.lines: dict[tuple[str, ...], int] = {}
        self.written: dict[str, Any] = {}  # the keys before they were checked, from which a case is made
        self.set_keys: dict[str, Any] = {}

    def place(self, *keys: Any) -> str:
        path = known = tuple(str(key) for key in keys)
        while known and known not in self.lines:
            known = known[:-1]
        line = f", line {self.lines[known]}" if known else ""
        return f"{self.file}{line}" + (f" ({'.'.join(path)})" if path else "")
