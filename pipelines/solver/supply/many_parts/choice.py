"""The part of a fleet that one linear program chooses. An iteration's work grows with the square of its sites."""

from dataclasses import dataclass

import numpy as np

from pipelines.solver.rows import Rows
from pipelines.solver.search.region import Region

_ALL_AT_ONCE = 80  # sites. Of more, a few are tried first, and those that would pay at the prices found are added.
_AT_A_TIME = 30


@dataclass(frozen=True, eq=False)
class Choice:
    """Units beyond those that are there in any case. Each array but `fixed_mw` covers the chosen sites."""

    fixed_mw: np.ndarray  # what is there in any case gives in each step
    output_mw: np.ndarray  # (sites, steps), of one unit
    annual_cost_usd: np.ndarray
    most_units: np.ndarray
    rows: Rows
    total_rows: np.ndarray  # (totals, sites)
    total_ranges: list[tuple[float, float]]

    @classmethod
    def none(cls, fixed_mw: np.ndarray) -> "Choice":
        nothing = np.empty(0)
        return cls(fixed_mw, np.empty((0, len(fixed_mw))), nothing, nothing, Rows.none(0), np.empty((0, 0)), [])

    @classmethod
    def of(cls, region: Region, is_chosen: np.ndarray) -> "Choice":
        """`is_chosen` has an entry for each of the region's open sites."""
        problem = region.problem
        sites = region.sites[is_chosen]
        is_every_site = len(sites) == len(problem.output_mw)
        used = region.total_rows @ region.lower
        return cls(
            fixed_mw=problem.series_mw(region.to_all_sites(region.lower)),
            output_mw=np.ascontiguousarray(problem.output_mw if is_every_site else problem.output_mw[sites]),
            annual_cost_usd=problem.annual_cost_usd[sites],
            most_units=(region.upper - region.lower)[is_chosen],
            rows=Rows(region.rows.matrix[:, is_chosen], -region.rows.excess_mw(region.lower)),
            total_rows=region.total_rows[:, is_chosen],
            total_ranges=list(zip(problem.totals.least - used, problem.totals.most - used, strict=True)),
        )


def first_chosen(region: Region, weights: np.ndarray | None, units: np.ndarray | None) -> np.ndarray:
    """Which of a region's open sites to try first, given the sites' worth and a plan from a solve nearby, if any."""
    problem = region.problem
    is_free = region.lower < region.upper
    if is_free.sum() <= _ALL_AT_ONCE:
        return is_free
    is_chosen = region.inside > region.lower
    if weights is None or units is None:
        is_chosen[np.linspace(0, len(is_chosen) - 1, _AT_A_TIME).astype(int)] = True
        weights = problem.mean_mw * problem.size / (problem.annual_cost_usd + 1)
    else:
        is_chosen |= units[region.sites] > region.lower
    return is_free & (is_chosen | _best(region, weights[region.sites], is_free & ~is_chosen, _AT_A_TIME))


def widened(region: Region, is_chosen: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """With the best of the other sites that the region's best plan for these weights would use."""
    own_weights = weights[region.sites]
    is_wanted = ~is_chosen & (region.best(own_weights) > region.lower)
    return is_chosen | _best(region, own_weights, is_wanted, max(_AT_A_TIME, int(is_chosen.sum()) // 2))


def _best(region: Region, weights: np.ndarray, is_among: np.ndarray, count: int) -> np.ndarray:
    """The best of each technology, then the second best of each, and so on."""
    technology = region.problem.technology[region.sites]
    ranks = np.full(len(weights), np.inf)
    for own in np.unique(technology[is_among]):
        sites = np.flatnonzero(is_among & (technology == own))
        ranks[sites[np.argsort(-weights[sites] / region.size[sites], kind="stable")]] = np.arange(len(sites))
    is_best = np.zeros(len(weights), bool)
    is_best[np.argsort(ranks, kind="stable")[:count]] = True
    return is_best & is_among
