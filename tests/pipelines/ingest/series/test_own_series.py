import gzip
from datetime import datetime

import pandas as pd
import pytest

from tests.support import ingest
from warehouse.errors import InputError

CLEAN = "time,007,Süd\n2020-01-13,0.25,0.5\n2020-01-14,,1\n"
ROWS = [
    ("007", datetime(2020, 1, 13), 0.25),
    ("007", datetime(2020, 1, 14), None),
    ("Süd", datetime(2020, 1, 13), 0.5),
    ("Süd", datetime(2020, 1, 14), 1),
]


def read(folder, content, sites=None, **source):
    (folder / "series.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    if sites:
        (folder / "sites.csv").write_text(sites, encoding="utf-8")
    return ingest(folder, None, dataset="capacity_factors", path="series.csv", sites=sites and "sites.csv", **source)


def rows(outcome):
    return outcome.values("own_capacity_factors").select("station", "time", "capacity_factor").rows()


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "full-width digits": CLEAN.replace("0.25", "\uff10\uff0e\uff12\uff15").replace("-14", "-\uff11\uff14"),
    "remarks": "time,007,Süd,Remarks\n2020-01-13,0.25,0.5,checked\n2020-01-14,,1,\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "european": "Time;007;Süd\n13.01.2020;0,25;0,5\n14.01.2020;n/a;1\n",
    "quoted commas": 'time,007,Süd\n2020-01-13,"0,25","0,5"\n2020-01-14,,1\n',
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "american": "Date,007,Süd\n1/13/2020 12:00 AM,25%,50%\n1/14/2020 12:00 AM,#N/A,100%\n",
    "month names": "date,007,Süd\n13-Jan-20,.25,5e-1\n14 January 2020,NaN,1.\n",
    "compact dates": CLEAN.replace("2020-01-", "202001"),
    "title and blanks": "Output by time, 2020\n\n" + CLEAN.replace("\n", ",,\n\n") + ",,,,\n# the end\n",
    "padded": CLEAN.replace(",", " , ").rstrip(),
    "pandas index": ",time,007,Süd\n0,2020-01-13,0.25,0.5\n1,2020-01-14,,1\n",
    "unnamed time": CLEAN.removeprefix("time"),
    "joined files": CLEAN + CLEAN,
    "offsets": "time,007,Süd\n2020-01-12T19:00-05:00,0.25,0.5\n2020-01-14T00:00:00.000Z,,1\n",
    "long": "site_id,time,capacity_factor\nSüd,2020-01-14,1\n007,2020-01-13,0.25\n"
    "007,2020-01-14,\nSüd,2020-01-13,0.5\nSüd,2020-01-13,0.5\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_however_it_was_saved(tmp_path, form):
    assert rows(read(tmp_path, SAVED[form])) == ROWS


@pytest.mark.parametrize("long", [False, True])
def test_parquet_from_pandas(tmp_path, long):
    frame = pd.DataFrame(
        {"007": [0.25, None], "Süd": [0.5, 1]}, pd.date_range("2020-01-13 01:00", periods=2, tz="Europe/Paris")
    )
    frame = frame.rename_axis("time").reset_index().melt("time", var_name="site_id", value_name="cf") if long else frame
    assert rows(read(tmp_path, frame.to_parquet())) == ROWS


def test_many_batches_change_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("pipelines.ingest.tabular.text_table.BATCH_CELLS", 10)
    days = pd.date_range("2020-01-01", periods=12 * 24, freq="h").append(pd.DatetimeIndex(["2020-01-13"]))
    found = rows(read(tmp_path, "site,time,value\n" + "".join(f"a,{day:%d/%m/%Y %H:%M},0.5\n" for day in days)))
    assert [time for _, time, _ in found] == list(days)


@pytest.mark.parametrize("order", [1, -1])
def test_local_times_pass_both_clock_changes(tmp_path, order):
    lines = [
        "2020-03-29 01:00,0.1",
        "2020-03-29 02:00,",
        "2020-03-29 03:00,0.2",
        "2020-10-25 02:00,0.3",
        "2020-10-25 02:00,0.4",
        "2020-10-25 03:00,0.5",
    ]
    found = rows(read(tmp_path, "\n".join(["time,a", *lines[::order]]), timezone="Europe/Berlin"))
    assert [(time.hour, value) for _, time, value in found] == [(0, 0.1), (1, 0.2), (0, 0.3), (1, 0.4), (2, 0.5)]


def test_a_zone_does_not_move_plain_dates(tmp_path):
    assert rows(read(tmp_path, CLEAN, timezone="Asia/Tokyo")) == ROWS


def test_sites_of_a_long_file_keep_their_own_steps(tmp_path):
    text = (
        "site_id,time,cf\n"
        + "".join(f"a,2020-01-01 0{h}:00,1\n" for h in range(3))
        + "b,2020-01-01,1\nb,2020-01-02,1\n"
    )
    assert read(tmp_path, text).lake("series").sort("station")["step_s"].to_list() == [3600, 86400]


def test_a_site_list_as_a_spreadsheet_saves_it(tmp_path):
    sites = (
        'Site ID,Lat,Lon,Rated MW,annual_cost_usd,owner\n007,35.1,285,6,"$2,500,000",x\nSüd,,,1.5,,y\nspare,1,2,3,4,z\n'
    )
    outcome = read(tmp_path, CLEAN, sites)
    found = (
        outcome.lake("listed_sites").join(outcome.lake("series"), left_on="site_id", right_on="station").sort("site_id")
    )
    assert found.select("site_id", "longitude", "rated_mw", "annual_cost_usd").rows() == [
        ("007", -75, 6, 2.5e6),
        ("Süd", None, 1.5, None),
        ("spare", 2, 3, 4),
    ]
    assert outcome.warned("owner are not used") and outcome.warned("no capacity factors: spare")


@pytest.mark.parametrize(
    ("content", "sites", "message"),
    [
        ("", None, "is empty"),
        (CLEAN.encode() + b"\xff", None, "line 1: the text is neither"),
        (CLEAN.replace("Süd", "\u042e\u0436\u043d").encode("cp1251"), None, "name its `encoding`"),
        ("time,a\n", None, "no rows"),
        ("2020-01-01,0.5\n2020-01-02,0.5\n", None, "no header"),
        ("time,a\n2020-01-01,35\n", None, "line 2, column 'a': 35 is not a capacity factor"),
        ("time,a\n2020-01-01,-0.2\n", None, "not a capacity factor"),
        ("time,a\n2020-01-01,0.5\n\n2020-01-02,high\n", None, "line 4, column 'a': 'high' is not a number"),
        ("time,a\n2020-01-01,0,5\n", None, "line 2: the row has 3 cells"),
        ("time,a,b\n2020-01-01,0.5,0.5\n2020-01-02,0.", None, "line 3: the file ends"),
        ('time,a,b\n2020-01-01,"0.5,0.5\n2020-01-02,1,1\n', None, "not closed"),
        ("time,a\n2020-02-30,0.5\n", None, "'2020-02-30' is not a date"),
        ("time,a\n2020-01-01,0.5\nTotal,0.5\n", None, "line 3.*'Total' is not a date"),
        ("time,a\n01/02/2020,0.5\n01/03/2020,0.5\n", None, "date_order"),
        ("time,a\n20/01/13,0.5\n20/01/14,0.5\n", None, "two ways"),
        ("date,time,a\n2020-01-01,25:00,0.5\n", None, "2020-01-01 has more than 24 hours"),
        ("time,a,a\n2020-01-01,0.5,0.6\n", None, "2 columns are named 'a'"),
        ("time,a\n2020-01-01,0.5\n2020-01-01,0.6\n", None, "two different values"),
        ("site_id,time,cf\na,2020-01-01,0.5\na,2020-01-01,0.6\n", None, "line 2: the site 'a' has two different"),
        (CLEAN, "site_id\n007\nSud\n", "'Süd' is not in the site list.*Did you mean 'Sud'"),
        (CLEAN, "site_id,rated_mw\n007,1\n007,2\n", "line 3: the site '007' is listed twice"),
        (CLEAN, "site_id,max_units\n007,1.5\n", "whole number"),
        (CLEAN, "site_id,latitude,longitude\n007,95,0\n", "95 is not between"),
        (CLEAN, "site_id;annual_cost_usd\n007;2.500\n", "for decimals or for thousands"),
    ],
)
def test_bad_or_ambiguous_input_is_named(tmp_path, content, sites, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, sites)


def test_the_study_settles_an_ambiguity(tmp_path):
    outcome = read(
        tmp_path,
        "wann;a\n01/02/2020;-999\n01/03/2020;1,000\n",
        date_order="day_first",
        decimal="comma",
        missing_values=-999,
        columns={"time": "wann"},
    )
    assert rows(outcome) == [("a", datetime(2020, 2, 1), None), ("a", datetime(2020, 3, 1), 1)]


def test_a_step_that_changes_is_reported_and_the_longest_kept(tmp_path):
    times = pd.date_range("2020-01-01", periods=48, freq="h").append(
        pd.date_range("2020-01-03", periods=288, freq="10min")
    )
    outcome = read(tmp_path, "site,time,cf\n" + "".join(f"a,{time},0.5\n" for time in times))
    assert outcome.lake("series")["step_s"].item() == 3600 and outcome.warned("changes (10, 60 minutes)")
