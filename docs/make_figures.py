"""Draws the manual's figures, from the tutorial's study and the demo: `python docs/make_figures.py DEMO_WORKSPACE`."""

import sys
import tempfile
from pathlib import Path

import pvlib
from PIL import Image

import offing
from pipelines.drawing.charts import CONFIG, ORANGE, amount, chart, kind, mark

FOLDER = Path(__file__).with_name("figures")
TUTORIAL = {
    "sources": {"weather": {"path": str(Path(pvlib.__file__).with_name("data") / "703165TY.csv")}},
    "technologies": {
        "wind": {"device": "onshore_wind_6mw", "source": "weather", "wakes": True},
        "sun": {"device": "solar_pv_tracking_1mw", "source": "weather"},
    },
    "frontiers": {"firm": {"total_mw": 100, "gap": 0.001}},
}


def firm_output(warehouse: offing.Warehouse) -> offing.Chart:
    """The calmer half of the days of the cheapest and the firmest plan, sorted by output."""
    days = warehouse.sql("""
        select if(label = 'cheapest', 'Cheapest: all wind', 'Firmest: wind and sun') as plan, output_mw,
            cume_dist() over (partition by point order by output_mw) as share
        from frontier_output join frontier_points using (frontier, point)
        where label in ('cheapest', 'firmest') qualify share <= 0.5 order by all
    """).to_dicts()
    x = amount("share", "Share of the year's days, from the worst", zero=True, axis={"format": "%"})
    tail = [{"share": 0, "until": 0.05, "text": "The worst 5%"}]
    spec = chart(
        mark({"type": "rect", "color": ORANGE, "opacity": 0.15}, tail, x=x, x2={"field": "until"}),
        mark({"type": "text", "align": "left", "y": 10, "dx": 4}, tail, x=x, text=kind("text")),
        mark("line", days, x=x, y=amount("output_mw", "The day's mean output, MW", zero=True), color=kind("plan")),
        width=520,
        height=220,
    )
    return offing.Chart(
        spec | {"title": "Two fleets of about 100 MW at Sand Point", "config": CONFIG, "background": "white"}
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        firm_output(offing.run(TUTORIAL, folder)).save(FOLDER / "firm-output.svg")
    charts = offing.connect(sys.argv[1]).charts()
    for name in ("frontier-firm", "bound-firm", "frontier-supply"):
        with Image.open(file := charts[name].save(FOLDER / f"{name}.png")) as image:
            small = image.convert("RGB").resize((image.width // 2, image.height // 2), Image.Resampling.LANCZOS)
        small.quantize(256, Image.Quantize.MEDIANCUT).save(file)  # a tenth of the size
