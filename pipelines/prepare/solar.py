"""Solar plants, which SQL cannot model: they need the sun's position, and a trough's store needs the hour before."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pvlib

Weather = Mapping[str, np.ndarray]  # the columns of the lake's table `sun`
_ALBEDO = 0.2
AIR_C = 15.0  # where the source has no temperature
_WIND_M_S = 2.0  # where it has no wind
_DESIGN_W_M2 = 950
_HEAT_LOSS = 0.2  # of the field's design output; it stands for pumping and warming up too, and is fitted to SAM
_LEAST_LOAD = 0.25
_START_HOURS = 0.2  # of full-load heat, for each start of the turbine


class Sky:
    """The sun's position and the three parts of its light, from whichever parts a source has."""

    def __init__(self, times: np.ndarray, latitude: float, longitude: float, weather: Weather) -> None:
        self.times = pd.DatetimeIndex(times, tz="UTC")
        position = pvlib.solarposition.ephemeris(self.times, latitude, longitude)
        self.zenith = position["apparent_zenith"].to_numpy()
        self.azimuth = position["azimuth"].to_numpy()
        self.outside_w_m2 = np.asarray(pvlib.irradiance.get_extra_radiation(self.times))
        height = np.maximum(np.cos(np.radians(self.zenith)), 0.035)  # about 2 degrees: any lower, and the beam explodes
        direct = _first(
            weather["direct_w_m2"],
            weather["direct_normal_w_m2"] * height,
            weather["global_w_m2"] - weather["diffuse_w_m2"],
        )
        self.total = _first(weather["global_w_m2"], direct + weather["diffuse_w_m2"])
        modelled_diffuse = np.asarray(pvlib.irradiance.erbs(self.total, self.zenith, self.times)["dhi"])
        direct = _first(direct, self.total - modelled_diffuse)
        self.diffuse = np.maximum(_first(weather["diffuse_w_m2"], self.total - direct), 0)
        direct_normal = _first(weather["direct_normal_w_m2"], direct / height)
        is_day = self.zenith < 90
        self.beam = np.clip(direct_normal, 0, self.outside_w_m2) * is_day


def _first(*choices: np.ndarray) -> np.ndarray:
    """Each value from the first array that has it."""
    first, *others = choices
    if not others:
        return first
    return np.where(np.isnan(first), _first(*others), first)


def photovoltaic(sky: Sky, latitude: float, weather: Weather, figures: Mapping[str, Any]) -> np.ndarray:
    """AC output over the panels' DC rating, by the PVWatts method."""
    if figures["tracking"] == "single_axis":
        turned = pvlib.tracking.singleaxis(sky.zenith, sky.azimuth, max_angle=45, backtrack=True, gcr=0.3)
        tilt = np.nan_to_num(turned["surface_tilt"])
        facing = np.nan_to_num(turned["surface_azimuth"])
    else:
        tilt = figures.get("tilt_deg", min(abs(latitude), 35))
        facing = figures.get("azimuth_deg", 180 if latitude >= 0 else 0)
    light = pvlib.irradiance.get_total_irradiance(
        tilt,
        facing,
        sky.zenith,
        sky.azimuth,
        sky.beam,
        sky.total,
        sky.diffuse,
        sky.outside_w_m2,
        albedo=_ALBEDO,
        model="perez",
    )
    beam = np.nan_to_num(light["poa_direct"])
    diffuse = np.nan_to_num(light["poa_sky_diffuse"]) + np.nan_to_num(light["poa_ground_diffuse"])
    incidence_deg = pvlib.irradiance.aoi(tilt, facing, sky.zenith, sky.azimuth)
    through_glass = beam * pvlib.iam.physical(incidence_deg) + 0.95 * diffuse
    air_c = np.nan_to_num(weather["air_temperature_c"], nan=AIR_C)
    wind_m_s = np.nan_to_num(weather["surface_wind_m_s"], nan=_WIND_M_S)
    cell_c = pvlib.temperature.faiman(beam + diffuse, air_c, wind_m_s)
    direct_current = pvlib.pvsystem.pvwatts_dc(through_glass, cell_c, 1.0, -0.0037) * (1 - figures["dc_losses"])
    output = pvlib.inverter.pvwatts(direct_current, 1 / figures["dc_ac_ratio"] / 0.96, 0.96)
    return np.where(np.isnan(sky.total), np.nan, np.clip(output, 0, 1))


def trough(sky: Sky, step_hours: float, figures: Mapping[str, Any]) -> np.ndarray:
    """Output over rated power of a north-south parabolic trough that runs as hard as its field and store allow."""
    turned = pvlib.tracking.singleaxis(sky.zenith, sky.azimuth, max_angle=90, backtrack=False)
    angle = np.radians(np.nan_to_num(turned["aoi"], nan=90))
    rotation = np.radians(np.nan_to_num(turned["tracker_theta"], nan=90))
    optics = np.maximum(np.cos(angle) + 0.0506 * angle - 0.1763 * angle**2, 0)  # SAM's default collector
    unshaded = np.clip(3 * np.cos(rotation), 0, 1)  # rows stand three apertures apart
    gathered = sky.beam * optics * unshaded / _DESIGN_W_M2
    heat = figures["solar_multiple"] * np.maximum(gathered * (1 + _HEAT_LOSS) - _HEAT_LOSS, 0)
    output = dispatch(np.nan_to_num(heat), step_hours, figures["storage_hours"])
    return np.where(np.isnan(sky.total), np.nan, output)


def dispatch(heat: np.ndarray, step_hours: float, storage_hours: float) -> np.ndarray:
    """Heat and output are shares of the turbine's full load. What neither turbine nor store can take is lost."""
    output = np.zeros(len(heat))
    stored = 0.0
    load = 0.0
    for step, collected in enumerate((heat * step_hours).tolist()):
        available = stored + collected - (0 if load else _START_HOURS)
        load = min(available / step_hours, 1) if available >= _LEAST_LOAD * step_hours else 0
        left = available - load * step_hours if load else stored + collected
        stored = min(left, storage_hours)
        output[step] = load
    return output
