"""Telling of a frontier of firm output."""

from pipelines.drawing.charts import Figure, number
from pipelines.questions.story import Row
from pipelines.questions.under_lcoe.bounds import objective_beside_deviation
from pipelines.questions.under_lcoe.headline import firm_output
from pipelines.questions.under_lcoe.story import LcoeStory

_SMALLEST_GAIN = 0.005  # of firm output: a smaller one is not worth a choice, however sure it is


class FirmStory(LcoeStory):
    goal = "most firm output"
    best_word = "firmest"
    limit_unit = "firm MW"

    def best_plan(self) -> Row:
        return max(self.plans, key=lambda plan: plan["objective_mw"])

    @property
    def is_tested(self) -> bool:
        """Whether its plans trade cost for firm output, and have been tried on weather that they did not see."""
        has_unseen = self.has_expected or self.plans[0]["holdout_mw"] is not None
        return self.has_costs and has_unseen and bool(self.comparisons)

    def plan_to_build(self) -> Row:
        """From the cheapest plan, each dearer one is taken only if its gain is real. Untested, it is the best plan."""
        if not self.is_tested:
            return self.best_plan()
        verdicts = {(row["point"], row["compared_with_point"]): row["verdict"] for row in self.comparisons}
        chosen, *dearer = self.plans
        for plan in dearer:
            is_real = verdicts.get((plan["point"], chosen["point"])) == "real"
            if is_real and plan["cvar_mw"] > (1 + _SMALLEST_GAIN) * chosen["cvar_mw"]:
                chosen = plan
        return chosen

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
        bound = number(plan["bound_mw"], 5)
        return f"gives more than {bound} MW {measure}. This one gives {number(plan['objective_mw'], 5)}."

    def bound_figures(self) -> list[Figure]:
        title = "Blend of firm and mean output, MW" if self.frontier["mean_weight"] else "Promised firm output, MW"
        return [objective_beside_deviation(self, title)]
