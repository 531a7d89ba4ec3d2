"""How long a user waits for a first run and for an edit, beside the release."""

import os
import re
import shutil
from functools import partial
from pathlib import Path

import polars as pl
import pvlib
import yaml

from benchmarks.coasts import demo_coast
from benchmarks.demand import simulated_study
from benchmarks.harness import ROOT, against_release, disk_mb, main, measured, query, show, step_seconds, timed, variant
from tests.pipelines.test_fresh_runs import check_edits


def _edited_runs(work, begin, change_cost):
    """A first run, and then three edits of each kind, each run as far as the report.

    `begin(code, label)` makes the first run, and gives its figures, its study and its workspace.
    """
    first_runs = {}
    edits = {label: iter([(9, 1.1), (7, 1.2), (10, 1.3)]) for label in ("release", "now")}

    def trial(code, label):
        if label not in first_runs:
            (seconds, peak_gb), file, workspace = begin(code, label)
            figures = {"first run, s": seconds, "first run, peak GB": peak_gb, "workspace, MB": disk_mb(workspace)}
            seconds_of = step_seconds(workspace)
            if "train gan" in seconds_of:
                figures["training and drawing, s"] = seconds_of["train gan"] + seconds_of["scenarios gan"]
            first_runs[label] = (figures, file, workspace)
        figures, file, workspace = first_runs[label]
        points, cost_factor = next(edits[label])
        study = yaml.safe_load(file.read_text())

        def run_edited():
            file.write_text(yaml.safe_dump(study, sort_keys=False))
            return measured("run", file, "-w", workspace, code=code)

        study["frontiers"]["firm"]["points"] = points
        points_s, _ = run_edited()
        change_cost(study, file.parent, cost_factor)
        cost_s, peak_gb = run_edited()
        return figures | {"changed points, s": points_s, "changed cost, s": cost_s, "changed cost, peak GB": peak_gb}

    against_release(work, trial)


def demo(arguments):
    """Each version's own demo. They are different studies."""

    def trial(code, label):
        workspace = arguments.work / f"demo-{label}"
        shutil.rmtree(workspace, ignore_errors=True)
        seconds, peak_gb = measured("demo", "-w", workspace, code=code)
        return {"s": seconds, "peak GB": peak_gb, "workspace, MB": disk_mb(workspace)}

    against_release(arguments.work, trial)


def coast(arguments):
    """The same study in both versions."""

    def begin(code, label):
        workspace = arguments.work / f"coast-{label}"
        shutil.rmtree(workspace, ignore_errors=True)
        file = variant(demo_coast(arguments.work), arguments.work / f"coast-{label}.yaml")
        return measured("run", file, "-w", workspace, code=code), file, workspace

    def change_cost(study, folder, factor):
        study["technologies"]["wave"]["capex_usd_per_kw"] = round(7300 * factor)

    _edited_runs(arguments.work, begin, change_cost)


def cookbook(arguments):
    """Each query of the cookbook on the warehouses that `coast` has left, as the least of five times."""
    queries = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/cookbook.md").read_text("utf-8"), re.DOTALL)
    queries = [text for text in queries if "history." not in text]  # which the release cannot answer
    queries.append("from capacity_factors where site_id = (select min(site_id) from sites where is_feasible)")
    rows = []
    for text in queries:
        row = {"query": text.splitlines()[0]}
        for label in ("release", "now"):
            ask = partial(query, arguments.work / f"coast-{label}", text)
            row[f"{label}, s"] = min(timed(ask)[1] for _ in range(5))
        rows.append(row)
    show(pl.DataFrame(rows))


def hours(arguments):
    """The firmest 5,000 MW of 500 simulated sites, on five years of hours. A cost is changed in the site list."""

    def begin(code, label):
        folder = arguments.work / f"hours-{label}"
        shutil.rmtree(folder, ignore_errors=True)
        file = simulated_study(folder, 5)
        frontiers = {"firm": {"scenarios": "hourly", "total_mw": 5000, "points": 8}}
        file.write_text(yaml.safe_dump(yaml.safe_load(file.read_text()) | {"frontiers": frontiers}))
        shutil.copyfile(folder / "sites.csv", folder / "first_sites.csv")
        return measured("run", file, "-w", folder / "workspace", code=code), file, folder / "workspace"

    def change_cost(study, folder, factor):
        cost_usd = pl.col("annual_cost_usd") * pl.when(pl.col("technology") == "sun").then(factor).otherwise(1)
        pl.read_csv(folder / "first_sites.csv").with_columns(cost_usd).write_csv(folder / "sites.csv")

    _edited_runs(arguments.work, begin, change_cost)


def tutorial(arguments):
    """The tutorial's first run: as the first of an installation, and then in another new workspace."""

    def trial(code, label):
        folder = arguments.work / f"tutorial-{label}"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
        weather = shutil.copyfile(Path(pvlib.__file__).parent / "data/703165TY.csv", folder / "sand-point.csv")
        measured("inspect", weather, code=code)
        measured("init", weather, "-o", folder / "study.yaml", code=code)
        return {
            f"{name}, s": measured("run", folder / "study.yaml", "-w", folder / name, code=code)[0]
            for name in ("new installation", "new workspace")
        }

    against_release(arguments.work, trial)
    del os.environ["XDG_CACHE_HOME"]


def sequences(arguments):
    """Edits of every section in seeded orders, each followed by a run that must equal a fresh one."""
    for seed in (1, 2):
        shutil.rmtree(folder := arguments.work / "sequence", ignore_errors=True)
        folder.mkdir()
        check_edits(folder, seed)
        print(f"Seed {seed}: every run equals a fresh one.", flush=True)


if __name__ == "__main__":
    main({part.__name__: part for part in (demo, coast, cookbook, hours, tutorial, sequences)})
