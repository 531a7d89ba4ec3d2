"""Splitting a node whose relaxed plan is no true plan into two that each rule that plan out."""

from dataclasses import replace

import numpy as np

from pipelines.solver.discs import Discs
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Rows
from pipelines.solver.search.nodes import Node

WHOLE = 1e-7  # this near to a whole number counts as whole


def split_discs(node: Node, collection: int, discs: Discs, alive: np.ndarray, mass: np.ndarray) -> list[Node]:
    """Branch on one collection's centre: part its discs in two by a straight line on the map.

    `mass` is the MW that the relaxed plan puts at each site. A good line leaves each side unable to reach much of that,
    so that the bounds of both children fall. Lines in a few directions are scored by the product of the two losses.
    """
    used = np.flatnonzero(mass[discs.sites])
    weights = mass[discs.sites][used]
    holds = discs.holds[np.ix_(used, alive)]
    offsets = discs.offsets[:, alive]
    first = np.where(holds, offsets[:, None], np.inf).min(axis=2)  # (directions, used sites)
    last = np.where(holds, offsets[:, None], -np.inf).max(axis=2)
    lines = np.sort(offsets, axis=1)[:, np.unique(np.linspace(0, len(alive) - 2, 48).astype(int))]
    lost_below = (first[:, None] > lines[..., None]) @ weights
    lost_above = (last[:, None] <= lines[..., None]) @ weights
    below = (offsets[:, None] <= lines[..., None]).mean(axis=2)
    floor = 0.02 * weights.sum()
    scores = (lost_below + floor) * (lost_above + floor) * (below * (1 - below)) ** 0.25
    direction, line = np.unravel_index(np.argmax(scores), scores.shape)
    is_below = discs.offsets[direction, node.discs[collection]] <= lines[direction, line]
    if not scores[direction, line]:  # the centres coincide
        is_below = node.discs[collection] <= alive[0]
    return [node.only(collection, is_below), node.only(collection, ~is_below)]


def split_link_costs(node: Node, discs: Discs, hub: int) -> list[Node]:
    """Branch on the one hub: its link is cheaper than from this disc, or it is not."""
    is_cheaper = discs.link_cost_usd[node.discs[0]] < discs.link_cost_usd[hub]
    return [node.only(0, is_cheaper), node.only(0, ~is_cheaper)]


def split_tranches(problem: Problem, node: Node, plan: np.ndarray) -> list[Node]:
    """Branch on a tranche that is not full although a later one is used: it is full, or the later ones are empty.

    The later ones give less in every scenario, so most objectives cannot gain by skipping one.
    """
    if not problem.objective.gains_by_idling:
        return []
    skipped = problem.in_order(plan) - plan
    if skipped.max() <= WHOLE:
        return []
    tranche = int(np.argmax(skipped * problem.rated_mw))
    at_site = problem.site == problem.site[tranche]
    is_later = np.arange(len(plan)) > tranche
    return [
        replace(node, upper=np.where(at_site & is_later, 0, node.upper)),
        replace(node, lower=np.where(at_site & ~is_later, problem.max_units, node.lower)),
    ]


def split_units(problem: Problem, node: Node, plan: np.ndarray) -> list[Node]:
    """Branch on a group of alike sites whose units are not whole: one child rounds them down, and the other up.

    Ruling out half a unit at one site achieves little, since its neighbour takes it over. So the sites of the plan are
    clustered by their weather, and every other site joins the one that it is most like. The best group is far from
    whole and unlike the rest, so that in both children output has a long way to move.
    """
    from scipy.spatial.distance import cdist  # SciPy takes longer to import than many a search that never gets here

    best_score = -1.0
    best = (np.array([], int), np.array([], bool))
    for sites in problem.slices:
        used = sites.start + np.flatnonzero(plan[sites] > WHOLE)
        for is_in, distance in _clusters(problem.sketch_mw[used]):
            part = plan[used[is_in]].sum() % 1
            score = part * (1 - part) * distance
            if WHOLE < part < 1 - WHOLE and score > best_score:
                best_score = score
                best = (used, is_in)
    used, is_in = best
    if not len(used):
        return []
    sites = problem.slices[problem.technology[used[0]]]
    nearest = cdist(problem.sketch_mw[sites], problem.sketch_mw[used], "sqeuclidean").argmin(axis=1)
    nearest[used - sites.start] = np.arange(len(used))
    unit_mw = float(problem.rated_mw[used].mean())
    units = np.floor(plan[used[is_in]].sum())
    row = np.zeros(len(plan))
    row[sites] = unit_mw * is_in[nearest]
    sides = Rows.one(row, unit_mw * units), Rows.one(-row, -unit_mw * (units + 1))
    return [replace(node, rows=node.rows + side) for side in sides]


def _clusters(points: np.ndarray) -> list[tuple[np.ndarray, float]]:
    """Every cluster of a hierarchy, from single points to all, with its distance from the one that it is joined to."""
    from scipy.cluster.hierarchy import linkage

    if not len(points):
        return []
    members = list(np.eye(len(points), dtype=bool))
    distances = np.zeros(2 * len(points) - 1)
    joins = linkage(points, "single") if len(points) > 1 else ()
    for first, second, distance, _ in joins:
        members.append(members[int(first)] | members[int(second)])
        distances[[int(first), int(second)]] = distance
    distances[-1] = 2 * np.linalg.norm(points.std(axis=1))  # to another technology, if the total is in MW
    return list(zip(members, distances.tolist(), strict=True))
