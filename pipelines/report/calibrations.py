"""Calibrations: each curve, its predictions, and its map."""

import numpy as np

from pipelines.drawing.charts import (
    BLUE,
    INK,
    ORANGE,
    Answer,
    Figure,
    KeyFigure,
    Rows,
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
    number,
    side_by_side,
)
from pipelines.drawing.maps import MapFrame, thinned
from pipelines.report.histograms import histograms
from warehouse.database import Connection, rows

_SCORES = {
    "r2": ("R², shuffled", ".3f"),
    "blocks_r2": ("R², in blocks", ".3f"),
    "holdout_r2": ("R², held out", ".3f"),
    "mae": ("Mean error, shuffled", ".1%"),
    "calm_bias": ("Bias in calms", "+.1%"),
    "peak_bias": ("Bias at peaks", "+.1%"),
    "allocation_error": ("Allocation error", ".2f"),
}


def _map(connection: Connection, name: str, is_estimate: bool) -> list[Spec]:
    cells = rows(connection, "from calibration_capacity where calibration = ?", [name])
    if len(cells) < 2:
        return []
    frame = MapFrame(connection, cells, 190)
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
        x=amount("observed_pu", "Observed", axis={"tickCount": 4}),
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
        chart(curve, width=190, height=190),
        chart(diagonal(points, "observed_pu", "predicted_pu"), dots, width=190, height=190),
        *_map(connection, name, fit["capacity"] == "estimate"),
    )
    query = "select observed_pu, coalesce(blocks_pu, fitted_pu) from calibration_series where calibration = ?"
    observed, modelled = np.array(connection.execute(query, [name]).fetchall(), float).T
    bottom = side_by_side(
        chart(lines, width=440, height=130),
        histograms(("Observed", observed), ("Modelled, unseen", modelled), "Output, of capacity", 200, 130),
    )
    spec = {"vconcat": [top, bottom], "resolve": {"scale": {"color": "independent"}}}
    caption = (
        "The curve is before the seasonal factor. A long series is drawn as 400 means. The histograms show whether the "
        "model has as many calms and peaks as the meter."
    )
    return Figure(f"calibration {name}", f"Calibration: {name}", spec, caption)


def _fits(connection: Connection) -> Rows:
    query = "from calibrations join calibration_scores using (calibration, method) order by calibration"
    return rows(connection, query)


def _answer(fit: dict) -> Answer:
    """By the hardest test that the fit had."""
    tests = {
        "holdout_": "held-out days",
        "blocks_": "stretches of time that it did not see",
        "": "times that it did not see",
    }
    prefix = next(prefix for prefix in tests if fit[f"{prefix}r2"] is not None or not prefix)
    explained = fixed(fit[f"{prefix}r2"], ".1%")
    error = fixed(fit[f"{prefix}mae"], ".1%")
    calm = fixed(fit["calm_bias"], "+.1%")
    peak = fixed(fit["peak_bias"], "+.1%")
    question = (
        f"How well does the wind predict the metered output of {number(fit['capacity_mw'])} MW, from "
        f"{fit['first_time']:%Y-%m-%d} to {fit['last_time']:%Y-%m-%d}?"
    )
    sentences = [
        f"On {tests[prefix]}, the fitted curve explains {explained} of the variation, and misses by {error} of "
        "capacity on average.",
        f"It is off by {calm} of capacity in calms, and by {peak} at peaks.",
    ]
    key_figures = [
        KeyFigure(explained, "of the variation explained"),
        KeyFigure(error, "mean error, of capacity"),
        KeyFigure(calm, "bias in calms"),
        KeyFigure(peak, "bias at peaks"),
    ]
    reason = "A bias above zero in calms makes a fleet look firmer than it is." if (fit["calm_bias"] or 0) > 0 else ""
    name = fit["calibration"]
    return Answer(name, question, sentences, key_figures, reason, f"calibration {name}")


def answers(connection: Connection) -> list[Answer]:
    return [_answer(fit) for fit in _fits(connection)]


def calibrations(connection: Connection) -> Section:
    fits = _fits(connection)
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
