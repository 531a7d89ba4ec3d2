"""Warnings about sites whose zone is in doubt."""

from collections.abc import Iterator

from warehouse.database import Connection
from warehouse.errors import listed
from warehouse.notes import Note
from warehouse.study.schema import Study

_SPLIT = """
    select site_id from intermediate.int_site_zones join intermediate.int_sites using (site_key)
    where is_split order by 1
"""
_UNPLACED = "select site_id from sites where latitude is null and zone is null order by 1"
_OVERRULED = """
    select distinct printf('%s (%s, not %s)', station, series.zone, polygons.zone)
    from lake.series join lake.series_zones as polygons using (series_id)
    where series.zone != polygons.zone order by 1
"""
_ANY_LISTED = "select distinct source from lake.series where zone is not null order by 1"


def zone_warnings(study: Study, connection: Connection) -> Iterator[Note]:
    def names(query: str) -> list[str]:
        return [name for (name,) in connection.execute(query).fetchall()]

    split = names(_SPLIT)
    if split:
        yield Note(
            "zones_in_doubt",
            f"A border of a zone runs through {len(split):,} cells, and each counts whole where most of its points "
            f"are: {listed(split, 3)}. A smaller `grid_deg` follows the border better.",
            "zones",
        )
    if study.zones is None:
        return
    unplaced = names(_UNPLACED)
    if unplaced:
        yield Note(
            "zones_in_doubt",
            f"{len(unplaced):,} sites have no coordinates, and so no zone: {listed(unplaced, 3)}. "
            "Give them `latitude` and `longitude`, or a `zone`, in the site list.",
            "zones",
        )
    sources = names(_ANY_LISTED)
    if sources:
        overruled = names(_OVERRULED)
        differences = f" They differ at {len(overruled):,} sites: {listed(overruled, 3)}." if overruled else ""
        yield Note(
            "zones_in_doubt",
            f"The column `zone` of a site list ({listed(sources)}) comes before the study's `zones`.{differences}",
            "zones",
        )
