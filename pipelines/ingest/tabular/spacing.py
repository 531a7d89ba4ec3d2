"""The time step of a series, from its stamps."""

import numpy as np

_SUSTAINED = 24  # equal gaps in a row, beyond which they are a step and not missing rows


def steps_s(times: np.ndarray) -> tuple[int, ...]:
    """Of sorted, distinct times: the usual gap, and any other that holds for a stretch. Shortest first."""
    gaps = np.diff(times.astype("datetime64[s]").astype("int64"))
    if not len(gaps):
        return ()
    starts = np.flatnonzero(np.diff(gaps, prepend=-1))
    sustained = gaps[starts[np.diff(starts, append=len(gaps)) >= _SUSTAINED]]
    return tuple(sorted({int(np.quantile(gaps, 0.5, method="lower")), *sustained.tolist()}))
