"""The same weather, written under conventions drawn at random, gives the same output or a refusal with its cause."""

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.support import run_study
from tests.weather import EAST, GLOBAL, WIND, Weather
from warehouse.errors import InputError

RATES = {"W m-2": 1, "kW/m2": 1e-3, "MJ/m2/day": 0.0864}
ENERGIES = {"J m**-2": 3600, "Wh/m^2": 1, "MJ m-2": 3.6e-3, "J/cm2": 0.36}
SPEEDS = {"m/s": 1, "knots": 3600 / 1852, "km/h": 3.6, "mph": 1 / 0.44704}
DEGREES = {"degC": (1, 0), "K": (1, 273.15), "degF": (1.8, 32)}
AXES = [("hours", "1900-01-01", "float64"), ("days", "2000-01-01", "float32"), ("seconds", "1970-01-01", "float32")]
AXES += [("minutes", "2021-01-01 06:00", "int32"), ("days", "0001-01-01", "float32")]
BLURRED = AXES[-1]


def pick(random, choices):
    return list(choices)[random.integers(len(choices))]


def outputs(folder, **source):
    """The east-facing panel's output, and the wind from which dbt works out the turbine's."""
    outcome = run_study(folder, "ingest", sources={"s": source}, technologies={"pv": EAST, "wind": WIND})
    pv, wind = outcome.lake("solar_output").sort("time"), outcome.values("wind")
    return pv["time"].to_list(), pv["output_pu"].to_numpy(), wind["time"].to_list(), wind["speed_m_s"].to_numpy()


def sunlight(random, sky, stamps):
    """The values, their unit, and whether they are a mean, a sum or a running sum."""
    method = pick(random, ["mean", "sum", "running"] if stamps == "end" else ["mean", "sum"])
    units, scale = pick(random, (RATES if method == "mean" else ENERGIES).items())
    values = sky.ghi.reshape(-1, 24).cumsum(axis=1).ravel() if method == "running" else sky.ghi
    return values * scale, units, method


def write_netcdf(folder, random, sky):
    stamps, has_bounds = pick(random, ["start", "middle", "end"]), bool(random.integers(2))
    times = {"start": sky.starts, "middle": sky.middles, "end": sky.ends}[stamps]
    ghi, units, method = sunlight(random, sky, stamps)
    (speed_units, speed), (degrees, (per_c, zero)) = pick(random, SPEEDS.items()), pick(random, DEGREES.items())
    instants = pd.date_range(sky.starts[0], sky.ends[-1], freq=pick(random, ["30min", "1h", "3h"]))
    air = {"standard_name": "air_temperature", "units": degrees, "cell_methods": "time: point"}
    wind = {"standard_name": "wind_speed", "units": speed_units, "height": 100, "cell_methods": "time: mean"}
    light = GLOBAL | {"units": units, "cell_methods": "time: mean" if method == "mean" else "time: sum"}
    datasets = [
        (sky.dataset(times, light=(ghi, light)), sky.starts.floor("D") if method == "running" else sky.starts),
        (sky.dataset(times, ws=(sky.wind * speed, wind)), sky.starts),
        (sky.dataset(instants, air=(sky.celsius(instants) * per_c + zero, air)), None),
    ]
    axis, calendar = pick(random, AXES), pick(random, ["standard", "proleptic_gregorian", "noleap", "all_leap"])
    attributes = {"units": f"{axis[0]} since {axis[1]}", "calendar": calendar}

    def numbers(dates):
        dates = [cftime.datetime(*date.timetuple()[:6], calendar=calendar) for date in dates]
        return np.asarray(cftime.date2num(dates, **attributes)).astype(axis[2])

    for i, (dataset, starts) in enumerate(datasets):
        if has_bounds and starts is not None:
            dataset["time_bnds"] = (("time", "bnds"), np.stack([numbers(starts), numbers(sky.ends)], axis=1))
        dataset["time"] = ("time", numbers(dataset.indexes["time"]), attributes)
        dataset = dataset.assign_coords(lon=dataset["lon"] % 360).transpose(*random.permutation(list(dataset.dims)))
        cuts = np.sort(random.choice(np.arange(1, dataset.sizes["time"]), random.integers(3), replace=False))
        for j, rows in enumerate(np.split(np.arange(dataset.sizes["time"]), cuts)):
            part = dataset.isel(time=rows[:: pick(random, [1, -1])])
            xr.Dataset.to_netcdf(part, folder / f"{random.integers(10)}-{i}-{j}.nc")
    return {"path": "*.nc"} | ({} if has_bounds else {"stamps": stamps}), axis == BLURRED


def write_table(folder, random, sky):
    stamps, offset_h = pick(random, ["start", "middle", "end"]), int(random.integers(-8, 9))
    local = {"start": sky.starts, "middle": sky.middles, "end": sky.ends}[stamps] + pd.Timedelta(hours=offset_h)
    ghi, units, _ = sunlight(random, sky, stamps)
    (speed_units, speed), (degrees, (per_c, zero)) = pick(random, SPEEDS.items()), pick(random, DEGREES.items())
    layouts = [
        {"time": local.strftime("%Y-%m-%dT%H:%M")},
        {"Datum": local.strftime("%d %b %Y"), "Uhrzeit": local.strftime("%H:%M")},
        {"year": local.year, "month": local.month, "day": local.day, "hour": local.hour, "minute": local.minute},
        {"timestamp": ((local - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)).to_numpy().round(4)},
    ]
    values = {
        f"GHI ({units})": ghi,
        f"Wind speed at 100 m [{speed_units}]": sky.wind * speed,
        f"Temperature ({degrees})": sky.celsius(sky.middles) * per_c + zero,
    }
    frame = pd.DataFrame(pick(random, layouts) | values)
    for i, rows in enumerate(np.array_split(np.arange(len(frame)), random.integers(1, 4))):
        style = pick(random, [{}, {"sep": ";", "decimal": ","}, {"sep": "\t", "encoding": "utf-16"}])
        frame.iloc[rows[:: pick(random, [1, -1])]].to_csv(folder / f"{i}.csv", index=False, **style)
    place = {"latitude": sky.latitude, "longitude": sky.longitude}
    return {"path": "*.csv", "stamps": stamps, "timezone": f"UTC{offset_h:+}"} | place, False


@pytest.mark.parametrize("seed", range(40))
def test_the_same_weather_under_any_conventions(tmp_path, seed):
    random = np.random.default_rng(seed)
    place = float(random.integers(-55, 56)), float(random.integers(-170, 171))
    sky = Weather(f"2021-{random.integers(3, 12):02}-13", 4, *place, seed)
    for name in ("plain", "drawn"):
        (tmp_path / name).mkdir()
    source, is_blurred = (write_table if seed % 3 == 0 else write_netcdf)(tmp_path / "drawn", random, sky)
    if is_blurred:
        with pytest.raises(InputError, match="32-bit numbers give times only to within"):
            outputs(tmp_path / "drawn", **source)
        return
    sky.plain().to_netcdf(tmp_path / "plain/a.nc")
    for found, expected in zip(
        outputs(tmp_path / "drawn", **source), outputs(tmp_path / "plain", path="a.nc"), strict=True
    ):
        assert len(expected) == len(sky.ghi)
        assert found == (expected if isinstance(expected, list) else pytest.approx(expected, abs=3e-4))
