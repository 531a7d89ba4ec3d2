"""Giving freed memory back to the system, so that one step's peak does not lie under all the steps after it."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa

_USUAL_THRESHOLD = 700  # Python's own


def release_memory() -> None:
    pa.default_memory_pool().release_unused()
    # glibc keeps what was freed in the middle of its heaps until it is asked. Other C libraries lack the call.
    if sys.platform == "linux":
        trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        if trim:
            trim(0)


@contextmanager
def releasing_memory() -> Iterator[None]:
    """Release memory before and after. As a decorator, the second comes when the function's arrays are gone."""
    release_memory()
    yield
    gc.collect()  # TensorFlow's compiled functions and Pyomo's models are held by reference cycles
    release_memory()


@contextmanager
def collecting_often() -> Iterator[None]:
    """The command collects garbage seldom, to start sooner. Work that discards one large model after another cannot."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_USUAL_THRESHOLD)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
