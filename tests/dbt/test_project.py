"""The dbt project, and our build of it against dbt's own."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import yaml

from tests.studies import every_step_study
from tests.support import Outcome, own_source, run_study
from warehouse import DBT_PROJECT
from warehouse.database import connect
from warehouse.dbt import project
from warehouse.dbt.build import Sources, build
from warehouse.dbt.command import run_dbt
from warehouse.dbt.records import DATABASE_NAME, models_database, read_records
from warehouse.dbt.site_settings import site_settings
from warehouse.errors import RunError

NODES = project.nodes()


def declared(key):
    files = DBT_PROJECT.glob("models/**/*.yml")
    return [item for file in files for item in yaml.safe_load(file.read_text()).get(key, [])]


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    """Our database of a study, and a folder in which a plain `dbt build` has started from the same lake."""
    folder = tmp_path_factory.mktemp("parity")
    outcome = Outcome(every_step_study(folder), "run")
    ours = models_database(outcome.workspace)
    shutil.copyfile(ours, folder / DATABASE_NAME)
    with connect(folder / DATABASE_NAME, read_only=False) as connection:
        for name, record in read_records(ours).items():
            if NODES[name].kind != "source":
                connection.execute(f"drop {record.kind} {NODES[name].relation}")
    return outcome, folder, run_dbt(folder, ["build"])


def test_dbt_builds_every_model_and_passes_every_test(both):
    assert declared("unit_tests") and declared("models")
    assert {item["name"] for item in declared("unit_tests") + declared("models")} <= both[2]


def test_dbt_builds_the_same_tables(both):
    outcome, folder, _ = both
    ours = models_database(outcome.workspace)
    columns = """
        select column_index, column_name, data_type, c.comment, t.comment
        from duckdb_columns() as c
        join (
            select table_oid, comment from duckdb_tables() union all select view_oid, comment from duckdb_views()
        ) as t using (table_oid)
        where schema_name || '.' || table_name = ? order by 1
    """
    filled = set()
    with connect(ours) as built, connect(folder / DATABASE_NAME) as by_dbt:
        for node in (node for node in project.upstream("results") if node.kind != "source"):
            assert (
                built.execute(columns, [node.relation]).fetchall()
                == by_dbt.execute(columns, [node.relation]).fetchall()
            )
            query = f"from {node.relation} order by all"
            table = built.sql(query).pl()
            assert table.equals(by_dbt.sql(query).pl()), node.name
            filled |= {node.name} if len(table) else set()
    assert {"sites", "scenarios", "frontier_checks", "calibration_scores", "break_even", "hurricane_costs"} <= filled


def test_duckdb_1_0_reads_every_published_view_alike(both):
    old = Path(sys.prefix, "duckdb-1.0")
    if not old.is_dir():
        pytest.skip("DuckDB 1.0 is not beside this environment; `make install` puts it there")
    script = """if True:
        import duckdb, sys
        connection = duckdb.connect()
        connection.execute(f"attach '{sys.argv[1]}' as renamed (read_only); use renamed")
        print(duckdb.__version__)
        for view in sys.argv[2:]:
            print(connection.execute(f"from renamed.{view} order by all").fetchall())
    """
    views = [name for name, node in NODES.items() if node.has_contract and node.kind == "view"]
    command = [sys.executable, "-c", script, both[0].workspace.database, *views]
    version, *rows = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(old)}, text=True).splitlines()
    assert version == "1.0.0" and len(rows) == 6 and "[]" not in rows
    assert rows == subprocess.check_output(command, text=True).splitlines()[1:]


def test_dbt_reads_the_same_graph_and_renders_the_same_sql(both):
    manifest = json.loads((both[1] / "target/manifest.json").read_text())
    theirs = {n["name"]: n for n in manifest["nodes"].values() if n["resource_type"] in ("model", "seed")}
    assert set(theirs) == {name for name, node in NODES.items() if node.kind != "source"}
    for name, node in theirs.items():
        parents = {parent.split(".", 2)[2] for parent in node["depends_on"].get("nodes", [])}
        found = (parents, set(node["tags"]), node["config"]["materialized"], node["config"]["contract"]["enforced"])
        assert found == (set(NODES[name].parents), set(NODES[name].tags), NODES[name].kind, NODES[name].has_contract)
        if NODES[name].kind != "seed":
            compiled = re.sub(r'"warehouse"\."(\w+)"\."(\w+)"', r"\1.\2", node["compiled_code"])
            assert compiled.split() == project.model_sql(name).split(), name


def test_an_empty_lake_builds_and_a_second_build_does_nothing(tmp_path):
    for tag in ("sites", "calibration", "grid", "inflow", "results"):
        assert build(tmp_path / DATABASE_NAME, [tag], Sources())
    assert set(read_records(tmp_path / DATABASE_NAME)) == set(NODES)
    assert build(tmp_path / DATABASE_NAME, ["results"], Sources()) == {}


def test_the_marts_of_unused_parts_are_as_empty_as_their_sql_would_leave_them(tmp_path):
    frontiers = {"f": {"total_mw": 20, "points": 2, "cross_validate": False}}
    outcome = run_study(tmp_path, "run", sources=own_source(tmp_path), frontiers=frontiers)
    database = models_database(outcome.workspace)
    assert "int_hydrology_weeks" not in read_records(database)
    left_empty = [node for node in NODES.values() if node.empty_without]
    assert {"break_even", "calibrations", "inflow_scores"} <= {node.name for node in left_empty}
    built = read_records(database)
    with connect(database, read_only=False) as connection:
        for node in project.upstream("results"):
            if node.name not in built:
                connection.execute(f"create view {node.relation} as {project.model_sql(node.name)}")
        assert [node.name for node in left_empty if connection.sql(project.model_sql(node.name)).fetchall()] == []


def test_a_failed_test_stops_the_build(both, tmp_path):
    settings = site_settings(both[0].run.study)
    settings["sources"] *= 2
    with pytest.raises(RunError, match="sources fails its test 'key'"):
        build(tmp_path / DATABASE_NAME, ["sites"], Sources([], settings))


def test_a_broken_contract_stops_the_build(tmp_path, monkeypatch):
    monkeypatch.setitem(NODES["sources"].declared["columns"][0], "data_type", "integer")
    with pytest.raises(RunError, match=r"sources\.source is VARCHAR, and its contract says integer"):
        build(tmp_path / DATABASE_NAME, ["sites"], Sources())


def test_ctrl_c_within_a_model_is_an_interruption(tmp_path, monkeypatch):
    def endless(name):
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        return "select sum(hash(range)) from range(4e8::bigint)"

    monkeypatch.setattr(
        project, "model_sql", lambda name, sql=project.model_sql: (endless if name == "int_sites" else sql)(name)
    )
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
    try:
        with pytest.raises(KeyboardInterrupt):
            build(tmp_path / DATABASE_NAME, ["sites"], Sources())
    finally:
        signal.signal(signal.SIGINT, handler)
    assert read_records(tmp_path / DATABASE_NAME) == {}


def test_no_model_reads_a_later_layer():
    layers = {"lake": 0, "seeds": 0, "staging": 1, "intermediate": 2, "offing_internal": 2, "main": 3, "what_if": 3}
    layer = {name: layers[node.relation.split(".")[0]] for name, node in NODES.items()}
    assert [(name, p) for name, node in NODES.items() for p in node.parents if layer[p] > layer[name]] == []


def test_a_published_view_reads_only_what_is_published():
    published = {name for name, node in NODES.items() if node.relation.startswith(("main.", "offing_internal."))}
    views = [NODES[name] for name in published if NODES[name].kind == "view"]
    assert views and [(view.name, p) for view in views for p in view.parents if p not in published] == []


def test_every_mart_is_described_keyed_and_bounded():
    models = {model["name"]: model for model in declared("models")}
    marts = list(DBT_PROJECT.glob("models/marts/**/*.sql"))
    assert {"sites", "frontier_points"} <= {file.stem for file in marts}
    for file in marts:
        model = models[file.stem]
        assert {name for test in model["data_tests"] for name in test} >= {"key", "bounds"}, file.stem
        assert model["description"] and all(column["description"] for column in model["columns"]), file.stem
