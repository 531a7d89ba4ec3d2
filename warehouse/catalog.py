"""The data catalog, and the names of the built-in devices."""

import csv
from functools import cache
from typing import Literal

import yaml
from pydantic import BaseModel, ConfigDict

from warehouse import CATALOG_FILE, DBT_PROJECT

Reader = Literal["netcdf", "wind_toolkit_csv", "capacity_factors", "bathymetry", "coastline"]
Kind = Literal["wind", "wave", "current"]


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Quantity(Entry):
    """Something physical that a source can hold, in the units that the lake stores."""

    kind: Kind
    column: str
    units: str
    range: tuple[float, float]
    standard_names: list[str]


class CatalogVariable(Entry):
    quantity: str
    name: str
    units: str | None = None
    height_m: float | None = None


class Dataset(Entry):
    description: str
    reader: Reader
    variables: list[CatalogVariable] = []
    time_stamp: str | None = None
    download: str | None = None
    coverage: str | None = None
    licence: str
    citation: str | None = None


class Catalog(Entry):
    quantities: dict[str, Quantity]
    datasets: dict[str, Dataset]


@cache
def load_catalog() -> Catalog:
    return Catalog.model_validate(yaml.safe_load(CATALOG_FILE.read_text(encoding="utf-8")))


@cache
def load_devices() -> dict[str, dict[str, str]]:
    """The rows of the dbt seed `devices`, by name."""
    with (DBT_PROJECT / "seeds" / "devices.csv").open(encoding="utf-8", newline="") as file:
        return {row["device"]: row for row in csv.DictReader(file)}
