"""Changing keys of a study as it was written, for a case of `what_if` or for `--set`."""

from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from typing import Any, get_origin

from warehouse.errors import InputError, listed, suggest
from warehouse.study.schema import Origin, Study

Changes = Mapping[str, Any]  # each value by its dotted key, such as `frontiers.firm.alpha`. None removes the key.
Keys = tuple[str, ...]
_OF_NAMES = {key for key, field in Study.model_fields.items() if get_origin(field.annotation) is dict}


class ChangedOrigin(Origin):
    """A changed key stands where the change was asked for, and every other where the study has it."""

    def __init__(self, original: Origin, place_of_change: Callable[[str], str], context: str) -> None:
        super().__init__(original.file)
        self.lines = dict(original.lines)
        self._original = original
        self.place_of_change = place_of_change
        self._context = context
        self._changed: dict[Keys, str] = {}

    def add(self, keys: Keys, dotted: str, value: Any) -> None:
        self._changed[keys] = dotted
        if self.lines:  # which also says what keys there are
            within = [(*keys, *inner) for inner in _keys_within(value)]
            above = [keys[:length] for length in range(len(keys))]
            self.lines |= {each: 0 for each in [*above, *within] if each not in self.lines}

    def place(self, *keys: Any) -> str:
        path = tuple(map(str, keys))
        for changed, dotted in self._changed.items():
            if path[: len(changed)] == changed:
                return self.place_of_change(dotted)
        above = [dotted for changed, dotted in self._changed.items() if path and changed[: len(path)] == path]
        if len(above) == 1:
            return self.place_of_change(above[0])
        return f"{self._original.place(*keys)}, {self._context}"


def _keys_within(value: Any) -> Iterator[Keys]:
    yield ()
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from ((str(key), *inner) for inner in _keys_within(item))


def changed(written: dict[str, Any], changes: Changes, origin: ChangedOrigin, in_full: Callable[..., Any]) -> Any:
    """A copy of a study's keys with the changes made, which `origin` is told of.

    `in_full(data)` gives the same keys without short forms, such as `storage: battery` or `wakes: true`.
    """
    data = deepcopy(written)
    for dotted, value in changes.items():
        keys = _Change(data, dotted, origin.place_of_change(dotted), in_full).make(value)
        origin.add(keys, dotted, value)
    return data


class _Change:
    """Follows one dotted key down from the top of a study."""

    def __init__(self, data: dict[str, Any], dotted: str, place: str, in_full: Callable[..., Any]) -> None:
        self._data = data
        self._place = place
        self._in_full = in_full
        self._left = dotted.split(".")
        self._passed: list[Any] = []

    def make(self, value: Any) -> Keys:
        """Returns the keys that lead to the value."""
        self._check_top(is_removed=value is None)
        holder: Any = self._data
        key = self._next_key(holder)
        while self._left:
            holder = self._within(holder, key)
            key = self._next_key(holder)
        if value is not None:
            holder[key] = deepcopy(value)
        elif isinstance(holder, list) or key in holder:
            del holder[key]
        else:
            raise InputError(
                self._place, f"the study does not give '{key}', so it cannot be removed", suggest(key, holder)
            )
        return tuple(map(str, self._passed))

    def _check_top(self, is_removed: bool) -> None:
        top = self._left[0]
        if not all(self._left):
            raise InputError(
                self._place, "this is not a key", "Join keys with single dots, as in `frontiers.firm.alpha`."
            )
        if is_removed and self._left == [top] and top in self._data:
            return
        if top == "what_if":
            raise InputError(
                self._place,
                "the cases themselves cannot be changed",
                "Edit `what_if` in the study. `--set what_if=null` leaves them all out of one run.",
            )
        if self._left == [top] and top in _OF_NAMES and top in self._data:
            remedy = f"Name what is to change with dots, as in `{top}.NAME.KEY: VALUE`."
            raise InputError(self._place, f"this would replace all of `{top}`", remedy)

    def _next_key(self, holder: dict[str, Any] | list[Any]) -> Any:
        key = self._position_in(holder) if isinstance(holder, list) else self._name_in(holder)
        self._passed.append(key)
        return key

    def _name_in(self, holder: dict[str, Any]) -> str:
        """A name may itself hold dots, as the id of a site does."""
        known = [length for length in range(len(self._left), 0, -1) if ".".join(self._left[:length]) in holder]
        length = known[0] if known else 1
        name = ".".join(self._left[:length])
        del self._left[:length]
        return name

    def _position_in(self, items: list[Any]) -> int:
        """By an item's name or its position from 0. The only item of a list needs neither."""
        word = self._left[0]
        names = [item.get("name", item.get("device")) if isinstance(item, dict) else item for item in items]
        if word in names:
            return names.index(self._left.pop(0))
        if word.isdecimal() and int(word) < len(items):
            return int(self._left.pop(0))
        if len(items) == 1 and not word.isdecimal():
            return 0
        choices = listed(name or position for position, name in enumerate(names))
        problem = f"`{self._so_far}` is a list of {len(items)}, and '{word}' is none of them"
        raise InputError(self._place, problem, f"After it, name one of: {choices}. Positions count from 0.")

    @property
    def _so_far(self) -> str:
        return ".".join(map(str, self._passed))

    def _within(self, holder: Any, key: Any) -> dict[str, Any] | list[Any]:
        if isinstance(holder, dict) and key not in holder:
            if len(self._passed) == 2 and self._passed[0] in _OF_NAMES:
                remedy = f"{suggest(key, holder)} To add it, give it whole, as `{self._so_far}: {{KEY: VALUE}}`."
                raise InputError(self._place, f"the study has no `{self._so_far}`", remedy)
            holder[key] = {}
        if not isinstance(holder[key], dict | list):
            holder[key] = self._without_short_form()
        within: dict[str, Any] | list[Any] = holder[key]
        if isinstance(within, dict) and self._names_lone_item(within):
            del self._left[0]
        return within

    def _names_lone_item(self, section: dict[str, Any]) -> bool:
        """Whether the next word picks an item that stands alone in place of its list, as one store does."""
        is_between = len(self._passed) > 2 and len(self._left) > 1
        return is_between and self._left[0] in ("0", section.get("name", section.get("device")))

    def _without_short_form(self) -> dict[str, Any]:
        value = self._in_full(self._data)
        for key in self._passed:
            # On either side, one item may stand alone in place of its list.
            if isinstance(key, int):
                value = value[key] if isinstance(value, list) else value
            else:
                section = value[0] if isinstance(value, list) else value
                value = section.get(key, {})
        if not isinstance(value, dict):
            raise InputError(self._place, f"`{self._so_far}` is a value, and has no keys", "End the key there.")
        return value
