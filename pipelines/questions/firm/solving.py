"""Solving for firm output."""

import numpy as np

from pipelines.core.plans import Plans
from pipelines.core.sites import RuledOut, Site
from pipelines.core.timeline import Timeline
from pipelines.questions.firm import link
from pipelines.questions.firm.keys import FirmKeys
from pipelines.questions.fleet import check_technologies
from pipelines.questions.judging import Sets
from pipelines.questions.plan_tables import Tables
from pipelines.questions.under_lcoe.solving import LcoeSolver
from pipelines.solver.measures.cvar import FirmOutput
from warehouse.progress import Tracker

_FEWEST_IN_TAIL = 10


class FirmSolver(LcoeSolver[FirmKeys]):
    def objective(self) -> FirmOutput:
        return FirmOutput(self.keys.alpha, self.keys.mean_weight)

    def objective_name(self) -> str:
        if self.keys.mean_weight == 1:
            return "mean"
        return "blend of CVaR and mean" if self.keys.mean_weight else "CVaR"

    def check(self, feasible: list[Site], ruled_out: list[RuledOut]) -> None:
        if self.keys.link:
            check_technologies(self.fleet, feasible, ruled_out)
            link.check_hubs(self.fleet)
        super().check(feasible, ruled_out)

    def note_links(self, plans: Plans, tracker: Tracker) -> None:
        if not (self.keys.link and link.has_own_cost(self.fleet)):
            super().note_links(plans, tracker)
        if self.keys.link:
            link.note_costs(self.fleet, self.title, tracker)
            link.note_size(self.fleet, plans, self.title, tracker)

    def judge(self, plans: Plans, sets: Sets, tracker: Tracker) -> Tables:
        if self.keys.link:
            link.note_hidden_curtailment(plans, sets, self.title, tracker)
        return super().judge(plans, sets, tracker)

    def note_doubts(self, capacity_factors: np.ndarray, timeline: Timeline, tracker: Tracker) -> None:
        alpha = self.keys.alpha
        # Windows overlap, so that many of them tell of one lull.
        tail = alpha * len(timeline.window_starts) / timeline.window_steps
        if tail < _FEWEST_IN_TAIL:
            unit = "whole windows" if self.keys.window_days else "scenarios"
            message = f"{self.title}: its tail is only {tail:.3g} {unit}, so its plans are fitted to those few."
            tracker.note("short_record", message)
        if 0.5 < alpha < 1:
            tracker.note(
                "alpha_is_high",
                f"{self.title}: `alpha` is the share that counts as the worst, so {alpha:g} is nearly the mean. "
                f"For what finance calls {alpha:.0%} CVaR, write {1 - alpha:.3g}.",
            )
