"""What depends on no study, worked out once and kept in the user's cache folder. It may be deleted at any time."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from warehouse.workspace import replacing

_MOST_KEPT = 4  # versions of one thing, since several installations may share the folder


def kept_file(kind: str, version: str) -> Path:
    return user_cache_path("offing", appauthor=False) / kind / f"{version}.txt"


def kept(kind: str, version: str, make: Callable[[], str]) -> str:
    """The text that `make` gives. `version` must change whenever that would.

    If another process is making it, this one waits. Where the folder cannot be written, it is made each time.
    """
    file = kept_file(kind, version)
    with ExitStack() as held:
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(file.with_name("lock")))
        with suppress(OSError, UnicodeError):
            text = file.read_bytes().decode()
            if text:
                return text
        text = make()
        with suppress(OSError):
            for old in sorted(file.parent.glob("*.txt"), key=lambda other: -other.stat().st_mtime)[_MOST_KEPT - 1 :]:
                old.unlink()
            with replacing(file) as temporary:
                temporary.write_bytes(text.encode())
        return text
