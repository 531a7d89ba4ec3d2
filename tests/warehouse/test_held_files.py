"""Replacing a file that another program holds. Windows' refusal is imitated, and waiting takes no time."""

import errno
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pytest

from cli.export import export
from tests.support import Outcome, into, own_source, query_file, write_study
from warehouse.errors import RunError
from warehouse.publish.publication import publish
from warehouse.workspace import replacing


@pytest.fixture
def held(monkeypatch):
    """The files in `names` cannot be replaced. Each wait calls `meanwhile` with the seconds waited so far."""
    state = SimpleNamespace(names=set(), waited_s=0, meanwhile=lambda waited_s: None)

    def replace(file, target):
        if Path(target).name in state.names and "scratch" not in Path(target).parts:
            raise PermissionError(errno.EACCES, "Access is denied")
        os.replace(file, target)  # noqa: PTH105
        return Path(target)

    def sleep(seconds):
        state.waited_s += seconds
        state.meanwhile(state.waited_s)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr("warehouse.workspace.time", SimpleNamespace(sleep=sleep))
    return state


def execute(database, sql):
    with duckdb.connect(str(database)) as connection:
        connection.execute(sql)


def publish_value(folder, value):
    private = folder / f"run{value}/warehouse.duckdb"
    private.parent.mkdir()
    execute(private, f"create table sites as select {value} as value")
    notes = []
    publish(private, folder / "warehouse.duckdb", into(notes))
    return notes


@pytest.mark.parametrize(("held_s", "warnings"), [(0.1, 0), (20, 1)])
def test_a_file_is_replaced_once_it_is_let_go(tmp_path, held, caplog, held_s, warnings):
    held.names = {"a.csv"}
    held.meanwhile = lambda waited_s: waited_s >= held_s and held.names.clear()
    with replacing(tmp_path / "a.csv") as temporary:
        temporary.write_text("new")
    assert (tmp_path / "a.csv").read_text() == "new"
    assert caplog.text.count("a.csv is open in another program") == warnings


def test_what_a_user_writes_during_the_wait_is_carried_over(tmp_path, held):
    database = tmp_path / "warehouse.duckdb"
    publish_value(tmp_path, 1)
    execute(database, "create table early as select 5")

    def write_and_close(waited_s):
        execute(database, "create table late as select 6")
        held.names.clear()

    held.names = {database.name}
    held.meanwhile = write_and_close
    assert publish_value(tmp_path, 2) == []
    assert query_file(database, "from sites, early, late").rows() == [(2, 5, 6)]


def test_a_writer_that_never_lets_go_keeps_its_file_and_its_log(tmp_path, held):
    database = tmp_path / "warehouse.duckdb"
    publish_value(tmp_path, 1)
    held.names = {database.name}
    with duckdb.connect(str(database)) as writer:
        writer.execute("create table mine as select 7")
        with pytest.raises(RunError, match="Close the program"):
            publish_value(tmp_path, 2)
        assert {file.name for file in tmp_path.glob("warehouse*")} == {"warehouse.duckdb", "warehouse.duckdb.wal"}
    assert query_file(database, "from sites, mine").rows() == [(1, 7)]


def test_a_reader_of_a_crashed_writers_log_is_waited_for(tmp_path, held):
    """This one is no imitation: on any system, the log can be taken in only once the reader has gone."""
    database = tmp_path / "warehouse.duckdb"
    publish_value(tmp_path, 1)
    opening = "import duckdb, os, sys; c = duckdb.connect(sys.argv[1], read_only={});"
    crash = opening.format(False) + "c.execute('create table mine as select 7'); os._exit(0)"
    subprocess.run([sys.executable, "-c", crash, database], check=True)
    command = [sys.executable, "-c", opening.format(True) + "print(flush=True); sys.stdin.read()", database]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as reader:
        assert reader.stdout.readline()
        held.meanwhile = lambda waited_s: reader.communicate()
        publish_value(tmp_path, 2)
    assert held.waited_s and query_file(database, "from sites, mine").rows() == [(2, 7)]


def test_a_run_that_gives_up_loses_nothing(tmp_path, held):
    frontiers = {"f": {"total_mw": 12, "points": 2, "cross_validate": False}}
    workspace = Outcome(write_study(tmp_path, sources=own_source(tmp_path, 60, 2)), "run").workspace
    study = write_study(tmp_path, sources=own_source(tmp_path, 60, 2), frontiers=frontiers)
    for file in (workspace.database, workspace.report):
        held.names = {file.name}
        before = file.read_bytes()
        with pytest.raises(RunError, match=f"{file.name}: it cannot be replaced"):
            Outcome(study, "run")
        assert file.read_bytes() == before and not list(workspace.root.glob(".*.partial"))
    held.names.clear()
    outcome = Outcome(study, "run")
    assert outcome.done == ["report page"]
    assert outcome.sql("select publication from publications")["publication"].to_list() == [1, 2]
    for kind, name in (("csv", "sites.csv"), ("xlsx", "warehouse.xlsx"), ("lp", "f-0.lp"), ("mps", "f-0-sites.csv")):
        held.names = {name}
        point = 0 if kind in ("lp", "mps") else None
        with pytest.raises(RunError, match=f"{name}: it cannot be replaced"):
            export(workspace, kind, [], None, point, tmp_path / "export")


def test_a_failure_to_put_the_copy_on_disk_publishes_nothing(tmp_path, monkeypatch):
    """A system reports such a failure only once, so the early attempt may not swallow it."""
    publish_value(tmp_path, 1)

    def fail(path):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr("warehouse.workspace.sync", fail)
    with pytest.raises(OSError, match="Input/output"):
        publish_value(tmp_path, 2)
    with duckdb.connect(str(tmp_path / "warehouse.duckdb")) as connection:
        assert connection.sql("from sites").fetchall() == [(1,)]
