"""An offset from UTC means the same wherever a file writes it."""

from datetime import datetime, timedelta

import pytest

from tests.support import hours, ingest, wind_grid
from warehouse.errors import InputError

OFFSETS_H = {"+530": 5.5, "-330": -3.5, "+100": 1, "+0545": 5.75, "+1030": 10.5, "+10": 10, "+5:30": 5.5}


def first_time(folder, preamble="", header="time", stamp=""):
    lines = [f"{str(time)[:16]}{stamp},35,-75,{5 + i % 7}\n" for i, time in enumerate(hours(48))]
    (folder / "wind.csv").write_text(f"{preamble}{header},latitude,longitude,wind_speed_100m (m/s)\n{''.join(lines)}")
    return ingest(folder, dataset="weather", path="wind.csv").values("wind")["time"][0]


def in_the_preamble(folder, offset):
    return first_time(folder, preamble=f"Time zone: UTC{offset}\n")


def in_the_header(folder, offset):
    return first_time(folder, header=f"Time (UTC{offset})")


def in_each_stamp(folder, offset):
    return first_time(folder, stamp=offset)


def in_netcdf_units(folder, offset):
    wind = wind_grid([[[5 + i % 7]] for i in range(48)])
    wind["time"] = ("time", range(48), {"units": f"hours since 2020-01-01 00:00 {offset}"})
    wind.to_netcdf(folder / "wind.nc")
    return ingest(folder, dataset="netcdf", path="wind.nc").values("wind")["time"][0]


@pytest.mark.parametrize("read", [in_the_preamble, in_the_header, in_each_stamp, in_netcdf_units])
@pytest.mark.parametrize("offset", OFFSETS_H)
def test_hours_and_minutes_need_no_colon(tmp_path, read, offset):
    assert read(tmp_path, offset) == datetime(2020, 1, 1) - timedelta(hours=OFFSETS_H[offset])


@pytest.mark.parametrize("read", [in_the_preamble, in_the_header])
def test_an_offset_that_no_zone_has_is_refused(tmp_path, read):
    with pytest.raises(InputError, match=r"UTC\+53"):
        read(tmp_path, "+53")
