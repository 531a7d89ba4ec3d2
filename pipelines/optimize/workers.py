"""When a run's worker processes start, and what a process imports while it waits. All this affects speed alone.

It imports little, so that the first worker can start before the rest of Offing is loaded.
"""

from pathlib import Path

from warehouse.workers import Worker, spare_cores, start_workers

_OF_JOBS = ("pipelines.study", "pipelines.optimize.jobs")
AFTER_SEARCHES = ("scipy.special", "pipelines.report.page", "warehouse.publish.publication")


def for_an_edit(workspace: Path, command: str) -> list[Worker]:
    """In a workspace that exists the searches come at once, so a worker's imports must go beside our own."""
    may_search = workspace.is_dir() and command in ("run", "optimize")
    return start_workers(min(spare_cores(), 1) if may_search else 0, _OF_JOBS)


def lacking(running: int, jobs: int) -> list[Worker]:
    """Start as many more as can be kept busy."""
    wanted = min(spare_cores(), jobs - 1)
    return start_workers(wanted - running, _OF_JOBS)
