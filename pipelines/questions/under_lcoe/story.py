"""Telling of plans that trade a figure of output against LCOE. A question adds the words for its objective."""

from abc import abstractmethod
from functools import cached_property
from typing import ClassVar

from pipelines.drawing.charts import Figure, Rows, Table, fixed, number
from pipelines.questions.story import MOST_PLANS, Column, Overview, Row, Story
from pipelines.questions.under_lcoe import figures, headline, years
from pipelines.questions.under_lcoe.headline import VERDICTS, band
from warehouse.database import Connection, rows

# `history_mw` and `holdout_mw` are on other sets of the frontier's own step, and NULL if there are none.
_PLANS = """
    select points.*, own.cvar_mw_p05, own.cvar_mw_p95, history.cvar_mw as history_mw, holdout.cvar_mw as holdout_mw
    from frontier_points as points
    join frontiers using (frontier)
    join frontier_checks as own using (frontier, point, scenario_set)
    left join (from frontier_checks where scenario_set = $2) as history using (frontier, point)
    left join (from frontier_checks where scenario_set = $3) as holdout using (frontier, point)
    where frontier = $1
    order by points.lcoe_limit_usd_per_mwh nulls last, point
"""
_COMPARISONS = """
    select comparisons.* from frontier_comparisons as comparisons join frontier_points using (frontier, point)
    where frontier = ? order by lcoe_limit_usd_per_mwh nulls last, point, compared_with_point
"""


class LcoeStory(Story):
    best_word: ClassVar[str]  # for its best plan, such as "firmest"
    section = "The plans"
    overviews: ClassVar[tuple[Overview, ...]] = (figures.mixes,)
    explanation = (
        "Firm output is the mean over the worst times (CVaR). A plan is fitted to the weather that it saw, so it "
        "promises more than to expect. Bands are on the average over many years; a single year can fall outside. "
        "A gain is real if its band, expected or held out, lies above zero."
    )
    columns: ClassVar[tuple[Column, ...]] = (
        Column("point", "point", "d"),
        Column("label", "label", "s"),
        Column("expected_cvar_mw", "expected MW", "#.5g"),
        Column("band", "90% band", "s"),
        Column("cvar_mw", "CVaR MW", "#.5g"),
        Column("history_mw", "on history", "#.5g"),
        Column("holdout_mw", "on holdout", "#.5g"),
        Column("lcoe_usd_per_mwh", "LCOE $/MWh", ".2f"),
        Column("lcoe_limit_usd_per_mwh", "limit $/MWh", ".2f"),
        Column("mean_mw", "mean MW", "#.5g"),
        Column("std_mw", "std MW", "#.5g"),
        Column("status", "status", "s"),
        Column("gap", "gap", ".2%"),
    )

    @classmethod
    def read_plans(cls, connection: Connection, frontier: Row) -> Rows:
        other_real_set = None if frontier["real_set"] == frontier["scenario_set"] else frontier["real_set"]
        return rows(connection, _PLANS, [frontier["frontier"], other_real_set, frontier["holdout_set"]])

    @cached_property
    def comparisons(self) -> Rows:
        return rows(self.connection, _COMPARISONS, [self.name])

    @property
    def steps(self) -> Rows:
        """The comparisons of each plan with the next cheaper one."""
        return [comparison for comparison in self.comparisons if comparison["is_step"]]

    @property
    def has_costs(self) -> bool:
        return self.has_units and all(plan["lcoe_usd_per_mwh"] for plan in self.plans)

    @property
    def has_expected(self) -> bool:
        return bool(self.plans) and all(plan["expected_cvar_mw"] is not None for plan in self.plans)

    @property
    def tail(self) -> str:
        """Such as "worst 5% of days"."""
        return str(self.frontier["tail"])

    @abstractmethod
    def ruled_out(self, plan: Row) -> str:
        """What no rival does, such as "gives more than 5 MW", and a sentence on what this plan does."""

    @abstractmethod
    def bound_figures(self) -> list[Figure]:
        """Its objective beside the proven bound."""

    def about_best(self, first: Row, best: Row) -> list[str]:
        """Sentences on how the best plan differs from the cheapest, beyond its cost and its firm output."""
        return headline.gains(self, first, best)

    def advice(self) -> str:
        """Which plan to build, and what it has."""
        plan = self.plan_to_build()
        return f"Plan {plan['point']} has {self.mix(plan)}."

    def own_columns(self) -> dict[str, list[str]]:
        """For the table of plans."""
        return {}

    def headline(self) -> str:
        if not self.plans:
            return f"No plan of “{self.name}” meets its limits."
        first = self.plans[0]
        best = self.best_plan()
        sentences = [headline.first_plan(self)]
        if best["point"] != first["point"]:
            sentences.append(headline.best_plan(self, first, best))
            if self.has_costs:
                sentences += self.about_best(first, best)
        elif self.has_costs and len(self.plans) > 1:
            sentences.append("No dearer plan here does better.")
        return " ".join([*sentences, self.advice()])

    def tables(self) -> list[Table]:
        if 0 < len(self.steps) < MOST_PLANS:
            return [self._plans_table(), self._steps_table()]
        return [self._plans_table()]

    def _plans_table(self) -> Table:
        plans = self.plans
        columns = {
            "Plan": [f"{plan['point']}\N{NO-BREAK SPACE}{_in_words(plan['label'])}".strip() for plan in plans],
            "$/MWh": [fixed(plan["lcoe_usd_per_mwh"], ",.2f") for plan in plans],
            "Expected firm MW": [number(plan["expected_cvar_mw"]) for plan in plans],
            "Its 90% band": [band(plan, "expected_cvar_mw") for plan in plans],
            "Promised firm MW": [number(plan["cvar_mw"]) for plan in plans],
            "90% band": ["" if self.has_expected else band(plan, "cvar_mw") for plan in plans],
            "On history": [number(plan["history_mw"]) for plan in plans],
            "On held-out years": [number(plan["holdout_mw"]) for plan in plans],
            "Mean MW": [number(plan["mean_mw"]) for plan in plans],
            "Lost to wakes": [fixed(plan["wake_loss"], ".1%") for plan in plans],
            **self.own_columns(),
            "90% band, $/MWh": [band(plan, "lcoe_usd_per_mwh", ",.2f") for plan in plans],
        }
        return Table.of_columns(columns)

    def _steps_table(self) -> Table:
        """What each plan gains and costs over the next cheaper one."""
        steps = self.steps
        columns = {
            "Step": [f"{step['compared_with_point']}→{step['point']}" for step in steps],
            "Verdict": [VERDICTS[step["verdict"]].of_one.removeprefix("is ").capitalize() for step in steps],
            "Costs, $/MWh": [fixed(step["extra_lcoe_usd_per_mwh"], "+,.2f") for step in steps],
            "Expected gain, MW": [number(step["expected_gain_mw"], 2, "+") for step in steps],
            "Its 90% band": [band(step, "expected_gain_mw") for step in steps],
            "Promised gain": [number(step["promised_gain_mw"], 2, "+") for step in steps],
            "On held-out years": [number(step["holdout_gain_mw"], 2, "+") for step in steps],
            "90% band there": [band(step, "holdout_gain_mw") for step in steps],
        }
        return Table.of_columns(columns, text_columns=2)

    def figures(self) -> list[Figure]:
        has_a_range = self.has_costs and len({plan["lcoe_usd_per_mwh"] for plan in self.plans}) > 1
        return [figures.frontier_figure(self), *(self.bound_figures() if has_a_range else [])]

    def years(self) -> list[str | Table | Figure]:
        return years.years_and_lulls(self)

    def trust(self) -> str:
        best = self.best_plan()
        if best["holdout_mw"] is not None:
            expected = f" and an expected {number(best['expected_cvar_mw'])}" if self.has_expected else ""
            return (
                f"On the {self.tail} that it never saw, its best plan gave {number(best['holdout_mw'])} MW against a "
                f"promise of {number(best['cvar_mw'])}{expected}; its first plan gave "
                f"{number(self.plans[0]['holdout_mw'])}."
            )
        if self.has_expected:
            return ""
        return f"“{self.name}” was neither cross-validated nor checked on held-out years, so expect less from it."

    def label(self, plan: Row) -> str:
        figure = self.cost_per_mwh(plan) or f"mean {plan['mean_pu']:.1%}"
        return f"{_in_words(plan['label'])}, {figure}" if plan["label"] else figure

    def cost_per_mwh(self, plan: Row) -> str | None:
        return f"${plan['lcoe_usd_per_mwh']:,.2f} per MWh" if self.has_costs else None

    def claim(self, plan: Row) -> str:
        limit = plan["lcoe_limit_usd_per_mwh"]
        most_mw = self.frontier["max_total_mw"]
        rivals = f"no plan of up to {number(most_mw)} MW" if most_mw else "no plan"
        rivals += f" that costs up to ${limit:,.2f} per MWh" if limit else " at any cost"
        return f"{rivals} {self.ruled_out(plan)}"

    def terminal_legend(self) -> str:
        return f"CVaR is the mean of its {self.tail}."

    def terminal_cells(self, plan: Row) -> Row:
        return plan | {"band": band(plan, "expected_cvar_mw") or None}


def _in_words(label: str | None) -> str:
    return (label or "").replace("_", " ")
