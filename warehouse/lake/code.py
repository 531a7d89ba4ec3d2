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

from warehouse import CATALOG_FILE, DBT_PROJECT
from warehouse.lake.fingerprints import digest

_ROOT = Path(__file__).resolve().parents[2]
_OUR_PACKAGES = ("warehouse", "pipelines")
_FROM_IMPORT = re.compile(r"^ *from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN_IMPORT = re.compile(r"^ *import ([\w.]+)", re.MULTILINE)
_OPTIONAL_IMPORT = re.compile(r'import_extra\("(\w+)"')
_FILE_NAME = re.compile(r'"([\w*.-]+\.(?:csv|html|js|yaml))"')
_DISTRIBUTIONS = {"sklearn": "scikit-learn", "vl_convert": "vl-convert-python", "yaml": "PyYAML"}
# These move, lock or check data, and decide no result.
_NEUTRAL = {"distributed", "filelock", "pydantic", "pydantic_core", "requests", "threadpoolctl", "urllib3"}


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
    return file.read_text("utf-8")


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
        if (file := _file_of(waiting.pop())) and file not in found:
            found.add(file)
            waiting += _imports(file)
    return sorted(found)


def _named_files(source: Path) -> Iterator[Path]:
    """The data files of the product that a module names: those beside it, the catalog and the seeds."""
    for pattern in _FILE_NAME.findall(_text(source)):
        candidates = [*source.parent.iterdir(), CATALOG_FILE, *(DBT_PROJECT / "seeds").iterdir()]
        yield from sorted(file for file in candidates if fnmatch(file.name, pattern))


@cache
def code_digest(module: str) -> str:
    """Changes with any code that the module can run, so that a corrected method redoes its results."""
    return digest([_file_digest(source) for source in source_files(module)])


@cache
def _file_digest(source: Path) -> str:
    return digest([_text(file) for file in (source, *_named_files(source))])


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
