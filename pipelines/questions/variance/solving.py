"""Solving for the least variance: over units, or as a critical line of shares."""

import time
from dataclasses import replace

import numpy as np

from pipelines.core.plans import FrontierPoint, Plan, Plans
from pipelines.core.series import Series
from pipelines.core.sites import RuledOut, Site
from pipelines.core.timeline import Timeline
from pipelines.questions.fleet import Fleet, check_technologies
from pipelines.questions.under_lcoe.solving import LcoeSolver
from pipelines.questions.variance.keys import VarianceKeys
from pipelines.solver.critical_line import Corner, CriticalLine
from pipelines.solver.measures.variance import Steadiness
from pipelines.solver.points import Settings
from pipelines.solver.refits import critical_line_refit
from pipelines.statistics.cross_validation import Expected, expected_cvar, refitted
from warehouse.errors import listed, suggest
from warehouse.progress import Advance, Tracker

_DEFAULT_SQUARE_DEG = 0.1


def solver_for(fleet: Fleet[VarianceKeys]) -> "VarianceSolver":
    return LineSolver(fleet) if fleet.keys.method == "critical_line" else VarianceSolver(fleet)


class VarianceSolver(LcoeSolver[VarianceKeys]):
    def objective(self) -> Steadiness:
        return Steadiness()

    def check(self, feasible: list[Site], ruled_out: list[RuledOut]) -> None:
        super().check(feasible, ruled_out)
        keys = self.keys
        for name in sorted(keys.square_deg) if isinstance(keys.square_deg, dict) else []:
            if name not in self.sites.technologies:
                remedy = suggest(name, self.sites.technologies)
                raise self.fleet.error("square_deg", f"this frontier has no technology '{name}'", remedy)
        has_whole_numbers = not keys.continuous or keys.radius_km is not None
        if keys.solver and has_whole_numbers:
            from pipelines.solver.twins.other_solvers import solver_family

            if solver_family(keys.solver) in ("highs", "cbc", "glpk"):
                problem = f"{keys.solver} cannot minimise variance over whole numbers"
                raise self.fleet.error("solver", problem, "Remove `solver`, or use gurobi, cplex or scip.")

    def objective_name(self) -> str:
        return "standard deviation"

    def settings(self) -> Settings:
        if self.keys.method != "two_stage":
            return super().settings()
        stated = self.keys.square_deg
        if isinstance(stated, dict):
            squares_deg = [stated.get(name, _DEFAULT_SQUARE_DEG) for name in self.sites.technologies]
        else:
            squares_deg = [stated] * len(self.sites.technologies)
        return replace(super().settings(), squares_deg=squares_deg)

    def note_doubts(self, capacity_factors: np.ndarray, timeline: Timeline, tracker: Tracker) -> None:
        produces = np.bincount(self.sites.tranche_of, capacity_factors.any(axis=1)) > 0
        idle = [site_id for site_id, is_active in zip(self.sites.ids, produces, strict=True) if not is_active]
        if idle:
            tracker.note(
                "idle_sites",
                f"{self.title}: {listed(idle, 3)} never produce, which looks perfectly steady. "
                "Set `min_capacity_factor` to leave such sites out.",
            )


class LineSolver(VarianceSolver):
    """Every corner of the critical line, the least variation, each target, and equal weights."""

    @property
    def total_mw(self) -> float:
        return self.keys.total_mw or 1.0

    def conditions(self, series: Series) -> None:
        return None

    def _share_limits(self) -> tuple[np.ndarray, np.ndarray]:
        """Each site's floor and ceiling."""
        floors = self._by_site("min_share", self.keys.min_share, 0)
        ceilings = self._by_site("max_share", self.keys.max_share, 1)
        return floors, ceilings

    def _by_site(self, key: str, stated: float | dict[str, float], default: float) -> np.ndarray:
        """A site's own entry comes before its technology's."""
        if not isinstance(stated, dict):
            return np.full(len(self.sites), stated)
        known = self.sites.technologies + self.sites.ids
        unknown = set(stated) - set(known)
        if unknown:
            name = min(unknown)
            raise self.fleet.error(key, f"'{name}' is neither a feasible site nor a technology", suggest(name, known))
        shares = [stated.get(site.site_id, stated.get(site.technology, default)) for site in self.sites.each]
        return np.array(shares, float)

    def check(self, feasible: list[Site], ruled_out: list[RuledOut]) -> None:
        fleet = self.fleet
        check_technologies(fleet, feasible, ruled_out)
        waked = sorted({site.technology for site in self.sites.each if len(site.units_before) > 1})
        if waked:
            problem = f"a critical line has shares and no units, so it cannot see the wakes of {listed(waked)}"
            raise fleet.error("method", problem, "Remove `method` and give `units` or `total_mw`, or remove `wakes`.")
        floors, ceilings = self._share_limits()
        if (floors > ceilings).any():
            site_id = self.sites.ids[int(np.argmax(floors > ceilings))]
            raise fleet.error("min_share", f"the floor of '{site_id}' is above its ceiling", "Lower it.")
        if floors.sum() > 1 + 1e-9:
            problem = f"the floors of {len(floors)} sites add up to {floors.sum():g}, over 1"
            raise fleet.error("min_share", problem, "Lower them.")
        if ceilings.sum() < 1 - 1e-9:
            problem = f"the ceilings of {len(floors)} sites add up to {ceilings.sum():g}, under 1"
            raise fleet.error("max_share", problem, "Raise them.")

    def solve(self, series: Series, tracker: Tracker) -> Plans:
        capacity_factors = self.checked_capacity_factors(series, tracker)
        started = time.perf_counter()
        line = CriticalLine(capacity_factors, *self._share_limits())
        targets = [line.at_mean(target) for target in self.keys.target_means_pu]
        self._note_targets_outside(line, tracker)
        labelled = _labelled_corners(line, list(filter(None, targets)))
        bounds_mw = self.total_mw * line.proven_std([corner for _, corner in labelled])
        seconds = (time.perf_counter() - started) / len(labelled)
        points: list[FrontierPoint] = []
        for (label, corner), bound_mw in zip(labelled, bounds_mw, strict=True):
            plan = Plan(self.total_mw * corner.shares)
            points.append(FrontierPoint(len(points), "optimal", plan, label, seconds, figures={"bound_mw": bound_mw}))
        equal_shares = np.full(len(self.sites), 1 / len(self.sites))
        points.append(FrontierPoint(len(points), "feasible", Plan(self.total_mw * equal_shares), "equal_weight"))
        for corner_of_target in targets:
            if corner_of_target is None:
                points.append(FrontierPoint(len(points), "infeasible", None, "target"))
        return Plans(self.sites, points)

    def _note_targets_outside(self, line: CriticalLine, tracker: Tracker) -> None:
        lowest = line.lowest_mean
        highest = line.highest_mean
        outside = [f"{mean:g}" for mean in self.keys.target_means_pu if not lowest - 1e-9 <= mean <= highest + 1e-9]
        if outside:
            tracker.note(
                "no_solution",
                f"{self.title} has means from {lowest:.5f} to {highest:.5f}, which leaves out {listed(outside)}. "
                "A lower target gets the plan of least variance; a higher one is infeasible.",
            )

    def expected(self, plans: Plans, real: Series, fold_units: np.ndarray | None, advance: Advance) -> Expected | None:
        capacity_factors = real.capacity_factors(self.sites.tranches)
        shares = plans.capacity_mw / self.total_mw
        labels = [point.label for point in plans.planned]
        refit = critical_line_refit(capacity_factors, *self._share_limits(), shares, labels)
        timeline = self.timeline(real)
        fold_shares = refitted(timeline, refit, advance)
        if fold_shares is None:
            return None
        return expected_cvar(self.total_mw * capacity_factors, shares, timeline, self.keys.alpha, fold_shares)


def _labelled_corners(line: CriticalLine, targets: list[Corner]) -> list[tuple[str, Corner]]:
    """From the highest mean to the lowest."""
    labelled = [
        ("max_return", line.corners[0]),
        *(("turning_point", corner) for corner in line.corners[1:-1]),
        ("min_cv", line.least_variation()),
        ("min_variance", line.corners[-1]),
        *(("target", corner) for corner in targets),
    ]
    return sorted(labelled, key=lambda pair: -round(float(line.mean @ pair[1].shares), 12))
