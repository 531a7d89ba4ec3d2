"""Running independent tasks: in local threads, or on a Dask cluster that shares this file system."""

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from warehouse.errors import InputError, RunError, import_extra
from warehouse.progress import Advance

_LOCAL_THREADS = 4  # each holds a block of a few hundred MB
_CONNECT_S = 10


def compute(tasks: Sequence[Callable[[], Any]], scheduler: str | None, advance: Advance) -> list[Any]:
    """The tasks' results, in order. A task must be safe to run again, since its worker may die."""
    if not tasks:
        return []
    if scheduler is None:
        return _in_threads(tasks, advance)
    with connected(scheduler) as client:
        return compute_on(client, tasks, advance)


def compute_on(client: Any, tasks: Sequence[Callable[[], Any]], advance: Advance) -> list[Any]:
    import distributed

    futures = [client.submit(task, pure=False) for task in tasks]
    try:
        for done, future in enumerate(futures, 1):
            future.result()
            advance(done / len(tasks))
    except distributed.KilledWorker as error:
        raise RunError(f"A task killed every worker that tried it, perhaps for want of memory: {error}") from None
    return list(client.gather(futures))


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_threads(tasks: Sequence[Callable[[], Any]], advance: Advance) -> list[Any]:
    """If several fail, the error is that of the first in their order, so that each run reports the same."""
    pool = ThreadPoolExecutor(min(cores() + 1, _LOCAL_THREADS))  # one more, for the waits on files and their locks
    try:
        results = []
        for future in [pool.submit(task) for task in tasks]:
            results.append(future.result())
            advance(len(results) / len(tasks))
        return results
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def connected(scheduler: str) -> Iterator[Any]:
    distributed = import_extra("distributed", "cluster", "--scheduler")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "Start `dask scheduler` and its workers, or leave the option out."
        raise InputError("--scheduler", f"no Dask scheduler answers at {scheduler} ({error})", remedy) from None
    with client:
        yield client
