"""Warnings about sites that were built on an assumption."""

from collections.abc import Iterator
from math import log
from typing import Any

from warehouse.database import Connection, rows
from warehouse.errors import listed
from warehouse.notes import Note, about
from warehouse.study.schema import Study
from warehouse.study.technologies import Technology
from warehouse.study.what_if import as_text

_TECHNOLOGIES = """
    select technology, built.kind, built.source, t.min_depth_m, t.export_efficiency, t.matrix_period, t.rotor_depth_m,
        t.max_depth_m, t.is_offshore, t.fitted_step_s, t.hub_height_m, t.shear_exponent,
        max(built.step_s) as step_s, median(built.level_m) as level_m, count(*) filter (is_feasible) as feasible,
        count(sites.annual_cost_usd) as costed, count(sites.depth_m) as with_depth,
        count(sites.distance_to_shore_km) as with_distance,
        list(distinct infeasible_reason order by infeasible_reason) as reasons
    from sites
    join intermediate.int_sites as built using (site_id, technology)
    left join intermediate.int_technologies as t using (technology)
    group by all order by technology
"""


def assumptions(study: Study, connection: Connection) -> Iterator[Note]:
    if study.set_keys:
        given = "; ".join(f"{key}: {as_text(value)}" for key, value in study.set_keys.items())
        yield Note("keys_set", f"This run differs from the study as it is written. It sets {given}.", study.name)
    for row in rows(connection, _TECHNOLOGIES):
        name = row["technology"]
        if not row["feasible"]:
            yield Note("no_feasible_site", f"No site of '{name}' is feasible: {listed(row['reasons'])}.", name)
        if row["step_s"] > 86_400:
            days = row["step_s"] / 86_400
            yield Note(
                "coarse_steps",
                f"'{name}' has a value only every {days:g} days. Each counts as one day, hiding the worst ones.",
                name,
            )
        if row["kind"] != "own":
            yield from about(name, _about_device(row, study.technologies[name], connection))


def _about_device(row: dict[str, Any], technology: Technology, connection: Connection) -> Iterator[Note]:
    if row["fitted_step_s"] not in (None, row["step_s"]):
        fitted_h = row["fitted_step_s"] / 3600
        used_h = row["step_s"] / 3600
        yield Note(
            "coarse_steps",
            f"its curve was calibrated on wind with a step of {fitted_h:g} hours, and meets one of {used_h:g}",
        )
    elif row["step_s"] >= 86_400 and not row["fitted_step_s"]:
        tides = " and leaves out the tides" if row["kind"] == "current" else ""
        yield Note(
            "coarse_steps",
            f"a power curve is applied to daily means or coarser, which misstates output{tides}. Use hourly data if "
            "you can",
        )
    is_offshore_wind = row["kind"] == "wind" and row["is_offshore"]
    if technology.export_cables and is_offshore_wind and not (technology.capex_usd_per_kw or technology.costs):
        keys = "`capex_usd_per_kw`" if technology.net_efficiency else "`capex_usd_per_kw` and `net_efficiency`"
        yield Note("export_link_cost", f"its device's figures already cover export. Set {keys} without it")
    if technology.export_cables and technology.grid_frequency_hz is None:
        yield Note(
            "export_link_assumed",
            "any AC cable is taken to run at 60 Hz. Set `grid_frequency_hz`, which is 50 in most of the world",
        )
    if not row["costed"]:
        counts = {"a bathymetry": row["with_depth"], "a coastline": row["with_distance"]}
        lacking = " and ".join(name for name, count in counts.items() if not count) or "maps"
        remedy = f"They need {lacking} over its sites, or `annual_cost_usd`"
        if (technology.capex_usd_per_kw or technology.costs) and technology.opex_usd_per_kw_year is not None:
            remedy = "Its export link needs a coastline, or `export_capex_usd_per_kw`"
        yield Note("no_costs", f"it has no costs. {remedy}")
    has_depth_limits = row["min_depth_m"] is not None or row["max_depth_m"] is not None
    if has_depth_limits and not row["with_depth"] and row["feasible"]:
        yield Note("depth_unchecked", "its depth limits are not applied, since there is no bathymetry")
    if row["export_efficiency"] is None and not row["with_distance"]:
        yield Note("export_link_assumed", "without a coastline, its export loss is that of a farm at the shore")
    if row["kind"] == "current" and row["level_m"] is not None and abs(row["level_m"] - row["rotor_depth_m"]) > 10:
        yield Note(
            "distant_weather",
            f"its rotor is {row['rotor_depth_m']:g} m deep, but the nearest currents are at {row['level_m']:g} m",
        )
    if row["kind"] == "wind":
        yield from _about_levels(row, technology, connection)
    period = row["matrix_period"]
    if period:
        query = f"""
            select 1 from lake.wave join lake.series using (series_id)
            where source = ? and list_count({period}_period_s) > 0 limit 1
        """
        if not connection.execute(query, [row["source"]]).fetchall():
            yield Note(
                "wave_period_assumed",
                f"its matrix takes {period} period, which is estimated from the other by `energy_to_peak_period`",
            )


def _about_levels(row: dict[str, Any], technology: Technology, connection: Connection) -> Iterator[Note]:
    hub_m = row["hub_height_m"]
    level_m = row["level_m"]
    query = """
        select arg_min(level_m, abs(ln(level_m / ?))) from lake.series where source = ? and kind = 'wind'
    """
    nearest_m = connection.execute(query, [hub_m, row["source"]]).fetchall()[0][0]
    if abs(log(nearest_m / hub_m)) < abs(log(level_m / hub_m)) - 1e-9:
        yield Note(
            "distant_weather",
            f"its wind comes from {level_m:g} m, since the level at {nearest_m:g} m has too many gaps",
        )
    is_far = not 0.5 <= hub_m / level_m <= 2
    if is_far and technology.shear_exponent is None and not technology.wind_correction:
        yield Note(
            "distant_weather",
            f"its wind is scaled from {level_m:g} m to the hub at {hub_m:g} m with a `shear_exponent` of "
            f"{row['shear_exponent']:g}, which suits open land or sea. Use wind from near the hub if you can",
        )
