"""Other processes of this machine that take a share of a step's jobs. Threads would not do: a search is mostly Python.

A worker is sent a pickled function, and sends back what that returns or raises. It ends as soon as its parent does.
The standard library's pools would import the user's own script again in each process, and outlive a killed parent.
"""

import _thread
import importlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Any

from warehouse.cluster import cores
from warehouse.errors import RunError
from warehouse.memory import tune_own_process

_MOST_WORKERS = 3
_INTERRUPT = "interrupt"
Task = bytes | list[str]  # a pickled function, or modules to import
# It takes its parent's path before it imports anything of ours, and so runs the same code.
_START = "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from warehouse.workers import serve; serve()"


def spare_cores() -> int:
    """`OMP_NUM_THREADS` limits them, as it does in the numerical libraries."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    allowed = min(cores(), int(limit)) if limit.isdigit() and int(limit) else cores()
    return min(allowed - 1, _MOST_WORKERS)


def cores_each() -> int:
    """For each process, while all are busy."""
    return cores() // min(cores(), _MOST_WORKERS + 1)


class Worker:
    """It starts at once, and imports these modules while its parent gets on with other work."""

    def __init__(self, modules: Sequence[str]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Ctrl-C is its parent's to pass on.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._sending = threading.Lock()
        self._starting = threading.Lock()
        self._is_ready = False
        self._send(sys.path)
        self._send(list(modules))

    def import_ahead(self, modules: Sequence[str]) -> None:
        """Have it import these too, before its next task. Nobody waits for that."""
        self._send(list(modules))

    def _send(self, message: Any) -> None:
        assert self._process.stdin is not None
        pickled = pickle.dumps(message)
        with self._sending, suppress(OSError, ValueError):  # its end shows when its answer is read
            self._process.stdin.write(pickled)
            self._process.stdin.flush()

    def _receive(self) -> Any:
        assert self._process.stdout is not None
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.stop()
            remedy = "Set OMP_NUM_THREADS=1 to run one job at a time."
            raise RunError(f"A second process was ended, perhaps for want of memory. {remedy}") from None

    def wait_until_ready(self) -> bool:
        """False if it never will be, or has died."""
        with self._starting, suppress(RunError):
            self._is_ready = self._is_ready or self._receive()
        return self._is_ready and self._process.poll() is None

    def call(self, task: Callable[[], Any]) -> Any:
        self._send(pickle.dumps(task))
        value, error = self._receive()
        if error:
            raise error
        return value

    def interrupt(self) -> None:
        """As Ctrl-C would, if it has a task."""
        self._send(_INTERRUPT)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                assert pipe is not None
                pipe.close()


def start_workers(count: int, modules: Sequence[str]) -> list[Worker]:
    """Fewer or none where no process can be started."""
    workers = []
    with suppress(OSError):
        for _ in range(count):
            workers.append(Worker(modules))
    return workers


def serve() -> None:
    """A worker's whole life."""
    tune_own_process()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the answers
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    modules = pickle.load(sys.stdin.buffer)
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    # On Windows, an import can wait for good while another thread reads standard input. So this reads a copy.
    messages = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_listen, args=(messages, tasks), daemon=True).start()
    import_all(modules)
    answer: Any = True
    while True:
        answers.write(pickle.dumps(answer))
        answers.flush()
        task = tasks.get()
        while isinstance(task, list):
            import_all(task)
            task = tasks.get()
        answer = _outcome(task)


def import_all(modules: Sequence[str]) -> None:
    """One that is lacking is left for the job that needs it to report."""
    for module in modules:
        with suppress(ImportError):
            importlib.import_module(module)


def _listen(messages: IO[bytes], tasks: "queue.SimpleQueue[Task]") -> None:
    try:
        while True:
            message = pickle.load(messages)
            if message == _INTERRUPT:
                _thread.interrupt_main()
            else:
                tasks.put(message)
    finally:
        os._exit(0)


def _outcome(task: bytes) -> tuple[Any, BaseException | None]:
    """What it returns, or else what it raises."""
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            return pickle.loads(task)(), None
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
    except BaseException as error:
        error.add_note(traceback.format_exc())
        return None, error
