"""Every question, by the `risk` that a study names it with."""

from functools import cache
from pkgutil import resolve_name

from pipelines.questions.question import Question

# The first is the default. The report takes their sections in this order.
_QUESTIONS = [
    "pipelines.questions.firm:QUESTION",
    "pipelines.questions.variance:QUESTION",
    "pipelines.questions.supply:QUESTION",
]


@cache
def questions() -> dict[str, Question]:
    found: list[Question] = [resolve_name(name) for name in _QUESTIONS]
    return {question.keys.own_risk(): question for question in found}
