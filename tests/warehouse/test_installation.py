"""What is kept for the installation."""

import pytest

from warehouse import installation
from warehouse.installation import kept


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(installation, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache"


def test_each_version_is_made_once_and_old_ones_go(folder):
    assert kept("a", "1", lambda: "é\r\n") == kept("a", "1", lambda: "other") == "é\r\n"
    assert [kept("a", version, version.upper) for version in "bcdefg"] == list("BCDEFG")
    assert len(list(folder.glob("a/*.txt"))) == 4


def test_a_folder_that_cannot_be_written_only_costs_time(folder):
    folder.write_text("a file is in the way")
    assert [kept("a", "1", lambda: "x"), kept("a", "1", lambda: "y")] == ["x", "y"]
