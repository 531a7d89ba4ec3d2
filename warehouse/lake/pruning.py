"""Finding and deleting results that later ones have replaced."""

import shutil
from collections import Counter
from pathlib import Path

from warehouse.database import open_published
from warehouse.publish import history
from warehouse.workspace import Workspace, read_json


def replaced(workspace: Workspace, keep: int) -> list[Path]:
    """All but the results that are published, and the newest `keep` of each step and name and of the publications."""
    with open_published(workspace) as connection:
        published = {run_id for (run_id,) in connection.execute("select run_id from runs where is_current").fetchall()}
    published |= _used_by_cases(workspace, published)
    found = history.folders(workspace)[: -max(keep, 1)]
    for home in sorted({file.parents[1] for file in workspace.lake.glob("*/*/*/manifest.json")}):
        results = sorted((file.parent for file in home.glob("*/manifest.json")), reverse=True)
        found += [folder for folder in results[keep:] if folder.name not in published]
    return found


def _used_by_cases(workspace: Workspace, published: set[str]) -> set[str]:
    """What the published cases were made from, which spares them work after an edit."""
    files = [file for file in workspace.lake.glob("case/*/*/manifest.json") if file.parent.name in published]
    manifests = filter(None, map(read_json, files))
    return {name for manifest in manifests for name in manifest["facts"].get("uses", [])}


def freed_bytes(folders: list[Path]) -> int:
    """Results share files by links, and a file is freed only with its last one."""
    stats = [file.stat() for folder in folders for file in folder.rglob("*") if file.is_file()]
    links = Counter(stat.st_ino for stat in stats)
    return sum({stat.st_ino: stat.st_size for stat in stats if links[stat.st_ino] >= stat.st_nlink}.values())


def delete(workspace: Workspace, folders: list[Path]) -> None:
    """Each leaves the lake in one move, so an interruption leaves no half of one."""
    for number, folder in enumerate(folders):
        shutil.rmtree(folder.rename(workspace.scratch / f"pruned-{number}"))
