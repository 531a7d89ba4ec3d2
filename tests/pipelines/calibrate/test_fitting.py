"""The numerical core, on simulated output whose curve and map are known."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from sklearn.linear_model import Lasso

from pipelines.calibrate.allocation import lasso_path
from pipelines.calibrate.curves import SPEEDS_M_S, family
from pipelines.calibrate.fitting import SquaredError
from pipelines.calibrate.validation import Problem, allocation_error, clusters_of
from pipelines.calibrate.weather import Weather
from tests.support import sigmoid, windy_grid

STEPS = 1500
SPEEDS = windy_grid(STEPS, 6, reach=1).reshape(STEPS, -1)
SHARES = np.bincount([3, 14, 20, 34], [0.4, 0.3, 0.2, 0.1], 36)
NOISE = np.random.default_rng(1).normal(0, 0.01, STEPS)
ALL = np.arange(STEPS)
PARAMETERS = {
    "sigmoid": [0.9, 9, 1.6],
    "sigmoid_cut_out": [0.9, 8, 1.4, 17, 1.2],
    "piecewise": [0.848, 10.141, 1.961, 8.408],
}


def problem(observed, curve="sigmoid", method="basin_hopping", shares=SHARES, **more):
    weather = Weather(SPEEDS)
    return Problem(weather, observed, family(curve, weather.top_m_s), method, shares, **more)


def test_the_piecewise_curve_is_the_corrected_one():
    output = family("piecewise", 20).output_pu(np.array(PARAMETERS["piecewise"]))
    assert np.interp([8.408, 10.141], SPEEDS_M_S, output) == pytest.approx([0.2366, 0.424], abs=1e-4)
    slopes = np.diff(output) * 10
    assert slopes[[85, 100]] == pytest.approx(0.1081, abs=1e-4)
    assert output[0] > 0 and slopes.min() >= 0 and np.abs(np.diff(slopes)).max() < 0.005


@pytest.mark.parametrize("curve", [*PARAMETERS, "monotone"])
def test_gradients_equal_finite_differences(curve):
    random, shape = np.random.default_rng(0), family(curve, 20)
    squares = SquaredError.of(Weather(SPEEDS).through_map(SHARES), random.random(STEPS))
    for _ in range(10):
        at = np.array(PARAMETERS.get(curve, [0.04] * 20)) * random.uniform(0.95, 1.05, len(shape.names))
        expected = approx_fprime(at, lambda p: squares.cost(p, shape)[0], 1e-7)
        assert squares.cost(at, shape)[1] == pytest.approx(expected, abs=1e-5)


def test_output_is_interpolation_whichever_way_it_is_summed():
    output, groups = np.random.default_rng(0).random(len(SPEEDS_M_S)), ALL // 7
    expected = np.bincount(groups, np.interp(SPEEDS, SPEEDS_M_S, output) @ SHARES) / np.bincount(groups)
    weather = Weather(SPEEDS, groups)
    assert weather.through_curve(output) @ SHARES == pytest.approx(expected, abs=1e-4)
    assert weather.through_map(np.tile(SHARES, (STEPS, 1))) @ output == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_the_lasso_path_equals_coordinate_descent(seed):
    outputs = sigmoid(windy_grid(200, 5, seed, 1).reshape(200, -1))
    outputs[:, 7] = outputs[:, 3]
    target = outputs @ np.random.default_rng(seed).dirichlet(np.full(25, 0.2)) + NOISE[:200]
    penalties = np.array([1e-2, 1e-3, 1e-5])
    path = lasso_path(outputs.T @ outputs / 200, target @ outputs / 200, penalties)
    for sizes, penalty in zip(path.T, penalties, strict=True):
        peer = Lasso(penalty, positive=True, fit_intercept=False, tol=1e-12, max_iter=100_000).fit(outputs, target)
        assert outputs @ sizes == pytest.approx(peer.predict(outputs), abs=1e-6)


@pytest.mark.parametrize("method", ["basin_hopping", "swarm"])
@pytest.mark.parametrize("curve", PARAMETERS)
def test_a_known_map_gives_back_the_curve(curve, method):
    truth = family(curve, 20).output_pu(np.array(PARAMETERS[curve]))
    fitting = problem(np.interp(SPEEDS, SPEEDS_M_S, truth) @ SHARES + NOISE, curve, method)
    assert fitting.family.output_pu(fitting.fit(ALL).parameters)[:180] == pytest.approx(truth[:180], abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("curve", "method"), [("sigmoid", "heuristic"), ("sigmoid", "swarm"), ("monotone", "heuristic")]
)
def test_a_sparse_map_its_curve_and_the_seasons_are_all_recovered(curve, method):
    harmonics = np.stack([np.cos(ALL / 58.1), np.sin(ALL / 58.1)], axis=1)
    observed = sigmoid(SPEEDS) @ SHARES * (1 + harmonics @ [0.1, -0.04]) + NOISE
    fitting = problem(observed, curve, method, None, harmonics=harmonics)
    fit = fitting.fit(ALL)
    assert np.abs(fit.shares - SHARES).sum() < 0.03 and fit.season == pytest.approx([0.1, -0.04], abs=0.005)
    assert fitting.family.output_pu(fit.parameters)[:180] == pytest.approx(sigmoid(SPEEDS_M_S[:180]), abs=0.015)


def test_the_free_curve_meets_the_calms_and_peaks_that_a_sigmoid_misses():
    observed = np.clip((SPEEDS**3 - 4**3) / (11**3 - 4**3), 0, 0.95) @ SHARES
    errors = {}
    for curve in ("sigmoid", "monotone"):
        fitting = problem(observed, curve)
        fit = fitting.fit(ALL)
        errors[curve] = np.abs(fitting.predict(fit) - observed)[np.argsort(observed)]
    assert np.diff(fitting.family.output_pu(fit.parameters)).min() >= 0
    for tenth in (slice(150), slice(-150, None)):
        assert errors["monotone"][tenth].mean() < errors["sigmoid"][tenth].mean() / 2


def test_weighting_the_extremes_lessens_their_bias():
    observed = np.clip(sigmoid(SPEEDS) @ SHARES + 8 * NOISE, 0, 1)
    fittings = [problem(observed, extremes_weight=weight) for weight in (1, 5)]
    plain, weighted = ((f.predict(f.fit(ALL)) - observed)[np.argsort(observed)] for f in fittings)
    assert plain[:150].mean() > weighted[:150].mean() > 0 > weighted[-150:].mean() > plain[-150:].mean()


def test_no_fold_sees_what_it_is_tested_on():
    observed = sigmoid(SPEEDS) @ SHARES + NOISE
    folds = problem(observed).cross_validate(ALL[:300])
    for split in ("shuffle", "blocks"):
        assert sorted(np.concatenate([fold.rows for fold in folds if fold.split == split])) == list(range(300))
    assert list(folds[5].rows) == list(range(60))
    spoilt, train = observed.copy(), np.setdiff1d(ALL[:300], folds[0].rows)
    spoilt[folds[0].rows] = 0.5
    assert problem(spoilt).cross_validate(ALL[:300])[0].predicted_pu == pytest.approx(folds[0].predicted_pu)
    first, second = (problem(values, method="heuristic", shares=None).fit(train) for values in (observed, spoilt))
    assert first.shares == pytest.approx(second.shares)


def test_allocation_error_forgives_a_neighbour():
    clusters = clusters_of(np.array([50, 50.1, 55, 55.1]), np.array([179.9, -179.9, 0, 0]), 2)
    assert allocation_error(np.array([0.5, 0.1, 0, 0.4]), np.array([0, 0.5, 0.5, 0]), clusters) == pytest.approx(0.2)
