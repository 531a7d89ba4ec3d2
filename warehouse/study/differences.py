"""Which keys differ between two studies, as they were stated."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from warehouse.study.what_if import as_text


class Difference(NamedTuple):
    key: str  # with dots
    before: Any  # None if it was not given
    after: Any

    def __str__(self) -> str:
        before, after = ("not given" if value is None else as_text(value) for value in (self.before, self.after))
        return f"{self.key}: {before} -> {after}"


def stated_keys(settings: str, paths: dict[str, list[str]] | None = None) -> dict[str, Any]:
    """From the column `settings` of the table `study`, which lacks the paths of the sources."""
    keys = yaml.load(settings, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    for source, given in keys.get("sources", {}).items():
        if paths and paths.get(source):
            given["path"] = paths[source][0] if len(paths[source]) == 1 else paths[source]
    return dict(keys)


def differences(before: Any, after: Any, *, above: str = "") -> Iterator[Difference]:
    """A section that only one of them has counts as one difference."""
    if _are_lists_of_sections(before, after):
        before = dict(enumerate(before))
        after = dict(enumerate(after))
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            yield from differences(before.get(key), after.get(key), above=f"{above}.{key}" if above else str(key))
    elif before != after:
        yield Difference(above, _plain(before), _plain(after))


def _are_lists_of_sections(before: Any, after: Any) -> bool:
    are_lists = isinstance(before, list) and isinstance(after, list)
    return are_lists and len(before) == len(after) and all(isinstance(item, dict) for item in before + after)


def _plain(value: Any) -> Any:
    """20000, as it was written, in place of 20000.0."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value
