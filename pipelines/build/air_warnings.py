"""Warnings about the air's density: where it was assumed, and where it matters and is ignored."""

from collections.abc import Iterator
from typing import Any

from warehouse.database import Connection, rows
from warehouse.notes import Note, about
from warehouse.study.schema import Study

_MOST_IGNORED_SHARE = 0.05  # of the curve's density; the standard atmosphere is that much thinner at 530 m
_AIR = """
    select technology, air.follows_air_density, curve_density_kg_m3, count(*) as points,
        count(*) filter (elevation_m is null and not has_local_pressure) as without_height,
        count(*) filter (not has_local_pressure and not has_temperature and not is_offshore) as unmeasured,
        arg_max(usual_density_kg_m3, abs(usual_density_kg_m3 - curve_density_kg_m3))
            filter (elevation_m is not null or has_local_pressure) as farthest_kg_m3
    from intermediate.int_point_air as air
    join intermediate.int_power_points using (point_key)
    join intermediate.int_feasibility using (site_key)
    join intermediate.int_power_figures using (technology_key)
    where infeasible_reason is null
    group by all order by technology
"""


def air_warnings(study: Study, connection: Connection) -> Iterator[Note]:
    for row in rows(connection, _AIR):
        name = row["technology"]
        if row["follows_air_density"]:
            yield from about(name, _about_assumed_air(row))
        elif study.technologies[name].air_density is None and name not in study.calibrated():
            yield from about(name, _about_ignored_air(row))


def _about_assumed_air(row: dict[str, Any]) -> Iterator[Note]:
    if row["without_height"]:
        yield Note(
            "air_assumed",
            f"{row['without_height']:,} of its {row['points']:,} points have neither surface pressure nor an "
            "elevation, so their air density is that of sea level. Add pressure to the source, or give it "
            "`elevation_m`, or add a bathymetry that covers the land",
        )
    elif row["unmeasured"]:
        yield Note(
            "air_assumed",
            f"{row['unmeasured']:,} of its {row['points']:,} points have no pressure or temperature, so their air "
            "density is that of the standard atmosphere at their elevation, in every season",
        )


def _about_ignored_air(row: dict[str, Any]) -> Iterator[Note]:
    curve_kg_m3 = row["curve_density_kg_m3"]
    site_kg_m3 = row["farthest_kg_m3"]
    if site_kg_m3 and abs(site_kg_m3 / curve_kg_m3 - 1) > _MOST_IGNORED_SHARE:
        effect = "overstates" if site_kg_m3 < curve_kg_m3 else "understates"
        yield Note(
            "air_ignored",
            f"by its pressure or elevation, the air density at a site is about {site_kg_m3:.2f} kg/m3, and its "
            f"curve is for {curve_kg_m3:g}, which {effect} output. Set `air_density: true` to correct for that, "
            "or `false` to accept it",
        )
