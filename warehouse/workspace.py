"""A workspace: the folder that holds a study's lake and its published warehouse."""

import errno
import hashlib
import json
import logging
import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from copy import copy
from pathlib import Path
from typing import Any, TypeVar

from warehouse.errors import InputError, RunError, listed

FORMAT_VERSION = 1
# Between attempts to replace a file that is held. The first two are for virus scanners, and pass in silence.
_SILENT_WAITS_S = (0.1, 0.4)
_WAITS_S = (1, 1, 1, 2, *[5] * 11)
_Result = TypeVar("_Result")


def folder_name(name: str) -> str:
    """A safe folder name for any text. Names that had to be changed, even only in case, stay distinct."""
    plain = re.sub(r"[^a-z0-9_-]+", "-", name.lower()).strip("-")[:40]
    return plain if plain and plain == name else f"{plain}-{hashlib.sha256(name.encode()).hexdigest()[:8]}".lstrip("-")


def sync(path: Path) -> None:
    """Wait until a file, or a folder's own entries, would survive a power cut."""
    if os.name == "posix" or path.is_file():
        descriptor = os.open(path, os.O_RDONLY if os.name == "posix" else os.O_RDWR)
        try:
            os.fsync(descriptor)
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some network drives cannot
                raise
        finally:
            os.close(descriptor)


@contextmanager
def being_synced(file: Path) -> Iterator[None]:
    """Puts a large new file on its disk beside other work, so that the `sync` after that has little to wait for."""
    if os.name != "posix":  # on Windows, DuckDB could not open it meanwhile
        yield
        return
    with ThreadPoolExecutor(1) as beside:
        synced = beside.submit(sync, file)
        yield
        synced.result()


def sync_tree(folder: Path) -> None:
    for path in (*folder.rglob("*"), folder):
        sync(path)


def when_released(path: Path, change: Callable[[], _Result]) -> _Result:
    """What `change` returns, tried for a minute while another program holds `path`.

    Windows neither replaces nor deletes an open file. A `change` that fails must leave everything as it was.
    """
    for number, wait_s in enumerate([*_SILENT_WAITS_S, *_WAITS_S]):
        with suppress(PermissionError):
            return change()
        if number == len(_SILENT_WAITS_S):
            # Files are replaced far from any `Progress`. Unless it is told otherwise, logging prints to standard error.
            message = "%s is open in another program. Close it there: waiting up to %d s to replace it."
            logging.getLogger("offing").warning(message, path, sum(_WAITS_S))
        time.sleep(wait_s)
    try:
        return change()
    except PermissionError as error:
        raise RunError(
            f"{path}: it cannot be replaced ({error.strerror or error}). Close the program that has it open, or check "
            "its permissions, and run again. The file is as it was, and finished steps are kept."
        ) from None


def move_into_place(file: Path, path: Path) -> None:
    when_released(path, lambda: file.replace(path))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write in place of `path`, which it replaces in one move, so that no reader sees half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.resolve().with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield temporary
        sync(temporary)
        move_into_place(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def link_or_copy(file: Path, path: Path) -> None:
    """Give a file that never changes a second name, where the file system can."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        path.hardlink_to(file)
    except OSError:
        shutil.copyfile(file, path)


def write_json(path: Path, value: Any) -> None:
    with replacing(path) as temporary:
        temporary.write_text(json.dumps(value, indent=1, default=str), encoding="utf-8")


def read_json(path: Path) -> Any:
    """The file's value, or None where it is absent or damaged."""
    try:
        return json.loads(path.read_text(encoding="utf-8"))
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return None


def is_out_of_space(error: Exception) -> bool:
    """DuckDB and Polars give no error number. They end their message with the system's words, after any path."""
    if isinstance(error, InputError):
        return False
    if getattr(error, "errno", None) is not None:
        return isinstance(error, OSError) and error.errno == errno.ENOSPC
    words = os.strerror(errno.ENOSPC)
    return str(error).endswith((f": {words}", f"{words} (os error {errno.ENOSPC})"))


class Workspace:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.database = root / "warehouse.duckdb"
        self.report = root / "report.html"
        # Absolute, since workers on a cluster have another current directory.
        self.lake = root.resolve() / "lake"
        self.downloads = root.resolve() / "downloads"
        self.cache = root.resolve() / ".offing"  # derived files only: deleting it costs time and nothing else
        self.scratch = self.cache / "scratch"
        self._stamp_file = root / "workspace.json"

    @property
    def file_digests(self) -> Path:
        return self.cache / "file_digests.json"

    @classmethod
    def for_study(cls, name: str) -> "Workspace":
        """The default workspace: a folder named after the study, in the current directory."""
        return cls(Path(re.sub(r'[\\/:*?"<>|\x00-\x1f]', "-", name).strip(". ")[:100] or "workspace"))

    @classmethod
    def existing(cls, root: Path | None) -> "Workspace":
        """The workspace at `root`; without one, the current directory or the only workspace in it."""
        if root is None:
            found = [file.parent for file in [*Path().glob("workspace.json")] or Path().glob("*/workspace.json")]
            if len(found) != 1:
                problem = f"there are several workspaces here: {listed(found)}" if found else "no workspace is here"
                raise InputError(Path.cwd(), problem, "Name one with -w DIR.")
            root = found[0]
        workspace = cls(root)
        if workspace.stamp() is None:
            raise InputError(root, "this is not a workspace", "Check -w, or make it with `offing run STUDY -w DIR`.")
        return workspace

    @contextmanager
    def apart(self) -> Iterator["Workspace"]:
        """The same lake and downloads with a cache of its own, which lasts for this block. A case works in one."""
        with tempfile.TemporaryDirectory(dir=self.scratch, prefix="case-", ignore_cleanup_errors=True) as folder:
            other = copy(self)
            other.cache = Path(folder)
            other.scratch = other.cache / "scratch"
            other.scratch.mkdir()
            if self.file_digests.is_file():
                shutil.copyfile(self.file_digests, other.file_digests)
            yield other

    def stamp(self) -> dict[str, Any] | None:
        stamp = read_json(self._stamp_file)
        if not isinstance(stamp, dict) or not isinstance(stamp.get("offing_format"), int):
            return None
        if stamp["offing_format"] > FORMAT_VERSION:
            problem = f"this workspace has format {stamp['offing_format']}; this Offing reads up to {FORMAT_VERSION}"
            raise InputError(self.root, problem, "Upgrade Offing, or use another workspace.")
        return stamp

    def study_file(self) -> Path:
        """The study that last ran here, whether or not it was moved along with the workspace."""
        stamp = self.stamp() or {}
        for key in ("study_relative", "study"):
            if stamp.get(key) and (self.root / stamp[key]).is_file():
                return Path(os.path.normpath(self.root.resolve() / stamp[key]))
        raise InputError(self.root, f"its study file, {stamp.get('study')}, is gone", "Name the study file.")

    def claim(self) -> None:
        """Make the folder a workspace, unless that would replace something of the user's."""
        if self.stamp() is not None:
            return
        for path in (self._stamp_file, self.database, self.report, self.lake):
            if path.exists() and self.stamp() is None:  # another run may have claimed it just now
                problem = "this is in the way, and no readable workspace.json says that Offing made it"
                raise InputError(path, problem, "Choose another folder with -w.")
        try:
            write_json(self._stamp_file, {"offing_format": FORMAT_VERSION})
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            problem = f"a workspace cannot be made here ({error.strerror})"
            raise InputError(self.root, problem, "Choose another folder with -w.") from None

    def remember_study(self, file: Path) -> None:
        file = file.resolve()
        root = self.root.resolve()
        relative = os.path.relpath(file, root) if file.anchor == root.anchor else None
        write_json(self._stamp_file, {"offing_format": FORMAT_VERSION, "study": file, "study_relative": relative})

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Hold the workspace for one run, with an empty scratch folder."""
        from filelock import FileLock, Timeout

        self.claim()
        self.cache.mkdir(exist_ok=True)
        lock = FileLock(self.cache / "lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(self.root, "another run is using this workspace", "Wait for it to end.") from None
        try:
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.scratch.mkdir(exist_ok=True)
            for file in self.root.glob(".*.partial"):  # of a run that was killed
                file.unlink(missing_ok=True)
            yield
        except Exception as error:
            if shutil.disk_usage(self.root).free < 1e6 or is_out_of_space(error):
                remedy = "Free some space, perhaps with `offing prune`, and run again: finished steps are kept."
                raise RunError(f"{self.root}: the disk is full. {remedy}") from None
            raise
        finally:
            shutil.rmtree(self.scratch, ignore_errors=True)
            lock.release()
