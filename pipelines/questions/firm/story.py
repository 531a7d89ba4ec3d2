"""Telling of a frontier of firm output."""

from pipelines.drawing.charts import Figure, KeyFigure, fixed
from pipelines.drawing.units import Unit
from pipelines.questions.story import Column, Part, Row
from pipelines.questions.under_lcoe.bounds import objective_beside_deviation
from pipelines.questions.under_lcoe.headline import firm_output
from pipelines.questions.under_lcoe.story import LcoeStory
from pipelines.solver.problem import HOURS_PER_YEAR
from warehouse.database import rows

_SMALLEST_GAIN = 0.005  # of firm output, as in the model wide_plans
_LINK = """
    select costs.link_cost_usd, hub, mode, cable, circuits
    from frontier_costs as costs
    left join (
        select distinct frontier, point, site_id as hub
        from frontier_centres join frontiers using (frontier) where one_hub
    ) using (frontier, point)
    left join link_sites as sites on sites.frontier = costs.frontier and sites.site_id = hub
    where costs.frontier = ? and point = ?
"""


class FirmStory(LcoeStory):
    goal = "most firm output"
    best_word = "firmest"
    columns = (
        *LcoeStory.columns[:-2],
        Column("link_curtailment", "curtailed", ".1%"),
        Column("link_use", "link use", ".1%"),
        *LcoeStory.columns[-2:],
    )

    @property
    def is_for_energy(self) -> bool:
        """Whether it asks only for the most energy."""
        return bool(self.frontier["mean_weight"] == 1)

    def limit_cost(self) -> tuple[Unit, str]:
        power = self.units.power
        return power, f"mean {power}" if self.is_for_energy else f"firm {power}"

    def terminal_goal(self) -> str:
        return "most energy" if self.is_for_energy else self.goal

    def best_plan(self) -> Row:
        return max(self.plans, key=lambda plan: plan["objective_mw"])

    def aim(self) -> str:
        return "deliver the most energy" if self.is_for_energy else f"give the most on its {self.tail}"

    def what_to_expect(self, plan: Row) -> str:
        if not (self.is_for_energy and self.has_costs):
            return super().what_to_expect(plan)
        curtailed = f", after {plan['link_curtailment']:.1%} is curtailed" if plan["link_curtailment"] else ""
        return f"It delivers {self._energy(plan)} a year{curtailed}."

    def _energy(self, plan: Row) -> str:
        return self.units.yearly_energy.text(plan["mean_mw"] * HOURS_PER_YEAR)

    def own_key_figure(self, plan: Row) -> KeyFigure:
        if self.is_for_energy and self.has_costs:
            return KeyFigure(self._energy(plan), "delivered a year")
        if self.has_expected:
            return KeyFigure(self.level(plan, "expected_cvar_mw"), f"to expect on the {self.tail}")
        return KeyFigure(self.level(plan, "cvar_mw"), f"promised on the {self.tail}")

    def why(self, plan: Row) -> str:
        if len(self.all_plans) == 1:
            return ""
        other = self.best_plan() if plan is self.plans[0] else self.plans[0]
        if other is plan or not self.has_costs:
            return self._reason(plan)
        which = "The cheapest" if other is self.plans[0] else f"Plan {other['point']}"
        figure = self.own_key_figure(other).value
        return f"{self._reason(plan)} {which} gives {figure} for {self.cost_per_mwh(other)}."

    def _reason(self, plan: Row) -> str:
        this = f"This is plan {plan['point']}"
        count = len(self.all_plans)
        if self.frontier["max_total_mw"] and plan is not self.best_plan():
            return f"{this}, one of {count:,}: no dearer one is shown to give more for the money."
        if self.is_for_energy:
            return f"{this}, which has the most energy of the {count:,}."
        if plan is self.best_plan():
            return super().why(plan)
        if plan is self.plans[0]:
            return f"{this}, the cheapest of {count:,}: no dearer one is shown to be firmer."
        return f"{this}, one of {count:,}: paying more is shown to help only this far."

    def headline(self) -> str:
        if not self.plans:
            return super().headline()
        sentences = [self._energy_headline() if self.is_for_energy and self.has_costs else super().headline()]
        if self.frontier["link_mw"]:
            plan = self.plan_to_build()
            sentences.append(
                f"Its link of {self.units.power.text(self.frontier['link_mw'])} carries {plan['link_use']:.0%} of "
                f"what it could, and {plan['link_curtailment'] or 0:.1%} of its output is curtailed."
            )
        return " ".join(sentences)

    def _energy_headline(self) -> str:
        def delivers(plan: Row) -> str:
            fleet = self.units.power.text(plan["capacity_mw"])
            return f"delivers {self._energy(plan)} a year from {fleet}, for {self.cost_per_mwh(plan)}"

        first = self.plans[0]
        best = self.best_plan()
        sentences = [f"In “{self.name}”, plan {first['point']} {delivers(first)}."]
        if best is not first:
            sentences.append(f"The one with the most energy, plan {best['point']}, {delivers(best)}.")
        return " ".join([*sentences, self.advice()])

    def own_columns(self) -> dict[str, list[str]]:
        if not self.frontier["link_mw"]:
            return {}
        return {
            f"Fleet, {self.units.power}": [self.units.power.cell(plan["capacity_mw"]) for plan in self.plans],
            "Curtailed": [fixed(plan["link_curtailment"], ".1%") for plan in self.plans],
            "Link's use": [fixed(plan["link_use"], ".1%") for plan in self.plans],
        }

    def other_parts(self, plan: Row) -> list[Part]:
        if not self.frontier["link_mw"]:
            return []
        (link,) = rows(self.connection, _LINK, [self.name, plan["point"]])
        name = f"Export link from {link['hub']}" if link["hub"] else "Export link"
        if link["cable"]:
            name += f": {link['circuits']} of the {link['mode']} cable {link['cable']}"
        return [Part(name, self.frontier["link_mw"], None, link["link_cost_usd"])]

    def about_best(self, first: Row, best: Row) -> list[str]:
        if abs(best["cvar_mw"] - first["cvar_mw"]) < _SMALLEST_GAIN * first["cvar_mw"]:
            return ["The plans are practically the same."]
        return super().about_best(first, best)

    def advice(self) -> str:
        plan = self.plan_to_build()
        if plan is self.best_plan():
            return super().advice()
        if self.frontier["max_total_mw"]:
            return f"No dearer plan is shown to give more for the money than plan {plan['point']}: {self.mix(plan)}."
        if plan is self.plans[0]:
            return f"No dearer plan is shown to be worth more than plan {plan['point']}, which has {self.mix(plan)}."
        return (
            f"Paying more is shown to help as far as plan {plan['point']}: {firm_output(self, plan)} for "
            f"{self.cost_per_mwh(plan)}. It has {self.mix(plan)}."
        )

    def ruled_out(self, plan: Row) -> str:
        measure = "in the blend of firm and mean output" if self.frontier["mean_weight"] else f"on its {self.tail}"
        if self.is_for_energy:
            measure = "on average"
        power = self.units.power
        bound = power.text(plan["bound_mw"], 5)
        return f"gives more than {bound} {measure}. This one gives {power.cell(plan['objective_mw'], 5)}."

    def bound_figures(self) -> list[Figure]:
        title = "Blend of firm and mean output" if self.frontier["mean_weight"] else "Promised firm output"
        if self.is_for_energy:
            title = "Mean output"
        return [objective_beside_deviation(self, title)]
