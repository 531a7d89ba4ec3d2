"""The collection radius, as discs.

All units of a technology must stand within a radius of one centre, which is itself a site (equations 7, 8 and 10 of de
Faria, de Queiroz and DeCarolis, Energy, 2023). A disc is the set of sites within that radius of one candidate centre.
So a plan chooses one disc for each technology, and uses only the sites in it. With one hub, it chooses one disc
for them all. Either way, the sites that share a centre are a collection.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipelines.common.sphere import unit_vectors
from pipelines.solver.problem import Problem

_DIRECTIONS = 8


@dataclass(eq=False)
class Discs:
    """The discs of one collection. Its sites are numbered from the start of the slice `sites`.

    `holds[site, disc]` says whether the site lies in the disc. An argument `chosen` is an array of disc numbers.
    """

    sites: slice
    centres: np.ndarray  # the site at the centre of each disc
    holds: np.ndarray  # (sites, discs)
    offsets: np.ndarray  # (directions, discs): where each centre lies along a few compass lines
    link_cost_usd: np.ndarray  # a year, of the link from each centre; 0 without a link

    def __len__(self) -> int:
        return len(self.centres)

    @cached_property
    def members(self) -> np.ndarray:
        """(discs, widest): each disc's sites, padded with one past the last site."""
        counts = self.holds.sum(axis=0)
        members = np.full((len(self), counts.max(initial=1)), len(self.holds), np.int32)
        members[np.arange(members.shape[1]) < counts[:, None]] = np.nonzero(self.holds.T)[1]
        return members

    def reach(self, chosen: np.ndarray) -> np.ndarray:
        """Which sites lie in any of these discs."""
        reached = np.zeros(len(self.holds) + 1, bool)
        reached[self.members[chosen]] = True
        return reached[:-1]

    def keep(self, kept: np.ndarray) -> "Discs":
        holds = np.ascontiguousarray(self.holds[:, kept])
        return Discs(self.sites, self.centres[kept], holds, self.offsets[:, kept], self.link_cost_usd[kept])

    def fullest(self, chosen: np.ndarray, held: np.ndarray) -> int:
        """Of the chosen discs that hold the most, the one with the cheapest link."""
        return int(chosen[np.argmin(np.where(held >= held.max(), self.link_cost_usd[chosen], np.inf))])

    def best_totals(self, chosen: np.ndarray, weights: np.ndarray, room: np.ndarray, units: float) -> np.ndarray:
        """For each chosen disc, the largest `weights @ plan` of this many units in it; -inf if they do not fit.

        `room` is how many units each site can take. The best plan fills sites in order of weight, so sorting finds it.
        """
        if units <= 1e-9:
            return np.zeros(len(chosen))
        order = np.flatnonzero(room > 0)
        order = order[np.argsort(-weights[order])]
        rank = np.full(len(room) + 1, len(order), np.int32)
        rank[order] = np.arange(len(order))
        most_sites = max(1, int(np.ceil(units / room[order].min(initial=np.inf))))
        ranks = np.sort(rank[self.members[chosen]], axis=1)[:, :most_sites]
        rooms = np.append(room[order], 0)[ranks]
        filled = np.cumsum(rooms, axis=1)
        taken = np.minimum(filled, units) - np.minimum(filled - rooms, units)
        totals = (taken * np.append(weights[order], 0)[ranks]).sum(axis=1)
        return np.where(filled[:, -1] >= units - 1e-9, totals, -np.inf)

    def sums(self, chosen: np.ndarray, values: np.ndarray) -> np.ndarray:
        """For each chosen disc, the sum of `values` over its sites."""
        return np.append(values, 0)[self.members[chosen]].sum(axis=1)


def discs_of(problem: Problem) -> list[Discs]:
    """For each collection, a disc around every site; without a radius, one disc that holds them all."""
    costs_usd = problem.link.annual_cost_usd if problem.link else np.zeros(len(problem.rated_mw))
    found = []
    for sites in problem.collections:
        count = sites.stop - sites.start
        if problem.radius_km is None:
            found.append(Discs(sites, np.array([0]), np.ones((count, 1), bool), np.zeros((1, 1)), costs_usd[:1]))
            continue
        # A site's tranches share its place, and so one disc.
        _, centres, place = np.unique(problem.site[sites], return_index=True, return_inverse=True)
        vectors = unit_vectors(problem.latitude[sites][centres], problem.longitude[sites][centres])
        plane = np.linalg.eigh(np.cov(vectors.T, ddof=0))[1][:, 1:]
        angles = np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS
        offsets = (vectors @ plane @ np.stack([np.sin(angles), np.cos(angles)])).T
        holds = problem.within_radius(sites.start + centres, sites.start + centres)[place]
        discs = Discs(sites, centres, holds, offsets, costs_usd[sites][centres])
        has_link = np.isfinite(discs.link_cost_usd)
        found.append(discs if has_link.all() else discs.keep(has_link))
    return found


def without_contained(discs: Discs) -> Discs:
    """Drop each disc whose sites all lie in another with no dearer a link, since it allows no better plan."""
    bits = np.packbits(discs.holds.T, axis=1)
    counts = discs.holds.sum(axis=0)
    kept = counts > 0
    for disc in np.argsort(counts, kind="stable"):
        if kept[disc]:
            sites = np.flatnonzero(discs.holds[:, disc])
            is_no_dearer = discs.link_cost_usd <= discs.link_cost_usd[disc]
            rivals = np.flatnonzero(kept & is_no_dearer & discs.holds[sites[[0, len(sites) // 2, -1]]].all(axis=0))
            kept[disc] = (~(bits[disc] & ~bits[rivals]).any(axis=1)).sum() == 1
    return discs.keep(kept)


def useful_discs(problem: Problem) -> list[Discs]:
    """For each collection, the discs that a search has to choose from."""
    return [without_contained(discs) for discs in discs_of(problem)]


def squares_of(problem: Problem, discs: Discs, square_deg: float) -> Discs:
    """Merge the discs whose centres lie in one square of `square_deg` degrees into a single, larger choice.

    This is Model II of de Faria's dissertation (North Carolina State University). It allows every plan that the true
    discs allow, so its optimum bounds theirs, and it has far fewer choices.
    """
    places = np.stack([problem.latitude[discs.sites], problem.longitude[discs.sites]], axis=1)[discs.centres]
    cells = np.floor((places - (places.min(axis=0) - 1)) / square_deg + 1e-9)
    _, first, square = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    inside = [square.ravel() == i for i in range(len(first))]
    holds = np.stack([discs.holds[:, members].any(axis=1) for members in inside], axis=1)
    offsets = np.stack([discs.offsets[:, members].mean(axis=1) for members in inside], axis=1)
    return Discs(discs.sites, discs.centres[first], holds, offsets, discs.link_cost_usd[first])


def discs_holding(all_discs: list[Discs], plan: np.ndarray) -> tuple[int, ...]:
    """For each collection, the disc that holds most of the plan's sites: all of them, if it keeps the radius."""
    held = [discs.holds[plan[discs.sites] > 0].sum(axis=0) for discs in all_discs]
    return tuple(discs.fullest(np.arange(len(discs)), sites) for discs, sites in zip(all_discs, held, strict=True))
