"""The building blocks of the study's schema."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
Count = Annotated[int, Field(ge=0, le=1_000_000)]
Seed = Annotated[int, Field(ge=0, lt=2**31)]
OneOrMore = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=360)]

_SWITCHES: dict[str, Any] = {"true": {}, "yes": {}, "false": None, "no": None}


def switched(value: Any) -> Any:
    """For a section that may also be written as `true`, for its defaults, or as `false`."""
    return _SWITCHES.get(str(value).lower(), value)


@dataclass(frozen=True, kw_only=True)
class Key:
    """Where a study key applies, stated once, beside its type.

    `only` names the variants of its section that take it: kinds of device, readers or methods.
    `affects` names the steps whose results it changes. Left out, each means all, which is never wrong.
    """

    only: str | tuple[str, ...] | None = None
    affects: str | tuple[str, ...] | None = None


def _names(names: str | tuple[str, ...]) -> set[str]:
    return {names} if isinstance(names, str) else set(names)


class Section(BaseModel):
    """Some keys of a study. The docstring under each is what the manual and editors say of it."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    @classmethod
    def declared(cls) -> dict[str, Key]:
        return {
            name: next((note for note in field.metadata if isinstance(note, Key)), Key())
            for name, field in cls.model_fields.items()
        }

    @classmethod
    def keys_not_for(cls, *variants: str) -> set[str]:
        """The keys that none of these variants takes."""
        return {name for name, key in cls.declared().items() if key.only and not _names(key.only) & set(variants)}

    def states(self, key: str) -> bool:
        """Whether the study gives this key, even as its default."""
        return key in self.model_fields_set

    def values_of(self, *keys: str) -> dict[str, Any]:
        return {key: getattr(self, key) for key in keys}

    def settings(self, step: str) -> dict[str, Any]:
        """The keys that affect a step, with their defaults."""
        keys = {name for name, key in self.declared().items() if key.affects is None or step in _names(key.affects)}
        return self.model_dump(include=keys)

    def stated_settings(self, step: str) -> list[Any]:
        """The same, and which of them the study states, for a section in which stating a default means something."""
        settings = self.settings(step)
        return [settings, sorted(self.model_fields_set.intersection(settings))]
