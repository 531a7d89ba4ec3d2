"""Telling of plans that trade a figure of output against LCOE. A question adds the words for its objective."""

import json
from abc import abstractmethod
from functools import cached_property
from typing import ClassVar

from pipelines.drawing.charts import Caveat, Figure, KeyFigure, Rows, Table, fixed, joined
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
    section = "Output and its proven bound"
    overviews: ClassVar[tuple[Overview, ...]] = (figures.mixes,)
    explanation = (
        "Firm output is the mean over the worst times (CVaR). A plan is fitted to the weather that it saw, so it "
        "promises more than to expect. Bands are on the average over many years; a single year can fall outside. "
        "A gain is real if its band, expected or held out, lies above zero."
    )
    columns: ClassVar[tuple[Column, ...]] = (
        Column("point", "point", "d"),
        Column("label", "label", "s"),
        Column("expected_cvar_mw", "expected {}", "#.5g"),
        Column("band", "90% band", "s"),
        Column("cvar_mw", "CVaR {}", "#.5g"),
        Column("history_mw", "on history", "#.5g"),
        Column("holdout_mw", "on holdout", "#.5g"),
        Column("lcoe_usd_per_mwh", "LCOE {}", ".2f"),
        Column("lcoe_limit_usd_per_mwh", "limit {}", ".2f"),
        Column("mean_mw", "mean {}", "#.5g"),
        Column("std_mw", "std {}", "#.5g"),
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

    @abstractmethod
    def aim(self) -> str:
        """To follow "Where should a fleet stand to"."""

    def question(self) -> str:
        power = self.units.power
        sizes_mw = {round(plan["capacity_mw"], 9) for plan in self.plans if self.has_units}
        total_mw = json.loads(self.frontier["settings"]).get("total_mw") or (
            sizes_mw.pop() if len(sizes_mw) == 1 else 0
        )
        words = [f"a fleet of {power.text(total_mw)}" if total_mw else "a fleet"]
        if self.frontier["link_mw"]:
            words.append(f"behind a link of {power.text(self.frontier['link_mw'])}")
        words.append("stand")
        if self.frontier["radius_km"]:
            centre = "one hub" if self.frontier["one_hub"] else "a centre for each technology"
            words[-1] += f", within {self.frontier['radius_km']:g} km of {centre},"
        cost = ", and what does that cost" if self.has_costs else ""
        return f"Where should {' '.join(words)} to {self.aim()}{cost}?"

    def what_to_build(self, plan: Row) -> str:
        build = f"Build {joined(self.fleet(plan))} {self.where(plan)}"
        if not self.has_costs:
            return f"{build}."
        return f"{build}, for {self.units.money(plan['annual_cost_usd'])} a year, or {self.cost_per_mwh(plan)}."

    def what_to_expect(self, plan: Row) -> str:
        firm = headline.firm_output(self, plan)
        if self.has_expected:
            return f"Expect {self.level(plan, 'mean_mw')} on average, and {firm} on the {self.tail}."
        return (
            f"It gives {self.level(plan, 'mean_mw')} on average, and {firm} on the {self.tail} that it was fitted to."
        )

    def level(self, plan: Row, column: str) -> str:
        """A figure of output: as power, or as a share of capacity where the plan has no real size."""
        if self.has_costs:
            return self.units.power.text(plan[column])
        return f"{plan[column] / plan['capacity_mw']:.1%}"

    def key_figures(self, plan: Row) -> list[KeyFigure]:
        if not self.has_costs:
            return [KeyFigure(self.level(plan, "mean_mw"), "of capacity on average"), self.own_key_figure(plan)]
        return [
            KeyFigure(self.units.power.text(plan["capacity_mw"]), "to build"),
            KeyFigure(self.units.money(plan["annual_cost_usd"]), "a year"),
            KeyFigure(self.units.cents(plan["lcoe_usd_per_mwh"]), "per MWh"),
            self.own_key_figure(plan),
        ]

    @abstractmethod
    def own_key_figure(self, plan: Row) -> KeyFigure:
        """What the plan is chosen for."""

    def why(self, plan: Row) -> str:
        if len(self.all_plans) == 1:
            return ""
        return f"This is plan {plan['point']}, the {self.best_word} of {len(self.all_plans):,}."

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
        power = self.units.power
        price = self.units.price
        columns = {
            "Plan": [f"{plan['point']}\N{NO-BREAK SPACE}{_in_words(plan['label'])}".strip() for plan in plans],
            price.name: [price.fixed(plan["lcoe_usd_per_mwh"], ",.2f") for plan in plans],
            f"Expected firm {power}": [power.cell(plan["expected_cvar_mw"]) for plan in plans],
            "Its 90% band": [band(plan, "expected_cvar_mw", power) for plan in plans],
            f"Promised firm {power}": [power.cell(plan["cvar_mw"]) for plan in plans],
            "90% band": ["" if self.has_expected else band(plan, "cvar_mw", power) for plan in plans],
            "On history": [power.cell(plan["history_mw"]) for plan in plans],
            "On held-out years": [power.cell(plan["holdout_mw"]) for plan in plans],
            f"Mean {power}": [power.cell(plan["mean_mw"]) for plan in plans],
            "Lost to wakes": [fixed(plan["wake_loss"], ".1%") for plan in plans],
            **self.own_columns(),
            f"90% band, {price}": [band(plan, "lcoe_usd_per_mwh", price, ",.2f") for plan in plans],
        }
        return Table.of_columns(columns)

    def _steps_table(self) -> Table:
        """What each plan gains and costs over the next cheaper one."""
        steps = self.steps
        power = self.units.power
        price = self.units.price
        columns = {
            "Step": [f"{step['compared_with_point']}→{step['point']}" for step in steps],
            "Verdict": [VERDICTS[step["verdict"]].of_one.removeprefix("is ").capitalize() for step in steps],
            f"Costs, {price}": [price.fixed(step["extra_lcoe_usd_per_mwh"], "+,.2f") for step in steps],
            f"Expected gain, {power}": [power.cell(step["expected_gain_mw"], 2, "+") for step in steps],
            "Its 90% band": [band(step, "expected_gain_mw", power) for step in steps],
            "Promised gain": [power.cell(step["promised_gain_mw"], 2, "+") for step in steps],
            "On held-out years": [power.cell(step["holdout_gain_mw"], 2, "+") for step in steps],
            "90% band there": [band(step, "holdout_gain_mw", power) for step in steps],
        }
        return Table.of_columns(columns, text_columns=2)

    def figures(self) -> list[Figure]:
        has_a_range = self.has_costs and len({plan["lcoe_usd_per_mwh"] for plan in self.plans}) > 1
        bounds = self.bound_figures() if has_a_range else []
        return [figures.frontier_figure(self), figures.output_figure(self), *bounds]

    def years(self) -> list[str | Table | Figure]:
        return years.years_and_lulls(self)

    def caveats(self) -> list[Caveat]:
        plan = self.plan_to_build()
        power = self.units.power
        if plan["holdout_mw"] is not None:
            expected = f" and an expected {power.cell(plan['expected_cvar_mw'])}" if self.has_expected else ""
            sentence = (
                f"On the {self.tail} that it never saw, plan {plan['point']} of “{self.name}” gave "
                f"{power.text(plan['holdout_mw'])}, against a promise of {power.cell(plan['cvar_mw'])}{expected}."
            )
            is_short = self.has_expected and plan["holdout_mw"] < plan["expected_cvar_mw_p05"]
            return [Caveat("may_be_wrong" if is_short else "remark", sentence)]
        if self.has_expected:
            return []
        sentence = f"“{self.name}” was neither cross-validated nor checked on held-out years, so expect less from it."
        return [Caveat("may_be_wrong", sentence)]

    def label(self, plan: Row) -> str:
        figure = self.cost_per_mwh(plan) or f"mean {plan['mean_pu']:.1%}"
        return f"{_in_words(plan['label'])}, {figure}" if plan["label"] else figure

    def cost_per_mwh(self, plan: Row) -> str | None:
        return f"{self.units.cents(plan['lcoe_usd_per_mwh'])} per MWh" if self.has_costs else None

    def claim(self, plan: Row) -> str:
        limit = plan["lcoe_limit_usd_per_mwh"]
        most_mw = self.frontier["max_total_mw"]
        rivals = f"no plan of up to {self.units.power.text(most_mw)}" if most_mw else "no plan"
        rivals += f" that costs up to {self.units.cents(limit)} per MWh" if limit else " at any cost"
        return f"{rivals} {self.ruled_out(plan)}"

    def terminal_legend(self) -> str:
        return f"CVaR is the mean of its {self.tail}."

    def terminal_cells(self, plan: Row) -> Row:
        return plan | {"band": band(plan, "expected_cvar_mw", self.units.power) or None}


def _in_words(label: str | None) -> str:
    return (label or "").replace("_", " ")
