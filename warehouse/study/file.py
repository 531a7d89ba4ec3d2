"""Reading a study file into a checked `Study`."""

import unicodedata
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any

import yaml

from warehouse.errors import InputError
from warehouse.study.accepted_warnings import check_accepted_warnings
from warehouse.study.datasets import with_datasets
from warehouse.study.frontier_rules import check_frontiers
from warehouse.study.frontiers import FrontierKinds
from warehouse.study.model_rules import check_models
from warehouse.study.rules import check_source, check_study
from warehouse.study.schema import Origin, Study
from warehouse.study.sources import Source
from warehouse.study.validation import validated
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


def load_study(file: Path, kinds: FrontierKinds) -> Study:
    if not file.is_file():
        raise InputError(file, "there is no such study file", "Check the path, or write one with `offing init`.")
    if file.stat().st_size > MAX_BYTES:
        raise InputError(file, "a study file may be at most 10 MB", "Name the study, not one of its data files.")
    origin = Origin(file)
    with open_text(file) as stream:
        data = _parse(stream.read(), origin)
    if not isinstance(data, dict):
        raise InputError(file, "this is not a study: it has no keys", "See the file that `offing init` writes.")
    return _checked(validated(data, origin, kinds))


def study_of(keys: Mapping[str, Any], kinds: FrontierKinds) -> Study:
    """From a dict, whose paths are relative to the current directory."""
    return _checked(validated(as_written(keys), DictOrigin(Path.cwd() / "study"), kinds))


def source_of(keys: Mapping[str, Any], dataset: str) -> Source:
    """From the options of a command, which names the files itself."""
    origin = DictOrigin(Path.cwd() / "study", "the options", skipped=2)
    study = validated({"sources": {"data": {**keys, "dataset": dataset, "path": "."}}}, origin, {})
    check_source(study, ("sources", "data"), study.sources["data"])
    return study.sources["data"]


def value_of(text: str, place: str) -> Any:
    """One key's value, from YAML."""
    return _parse(text, DictOrigin(Path(place), place))


def as_written(value: Any) -> Any:
    """Python's values as `_plain` gives a file's: lists, dicts without None, and text."""
    return _written(value, 0, count(1))


def _written(value: Any, depth: int, counter: Iterator[int]) -> Any:
    """Lists and dicts may hold the same ones many times over, or themselves, as YAML's aliases do."""
    if next(counter) > MAX_VALUES:
        raise InputError("the keys", f"they expand to over {MAX_VALUES:,} values", "Put long series in files.")
    if depth > MAX_DEPTH:
        raise InputError("the keys", "they nest without end", "Remove the list or dict that holds itself.")
    value = value.tolist() if hasattr(value, "tolist") else value  # of NumPy, pandas or Polars
    if isinstance(value, Mapping):
        return {as_written(key): _written(item, depth + 1, counter) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | set | range):
        return [_written(item, depth + 1, counter) for item in value]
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
    return {key: value for key, value in (merged | own).items() if value is not None}
