"""Two distributions of output on one chart."""

import numpy as np

from pipelines.drawing.charts import ORANGE, Spec, amount, chart, kind, mark

_BINS = 25


def histograms(
    real: tuple[str, np.ndarray], other: tuple[str, np.ndarray], title: str, width: int, height: int
) -> Spec:
    """Each of the two is a label and its values, as shares of capacity. The area under each outline is 1."""
    edges = np.histogram_bin_edges(np.concatenate([real[1], other[1], [0]]), _BINS)
    steps = []
    for label, values in (real, other):
        density, _ = np.histogram(values, edges, density=True)
        steps += [
            {"series": label, "value": float(edge), "density": float(height)}
            for edge, height in zip(edges, [*density, density[-1]], strict=True)
        ]
    axes: Spec = {
        "x": amount("value", title, zero=True, axis={"format": "%", "tickCount": 4, "titleLimit": width}),
        "y": amount("density", "Density", zero=True, axis={"tickCount": 3}),
        "color": kind("series", scale={"domain": [real[0], other[0]], "range": ["#b8c4d0", ORANGE]}),
    }
    stepped = {"interpolate": "step-after", "tooltip": False}
    filled = mark(stepped | {"type": "area", "opacity": 0.7}, [s for s in steps if s["series"] == real[0]], **axes)
    outline = mark(stepped | {"type": "line", "strokeWidth": 1.5}, [s for s in steps if s["series"] != real[0]], **axes)
    return chart(filled, outline, width=width, height=height)
