"""The tables that sum a study up. The schema `history` has them for each publication, and `what_if` for each case."""

from pathlib import Path

from warehouse.database import Connection, describe, literal, parquet_scan
from warehouse.lake.fingerprints import digest

TABLES = (
    "study",
    "sites",
    "frontiers",
    "frontier_points",
    "frontier_allocations",
    "frontier_checks",
    "frontier_costs",
    "frontier_supply",
    "frontier_parts",
    "frontier_stores",
    "frontier_backups",
    "calibration_scores",
    "expansion_cases",
    "break_even",
    "hurricane_costs",
    "inflow_scores",
)
PLAN_ID = "frontier || ':' || point"  # as the macro plan_id makes it
# What is stored of them. A copy gets a `plan_id` of its own when it is loaded.
STEADY = "columns(lambda c: c not in ('solve_seconds', 'plan_id'))"
# A case also keeps these, which price another case's plan.
CASE_TABLES = (*TABLES, "link_sites", "frontier_centres")
_COMMENTS = """
    select column_name, comment from duckdb_columns()
    where schema_name = 'main' and table_name = ? and column_name not in ('solve_seconds', 'plan_id')
"""


def contents_digest(connection: Connection, tables: tuple[str, ...] = TABLES) -> str:
    query = f"select count(*), sum(hash(t)) from (select {STEADY} from {{}}) as t"
    return digest([connection.execute(query.format(table)).fetchall() for table in tables])


def store(connection: Connection, table: str, file: Path, lead: str = "") -> None:
    """`lead` is SQL for any columns to put before the table's own."""
    connection.execute(f"copy (select {lead} {STEADY} from {table}) to {literal(str(file))}")


def create_copy(connection: Connection, schema: str, table: str, key: str, meaning: str, for_each: str) -> None:
    """Empty, and led by a further column. `key` is SQL for that, such as `0 as publication`."""
    connection.execute(f"create table {schema}.{table} as select {key}, {STEADY} from main.{table} limit 0")
    columns = {key.split()[-1]: meaning} | dict(connection.execute(_COMMENTS, [table]).fetchall())
    describe(connection, f"{schema}.{table}", f"The table {table} {for_each}.", columns)


def name_plans(connection: Connection, schema: str, table: str, suffix: str, example: str) -> None:
    """Give a loaded copy of a table of plans its `plan_id`. `suffix` is SQL for what sets its plans apart."""
    if "plan_id" not in connection.sql(f"from main.{table}").columns:
        return
    connection.execute(f"alter table {schema}.{table} add column plan_id varchar")
    connection.execute(f"update {schema}.{table} set plan_id = {PLAN_ID} || {suffix}")
    meaning = f"The plan's key within this schema, such as {example}."
    connection.execute(f"comment on column {schema}.{table}.plan_id is {literal(meaning)}")


def case_table(table: str) -> str:
    """Its name in the lake."""
    return f"case_{table}"


def store_case(connection: Connection, folder: Path, name: str) -> None:
    for table in CASE_TABLES:
        store(connection, table, folder / f"{case_table(table)}.parquet", f"{literal(name)} as case_name,")


def load_cases(connection: Connection, folders: list[Path]) -> None:
    """Into the schema `what_if`, from folders that `store_case` has filled."""
    connection.execute("begin")
    for table in TABLES:
        create_copy(connection, "what_if", table, "'' as case_name", "The case, as in cases.", "in each case")
        if folders:
            files = [folder / f"{case_table(table)}.parquet" for folder in folders]
            connection.execute(f"insert into what_if.{table} by name from {parquet_scan(files)}")
        name_plans(connection, "what_if", table, "if(case_name = 'base', '', '@' || case_name)", "firm:3@cheap_battery")
    connection.execute("commit")
