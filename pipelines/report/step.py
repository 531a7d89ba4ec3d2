"""The step that writes report.html."""

from collections.abc import Iterator

from pipelines.common.steps import START, Step
from pipelines.questions.registry import questions
from pipelines.report.vega import bundle_ahead
from warehouse.lake.jobs import Job, Work, code_of, result_of
from warehouse.lake.reads import World


def _jobs(world: World) -> Iterator[Job]:
    report = world.workspace.report
    yield Job("report", "page", _write, derived=True, outputs=lambda: {report.name: report.is_file()}, is_wrap_up=True)


def _write(work: Work) -> None:
    from pipelines.report.page import write_page

    result_of(work, "publish", "warehouse")
    for question in questions().values():
        code_of(work, question.story)
    write_page(work.workspace)


REPORT = Step("report", _jobs, needs=("publish",), checks={START: lambda world: bundle_ahead()})
