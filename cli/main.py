"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

import atexit
import errno
import gc
import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.groups import GroupedCommands
from warehouse import __version__
from warehouse.errors import InputError, RunError
from warehouse.memory import tune_own_process

app = typer.Typer(
    cls=GroupedCommands,
    context_settings={"help_option_names": ["--help", "-h"]},
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

StudyArgument = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.")]
NewWorkspace = Annotated[
    Path | None,
    typer.Option(
        "--workspace", "-w", metavar="DIR", help="Where results go. By default, a folder named after the study."
    ),
]
OldWorkspace = Annotated[
    Path | None, typer.Option("--workspace", "-w", metavar="DIR", help="By default, the only workspace in this folder.")
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Ingest and solve on this Dask cluster, which must see the same files."),
]


class RowFormat(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class ExportFormat(StrEnum):
    parquet = "parquet"
    csv = "csv"
    xlsx = "xlsx"
    geojson = "geojson"
    pypsa = "pypsa"
    png = "png"
    svg = "svg"
    docs = "docs"
    lp = "lp"
    mps = "mps"


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"offing {__version__}")
        raise typer.Exit


@app.callback()
def offing(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Site renewable energy so that the fleet still produces on its worst days, and see what that costs."""


def _run(
    file: Path, root: Path | None, command: str, scheduler: str | None = None, settings: Sequence[str] = ()
) -> None:
    from pipelines.optimize.workers import for_an_edit

    workers = [] if scheduler else for_an_edit(root or Path(file.stem), command)  # before the slow imports below

    from cli.screen import Screen
    from cli.summary import summarise
    from pipelines.run import run
    from pipelines.study import load_study
    from warehouse.study.file import changes_of
    from warehouse.workspace import Workspace

    path = file.resolve() if scheduler else file  # workers have another current directory
    study = load_study(path, changes_of(settings))
    workspace = Workspace(root) if root else Workspace.for_study(study.name)
    with _explaining_failures(workspace.root):
        finished = run(study, workspace, Screen(), command, scheduler, workers)
    summarise(finished)
    if finished.is_interrupted:
        raise RunError("Interrupted. What was finished is published; run again for the rest.")


@app.command()
def demo(
    workspace: Annotated[Path, typer.Option("--workspace", "-w", metavar="DIR", help="Where it goes.")] = Path("demo"),
) -> None:
    """Simulate a coast, and run a study of it that you can edit. Needs no network."""
    from cli.screen import Screen
    from pipelines.demo.step import prepare
    from warehouse.workspace import Workspace

    with _explaining_failures(workspace):
        study = prepare(Workspace(workspace), Screen())
    _run(study, workspace, "run")


# The options that Typer does not know stay among the files, in their order.
_WITH_SOURCE_KEYS: dict[str, Any] = {
    "context_settings": {"ignore_unknown_options": True},
    "epilog": "After a file, any key of a source is an option: --dataset demand --timezone Europe/Berlin "
    "--columns power_mw=ND. It holds for that file and the like ones before it; before all files, for every one.",
}


@app.command(**_WITH_SOURCE_KEYS)
def init(
    paths: Annotated[
        list[str], typer.Argument(metavar="[FILE...]", help="Data files to write it for; or where to write it.")
    ] = ["study.yaml"],  # noqa: B006
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Where to write it. By default, study.yaml.")
    ] = None,
) -> None:
    """Write a study for some data files, or a commented one to start from."""
    from cli import init

    init.init(paths, output)


@app.command(**_WITH_SOURCE_KEYS)
def inspect(
    paths: Annotated[list[str], typer.Argument(metavar="FILE...", help="Data files, or a study.")],
) -> None:
    """Show what Offing reads from files or a study's sources, without building anything."""
    from cli import inspection

    if not inspection.inspect(paths):
        raise typer.Exit(2)


@app.command()
def run(
    study: StudyArgument,
    workspace: NewWorkspace = None,
    scheduler: Scheduler = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="Change a key for this run only, as in frontiers.firm.alpha=0.1. May be repeated.",
        ),
    ] = None,
) -> None:
    """Run every step and case that is out of date, and publish the warehouse."""
    _run(study, workspace, "run", scheduler, settings or [])


@app.command()
def compare(
    first: Annotated[str | None, typer.Argument(metavar="[A]", help="A case, or a publication's number.")] = None,
    second: Annotated[str | None, typer.Argument(metavar="[B]", help="Another.")] = None,
    workspace: OldWorkspace = None,
) -> None:
    """Set two publications or cases side by side. By default, the last two publications."""
    from cli.comparison import print_comparison
    from warehouse.workspace import Workspace

    print_comparison(Workspace.existing(workspace), [name for name in (first, second) if name is not None])


@app.command()
def fetch(
    study: StudyArgument,
    workspace: NewWorkspace = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say how much it would download.")] = False,
) -> None:
    """Download the sources that have `fetch`, for the study's region and period."""
    from pipelines.fetch.step import downloads
    from pipelines.study import load_study
    from warehouse.workspace import Workspace

    loaded = load_study(study)
    wanted = downloads(loaded, Workspace(workspace) if workspace else Workspace.for_study(loaded.name))
    if dry_run or not wanted:
        print(
            "\n".join(download.describe() for download in wanted)
            or "No source has `fetch`, so there is nothing to download."
        )
    else:
        _run(study, workspace, "fetch")


def _step(name: str) -> Callable[..., None]:
    def command(study: StudyArgument, workspace: NewWorkspace = None, scheduler: Scheduler = None) -> None:
        _run(study, workspace, name, scheduler)

    return command


for _name, _help in {
    "ingest": "Read the study's files into the lake.",
    "build": "Run as far as sites, capacity factors and costs, and publish.",
    "calibrate": "Fit power curves and maps of capacity to real production, and publish.",
    "scenarios": "Run as far as generated and scored scenarios, and publish.",
    "optimize": "Run as far as the frontiers, and publish.",
    "expand": "Run as far as the power system's plans, break-even costs and hurricanes, and publish.",
    "forecast": "Forecast weekly inflow at hydro plants, and publish.",
}.items():
    app.command(_name, help=_help)(_step(_name))


@app.command()
def report(
    study: Annotated[
        Path | None, typer.Argument(metavar="[STUDY]", help="Run this first. Without it, report on what is published.")
    ] = None,
    workspace: OldWorkspace = None,
    scheduler: Scheduler = None,
) -> None:
    """Write report.html."""
    if study:
        _run(study, workspace, "run", scheduler)
        return
    from pipelines.report.page import write_page
    from warehouse.workspace import Workspace

    found = Workspace.existing(workspace)
    with _explaining_failures(found.root):
        page = write_page(found)
    print(page)


@app.command()
def sql(
    query: Annotated[str, typer.Argument(help="A query, or - to read one from standard input.")],
    workspace: OldWorkspace = None,
    row_format: Annotated[RowFormat, typer.Option("--format", help="How to print the rows.")] = RowFormat.table,
) -> None:
    """Query the published warehouse, read-only."""
    from cli.query import print_query
    from warehouse.workspace import Workspace

    print_query(Workspace.existing(workspace), sys.stdin.read() if query == "-" else query, row_format)


@app.command()
def export(
    export_format: Annotated[ExportFormat, typer.Option("--format", help="What to write.")],
    workspace: OldWorkspace = None,
    table: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this table. May be repeated.")] = None,
    frontier: Annotated[str | None, typer.Option(metavar="NAME", help="Only this frontier.")] = None,
    point: Annotated[
        int | None, typer.Option(metavar="N", help="Only this plan. For pypsa, lp and mps, by default the best.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="By default, export/ in the workspace.")
    ] = None,
) -> None:
    """Write tables, maps, figures, documentation, or a plan or its model for another tool."""
    from cli import export
    from warehouse.workspace import Workspace

    found = Workspace.existing(workspace)
    folder = output or found.root / "export"
    with _explaining_failures(folder):
        export.export(found, export_format, table or [], frontier, point, folder)


@app.command(context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False})
def dbt(
    arguments: Annotated[list[str], typer.Argument(metavar="COMMAND...", help="Such as build, or docs generate.")],
    workspace: OldWorkspace = None,
) -> None:
    """Run plain dbt on a copy of the tables, with your own models. Put -w before dbt's command."""
    from warehouse.dbt.own.plain import run_plain
    from warehouse.workspace import Workspace

    found = Workspace.existing(workspace)
    with _explaining_failures(found.root):
        status = run_plain(found, arguments)
    raise typer.Exit(status)


@app.command()
def prune(
    workspace: OldWorkspace = None,
    keep: Annotated[int, typer.Option(min=0, metavar="N", help="Also keep the newest N results of each step.")] = 1,
    yes: Annotated[bool, typer.Option("--yes", help="Delete them. Without this, they are only listed.")] = False,
) -> None:
    """Delete old results that the published warehouse does not use."""
    from cli import prune
    from warehouse.workspace import Workspace

    found = Workspace.existing(workspace)
    with _explaining_failures(found.root):
        prune.prune(found, keep, yes)


@app.command()
def status(
    study: Annotated[
        Path | None, typer.Argument(metavar="[STUDY]", help="By default, the one that last ran there.")
    ] = None,
    workspace: OldWorkspace = None,
) -> None:
    """Say which steps are up to date, and why the others are not."""
    from cli.screen import print_table
    from pipelines import run
    from pipelines.study import load_study
    from warehouse.workspace import Workspace

    if study is None:
        found = Workspace.existing(workspace)
        loaded = load_study(found.study_file())
    else:
        loaded = load_study(study)
        found = Workspace(workspace) if workspace else Workspace.for_study(loaded.name)
        found.stamp()
    print_table(["step", "state", "detail"], [(s.job, s.state, s.detail) for s in run.status(loaded, found)])


@app.command()
def catalog(name: Annotated[str | None, typer.Argument(help="A dataset or a device to describe.")] = None) -> None:
    """List the datasets that Offing reads and its built-in devices."""
    from cli.listing import print_catalog

    print_catalog(name)


@app.command()
def schema() -> None:
    """Print the JSON Schema of a study, with which an editor can check and complete one."""
    from pipelines.study import frontier_kinds
    from warehouse.study.json_schema import json_schema

    print(json.dumps(json_schema(frontier_kinds()), indent=2))


def _failure_of_the_machine(error: Exception, folder: Path | None) -> str | None:
    """What to say if memory or the disk failed. None for any other error, which is a bug and keeps its traceback."""
    import duckdb

    from warehouse.database import memory_limit

    # An error in the middle of DuckDB's stream of Arrow batches arrives as a bare OSError, led by DuckDB's own prefix.
    is_from_stream = type(error) is OSError and error.errno is None and str(error).startswith("Out of Memory Error:")
    if isinstance(error, duckdb.OutOfMemoryException) or is_from_stream:
        return (
            f"DuckDB ran out of memory, of which it may use {memory_limit()}. If the machine has more, set "
            "OFFING_MEMORY_LIMIT higher, as in OFFING_MEMORY_LIMIT=4GB; if not, use fewer sites or years."
        )
    # The errors of NumPy and of Arrow are kinds of MemoryError.
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return (
            "The machine ran out of memory. Use fewer sites or years, or set OFFING_MEMORY_LIMIT below "
            f"{memory_limit()}, so that DuckDB leaves more for the rest."
        )
    return _failure_of_a_file(error, folder) if isinstance(error, OSError) else None


def _failure_of_a_file(error: OSError, folder: Path | None) -> str:
    """A library may give neither file nor cause, as NumPy does for a short write: "8 requested and 4 written"."""
    reason = (error.strerror or str(error) or type(error).__name__).rstrip(".")
    files = " -> ".join(str(file) for file in (error.filename, error.filename2) if file is not None)
    if files:
        problem = f"{files}: {reason}"
    elif folder:
        problem = f"Reading or writing failed while working in {folder}: {reason}"
    else:
        problem = f"Reading or writing failed: {reason}"
    if isinstance(error, PermissionError):
        remedy = "Check its permissions, and that no other program has it open"
    elif isinstance(error, FileNotFoundError | FileExistsError | NotADirectoryError | IsADirectoryError):
        remedy = "Check that path"
    else:
        remedy = "Check that the drive is connected and writable, and has free space within any quota or size limit"
    return f"{problem}. {remedy}, then run again."


@contextmanager
def _explaining_failures(folder: Path | None = None) -> Iterator[None]:
    """Turn a failure of the machine into a RunError. `folder` is where the command writes."""
    try:
        yield
    except (InputError, RunError, BrokenPipeError):
        raise
    except Exception as error:
        problem = _failure_of_the_machine(error, folder)
        if problem is None:
            raise
        raise RunError(f"{problem} The published warehouse is whole.") from None


def main() -> None:
    tune_own_process()
    atexit.register(gc.freeze)  # or every object is walked once more at exit
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        with _explaining_failures():
            app(prog_name="offing")
    except (InputError, RunError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
