"""The export to PyPSA, opened and solved by PyPSA itself."""

import duckdb
import pypsa
import pytest

from pipelines.export.pypsa import write_pypsa
from tests.support import own_source, run_study


@pytest.fixture(scope="module", params=[100, 800], ids=["part of a year", "several years"])
def ran(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pypsa")
    frontiers = {"firm": {"units": {"wind": 6, "wave": 5}, "points": 1}}
    return run_study(folder, sources=own_source(folder, request.param), frontiers=frontiers), request.param


def exported(outcome, folder, change=None):
    """The firmest plan as a network, after an SQL `change` to a copy of the tables."""
    with duckdb.connect() as connection:
        connection.execute(f"attach '{outcome.workspace.database}' as published (read_only)")
        tables = ["frontier_points", "frontier_allocations", "sites", "sources", "capacity_factors", "scenario_sets"]
        for table in (
            *tables,
            "study",
            "frontiers",
            "scenario_steps",
            "frontier_tranches",
            "wake_capacity_factors",
            "frontier_dispatch",
        ):
            connection.execute(f"create table {table} as from published.{table}")
        if change:
            connection.execute(change)
        (written,) = write_pypsa(connection, None, None, folder, outcome)
    with pypsa.option_context("general.allow_network_requests", False):  # or it looks for a newer PyPSA
        return pypsa.Network(written)


def test_pypsa_finds_our_cost_per_mwh(ran, tmp_path):
    outcome, days = ran
    network = exported(outcome, tmp_path)
    # A load that takes all the plan's output, and a dear plant for the rest.
    network.add("Load", "demand", bus="shore", p_set=1000)
    network.add("Generator", "backup", bus="shore", carrier="AC", p_nom=1000, marginal_cost=500)
    assert network.optimize(include_objective_constant=False, log_to_console=False) == ("ok", "optimal")
    cost_usd = network.statistics.capex().sum()
    energy_mwh = network.statistics.supply()["Generator"][["wind", "wave"]].sum()
    ours = outcome.sql("from frontier_points where point = ?", network.meta["point"])["lcoe_usd_per_mwh"].item()
    assert cost_usd / energy_mwh == pytest.approx(ours, rel=1e-6)
    assert network.meta["years"] == pytest.approx(days / 365.25)


def test_hours_that_are_left_out_cost_nothing(ran, tmp_path):
    outcome, days = ran
    gap = "delete from capacity_factors where time between '2015-01-11' and '2015-01-20 23:00'"
    whole, gappy = exported(outcome, tmp_path), exported(outcome, tmp_path, gap)
    ratios = gappy.generators.capital_cost / whole.generators.capital_cost
    assert ratios.tolist() == pytest.approx([(days - 10) / days] * 2) and outcome.warned("240 hours are left out")


def test_a_plan_without_costs_is_exported_with_a_warning(ran, tmp_path):
    outcome, _ = ran
    network = exported(outcome, tmp_path, "update frontier_allocations set annual_cost_usd = null")
    assert network.generators.capital_cost.tolist() == [0, 0] and outcome.warned("no costs for wave, wind")


def test_the_network_has_a_name_and_a_version(ran, tmp_path, caplog):
    network = exported(ran[0], tmp_path)
    assert network.name == f"firm-{network.meta['point']}" and "v0.0.0" not in caplog.text
