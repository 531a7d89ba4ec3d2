from datetime import datetime

import pandas as pd
import pytest

from tests.support import ingest
from warehouse.errors import InputError

HEADER = "Year,Month,Day,Hour,Minute,wind speed at 100m (m/s),wind direction at 100m (deg),power - DEPRECATED\n"
PAIRS = "SiteID,7,Site Timezone,-5,Data Timezone,{},Longitude,-75.5,Latitude,35.25\n"


def read(folder, text, **source):
    (folder / "site.csv").write_text(text)
    return ingest(folder, dataset="wind_toolkit_csv", path="site.csv", **source).values("wind")


@pytest.mark.parametrize(
    ("top", "source"),
    [
        (PAIRS.format(0), {}),
        (",,,,," + PAIRS.format(0), {}),
        ("Source,Location ID,Latitude,Longitude,Time Zone,Local Time Zone\nWTK,7,35.25,-75.5,0,-5\n", {}),
        ("", {"latitude": 35.25, "longitude": -75.5, "timezone": "UTC"}),
    ],
)
def test_each_form_of_metadata(tmp_path, top, source):
    found = read(tmp_path, top + HEADER + "2007,1,1,0,30,8.5,99,\n2007,1,1,1,30,N/A,99,\n", **source)
    assert found.select("time", "speed_m_s", "latitude", "longitude", "level_m").rows() == [
        (datetime(2007, 1, 1, 0, 30), 8.5, 35.25, -75.5, 100),
        (datetime(2007, 1, 1, 1, 30), None, 35.25, -75.5, 100),
    ]


def test_the_last_rows_of_a_local_year_are_its_first_utc_hours(tmp_path):
    times = pd.date_range("2007-01-01 00:30", periods=8760, freq="h")
    lines = [f"{t.year},{t.month},{t.day},{t.hour},30,{20 if i >= 8755 else 5},0,\n" for i, t in enumerate(times)]
    found = read(tmp_path, PAIRS.format(-5) + HEADER + "".join(lines))
    assert found["time"].to_list() == list(times)
    assert found["speed_m_s"][:7].to_list() == [20] * 5 + [5] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "2007,1,1,0,30,8,0,\n", "line 1: it gives no Data Timezone"),
        (PAIRS.format(0) + HEADER + "2007,2,30,0,30,8,0,\n", "line 3: there is no such date"),
        (PAIRS.format(0) + HEADER + "2007,1,1,0,30,-8,0,\n", "not a possible wind_speed"),
        (PAIRS.format(0) + "Year,Month,Day,Hour,Minute,power\n2007,1,1,0,30,8\n", "recognised as wind_speed"),
    ],
)
def test_bad_input_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
