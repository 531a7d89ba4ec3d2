"""What a forecast must beat. Each gives flow in m3/s as (weeks, plants, leads), as forecast at the end of each week."""

import numpy as np

from pipelines.forecast.record import Record, harmonics, recent, regress, targets

_LAGS = 4


def persistence(record: Record, leads: int) -> np.ndarray:
    """Every later week is forecast to equal this one."""
    return np.repeat(record.flow_m3_s[:, :, None], leads, axis=2)


def seasonal_ar(record: Record, leads: int) -> np.ndarray:
    """A seasonal autoregression: for each plant and lead, log flow on its last four weeks and the time of year."""
    season = np.broadcast_to(harmonics(len(record.log))[:, None], (*record.log.shape, 5))
    inputs = np.concatenate([recent(record.log, _LAGS), season], axis=2)
    trained = slice(record.training_weeks)
    fitted = regress(inputs[trained], targets(record.log[trained], leads))
    return record.to_flow(np.einsum("wpi,pil->wpl", inputs, fitted))
