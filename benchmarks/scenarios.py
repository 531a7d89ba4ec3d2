"""The generators: fidelity over three seeds, what their plans deliver on held-out years, and the cost of training."""

import re
import shutil
from pathlib import Path

import numpy as np
import polars as pl
import yaml

from benchmarks.coasts import demo_coast
from benchmarks.harness import main, measured, query, show, step_seconds, variant
from pipelines.demo import coast, files

METRICS = [
    "site_mean_max_error", "covariance_error", "fleet_cvar_error", "fleet_cvar_bias", "lag1_autocorrelation_error",
    "low_spell_error", "monthly_mean_max_error", "nearest_day_ratio", "mmd_real_synthetic",
    "mmd_real_real_p05", "mmd_real_real_p95",
]  # fmt: skip
DELIVERED = """
    select split_part(frontier, ' ', 1) as optimised_on, count(distinct frontier) as seeds,
        avg(p.cvar_mw) as promised_mw,
        avg(c.cvar_mw) filter (scenario_set = 'history') as on_history_mw,
        avg(c.cvar_mw) filter (scenario_set = 'holdout') as on_holdout_mw,
        avg(c.cvar_mw) filter (scenario_set = 'holdout' and label = 'firmest') as firmest_on_holdout_mw,
        max(abs(p.cvar_mw / c.cvar_mw - 1)) filter (scenario_set = 'history') as worst_promise_error
    from frontier_points p join frontier_checks c using (frontier, point)
    where frontier not in ('firm', 'steady') group by 1 order by 1
"""


def fidelity(original, workspace):
    """Each generator with three seeds, and the study's own fleet optimised on each."""
    frontiers = yaml.safe_load(original.read_text())["frontiers"]
    sets = {
        f"{method} {seed}": {"method": method, "seed": seed}
        for method in ("gan", "copula", "bootstrap")
        for seed in (1, 2, 3)
    }
    sets["gaussian 1"] = {"method": "gaussian", "seed": 1}
    firm = frontiers["firm"]
    frontiers = {name: firm | {"scenarios": name} for name in ["history", *sets]}
    frontiers |= {
        "firm": firm | {"scenarios": "history"},
        "steady": firm | {"scenarios": "history", "risk": "variance"},
    }
    measured(
        "run", variant(original, workspace.with_suffix(".yaml"), scenarios=sets, frontiers=frontiers), "-w", workspace
    )
    scores = query(
        workspace,
        "from scenario_scores where compared_with = 'history' and metric in (select unnest(?)) order by all",
        METRICS,
    )
    scores = scores.with_columns(
        pl.col("value") * pl.when(pl.col("metric").str.starts_with("mmd")).then(1000).otherwise(1)
    )
    show(scores.pivot("scenario_set", index="metric", values="value"))
    print("MMDs are in thousandths.")
    show(
        query(
            workspace,
            """
                select scenario_set, value from scenario_scores
                where compared_with = 'holdout' and metric = 'nearest_day_ratio'
            """,
        )
    )
    show(query(workspace, DELIVERED))
    manual = (Path(__file__).parents[1] / "docs/frontiers.md").read_text()
    show(query(workspace, re.search(r"```sql\n(-- Least variance.*?)```", manual, re.DOTALL)[1]))
    print({job: round(seconds) for job, seconds in step_seconds(workspace).items() if job.startswith("train")})


def training_cost(arguments):
    times, found = files.steps_of(2007, 7), []
    for sites in (400, 5000):
        random = np.random.default_rng(0)
        speeds = np.hypot(
            *coast.Coast(times, 1).wind_m_s(
                random.uniform(33, 38, sites), random.uniform(-77, -70, sites), slice(0, None, 8)
            )
        )
        values = 0.85 / (1 + np.exp(4.5 - 0.45 * speeds + 0.1 * random.standard_normal(speeds.shape)))
        pl.DataFrame(values).with_columns(time=times[::8].astype("datetime64[us]")).write_parquet(
            arguments.work / "sites.parquet"
        )
        study = {
            "sources": {"s": {"dataset": "capacity_factors", "path": "sites.parquet", "simulated": True}},
            "scenarios": {"gan": {"method": "gan"}},
        }
        (arguments.work / "sites.yaml").write_text(yaml.safe_dump(study))
        shutil.rmtree(workspace := arguments.work / "sites", ignore_errors=True)
        whole_s, peak_gb = measured("run", arguments.work / "sites.yaml", "-w", workspace)
        seconds = step_seconds(workspace)
        found.append(
            {
                "simulated sites": sites,
                "train_s": seconds["train gan"],
                "sample_s": seconds["scenarios gan"],
                "run_s": whole_s,
                "run_peak_gb": peak_gb,
            }
        )
    show(pl.DataFrame(found).with_columns(ratio=pl.col("train_s") / pl.col("train_s").first()))


def convolutional(arguments):
    sets = {"conv": {"method": "gan", "architecture": "conv", "seed": 1}}
    study = variant(
        arguments.shared / "studies/ireland.yaml", arguments.work / "conv.yaml", scenarios=sets, frontiers={}
    )
    measured("run", study, "-w", workspace := arguments.work / "conv")
    show(query(workspace, "select step, validation_error, is_chosen from training_history"))
    show(
        query(
            workspace,
            "select metric, value from scenario_scores where scenario_set = 'conv' and compared_with = 'history'",
        )
    )
    print(f"Training: {step_seconds(workspace)['train conv']:.0f} s")


if __name__ == "__main__":
    main({
        "ireland": lambda arguments: fidelity(arguments.shared / "studies/ireland.yaml", arguments.work / "ireland"),
        "coast": lambda arguments: fidelity(demo_coast(arguments.work), arguments.work / "coast"),
        "training": training_cost,
        "conv": convolutional,
    })  # fmt: skip
