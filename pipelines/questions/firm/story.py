"""Telling of a frontier of firm output."""

from pipelines.drawing.charts import Figure, fixed, number
from pipelines.questions.story import Column, Part, Row
from pipelines.questions.under_lcoe.bounds import objective_beside_deviation
from pipelines.questions.under_lcoe.headline import firm_output
from pipelines.questions.under_lcoe.story import LcoeStory
from pipelines.solver.problem import HOURS_PER_YEAR
from warehouse.database import rows

_SMALLEST_GAIN = 0.005  # of firm output: a smaller one is not worth a choice, however sure it is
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
    limit_unit = "firm MW"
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

    def limit_cost_unit(self) -> str:
        return "mean MW" if self.is_for_energy else self.limit_unit

    def terminal_goal(self) -> str:
        return "most energy" if self.is_for_energy else self.goal

    def best_plan(self) -> Row:
        return max(self.plans, key=lambda plan: plan["objective_mw"])

    @property
    def is_tested(self) -> bool:
        """Whether its plans trade cost for firm output, and have been tried on weather that they did not see."""
        has_unseen = self.has_expected or self.plans[0]["holdout_mw"] is not None
        return self.has_costs and has_unseen and bool(self.comparisons)

    def plan_to_build(self) -> Row:
        """From the cheapest plan, each dearer one is taken only if its gain is real. Untested, it is the best plan."""
        if not self.is_tested or self.is_for_energy:
            return self.best_plan()
        verdicts = {(row["point"], row["compared_with_point"]): row["verdict"] for row in self.comparisons}
        chosen, *dearer = self.plans
        for plan in dearer:
            is_real = verdicts.get((plan["point"], chosen["point"])) == "real"
            if is_real and plan["cvar_mw"] > (1 + _SMALLEST_GAIN) * chosen["cvar_mw"]:
                chosen = plan
        return chosen

    def headline(self) -> str:
        if not self.plans:
            return super().headline()
        sentences = [self._energy_headline() if self.is_for_energy and self.has_costs else super().headline()]
        if self.frontier["link_mw"]:
            plan = self.plan_to_build()
            sentences.append(
                f"Its link of {number(self.frontier['link_mw'])} MW carries {plan['link_use']:.0%} of what it could, "
                f"and {plan['link_curtailment'] or 0:.1%} of its output is curtailed."
            )
        return " ".join(sentences)

    def _energy_headline(self) -> str:
        def delivers(plan: Row) -> str:
            energy_gwh = number(plan["mean_mw"] * HOURS_PER_YEAR / 1000)
            return (
                f"delivers {energy_gwh} GWh a year from {number(plan['capacity_mw'])} MW, for {self.cost_per_mwh(plan)}"
            )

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
            "Fleet, MW": [number(plan["capacity_mw"]) for plan in self.plans],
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
        bound = number(plan["bound_mw"], 5)
        return f"gives more than {bound} MW {measure}. This one gives {number(plan['objective_mw'], 5)}."

    def bound_figures(self) -> list[Figure]:
        title = "Blend of firm and mean output, MW" if self.frontier["mean_weight"] else "Promised firm output, MW"
        if self.is_for_energy:
            title = "Mean output, MW"
        return [objective_beside_deviation(self, title)]
