"""How many planted faults the checks of the data find in real series, and how often they fail a sound one.

The part `loads` takes yours from the folder `loads` under --work: Parquet with time (UTC), power_mw and timezone.
"""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl

from benchmarks.harness import main, show
from pipelines.ingest.inspection.step import inspect_study
from warehouse.study.file import DictOrigin, as_written
from warehouse.study.validation import validated

REPEATS = 3
HOUR = pd.Timedelta(hours=1)
WIND = {"dataset": "weather", "latitude": 45, "longitude": 0}
WIND["variables"] = {"wind_speed": {"name": "value", "units": "m/s", "height_m": 100}}
OF_MW = {"columns": {"power_mw": "value"}}


@dataclass
class Sound:
    name: str
    kind: str
    values: pd.Series  # by time in UTC
    keys: dict


def shared_series(data):
    for folder, zone in (("germany_market", "Europe/Berlin"), ("us_storage", "America/Chicago")):
        load = pd.read_parquet(data / folder / "demand.parquet").set_index("time")["power_mw"]
        yield Sound(folder, "system load", load, {"dataset": "demand", "timezone": zone} | OF_MW)
        for name, values in pd.read_parquet(data / folder / "series.parquet").set_index("time").items():
            yield Sound(f"{folder} {name}", "capacity factor", values, {"dataset": "capacity_factors"})
    for file in sorted(data.glob("nordic/*actual*")):
        table = pd.read_feather(file)
        values = table.set_index(table.select_dtypes(["datetime", "datetimetz"]).columns[0]).select_dtypes("number")
        yield Sound(file.stem[:2], "production", values.iloc[:, 0], {"dataset": "production"} | OF_MW)
    for file in sorted(data.glob("nordic/*NUTS0*")):
        table = pd.read_feather(file)
        yield Sound(file.stem, "wind", table.set_index(table.select_dtypes("datetime").columns[0])["ws100"], WIND)
    buoy = pd.read_csv(data / "formats/ndbc/buoy_data_2008.txt", sep=r"\s+", skiprows=[1], na_values={"WSPD": 99})
    times = pd.to_datetime(buoy.iloc[:, :4].set_axis(["year", "month", "day", "hour"], axis=1))
    yield Sound("buoy 44005", "wind", buoy["WSPD"].set_axis(times), WIND)


def further_loads(folder):
    for file in sorted(folder.glob("*.parquet")):
        table = pd.read_parquet(file).set_index("time")
        kind = "system load" if table["power_mw"].mean() > 1 else "household meter"
        keys = {"dataset": "demand", "timezone": table["timezone"].iloc[0]} | OF_MW
        yield Sound(file.stem, kind, table["power_mw"], keys)


def by_year(sound):
    """Its last four years, counted back from its end; or all of a shorter record of three weeks or more."""
    values = sound.values.dropna().astype(float).sort_index()
    values = values[~values.index.duplicated()].tz_localize(None)
    years = [part for _, part in values.groupby(-((values.index[-1] - values.index).days // 365))]
    kept = [part for part in years if days_of(part) >= 360] or [values]
    return [Sound(f"{sound.name} {v.index[0].year}", sound.kind, v, sound.keys) for v in kept[-4:] if days_of(v) >= 21]


def days_of(values):
    return (values.index[-1] - values.index[0]).days


def within(values, start, hours):
    return (values.index >= start) & (values.index < start + hours * HOUR)


def held(hours):
    return lambda values, start: values.mask(within(values, start, hours), values[start])


def scaled(factor, hours):
    return lambda values, start: values.mask(within(values, start, hours), values * factor)


def shifted(hours):
    return lambda values, start: values.shift(hours if start.day % 2 else -hours, freq="h")


def without(days):
    def plant(values, start):
        start = min(start, values.index[-1] - (days + 5) * 24 * HOUR)
        return values.mask(within(values, start, days * 24))

    return plant


ONE_STEP_H = 0.01
OF_ANY = {
    "stuck for 2 days": held(48),
    "stuck for 10 days": held(240),
    "zero for 2 days": scaled(0, 48),
    "zero for 10 days": scaled(0, 240),
}
OF_A_YEAR = {"3 months missing": without(91)}
OF_A_LOAD = {
    "zero for one step": scaled(0, ONE_STEP_H),
    "one step times 1.3": scaled(1.3, ONE_STEP_H),
    "one step times 2": scaled(2, ONE_STEP_H),
    "halved for a week": scaled(0.5, 168),
    "kW for MW from one day on": scaled(1000, 9000),
    "clock off by 2 hours": shifted(2),
    "clock off by 5 hours": shifted(5),
    "clock off by 8 hours": shifted(8),
}


def failures(sound, versions):
    """For each version of a series' values, the checks that it fails. They are read as a user's files are."""
    with tempfile.TemporaryDirectory() as folder:
        sources = {}
        for number, values in enumerate(versions):
            file = Path(folder, f"{number}.parquet")
            pd.DataFrame({"time": values.index.tz_localize("UTC"), "value": values.to_numpy()}).to_parquet(file)
            sources[f"s{number}"] = sound.keys | {"path": file}
        summaries = inspect_study(validated(as_written({"sources": sources}), DictOrigin(Path(folder, "study")), {}))
    assert not any(summary.lacks for summary in summaries), summaries[0].lacks
    return [[check for check in summary.checks if check.has_failed] for summary in summaries]


def planted(series):
    random = np.random.default_rng(0)
    trials = []
    for sound in (year for whole in series for year in by_year(whole)):
        values = sound.values
        faults = OF_ANY | (OF_A_YEAR if days_of(values) >= 360 else {})
        faults |= OF_A_LOAD if sound.keys["dataset"] == "demand" else {}
        starts = values.index[
            (values.index > values.index[0] + 24 * HOUR) & (values.index < values.index[-1] - 250 * HOUR)
        ]
        names = [name for name in faults for _ in range(REPEATS)]
        versions = [faults[name](values, starts[random.integers(len(starts))]) for name in names]
        alarms, *found = failures(sound, [values, *versions])
        for check in alarms:
            print(f"{sound.name}: {check.message}")
        trials.append({"kind": sound.kind, "fault": "none", "failed": bool(alarms)})
        # A check that already fails the series as it came finds nothing by failing again.
        known = {check.check_name for check in alarms}
        for name, checks in zip(names, found, strict=True):
            trials.append({"kind": sound.kind, "fault": name, "failed": any(c.check_name not in known for c in checks)})
    if not trials:
        print("There are no series.")
        return
    shares = pl.DataFrame(trials).group_by("fault", "kind", maintain_order=True)
    shares = shares.agg(failed=pl.format("{} of {}", pl.col("failed").sum(), pl.len()))
    show(shares.pivot("kind", index="fault", values="failed"))
    show(pl.DataFrame(trials).group_by(is_planted=pl.col("fault") != "none").agg(pl.col("failed").sum(), pl.len()))


if __name__ == "__main__":
    main(
        {
            "shared": lambda arguments: planted(shared_series(arguments.shared / "data")),
            "loads": lambda arguments: planted(further_loads(arguments.work / "loads")),
        }
    )
