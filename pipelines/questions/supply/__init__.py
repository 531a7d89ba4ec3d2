"""Supply: the least annual cost of meeting each share of a demand."""

from pipelines.questions.question import Question
from pipelines.questions.supply.keys import SupplyKeys

QUESTION = Question(
    keys=SupplyKeys,
    solver="pipelines.questions.supply.solving:SupplySolver",
    story="pipelines.questions.supply.story:SupplyStory.read",
    export="pipelines.questions.supply.export:SupplyExport",
    slow_imports=("pipelines.solver.supply.shares", "scipy.linalg"),  # Numba, and what that needs to load its cache
)
