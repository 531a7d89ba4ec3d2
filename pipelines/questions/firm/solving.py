"""Solving for firm output."""

import numpy as np

from pipelines.core.timeline import Timeline
from pipelines.questions.firm.keys import FirmKeys
from pipelines.questions.under_lcoe.solving import LcoeSolver
from pipelines.solver.measures.cvar import FirmOutput
from warehouse.progress import Tracker

_FEWEST_IN_TAIL = 10


class FirmSolver(LcoeSolver[FirmKeys]):
    def objective(self) -> FirmOutput:
        return FirmOutput(self.keys.alpha, self.keys.mean_weight)

    def objective_name(self) -> str:
        return "blend of CVaR and mean" if self.keys.mean_weight else "CVaR"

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
