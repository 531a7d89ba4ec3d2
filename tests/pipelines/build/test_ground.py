"""Technologies that share the area of a point."""

import itertools
import shutil

import numpy as np
import pytest

from tests.support import Outcome, run_study, wind_grid, windy_grid
from warehouse.errors import InputError

SMALL = {
    "device": "offshore_wind_6mw",
    "source": "wind",
    "units_per_km2": 0.5,
    "point_area_km2": 9,
    "annual_cost_usd": 2e6,
}
LARGE = SMALL | {"device": "offshore_wind_15mw", "units_per_km2": 0.3, "annual_cost_usd": 7e6}
FRONTIER = {"total_mw": 90, "points": 3, "gap": 0, "cross_validate": False}


def run(folder, frontier=FRONTIER, **technologies):
    wind_grid(windy_grid(4 * 60, 3, 1)[:, :1], step=6).to_netcdf(folder / "wind.nc")
    return run_study(
        folder, sources={"wind": {"path": "wind.nc"}}, technologies=technologies, frontiers={"f": frontier}
    )


def test_two_turbines_share_each_point_as_brute_force_has_it(tmp_path):
    outcome = run(tmp_path, large=LARGE, small=SMALL)
    assert outcome.warned("'large', 'small' share the ground at 3 places")
    days = outcome.sql("from scenarios order by site_id, scenario")["capacity_factor"].to_numpy().reshape(6, -1)
    rated_mw = np.repeat([15, 6], 3)
    plans = np.array(list(itertools.product(*[range(3)] * 3, *[range(5)] * 3)))
    plans = plans[(plans @ rated_mw <= 90) & (plans @ rated_mw > 75)]
    fits = (plans[:, :3] / 0.3 + plans[:, 3:] / 0.5 <= 9).all(axis=1)
    output_mw = (plans * rated_mw) @ days
    firm_mw = np.sort(output_mw)[:, :3].mean(axis=1)
    lcoes = plans @ np.repeat([7e6, 2e6], 3) / 8766 / output_mw.mean(axis=1)
    points = outcome.sql("select lcoe_limit_usd_per_mwh, cvar_mw from frontier_points").rows()
    assert lcoes.min() < lcoes[fits].min() == pytest.approx(points[0][0])
    for limit, cvar_mw in points:
        assert cvar_mw == pytest.approx(firm_mw[fits & (lcoes <= limit * (1 + 1e-8))].max())


def test_a_study_can_part_them_or_join_others(tmp_path):
    both = FRONTIER | {"total_mw": 162, "points": 1}
    with pytest.raises(InputError, match=r"162 MW are asked for, but 'large', 'small' share .* hold only 111"):
        run(tmp_path, both, large=LARGE, small=SMALL)
    apart = run(tmp_path, both, large=LARGE | {"ground": "above"}, small=SMALL)
    assert apart.sql("select count(shared_ground) from sites").item() == 0
    assert apart.sql("select capacity_mw from frontier_points").item() > 147
    with pytest.raises(InputError, match="share their ground, which has no room for this fleet"):
        run(
            tmp_path, {"units": {"large": 6, "small": 12}}, large=LARGE | {"ground": "x"}, small=SMALL | {"ground": "x"}
        )


def test_a_supply_keeps_to_the_ground_too(tmp_path):
    frontier = {"risk": "shortfall", "demand": 200, "points": 1, "continuous": True}
    outcome = run(tmp_path, frontier, large=LARGE, small=SMALL)
    query = """
        select sum(capacity_mw / if(technology = 'large', 15 * 0.3, 6 * 0.5)) from frontier_allocations
        join sites using (site_id) group by longitude
    """
    assert outcome.sql(query).to_series().max() == pytest.approx(9, abs=1e-5)


def test_sites_that_overlap_without_coinciding_are_warned_of(tmp_path):
    outcome = run(tmp_path, large=LARGE | {"grid_deg": 0.007}, small=SMALL)
    assert outcome.warned("sites of 'large' overlap those of 'small' without being at the same points")


def test_two_kinds_of_panels_on_land_that_holds_51_mw(shared, tmp_path):
    folder = shutil.copytree(shared / "faults/shared_land", tmp_path / "study", copy_function=shutil.copyfile)
    with pytest.raises(InputError, match=r"100 MW are asked for.*hold only 51\."):
        Outcome(folder / "study.yaml", "run", tmp_path / "workspace")
