"""Reading a study, with the keys of every question."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pipelines.questions.registry import questions
from warehouse.study import file
from warehouse.study.changes import Changes
from warehouse.study.frontiers import FrontierKinds
from warehouse.study.schema import Study
from warehouse.study.what_if import cases_of


def frontier_kinds() -> FrontierKinds:
    return {risk: question.keys for risk, question in questions().items()}


def load_study(path: Path, set_keys: Changes | None = None) -> Study:
    return file.load_study(path, frontier_kinds(), set_keys)


def study_of(keys: Mapping[str, Any], set_keys: Changes | None = None) -> Study:
    """From a dict, whose paths are relative to the current directory."""
    return file.study_of(keys, frontier_kinds(), set_keys)


def study_of_case(study: Study, name: str) -> Study:
    return file.study_of_case(study, cases_of(study)[name], frontier_kinds())
