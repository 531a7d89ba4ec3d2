"""The tables that describe a warehouse: every column, and every relation by which its tables join."""

from warehouse.database import Connection, describe
from warehouse.dbt.project import nodes
from warehouse.publish import summaries

INTERNAL_SCHEMA = "offing_internal"  # what the long tables are views of. It is published, and not offered.
TABLES_AND_VIEWS = """
    select schema_name, table_name as name, 'table' as kind, comment, database_name from duckdb_tables()
    union all
    select schema_name, view_name, 'view', comment, database_name from duckdb_views() where not internal
"""
_DICTIONARY = {
    "schema_name": "The schema: main, history, what_if, or one of your own dbt models'.",
    "table_name": "The table.",
    "table_description": "What one of its rows is.",
    "position": "The column's place in the table, from 1.",
    "column_name": "The column.",
    "data_type": "Its SQL type.",
    "description": "What it holds.",
}
_RELATIONS = {
    "schema_name": "The schema of the table that refers to another.",
    "table_name": "That table.",
    "column_name": "The column to join on, which has this name in both tables.",
    "to_schema_name": "The schema of the table that it refers to.",
    "to_table_name": "That table, in which each value of the column names one row.",
}
# For each schema, the columns that name one row of some table.
_KEYS = {
    "main": {
        "plan_id": "main.frontier_points",
        "frontier": "main.frontiers",
        "site_id": "main.sites",
        "scenario_set": "main.scenario_sets",
        "calibration": "main.calibrations",
    },
    "history": {"plan_id": "history.frontier_points", "publication": "main.publications"},
    "what_if": {"plan_id": "what_if.frontier_points", "case_name": "what_if.cases"},
}
_OF_A_PLAN = ("frontier", "publication", "case_name")  # a table with a `plan_id` reaches these through its plan


def our_relations() -> set[str]:
    """All that a run builds apart from a user's own models, as schema.table."""
    copies = {f"{schema}.{table}" for schema in ("history", "what_if") for table in summaries.TABLES}
    added = {"main.publications", "main.data_dictionary", "main.data_relations"}
    return {node.relation for node in nodes().values()} | copies | added


def write_dictionary(connection: Connection) -> None:
    """It lists all that a run builds, so it also tells the next run which tables are the user's."""
    _write_relations(connection)
    columns = ", ".join(f"{name} {'integer' if name == 'position' else 'varchar'}" for name in _DICTIONARY)
    connection.execute(f"create table data_dictionary ({columns})")
    describe(connection, "data_dictionary", "One row per column of each table that a run builds.", _DICTIONARY)
    connection.execute(f"""
        insert into data_dictionary
        select c.schema_name, c.table_name, r.comment, column_index, column_name, data_type, c.comment
        from duckdb_columns() as c
        join ({TABLES_AND_VIEWS}) as r
            on (r.database_name, r.schema_name, r.name) = (c.database_name, c.schema_name, c.table_name)
        where c.schema_name != '{INTERNAL_SCHEMA}'
        order by c.schema_name != 'main', c.schema_name, c.table_name, column_index
    """)


def _write_relations(connection: Connection) -> None:
    query = """
        select schema_name || '.' || table_name, list(column_name) from duckdb_columns()
        where database_name = current_database() group by all order by all
    """
    ours = our_relations()
    tables = {table: columns for table, columns in connection.execute(query).fetchall() if table in ours}
    relations = []
    for table, columns in tables.items():
        schema, name = table.split(".")
        parents = {
            column: parent
            for column, parent in _KEYS.get(schema, {}).items()
            if column in columns and parent != table and parent in tables
        }
        for column, parent in parents.items():
            if not ("plan_id" in parents and column in _OF_A_PLAN):
                relations.append([schema, name, column, *parent.split(".")])
    connection.execute(f"create table data_relations ({', '.join(f'{name} varchar' for name in _RELATIONS)})")
    describe(connection, "data_relations", "One row per join of many rows to one, on a single column.", _RELATIONS)
    columns = [list(column) for column in zip(*relations, strict=True)]
    if columns:
        connection.execute(f"insert into data_relations select {', '.join(['unnest(?)'] * len(columns))}", columns)
