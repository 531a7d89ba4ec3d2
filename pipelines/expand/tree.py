"""The futures that a plan must serve: one chain of periods, or a tree that branches on each period's storms."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pipelines.expand.system import Asset, System


@dataclass(eq=False)
class Node:
    """A period, as it begins after one history of storms. What is built here is built knowing that history."""

    period: int
    probability: float = 1.0
    storms: str = ""
    survival: dict[Asset, float] = field(default_factory=dict)  # of what stood at the parent; by default all
    children: list["Node"] = field(default_factory=list)

    def walk(self) -> Iterator["Node"]:
        """Parents come before their children."""
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True)
class StormClass:
    """Storms of one range of strength: how likely one is in a year, and the share of each asset it destroys."""

    annual_probability: float = 0.0
    damage_share: dict[Asset, float] = field(default_factory=dict)  # from one storm


def chain(system: System, first_period: int = 0) -> Node:
    """The future without storms, from `first_period` on: one node for each period."""
    first, *later = [period for period in system.periods if period >= first_period]
    return Node(first, children=[chain(system, later[0])] if later else [])


def storm_tree(system: System, high: StormClass, low: StormClass) -> Node:
    """Two branches after each period: it had at least one storm of the high class, or it had none."""

    def grow(node: Node) -> Node:
        years = system.periods[node.period]
        if node.period + years == system.end_year:
            return node
        chance = 1 - (1 - high.annual_probability) ** years
        # The mean number of storms of the branch's class: given at least one, or whether or not there is any.
        branches = (("L", 1 - chance, low, 1.0), ("H", chance, high, chance))
        for letter, probability, storms, given in branches:
            count = years * storms.annual_probability / given
            survival = {asset: max(0.0, 1 - count * damage) for asset, damage in storms.damage_share.items()}
            node.children.append(
                grow(Node(node.period + years, node.probability * probability, node.storms + letter, survival))
            )
        return node

    return grow(Node(min(system.periods)))
