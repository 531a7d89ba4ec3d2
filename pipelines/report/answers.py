"""The answer to each of a study's questions. The report and the terminal both lead with these."""

from typing import NamedTuple

from pipelines.drawing.charts import Answer
from pipelines.questions.story import Story
from pipelines.report import calibrations, forecasts, resource, system_answers
from warehouse.database import Connection

_LEADING_FRONTIERS = 2


class Answers(NamedTuple):
    leading: list[Answer]  # the first two frontiers that have plans, and the first of each other kind
    further: list[Answer]


def read_answers(connection: Connection, stories: list[Story]) -> Answers:
    """A study that asks nothing is told what its sites are."""
    frontiers = [story.answer() for story in sorted(stories, key=lambda story: not story.plans)]
    leading = frontiers[:_LEADING_FRONTIERS]
    further = frontiers[_LEADING_FRONTIERS:]
    for kind in (system_answers, calibrations, forecasts):
        own = kind.answers(connection)
        leading += own[:1]
        further += own[1:]
    return Answers(leading or resource.answers(connection), further)
