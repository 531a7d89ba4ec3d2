"""Simulated weather that is known minute by minute, and ways to write it down."""

import numpy as np
import pandas as pd
import pvlib
import xarray as xr

from tests.support import run_study

GLOBAL = {"standard_name": "surface_downwelling_shortwave_flux_in_air", "units": "W m-2"}
EAST = {"device": "solar_pv_1mw", "source": "s", "azimuth_deg": 90}
WIND = {"device": "onshore_wind_3mw", "source": "s"}


class Weather:
    """Hourly means from `start`, which is a midnight in UTC."""

    def __init__(self, start="2021-03-01", days=4, latitude=48.0, longitude=11.0, seed=0):
        random, self.latitude, self.longitude = np.random.default_rng(seed), latitude, longitude
        minutes = pd.date_range(start, periods=days * 144, freq="10min", tz="UTC") + pd.Timedelta(minutes=5)
        height = pvlib.solarposition.ephemeris(minutes, latitude, longitude)["apparent_elevation"]
        clear = pvlib.clearsky.simplified_solis(height)["ghi"].fillna(0).to_numpy().reshape(-1, 6).mean(axis=1)
        self.starts = pd.date_range(start, periods=days * 24, freq="h")
        self.middles, self.ends = self.starts + pd.Timedelta(minutes=30), self.starts + pd.Timedelta(hours=1)
        self.ghi = (clear * random.uniform(0.85, 1, len(clear))).round(2)
        self.wind = random.uniform(3, 14, len(clear)).round(2)

    def celsius(self, times):
        """A straight line, so that it is the same on any axis."""
        return 5 + 20 * np.asarray((times - self.starts[0]) / (self.ends[-1] - self.starts[0]))

    def dataset(self, times, **variables):
        data = {
            name: (("time", "lat", "lon"), np.asarray(values, "float32")[:, None, None], attributes)
            for name, (values, attributes) in variables.items()
        }
        return xr.Dataset(data, {"time": times, "lat": [self.latitude], "lon": [self.longitude]})

    def plain(self):
        """With nothing to convert."""
        return self.dataset(
            self.middles,
            ghi=(self.ghi, GLOBAL),
            air=(self.celsius(self.middles), {"standard_name": "air_temperature", "units": "degC"}),
            ws=(self.wind, {"standard_name": "wind_speed", "units": "m/s", "height": 100}),
        )


def with_bounds(dataset, starts, ends):
    dataset = dataset.assign(time_bnds=(("time", "bnds"), np.stack([starts, ends], axis=1)))
    dataset["time"].attrs["bounds"] = "time_bnds"
    dataset["time"].encoding |= {"units": "minutes since 2000-01-01"}
    return dataset


def read(folder, technology=EAST, **source):
    return run_study(folder, "ingest", sources={"s": source}, technologies={"t": technology})


def sun(outcome, column="global_w_m2"):
    rows = outcome.values("sun")
    return pd.Series(rows[column].to_numpy(), rows["time"].to_numpy())


def assert_sun(outcome, times, expected, tolerance=0.05):
    found = sun(outcome)
    assert list(found.index) == list(times)
    np.testing.assert_allclose(found, expected, atol=tolerance)


def grib_message(time, values, **keys):
    """GRIB 2 from NCEP, at two points from 48 N, 11 E. `keys` are set in their order."""
    import eccodes

    message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
    grid = {"centre": 7, "Ni": 2, "Nj": 1, "iDirectionIncrementInDegrees": 0.01, "bitsPerValue": 24}
    grid |= {f"latitudeOf{end}GridPointInDegrees": 48.0 for end in ("First", "Last")}
    grid |= {"longitudeOfFirstGridPointInDegrees": 11.0, "longitudeOfLastGridPointInDegrees": 11.01}
    for key, value in (grid | {"dataDate": int(f"{time:%Y%m%d}"), "dataTime": time.hour * 100} | keys).items():
        eccodes.codes_set(message, key, value)
    eccodes.codes_set_values(message, np.full(2, float(values)))
    return eccodes.codes_get_message(message)
