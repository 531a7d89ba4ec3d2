"""A scenario set's values as one matrix on disk. The first job that needs it writes it, and the others map it."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from filelock import FileLock

from warehouse.workspace import replacing

BILLION = 1e9  # every set's capacity factors are whole billionths, so 32 bits hold them exactly


def mapped(file: Path, shape: tuple[int, int], fill: Callable[[np.ndarray], None]) -> np.ndarray:
    """A read-only matrix of billionths. A new file replaces those of the same suffix in its folder."""
    size = 4 * shape[0] * shape[1]
    file.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(file.parent / "lock"):
        if not file.is_file() or file.stat().st_size != size:
            for replaced in [*file.parent.glob(f"*{file.suffix}"), *file.parent.glob(f".*{file.suffix}.*")]:
                replaced.unlink(missing_ok=True)
            with replacing(file) as temporary:
                _write(temporary, shape, fill)
    return np.memmap(file, "<i4", "r", shape=shape)


def _write(file: Path, shape: tuple[int, int], fill: Callable[[np.ndarray], None]) -> None:
    # It is filled in memory, since a full disk kills a process that writes to a mapped file.
    matrix = np.zeros(shape, "<i4")
    fill(matrix)
    with file.open("wb") as stream:
        stream.write(matrix.data)


def copy_rows(matrix: np.ndarray, rows: Sequence[int], into: np.ndarray, at: Sequence[int]) -> None:
    """As capacity factors."""
    for row, position in zip(rows, at, strict=True):
        np.divide(matrix[row], BILLION, out=into[position])
