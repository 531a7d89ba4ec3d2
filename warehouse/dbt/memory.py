"""Building a few of the project's models in memory, from rows that stand in for those further up."""

import duckdb
import pyarrow as pa

from warehouse.database import Connection, quoted
from warehouse.dbt import project
from warehouse.dbt.build import check_tests, create_schemas, select_of
from warehouse.dbt.project import Node


class MemoryModels:
    """Nodes are known by their names in `project.nodes`. A source that is not given is empty."""

    def __init__(self) -> None:
        self.connection: Connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        self.connection.execute("set TimeZone = 'UTC'; set enable_progress_bar = false")
        self.connection.execute("set preserve_insertion_order = false")  # as in dbt/profiles.yml
        create_schemas(self.connection)
        self._present: set[str] = set()

    def close(self) -> None:
        self.connection.close()

    def give(self, name: str, table: pa.Table) -> None:
        """It needs only the columns that are read of it. It is not copied."""
        given = f"given {name}"
        self.connection.register(given, table)
        self._create(project.nodes()[name], "view", f"from {quoted(given)}")

    def give_empty(self, name: str, column_types: dict[str, str] | None = None) -> None:
        """By default with the columns that the project declares for it."""
        node = project.nodes()[name]
        types = column_types or node.column_types
        columns = ", ".join(f"null::{data_type} as {quoted(column)}" for column, data_type in types.items())
        self._create(node, "view", f"select {columns} limit 0")

    def build(self, name: str) -> None:
        """Build a model, and whatever it reads that is not there yet. A table must pass its tests."""
        if name in self._present:
            return
        node = project.nodes()[name]
        if node.kind == "source":
            self.give_empty(name)
            return
        for parent in node.parents:
            self.build(parent)
        if node.kind == "view":
            self._create(node, "view", select_of(node))
        else:
            self._create(node, "table", select_of(node))
            check_tests(self.connection, node)

    def _create(self, node: Node, kind: str, query: str) -> None:
        self.connection.execute(f"create {kind} {node.relation} as {query}")
        self._present.add(node.name)
