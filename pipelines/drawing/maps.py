"""Maps on plain axes of degrees, which need no tiles and so no network."""

import math
from itertools import groupby
from typing import Any, TypeVar

import numpy as np

from pipelines.common import land
from pipelines.drawing.charts import GREY, Rows, Spec, amount, chart, mark
from warehouse.database import Connection, rows

_Point = TypeVar("_Point")
MOST_POINTS = 6000
_LAND = "#f1ede2"
_SEA = "#f3f8fc"
_OUTLINES = {
    "zone": {"stroke": "#3d5a80", "strokeWidth": 0.9},
    "exclusion": {"stroke": "#c0392b", "strokeWidth": 0.9, "strokeCap": "round"},
}
OUTLINES_LEGEND = "Blue outlines are zones, and red ones exclusions without their buffers."
_OUTLINES_OF_KIND = """
    select name, line, list(latitude order by position) as latitude, list(longitude order by position) as longitude
    from outlines where kind = ? group by all order by line
"""
_LONE_PLACE_DEG = 4.0  # enough of its surroundings to know it by


def thinned(points: list[_Point], most: int = MOST_POINTS) -> list[_Point]:
    """At most `most` of the points, evenly spaced."""
    return points[:: max(1, math.ceil(len(points) / most))]


def size_legend(largest: float, unit: str) -> Spec:
    """Two dots, of a round size near the largest and of a fifth of that. Vega's own legend would begin at nothing."""
    power_of_ten = 10 ** math.floor(math.log10(largest))
    large = math.floor(largest / power_of_ten) * power_of_ten
    return {"values": [large / 5, large], "format": ",.2~r", "labelExpr": f"datum.label + ' {unit}'"}


class MapFrame:
    """The extent and size of a map around some points, with its land. `side` is its longer side in pixels."""

    def __init__(self, connection: Connection, points: Rows, side: int = 330) -> None:
        north, east = np.array([(point["latitude"], point["longitude"]) for point in points]).T
        self._west = 0 if np.ptp(east % 360) < np.ptp(east) - 1e-6 else -180  # across the antimeridian, count to 360
        east = self._turned(east)
        squeeze = max(0.1, np.cos(np.radians(north.mean())))
        spans = np.array([np.ptp(east) * squeeze, np.ptp(north)])
        spans = np.maximum(spans, max(0.6 * spans.max(), 0.2) if spans.any() else _LONE_PLACE_DEG) * 1.25
        self.width, self.height = (int(side * span / spans.max()) for span in spans)
        self._domains = [
            [float((axis.max() + axis.min() + sign * span) / 2) for sign in (-1, 1)]
            for axis, span in ((east, spans[0] / squeeze), (north, spans[1]))
        ]
        self._coast = rows(connection, "select line, position, latitude, longitude from coastline order by all")
        self._outlines = self._outline_layers(connection)
        made_up = rows(connection, "from sources where dataset = 'coastline' and is_simulated")
        self._land = [] if made_up else self._land_layers(float(spans[1]) / self.height)

    def _outline_layers(self, connection: Connection) -> list[Spec]:
        """The study's zones and exclusions that reach into the frame."""
        layers = []
        for kind, style in _OUTLINES.items():
            lines = rows(connection, _OUTLINES_OF_KIND, [kind])
            for line in lines:
                line["longitude"] = self._turned(np.array(line["longitude"])).round(5).tolist()
            shown = list(filter(self._shows, lines))
            if shown:
                layers.append(self._lines(style, shown, tooltip={"field": "name", "title": kind}))
        return layers

    def _shows(self, line: dict[str, Any]) -> bool:
        """One that crosses the edge of the world would be drawn right across the map."""
        axes = zip((line["longitude"], line["latitude"]), self._domains, strict=True)
        reaches = all(min(values) <= high and max(values) >= low for values, (low, high) in axes)
        return reaches and bool(np.ptp(line["longitude"]) < 180)

    def _lines(self, style: Spec, lines: Rows, **encoding: Spec) -> Spec:
        """One row for each line, with lists of its longitudes and latitudes, keeps the page small."""
        layer = self._on_axes({"type": "line", "order": False} | style, lines, detail={"field": "line"}, **encoding)
        return layer | {"transform": [{"flatten": ["longitude", "latitude"]}]}

    @property
    def legend(self) -> str:
        """A sentence for the caption, if it has outlines."""
        return OUTLINES_LEGEND if self._outlines else ""

    def _land_layers(self, pixel_deg: float) -> list[Spec]:
        (west, east), (south, north) = self._domains
        margin = 10 * pixel_deg  # keeps the cut edges out of sight
        box = (west - margin, south - margin, east + margin, north + margin)
        digits = math.ceil(-math.log10(pixel_deg / 4))

        def outlines(style: Spec, lines: list[np.ndarray]) -> Spec:
            listed = [
                {"line": i} | dict(zip(("longitude", "latitude"), line.round(digits).T.tolist(), strict=True))
                for i, line in enumerate(lines)
            ]
            return self._lines({"tooltip": False, "aria": False, "strokeWidth": 0.6} | style, listed)

        layers = [
            outlines({"stroke": "#b9b4a4", "fill": _LAND if is_land else _SEA}, [points for _, points in alike])
            for is_land, alike in groupby(land.shores(box, pixel_deg), key=lambda shore: shore[0])
        ]
        lines = land.borders(box, pixel_deg)
        if lines:
            layers.append(outlines({"stroke": GREY, "strokeDash": [2, 2]}, lines))
        return layers

    def _turned(self, longitude: np.ndarray) -> np.ndarray:
        return (longitude - self._west) % 360 + self._west

    def layer(self, shape: Spec, points: Rows, **encoding: Any) -> Spec:
        """Points, each with a latitude and a longitude, as a layer on this frame's axes."""
        longitudes = self._turned(np.array([point["longitude"] for point in points], float)).tolist()
        placed = [point | {"longitude": longitude} for point, longitude in zip(points, longitudes, strict=True)]
        return self._on_axes(shape, placed, **encoding)

    def _on_axes(self, shape: Spec, placed: Rows, **encoding: Spec) -> Spec:
        x, y = ({"domain": domain, "nice": False, "zero": False} for domain in self._domains)
        return mark(
            shape | {"clip": True},
            placed,
            x=amount("longitude", "Degrees east", scale=x, axis={"grid": False, "tickCount": 4}),
            y=amount("latitude", "Degrees north", scale=y, axis={"grid": False, "tickCount": 4}),
            **encoding,
        )

    def draw(self, *layers: Spec) -> Spec:
        """The whole map: these layers over the land, and over the study's own coast, zones and exclusions."""
        style = {"color": GREY, "tooltip": False}
        lines, dots = ([row for row in self._coast if (row["line"] is None) == is_dot] for is_dot in (False, True))
        coast = [self.layer(style | {"type": "circle", "size": 5, "opacity": 1}, dots)] if dots else []
        if lines:
            along = {"detail": {"field": "line"}, "order": {"field": "position", "type": "quantitative"}}
            coast.append(self.layer(style | {"type": "line", "strokeWidth": 1.2}, lines, **along))
        drawn = chart(*self._land, *coast, *self._outlines, *layers, width=self.width, height=self.height)
        return drawn | {"view": {"stroke": "#d5dae0", "fill": _SEA}}

    def dot_size(self, count: int) -> float:
        """The area of a dot, in square pixels, at which this many fill about a fifth of the map."""
        return float(np.clip(0.2 * self.width * self.height / max(count, 1), 6, 70))
