import re

import pytest

from offing import Chart
from pipelines.drawing.charts import amount, chart, mark
from pipelines.drawing.maps import size_legend


@pytest.mark.parametrize(("largest", "values"), [(263.5, [40, 200]), (1000, [200, 1000]), (0.038, [0.006, 0.03])])
def test_a_legend_of_sizes_has_two_round_dots_and_none_of_nothing(largest, values):
    assert size_legend(largest, "MW")["values"] == pytest.approx(values)


@pytest.mark.parametrize(("largest", "labels"), [(96, ["18 MW", "90 MW"]), (7400, ["1,400 MW", "7,000 MW"])])
def test_its_labels_are_drawn_unrounded(largest, labels, tmp_path):
    size = amount("mw", "Size", scale={"domain": [0, largest]}, legend=size_legend(largest, "MW"))
    file = Chart(chart(mark("circle", [{"mw": largest}], size=size), width=50, height=50)).save(tmp_path / "dots.svg")
    assert re.findall(r">([\d,.]+ MW)<", file.read_text()) == labels
