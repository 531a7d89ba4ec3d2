"""Telling of a frontier that meets a demand."""

from collections.abc import Iterator
from operator import itemgetter

from pipelines.drawing.charts import Caveat, Figure, KeyFigure, Rows, Table, number, percent
from pipelines.drawing.units import Unit
from pipelines.questions.story import Column, Part, Row, Story
from pipelines.questions.supply import answer
from pipelines.questions.supply.figures import cost_figure, dispatch_figure, mix_figure
from pipelines.questions.supply.tables import met, supply_tables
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
    section = "Meeting the demand"
    columns = (
        Column("point", "point", "d"),
        Column("share_met_target", "target", ".3%"),
        Column("share_met", "met", ".3%"),
        Column("worst_year_share_met", "worst year", ".3%"),
        Column("holdout_share_met", "on holdout", ".3%"),
        Column("annual_cost_usd", "{} a year", ",.0f"),
        Column("cost_usd_per_mwh_served", "{}", ".2f"),
        Column("capacity_mw", "fleet {}", ",.1f"),
        Column("storage_mw", "store {}", ",.1f"),
        Column("storage_mwh", "store {}", ",.1f"),
        Column("backup_mw", "backup {}", ",.1f"),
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

    def question(self) -> str:
        return answer.question(self)

    def what_to_build(self, plan: Row) -> str:
        return answer.what_to_build(self, plan)

    def what_to_expect(self, plan: Row) -> str:
        return answer.what_to_expect(self, plan)

    def key_figures(self, plan: Row) -> list[KeyFigure]:
        return answer.key_figures(self, plan)

    def why(self, plan: Row) -> str:
        sentences = []
        if len(self.plans) > 1:
            sentences.append(f"This is plan {plan['point']}, the cheapest of {len(self.plans):,}.")
        last = self.best_plan()
        if last is not plan:
            sentences.append(f"Meeting {percent(last['share_met_target'])} would cost {self.cost_per_mwh(last)}.")
        return " ".join([*sentences, answer.buying_all(self)]).strip()

    def limit_cost(self) -> tuple[Unit, str]:
        return self.units.coin, f"{self.units.coin} a year"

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
        sold = f"sells {self.units.energy.text(plan['sold_mwh_per_year'])} a year"
        balance = self.balance(plan["annual_cost_usd"])
        yield f"In “{self.name}”, the best plant {sold}, and {balance} after all its costs."
        yield f"That takes {self._what_it_takes(plan)}."
        if plan["holdout_cost_usd"] is not None:
            yield f"On years that it has not seen, it {self.balance(plan['holdout_cost_usd'])}."
        if plan["has_rule"]:
            yield f"Run by a simple rule that does not know the future, it {self._by_rule(plan)}."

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
            yield f"Its fleet meets {met(first['share_met'])} of the demand{caveat}."
        if last is not first:
            yield f"Meeting {percent(last['share_met_target'])} costs {self._cost(last)}."
        yield f"That takes {self._what_it_takes(last)}."
        if last["last_percent_usd_per_mwh"]:
            yield f"The last step up costs {self.units.money(last['last_percent_usd_per_mwh'])} for each further MWh."
        worst_year = met(last["worst_year_share_met"])
        if worst_year and worst_year != met(last["share_met"]):
            yield f"In its worst year that plan meets {worst_year}."
        if (last["share_unserved"] or 0) > _SOME:
            yield f"Backup plant of {self.units.power.text(last['backup_needed_mw'])} would serve the rest."
        if last["holdout_share_met"] is not None:
            outcome = self._outcome(last, "holdout_share_met", "holdout_cost_usd", "holdout_share_unserved")
            yield f"On years that it has not seen, it {outcome}."
        if last["has_rule"]:
            yield f"Run by a simple rule that does not know the future, it {self._by_rule(last)}."

    def _cost(self, plan: Row) -> str:
        return f"{self.units.money(plan['annual_cost_usd'])} a year, or {self.cost_per_mwh(plan)}"

    def _what_it_takes(self, plan: Row) -> str:
        has_store = any(part["is_built"] and part["kind"] == "store" for part in plan["parts"])
        phrases = self.built_parts(plan) if has_store else ["no store", *self.built_parts(plan)]
        return f"{', '.join(phrases)}, and {self.mix(plan)}"

    def built_parts(self, plan: Row) -> list[str]:
        """A phrase for each of its stores, and then for each backup plant."""
        is_one_store = sum(part["kind"] == "store" for part in plan["parts"]) == 1
        phrases = []
        for part in filter(itemgetter("is_built"), plan["parts"]):
            power = self.units.power.text(part["mw"])
            if part["kind"] == "backup":
                phrases.append(f"{power} of {part['part']}")
            else:
                noun = "a store" if is_one_store else f"the store “{part['part']}”"
                phrases.append(f"{noun} of {power} and {self.units.energy.text(part['mwh'])}")
        return phrases

    def tables(self) -> list[Table]:
        return supply_tables(self.plans, self.units)

    def figures(self) -> list[Figure]:
        return [cost_figure(self), dispatch_figure(self), mix_figure(self)]

    def record_days(self) -> int:
        """Only the steps that have a demand and a price count."""
        if self.frontier["real_set"] != self.frontier["scenario_set"]:
            return super().record_days()
        return round(answer.demand_of(self)["steps"] * self.frontier["step_hours"] / 24)

    def caveats(self) -> list[Caveat]:
        plan = self.plan_to_build()
        caveats = []
        if plan["holdout_cost_usd"] is None:
            outcome = "earn less" if self.only_sells else "meet less, or cost more"
            sentence = f"“{self.name}” is checked only on the years that it was planned on. In others it may {outcome}."
            caveats.append(Caveat("may_be_wrong", sentence))
        if plan["has_rule"]:
            foresight = f"“{self.name}” is run with perfect foresight."
            caveats.append(Caveat("assumption", f"{foresight} By a simple rule, it {self._by_rule(plan)}."))
        if plan["share_bought"] or plan["sold_mwh_per_year"]:
            caveats.append(Caveat("assumption", "The market's prices stay as given, however much is bought or sold."))
        return caveats

    def _by_rule(self, plan: Row) -> str:
        if self.only_sells:
            return self.balance(plan["rule_cost_usd_per_year"])
        return self._outcome(plan, "rule_share_met", "rule_cost_usd_per_year", "rule_share_unserved")

    def share_label(self, plan: Row) -> str:
        """A word for an axis."""
        if self.only_sells:
            return "best"
        return percent(plan["share_met_target"]) if plan["share_met_target"] else f"{met(plan['share_met'])}, cheapest"

    def label(self, plan: Row) -> str:
        if self.only_sells:
            return "most profit"
        return f"meets {percent(plan['share_met_target'])}" if plan["share_met_target"] else "cheapest"

    def cost_per_mwh(self, plan: Row) -> str | None:
        if not self.only_sells:
            return f"{self.units.cents(plan['cost_usd_per_mwh_served'])} per MWh served"
        sold_mwh = plan["sold_mwh_per_year"]
        return (
            f"{self.units.cents(plan['annual_cost_usd'] / sold_mwh)} per MWh sold, after its sales"
            if sold_mwh
            else None
        )

    def claim(self, plan: Row) -> str:
        if self.only_sells:
            return f"no plan earns more than {self.units.money(-plan['bound_usd'], 5)} a year."
        aim = f"meets {percent(plan['share_met_target'])}" if plan["share_met_target"] else "serves the demand"
        return f"no plan {aim} for less than {self.units.money(plan['bound_usd'], 5)} a year."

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

    def balance(self, annual_cost_usd: float) -> str:
        return f"{'earns' if annual_cost_usd < 0 else 'loses'} {self.units.money(abs(annual_cost_usd))} a year"

    def _outcome(self, plan: Row, share: str, cost: str, unserved: str) -> str:
        """Of running a plan otherwise than it was planned, from the columns with these names."""
        words = f"meets {met(plan[share])}"
        if not plan["must_serve_all"]:
            return words
        words += f" for {self.units.money(plan[cost])} a year"
        if plan[unserved] > 1e-7:
            words += f", and leaves {number(100 * plan[unserved], 2)}% unserved"
        return words
