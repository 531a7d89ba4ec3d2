"""Telling of a frontier that meets a demand."""

from pipelines.drawing.charts import Figure, Rows, Table, dollars, fixed, number, percent
from pipelines.questions.story import Column, Part, Row, Story
from pipelines.questions.supply.figures import cost_figure, mix_figure
from warehouse.database import Connection, rows

_PLANS = """
    select points.*, supply.* exclude (frontier, point, scenario_set, share_met), unseen.share_met as holdout_share_met
    from frontier_points as points
    join frontiers using (frontier)
    join frontier_supply as supply using (frontier, point, scenario_set)
    left join (from frontier_supply where scenario_set = $2) as unseen using (frontier, point)
    where frontier = $1
    order by points.share_met_target, point
"""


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
        Column("status", "status", "s"),
        Column("gap", "gap", ".2%"),
    )

    @classmethod
    def read_plans(cls, connection: Connection, frontier: Row) -> Rows:
        return rows(connection, _PLANS, [frontier["frontier"], frontier["holdout_set"]])

    def best_plan(self) -> Row:
        """That which meets most of the demand."""
        return self.plans[-1]

    def headline(self) -> str:
        if not self.plans:
            return f"No plan of “{self.name}” meets that much of the demand."
        first = self.plans[0]
        last = self.plans[-1]
        first_share = percent(first["share_met_target"])
        sentences = [f"In “{self.name}”, meeting {first_share} of the demand costs {self._cost(first)}."]
        if last is not first:
            sentences.append(f"Meeting {percent(last['share_met_target'])} costs {self._cost(last)}.")
        store = "no store"
        if _has_store(last):
            store = f"a store of {number(last['storage_mw'])} MW and {number(last['storage_mwh'])} MWh"
        sentences.append(f"That takes {store}, and {self.mix(last)}.")
        if last["last_percent_usd_per_mwh"]:
            sentences.append(f"The last step up costs ${last['last_percent_usd_per_mwh']:,.0f} for each further MWh.")
        worst_year = percent(last["worst_year_share_met"])
        if worst_year and worst_year != percent(last["share_met"]):
            sentences.append(f"In its worst year that plan meets {worst_year}.")
        if last["holdout_share_met"] is not None:
            sentences.append(f"On years that it has not seen, it meets {percent(last['holdout_share_met'])}.")
        return " ".join(sentences)

    def _cost(self, plan: Row) -> str:
        return f"{dollars(plan['annual_cost_usd'])} a year, or {self.cost_per_mwh(plan)}"

    def tables(self) -> list[Table]:
        plans = self.plans
        columns = {
            "Plan": [str(plan["point"]) for plan in plans],
            "Share met": [percent(plan["share_met"]) for plan in plans],
            "In the worst year": [percent(plan["worst_year_share_met"]) for plan in plans],
            "On held-out years": [percent(plan["holdout_share_met"]) for plan in plans],
            "M$ a year": [number(plan["annual_cost_usd"] / 1e6) for plan in plans],
            "$/MWh served": [fixed(plan["cost_usd_per_mwh_served"], ",.2f") for plan in plans],
            "$/MWh of the step": [fixed(plan["last_percent_usd_per_mwh"], ",.0f") for plan in plans],
            "Fleet MW": [number(plan["capacity_mw"]) for plan in plans],
            "Store MW": [number(plan["storage_mw"] or None) for plan in plans],
            "Store MWh": [number(plan["storage_mwh"] or None) for plan in plans],
            "Curtailed": [fixed(plan["share_curtailed"], ".0%") for plan in plans],
            "Short hours a year": [number(plan["shortfall_hours_per_year"], 2) for plan in plans],
        }
        return [Table.of_columns(columns)]

    def figures(self) -> list[Figure]:
        return [cost_figure(self), mix_figure(self)]

    def trust(self) -> str:
        if self.best_plan()["holdout_share_met"] is not None:
            return ""
        return "Its plans are fitted to those years and checked on no others, where they may meet less."

    def label(self, plan: Row) -> str:
        return f"meets {percent(plan['share_met_target'])}"

    def cost_per_mwh(self, plan: Row) -> str:
        return f"${plan['cost_usd_per_mwh_served']:,.2f} per MWh served"

    def claim(self, plan: Row) -> str:
        share = percent(plan["share_met_target"])
        return f"no plan meets {share} for less than {dollars(plan['bound_usd'], 5)} a year."

    def other_parts(self, plan: Row) -> list[Part]:
        if not _has_store(plan):
            return []
        store_usd = plan["annual_cost_usd"] - sum(site["annual_cost_usd"] for site in plan["sites"])
        return [Part("Store", plan["storage_mw"], plan["storage_mwh"], store_usd)]


def _has_store(plan: Row) -> bool:
    return bool(plan["storage_mw"] and plan["storage_mwh"])
