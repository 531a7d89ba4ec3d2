import errno
import json
import os

import duckdb
import pytest

from warehouse.errors import InputError, RunError
from warehouse.lake.fingerprints import FileDigests
from warehouse.lake.results import Job, Lake
from warehouse.progress import Progress
from warehouse.workspace import Workspace, folder_name


def job(value, fails=False):
    def run(work):
        (work.folder / "value").write_text(value)
        if fails:
            raise ValueError

    return Job("step", "../a name", {"value": value, "other": 0}, run)


def test_results_are_found_by_their_inputs_and_replaced_ones_stay(tmp_path):
    lake = Lake(Workspace(tmp_path))
    with lake.workspace.writing():
        first = lake.make(job("1"), Progress())
        assert lake.find(job("2")) is None
        assert lake.why_stale(job("2")) == "changed: value"
        lake.make(job("2"), Progress())
        with pytest.raises(ValueError):
            lake.make(job("3", fails=True), Progress())
    assert lake.find(job("1")) == first
    assert sorted(file.read_text() for file in tmp_path.glob("lake/step/*/*/value")) == ["1", "2"]
    assert [run["status"] for run in lake.runs()] == ["done", "done", "failed"]


def test_a_second_run_is_turned_away(tmp_path):
    with Workspace(tmp_path).writing(), pytest.raises(InputError, match="another run"), Workspace(tmp_path).writing():
        pass


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "workspace.json").write_text(json.dumps({"offing_format": 99}))
    with pytest.raises(InputError, match="Upgrade Offing"):
        Workspace.existing(tmp_path)


def test_a_users_own_database_is_never_replaced(tmp_path):
    (tmp_path / "warehouse.duckdb").write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        Workspace(tmp_path).claim()


def test_digests_follow_content_not_time(tmp_path):
    file, digests = tmp_path / "a", FileDigests(tmp_path / "store")
    seen = []
    for text in ("one", "one", "other"):
        file.write_text(text)
        seen += digests.of([file])
    assert seen[0] == seen[1] != seen[2]


def test_a_file_that_changes_while_it_is_read_is_refused(tmp_path):
    file, digests = tmp_path / "a", FileDigests(tmp_path / "store")
    file.write_text("one")
    known = digests.of([file])
    with digests.unchanged([file], known):
        assert file.read_text() == "one"
    with pytest.raises(InputError, match="changed while it was being read"), digests.unchanged([file], known):
        file.write_text("two")


def test_only_the_system_can_say_that_the_disk_is_full(tmp_path):
    words = os.strerror(errno.ENOSPC)
    for error in (OSError(errno.ENOSPC, words), duckdb.IOException(f'Could not write file "a": {words}')):
        with pytest.raises(RunError, match="the disk is full"), Workspace(tmp_path).writing():
            raise error
    for error in (InputError(words, "it is wrong", words), FileNotFoundError(errno.ENOENT, "No such file", words)):
        with pytest.raises(type(error)), Workspace(tmp_path).writing():
            raise error


def test_any_names_get_distinct_safe_folders():
    names = ["a", "A", "a b", "a/b", "..", "", "é", "è"]
    assert len({folder_name(name) for name in names}) == len(names)
    assert all(folder_name(name).replace("-", "").isalnum() for name in names)
