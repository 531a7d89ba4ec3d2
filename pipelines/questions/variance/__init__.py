"""Variance: the steadiest output, under each limit on LCOE or along a critical line."""

from pipelines.questions.question import Question
from pipelines.questions.variance.keys import VarianceKeys

QUESTION = Question(
    keys=VarianceKeys,
    solver="pipelines.questions.variance.solving:solver_for",
    story="pipelines.questions.variance.story:read_story",
    export="pipelines.questions.variance.export:export_for",
)
