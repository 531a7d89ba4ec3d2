"""From raw files to sites: beside atlite, at the dissertation's size, and at ten times that."""

import json
import shutil

import numpy as np
import polars as pl
import xarray as xr
import yaml

from benchmarks.coasts import dissertation
from benchmarks.harness import against_release, disk_mb, main, measured, query, show, step_seconds, timed
from pipelines.demo import coast, files
from warehouse import DBT_PROJECT


def model_seconds(workspace):
    return json.loads(next(workspace.glob(".offing/build/sites/*/manifest.json")).read_text())["facts"]["seconds"]


def _cutout(work, years=5):
    """A study of one simulated file of wind at 5,882 cells, every three hours. Five years are 14,608 steps."""
    file = work / f"cutout-{years}.nc"
    if not file.exists():
        times = files.steps_of(2009, years)
        north = 34 + 0.05 * np.arange(34)
        east = -77 + 0.02 * np.arange(173)
        model = coast.Coast(times, 1)
        points = (np.repeat(north, len(east)), np.tile(east, len(north)))
        speeds = np.empty((len(times), len(points[0])), np.float32)
        for first in range(0, len(times), 1000):
            speeds[first : first + 1000] = np.hypot(*model.wind_m_s(*points, slice(first, first + 1000)))
        axes = {"time": times.astype("datetime64[ns]"), "y": north, "x": east, "lat": ("y", north), "lon": ("x", east)}
        xr.Dataset(
            {"wnd100m": (("time", "y", "x"), speeds.reshape(-1, 34, 173))},
            axes,
            {"module": "era5", "prepared_features": ["wind"]},
        ).to_netcdf(file)
    study = {
        "sources": {"s": {"dataset": "atlite", "path": file.name, "simulated": True}},
        "technologies": {"wind": {"device": "offshore_wind_6mw", "source": "s", "net_efficiency": 1}},
    }
    file.with_suffix(".yaml").write_text(yaml.safe_dump(study))
    return file


def _to_sites(file, code, label):
    """The figures of one `offing build` in a new workspace."""
    workspace = file.with_name(f"cutout-{label}")
    shutil.rmtree(workspace, ignore_errors=True)
    whole_s, peak_gb = measured("build", file.with_suffix(".yaml"), "-w", workspace, code=code)
    steps = step_seconds(workspace)
    one_site = "from capacity_factors where site_id = ?"
    site_id = query(workspace, "select median(site_id) from sites").item()
    return {
        "to every table of sites, s": steps["ingest s"] + steps["build sites"],
        "of which ingest, s": steps["ingest s"],
        "as far as the report, s": whole_s,
        "peak GB": peak_gb,
        "workspace, MB": disk_mb(workspace),
        "one site's series, s": timed(lambda: query(workspace, one_site, site_id))[1],
    }


def _compare_sites(work):
    figures = "select mean_capacity_factor, coverage, lcoe_usd_per_mwh from sites order by site_id"
    released, ours = (query(work / f"cutout-{label}", figures) for label in ("release", "now"))
    print(
        "The largest differences from the release's sites:", (ours - released).select(pl.all().abs().max()).to_dicts()
    )


def tenfold(arguments):
    file = _cutout(arguments.work, 50)
    against_release(arguments.work, lambda code, label: _to_sites(file, code, label), 1)
    _compare_sites(arguments.work)


def against_atlite(arguments):
    """One file and one curve, for atlite, the release and this code."""
    import atlite

    file = _cutout(arguments.work)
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

    def trial(code, label):
        figures = _to_sites(file, code, label)
        _, peer_s = timed(convert)
        return figures | {"atlite, s": peer_s, "over atlite": figures["to every table of sites, s"] / peer_s}

    against_release(arguments.work, trial)
    _compare_sites(arguments.work)
    workspace = arguments.work / "cutout-now"
    theirs = convert()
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
    models = model_seconds(workspace)
    print("Slowest models:", sorted(((round(s, 1), name) for name, s in models.items()), reverse=True)[:8])


def three_kinds(arguments):
    """Wind, waves and currents at the dissertation's 5,882 sites, from raw files to published sites."""
    study = dissertation(arguments.work, 5)

    def trial(code, label):
        workspace = arguments.work / f"dissertation-{label}"
        shutil.rmtree(workspace, ignore_errors=True)
        seconds, peak_gb = measured("build", study, "-w", workspace, code=code)
        return {"seconds": seconds, "peak GB": peak_gb, "workspace, MB": disk_mb(workspace)}

    against_release(arguments.work, trial, 1)


def inspect(arguments):
    """The whole command, on each everyday download."""
    files = sorted(arguments.shared.glob("data/everyday/*/*"))
    show(pl.DataFrame({"file": file.name, "seconds": measured("inspect", file)[0]} for file in files))


if __name__ == "__main__":
    main({"atlite": against_atlite, "dissertation": three_kinds, "tenfold": tenfold, "inspect": inspect})
