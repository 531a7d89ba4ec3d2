"""What can be wrong with a study that only its data show: before dbt builds the sites, and after."""

from typing import Any

from warehouse.database import Connection, rows
from warehouse.errors import InputError, listed, suggest
from warehouse.fingerprints import digest
from warehouse.lake import Work
from warehouse.scenario_sets import check_size
from warehouse.study import Study
from warehouse.study_rules import reader_of


def check_inputs(study: Study, connection: Connection) -> None:
    own = "lake.own_sites join lake.series using (series_id)"
    for row in rows(
        connection,
        f"""
            select site_id, list(source order by source) as sources
            from {own} group by all having count(*) > 1 order by 1 limit 1
        """,
    ):
        problem = f"the site '{row['site_id']}' is in more than one source: {listed(row['sources'])}"
        raise InputError(
            study.place("sources", row["sources"][-1]),
            problem,
            "Give each site an id of its own, or list the files under one source.",
        )
    readers = {reader_of(source) for source in study.sources.values()}
    for name, technology in study.technologies.items():
        query = f"""
            select list(distinct technology) as names, count(depth_m) as depth_m, count(distance_to_shore_km) as
            distance_to_shore_km from {own} where source = ?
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


def note_doubts(study: Study, connection: Connection, work: Work) -> None:
    query = """
        select technology, any_value(built.kind) as kind, any_value(built.source) as source,
            max(built.step_s) as step_s,
            count(*) as sites, count(*) filter (is_feasible) as feasible, count(sites.annual_cost_usd) as costed,
            count(sites.depth_m) as with_depth, count(sites.distance_to_shore_km) as with_distance,
            any_value(t.min_depth_m) as min_depth_m, any_value(t.export_efficiency) as export_efficiency,
            any_value(t.matrix_period) as matrix_period, any_value(t.rotor_depth_m) as rotor_depth_m,
            median(built.level_m) as level_m, list(distinct infeasible_reason order by infeasible_reason) as reasons
        from sites join intermediate.int_sites as built using (site_id, technology)
        left join intermediate.int_technologies as t using (technology)
        group by technology order by technology
    """
    for row in rows(connection, query):
        name = row["technology"]
        if not row["feasible"]:
            work.note(f"No site of '{name}' is feasible: {listed(row['reasons'])}.")
        if row["kind"] == "own":
            continue
        if row["step_s"] >= 86_400:
            work.note(
                f"'{name}': a power curve is applied to daily means or coarser, which misstates output. Use "
                "hourly data if you can."
            )
        if (
            study.technologies[name].export_cables
            and row["kind"] == "wind"
            and not study.technologies[name].capex_usd_per_kw
        ):
            work.note(
                f"'{name}': its device's cost and losses already cover export. Set `capex_usd_per_kw` and "
                "`net_efficiency` without it."
            )
        if not row["costed"]:
            work.note(
                f"'{name}' has no costs: they need a bathymetry and a coastline that cover its sites, or "
                "`annual_cost_usd`."
            )
        if row["min_depth_m"] is not None and not row["with_depth"] and row["feasible"]:
            work.note(f"'{name}': its depth limits are not applied, since there is no bathymetry.")
        if row["export_efficiency"] is None and not row["with_distance"]:
            work.note(f"'{name}': without a coastline, its export loss is that of a farm at the shore.")
        if row["kind"] == "current" and row["level_m"] is not None and abs(row["level_m"] - row["rotor_depth_m"]) > 10:
            work.note(
                f"'{name}': its rotor is {row['rotor_depth_m']:g} m deep, but the nearest currents are at "
                f"{row['level_m']:g} m."
            )
        if row["kind"] == "wave":
            query = f"""
                select count({row["matrix_period"]}_period_s)
                from lake.wave semi join (from lake.series where source = ?) using (series_id)
            """
            if not connection.execute(query, [row["source"]]).fetchall()[0][0]:
                work.note(
                    f"'{name}': its matrix takes {row['matrix_period']} period, which is estimated from the "
                    "other by `energy_to_peak_period`."
                )


def observed_sets(study: Study, connection: Connection, fingerprint: str, work: Work) -> dict[str, dict[str, Any]]:
    """The size and digest of each set of real steps. A digest of the values spares the GAN when only a cost changes."""
    ((feasible, longest_s),) = connection.execute(
        """
            select count(*), max(step_s) from intermediate.int_sites
            where site_id in (select site_id from sites where is_feasible)
        """
    ).fetchall()
    if not feasible:
        return {}
    query = """
        select scenario_set, step_hours, count(scenario) as kept, count(*) - count(scenario) as dropped,
        bit_xor(hash(time, scenario))::varchar as times
        from intermediate.int_observed_steps group by all
    """
    found = {row["scenario_set"]: row for row in rows(connection, query)}
    values = dict(
        connection.execute(
            """
                select scenario_set, bit_xor(hash(site_id, scenario, capacity_factor))::varchar
                from intermediate.int_daily_scenarios group by all
            """
        ).fetchall()
    )
    if not any(found.get(name, {}).get("kept") for name in ("history", "holdout")):
        raise _no_shared_days(study, connection)
    places = digest(
        connection.execute(
            "select site_id, technology, latitude, longitude from sites where is_feasible order by 1"
        ).fetchall()
    )
    sets = {}
    for name in [
        "history",
        *(["holdout"] if study.holdout else []),
        *(n for n, s in study.scenarios.items() if s.method == "history"),
    ]:
        row, place = (
            found.get(name),
            study.place("scenarios", name) if name in study.scenarios else study.place("holdout"),
        )
        if name in study.scenarios and study.scenarios[name].step_hours * 3600 < min(longest_s, 86_400):
            work.note(f"The set '{name}' repeats the values of a source whose step is {longest_s / 3600:g} hours.")
        if not row or not row["kept"]:
            first, last = connection.execute(
                """
                    select min(time)::date, max(time)::date from intermediate.int_observed_steps
                    where scenario is not null
                """
            ).fetchall()[0]
            raise InputError(
                place,
                f"the set '{name}' is empty: the shared days run from {first} to {last}",
                "Choose a start between them, and a step that all sources have.",
            )
        check_size(place if name in study.scenarios else study.place("sources"), feasible, row["kept"])
        if row["dropped"]:
            steps = "days" if row["step_hours"] == 24 else "steps"
            work.note(
                f"The set '{name}' keeps {row['kept']:,} {steps}; {row['dropped']:,} dropped, which not every "
                "feasible site has."
            )
        sets[name] = {
            "digest": digest([places, row["times"], values.get(name, fingerprint)]),
            "scenarios": row["kept"],
            "step_hours": row["step_hours"],
        }
    return sets


def _no_shared_days(study: Study, connection: Connection) -> InputError:
    spans = rows(
        connection,
        "select source, first_time::date as first, last_time::date as last from sources where first_time is not null",
    )
    described = "; ".join(f"'{row['source']}' runs from {row['first']} to {row['last']}" for row in spans)
    remedy = "Use sources that overlap in time, or raise `min_coverage` to leave out sites with many gaps."
    return InputError(study.place("sources"), f"the feasible sites share no days ({described})", remedy)
