"""From raw files to sites: beside atlite, at the dissertation's size, and at ten times that."""

import json
import shutil

import numpy as np
import polars as pl
import xarray as xr
import yaml

from benchmarks.coasts import dissertation
from benchmarks.harness import against_release, main, measured, query, show, step_seconds, timed
from pipelines.demo import coast, files
from warehouse import DBT_PROJECT


def model_seconds(workspace):
    return json.loads(next(workspace.glob(".offing/build/sites/*/manifest.json")).read_text())["facts"]["seconds"]


def against_atlite(arguments):
    """One simulated cutout of 5,882 cells x 14,608 steps, and one curve, for both."""
    import atlite

    file, times = arguments.work / "cutout.nc", files.steps_of(2009, 5)
    north, east = 34 + 0.05 * np.arange(34), -77 + 0.02 * np.arange(173)
    if not file.exists():
        model, points = coast.Coast(times, 1), (np.repeat(north, len(east)), np.tile(east, len(north)))
        speeds = np.concatenate(
            [
                np.hypot(*model.wind_m_s(*points, slice(i, i + 1000))).astype(np.float32)
                for i in range(0, len(times), 1000)
            ]
        )
        axes = {"time": times.astype("datetime64[ns]"), "y": north, "x": east, "lat": ("y", north), "lon": ("x", east)}
        xr.Dataset(
            {"wnd100m": (("time", "y", "x"), speeds.reshape(-1, 34, 173))},
            axes,
            {"module": "era5", "prepared_features": ["wind"]},
        ).to_netcdf(file)
    technology = {"device": "offshore_wind_6mw", "source": "s", "net_efficiency": 1}
    study = {
        "sources": {"s": {"dataset": "atlite", "path": file.name, "simulated": True}},
        "technologies": {"wind": technology},
    }
    (arguments.work / "cutout.yaml").write_text(yaml.safe_dump(study))
    workspace = arguments.work / "cutout"
    curve = pl.read_csv(DBT_PROJECT / "seeds/device_power_curves.csv", infer_schema_length=None).filter(
        device="offshore_wind_6mw"
    )
    turbine = {
        "V": np.append(curve["wind_speed_m_s"], 25.0),
        "POW": np.append(curve["output_pu"], 0),
        "hub_height": 100,
        "P": 1,
    }

    def convert():
        hourly = atlite.Cutout(file).wind(turbine, aggregate_time=None, show_progress=False)
        daily = hourly.resample(time="D").mean().load()
        daily.drop_attrs().to_netcdf(arguments.work / "atlite-daily.nc")
        return daily.values

    trials = []
    for _ in range(3):
        shutil.rmtree(workspace, ignore_errors=True)
        measured("build", arguments.work / "cutout.yaml", "-w", workspace)
        theirs, peer_s = timed(convert)
        models, steps = model_seconds(workspace), step_seconds(workspace)
        daily_s = models["int_daily_output"] + models["daily_capacity_factors"]
        trials.append({
            "atlite": peer_s,
            "from the lake's Parquet": daily_s,
            "from the NetCDF file": steps["ingest s"] + daily_s,
            "with every table of sites": steps["ingest s"] + steps["build sites"],
        })  # fmt: skip
    seconds = pl.DataFrame(trials).median().unpivot(variable_name="to daily capacity factors", value_name="seconds")
    show(seconds.with_columns((pl.col("seconds") / pl.col("seconds").first()).alias("over atlite")))
    ours = query(
        workspace,
        """
            select capacity_factor from daily_capacity_factors join sites using (site_id) order by day,
            latitude, longitude
        """,
    )
    difference = np.abs(ours.to_numpy().reshape(theirs.shape) - theirs)
    print(
        f"Largest difference in a day {difference.max():.1e}; in the mean "
        f"{abs(ours.to_numpy().mean() / theirs.mean() - 1):.1e}"
    )
    print("Slowest models:", sorted(((round(s, 1), name) for name, s in models.items()), reverse=True)[:5])


def scale(arguments, lengths=(5, 50)):
    found = []
    for years in lengths:
        study = dissertation(arguments.work, years)
        shutil.rmtree(workspace := arguments.work / "scale", ignore_errors=True)
        seconds, peak_gb = measured("build", study, "-w", workspace)
        found.append({"simulated years": years, "seconds": seconds, "peak_gb": peak_gb})
        print(years, {job: round(s) for job, s in step_seconds(workspace).items()}, flush=True)
        print(
            "Slowest models:",
            sorted(((round(s, 1), name) for name, s in model_seconds(workspace).items()), reverse=True)[:5],
        )
    show(pl.DataFrame(found).with_columns(ratio=pl.col("seconds") / pl.col("seconds").first()))


def ingest_alone(arguments):
    """From raw files to the lake, at 5,882 sites."""
    study = dissertation(arguments.work, 5)

    def trial(code, label):
        shutil.rmtree(workspace := arguments.work / "ingest", ignore_errors=True)
        return dict(zip(("seconds", "peak GB"), measured("ingest", study, "-w", workspace, code=code), strict=True))

    against_release(arguments.work, trial, 5)


def inspect(arguments):
    """The whole command, on each everyday download."""
    files = sorted(arguments.shared.glob("data/everyday/*/*"))
    show(pl.DataFrame({"file": file.name, "seconds": measured("inspect", file)[0]} for file in files))


if __name__ == "__main__":
    main(
        {
            "atlite": against_atlite,
            "dissertation": lambda arguments: scale(arguments, [5]),
            "tenfold": scale,
            "release": ingest_alone,
            "inspect": inspect,
        }
    )
