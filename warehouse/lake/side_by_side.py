"""Making jobs that need nothing of each other at the same time: here and in workers, or on a cluster."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial

from warehouse.cluster import compute_on, connected
from warehouse.lake.jobs import Job
from warehouse.lake.reads import World
from warehouse.lake.results import Lake, Manifest, Result
from warehouse.progress import Progress, Unwatched
from warehouse.workers import Worker, import_all

Made = Callable[[Result], None]  # is told of each result as soon as it is in the lake


def make_on_cluster(lake: Lake, jobs: list[Job], world: World, progress: Progress, made: Made) -> None:
    assert lake.scheduler
    label = f"{jobs[0].step} {len(jobs)} on the cluster"
    # The client closes first, so that after Ctrl-C or an error no thread waits for its task.
    with progress.task(label) as advance, ThreadPoolExecutor(len(jobs)) as pool, connected(lake.scheduler) as client:

        def elsewhere(task: Callable[[], Manifest]) -> Manifest:
            return dict(compute_on(client, [task], lambda share: None)[0])

        futures = [pool.submit(lake.make, job, world, Progress(), elsewhere) for job in jobs]
        for done, future in enumerate(as_completed(futures), 1):
            made(future.result())
            advance(done / len(jobs))


class SharedJobs:
    """This process takes the first job, and whoever is free takes the next. So a worker that is late costs no time.

    A job gives the same result wherever it runs. After Ctrl-C or an error, no more are begun.
    """

    def __init__(self, lake: Lake, jobs: list[Job], world: World, progress: Progress, made: Made) -> None:
        self._make = partial(lake.make, world=world)
        self._waiting = deque(jobs)
        self._progress = progress
        self._made = made
        self._changed = threading.Condition()
        self._busy: set[Worker] = set()
        self._errors: list[BaseException] = []
        self.is_interrupted = False

    def run(self, workers: Sequence[Worker], later_modules: Sequence[str] = ()) -> None:
        """While this process has only to wait, it imports `later_modules`."""
        job = self._take()
        for worker in workers:
            threading.Thread(target=self._feed, args=(worker,), daemon=True).start()
        try:
            while job:
                result = self._make(job, progress=self._progress)
                self._made(result)
                if result.interrupted:
                    self._interrupt()
                job = self._take()
            self._wait_for_workers(later_modules)
        except BaseException:
            self._abandon()
            raise
        if self._errors:
            raise self._errors[0]

    def _take(self) -> Job | None:
        with self._changed:
            return self._waiting.popleft() if self._waiting and not self._errors else None

    def _feed(self, worker: Worker) -> None:
        while worker.wait_until_ready():
            with self._changed:
                job = self._take()
                if job is None:
                    return
                self._busy.add(worker)
            try:
                self._made(self._make(job, progress=Unwatched(self._progress), elsewhere=worker.call))
            except KeyboardInterrupt:
                return  # the job stays stale
            except BaseException as error:
                self._errors.append(error)
            finally:
                with self._changed:
                    self._busy.remove(worker)
                    self._changed.notify_all()

    def _interrupt(self) -> None:
        self.is_interrupted = True
        with self._changed:
            self._waiting.clear()
            for worker in self._busy:
                worker.interrupt()

    def _wait(self) -> None:
        with self._changed:
            while self._busy:
                self._changed.wait(0.2)  # on Windows, Ctrl-C does not end a wait

    def _wait_for_workers(self, later_modules: Sequence[str]) -> None:
        """After Ctrl-C, a search keeps the plans that it has, and other jobs stay stale."""
        try:
            for module in later_modules:
                if self._busy:
                    import_all([module])
            self._wait()
        except KeyboardInterrupt:
            self._interrupt()
            self._wait()

    def _abandon(self) -> None:
        with self._changed:
            self._waiting.clear()
            busy = list(self._busy)
        for worker in busy:
            worker.stop()
        self._wait()
