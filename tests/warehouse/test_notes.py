"""Warnings as data: their codes, and a study that accepts some."""

import ast
import re

import pytest

import offing
from tests.support import ROOT, own_source, run_study
from warehouse.errors import InputError
from warehouse.study.accepted_warnings import load_note_codes


def codes_in_the_source():
    """The literal first argument of every call that raises a warning, and the name of every check."""
    found = set()
    for package in ("cli", "offing", "pipelines", "warehouse"):
        for file in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_text("utf-8"))):
                if not isinstance(node, ast.Call) or not node.args:
                    continue
                name = getattr(node.func, "attr", getattr(node.func, "id", None))
                if name in ("note", "assume", "Note", "fails", "Check") and isinstance(node.args[0], ast.Constant):
                    found.add(node.args[0].value)
    return found


def test_every_code_is_listed_and_every_listed_code_is_used():
    checks = (ROOT / "docs/checks.md").read_text("utf-8").partition("| Check |")[2]
    first_cells = re.findall(r"^\| (`.*?`) \|", checks, re.MULTILINE)
    check_names = set(re.findall(r"`(\w+)`", " ".join(first_cells)))
    assert codes_in_the_source() | check_names == set(load_note_codes())
    assert {row["level"] for row in load_note_codes().values()} == {"may_be_wrong", "assumption", "remark"}


def test_an_accepted_warning_is_kept_but_not_shown(tmp_path):
    study = {"sources": own_source(tmp_path, days=60), "frontiers": {"f": {"total_mw": 12, "points": 1}}}
    first = run_study(tmp_path, "run", **study)
    query = "select step, subject, level, is_accepted from run_notes where code = 'short_record'"
    assert first.sql(query).rows() == [("optimize", "f", "may_be_wrong", False)]
    assert first.warned("its tail is only 3 scenarios")
    assert any("its tail is only" in text for text in offing.connect(first.workspace.root).warnings)
    assert "its tail is only" in first.workspace.report.read_text("utf-8")

    second = run_study(tmp_path, "run", **study, accept_warnings="short_record")
    assert second.done == ["publish warehouse", "report page"]
    assert second.sql(query).rows() == [("optimize", "f", "may_be_wrong", True)]
    assert not second.warned("its tail is only")
    assert not any("its tail is only" in text for text in offing.connect(second.workspace.root).warnings)
    page = second.workspace.report.read_text("utf-8")
    assert "its tail is only" not in page
    assert "run_notes has: short_record." in page


def test_a_mistyped_code_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"accept_warnings.*no warning 'short_records'. Did you mean 'short_record'"):
        run_study(tmp_path, sources=own_source(tmp_path), accept_warnings=["short_records"])
