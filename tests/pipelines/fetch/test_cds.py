"""ERA5 from the Climate Data Store: its jobs, its queue and its refusals."""

import pytest

from tests.pipelines.fetch.providers import QUEUE_IS_FULL
from tests.pipelines.fetch.studies import TWO_DAYS, assert_key_is_nowhere, fetch
from warehouse.errors import InputError, RunError


def test_era5_is_split_by_month_halved_on_refusal_and_fetched_once(tmp_path, server):
    outcome = fetch(tmp_path, server, "era5", "", ("wind", "wave"))
    assert [len(job["inputs"]["day"]) for job in server.jobs] == [2, 14, 15]
    assert (
        outcome.lake("series").select("kind", "valid_steps").sort("kind").rows()
        == [("wave", 744)] + [("wind", 744)] * 4
    )
    assert any("PRIVATE-TOKEN" in headers for _, _, headers in server.seen)
    assert any(path.startswith("/result") for path, _, _ in server.seen)
    assert not any("PRIVATE-TOKEN" in headers for path, _, headers in server.seen if path.startswith("/result"))
    calls = len(server.seen)
    assert fetch(tmp_path, server, "era5", "", ("wind", "wave")).done == [] and len(server.seen) == calls
    assert_key_is_nowhere(tmp_path)


def test_a_queued_job_is_rejoined_not_resubmitted(tmp_path, server):
    server.faults = [None, None, *[503] * 6]
    with pytest.raises(RunError, match="failed 6 times"):
        fetch(tmp_path, server, "era5", "", period=("2008-01-01", "2008-01-02"))
    fetch(tmp_path, server, "era5", "", period=("2008-01-01", "2008-01-02"))
    assert len(server.jobs) == 1


def test_a_job_that_finds_the_queue_full_waits_and_is_submitted_again(tmp_path, server):
    server.endings = [("rejected", QUEUE_IS_FULL)] * 2
    outcome = fetch(tmp_path, server, "era5", "", period=TWO_DAYS)
    assert len(server.jobs) == 3 and [wait_s for wait_s in server.waits if wait_s > 30] == [60, 120]
    assert outcome.lake("series")["valid_steps"].to_list() == [48] * 4


def test_a_queue_that_stays_full_is_not_blamed_on_the_study(tmp_path, server):
    server.endings = [("rejected", QUEUE_IS_FULL)] * 8
    with pytest.raises(RunError, match=r"60 minutes.*temporarily limited.*Run again later"):
        fetch(tmp_path, server, "era5", "", period=TWO_DAYS)
    assert len(fetch(tmp_path, server, "era5", "", period=TWO_DAYS).lake("series")) == 4 and len(server.jobs) == 9


def mars_error(reason):
    request = {"time": [f"{hour:02}:00:00" for hour in range(24)], "date": [f"2008-01-{d:02}" for d in range(1, 32)]}
    return f"MARS has returned an error, please check your selection.\n{[request]}\n{reason}"


@pytest.mark.parametrize(
    ("ending", "error", "shown"),
    [
        ("failed", mars_error("The job failed with: MarsNoDataError"), r"has failed\. MARS.*with: MarsNoDataError\)"),
        ("rejected", "This dataset is closed.", r"has been rejected\. This dataset is closed"),
        ("dismissed", None, "The job was dismissed"),
    ],
    ids=["failed", "rejected", "dismissed"],
)
def test_a_job_that_ends_badly_says_why_and_is_not_repeated(tmp_path, server, ending, error, shown):
    server.endings = [(ending, error)]
    with pytest.raises(InputError, match=shown) as caught:
        fetch(tmp_path, server, "era5", "", period=TWO_DAYS)
    assert len(server.jobs) == 1 and len(caught.value.problem) < 750


def test_a_job_that_fails_as_too_large_is_halved_wherever_the_text_says_so(tmp_path, server):
    server.endings = [("failed", mars_error("The request is too large.\n" + "mars - INFO - Request time: 1 s\n" * 30))]
    fetch(tmp_path, server, "era5", "", period=TWO_DAYS, through="fetch")
    assert [job["inputs"]["day"] for job in server.jobs] == [["01", "02"], ["01"], ["02"]]


@pytest.mark.parametrize("mishap", ["expired", "wrong key"])
def test_an_earlier_job_is_given_up_only_once_it_is_gone(tmp_path, server, monkeypatch, mishap):
    server.faults = [None, *[503] * 6]
    with pytest.raises(RunError, match=r"failed 6 times \(HTTP 503"):
        fetch(tmp_path, server, "era5", "", period=TWO_DAYS)
    server.jobs[0]["is_expired"] = mishap == "expired"
    if mishap == "wrong key":
        with monkeypatch.context() as patch, pytest.raises(InputError, match="Check your key"):
            patch.setenv("CDSAPI_KEY", "mistyped")
            fetch(tmp_path, server, "era5", "", period=TWO_DAYS)
    fetch(tmp_path, server, "era5", "", period=TWO_DAYS, through="fetch")
    assert len(server.jobs) == (2 if mishap == "expired" else 1)
