"""Running and measuring studies."""

import argparse
import contextlib
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import threading
import time
from pathlib import Path

import duckdb
import psutil
import yaml

from pipelines.export.model import published_problem, published_solver
from pipelines.study import load_study

ROOT = Path(__file__).parents[1]


def main(parts):
    """Runs the named parts, or all. Each is given the parsed arguments."""
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--shared", type=Path, default=Path("../shared"), help="the folder with studies/ and data/")
    parser.add_argument(
        "--work", type=Path, default=Path(tempfile.gettempdir(), "offing-benchmarks"), help="kept between runs"
    )
    arguments = parser.parse_args()
    arguments.work, arguments.shared = arguments.work.resolve(), arguments.shared.resolve()
    arguments.work.mkdir(parents=True, exist_ok=True)
    for name in arguments.parts or parts:
        print(f"\n## {name}", flush=True)
        parts[name](arguments)


def _end_of(process):
    process.wait()
    return time.perf_counter()


def measured(*arguments, code=ROOT):
    """Seconds and peak GB of an `offing` command, over all its processes; a shared page counts once."""
    started, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "cli", *map(str, arguments)],
            stdout=log,
            stderr=subprocess.STDOUT,
            cwd=code,
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""},  # as a user has it
        )
        ended = []
        waiter = threading.Thread(target=lambda: ended.append(_end_of(process)))
        waiter.start()
        while waiter.is_alive():
            with contextlib.suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                family = [parent, *parent.children(recursive=True)]
                if sum(p.memory_info().rss for p in family) > peak:
                    peak = max(peak, sum(p.memory_full_info().pss for p in family))
            waiter.join(0.25)
        if process.returncode:
            log.seek(0)
            sys.exit(log.read())
    return ended[0] - started, peak / 1e9


def disk_mb(workspace):
    """Of what a run has made. A file with several names counts once."""
    made = [workspace / "warehouse.duckdb", *(workspace / "lake").rglob("*"), *(workspace / ".offing").rglob("*")]
    return sum({stat.st_ino: stat.st_size for stat in map(Path.stat, made)}.values()) / 1e6


def timed(function):
    started = time.perf_counter()
    return function(), time.perf_counter() - started


def query(workspace, text, *parameters):
    with duckdb.connect(str(workspace / "warehouse.duckdb"), read_only=True) as connection:
        return connection.sql(text, params=parameters).pl()


def step_seconds(workspace):
    return dict(query(workspace, "select step || ' ' || name, seconds from runs where is_current").rows())


def variant(original, file, **sections):
    """A copy of a study with some sections replaced."""
    study = yaml.safe_load(original.read_text(encoding="utf-8"))
    for source in study["sources"].values():
        source |= {key: str((original.parent / source[key]).resolve()) for key in ("path", "sites") if key in source}
    file.write_text(yaml.safe_dump(study | sections), encoding="utf-8")
    return file


def solver_of(file, connection, frontier):
    """Of a frontier of this study, on the sites of a published warehouse."""
    return published_solver(connection, file, frontier, load_study(file).frontiers[frontier])


def problem_of(file, workspace, frontier):
    with duckdb.connect(str(workspace / "warehouse.duckdb"), read_only=True) as connection:
        return published_problem(connection, solver_of(file, connection, frontier))


def show(frame):
    import polars as pl

    with pl.Config(
        tbl_formatting="MARKDOWN",
        tbl_rows=-1,
        tbl_cols=-1,
        tbl_width_chars=250,
        float_precision=4,
        tbl_hide_column_data_types=True,
        tbl_hide_dataframe_shape=True,
        fmt_str_lengths=60,
    ):
        print(frame, flush=True)


RELEASE = "79605db"


def release_folder(work):
    """A copy of the released code, to measure beside this one."""
    folder = work / f"release-{RELEASE}"
    if not folder.exists():
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder


def against_release(work, trial, repeats=3):
    """`trial(code, label)` gives figures by name. Shows their medians for both versions, which take turns."""
    import polars as pl

    versions = {"release": release_folder(work), "now": ROOT}
    rows = [
        {"figure": figure, "version": label, "value": value}
        for _ in range(repeats)
        for label, code in versions.items()
        for figure, value in trial(code, label).items()
    ]
    medians = pl.DataFrame(rows).pivot("version", index="figure", values="value", aggregate_function="median")
    show(medians.with_columns((pl.col("release") / pl.col("now")).alias("release / now")))
