"""The steps that answer a study, and the loop that finds or makes each one's results."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from pipelines.build.step import BUILD
from pipelines.calibrate.step import CALIBRATE, CURVES
from pipelines.common.steps import START, Step, Waiting
from pipelines.expand.step import EXPAND
from pipelines.fetch.step import FETCH
from pipelines.forecast.step import FORECAST
from pipelines.ingest.devices.step import DEVICES
from pipelines.ingest.geography.step import GEOGRAPHY
from pipelines.ingest.step import INGEST, SITE_LISTS
from pipelines.ingest.systems.step import STORMS, SYSTEMS
from pipelines.optimize.step import CHECK, CONDITIONS, OPTIMIZE, VALIDATE, fit_side_by_side, slow_imports
from pipelines.optimize.workers import AFTER_SEARCHES, lacking
from pipelines.prepare.step import PREPARE
from pipelines.scenarios.step import SCENARIOS, SCORE, TRAIN
from warehouse.lake.jobs import Job
from warehouse.lake.reads import World
from warehouse.lake.results import Lake, Result
from warehouse.lake.side_by_side import SharedJobs, make_on_cluster
from warehouse.progress import Progress
from warehouse.workers import Worker

ANSWERING = [
    *(FETCH, SYSTEMS, STORMS, DEVICES, SITE_LISTS, INGEST, GEOGRAPHY, PREPARE),
    *(CURVES, CALIBRATE, FORECAST, BUILD),
    *(TRAIN, SCENARIOS, SCORE, CONDITIONS, OPTIMIZE, VALIDATE, CHECK, EXPAND),
]


@dataclass(frozen=True)
class State:
    job: str
    state: str  # current, done, stale or waiting
    detail: str = ""


class Walk:
    """Goes through a study's jobs. It runs those of the given steps that are stale, and only looks up the rest."""

    def __init__(
        self,
        order: Sequence[Step],
        world: World,
        lake: Lake,
        progress: Progress,
        steps: Collection[str] = (),
        workers: Sequence[Worker] = (),
    ) -> None:
        self._order = order
        self.world = world
        self.lake = lake
        self.study = world.study
        self.workspace = world.workspace
        self.progress = progress
        self.steps = steps
        self.states: list[State] = []
        self.is_interrupted = False
        self._made: dict[str, Result] = {}  # by this run, under their jobs' labels
        self._workers = list(workers)

    @property
    def results(self) -> list[Result]:
        return self.world.all_results()

    def walk(self) -> None:
        try:
            if self.workspace.database.is_file():
                self._start_workers()  # now, so that they are ready by the time that an edit has been looked up
            self._walk()
        finally:
            self._stop_workers()

    def _walk(self) -> None:
        self._check_after(START)
        current: set[str] = set()
        for step in self._order:
            # A command that publishes nothing has no use for the results of other steps.
            is_idle = self.steps and "publish" not in self.steps and step.name not in self.steps
            if is_idle or not current.issuperset(step.needs):
                continue
            settled = [self._settle(step, job) for job in self._jobs(step)]
            if all(settled):
                current.add(step.name)
                self._check_after(step.name)
            if self.steps:
                self.world.digests.save()
        if not all(current.issuperset(step.needs) for step in self._order):
            self.states.append(State("later steps", "waiting"))

    def _jobs(self, step: Step) -> Iterable[Job | Waiting]:
        if step.announce:
            step.announce(self.world, self.progress)
        jobs = step.jobs(self.world)
        if not (step.is_parallel and step.name in self.steps) or self.is_interrupted:
            return jobs
        listed = list(jobs)
        stale = [job for job in listed if isinstance(job, Job) and not self.lake.find(job, self.world)]
        made = partial(self._keep, step)
        if stale and self.lake.scheduler:
            make_on_cluster(self.lake, stale, self.world, self.progress, made)
        elif len(stale) > 1 and fit_side_by_side(self.world):
            self._start_workers(len(stale))
            shared = SharedJobs(self.lake, stale, self.world, self.progress, made)
            shared.run(self._workers, AFTER_SEARCHES)
            self.is_interrupted |= shared.is_interrupted
        return listed

    def _start_workers(self, jobs: int = 0) -> None:
        """By default for the frontiers, each of which has its plans and its folds. A case has no workers of its own."""
        jobs = jobs or 2 * len(self.study.frontiers)
        if "optimize" not in self.steps or not jobs or self.lake.scheduler or self.world.base:
            self._stop_workers()
            return
        self._workers += lacking(len(self._workers), jobs)

    def _prepare_workers(self, step: Step) -> None:
        if step.needs_memory:
            self._stop_workers()
        elif step.precedes_searches:
            self._start_workers()
            for worker in self._workers:
                worker.import_ahead(slow_imports(self.study))

    def _stop_workers(self) -> None:
        while self._workers:
            self._workers.pop().stop()

    def _keep(self, step: Step, result: Result) -> None:
        self._made[f"{result.step} {result.name}"] = result
        self.is_interrupted |= result.interrupted
        if step.tell:
            step.tell(self.world, result, self.progress)

    def _settle(self, step: Step, job: Job | Waiting) -> bool:
        """Find a job's result or make it. Returns whether it is current now."""
        if isinstance(job, Waiting):
            self.world.is_whole = False
            self.states.append(State(job.label, "waiting"))
            return False
        result = self._made.get(job.label) or self.lake.find(job, self.world)
        is_due = result is None or (job.is_repeated and not self.world.base)
        if is_due and step.name in self.steps and (job.is_wrap_up or not self.is_interrupted):
            self._prepare_workers(step)
            result = self.lake.make(job, self.world, self.progress)
            self._keep(step, result)
        self.world.is_whole &= result is not None and not result.interrupted
        if result is None:
            self.states.append(State(job.label, "stale", self.lake.why_stale(job, self.world)))
            return False
        self.states.append(State(job.label, "done" if job.label in self._made else "current", result.run_id))
        for note in result.notes:
            is_repeat = any(note in earlier.notes for earlier in self.results)
            if not is_repeat and note.code not in self.study.accept_warnings:
                self.progress.warn(note)
        self.world.results.setdefault(step.name, []).append(result)
        return True

    def _check_after(self, finished: str) -> None:
        for step in self._order:
            if step.name in self.steps and finished in step.checks:
                step.checks[finished](self.world)
