"""How well each scenario set imitates history."""

import numpy as np

from pipelines.common.scenario_sets import published_series
from pipelines.core.sites import Tranche
from pipelines.drawing.charts import (
    Figure,
    Rows,
    Section,
    Spec,
    Table,
    amount,
    chart,
    diagonal,
    fixed,
    kind,
    mark,
    side_by_side,
)
from pipelines.drawing.maps import thinned
from pipelines.report.covariances import heat_maps
from pipelines.report.histograms import histograms
from warehouse.database import Connection, rows

_COVARIANCE_SITES = 36
_DENSITY_SITES = 3
_SCORES = {
    "site_mean_max_error": ("Worst site's mean", ".3f"),
    "covariance_error": ("Covariance", ".1%"),
    "fleet_cvar_error": ("Firm output of random fleets", ".1%"),
    "low_spell_error": ("Length of lulls", "+.0%"),
}


def _scatter(points: Rows, what: str) -> Spec:
    axes = {"x": amount("real", f"{what} in history"), "y": amount("other", f"{what} in the set")}
    dots = mark({"type": "circle", "size": 16, "opacity": 0.55}, points, **axes)
    return chart(diagonal(points, "real", "other"), dots, width=210, height=210)


def _means(connection: Connection, name: str) -> Rows:
    query = """
        with means as (
            select scenario_set, site_id, sum(mean_capacity_factor * scenarios) / sum(scenarios) as mean
            from scenario_monthly_means group by all
        )
        select real.mean as real, other.mean as other from means as real join means as other using (site_id)
        where real.scenario_set = 'history' and other.scenario_set = ? order by site_id
    """
    return thinned(rows(connection, query, [name]), 800)


def _sample(connection: Connection) -> Rows:
    """A fixed sample of the sites, with as many of each technology as can be, from south to north."""
    query = f"""
        from (
            select site_id, technology, latitude,
                row_number() over (partition by technology order by hash(site_id)) as turn
            from sites where is_feasible order by turn, technology limit {_COVARIANCE_SITES}
        )
        order by technology, latitude, site_id
    """
    return rows(connection, query)


def _series(connection: Connection, name: str, sample: Rows) -> np.ndarray:
    """(sites, scenarios) of the set `name`."""
    return published_series(connection, name).capacity_factors([Tranche(site["site_id"]) for site in sample])


def _densities(connection: Connection, name: str, sample: Rows, real: np.ndarray, generated: np.ndarray) -> Spec:
    """Of an evenly spread fleet, and of a few single sites."""
    query = "select output_pu from scenario_fleet_output where scenario_set = ?"
    series = {
        "An evenly spread fleet": [connection.execute(query, [s]).fetchnumpy()["output_pu"] for s in ("history", name)]
    }
    for i in sorted(range(len(sample)), key=lambda i: sample[i]["turn"])[:_DENSITY_SITES]:
        series[sample[i]["site_id"]] = [real[i], generated[i]]
    panels = [
        histograms(("History", np.asarray(ours)), ("Generated", np.asarray(theirs)), title, 165, 130)
        for title, (ours, theirs) in series.items()
    ]
    return {"hconcat": panels, "spacing": 20}


def _boxes(connection: Connection, name: str) -> list[Spec]:
    query = """
        select replace(pair, '_', ' to ') as pair, quantile_cont(mmd, 0.05) as p05, quantile_cont(mmd, 0.25) as p25,
            median(mmd) as p50, quantile_cont(mmd, 0.75) as p75, quantile_cont(mmd, 0.95) as p95
        from scenario_mmd where scenario_set = ? and compared_with = 'history' group by all order by all
    """
    boxes = rows(connection, query, [name])
    if not boxes:
        return []
    y = kind("pair")
    title = "Discrepancy (MMD²)"
    layers = [
        mark("rule", y=y, x=amount("p05", title, axis={"tickCount": 3}), x2={"field": "p95"}),
        mark({"type": "bar", "size": 20}, y=y, x=amount("p25", title), x2={"field": "p75"}),
        mark({"type": "tick", "color": "white", "size": 20, "thickness": 2}, y=y, x=amount("p50", title)),
    ]
    return [chart(*layers, rows=boxes, width=170, height=210)]


def diagnostics(connection: Connection) -> Section:
    section = Section("The scenarios against history")
    scores: dict[str, dict[str, float]] = {}
    for row in rows(connection, "from scenario_scores where compared_with = 'history' order by all"):
        scores.setdefault(row["scenario_set"], {})[row["metric"]] = row["value"]
    # A study's own set of real days would only repeat history or the holdout.
    query = "from scenario_sets where scenarios > 2 and (method != 'history' or scenario_set = 'holdout')"
    sets = [row for row in rows(connection, query) if row["scenario_set"] in scores]
    if not sets:
        return section
    cells = [
        [
            row["scenario_set"],
            "held out" if row["method"] == "history" else f"simulated ({row['method']})",
            f"{row['scenarios']:,}",
        ]
        + [fixed(scores[row["scenario_set"]].get(metric), form) for metric, (_, form) in _SCORES.items()]
        for row in sets
    ]
    section.parts += [
        "Errors against history. Held-out days, if there are any, show how much years differ by themselves.",
        Table(["Set", "Kind", "Days", *(title for title, _ in _SCORES.values())], cells, 2),
    ]
    sample = _sample(connection)
    real = _series(connection, "history", sample)
    for row in sets:
        name = row["scenario_set"]
        other = _series(connection, name, sample)
        ours = np.atleast_2d(np.cov(real))
        theirs = np.atleast_2d(np.cov(other))
        upper = np.triu_indices(len(sample))
        pairs = [{"real": a, "other": b} for a, b in zip(ours[upper], theirs[upper], strict=True)]
        panels = [_scatter(_means(connection, name), "Mean"), _scatter(pairs, "Covariance")]
        caption = (
            f"Capacity factors of each site, and of pairs among {len(sample)} sites. Boxes span the quartiles of "
            "the resamples and whiskers 90%; a good set is as near real days as they are to each other."
        )
        title = f"{'Held-out' if row['method'] == 'history' else 'Simulated'} days against history: {name}"
        section.parts.append(
            Figure(f"scenarios {name}", title, side_by_side(*panels, *_boxes(connection, name)), caption)
        )
        if row["method"] == "history":
            continue
        if len(sample) > 1:
            spec = heat_maps(ours, theirs, [site["technology"] for site in sample])
            caption = f"Each cell is a pair among {len(sample)} sites. Red pairs rise and fall together."
            section.parts.append(
                Figure(f"covariances {name}", f"Covariances, real and simulated: {name}", spec, caption)
            )
        spec = _densities(connection, name, sample, real, other)
        caption = (
            "Daily output, as a share of capacity. Most methods give each site its own values from history, so the "
            "fleet is the harder test."
        )
        section.parts.append(Figure(f"densities {name}", f"Densities, real and simulated: {name}", spec, caption))
    return section
