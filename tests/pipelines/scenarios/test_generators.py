import numpy as np
import pytest
from scipy.stats import spearmanr

from pipelines.scenarios import baselines, scores
from pipelines.scenarios.components import Components
from pipelines.scenarios.marginals import day_of_year, generated_months, month_of, onto_history
from tests.support import weather

HISTORY = weather(1461, 12).astype(np.float32)
DATES = np.datetime64("2015-01-01") + np.arange(1461)


def lag1(values):
    return np.corrcoef(values[1:], values[:-1])[0, 1]


def test_ranks_take_historical_quantiles_within_their_pool():
    history, found = np.array([[0.1], [0.3], [0.8], [0.6]]), np.array([[5.0], [-5], [9], [7]])
    assert onto_history(found, np.array([0, 0, 1, 1]), history, np.array([0, 0, 1, 1])).ravel().tolist() == [
        0.3,
        0.1,
        0.8,
        0.6,
    ]


def test_the_calendar():
    assert day_of_year(np.array(["2016-01-01", "2016-12-31", "2015-12-31"], "datetime64[D]")).tolist() == [0, 364, 364]
    assert np.bincount(generated_months(730))[:3].tolist() == [62, 56, 62]


def test_the_gaussian_is_truncated_and_the_copula_keeps_marginals_and_ranks():
    normal, copula = (
        draw(HISTORY, 20_000, np.random.default_rng(0)) for draw in (baselines.gaussian, baselines.copula)
    )
    assert (normal.min(axis=0) == HISTORY.min(axis=0)).all()
    assert normal.mean(axis=0) == pytest.approx(HISTORY.mean(axis=0), abs=0.02)
    assert np.quantile(copula, [0.05, 0.5, 0.95], axis=0) == pytest.approx(
        np.quantile(HISTORY, [0.05, 0.5, 0.95], axis=0), abs=0.003
    )
    assert spearmanr(copula).statistic == pytest.approx(spearmanr(HISTORY).statistic, abs=0.04)


def test_the_bootstrap_takes_unbroken_runs_from_the_right_season():
    kept = np.delete(np.arange(1461), np.s_[100:130])
    rows = baselines.bootstrap(kept[:, None], DATES[kept], 3650, 14, np.random.default_rng(0)).ravel()
    assert np.abs((day_of_year(DATES[rows]) - np.arange(3650) + 182) % 365 - 182).max() <= 16
    assert 0.88 < (np.diff(rows) == 1).mean() < 0.94


@pytest.mark.parametrize("missing", [0, 0.3])
def test_the_autoregression_recovers_a_known_memory_despite_gaps(missing):
    random, series = np.random.default_rng(0), np.zeros((6000, 1), np.float32)
    for day in range(1, 6000):
        series[day] = 0.8 * series[day - 1] + 0.6 * random.standard_normal()
    days = np.flatnonzero(random.random(6000) >= missing)
    drawn = Components.fit(series[days], days).process(20_000, random)[:, 0]
    assert (lag1(drawn), drawn.std()) == pytest.approx((0.8, 1), abs=0.04)


def test_mmd_equals_its_definition():
    real, other = HISTORY[:30], HISTORY[200:220]
    mmd = scores.Mmd(real)

    def mean_kernel(first, second):
        pairs = [(x, y) for i, x in enumerate(first) for j, y in enumerate(second) if first is not second or i != j]
        return np.mean([np.exp(-((x - y) ** 2).sum() / mmd._two_sigma_squared) for x, y in pairs])

    literal = mean_kernel(real, real) + mean_kernel(other, other) - 2 * mean_kernel(real, other)
    assert mmd.whole(other) == pytest.approx(literal, abs=1e-5)
    resampled = mmd.resampled(other, other)
    assert resampled["real_synthetic"].mean() == pytest.approx(literal, abs=0.01)  # unbiased at any sample size
    assert resampled["real_real"].mean() == pytest.approx(0, abs=0.01)


def test_scores_of_known_distortions():
    assert scores.covariance_error(2 * HISTORY, HISTORY) == pytest.approx(3, abs=1e-4)
    assert scores.fleet_cvar_errors(1.2 * HISTORY, HISTORY) == pytest.approx(np.full(200, 0.2), abs=1e-4)
    pair = np.stack([HISTORY[:, 0], HISTORY[:, 0]], axis=1)
    assert scores.cross_technology_error(pair * [1, -1], pair, np.array([0, 1])) == pytest.approx(2)
    assert scores.nearest_day_distance(HISTORY[::3], HISTORY) == 0
    assert scores.nearest_day_distance(HISTORY, HISTORY, DATES) > 0.01


def trained(folder, history=HISTORY, dates=DATES, seed=1, steps=100, advance=lambda share: None):
    from pipelines.scenarios.temporal import TemporalGan
    from pipelines.scenarios.wgan import Trainer

    gan = TemporalGan(history, dates, seed)
    rows = Trainer(gan, seed, steps).train(folder / "checkpoint.npz", advance)
    return gan.sample(10_950, np.random.default_rng(0)), rows


def test_the_gan_keeps_seasons_memory_and_covariance_and_resumes_exactly(tmp_path):
    values, rows = trained(tmp_path / "whole")
    for month in (0, 6):
        assert values[generated_months(10_950) == month].mean(axis=0) == pytest.approx(
            HISTORY[month_of(DATES) == month].mean(axis=0), abs=0.005
        )
    assert lag1(values.mean(axis=1)) == pytest.approx(lag1(HISTORY.mean(axis=1)), abs=0.05)
    assert scores.covariance_error(values, HISTORY) < 0.03
    assert scores.nearest_day_distance(values, HISTORY) > 0.8 * scores.nearest_day_distance(HISTORY, HISTORY, DATES)
    assert sum(row["is_chosen"] for row in rows) == 1

    def kill(share):
        if share > 0.52:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        trained(tmp_path / "broken", advance=kill)
    shares = []
    resumed, resumed_rows = trained(tmp_path / "broken", advance=shares.append)
    assert shares[0] > 0.5 and resumed_rows == rows and (resumed == values).all()


@pytest.mark.parametrize(("errors", "chosen"), [([2.24, 2.36, 2.43, 2.41], 3), ([3, 1, 1.1, 2], 2), ([0, 0], 1)])
def test_the_latest_checkpoint_is_chosen_unless_it_is_clearly_worse(errors, chosen):
    from pipelines.scenarios.wgan import _chosen

    assert _chosen([{"step": step, "validation_error": error} for step, error in enumerate(errors)])["step"] == chosen


def test_the_gan_learns_dependence_that_no_gaussian_has(tmp_path):
    """Two sites that are uncorrelated, yet both far from usual on the same days."""
    random = np.random.default_rng(0)
    history = (1 / (1 + np.exp(random.standard_normal((1461, 2)) * random.choice([0.15, 1], (1461, 1))))).astype(
        np.float32
    )

    def togetherness(values):
        return spearmanr(np.abs(values - 0.5)).statistic

    assert togetherness(baselines.copula(history, 5000, random)) < 0.1
    assert togetherness(trained(tmp_path, history, steps=600)[0]) == pytest.approx(togetherness(history), abs=0.15)


def test_a_short_gappy_record_with_constant_sites_is_sound(tmp_path):
    days = np.flatnonzero(np.arange(90) % 7 < 5)
    history = np.hstack([HISTORY[days, :1], np.zeros((len(days), 1)), np.full((len(days), 1), 0.4)]).astype(np.float32)
    values, _ = trained(tmp_path, history, DATES[days], steps=4)
    assert values.mean(axis=0) == pytest.approx(history.mean(axis=0), abs=0.005)
    assert (values[:, 1] == 0).all() and values[:, 2] == pytest.approx(0.4)


def test_the_published_networks_have_their_published_sizes_and_fit_any_grid():
    from pipelines.scenarios.convolutional import critic_network, generator_network

    assert generator_network((25, 25, 3), 1, 0).count_params() == pytest.approx(8.23e6, rel=0.005)
    assert critic_network((25, 25, 3), 1, 0).count_params() == pytest.approx(4.66e6, rel=0.005)
    for shape in [(1, 1, 1), (17, 8, 2)]:
        assert generator_network(shape, 16, 0).output_shape[1:] == shape


def test_without_corrections_the_published_network_only_adds_the_mean_and_clips():
    from pipelines.scenarios.convolutional import ConvolutionalGan

    cells = np.array([np.arange(12) // 4, np.arange(12) % 4, np.zeros(12, int)])
    gan = ConvolutionalGan(HISTORY, cells, 0, "narrow", is_corrected=False)
    real, _, _ = gan.batch(np.array([0, 0]))
    days = np.asarray(real).reshape(-1, 12) + HISTORY.mean(axis=0)
    assert np.abs(days[:, None] - HISTORY).max(axis=2).min(axis=1).max() < 1e-6
    *others, bias = gan.generator.get_weights()
    gan.generator.set_weights([*(0 * weights for weights in others), bias + 0.55])
    expected = np.minimum(HISTORY.mean(axis=0) + 0.55, 1)
    assert gan.sample(5, np.random.default_rng(0)) == pytest.approx(np.tile(expected, (5, 1)), abs=1e-6)
