"""One export link and one hub: their speed, and what a mix of wind and waves gains behind one link."""

from dataclasses import replace

import numpy as np
import polars as pl
import yaml

from benchmarks.harness import main, measured, problem_of, query, show, timed, variant
from pipelines.solver.frontier import solve_frontier
from pipelines.solver.points import Settings
from pipelines.solver.problem import Link

LINK_USD_PER_MW = 50_000


def link_speed(arguments):
    """The siting benchmark's 2,300 MW. Each case takes 12 limits, from its own cheapest plan to its firmest."""
    study, workspace = arguments.shared / "studies/siting-benchmark.yaml", arguments.work / "siting"
    measured("build", study, "-w", workspace)
    plain = problem_of(study, workspace, "firm")
    published = yaml.safe_load(study.read_text())["frontiers"]["firm"]["lcoe_limits_usd_per_mwh"]
    # The simulated coast has no shore, so a hub's link costs up to twice as much from west to east.
    eastward = 1 + (plain.longitude - plain.longitude.min()) / np.ptp(plain.longitude)

    def linked(mw, costs=1.0, **changes):
        link = Link(mw, LINK_USD_PER_MW * mw * costs * np.ones(len(eastward)))
        return replace(plain, link=link, one_hub=True, **changes)

    for_energy = replace(plain.objective, mean_weight=1.0)
    cases = {
        "no link, the study's own limits": plain,
        "no link": plain,
        "1,500 MW": linked(1500),
        "1,000 MW": linked(1000),
        "1,000 MW, costed from each hub": linked(1000, eastward),
        "1,000 MW, the most energy": linked(1000, eastward, objective=for_energy),
        "1,000 MW, the most energy, any size": linked(
            1000, eastward, objective=for_energy, units=(), most_total_mw=3000
        ),
        "1,000 MW, any size": linked(1000, eastward, units=(), most_total_mw=3000),
        "1,000 MW, a hub for each technology": replace(linked(1000), one_hub=False),
    }
    solve_frontier(plain, Settings(points=1))  # loads what the search imports
    found = []
    for name, problem in cases.items():
        settings = Settings(published) if "own limits" in name else Settings(points=12)
        frontier, seconds = timed(lambda problem=problem, settings=settings: solve_frontier(problem, settings))
        planned = [point for point in frontier.points if point.plan]
        last = max(planned, key=lambda point: point.objective).units
        found.append(
            {
                "case": name,
                "seconds": seconds,
                "optimal": sum(point.status == "optimal" for point in planned),
                "largest gap": max(point.bound / point.objective - 1 for point in planned),
                "curtailed": 1 - problem.delivered_mw(last).sum() / problem.series_mw(last).sum(),
            }
        )
    show(pl.DataFrame(found).with_columns(ratio=pl.col("seconds") / pl.col("seconds").first()))


def mix(arguments):
    """North Carolina's real hours of 2007 to 2009, behind 600 MW of de Faria's cables from one hub."""
    original, workspace = arguments.shared / "studies/north-carolina.yaml", arguments.work / "mix"
    data = arguments.shared / "data/north_carolina"
    technologies = yaml.safe_load(original.read_text())["technologies"]
    technologies["wave"]["power_matrix"] = str(data / "devices/pelamis_power_matrix.csv")
    cables = {"export_cables": [str(data / f"costs/{mode}_cables.csv") for mode in ("ac", "dc")], "farm_mw": 600}
    technologies["wave"] |= cables | {"grid_frequency_hz": 60}
    technologies["cheap_wave"] = technologies["wave"] | {"capex_factor": 0.5, "opex_usd_per_kw_year": 102}
    terms = {
        "link": {"mw": 600},
        "one_hub": True,
        "radius_km": 50,
        "scenarios": "hourly",
        "mean_weight": 1,
        "gap": 0.001,
        "cross_validate": False,
        "lcoe_limits_usd_per_mwh": [120, 130, 140, 160, 180, 200],
    }
    mixes = {"wind": ["wind", "wave"], "with waves": ["wind", "wave"], "with waves at half": ["wind", "cheap_wave"]}
    frontiers = {name: terms | {"technologies": names} for name, names in mixes.items()}
    # Wind alone keeps the waves' cables and hubs to choose from, so that only the mix differs.
    frontiers["wind"]["limits"] = [{"technology": "wave", "max_mw": 0}]
    file = variant(
        original,
        arguments.work / "mix.yaml",
        technologies={name: keys | {"max_units_per_site": 1000} for name, keys in technologies.items()},
        scenarios={"hourly": {"method": "history", "step_hours": 1}},
        frontiers=frontiers,
    )
    measured("run", file, "-w", workspace)
    text = """
        select lcoe_limit_usd_per_mwh as limit, frontier, status, mix, points.lcoe_usd_per_mwh, 8.766 * mean_mw as gwh,
            mean_mw / max(mean_mw) filter (frontier = 'wind') over (partition by point) - 1 as gain,
            link_curtailment, link_use, gap
        from frontier_points as points left join frontier_mixes using (frontier, point) order by 1, 2
    """
    show(query(workspace, text))


if __name__ == "__main__":
    main({"link_speed": link_speed, "mix": mix})
