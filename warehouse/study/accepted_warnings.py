"""The codes that warnings have, and the check of those that a study accepts."""

from warehouse.study.catalog import seed_rows
from warehouse.study.rules import require_known
from warehouse.study.schema import Study


def load_note_codes() -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in seed_rows("note_codes.csv")}


def check_accepted_warnings(study: Study) -> None:
    for code in study.accept_warnings:
        require_known(study, ("accept_warnings",), "warning", code, load_note_codes())
