import numpy as np
import pytest

from pipelines.solver.measures.tail_sum import TailSum
from pipelines.statistics.cvar import worst


@pytest.mark.parametrize("most_afresh", [0, 10_000])
@pytest.mark.parametrize("alpha", [0.001, 0.0513, 0.5, 1])
def test_it_equals_a_fresh_sum_over_small_and_large_changes_of_plan(alpha, most_afresh, monkeypatch):
    monkeypatch.setattr("pipelines.solver.measures.tail_sum._MOST_VALUES_SUMMED_AFRESH", most_afresh)
    random = np.random.default_rng(0)
    output_mw = random.random((12, 400))
    sums = TailSum(output_mw)
    plan = random.random(12)
    for size in random.choice([0, 0.01, 0.1, 10], 300):
        plan = plan / np.abs(plan).max() + size * random.standard_normal(12)
        tail, shares = worst(plan @ output_mw, alpha)
        np.testing.assert_allclose(sums.weighted(tail, shares), output_mw[:, tail] @ shares, rtol=1e-12)
