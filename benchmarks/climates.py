"""Simulated daily weather whose truth is known, because any number of further years can be drawn."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter

from pipelines.solver.measures.cvar import FirmOutput
from pipelines.solver.problem import Problem

FLEET_MW = 1000.0


@dataclass(frozen=True)
class Climate:
    """Sites along a line. Their wind has seasons, good and bad years, shared weather and weather of their own."""

    sites: int
    own_share: float  # of the variance of a site's daily weather
    reach: float  # of the shared weather, in lengths of the line
    unlike: float  # the spread of the sites' mean winds
    radius_km: float | None = None  # the line is 1,000 km long

    def capacity_factors(self, years, random):
        """(sites, days)."""
        days, place = round(years * 365.25), np.linspace(0, 1, self.sites)
        patterns = np.exp(-(((place[:, None] - np.linspace(0, 1, 8)) / self.reach) ** 2))
        patterns /= np.linalg.norm(patterns, axis=1, keepdims=True)

        def persistent(count, memory):
            noise = random.standard_normal((count, days + 50), np.float32)
            return lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise)[:, 50:]

        weather = np.sqrt(1 - self.own_share) * patterns @ persistent(8, 0.65)
        weather += np.sqrt(self.own_share) * persistent(self.sites, 0.4)
        year = np.arange(days) / 365.25
        weather += 0.35 * np.cos(2 * np.pi * year) + 0.06 * random.standard_normal(years + 1)[year.astype(int)]
        return 0.9 / (1 + np.exp(0.4 - self._quality()[:, None] - 1.4 * weather))

    def _quality(self):
        return self.unlike * np.random.default_rng(0).standard_normal(self.sites)

    def problem(self, capacity_factors):
        """A continuous fleet, or with a radius 200 whole units. Costs rise along the line."""
        zeros, unit_mw = np.zeros(self.sites), FLEET_MW / 200
        problem = Problem(
            objective=FirmOutput(),
            output_mw=unit_mw * capacity_factors,
            technology=zeros.astype(int),
            rated_mw=zeros + unit_mw,
            annual_cost_usd=unit_mw * np.linspace(200_000, 260_000, self.sites),
            built_units=zeros,
            max_units=zeros + 50,
            latitude=np.linspace(0, 9, self.sites),
            longitude=zeros,
            units=(200,),
            continuous=True,
        )
        return problem if self.radius_km is None else replace(problem, radius_km=self.radius_km, continuous=False)


CLIMATES = {
    "coast": Climate(sites=40, own_share=0.15, reach=0.3, unlike=0.15),
    "alike": Climate(sites=400, own_share=0.1, reach=5.0, unlike=0.0),
    "radius": Climate(sites=100, own_share=0.15, reach=0.3, unlike=0.05, radius_km=100),
}
