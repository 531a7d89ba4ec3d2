"""A scenario set's values as a matrix on disk. The first job that needs it writes it, and the others map it."""

import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from filelock import FileLock

from warehouse.workspace import Workspace, folder_name, link_or_copy, replacing


def matrix_file(workspace: Workspace, scenario_set: str, is_waked: bool, contents: str) -> Path:
    """`contents` is a digest of all that decides its values."""
    return workspace.cache / "matrices" / folder_name(scenario_set) / ("waked" if is_waked else "free") / contents


def mapped(file: Path, shape: tuple[int, int], make: Callable[[], np.ndarray]) -> np.ndarray:
    """A read-only matrix of 32-bit integers. A new file replaces the others of its folder."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(file.parent.with_suffix(".lock")):
        if not file.is_file() or file.stat().st_size != 4 * shape[0] * shape[1]:
            for replaced in file.parent.iterdir():
                replaced.unlink()
            with replacing(file) as temporary:
                temporary.write_bytes(make().astype("<i4", copy=False).data)
    return np.asarray(np.memmap(file, "<i4", "r", shape=shape))


def keep_only(workspace: Workspace, scenario_sets: Iterable[str]) -> None:
    """Delete the matrices of all other sets."""
    kept = set(map(folder_name, scenario_sets))
    for folder in workspace.cache.glob("matrices/*"):
        if folder.name not in kept:
            shutil.rmtree(folder)


def share_matrices(workspace: Workspace, other: Workspace) -> None:
    for file in workspace.cache.glob("matrices/*/*/[!.]*"):
        link_or_copy(file, other.cache / file.relative_to(workspace.cache))
