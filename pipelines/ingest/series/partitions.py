"""Dividing a source into partitions that are stored apart: one kind, one group of points, one year."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipelines.ingest.formats.points import Points
from pipelines.ingest.series.segments import Segment, kind_of
from pipelines.ingest.tabular.spacing import day_shift
from warehouse.study.schema import Period

_STATIONS_IN_A_GROUP = 128
Layout = tuple[str, str]  # a kind of weather, and the digest of some points


@dataclass
class Group:
    """Segments of one kind that share no point with any other group, so that repeats can be settled within it."""

    kind: str
    segments: list[Segment]

    @property
    def is_grid(self) -> bool:
        return self.segments[0].points.grid is not None

    @cached_property
    def layouts(self) -> dict[str, Points]:
        return {segment.points.digest: segment.points for segment in self.segments}

    @cached_property
    def points(self) -> Points:
        first: dict[str, tuple[float, ...]] = {}
        for points in self.layouts.values():
            columns = (points.latitude, points.longitude, points.areas_km2, points.elevations_m)
            for key, *place in zip(points.keys, *columns, strict=True):
                first.setdefault(key, tuple(place))
        only = self.segments[0].points
        if len(self.layouts) == 1 and len(first) == len(only):
            return only
        latitudes, longitudes, areas_km2, elevations_m = np.array(list(first.values())).T
        return Points(
            latitudes, longitudes, None if only.stations is None else list(first), None, areas_km2, elevations_m
        )

    @cached_property
    def columns(self) -> dict[str, np.ndarray]:
        """Where each layout's points lie among the group's."""
        index = {key: i for i, key in enumerate(self.points.keys)}
        return {digest: np.array([index[key] for key in points.keys]) for digest, points in self.layouts.items()}

    @cached_property
    def levels_m(self) -> list[float | None]:
        return sorted({segment.level_m for segment in self.segments}, key=lambda level: level or 0)


@dataclass
class Partition:
    group: Group
    year: int
    parts: list[tuple[Segment, np.ndarray]]  # each segment with its rows in this year, in order of precedence
    day_offset_s: int

    @cached_property
    def times(self) -> np.ndarray:
        return np.unique(np.concatenate([segment.times[rows] for segment, rows in self.parts]))


def _linked(layouts: dict[Layout, Points]) -> list[list[Layout]]:
    """The sets of layouts that share points, directly or through others. All is in order."""
    owners: dict[tuple[str, str], Layout] = {}
    pairs = []
    for layout, points in layouts.items():
        others = {owners.setdefault((layout[0], key), layout) for key in points.keys}
        pairs += [(layout, other) for other in others - {layout}]
    if not pairs:
        return [[layout] for layout in sorted(layouts)]
    from scipy.cluster.hierarchy import DisjointSet  # slow to import

    linked = DisjointSet(layouts)
    for pair in pairs:
        linked.merge(*pair)
    return sorted(sorted(subset) for subset in linked.subsets())


def groups_of(segments: list[Segment]) -> list[Group]:
    """Segments that share a point go together, and small sets of stations are packed into larger ones."""
    layouts = {(kind_of(segment.quantity), segment.points.digest): segment.points for segment in segments}
    # Thousands of one-station files would make thousands of tiny stores.
    number: dict[Layout, tuple] = {}
    packed: dict[tuple[str, bool], int] = defaultdict(int)
    for members in _linked(layouts):
        kind, _ = members[0]
        points = layouts[members[0]]
        family = (kind, points.stations is None)
        if points.grid is None and len(points) < 8:
            packed[family] += len(points)
            number |= dict.fromkeys(members, (*family, packed[family] // _STATIONS_IN_A_GROUP))
        else:
            number |= dict.fromkeys(members, members[0])
    grouped: dict[tuple, list[Segment]] = defaultdict(list)
    for segment in sorted(segments, key=lambda segment: segment.is_provisional):
        grouped[number[kind_of(segment.quantity), segment.points.digest]].append(segment)
    return [Group(key[0], members) for key, members in grouped.items()]


def partitions_of(group: Group, period: Period, day_offset_s: int) -> list[Partition]:
    """One for each UTC year in which the group has times within the period."""
    start = np.datetime64(period.start or "0001-01-01")
    end = np.datetime64(period.end or "9999-12-30") + 1
    parts: dict[int, list[tuple[Segment, np.ndarray]]] = defaultdict(list)
    for segment in group.segments:
        local = segment.times + day_shift(segment.times, day_offset_s)
        rows = np.flatnonzero((local >= start) & (local < end))
        years = segment.times[rows].astype("datetime64[Y]").astype(int) + 1970
        for year in np.unique(years):
            parts[int(year)].append((segment, rows[years == year]))
    return [Partition(group, year, parts[year], day_offset_s) for year in sorted(parts)]
