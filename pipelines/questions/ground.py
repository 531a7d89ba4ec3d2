"""Technologies that compete for the same ground, as rows of the solver's problem."""

from collections import defaultdict

import numpy as np

from pipelines.core.sites import Sites
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Rows


def _plots(sites: Sites) -> list[np.ndarray]:
    """The tranches on each plot that is shared."""
    plots = defaultdict(list)
    for tranche, site in enumerate(sites.tranche_of):
        plots[sites.each[site].shared_ground].append(tranche)
    plots.pop(None, None)
    return [np.array(tranches) for tranches in plots.values()]


def ground_rows(sites: Sites, problem: Problem) -> Rows | None:
    """The shares of a plot that its units take add up to 1 at most. One that cannot be overfilled has no row."""
    shares = 1 / sites.per_tranche([site.ground_units for site in sites.each])
    full_mw = problem.rated_mw / shares
    tight = [plot for plot in _plots(sites) if shares[plot] @ problem.caps[plot] > 1 + 1e-9]
    if problem.total_mw or problem.most_total_mw:
        tight = [plot for plot in tight if full_mw[plot].min() < problem.totals.most[0]]
    if not tight:
        return None
    matrix = np.zeros((len(tight), len(shares)))
    most_mw = np.array([full_mw[plot].max() for plot in tight])
    for row, plot in enumerate(tight):
        matrix[row, plot] = most_mw[row] * shares[plot]
    return Rows(matrix, most_mw)


def most_fleet_mw(problem: Problem) -> float:
    """What all the sites hold together, with the densest technologies first on each plot. Units may be parts."""
    caps_mw = problem.caps * problem.rated_mw
    ground = problem.ground
    assert ground
    total_mw = float(caps_mw[~ground.matrix.any(axis=0)].sum())
    for row, room in zip(ground.matrix, ground.most_mw, strict=True):
        for site in sorted(np.flatnonzero(row), key=lambda site: row[site] / problem.rated_mw[site]):
            units = min(problem.caps[site], room / row[site])
            room -= units * row[site]
            total_mw += units * problem.rated_mw[site]
    return total_mw
