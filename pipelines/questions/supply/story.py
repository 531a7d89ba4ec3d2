"""Telling of a frontier that meets a demand."""

from collections.abc import Iterator
from operator import itemgetter

from pipelines.drawing.charts import Figure, Rows, Table, dollars, fixed, number, percent
from pipelines.questions.story import Column, Part, Row, Story
from pipelines.questions.supply.figures import cost_figure, mix_figure
from warehouse.database import Connection, rows

_PLANS = """
    select points.*, supply.* exclude (frontier, point, scenario_set, share_met), unseen.share_met as holdout_share_met,
        unseen.share_unserved as holdout_share_unserved, unseen.cost_usd_per_year as holdout_cost_usd,
        exists (from frontier_rule_dispatch where frontier = $1) as has_rule
    from frontier_points as points
    join frontiers using (frontier)
    join frontier_supply as supply using (frontier, point, scenario_set)
    left join (from frontier_supply where scenario_set = $2) as unseen using (frontier, point)
    where frontier = $1
    order by points.share_met_target, point
"""
_PARTS = """
    select parts.*, delivered_mwh_per_year, full_load_hours, cycles_per_year,
        mw > 1e-4 * max(mw) over (partition by point) and mwh is distinct from 0 as is_built  -- or a residue of solving
    from frontier_parts as parts
    left join (from frontier_part_use where scenario_set = $2 and not is_by_rule) using (frontier, point, part)
    where frontier = $1 order by point, part_number
"""
_SOME = 1e-9  # of the demand


class SupplyStory(Story):
    goal = "least cost"
    limit_unit = "$ a year"
    section = "Meeting the demand"
    columns = (
        Column("point", "point", "d"),
        Column("share_met_target", "target", ".3%"),
        Column("share_met", "met", ".3%"),
        Column("worst_year_share_met", "worst year", ".3%"),
        Column("holdout_share_met", "on holdout", ".3%"),
        Column("annual_cost_usd", "$ a year", ",.0f"),
        Column("cost_usd_per_mwh_served", "$/MWh", ".2f"),
        Column("capacity_mw", "fleet MW", ",.1f"),
        Column("storage_mw", "store MW", ",.1f"),
        Column("storage_mwh", "store MWh", ",.1f"),
        Column("backup_mw", "backup MW", ",.1f"),
        Column("status", "status", "s"),
        Column("gap", "gap", ".2%"),
    )

    @classmethod
    def read_plans(cls, connection: Connection, frontier: Row) -> Rows:
        plans = rows(connection, _PLANS, [frontier["frontier"], frontier["holdout_set"]])
        parts = rows(connection, _PARTS, [frontier["frontier"], frontier["scenario_set"]])
        return [plan | {"parts": [part for part in parts if part["point"] == plan["point"]]} for plan in plans]

    @property
    def only_sells(self) -> bool:
        return self.plans[0]["share_met"] is None

    def best_plan(self) -> Row:
        """That which meets most of the demand."""
        return self.plans[-1]

    def terminal_cells(self, plan: Row) -> Row:
        has_backup = any(part["kind"] == "backup" for part in plan["parts"])
        cells = plan if has_backup else plan | {"backup_mw": None}
        shares = ("share_met", "worst_year_share_met", "holdout_share_met")
        return cells | {key: max(plan[key], 0) for key in shares if plan[key]}

    def headline(self) -> str:
        if not self.plans:
            return f"No plan of “{self.name}” meets that much of the demand."
        sentences = list(self._of_seller() if self.only_sells else self._of_buyer())
        gaps = [plan["gap"] for plan in self.plans if plan["status"] != "optimal" and plan["gap"]]
        if gaps:
            sentences.append(
                f"The search did not finish, so a plan may be up to {number(100 * max(gaps), 2)}% too dear."
            )
        return " ".join(sentences)

    def _of_seller(self) -> Iterator[str]:
        (plan,) = self.plans
        if plan["annual_cost_usd"] == 0:
            yield f"In “{self.name}”, no plant pays for itself at these prices."
            return
        sold = f"sells {number(plan['sold_mwh_per_year'])} MWh a year"
        yield f"In “{self.name}”, the best plant {sold}, and {_balance(plan['annual_cost_usd'])} after all its costs."
        yield f"That takes {self._what_it_takes(plan)}."
        if plan["holdout_cost_usd"] is not None:
            yield f"On years that it has not seen, it {_balance(plan['holdout_cost_usd'])}."
        if plan["has_rule"]:
            yield f"Run by a simple rule that does not know the future, it {_balance(plan['rule_cost_usd_per_year'])}."

    def _of_buyer(self) -> Iterator[str]:
        first = self.plans[0]
        last = self.plans[-1]
        if first["share_met_target"]:
            share = percent(first["share_met_target"])
            yield f"In “{self.name}”, meeting {share} of the demand costs {self._cost(first)}."
        else:
            yield f"In “{self.name}”, the cheapest supply costs {self._cost(first)}."
            may_sell_backup = first["share_from_backup"] and first["sold_mwh_per_year"]
            caveat = ", counting against it whatever backup plant makes for sale" if may_sell_backup else ""
            yield f"Its fleet meets {_met(first['share_met'])} of the demand{caveat}."
        if last is not first:
            yield f"Meeting {percent(last['share_met_target'])} costs {self._cost(last)}."
        yield f"That takes {self._what_it_takes(last)}."
        if last["last_percent_usd_per_mwh"]:
            yield f"The last step up costs ${last['last_percent_usd_per_mwh']:,.0f} for each further MWh."
        worst_year = _met(last["worst_year_share_met"])
        if worst_year and worst_year != _met(last["share_met"]):
            yield f"In its worst year that plan meets {worst_year}."
        if (last["share_unserved"] or 0) > _SOME:
            yield f"Backup plant of {number(last['backup_needed_mw'])} MW would serve the rest."
        if last["holdout_share_met"] is not None:
            outcome = _outcome(last, "holdout_share_met", "holdout_cost_usd", "holdout_share_unserved")
            yield f"On years that it has not seen, it {outcome}."
        if last["has_rule"]:
            outcome = _outcome(last, "rule_share_met", "rule_cost_usd_per_year", "rule_share_unserved")
            yield f"Run by a simple rule that does not know the future, it {outcome}."

    def _cost(self, plan: Row) -> str:
        return f"{dollars(plan['annual_cost_usd'])} a year, or {self.cost_per_mwh(plan)}"

    def _what_it_takes(self, plan: Row) -> str:
        is_one_store = sum(part["kind"] == "store" for part in plan["parts"]) == 1
        stores = []
        backups = []
        for part in filter(itemgetter("is_built"), plan["parts"]):
            mw = number(part["mw"])
            if part["kind"] == "backup":
                backups.append(f"{mw} MW of {part['part']}")
            else:
                noun = "a store" if is_one_store else f"the store “{part['part']}”"
                stores.append(f"{noun} of {mw} MW and {number(part['mwh'])} MWh")
        phrases = (stores or ["no store"]) + backups
        return f"{', '.join(phrases)}, and {self.mix(plan)}"

    def tables(self) -> list[Table]:
        plans = self.plans
        tables = [self._table_of_plans()]
        if any(plan["must_serve_all"] for plan in plans):
            tables.append(self._table_of_running())
        if any(plan["has_rule"] for plan in plans):
            tables += [self._table_of_parts(), self._table_of_rule()]
        return [table for table in tables if table.rows]

    def _table(self, columns: dict[str, list[str]]) -> Table:
        return Table.of_columns({"Plan": [str(plan["point"]) for plan in self.plans]} | columns)

    def _table_of_plans(self) -> Table:
        plans = self.plans
        columns = {
            "Share met": [_met(plan["share_met"]) for plan in plans],
            "In the worst year": [_met(plan["worst_year_share_met"]) for plan in plans],
            "On held-out years": [_met(plan["holdout_share_met"]) for plan in plans],
            "M$ a year": [_millions(plan["annual_cost_usd"]) for plan in plans],
            "$/MWh served": [fixed(plan["cost_usd_per_mwh_served"], ",.2f") for plan in plans],
            "$/MWh of the step": [fixed(plan["last_percent_usd_per_mwh"], ",.0f") for plan in plans],
            "Fleet MW": [number(plan["capacity_mw"]) for plan in plans],
            "Store MW": [number(plan["storage_mw"] or None) for plan in plans],
            "Store MWh": [number(plan["storage_mwh"] or None) for plan in plans],
            "Curtailed": [fixed(plan["share_curtailed"], ".0%") for plan in plans],
        }
        if not any(plan["must_serve_all"] for plan in plans):
            columns["Short hours a year"] = [number(plan["shortfall_hours_per_year"], 2) for plan in plans]
            columns["Backup MW to serve them"] = [number(plan["backup_needed_mw"]) for plan in plans]
        return self._table(columns)

    def _table_of_running(self) -> Table:
        plans = self.plans
        columns = {
            "Backup MW": [number(plan["backup_mw"] or None) for plan in plans],
            "From backup": [fixed(plan["share_from_backup"] or None, ".2%") for plan in plans],
            "Bought": [fixed(plan["share_bought"] or None, ".2%") for plan in plans],
            "MWh sold a year": [number(plan["sold_mwh_per_year"] or None) for plan in plans],
            "Tonnes of CO2 a year": [number(plan["emissions_t_per_year"]) for plan in plans],
            "M$ a year when held out": [_millions(plan["holdout_cost_usd"]) for plan in plans],
            "Dearest year": [fixed(plan["dearest_year"], "d") for plan in plans],
            "M$ in it": [_millions(plan["dearest_year_cost_usd"]) for plan in plans],
        }
        return self._table(columns)

    def _table_of_parts(self) -> Table:
        parts = [part for plan in self.plans for part in plan["parts"] if part["is_built"]]
        columns = {
            "Plan": [str(part["point"]) for part in parts],
            "Part": [part["part"] for part in parts],
            "MW": [number(part["mw"]) for part in parts],
            "MW of charging": [number(part["charge_mw"]) for part in parts],
            "MWh": [number(part["mwh"]) for part in parts],
            "MWh delivered a year": [number(part["delivered_mwh_per_year"]) for part in parts],
            "Full-load hours": [number(part["full_load_hours"]) for part in parts],
            "Cycles a year": [number(part["cycles_per_year"]) for part in parts],
        }
        return Table.of_columns(columns, text_columns=2)

    def _table_of_rule(self) -> Table:
        plans = self.plans
        columns = {
            "Met with foresight": [_met(plan["share_met"]) for plan in plans],
            "Met by a simple rule": [_met(plan["rule_share_met"]) for plan in plans],
            "M$ a year with foresight": [_millions(plan["annual_cost_usd"]) for plan in plans],
            "M$ by the rule": [_millions(plan["rule_cost_usd_per_year"]) for plan in plans],
            "Unserved by the rule": [fixed(plan["rule_share_unserved"], ".3%") for plan in plans],
            "Further backup MW to serve that": [number(plan["rule_backup_needed_mw"] or None) for plan in plans],
        }
        return self._table(columns)

    def figures(self) -> list[Figure]:
        return [cost_figure(self), mix_figure(self)]

    def trust(self) -> str:
        if self.only_sells:
            return "Its plan is fitted to those years' prices, and is taken to move none of them."
        if self.best_plan()["holdout_share_met"] is not None:
            return ""
        return "Its plans are fitted to those years and checked on no others, where they may meet less."

    def share_label(self, plan: Row) -> str:
        """A word for an axis."""
        if self.only_sells:
            return "best"
        return percent(plan["share_met_target"]) if plan["share_met_target"] else f"{_met(plan['share_met'])}, cheapest"

    def label(self, plan: Row) -> str:
        if self.only_sells:
            return "most profit"
        return f"meets {percent(plan['share_met_target'])}" if plan["share_met_target"] else "cheapest"

    def cost_per_mwh(self, plan: Row) -> str | None:
        if not self.only_sells:
            return f"{_to_the_cent(plan['cost_usd_per_mwh_served'])} per MWh served"
        sold_mwh = plan["sold_mwh_per_year"]
        return f"{_to_the_cent(plan['annual_cost_usd'] / sold_mwh)} per MWh sold, after its sales" if sold_mwh else None

    def claim(self, plan: Row) -> str:
        if self.only_sells:
            return f"no plan earns more than {dollars(-plan['bound_usd'], 5)} a year."
        aim = f"meets {percent(plan['share_met_target'])}" if plan["share_met_target"] else "serves the demand"
        return f"no plan {aim} for less than {dollars(plan['bound_usd'], 5)} a year."

    def other_parts(self, plan: Row) -> list[Part]:
        is_one_store = [part["kind"] for part in plan["parts"]] == ["store"]
        parts = [
            Part("Store" if is_one_store else part["part"], part["mw"], part["mwh"], part["annual_cost_usd"])
            for part in plan["parts"]
            if part["is_built"]
        ]
        if not plan["must_serve_all"]:
            return parts
        fixed_usd = sum(each["annual_cost_usd"] for each in (*plan["sites"], *plan["parts"]))
        return [*parts, Part("Fuel and purchases, less sales", None, None, plan["annual_cost_usd"] - fixed_usd)]


def _to_the_cent(usd: float) -> str:
    return f"${usd:,.2f}" if usd >= 0 else f"\N{MINUS SIGN}${-usd:,.2f}"


def _met(share: float | None) -> str:
    """Purchases that go into a store, or are sold again, can come to more than the demand."""
    return percent(share and max(share, 0))


def _millions(usd: float | None) -> str:
    return "" if usd is None else number(usd / 1e6)


def _balance(annual_cost_usd: float) -> str:
    return f"{'earns' if annual_cost_usd < 0 else 'loses'} {dollars(abs(annual_cost_usd))} a year"


def _outcome(plan: Row, met: str, cost: str, unserved: str) -> str:
    """Of running a plan otherwise than it was planned, from the columns with these names."""
    words = f"meets {_met(plan[met])}"
    if not plan["must_serve_all"]:
        return words
    words += f" for {dollars(plan[cost])} a year"
    if plan[unserved] > 1e-7:
        words += f", and leaves {number(100 * plan[unserved], 2)}% unserved"
    return words
