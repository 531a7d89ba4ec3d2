"""One key for each plan, the published relations, the wide tables and the dashboard that reads them."""

import pyarrow as pa
import pytest
import yaml

from tests.studies import every_step_sections
from tests.support import ROOT, run_study
from warehouse.dbt.memory import MemoryModels
from warehouse.dbt.project import nodes


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    """Two publications of a study with a case."""
    folder = tmp_path_factory.mktemp("bi")
    sections = every_step_sections(folder) | {"what_if": {"wide": {"frontiers.f.alpha": 0.2}}}
    run_study(folder, "run", **sections)
    sections["frontiers"]["s"]["shares_met"] = [0.8, 0.9]
    return run_study(folder, "run", **sections)


def test_every_table_of_plans_has_their_key(ran):
    query = """
        select schema_name || '.' || table_name as name, 'plan_id' in list(column_name) as has_key from data_dictionary
        group by all having list_has_all(list(column_name), ['frontier', 'point'])
    """
    tables = dict(ran.sql(query).rows())
    assert len(tables) > 40 and all(tables.values())
    for table in tables:
        wrong = f"from {table} where split_part(plan_id, '@', 1) is distinct from frontier || ':' || point"
        assert ran.sql(wrong).is_empty(), table
    assert ran.sql(
        "select plan_id from history.frontier_points where frontier = 's' order by 1"
    ).to_series().to_list() == [
        "s:0@1",
        "s:0@2",
        "s:1@2",
    ]
    assert sorted(ran.sql("from what_if.effects where (frontier, point) = ('f', 0)")["plan_id"]) == ["f:0", "f:0@wide"]


def test_each_relation_joins_every_row_to_exactly_one(ran):
    relations = ran.sql("from data_relations").rows()
    assert ("main", "frontier_allocations", "site_id", "main", "sites") in relations
    assert ("what_if", "frontier_allocations", "plan_id", "what_if", "frontier_points") in relations
    assert ("main", "frontier_allocations", "frontier", "main", "frontiers") not in relations  # a second path
    for schema, table, column, to_schema, to_table in relations:
        query = f"""
            select count(*) from (select distinct {column} from {schema}.{table} where {column} is not null) as child
            where (select count(*) from {to_schema}.{to_table} as parent where parent.{column} = child.{column}) != 1
        """
        assert ran.sql(query).item() == 0, (table, column)


def test_the_wide_tables_add_up_to_the_narrow_ones(ran):
    query = """
        select plan_id, points.capacity_mw, sum(sites.capacity_mw), points.annual_cost_usd,
            plans.annual_cost_usd as wide_usd, plans.sites, count(*)
        from frontier_points as points
        join wide_plans as plans using (plan_id) join wide_plan_sites as sites using (plan_id)
        group by all
    """
    totals = ran.sql(query).rows()
    assert len(totals) == 4
    for _, narrow_mw, wide_mw, narrow_usd, wide_usd, stated_sites, sites in totals:
        assert (wide_mw, wide_usd, stated_sites) == (pytest.approx(narrow_mw), narrow_usd, sites)
    query = """
        select plan_id, is_held_out, avg(output_mw), 1 - sum(unserved_mw) / sum(demand_mw),
            count(*) - count(distinct time)
        from wide_plan_steps group by all order by all
    """
    narrow = """
        select plan_id, is_held_out, mean_mw, share_met, 0 from frontier_checks
        join (select frontier, real_set, holdout_set from frontiers) using (frontier)
        join scenario_sets using (scenario_set) left join frontier_supply using (plan_id, scenario_set)
        where scenario_set in (real_set, holdout_set) order by all
    """
    assert len(ran.sql(narrow)) == 8 and ran.sql(query).rows() == [pytest.approx(row) for row in ran.sql(narrow).rows()]


def test_the_dashboard_asks_only_for_what_is_there(ran):
    def expressions(value):
        if isinstance(value, list):
            return [expression for each in value for expression in expressions(each)]
        return list(value.values()) if isinstance(value, dict) else [value]

    dashboard = yaml.safe_load((ROOT / "examples/superset/dashboard.yaml").read_text("utf-8"))
    keys = ("metric", "metrics", "x", "y", "size", "all_columns", "x_axis", "groupby", "entity", "series")
    for chart in (chart for row in dashboard["rows"] for chart in row["charts"]):
        asked = expressions([value for key, value in chart["settings"].items() if key in keys])
        columns = ", ".join(f"{expression} as c{number}" for number, expression in enumerate(asked))
        assert len(ran.sql(f"select {columns} from {chart['table']} where {chart.get('where', 'true')} group by all"))


def suggested(risk, plans, verdicts, max_total_mw=None):
    """`plans` have some columns of `frontier_points`."""
    models = MemoryModels()

    def give(name, found):
        models.give_empty(name)
        models.connection.execute(f"drop view {nodes()[name].relation}")
        columns = ", ".join(f"{column} {kind}" for column, kind in nodes()[name].column_types.items())
        models.connection.execute(f"create table {nodes()[name].relation} ({columns})")
        if found:
            models.connection.register("found", pa.Table.from_pylist([row | {"frontier": "f"} for row in found]))
            models.connection.execute(f"insert into {nodes()[name].relation} by name from found")

    give("frontiers", [{"risk": risk, "mean_weight": 0, "scenario_set": "s", "max_total_mw": max_total_mw}])
    give("frontier_points", [plan | {"point": i, "plan_id": str(i), "capacity_mw": 1} for i, plan in enumerate(plans)])
    give("frontier_checks", [{"point": i, "scenario_set": "s"} for i in range(len(plans))])
    give("frontier_comparisons", verdicts)
    for name in ("frontier_allocations", "frontier_mixes", "frontier_supply"):
        models.give_empty(name)
    models.build("wide_plans")
    ((point,),) = models.connection.execute("select point from wide_plans where is_suggested").fetchall()
    return point


@pytest.mark.parametrize(
    ("cvars_mw", "real", "chosen"),
    [
        ([10, 12, 13, 14], {(1, 0), (2, 1), (3, 2)}, 3),
        ([10, 12, 13, 14], {(1, 0), (3, 2)}, 1),  # the last step is real, but not from a plan that is worth having
        ([10, 12, 13, 14], {(2, 0)}, 2),  # two steps that are real only together
        ([10, 10.01, 10.02, 10.03], {(1, 0), (2, 0), (3, 0)}, 0),
    ],
)
def test_the_plan_to_build_is_reached_by_real_gains(cvars_mw, real, chosen):
    tested = {"extra_lcoe_usd_per_mwh": 1, "expected_gain_mw": 1}
    verdicts = [
        {"point": a, "compared_with_point": b, "verdict": "real" if (a, b) in real else "unproven"} | tested
        for a in range(4)
        for b in range(a)
    ]
    assert suggested("cvar", [{"cvar_mw": mw, "objective_mw": mw} for mw in cvars_mw], verdicts) == chosen


def test_an_untested_frontier_suggests_its_best_plan_and_a_demand_its_cheapest():
    plans = [{"objective_mw": mw} for mw in (5, 9, 4, 7)]
    assert (suggested("cvar", plans, []), suggested("variance", plans, [])) == (1, 2)
    assert suggested("shortfall", [{"annual_cost_usd": usd} for usd in (5, -3, 9)], []) == 1


def test_a_fleet_of_open_size_must_give_more_for_each_dollar():
    """The third plan is only a larger second."""
    plans = [
        {"cvar_mw": mw, "objective_mw": mw, "annual_cost_usd": usd} for mw, usd in ((10, 100), (15, 120), (18, 150))
    ]
    real = {"verdict": "real", "extra_lcoe_usd_per_mwh": 1, "expected_gain_mw": 1}
    verdicts = [{"point": a, "compared_with_point": b} | real for a in range(3) for b in range(a)]
    assert (suggested("cvar", plans, verdicts), suggested("cvar", plans, [])) == (2, 2)
    assert (suggested("cvar", plans, verdicts, 900), suggested("cvar", plans, [], 900)) == (1, 1)
