"""Offing beside the papers' own figures, on the nearest real data that there are. docs/published.md has the results."""

import polars as pl
import yaml

from benchmarks.harness import main, measured, query, show, variant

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
    main({"north_carolina": north_carolina, "critical_line": critical_line})
