"""Simulated studies of the sizes that the benchmarks need."""

import shutil
from pathlib import Path

import numpy as np
import xarray as xr
import yaml

from pipelines.demo import coast, files

DEMO_STUDY = Path(__file__).with_name("coast.yaml")


def demo_coast(work, seed=1, years=7):
    """Seven years of three-hourly weather on the demo's coast; with another seed, on other weather."""
    folder = work / f"coast-{seed}-{years}"
    if not (folder / "demo.yaml").exists():
        (folder / "simulated").mkdir(parents=True, exist_ok=True)
        files.write_geography(folder / "simulated")
        files.write_weather(folder / "simulated", 2007, years, seed, 25, lambda share: None)
        shutil.copy(DEMO_STUDY, folder / "demo.yaml")
    return folder / "demo.yaml"


def _points(step_deg):
    north, east = (a.ravel() for a in np.meshgrid(np.arange(33.6, 36.6, step_deg), np.arange(-77.4, -74.2, step_deg)))
    return north.round(4), east.round(4), -coast.elevation_m(north, east)


def dissertation(work, years=5):
    """1,692 wind, 82 wave and 4,108 current sites, every three hours; five years are 14,608 steps."""
    folder = work / f"dissertation-{years}"
    if (folder / "study.yaml").exists():
        return folder / "study.yaml"
    folder.mkdir(exist_ok=True)
    files.write_geography(folder)
    times, random = files.steps_of(2009, years), np.random.default_rng(0)
    model, (north, east, depth_m), (wave_north, wave_east, wave_depth_m) = (
        coast.Coast(times, 1),
        _points(0.02),
        _points(0.067),
    )
    wind = random.choice(np.flatnonzero((depth_m > 15) & (depth_m < 100)), 1692, replace=False)
    wave = random.choice(np.flatnonzero((wave_depth_m > 55) & (wave_depth_m < 130)), 82, replace=False)
    strength = np.hypot(*model.current_m_s(north, east, slice(0, 2900, 10))).mean(axis=0)
    current = np.argsort(-strength * ((depth_m > 130) & (depth_m < 2400)))[:4108]
    for year in np.unique(times.astype("datetime64[Y]")):
        rows = np.flatnonzero(times.astype("datetime64[Y]") == year)
        steps = slice(rows[0], rows[-1] + 1)
        places = {
            "wind": (north[wind], east[wind]),
            "wave": (wave_north[wave], wave_east[wave]),
            "current": (north[current], east[current]),
        }
        variables = {
            "wind": {"wind_speed": (np.hypot(*model.wind_m_s(*places["wind"], steps)), "m/s")},
            "wave": dict(
                zip(["swh", "pp1d"], zip(model.waves(*places["wave"], steps), "ms", strict=True), strict=True)
            ),
            "current": {"sea_water_speed": (np.hypot(*model.current_m_s(*places["current"], steps)), "m/s")},
        }
        for kind, fields in variables.items():
            data = {
                name: (
                    ("time", "site"),
                    v.astype(np.float32),
                    {"units": units, "standard_name": name if "_" in name else "unknown"},
                )
                for name, (v, units) in fields.items()
            }
            axes = {"time": times[rows], "lat": ("site", places[kind][0]), "lon": ("site", places[kind][1])}
            xr.Dataset(data, axes, {"title": "simulated"}).to_netcdf(folder / f"simulated_{kind}_{year}.nc")
    sources = {kind: {"dataset": "netcdf", "path": f"simulated_{kind}_*.nc", "simulated": True} for kind in places}
    sources["wind"]["height_m"] = 100
    sources["depth"] = {"dataset": "bathymetry", "path": "simulated_elevation.asc"}
    sources["coast"] = {"dataset": "coastline", "path": "simulated_coast.csv"}
    devices = {"wind": ("offshore_wind_6mw", 4), "wave": ("wave_1500kw", 50), "current": ("current_4mw", 4)}
    technologies = {
        kind: {"device": device, "source": kind, "max_units_per_site": cap, "min_depth_m": 1, "max_depth_m": 3000}
        for kind, (device, cap) in devices.items()
    }
    (folder / "study.yaml").write_text(
        yaml.safe_dump({"name": "dissertation", "sources": sources, "technologies": technologies})
    )
    return folder / "study.yaml"
