"""Which of a file's variables serve the study, and why the others do not."""

import re
from pathlib import Path

from pipelines.ingest.formats.fields import Field
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series.meaning import Candidate, describe
from pipelines.ingest.series.segments import REQUIRED_QUANTITIES, kind_of
from pipelines.ingest.units import conversion
from warehouse.study.catalog import CatalogVariable, load_catalog
from warehouse.text import plain

COOLING_HEIGHT_M = 10  # the highest wind that is taken to cool a panel
NOT_RECOGNISED, NOT_NEEDED = "not recognised", "not needed"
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


class Choice:
    """The candidates among one file's fields, and the reason for leaving each other field."""

    def __init__(self, file: Path, fields: list[Field], reading: Reading) -> None:
        self._file, self._reading = file, reading
        self.unused: dict[str, str] = {}
        self.passed_over: list[str] = []  # the unused fields that might have served
        self.candidates = [candidate for field in fields if (candidate := self._candidate(field))]
        for candidate in self.candidates:
            describe(candidate, reading)
        for candidate in list(self.candidates):
            if reason := self._why_not(candidate):
                self.candidates.remove(candidate)
                self._leave(candidate.field, *reason)
        self._refuse_rivals()

    def _leave(self, field: Field, reason: str, might_serve: bool) -> None:
        self.unused[field.name] = reason
        if might_serve:
            self.passed_over.append(f"'{field.name}' ({reason})")

    def _is_wanted(self, quantity: str) -> bool:
        return not self._reading.kinds or kind_of(quantity) in self._reading.kinds

    def _candidate(self, field: Field) -> Candidate | None:
        source = self._reading.source
        entry, is_borrowed = _in_catalog(field, source.dataset)
        quantity = field.quantity or (entry and entry.quantity) or _by_standard_name(field)
        mapped = [(q, variable) for q, variable in source.variables.items() if is_named(field, variable.name)]
        quantity, stated = mapped[0] if mapped else (quantity, None)
        if quantity is None:
            is_on_other_level = field.unusable and " on " in field.name
            self._leave(field, field.unusable if is_on_other_level else NOT_RECOGNISED, self._looks_usable(field))
        elif not self._is_wanted(quantity) and not (kind_of(quantity) == "wind" and "sun" in self._reading.kinds):
            self._leave(field, NOT_NEEDED, False)
        elif field.unusable and not stated:
            self._leave(field, field.unusable, False)
        elif not stated and self._is_settled_by_study(quantity):
            self._leave(field, "`variables` names another", self._is_wanted(quantity))
        else:
            entry = entry if entry and entry.quantity == quantity else None
            return Candidate(self._file, field, quantity, entry, is_borrowed, stated, [], [], [])
        return None

    def _is_settled_by_study(self, quantity: str) -> bool:
        mapped, kind = set(self._reading.source.variables), kind_of(quantity)
        return quantity in mapped or (
            kind != "sun" and any(required <= mapped for required in REQUIRED_QUANTITIES[kind])
        )

    def _looks_usable(self, field: Field) -> bool:
        words = plain(f"{field.name} {field.long_name} {field.standard_name}")
        if field.unusable or re.search(_IS_OTHER, words) or " on " in field.name:
            return False
        return any(
            re.search(pattern, words) and field.units and any(conversion(field.units, u) for u in (units, f"{units}*s"))
            for kind, (pattern, units) in _LOOKS_LIKE.items()
            if kind in self._reading.kinds and not self._is_settled_by_study(min(REQUIRED_QUANTITIES[kind][0]))
        )

    def _why_not(self, candidate: Candidate) -> tuple[str, bool] | None:
        """The reason to leave a candidate, and whether a user should hear of it."""
        quantity, kind, level_m = candidate.quantity, kind_of(candidate.quantity), _lowest(candidate)
        others = [c for c in self.candidates if c is not candidate and not c.lacks and kind_of(c.quantity) == kind]
        if not self._is_wanted(quantity):  # wind that may cool a panel, which needs no exact height
            candidate.lacks = [lack for lack in candidate.lacks if "height_m" not in lack.keys]
            if level_m > COOLING_HEIGHT_M or not candidate.layers:
                return NOT_NEEDED, False
        if candidate.stated:
            return None
        is_optional = not self._is_wanted(quantity) or not any(
            quantity in required for required in REQUIRED_QUANTITIES[kind]
        )
        has_enough = any(required <= {other.quantity for other in others} for required in REQUIRED_QUANTITIES[kind])
        if candidate.lacks and (is_optional or has_enough):
            return candidate.lacks[0].problem, True
        same = [other for other in others if other.quantity == quantity]
        if quantity == "air_temperature" and any(_lowest(other) < level_m for other in same):
            return "a lower one is used", False
        if _is_fallback(candidate):
            position = self.candidates.index(candidate)
            for other in same:
                is_level = kind in ("wind", "current") and other.levels_m != candidate.levels_m
                if not is_level and (not _is_fallback(other) or self.candidates.index(other) < position):
                    return f"'{other.field.name}' gives the same", self._is_wanted(quantity)
            is_too_low = kind == "wind" and level_m < COOLING_HEIGHT_M and "sun" not in self._reading.kinds
            if is_too_low and self._reading.kinds and any(_lowest(other) >= COOLING_HEIGHT_M for other in same):
                return "higher levels are used", False
        return None

    def _refuse_rivals(self) -> None:
        first: dict[tuple, str] = {}
        for candidate in self.candidates:
            quantity, name = candidate.quantity, candidate.field.name
            for layer in candidate.layers if self._is_wanted(quantity) and not candidate.lacks else ():
                level_m = layer.level_m if kind_of(quantity) in ("wind", "current") else None
                if (rival := first.setdefault((quantity, level_m, layer.points.digest), name)) != name:
                    remedy = f"Choose one on the source, as in `variables: {{{quantity}: {rival}}}`."
                    self._reading.lack(self._file, f"both '{rival}' and '{name}' could be the {quantity}", remedy)


def is_named(field: Field, name: str) -> bool:
    """A table's columns answer to their names however those are spaced, and with or without their units."""
    names = (field.name, field.short_name, f"{field.name} {field.units}")
    return field.name == name or bool(field.short_name and plain(name) in map(plain, names))


def _lowest(candidate: Candidate) -> float:
    return min((level_m or 0 for level_m in candidate.levels_m), default=0)


def _is_fallback(candidate: Candidate) -> bool:
    return candidate.field.is_fallback and not candidate.stated and not candidate.entry


def _by_standard_name(field: Field) -> str | None:
    return next(
        (q for q, entry in load_catalog().quantities.items() if field.standard_name in entry.standard_names), None
    )


def _in_catalog(field: Field, dataset: str) -> tuple[CatalogVariable | None, bool]:
    """The entry of this name in the source's dataset; else, and then borrowed, in any other."""
    datasets, standard = load_catalog().datasets, field.quantity or _by_standard_name(field)
    name = field.short_name or field.name
    if own := next((entry for entry in datasets[dataset].variables if entry.name == name), None):
        return own, False
    # Another dataset's name counts only if the file does not say that this is something else.
    lenders = (entry for about in datasets.values() if about.lends_names for entry in about.variables)
    return next((entry for entry in lenders if entry.name == name and standard in (None, entry.quantity)), None), True
