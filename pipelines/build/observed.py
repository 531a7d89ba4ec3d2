"""The sets of real steps that the models hold: their sizes, and digests by which later steps know them."""

from typing import Any

from pipelines.common.stored_sets import check_size
from warehouse.database import Connection, rows
from warehouse.errors import InputError
from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Work
from warehouse.study.schema import Study

_SITES = "select site_id, technology, latitude, longitude, step_s from offing_internal.int_feasible_sites order by all"
_SETS = """
    select scenario_set, step_hours, count(scenario) as kept, count(*) - count(scenario) as dropped,
        min(local_time::date) filter (scenario is not null) as first,
        max(local_time::date) filter (scenario is not null) as last,
        sum(hash(hash(local_time, scenario)))::varchar as times, any_value(contents) as contents
    from offing_internal.int_observed_steps
    left join intermediate.int_set_digests using (scenario_set)
    group by scenario_set, step_hours
"""


def observed_sets(study: Study, connection: Connection, work: Work) -> dict[str, dict[str, Any]]:
    """A set's digest is of its values, which spares the GAN when only a cost changes."""
    sites = rows(connection, _SITES)
    if not sites:
        return {}
    found = {row["scenario_set"]: row for row in rows(connection, _SETS) if row["kept"]}
    if not {"history", "holdout"} & set(found):
        raise _no_shared_days(study, connection)
    stepped = [name for name, settings in study.scenarios.items() if settings.method == "history"]
    longest_s = max(site["step_s"] for site in sites)
    daily = ["history", "holdout"] if study.holdout else ["history"]
    sets = {}
    for name in daily + stepped:
        if name in stepped:
            place = study.place("scenarios", name)
        else:
            place = study.place("holdout" if study.holdout else "sources")
        row = found.get(name)
        if row is None:
            first = min(other["first"] for other in found.values())
            last = max(other["last"] for other in found.values())
            remedy = "Use a longer step." if name in stepped else "Choose a start between them."
            raise InputError(place, f"the set '{name}' is empty: the shared days run from {first} to {last}", remedy)
        check_size(place, len(sites), row["kept"])
        if row["step_hours"] * 3600 < min(longest_s, 86_400):
            work.note(
                "coarse_steps",
                f"The set '{name}' repeats the values of a source whose step is {longest_s / 3600:g} hours.",
                name,
            )
        if row["dropped"]:
            kept = f"{row['kept']:,} {'days' if row['step_hours'] == 24 else 'steps'}"
            work.note(
                "gaps",
                f"The set '{name}' keeps {kept}; {row['dropped']:,} dropped, which not every feasible site has.",
                name,
            )
        sets[name] = _facts(sites, row)
    twins = study.holdout_sets()
    for name in stepped if study.holdout else []:
        if name not in twins:
            work.note(
                "holdout_unusable",
                f"The set '{name}' is not checked on held-out steps: rename the set '{name}_holdout'.",
                name,
            )
        elif twins[name] not in found:
            work.note(
                "holdout_unusable",
                f"The set '{name}' is not checked on held-out steps: the feasible sites share none.",
                name,
            )
        else:
            sets[twins[name]] = _facts(sites, found[twins[name]])
    return sets


def _facts(sites: list[dict[str, Any]], row: dict[str, Any]) -> dict[str, Any]:
    key = digest([sites, row["times"], row["contents"]])
    return {"digest": key, "scenarios": row["kept"], "step_hours": row["step_hours"]}


def _no_shared_days(study: Study, connection: Connection) -> InputError:
    query = "select source, first_time::date, last_time::date from sources where first_time is not null"
    spans = "; ".join(
        f"'{name}' runs from {first} to {last}" for name, first, last in connection.execute(query).fetchall()
    )
    remedy = "Use sources that overlap in time, or raise `min_coverage` to leave out sites with many gaps."
    return InputError(study.place("sources"), f"the feasible sites share no days ({spans})", remedy)
