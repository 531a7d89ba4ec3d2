import gc
import os
from pathlib import Path

import pytest

# Each worker has one core, and idle BLAS threads would spin on the other's.
os.environ.setdefault("OMP_NUM_THREADS", "1")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip("the real data in ../shared/data is absent")
    return SHARED


@pytest.fixture(scope="module", autouse=True)
def frozen_libraries():
    """Spares each collection of garbage a walk through every library that has been imported so far."""
    gc.collect()
    gc.freeze()


def pytest_collection_modifyitems(items):
    """Whole runs come first. The small tests of the solver and the readers then keep both workers busy to the end."""
    items.sort(key=lambda item: not {"solver", "ingest"}.isdisjoint(item.path.parts[-3:]))
    items.sort(key=lambda item: item.path.name != "test_fresh_runs.py")  # by far the longest


@pytest.fixture(scope="session")
def folder_of_all_workers(tmp_path_factory, worker_id):
    """For a study that several files read. It is new in each session."""
    own = tmp_path_factory.getbasetemp()
    return own if worker_id == "master" else own.parent
