"""The corrections, on days from the Gaussian autoregression, which is the GAN before any training."""

import numpy as np
import polars as pl
import pytest
from scipy import sparse
from scipy.optimize import linprog
from scipy.special import ndtr

from pipelines.scenarios import scores, years
from pipelines.scenarios.components import Components
from pipelines.scenarios.correction import capacity_factors
from pipelines.scenarios.marginals import Marginals, generated_months, month_of, normal_scores, onto_history
from tests.support import weather

DATES = np.arange("2010-01-01", "2017-01-01", dtype="datetime64[D]")


def plain_and_corrected(history, dates=DATES, days=3650):
    history, random = history.astype(np.float32), np.random.default_rng(0)
    components = Components.fit(normal_scores(history, month_of(dates)), dates.astype(int))
    learned = components.process(days, random)
    plain = learned @ components.loadings + components.rest_scores(days, random)
    return (
        onto_history(plain, generated_months(days), history, month_of(dates)),
        capacity_factors(components, learned, history, dates, random),
    )


def worst_days(output):
    return np.sort(output)[: len(output) // 20].mean()


def firmest(values):
    """The shares with the highest 5% CVaR, from the linear program of Rockafellar and Uryasev."""
    days, sites = values.shape
    return linprog(
        np.r_[np.zeros(sites), -1, np.full(days, 20 / days)],
        A_ub=sparse.hstack([-values, np.ones((days, 1)), -sparse.eye(days)]),
        b_ub=np.zeros(days),
        A_eq=[np.r_[np.ones(sites), np.zeros(days + 1)]],
        b_eq=[1],
    ).x[:sites]


def test_an_optimised_plan_gets_what_it_was_promised_despite_shared_winter_lulls():
    history = np.hstack([weather(len(DATES), 4, seed) for seed in range(3)])
    is_lull = (month_of(DATES) < 2) & (np.random.default_rng(0).random(len(DATES)) < 0.15)
    history[is_lull, :10] *= 0.2  # all sites but two
    plain, corrected = plain_and_corrected(history)

    shares = firmest(plain)
    assert worst_days(plain @ shares) > 1.05 * worst_days(history @ shares)
    shares = firmest(corrected)
    assert worst_days(corrected @ shares) == pytest.approx(worst_days(history @ shares), rel=0.015)
    assert worst_days(history @ shares) > 0.99 * worst_days(history @ firmest(history))
    assert scores.nearest_day_distance(corrected, history) > 0.9 * scores.nearest_day_distance(history, history, DATES)


def test_good_and_bad_years_have_the_spread_of_real_ones():
    history, year = weather(len(DATES), 6, memory=0.3), DATES.astype("datetime64[Y]").astype(int) - 40
    history[:, :3] *= np.array([1, 0.88, 1.1, 1.04, 0.92, 1.08, 0.97])[year, None]  # the other sites have steady years
    plain, corrected = plain_and_corrected(history, days=10_950)

    def spread(output, labels):
        return pl.DataFrame({"output": output, "year": labels}).group_by("year").mean()["output"].std()

    new_year = np.arange(10_950) // 365
    assert spread(plain[:, 0], new_year) < 0.6 * spread(history[:, 0], year)
    for shares in ([1, 0, 0, 0, 0, 0], [0, 0, 0, 1, 1, 1], [1, 1, 1, 1, 1, 1]):
        assert spread(corrected @ shares, new_year) == pytest.approx(spread(history @ shares, year), rel=0.1)


@pytest.mark.parametrize("real_years", [5, 40])
def test_new_years_have_the_covariance_of_real_ones(real_years):
    random = np.random.default_rng(0)
    real = random.standard_normal((real_years, 8))
    drawn = years.draw_anomalies(real, 30, random)
    assert np.cov(drawn.T) == pytest.approx(np.cov(real.T)) and drawn.mean(axis=0) == pytest.approx(np.zeros(8))
    assert years.draw_anomalies(real[:4], 30, random) is None


def test_a_missing_season_does_not_make_a_good_year_and_a_part_year_does_not_count():
    dates = np.delete(DATES[:-200], np.s_[365:420])
    seasons_alone = (month_of(dates) > 1).astype(float)[:, None]
    assert years.real_anomalies(seasons_alone, dates).tolist() == [[0]] * 6


def test_slopes_of_a_uniform_distribution():
    history, drawn = np.linspace(0, 1, 999)[:, None], np.random.default_rng(0).standard_normal((20_000, 1))
    slopes = Marginals(np.zeros(20_000, int), history, np.zeros(999, int)).slopes(drawn)
    assert slopes == pytest.approx(ndtr(drawn + 0.5) - ndtr(drawn - 0.5), abs=0.01)


def test_sites_that_are_often_still_or_constant_keep_their_covariance():
    history = np.maximum(weather(len(DATES), 10) - np.linspace(0, 0.6, 10), 0)
    history[:, 4] = 0.3
    _, corrected = plain_and_corrected(history)
    assert scores.covariance_error(corrected, history) < 0.03 and corrected[:, 4] == pytest.approx(0.3)
