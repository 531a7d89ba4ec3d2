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


def pytest_collection_finish():
    gc.freeze()  # spares each collection of garbage a walk through every library that the tests import
