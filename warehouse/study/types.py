"""The building blocks of the study's schema."""

from dataclasses import dataclass
from typing import Annotated, Any, get_args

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

    `only` names the variants of its section that take it: kinds of device, readers or methods. Left out, it means all.
    """

    only: str | tuple[str, ...] | None = None


def _names(names: str | tuple[str, ...]) -> set[str]:
    return {names} if isinstance(names, str) else set(names)


class Section(BaseModel):
    """Some keys of a study. The docstring under each is what the manual and editors say of it."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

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


def section_in(annotation: Any) -> type[Section] | None:
    """The section that a key holds, alone or in a list or a mapping."""
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(section_in, get_args(annotation))), None)
