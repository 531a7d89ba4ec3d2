"""Names that a study picks out by pattern, such as `*PV*`."""

from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase

from warehouse.errors import InputError, suggest


def first_matches(patterns: Iterable[str], names: Iterable[str]) -> dict[str, str]:
    """Each name's first pattern, if it has one. A name may itself hold brackets, so it is tried before the pattern."""
    known = list(names)
    found: dict[str, str] = {}
    for pattern in patterns:
        matched = [pattern] if pattern in known else [name for name in known if fnmatchcase(name, pattern)]
        found = dict.fromkeys(matched, pattern) | found
    return found


def check_patterns(patterns: Iterable[str], names: list[str], what: str, place: Callable[[str], str]) -> None:
    """Every pattern must be some name's first."""
    used = set(first_matches(patterns, names).values())
    for pattern in (pattern for pattern in patterns if pattern not in used):
        if first_matches([pattern], names):
            raise InputError(place(pattern), f"earlier patterns take all that '{pattern}' matches", "Put it first.")
        raise InputError(place(pattern), f"no {what} matches '{pattern}'", suggest(pattern, names))
