"""The step that reads a technology's own power curve, power matrix, cables or table of costs."""

from collections.abc import Iterator

from pipelines.common.steps import Context, Step
from pipelines.common.turbines.files import included_files
from warehouse.errors import InputError
from warehouse.lake.results import Job, Work
from warehouse.study.schema import Study
from warehouse.study.technologies import CostTable


def _jobs(context: Context) -> Iterator[Job]:
    study = context.study
    for name, technology in study.technologies.items():
        has_curve = technology.power_curve and name not in study.calibrated()
        if has_curve or technology.power_matrix or technology.turbine or technology.export_cables:
            yield _job(study, name)
        if technology.costs:
            yield _cost_job(study, name, technology.costs)


def _cost_job(study: Study, name: str, costs: CostTable) -> Job:
    technology, file = study.technologies[name], study.one_file(costs.path, "technologies", name, "costs", "path")

    def run(work: Work) -> None:
        from pipelines.ingest.devices.cost_tables import read_costs
        from warehouse.lake.tables import write_table

        write_table(work.folder, "table_costs", [read_costs(study, name, file, work.note)])

    # The last three decide how the table is read, and what is said of it.
    keys = technology.model_dump(include={"device", "dc_ac_ratio", "opex_usd_per_kw_year", "fixed_charge_rate"})
    return Job("costs", name, {"costs": costs.settings("devices"), "technology": keys}, run, files=[file])


def _job(study: Study, name: str) -> Job:
    technology, at = study.technologies[name], ("technologies", name)
    if technology.turbine and name in study.calibrated():
        problem = "'turbine' does not apply to a calibration, which has a curve of its own"
        raise InputError(study.place(*at, "turbine"), problem, "Remove it.")
    key = "power_curve" if technology.power_curve else "power_matrix"
    pattern = None if name in study.calibrated() else getattr(technology, key)
    file = study.one_file(pattern, *at, key) if pattern else None
    cables = study.files(technology.export_cables, *at, "export_cables")

    def run(work: Work) -> None:
        from pipelines.ingest.devices.job import read_device

        read_device(study, name, file, cables, work)

    files = [file, *included_files(file), *cables] if file else cables
    return Job("device", name, {"technology": technology.settings("devices")}, run, files=files)


DEVICES = Step("devices", _jobs)
