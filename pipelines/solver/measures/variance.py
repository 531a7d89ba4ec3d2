"""Minimising the standard deviation of a fleet's output (equation 14 of de Faria and others, Energy, 2023).

A factor is a matrix F, with a row for each site, such that F F' is the covariance of the sites. A plan's deviation in
MW is then the length of `plan @ F`, and the covariance, which is large for thousands of sites, is never formed. The
centred series are an exact factor. Neighbouring sites share their weather, so a factor of a few hundred columns is
nearly as good, and much faster.
"""

from dataclasses import dataclass, replace
from typing import Any

import daqp
import numpy as np

from pipelines.solver.linear_programs import blocks
from pipelines.solver.objective import MINIMISE, LcoeObjective
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Plane
from pipelines.solver.search.region import Region
from pipelines.solver.search.relaxation import Goal, Relaxed
from pipelines.solver.search.rounding import LcoeMeasure

_RANK_STEP = 96
_MAX_RANK = 768
_RESIDUAL = 0.002
_MAX_ROUNDS = 200
_EQUALITY = 5  # DAQP's flag


@dataclass(frozen=True)
class Steadiness(LcoeObjective):
    """The standard deviation of output, in MW."""

    sign = MINIMISE
    gains_by_idling = True

    def value_mw(self, problem: Problem, units: np.ndarray) -> float:
        return float(problem.series_mw(units).std(ddof=1))

    def measure(self, problem: Problem) -> "Deviation":
        return Deviation(problem)

    def add_to_twin(self, model: Any, problem: Problem, limit: float) -> None:
        from pipelines.solver.twins.risks import add_variance

        add_variance(model, problem)

    def from_twin(self, value: float) -> float:
        """The Pyomo model minimises the variance itself."""
        return float(np.sqrt(max(value, 0)))


@dataclass(frozen=True)
class Start:
    """What one relaxation hands to the next: its weights on all sites, and the sites it used."""

    weights: np.ndarray
    used: np.ndarray


def low_rank_factor(problem: Problem) -> np.ndarray:
    """A factor of shape (sites, rank), in MW per unit, that holds nearly all of the variance.

    It is the centred series projected on a few orthonormal directions in time, found by a randomised range finder. A
    projection can only shorten a vector, so the factor never overstates a deviation, and bounds from it are valid.
    """
    series = problem.output_mw
    mean = problem.scenario_mean_mw[:, None]
    sites, steps = series.shape
    if min(sites, steps) <= 2 * _RANK_STEP:
        centred = series - mean
        return (np.linalg.qr(centred.T).R.T if sites < steps else centred) / np.sqrt(steps - 1)
    total = float(np.einsum("ij,ij->", series, series) - steps * (mean**2).sum())
    random = np.random.default_rng(0)
    basis = np.empty((steps, 0))
    factor = np.empty((sites, 0))
    while (
        basis.shape[1] + _RANK_STEP <= min(_MAX_RANK, sites, steps - 1)
        and total - (factor**2).sum() > _RESIDUAL * total
    ):
        mix = random.standard_normal((sites, _RANK_STEP))
        for _ in range(2):  # the second pass is a power iteration
            block = series.T @ mix - mean.T @ mix
            for _ in range(2):  # twice, or rounding leaves it short of orthogonal
                block = np.linalg.qr(block - basis @ (basis.T @ block))[0]
            mix = series @ block - mean * block.sum(axis=0)
        basis = np.hstack([basis, block])
        factor = np.hstack([factor, mix])
    return factor / np.sqrt(steps - 1)


class Deviation(LcoeMeasure):
    """The measure of `Steadiness`, whose score is minus the standard deviation."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._factor = low_rank_factor(problem)
        self._root_steps = np.sqrt(problem.output_mw.shape[1] - 1)

    def gradient(self, plan: np.ndarray) -> np.ndarray:
        mixed = self._mix(plan)
        return self._factor @ mixed / -max(float(np.linalg.norm(mixed)), 1e-300)

    def after_moves(self, plan: np.ndarray, take: np.ndarray, give: np.ndarray) -> np.ndarray:
        return -np.linalg.norm(self._mix(plan) + self._factor[give] - self._factor[take], axis=1)

    def _mix(self, plan: np.ndarray) -> np.ndarray:
        used = np.flatnonzero(plan)
        return plan[used] @ self._factor[used]

    def relax(self, region: Region, limit: float, start: Start | None, goal: Goal) -> Relaxed:
        """Solve on the low-rank factor, and again on the exact series if that leaves the goal unmet."""
        start = start or Start(-np.linalg.norm(self._factor, axis=1), np.array([], int))
        relaxed = self._solve(region, self._factor[region.sites], start, goal)
        if relaxed.bound <= goal.threshold:
            return relaxed
        true_score = self.score(relaxed.plan)
        if not goal.is_met(true_score, relaxed.bound) and (true_score <= goal.threshold or not goal.share):
            centred = self.problem.output_mw[region.sites]
            centred -= self.problem.scenario_mean_mw[region.sites, None]
            centred /= self._root_steps
            return self._solve(region, centred, relaxed.start, goal)
        return replace(relaxed, score=true_score)

    def _solve(self, region: Region, factor: np.ndarray, start: Start, goal: Goal) -> Relaxed:
        """Solve a QP on the sites that look useful, adding those that its gradient favours until none is left."""
        is_in = (region.inside > 0) | np.isin(region.sites, start.used)
        is_in[region.leading(start.weights[region.sites], 6)] = True
        plane = Plane(np.zeros(len(is_in)))
        bound = 0.0
        for _ in range(_MAX_ROUNDS):
            plan, duals = _least_variance(region, factor, np.flatnonzero(is_in))
            mixed = plan[plan > 0] @ factor[plan > 0]
            deviation_mw = float(np.linalg.norm(mixed))
            prices = duals / max(deviation_mw, 1e-12)
            priced = Plane(factor @ mixed / -max(deviation_mw, 1e-300)).charged(region.rows, prices)
            priced_bound = region.most(priced)
            if priced_bound < bound:
                plane = priced
                bound = priced_bound
            wanted = region.leading(priced.weights, 8)
            if goal.is_met(-deviation_mw, bound) or is_in[wanted].all():
                break
            is_in[wanted] = True
        whole_plan = region.to_all_sites(plan)
        whole_plane = Plane(region.to_all_sites(plane.weights), plane.constant)
        weights = Plane(self.gradient(whole_plan)).charged(region.all_rows, prices).weights
        return Relaxed(whole_plan, -deviation_mw, whole_plane, bound, Start(weights, region.sites[plan > 0]))


def _least_variance(region: Region, factor: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The plan of least variance on the sites `columns`, by DAQP, and the duals of the region's rows.

    If DAQP fails even with a ridge, this is any plan of the region, which gives a loose bound but a valid one.
    """
    least, most = region.problem.totals
    part = factor[columns]
    hessian = part @ part.T
    scale = float(hessian.diagonal().mean()) or 1.0
    row_scales = np.abs(region.rows.matrix[:, columns]).max(axis=1)
    row_scales[row_scales == 0] = 1
    rows = np.vstack([region.total_rows[:, columns], region.rows.matrix[:, columns] / row_scales[:, None]])
    lower = np.concatenate([region.lower[columns], least, np.full(len(row_scales), -1e30)])
    _, total_rows, region_rows = blocks(len(columns), len(least), len(row_scales))  # DAQP puts the bounds first
    sense = np.zeros(len(lower), np.int32)
    sense[total_rows] = np.where(least == most, _EQUALITY, 0)
    for ridge, slack in ((1e-9, 0), (1e-7, 1e-7), (1e-4, 1e-4)):  # neighbouring sites make the Hessian singular
        upper = np.concatenate([region.upper[columns], most, region.rows.most_mw / row_scales + slack])
        x, _, flag, info = daqp.solve(
            hessian / scale + ridge * np.eye(len(columns)),
            np.zeros(len(columns)),
            rows,
            upper,
            lower,
            sense.copy(),
            primal_tol=1e-9,
        )
        if flag == 1:
            plan = np.zeros(len(region.sites))
            plan[columns] = np.clip(np.where(x > 1e-7, x, 0), region.lower[columns], region.upper[columns])
            return plan, np.maximum(info["lam"][region_rows], 0) * scale / row_scales
    return region.inside, np.zeros(len(region.rows))
