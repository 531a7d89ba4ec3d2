"""Branch and bound over collection centres, then over whole units.

The search keeps a heap of nodes, each a set of plans with a bound on their score. It solves the nodes with the highest
bounds, which closes or splits them, until no bound beats the best plan by more than the gap.

Plans come mostly from dives. A dive fixes one disc for each collection, solves that small problem and rounds it.

A bound that holds under one limit holds under any tighter one. So one tree serves a whole frontier, if its limits
are solved from the loosest down.
"""

import heapq
import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipelines.solver.plan import Plan
from pipelines.solver.rows import Rows
from pipelines.solver.search.node_solver import NodeSolver, Outcome, Task
from pipelines.solver.search.nodes import Node

_BATCH = 16  # nodes solved between two looks at the best plan and the clock
_NODES_PER_DIVE = 12
Stop = Callable[[bool], bool]  # told whether there is a plan yet


@dataclass(frozen=True)
class Answer:
    """The best plan under one limit, a bound on all plans, and whether the search ran to its end."""

    plan: Plan | None
    bound: float  # -inf proves that there is no plan
    is_finished: bool


def best_within(plans: list[Plan], limit: float) -> Plan | None:
    """The plan of highest score among those that keep the limit; of equals, the cheapest."""
    within = [plan for plan in plans if not plan.level > limit * (1 + 2e-8)]
    return max(within, key=lambda plan: (plan.score, -plan.level), default=None)


class _DiveQueue:
    """The choices of discs that wait for a dive. No choice is tried twice.

    Those beside a new best plan are queued at once. Others are rationed to one for every `_NODES_PER_DIVE` nodes
    solved.
    """

    def __init__(self, plans: list[Plan]) -> None:
        self._tried: set[tuple[int, ...]] = set()
        self._due: dict[tuple[int, ...], Any] = {}
        self._credit = 2 * _NODES_PER_DIVE
        for plan in plans:
            self._add(plan.discs, plan.start)

    def _add(self, discs: tuple[int, ...], start: Any) -> bool:
        is_new = bool(discs) and discs not in self._tried
        if is_new:
            self._tried.add(discs)
            self._due[discs] = start
        return is_new

    def offer(self, outcome: Outcome, best: Plan | None) -> None:
        """Consider the discs that a solved node suggests."""
        self._credit += bool(outcome.nodes)
        for discs in outcome.promising:
            if outcome.plan and outcome.plan is best:
                self._add(discs, best.start)
            elif outcome.nodes and (self._credit >= _NODES_PER_DIVE or best is None):
                is_new = self._add(discs, outcome.nodes[0].start)
                if is_new:
                    self._credit = max(0, self._credit - _NODES_PER_DIVE)

    def take(self) -> dict[tuple[int, ...], Any]:
        """Empty the queue. Returns each choice of discs, with the start for its relaxation."""
        due = self._due
        self._due = {}
        return due


class Search:
    """One tree, and every plan found in it.

    `caps` overrides the most units at each site.
    Once it has a plan, it stops after `max_nodes` nodes and dives under each limit.
    Under each limit it dives first into the discs of its last `recalled` plans.
    """

    def __init__(
        self,
        node_solver: NodeSolver,
        caps: np.ndarray | None = None,
        max_nodes: float = np.inf,
        recalled: int = 4,
    ) -> None:
        self._node_solver = node_solver
        self._max_nodes = max_nodes
        self._recalled = recalled
        self.plans: list[Plan] = []
        every = tuple(np.arange(len(discs)) for discs in node_solver.discs)
        self._root = Node(
            every,
            tuple(np.full(len(some), np.inf) for some in every),
            node_solver.problem.built_units,
            node_solver.problem.caps if caps is None else caps,
            Rows.none(len(node_solver.problem.caps)),
        )
        self._leaves = [self._root]

    def solve(self, limit: float, should_stop: Stop) -> Answer:
        """Go on with the tree under this limit, which may be no higher than the last, until it ends or is stopped."""
        order = itertools.count()
        best = best_within(self.plans, limit)
        dives = _DiveQueue(self.plans[-self._recalled :])
        heap = [(-node.bound, next(order), node) for node in self._leaves_to_keep(best)]
        heapq.heapify(heap)
        stuck: list[Node] = []
        is_improving = True
        solved = 0
        while not should_stop(best is not None and np.isfinite(self._highest_bound(heap))):
            if best and solved >= self._max_nodes:
                break
            best_score = best.score if best else -np.inf
            tasks = [Task(self._single(discs, start), limit, best_score, True) for discs, start in dives.take().items()]
            # While plans are improving, nodes would be split that the dives are about to close.
            size = len(tasks) if tasks and is_improving else _BATCH
            is_improving = False
            while heap and len(tasks) < size and -heap[0][0] > self._node_solver.threshold(best_score):
                tasks.append(Task(heapq.heappop(heap)[2], limit, best_score))
            if not tasks:
                break
            solved += len(tasks)
            for outcome in map(self._node_solver, tasks):
                if outcome.plan and (best is None or outcome.plan.score > best.score):
                    best = outcome.plan
                    self.plans.append(best)
                    is_improving = True
                dives.offer(outcome, best)
                for node in outcome.nodes:
                    if outcome.is_stuck:
                        stuck.append(node)
                    elif node.bound > -np.inf:
                        heapq.heappush(heap, (-node.bound, next(order), node))
        self._leaves = [node for *_, node in heap] + stuck
        best_score = best.score if best else -np.inf
        bound = max([best_score, *(node.bound for node in self._leaves)])
        return Answer(best, bound, not heap or -heap[0][0] <= self._node_solver.threshold(best_score))

    def _leaves_to_keep(self, best: Plan | None) -> list[Node]:
        """The tree so far; or a new root, if it is mostly splits by units, which suited only the last limit's plans."""
        threshold = self._node_solver.threshold(best.score if best else -np.inf)
        reopened = [node.is_split_by_units for node in self._leaves if node.bound > threshold]
        if 2 * sum(reopened) <= len(reopened):
            return self._leaves
        bound = max(node.bound for node in self._leaves)
        return [self._root.tightened(-np.inf, [np.full(len(some), bound) for some in self._root.discs])]

    @staticmethod
    def _highest_bound(heap: list[tuple[float, int, Node]]) -> float:
        return -heap[0][0] if heap else 0.0

    def _single(self, discs: tuple[int, ...], start: Any) -> Node:
        """The node that has just these discs, one for each collection."""
        return replace(self._root, discs=tuple(np.array([disc]) for disc in discs), start=start)
