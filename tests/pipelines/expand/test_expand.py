"""`offing expand` from files to tables: against PyPSA, by hand, and on North Carolina."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import yaml

from pipelines.report.page import write_figures
from pipelines.run import status
from pipelines.study import load_study
from tests import grids
from tests.grids import CAPS_T, GAS_USD, GROWTH, HOURS, LOAD_MW, PERIODS, PLANTS, REGIONS, SIZE, SUN, WIND
from tests.support import ROOT, Outcome, hours, run_study, write_study
from warehouse.database import open_published
from warehouse.errors import InputError

ODD = "it's {{ x }} <b>"
DEAR = {"fuel_price": {"gas": 1.5}, "capital_cost": {"s*": 0.8}, "without_limits": "co2"}


def network(gas=1.0, solar=1.0, caps_t=CAPS_T, wind_mw=None):
    """The system of tests/grids.py, written for PyPSA from its figures alone."""
    import pypsa

    n, length_h = pypsa.Network(), np.tile(np.diff([*HOURS, 24]), 3)
    n.set_snapshots(list(HOURS))
    n.investment_periods = list(PERIODS)
    n.snapshot_weightings[:] = np.array([365 * length_h] * 3).T
    n.snapshot_weightings["stores"] = length_h
    n.snapshots.name = "snapshot"  # which pandas has just dropped
    n.investment_period_weightings["objective"] = [sum(1.05 ** (2025 - p - i) for i in range(5)) for p in PERIODS]
    n.investment_period_weightings["years"] = 1

    def series(values, by_period=lambda p: 1):
        return pd.Series([value * by_period(p) for p in PERIODS for value in values], n.snapshots, float)

    for region in REGIONS:
        n.add("Bus", region)
        n.add("Load", region, bus=region, p_set=series(LOAD_MW, GROWTH.get) * SIZE[region])
    for row in PLANTS:
        name, efficiency, life = row["technology"], row.get("efficiency", 1), row["life_years"]
        burnt_t, kept = 0.2 * ("fuel" in row), row.get("capture_share", 0)
        n.add("Carrier", name, co2_emissions=burnt_t * (1 - kept))
        capex = (row["capex_usd_per_kw"] or 0) * (solar if name == "solar" else 1)
        yearly = 1e3 * (capex * 0.05 / (1 - 1.05**-life) + (row["fixed_usd_per_kw_year"] or 0))
        fuel = series([1] * 4, GAS_USD.get) * gas * ("fuel" in row) + burnt_t * kept * row.get("capture_usd_per_t", 0)
        running = fuel / efficiency + (row["variable_usd_per_mwh"] or 0)
        size = {"p_nom_min": 900, "p_nom_max": 900} if "year" in row else {}
        for region in [row["region"]] if row["region"] else REGIONS:
            for year in [row["year"]] if "year" in row else PERIODS:
                label = f"{name} {region} {year}"
                shared = {"build_year": year, "lifetime": life, "capital_cost": yearly, "p_nom_extendable": True}
                if name == "link":
                    n.add("Link", label, bus0=region, bus1=row["to_region"], p_min_pu=-1, **shared)
                    continue
                shared |= size | {"bus": region, "carrier": name, "marginal_cost": running}
                if name == "battery":
                    cyclic = {"cyclic_state_of_charge": True, "cyclic_state_of_charge_per_period": True}
                    n.add(
                        "StorageUnit", label, max_hours=4, efficiency_store=0.85, p_min_pu=-1 / 0.85, **cyclic, **shared
                    )
                else:
                    factors = series({"solar": SUN, "wind": WIND}.get(name, [1] * 4))
                    n.add("Generator", label, efficiency=efficiency, p_max_pu=factors, **shared)
    for period, cap_t in caps_t.items():
        n.add("GlobalConstraint", f"co2 {period}", sense="<=", constant=cap_t, investment_period=period)
    for period, mw in (wind_mw or {}).items():
        mandate = {"type": "tech_capacity_expansion_limit", "carrier_attribute": "wind", "sense": ">=", "constant": mw}
        n.add("GlobalConstraint", f"wind {period}", investment_period=period, **mandate)
    assert n.optimize(multi_investment_periods=True, include_objective_constant=False, log_to_console=False)[0] == "ok"
    return n


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("expand")
    time = hours(24 * 365, "2015-01-01")
    shape = 0.1 + 0.02 * (np.arange(len(time)) % 24)  # by the hour in UTC
    pl.DataFrame({"time": time, "a": shape}).write_parquet(folder / "series.parquet")
    (folder / "sites.csv").write_text(
        "site_id,technology,lat,lon,rated_mw,annual_cost_usd,max_units\na,t,35,-76,10,3e6,20\n"
    )
    tables, temoa = grids.write_plain(folder / "tables"), grids.write_temoa(folder / "system.sqlite")
    expansions = {
        ODD: {
            "system": tables,
            "simulated": True,
            "cases": {
                "dear": DEAR,
                "bare": {"without_technologies": "*"},
                "taxed": {"emission_prices_usd_per_t": {"co2": 80}},
            },
            "portfolios": {"frontier": "f", "region": "coast", "years": [2025, 2037]},
            "hurricanes": grids.write_storms(folder),
        },
        "temoa": {"system": temoa, "hurricanes": grids.write_storms(folder, "proof")},
        "flat": {
            "system": tables,
            "block_starts_h": 6,
            "reserve_margin": 0.5,
            "cases": {"clean": {"emission_limits_t": {"co2": {2020: 0}}}},
        },
    }
    sources = {"s": {"dataset": "capacity_factors", "path": "series.parquet", "sites": "sites.csv"}}
    return run_study(
        folder, "expand", sources=sources, frontiers={"f": {"units": {"t": 20}, "points": 1}}, expansions=expansions
    )


def cost(ran, expansion, case="base"):
    query = "select present_cost_usd from expansion_cases where (expansion, expansion_case) = (?, ?)"
    return ran.sql(query, expansion, case).item()


def test_the_optimum_is_pypsas_from_tables_and_from_temoa_and_in_a_case(ran):
    peer = network()
    assert [cost(ran, ODD), cost(ran, "temoa")] == pytest.approx([peer.objective] * 2, rel=1e-7)
    assert cost(ran, ODD, "dear") == pytest.approx(network(1.5, 0.8, {}).objective, rel=1e-7)
    query = "select technology, sum(new_mw) from expansion_capacity where expansion = ? and expansion_case = 'base'"
    built = dict(ran.sql(f"{query} group by 1", ODD).rows())
    assert built["battery"] > 1 and built["link"] > 1 and built["ccs"] > 1
    assert built["solar"] == pytest.approx(peer.generators.query("carrier == 'solar'").p_nom_opt.sum())
    query = "from expansion_emissions where (expansion, expansion_case, emission, period) = (?, 'base', 'co2', 2035)"
    (last,) = ran.sql(query, ODD).to_dicts()
    assert last["emitted_t"] == pytest.approx(last["limit_t"]) == CAPS_T[2035]
    weight = peer.investment_period_weightings["objective"][2035]
    assert last["marginal_usd_per_t"] == pytest.approx(-peer.global_constraints.mu["co2 2035"] / weight)


def test_dispatch_meets_demand_and_a_tax_is_paid_on_what_is_emitted(ran):
    query = """
        select sum(output_mw) from expansion_dispatch
        where (expansion, expansion_case, period) = (?, ?, 2030) and to_region is null group by start_h order by start_h
    """
    assert ran.sql(query, ODD, "base").to_series().to_list() == pytest.approx([1.4 * 1.2 * mw for mw in LOAD_MW])
    assert ran.sql(query, "flat", "base").item() == pytest.approx(1.4 * 1.2 * np.dot(LOAD_MW, [6, 3, 9, 6]) / 24)
    emitted = ran.sql(
        "select period, emitted_t from expansion_emissions where (expansion_case, emission) = ('taxed', 'co2')"
    )
    tax = sum(80 * t * 1.05 ** (2025 - period - i) for period, t in emitted.rows() for i in range(5))
    assert ran.sql("select sum(emissions_usd) from expansion_cases").item() == pytest.approx(tax) and tax > 0


def test_a_case_without_an_answer_says_so_and_spoils_no_other(ran):
    assert ran.sql("select status, present_cost_usd from expansion_cases where expansion_case = 'bare'").row(0) == (
        "infeasible",
        None,
    )
    assert ran.warned("The case 'bare' of") and ran.warned("No period of 'flat' begins in 2020")


def test_a_plan_comes_with_its_profile_on_the_systems_clock(ran):
    assert ran.warned("taken as UTC-5")
    utc = [np.arange(start + 5, end + 5) % 24 for start, end in zip(HOURS, [*HOURS[1:], 24], strict=True)]
    profile = ran.sql("select output_mw from break_even_profiles order by start_h").to_series()
    assert profile.to_list() == pytest.approx([200 * (0.1 + 0.02 * block.mean()) for block in utc])
    early, late = ran.sql("from break_even order by year").to_dicts()
    assert (early["build_period"], early["capacity_credit"], early["is_simulated"]) == (2025, pytest.approx(0.33), True)
    paid = early["break_even_usd_per_mwh"] * 8766 * 66 * sum(1.05**-year for year in range(15))
    assert (
        paid == pytest.approx(early["saving_usd"]) and early["break_even_usd_per_mwh"] <= late["break_even_usd_per_mwh"]
    )
    assert late["cost_reduction"] == pytest.approx(1 - late["break_even_usd_per_mwh"] * 8766 * 66 / 6e7)


def test_storms_cost_something_unless_they_do_no_damage(ran):
    struck, spared = ran.sql("from hurricane_costs order by expansion").to_dicts()
    assert [spared[f"{key}_cost_usd"] for key in ("calm", "expected", "ignoring")] == pytest.approx(
        [cost(ran, "temoa")] * 3
    )
    assert struck["scenarios"] == 4 and struck["cost_of_storms_usd"] > 1e6 and struck["cost_of_ignoring_usd"] > -1
    damage = ran.sql("from hurricane_damage").filter(expansion=ODD, region="coast", curve="frail", storm_class="low")
    assert damage["damage_share"].item() == pytest.approx(np.average([0.48, 0.66, 0.84], weights=[5, 2, 1]))


def test_the_report_draws_it_and_only_a_changed_case_is_solved_again(ran, tmp_path):
    page = ran.workspace.report.read_text()
    assert "its cost must fall by" in page and "Planning as if none would come adds" in page and ODD not in page
    with open_published(ran.workspace) as connection:
        figures = {file.name: file.read_text() for file in write_figures(connection, "svg", tmp_path)}
    assert all("SIMULATED" in svg for svg in figures.values())
    assert len([name for name in figures if name.startswith("expansion")]) == 6 and "e+308" not in "".join(
        figures.values()
    )
    file = ran.run.study.file
    file.write_text(file.read_text().replace("gas: 1.5", "gas: 1.6"))
    states = status(load_study(file), ran.workspace)
    first_stale = next((s.job, s.detail) for s in states if s.state == "stale")
    assert first_stale == (f"expand {ODD}: dear", f"changed: expansions.{ODD}.cases.dear.fuel_price")


def test_north_carolina_by_day_and_night(shared, tmp_path):
    study = yaml.safe_load((ROOT / "examples/north-carolina-policy.yaml").read_text())["expansions"]["state"]
    study |= {"system": str(shared / "data/north_carolina/power_system/NC_EnergySystem2023.sqlite")}
    study |= {"block_starts_h": [7, 19], "cases": {"no_cap": study["cases"]["no_cap"]}}
    ran = Outcome(write_study(tmp_path, expansions={"state": study}), "expand")
    assert not ran.warnings and -0.2 < ran.sql("select min(cost_change) from expansion_cases").item() < -0.01
    emitted = dict(
        ran.sql(
            "select (emission, period)::varchar, emitted_t from expansion_emissions where expansion_case = 'base'"
        ).rows()
    )
    assert [emitted["(co2_at, 2030)"], emitted["(co2_at, 2050)"], emitted["(co2_capu, 2050)"]] == pytest.approx(
        [26_505_076, 0, 0], abs=5
    )
    first = ran.sql("from expansion_capacity").filter(expansion_case="base", period=2023, technology="Distribution")
    assert first["output_mwh"].sum() == pytest.approx(518.309e9 / 3600, rel=1e-5)


def test_a_mandate_holds_from_the_period_of_its_year_as_in_pypsa(tmp_path):
    cases = {"wind": {"mandates_mw": {"w*": {2032: 4000, 2035: 5000}}}}
    expansion = {"system": grids.write_plain(tmp_path / "tables"), "cases": cases}
    outcome = run_study(tmp_path, "expand", expansions={"e": expansion})
    query = (
        "select sum(capacity_mw) from expansion_capacity where (expansion_case, technology, period) = (?, 'wind', ?)"
    )
    assert not outcome.sql(query, "base", 2030).item()
    assert [outcome.sql(query, "wind", period).item() for period in (2030, 2035)] == pytest.approx([4000, 5000])
    peer = network(wind_mw={2030: 4000, 2035: 5000})
    assert cost(outcome, "e", "wind") == pytest.approx(peer.objective, rel=1e-7)
    cases["wind"] = {"mandates_mw": {"gas": {2030: 1}}}
    with pytest.raises(InputError, match="'gas' is no power station or store"):
        run_study(tmp_path, "expand", expansions={"e": expansion})
    cases["wind"] = {"mandates_mw": {"wind": {2060: 1}}}
    with pytest.raises(InputError, match="2060 is after the system's last year, 2039"):
        run_study(tmp_path, "expand", expansions={"e": expansion})
