"""Telling of a frontier of least variance."""

from pipelines.drawing.charts import Figure, KeyFigure, Table
from pipelines.drawing.units import Unit
from pipelines.questions.story import Row
from pipelines.questions.under_lcoe.bounds import deviation_with_bound
from pipelines.questions.under_lcoe.story import LcoeStory
from pipelines.questions.variance.figures import critical_lines, mean_against_deviation
from warehouse.database import Connection


def read_story(connection: Connection, frontier: Row) -> "VarianceStory":
    kind = LineStory if frontier["method"] == "critical_line" else VarianceStory
    return kind.read(connection, frontier)


class VarianceStory(LcoeStory):
    goal = "least variance"
    best_word = "steadiest"

    def best_plan(self) -> Row:
        return min(self.plans, key=lambda plan: plan["std_mw"])

    def aim(self) -> str:
        return "vary least"

    def own_key_figure(self, plan: Row) -> KeyFigure:
        return KeyFigure(self.level(plan, "std_mw"), "standard deviation")

    def limit_cost(self) -> tuple[Unit, str]:
        return self.units.power, f"{self.units.power} of deviation"

    def about_best(self, first: Row, best: Row) -> list[str]:
        power = self.units.power
        steadier = f"It varies by {power.text(best['std_mw'])} in place of {power.cell(first['std_mw'])}."
        return [steadier, *super().about_best(first, best)]

    def own_columns(self) -> dict[str, list[str]]:
        return {f"Deviation {self.units.power}": [self.units.power.cell(plan["std_mw"]) for plan in self.plans]}

    def ruled_out(self, plan: Row) -> str:
        power = self.units.power
        bound = power.text(plan["bound_mw"], 5)
        return f"varies by less than {bound}. This one varies by {power.cell(plan['objective_mw'], 5)}."

    def bound_figures(self) -> list[Figure]:
        return [deviation_with_bound(self)]

    def figures(self) -> list[Figure]:
        return [*super().figures(), mean_against_deviation(self)]


class LineStory(VarianceStory):
    """A critical line, whose plans are shares, and too many for a table."""

    has_units = False
    overviews = (*LcoeStory.overviews, critical_lines)

    def tables(self) -> list[Table]:
        return []

    def figures(self) -> list[Figure]:
        return LcoeStory.figures(self)

    def claim(self, plan: Row) -> str:
        bound_pu = plan["bound_mw"] / plan["capacity_mw"]
        return f"no plan with as high a mean varies by less than {bound_pu:.2%} of its capacity."
