"""Providers' downloads after a spreadsheet has saved them, or split over files."""

import json
import zipfile
from datetime import datetime

import pytest

from tests.support import ingest, offing, run_study
from tests.weather import WIND, read
from warehouse.errors import InputError

PVGIS_PLACE = "Latitude (decimal degrees):\t45.000\nLongitude (decimal degrees):\t8.000\n"


def entsoe(kind, *values_mw, minutes=15):
    rows = (
        f"01/01/2025 00:{i * minutes:02}:00 - 01/01/2025 00:{(i + 1) * minutes:02}:00,BZN|NL,9,{mw}\n"
        for i, mw in enumerate(values_mw)
    )
    return f"MTU (UTC),Area,Day-ahead {kind} wind (MW),Actual {kind} wind (MW)\n" + "".join(rows)


def production(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    (folder / "own.txt").write_text("time,a\n2025-01-01,0.5\n2025-01-02,0.5\n")
    sources = {"s": {"path": "*.csv"}, "own": {"dataset": "capacity_factors", "path": "own.txt"}}
    return run_study(folder, "ingest", sources=sources).lake("production")["power_mw"].to_list()


def test_onshore_and_offshore_downloads_are_added_up(tmp_path):
    assert production(tmp_path, a=entsoe("onshore", 1, 2, 3), b=entsoe("offshore", 10, 20)) == [11, 22, None]


def test_downloads_of_different_steps_are_not_added_up(tmp_path):
    with pytest.raises(InputError, match="different steps"):
        production(tmp_path, a=entsoe("onshore", 1, 2, 3), b=entsoe("offshore", 10, minutes=30))


@pytest.mark.parametrize("above", ["sep=,\n", "Wind in the Netherlands\n\n"])
def test_entsoe_is_recognised_below_other_lines(tmp_path, above):
    assert production(tmp_path, a=above + entsoe("onshore", 1, 2).replace(" - ", " \u2013 ")) == [1, 2]


@pytest.mark.parametrize("radiation", ["shortwave_radiation", "Shortwave Radiation"])
def test_a_wide_open_meteo_table_with_decimal_commas(tmp_path, radiation):
    others = [f"soil_{i} (%)" for i in range(14)]
    lines = [
        "latitude;longitude;elevation;utc_offset_seconds;timezone;timezone_abbreviation",
        "48,5;11,5;449,0;0;GMT;GMT",
        "",
        ";".join(["time", f"{radiation} (W/m2)", *others]),
        *(";".join([f"2021-03-01T{hour}:00", "200,5", *["0,5"] * 14]) for hour in (11, 12, 13)),
    ]
    (tmp_path / "in.csv").write_text("\n".join(lines) + "\n")
    first = read(tmp_path, path="in.csv").values("sun").row(0, named=True)
    assert (first["latitude"], first["time"], first["global_w_m2"]) == (48.5, datetime(2021, 3, 1, 10, 30), 200.5)


def test_pvgis_rating_with_a_decimal_comma(tmp_path):
    rating = "Nominal power of the PV system (c-Si) (kWp):\t2,5\n"
    rows = "time;P;G(i);T2m\n20200601:1010;1000,0;500,0;9,5\n20200601:1110;1250,0;600,0;9,5\n"
    (tmp_path / "in.csv").write_text(f"sep=;\n{PVGIS_PLACE}{rating}{rows}")
    assert ingest(tmp_path, None, path="in.csv").lake("own_capacity_factors")["capacity_factor"].to_list() == [0.4, 0.5]


def test_windographers_stamps_with_no_break_spaces(tmp_path):
    lines = ["Created 2019 by Windographer 4", "Time\u00a0stamps\u00a0indicate the end of the time step.", ""]
    rows = "Date/Time\tSpd80m [m/s]\n2021-01-01 00:10\t5\n2021-01-01 00:20\t6\n"
    (tmp_path / "in.txt").write_text("\n".join([*lines, rows]), encoding="utf-8")
    outcome = read(tmp_path, WIND, path="in.txt", latitude=1, longitude=1, timezone="UTC")
    assert outcome.lake("wind")["time"].min() == datetime(2021, 1, 1, 0, 5)


@pytest.mark.parametrize(
    "header, cells, message",
    [
        ("u_100m_ms,v_10m_ms", "1,2", "without the other component"),
        ("ws_10m_ms,x", ",1", "every value is missing"),
        ("rain,snow", "5,7", "none of its variables is recognised as wind, waves, currents or sunlight"),
    ],
)
def test_inspect_refuses_what_ingest_would(tmp_path, header, cells, message):
    rows = "".join(f"2021-01-01 0{hour}:00,50,8,{cells}\n" for hour in range(3))
    (tmp_path / "in.csv").write_text(f"time_utc,lat,lon,{header}\n{rows}")
    assert message in offing("inspect", "in.csv", cwd=tmp_path).stdout.partition("It cannot be read yet")[2]


def epw(delimiter=",", mark=".", zone="1"):
    header = [
        ["LOCATION", "Town", "-", "XX", "own", "0", f"48{mark}5", "11", zone, "500"],
        *[[name, "0"] for name in ("DESIGN CONDITIONS", "TYPICAL PERIODS", "GROUND TEMPERATURES", "HOLIDAYS")],
        ["COMMENTS 1", '"Made up, for a test,"'],
        ["COMMENTS 2", "none"],
        ["DATA PERIODS", "1", "1", "Data", "Sunday", "1/1", "12/31"],
    ]
    rows = [["2021", "1", "1", str(hour), "60", *["0"] * 16, f"{hour}{mark}5", *["0"] * 13] for hour in (1, 2, 3)]
    return "".join(delimiter.join(row) + "\n" for row in header + rows)


def test_an_epw_with_semicolons_and_a_quoted_comment(tmp_path):
    (tmp_path / "in.epw").write_text(epw(";", ","))
    assert read(tmp_path, WIND, path="in.epw").values("wind")["speed_m_s"].to_list() == [1.5, 2.5, 3.5]


def test_an_epw_in_its_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        archive.writestr("town.epw", epw())
        archive.writestr("town.ddy", "! Design days\n Site:Location,\n")
    assert read(tmp_path, WIND, path="in.zip").values("wind")["speed_m_s"].to_list() == [1.5, 2.5, 3.5]


OPEN_METEO_PLACE = {"latitude": 1, "longitude": 2, "utc_offset_seconds": 0}


@pytest.mark.parametrize(
    "text, keys, message",
    [
        (epw(zone="15"), {}, "which no place has"),
        (json.dumps([OPEN_METEO_PLACE | {"hourly": {"time": []}}, OPEN_METEO_PLACE]), {}, "the same variables"),
        ("time,ws\n2021-01-01,5\n", {"drop_columns": ["*"]}, "matches every column"),
    ],
)
def test_a_damaged_file_is_refused_for_its_cause(tmp_path, text, keys, message):
    (tmp_path / "in.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read(tmp_path, WIND, path="in.txt", **keys)
