"""Digests of values and files. They decide what a run has to redo."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from warehouse.errors import InputError
from warehouse.sqlite_files import as_last_saved, logs_of
from warehouse.workspace import read_json, write_json


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:20]


def file_mark(file: Path) -> list[int] | None:
    """Size and time of writing, which tell cheaply that a file of ours has been touched."""
    return [file.stat().st_size, file.stat().st_mtime_ns] if file.is_file() else None


class FileDigests:
    """Digests of files' contents. A file is read again only when its size or times have changed.

    An SQLite file counts as it was last saved, whether the edits are in the file yet or still in its log.
    """

    def __init__(self, store: Path) -> None:
        self._store = store
        self._known: dict[str, list[Any]] = read_json(store) or {}
        self._saved = dict(self._known)

    def of(self, files: Iterable[Path]) -> list[str]:
        return [self._one(file) for file in files]

    def _one(self, file: Path) -> str:
        if file.is_dir():
            return digest({str(p.relative_to(file)): self._one(p) for p in sorted(file.rglob("*")) if p.is_file()})
        stat = file.stat()
        key = str(file.resolve())
        mark = [stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns, *map(file_mark, logs_of(file))]
        if self._known.get(key, [None])[0] != mark:
            try:
                with as_last_saved(file) as saved, saved.open("rb") as stream:
                    self._known[key] = [mark, hashlib.file_digest(stream, "sha256").hexdigest()[:20]]
            except PermissionError:
                raise InputError(file, "you may not read this file", "Change its permissions.") from None
        return str(self._known[key][1])

    @contextmanager
    def unchanged(self, files: Sequence[Path], digests: Sequence[str]) -> Iterator[None]:
        """Refuses what was read within, if a file then differs from the digest under which it would be stored."""
        marks = [file_mark(file) for file in files]
        # GDAL moves an abandoned log into its file as it reads, which changes the mark and not the digest.
        with_logs = {file for file in files if logs_of(file)}
        yield
        for file, mark, known in zip(files, marks, digests, strict=True):
            is_touched = file not in with_logs and file_mark(file) != mark
            if not file.exists() or is_touched or self._one(file) != known:
                raise InputError(file, "this changed while it was being read", "Run again once it is complete.")

    def save(self) -> None:
        if self._known != self._saved:
            write_json(self._store, self._known)
            self._saved = dict(self._known)
