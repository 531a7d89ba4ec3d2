"""Heat maps of the covariance of sites, real beside generated, as in de Faria et al. (Energy, 2023), figure 6."""

from itertools import groupby

import numpy as np

from pipelines.drawing.charts import INK, Rows, Spec, amount, chart, kind, mark

_SIDE = 220


def _blocks(technologies: list[str]) -> Rows:
    """Where each technology's sites begin along a side, and their middle."""
    blocks = []
    start = 0
    for technology, alike in groupby(technologies):
        count = len(list(alike))
        blocks.append({"technology": technology, "start": start, "middle": start + count / 2})
        start += count
    return blocks


def heat_maps(real: np.ndarray, generated: np.ndarray, technologies: list[str]) -> Spec:
    """Both matrices and their difference, on one scale. `technologies` has that of each site, in blocks."""
    count = len(technologies)
    blocks = _blocks(technologies)
    most = float(max(np.abs(real).max(), np.abs(generated).max())) or 1.0
    colour = amount(
        "value",
        "Covariance of capacity factors",
        scale={"scheme": "redblue", "reverse": True, "domain": [-most, most]},
        legend={"gradientLength": 220, "format": ".2~r"},
    )

    def along(name: str, **scale: bool) -> Spec:
        return amount(name, None, scale={"domain": [0, count], "nice": False} | scale, axis=None)

    def panel(title: str, matrix: np.ndarray) -> Spec:
        # One row of data for each row of the matrix keeps the page small.
        listed = [
            {"row": i, "column": list(range(count)), "value": row} for i, row in enumerate(matrix.round(5).tolist())
        ]
        cells = mark(
            {"type": "rect", "aria": False, "tooltip": False},
            listed,
            x=along("column"),
            x2={"field": "right"},
            y=along("row", reverse=True),
            y2={"field": "below"},
            color=colour,
        )
        unfolded = [
            {"flatten": ["column", "value"]},
            {"calculate": "datum.column + 1", "as": "right"},
            {"calculate": "datum.row + 1", "as": "below"},
        ]
        rule = {"type": "rule", "color": INK, "strokeWidth": 0.6, "tooltip": False}
        name = {"type": "text", "y": "height", "dy": 11, "color": INK, "limit": _SIDE // len(blocks), "tooltip": False}
        layers = [
            cells | {"transform": unfolded},
            mark(rule, blocks[1:], x=along("start")),
            mark(rule, blocks[1:], y=along("start", reverse=True)),
            mark(name, blocks, x=along("middle"), text=kind("technology")),
        ]
        return chart(*layers, width=_SIDE, height=_SIDE) | {"title": {"text": title, "fontSize": 12, "fontWeight": 400}}

    panels = [panel("History", real), panel("Generated", generated), panel("Generated minus history", generated - real)]
    return {"hconcat": panels, "spacing": 30}
