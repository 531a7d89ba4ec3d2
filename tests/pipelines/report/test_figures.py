"""What the report's maps and figures hold."""

import numpy as np
import pytest
import shapely

from pipelines.common import land
from pipelines.questions.firm.story import FirmStory
from pipelines.report.covariances import heat_maps
from pipelines.report.histograms import histograms


@pytest.mark.parametrize(
    ("north", "east", "is_land"),
    [
        pytest.param(53.35, -6.5, True, id="Dublin's west"),
        pytest.param(53.5, -5.2, False, id="the Irish Sea"),
        pytest.param(47.7, -87.5, False, id="Lake Superior"),
        pytest.param(45.75, -82.2, True, id="Manitoulin Island"),
        pytest.param(-17.8, 178.0, True, id="Fiji"),
        pytest.param(66.5, 184.0, True, id="Chukotka, past the antimeridian"),
        pytest.param(62.0, 184.0, False, id="the Bering Sea"),
    ],
)
def test_maps_have_land_where_an_atlas_does(north, east, is_land):
    shores = land.shores((east - 6, north - 3, east + 6, north + 3), 0.02)
    under = [is_dry for is_dry, points in shores if shapely.Polygon(points).contains(shapely.Point(east, north))]
    assert [False, *under][-1] == is_land


def test_borders_are_drawn_where_there_are_any():
    assert land.borders((-8, 38, -6, 40), 0.01) and not land.borders((-4, 39, -3, 41), 0.01)  # Portugal's; Madrid


def test_a_bound_is_drawn_only_up_to_its_own_limit():
    plans = [
        {"point": i, "lcoe_limit_usd_per_mwh": limit, "lcoe_usd_per_mwh": lcoe, "bound_mw": mw + 1}
        | {"objective_mw": mw, "std_mw": 5}
        for i, (limit, lcoe, mw) in enumerate([(100, 99, 10), (110, 104, 20), (None, 120, 30)])
    ]
    (figure,) = FirmStory(None, {"frontier": "f", "scenario_set": "s", "mean_weight": 0}, plans, plans).bound_figures()
    steps = figure.spec["hconcat"][0]["layer"][0]["data"]["values"]
    assert [(s["lcoe"], s["until"], s["mw"]) for s in steps] == [(99, 100, 11), (100, 110, 21), (110, 120, 31)]


def test_histograms_are_densities_on_the_same_bins():
    layers = histograms(("a", np.linspace(0, 1, 2500)), ("b", np.full(7, 0.5)), "x", 100, 100)["layer"]
    even, spike = ([row["density"] for row in layer["data"]["values"][:-1]] for layer in layers)
    assert even == pytest.approx([1] * 25) and spike == pytest.approx([0] * 12 + [25] + [0] * 12)


def test_the_third_heat_map_is_generated_minus_real():
    panels = heat_maps(np.array([[4.0, 1], [1, 2]]), np.array([[3.0, 2], [2, 2]]), ["sun", "wind"])["hconcat"]
    assert [row["value"] for row in panels[2]["layer"][0]["data"]["values"]] == [[-1, 1], [1, 0]]
