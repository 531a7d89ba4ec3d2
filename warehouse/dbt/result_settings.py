"""What the marts of results take from a study, as rows of the lake's tables."""

from collections.abc import Collection

import yaml

from warehouse.dbt.site_settings import Tables
from warehouse.study.schema import Study


def result_settings(study: Study, solved: Collection[str]) -> Tables:
    """Only the `solved` frontiers count."""
    text = yaml.safe_dump(study.as_stated(), sort_keys=False, allow_unicode=True, default_flow_style=None)
    tables: Tables = {
        "study_file": [{"name": study.name, "settings": text}],
        "accepted_codes": [{"code": code} for code in study.accept_warnings],
        "forecast_inputs": [
            {"forecast": name, "flow": forecast.flow, "holdout_start": study.holdout.start}
            for name, forecast in study.forecasts.items()
            if study.holdout
        ],
        "timeless_sets": [{"scenario_set": name} for name in study.scenarios if not study.keeps_time(name)],
    }
    return tables | frontier_settings(study, solved)


def frontier_settings(study: Study, solved: Collection[str]) -> Tables:
    frontiers = []
    limits = []
    for name, frontier in study.frontiers.items():
        for number, limit in enumerate(frontier.limits, 1):
            limits.append(
                {"frontier": name, "limit_number": number} | limit.values_of("zone", "technology", "min_mw", "max_mw")
            )
        if name in solved:
            real_set = study.real_set(frontier.scenarios)
            sets = {
                "scenario_set": frontier.scenarios,
                "real_set": real_set,
                "holdout_set": study.holdout_sets().get(real_set),
            }
            frontiers.append({"frontier": name} | sets | frontier.lake_columns())
    return {"frontiers": frontiers, "frontier_limits": limits}
