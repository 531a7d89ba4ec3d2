"""What the network knows of a plant at the end of a week. Nothing here looks at a later week."""

import numpy as np

from pipelines.forecast.record import Record, harmonics, recent, regress, shifted

_FLOW_LAGS = 6
_RAIN_LAGS = 4
_STATIONS = 4
_MEMORIES_WEEKS = (13, 52)


def _memory(values: np.ndarray, weeks: int) -> np.ndarray:
    """The mean of the known values among the last weeks."""

    def window_sums(addends: np.ndarray) -> np.ndarray:
        totals = np.cumsum(addends, axis=0, dtype=float)
        return totals - np.nan_to_num(shifted(totals, weeks))

    sums = window_sums(np.nan_to_num(values))
    counts = window_sums(np.isfinite(values))
    return sums / np.maximum(counts, 1)


def _spread(values: np.ndarray) -> np.ndarray:
    """The root mean square of each column's known values, and never too small to divide by."""
    counts = np.maximum(np.isfinite(values).sum(axis=0), 1)
    mean_square = np.nansum(values**2, axis=0) / counts
    return np.maximum(np.sqrt(mean_square), 1e-3)


def catchments(record: Record) -> np.ndarray:
    """Which rain gauges matter to which plant, as weights of shape (stations, plants).

    No map of the basins is needed. A plant's surprise is the part of its flow that its last two weeks do not predict,
    and its gauges are the four whose rain, in that week and the one before, correlates best with that.
    """

    def unusual(values: np.ndarray) -> np.ndarray:
        return (values - record.seasonal(values))[: record.training_weeks]

    flow = unusual(record.log)
    rain = unusual(np.sqrt(record.rain_mm))
    past = shifted(recent(flow, 2), 1)
    surprise = flow - np.einsum("wpi,pi->wp", past, regress(past, flow[:, :, None])[..., 0])
    rain = rain + shifted(rain, 1)
    agreement = np.nan_to_num(rain / _spread(rain)).T @ np.nan_to_num(surprise / _spread(surprise)) / len(flow)
    least = np.sort(agreement, axis=0)[-min(_STATIONS, len(agreement))]
    return np.where(agreement >= least, np.maximum(agreement, 1e-3) ** 4, 0)


def _rain(record: Record) -> list[np.ndarray]:
    """Features of each plant's own rain: the days of this week, the last weeks, the usual amount and a slow mean.

    They are of the root of the rain, which is less skewed, and all but the usual amount are departures from it.
    """
    weights = catchments(record)

    def local(values: np.ndarray) -> np.ndarray:
        known = np.isfinite(values) @ weights
        return np.sqrt(np.nan_to_num(values) @ weights / np.where(known > 0, known, np.nan))

    weekly = local(record.rain_mm)
    usual = record.seasonal(weekly)
    scale = _spread(weekly[: record.training_weeks])[:, None]
    days = local(record.daily_rain_mm).transpose(0, 2, 1) - usual[:, :, None]
    slow = np.stack([usual, _memory(weekly - usual, _MEMORIES_WEEKS[0])], axis=2)
    return [part / scale for part in (days, recent(weekly - usual, _RAIN_LAGS), slow)]


def features(record: Record, leads: int) -> np.ndarray:
    """The network's inputs as (weeks, plants, features), standardised by the training weeks.

    They are the recent departures of log flow from its seasonal norm, the days within this week, slow means of that
    departure, how the norm is about to change, the time of year, and the rain. What is unknown is taken as usual.
    """
    usual = record.seasonal(record.log)
    trained = slice(record.training_weeks)
    anomaly = record.log - usual
    shape = record.log.shape
    ahead = sorted({1, (leads + 1) // 2, leads})
    parts = [
        recent(anomaly, _FLOW_LAGS),
        record.to_log(record.daily_flow_m3_s).transpose(0, 2, 1) - record.log[:, :, None],
        np.stack([_memory(anomaly, weeks) for weeks in _MEMORIES_WEEKS], axis=2),
        np.stack([record.seasonal(record.log, lead) - usual for lead in ahead], axis=2),
        np.stack([usual - usual[trained].mean(axis=0), np.broadcast_to(_spread(anomaly[trained]), shape)], axis=2),
        np.broadcast_to(harmonics(shape[0])[:, None, 1:3], (*shape, 2)),
        *(_rain(record) if record.rain_mm.shape[1] else []),
    ]
    values = np.nan_to_num(np.concatenate(parts, axis=2))
    seen = values[trained][np.isfinite(record.log[trained])]
    return np.clip((values - seen.mean(axis=0)) / np.maximum(seen.std(axis=0), 1e-3), -6, 6).astype(np.float32)
