"""A user's own dbt project in a workspace, through the commands."""

import json
import shutil

import duckdb
import pytest

from tests import grids
from tests.clients import client
from tests.support import Outcome, offing, write_study
from warehouse.dbt.own.assembly import assemble
from warehouse.dbt.own.files import own_digest, own_files
from warehouse.errors import InputError
from warehouse.workspace import Workspace

CASES = "{{ ref('expansion_cases') }}"
UNIT_TEST = """
unit_tests:
  - name: doubles
    model: doubled
    given: [{input: "ref('expansion_cases')", rows: [{present_cost_usd: 2}]}]
    expect: {rows: [{usd: %d}]}
"""
PROJECT = {
    "dbt_project.yml": "name: mine\nvars: {factor: 2}\nmodels: {mine: {viewed: {materialized: view}}}",
    "packages.yml": "packages: [{local: ../helpers}]",
    "../helpers/dbt_project.yml": "name: helpers",
    "../helpers/macros/times.sql": "{% macro times(value, factor) %}{{ value }} * {{ factor }}{% endmacro %}",
    "../helpers/models/from_package.sql": "select 7 as seven",
    "models/doubled.sql": "select {{ helpers.times('present_cost_usd', var('factor')) }} as usd from " + CASES,
    "models/doubled.yml": UNIT_TEST % 4,
    "models/log.sql": "{{ config(materialized='incremental') }} select present_cost_usd from " + CASES,
    "models/viewed/in_staging.sql": "{{ config(schema='staging') }} select expansion from " + CASES,
    "models/noted.sql": "from {{ source('by_hand', 'notes') }}",
    "models/sources.yml": "sources: [{name: by_hand, schema: main, tables: [{name: notes}]}]",
    "models/helper.py": "print('no model')",
    "snapshots/costs.sql": """
        {% snapshot costs %}
        {{ config(unique_key='expansion', strategy='check', check_cols='all') }}
        select expansion, present_cost_usd from {{ ref('expansion_cases') }}
        {% endsnapshot %}
    """,
}


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def run(folder, discount_rate=0.05):
    expansion = {"system": "system", "discount_rate": discount_rate}
    return Outcome(write_study(folder, expansions={"e": expansion}), "run")


@pytest.fixture(scope="module")
def twice(tmp_path_factory):
    """The folder of a study that has run twice with the project, and the present cost of each run."""
    folder = tmp_path_factory.mktemp("it's own")
    grids.write_plain(folder / "system")
    root = run(folder).workspace.root
    with duckdb.connect(str(root / "warehouse.duckdb")) as connection:
        connection.execute("create table notes as select 'mine' as note")
    write(root, PROJECT)
    with pytest.raises(InputError, match=r"packages\.yml: .*offing dbt -w DIR deps"):
        run(folder)
    installed = offing("dbt", "-w", root, "deps")
    assert installed.returncode == 0, installed.stdout + installed.stderr
    costs = [run(folder, rate).sql("select present_cost_usd from expansion_cases").item() for rate in (0.04, 0.05)]
    return folder, costs


@pytest.fixture
def copy(twice, tmp_path):
    return shutil.copytree(twice[0], tmp_path / "copy")


def test_each_kind_of_model_behaves_as_in_dbt(twice):
    folder, (first, second) = twice
    outcome = run(folder)
    assert outcome.done == [] and first != second
    assert sorted(outcome.sql("from log")["present_cost_usd"]) == sorted([first, second])
    snapshot = outcome.sql("select present_cost_usd, dbt_valid_to is null from costs order by dbt_valid_from")
    assert snapshot.rows() == [(first, False), (second, True)]
    assert outcome.sql("from doubled, staging.in_staging, from_package, noted, notes as own").rows() == [
        (2 * second, "e", 7, "mine", "mine")
    ]
    query = "select table_name, table_type from information_schema.tables where table_schema = 'staging'"
    assert outcome.sql(query).rows() == [("in_staging", "VIEW")]
    assert outcome.sql("from data_dictionary where (schema_name, table_name) = ('main', 'notes')").is_empty()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("models/doubled.yml", UNIT_TEST % 5, r"(?s)doubled\.yml: .*doubles"),
        ("models/python.py", "def model(dbt, session):\n    pass", r"python\.py: this is a Python model"),
        ("models/viewed/private.sql", "from {{ ref('int_sites') }}", r"private\.sql: this view reads .*as a table"),
        ("models/publications.sql", "select 1 as one", r"publications\.sql: main\.publications is Offing's own"),
    ],
    ids=["unit test", "Python", "view of a private model", "name of ours"],
)
def test_what_fails_or_cannot_be_honoured_is_refused_by_name(copy, name, text, message):
    before = (copy / "workspace/warehouse.duckdb").read_bytes()
    write(copy / "workspace", {name: text})
    with pytest.raises(InputError, match=message):
        run(copy)
    assert (copy / "workspace/warehouse.duckdb").read_bytes() == before


def test_rows_outlast_their_model_and_a_program_that_holds_the_file(twice, copy):
    root = copy / "workspace"
    for part in ("models", "snapshots"):
        (root / part).rename(copy / part)
    outcome = run(copy)
    assert outcome.warned("No model builds main.costs, main.log any more") and len(outcome.sql("from log")) == 2
    assert outcome.sql("from information_schema.tables where table_name = 'doubled'").is_empty()
    (copy / "models").rename(root / "models")
    with client(root / "warehouse.duckdb", "write"):
        outcome = run(copy)
    assert len(outcome.sql("from log")) == 3 and len(outcome.sql("from costs")) == 2


def test_plain_dbt_builds_and_documents_a_copy(twice):
    root = twice[0] / "workspace"
    before = (root / "warehouse.duckdb").read_bytes()
    for arguments in (["build", "--select", "+doubled", "log"], ["docs", "generate"]):
        done = offing("dbt", "-w", root, *arguments)
        assert done.returncode == 0, done.stdout + done.stderr
    target = root / ".offing/dbt/target"
    lineage = json.loads((target / "manifest.json").read_text())["parent_map"]
    assert lineage["model.offing.doubled"] == ["model.offing.expansion_cases"]
    assert {"model.offing.doubled", "model.offing.sites"} <= set(
        json.loads((target / "catalog.json").read_text())["nodes"]
    )
    assert offing("dbt", "-w", root, "nonesuch").returncode == 2
    assert (root / "warehouse.duckdb").read_bytes() == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("model-paths: [sql]", r"`model-paths` cannot be honoured.*Set it to \['models'\]"),
        ("quoting: {schema: false}", "`quoting` cannot be honoured"),
        ("models: [a]", "`models` holds no keys"),
        ("a: [", "not valid YAML"),
    ],
)
def test_settings_that_cannot_be_honoured_are_named(tmp_path, text, message):
    write(tmp_path, {"dbt_project.yml": text, "models/a.sql": "select 1"})
    with pytest.raises(InputError, match=rf"dbt_project\.yml: .*{message}"):
        assemble(Workspace(tmp_path), tmp_path / "project")


def test_every_file_of_the_project_counts_and_a_stray_folder_does_not(tmp_path):
    workspace = Workspace(tmp_path)
    write(tmp_path, {"tests/test_mine.py": "", "seeds/a.csv": "a", "snapshots/monday.csv": "a", "models/train.py": ""})
    assert own_files(workspace) == []
    digests = {own_digest(workspace)}
    names = [
        "models/a.sql",
        "dbt_project.yml",
        "packages.yml",
        "dbt_packages/p/dbt_project.yml",
        "dbt_packages/p/macros/m.sql",
    ]
    for name in names:
        write(tmp_path, {name: "a: 1"})
        digests.add(own_digest(workspace))
    assert len(digests) == 1 + len(names)
