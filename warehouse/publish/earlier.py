"""Reading a warehouse that an earlier release published, which lacks the tables and columns added since."""

from warehouse.database import Connection, open_published, quoted
from warehouse.dbt.project import model_sql, nodes
from warehouse.publish.summaries import PLAN_ID
from warehouse.workspace import Workspace

_STEP = "(select step_hours from scenario_sets where scenario_set = stored.scenario_set)"
_OWN = "(select {} from frontiers where frontier = stored.frontier)"
_PLAIN_STORE = {
    "part": "'store'",
    "part_number": "0",
    "discharge_efficiency": "1",
    "loss_per_hour": "0",
    "cyclic": "false",
}
# Added columns that follow from the old ones. All others are NULL.
_DERIVED = {
    "scenario_sets": {"is_held_out": "scenario_set = 'holdout'"},
    "frontiers": {
        "one_hub": "false",
        "step_hours": _STEP,
        "real_set": f"if({_STEP} = 24 and scenario_set != 'holdout', 'history', scenario_set)",
        "holdout_set": f"if({_STEP} = 24 and scenario_set != 'holdout', (select any_value(scenario_set) "
        "from scenario_sets where scenario_set = 'holdout'), null)",
        "tail": f"printf('worst %g%% of %s', alpha * 100, if({_STEP} = 24, 'days', {_STEP} || '-hour steps'))",
    },
    "frontier_checks": {"step_hours": _STEP, "is_comparable": f"{_STEP} = {_OWN.format('step_hours')}"},
    "run_notes": {"is_accepted": "false"},
    "study": {"day_timezone": "'UTC'", "day_offset_h": "0"},
    "scenario_steps": {"local_time": "time"},
    "frontier_mixes": {"tail": _OWN.format("tail")},
    "frontier_stores": _PLAIN_STORE,
    "frontier_dispatch": dict.fromkeys(["backup_mw", "bought_mw", "sold_mw", "running_cost_usd", "emissions_t"], "0"),
}
# Before `frontier_stores`, a frontier's own figures were only in its settings.
_STORES_OF_FRONTIERS = f"""
    select
        own.device,
        coalesce(own.annual_cost_usd_per_mw, built_in.annual_cost_usd_per_mw) as annual_cost_usd_per_mw,
        coalesce(own.annual_cost_usd_per_mwh, built_in.annual_cost_usd_per_mwh) as annual_cost_usd_per_mwh,
        coalesce(own.efficiency, built_in.efficiency) as efficiency,
        built_in.dollar_year,
        own.frontier,
        null::double as annual_cost_usd_per_charge_mw,
        {", ".join(f"{value} as {column}" for column, value in _PLAIN_STORE.items())}
    from (
        select
            frontier,
            settings ->> '$.storage.device' as device,
            (settings ->> '$.storage.annual_cost_usd_per_mw')::double as annual_cost_usd_per_mw,
            (settings ->> '$.storage.annual_cost_usd_per_mwh')::double as annual_cost_usd_per_mwh,
            (settings ->> '$.storage.efficiency')::double as efficiency
        from frontiers
        where json_type(settings, '$.storage') = 'OBJECT'
    ) as own
    left join stores as built_in using (device)
"""
# Before `frontier_parts`, a plan had one store at most.
_PARTS_OF_PLANS = """
    select frontier, point, part, part_number, 'store' as kind, storage_mw as mw, storage_mwh as mwh,
        storage_mw as charge_mw, storage_cost_usd as annual_cost_usd
    from frontier_costs join frontier_stores using (frontier)
"""


def open_as_current(workspace: Workspace) -> Connection:
    """The published warehouse, with today's tables and columns. Temporary views supply them; the file is unchanged."""
    connection = open_published(workspace)
    query = """
        select table_name, list(column_name) from duckdb_columns()
        where database_name = current_database() and schema_name = 'main' group by 1
    """
    stored = dict(connection.execute(query).fetchall())
    database = quoted(connection.execute("select current_database()").fetchall()[0][0])
    marts = {name: node for name, node in nodes().items() if node.has_contract and node.relation == f"main.{name}"}
    for name in dict.fromkeys([*_DERIVED, *marts]):
        derived = _DERIVED.get(name, {}) | ({"plan_id": PLAN_ID} if name in stored else {})
        added = [
            f"({derived.get(column, 'null')})::{data_type} as {quoted(column)}"
            for column, data_type in marts[name].column_types.items()
            if column not in stored.get(name, [])
        ]
        if added:
            columns = ", ".join(added)
            view = f"*, {columns} from {database}.main.{name} as stored" if name in stored else f"{columns} limit 0"
            connection.execute(f"create temporary view {name} as select {view}")
    if "stores" in stored and "frontier_stores" not in stored:
        connection.execute(f"create or replace temporary view frontier_stores as {_STORES_OF_FRONTIERS}")
    if "frontier_parts" not in stored:
        connection.execute(f"create or replace temporary view frontier_parts as {_PARTS_OF_PLANS}")
    if "wide_plans" not in stored:
        connection.execute(f"create or replace temporary view wide_plans as {model_sql('wide_plans')}")
    return connection
