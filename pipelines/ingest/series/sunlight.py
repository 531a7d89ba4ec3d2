"""Irradiance against the sun itself, which shows a wrong unit, interval or clock that no metadata would."""

from functools import partial

import numpy as np

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.series.merging import MergedSeries, grouped
from pipelines.ingest.series.segments import Segment
from pipelines.ingest.tabular.spacing import DAY_S, steps_s

LONGEST_STEP_S = 3 * 3600
_SOLAR_CONSTANT_W_M2 = 1361
_MOST_LAG_MINUTES = 20
_SAMPLED_VALUES = 20_000_000


def hour_angle(times: np.ndarray, longitude: float) -> np.ndarray:
    """Radians after solar noon, with the equation of time by Spencer (Search 2, 1971)."""
    year = _year_angle(times)
    equation = (
        0.001868 * np.cos(year) - 0.032077 * np.sin(year) - 0.014615 * np.cos(2 * year) - 0.040849 * np.sin(2 * year)
    )
    day_share = (times - times.astype("datetime64[D]")) / np.timedelta64(1, "D")
    return 2 * np.pi * (day_share - 0.5) + np.radians(longitude) + equation


def top_of_atmosphere_w_m2(times: np.ndarray, latitude: float, longitude: float) -> np.ndarray:
    """Extraterrestrial irradiance on the horizontal, at UTC times and a place in degrees.

    The declination is the first terms of Spencer's series. This spares a check the second that pvlib takes to import.
    """
    year = _year_angle(times)
    phi = np.radians(latitude)
    declination = 0.006918 - 0.399912 * np.cos(year) + 0.070257 * np.sin(year) - 0.006758 * np.cos(2 * year)
    hour = hour_angle(times, longitude)
    cos_zenith = np.sin(phi) * np.sin(declination) + np.cos(phi) * np.cos(declination) * np.cos(hour)
    return _SOLAR_CONSTANT_W_M2 * (1 + 0.033 * np.cos(year)) * np.maximum(cos_zenith, 0)


def _year_angle(times: np.ndarray) -> np.ndarray:
    """Radians of the Earth's orbit since 1 January."""
    return 2 * np.pi * ((times - times.astype("datetime64[Y]")) / np.timedelta64(1, "D")) / 365.25


def check_sunlight(segments: list[Segment], reading: Reading) -> None:
    """Each variable of global irradiance, once converted, on some of its days at one of its points."""
    sunny = [segment for segment in segments if segment.quantity == "global_irradiance" and segment.meaning.units]
    for members in grouped(sunny, lambda segment: (segment.variable, segment.meaning, segment.points.digest)):
        series = MergedSeries(members)
        segment = members[0]
        step_s = max(steps_s(series.times), default=0)
        if step_s > LONGEST_STEP_S:
            problem = f"'{segment.variable}' has a step of {step_s / 3600:g} hours, too long to follow the sun"
            report = reading.lack if "sun" in reading.kinds else partial(reading.assume, "left_out")
            report(segment.file, problem, "Solar plants need data that are hourly or three-hourly.")
        elif step_s and not np.isnan(series.points.latitude).any():
            rows = series.windows(20, max(DAY_S // step_s + 1, _SAMPLED_VALUES // 3 // len(series.points)))
            values, latitude, longitude = series.sample(rows)
            _check_days(segment, series.times[rows], values, step_s, (latitude, longitude), reading)


def _check_days(
    segment: Segment, times: np.ndarray, values: np.ndarray, step_s: int, place: tuple[float, float], reading: Reading
) -> None:
    """Compare global irradiance in W/m2 with that at the top of the atmosphere, by solar day.

    Their daily ratio is the clearness index. The lag is the difference in phase of their daily cycles on clear days.
    """
    latitude, longitude = place
    within_step = (np.linspace(-0.4, 0.4, 5) * step_s).astype("timedelta64[s]")
    outside = top_of_atmosphere_w_m2(times[:, None] + within_step, latitude, longitude).mean(axis=1)
    solar_day = (times + np.timedelta64(round(longitude * 240), "s")).astype("datetime64[D]")
    has_value = ~np.isnan(values)
    day = np.unique(solar_day[has_value], return_inverse=True)[1]
    times = times[has_value]
    values = values[has_value]
    outside = outside[has_value]
    counts = np.bincount(day)
    received = np.bincount(day, values)
    possible = np.bincount(day, outside)
    is_lit = possible > 30 * counts
    is_whole = is_lit & (counts * step_s >= 0.9 * DAY_S)
    judged = is_whole if is_whole.any() else is_lit
    if not judged.any():
        return
    clearness = np.where(judged, received / np.maximum(possible, 1), 0)
    reading.passes("sunlight", "The irradiance of '{}' fits the sun at its place.")
    _check_amount(segment, clearness.max(), int(is_whole.sum()), step_s, reading)
    # Cloud can lean to the morning or the afternoon, so only the clearest days tell the time.
    is_clear = is_whole & (clearness >= 0.85 * clearness.max()) & (clearness > 0.55)
    if is_clear.sum() >= 2:
        noon = np.exp(1j * hour_angle(times, longitude)) * is_clear[day]
        lag_minutes = np.angle((values * noon).sum() / (outside * noon).sum()) * 720 / np.pi
        if abs(lag_minutes) > _MOST_LAG_MINUTES:
            lag = f"{abs(round(lag_minutes, -1)):.0f} minutes {'after' if lag_minutes > 0 else 'before'}"
            problem = f"on clear days '{segment.variable}' peaks about {lag} solar noon"
            remedy = "Check `timezone`, `stamps` and the sign of the longitude."
            reading.fails("sunlight", segment.file, problem, remedy)


def _check_amount(segment: Segment, best_clearness: float, days: int, step_s: int, reading: Reading) -> None:
    """Warn if the highest daily clearness index is over 1.05 or under 0.15; refuse if a sum's interval explains it."""
    meaning = segment.meaning
    if best_clearness > 1.05:
        problem = (
            f"'{segment.variable}' gives up to {best_clearness:.1f} times the sunlight at the top of the atmosphere"
        )
        is_sum = meaning.method == "sum" and segment.bounds is None and not meaning.is_stated
        if is_sum and (best_clearness > 2 or (meaning.interval_s or step_s) < step_s):
            variable = f"{segment.quantity}: {{name: {segment.variable}, interval_hours: {step_s / 3600:g}}}"
            remedy = (
                f"If each value sums its whole step, say so with `variables: {{{variable}}}`; if the sums run on "
                "through the day, with `method: running_sum`."
            )
            reading.lack(segment.file, f"{problem}, as a sum over {(meaning.interval_s or step_s) / 3600:g} h", remedy)
        else:
            reading.fails("sunlight", segment.file, problem, f"Check its unit, {meaning.units}, and its place.")
    elif best_clearness < 0.15 and days >= 10:
        problem = (
            f"'{segment.variable}' never gives over {best_clearness:.1%} of the sunlight at the top of the atmosphere"
        )
        reading.fails("sunlight", segment.file, problem, f"Check its unit, {meaning.units}, and its place.")
