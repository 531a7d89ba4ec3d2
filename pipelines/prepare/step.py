"""The jobs that work out from ingested series what dbt cannot."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from warehouse.lake.fingerprints import code_digest
from warehouse.lake.results import Job, Result, Work
from warehouse.study.catalog import device_figures
from warehouse.study.schema import Study

_CODE = (Path(__file__).parent, Path(__file__).parents[1] / "common")
_SOLAR_KEYS = (
    "model",
    "tracking",
    "tilt_deg",
    "azimuth_deg",
    "dc_ac_ratio",
    "dc_losses",
    "solar_multiple",
    "storage_hours",
)


def technology_jobs(study: Study, series: list[Result]) -> Iterator[Job]:
    for name, technology in study.technologies.items():
        figures, sources = device_figures(technology), [technology.source, technology.within_day_source]
        used = [result for result in series if result.name in sources]
        inputs = {"series": [sources, [result.fingerprint for result in used]], "code": code_digest(*_CODE)}
        if technology.within_day_source:
            yield Job("pair", name, inputs | {"rotor": figures["rotor_depth_m"]}, partial(_pair, study, name, used))
        if figures.get("kind") == "sun":
            plant = [figures.get(key) for key in _SOLAR_KEYS]
            yield Job("convert", name, inputs | {"plant": plant}, partial(_convert, study, name, used))


def _pair(study: Study, name: str, series: list[Result], work: Work) -> None:
    from pipelines.prepare.currents import pair_currents

    pair_currents(study, name, series, work)


def _convert(study: Study, name: str, series: list[Result], work: Work) -> None:
    from pipelines.prepare.sun import convert_sun

    convert_sun(study, name, series, work)
