"""What can be wrong with a study that only its data show: before dbt builds the sites, and after."""

from warehouse.database import Connection, rows
from warehouse.errors import InputError, listed, suggest
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study


def check_inputs(study: Study, connection: Connection) -> None:
    own = "lake.own_sites join lake.series using (series_id)"
    query = f"select site_id, list(source order by source) as sources from {own} group by all having count(*) > 1"
    for row in rows(connection, f"{query} order by site_id limit 1"):
        problem = f"the site '{row['site_id']}' is in more than one source: {listed(row['sources'])}"
        raise InputError(
            study.place("sources", row["sources"][-1]),
            problem,
            "Give each site an id of its own, or list the files under one source.",
        )
    readers = {reader_of(source) for source in study.sources.values()}
    for name, technology in study.technologies.items():
        query = f"""
            select list(distinct technology) as names, count(depth_m) as depth_m,
                count(distance_to_shore_km) as distance_to_shore_km
            from {own} where source = ?
        """
        (listing,) = rows(connection, query, [technology.source])
        names, rivals = listing["names"] or [], sum(t.source == technology.source for t in study.technologies.values())
        if names and name not in names and (None not in names or rivals > 1):
            remedy = suggest(name, filter(None, names)) if any(names) else "Add a technology column to its site list."
            raise InputError(
                study.place("technologies", name),
                f"no site of '{technology.source}' has the technology '{name}'",
                remedy,
            )
        for column, reader in (("depth_m", "bathymetry"), ("distance_to_shore_km", "coastline")):
            for key in sorted({f"min_{column}", f"max_{column}"} & technology.model_fields_set):
                if reader not in readers and not listing[column]:
                    raise InputError(
                        study.place("technologies", name, key),
                        f"no site has a {column} to hold to this limit",
                        f"Add a source with `dataset: {reader}`.",
                    )


def check_built(study: Study, connection: Connection) -> None:
    query = "select distinct technology from intermediate.int_points where area_km2 is null"
    for (name,) in connection.execute(query).fetchall():
        if name in study.technologies and study.technologies[name].units_per_km2:
            problem = "its source is not a grid, so the area of a point is not known"
            raise InputError(study.place("technologies", name, "units_per_km2"), problem, "Add `point_area_km2`.")
    known = [name for (name,) in connection.execute("select distinct technology from sites").fetchall()]
    for name, exclusion in study.exclusions.items():
        for technology in set(exclusion.technologies) - set(known):
            raise InputError(
                study.place("exclusions", name, "technologies"),
                f"there is no technology '{technology}'",
                suggest(technology, known),
            )
