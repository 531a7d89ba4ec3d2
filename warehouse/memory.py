"""When a process gives freed memory back: seldom within a step, which is faster, and always after a large one."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_USUAL_THRESHOLD = 700  # Python's own
_SELDOM_THRESHOLD = 100_000
_M_TRIM_THRESHOLD = -1  # as in glibc's malloc.h
_M_MMAP_THRESHOLD = -3
_LARGEST_REUSED_BYTES = 8 * 2**20  # a century of hours
_MOST_KEPT_BYTES = 32 * 2**20


def _glibc() -> ctypes.CDLL | None:
    if sys.platform != "linux":
        return None
    library = ctypes.CDLL(None)
    return library if hasattr(library, "malloc_trim") else None


def tune_own_process() -> None:
    """For the command and its workers. A user's own Python is left as it is."""
    # Imports make a million objects that are never garbage. By default they are walked again and again.
    gc.set_threshold(_SELDOM_THRESHOLD)
    # A search makes and frees a few long series in each round. By default each is paged in anew.
    glibc = _glibc()
    if glibc:
        glibc.mallopt(_M_MMAP_THRESHOLD, _LARGEST_REUSED_BYTES)
        glibc.mallopt(_M_TRIM_THRESHOLD, _MOST_KEPT_BYTES)


def release_memory() -> None:
    """So that one step's peak does not lie under all the steps after it."""
    import pyarrow as pa

    pa.default_memory_pool().release_unused()
    # glibc keeps what was freed in the middle of its heaps until it is asked.
    glibc = _glibc()
    if glibc:
        glibc.malloc_trim(0)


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
