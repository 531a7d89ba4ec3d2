"""The plugin of `make quick`. It skips a test as soon as that starts a study, another program or TensorFlow.

So no list has to be kept. The CLI, dbt and the browser are all other programs. Mark a test `slow` only if it takes long
for some other reason.
"""

import subprocess
import sys

import pytest

from warehouse.workspace import Workspace


def skip(what):
    pytest.skip(f"not quick: it starts {what}")


def skip_at_tensorflow(event, arguments):
    if event == "import" and arguments[0] in ("tensorflow", "keras"):
        skip("TensorFlow")


@pytest.fixture(scope="session", autouse=True)
def only_quick_tests():
    assert "tensorflow" not in sys.modules, "a test file imports TensorFlow at its top: import it inside the test"
    sys.addaudithook(skip_at_tensorflow)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Workspace, "remember_study", lambda *_: skip("a study"))  # the first thing that a run does
        patch.setattr(subprocess.Popen, "__init__", lambda *_, **__: skip("another program"))
        yield
