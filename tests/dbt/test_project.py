import yaml

from warehouse import DBT_PROJECT
from warehouse.database import mount_lake
from warehouse.dbt import DATABASE_NAME, run_dbt


def declared(key):
    return [
        item for file in DBT_PROJECT.glob("models/**/*.yml") for item in yaml.safe_load(file.read_text()).get(key, [])
    ]


def test_unit_tests_pass_and_an_empty_lake_builds(tmp_path):
    mount_lake(tmp_path / DATABASE_NAME, [], {})
    ran = run_dbt(tmp_path, tmp_path / "cache", ["build"])
    assert {item["name"] for item in declared("unit_tests") + declared("models")} <= set(ran)


def test_every_mart_is_described_keyed_and_bounded():
    models = {model["name"]: model for model in declared("models")}
    for file in DBT_PROJECT.glob("models/marts/**/*.sql"):
        model = models[file.stem]
        assert {name for test in model["data_tests"] for name in test} >= {"key", "bounds"}, file.stem
        assert model["description"] and all(column["description"] for column in model["columns"]), file.stem
