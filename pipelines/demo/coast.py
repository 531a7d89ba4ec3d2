"""A simulated coast, loosely like North Carolina's: a cape, a shelf, storms, swell and a meandering current."""

import numpy as np
from scipy.signal import lfilter

_KM_PER_DEGREE = np.array([111.2, 90.9])
_ORIGIN = np.array([35.2, -75.8])
# Latitude and longitude of the shore and of the shelf's edge, from south to north.
_SHORE = np.array(
    [[33.0, -79.0], [34.45, -77.4], [34.65, -76.55], [35.2, -75.6], [35.6, -75.5], [36.4, -75.82], [37.5, -76.0]]
)
_SHELF_EDGE = np.array(
    [[33.0, -77.4], [34.0, -76.35], [34.7, -75.6], [35.2, -75.1], [35.7, -74.86], [36.4, -74.78], [37.5, -74.5]]
)
_JET_HEADING = np.radians(42)
_JET_POINT = np.array([35.0, -75.0])


def _km(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Each point's km north and east of the origin, as (points, 2), on a flat map."""
    return (np.stack([latitude, longitude], axis=-1) - _ORIGIN) * _KM_PER_DEGREE


def _seaward_km(line: np.ndarray, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Roughly how far each point lies seaward of a line; negative on its landward side."""
    return 0.75 * _KM_PER_DEGREE[1] * (longitude - np.interp(latitude, *line.T))


def shoreline() -> tuple[np.ndarray, np.ndarray]:
    """The latitudes and longitudes of the shore, from south to north."""
    latitude = np.linspace(33.0, 37.5, 901)
    return latitude, np.interp(latitude, *_SHORE.T)


def elevation_m(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Height above sea level: a shelf that falls to 80 m deep at its edge, and a slope to the deep sea beyond."""
    from_shore = _seaward_km(_SHORE, latitude, longitude)
    from_edge = _seaward_km(_SHELF_EDGE, latitude, longitude)
    shelf = 4 + 76 * np.clip(from_shore / (from_shore - np.minimum(from_edge, 0) + 1e-9), 0, 1) ** 1.1
    slope = 3300 * (1 - np.exp(-((np.maximum(from_edge, 0) / 50) ** 2)))
    return np.where(from_shore > 0, -(shelf + slope), 2 - 0.2 * from_shore)


def _step_hours(times: np.ndarray) -> float:
    return float((times[1] - times[0]) / np.timedelta64(1, "h"))


class _Field:
    """A random field of unit variance that drifts and forgets: a sum of travelling waves with fading amplitudes.

    `longest_km` is the longest wavelength, and `memory_days` how long that wave lasts. `drift_km_day` is north and
    east. A wave's amplitude goes as its length to the power `roughness`.
    """

    def __init__(
        self,
        random: np.random.Generator,
        times: np.ndarray,
        longest_km: float,
        memory_days: float,
        drift_km_day: tuple[float, float],
        roughness: float,
    ) -> None:
        step_hours = _step_hours(times)
        lengths_km = np.geomspace(longest_km, max(longest_km / 150, 25), 48)
        angles = random.uniform(0, 2 * np.pi, len(lengths_km))
        self._waves = 2 * np.pi / lengths_km * np.stack([np.sin(angles), np.cos(angles)])
        weights = lengths_km**roughness / np.linalg.norm(lengths_km**roughness)
        fading = np.exp(-step_hours / 24 / (memory_days * (lengths_km / longest_km) ** 0.3))
        turning = np.exp(-1j * (np.array(drift_km_day) @ self._waves) * step_hours / 24)
        shocks = random.standard_normal((len(weights), len(times) + 2000, 2)) @ [1, 1j]
        amplitudes = np.array(
            [
                lfilter([weight * np.sqrt(1 - fade**2)], [1, -fade * turn], shock)
                for weight, fade, turn, shock in zip(weights, fading, turning, shocks, strict=True)
            ]
        )
        self._amplitudes = np.concatenate([amplitudes.real, -amplitudes.imag])[:, 2000:].T.astype(np.float32)

    def at(self, places_km: np.ndarray, steps: slice) -> np.ndarray:
        """The field's values as (steps, points)."""
        phases = (places_km @ self._waves).T
        return self._amplitudes[steps] @ np.concatenate([np.cos(phases), np.sin(phases)]).astype(np.float32)


class Coast:
    """Weather at any points, as (steps, points). One seed gives one history, however it is cut up."""

    def __init__(self, times: np.ndarray, seed: int) -> None:
        random = np.random.default_rng(seed)
        day_of_year = (times - times.astype("datetime64[Y]")) / np.timedelta64(1, "D")
        self._winter = np.cos(2 * np.pi * (day_of_year - 20) / 365.25)[:, None]
        self._step_hours = _step_hours(times)
        self._wind = [_Field(random, times, 6000, 2.6, (60, 250), 0.6) for _ in range(2)]
        self._storms = _Field(random, times, 9000, 6, (0, 100), 1.0)
        self._swell = _Field(random, times, 8000, 4, (0, -300), 1.0)
        self._meander = _Field(random, times, 700, 14, (18, 16), 0.9)
        self._transport = _Field(random, times, 4000, 40, (3, 3), 0.8)
        self._eddies = _Field(random, times, 250, 6, (10, 9), 0.6)

    def wind_m_s(self, latitude: np.ndarray, longitude: np.ndarray, steps: slice) -> tuple[np.ndarray, np.ndarray]:
        """The eastward and northward wind at 100 m: stronger in winter, in storms and away from the shore."""
        places = _km(latitude, longitude)
        winter = self._winter[steps]
        exposure = 0.86 + 0.17 * np.tanh(_seaward_km(_SHORE, latitude, longitude) / 35)
        spread = (6.2 + 1.2 * winter) * np.exp(0.16 * self._storms.at(places, steps))
        east_field, north_field = self._wind
        east = east_field.at(places, steps) * spread
        north = north_field.at(places, steps) * spread
        return exposure * (2.6 + 0.6 * winter + 0.9 * east), exposure * (0.8 - 2.2 * winter + north)

    def waves(self, latitude: np.ndarray, longitude: np.ndarray, steps: slice) -> tuple[np.ndarray, np.ndarray]:
        """Significant height in m and peak period in s: the local wind's sea, some hours behind it, and a swell."""
        start = max(steps.start - round(120 / self._step_hours), 0)
        squared = sum(part**2 for part in self.wind_m_s(latitude, longitude, slice(start, steps.stop)))
        kept = 0.75 ** (self._step_hours / 3)
        sea = 0.0105 * lfilter([1 - kept], [1, -kept], squared, axis=0)[steps.start - start :]
        swell = (0.8 + 0.2 * self._winter[steps]) * np.exp(0.4 * self._swell.at(_km(latitude, longitude), steps))
        shelter = 1 - 0.55 * np.exp(-np.maximum(_seaward_km(_SHORE, latitude, longitude), 0) / 28)
        period = (swell**2 * (8 + 1.8 * swell) + sea**2 * (2.5 + 3.6 * np.sqrt(sea))) / (swell**2 + sea**2)
        return np.minimum(shelter * np.hypot(sea, swell), 16), np.minimum(period, 20)

    def current_m_s(self, latitude: np.ndarray, longitude: np.ndarray, steps: slice) -> tuple[np.ndarray, np.ndarray]:
        """Eastward and northward, at 50 m: a jet that swings from side to side."""
        places = _km(latitude, longitude)
        heading = np.array([np.cos(_JET_HEADING), np.sin(_JET_HEADING)])
        relative = places - _km(*_JET_POINT)
        along = relative @ heading
        across = relative @ [-heading[1], heading[0]]
        swing_km = 11 + 7 * np.tanh((np.abs(along + 20) - 60) / 60)
        offset_km = across - swing_km * self._meander.at(along[:, None] * heading, steps)
        core = (1.4 - 0.08 * self._winter[steps]) * np.exp(0.13 * self._transport.at(places, steps))
        speed = core * np.exp(-0.5 * (offset_km / np.where(offset_km < 0, 15, 34)) ** 2)
        eddies = 0.11 * self._eddies.at(places, steps)
        east = (speed + eddies) * heading[1] + 0.4 * eddies
        north = (speed + eddies) * heading[0] - 0.4 * eddies
        return east, north
