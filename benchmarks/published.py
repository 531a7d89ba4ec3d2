"""Offing beside the papers' own figures, on the nearest real data that there are. docs/published.md has the results."""

from datetime import datetime

import polars as pl
import yaml

from benchmarks.harness import main, measured, query, show, variant

TURBINE = {"device": "offshore_wind_6mw", "source": "wind"}
GANS = {"corrected": {}, "uncorrected": {"corrections": False}}
RANGES = """
    select frontier, min(lcoe_usd_per_mwh) as lowest_lcoe, max(lcoe_usd_per_mwh) as highest_lcoe,
        min(cvar_mw) as lowest_cvar_mw, max(cvar_mw) as highest_cvar_mw, min(std_pu ** 2) as least_variance,
        max(std_pu ** 2) as most_variance
    from frontier_points group by all order by all
"""


def north_carolina(arguments):
    """The paper's fleets and radius at 7 wind and 5 wave points. Each stands for a whole area, so none has a cap."""
    original, workspace = arguments.shared / "studies/north-carolina.yaml", arguments.work / "published-nc"
    technologies = yaml.safe_load(original.read_text())["technologies"]
    technologies["wave"]["power_matrix"] = str(original.parent / technologies["wave"]["power_matrix"])
    fleets = {"200_0_0": {"wind": 200}, "0_200_0": {"wave": 200}, "200_200_0": {"wind": 200, "wave": 200}}
    terms = {"radius_km": 50, "points": 5, "gap": 0.001, "cross_validate": False}
    frontiers = {
        f"{mix} {weather}": terms | {"units": units, "scenarios": weather}
        for mix, units in fleets.items()
        for weather in ("history", "gan")
    }
    steady = terms | {"risk": "variance", "radius_km": 20, "scenarios": "three_hourly"}
    frontiers["100 wave, variance"] = steady | {"units": {"wave": 100}}
    frontiers["200_200_0 variance"] = terms | {"risk": "variance", "units": fleets["200_200_0"]}
    file = variant(
        original,
        arguments.work / "published-nc.yaml",
        technologies={name: keys | {"max_units_per_site": 200} for name, keys in technologies.items()},
        scenarios={
            "gan": {"method": "gan", "years": 30, "seed": 1},
            "three_hourly": {"method": "history", "step_hours": 3},
        },
        frontiers=frontiers,
    )
    measured("run", file, "-w", workspace)
    show(query(workspace, RANGES))
    show(query(workspace, "from scenario_scores where scenario_set = 'gan' and metric similar to 'mmd_.*|site_.*'"))
    published = pl.read_csv(arguments.shared / "data/north_carolina/published/cvar_frontiers.csv")
    ends = [
        pl.col("lcoe", "cvar_mw").min().name.prefix("lowest_"),
        pl.col("lcoe", "cvar_mw").max().name.prefix("highest_"),
    ]
    kept = published.filter(pl.col("run").is_in(["historical_7y", "gan_30y"]), pl.col("mix").is_in(list(fleets)))
    show(kept.group_by("mix", "run").agg(ends).sort("mix", "run"))


def _wind_of_the_paper(arguments, name, wind_file, **sections):
    """Its turbine at the seven points for which all its years are at hand. The one on the beach is left out."""
    data = arguments.shared / "data/north_carolina"
    study = {
        "sources": {
            "wind": {"path": str(wind_file)},
            "depth": {"dataset": "bathymetry", "path": str(data / "geo/mabsab_all.asc")},
            "coast": {"dataset": "coastline", "path": str(data / "geo/Coastline_NC.csv")},
        },
        "technologies": {"wind": TURBINE | {"max_units_per_site": 200, "min_distance_to_shore_km": 5}},
    }
    file = arguments.work / f"{name}.yaml"
    file.write_text(yaml.safe_dump(study | sections))
    measured("run", file, "-w", arguments.work / name)
    return arguments.work / name


def daily_means(arguments):
    """The power curve on each hour's wind, and on each day's mean wind."""
    hourly = arguments.shared / "data/north_carolina/wind_2007_2013.parquet"
    days = pl.read_parquet(hourly).with_columns(pl.col("time").dt.truncate("1d"))
    days = days.group_by("time", "site_id", "latitude", "longitude").mean().sort("time", "site_id")
    days.write_parquet(arguments.work / "daily_wind.parquet")
    frontier = {"units": {"wind": 200}, "radius_km": 50, "points": 5, "gap": 0.001, "cross_validate": False}
    for name, file in (("hours", hourly), ("daily-means", arguments.work / "daily_wind.parquet")):
        workspace = _wind_of_the_paper(arguments, name, file, frontiers={name: frontier})
        show(query(workspace, RANGES))
        sites = (
            "select avg(capacity_factor) as mean, var_samp(capacity_factor) as variance from scenarios group by site_id"
        )
        show(query(workspace, f"select min(columns(*)), max(columns(*)) from ({sites})"))


def site_costs(arguments):
    """The yearly cost of a turbine at each of the author's points. Any wind will do, so it is made up."""
    published = pl.read_csv(arguments.shared / "data/north_carolina/published/wind_site_costs.csv")
    published = published.with_columns(site_id=pl.format("p{}", pl.int_range(pl.len())))
    times = pl.DataFrame(
        {"time": pl.datetime_range(datetime(2007, 1, 1), datetime(2007, 1, 2), "6h", time_zone="UTC", eager=True)}
    )
    wind = published.drop("annual_cost_usd").join(times, how="cross").with_columns(wind_speed_100m_m_s=10.0)
    wind.write_parquet(arguments.work / "points.parquet")
    workspace = _wind_of_the_paper(
        arguments, "site-costs", arguments.work / "points.parquet", technologies={"wind": TURBINE}
    )
    ours = query(workspace, "select site_id[6:] as site_id, annual_cost_usd as ours_usd from sites")
    error = (pl.col("ours_usd") / pl.col("annual_cost_usd") - 1).abs()
    figures = {"points": pl.len(), "same": (error < 1e-6).sum(), "mean error": error.mean(), "largest": error.max()}
    show(published.join(ours, "site_id").select(**figures))


def uncorrected_gan(arguments):
    """The published network with and without Offing's corrections, on the paper's years of wind."""
    conv = {"method": "gan", "architecture": "conv", "years": 30}
    sets = {f"{name} {seed}": conv | keys | {"seed": seed} for name, keys in GANS.items() for seed in (1, 2, 3)}
    sets["uncorrected, trained longer"] = sets["uncorrected 1"] | {"training_steps": 12_000}
    terms = {"units": {"wind": 200}, "points": 1, "gap": 0.001, "cross_validate": False}
    wind = arguments.shared / "data/north_carolina/wind_2007_2013.parquet"
    frontiers = {name: terms | {"scenarios": name} for name in [*sets, "history"]}
    workspace = _wind_of_the_paper(arguments, "uncorrected", wind, scenarios=sets, frontiers=frontiers)
    text = """
        select frontier, points.cvar_mw as promised_mw, checks.cvar_mw as on_history_mw,
            promised_mw / on_history_mw - 1 as error
        from frontier_points as points join frontier_checks as checks using (frontier, point)
        where scenario_set = 'history' order by all
    """
    show(query(workspace, text))
    scores = "from scenario_scores where metric similar to 'mmd_real_(real_p.*|synthetic|gaussian)|site_mean_max_error'"
    show(query(workspace, f"pivot ({scores}) on metric using any_value(value) group by scenario_set order by 1"))


def critical_line(arguments):
    """Wind alone and wind with sun, as Thomaidis et al. compare them, on NREL's modelled year for Rhode Island."""
    line = {"risk": "variance", "method": "critical_line"}
    frontiers = {"wind": line | {"technologies": ["wind"]}, "wind and sun": line}
    file = variant(arguments.shared / "studies/rhode-island.yaml", arguments.work / "lines.yaml", frontiers=frontiers)
    measured("run", file, "-w", workspace := arguments.work / "published-lines")
    show(
        query(workspace, "select frontier, label, mean_pu, std_pu from frontier_points where label != 'turning_point'")
    )
    show(query(workspace, "select frontier, count(*) as sites_used from frontier_sites group by all order by all"))


if __name__ == "__main__":
    main({part.__name__: part for part in (north_carolina, daily_means, site_costs, uncorrected_gan, critical_line)})
