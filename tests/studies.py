"""A small simulated study that has work for every step."""

import polars as pl

from tests import grids
from tests.support import hours, sigmoid, weather, wind_grid, windy_grid, write_study


def every_step_study(folder, seed=0, has_networks=False):
    return write_study(folder, **every_step_sections(folder, seed, has_networks))


def every_step_sections(folder, seed=0, has_networks=False):
    """Writes its files. Without `has_networks` it leaves out the GAN and the forecast, which take most of the time."""
    speeds = windy_grid(4 * 400, 3, seed)
    wind_grid(speeds, "2015-01-01", 6).to_netcdf(folder / "wind.nc")
    output = {"time": hours(len(speeds), "2015-01-01", 6), "power_mw": 100 * sigmoid(speeds).mean(axis=(1, 2))}
    pl.DataFrame(output).write_csv(folder / "output.csv")
    flows = pl.DataFrame(100 * weather(1200, 2, seed, 0.95), ["a", "b"])
    flows.with_columns(time=pl.Series(hours(1200, "2013-01-01", 24))).write_csv(folder / "flow.csv")
    expansion = {
        "system": grids.write_plain(folder / "system"),
        "discount_rate": 0.05 + seed / 100,
        "portfolios": {"frontier": "f", "region": "coast", "years": 2030},
        "hurricanes": grids.write_storms(folder),
    }
    wakes = {"wakes": True, "max_units_per_site": 9}
    generator = {"method": "gan", "training_steps": 100} if has_networks else {"method": "bootstrap"}
    return dict(  # noqa: C408
        holdout={"start": "2016-01-01"},
        sources={
            "wind": {"dataset": "netcdf", "path": "wind.nc", "simulated": True},
            "output": {"dataset": "production", "path": "output.csv", "timezone": "UTC"},
            "load": {"dataset": "demand", "path": "output.csv", "timezone": "UTC"},
            "flow": {"dataset": "streamflow", "path": "flow.csv"},
        },
        technologies={"t": {"device": "offshore_wind_6mw", "source": "wind", "annual_cost_usd": 2e6} | wakes},
        calibrations={"c": {"wind": "wind", "production": "output", "installed_mw": 100}},
        scenarios={"g": generator | {"years": 2}, "fine": {"method": "history", "step_hours": 12}},
        frontiers={
            "f": {"units": {"t": 8}, "scenarios": "g", "points": 2, "window_days": 2, "limits": [{"max_mw": 48}]},
            "s": {"risk": "shortfall", "scenarios": "fine", "demand": "load", "storage": "battery", "shares_met": 0.9},
        },
        expansions={"e": expansion},
        forecasts={"w": {"flow": "flow"}} if has_networks else {},
    )
