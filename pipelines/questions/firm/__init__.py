"""Firm output: the most output on the worst days, under each limit on LCOE."""

from pipelines.questions.firm.keys import FirmKeys
from pipelines.questions.question import Question

QUESTION = Question(
    keys=FirmKeys,
    solver="pipelines.questions.firm.solving:FirmSolver",
    story="pipelines.questions.firm.story:FirmStory.read",
    export="pipelines.questions.firm.export:FirmExport",
)
