"""Putting the demo's files and study into a workspace."""

import re
from pathlib import Path

from pipelines.common.libraries import has_tensorflow
from warehouse.errors import InputError
from warehouse.notes import Note
from warehouse.progress import Progress
from warehouse.workspace import Workspace


def prepare(workspace: Workspace, progress: Progress) -> Path:
    """Returns the study. Files that are already there are kept, with any edits."""
    study = workspace.root / "demo.yaml"
    folder = workspace.root / "simulated"
    if (workspace.stamp() or {}).get("study") and not study.exists() and not folder.exists():
        raise InputError(workspace.root, "this workspace belongs to another study", "Choose another folder with -w.")
    with workspace.writing():
        if not folder.exists():
            from pipelines.demo.files import write_geography, write_weather

            partial = workspace.scratch / folder.name
            partial.mkdir()
            with progress.task("simulate a coast") as advance:
                write_geography(partial)
                write_weather(partial, first_year=2007, years=5, seed=1, cells=13, advance=advance, step_hours=1)
            partial.rename(folder)
        if not study.exists():
            (workspace.scratch / study.name).write_text(_study_text(progress), "utf-8")
            (workspace.scratch / study.name).rename(study)
    return study


def _study_text(progress: Progress) -> str:
    text = Path(__file__).with_name("study.yaml").read_text("utf-8")
    if has_tensorflow():
        return text
    progress.warn(
        Note(
            "without_tensorflow",
            "TensorFlow is not installed, so the demo generates its years with a bootstrap in place of the GAN.",
        )
    )
    without_training = re.sub(r", training_steps: \d+\}.*", "}", text)
    return re.sub(r"\bgan\b", "bootstrap", without_training)
