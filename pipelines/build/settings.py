"""A study as rows of the lake's settings tables."""

from typing import Any

import yaml

from warehouse.study.catalog import load_catalog
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study

_READ_BY_INGEST = {
    "power_curve", "power_matrix", "turbine", "wind_correction", "within_day_source", "export_cables",
    "tracking", "tilt_deg", "azimuth_deg", "dc_ac_ratio", "dc_losses", "solar_multiple", "storage_hours",
}  # fmt: skip
Tables = dict[str, list[dict[str, Any]]]


def site_settings(study: Study) -> Tables:
    readers, datasets = {reader_of(source) for source in study.sources.values()}, load_catalog().datasets
    return {
        "study": [
            {
                "holdout_start": study.holdout.start if study.holdout else None,
                "has_bathymetry": "bathymetry" in readers,
                "has_coastline": "coastline" in readers,
            }
        ],
        "sources": [
            {"source": name, "dataset": source.dataset, "is_simulated": source.simulated}
            | datasets[source.dataset].model_dump(include={"time_stamp", "licence", "citation"})
            for name, source in study.sources.items()
        ],
        "technologies": [
            {"technology": name} | technology.model_dump(exclude=_READ_BY_INGEST, exclude_none=True)
            for name, technology in study.technologies.items()
        ],
        "exclusions": [
            {"exclusion": name, "position": position, "technology": technology}
            | exclusion.model_dump(include={"keep", "buffer_km"})
            for position, (name, exclusion) in enumerate(study.exclusions.items())
            for technology in exclusion.technologies or [None]  # type: ignore[list-item]
        ],
        "stepped_sets": [
            {"scenario_set": name, "step_hours": scenarios.step_hours}
            for name, scenarios in study.scenarios.items()
            if scenarios.method == "history"
        ],
    }


def result_settings(study: Study, frontiers: set[str]) -> Tables:
    """`frontiers` are those that have a result."""
    keys = study.model_dump(mode="json", exclude_unset=True, exclude={"sources": {"__all__": {"path"}}})
    about = {
        "name": study.name,
        "settings": yaml.safe_dump(keys, sort_keys=False, allow_unicode=True, default_flow_style=None),
    }
    return {
        "study": [site_settings(study)["study"][0] | about],
        "forecast_inputs": [
            {"forecast": name, "flow": forecast.flow, "holdout_start": study.holdout.start}
            for name, forecast in study.forecasts.items()
            if study.holdout
        ],
        "frontiers": [
            {
                "frontier": name,
                "scenario_set": frontier.scenarios,
                "settings": frontier.model_dump_json(exclude_unset=True),
            }
            | frontier.model_dump(include={"risk", "method", "alpha", "mean_weight", "radius_km"})
            for name, frontier in study.frontiers.items()
            if name in frontiers
        ],
    }
