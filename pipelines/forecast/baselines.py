"""What a forecast must beat. Each gives (weeks, plants, leads) of flow, as forecast at the end of each week."""

import numpy as np

from pipelines.forecast.record import Record, harmonics, recent, regress, targets

_LAGS = 4


def persistence(record: Record, leads: int) -> np.ndarray:
    return np.repeat(record.flow_m3_s[:, :, None], leads, axis=2)


def seasonal_ar(record: Record, leads: int) -> np.ndarray:
    """For each plant and lead, log flow is regressed on its last weeks and on the time of year."""
    season = np.broadcast_to(harmonics(len(record.log))[:, None], (*record.log.shape, 5))
    inputs, trained = np.concatenate([recent(record.log, _LAGS), season], axis=2), slice(record.training_weeks)
    fitted = regress(inputs[trained], targets(record.log[trained], leads))
    return record.to_flow(np.einsum("wpi,pil->wpl", inputs, fitted))
