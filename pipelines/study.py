"""Reading a study, with the keys of every question."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pipelines.questions.registry import questions
from warehouse.study import file
from warehouse.study.frontiers import FrontierKinds
from warehouse.study.schema import Study


def frontier_kinds() -> FrontierKinds:
    return {risk: question.keys for risk, question in questions().items()}


def load_study(path: Path) -> Study:
    return file.load_study(path, frontier_kinds())


def study_of(keys: Mapping[str, Any]) -> Study:
    """From a dict, whose paths are relative to the current directory."""
    return file.study_of(keys, frontier_kinds())
