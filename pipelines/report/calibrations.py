"""Calibrations: each curve, its predictions, and its map."""

import numpy as np

from pipelines.drawing.charts import (
    BLUE,
    INK,
    ORANGE,
    Figure,
    Section,
    Spec,
    Table,
    amount,
    chart,
    diagonal,
    fixed,
    kind,
    mark,
    moment,
    side_by_side,
)
from pipelines.drawing.maps import MapFrame, thinned
from pipelines.report.histograms import histograms
from warehouse.database import Connection, rows

_SCORES = {
    "r2": ("R², shuffled", ".3f"),
    "blocks_r2": ("R², in blocks", ".3f"),
    "holdout_r2": ("R², held out", ".3f"),
    "mae": ("Mean error", ".1%"),
    "calm_bias": ("Bias in calms", "+.1%"),
    "peak_bias": ("Bias at peaks", "+.1%"),
    "allocation_error": ("Allocation error", ".2f"),
}


def _map(connection: Connection, name: str, is_estimate: bool) -> list[Spec]:
    cells = rows(connection, "from calibration_capacity where calibration = ?", [name])
    if len(cells) < 2:
        return []
    frame = MapFrame(connection, cells, 240)
    columns = {"true_share": "Known"}
    if is_estimate:
        columns["share"] = "Estimated"
    points = [
        {"latitude": cell["latitude"], "longitude": cell["longitude"], "share": cell[column], "map": label}
        for column, label in columns.items()
        for cell in cells
        if cell[column]
    ]
    colour = kind("map", "Capacity", scale={"domain": list(columns.values()), "range": [BLUE, ORANGE]})
    size = amount("share", "Share", scale={"range": [0, 300]}, legend=None)
    return [frame.draw(frame.layer({"type": "circle", "opacity": 0.6}, points, color=colour, size=size))]


def _figure(connection: Connection, fit: dict) -> Figure:
    name = fit["calibration"]
    query = "select wind_speed_m_s, output_pu from calibration_curves where calibration = ? and wind_speed_m_s <= 25"
    curve = mark(
        "line",
        rows(connection, query, [name])[::2],
        x=amount("wind_speed_m_s", f"Wind at {fit['height_m']:g} m, m/s"),
        y=amount("output_pu", "Output, of capacity", zero=True),
    )
    query = """
        select observed_pu, coalesce(blocks_pu, fitted_pu) as predicted_pu from calibration_series
        where calibration = ? order by hash(time)
    """
    points = thinned(rows(connection, query, [name]), 1200)
    dots = mark(
        {"type": "circle", "size": 10, "opacity": 0.4},
        points,
        x=amount("observed_pu", "Observed"),
        y=amount("predicted_pu", "Predicted, unseen"),
    )
    query = """
        with spans as (
            select time, observed_pu, fitted_pu, ntile(400) over (order by time) as span
            from calibration_series where calibration = ?
        )
        unpivot (
            select min(time) as time, avg(observed_pu) as Observed, avg(fitted_pu) as Fitted from spans group by span
        )
        on Observed, Fitted into name series value output_pu
    """
    lines = mark(
        {"type": "line", "strokeWidth": 1},
        rows(connection, query, [name]),
        x=moment("time"),
        y=amount("output_pu", "Output, of capacity", zero=True),
        color=kind("series", scale={"domain": ["Observed", "Fitted"], "range": [INK, ORANGE]}),
    )
    top = side_by_side(
        chart(curve, width=210, height=210),
        chart(diagonal(points, "observed_pu", "predicted_pu"), dots, width=210, height=210),
        *_map(connection, name, fit["capacity"] == "estimate"),
    )
    query = "select observed_pu, coalesce(blocks_pu, fitted_pu) from calibration_series where calibration = ?"
    observed, modelled = np.array(connection.execute(query, [name]).fetchall(), float).T
    bottom = side_by_side(
        chart(lines, width=500, height=150),
        histograms(("Observed", observed), ("Modelled, unseen", modelled), "Output, of capacity", 230, 150),
    )
    spec = {"vconcat": [top, bottom], "resolve": {"scale": {"color": "independent"}}}
    caption = (
        "The curve is before the seasonal factor. A long series is drawn as 400 means. The histograms show whether the "
        "model has as many calms and peaks as the meter."
    )
    return Figure(f"calibration {name}", f"Calibration: {name}", spec, caption)


def calibrations(connection: Connection) -> Section:
    fits = rows(
        connection, "from calibrations join calibration_scores using (calibration, method) order by calibration"
    )
    if not fits:
        return Section("Calibration")
    scores = {key: score for key, score in _SCORES.items() if any(fit[key] is not None for fit in fits)}
    cells = [
        [fit["calibration"], fit["curve"], *(fixed(fit[key], form) for key, (_, form) in scores.items())]
        for fit in fits
    ]
    return Section(
        "Calibration",
        [
            "How well each fitted curve predicts production that it did not see. Errors are shares of capacity.",
            Table(["Calibration", "Curve", *(title for title, _ in scores.values())], cells, 2),
            *(_figure(connection, fit) for fit in fits),
        ],
    )
