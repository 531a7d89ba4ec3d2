"""Temoa's own systems against its objectives, and what plans are worth to one of them."""

import numpy as np
import polars as pl
import pytest

from pipelines.ingest.systems.temoa import read_temoa
from pipelines.run import status
from pipelines.study import load_study
from tests import grids, temoa_cases
from tests.support import hours, run_study, write_study
from tests.temoa_cases import CHANGED, PUBLISHED, Case, M, U, rows
from warehouse.errors import InputError
from warehouse.study.power_system import Expansion

# Utopia as version 3.1 has it: other names, and seasons and capacity factors for each period.
AS_3_1 = """
    create table TimeSegmentFraction as select period, season, tod, segment_fraction * hours / 24 as segfrac
        from time_season, time_of_day, time_period where flag = 'f';
    create table TimeSeason as select period, time_season.sequence, season
        from time_season, time_period where flag = 'f';
    create table CapacityFactorTech as select period, f.* from capacity_factor_tech as f, time_period where flag = 'f';
    drop table time_season; drop table capacity_factor_tech; alter table cost_invest rename to CostInvest;
"""
CASES = PUBLISHED | CHANGED | {"utopia 3.1": Case(U, PUBLISHED["utopia 4"].objective, AS_3_1)}
TIME, RANDOM = hours(24 * 728, "2015-01-01"), np.random.default_rng(0)
WIND, YEAR_MW = RANDOM.uniform(0, 1, len(TIME)).round(3), RANDOM.uniform(500, 1500, 24 * 364).round(1)
OFFERED = {"frontier": ["windy", "steady"], "years": 2000, "life_years": 20, "utc_offset_h": 0}
OFFERED |= {"seasons": {"inter": [3, 4, 5], "summer": [6, 7, 8], "winter": [9, 10, 11, 12, 1, 2]}}


@pytest.fixture(scope="module")
def ran(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("temoa")
    expansions = {name: temoa_cases.write(shared, case, folder / f"{name}.sqlite") for name, case in CASES.items()}
    pl.DataFrame({"time": TIME, "a": WIND, "b": 1.0}).write_parquet(folder / "series.parquet")
    pl.DataFrame({"time_utc": TIME[: len(YEAR_MW)], "load_mw": YEAR_MW}).write_parquet(folder / "load.parquet")
    sites = "site_id,technology,rated_mw,annual_cost_usd,max_units\na,wind,10,3e6,20\nb,firm,10,3e6,20\n"
    (folder / "sites.csv").write_text(sites)
    sources = {
        "s": {"dataset": "capacity_factors", "path": "series.parquet", "sites": "sites.csv"},
        "load": {"dataset": "demand", "path": "load.parquet", "repeat_year": True},
    }
    frontiers = {"windy": {"units": {"wind": 20, "firm": 0}}, "steady": {"units": {"firm": 5, "wind": 0}}}
    priced = Case(U, 0, CHANGED["reserve"].sql + CHANGED["emission cost"].sql)
    expansions["valued"] = temoa_cases.write(shared, priced, folder / "valued.sqlite")
    expansions["valued"] |= {"first_hour": 6, "portfolios": OFFERED}
    frontiers = {name: frontier | {"points": 1} for name, frontier in frontiers.items()}
    return run_study(folder, "expand", sources=sources, frontiers=frontiers, expansions=expansions)


def test_every_objective_is_temoas(ran):
    ours = dict(
        ran.sql("select expansion, present_cost_usd / 1e6 from expansion_cases where expansion != 'valued'").rows()
    )
    assert ours == pytest.approx({name: case.objective for name, case in CASES.items()}, rel=1e-7)
    assert len({case.objective for case in (PUBLISHED | CHANGED).values()}) == len(
        PUBLISHED | CHANGED
    )  # each rule binds
    assert ran.warned("utopia 4.sqlite: Temoa keeps `time_sequencing` in its configuration")


def test_a_plan_is_built_in_version_4_just_under_its_break_even_and_not_just_over(ran):
    system, offers = grids.market_of(ran.run, "valued")
    assert len(offers) == 2
    query = """
        select break_even_usd_per_mwh * 8766 * mean_mw from break_even join frontier_points using (frontier, point)
        order by frontier
    """
    for offer, yearly_usd in zip(offers, ran.sql(query).to_series(), strict=True):
        assert [grids.is_built(system, offer, 2000, share * yearly_usd) for share in (0.99, 1.01)] == [True, False]


def test_the_capacity_credit_is_the_load_that_a_plan_can_carry(ran):
    steady, windy = ran.sql("from break_even order by frontier").to_dicts()
    assert (steady["capacity_credit"], steady["credit_method"]) == (1, "elcc")
    # Two years of 52 weeks, in which three hours a year are five whole ones.
    carried_mw = grids.carried_mw(np.tile(YEAR_MW, 2), 200 * WIND, 5)
    assert 200 * windy["capacity_credit"] == pytest.approx(carried_mw, abs=1e-3) and 0 < carried_mw < 100


def test_the_break_even_is_the_sum_of_its_parts_and_follows_the_demand(ran):
    plans = ran.sql("from break_even").to_dicts()
    assert len(plans) == 2
    for row in plans:
        parts = [row[f"{part}_usd_per_mwh"] for part in ("energy", "capacity", "emissions")]
        assert sum(parts) == pytest.approx(row["break_even_usd_per_mwh"]) and min(parts) > 0
    assert "What the break-even is made of" in ran.workspace.report.read_text()
    file = ran.run.study.file
    file.write_text(file.read_text().replace("utc_offset_h: 0", "utc_offset_h: 0\n      loss_of_load_h_per_year: 9"))
    assert next(s.job for s in status(load_study(file), ran.workspace) if s.state == "stale") == "expand valued"


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (
            Case(U, 0, rows("efficiency_variable", "'utopia', 'inter', 'day', 'HCO', 'E01', 1990, 'ELC', 1")),
            "not honour efficiency_variable",
        ),
        (Case(U, 0, rows("limit_capacity", "'utopia', 2000, 'E0l', 'le', 1")), "no technology or group .* 'E0l'"),
        (
            Case(U, 0, "update limit_capacity set operator = '<=' where rowid = 1"),
            "limit_capacity, row 1: operator is '<='",
        ),
        (Case(U, 0, "update metadata set value = 5 where element = 'DB_MAJOR'"), "schema of Temoa 5"),
        (
            Case(U, 0, AS_3_1 + "update CapacityFactorTech set factor = 0 where period = 2000"),
            "differs between periods",
        ),
        (Case(U, 0, rows("lifetime_survival_curve", "'utopia', 2000, 'E01', 2000, 0.9")), "does not fit its life"),
        (Case(M, 0, "update linked_tech set driven_tech = 'EFI'"), "has no EFI of the same vintage"),
        (Case(temoa_cases.S, 0, "delete from time_season_sequential where seas_seq = 'summer'"), "Make them agree"),
    ],
    ids=range(8),
)
def test_a_faulty_database_is_refused_with_its_place(shared, tmp_path, case, message):
    keys = temoa_cases.write(shared, case, file := tmp_path / "s.sqlite")
    with pytest.raises(InputError, match=message):
        read_temoa(file, Expansion(**keys), print)


@pytest.mark.parametrize(
    ("demands", "keys", "message"),
    [
        ("ab", {}, "Add `demand`, one of a, b"),
        ("a", {"demand": "a", "capacity_credit": 0.1}, "'demand' does not apply beside `capacity_credit`"),
        ("", {"loss_of_load_h_per_year": 1}, "does not apply without a source of demand"),
    ],
)
def test_it_must_be_clear_against_which_demand_a_plan_is_firm(tmp_path, demands, keys, message):
    sources = {name: {"dataset": "demand", "path": "load.csv"} for name in demands}
    expansions = {"e": {"system": "t", "portfolios": {"frontier": "f"} | keys}}
    with pytest.raises(InputError, match=message):
        load_study(write_study(tmp_path, sources=sources, frontiers={"f": {"total_mw": 1}}, expansions=expansions))
