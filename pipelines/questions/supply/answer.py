"""What the first screen says of a supply: the question as it was put, the plan, and what to expect of it."""

import json
from typing import TYPE_CHECKING

from pipelines.drawing.charts import KeyFigure, joined, percent
from pipelines.drawing.units import Units
from pipelines.questions.story import Row
from pipelines.questions.supply.tables import met
from pipelines.solver.problem import HOURS_PER_YEAR
from warehouse.database import rows

if TYPE_CHECKING:
    from pipelines.questions.supply.story import SupplyStory

_SOME = 1e-7  # of the demand
_TRADES = {"buy_mw": "buying", "sell_mw": "selling"}
_REST = {
    "share_from_backup": "comes from backup plant",
    "share_bought": "is bought",
    "share_unserved": "is left to another supply, which is not in that cost",
}
_DEMAND = """
    select count(*) as steps, avg(demand_mw) as mean_mw, max(demand_mw) as peak_mw,
        sum(demand_mw * greatest(price_usd_per_mwh + $4, 0)) / nullif(sum(demand_mw), 0) as bought_usd_per_mwh
    from frontier_dispatch where frontier = $1 and point = $2 and scenario_set = $3
"""


def _stated_market(story: "SupplyStory") -> Row:
    return json.loads(story.frontier["settings"]).get("market") or {}


def demand_of(story: "SupplyStory") -> Row:
    """Over the steps that it is planned on, with the mean price of buying it all."""
    fee_usd_per_mwh = _stated_market(story).get("fee_usd_per_mwh", 0)
    given = [story.name, story.plans[0]["point"], story.frontier["scenario_set"], fee_usd_per_mwh]
    return rows(story.connection, _DEMAND, given)[0]


def buying_all(story: "SupplyStory") -> str:
    """What a plan is up against. Nothing if the market cannot serve the peak."""
    demand = demand_of(story)
    if demand["bought_usd_per_mwh"] is None or _stated_market(story).get("buy_mw", 0) < demand["peak_mw"]:
        return ""
    return f"Buying it all would cost {story.units.cents(demand['bought_usd_per_mwh'])} per MWh."


def question(story: "SupplyStory") -> str:
    stated = json.loads(story.frontier["settings"])
    stores = rows(story.connection, "from frontier_stores where frontier = ? order by part_number", [story.name])
    backups = rows(story.connection, "from frontier_backups where frontier = ? order by part_number", [story.name])
    offers = [_store(store, story.units) for store in stores] + [_backup(backup, story.units) for backup in backups]
    if stated.get("market"):
        offers.append(_market(stated["market"], story.units))
    asked = "Which plant earns most on the market?"
    if stated["demand"] != 0:
        asked = f"What is the cheapest way to {_target(story)} {_demand(story)}?"
    return f"{asked} On offer: {'; '.join(offers)}." if offers else asked


def _target(story: "SupplyStory") -> str:
    """Of every point, so also of those that Offing chose and those that have no plan."""
    query = "select share_met_target from frontier_points where frontier = ?"
    shares = [point["share_met_target"] for point in rows(story.connection, query, [story.name])]
    if not any(shares):
        return "supply"
    ends = dict.fromkeys(percent(share) if share else "0%" for share in (min(shares), max(shares)))
    return f"meet {' to '.join(ends)} of"


def _demand(story: "SupplyStory") -> str:
    if not story.plans:
        return "the demand"
    demand = demand_of(story)
    energy = story.units.yearly_energy.text(demand["mean_mw"] * HOURS_PER_YEAR)
    peak = story.units.power.text(demand["peak_mw"])
    if demand["peak_mw"] <= demand["mean_mw"] * (1 + 1e-9):
        return f"a flat demand of {peak}, or {energy} a year"
    return f"a demand of {energy} a year, with a peak of {peak}"


def _store(store: Row, units: Units) -> str:
    prices = [
        f"{units.cents(store[column] / 1000)} per {per}"
        for column, per in (
            ("annual_cost_usd_per_mw", "kW"),
            ("annual_cost_usd_per_charge_mw", "kW of charging"),
            ("annual_cost_usd_per_mwh", "kWh"),
        )
        if store[column] is not None
    ]
    round_trip = store["efficiency"] * store["discharge_efficiency"]
    return f"{store['part']} at {joined(prices)} a year, {round_trip:.0%} efficient"


def _backup(backup: Row, units: Units) -> str:
    fixed = units.cents(backup["annual_cost_usd_per_mw"] / 1000)
    return f"{backup['part']} at {fixed} per kW a year and {units.cents(backup['usd_per_mwh'])} per MWh"


def _market(market: Row, units: Units) -> str:
    trades = [f"{verb} up to {units.power.text(market[key])}" for key, verb in _TRADES.items() if market.get(key)]
    words = "a market" if isinstance(market["prices"], str) else f"a market at {units.cents(market['prices'])} per MWh"
    if trades:
        words += f", {joined(trades)}"
    fee = market.get("fee_usd_per_mwh")
    return f"{words}, with a fee of {units.cents(fee)} per MWh bought" if fee else words


def what_to_build(story: "SupplyStory", plan: Row) -> str:
    phrases = [f"{joined(story.fleet(plan))} {story.where(plan)}"] if plan["sites"] else []
    parts = story.built_parts(plan)
    if parts:
        phrases.append(", and ".join(parts))
    build = f"Build {', with '.join(phrases)}" if phrases else ""
    if story.only_sells:
        return f"{build}." if build else "Build nothing: no plant pays for itself at these prices."
    cost = f"{story.units.money(plan['annual_cost_usd'])} a year"
    return f"{build or 'Build nothing, and buy it all'}, for {cost} in all, or {story.cost_per_mwh(plan)}."


def what_to_expect(story: "SupplyStory", plan: Row) -> str:
    if story.only_sells:
        sold = story.units.yearly_energy.text(plan["sold_mwh_per_year"])
        return f"It sells {sold} a year, and {story.balance(plan['annual_cost_usd'])} after all its costs."
    others = []
    if met(plan["worst_year_share_met"]) not in ("", met(plan["share_met"])):
        others.append(f"{met(plan['worst_year_share_met'])} in the worst year")
    if plan["holdout_share_met"] is not None:
        others.append(f"{met(plan['holdout_share_met'])} on unseen years")
    meets = f"The fleet meets {met(plan['share_met'])} of the demand"
    if others:
        meets += f" ({', '.join(others)})"
    rest = [words for column, words in _REST.items() if (plan[column] or 0) > _SOME]
    return f"{meets}, and the rest {' or '.join(rest)}." if rest else f"{meets}."


def key_figures(story: "SupplyStory", plan: Row) -> list[KeyFigure]:
    units = story.units
    fleet = KeyFigure(units.power.text(plan["capacity_mw"]), "of fleet to build")
    if story.only_sells:
        return [
            fleet,
            KeyFigure(units.money(-plan["annual_cost_usd"]), "profit a year"),
            KeyFigure(units.yearly_energy.text(plan["sold_mwh_per_year"]), "sold a year"),
        ]
    return [
        fleet,
        KeyFigure(units.money(plan["annual_cost_usd"]), "a year, in all"),
        KeyFigure(units.cents(plan["cost_usd_per_mwh_served"]), "per MWh served"),
        KeyFigure(met(plan["share_met"]), "of the demand met by the fleet"),
    ]
