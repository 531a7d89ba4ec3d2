"""Each number that leads the report, against the narrow tables that it comes from."""

import re

import numpy as np
import polars as pl
import pytest

import offing
from cli.summary import summarise
from pipelines.drawing.colours import colours_for
from pipelines.drawing.units import Units
from tests.first_screen import cards, check_numbers
from tests.studies import every_step_sections
from tests.support import hours, own_source, run_study

USD_PER_EUR = 1.25
BAND_PU = """
    select cvar_mw_p05 / capacity_mw as low, cvar_mw_p95 / capacity_mw as high
    from frontier_checks join frontier_points using (plan_id) where scenario_set = 'history' and plan_id = '{}'
"""
BATTERY = {"annual_cost_usd_per_mw": 30000, "annual_cost_usd_per_mwh": 20000, "efficiency": 0.8}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    """Every kind of question, in euros."""
    folder = tmp_path_factory.mktemp("first")
    sections = every_step_sections(folder)
    prices = 60 + 50 * np.sin(np.arange(1600) / 3)
    pl.DataFrame({"time": hours(1600, "2015-01-01", 6), "price_usd_per_mwh": prices}).write_csv(folder / "prices.csv")
    sections["sources"]["prices"] = {"dataset": "prices", "path": "prices.csv", "timezone": "UTC"}
    del sections["technologies"]["t"]["wakes"]  # which a critical line refuses
    supply = {"risk": "shortfall", "scenarios": "fine", "continuous": True}
    sections["frontiers"] = {
        "f": {"units": {"t": 8}, "points": 3, "radius_km": 40, "link": {"mw": 40, "annual_cost_usd": 1e6}},
        "buyer": supply
        | {
            "demand": "load",
            "storage": BATTERY,
            "backup": {"name": "gas", "annual_cost_usd_per_mw": 5e4, "usd_per_mwh": 90},
            "market": {"prices": "prices", "buy_mw": 20, "fee_usd_per_mwh": 5},
            "shares_met": [0.9, 0.6],
        },
        "seller": supply | {"demand": 0, "total_mw": 30, "market": {"prices": 200, "sell_mw": 25}, "shares_met": 0},
        "steady": {"risk": "variance", "units": {"t": 8}, "points": 2},
        "energy": {"units": {"t": 8}, "points": 2, "mean_weight": 1, "link": {"mw": 30}, "cross_validate": False},
        "line": {"risk": "variance", "method": "critical_line"},
    }
    sections["what_if"] = {"dear": {"frontiers.buyer.backup.usd_per_mwh": 200}}
    return run_study(folder, "run", currency={"code": "EUR", "usd_per_unit": USD_PER_EUR}, **sections)


def one(ran, query):
    return ran.sql(query).row(0, named=True)


def plan_of(ran, frontier, which):
    return one(
        ran,
        f"""
            select *, annual_cost_usd / {USD_PER_EUR} as eur, lcoe_usd_per_mwh / {USD_PER_EUR} as eur_per_mwh,
                (select count(*) from frontier_allocations where plan_id = points.plan_id) as sites,
                count(*) over () as plans
            from frontier_points as points where frontier = '{frontier}' order by {which}, point
        """,
    )


def site_count(plan):
    """A lone site is named."""
    return [plan["sites"]] if plan["sites"] > 1 else []


def gap(plan):
    return [plan["gap"]] if plan["gap"] > 5e-7 else []


def test_firm_output(ran):
    card = cards(ran.workspace)["f"]
    plan = plan_of(ran, "f", "plan_id not in (select plan_id from wide_plans where is_suggested)")
    build = [48, *site_count(plan), plan["eur"], plan["eur_per_mwh"]]
    band = [0.9, plan["expected_cvar_mw_p05"], plan["expected_cvar_mw_p95"]]
    check_numbers(card["question"], [48, 40, 40, 0.05])
    check_numbers(card["lead"], [*build, plan["mean_mw"], plan["expected_cvar_mw"], *band, 0.05])
    check_numbers(card["figures"], [48, plan["eur"], plan["eur_per_mwh"], plan["expected_cvar_mw"], 0.05])
    other = plan_of(ran, "f", "-cvar_mw" if plan["point"] == 0 else "point")
    named = [other["point"]] if other["point"] else []
    rival = [*named, other["expected_cvar_mw"], other["eur_per_mwh"]]
    check_numbers(card["reason"], [plan["point"], 3, *rival, *gap(plan)])
    assert card["lead"].startswith("Build ") and card["lead"].count(". ") == 1


def test_least_variance_and_most_energy(ran):
    card = cards(ran.workspace)["steady"]
    plan = plan_of(ran, "steady", "std_mw")
    build = [48, *site_count(plan), plan["eur"], plan["eur_per_mwh"]]
    band = [0.9, plan["expected_cvar_mw_p05"], plan["expected_cvar_mw_p95"]]
    check_numbers(card["lead"], [*build, plan["mean_mw"], plan["expected_cvar_mw"], *band, 0.05])
    check_numbers(card["figures"], [48, plan["eur"], plan["eur_per_mwh"], plan["std_mw"]])

    card = cards(ran.workspace)["energy"]
    plan = plan_of(ran, "energy", "-mean_mw")
    link = one(ran, f"from frontier_links where plan_id = '{plan['plan_id']}' and scenario_set = 'history'")
    gwh = link["delivered_mwh_per_year"] / 1000
    check_numbers(card["lead"], [48, *site_count(plan), plan["eur"], plan["eur_per_mwh"], gwh, link["share_curtailed"]])
    check_numbers(card["figures"], [48, plan["eur"], plan["eur_per_mwh"], gwh])

    card = cards(ran.workspace)["line"]
    plan = plan_of(ran, "line", "std_mw")
    firm = [plan["cvar_pu"], 0.9, *one(ran, BAND_PU.format(plan["plan_id"])).values(), 0.05]
    check_numbers(card["lead"], [1, *site_count(plan), plan["mean_pu"], *firm])
    check_numbers(card["figures"], [plan["mean_pu"], plan["std_pu"]])


def test_a_demand_suggests_its_cheapest_plan_and_states_its_question(ran):
    card = cards(ran.workspace)["buyer"]
    plan = plan_of(ran, "buyer", "annual_cost_usd")
    assert plan["share_met_target"] == 0.6
    demand = one(
        ran, "select avg(demand_mw) as mean, max(demand_mw) as peak from scenario_demand where scenario_set = 'fine'"
    )
    offers = [30 / USD_PER_EUR, 20 / USD_PER_EUR, 0.8, 50 / USD_PER_EUR, 90 / USD_PER_EUR, 20, 5 / USD_PER_EUR]
    check_numbers(card["question"], [0.6, 0.9, demand["mean"] * 8.766, demand["peak"], *offers])
    of_plan = f"from frontier_supply where plan_id = '{plan['plan_id']}' order by scenario_set != 'fine'"
    own, unseen = ran.sql(of_plan).to_dicts()
    sizes = [plan["storage_mw"], plan["storage_mwh"]] if plan["storage_mw"] > 1e-2 else []
    sizes += [plan["backup_mw"]] if plan["backup_mw"] > 1e-2 else []
    price = own["cost_usd_per_mwh_served"] / USD_PER_EUR
    build = [plan["capacity_mw"], *site_count(plan), *sizes, plan["eur"], price]
    check_numbers(card["lead"], [*build, own["share_met"], unseen["share_met"]])
    check_numbers(card["figures"], [plan["capacity_mw"], plan["eur"], price, own["share_met"]])
    dearest = one(ran, "from frontier_supply where frontier = 'buyer' and scenario_set = 'fine' order by -share_met")
    check_numbers(card["reason"], [plan["point"], 2, 0.9, dearest["cost_usd_per_mwh_served"] / USD_PER_EUR, *gap(plan)])


def test_a_plant_that_only_sells(ran):
    card = cards(ran.workspace)["seller"]
    plan = plan_of(ran, "seller", "point")
    gwh = one(
        ran,
        "select avg(sold_mw) * 8.766 as gwh from frontier_dispatch where frontier = 'seller' and scenario_set = 'fine'",
    )
    check_numbers(card["question"], [200 / USD_PER_EUR, 25])
    check_numbers(card["lead"], [30, *site_count(plan), gwh["gwh"], -plan["eur"]])
    check_numbers(card["figures"], [30, -plan["eur"], gwh["gwh"]])


def test_a_buyer_is_told_the_price_of_buying_it_all_and_how_long_its_record_is(tmp_path):
    """The prices cover 20 of the weather's 60 days. Three days in four cost 45 with the fee, and the fourth nothing."""
    prices = {"time": hours(20, "2015-01-01", 24), "price_usd_per_mwh": [40.0, 40, 40, -30] * 5}
    pl.DataFrame(prices).write_csv(tmp_path / "prices.csv")
    sources = own_source(tmp_path, 60) | {"spot": {"dataset": "prices", "path": "prices.csv", "timezone": "UTC"}}
    supply = {"risk": "shortfall", "demand": 2, "shares_met": 0.5, "continuous": True}
    market = {"prices": "spot", "buy_mw": 2, "fee_usd_per_mwh": 5}
    ran = run_study(tmp_path, "run", sources=sources, frontiers={"s": supply | {"market": market}})
    assert "Buying it all would cost $33.75 per MWh." in cards(ran.workspace)["s"]["reason"]
    assert "the climate of the 20 days that the plans rest on" in ran.workspace.report.read_text("utf-8")


def test_a_calibration(ran):
    card = cards(ran.workspace)["c"]
    fit = one(ran, "from calibration_scores")
    figures = [fit["holdout_r2"], fit["holdout_mae"], fit["calm_bias"], fit["peak_bias"]]
    first, last = ran.sql("select min(time)::date::varchar, max(time)::date::varchar from calibration_series").row(0)
    assert f"of 100 MW, from {first} to {last}?" in card["question"]
    check_numbers(card["lead"], figures)
    check_numbers(card["figures"], figures)


def test_an_expansion(ran):
    card = cards(ran.workspace)["e"]
    query = """
        select sum(new_mw) as mw from expansion_capacity where role in ('generation', 'storage')
        group by technology having mw > 1e-3 order by mw desc
    """
    built = ran.sql(query)["mw"].to_list()
    eur = one(ran, "from expansion_cases")["present_cost_usd"] / USD_PER_EUR
    best = one(ran, "from break_even order by cost_reduction, -break_even_usd_per_mwh")
    price = best["break_even_usd_per_mwh"] / USD_PER_EUR
    worth = [best["point"], 2030, price, best["lcoe_usd_per_mwh"] / USD_PER_EUR, best["cost_reduction"]]
    last_period = ran.sql("select max(period) from expansion_capacity").item()
    check_numbers(card["lead"], [*built[:3], sum(built[3:]), last_period, eur, *worth])
    storms = one(ran, "from hurricane_costs")["cost_of_storms_usd"] / USD_PER_EUR
    check_numbers(card["figures"], [sum(built), last_period, eur, price, storms])


def test_the_terminal_leads_with_the_same_sentences(ran, capsys):
    summarise(ran.run)
    printed = " ".join(capsys.readouterr().out.split())
    leads = [printed.index(card["lead"]) for card in cards(ran.workspace).values()]
    assert len(leads) == 8 and leads == sorted(leads)
    assert leads[-1] < printed.index("Could change the answer:") < printed.index("Frontier 'f'")
    assert "Money is in EUR, at 1.25 US dollars each." in printed and "$" not in printed


def test_no_dollar_is_left_in_another_currency(ran):
    page = ran.workspace.report.read_text("utf-8")
    shown = page[page.index("<main>") : page.index("</main>")]
    assert "€" in shown and "$" not in re.sub(r'<details class="more">.*?</details>', "", shown)


def test_a_technology_has_one_colour_in_every_figure(ran):
    def scales(part):
        if isinstance(part, dict):
            if part.get("color", {}) and isinstance(part["color"], dict):
                yield part["color"].get("field"), part["color"].get("scale", {})
            yield from (found for key, value in part.items() if key != "data" for found in scales(value))
        elif isinstance(part, list):
            yield from (found for value in part for found in scales(value))

    charts = offing.connect(ran.workspace.root).charts()
    names = ["t", "gas", "store", *ran.sql("select distinct technology from expansion_capacity")["technology"]]
    pairs = [
        pair
        for chart in charts.values()
        for field, scale in scales(chart.spec)
        if field in ("technology", "name", "part")
        for pair in zip(scale["domain"], scale["range"], strict=True)
        if pair[0] in names
    ]
    assert len(pairs) > 20 and len(set(pairs)) == len(dict(pairs)) == len(set(dict(pairs).values()))


def test_usual_technologies_get_their_usual_colours_whatever_else_there_is():
    alone = colours_for(["Offshore wind"])
    among = colours_for(["a", "Offshore wind", "onshore_wind", "pv"])
    assert among["Offshore wind"] == alone["Offshore wind"] and len(set(among.values())) == 4


def test_a_building_reads_in_kw(tmp_path, capsys):
    supply = {"risk": "shortfall", "demand": 0.002, "storage": BATTERY, "shares_met": 0.95, "continuous": True}
    ran = run_study(
        tmp_path, "run", sources=own_source(tmp_path, 60), frontiers={"s": supply | {"technologies": ["wind"]}}
    )
    plan = plan_of(ran, "s", "point")
    card = cards(ran.workspace)["s"]
    check_numbers(card["question"], [0.95, 2, 0.002 * 8766, 30, 20, 0.8])
    price = one(ran, "from frontier_supply")["cost_usd_per_mwh_served"]
    check_numbers(card["figures"], [1000 * plan["capacity_mw"], plan["annual_cost_usd"], price, 0.95])
    summarise(ran.run)
    page = ran.workspace.report.read_text("utf-8")
    for text in (capsys.readouterr().out, page[page.index("<main>") : page.index("<summary>Assumptions and")]):
        assert " kW" in text and not re.search(r"\bMW\b|M\$", text)


def test_a_study_without_a_question_leads_with_its_sites(tmp_path):
    ran = run_study(tmp_path, "run", sources=own_source(tmp_path, 60))
    best = one(ran, "from sites order by lcoe_usd_per_mwh")
    card = cards(ran.workspace)["sites"]
    assert best["site_id"] in card["lead"]
    check_numbers(card["lead"], [8, 8, best["lcoe_usd_per_mwh"], best["mean_capacity_factor"]])
    check_numbers(card["figures"], [8, best["mean_capacity_factor"], best["lcoe_usd_per_mwh"]])


@pytest.mark.parametrize(
    ("units", "usd", "text"),
    [
        (Units(), 12_345_678_900, "$12.3 billion"),
        (Units(), -1_500_000, "\N{MINUS SIGN}$1.50 million"),
        (Units(), -0.2, "$0"),
        (Units("EUR", 1.25), 1_000_000, "€800,000"),
        (Units("DKK", 0.15), 300_000, "DKK\N{NO-BREAK SPACE}2.00 million"),
    ],
)
def test_money_is_told_at_the_stated_rate(units, usd, text):
    assert units.money(usd) == text
