"""Running a study: all its steps in order, and those that each command asks for."""

from collections.abc import Collection, Sequence

from pipelines.publish.step import PUBLISH
from pipelines.report.step import REPORT
from pipelines.walk import ANSWERING, State, Walk
from pipelines.what_if.step import WHAT_IF
from warehouse.lake.fingerprints import FileDigests
from warehouse.lake.reads import World
from warehouse.lake.results import Lake
from warehouse.progress import Progress
from warehouse.study.schema import Study
from warehouse.workers import Worker
from warehouse.workspace import Workspace

STEPS = [*ANSWERING, *WHAT_IF, PUBLISH, REPORT]
# The steps that each command asks for. It also runs whatever those need or may use.
COMMANDS = {
    "fetch": ["fetch"],
    "ingest": ["storms", "devices", "geography", "prepare"],
    "build": ["storms", "report"],
    "calibrate": ["storms", "calibrate", "report"],
    "scenarios": ["storms", "score", "report"],
    "optimize": ["storms", "score", "validate", "check", "report"],
    "expand": ["score", "validate", "check", "expand", "report"],
    "forecast": ["storms", "forecast", "report"],
    "run": [step.name for step in STEPS],
}


def steps_of(command: str) -> set[str]:
    wanted = set(COMMANDS[command])
    for step in reversed(STEPS):
        if step.name in wanted:
            wanted.update(step.needs, step.may_use)
    return wanted


class Run(Walk):
    """The walk of a study itself, through all the steps."""

    def __init__(
        self,
        study: Study,
        workspace: Workspace,
        progress: Progress,
        steps: Collection[str] = (),
        scheduler: str | None = None,
        workers: Sequence[Worker] = (),
    ) -> None:
        world = World(study, workspace, FileDigests(workspace.file_digests))
        super().__init__(STEPS, world, Lake(workspace, scheduler), progress, steps, workers)


def run(
    study: Study,
    workspace: Workspace,
    progress: Progress,
    command: str = "run",
    scheduler: str | None = None,
    workers: Sequence[Worker] = (),
) -> Run:
    """Bring the steps of a command up to date, and publish whatever is then current.

    It takes over any `workers` that have been started ahead of it.
    """
    with workspace.writing():
        workspace.remember_study(study.file)
        walk = Run(study, workspace, progress, steps_of(command), scheduler, workers)
        walk.walk()
    return walk


def status(study: Study, workspace: Workspace) -> list[State]:
    walk = Run(study, workspace, Progress())
    walk.walk()
    return walk.states
