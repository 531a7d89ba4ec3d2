"""What the sites take from a study, as rows of the lake's tables."""

from datetime import UTC
from typing import Any

from warehouse.dbt.project import nodes
from warehouse.study.catalog import load_catalog
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study
from warehouse.timezones import parse_timezone, standard_offset_s

Tables = dict[str, list[dict[str, Any]]]


def site_settings(study: Study) -> Tables:
    readers = {reader_of(source) for source in study.sources.values()}
    datasets = load_catalog().datasets
    technology_keys = [column for column in nodes()["lake.technologies"].column_types if column != "technology"]
    tables: Tables = {
        "study": [
            {
                "holdout_start": study.holdout.start if study.holdout else None,
                "dollar_year": study.dollar_year,
                "has_bathymetry": "bathymetry" in readers,
                "has_coastline": "coastline" in readers,
                "max_weather_km": study.zones.max_weather_km if study.zones else None,
            }
        ],
        "days": [{"day_timezone": study.day_timezone or "UTC", "offset_s": study.day_offset_s}],
        "sources": [
            {"source": name, "dataset": source.dataset, "is_simulated": source.simulated}
            | datasets[source.dataset].model_dump(include={"time_stamp", "licence", "citation"})
            for name, source in study.sources.items()
        ],
        "technologies": [
            {"technology": name} | technology.values_of(*technology_keys)
            for name, technology in study.technologies.items()
        ],
        "exclusions": [
            {"exclusion": name, "position": position, "technology": technology}
            | exclusion.values_of("keep", "buffer_km")
            for position, (name, exclusion) in enumerate(study.exclusions.items())
            for technology in exclusion.technologies or [None]  # type: ignore[list-item]
        ],
        "demand_settings": [_record_settings(study, name) for name in study.sources_read_by("demand")],
        "price_settings": [_record_settings(study, name) for name in study.sources_read_by("prices")],
        "stepped_sets": stepped_sets(study),
    }
    for name, frontier in study.frontiers.items():
        for table, rows in frontier.site_settings().items():
            tables.setdefault(table, []).extend({"frontier": name} | row for row in rows)
    return tables


def _record_settings(study: Study, name: str) -> dict[str, Any]:
    source = study.sources[name]
    # Files are stamped in UTC all over the world, so that zone says nothing of where they are from.
    zones = [zone for zone in (study.day_timezone, source.timezone) if zone and parse_timezone(zone) != UTC]
    return {
        "source": name,
        "annual_energy_mwh": source.annual_energy_mwh,
        "repeat_year": bool(source.repeat_year),
        "timezone": zones[0] if zones else None,
        "offset_s": standard_offset_s(zones[0]) if zones else None,
        "is_in_zone_of_days": bool(source.timezone) and standard_offset_s(source.timezone) == study.day_offset_s,
    }


def stepped_sets(study: Study) -> list[dict[str, Any]]:
    """The study's own sets of real steps, each followed by its held-out twin."""
    twins = study.holdout_sets()
    return [
        {"scenario_set": each, "step_hours": given.step_hours, "is_held_out": each != name}
        for name, given in study.scenarios.items()
        if given.method == "history"
        for each in ([name, twins[name]] if name in twins else [name])
    ]
