"""Digests of values, files and code. They decide what a run has to redo."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from warehouse.errors import InputError
from warehouse.workspace import read_json, write_json


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:20]


@cache
def code_digest(*paths: Path) -> str:
    """Of the code in these files or folders, so that a corrected method redoes its results."""
    files = [file for path in paths for file in ([path] if path.is_file() else sorted(path.rglob("*")))]
    return digest(
        [file.read_text("utf-8") for file in files if file.suffix in (".py", ".sql", ".yml", ".yaml", ".csv", ".html")]
    )


class FileDigests:
    """Digests of files' contents. A file is read again only when its size or times have changed."""

    def __init__(self, store: Path) -> None:
        self._store = store
        self._known: dict[str, list[Any]] = read_json(store) or {}

    def of(self, files: Iterable[Path]) -> list[str]:
        return [self._one(file) for file in files]

    def _one(self, file: Path) -> str:
        if file.is_dir():
            return digest({str(p.relative_to(file)): self._one(p) for p in sorted(file.rglob("*")) if p.is_file()})
        stat, key = file.stat(), str(file.resolve())
        mark = [stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns]
        if self._known.get(key, [None])[0] != mark:
            try:
                with file.open("rb") as stream:
                    self._known[key] = [mark, hashlib.file_digest(stream, "sha256").hexdigest()[:20]]
            except PermissionError:
                raise InputError(file, "you may not read this file", "Change its permissions.") from None
        return str(self._known[key][1])

    def save(self) -> None:
        write_json(self._store, self._known)
