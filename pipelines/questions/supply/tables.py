"""The report's tables of plans that meet a demand."""

from pipelines.drawing.charts import Rows, Table, fixed, number, percent
from pipelines.drawing.units import Units


def met(share: float | None) -> str:
    """Purchases that go into a store, or are sold again, can come to more than the demand."""
    return percent(share and max(share, 0))


def supply_tables(plans: Rows, units: Units) -> list[Table]:
    tables = [_table_of_plans(plans, units)]
    if any(plan["must_serve_all"] for plan in plans):
        tables.append(_table_of_running(plans, units))
    if any(plan["has_rule"] for plan in plans):
        tables += [_table_of_parts(plans, units), _table_of_rule(plans, units)]
    return [table for table in tables if table.rows]


def _table(plans: Rows, columns: dict[str, list[str]]) -> Table:
    return Table.of_columns({"Plan": [str(plan["point"]) for plan in plans]} | columns)


def _table_of_plans(plans: Rows, units: Units) -> Table:
    columns = {
        "Share met": [met(plan["share_met"]) for plan in plans],
        "In the worst year": [met(plan["worst_year_share_met"]) for plan in plans],
        "On held-out years": [met(plan["holdout_share_met"]) for plan in plans],
        f"{units.budget} a year": [units.budget.cell(plan["annual_cost_usd"]) for plan in plans],
        f"{units.price} served": [units.price.fixed(plan["cost_usd_per_mwh_served"], ",.2f") for plan in plans],
        f"{units.price} of the step": [units.price.fixed(plan["last_percent_usd_per_mwh"], ",.0f") for plan in plans],
        f"Fleet {units.power}": [units.power.cell(plan["capacity_mw"]) for plan in plans],
        f"Store {units.power}": [units.power.cell(plan["storage_mw"] or None) for plan in plans],
        f"Store {units.energy}": [units.energy.cell(plan["storage_mwh"] or None) for plan in plans],
        "Curtailed": [fixed(plan["share_curtailed"], ".0%") for plan in plans],
    }
    if not any(plan["must_serve_all"] for plan in plans):
        columns["Short hours a year"] = [number(plan["shortfall_hours_per_year"], 2) for plan in plans]
        columns[f"Backup {units.power} to serve them"] = [units.power.cell(plan["backup_needed_mw"]) for plan in plans]
    return _table(plans, columns)


def _table_of_running(plans: Rows, units: Units) -> Table:
    columns = {
        f"Backup {units.power}": [units.power.cell(plan["backup_mw"] or None) for plan in plans],
        "From backup": [fixed(plan["share_from_backup"] or None, ".2%") for plan in plans],
        "Bought": [fixed(plan["share_bought"] or None, ".2%") for plan in plans],
        f"{units.energy} sold a year": [units.energy.cell(plan["sold_mwh_per_year"] or None) for plan in plans],
        "Tonnes of CO2 a year": [number(plan["emissions_t_per_year"]) for plan in plans],
        f"{units.budget} a year when held out": [units.budget.cell(plan["holdout_cost_usd"]) for plan in plans],
        "Dearest year": [fixed(plan["dearest_year"], "d") for plan in plans],
        f"{units.budget} in it": [units.budget.cell(plan["dearest_year_cost_usd"]) for plan in plans],
    }
    return _table(plans, columns)


def _table_of_parts(plans: Rows, units: Units) -> Table:
    parts = [part for plan in plans for part in plan["parts"] if part["is_built"]]
    columns = {
        "Plan": [str(part["point"]) for part in parts],
        "Part": [part["part"] for part in parts],
        units.power.name: [units.power.cell(part["mw"]) for part in parts],
        f"{units.power} of charging": [units.power.cell(part["charge_mw"]) for part in parts],
        units.energy.name: [units.energy.cell(part["mwh"]) for part in parts],
        f"{units.energy} delivered a year": [units.energy.cell(part["delivered_mwh_per_year"]) for part in parts],
        "Full-load hours": [number(part["full_load_hours"]) for part in parts],
        "Cycles a year": [number(part["cycles_per_year"]) for part in parts],
    }
    return Table.of_columns(columns, text_columns=2)


def _table_of_rule(plans: Rows, units: Units) -> Table:
    columns = {
        "Met with foresight": [met(plan["share_met"]) for plan in plans],
        "Met by a simple rule": [met(plan["rule_share_met"]) for plan in plans],
        f"{units.budget} a year with foresight": [units.budget.cell(plan["annual_cost_usd"]) for plan in plans],
        f"{units.budget} by the rule": [units.budget.cell(plan["rule_cost_usd_per_year"]) for plan in plans],
        "Unserved by the rule": [fixed(plan["rule_share_unserved"], ".3%") for plan in plans],
        f"Further backup {units.power} to serve that": [
            units.power.cell(plan["rule_backup_needed_mw"] or None) for plan in plans
        ],
    }
    return _table(plans, columns)
