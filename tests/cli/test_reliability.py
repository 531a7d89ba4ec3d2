"""What a workspace must survive. benchmarks/reliability.py kills many more runs, and fills a real disk."""

import gzip
import random
import resource
import shutil
import subprocess
import sys
import time
import zipfile

import duckdb
import pytest

from tests.clients import client
from tests.support import OFFING, ROOT, Outcome, contents, ingest, into, offing, own_source, query_file, write_study
from warehouse.errors import InputError
from warehouse.publish.publication import publish

FLEET = {"units": {"wind": 6, "wave": 5}, "radius_km": 40, "points": 2}


@pytest.fixture(scope="module")
def before(tmp_path_factory):
    """A published workspace with things of the user's in it, and a study that has changed since."""
    folder = tmp_path_factory.mktemp("reliability")
    outcome = Outcome(write_study(folder, sources=own_source(folder), frontiers={"f": FLEET}), "run")
    with duckdb.connect(str(outcome.workspace.database)) as connection:
        connection.execute("""
            create type mood as enum ('yes', 'no'); create sequence ids; create schema "my ""own"" ones";
            create table "my ""own"" ones"."it's" (id integer primary key default nextval('ids'), said mood);
            insert into "my ""own"" ones"."it's" (said) values ('yes');
            create table notes as select 'kept' as note; comment on table notes is 'Mine';
            create macro twice(x) as 2 * x; create view days as select twice(count(*)) from scenario_steps;
        """)
    write_study(folder, sources=own_source(folder, 450, seed=1), frontiers={"f": FLEET})
    return folder


@pytest.fixture(scope="module")
def after(before, tmp_path_factory):
    """A copy that ran undisturbed, but for a reader and a second run."""
    folder = shutil.copytree(before, tmp_path_factory.mktemp("after") / "moved")
    database, seen, fresh = folder / "workspace/warehouse.duckdb", set(), []
    count = "select (select count(*) from scenario_steps), (select count(*) // 8 from daily_capacity_factors)"
    with client(database) as ask, start(folder) as process:
        started = time.perf_counter()
        assert process.stderr.readline().startswith("sites")
        second = offing("run", "study.yaml", "-w", "workspace", cwd=folder)
        while process.poll() is None:
            seen.add(ask(count))
            fresh.append(query_file(database, count).row(0))
            time.sleep(0.2)
        assert process.returncode == 0, process.stderr.read()
        seen.add(ask(count))
    return {"folder": folder, "seconds": time.perf_counter() - started, "seen": seen, "fresh": fresh, "second": second}


def start(folder, **more):
    command = [*OFFING, "run", "study.yaml", "-w", "workspace"]
    return subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **more)


def test_readers_see_the_old_or_the_new_and_a_second_run_is_turned_away(after):
    assert after["seen"] == {"[(400, 400)]"}
    assert {(400, 400)} <= set(after["fresh"]) <= {(400, 400), (450, 450)} and after["fresh"] == sorted(after["fresh"])
    assert after["second"].returncode == 2 and "another run is using this workspace" in after["second"].stderr


def test_what_a_user_made_in_the_file_survives(after, tmp_path):
    with duckdb.connect(shutil.copy(after["folder"] / "workspace/warehouse.duckdb", tmp_path)) as connection:
        assert connection.sql("from notes, days").fetchall() == [("kept", 900)]
        query = "select comment from duckdb_tables() where schema_name = 'main' and table_name = 'notes'"
        assert connection.sql(query).fetchall() == [("Mine",)]
        connection.execute("""insert into "my ""own"" ones"."it's" (said) values ('no')""")
        assert connection.sql("""from "my ""own"" ones"."it's" """).fetchall() == [(1, "yes"), (2, "no")]


def test_killed_runs_and_failed_writes_end_as_an_undisturbed_run_does(before, after, tmp_path):
    folder = shutil.copytree(before, tmp_path / "copy")
    database = folder / "workspace/warehouse.duckdb"
    whole = [contents(database), contents(after["folder"] / "workspace/warehouse.duckdb")]
    with start(folder, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))) as process:
        assert process.wait() == 1 and contents(database) == whole[0]
    for seed in range(3):
        with start(folder) as process:
            time.sleep(random.Random(seed).uniform(0.1, 0.6) * after["seconds"])
            process.kill()
        assert contents(database) in whole
    Outcome(folder / "study.yaml", "run")
    assert contents(database) == whole[1]


@pytest.mark.parametrize(
    ("module", "function"),
    [
        ("warehouse.dbt.build", "write_records"),  # the marts are built, and not yet recorded
        ("warehouse.publish.history", "_load_tables"),  # the history has its new entry
        ("warehouse.publish.publication", "_leave_only_own"),  # the user's tables are being carried over
        ("warehouse.publish.publication", "sync"),  # just before the move
        ("pipelines.publish.step", "file_mark"),  # just after it
    ],
)
def test_a_run_killed_inside_publication_leaves_a_whole_warehouse(before, after, tmp_path, module, function):
    folder = shutil.copytree(before, tmp_path / "copy")
    database = folder / "workspace/warehouse.duckdb"
    old, new = contents(database), contents(after["folder"] / "workspace/warehouse.duckdb")
    program = f"""
import os, signal, sys, traceback
sys.path.insert(0, {str(ROOT)!r})
import {module} as module
from cli.main import main

def die_while_publishing(*arguments, function=module.{function}):
    callers = [frame.name for frame in traceback.extract_stack()]
    if "_publish" in callers or ("make" in callers and function.__name__ == "file_mark"):
        os.kill(os.getpid(), signal.SIGKILL)
    return function(*arguments)

module.{function} = die_while_publishing
main()
"""
    command = [sys.executable, "-c", program, "run", "study.yaml", "-w", "workspace"]
    assert subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode == -9
    assert contents(database) == (new if function == "file_mark" else old)
    Outcome(folder / "study.yaml", "run")
    assert contents(database) == new


def test_earlier_runs_can_be_compared_until_they_are_pruned(after, tmp_path):
    folder = shutil.copytree(after["folder"], tmp_path / "copy")
    workspace, query = folder / "workspace", "select publication, cvar_mw from history.frontier_points where point = 1"
    history = query_file(workspace / "warehouse.duckdb", query)
    assert history["publication"].to_list() == [1, 2] and history["cvar_mw"].n_unique() == 2
    results = set(workspace.glob("lake/*/*/*/manifest.json"))
    assert "Nothing is deleted yet" in offing("prune", "-w", workspace).stdout
    assert set(workspace.glob("lake/*/*/*/manifest.json")) == results
    assert "Deleted 7 old results" in offing("prune", "-w", workspace, "--yes").stdout
    assert len(results - set(workspace.glob("lake/*/*/*/manifest.json"))) == 6  # the seventh is a publication

    (workspace / "models").mkdir()
    (workspace / "seeds").mkdir()
    (workspace / "seeds/prices.csv").write_text("price\n3\n", "utf-16")
    (workspace / "models/notes.sql").write_text("select nonesuch from {{ ref('frontier_points') }}")
    with pytest.raises(InputError, match=r"(?s)models/notes\.sql: .*nonesuch"):
        Outcome(folder / "study.yaml", "run")
    (workspace / "models/notes.sql").write_text(
        "select price * count(*) from {{ ref('frontier_points') }}, {{ ref('prices') }} group by price"
    )
    assert "your models" in offing("status", "-w", workspace).stdout
    outcome = Outcome(folder / "study.yaml", "run")
    assert outcome.done == ["publish warehouse", "report page"] and outcome.sql(query).equals(history[1:])
    assert outcome.sql("from notes, notes_yours").rows() == [(6, "kept")] and outcome.warned("now 'notes_yours'")


def built(folder, value):
    (folder / "run").mkdir(exist_ok=True)
    with duckdb.connect(str(folder / "run/warehouse.duckdb")) as connection:
        connection.execute(f"create table sites as select {value} as value")
    notes = []
    publish(folder / "run/warehouse.duckdb", folder / "warehouse.duckdb", into(notes))
    return notes


def test_a_program_that_holds_the_file_for_writing_loses_nothing(tmp_path):
    built(tmp_path, 1)
    with client(tmp_path / "warehouse.duckdb", "write") as ask:
        ask("create table early as select 5")
        assert "was open for writing" in built(tmp_path, 2)[0]
        ask("create table late as select 6")
        assert query_file(tmp_path / "warehouse.duckdb", "from sites, early").rows() == [(2, 5)]
    assert query_file(tmp_path / "warehouse.duckdb", "from sites, early").rows() == [(2, 5)]
    assert query_file(next(tmp_path.glob("warehouse-replaced-*.duckdb")), "from early, late").rows() == [(5, 6)]


def test_the_log_of_a_writer_that_crashed_is_kept_and_a_damaged_file_is_set_aside(tmp_path):
    (tmp_path := tmp_path / "block of space").mkdir()  # words that DuckDB's own errors use
    built(tmp_path, 1)
    crash = "import duckdb, os, sys; c = duckdb.connect(sys.argv[1])\n"
    crash += "c.execute('create table mine as select 7'); os._exit(0)"
    subprocess.run([sys.executable, "-c", crash, tmp_path / "warehouse.duckdb"], check=True)
    assert (tmp_path / "warehouse.duckdb.wal").exists() and built(tmp_path, 2) == []
    assert query_file(tmp_path / "warehouse.duckdb", "from sites, mine").rows() == [(2, 7)]
    (tmp_path / "warehouse.duckdb").write_text("damaged")
    assert "could not be opened" in built(tmp_path, 3)[0]
    assert next(tmp_path.glob("warehouse-replaced-*")).read_text() == "damaged"


@pytest.mark.parametrize("kind", ["gzip", "workbook"])
def test_a_table_that_unpacks_without_end_is_refused(tmp_path, kind):
    text = b"0,0\n" * 26_000_000
    if kind == "gzip":
        (tmp_path / "bomb").write_bytes(gzip.compress(text, 6))
    else:
        with zipfile.ZipFile(tmp_path / "bomb", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/workbook.xml", text)
    with pytest.raises(InputError, match="unpacks to over 200 times its size"):
        ingest(tmp_path, None, dataset="capacity_factors", path="bomb")
