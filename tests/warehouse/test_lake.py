import errno
import json
import os
import pickle

import duckdb
import pytest

from pipelines.study import load_study
from tests.support import write_study
from warehouse.errors import InputError, RunError
from warehouse.lake.fingerprints import FileDigests
from warehouse.lake.jobs import Job
from warehouse.lake.reads import Read, Replay, World
from warehouse.lake.results import Lake
from warehouse.progress import Progress
from warehouse.workspace import Workspace, folder_name


def world_of(folder, **keys):
    """A study of one source and one technology, with these keys at its top."""
    sections = {
        "sources": {"s": {"dataset": "netcdf", "path": "*.nc"}},
        "technologies": {"t": {"device": "offshore_wind_6mw", "source": "s"}},
    }
    study = load_study(write_study(folder, **sections | keys))
    return World(study, Workspace(folder / "workspace"), FileDigests(folder / "digests.json"))


def write_year(work):
    (work.folder / "value").write_text(str(work.study.dollar_year))
    if work.study.dollar_year == 2003:
        raise ValueError


def test_results_are_found_by_what_they_read_and_replaced_ones_stay(tmp_path):
    first, second, third = (world_of(tmp_path, dollar_year=year) for year in (2001, 2002, 2003))
    job = Job("step", "../a name", write_year)
    lake = Lake(first.workspace)
    with lake.workspace.writing():
        result = lake.make(job, first, Progress())
        assert lake.find(job, second) is None
        assert lake.why_stale(job, second) == "changed: dollar_year"
        lake.make(job, second, Progress())
        with pytest.raises(ValueError):
            lake.make(job, third, Progress())
    assert lake.find(job, world_of(tmp_path, dollar_year=2001, day_timezone="UTC+1")) == result
    assert sorted(file.read_text() for file in tmp_path.glob("workspace/lake/step/*/*/value")) == ["2001", "2002"]
    assert [run["status"] for run in lake.runs()] == ["done", "done", "failed"]


def look_around(work):
    study = work.study
    work.facts["files"] = len(study.files("sources", "s", "path"))
    work.facts["kinds"] = sorted(study.kinds_of("s"))
    work.facts["sets"] = list(study.scenarios)
    work.facts["has_frontier"] = "f" in study.frontiers
    work.facts["holdout"] = study.holdout and str(study.holdout.start)


@pytest.mark.parametrize(
    ("keys", "files", "changed"),
    [
        ({"technologies": {"t": {"device": "offshore_wind_6mw", "source": "s", "annual_cost_usd": 1}}}, {}, None),
        ({"frontiers": {"other": {"units": {"t": 1}}}}, {}, None),
        ({}, {"a.nc": "one", "notes.txt": ""}, None),
        ({}, {"a.nc": "two"}, "files of sources.s.path"),
        ({}, {"b.nc": "one"}, "files of sources.s.path"),
        ({}, {"a.prj": ""}, "files of sources.s.path"),
        ({"technologies": {"t": {"device": "solar_pv_1mw", "source": "s"}}}, {}, "study"),
        ({"scenarios": {"g": {"method": "copula"}}}, {}, "scenarios"),
        ({"frontiers": {"f": {"units": {"t": 1}}}}, {}, "frontiers.f"),
        ({"holdout": {"start": "2020-01-01"}}, {}, "holdout"),
    ],
)
def test_a_job_goes_stale_with_what_it_read_or_found_absent_and_with_nothing_else(tmp_path, keys, files, changed):
    (tmp_path / "a.nc").write_text("one")
    world = world_of(tmp_path)
    job = Job("step", "name", look_around)
    lake = Lake(world.workspace)
    with lake.workspace.writing():
        result = lake.make(job, world, Progress())
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    edited = world_of(tmp_path, **keys)
    assert lake.find(job, edited) == (None if changed else result)
    if changed:
        assert lake.why_stale(job, edited) == f"changed: {changed}"


def dump_a_section(work):
    work.study.sources["s"].model_dump()


def send_the_study(work):
    pickle.dumps(work.study)


def test_a_job_has_no_unrecorded_way_to_the_study(tmp_path):
    world = world_of(tmp_path)
    with pytest.raises(TypeError, match="Give it a plain function"):
        Job("step", "name", lambda work: world.study)
    lake = Lake(world.workspace)
    with lake.workspace.writing():
        with pytest.raises(AttributeError, match="Read its keys by name"):
            lake.make(Job("step", "name", dump_a_section), world, Progress())
        with pytest.raises(TypeError, match="would go unrecorded"):
            lake.make(Job("step", "name", send_the_study), world, Progress())


def test_a_stored_read_calls_nothing_but_a_reader(tmp_path):
    replay = Replay(world_of(tmp_path))
    for name in ("os:mkdir", "warehouse.side_files:os.mkdir", "warehouse.gone:reader"):
        assert not replay.is_same(Read(name, json.dumps([str(tmp_path / "made")]), ""))
    assert not (tmp_path / "made").exists()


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
