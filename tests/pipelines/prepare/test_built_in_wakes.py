"""The stored wakes of the built-in turbines."""

import numpy as np
import pytest

from pipelines.prepare.built_in_wakes import modelled_shares, stored_shares, turbines
from tests.support import run_study, wind_grid, windy_grid


@pytest.mark.slow
@pytest.mark.parametrize("device", turbines())
def test_they_are_what_pywake_gives(device):
    np.testing.assert_allclose(stored_shares(device).by_speed(), modelled_shares(device).by_speed(), atol=1e-7)


def test_a_turbine_that_differs_from_the_built_in_one_does_not_take_them(tmp_path):
    wind_grid(windy_grid(48, 1)).to_netcdf(tmp_path / "wind.nc")
    plain = {"device": "offshore_wind_6mw", "source": "s", "wakes": True, "max_units_per_site": 9}
    technologies = {
        "stored": plain,
        "modelled": plain | {"wakes": {"spacing_diameters": 7 + 1e-9}},
        "tight": plain | {"wakes": {"spacing_diameters": 4}},
        "resized": plain | {"rotor_diameter_m": 190},
    }
    sources = {"s": {"dataset": "netcdf", "path": "wind.nc"}}
    table = run_study(tmp_path, "ingest", sources=sources, technologies=technologies).lake("wakes_by_speed")
    shares = {name: table.filter(technology=name)["share"].to_numpy() for name in technologies}
    np.testing.assert_allclose(shares["stored"], shares["modelled"], atol=1e-6)
    assert shares["tight"].mean() < shares["stored"].mean() - 0.01
    assert abs(shares["resized"] - shares["stored"]).max() > 0.01
