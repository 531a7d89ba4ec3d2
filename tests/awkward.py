"""A study whose names are as awkward as can be. The tests of the report and of the exports read one run of it."""

import polars as pl
from filelock import FileLock

from tests.support import Outcome, offing, own_source, query_file, write_study
from warehouse.workspace import Workspace

SCRIPT = "</script><script>window.hacked=1</script><!--"
IDS = ["007", 'O\'Brien "A"', "{{ 1 / 0 }}", "=SUM(1)", "<img src=x onerror=window.hacked=1>", "Süd; x", "a.b[0]", "@h"]
WAVE, FIRM = "=wäve's {{ x }}", f"firm {SCRIPT}"


def awkward_study(folder):
    (folder / "workspace/models").mkdir(parents=True, exist_ok=True)
    sources = own_source(folder, 500, ids=IDS)
    sources["fleet"]["simulated"] = True
    sites = pl.read_csv(folder / "sites.csv", glob=False, schema_overrides={"site_id": pl.String})
    sites.with_columns(pl.col("technology").replace("wave", WAVE)).write_csv(folder / "sites.csv")
    (folder / "coast.csv").write_text("lat,lon\n" + "".join(f"{34.9 + i / 50},-75.1\n" for i in range(30)))
    (folder / "workspace/models/dear_sites.sql").write_text(
        "select site_id from {{ ref('sites') }} where lcoe_usd_per_mwh > 200"
    )
    fleet = {"radius_km": 40, "points": 3}
    return write_study(
        folder,
        name=SCRIPT,
        holdout={"start": "2016-01-01"},
        sources=sources | {"coast": {"dataset": "coastline", "path": "coast.csv"}},
        scenarios={"b <b>": {"method": "bootstrap", "years": 2}},
        frontiers={
            FIRM: fleet | {"units": {"wind": 6, WAVE: 5}},
            "wind": fleet | {"units": {"wind": 6}, "risk": "variance"},
            "line": {"risk": "variance", "method": "critical_line"},
            "none": {"units": {"wind": 6}, "lcoe_limits_usd_per_mwh": [1]},
        },
    )


class AwkwardRun:
    """Whichever of pytest's processes asks first runs the study in `folder`. Tests must change nothing there."""

    def __init__(self, folder):
        study_folder = folder / "it's {{ é }} [1]"
        self.workspace = Workspace(study_folder / "workspace")
        with FileLock(folder / "awkward.lock"):
            if not self.workspace.report.exists():  # which is the last thing that a run writes
                Outcome(awkward_study(study_folder), "run")

    def sql(self, query, *parameters):
        return query_file(self.workspace.database, query, *parameters)


def export(ran, folder, kind, *more):
    result = offing("export", "-w", ran.workspace.root, "--format", kind, "-o", folder, *more)
    assert result.returncode == 0 and "SIMULATED" in result.stderr, result.stderr
    return result.stdout.splitlines()
