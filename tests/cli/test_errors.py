"""What the command line says when the machine fails it."""

import errno
import sys
from functools import partial

import duckdb
import numpy as np
import pyarrow as pa
import pytest

from cli import main
from tests.support import own_source, write_study
from warehouse.workspace import Workspace


def said(monkeypatch, capsys, fail):
    monkeypatch.setattr(main, "app", lambda prog_name: fail())
    monkeypatch.setenv("OFFING_MEMORY_LIMIT", "20MB")
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "reconfigure", lambda errors: None)
    with pytest.raises(SystemExit, match="1"):
        main.main()
    return capsys.readouterr().err


def raising(error):
    def fail():
        raise error

    return fail


def small_duckdb():
    return duckdb.connect(config={"memory_limit": "20MB", "threads": 1, "temp_directory": ""})


def in_a_query():
    small_duckdb().sql("select list(i) from range(50_000_000) as t (i)").fetchall()


def in_a_stream_of_batches():
    query = "from range(4_000_000) union all select len(list(i)) from range(50_000_000) as t (i)"
    for _ in small_duckdb().sql(query).to_arrow_reader(100_000):
        pass


@pytest.mark.parametrize("fail", [in_a_query, in_a_stream_of_batches])
def test_duckdb_at_its_limit_is_told_to_use_more(monkeypatch, capsys, fail):
    text = said(monkeypatch, capsys, fail)
    assert "DuckDB ran out of memory, of which it may use 20MB" in text and "OFFING_MEMORY_LIMIT higher" in text


@pytest.mark.parametrize(
    "fail",
    [
        raising(MemoryError()),
        raising(OSError(errno.ENOMEM, "Cannot allocate memory")),
        lambda: np.empty(2**60, np.uint8),
        lambda: pa.allocate_buffer(2**60),
    ],
    ids=["python", "system", "numpy", "arrow"],
)
def test_a_machine_without_memory_is_told_to_give_duckdb_less(monkeypatch, capsys, fail):
    text = said(monkeypatch, capsys, fail)
    assert text.startswith("Error: The machine ran out of memory.") and "OFFING_MEMORY_LIMIT below 20MB" in text


def test_the_name_of_a_file_does_not_decide_what_went_wrong(monkeypatch, capsys):
    text = said(monkeypatch, capsys, raising(OSError(errno.EIO, "Input/output error", "Out of Memory Error: a.csv")))
    assert "Input/output error" in text and "OFFING_MEMORY_LIMIT" not in text


def test_a_bug_keeps_its_traceback(monkeypatch, capsys):
    with pytest.raises(KeyError):
        said(monkeypatch, capsys, raising(KeyError("out of memory")))


SHORT_WRITE = OSError("3600 requested and 2500 written")


@pytest.mark.parametrize(
    ("error", "problem", "remedy"),
    [
        (SHORT_WRITE, "Reading or writing failed: 3600 requested and 2500 written.", "free space"),
        (OSError(errno.EFBIG, "File too large", "a.npy"), "a.npy: File too large.", "size limit"),
        (OSError(errno.EACCES, "Permission denied", "a", None, "b"), "a -> b: Permission denied.", "permissions"),
        (OSError(errno.ENOENT, "No such file", "a.csv"), "a.csv: No such file.", "Check that path"),
    ],
)
def test_a_failed_file_is_named_with_a_remedy(monkeypatch, capsys, error, problem, remedy):
    text = said(monkeypatch, capsys, raising(error))
    assert text.startswith(f"Error: {problem}") and remedy in text


@pytest.mark.parametrize(
    ("work", "arguments", "folder"),
    [
        ("pipelines.run.run", "run study.yaml -w coast", "coast"),
        ("pipelines.demo.step.prepare", "demo -w coast", "coast"),
        ("pipelines.report.page.write_page", "report", "coast"),
        ("cli.prune.prune", "prune", "coast"),
        ("cli.export.export", "export --format csv -o tables", "tables"),
    ],
)
def test_a_failure_without_a_file_names_the_commands_folder(monkeypatch, capsys, tmp_path, work, arguments, folder):
    def fail(*_):
        raise SHORT_WRITE

    write_study(tmp_path, sources=own_source(tmp_path))
    Workspace(tmp_path / "coast").claim()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(work, fail)
    text = said(monkeypatch, capsys, partial(main.app, arguments.split()))
    assert f"while working in {folder}: 3600 requested and 2500 written." in text and "free space" in text
