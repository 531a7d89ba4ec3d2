import duckdb
import yaml

from warehouse import DBT_PROJECT
from warehouse.database import connect, mount_lake
from warehouse.dbt import empty_marts
from warehouse.dbt.command import DATABASE_NAME, run_dbt


def declared(key):
    return [
        item for file in DBT_PROJECT.glob("models/**/*.yml") for item in yaml.safe_load(file.read_text()).get(key, [])
    ]


def test_unit_tests_pass_and_an_empty_lake_builds(tmp_path):
    mount_lake(tmp_path / DATABASE_NAME, [], {})
    ran = run_dbt(tmp_path, tmp_path / "cache", ["build"])
    assert {item["name"] for item in declared("unit_tests") + declared("models")} <= set(ran)
    query = """
        select table_name, column_index, column_name, data_type, c.comment, t.comment
        from duckdb_columns() as c join duckdb_tables() as t using (table_oid, table_name)
    """
    with connect(tmp_path / DATABASE_NAME) as built, duckdb.connect() as made:
        for folder in ("calibration", "power_system", "inflow"):
            empty_marts.create(made, folder)
        assert set() < set(made.sql(query).fetchall()) <= set(built.sql(query).fetchall())


def test_every_mart_is_described_keyed_and_bounded():
    models = {model["name"]: model for model in declared("models")}
    for file in DBT_PROJECT.glob("models/marts/**/*.sql"):
        model = models[file.stem]
        assert {name for test in model["data_tests"] for name in test} >= {"key", "bounds"}, file.stem
        assert model["description"] and all(column["description"] for column in model["columns"]), file.stem
