import clarabel
import numpy as np
import pytest
from scipy import sparse

from pipelines.solver.critical_line import Corner, CriticalLine
from warehouse.errors import RunError


def least_variance(series, floors, ceilings, mean):
    """By an interior-point QP, which shares nothing with the critical line."""
    count, settings = len(series), clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel, settings.tol_feas = False, 1e-11, 1e-11, 1e-11
    rows = sparse.csc_matrix(np.vstack([np.ones(count), -series.mean(axis=1), np.eye(count), -np.eye(count)]))
    sides = np.concatenate([[1, 1e-11 - mean], ceilings, -floors])
    cones = [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(2 * count + 1)]
    return (
        clarabel.DefaultSolver(
            sparse.triu(2 * np.cov(series), format="csc"), np.zeros(count), rows, sides, cones, settings
        )
        .solve()
        .obj_val
    )


def awkward_problem(seed):
    """In turn: ordinary, copied sites, all means equal, a few distinct means, constant sites, mixes of other sites."""
    random = np.random.default_rng(seed)
    count, kind = random.integers(3, 40), seed % 6
    series = random.random((count, random.integers(3, 60)))
    if kind == 1:
        series[count // 2 :] = series[: count - count // 2].copy()
    if kind in (2, 3):
        series += random.choice([0.5] if kind == 2 else [0.4, 0.5, 0.6], (count, 1)) - series.mean(
            axis=1, keepdims=True
        )
    if kind == 4:
        series[:2] = [[0.3], [0.4]]
    if kind == 5:
        series[-1] = (series[0] + series[1]) / 2
    return (
        series,
        np.full(count, 0.0 if seed % 5 else 0.3 / count),
        np.full(count, 1.0 if seed % 7 > 2 else 1 / random.integers(1, count + 1)),
    )


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 300, 30))
def test_300_random_problems_equal_an_independent_qp(first):
    for seed in range(first, first + 30):
        series, floors, ceilings = awkward_problem(seed)
        line = CriticalLine(series, floors, ceilings)
        means = [line.mean @ corner.shares for corner in line.corners]
        targets = [line.at_mean(target) for target in np.linspace(means[-1], means[0], 5)]
        checked = [*line.corners[:: max(1, len(means) // 4)], *targets, line.least_variation()]
        line.proven_std(line.corners)
        for corner, bound in zip(checked, line.proven_std(checked), strict=True):
            shares, variance = corner.shares, (corner.shares @ series).var(ddof=1)
            assert (
                shares.sum() == pytest.approx(1)
                and (shares >= floors - 1e-12).all()
                and (shares <= ceilings + 1e-12).all()
            ), seed
            assert variance == pytest.approx(least_variance(series, floors, ceilings, line.mean @ shares), abs=1e-7), (
                seed
            )
            assert bound**2 == pytest.approx(variance, abs=1e-8), seed
        assert (line.corners[-1].shares @ series).var(ddof=1) == pytest.approx(
            least_variance(series, floors, ceilings, 0), abs=1e-7
        ), seed


def test_two_uncorrelated_sites_by_hand():
    series = np.array([[0.8, 0.4, 0.8, 0.4], [0.4, 0.4, 0.2, 0.2]])  # variances 4:1, means 2:1
    line = CriticalLine(series, np.zeros(2), np.ones(2))
    assert np.array([corner.shares for corner in line.corners]) == pytest.approx(np.array([[1, 0], [0.2, 0.8]]))
    assert line.least_variation().shares == pytest.approx([1 / 3, 2 / 3])  # in proportion to mean over variance
    assert line.at_mean(0.45).shares == pytest.approx([0.5, 0.5])
    assert line.at_mean(0.1).shares == pytest.approx([0.2, 0.8])
    assert line.at_mean(0.61) is None


def test_shares_that_are_not_optimal_fail_the_check():
    line = CriticalLine(np.random.default_rng(0).random((5, 30)), np.zeros(5), np.ones(5))
    with pytest.raises(RunError, match="optimality"):
        line.proven_std([Corner(np.full(5, 0.2), 0.0)])


def test_494_sites_with_120_days_finish():
    random = np.random.default_rng(0)
    series = 0.5 * random.random((494, 120)) + random.random((494, 1)) * random.random(120) / 2
    floors, ceilings = np.zeros(494), np.ones(494)
    line = CriticalLine(series, floors, ceilings)
    assert line.proven_std(line.corners)[-1] ** 2 == pytest.approx(
        least_variance(series, floors, ceilings, 0), abs=1e-8
    )
