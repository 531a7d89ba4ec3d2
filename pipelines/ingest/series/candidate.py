"""A variable that may serve the study, with all that its file, the catalog and the study say about it."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path

from pipelines.ingest.formats.fields import Field, Layer
from pipelines.ingest.formats.reading import Finding
from pipelines.ingest.series.segments import Meaning, kind_of
from warehouse.study.catalog import CatalogVariable
from warehouse.study.sources import Variable


@dataclass(eq=False)
class Candidate:
    """Its findings are kept here, since they reach the user only if it is chosen."""

    file: Path
    field: Field
    quantity: str
    catalog_entry: CatalogVariable | None  # for a variable of this name
    is_from_other_dataset: bool  # the catalog's entry is not that of the source's own dataset
    study_entry: Variable | None  # under the source's `variables`
    layers: list[Layer] = dataclasses.field(default_factory=list)
    meaning: Meaning = dataclasses.field(default_factory=Meaning)
    lacks: list[Finding] = dataclasses.field(default_factory=list)
    assumptions: list[Finding] = dataclasses.field(default_factory=list)

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def kind(self) -> str:
        return kind_of(self.quantity)

    @property
    def levels_m(self) -> set[float | None]:
        return {layer.level_m for layer in self.layers}

    @property
    def lowest_level_m(self) -> float:
        """0 where it has no level."""
        return min((level_m or 0 for level_m in self.levels_m), default=0)

    @property
    def has_bounds(self) -> bool:
        return self.layers[0].bounds is not None

    @property
    def is_fallback(self) -> bool:
        """Whether it is known only by a loose name, and so gives way to any other of its quantity."""
        return self.field.is_fallback and not self.study_entry and not self.catalog_entry

    def lack(self, problem: str, remedy: str, **keys: object) -> None:
        self.lacks.append(Finding(problem, remedy, keys, [f"{self.file}, variable '{self.name}'"]))

    def assume(self, code: str, problem: str, remedy: str = "", **keys: object) -> None:
        self.assumptions.append(Finding(problem, remedy, keys, code=code))
