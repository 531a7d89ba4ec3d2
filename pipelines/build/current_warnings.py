"""Warnings about current devices: tides that a daily mean has cancelled, and rotors below the sea floor."""

from collections.abc import Iterator

from warehouse.database import Connection, rows
from warehouse.notes import Note

_LEAST_STEADINESS = 0.8  # a day's mean velocity over its mean speed: 1 in a steady current, and near 0 in a tide
_STEADINESS = """
    with partners as (
        select distinct technology, partner_id as series_id from intermediate.int_power_points
    )
    select technology, sum(sqrt(list_sum(eastward_m_s) ** 2 + list_sum(northward_m_s) ** 2))
        / nullif(sum(list_sum(speeds_m_s)), 0) as steadiness
    from lake.current
    join staging.stg_currents using (series_id, day, start_s)
    join partners using (series_id)
    where eastward_m_s is not null
    group by all order by all
"""
_AGROUND = """
    select technology, rotor_depth_m, count(*) as sites
    from sites join intermediate.int_technologies using (technology)
    where is_feasible and kind = 'current' and depth_m < rotor_depth_m
    group by all order by all
"""


def current_warnings(connection: Connection) -> Iterator[Note]:
    for row in rows(connection, _STEADINESS):
        if row["steadiness"] is not None and row["steadiness"] < _LEAST_STEADINESS:
            yield Note(
                "coarse_steps",
                f"'{row['technology']}': the currents of its `within_day_source` turn with the tide, and a day's mean "
                f"velocity keeps only {row['steadiness']:.0%} of their speed. If its `source` holds such means, its "
                "output is far too low. Make the source with the shorter step its `source`.",
                row["technology"],
            )
    for row in rows(connection, _AGROUND):
        yield Note(
            "depth_unchecked",
            f"'{row['technology']}': its rotor is {row['rotor_depth_m']:g} m deep, and so below the sea floor at "
            f"{row['sites']:,} of its sites. Lower `rotor_depth_m`, or raise `min_depth_m`.",
            row["technology"],
        )
