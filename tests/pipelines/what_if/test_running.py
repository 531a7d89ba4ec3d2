"""What cases share, and what becomes of one that fails or is cut short."""

import os
import subprocess
import time
from pathlib import Path

import polars as pl
import pytest
from distributed import LocalCluster

import offing as package
from pipelines.run import status
from pipelines.study import load_study
from pipelines.what_if import conditions, summary
from tests import cases
from tests.studies import every_step_sections
from tests.support import OFFING, Outcome, contents, offing, query_file, run_study, write_study
from warehouse.lake import pruning

MWH = "frontiers.supply.storage.annual_cost_usd_per_mwh"


def made(outcome, step):
    """How many results of a step the cases have made."""
    return len(list(outcome.workspace.lake.glob(f"case_{step}/*/*/manifest.json")))


def cases_run(outcome):
    return [job.removeprefix("case ") for job in outcome.done if job.startswith("case ")]


def of_cases(database):
    return {key: value for key, value in contents(database).items() if key[0] == "what_if"}


def test_each_case_redoes_only_what_it_changes(tmp_path):
    sections = cases.sections(tmp_path)
    what_if = {"grid": {MWH: [2000, 4000], "frontiers.firm.alpha": [0.1, 0.2]}}
    first = run_study(tmp_path, "run", **sections, what_if=what_if)
    assert cases_run(first) == ["base", "grid=2000,0.1", "grid=2000,0.2", "grid=4000,0.1", "grid=4000,0.2"]
    assert (made(first, "ingest"), made(first, "optimize")) == (0, 4)

    what_if["weather"] = {"sources.fleet.path": "other.parquet", MWH: [2000, 4000]}
    added = run_study(tmp_path, "run", **sections, what_if=what_if)
    assert cases_run(added) == ["weather=2000", "weather=4000"]
    assert (made(added, "ingest"), made(added, "optimize")) == (1, 7)
    assert not [job for job in added.done if job.startswith(("optimize", "build"))]
    assert added.sql("select count(*) from publications").item() == 1
    assert run_study(tmp_path, "run", **sections, what_if=what_if).done == []

    cases.write_series(tmp_path / "other.parquet", 7)
    stale = {
        state.job: state.detail
        for state in status(load_study(tmp_path / "study.yaml"), added.workspace)
        if state.state == "stale"
    }
    assert stale["case weather=2000"] == "changed: the files of weather=2000" and "case grid=2000,0.1" not in stale
    assert not [folder for folder in pruning.replaced(added.workspace, 0) if "case_" in folder.parts[-3]]
    sections["frontiers"]["firm"]["points"] = 2
    edited = run_study(tmp_path, "run", **sections, what_if=what_if)
    assert len(list(edited.workspace.lake.glob("case_optimize/supply/*"))) == 6, "only the new weather's two"
    fresh = Outcome(tmp_path / "study.yaml", "run", tmp_path / "fresh")
    assert of_cases(edited.workspace.database) == of_cases(fresh.workspace.database)


def test_a_case_that_fails_or_has_no_plan_is_a_row_and_is_tried_again(tmp_path):
    sections = cases.sections(tmp_path)
    what_if = {
        "missing": {"sources.fleet.path": "later.parquet"},
        "too_much": {"frontiers.supply.demand": 1e5},
        "it's {{ 1 }} <b>": {"frontiers.firm.total_mw": 1e5},
        "same": {"frontiers.firm.time_limit_s": 500},
        "other_keys": {"frontiers.supply.storage": None, "frontiers.firm.risk": "variance"},
    }
    first = run_study(tmp_path, "run", **sections, what_if=what_if)
    rows = {row["case_name"]: row for row in first.sql("from what_if.cases").to_dicts()}
    assert [row["status"] for row in rows.values()] == ["done", "failed", "no_plan", "failed", "done", "done"]
    assert "(what_if.missing.sources.fleet.path): no file matches 'later.parquet'" in rows["missing"]["message"]
    assert rows["too_much"]["message"] == "There is no plan for 'supply'."
    assert first.warned("Nothing is published of the case 'missing'") and first.warned("What if 'same' gives just")
    assert first.warned("In the case 'too_much': Frontier 'supply': no plan meets")
    assert "<b>." not in first.workspace.report.read_text("utf-8")
    cases.write_series(tmp_path / "later.parquet", 3)
    again = run_study(tmp_path, "run", **sections, what_if=what_if)
    assert cases_run(again) == ["missing", "it's {{ 1 }} <b>"]
    assert again.sql("select status from what_if.cases where case_name = 'missing'").item() == "done"

    sections["frontiers"]["firm"]["alpha"] = 0.2
    partial = run_study(tmp_path, "optimize", **sections, what_if=what_if)
    assert set(partial.sql("from what_if.cases")["status"]) == {"not_run"}
    assert partial.sql("from what_if.frontier_points").is_empty()
    assert run_study(tmp_path, "run", **sections).sql("from what_if.cases").is_empty()


def test_ctrl_c_publishes_the_finished_cases(tmp_path, monkeypatch):
    keep = summary._keep

    def interrupted(connection, results, work):
        keep(connection, results, work)
        if work.name == "store=2":
            raise KeyboardInterrupt

    sections = cases.sections(tmp_path) | {"what_if": {"store": {MWH: [1, 2, 3]}}}
    with monkeypatch.context() as patch:
        patch.setattr(summary, "_keep", interrupted)
        first = run_study(tmp_path, "run", **sections)
    assert first.run.is_interrupted
    assert first.sql("from what_if.cases")["status"].to_list() == ["done", "done", "not_run", "not_run"]
    assert set(first.sql("from what_if.frontier_points")["case_name"]) == {"base", "store=1"}
    assert cases_run(run_study(tmp_path, "run", **sections)) == ["store=2", "store=3"]


def test_too_many_conditions_leave_regrets_untried(tmp_path, monkeypatch):
    monkeypatch.setattr(conditions, "MOST_TRIALS", 5)
    what_if = {"store": {MWH: 2000}, "lossy": {"frontiers.supply.storage.efficiency": 0.5}}
    outcome = run_study(tmp_path, "run", **cases.sections(tmp_path), what_if=what_if)
    untried = outcome.sql(
        "select distinct frontier, plan_case, true_case from what_if.regrets where outcome = 'not_tried'"
    )
    assert len(untried) == 4 and all(row[0] == "supply" and "lossy" in row for row in untried.rows())
    assert outcome.sql("from what_if.worst_regrets where frontier = 'supply' and rank is not null").is_empty()
    assert outcome.warned("Frontier 'supply' has regrets only between cases")


def test_plans_are_paired_by_their_targets_and_the_rest_are_named(tmp_path):
    what_if = {
        "shares": {"frontiers.supply.shares_met": [[0.5, 0.99]], "frontiers.firm.points": 2},
        "other": {"frontiers.firm.risk": "variance"},
        "tail": {"frontiers.firm.alpha": 0.5},
    }
    outcome = run_study(tmp_path, "run", **cases.sections(tmp_path), what_if=what_if)

    def effects(name, frontier):
        query = (
            "select base_point, cvar_change_mw from what_if.effects where case_name = ? and frontier = ? order by point"
        )
        return outcome.sql(query, name, frontier).rows()

    assert [point for point, _ in effects("shares", "supply")] == [None, 1]
    assert effects("shares", "firm") == [(0, 0), (2, 0)]
    assert effects("other", "firm") == [(None, None)] * 3
    assert effects("tail", "firm") == [(0, None), (1, None), (2, None)]
    assert outcome.sql("from what_if.regrets where outcome = 'not_tried'").is_empty()
    page = outcome.workspace.report.read_text("utf-8")
    assert "same question and target: shares." in page and "same question and target: other." in page


def test_a_plan_is_run_anew_at_another_price_of_fuel(tmp_path):
    """Without a store, backup plant makes just what the fleet lacks."""
    sections = cases.sections(tmp_path)
    backup = {"name": "gas", "annual_cost_usd_per_mw": 50_000, "usd_per_mwh": 100}
    sections["frontiers"] = {
        "s": {"risk": "shortfall", "scenarios": "hourly", "demand": 10, "shares_met": 0, "backup": backup}
    }
    what_if = {
        "fuel": {"frontiers.s.backup.gas.usd_per_mwh": 400},
        "plant": {"frontiers.s.backup.annual_cost_usd_per_mw": 90_000},
        "oil": {"frontiers.s.backup.name": "oil"},
    }
    outcome = run_study(tmp_path, "run", **sections, what_if=what_if)
    series = pl.read_parquet(tmp_path / "series.parquet")
    plan = outcome.sql("from frontier_allocations").to_dicts()
    lacking_mw = (10 - sum(row["capacity_mw"] * series[row["site_id"]] for row in plan)).clip(0)
    fleet_usd = sum(row["annual_cost_usd"] for row in plan)
    found = {row["true_case"]: row for row in outcome.sql("from what_if.regrets where plan_case = 'base'").to_dicts()}
    for name, usd_per_mw, usd_per_mwh in (("base", 50_000, 100), ("fuel", 50_000, 400), ("plant", 90_000, 100)):
        expected_usd = fleet_usd + usd_per_mw * lacking_mw.max() + usd_per_mwh * 8766 * lacking_mw.mean()
        assert found[name]["annual_cost_usd"] == pytest.approx(expected_usd, rel=1e-5)
    assert found["fuel"]["regret_usd"] > 0 and found["oil"]["outcome"] == "not_allowed"


def test_a_link_and_stated_limits_on_lcoe_are_those_of_the_true_case(tmp_path):
    sections = cases.sections(tmp_path)
    link = {"mw": 20, "annual_cost_usd": 1e5}
    keys = {"scenarios": "hourly", "link": link, "one_hub": True, "radius_km": 60, "cross_validate": False}
    line = {"risk": "variance", "method": "critical_line", "cross_validate": False}
    sections["frontiers"] = {"f": keys | {"total_mw": 30, "lcoe_limits_usd_per_mwh": [90]}, "line": line}
    what_if = {
        "link": {"frontiers.f.link.annual_cost_usd": 4e5},
        "near": {"frontiers.f.radius_km": 1},
        "small": {"frontiers.f.link.mw": 18},
    }
    outcome = run_study(tmp_path, "run", **sections, what_if=what_if)
    series = pl.read_parquet(tmp_path / "series.parquet")
    plan = outcome.sql("from frontier_allocations where frontier = 'f'").to_dicts()
    output_mw = sum(row["capacity_mw"] * series[row["site_id"]] for row in plan)
    fleet_usd = sum(row["annual_cost_usd"] for row in plan)
    found = {row["true_case"]: row for row in outcome.sql("from what_if.regrets where plan_case = 'base'").to_dicts()}
    for name, link_usd, link_mw in (("link", 4e5, 20), ("small", 1e5, 18)):
        lcoe = (fleet_usd + link_usd) / 8766 / output_mw.clip(0, link_mw).mean()
        assert found[name]["lcoe_usd_per_mwh"] == pytest.approx(lcoe)
        assert found[name]["outcome"] == ("misses_target" if lcoe > 90 else "meets_target")
    assert found["link"]["outcome"] != found["small"]["outcome"]
    assert len(plan) > 1 and found["near"]["outcome"] == "not_allowed"
    assert {row["frontier"] for row in found.values()} == {"f"}
    assert not outcome.sql("from what_if.choices where frontier = 'line'").is_empty()


def test_a_case_of_a_study_with_every_step_equals_its_own_run(tmp_path):
    sections = every_step_sections(tmp_path)
    changes = {"technologies.t.annual_cost_usd": 3e6, "technologies.t.hub_height_m": 80, "scenarios.g.seed": 4}
    outcome = run_study(tmp_path, "run", **sections, what_if={"c": changes})
    alone = Outcome(write_study(tmp_path, **cases.edited(sections, changes)), "run", tmp_path / "alone")
    for table in ("sites", "frontier_points", "frontier_supply", "break_even", "hurricane_costs", "calibration_scores"):
        found = cases.of_case(outcome, table, "c")
        assert len(found) and found.equals(
            alone.sql(f"select columns(lambda c: c != 'solve_seconds') from {table} order by all")
        )
    assert "Present cost, M$" in outcome.workspace.report.read_text("utf-8")
    assert outcome.sql("select distinct outcome from what_if.regrets where frontier = 'f'").rows() == [
        ("meets_target",)
    ]


def test_set_changes_a_key_for_one_run_and_history_says_so(tmp_path):
    file = write_study(tmp_path, **cases.sections(tmp_path))
    written = file.read_text()
    root = tmp_path / "w"
    before = (
        package.run(file, root, progress=False)
        .sql("select cost_usd_per_mwh_served from frontier_supply where point = 1")
        .item()
    )
    ran = offing("run", file, "-w", root, "--set", f"{MWH}=2000", "--set", "sources.fleet.path=other.parquet")
    assert ran.returncode == 0 and "[keys_set]" in ran.stderr and file.read_text() == written, ran.stderr
    assert "the keys of --set" in offing("status", file, "-w", root).stdout
    warehouse = package.connect(root)
    note = f"sources.fleet.path: series.parquet -> other.parquet; {MWH}: 10000 -> 2000"
    assert warehouse.sql("from publications")["changed_keys"].to_list() == [None, note]
    costs = warehouse.sql("from history.frontier_supply where point = 1 order by publication")[
        "cost_usd_per_mwh_served"
    ]
    assert costs[0] == before != costs[1]
    assert f"{costs[1] - costs[0]:+#.4g}" in offing("compare", "-w", root).stdout
    assert f"{costs[0] - costs[1]:+#.4g}" in offing("compare", "2", "@1", "-w", root).stdout
    package.run(file, root, progress=False, set={MWH: 2000, "sources.fleet.path": Path("other.parquet")})
    assert len(warehouse.sql("from publications")) == 2
    package.run(file, root, progress=False)
    assert warehouse.sql("select cost_usd_per_mwh_served from frontier_supply where point = 1").item() == before
    assert not any("This run differs" in warning for warning in warehouse.warnings)


def six_cases(folder):
    what_if = {
        "store": {MWH: [2000, 5000, 20000, 40000]},
        "weather": {"sources.fleet.path": "other.parquet", MWH: [2000, 5000]},
    }
    return write_study(folder, **cases.sections(folder), what_if=what_if)


def test_a_killed_run_on_two_cores_loses_no_finished_case(tmp_path):
    file = six_cases(tmp_path)
    root = tmp_path / "killed"
    environment = os.environ | {"OMP_NUM_THREADS": "2"}
    with subprocess.Popen([*OFFING, "run", file, "-w", root], env=environment, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and len(list(root.glob("lake/case/*/*/manifest.json"))) < 4:
            time.sleep(0.02)
        process.kill()
    finished = len(list(root.glob("lake/case/*/*/manifest.json")))
    assert 4 <= finished < 7
    resumed = offing("run", file, "-w", root, env=environment)
    assert sum(line.startswith("case ") for line in resumed.stderr.splitlines()) == 7 - finished, resumed.stderr
    assert of_cases(root / "warehouse.duckdb") == of_cases(Outcome(file, "run").workspace.database)


@pytest.mark.slow
def test_a_cluster_gives_the_same_tables_though_a_busy_worker_is_killed(tmp_path, monkeypatch):
    file = six_cases(tmp_path)
    Outcome(file, "optimize", tmp_path / "remote")
    monkeypatch.setenv("OFFING_TEST_FOLDER", str(tmp_path))
    monkeypatch.setenv("OFFING_TEST_LAST_FILE", "learned.npz")
    preload = [str(Path(__file__).parents[2] / "warehouse/dying_worker.py")]
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50, preload=preload
    ) as cluster:
        result = offing("run", file, "-w", tmp_path / "remote", "--scheduler", cluster.scheduler_address)
    assert result.returncode == 0 and "case 6 on the cluster" in result.stderr, result.stderr
    assert (tmp_path / "killed.log").is_file()
    assert set(query_file(tmp_path / "remote/warehouse.duckdb", "from what_if.cases")["status"]) == {"done"}
    assert of_cases(tmp_path / "remote/warehouse.duckdb") == of_cases(Outcome(file, "run").workspace.database)
