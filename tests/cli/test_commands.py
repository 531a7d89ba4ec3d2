"""The commands as a user runs them, on one small study whose names and paths are as awkward as can be."""

import csv
import io
import json
import re
import shutil
import subprocess
import sys

import highspy
import numpy as np
import polars as pl
import pytest

from tests.support import ROOT, offing, own_source, query_file, write_study

IDS = ["007", 'O\'Brien "A"', "{{ 1 / 0 }}", "=SUM(1)", "<script>", "Süd; drop table sites", "[red]a", "h"]
FIRM, GAN = "firm's {{ x }}", "gan {% y %}"
FLEET = {"units": {"wind": 6, "wave": 5}, "radius_km": 40}
STUDY = {
    "holdout": {"start": "2016-01-01"},
    "scenarios": {
        GAN: {"method": "gan", "years": 2, "training_steps": 4},
        "blocks": {"method": "bootstrap", "years": 3},
    },
    "frontiers": {
        FIRM: FLEET | {"scenarios": GAN, "points": 3, "alpha": 0.07},
        "limits": FLEET | {"lcoe_limits_usd_per_mwh": [900, 1], "built": {"007": 2}, "gap": 0},
        "steady": FLEET | {"risk": "variance", "method": "two_stage", "points": 2},
        "mix": {"total_mw": 30, "continuous": True, "mean_weight": 0.5, "points": 2},
        "line": {
            "risk": "variance",
            "method": "critical_line",
            "max_share": {"wind": 0.4},
            "target_means_pu": [0.3, 0.99],
        },
    },
}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cli") / "it's {{ é }} [1]"
    folder.mkdir()
    study = write_study(folder, sources=own_source(folder, 500, ids=IDS), **STUDY)
    result = offing("run", study, cwd=folder)
    assert result.returncode == 0, result.stderr
    return study, folder / "test", result


def sql(ran, query, *parameters):
    return query_file(ran[1] / "warehouse.duckdb", query, *parameters)


def test_the_run_ends_with_its_frontiers_and_writes_only_its_workspace(ran):
    study, _, result = ran
    assert f"Frontier '{FIRM}'" in result.stdout and "offing sql" in result.stdout
    assert "The lowest reachable LCOE is" in result.stderr
    openings = ("Warning: ", "The plans of ", "  Plan ")
    assert all(line.startswith(openings) or line.endswith((" s", "%")) for line in result.stderr.splitlines())
    assert sorted(path.name for path in study.parent.iterdir()) == ["series.parquet", "sites.csv", "study.yaml", "test"]
    assert not (ROOT / "dbt/target").exists()


def test_names_stay_text_and_the_holdout_stays_out(ran):
    assert sorted(sql(ran, "from sites")["site_id"]) == sorted(IDS)
    sizes = sql(ran, "select scenario_set, count(*) // 8, max(scenario) + 1 from scenarios group by 1 order by 1")
    assert sizes.rows() == [("blocks", 1095, 1095), (GAN, 730, 730), ("history", 365, 365), ("holdout", 135, 135)]
    copied = """
        select count(*) from (select site_id, round(capacity_factor, 5) from scenarios where scenario_set =
        'blocks' except select site_id, capacity_factor
        from scenarios where scenario_set = 'history')
    """
    assert sql(ran, copied).item() == 0
    assert (
        sql(
            ran, "select count(distinct (scenario_set, compared_with)) from scenario_scores where metric = 'mmd'"
        ).item()
        == 6
    )


def test_every_stored_figure_follows_from_its_allocation(ran):
    checks = sql(ran, "select c.*, alpha from frontier_checks c join frontiers using (frontier)")
    scenarios, plans = (
        sql(ran, "from scenarios"),
        sql(
            ran,
            """
                from frontier_allocations a join sites s using (site_id) select a.*, s.rated_mw,
                s.annual_cost_usd as unit_usd
            """,
        ),
    )
    assert len(checks) == 4 * plans.select("frontier", "point").n_unique() > 0
    for check in checks.iter_rows(named=True):
        plan = plans.filter(frontier=check["frontier"], point=check["point"])
        joined = scenarios.filter(scenario_set=check["scenario_set"]).join(plan, "site_id")
        output = np.sort(
            joined.group_by("scenario").agg((pl.col("capacity_factor") * pl.col("capacity_mw")).sum())[
                "capacity_factor"
            ]
        )
        share = np.clip(check["alpha"] * len(output) - np.arange(len(output)), 0, 1)
        lcoe = (plan["capacity_mw"] / plan["rated_mw"] * plan["unit_usd"]).sum() / 8766 / output.mean()
        assert (check["cvar_mw"], check["std_mw"], check["lcoe_usd_per_mwh"]) == pytest.approx(
            (output @ share / share.sum(), output.std(ddof=1), lcoe), rel=1e-6
        )
        assert check["cvar_mw_p05"] < check["cvar_mw"] < check["cvar_mw_p95"]


def test_each_kind_of_frontier_keeps_its_terms(ran):
    points = sql(ran, "from frontier_points order by frontier, point")
    firm = points.filter(frontier=FIRM)
    assert (
        firm["label"].to_list() == ["cheapest", None, "firmest"]
        and firm["cvar_mw"].is_sorted()
        and firm["gap"].max() <= 0.01
    )
    assert points.filter(frontier="limits")["status"].to_list() == ["optimal", "infeasible"]
    assert sql(ran, "select units >= 2 from frontier_allocations where frontier = 'limits' and site_id = '007'").item()
    assert points.filter(frontier="mix")["capacity_mw"].to_list() == pytest.approx([30, 30])
    assert {"mix", "line"} <= set(sql(ran, "from frontier_allocations")["frontier"])
    assert sql(ran, "select count(units) from frontier_allocations where frontier in ('mix', 'line')").item() == 0
    line = points.filter(frontier="line")
    assert {"max_return", "min_cv", "min_variance", "equal_weight"} < set(line["label"])
    assert line.filter(label="target")["status"].to_list() == ["optimal", "infeasible"]
    assert (
        sql(
            ran,
            """
                select max(max_share) from frontier_sites join sites using (site_id)
                where frontier = 'line' and technology = 'wind'
            """,
        ).item()
        <= 0.4 + 1e-9
    )


def test_a_second_run_does_nothing(ran):
    before = (ran[1] / "warehouse.duckdb").stat().st_mtime_ns
    again = offing("run", ran[0], "-w", ran[1])
    assert again.returncode == 0 and "up to date" in again.stdout, again.stderr
    assert (ran[1] / "warehouse.duckdb").stat().st_mtime_ns == before
    status = offing("status", "-w", ran[1])
    assert status.returncode == 0, status.stderr
    assert "publish warehouse" in status.stdout and "current" in status.stdout and "stale" not in status.stdout


def test_a_copied_workspace_redoes_only_what_a_change_touches(ran, tmp_path):
    folder = shutil.copytree(ran[0].parent, tmp_path / "copy")
    sources = own_source(folder, 500, ids=IDS)
    changed = {
        "technologies": {"wind": {"source": "fleet", "annual_cost_usd": 1e6}},
        "frontiers": {FIRM: STUDY["frontiers"][FIRM]},
    }
    changed["scenarios"] = STUDY["scenarios"] | {GAN: STUDY["scenarios"][GAN] | {"years": 3}}
    study = write_study(folder, sources=sources, **STUDY | changed)
    assert "changed: technologies, frontiers" in offing("status", cwd=folder).stdout
    result = offing("run", study, cwd=folder)
    redone = [line.rsplit(":", 1)[0] for line in result.stderr.splitlines() if line.endswith(" s")]
    assert redone == [
        "build sites",
        f"scenarios {GAN}",
        f"score {GAN}",
        f"optimize {FIRM}",
        f"folds {FIRM}",
        f"validate {FIRM}",
        f"check {FIRM}",
        "publish warehouse",
        "report page",
    ]
    same = f"""
        select capacity_factor from scenarios where scenario < 730 and scenario_set = '{GAN}' order by scenario,
        site_id
    """
    assert len(sql(ran, same)) == 730 * len(IDS)
    assert query_file(folder / "test/warehouse.duckdb", same).equals(sql(ran, same))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"frontier": {}}, "Did you mean 'frontiers'"),
        ({"sources": {"fleet": {"dataset": "capacity_factors", "path": "gone.csv"}}}, "no file matches"),
        (
            {"frontiers": {"f": {"units": {"wind": 17}}}},
            "17 units of 'wind' are asked for, but the feasible sites hold only 16",
        ),
        ({"frontiers": {"f": {"units": {"wind": 5}, "radius_km": 1}}}, "only 4 within 1 km"),
        ({"frontiers": {"f": {"units": {"wnd": 1}}}}, "Did you mean 'wind'"),
        ({"frontiers": {"f": FLEET | {"built": {"007": 5}}}}, "holds at most 4"),
        ({"frontiers": {"f": FLEET | {"solver": "nonesuch"}}}, "no solver 'nonesuch'"),
        ({"frontiers": {"f": {"risk": "variance", "method": "critical_line", "max_share": 0.1}}}, "add up to 0.8"),
        ({"technologies": {"tidal": {"source": "fleet"}}}, "no site of 'fleet' has the technology 'tidal'"),
    ],
)
def test_bad_input_exits_2_and_leaves_the_warehouse(ran, change, message):
    study, workspace, _ = ran
    before, text = (workspace / "warehouse.duckdb").read_bytes(), study.read_bytes()
    sources = {"fleet": {"dataset": "capacity_factors", "path": "series.parquet", "sites": "sites.csv"}}
    result = offing("run", write_study(study.parent, **{"sources": sources} | STUDY | change), "-w", workspace)
    study.write_bytes(text)
    assert (result.returncode, result.stderr.count("Error:")) == (2, 1) and "Traceback" not in result.stderr
    assert message in result.stderr and "study.yaml, line" in result.stderr
    assert (workspace / "warehouse.duckdb").read_bytes() == before


def test_sql_in_each_format(ran):
    query = """
        select site_id, depth_m, rated_mw, date '2020-01-02' as day
        from sites where site_id in ('=SUM(1)', '[red]a') order by 1
    """
    table, as_csv, as_json = (
        offing("sql", "-w", ran[1], query, "--format", form).stdout for form in ("table", "csv", "json")
    )
    assert table.splitlines()[-1].split() == ["[red]a", "NULL", "6", "2020-01-02"]
    assert list(csv.reader(io.StringIO(as_csv)))[1] == ["'=SUM(1)", "", "1.5", "2020-01-02"]
    assert json.loads(as_json)[0] == {"site_id": "=SUM(1)", "depth_m": None, "rated_mw": 1.5, "day": "2020-01-02"}
    assert [offing("sql", "-w", ran[1], bad).returncode for bad in ("selec", "drop table sites", "")] == [2, 2, 2]


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_an_exported_model_has_the_same_optimum(ran, tmp_path, form):
    result = offing("export", "-w", ran[1], "--format", form, "--frontier", "limits", "-o", tmp_path)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(result.stdout.splitlines()[0])
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(
        sql(ran, "select max(cvar_mw) from frontier_points where frontier = 'limits'").item(), rel=2e-4
    )


def test_init_and_catalog(tmp_path):
    assert offing("init", cwd=tmp_path).returncode == 0
    assert offing("init", cwd=tmp_path).returncode == 2
    assert "no file matches 'data/weather/*.nc'" in offing("run", "study.yaml", cwd=tmp_path).stderr
    assert "wave_1500kw" in offing("catalog").stdout and "u100" in offing("catalog", "era5").stdout
    assert offing("sql", "select 1", "-w", tmp_path).returncode == 2


def test_help_imports_nothing_heavy():
    code = "import sys, cli.main; print({'numpy', 'duckdb', 'pydantic', 'tensorflow'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"


def test_help_has_every_command_in_one_of_the_manuals_tiers():
    from typer.main import get_command

    from cli.main import app

    shown = offing("--help").stdout
    assert sorted(re.findall(r"^  ([a-z]+)  ", shown, re.MULTILINE)) == sorted(get_command(app).commands)
    assert shown.index("Start here:") < shown.index("  run ") < shown.index("How to") < shown.index("Reference:")
