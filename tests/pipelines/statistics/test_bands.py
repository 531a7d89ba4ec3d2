import numpy as np
import pytest

from pipelines.statistics.bands import Margins, Resamples
from pipelines.statistics.cvar import cvar, worst
from tests.support import hours


def test_cvar_counts_the_boundary_scenario_in_part():
    output = np.array([7.0, 1, 4])
    tail, shares = worst(output, 0.5)
    assert cvar(output, 0.5) == pytest.approx(2) == output[tail] @ shares
    assert cvar(output, 1) == 4
    assert cvar(output, 0.01) == pytest.approx(1)


def resamples(days, seed=0):
    return Resamples.of(hours(days, step=24), np.random.default_rng(seed))


def test_resampling_equals_literally_joining_the_drawn_years():
    years = np.random.default_rng(0).gamma(2, size=(6, 365)) * np.arange(1, 7)[:, None]
    drawn = resamples(years.size)
    counts = (drawn.weights * 5 / 6).round().astype(int)
    assert (counts.sum(axis=1) == 5).all() and drawn.student_t == pytest.approx(2.01505)
    joined = [np.repeat(years, count, axis=0).ravel() for count in counts]
    assert drawn.cvar_errors_mw(years.reshape(1, -1), 0.05)[0] == pytest.approx(
        [cvar(record, 0.05) - cvar(years.ravel(), 0.05) for record in joined]
    )
    assert drawn.mean_errors_mw(years.reshape(1, -1))[0] == pytest.approx([r.mean() - years.mean() for r in joined])


def test_the_margin_of_a_mean_is_that_of_students_interval():
    years = np.random.default_rng(0).normal(10, 1, 7)
    drawn = resamples(7 * 365)
    margins = Margins.of(drawn.mean_errors_mw(np.repeat(years, 365)[None]), drawn.student_t)
    assert margins.level_mw[0] == pytest.approx(1.9432 * years.std(ddof=1) / np.sqrt(7), rel=0.06)


@pytest.mark.parametrize("years", [2, 7])
def test_bands_hold_the_truth_about_nine_times_in_ten(years):
    random = np.random.default_rng(0)

    def records(count, years):
        spells = random.lognormal(0, 0.1, (count, years, 1) if years == 7 else (count, years * 73, 1))
        return (random.gamma(3, size=(count, spells.shape[1], years * 365 // spells.shape[1])) * spells).reshape(
            count, -1
        )

    truth, samples, drawn = cvar(records(1, 3000), 0.05)[0], records(300, years), resamples(years * 365)
    margins, figures = Margins.of(drawn.cvar_errors_mw(samples, 0.05), drawn.student_t), cvar(samples, 0.05)
    assert 0.83 < (abs(figures - truth) <= margins.level_mw).mean() < 0.97
    assert 0.83 < (abs(figures[:, None] - figures) <= margins.gain_mw).mean() < 0.97


def test_shared_weather_cancels_in_a_gain():
    weather, drawn = np.random.default_rng(0).gamma(3, size=2555), resamples(2555)
    margins = Margins.of(drawn.cvar_errors_mw(np.array([weather, 1.01 * weather]), 0.05), drawn.student_t)
    assert margins.gain_mw[1, 0] == pytest.approx(0.01 * margins.level_mw[0])


def test_seasons_that_repeat_are_no_error():
    drawn, seasons = resamples(730), np.tile(2 + np.cos(2 * np.pi * np.arange(365) / 365), 2)
    assert abs(drawn.mean_errors_mw(seasons[None])).max() < 1e-9


@pytest.mark.parametrize("seed", range(20))
def test_any_record_with_gaps_can_be_resampled(seed):
    random = np.random.default_rng(seed)
    times = hours(int(10 ** random.uniform(1, 3.7)), step=24)
    times = times[np.sin(np.arange(len(times)) / random.uniform(5, 200)) > random.uniform(-1, 0)]
    drawn = Resamples.of(times, random)
    margins = Margins.of(drawn.cvar_errors_mw(random.random((1, len(times))), 0.05), drawn.student_t)
    true_error_mw = cvar(random.random((500, len(times))), 0.05).std()
    # One record, which may have only 17 days, tells its own error roughly.
    assert 0.2 < margins.level_mw[0] / (drawn.student_t * true_error_mw) < 2.5


def test_a_handful_of_days_has_no_band():
    assert resamples(1) is None and resamples(4) is None
