"""The data catalog, and the built-in figures that Python needs from dbt's seeds."""

import csv
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from warehouse import CATALOG_FILE, DBT_PROJECT
from warehouse.dbt.project import nodes, read_yaml

Reader = Literal[
    "weather",
    "capacity_factors",
    "bathymetry",
    "coastline",
    "production",
    "demand",
    "prices",
    "plants",
    "streamflow",
    "rainfall",
]
Kind = Literal["wind", "wave", "current", "sun"]


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Quantity(Entry):
    """Something physical that a source can hold, in the units that the lake stores."""

    kind: Kind
    column: str
    units: str
    range: tuple[float, float]
    standard_names: list[str]
    column_names: list[str] = []  # by which tables usually call it


class CatalogVariable(Entry):
    quantity: str
    name: str
    units: str | None = None
    height_m: float | None = None
    method: Literal["instant", "mean", "sum"] | None = None
    stamps: Literal["start", "middle", "end"] | None = None  # where in its interval a value is stamped
    interval_hours: float | None = None  # by default, the step


class Dataset(Entry):
    description: str
    reader: Reader
    variables: list[CatalogVariable] = []
    lends_names: bool = True  # whether its variables are known by their names in other datasets' files too
    signature: str | None = None  # a regular expression for a text file's first lines, each reduced by `plain`
    timezone: str | None = None  # of a table that states none
    provider: str | None = None  # which of pipelines/fetch can download it
    url: str | None = None
    time_stamp: str | None = None
    coverage: str | None = None
    licence: str
    citation: str | None = None


class Catalog(Entry):
    quantities: dict[str, Quantity]
    datasets: dict[str, Dataset]


@cache
def load_catalog() -> Catalog:
    return Catalog.model_validate(read_yaml(CATALOG_FILE))


def seed_rows(file_name: str) -> list[dict[str, str]]:
    with (DBT_PROJECT / "seeds" / file_name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def load_devices() -> dict[str, dict[str, str]]:
    """The rows of the dbt seed `devices`, by name."""
    return {row["device"]: row for row in seed_rows("devices.csv")}


def load_power_curve(device: str) -> list[dict[str, str]]:
    """The points of a built-in turbine's curve; none for any other device."""
    return [row for row in seed_rows("device_power_curves.csv") if row["device"] == device]


def load_storage_devices() -> dict[str, dict[str, str]]:
    return {row["device"]: row for row in seed_rows("storage_devices.csv")}


def load_backup_devices() -> dict[str, dict[str, str]]:
    return {row["device"]: row for row in seed_rows("backup_devices.csv")}


def load_farm_costs() -> dict[str, dict[str, str]]:
    return {row["device"]: row for row in seed_rows("farm_costs.csv")}


def indexed_years() -> range:
    """The years whose dollars can be converted."""
    years = [int(row["year"]) for row in seed_rows("price_index.csv")]
    return range(min(years), max(years) + 1)


class DeviceFigures(Mapping[str, Any]):
    """A technology's own figures over its device's, for the Python that needs them. dbt does the same for itself.

    Each is looked up when it is asked for, so that a job depends on no other.
    """

    def __init__(self, technology: Any) -> None:
        self._technology = technology

    def __getitem__(self, key: str) -> Any:
        own = getattr(self._technology, key, None)
        if own is not None:
            return own
        cell = load_devices().get(self._technology.device, {}).get(key)
        if not cell:
            raise KeyError(key)
        return _typed(cell, nodes()["devices"].column_types[key])

    def __iter__(self) -> Iterator[str]:
        return (key for key in nodes()["devices"].column_types if key in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def _typed(cell: str, data_type: str) -> float | bool | str:
    if data_type == "boolean":
        return cell == "true"
    return float(cell) if data_type in ("double", "integer") else cell
