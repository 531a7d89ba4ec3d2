"""A store's level, in GWh: it follows the flows, stays within the store, and ends its cycle as it began."""

from itertools import pairwise

from pipelines.expand.programme import Operation, Programme, Stage, Sum, times

_DAYS = 365
Levels = dict[tuple[str, int], Sum]  # as each slice begins, by the season or the step of the year


def add(lp: Programme, stage: Stage, operation: Operation) -> None:
    process = operation.process
    if not process.storage_hours:
        return
    room = [(1.0, lp.variable())]
    lp.compare(times(process.storage_hours, lp.size(stage, *operation.pool.members)) + times(-1.0, room))
    gains = []
    for i, part in enumerate(lp.system.slices):
        charging = [(1.0, charges[i]) for charges in operation.charges]
        gains.append(times(part.length_h, charging + times(-1.0, operation.output(i))))
    levels = _over_the_year(lp, gains, room) if process.is_seasonal else _in_cycles(lp, operation, gains, room)
    positions = {part.number: i for i, part in enumerate(lp.system.slices)}
    for bound in process.levels:
        lp.compare(levels[bound.step, positions[bound.slice]] + times(-bound.share, room), bound.operator)


def _in_cycles(lp: Programme, operation: Operation, gains: list[Sum], room: Sum) -> Levels:
    """A store whose cycle is each typical day, or all of them one after another.

    As in Temoa, a consecutive day stands for its whole season, so its gains and its room count by the season's length.
    """
    system = lp.system
    ends = lp.variables(len(gains))
    is_consecutive = system.time_sequencing == "consecutive_days"
    seasons = {season: len(lp.days) * sum(lp.shares[i] for i in day) for season, day in lp.days.items()}
    weights = [seasons[part.season] if is_consecutive else 1.0 for part in system.slices]
    is_shared = is_consecutive and system.conventions.shares_first_level
    last_day = list(lp.days.values())[-1]
    last = last_day[-1]
    if is_shared:
        ends[last] = lp.first_levels.setdefault(operation.process, ends[last])
    for i, gain in enumerate(gains):
        start = ends[lp.before[i]]
        lp.compare([*times(weights[i], gain), (1.0, start), (-1.0, ends[i])])
        if not is_shared:
            lp.compare([(1.0, start), *times(-weights[i], room)], "le")
        elif i != last:  # Temoa 3 bounds the level as a slice ends, and never the year's first
            lp.compare([(1.0, ends[i]), *times(-weights[i], room)], "le")
    return {(part.season, i): [(1 / weights[i], ends[lp.before[i]])] for i, part in enumerate(system.slices)}


def _over_the_year(lp: Programme, gains: list[Sum], room: Sum) -> Levels:
    """A store that carries its charge through the year's sequence of seasons.

    In each step its level is a base, plus the course of the season's typical day times the days of the step.
    """
    course = lp.variables(len(gains))
    steps = lp.system.sequence
    for day in lp.days.values():
        for before, i in pairwise(day):
            lp.compare([*gains[before], (1.0, course[before]), (-1.0, course[i])])
    levels = {
        (step.name, i): [(1.0, base), (_DAYS * step.year_share, course[i])]
        for step, base in zip(steps, lp.variables(len(steps)), strict=True)
        for i in lp.days[step.season]
    }
    for level in levels.values():
        lp.compare(level + times(-1.0, room), "le")
    for number, step in enumerate(steps):
        following = steps[(number + 1) % len(steps)]  # the year's last step leads back to its first
        last = lp.days[step.season][-1]
        first = lp.days[following.season][0]
        end = levels[step.name, last] + times(_DAYS * step.year_share, gains[last])
        lp.compare(end + times(-1.0, levels[following.name, first]))
    return levels
