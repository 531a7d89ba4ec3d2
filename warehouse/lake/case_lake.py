"""The lake as a case of `what_if` sees it: the study's own results, and beside them those that any case has made.

The study never sees a case's results, so it is the same with cases and without.
"""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from filelock import FileLock

from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Job
from warehouse.lake.reads import Replay, World
from warehouse.lake.results import Elsewhere, Lake, Result
from warehouse.progress import Progress
from warehouse.workspace import folder_name

_NEW = "new"  # the variant of a job that the study itself does not have


class CaseLake(Lake):
    def __init__(self, world: World, base: World) -> None:
        super().__init__(world.workspace)
        self._log = world.workspace.cache / "runs"  # a run's log has the case as one job
        self._world = world
        self._base = base
        self._variants: dict[str, str] = {}

    def _variant(self, job: Job) -> str:
        """A digest of how this case differs in what the study's own job read. Cases with the same may share a result.

        It only says where to look: what a result read still decides whether it is current.
        """
        if job.label not in self._variants:
            own = self._base.result(job.step, job.name)
            replay = Replay(self._world)
            now = [replay.digest_now(read.reader, read.arguments) for read in own.reads] if own else None
            self._variants[job.label] = _NEW if now is None else digest(now)[:12]
        return self._variants[job.label]

    def _home(self, job: Job) -> Path:
        return super()._home(job) if job.derived else self.workspace.lake / f"case_{job.step}" / folder_name(job.name)

    def _folder_name(self, job: Job, run_id: str) -> str:
        return run_id if job.derived else f"{run_id}-{self._variant(job)}"

    def results(self, job: Job) -> list[Result]:
        own = self._base.result(job.step, job.name)
        of_cases = super().results(job)
        return [own, *of_cases] if own else of_cases

    def make(self, job: Job, world: World, progress: Progress, elsewhere: Elsewhere | None = None) -> Result:
        """If another case is making the same, this one waits and takes that."""
        with self._turn(job):
            return self.find(job, world) or super().make(job, world, progress, elsewhere)

    def _turn(self, job: Job) -> AbstractContextManager[Any]:
        if job.is_exclusive:
            return FileLock(self._base.workspace.scratch / f"{job.step}.lock")
        if job.derived or self._variant(job) == _NEW:
            return nullcontext()
        return FileLock(self._base.workspace.scratch / f"{digest([job.label, self._variant(job)])}.lock")
