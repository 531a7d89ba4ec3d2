"""What a reader is given besides its files, and where it leaves what it had to assume or could not find."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.common.checks import Check
from warehouse.errors import InputError
from warehouse.notes import Warn
from warehouse.study.schema import Study
from warehouse.study.sources import Keys, Source


@dataclass
class Finding:
    """Something that holds for one or more files, with the keys of the source that would settle it."""

    problem: str
    remedy: str
    keys: Keys
    places: list[str] = field(default_factory=list)
    code: str = ""  # of its warning. What is lacking has none, since it ends in an error.

    @property
    def place(self) -> str:
        return self.places[0] + (f" and {len(self.places) - 1:,} more" if len(self.places) > 1 else "")

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}. {self.remedy}".strip()


@dataclass
class Reading:
    source: Source
    place: str  # of the source in the study
    kinds: set[str]  # that the study's technologies need; none means any
    scratch: Path
    note: Warn
    sites: dict[str, dict[str, Any]] | None = None  # the source's site list
    site_ids: dict[Path, str] = field(default_factory=dict)  # where each file is one site
    typical_year: int | None = None  # in which to place a typical year, if the study implies one
    day_offset_s: int = 0  # how far the study's days are ahead of UTC
    needs_air: bool = False  # whether pressure and temperature are read along with the wind
    aliases: dict[Path, Path] = field(default_factory=dict)  # the archive behind each folder of unpacked files
    lacks: dict[str, Finding] = field(default_factory=dict)
    assumptions: dict[str, Finding] = field(default_factory=dict)
    name: str = ""  # of the source
    doubts: dict[str, Finding] = field(default_factory=dict)  # what the checks of the values found
    outcomes: dict[str, str | Finding] = field(default_factory=dict)  # by check: that it passed, or its first doubt
    _spills: int = field(default=0, init=False)

    def follow(self, study: Study, name: str) -> None:
        """Take what the rest of a study says of this source."""
        self.name = name
        self.site_ids = study.site_ids(name)
        self.typical_year = study.first_year
        self.day_offset_s = study.day_offset_s
        self.needs_air = study.needs_air(name)

    def lack(self, place: object, problem: str, remedy: str, **keys: Any) -> None:
        """Reading goes on, so that one refusal can list all that is missing."""
        _record(self.lacks, str(place), Finding(problem, remedy, keys))

    def assume(self, code: str, file: Path, problem: str, remedy: str = "", **keys: Any) -> None:
        """One warning covers all the files of which the same is assumed."""
        _record(self.assumptions, file.name, Finding(problem, remedy, keys, code=code))

    def passes(self, check_name: str, message: str) -> None:
        """A check of the values has run. `{}` stands for the source's name. Any failure outweighs this."""
        self.outcomes.setdefault(check_name, message.format(self.name))

    def fails(self, check_name: str, file: Path, problem: str, remedy: str) -> None:
        finding = _record(self.doubts, file.name, Finding(problem, remedy, {}, code=check_name))
        if not isinstance(self.outcomes.get(check_name), Finding):
            self.outcomes[check_name] = finding

    def checks(self) -> list[Check]:
        return [
            Check(check_name, self.name, isinstance(outcome, str), str(outcome))
            for check_name, outcome in self.outcomes.items()
        ]

    def conclude(self) -> None:
        """Refuse the files if they lack anything; else warn of what was assumed."""
        lacks = list(self.lacks.values())
        assumed = list(self.assumptions.values())
        self.assumptions.clear()
        if not lacks:
            for finding in [*assumed, *self.doubts.values()]:
                self.note(finding.code, str(finding))
            return
        first, *others = lacks
        also = [f"\n  Also {finding.place}: {finding.problem}. {finding.remedy}" for finding in others]
        also += [f"\n  And {finding.place}: {finding.problem}. {finding.remedy}" for finding in assumed if finding.keys]
        raise InputError(first.place, first.problem, first.remedy + "".join(also))

    def unaliased(self, text: str) -> str:
        """A message that names each unpacked file by its archive."""
        for folder, archive in self.aliases.items():
            text = text.replace(f"{folder}{os.sep}", f"{archive}, member ")
        return text

    def spill(self, values: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """Keep parsed values on disk, so that memory does not grow with the number of files."""
        file = self.new_file()
        np.save(file, values)
        return lambda rows: np.load(file, mmap_mode="r")[rows]

    def new_file(self) -> Path:
        self._spills += 1
        return self.scratch / f"{self._spills}.npy"


def _record(findings: dict[str, Finding], place: str, finding: Finding) -> Finding:
    kept = findings.setdefault(finding.problem + finding.remedy, finding)
    if place not in kept.places[-1:] and place not in kept.places[:1]:
        kept.places.append(place)
    return kept
