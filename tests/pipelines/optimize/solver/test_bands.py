import numpy as np
import pytest

from pipelines.common.cvar import cvar, worst
from pipelines.optimize.solver.bands import RESAMPLES, band_mw, cvar_errors_mw


def test_cvar_counts_the_boundary_scenario_in_part():
    output = np.array([7.0, 1, 4])
    tail, shares = worst(output, 0.5)
    assert cvar(output, 0.5) == pytest.approx(2) == output[tail] @ shares
    assert cvar(output, 1) == 4
    assert cvar(output, 0.01) == pytest.approx(1)


def test_resampling_equals_literally_joining_the_drawn_years():
    years = np.random.default_rng(0).gamma(2, size=(6, 365)) * np.arange(1, 7)[:, None]
    errors = cvar_errors_mw(years.reshape(1, -1), 0.05, 1, np.random.default_rng(1))[0]
    counts = np.random.default_rng(1).multinomial(6, np.full(6, 1 / 6), RESAMPLES)
    literal = np.array([cvar(np.repeat(years, count, axis=0).ravel(), 0.05) for count in counts]) - cvar(
        years.ravel(), 0.05
    )
    assert errors == pytest.approx(literal * np.sqrt(6 / 5) * 2.01505 / 1.64485, abs=1e-4)


def test_the_band_from_seven_years_holds_the_truth_about_nine_times_in_ten():
    random = np.random.default_rng(0)

    def records(count, years):
        return (random.gamma(3, size=(count, years, 365)) * random.lognormal(0, 0.1, (count, years, 1))).reshape(
            count, -1
        )

    truth, samples = cvar(records(1, 3000), 0.05)[0], records(300, 7)
    low, high = band_mw(samples, 0.05, cvar_errors_mw(samples, 0.05, 1, random))
    assert 0.83 < ((low <= truth) & (truth <= high)).mean() < 0.97


def test_one_day_has_no_band():
    output = np.array([[3.0]])
    assert np.isnan(band_mw(output, 0.05, cvar_errors_mw(output, 0.05, 1, np.random.default_rng(0)))).all()
