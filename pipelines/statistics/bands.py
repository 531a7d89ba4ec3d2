"""How far a plan's true CVaR or mean could be from what one record of weather shows, by a block bootstrap.

Calm days come in spells, and some years are calmer than others, so days cannot be resampled one by one. Whole years are
drawn with replacement instead. A record of under five years has too few, so its months are drawn, each from the same
season. Of n blocks, n - 1 are drawn, which gives the right variance however small n is (Rao and Wu, Journal of the
American Statistical Association, 1988).
"""

from dataclasses import dataclass

import numpy as np

from pipelines.statistics.cvar import cvar

RESAMPLES = 500
FEWEST_YEARS = 5
YEAR_HOURS = 8766
_FEWEST_BLOCKS = 5
_SHORT_RECORD_BLOCKS = 8
_SEASONS_MONTHS = (1, 2, 3, 4, 6, 12)


@dataclass(frozen=True)
class Resamples:
    """Draws of blocks from one record. Every plan is put on the same draws, so that their errors can be subtracted."""

    block_of: np.ndarray  # each step's
    weights: np.ndarray  # (resamples, blocks): how much each block counts
    student_t: float  # standard errors from the middle of a 90% band to its end

    @classmethod
    def of(cls, times: np.ndarray, random: np.random.Generator) -> "Resamples | None":
        """For steps at these times. None if they are only a handful, which say nothing of their own error."""
        from scipy.special import stdtrit  # slow to import, and a worker that only solves has no use for it

        if len(times) < _FEWEST_BLOCKS:
            return None
        block_of, season_of = _blocks(times)
        weights = np.empty((RESAMPLES, len(season_of)))
        seasons = np.unique(season_of)
        for season in seasons:
            count = int((season_of == season).sum())
            drawn = random.multinomial(count - 1, np.full(count, 1 / count), RESAMPLES)
            weights[:, season_of == season] = drawn * count / (count - 1)
        freedom = len(season_of) - len(seasons)
        if len(seasons) > 1:  # the worst days crowd into a third of the year, so only those months tell of them
            freedom = max(round(freedom / 3), 2)
        return cls(block_of, weights, float(stdtrit(freedom, 0.95)))

    def cvar_errors_mw(self, output_mw: np.ndarray, alpha: float) -> np.ndarray:
        """Each resample's CVaR less the record's own, as (plans, resamples), from output as (plans, steps)."""
        sizes = alpha * (self.weights @ np.bincount(self.block_of))[:, None]
        return np.array([self._cvar_mw(series, sizes) for series in output_mw]) - cvar(output_mw, alpha)[:, None]

    def mean_errors_mw(self, output_mw: np.ndarray) -> np.ndarray:
        """The same for the mean."""
        sums = np.array([np.bincount(self.block_of, series) for series in output_mw])
        return sums @ self.weights.T / (self.weights @ np.bincount(self.block_of)) - output_mw.mean(axis=1)[:, None]

    def _cvar_mw(self, series: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """One plan's CVaR in each resample, without building the resamples. `sizes` are the steps in their tails.

        The series is sorted once, and each tail is filled from the lowest steps, each with its block's weight.
        """
        order = np.argsort(series)
        depth = int(1.5 * sizes.max()) + 1
        blocks = self.weights.shape[1]
        while (
            depth < len(series)
            and (self.weights @ np.bincount(self.block_of[order[:depth]], minlength=blocks) < sizes[:, 0]).any()
        ):
            depth = int(1.5 * depth) + 1
        lowest = order[:depth]
        # Row k: how many of the k lowest steps each block has, and their sum.
        is_in_block = np.zeros((len(lowest) + 1, blocks))
        is_in_block[np.arange(len(lowest)) + 1, self.block_of[lowest]] = 1
        counts = is_in_block.cumsum(axis=0)
        sums_mw = (is_in_block * np.append(0, series[lowest])[:, None]).cumsum(axis=0)
        # Bisect, in all resamples at once, for the most steps that fit in the tail. The next one fills the rest.
        fitting = np.zeros(len(sizes), int)
        for stride in 2 ** np.arange(len(lowest).bit_length())[::-1]:
            trial = np.minimum(fitting + stride, len(lowest) - 1)
            fitting = np.where((self.weights * counts[trial]).sum(axis=1) < sizes[:, 0], trial, fitting)
        rest = sizes[:, 0] - (self.weights * counts[fitting]).sum(axis=1)
        return ((self.weights * sums_mw[fitting]).sum(axis=1) + rest * series[lowest[fitting]]) / sizes[:, 0]


def _blocks(times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The block of each step, and the season of each block. Every season has at least two blocks."""
    hours = (times - times[0]).astype("timedelta64[h]").astype(int)
    span_hours = hours[-1] + np.diff(hours).min()
    years, block_of = np.unique(hours * max(round(span_hours / YEAR_HOURS), 1) // span_hours, return_inverse=True)
    if len(years) >= FEWEST_YEARS:
        return block_of, np.zeros(len(years), int)
    months, block_of = np.unique(hours * max(round(12 * span_hours / YEAR_HOURS), 1) // span_hours, return_inverse=True)
    if len(months) < _SHORT_RECORD_BLOCKS:
        count = min(len(hours), _SHORT_RECORD_BLOCKS)
        return np.arange(len(hours)) * count // len(hours), np.zeros(count, int)
    seasons = (months % 12 // width for width in _SEASONS_MONTHS)
    return block_of, next(season_of for season_of in seasons if 1 not in np.bincount(season_of))


@dataclass(frozen=True)
class Margins:
    """Half the width of the 90% band, in MW, on each plan's figure and on the difference between any two."""

    level_mw: np.ndarray  # (plans,)
    gain_mw: np.ndarray  # (plans, plans)

    @classmethod
    def of(cls, errors_mw: np.ndarray, student_t: float) -> "Margins":
        covariance = np.atleast_2d(np.cov(errors_mw))
        variance = covariance.diagonal()
        gain_variance = np.maximum(variance[:, None] + variance - 2 * covariance, 0)
        return cls(student_t * np.sqrt(variance), student_t * np.sqrt(gain_variance))

    @classmethod
    def unknown(cls, plans: int) -> "Margins":
        return cls(np.full(plans, np.nan), np.full((plans, plans), np.nan))

    def with_independent(self, other: "Margins") -> "Margins":
        return Margins(np.hypot(self.level_mw, other.level_mw), np.hypot(self.gain_mw, other.gain_mw))

    def at_least(self, other: "Margins") -> "Margins":
        return Margins(np.maximum(self.level_mw, other.level_mw), np.maximum(self.gain_mw, other.gain_mw))
