"""Running independent tasks through Dask: in local threads, or on a cluster that shares this file system."""

import logging
from collections.abc import Callable, Iterator, Sequence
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
        import dask
        from dask.callbacks import Callback
        from dask.system import CPU_COUNT

        with Callback(posttask=lambda key, result, graph, state, worker: advance(len(state["finished"]) / len(tasks))):
            delayed = [
                dask.delayed(task, name=f"task-{i}", traverse=False)(dask_key_name=f"result-{i}")
                for i, task in enumerate(tasks)
            ]
            return list(dask.compute(*delayed, scheduler="threads", num_workers=min(CPU_COUNT, _LOCAL_THREADS)))
    with connected(scheduler) as client:
        import distributed

        futures = [client.submit(task, pure=False) for task in tasks]
        try:
            for done, _ in enumerate(distributed.as_completed(futures, client.loop, with_results=True), 1):
                advance(done / len(tasks))
        except distributed.KilledWorker as error:
            raise RunError(f"A task killed every worker that tried it, perhaps for want of memory: {error}") from None
        return list(client.gather(futures))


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
