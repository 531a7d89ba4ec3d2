"""Preloaded into each worker of a test's cluster: it logs finished tasks, and the first to be busy is killed."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from distributed import WorkerPlugin

FOLDER = Path(os.environ["OFFING_TEST_FOLDER"])
LAST_FILE = os.environ.get("OFFING_TEST_LAST_FILE")


class LogFinished(WorkerPlugin):
    def transition(self, key, start, finish, **_):
        if (start, finish) == ("executing", "memory"):
            with (FOLDER / "finished.log").open("a") as log:
                log.write(f"{os.getpid()} {key}\n")


async def dask_setup(worker):
    opened = []

    def die_while_writing(event, arguments):
        """At the third file opened in the workspace, or at the one named. So it leaves half of its work behind."""
        if event == "open" and str(arguments[0]).startswith(str(FOLDER / "remote")):
            opened.append(arguments[0])
            if str(arguments[0]).endswith(LAST_FILE) if LAST_FILE else len(opened) == 3:
                (task,) = worker.state.executing
                with suppress(FileExistsError):  # another worker has died already
                    with (FOLDER / "killed.log").open("x") as log:
                        log.write(f"{os.getpid()} {task.key}")
                    os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(die_while_writing)
    await worker.plugin_add(LogFinished())
