"""After any edit of a study or its files, every table equals that of a run in a new workspace."""

import json
import random
import shutil

import polars as pl
import pytest
import xarray as xr

from tests import grids
from tests.studies import every_step_sections
from tests.support import Outcome, contents, hours, wind_grid, write_study
from warehouse.study.schema import Study


def write_boxes(file, **east_edges):
    """Areas side by side over the study's grid, from west to east."""
    features = []
    west = -75.2
    for name, east in east_edges.items():
        ring = [[west, 34.8], [east, 34.8], [east, 35.8], [west, 35.8], [west, 34.8]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
        west = east
    file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return file.name


def write_curve(folder, rated_m_s):
    (folder / "curve.csv").write_text(f"wind_speed_m_s,power_kw\n3,0\n{rated_m_s},5000\n25,5000\n")


def write_load(folder, evening_mw):
    """Whatever the order of a day's four values, its mean is the same."""
    load_mw = [60, 160 - evening_mw, 60, evening_mw] * 400
    pl.DataFrame({"time": hours(1600, "2015-01-01", 6), "power_mw": load_mw}).write_csv(folder / "load.csv")


def write_prices(folder, evening_usd_per_mwh):
    """These too have the same mean each day."""
    prices = [40, 120 - evening_usd_per_mwh, 40, evening_usd_per_mwh] * 400
    pl.DataFrame({"time": hours(1600, "2015-01-01", 6), "price_usd_per_mwh": prices}).write_csv(folder / "prices.csv")


def turn_days_round(folder):
    """Leaves each day's mean as it was, so only what reads single steps can tell."""
    speeds = xr.load_dataset(folder / "wind.nc")["ws"].to_numpy()
    turned = speeds.reshape(400, 4, 3, 3)[:, ::-1].reshape(speeds.shape)
    wind_grid(turned, "2015-01-01", 6).to_netcdf(folder / "wind.nc")


def every_section(folder):
    study = every_step_sections(folder)
    write_curve(folder, 12)
    write_load(folder, 100)
    write_prices(folder, 110)
    (folder / "coast.csv").write_text("latitude,longitude\n34,-75.3\n36,-75.3\n")
    study["sources"]["shore"] = {"dataset": "coastline", "path": "coast.csv"}
    study["sources"]["load"]["path"] = "load.csv"
    study["sources"]["spot"] = {"dataset": "prices", "path": "prices.csv", "timezone": "UTC"}
    study["scenarios"]["g"]["years"] = 1
    study["frontiers"]["s"] |= {"demand": "load", "continuous": True}
    parts = {"backup": "diesel", "market": {"prices": "spot", "buy_mw": 50}, "shares_met": 0}
    study["frontiers"]["m"] = study["frontiers"]["s"] | parts
    study["frontiers"]["v"] = {"risk": "variance", "units": {"t": 2}, "points": 1, "cross_validate": False}
    study["expansions"]["e"]["reserve_margin"] = 0.15
    study["expansions"]["e"]["portfolios"] |= {"points": 1, "utc_offset_h": 0}
    return study | {
        "name": "test",
        "dollar_year": 2020,
        "currency": {"code": "EUR", "usd_per_unit": 1.1},
        "day_timezone": "UTC",
        "period": {"start": "2013-01-01"},
        "region": {"south": 34, "north": 36, "west": -76, "east": -74},
        "exclusions": {"x": {"path": write_boxes(folder / "park.geojson", park=-75.1), "buffer_km": 1}},
        "zones": {"path": write_boxes(folder / "zones.geojson", near=-74.9, far=-74.3), "name": "name"},
        "forecasts": {"w": {"flow": "flow", "lead_weeks": 1}},
        "what_if": {"tail": {"frontiers.v.alpha": 0.2}},
        "accept_warnings": ["short_record"],
    }


def edits(folder, study, choose):
    """At least one for each section, and for each kind of file."""
    sources = study["sources"]
    technology = study["technologies"]["t"]
    frontiers = study["frontiers"]
    without_battery = pl.DataFrame([plant for plant in grids.PLANTS if plant["technology"] != "battery"])
    expansion = study["expansions"]["e"]
    other = {"device": "offshore_wind_6mw", "source": "wind", "annual_cost_usd": 2.2e6}
    return {
        "dollars": lambda: study.update(dollar_year=2018),
        "currency": lambda: study["currency"].update(usd_per_unit=1.2),
        "days": lambda: study.update(day_timezone="UTC+6"),
        "period": lambda: study["period"].update(end="2016-01-28"),
        "holdout": lambda: study["holdout"].update(start="2015-12-04"),
        "region": lambda: study["region"].update(north=35.3),
        "buffer": lambda: study["exclusions"]["x"].update(buffer_km=15),
        "zones file": lambda: write_boxes(folder / "zones.geojson", near=-74.6, far=-74.3),
        "zones as sites": lambda: study["zones"].update(as_sites=True),
        "source renamed": lambda: sources.update(coast=sources.pop("shore")),
        "steps within days": lambda: turn_days_round(folder),
        "load within days": lambda: write_load(folder, 40),
        "demand's clock": lambda: sources["load"].update(timezone="UTC+6"),
        "cost": lambda: technology.update(annual_cost_usd=choose([1.5e6, 2.5e6])),
        "curve": lambda: technology.update(power_curve="curve.csv", rotor_diameter_m=150),
        "curve file": lambda: write_curve(folder, choose([10, 14])),
        "first technology": lambda: study["technologies"].update(a=other),
        "seed": lambda: study["scenarios"]["g"].update(seed=choose([1, 2])),
        "alpha": lambda: frontiers["f"].update(alpha=choose([0.1, 0.2])),
        "link": lambda: frontiers["f"].update(link={"mw": 25, "annual_cost_usd": 1e6}),
        "store": lambda: frontiers["s"].update(storage={"device": "battery", "capex_factor": 0.5}),
        "backup": lambda: frontiers["m"].update(backup="gas_turbine"),
        "prices within days": lambda: write_prices(folder, 20),
        "calibration": lambda: study["calibrations"]["c"].update(installed_mw=120),
        "system file": lambda: grids.write_plain(folder / "system", plants=without_battery),
        "storms": lambda: expansion["hurricanes"].update(intensity=1.0),
        "forecast": lambda: study["forecasts"]["w"].update(lead_weeks=2),
        "case": lambda: study["what_if"]["tail"].update({"frontiers.v.alpha": 0.3}),
        "accepted": lambda: study.pop("accept_warnings"),
    }


def current_tables(outcome):
    """All but the history, which a fresh workspace does not have."""
    tables = contents(outcome.workspace.database)
    return {name: rows for name, rows in tables.items() if name[0] in ("main", "what_if") and name[1] != "publications"}


def check_edits(folder, seed):
    """Every edit is made once, in a seeded order, and the tables are compared after each."""
    generator = random.Random(seed)
    study = every_section(folder)
    assert set(study) == set(Study.model_fields)
    before = current_tables(Outcome(write_study(folder, **study), "run"))
    changes = list(edits(folder, study, generator.choice).items())
    generator.shuffle(changes)
    for name, change in changes:
        change()
        file = write_study(folder, **study)
        if generator.random() < 0.2:
            Outcome(file, generator.choice(["ingest", "build"]))
        fresh = current_tables(Outcome(file, "run", folder / "fresh"))
        assert current_tables(Outcome(file, "run")) == fresh, name
        is_unread = name == "curve file" and "power_curve" not in study["technologies"]["t"]
        assert fresh != before or is_unread, f"the edit '{name}' tests nothing"
        before = fresh
        shutil.rmtree(folder / "fresh")


@pytest.fixture
def short_searches(monkeypatch):
    """Both workspaces get the same, and what is redone does not depend on them."""
    monkeypatch.setattr("pipelines.scenarios.scores.RESAMPLES", 20)
    monkeypatch.setattr("pipelines.forecast.network._ROUNDS", 1)


def test_after_each_edit_the_tables_equal_a_fresh_runs(tmp_path, short_searches):
    """`python -m benchmarks.edits sequences` tries more orders."""
    check_edits(tmp_path, seed=0)
