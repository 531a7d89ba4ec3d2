"""The lake: each job's result in a folder of its own, found again by what the job read."""

import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from warehouse import __version__
from warehouse.errors import InputError, RunError, listed
from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import Read, Replay, World
from warehouse.notes import Note
from warehouse.progress import Progress
from warehouse.workspace import Workspace, folder_name, is_out_of_space, read_json, sync_tree, write_json

Manifest = dict[str, Any]
Elsewhere = Callable[[Callable[[], Manifest]], Manifest]  # runs a function in another process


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
    reads: list[Read] = field(default_factory=list)
    error: str | None = None  # of a job that may fail

    @classmethod
    def of(cls, folder: Path, manifest: Manifest) -> "Result":
        # Releases stored bare messages and no reads. Their code differs too, so their results are never current.
        notes = [Note(*note) for note in manifest["notes"] if not isinstance(note, str)]
        reads = [Read(*read) for read in manifest.get("reads", [])]
        return cls(folder, **(manifest | {"notes": notes, "reads": reads}))

    @property
    def digest(self) -> str:
        """What a job that reads it records. A result never changes."""
        return self.run_id

    def files(self, table: str) -> list[Path]:
        return table_files(self.folder, table)


def table_files(folder: Path, table: str) -> list[Path]:
    return sorted(folder.glob(f"{table}.parquet")) + sorted(folder.glob(f"{table}/*.parquet"))


def _output_digests(job: Job) -> dict[str, str]:
    return {name: digest(state) for name, state in job.outputs().items()}


def _changed(now: dict[str, str], stored: dict[str, str]) -> list[str]:
    return [name for name, value in now.items() if stored.get(name) != value]


def _perform(job: Job, world: World, progress: Progress, **output: Any) -> Manifest:
    """Run a job. Returns what its manifest says of that."""
    work = Work(job, world, progress, **output)
    job.run(work, *job.arguments)
    work.reads.check_files()
    return {"reads": list(work.reads), "notes": list(work.notes), "facts": work.facts, "interrupted": work.interrupted}


def _status(manifest: Manifest) -> str:
    if manifest.get("error"):
        return "failed"
    return "interrupted" if manifest["interrupted"] else "done"


def _failure(error: Exception, folder: Path) -> Manifest:
    """Whatever the job wrote is deleted."""
    shutil.rmtree(folder)
    folder.mkdir()
    is_explained = isinstance(error, InputError | RunError)
    message = str(error) if is_explained else f"{type(error).__name__}: {error}"
    return {"reads": [], "notes": [], "facts": {}, "interrupted": False, "error": message}


class Lake:
    def __init__(self, workspace: Workspace, scheduler: str | None = None) -> None:
        self.workspace = workspace
        self.scheduler = scheduler
        self._log = workspace.lake / "runs"

    def _home(self, job: Job) -> Path:
        return (self.workspace.cache if job.derived else self.workspace.lake) / job.step / folder_name(job.name)

    def _folder_name(self, job: Job, run_id: str) -> str:
        return run_id

    def results(self, job: Job) -> list[Result]:
        """Every stored result of this step and name, newest first."""
        files = sorted(self._home(job).glob(f"{self._folder_name(job, '*')}/manifest.json"), reverse=True)
        manifests = {file.parent: read_json(file) for file in files}
        return [Result.of(folder, manifest) for folder, manifest in manifests.items() if manifest]

    def find(self, job: Job, world: World) -> Result | None:
        """The newest result that the job would make again."""
        replay = Replay(world)
        for result in self.results(job):
            is_whole = not (result.interrupted or result.error)
            if is_whole and result.inputs == job.inputs and all(map(replay.is_same, result.reads)):
                return None if _changed(_output_digests(job), result.outputs) else result
        return None

    def why_stale(self, job: Job, world: World) -> str:
        last = next(iter(self.results(job)), None)
        if job.remaining or last is None:
            return job.remaining or "not run yet"
        if last.error:
            return f"failed: {last.error}"
        changed = (
            _changed(job.inputs, last.inputs)
            or Replay(world).changes(last.reads)
            or _changed(_output_digests(job), last.outputs)
        )
        return f"changed: {listed(changed, 4)}" if changed else "interrupted"

    def make(self, job: Job, world: World, progress: Progress, elsewhere: Elsewhere | None = None) -> Result:
        """Run the job in a scratch folder, and move that into the lake only when it is whole."""
        with self._logged(job) as record, progress.task(job.label) as advance:
            scratch = self.workspace.scratch / record["run_id"]
            scratch.mkdir(parents=True)
            earlier = self.results(job)
            perform = partial(_perform, job, world, folder=scratch, earlier=earlier)
            try:
                if elsewhere:
                    manifest = elsewhere(partial(perform, Progress(), earlier=earlier[:1]))
                else:
                    manifest = perform(progress, advance=advance, scheduler=self.scheduler)
            except Exception as error:
                if not job.may_fail or is_out_of_space(error):
                    raise
                manifest = _failure(error, scratch)
            record["fingerprint"] = digest([job.step, job.name, job.inputs, manifest["reads"]])
            manifest |= {key: record[key] for key in ("run_id", "step", "name", "fingerprint")}
            manifest |= {"inputs": job.inputs, "outputs": _output_digests(job)}
            write_json(scratch / "manifest.json", manifest)
            sync_tree(scratch)
            self._home(job).mkdir(parents=True, exist_ok=True)
            folder = scratch.rename(self._home(job) / self._folder_name(job, record["run_id"]))
            if job.derived:
                for replaced in (result for result in earlier if result.folder.parent == folder.parent):
                    (replaced.folder / "manifest.json").unlink()
                    shutil.rmtree(replaced.folder)
            record["status"] = _status(manifest)
        return Result.of(folder, manifest)

    @contextmanager
    def _logged(self, job: Job) -> Iterator[dict[str, Any]]:
        now = datetime.now(UTC).replace(tzinfo=None)
        clock = time.perf_counter()
        record: dict[str, Any] = {
            "run_id": f"{now:%Y%m%dT%H%M%S%f}-{secrets.token_hex(2)}",
            "step": job.step,
            "name": job.name,
            "started_at": now.isoformat(),
            "seconds": None,
            "status": "interrupted",  # stands if the process is killed
            "fingerprint": digest([job.step, job.name, job.inputs]),  # until it is known what it read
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
