"""Solving one node of the search: bound it, then close it, split it or take a plan from it.

The node's relaxation gives a fractional plan and a bound for each disc. If the plan is spread over more than one disc
of a collection, the node is split by centres. If not, it is rounded to a true plan, and the node is split on
fractional units only if the gap is still open. `nodes` and `search` explain the terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pipelines.solver.discs import Discs
from pipelines.solver.plan import Plan
from pipelines.solver.problem import Problem
from pipelines.solver.rows import Plane, Rows
from pipelines.solver.search.branching import split_discs, split_link_costs, split_tranches, split_units
from pipelines.solver.search.nodes import Node, disc_bounds, held_by_discs, open_sites
from pipelines.solver.search.region import Region
from pipelines.solver.search.relaxation import Goal, Measure, Relaxed


@dataclass(frozen=True)
class Task:
    """A node to solve under a limit, given the score of the best plan so far."""

    node: Node
    limit: float
    best_score: float
    is_dive: bool = False  # the node has one disc of each collection, and only a plan is wanted of it


@dataclass
class Outcome:
    """What comes of a task: the nodes that replace its own, and perhaps a plan."""

    nodes: list[Node] = field(default_factory=list)
    is_stuck: bool = False  # the node is solved to the last digit, and cannot be split
    plan: Plan | None = None
    promising: list[tuple[int, ...]] = field(default_factory=list)  # discs that are worth a dive


@dataclass(frozen=True)
class NodeSolver:
    """Solves single nodes. It keeps nothing between them."""

    problem: Problem
    measure: Measure
    discs: list[Discs]
    gap: float
    tolerance: float
    least_gain: float = 0.0  # relative: a dive is given up unless it can beat the best plan by this much

    def threshold(self, best_score: float) -> float:
        """The score that a bound must exceed to be worth searching: the best plan's, plus the gap."""
        if not np.isfinite(best_score):
            return -np.inf
        return best_score + max(0.9999 * self.gap * abs(best_score), self.tolerance)

    def __call__(self, task: Task) -> Outcome:
        problem = self.problem
        node = task.node
        threshold = self.threshold(task.best_score)
        if task.is_dive:
            return self._dive(task)
        rows = self.measure.rows(task.limit)
        node = self._affordable(node, rows, threshold)
        if node.bound <= threshold:
            return Outcome([node])
        alive = node.alive(threshold)
        upper = open_sites(self.discs, alive, node.upper)
        region = Region(problem, node.lower, upper, rows + node.rows, self._least_link_cost_usd(alive))
        if region.is_empty:
            return Outcome([node.tightened(threshold, [np.full(len(some), -np.inf) for some in alive])])
        relaxed = self._relax(region, task, alive)
        bounds = disc_bounds(problem, self.discs, alive, relaxed.plane, node.lower, upper)
        node = node.tightened(threshold, [np.minimum(some, relaxed.bound) for some in bounds])
        node = replace(node, start=relaxed.start)
        if node.bound <= threshold:
            return Outcome([node])
        return self._branch(node, region, relaxed, task.limit, task.best_score)

    def _least_link_cost_usd(self, chosen: Sequence[np.ndarray]) -> float:
        """It differs between discs only with one hub, and then there is only one collection."""
        return float(self.discs[0].link_cost_usd[chosen[0]].min())

    def _affordable(self, node: Node, rows: Rows, threshold: float) -> Node:
        """Close the discs in which no plan fits or keeps the limit.

        Only a root needs this. After it, the relaxation's price on the limit closes the same discs at no extra cost.
        """
        if self.problem.radius_km is None or node.start is not None:
            return node
        room = Plane(-rows.matrix[0], rows.most_mw[0])
        margins = disc_bounds(self.problem, self.discs, node.alive(threshold), room, node.lower, node.upper)
        return node.tightened(threshold, [np.where(margin >= 0, np.inf, -np.inf) for margin in margins])

    def _precision(self, near: float) -> float:
        """How exactly to solve a relaxation whose score is near this: to a twentieth of the gap."""
        size = abs(near) if np.isfinite(near) else 0.01 * self.measure.scale
        return max(0.05 * self.gap * size, 0.3 * self.tolerance)

    def _relax(self, region: Region, task: Task, alive: list[np.ndarray]) -> Relaxed:
        """Solve the relaxation: only roughly if its plan shows that the node will be split anyway."""
        node = task.node
        threshold = self.threshold(task.best_score)
        precision = self._precision(threshold)
        relaxed = self.measure.relax(region, task.limit, node.start, Goal(threshold, precision, 0.3))
        goal = Goal(threshold, precision)
        if goal.is_met(relaxed.score, relaxed.bound) or self._outside(alive, relaxed.plan)[0].any():
            return relaxed
        if node.is_split_by_units and np.abs(relaxed.plan - relaxed.plan.round()).max() > 0.1:
            return relaxed
        return self.measure.relax(region, task.limit, relaxed.start, goal)

    def _outside(self, alive: list[np.ndarray], plan: np.ndarray) -> tuple[np.ndarray, tuple[int, ...]]:
        """For each collection, the MW outside the disc that holds most, and that disc."""
        mass = plan * self.problem.rated_mw
        held = [held_by_discs(discs, some, mass) for discs, some in zip(self.discs, alive, strict=True)]
        outside = np.array([mass[discs.sites].sum() - mw.max() for discs, mw in zip(self.discs, held, strict=True)])
        best = tuple(discs.fullest(some, mw) for discs, some, mw in zip(self.discs, alive, held, strict=True))
        return np.where(outside > 1e-9 * self.problem.scale_mw, outside, 0), best

    def _branch(self, node: Node, region: Region, relaxed: Relaxed, limit: float, best_score: float) -> Outcome:
        """Split a node that its bound did not close.

        That is by centres if the plan breaks the radius, or needs a dearer link than it has paid for; else by units.
        """
        alive = node.alive(self.threshold(best_score))
        outside, best = self._outside(alive, relaxed.plan)
        if outside.any():
            can_split = np.array([len(some) > 1 for some in alive])
            if not (outside * can_split).any():  # the plan lies in discs that have just been closed
                return Outcome([node])
            collection = int(np.argmax(outside * can_split))
            is_reached = np.concatenate([discs.reach(some) for discs, some in zip(self.discs, alive, strict=True)])
            mass = relaxed.plan * self.problem.rated_mw * is_reached
            if not mass[self.discs[collection].sites].any():
                return Outcome([node])
            highest = tuple(int(some[np.argmax(bounds)]) for some, bounds in zip(node.discs, node.bounds, strict=True))
            children = split_discs(node, collection, self.discs[collection], alive[collection], mass)
            return Outcome(children, promising=[best, highest])
        plan = self._plan(relaxed, best, limit) if relaxed.score > best_score else None
        if plan and node.bound <= self.threshold(max(best_score, plan.score)):
            return Outcome([node], plan=plan)
        if self.discs[0].link_cost_usd[best[0]] > region.link_cost_usd:
            return Outcome(split_link_costs(node, self.discs[0], best[0]), plan=plan)
        children = split_tranches(self.problem, node, relaxed.plan)
        if not (children or self.problem.continuous):
            children = split_units(self.problem, node, relaxed.plan)
        if not children:
            return Outcome([node], is_stuck=True, plan=plan)
        return Outcome(children, plan=plan)

    def _dive(self, task: Task) -> Outcome:
        """Look for a plan better than the best so far, within one disc of each collection."""
        node = task.node
        best_score = task.best_score
        if np.isfinite(best_score):
            best_score += self.least_gain * abs(best_score)
        upper = open_sites(self.discs, list(node.discs), node.upper)
        rows = self.measure.rows(task.limit)
        region = Region(self.problem, node.lower, upper, rows, self._least_link_cost_usd(node.discs))
        if region.is_empty:
            return Outcome()
        relaxed = self.measure.relax(region, task.limit, node.start, Goal(best_score, self._precision(best_score)))
        if relaxed.score <= best_score:
            return Outcome()
        plan = self._plan(relaxed, tuple(int(some[0]) for some in node.discs), task.limit)
        return Outcome(plan=plan, promising=self._neighbours(plan) if plan and plan.score > best_score else [])

    def _neighbours(self, plan: Plan) -> list[tuple[int, ...]]:
        """Choices of discs to dive into next: the plan's own, with one collection's disc moved.

        The new disc keeps all or most of the plan's units, and reaches the best other sites.
        """
        problem = self.problem
        found = []
        worth = Plane(plan.start.weights)
        for collection, discs in enumerate(self.discs):
            every = np.arange(len(discs))
            held = held_by_discs(discs, every, plan.units)
            for share in (1 - 1e-9, 0.6):
                near = every[(held >= share * held.max()) & (every != plan.discs[collection])]
                if len(near):
                    chosen = [near if i == collection else np.array([disc]) for i, disc in enumerate(plan.discs)]
                    bounds = disc_bounds(problem, self.discs, chosen, worth, problem.built_units, problem.caps)
                    best = int(near[np.argmax(bounds[collection])])
                    found.append((*plan.discs[:collection], best, *plan.discs[collection + 1 :]))
        return found

    def _plan(self, relaxed: Relaxed, discs: tuple[int, ...], limit: float) -> Plan | None:
        """The relaxed plan, made true within these discs; None if that breaks a constraint."""
        upper = open_sites(self.discs, [np.array([disc]) for disc in discs], self.problem.caps)
        plan = self.measure.plan_near(relaxed, upper, limit)
        return plan and replace(plan, discs=discs, start=relaxed.start)
