import pytest

from pipelines.drawing.maps import size_legend


@pytest.mark.parametrize(("largest", "values"), [(263.5, [40, 200]), (1000, [200, 1000]), (0.038, [0.006, 0.03])])
def test_a_legend_of_sizes_has_two_round_dots_and_none_of_nothing(largest, values):
    assert size_legend(largest, "MW")["values"] == pytest.approx(values)
