"""What is redone after an edit of a study, of its files or of Offing itself."""

import shutil
import subprocess
import sys

import polars as pl
import pytest

from pipelines.common.steps import START
from pipelines.run import COMMANDS, STEPS
from tests.support import ROOT, Outcome, own_source, wind_grid, windy_grid, write_study
from warehouse.errors import InputError
from warehouse.lake import code


def write_weather(folder, seed):
    wind_grid(windy_grid(4 * 70, 2, seed), "2015-01-01", 6).to_netcdf(folder / "wind.nc")


def first_study(folder):
    write_weather(folder, 0)
    (folder / "coast.csv").write_text("latitude,longitude\n34,-75.3\n36,-75.3\n")
    costs = {"capex_usd_per_kw": 3000, "opex_usd_per_kw_year": 90}
    return {
        "sources": {
            "s": {"dataset": "netcdf", "path": "wind.nc"},
            "shore": {"dataset": "coastline", "path": "coast.csv"},
        },
        "technologies": {"t": {"device": "offshore_wind_6mw", "source": "s"} | costs},
        "scenarios": {"g": {"method": "bootstrap", "years": 1}},
        "frontiers": {"f": {"units": {"t": 4}, "scenarios": "g", "points": 2}},
    }


@pytest.fixture(autouse=True)
def few_resamples(monkeypatch):
    monkeypatch.setattr("pipelines.scenarios.scores.RESAMPLES", 20)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    study = first_study(folder)
    Outcome(write_study(folder, **study), "run")
    return folder, study


def rebuilt(outcome):
    done = [result for result in outcome.run.results if f"{result.step} {result.name}" in outcome.done]
    return {model for result in done for model in result.facts.get("seconds", {})}


def test_an_edit_rebuilds_only_what_it_changes(tmp_path):
    study = first_study(tmp_path)
    Outcome(write_study(tmp_path, **study), "run")
    weather = {
        "int_output",
        "int_daily_output",
        "capacity_factors",
        "daily_capacity_factors",
        "scenarios",
        "scenario_scores",
    }

    study["frontiers"]["f"]["alpha"] = 0.3
    outcome = Outcome(write_study(tmp_path, **study), "run")
    assert outcome.done == ["optimize f", "folds f", "validate f", "check f", "publish warehouse", "report page"]
    assert "frontier_checks" in rebuilt(outcome) and not rebuilt(outcome) & (weather | {"sites"})

    study["technologies"]["t"]["capex_usd_per_kw"] = 4000
    outcome = Outcome(write_study(tmp_path, **study), "run")
    assert outcome.done[:2] == ["build sites", "optimize f"]
    assert "sites" in rebuilt(outcome) and not rebuilt(outcome) & weather

    study["frontiers"]["f"]["cross_validate"] = False
    assert Outcome(write_study(tmp_path, **study), "run").done == ["publish warehouse", "report page"]

    study["technologies"]["t"]["net_efficiency"] = 0.7
    assert rebuilt(Outcome(write_study(tmp_path, **study), "run")) >= weather

    (tmp_path / "workspace/.offing/models/warehouse.duckdb").write_text("damaged")
    outcome = Outcome(write_study(tmp_path, **study), "run")
    assert outcome.done == ["build sites", "publish warehouse", "report page"] and rebuilt(outcome) >= weather


def test_a_refused_study_keeps_the_models_that_were_built(tmp_path):
    study = first_study(tmp_path)
    Outcome(write_study(tmp_path, **study), "build")
    study["technologies"]["t"]["max_depth_m"] = 50
    with pytest.raises(InputError, match="no site has a depth_m"):
        Outcome(write_study(tmp_path, **study), "build")

    del study["technologies"]["t"]["max_depth_m"]
    study["technologies"]["t"]["capex_usd_per_kw"] = 4000
    again = rebuilt(Outcome(write_study(tmp_path, **study), "build"))
    assert "sites" in again and "int_output" not in again


def test_a_cost_in_a_site_list_leaves_the_series_and_their_matrix_alone(tmp_path):
    frontiers = {"f": {"total_mw": 30, "points": 2}}
    study = write_study(tmp_path, sources=own_source(tmp_path), frontiers=frontiers)
    costs = "select annual_cost_usd from sites order by site_id"
    before = Outcome(study, "run").sql(costs).to_series()
    (matrix,) = tmp_path.glob("workspace/.offing/matrices/history/free/*")
    written = matrix.stat().st_mtime_ns
    sites = pl.read_csv(tmp_path / "sites.csv")
    sites.with_columns(pl.col("annual_cost_usd") * 2).write_csv(tmp_path / "sites.csv")
    outcome = Outcome(study, "run")
    assert outcome.done[:3] == ["sites fleet", "build sites", "optimize f"] and "int_output" not in rebuilt(outcome)
    assert outcome.sql(costs).to_series().to_list() == pytest.approx((2 * before).to_list())
    assert matrix.stat().st_mtime_ns == written

    plans = "select cvar_mw from frontier_points order by point"
    whole = outcome.sql(plans)
    matrix.write_bytes(matrix.read_bytes()[:-4])
    frontiers["f"]["time_limit_s"] = 500
    assert (
        Outcome(write_study(tmp_path, sources=own_source(tmp_path), frontiers=frontiers), "run")
        .sql(plans)
        .equals(whole)
    )


def test_plans_are_told_before_they_are_cross_validated(tmp_path, monkeypatch):
    said = []
    monkeypatch.setattr(Outcome, "say", lambda self, line: said.append(line), raising=False)
    monkeypatch.setattr("pipelines.optimize.jobs.solve_folds", lambda work: said.append("folds"))
    study = write_study(tmp_path, sources=own_source(tmp_path), frontiers={"f": {"total_mw": 30, "points": 2}})
    points = Outcome(study, "run").sql("select point, cvar_mw, lcoe_usd_per_mwh from frontier_points order by point")
    lines = [f"  Plan {point}: CVaR {mw:,.5g} MW at ${usd:,.2f} per MWh" for point, mw, usd in points.rows()]
    assert said[1:] == [*lines, "folds"] and "before they are cross-validated" in said[0]


def test_a_file_that_changes_during_its_ingest_is_not_stored(tmp_path, monkeypatch):
    from pipelines.ingest.series import source

    def ingest_then_change(*arguments, ingest=source.ingest):
        ingest(*arguments)
        (tmp_path / "wind.nc").unlink()
        write_weather(tmp_path, 1)

    monkeypatch.setattr(source, "ingest", ingest_then_change)
    with pytest.raises(InputError, match=r"wind\.nc: this changed while it was being read"):
        Outcome(write_study(tmp_path, **first_study(tmp_path)), "ingest")
    assert not list(tmp_path.glob("workspace/lake/ingest/*/*"))
    monkeypatch.undo()
    Outcome(tmp_path / "study.yaml", "ingest")
    assert len(list(tmp_path.glob("workspace/lake/ingest/*/*"))) == 1


def test_break_even_follows_hours_that_move_within_their_days(shared, tmp_path):
    folder = shutil.copytree(shared / "faults/stale_break_even", tmp_path / "study", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    file = folder / "study.yaml"
    query = "select round(break_even_usd_per_mwh, 2) from break_even"
    assert Outcome(file, "run").sql(query).item() == 52.53
    file.write_text(file.read_text().replace("timezone: UTC", "timezone: UTC+2"))
    assert Outcome(file, "run").sql(query).item() == 49.49


@pytest.mark.parametrize(
    ("file", "old", "new", "first_stale"),
    [
        ("cli/summary.py", "Everything", "All", None),
        ("pipelines/report/page.html", "</html>", "</html> ", ("report page", "changed: code")),
        ("pipelines/statistics/cvar.py", "import numpy", "import  numpy", ("scenarios g", "changed: code")),
        ("pipelines/statistics/cvar.py", "import numpy as np", "# Why.\n\nimport numpy as np  # why", None),
        ("warehouse/text.py", "import codecs", "import  codecs", ("ingest s", "changed: code")),
        ("warehouse/study/frontiers.py", '"""The ', '"""Now the ', None),
        ("warehouse/study/frontiers.py", "    points: ", "    unread: int = 0\n    points: ", None),
        (
            "warehouse/study/frontiers.py",
            "alpha: Efficiency = 0.05",
            "alpha: Efficiency = 0.1",
            ("optimize f", "changed: frontiers.f.alpha"),
        ),
        ("warehouse/study/sources.py", "latitude: ", "unread: int = 0\n    latitude: ", ("ingest s", "changed: code")),
        ("dbt/macros/formulas.sql", "{% macro", "{# Why. #}\n{% macro", None),
        ("dbt/models/marts/frontiers/frontier_points.sql", "\nselect", "\n-- Why.\nselect", None),
        ("dbt/macros/formulas.sql", "8766 * nullif", "8760 * nullif", ("build sites", "changed: models")),
        ("dbt/models/marts/frontiers/frontier_points.sql", "1e-8", "1e-9", ("publish warehouse", "changed: models")),
        ("scipy-99.dist-info/METADATA", "", "Name: scipy\nVersion: 99\n", ("ingest s", "changed: libraries")),
    ],
)
def test_changed_code_makes_its_results_stale(finished, tmp_path, file, old, new, first_stale):
    for part in ("cli", "pipelines", "warehouse", "dbt"):
        shutil.copytree(ROOT / part, tmp_path / part)
    shutil.copy(ROOT / "data_catalog.yaml", tmp_path)
    (changed := tmp_path / file).parent.mkdir(exist_ok=True)
    text = changed.read_text() if old else ""
    assert old in text
    changed.write_text(text.replace(old, new))
    command = [sys.executable, "-m", "cli", "status", "-w", finished[0] / "workspace"]
    lines = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout.splitlines()
    stale = [tuple(part.strip() for part in line.split(" stale ")) for line in lines if " stale " in line]
    assert next(iter(stale), None) == first_stale


def test_the_search_for_imports_finds_what_import_linter_finds():
    import grimp

    graph = grimp.build_graph("warehouse", "pipelines", cache_dir=None)
    for module in {step.jobs.__module__ for step in STEPS}:
        names = {".".join(file.relative_to(ROOT).with_suffix("").parts) for file in code.source_files(module)}
        assert {name.removesuffix(".__init__") for name in names} >= graph.find_upstream_modules(module) | {module}
        assert None not in code.library_versions(module).values(), code.library_versions(module)
    assert "tensorflow" not in code.library_versions("pipelines.optimize.step")
    assert {"tensorflow", "scipy"} <= set(code.library_versions("pipelines.scenarios.step"))


def test_steps_name_only_steps_that_exist():
    names = [step.name for step in STEPS]
    for position, step in enumerate(STEPS):
        assert {*step.needs, *step.may_use} <= set(names[:position])
        assert set(step.checks) <= {START, *names[:position]}
    assert {name for wanted in COMMANDS.values() for name in wanted} <= set(names)
