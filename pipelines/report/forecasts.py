"""Inflow forecasts: their scores against the baselines, and one plant's weeks."""

from pipelines.drawing.charts import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    Answer,
    Figure,
    KeyFigure,
    Rows,
    Section,
    Table,
    amount,
    chart,
    fixed,
    kind,
    mark,
    moment,
    side_by_side,
)
from warehouse.database import Connection, rows

_METHODS = {"mlp": "Network", "seasonal_ar": "Seasonal autoregression", "persistence": "Persistence"}
_TIE = 0.001  # the last digit that is shown
_MEDIANS = """
    select forecast, lead_weeks, method, median(mape) as mape, median(nse) as nse, count(*) as plants
    from inflow_scores group by all order by all
"""


def _answer(name: str, scores: Rows) -> Answer:
    first = {row["method"]: row for row in scores if row["lead_weeks"] == scores[0]["lead_weeks"]}
    own = {row["lead_weeks"]: row for row in scores if row["method"] == "mlp"}

    def is_as_good(baseline: dict) -> bool:
        network = own[baseline["lead_weeks"]]
        by_mape = (baseline["mape"] or 0) - _TIE <= (network["mape"] or 0)
        by_nse = (baseline["nse"] or 0) + _TIE >= (network["nse"] or 0)
        return by_mape or by_nse

    lost = sorted({row["lead_weeks"] for row in scores if row["method"] != "mlp" and is_as_good(row)})
    verdict = (
        f"A baseline does as well or better on one of the two scores at these weeks ahead: {', '.join(map(str, lost))}."
        if lost
        else "It beats both baselines on both scores at every lead."
    )
    among = f" at the median of {first['mlp']['plants']:,} plants" if first["mlp"]["plants"] > 1 else ""
    own_error = fixed(first["mlp"]["mape"], ".1%")
    baseline_error = fixed(first["seasonal_ar"]["mape"], ".1%")
    misses = (
        f"The network misses next week's flow by {own_error}{among}, against {baseline_error} for a seasonal "
        "autoregression."
    )
    key_figures = [KeyFigure(own_error, "error a week ahead"), KeyFigure(baseline_error, "the baseline's error")]
    question = "How well can the inflow of weeks that were held out be forecast?"
    return Answer(name, question, [misses, verdict], key_figures, figure=f"forecast {name}")


def _scores(connection: Connection) -> dict[str, Rows]:
    """The medians of each forecast."""
    medians = rows(connection, _MEDIANS)
    names = dict.fromkeys(row["forecast"] for row in medians)
    return {name: [row for row in medians if row["forecast"] == name] for name in names}


def answers(connection: Connection) -> list[Answer]:
    return [_answer(name, scores) for name, scores in _scores(connection).items()]


def _figure(connection: Connection, name: str, scores: Rows) -> Figure:
    named = [row | {"method": _METHODS[row["method"]]} for row in scores]
    colour = kind(
        "method", scale={"domain": list(_METHODS.values()), "range": [BLUE, ORANGE, GREY]}, legend={"columns": 3}
    )
    lead = kind("lead_weeks", "Weeks ahead", axis={"labelAngle": 0})
    medians = [
        chart(mark({"type": "line", "point": True}, named, x=lead, y=y, color=colour), width=320, height=200)
        for y in (
            amount("mape", "Median MAPE", True, axis={"format": "%"}),
            amount("nse", "Median Nash-Sutcliffe", True),
        )
    ]
    query = """
        select plant from inflow_scores where forecast = ? and method = 'mlp' and lead_weeks = 1
        order by abs(nse - median(nse) over ()) nulls last, plant limit 1
    """
    plant = next((row["plant"] for row in rows(connection, query, [name])), "")
    query = """
        unpivot (
            select week, observed_m3_s as Observed, forecast_m3_s as Forecast from inflow_forecasts
            where forecast = ? and plant = ? and method = 'mlp' and lead_weeks = 1 order by week desc limit 300
        )
        on Observed, Forecast into name series value flow_m3_s
    """
    lines = mark(
        {"type": "line", "strokeWidth": 1.2},
        rows(connection, query, [name, plant]),
        x=moment("week"),
        y=amount("flow_m3_s", "Flow, m³/s", True),
        color=kind("series", scale={"domain": ["Observed", "Forecast"], "range": [INK, BLUE]}),
    )
    spec = side_by_side({"hconcat": medians}, chart(lines, width=700, height=150))
    spec["vconcat"] = spec.pop("hconcat")
    caption = f"The lower chart is {plant}, the plant of median efficiency, forecast one week ahead."
    return Figure(f"forecast {name}", f"Inflow on held-out weeks: {name}", spec, caption)


def forecasts(connection: Connection) -> Section:
    section = Section("Inflow forecasts")
    for name, scores in _scores(connection).items():
        found = {(row["lead_weeks"], row["method"]): row for row in scores}
        forms = (("mape", ".1%"), ("nse", ".3f"))
        cells = [
            [str(lead), *(fixed(found[lead, method][key], form) for key, form in forms for method in _METHODS)]
            for lead in dict.fromkeys(row["lead_weeks"] for row in scores)
        ]
        header = ["Weeks ahead", *(f"{title}, {key.upper()}" for key, _ in forms for title in _METHODS.values())]
        section.parts += [f"The scores of “{name}”:", Table(header, cells), _figure(connection, name, scores)]
    return section
