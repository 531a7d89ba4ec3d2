"""Reading a study file into a checked `Study`."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import yaml

from warehouse.errors import InputError
from warehouse.study.accepted_warnings import check_accepted_warnings
from warehouse.study.changes import ChangedOrigin, Changes, changed
from warehouse.study.datasets import with_datasets
from warehouse.study.frontier_rules import check_frontiers
from warehouse.study.frontiers import FrontierKinds
from warehouse.study.model_rules import check_models
from warehouse.study.rules import check_source, check_study
from warehouse.study.schema import Origin, Study
from warehouse.study.sources import Source
from warehouse.study.validation import validated
from warehouse.study.what_if import Case, cases_of, check_what_if
from warehouse.text import open_text
from warehouse.yaml_limits import MAX_DEPTH, check_yaml

MAX_BYTES = 10_000_000
MAX_VALUES = 500_000


class DictOrigin(Origin):
    """A study that has no file and no lines. `skipped` leading keys are left out of messages."""

    def __init__(self, file: Path, label: str = "the study", skipped: int = 0) -> None:
        super().__init__(file)
        self._label = label
        self._skipped = skipped

    def place(self, *keys: Any) -> str:
        path = ".".join(map(str, keys[self._skipped :]))
        return f"{self._label} ({path})" if path else self._label


def load_study(file: Path, kinds: FrontierKinds, set_keys: Changes | None = None) -> Study:
    if not file.is_file():
        raise InputError(file, "there is no such study file", "Check the path, or write one with `offing init`.")
    if file.stat().st_size > MAX_BYTES:
        raise InputError(file, "a study file may be at most 10 MB", "Name the study, not one of its data files.")
    origin = Origin(file)
    with open_text(file) as stream:
        data = _parse(stream.read(), origin)
    if not isinstance(data, dict):
        raise InputError(file, "this is not a study: it has no keys", "See the file that `offing init` writes.")
    return _with_cases_checked(data, origin, kinds, set_keys or {})


def study_of(keys: Mapping[str, Any], kinds: FrontierKinds, set_keys: Changes | None = None) -> Study:
    """From a dict, whose paths are relative to the current directory."""
    return _with_cases_checked(as_written(keys), DictOrigin(Path.cwd() / "study"), kinds, set_keys or {})


def study_of_case(study: Study, case: Case, kinds: FrontierKinds) -> Study:
    """The study as if it had been edited."""
    written = {key: value for key, value in study.origin.written.items() if key != "what_if"}
    origin = ChangedOrigin(study.origin, study.placer("what_if", case.what_if), f"in the case '{case.name}'")
    data = changed(written, case.changes, origin, partial(_in_full, study.origin, kinds))
    return _checked(validated(data, origin, kinds))


def _with_cases_checked(data: dict[str, Any], origin: Origin, kinds: FrontierKinds, set_keys: Changes) -> Study:
    if set_keys:
        in_full = partial(_in_full, origin, kinds)
        set_keys = {as_written(key): None if value is None else as_written(value) for key, value in set_keys.items()}
        origin = ChangedOrigin(origin, "--set {}".format, "with --set")
        origin.set_keys = set_keys
        data = changed(data, set_keys, origin, in_full)
    study = _checked(validated(data, origin, kinds))
    check_what_if(study)
    for case in cases_of(study).values():
        study_of_case(study, case, kinds)
    return study


def _in_full(origin: Origin, kinds: FrontierKinds, data: dict[str, Any]) -> Any:
    return as_written(validated(data, copy(origin), kinds).model_dump(mode="json", exclude_unset=True))


def source_of(keys: Mapping[str, Any], dataset: str) -> Source:
    """From the options of a command, which names the files itself."""
    origin = DictOrigin(Path.cwd() / "study", "the options", skipped=2)
    study = validated({"sources": {"data": {**keys, "dataset": dataset, "path": "."}}}, origin, {})
    check_source(study, ("sources", "data"), study.sources["data"])
    return study.sources["data"]


def value_of(text: str, place: str) -> Any:
    """One key's value, from YAML."""
    return _parse(text, DictOrigin(Path(place), place))


def changes_of(settings: Iterable[str]) -> Changes:
    """From each KEY=VALUE of `--set`. A value is YAML, as in a study."""
    changes = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals and text):
            remedy = "Write it as in frontiers.firm.alpha=0.1. The value null removes a key."
            raise InputError(f"--set {setting}", "this is not KEY=VALUE", remedy)
        if key in changes:
            raise InputError(f"--set {key}", "it is given twice", "To try several values, list them under `what_if`.")
        changes[key] = value_of(text, f"--set {key}")
    return changes


def as_written(value: Any) -> Any:
    """Python's values as `_plain` gives a file's: lists, dicts without None, and text."""
    return _written(value, (), count(1))


def _keeps_empty_keys(path: tuple[str, ...]) -> bool:
    """Elsewhere a key without a value is left out. In a case, it removes the study's own."""
    return path[:1] == ("what_if",) and len(path) <= 2


def _written(value: Any, path: tuple[str, ...], counter: Iterator[int]) -> Any:
    """Lists and dicts may hold the same ones many times over, or themselves, as YAML's aliases do."""
    if next(counter) > MAX_VALUES:
        raise InputError("the keys", f"they expand to over {MAX_VALUES:,} values", "Put long series in files.")
    if len(path) > MAX_DEPTH:
        raise InputError("the keys", "they nest without end", "Remove the list or dict that holds itself.")
    value = value.tolist() if hasattr(value, "tolist") else value  # of NumPy, pandas or Polars
    if isinstance(value, Mapping):
        kept = {as_written(key): item for key, item in value.items() if item is not None or _keeps_empty_keys(path)}
        return {key: _written(item, (*path, str(key)), counter) for key, item in kept.items()}
    if isinstance(value, list | tuple | set | range):
        return [_written(item, (*path, str(i)), counter) for i, item in enumerate(value)]
    if value is None and _keeps_empty_keys(path[:2]):
        return None
    return unicodedata.normalize("NFC", str(value).strip())


def _checked(study: Study) -> Study:
    study = with_datasets(study)
    check_study(study)
    check_accepted_warnings(study)
    check_frontiers(study)
    check_models(study)
    return study


def _parse(text: str, origin: Origin) -> Any:
    text = text.replace("\u00a0", " ")
    try:
        check_yaml(text, origin.file, yaml.SafeLoader)
        documents = [node for node in yaml.compose_all(text, yaml.SafeLoader) if node.value]
        if len(documents) > 1:
            raise InputError(origin.file, "the file holds several YAML documents", "Keep one study in a file.")
        return _plain(documents[0], (), origin) if documents else None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{origin.file}, line {mark.line + 1}" if mark else origin.file,
            f"this is not valid YAML ({getattr(error, 'problem', error)})",
            "Indent with spaces, not tabs, and put single quotes around text that starts with * or holds ': '.",
        ) from None


def _plain(node: yaml.Node, path: tuple[str, ...], origin: Origin) -> Any:
    """Scalars stay text for the schema to convert, so that a name like `no` or `007` is not reinterpreted."""
    origin.lines.setdefault(path, node.start_mark.line + 1)
    if len(origin.lines) > MAX_VALUES:
        raise InputError(origin.file, f"the study expands to over {MAX_VALUES:,} values", "Use fewer aliases.")
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, (*path, str(i)), origin) for i, item in enumerate(node.value)]
    if not isinstance(node, yaml.MappingNode):
        return None if node.tag.endswith(":null") else node.value.strip()
    inherited: list[dict[str, Any]] = []
    own: dict[str, Any] = {}
    for key_node, value_node in node.value:
        if not isinstance(key_node, yaml.ScalarNode):
            raise InputError(origin.place(*path), "a key must be plain text", "Put quotes around text with braces.")
        if key_node.tag.endswith(":merge"):
            parents = value_node.value if isinstance(value_node, yaml.SequenceNode) else [value_node]
            for parent in parents:
                if not isinstance(parent, yaml.MappingNode):
                    raise InputError(origin.place(*path), "`<<` needs keys to merge", "Point it at a mapping.")
                inherited.append(_plain(parent, path, origin))
            continue
        key = unicodedata.normalize("NFC", key_node.value.strip())
        origin.lines[(*path, key)] = key_node.start_mark.line + 1
        if key in own:
            raise InputError(origin.place(*path, key), f"'{key}' is given twice", "Remove or rename one of them.")
        own[key] = _plain(value_node, (*path, key), origin)
    merged = {key: value for keys in reversed(inherited) for key, value in keys.items()}  # the first has its way
    return {key: value for key, value in (merged | own).items() if value is not None or _keeps_empty_keys(path)}
