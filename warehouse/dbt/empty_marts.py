"""Marts that are known to be empty, made straight from their contracts. dbt would take seconds over them."""

import yaml

from warehouse import DBT_PROJECT
from warehouse.database import Connection
from warehouse.publish.publication import describe


def create(connection: Connection, folder: str) -> None:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    for file in sorted((DBT_PROJECT / "models" / "marts" / folder).glob("*.yml")):
        for model in yaml.load(file.read_text("utf-8"), loader).get("models", []):
            columns = ", ".join(f'"{column["name"]}" {column["data_type"]}' for column in model["columns"])
            connection.execute(f"create table {model['name']} ({columns})")
            descriptions = {column["name"]: column["description"] for column in model["columns"]}
            describe(connection, model["name"], model["description"], descriptions)
