"""What the command line says when the machine fails it."""

import errno
import sys

import duckdb
import numpy as np
import pyarrow as pa
import pytest

from cli import main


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
