"""What can be wrong with a study that only its data show: before the sites are built, and after."""

from warehouse.database import Connection, rows
from warehouse.errors import InputError, listed, suggest
from warehouse.notes import Note
from warehouse.study.rules import reader_of, require_indexed, require_known
from warehouse.study.schema import Study

_OWN_SITES = """
    (select source, station as site_id from lake.series where kind = 'own')
    left join lake.listed_sites using (source, site_id)
"""


def check_inputs(study: Study, connection: Connection) -> None:
    _check_site_ids(study, connection)
    for name in study.technologies:
        _check_site_list(study, name, connection)
    if study.dollar_year is not None:
        _check_currency_years(study, connection)


def _check_currency_years(study: Study, connection: Connection) -> None:
    query = """
        select technology, unnest([capex_dollar_year, opex_dollar_year, variable_dollar_year]) from lake.table_costs
        order by all
    """
    for name, year in connection.execute(query).fetchall():
        if year is not None:
            remedy = "Correct the table's `currency_year`, or remove the study's `dollar_year`."
            require_indexed(study.place("technologies", name, "costs"), year, remedy)


def _check_site_ids(study: Study, connection: Connection) -> None:
    query = f"""
        select site_id, list(source order by source) from {_OWN_SITES}
        group by site_id having count(*) > 1 order by site_id
    """
    repeated = connection.execute(query).fetchall()
    if repeated:
        site_id, sources = repeated[0]
        problem = f"the site '{site_id}' is in more than one source: {listed(sources)}"
        remedy = "Give each site an id of its own, or list the files under one source."
        raise InputError(study.place("sources", sources[-1]), problem, remedy)


def _check_site_list(study: Study, name: str, connection: Connection) -> None:
    """A technology must have sites in its source, and they must have the figures that it sets limits on."""
    technology = study.technologies[name]
    query = f"""
        select list(distinct technology) as names, count(depth_m) as depth_m,
            count(distance_to_shore_km) as distance_to_shore_km
        from {_OWN_SITES} where source = ?
    """
    (listing,) = rows(connection, query, [technology.source])
    names = listing["names"] or []
    is_only_user = sum(other.source == technology.source for other in study.technologies.values()) == 1
    if names and name not in names and not (None in names and is_only_user):
        problem = f"no site of '{technology.source}' has the technology '{name}'"
        remedy = suggest(name, filter(None, names)) if any(names) else "Add a technology column to its site list."
        raise InputError(study.place("technologies", name), problem, remedy)
    readers = {reader_of(source) for source in study.sources.values()}
    for column, reader in (("depth_m", "bathymetry"), ("distance_to_shore_km", "coastline")):
        limits = [key for key in (f"max_{column}", f"min_{column}") if technology.states(key)]
        if limits and reader not in readers and not listing[column]:
            problem = f"no site has a {column} to hold to this limit"
            remedy = f"Add a source with `dataset: {reader}`."
            raise InputError(study.place("technologies", name, limits[0]), problem, remedy)


def check_built(study: Study, connection: Connection) -> None:
    query = "select distinct technology from intermediate.int_points where area_km2 is null"
    for (name,) in connection.execute(query).fetchall():
        if name in study.technologies and study.technologies[name].units_per_km2:
            problem = "its source is not a grid, so the area of a point is not known"
            raise InputError(study.place("technologies", name, "units_per_km2"), problem, "Add `point_area_km2`.")
    known = [name for (name,) in connection.execute("select distinct technology from sites").fetchall()]
    for name, exclusion in study.exclusions.items():
        for technology in exclusion.technologies:
            require_known(study, ("exclusions", name, "technologies"), "technology", technology, known)


def failed_checks(connection: Connection) -> list[Note]:
    """Those of the files were reported when the files were read. An uneven source explains an uneven history."""
    query = """
        select check_name, message, subject from data_checks anti join lake.file_checks using (check_name, subject)
        where not passed and not (
            check_name = 'history_seasons' and exists (from data_checks where check_name = 'seasons' and not passed)
        )
        order by check_name, subject
    """
    return [Note(*row) for row in connection.execute(query).fetchall()]
