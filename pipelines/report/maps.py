"""Maps on plain axes of degrees, which need no tiles and so no network."""

import math

import numpy as np

from pipelines.report.charts import GREY, Rows, Spec, amount, chart, mark
from warehouse.database import Connection, rows

MOST_POINTS = 6000


def thinned(points: Rows, most: int = MOST_POINTS) -> Rows:
    """At most `most` of the points, evenly spaced."""
    return points[:: max(1, math.ceil(len(points) / most))]


class MapFrame:
    """The extent and size of a map around some points, with the study's coast. `side` is its longer side in pixels."""

    def __init__(self, connection: Connection, points: Rows, side: int = 330) -> None:
        north, east = np.array([(point["latitude"], point["longitude"]) for point in points]).T
        self._west = 0 if np.ptp(east % 360) < np.ptp(east) - 1e-6 else -180  # across the antimeridian, count to 360
        east, squeeze = self._turned(east), max(0.1, np.cos(np.radians(north.mean())))
        spans = np.array([np.ptp(east) * squeeze, np.ptp(north)])
        spans = np.maximum(spans, max(0.6 * spans.max(), 0.2)) * 1.25
        self.width, self.height = (int(side * span / spans.max()) for span in spans)
        self._domains = [
            [float((axis.max() + axis.min() + sign * span) / 2) for sign in (-1, 1)]
            for axis, span in ((east, spans[0] / squeeze), (north, spans[1]))
        ]
        self._coast = rows(connection, "select line, position, latitude, longitude from coastline order by all")

    def _turned(self, longitude: np.ndarray) -> np.ndarray:
        return (longitude - self._west) % 360 + self._west

    def layer(self, shape: Spec, points: Rows, **encoding: Spec) -> Spec:
        """Points, each with a latitude and a longitude, as a layer on this frame's axes."""
        placed = [point | {"longitude": float(self._turned(np.array(point["longitude"])))} for point in points]
        x, y = ({"domain": domain, "nice": False, "zero": False} for domain in self._domains)
        return mark(
            shape | {"clip": True},
            placed,
            x=amount("longitude", "Degrees east", scale=x, axis={"grid": False, "tickCount": 4}),
            y=amount("latitude", "Degrees north", scale=y, axis={"grid": False, "tickCount": 4}),
            **encoding,
        )

    def draw(self, *layers: Spec) -> Spec:
        """The whole map: these layers over the coast."""
        style = {"color": GREY, "tooltip": False}
        lines, dots = ([row for row in self._coast if (row["line"] is None) == is_dot] for is_dot in (False, True))
        coast = [self.layer(style | {"type": "circle", "size": 5, "opacity": 1}, dots)] if dots else []
        if lines:
            along = {"detail": {"field": "line"}, "order": {"field": "position", "type": "quantitative"}}
            coast.append(self.layer(style | {"type": "line", "strokeWidth": 1.2}, lines, **along))
        return chart(*coast, *layers, width=self.width, height=self.height) | {"view": {"stroke": "#d5dae0"}}

    def dot_size(self, count: int) -> float:
        """The area of a dot, in square pixels, at which this many fill about a fifth of the map."""
        return float(np.clip(0.2 * self.width * self.height / max(count, 1), 6, 70))
