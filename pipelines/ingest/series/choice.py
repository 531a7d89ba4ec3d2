"""Which of a file's variables serve the study, and why the others do not."""

import re
from dataclasses import dataclass
from pathlib import Path

from pipelines.ingest.formats.fields import Field
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series.candidate import Candidate
from pipelines.ingest.series.meaning import describe
from pipelines.ingest.series.segments import AIR_QUANTITIES, REQUIRED_QUANTITIES, is_enough, kind_of
from pipelines.ingest.units import conversion
from warehouse.study.catalog import CatalogVariable, load_catalog
from warehouse.study.sources import Source
from warehouse.text import plain

COOLING_HEIGHT_M = 10  # the highest wind that is taken to cool a panel
NOT_RECOGNISED = "not recognised"
NOT_NEEDED = "not needed"
_KINDS_WITH_LEVELS = ("wind", "current")
# Words that make an unknown variable worth a mention, and the unit that it must then have.
_LOOKS_LIKE = {
    "wind": (r"wind|speed|spd|^ws|anem", "m/s"),
    "current": (r"current|water|velocity", "m/s"),
    "wave": (r"wave.*height|swh", "m"),
    "sun": (r"short_?wave|solar|irradi|radiation|pyran|sw_?(in|down)", "W/m**2"),
}
_IS_OTHER = (
    r"std|_sd|max|min(_|$)|gust|neutral|error|flag|source|uncert|direction|stokes|friction|swell|wind_wave|long_?wave|"
    r"thermal|(^|_)(net|top|toa|up\w*)(_|$)|clear_?sky|terrestrial|tilted|vertical"
)


@dataclass(frozen=True)
class _Reason:
    """Why a field is not used."""

    text: str
    might_serve: bool = False  # then the user is warned


class Choice:
    """The candidates among one file's fields, and the reason for leaving each other field."""

    def __init__(self, file: Path, fields: list[Field], reading: Reading) -> None:
        self._file = file
        self._reading = reading
        self.candidates: list[Candidate] = []
        self.unused: dict[str, str] = {}
        self.passed_over: list[str] = []  # the unused fields that might have served
        for field in fields:
            self._consider(field)
        for candidate in list(self.candidates):
            reason = self._why_not_chosen(candidate)
            if reason:
                self.candidates.remove(candidate)
                self._leave(candidate.field, reason)
        self._refuse_duplicates()

    def _leave(self, field: Field, reason: _Reason) -> None:
        self.unused[field.name] = reason.text
        if reason.might_serve:
            self.passed_over.append(f"'{field.name}' ({reason.text})")

    def _is_wanted(self, quantity: str) -> bool:
        return not self._reading.kinds or kind_of(quantity) in self._reading.kinds

    def _consider(self, field: Field) -> None:
        """Make it a candidate, or leave it for what its name and attributes alone show."""
        candidate = recognised(self._file, field, self._reading.source)
        if candidate is None:
            text = field.unusable if field.unusable and _is_on_other_level(field) else NOT_RECOGNISED
            self._leave(field, _Reason(text, self._looks_usable(field)))
            return
        reason = self._why_not_read(candidate)
        if reason:
            self._leave(field, reason)
        else:
            describe(candidate, self._reading)
            self.candidates.append(candidate)

    def _why_not_read(self, candidate: Candidate) -> _Reason | None:
        if candidate.quantity in AIR_QUANTITIES:  # `air.py` chooses among those
            return _Reason(NOT_NEEDED)
        is_wanted = self._is_wanted(candidate.quantity)
        may_cool_panel = candidate.kind == "wind" and "sun" in self._reading.kinds
        if not is_wanted and not may_cool_panel:
            return _Reason(NOT_NEEDED)
        if candidate.study_entry:
            return None
        if candidate.field.unusable:
            return _Reason(candidate.field.unusable)
        if self._is_settled_by_study(candidate.quantity):
            return _Reason("`variables` names another", is_wanted)
        return None

    def _is_settled_by_study(self, quantity: str) -> bool:
        """Whether `variables` maps this quantity, or all that its device needs. A panel can always use more."""
        mapped = set(self._reading.source.variables)
        kind = kind_of(quantity)
        return quantity in mapped or (kind != "sun" and is_enough(kind, mapped))

    def _looks_usable(self, field: Field) -> bool:
        """Whether an unknown variable has the words and the unit of one that the study needs."""
        words = plain(f"{field.name} {field.long_name} {field.standard_name}")
        if not field.units or field.unusable or _is_on_other_level(field) or re.search(_IS_OTHER, words):
            return False
        for kind, (pattern, units) in _LOOKS_LIKE.items():
            main_quantity = min(REQUIRED_QUANTITIES[kind][0])
            is_sought = kind in self._reading.kinds and not self._is_settled_by_study(main_quantity)
            has_words = is_sought and re.search(pattern, words)
            if has_words and (conversion(field.units, units) or conversion(field.units, f"{units}*s")):
                return True
        return False

    def _why_not_chosen(self, candidate: Candidate) -> _Reason | None:
        """The reason to leave a candidate, now that its meaning and the others' are known."""
        quantity = candidate.quantity
        kind = candidate.kind
        is_wanted = self._is_wanted(quantity)
        if not is_wanted:  # wind that may cool a panel, which needs no exact height
            candidate.lacks = [lack for lack in candidate.lacks if "height_m" not in lack.keys]
            if candidate.lowest_level_m > COOLING_HEIGHT_M or not candidate.layers:
                return _Reason(NOT_NEEDED)
        if candidate.study_entry:
            return None
        others = [
            other for other in self.candidates if other is not candidate and other.kind == kind and not other.lacks
        ]
        is_required = is_wanted and any(quantity in required for required in REQUIRED_QUANTITIES[kind])
        if candidate.lacks and (not is_required or is_enough(kind, {other.quantity for other in others})):
            return _Reason(candidate.lacks[0].problem, might_serve=True)
        rivals = [other for other in others if other.quantity == quantity]
        if quantity == "air_temperature" and any(rival.lowest_level_m < candidate.lowest_level_m for rival in rivals):
            return _Reason("a lower one is used")
        return self._why_fallback_gives_way(candidate, rivals) if candidate.is_fallback else None

    def _why_fallback_gives_way(self, candidate: Candidate, rivals: list[Candidate]) -> _Reason | None:
        """At its own level, to a variable that is known for certain or that comes first; if low, to higher wind."""
        kinds = self._reading.kinds
        position = self.candidates.index(candidate)
        for rival in rivals:
            is_same_level = candidate.kind not in _KINDS_WITH_LEVELS or rival.levels_m == candidate.levels_m
            if is_same_level and (not rival.is_fallback or self.candidates.index(rival) < position):
                return _Reason(f"'{rival.name}' gives the same", self._is_wanted(candidate.quantity))
        is_low_wind = candidate.kind == "wind" and candidate.lowest_level_m < COOLING_HEIGHT_M
        has_higher = any(rival.lowest_level_m >= COOLING_HEIGHT_M for rival in rivals)
        if is_low_wind and has_higher and kinds and "sun" not in kinds:
            return _Reason("higher levels are used")
        return None

    def _refuse_duplicates(self) -> None:
        """Two variables that remain must not give one quantity at the same level and points."""
        first_names: dict[tuple, str] = {}
        for candidate in self.candidates:
            quantity = candidate.quantity
            name = candidate.name
            if candidate.lacks or not self._is_wanted(quantity):
                continue
            for layer in candidate.layers:
                level_m = layer.level_m if candidate.kind in _KINDS_WITH_LEVELS else None
                first = first_names.setdefault((quantity, level_m, layer.points.digest), name)
                if first != name:
                    remedy = f"Choose one on the source, as in `variables: {{{quantity}: {first}}}`."
                    self._reading.lack(self._file, f"both '{first}' and '{name}' could be the {quantity}", remedy)


def is_named(field: Field, name: str) -> bool:
    """A table's columns answer to their names however those are spaced, and with or without their units."""
    if field.name == name:
        return True
    spellings = (field.name, field.short_name, f"{field.name} {field.units}")
    return bool(field.short_name) and plain(name) in map(plain, spellings)


def _is_on_other_level(field: Field) -> bool:
    """The GRIB reader names a variable on pressure or model levels as in `u on isobaricInhPa`."""
    return " on " in field.name


def recognised(file: Path, field: Field, source: Source) -> Candidate | None:
    """Its quantity is by the study's `variables`, else the file's format, else the catalog, else its standard name."""
    catalog_entry, is_from_other_dataset = _in_catalog(field, source.dataset)
    mapped = next((quantity for quantity, entry in source.variables.items() if is_named(field, entry.name)), None)
    by_catalog = catalog_entry.quantity if catalog_entry else None
    quantity = mapped or field.quantity or by_catalog or _by_standard_name(field)
    if quantity is None:
        return None
    if by_catalog != quantity:
        catalog_entry = None
    study_entry = source.variables[mapped] if mapped else None
    return Candidate(file, field, quantity, catalog_entry, is_from_other_dataset, study_entry)


def _by_standard_name(field: Field) -> str | None:
    for quantity, entry in load_catalog().quantities.items():
        if field.standard_name in entry.standard_names:
            return quantity
    return None


def _in_catalog(field: Field, dataset: str) -> tuple[CatalogVariable | None, bool]:
    """The entry of this name in the source's dataset, else in any other; and whether it is another's."""
    datasets = load_catalog().datasets
    name = field.short_name or field.name
    for entry in datasets[dataset].variables:
        if entry.name == name:
            return entry, False
    # Another dataset's name counts only if the file does not say that this is something else.
    by_file = field.quantity or _by_standard_name(field)
    for other in datasets.values():
        for entry in other.variables:
            if other.lends_names and entry.name == name and by_file in (None, entry.quantity):
                return entry, True
    return None, True
