"""The lake: each step's results in a folder of their own, found again by the fingerprint of their inputs."""

import secrets
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from warehouse import __version__
from warehouse.cluster import compute
from warehouse.lake.fingerprints import digest
from warehouse.notes import Note, Notes
from warehouse.progress import Progress, Tracker
from warehouse.workspace import Workspace, folder_name, read_json, sync_tree, write_json


@dataclass(kw_only=True)
class Work(Tracker):
    """What a running job is given: a private folder to fill, and ways to report."""

    folder: Path
    earlier: list["Result"] = field(default_factory=list)  # of the same step and name, newest first
    scheduler: str | None = None  # the address of a Dask cluster
    inputs: dict[str, str] = field(default_factory=dict)  # a digest of each of the job's inputs
    facts: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    """One piece of work, and all that decides its result."""

    step: str
    name: str
    inputs: dict[str, Any]  # keyed by the words that `offing status` uses for a change in them
    run: Callable[[Work], None]
    seed: int | None = None
    files: Sequence[Path] = ()  # the user's files that it reads; a run adds their names and digests to its inputs
    derived: bool = False  # rebuilt from the lake at will, so kept outside it and only once
    outputs: Callable[[], dict[str, Any]] = dict  # the state of what it keeps outside its own folder, by name
    remaining: str = ""  # what is left to do, where that says more than what has changed
    is_wrap_up: bool = False  # it runs even after Ctrl-C, so that what was finished is published
    is_repeated: bool = False  # its result will do, and yet each run tries for a better one

    @property
    def fingerprint(self) -> str:
        return digest([self.step, self.name, self.inputs])

    @property
    def label(self) -> str:
        return f"{self.step} {self.name}"


@dataclass(frozen=True)
class Result:
    folder: Path
    run_id: str
    step: str
    name: str
    fingerprint: str
    inputs: dict[str, str]
    notes: list[Note]
    facts: dict[str, Any]
    interrupted: bool
    outputs: dict[str, str] = field(default_factory=dict)

    def files(self, table: str) -> list[Path]:
        return table_files(self.folder, table)


def _result(folder: Path, manifest: dict[str, Any]) -> Result:
    # Releases stored bare messages. Their results are never current, so those are not shown.
    notes = [Note(*note) for note in manifest["notes"] if isinstance(note, list)]
    return Result(folder, **(manifest | {"notes": notes}))


def table_files(folder: Path, table: str) -> list[Path]:
    return sorted(folder.glob(f"{table}.parquet")) + sorted(folder.glob(f"{table}/*.parquet"))


def _digests(parts: dict[str, Any]) -> dict[str, str]:
    return {part: digest(value) for part, value in parts.items()}


def _changed(parts: dict[str, Any], stored: dict[str, str]) -> list[str]:
    return [part for part, value in _digests(parts).items() if stored.get(part) != value]


class Lake:
    def __init__(self, workspace: Workspace, scheduler: str | None = None) -> None:
        self.workspace, self.scheduler = workspace, scheduler
        self._log = workspace.lake / "runs"

    def _home(self, job: Job) -> Path:
        return (self.workspace.cache if job.derived else self.workspace.lake) / job.step / folder_name(job.name)

    def results(self, job: Job) -> list[Result]:
        """Every stored result of this step and name, newest first."""
        files = sorted(self._home(job).glob("*/manifest.json"), reverse=True)
        return [_result(file.parent, manifest) for file in files if (manifest := read_json(file))]

    def find(self, job: Job) -> Result | None:
        fingerprint = job.fingerprint
        found = next((r for r in self.results(job) if r.fingerprint == fingerprint and not r.interrupted), None)
        return found if found and not _changed(job.outputs(), found.outputs) else None

    def why_stale(self, job: Job) -> str:
        last = next(iter(self.results(job)), None)
        if job.remaining or last is None:
            return job.remaining or "not run yet"
        changed = _changed(job.inputs, last.inputs) or _changed(job.outputs(), last.outputs)
        return f"changed: {', '.join(changed)}" if changed else "interrupted"

    def make(self, job: Job, progress: Progress) -> Result:
        """Run the job in a scratch folder, and move that into the lake only when it is whole."""
        with self._logged(job) as record, progress.task(job.label) as advance:
            scratch = self.workspace.scratch / record["run_id"]
            work = Work(
                advance,
                folder=scratch,
                earlier=self.results(job),
                scheduler=self.scheduler,
                inputs=_digests(job.inputs),
            )
            work.folder.mkdir(parents=True)
            job.run(work)
            manifest: dict[str, Any] = {key: record[key] for key in ("run_id", "step", "name", "fingerprint")} | {
                "inputs": work.inputs,
                "outputs": _digests(job.outputs()),
                "notes": work.notes,
                "facts": work.facts,
                "interrupted": work.interrupted,
            }
            write_json(work.folder / "manifest.json", manifest)
            sync_tree(work.folder)
            replaced = self.results(job) if job.derived else []
            self._home(job).mkdir(parents=True, exist_ok=True)
            folder = work.folder.rename(self._home(job) / record["run_id"])
            for result in replaced:
                (result.folder / "manifest.json").unlink()
                shutil.rmtree(result.folder)
            record["status"] = "interrupted" if work.interrupted else "done"
        return Result(folder, **manifest)

    def make_on_cluster(self, jobs: list[Job], progress: Progress) -> list[Result]:
        """Run jobs that need nothing of each other at the same time, on the cluster."""

        def make(job: Job) -> Result:
            return self.make(replace(job, run=partial(_run_on_cluster, job.run)), Progress())

        with progress.task(f"{jobs[0].step} {len(jobs)} on the cluster"), ThreadPoolExecutor(len(jobs)) as pool:
            return list(pool.map(make, jobs))

    @contextmanager
    def _logged(self, job: Job) -> Iterator[dict[str, Any]]:
        now, clock = datetime.now(UTC).replace(tzinfo=None), time.perf_counter()
        record: dict[str, Any] = {
            "run_id": f"{now:%Y%m%dT%H%M%S%f}-{secrets.token_hex(2)}",
            "step": job.step,
            "name": job.name,
            "started_at": now.isoformat(),
            "seconds": None,
            "status": "interrupted",  # stands if the process is killed
            "fingerprint": job.fingerprint,
            "seed": job.seed,
            "version": __version__,
        }
        file = self._log / f"{record['run_id']}.json"
        write_json(file, record)
        try:
            yield record
        except Exception:
            record["status"] = "failed"
            raise
        finally:
            write_json(file, record | {"seconds": time.perf_counter() - clock})

    def runs(self) -> list[dict[str, Any]]:
        """The run log, oldest first."""
        records = filter(None, map(read_json, sorted(self._log.glob("*.json"))))
        return [record | {"started_at": datetime.fromisoformat(record["started_at"])} for record in records]


def _run_on_cluster(run: Callable[[Work], None], work: Work) -> None:
    (done,) = compute([partial(_run_in_worker, run, work.folder)], work.scheduler, work.advance)
    work.notes, work.facts = done


def _run_in_worker(run: Callable[[Work], None], folder: Path) -> tuple[Notes, dict[str, Any]]:
    work = Work(folder=folder)
    run(work)
    return work.notes, work.facts
