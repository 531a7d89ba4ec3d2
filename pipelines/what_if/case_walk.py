"""Walking through a case as through an edited study. It finds what the study or another case has made already."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pipelines.common.matrices import share_matrices
from pipelines.fetch.step import downloads, with_files
from pipelines.study import study_of_case
from pipelines.walk import ANSWERING, Walk
from warehouse.dbt.records import copy_models, models_database
from warehouse.errors import RunError
from warehouse.lake.case_lake import CaseLake
from warehouse.lake.fingerprints import FileDigests, digest
from warehouse.lake.jobs import Work
from warehouse.lake.reads import Replay, World, reader
from warehouse.progress import Progress
from warehouse.study.schema import Study
from warehouse.study.what_if import BASE


@dataclass(frozen=True)
class _Case:
    study: Study
    base: World

    @property
    def digest(self) -> str:
        """The order of its keys can matter."""
        return digest(json.dumps(self.study.as_stated()))


@reader("the keys of {}")
def _case(world: World, name: str) -> _Case:
    """What it takes from the study's own results only saves time, and so does not count."""
    return _Case(world.study if name == BASE else study_of_case(world.study, name), world)


@reader("the files of {}")
def _files(world: World, name: str, reads: list[list[str]]) -> list[str | None]:
    """What these readers and their arguments return in a case."""
    study = _case.peek(world, name).study
    wanted = downloads(study, world.workspace)
    if not any(download.missing() for download in wanted):
        study = with_files(study, wanted)
    replay = Replay(World(study, world.workspace, world.digests))
    return [replay.digest_now(*read) for read in reads]


@contextmanager
def walked(work: Work, name: str, steps: list[str]) -> Iterator[Walk]:
    """A case after these steps, in a copy of the study's models. The job depends on its keys and its files."""
    case = _case(work, name)
    base = case.base
    with base.workspace.apart() as workspace:
        copy_models(models_database(base.workspace), models_database(workspace))
        share_matrices(base.workspace, workspace)
        world = World(case.study, workspace, FileDigests(workspace.file_digests), base=base)
        order = [step for step in ANSWERING if step.name in steps]
        walk = Walk(order, world, CaseLake(world, base), Progress(), steps)
        walk.walk()
        if walk.is_interrupted:
            raise KeyboardInterrupt
        seen = {read[:2]: read.digest for result in walk.results for read in result.reads if read.has_files}
        if _files(work, name, list(map(list, seen))) != list(seen.values()):
            raise RunError("A file changed while it was being read. Run again once it is complete.")
        yield walk
