"""The parts of one question."""

from dataclasses import dataclass

from warehouse.study.frontiers import Frontier


@dataclass(frozen=True)
class Question:
    """All but the keys are named as "module:name", and imported when they are used.

    So reading a study loads no solver, and rewording a sentence solves nothing again.
    """

    keys: type[Frontier]
    solver: str  # makes a `Solver` from a `Fleet`
    story: str  # reads a `Story` from a connection and a row of `frontiers`
    export: str = "pipelines.questions.export:Export"  # makes an `Export` from the same
    slow_imports: tuple[str, ...] = ()  # what its solver imports late, which an idle worker can do beforehand
