"""A small simulated study to make cases of."""

import copy

import numpy as np
import polars as pl

from tests.support import hours, weather

IDS = [f"s{i}" for i in range(6)]
STEPS = 24 * 40
GAP = 1e-4


def write_series(file, seed):
    series = pl.DataFrame(weather(STEPS, len(IDS), seed, 0.95), schema=IDS)
    series.with_columns(time=pl.Series(hours(STEPS, "2015-01-01"))).write_parquet(file)


def write_sites(file, wind_factor=1.0, rows=6):
    costs_usd = np.random.default_rng(0).uniform(4e5, 6e5, 6).round()
    sites = {
        "site_id": IDS,
        "technology": ["wind", "wave"] * 3,
        "latitude": 35 + np.arange(6) * 0.2,
        "longitude": -75 + np.arange(6) % 2 * 0.3,
        "rated_mw": [2.0] * 6,
        "annual_cost_usd": costs_usd * np.array([wind_factor, 1] * 3),
        "max_units": [30] * 6,
    }
    pl.DataFrame(sites).head(rows).write_csv(file)


def sections(folder, seed=0):
    """Writes its files, and those that its cases may name."""
    write_series(folder / "series.parquet", seed)
    write_series(folder / "other.parquet", seed + 100)
    write_sites(folder / "sites.csv")
    write_sites(folder / "dear_wind.csv", 2.5)
    store = {"annual_cost_usd_per_mw": 20_000, "annual_cost_usd_per_mwh": 10_000, "efficiency": 0.9}
    shared = {"scenarios": "hourly", "gap": GAP}
    return {
        "sources": {
            "fleet": {"dataset": "capacity_factors", "path": "series.parquet", "sites": "sites.csv", "simulated": True}
        },
        "scenarios": {"hourly": {"method": "history", "step_hours": 1}},
        "frontiers": {
            "supply": {"risk": "shortfall", "demand": 10, "shares_met": [0.9, 0.99], "storage": store} | shared,
            "firm": {"total_mw": 40, "points": 3, "cross_validate": False} | shared,
        },
    }


def edited(study, changes):
    """By hand, and so apart from how Offing does it."""
    study = copy.deepcopy(study)
    for dotted, value in changes.items():
        *above, key = dotted.split(".")
        section = study
        for name in above:
            section = section[name]
        section[key] = value
    return study


def of_case(outcome, table, name):
    """A plan's id there ends in the name of its case, unless that is the base."""
    found = outcome.sql(f"select * exclude (case_name) from what_if.{table} where case_name = ? order by all", name)
    if "plan_id" in found.columns:
        assert name == "base" or found["plan_id"].str.ends_with(f"@{name}").all()
        found = found.with_columns(pl.col("plan_id").str.strip_suffix(f"@{name}"))
    return found
