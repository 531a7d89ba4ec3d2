"""Two ways to go through a tree of storms: planning for them, and planning as if no more would come."""

from collections.abc import Iterator

from pipelines.expand.model import Model, Past
from pipelines.expand.outcomes import Outcome
from pipelines.expand.pools import Pools
from pipelines.expand.solver import Solver
from pipelines.expand.system import System
from pipelines.expand.tree import Node, chain

# A rarer node's costs come near the solver's tolerance, and its plan would be arbitrary. It is solved again as a root.
_LEAST_WEIGHT = 1e-3


def _solved(pools: Pools, system: System, root: Node, past: Past | None, deadline: float) -> tuple[Model, Solver]:
    model = Model(pools, system, root, past)
    solver = Solver(model.pyomo, deadline)
    solver.solve()
    return model, solver


def _left(outcome: Outcome, child: Node) -> Past:
    """What stands of each process after the storms that lead to this child, and what limits have counted so far."""
    standing_mw = {p: mw * child.survival.get(p.asset, 1.0) for p, mw in outcome.standing_mw.items() if mw > 0}
    return Past(standing_mw, outcome.carried)


def aware(
    pools: Pools, system: System, root: Node, deadline: float, past: Past | None = None
) -> Iterator[tuple[Node, Outcome]]:
    """Each node with its outcome in the plan of least expected cost, from the whole tree as one LP."""
    model, solver = _solved(pools, system, root, past, deadline)
    nodes = [root]
    while nodes:
        node = nodes.pop()
        outcome = Outcome(model, solver, node)
        yield node, outcome
        for child in node.children:
            if child.probability >= _LEAST_WEIGHT * root.probability:
                nodes.append(child)
            else:
                yield from aware(pools, system, child, deadline, _left(outcome, child))


def ignoring(
    pools: Pools, system: System, node: Node, deadline: float, past: Past | None = None
) -> Iterator[tuple[Node, Outcome]]:
    """Each period sees the damage so far, plans for calm ever after, and builds the first step of that plan."""
    calm = chain(system, node.period)
    model, solver = _solved(pools, system, calm, past, deadline)
    outcome = Outcome(model, solver, calm)
    yield node, outcome
    for child in node.children:
        yield from ignoring(pools, system, child, deadline, _left(outcome, child))
