"""An edited study: what is redone, and that the outcome equals a fresh run's."""

import random
import shutil
import subprocess
import sys

import numpy as np
import pytest

from pipelines.common.steps import START
from pipelines.run import COMMANDS, STEPS
from tests.support import ROOT, Outcome, contents, wind_grid, windy_grid, write_study
from warehouse.dbt.project import nodes
from warehouse.errors import InputError
from warehouse.lake import code
from warehouse.study import schema
from warehouse.study.types import Section


def write_weather(folder, seed):
    wind_grid(windy_grid(4 * 70, 2, seed), "2015-01-01", 6).to_netcdf(folder / "wind.nc")


def write_curve(folder, rated_m_s):
    (folder / "curve.csv").write_text(f"wind_speed_m_s,power_kw\n3,0\n{rated_m_s},5000\n25,5000\n")


def first_study(folder):
    write_weather(folder, 0)
    write_curve(folder, 12)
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


def toggle(section, key, value):
    if section.pop(key, None) is None:
        section[key] = value


def rename_coast(study):
    old = next(name for name in study["sources"] if name != "s")
    study["sources"][old + "2"] = study["sources"].pop(old)


def edits(folder, study, choose):
    technology, frontiers = study["technologies"]["t"], study["frontiers"]
    return [
        lambda: technology.update(capex_usd_per_kw=choose([2500, 3000, 3500])),
        lambda: technology.update(hub_height_m=choose([80, 120])),
        lambda: toggle(technology, "power_curve", "curve.csv"),
        lambda: toggle(technology, "min_distance_to_shore_km", 35),
        lambda: toggle(technology, "grid_deg", 0.5),
        lambda: toggle(study["technologies"], "a", technology | {"rated_mw": 5.5}),  # it takes the first key
        lambda: toggle(study, "holdout", {"start": "2015-02-20"}),
        lambda: toggle(study, "period", {"start": "2015-01-10"}),
        lambda: toggle(study["sources"]["s"], "simulated", True),
        lambda: toggle(study["scenarios"], "fine", {"method": "history", "step_hours": 12}),
        lambda: study["scenarios"]["g"].update(seed=choose([1, 2])),
        lambda: frontiers["f"].update(alpha=choose([0.1, 0.2])),
        lambda: toggle(frontiers, "other", {"units": {"t": 2}, "risk": "variance", "points": 1}),
        lambda: rename_coast(study),
        lambda: write_weather(folder, choose([1, 2])),
        lambda: write_curve(folder, choose([10, 14])),
    ]


def current_tables(outcome):
    """All but the history, which a fresh workspace does not have."""
    tables = contents(outcome.workspace.database)
    return {name: rows for name, rows in tables.items() if name[0] == "main" and name[1] != "publications"}


@pytest.fixture(autouse=True)
def few_resamples(monkeypatch):
    monkeypatch.setattr("pipelines.scenarios.scores.RESAMPLES", 20)


def check_edits(folder, seed, per_run):
    """Every edit is made once, in a seeded order. After each `per_run` of them, the tables are compared."""
    study, generator = first_study(folder), random.Random(seed)
    Outcome(write_study(folder, **study), "run")
    changes = edits(folder, study, generator.choice)
    generator.shuffle(changes)
    for number, change in enumerate(changes, 1):
        change()
        file = write_study(folder, **study)
        if number % per_run == 0:
            fresh = Outcome(file, "run", folder / f"fresh{number}")
            assert current_tables(Outcome(file, "run")) == current_tables(fresh), number
        elif generator.random() < 0.3:
            Outcome(file, generator.choice(["ingest", "build"]))


def test_after_any_edits_the_tables_equal_a_fresh_runs(tmp_path):
    """`python -m benchmarks.edits sequences` compares after every edit, for more seeds."""
    check_edits(tmp_path, seed=0, per_run=8)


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
    weather = {"int_daily_output", "capacity_factors", "daily_capacity_factors", "scenarios", "scenario_scores"}

    study["frontiers"]["f"]["alpha"] = 0.3
    outcome = Outcome(write_study(tmp_path, **study), "run")
    assert outcome.done == ["optimize f", "validate f", "check f", "publish warehouse", "report page"]
    assert "frontier_checks" in rebuilt(outcome) and not rebuilt(outcome) & (weather | {"sites"})

    study["technologies"]["t"]["capex_usd_per_kw"] = 4000
    outcome = Outcome(write_study(tmp_path, **study), "run")
    assert outcome.done[:2] == ["build sites", "optimize f"]
    assert "sites" in rebuilt(outcome) and not rebuilt(outcome) & weather

    study["technologies"]["t"]["net_efficiency"] = 0.7
    assert rebuilt(Outcome(write_study(tmp_path, **study), "run")) >= weather

    (tmp_path / "workspace/.offing/models/warehouse.duckdb").write_text("damaged")
    outcome = Outcome(write_study(tmp_path, **study), "run")
    assert outcome.done == ["build sites", "publish warehouse", "report page"] and rebuilt(outcome) >= weather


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


@pytest.mark.parametrize(
    ("file", "old", "new", "first_stale"),
    [
        ("cli/summary.py", "Everything", "All", None),
        ("pipelines/report/page.html", "</html>", "</html> ", ("report page", "changed: code")),
        ("pipelines/statistics/cvar.py", "import numpy", "import  numpy", ("scenarios g", "changed: code")),
        ("warehouse/text.py", "import codecs", "import  codecs", ("ingest s", "changed: code")),
        (
            "warehouse/study/frontiers.py",
            "alpha: Efficiency = 0.05",
            "alpha: Efficiency = 0.1",
            ("ingest s", "changed: code"),
        ),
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


def test_steps_and_keys_name_only_steps_that_exist():
    names = [step.name for step in STEPS]
    for position, step in enumerate(STEPS):
        assert {*step.needs, *step.may_use} <= set(names[:position])
        assert set(step.checks) <= {START, *names[:position]}
    assert {name for wanted in COMMANDS.values() for name in wanted} <= set(names)
    for section in Section.__subclasses__():
        for key in section.declared().values():
            assert set(np.atleast_1d(key.affects or [])) <= set(names), section
    for_sql = set(schema.Technology(source="s").settings("build"))
    assert for_sql == set(nodes()["lake.technologies"].column_types) - {"technology"}
