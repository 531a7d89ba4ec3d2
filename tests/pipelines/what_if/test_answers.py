"""The tables of a study's cases, against separate runs and plain calculations."""

import re

import numpy as np
import polars as pl
import pytest
import yaml
from polars.testing import assert_frame_equal

from pipelines.report.page import figure_specs
from tests import cases
from tests.support import ROOT, Outcome, contents, offing, run_study
from warehouse.publish.earlier import open_as_current
from warehouse.publish.summaries import TABLES

MWH = "frontiers.supply.storage.annual_cost_usd_per_mwh"
LIMITS = [{"technology": "wind", "max_mw": 6}]
CHANGES = {
    "base": {},
    "store=2000": {MWH: 2000},
    "store=40000": {MWH: 40000},
    "dear_wind": {"sources.fleet.sites": "dear_wind.csv"},
    "weather": {"sources.fleet.path": "other.parquet"},
    "little_wind": {"frontiers.supply.limits": LIMITS[0], "frontiers.firm.limits": LIMITS[0]},
}
WHAT_IF = {"store": {MWH: [2000, 40000]}} | {name: CHANGES[name] for name in ("dear_wind", "weather", "little_wind")}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cases")
    sections = cases.sections(folder)
    return folder, sections, run_study(folder, "run", **sections, what_if=WHAT_IF)


def test_each_case_equals_a_separate_run_of_the_edited_study(study, tmp_path):
    folder, sections, outcome = study
    assert outcome.sql("select case_name, status from what_if.cases").rows() == [(name, "done") for name in CHANGES]
    for name, changes in CHANGES.items():
        alone = folder / "alone.yaml"
        alone.write_text(yaml.safe_dump({"name": "test"} | cases.edited(sections, changes), sort_keys=False))
        separate = Outcome(alone, "run", tmp_path / "alone")
        for table in TABLES:
            expected = separate.sql(f"select columns(lambda c: c != 'solve_seconds') from {table} order by all")
            found = cases.of_case(outcome, table, name)
            if (
                "frontier" in found.columns
                and name.startswith(("store", "dear"))
                and table not in ("frontiers", "frontier_stores")
            ):
                # These go on from the base's cuts, so their supply may be another plan within the gap.
                assert found.schema == expected.schema
                if table in ("frontier_points", "frontier_costs"):
                    assert found["annual_cost_usd"].to_list() == pytest.approx(
                        expected["annual_cost_usd"].to_list(), rel=cases.GAP
                    )
                found, expected = (each.filter(pl.col("frontier") == "firm") for each in (found, expected))
            assert_frame_equal(found, expected)
        if name == "base":
            ours = contents(outcome.workspace.database)
            theirs = contents(separate.workspace.database)
            of_every_schema = ("data_dictionary", "data_relations")
            assert all(ours[key] == theirs[key] for key in theirs if key[0] == "main" and key[1] not in of_every_schema)
    costs = outcome.sql(
        "select distinct annual_cost_usd from what_if.frontier_points where frontier = 'supply' and point = 1"
    )
    assert len(costs) == len(CHANGES)


def share_met(output_mw, demand_mw, store_mw, store_mwh, efficiency):
    level_mwh = unserved_mwh = 0.0
    for spare_mw in output_mw - demand_mw:
        if spare_mw >= 0:
            level_mwh = min(store_mwh, level_mwh + efficiency * min(spare_mw, store_mw))
        else:
            drawn_mw = min(-spare_mw, store_mw, level_mwh)
            level_mwh -= drawn_mw
            unserved_mwh += -spare_mw - drawn_mw
    return 1 - unserved_mwh / (demand_mw * len(output_mw))


def in_case(study, row, name):
    """A stored plan's units, output and cost in a case, from that case's own files."""
    folder, sections, outcome = study
    source = cases.edited(sections, CHANGES[row["true_case"]])["sources"]["fleet"]
    query = "select site_id, units from what_if.frontier_allocations where case_name = ? and frontier = ? and point = ?"
    units = dict(outcome.sql(query, name, row["frontier"], row["point"]).rows())
    series = pl.read_parquet(folder / source["path"])
    costs_usd = dict(pl.read_csv(folder / source["sites"]).select("site_id", "annual_cost_usd").rows())
    output_mw = sum(2 * count * series[site].to_numpy() for site, count in units.items())
    wind_mw = 2 * sum(units.get(site, 0) for site in cases.IDS[::2])
    return wind_mw, output_mw, sum(count * costs_usd[site] for site, count in units.items())


def test_regret_of_a_supply_is_a_plain_calculation(study):
    _, sections, outcome = study

    def tried(row, name):
        wind_mw, output_mw, fleet_usd = in_case(study, row, name)
        query = "select mw, mwh from what_if.frontier_parts where case_name = ? and point = ?"
        mw, mwh = outcome.sql(query, name, row["point"]).row(0)
        usd_per_mwh = cases.edited(sections, CHANGES[row["true_case"]])["frontiers"]["supply"]["storage"][
            "annual_cost_usd_per_mwh"
        ]
        return wind_mw, share_met(output_mw, 10, mw, mwh, 0.9), fleet_usd + 20_000 * mw + usd_per_mwh * mwh

    regrets = outcome.sql("from what_if.regrets where frontier = 'supply'").to_dicts()
    assert len(regrets) == 2 * len(CHANGES) ** 2
    for row in regrets:
        wind_mw, share, cost_usd = tried(row, row["plan_case"])
        if row["true_case"] == "little_wind" and wind_mw > 6:
            assert (row["outcome"], row["regret_usd"], row["annual_cost_usd"]) == ("not_allowed", None, None)
            continue
        assert (row["share_met"], row["annual_cost_usd"]) == pytest.approx((share, cost_usd), rel=1e-7)
        if share < [0.9, 0.99][row["point"]] - 1e-6:
            assert (row["outcome"], row["regret_usd"]) == ("misses_target", None)
        else:
            own_usd = tried(row, row["true_case"])[2]
            assert row["outcome"] == "meets_target"
            assert row["regret_usd"] == pytest.approx(cost_usd - own_usd, abs=cases.GAP * cost_usd)
            assert row["regret_usd"] == 0 or row["regret_usd"] == pytest.approx(cost_usd - own_usd, rel=1e-6)
    assert {row["outcome"] for row in regrets} == {"meets_target", "misses_target", "not_allowed"}
    assert sum(bool(row["regret_usd"]) for row in regrets) > 10

    def badness(name):
        own = [row for row in regrets if (row["plan_case"], row["point"]) == (name, 1)]
        return sum(row["regret_usd"] is None for row in own), max(row["regret_usd"] or 0 for row in own)

    worst = outcome.sql("from what_if.worst_regrets where frontier = 'supply' and point = 1 order by rank").to_dicts()
    assert [(row["cases_missed"] + row["cases_not_allowed"], row["regret_usd"]) for row in worst] == sorted(
        map(badness, CHANGES)
    )
    assert badness(worst[0]["plan_case"]) == min(map(badness, CHANGES))


def test_regret_of_firm_output_is_the_distance_to_the_true_frontier(study):
    def tried(row, name):
        wind_mw, output_mw, cost_usd = in_case(study, row, name)
        return wind_mw, cost_usd / 8766 / output_mw.mean(), np.sort(output_mw)[: cases.STEPS // 20].mean()

    regrets = study[2].sql("from what_if.regrets where frontier = 'firm'").to_dicts()
    assert len(regrets) == 3 * len(CHANGES) ** 2
    for row in regrets:
        wind_mw, lcoe, firm_mw = tried(row, row["plan_case"])
        if row["true_case"] == "little_wind" and wind_mw > 6:
            assert row["outcome"] == "not_allowed"
            continue
        _, lcoes, firms_mw = zip(*(tried(row | {"point": point}, row["true_case"]) for point in range(3)), strict=True)
        assert (row["lcoe_usd_per_mwh"], row["objective_mw"]) == pytest.approx((lcoe, firm_mw), rel=1e-7)
        assert row["regret_mw"] == pytest.approx(
            max(np.interp(lcoe, lcoes, firms_mw) - firm_mw, 0), abs=cases.GAP * firm_mw
        )
    assert sum(bool(row["regret_mw"]) for row in regrets) > 10


def test_effects_swings_and_choices_follow_from_the_plans(study):
    outcome = study[2]
    costs = dict(
        outcome.sql("select case_name, cost_usd_per_mwh_served from what_if.frontier_supply where point = 1").rows()
    )
    query = """
        select what_if, lowest, highest from what_if.swings
        where frontier = 'supply' and point = 1 and measure = ? order by rank
    """
    swings = outcome.sql(query, "cost_change_usd_per_mwh").rows()
    for entry, lowest, highest in swings:
        changes = [cost - costs["base"] for name, cost in costs.items() if name.startswith(entry)]
        assert (lowest, highest) == pytest.approx((min(changes), max(changes)))
    widths = [max(highest, 0) - min(lowest, 0) for _, lowest, highest in swings]
    assert len(swings) == len(WHAT_IF) and widths == sorted(widths, reverse=True)
    assert outcome.sql(
        "select distinct swing from what_if.swings where frontier = 'firm' and what_if = 'store'"
    ).rows() == [(0,)]

    built = outcome.sql("from what_if.frontier_allocations where frontier = 'supply' and point = 1")[
        "site_id"
    ].to_list()
    query = """
        select name, cases_built, verdict from what_if.choices
        where frontier = 'supply' and point = 1 and kind = 'site'
    """
    verdicts = {0: "never", len(CHANGES): "always"}
    expected = [(site, built.count(site), verdicts.get(built.count(site), "sometimes")) for site in cases.IDS]
    assert outcome.sql(query).rows() == expected


def test_the_report_draws_the_tornado_the_sweep_and_the_map(study):
    outcome = study[2]
    with open_as_current(outcome.workspace) as connection:
        specs = figure_specs(connection)
    assert {f"{figure}-{name}" for figure in ("tornado", "sweeps", "choices") for name in ("supply", "firm")} <= set(
        specs
    )
    query = "select case_name, cost_change_usd_per_mwh from what_if.effects where frontier = 'supply' and point = 0"
    changes = dict(outcome.sql(query).rows())
    bars = specs["tornado-supply"]["hconcat"][0]["layer"][0]["data"]["values"]
    assert len(bars) == 5 and all(bar["change"] == pytest.approx(changes[bar["case"]], rel=1e-5) for bar in bars)
    (least,) = outcome.sql(
        "select plan_case from what_if.worst_regrets where frontier = 'supply' and point = 0 and rank = 1"
    ).row(0)
    assert f"The plan of “{least}” " in outcome.workspace.report.read_text("utf-8")


def test_compare_sets_a_case_beside_the_base(study):
    outcome = study[2]
    shown = offing("compare", "store=2000", "-w", outcome.workspace.root)
    query = """
        select cost_change_usd_per_mwh from what_if.effects
        where case_name = 'store=2000' and frontier = 'supply' and point = 1
    """
    assert f"{MWH}: 10000 -> 2000" in shown.stdout and "SIMULATED" in shown.stdout, shown.stderr
    assert f"{outcome.sql(query).item():+#.4g}" in shown.stdout
    firm = shown.stdout.split("Frontier 'firm'")[1].split("Frontier 'supply'")[0]
    assert "none" in firm and "+" not in firm
    shown = offing("compare", "weather", "base", "-w", outcome.workspace.root)
    assert "sources.fleet.path: other.parquet -> series.parquet" in shown.stdout
    refused = offing("compare", "wether", "-w", outcome.workspace.root)
    assert refused.returncode == 2 and "Did you mean 'weather'?" in refused.stderr


def test_the_manual_is_true_of_cases(study):
    outcome = study[2]
    pages = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    queries = [query for query in re.findall(r"```sql\n(.*?)```", pages, re.DOTALL) if "what_if." in query]
    assert queries and all(len(outcome.sql(query)) for query in queries)
    tables = outcome.sql("from data_dictionary where schema_name = 'what_if'")
    assert [name for name in set(tables["table_name"]) if not re.search(rf"`(what_if\.)?{name}`", pages)] == []
    assert tables["description"].null_count() == 0
