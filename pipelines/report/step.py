"""The job of `offing report`. Its result is the page; the lake keeps only a record of it."""

from pathlib import Path

from warehouse.lake.fingerprints import code_digest
from warehouse.lake.results import Job, Result, Work
from warehouse.workspace import Workspace


def report_job(workspace: Workspace, publication: Result) -> Job:
    def run(work: Work) -> None:
        from pipelines.report.page import write_page

        write_page(workspace)

    inputs = {"warehouse": publication.run_id, "code": code_digest(Path(__file__).parent)}
    return Job("report", "page", inputs, run, derived=True)
