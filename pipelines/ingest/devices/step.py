"""The step that reads a technology's own power curve, power matrix, cables or table of costs."""

from collections.abc import Iterator
from pathlib import Path

from pipelines.common.steps import Step
from pipelines.common.turbines.files import included_files
from warehouse.errors import InputError
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import World, reader


def _jobs(world: World) -> Iterator[Job]:
    study = world.study
    for name, technology in study.technologies.items():
        has_curve = technology.power_curve and name not in study.calibrated()
        if has_curve or technology.power_matrix or technology.turbine or technology.export_cables:
            yield Job("device", name, _read_device)
        if technology.costs:
            yield Job("costs", name, _read_costs)


def _read_costs(work: Work) -> None:
    from pipelines.ingest.devices.cost_tables import read_costs
    from warehouse.lake.tables import write_table

    file = work.study.one_file("technologies", work.name, "costs", "path")
    assert file
    write_table(work.folder, "table_costs", [read_costs(work.study, work.name, file, work.note)])


@reader("the files of the device of {}")
def _device_files(world: World, name: str) -> list[Path]:
    """The file of its curve or matrix, and then those that this includes. None for a calibrated curve."""
    study = world.study
    technology = study.technologies[name]
    if name in study.calibrated():
        if technology.turbine:
            problem = "'turbine' does not apply to a calibration, which has a curve of its own"
            raise InputError(study.place("technologies", name, "turbine"), problem, "Remove it.")
        return []
    file = study.one_file("technologies", name, "power_curve" if technology.power_curve else "power_matrix")
    return [file, *included_files(file)] if file else []


def _read_device(work: Work) -> None:
    from pipelines.ingest.devices.job import read_device

    cables = work.study.files("technologies", work.name, "export_cables")
    file = next(iter(_device_files(work, work.name)), None)
    read_device(work.study, work.name, file, cables, work)


DEVICES = Step("devices", _jobs)
