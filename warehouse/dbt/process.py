"""dbt in a process of its own, since it keeps its database locked for as long as it lives.

Importing dbt takes seconds. Where there is `fork`, one process imports it and each call is a copy of that.
"""

import atexit
import json
import os
import signal
import subprocess
import sys
from collections.abc import Generator
from functools import cache
from pathlib import Path

_END = "\0"  # then the exit status


def serve() -> None:
    from dbt.cli.main import cli

    for request in sys.stdin:
        folder, environment, arguments = json.loads(request)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the call alone
        if not hasattr(os, "fork") or not (child := os.fork()):
            signal.signal(signal.SIGINT, signal.default_int_handler)
            os.chdir(folder)
            os.environ.update(environment)
            sys.argv[1:] = arguments
            cli()
        print(f"\n{_END}{os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])}", flush=True)


@cache
def _server() -> subprocess.Popen:
    environment = {key: value for key, value in os.environ.items() if not key.startswith("DBT_")}
    environment |= {"DBT_SEND_ANONYMOUS_USAGE_STATS": "false", "DO_NOT_TRACK": "1", "PYTHONUTF8": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    server = subprocess.Popen([sys.executable, "-P", __file__], env=environment, encoding="utf-8", **pipes)  # type: ignore[call-overload]
    atexit.register(server.kill)
    return server


def call(folder: Path, environment: dict[str, str], arguments: list[str]) -> Generator[str | int, None, None]:
    """Each line that dbt prints, and last its exit status."""
    if _server().poll() is not None:
        _server.cache_clear()
    server, is_done = _server(), False
    assert server.stdin and server.stdout
    try:
        print(json.dumps([str(folder.resolve()), environment, arguments]), file=server.stdin, flush=True)
        for line in server.stdout:
            if is_done := line.startswith(_END):
                break
            yield line
        yield int(line[1:]) if is_done else server.wait()
    finally:
        if not is_done:  # what it has yet to print would be taken for the next call's
            server.kill()
            server.wait()
            server.stdout.close()


if __name__ == "__main__":
    serve()
