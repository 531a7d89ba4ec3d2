"""Which cases' plans have to be tried in which other cases."""

from collections import defaultdict

from warehouse.lake.reads import World, reader

MOST_TRIALS = 1000  # of one frontier: its cases times its distinct conditions


def _by_conditions(world: World) -> dict[str, list[list[str]]]:
    """For each of the study's own frontiers, the finished cases in groups that share their conditions."""
    groups: dict[str, dict[str, list[str]]] = {name: defaultdict(list) for name in world.study.frontiers}
    for name, result in world.named("case").items():
        for frontier, conditions in result.facts.get("conditions", {}).items():
            if frontier in groups:
                groups[frontier][conditions].append(name)
    return {frontier: list(found.values()) for frontier, found in groups.items()}


def _is_too_many(groups: list[list[str]]) -> bool:
    return len(groups) * sum(map(len, groups)) > MOST_TRIALS


def trials(world: World) -> dict[str, dict[str, list[str]]]:
    """The first case of each group stands for it. For each such case and frontier, the cases of the other groups."""
    found: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for frontier, groups in _by_conditions(world).items():
        if len(groups) > 1 and not _is_too_many(groups):
            for group in groups:
                found[group[0]][frontier] = [name for other in groups if other is not group for name in other]
    return dict(found)


@reader("the other cases")
def trials_in(world: World, case: str) -> dict[str, list[str]]:
    return trials(world).get(case, {})


@reader("the cases")
def untried_frontiers(world: World) -> list[str]:
    return [frontier for frontier, groups in _by_conditions(world).items() if _is_too_many(groups)]
