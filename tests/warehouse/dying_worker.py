"""Preloaded into each worker of a test's cluster: it logs finished tasks, and the first to store weather is killed."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from distributed import WorkerPlugin

FOLDER = Path(os.environ["OFFING_TEST_FOLDER"])


class LogFinished(WorkerPlugin):
    def transition(self, key, start, finish, **_):
        if (start, finish) == ("executing", "memory"):
            with (FOLDER / "finished.log").open("a") as log:
                log.write(f"{os.getpid()} {key}\n")


async def dask_setup(worker):
    opened = []

    def die_while_writing(event, arguments):
        """At the third file that a task opens in the workspace, so that it leaves half of its work behind."""
        if event == "open" and str(arguments[0]).startswith(str(FOLDER / "remote")):
            opened.append(arguments[0])
            if len(opened) == 3:
                (task,) = worker.state.executing
                with suppress(FileExistsError):  # another worker has died already
                    with (FOLDER / "killed.log").open("x") as log:
                        log.write(f"{os.getpid()} {task.key}")
                    os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(die_while_writing)
    await worker.plugin_add(LogFinished())
