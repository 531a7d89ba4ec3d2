"""How long a user waits for a first run and for an edit, beside the release."""

import shutil

import yaml

from benchmarks.harness import against_release, main, measured
from tests.pipelines.test_fresh_runs import check_edits
from tests.support import wind_grid, windy_grid, write_study


def demo(arguments):
    """The whole demo once, and then three edits of each kind, each run as far as the report."""
    first_runs = {}
    values = {label: iter([(9, 8000), (7, 8500), (10, 9000)]) for label in ("release", "now")}

    def trial(code, label):
        workspace = arguments.work / f"demo-{label}"
        if label not in first_runs:
            shutil.rmtree(workspace, ignore_errors=True)
            first_runs[label] = measured("demo", "-w", workspace, code=code)
        figures = dict(zip(("first run, s", "first run, peak GB"), first_runs[label], strict=True))
        file, (points, capex) = workspace / "demo.yaml", next(values[label])
        study = yaml.safe_load(file.read_text())

        def run_edited():
            file.write_text(yaml.safe_dump(study, sort_keys=False))
            return measured("run", file, "-w", workspace, code=code)[0]

        study["frontiers"]["firm"]["points"] = points
        figures["changed frontier, s"] = run_edited()
        study["technologies"]["wave"]["capex_usd_per_kw"] = capex
        figures["changed cost, s"] = run_edited()
        return figures

    against_release(arguments.work, trial)


def one_cell(arguments):
    """A first run on 240 hours of simulated wind at one point."""
    (folder := arguments.work / "one-cell").mkdir(exist_ok=True)
    wind_grid(windy_grid(240, 1)).to_netcdf(folder / "wind.nc")
    study = write_study(
        folder,
        sources={"s": {"dataset": "netcdf", "path": "wind.nc", "simulated": True}},
        technologies={"t": {"device": "offshore_wind_6mw", "source": "s"}},
    )

    def trial(code, label):
        shutil.rmtree(folder / "workspace", ignore_errors=True)
        return {"first run, s": measured("run", study, "-w", folder / "workspace", code=code)[0]}

    against_release(arguments.work, trial)


def sequences(arguments):
    """Edits of every section in seeded orders, each followed by a run that must equal a fresh one."""
    for seed in (1, 2):
        shutil.rmtree(folder := arguments.work / "sequence", ignore_errors=True)
        folder.mkdir()
        check_edits(folder, seed)
        print(f"Seed {seed}: every run equals a fresh one.", flush=True)


if __name__ == "__main__":
    main({"demo": demo, "one_cell": one_cell, "sequences": sequences})
