"""The step that writes report.html."""

from collections.abc import Iterator

from pipelines.common.steps import Context, Step
from warehouse.lake.results import Job, Work


def _jobs(context: Context) -> Iterator[Job]:
    workspace = context.workspace

    def run(work: Work) -> None:
        from pipelines.report.page import write_page

        write_page(workspace)

    yield Job(
        "report",
        "page",
        {"warehouse": context.results_of("publish")[0].run_id},
        run,
        derived=True,
        outputs=lambda: {workspace.report.name: workspace.report.is_file()},
        is_wrap_up=True,
    )


REPORT = Step("report", _jobs, needs=("publish",))
