"""What names, labels and the lines above a header say: units, statistics, hemispheres and zones."""

from datetime import date, datetime

import pytest

from pipelines.ingest.formats.column_names import parse_column_names
from tests.pipelines.ingest.records.test_records import read as read_record
from tests.support import ingest
from tests.weather import WIND, read

TIMES = ["2021-01-01 00:00", "2021-01-01 01:00"]


def wind_table(folder, text, **keys):
    (folder / "in.csv").write_text(text, encoding="utf-8")
    return read(folder, WIND, path="in.csv", **keys)


def two_rows(header, cells):
    return f"{header}\n" + "".join(f"{time},{cells}\n" for time in TIMES)


@pytest.mark.parametrize(
    "label, written",
    [("Leistung (kWp)", 2e3), ("kWel", 2e3), ("CapacityKW", 2e3), ("P_kWac", 2e3), ("Size [W]", 2e6), ("MWp", 2)],
)
def test_a_plants_unit_is_read_with_its_suffix(tmp_path, label, written):
    rows, _ = read_record(tmp_path, f"name,{label}\na,{written}\n", "plants", columns={"capacity_mw": label})
    assert rows["capacity_mw"].to_list() == [pytest.approx(2)]


@pytest.mark.parametrize("label, written", [("Power (kWac)", 2e3), ("ActivePowerKW", 2e3), ("power_w", 2e6)])
def test_productions_unit_is_read_with_its_suffix(tmp_path, label, written):
    rows, _ = read_record(tmp_path, two_rows(f"time_utc,{label}", written), columns={"power_mw": label})
    assert rows["power_mw"].to_list() == pytest.approx([2, 2])


def test_a_scale_on_top_of_a_converted_unit_is_pointed_out(tmp_path):
    _, outcome = read_record(tmp_path, "name,capacity_kw\na,2000\n", "plants", scale=0.001)
    assert outcome.warned("is converted from kW, and then multiplied by `scale`")


def test_a_meters_readings_are_pointed_out(tmp_path):
    text = "time_utc,energy_kwh\n" + "".join(f"2021-01-01 {hour:02}:00,{5000 + 7 * hour}\n" for hour in range(24))
    assert read_record(tmp_path, text)[1].warned("never falls")


def test_a_plant_list_may_mix_years_dates_and_gaps(tmp_path):
    text = "name,capacity_mw,start_date,end_date\na,1,2017,2030\nb,1,2018-03-05,9999-12-31\nc,1,n/a,2031-02-01\n"
    rows, _ = read_record(tmp_path, text, "plants")
    assert rows["start_day"].to_list() == [date(2017, 1, 1), date(2018, 3, 5), None]
    assert rows["end_day"].to_list() == [date(2031, 1, 1), None, date(2031, 2, 1)]


@pytest.mark.parametrize(
    "dataset, label, expected",
    [
        ("streamflow", "Q (m3/min)", 1),
        ("streamflow", "Q (l s-1)", 0.06),
        ("streamflow", "flow_cfs_mean", 1.699),
        ("streamflow", "Discharge in cubic feet per second", 1.699),
        ("streamflow", "Furnas (6)", 60),
        ("rainfall", "RH (0.1 mm)", 6),
        ("rainfall", "tp (m)", 60_000),
    ],
)
def test_units_of_flow_and_rain(tmp_path, dataset, label, expected):
    rows, _ = read_record(tmp_path, f"date,{label}\n2021-01-01,60\n2021-01-02,60\n", dataset, "hydrology")
    assert rows["value"].to_list() == pytest.approx([expected] * 2, rel=1e-3)


def test_parts_of_dates_and_flags_are_no_hydro_plants(tmp_path):
    text = "date,day,doy,Mo,Mo_flag\n2021-01-31,31,31,40,0\n2021-02-01,1,32,55,1\n2021-02-02,2,33,48,0\n"
    assert read_record(tmp_path, text, "streamflow", "hydrology")[0]["station"].unique().to_list() == ["Mo"]


@pytest.mark.parametrize(
    "text",
    [two_rows("time_utc,a,qc_flag", "35%,1"), two_rows("time_utc,a", "35"), two_rows("time_utc,site,cf", "a,35%")],
)
def test_per_cent_is_applied_once(tmp_path, text):
    (tmp_path / "in.csv").write_text(text)
    outcome = ingest(tmp_path, None, dataset="capacity_factors", path="in.csv", scale=0.01)
    assert outcome.lake("own_capacity_factors")["capacity_factor"].to_list() == pytest.approx([0.35, 0.35])


@pytest.mark.parametrize(
    "name, expected",
    [
        ("Wind speed (max) [m/s]", (None, None, "m/s")),
        ("Wind speed 80 m [m/s] (std)", (None, 80, "m/s")),
        ("GHI (clear sky) (W/m2)", (None, None, "W/m2")),
        ("Wind speed (850 hPa) (m/s)", (None, None, "m/s")),
        ("Wind speed 80 m [m/s] (avg)", ("wind_speed", 80, "m/s")),
        ("Wind Speed at 50 Meters (m/s)", ("wind_speed", 50, "m/s")),
        ("Wind speed (100 m, km/h)", ("wind_speed", 100, "km/h")),
        ("WS_ms_S_WVT", ("wind_speed", None, "m/s")),
    ],
)
def test_brackets_may_hold_more_than_a_unit(name, expected):
    (field,) = parse_column_names([name], [""])
    assert (field.quantity, field.level_m, field.units) == expected


@pytest.mark.parametrize(
    "text, keys",
    [
        ("Latitude (S): 33.5\nLongitude (deg W): 70.5\n" + two_rows("time_utc,ws_10m_ms,x", "5,1"), {}),
        (two_rows("time_utc,Latitude (deg S),Longitude (deg W),ws_10m_ms", "33.5,70.5,5"), {}),
        (two_rows("time_utc,Latitude (deg),Longitude (deg),ws_10m_ms", "-33.5,-70.5,5"), {}),
        (two_rows("time_utc,y (S),x (W),ws_10m_ms", "33.5,70.5,5"), {"columns": {"latitude": 2, "longitude": 3}}),
    ],
)
def test_a_label_may_give_the_hemisphere(tmp_path, text, keys):
    assert wind_table(tmp_path, text, **keys).lake("series").select("latitude", "longitude").row(0) == (-33.5, -70.5)


@pytest.mark.parametrize(
    "text",
    [
        "Time (UTC+5.5),ws_10m_ms\n2021-01-01 06:00,5\n2021-01-01 07:00,6\n",
        "time_utc_plus_1,ws_10m_ms\n2021-01-01 01:30,5\n2021-01-01 02:30,6\n",
        ",Year,Month,Day,Hour,ws_10m_ms\n2021-01-01 06:00+05:30,2021,1,1,6,5\n2021-01-01 07:00+05:30,2021,1,1,7,6\n",
    ],
)
def test_a_zone_is_found_wherever_it_is_stated(tmp_path, text):
    outcome = wind_table(tmp_path, text, latitude=20, longitude=80)
    assert outcome.lake("wind")["time"].min() == datetime(2021, 1, 1, 0, 30)


def test_a_possible_speed_that_looks_like_a_gap_is_pointed_out(tmp_path):
    text = two_rows("time_utc,ws_10m_ms", "5") + "2021-01-01 02:00,99.9\n"
    assert wind_table(tmp_path, text, latitude=1, longitude=1).warned("99.9")
    assert not wind_table(tmp_path, text, latitude=1, longitude=1, missing_values=[99.9]).warned("99.9")
