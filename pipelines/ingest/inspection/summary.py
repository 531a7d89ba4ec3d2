"""What an inspection finds."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.checks import Check
from warehouse.errors import listed
from warehouse.study.schema import Period
from warehouse.study.sources import Source


@dataclass(frozen=True)
class VariableSummary:
    name: str
    quantity: str
    units: str  # as the file has it
    level: str
    time_meaning: str
    mean: str  # in the lake's units
    missing: str


@dataclass
class Summary:
    """Of one source: a study's, or files of one format."""

    title: str
    files: list[Path]
    facts: dict[str, str] = field(default_factory=dict)  # format, places, span and step
    variables: list[VariableSummary] = field(default_factory=list)
    unused: dict[str, str] = field(default_factory=dict)  # each variable, with the reason
    warnings: list[str] = field(default_factory=list)
    lacks: list[str] = field(default_factory=list)  # what stops it from being read
    is_unreadable: bool = False
    entry: dict[str, Any] = field(default_factory=dict)  # to paste into a study
    assumed: dict[str, Any] = field(default_factory=dict)  # the keys of its source that are only a guess
    positions: np.ndarray = field(default_factory=lambda: np.empty((0, 2)))  # latitude and longitude, where known
    checks: list[Check] = field(default_factory=list)
    keys: dict[str, Any] = field(default_factory=dict)  # of its source, as the user gave them
    source: Source | None = None  # as which it was read
    period: Period = field(default_factory=Period)  # in which it is checked
    sample: Path | None = None  # a folder for the values that are checked
    span: tuple[np.datetime64, np.datetime64] | None = None  # its first and last times
    mean_mw: float = 0.0  # of a demand

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def note(self, code: str, message: str, subject: str | None = None) -> None:
        """Takes a reader's warning."""
        self.warn(message)


def duration(seconds: float) -> str:
    for unit, unit_s in (("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds % unit_s == 0:
            return _counted(seconds / unit_s, unit)
    return _counted(seconds, "second")


def _counted(count: float, unit: str) -> str:
    return f"1 {unit}" if count == 1 else f"{count:g} {unit}s"


def span(times: np.ndarray, zone: str = " UTC") -> str:
    return f"{_to_the_minute(times.min())} to {_to_the_minute(times.max())}{zone}"


def _to_the_minute(time: np.datetime64) -> str:
    return str(time.astype("datetime64[m]")).replace("T", " ")


def places(latitude: np.ndarray, longitude: np.ndarray, names: list[str]) -> str:
    count = len(latitude)
    named = f" ({listed(names, 5)})" if names else ""
    is_placed = ~np.isnan(latitude)
    if not is_placed.any():
        return f"{count:,}, without coordinates{named}" if names or count > 1 else "not stated"
    north = latitude[is_placed]
    east = longitude[is_placed]
    if count == 1:
        return f"1, at latitude {north[0]:g}, longitude {east[0]:g}{named}"
    extent = f"latitudes {north.min():g} to {north.max():g}, longitudes {east.min():g} to {east.max():g}"
    return f"{count:,}, in {extent}{named}"
