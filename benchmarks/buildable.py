"""Wakes and limits: against PyWake, what they do to the demo's plans, and what they cost the solver."""

import json
import shutil
from itertools import pairwise

import numpy as np
import polars as pl
import yaml
from py_wake.examples.data.hornsrev1 import V80
from py_wake.examples.data.lillgrund import SWT23

from benchmarks.coasts import demo_coast
from benchmarks.harness import (
    ROOT,
    against_release,
    main,
    measured,
    problem_of,
    query,
    show,
    solver_of,
    step_seconds,
    variant,
)
from pipelines.statistics.cvar import cvar
from tests.pipelines.optimize.test_wakes_and_limits import direct, modelled
from warehouse.database import connect


def farms(arguments):
    speeds, rows = np.arange(5, 15.1, 0.5), []
    for spacing in (7, 5):
        efficiency = modelled(V80(), spacing)
        for count in (4, 6, 9, 12, 16, 25, 36, 49, 64, 81, 100):
            error = efficiency(count, speeds) - direct(V80(), count, spacing, speeds)
            rows.append(
                {
                    "spacing": spacing,
                    "turbines": count,
                    "at 5 m/s": efficiency(count, 5),
                    "worst error": max(error, key=abs),
                }
            )
    show(pl.DataFrame(rows))
    metered = np.loadtxt(arguments.shared / "data/wakes/Lillgrund_WFdata_WFeff.dat")[:, 1].mean()
    print(f"Lillgrund at 9 m/s: {modelled(SWT23(), np.sqrt(3.3 * 4.3))(48, 9):.3f}, and {metered:.3f} measured.")


def coast(arguments):
    """Firm MW on history of the firmest plan made with a flat loss, and of that made with wakes."""
    original, rows = demo_coast(arguments.work), []
    technologies = yaml.safe_load(original.read_text())["technologies"]
    technologies["waked"] = technologies["wind"] | {"wakes": True}
    for label, others in {"wind alone": {}, "all three": {"wave": 200, "current": 200}}.items():
        keys = {"radius_km": 50, "points": 1, "gap": 0.001, "cross_validate": False}
        frontiers = {name: keys | {"units": {name: 200} | others} for name in ("wind", "waked")}
        file = variant(
            original, arguments.work / "wakes.yaml", technologies=technologies, scenarios={}, frontiers=frontiers
        )
        measured("run", file, "-w", workspace := arguments.work / "wakes")
        with connect(workspace / "warehouse.duckdb") as connection:
            sites = solver_of(file, connection, "waked").sites
        placed = dict(
            query(workspace, "select site_id, units from frontier_allocations where frontier = 'wind'").rows()
        )
        units = np.array([placed.get(site_id.replace("waked_", "wind_"), 0) for site_id in sites.ids], float)
        output_mw = sites.in_tranches(units) @ problem_of(file, workspace, "waked").output_mw
        stored = dict(query(workspace, "select frontier, cvar_mw from frontier_points").rows())
        most = "select frontier, max(units) from frontier_allocations where site_id like frontier || '%' group by 1"
        rows.append({
            "fleet": label,
            "promised, flat loss": stored["wind"],
            "that plan with wakes": float(cvar(output_mw, 0.05)),
            "planned for wakes": stored["waked"],
        } | {f"most at a site, {name}": count for name, count in sorted(query(workspace, most).rows())})  # fmt: skip
    show(pl.DataFrame(rows))


def _seconds(file, workspace, code):
    """Of the jobs that solve, from a workspace whose sites are built."""
    for step in ("optimize", "folds", "validate", "limits"):
        shutil.rmtree(workspace / "lake" / step, ignore_errors=True)
    measured("optimize", file, "-w", workspace, code=code)
    seconds = step_seconds(workspace)
    print(file.stem, query(workspace, "select status, count(*) from frontier_points group by 1").rows(), flush=True)
    return {
        job.split()[0]: seconds[job]
        for job in ("optimize firm", "folds firm", "validate firm", "limits firm")
        if job in seconds
    }


def _beside_release(arguments, file, repeats):
    against_release(
        arguments.work, lambda code, label: _seconds(file, arguments.work / f"siting-{label}", code), repeats
    )


def siting(arguments):
    _beside_release(arguments, arguments.shared / "studies/siting-benchmark.yaml", 5)


def few_units(arguments):
    few = {"firm": {"units": {"wind": 6, "wave": 4, "current": 4}, "radius_km": 50, "gap": 0.001, "points": 4}}
    original = arguments.shared / "studies/siting-benchmark.yaml"
    _beside_release(arguments, variant(original, arguments.work / "few.yaml", frontiers=few), 1)


def waked_siting(arguments):
    """The same with wakes and ten limits: no band of latitude may have over 55% of the wind or of the currents."""
    original, workspace = arguments.shared / "studies/siting-benchmark.yaml", arguments.work / "siting-now"
    plain = _seconds(original, workspace, ROOT)
    edges = np.linspace(*query(workspace, "select min(latitude) - 0.001, max(latitude) + 0.001 from sites").row(0), 6)
    bands = [
        {
            "type": "Feature",
            "properties": {"name": str(i)},
            "geometry": {"type": "Polygon", "coordinates": [[[-80, a], [-70, a], [-70, b], [-80, b], [-80, a]]]},
        }
        for i, (a, b) in enumerate(pairwise(edges))
    ]
    (zones := arguments.work / "bands.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": bands}))
    limits = [
        {"zone": str(i), "technology": name, "max_mw": 0.55 * mw}
        for i in range(5)
        for name, mw in (("wind", 1200), ("current", 800))
    ]
    firm = yaml.safe_load(original.read_text())["frontiers"]["firm"] | {"limits": limits, "points": 12}
    del firm["lcoe_limits_usd_per_mwh"]  # wakes put the tightest of those out of reach
    wind = {"source": "fleet", "wakes": True, "rotor_diameter_m": 155}
    sections = {
        "zones": {"path": str(zones), "name": "name"},
        "technologies": {"wind": wind},
        "frontiers": {"firm": firm},
    }
    waked = _seconds(
        variant(original, arguments.work / "waked.yaml", **sections), arguments.work / "siting-waked", ROOT
    )
    show(pl.DataFrame([{"job": job, "plain, s": plain.get(job), "wakes and limits, s": s} for job, s in waked.items()]))
    show(
        query(
            arguments.work / "siting-waked",
            "select limit_number, max(cost_mw) from frontier_limits group by 1 order by 1",
        )
    )


if __name__ == "__main__":
    main({"farms": farms, "coast": coast, "siting": siting, "few": few_units, "waked": waked_siting})
