"""Tables of any layout, with the keys that describe them."""

from datetime import date, datetime, time

import openpyxl
import pytest

from pipelines.ingest.formats.column_names import parse_column_names
from tests.pipelines.ingest.records.test_records import read as read_record
from tests.support import ingest, run_study
from tests.weather import WIND, read
from warehouse.errors import InputError

ROWS = [("a", datetime(2020, 3, 13, 23), 0.25), ("a", datetime(2020, 3, 14, 0), 0.5)]
HERE = {"latitude": 48, "longitude": 11}


def own(folder, text, **keys):
    if text:
        (folder / "a.csv").write_text(text, "utf-8")
    outcome = ingest(folder, None, **{"dataset": "capacity_factors", "path": "a.csv"} | keys)
    return outcome.values("own_capacity_factors").select("station", "time", "capacity_factor").rows()


def stamped(first, second):
    return f"time;a\n{first};0.25\n{second};0.5\n"


LAYOUTS = {
    "header row": ("time,x\n1,2\nwhen,a\n2020-03-13 23:00,0.25\n2020-03-14 00:00,0.5\n", {"header_row": 3}),
    "footer": (stamped("2020-03-13 23:00", "2020-03-14 00:00") + "\nTotal;0.75\nSource: us\n;\n", {"footer_rows": 2}),
    "time format": (stamped("073/2020 23", "074/2020 00"), {"time_format": "%j/%Y %H"}),
    "scale": ("time,a\n2020-03-13 23:00,25\n2020-03-14 00:00,50\n", {"scale": 0.01}),
    "dropped columns": (
        "time,a,sum 1,sum 2\n2020-03-13 23:00,0.25,7,8\n2020-03-14 00:00,0.5,7,8\n",
        {"drop_columns": "sum*"},
    ),
    "kept rows": (
        "time,run,a\n2020-03-13 23:00,1,0.25\n2020-03-13 23:00,2,0.9\n2020-03-14 00:00,1,0.5\n",
        {"keep_rows": {"run": 1}, "drop_columns": "run"},
    ),
    "units row": ("time,a\nUTC,%\n2020-03-13 23:00,25\n2020-03-14 00:00,50\n", {}),
    "date and time": ("Date,Time,a\n13/03/2020,11:00 PM,0.25\n14/03/2020,12:00 AM,0.5\n", {}),
    "date and hour": ("Datum;Stunde;a\n13.03.2020;23;0,25\n14.03.2020;0;0,5\n", {}),
    "date and HHMM": ("date,time,a\n20200313,2300,0.25\n20200314,0,0.5\n", {}),
    "day of year": ("YEAR,DOY,HR,a\n2020,73,23,0.25\n2020,74,0,0.5\n", {}),
    "serial dates": (stamped("43903.958333", "43904"), {}),
    "serial dates from 1904": (stamped("42441.958333", "42442"), {"time_format": "excel_1904"}),
    "unix times": (stamped("1584140400", "1584144000"), {}),
    "a fraction short": (stamped("2020-03-13 22:59:59.998", "2020-03-13 23:59:59.999"), {}),
    "named zones": (stamped("2020-03-14 00:00 CET", "2020-03-14 02:00 CEST"), {}),
    "a zone in the header": ("Time (UTC+01:00),a\n2020-03-14 00:00,0.25\n2020-03-14 01:00,0.5\n", {}),
    "German": (stamped("Fr., 13. März 2020 23:00 Uhr", "14. Mrz. 2020 00:00"), {}),
    "French": (stamped("vendredi 13 mars 2020 à 23h00", "14-mars-20 00:00"), {}),
    "Spanish and Dutch": (stamped("13 de marzo de 2020 23:00", "14 mrt 2020 00:00"), {}),
    "Finnish and Polish": (stamped("13. maaliskuuta 2020 23:00", "14 marca 2020 00:00"), {}),
    "a row counter": ("Nr,time,a\n1,2020-03-13 23:00,0.25\n2,2020-03-14 00:00,0.5\n", {}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_gives_the_same_rows(tmp_path, layout):
    assert own(tmp_path, LAYOUTS[layout][0], **LAYOUTS[layout][1]) == ROWS


def test_a_workbook_with_cells_of_dates_and_of_times(tmp_path):
    book = openpyxl.Workbook()
    for row in (["date", "time", "a"], [date(2020, 3, 13), time(23), 0.25], [date(2020, 3, 14), time(0), 0.5]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert own(tmp_path, None, path="a.xlsx") == ROWS


def test_hours_from_1_to_24_end_their_intervals(tmp_path):
    found = own(tmp_path, "date,hour,a\n" + "".join(f"2020-03-13,{hour},0.5\n" for hour in range(1, 25)))
    assert (found[0][1], found[-1][1]) == (datetime(2020, 3, 13, 0, 30), datetime(2020, 3, 13, 23, 30))


def test_a_cold_panel_may_pass_its_rating(tmp_path):
    (tmp_path / "a.csv").write_text("date,a\n2020-03-13,1.11\n2020-03-14,1.2\n")
    outcome = run_study(tmp_path, "build", sources={"s": {"dataset": "capacity_factors", "path": "a.csv"}})
    assert outcome.sql("select mean_capacity_factor from sites").item() == pytest.approx(1.155)


def test_look_alike_spaces_do_not_split_a_station(tmp_path):
    text = "site,time,cf\nSt Ives,2020-03-13,0.25\nSt\u00a0Ives,2020-03-14,0.5\nSt I\u200bves,2020-03-15,0.5\n"
    assert [station for station, _, _ in own(tmp_path, text)] == ["St Ives"] * 3


@pytest.mark.parametrize("header", ["No.,date,dam", "x,date,dam", "id,date,dam", ",date,dam"])
def test_a_row_counter_is_no_hydro_plant(tmp_path, header):
    text = f"{header},week,lfd\n" + "".join(f"{i},2020-01-{i:02},{i % 5}.5,{i // 7},{i}\n" for i in range(1, 26))
    rows, _ = read_record(tmp_path, text, "streamflow", table="hydrology")
    assert set(rows["station"]) == {"dam"} and len(rows) == 25


def test_one_zone_of_a_plant_list_in_kilowatts(tmp_path):
    text = "name,zone,capacity,start_date\n,,kW,\nA,SE1,2500,42825\nB,SE2,1,42825\nC,SE\u00a03,500,43101\n"
    rows, _ = read_record(tmp_path, text, "plants", keep_rows={"zone": ["SE1", "SE 3"]})
    assert rows.select("name", "capacity_mw", "start_day").rows() == [
        ("A", 2.5, date(2017, 3, 31)),
        ("C", 0.5, date(2018, 1, 1)),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "MTU (UTC),Area,Day-ahead onshore wind (MW),Actual onshore wind (MW)\n"
        "01/01/2025 00:00:00 - 01/01/2025 01:00:00,BZN|NL,9,1\n01/01/2025 01:00:00 - 01/01/2025 02:00:00,BZN|NL,9,2\n",
        "time_utc,Wind forecast (MW),Wind (MW)\n2025-01-01 00:00,9,1\n2025-01-01 01:00,9,2\n",
        "date,hour,output\n,,kW\n2025-01-01,00:00-01:00,1000\n2025-01-01,01:00-02:00,2000\n",
    ],
)
def test_production_is_the_actual_output(tmp_path, text):
    rows, _ = read_record(tmp_path, text)
    assert rows.select("time", "power_mw").rows() == [(datetime(2025, 1, 1, 0), 1), (datetime(2025, 1, 1, 1), 2)]


def test_forecasts_alone_are_no_production(tmp_path):
    with pytest.raises(InputError, match="no actual generation"):
        read_record(tmp_path, "MTU (UTC),Day-ahead onshore wind (MW)\n01/01/2025 00:00 - 01/01/2025 01:00,9\n")


def test_a_curves_row_of_units_is_honoured(tmp_path):
    (tmp_path / "w.csv").write_text("time,WS_100 (m/s)\n2020-01-01 00:00,5\n2020-01-01 01:00,5\n")
    (tmp_path / "curve.csv").write_text("speed,power\nkm/h,MW\n18,0\n36,2\n")
    found = read(tmp_path, WIND | {"power_curve": "curve.csv"}, path="w.csv", **HERE).lake("power_curves")
    assert found.select("wind_speed_m_s", "power_kw").rows() == [(5, 0), (10, 2000)]


def test_one_file_a_site(tmp_path):
    for site, year, speed in (("north_1", 2020, 5), ("north_1", 2021, 5), ("Süd", 2020, 6)):
        (tmp_path / str(year)).mkdir(exist_ok=True)
        (tmp_path / f"{year}/ts_{site}.csv").write_text(
            f",WS_100\n{year}-01-01 00:00,{speed}\n{year}-01-01 01:00,{speed}\n"
        )
    (tmp_path / "sites.csv").write_text("name;latitude;longitude\nnorth_1;55.5;8\nSüd;48.5;11\nspare;1;2\n", "utf-8")
    source = {"path": "*/ts_{site_id}.csv", "sites": "sites.csv", "units": {"wind_speed": "m/s"}}
    found = read(tmp_path, WIND, **source).values("wind")
    assert (
        found.select("station", "latitude", "speed_m_s").rows() == [("Süd", 48.5, 6)] * 2 + [("north_1", 55.5, 5)] * 4
    )
    (tmp_path / "2020/ts_Süd.csv").rename(tmp_path / "2020/ts_spare.csv")
    assert set(read(tmp_path, WIND, **source).lake("series")["station"]) == {"north_1", "spare"}
    (tmp_path / "2020/ts_spare.csv").rename(tmp_path / "2020/ts_Sued.csv")
    with pytest.raises(InputError, match=r"no place for 'Sued'.*Süd"):
        read(tmp_path, WIND, **source)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("WS_100", ("wind_speed", 100, "")),
        ("windspeed_80m (km/h)", ("wind_speed", 80, "km/h")),
        ("WS_ms_Avg", ("wind_speed", None, "m/s")),
        ("wind_speed_100m_m_s", ("wind_speed", 100, "m/s")),
        ("Wind speed at 33 ft (mph)", ("wind_speed", 10.06, "mph")),
        ("Spd_60m_S", ("wind_speed", 60, "")),
        ("ws_2", ("wind_speed", None, "")),
        ("DNI [W/m²]", ("direct_normal_irradiance", None, "W/m2")),
        ("temp_air", ("air_temperature", None, "")),
        ("Hs (m)", ("wave_height", None, "m")),
        *[(name, (None, None, "")) for name in ("Spd80mNMax", "WS_100_std", "WD_100", "u850", "speed", "Clearsky GHI")],
    ],
)
def test_the_usual_names(name, expected):
    (field,) = parse_column_names([name], [""])
    assert (field.quantity, field.level_m if field.quantity else None, field.units) == expected


def test_a_refusal_lists_all_that_a_file_lacks(tmp_path):
    (tmp_path / "a.csv").write_text("time,wind_speed\n2020-01-01 00:00,5\n2020-01-01 01:00,6\n")
    with pytest.raises(InputError) as caught:
        read(tmp_path, WIND, path="a.csv")
    assert all(key in str(caught.value) for key in ("`latitude`", "`height_m`", "`units:", "`timezone`"))


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (
            "date,per,ws_100m_m_s\n" + "".join(f"2020-01-0{d},{h},{h}\n" for d in (1, 2) for h in range(4)),
            {},
            r"no time of day.*hour: NAME",
        ),
        ("II*\0\x08\0\0\0", {}, "this is a GeoTIFF.*wind_correction"),
        ("<html>Error 500</html>", {}, "error page"),
        ("time,ws_100m_m_s\n2020-01-01,5\nTotal,5\n", {}, "footer_rows"),
        ("time,ws_100m_m_s\n2020-01-01,5\n", {"time_format": "%d.%m.%Y"}, "not a time in the format"),
        ("time,ws_100m_m_s\n2020-01-01,5\n", {"drop_columns": "x"}, "no column 'x', which `drop_columns` names"),
        ("time,z,ws_100m_m_s\n2020-01-01,DK1,5\n", {"keep_rows": {"z": "DK_1"}}, "Did you mean 'DK1'"),
        ("time,ws_100m_m_s\n2020-01-01,5\n", {"units": {"wind_sped": "m/s"}}, "Did you mean 'wind_speed'"),
    ],
    ids=range(8),
)
def test_a_refusal_names_the_true_cause(tmp_path, content, keys, message):
    (tmp_path / "a.csv").write_text(content)
    with pytest.raises(InputError, match=message) as caught:
        read(tmp_path, WIND, path="a.csv", **HERE, **keys)
    assert "timezone" not in str(caught.value) and "UTF-8" not in str(caught.value)


def test_a_source_that_nothing_explains_asks_for_its_dataset(tmp_path):
    (tmp_path / "a.csv").write_text("time,a\n2020-01-01,0.5\n")
    with pytest.raises(InputError, match="Add `dataset`"):
        run_study(tmp_path, "ingest", sources={"s": {"path": "a.csv"}})
