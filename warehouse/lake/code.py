"""What a module's results depend on, found from its imports: our code, the files that it names, and libraries.

The source is searched and never imported, so that `offing status` need not load TensorFlow.
"""

import re
import sys
from collections.abc import Iterator
from fnmatch import fnmatch
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from warehouse import CATALOG_FILE, DBT_PROJECT
from warehouse.lake.comments import python_without_comments, yaml_without_comments
from warehouse.lake.fingerprints import digest

_ROOT = Path(__file__).resolve().parents[2]
_OUR_PACKAGES = ("warehouse", "pipelines")
_FROM_IMPORT = re.compile(r"^ *from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN_IMPORT = re.compile(r"^ *import ([\w.]+)", re.MULTILINE)
_OPTIONAL_IMPORT = re.compile(r'import_extra\("(\w+)"')
_FILE_NAME = re.compile(r'"([\w*.-]+\.(?:csv|html|js|yaml))"')
_SECTION_CLASS = re.compile(r"^class (\w+)\(Section\):\n(?:[ )].*\n?)*", re.MULTILINE)
_DISTRIBUTIONS = {"sklearn": "scikit-learn", "vl_convert": "vl-convert-python", "yaml": "PyYAML"}
# These move, lock or check data, and decide no result.
_NEUTRAL = {
    "distributed",
    "filelock",
    "platformdirs",
    "pydantic",
    "pydantic_core",
    "requests",
    "threadpoolctl",
    "urllib3",
}


@cache
def _file_of(module: str) -> Path | None:
    """None for a library, and for a name that is no module."""
    if module.split(".")[0] not in _OUR_PACKAGES:
        return None
    path = _ROOT.joinpath(*module.split("."))
    if path.name[0].isupper():  # a class, which a file system that ignores case would take for its module
        return None
    return next(filter(Path.is_file, [path.with_suffix(".py"), path / "__init__.py"]), None)


@cache
def _text(file: Path) -> str:
    """Without comments and docstrings."""
    text = file.read_text("utf-8")
    if file.suffix == ".py":
        return python_without_comments(text)
    return yaml_without_comments(text) if file.suffix == ".yaml" else text


@cache
def _imports(file: Path) -> set[str]:
    """All that may be the name of a module that this file imports, at its top or within a function."""
    text = _text(file)
    names = {*_PLAIN_IMPORT.findall(text), *_OPTIONAL_IMPORT.findall(text)}
    for module, imported in _FROM_IMPORT.findall(text):
        names |= {module, *(f"{module}.{name}" for name in re.findall(r"\w+", imported))}
    return names


@cache
def source_files(module: str) -> list[Path]:
    """Of a module of ours, and of all ours that it imports, however indirectly."""
    found: set[Path] = set()
    waiting = [module]
    while waiting:
        file = _file_of(waiting.pop())
        if file and file not in found:
            found.add(file)
            waiting += _imports(file)
    return sorted(found)


def _named_files(source: Path) -> Iterator[Path]:
    """The data files of the product that a module names: those beside it, the catalog and the seeds."""
    for pattern in _FILE_NAME.findall(_text(source)):
        candidates = [*source.parent.iterdir(), CATALOG_FILE, *(DBT_PROJECT / "seeds").iterdir()]
        yield from sorted(file for file in candidates if fnmatch(file.name, pattern))


class _Code(NamedTuple):
    digest: str  # of all but its sections
    sections: dict[str, str]  # the text of each class of study keys, by name
    called: set[str]  # the names of such classes that it makes objects of


@cache
def code_digest(module: str) -> str:
    """Changes with any code that the module can run, so that a corrected method redoes its results.

    A class of study keys counts only if the module makes one itself. What it reads of a study is recorded by value.
    """
    files = [_code_of(source) for source in source_files(module)]
    called = set().union(*(file.called for file in files))
    made = [text for file in files for name, text in file.sections.items() if name in called]
    return digest([[file.digest for file in files], made])


@cache
def _code_of(source: Path) -> _Code:
    text = _text(source)
    sections = {}
    if "(Section):" in text:
        sections = {match[1]: match[0] for match in _SECTION_CLASS.finditer(text)}
        text = _SECTION_CLASS.sub("", text)
    named = [_text(file) for file in _named_files(source)]
    imported = [name for name in _imports(source) if name.startswith("warehouse.study.") or ".keys." in name]
    known = [*sections, *(name.rpartition(".")[2] for name in imported)]
    return _Code(digest([text, named]), sections, {name for name in known if f"{name}(" in text})


@cache
def library_versions(module: str) -> dict[str, str | None]:
    """The version of each library that the module can import, or None where it is not installed."""
    names = {name.split(".")[0] for file in source_files(module) for name in _imports(file)}
    libraries = names - sys.stdlib_module_names - {*_OUR_PACKAGES, *_NEUTRAL}
    return {library: _version(library) for library in sorted(libraries)}


@cache
def _version(library: str) -> str | None:
    try:
        return metadata.version(_DISTRIBUTIONS.get(library, library))
    except metadata.PackageNotFoundError:
        return None
