"""Production and plants, as people bring them."""

import json
from datetime import date, datetime, timedelta

import polars as pl
import pytest

from tests.support import ingest, run_study, wind_grid
from warehouse.errors import InputError


def read(folder, text, dataset="production", table=None, **keys):
    name = "in.json" if text.startswith("{") else "in.csv"
    (folder / name).write_text(text, encoding="utf-8")
    wind_grid([[[5]], [[6]]]).to_netcdf(folder / "wind.nc")
    sources = {"s": {"dataset": dataset, "path": name} | keys, "w": {"dataset": "netcdf", "path": "wind.nc"}}
    outcome = run_study(
        folder, "ingest", sources=sources, technologies={"t": {"device": "onshore_wind_3mw", "source": "w"}}
    )
    return outcome.lake(table or dataset), outcome


def series(start, minutes, values):
    return [
        (datetime.fromisoformat(start) + i * timedelta(minutes=minutes), minutes * 60, v) for i, v in enumerate(values)
    ]


def old(*rows, zone="CET/CEST"):
    header = '"Area","MTU","Solar  - Actual Aggregated [MW]","Wind Offshore  - Actual Aggregated [MW]","Wind Onshore  - Actual Aggregated [MW]"\n'  # noqa: E501
    return header + "".join(
        f'"BZN|FI","{day} {hour:02}:00 - {day} {hour + 1:02}:00 ({zone})","9","n/e","{mw}"\n' for day, hour, mw in rows
    )


def new(day, *intervals):
    """Onshore counts up from 1, and offshore is 10."""
    lines = ['"MTU (CET/CEST)","Area","Production Type","Generation (MW)"']
    for kind in ("Solar", "Wind Offshore", "Wind Onshore"):
        for i, (start, end) in enumerate(intervals, 1):
            lines.append(f'"{day} {start} - {day} {end}","BZN|DE-LU","{kind}","{i if kind == "Wind Onshore" else 10}"')
    return "\n".join(lines) + "\n"


CASES = {
    "old spring": (
        old(("26.03.2017", 1, 1), ("26.03.2017", 2, ""), ("26.03.2017", 3, 2)),
        series("2017-03-26 00", 60, [1, 2]),
    ),
    "old autumn": (
        old(*(("29.10.2017", hour, mw) for hour, mw in [(1, 1), (2, 2), (2, 2), (3, "N/A")])),
        series("2017-10-28 23", 60, [1, 2, 2, None]),
    ),
    "a type that is not expected at first": (
        old(("01.01.2023", 1, 5), ("01.01.2023", 2, 6), ("01.01.2023", 3, 7)).replace('"n/e","7"', '"30","7"'),
        series("2023-01-01 00", 60, [5, 6, 37]),
    ),
    "old utc": (old(("29.10.2017", 1, 1), zone="UTC"), series("2017-10-29 01", 60, [1])),
    "new spring": (
        new("29/03/2026", ("01:30:00", "01:45:00"), ("01:45:00 (CET)", "03:00:00 (CEST)"), ("03:00:00", "03:15:00")),
        series("2026-03-29 00:30", 15, [11, 12, 13]),
    ),
    "new autumn": (
        new(
            "26/10/2025",
            ("02:30:00 (CEST)", "02:45:00 (CEST)"),
            ("02:45:00 (CEST)", "02:00:00 (CET)"),
            ("02:00:00 (CET)", "02:15:00 (CET)"),
        ),
        series("2025-10-26 00:30", 15, [11, 12, 13]),
    ),
    "kilowatts": (
        "time_utc;Output (kW)\n2020-01-01 00:00;1500,5\n2020-01-01 01:00;2000\n",
        series("2020-01-01", 60, [1.5005, 2]),
    ),
    "energy": ("time,MWh\n2020-01-01 00:00Z,1\n2020-01-01 00:15Z,2\n", series("2020-01-01", 15, [4, 8])),
    "months": (
        "date,energy_mwh\n2021-01-01,744\n2021-02-01,1344\n",
        [(datetime(2021, 1, 1), 31 * 86400, 1), (datetime(2021, 2, 1), 28 * 86400, 2)],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_production_comes_out_in_utc_and_megawatts(tmp_path, case):
    rows, outcome = read(tmp_path, CASES[case][0])
    assert rows.select("time", "step_s", pl.col("power_mw").round(9)).rows() == CASES[case][1]
    assert not outcome.warned("time zone")


def test_a_table_without_a_header_keeps_its_first_row(tmp_path):
    text = "01-Jul-2017 01:00:00,WIND,4\n01-Jul-2017 02:00:00,WIND,3\n01-Jul-2017 02:00:00,WIND,3\n"
    rows, _ = read(tmp_path, text, columns={"time": 1, "power_mw": 3}, timezone="Europe/Dublin", stamps="end")
    assert rows.select("time", "step_s", "power_mw").rows() == series("2017-06-30 23", 60, [4, 3])
    keys = {"columns": {"time": 1, "wind_speed": 3}, "latitude": 1, "longitude": 2, "height_m": 10}
    outcome = ingest(
        tmp_path, dataset="table", path="in.csv", variables={"wind_speed": {"name": "column 3", "units": "m/s"}}, **keys
    )
    assert outcome.values("wind")["speed_m_s"].to_list() == [4, 3]


def test_times_without_a_zone_are_warned_of(tmp_path):
    assert read(tmp_path, "time,mw\n2020-01-01 00:00,1\n2020-01-01 01:00,2\n")[1].warned(
        "time zone of in.csv is unknown"
    )


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (old(("01.01.2017", 1, 1), zone="MSK"), {}, r"time zone is unknown \(MSK\). Set `timezone`"),
        (old(("01.01.2017", 1, 1)), {"timezone": "Mars/Olympus"}, "no time zone 'Mars/Olympus'"),
        (old(("26.03.2017", 2, 5)), {}, "line 2, column 'MTU': there is no such interval"),
        (old(("01.01.2017", 1, 1), ("01.01.2017", 1, 2)), {}, "line 3: this interval is given twice"),
        (old(("01.01.2017", 1, 1)), {"production_types": "Wind Onshor"}, "Did you mean 'Wind Onshore'"),
        (old(("01.01.2017", 1, 1), ("01.01.2017", 2, 1)).replace("FI", "SE", 1), {}, "several areas"),
        (
            "time,mw\n2020-10-25 01:00,1\n2020-10-25 02:00,2\n2020-10-25 02:00,3\n",
            {},
            "line 4.*local times.*Set `timezone`",
        ),
        ("time,mw\n2020-01-01,10\n2020-01-02,-999\n", {}, "line 3.*`missing_values`"),
        ("time,a,b\n2020-01-01,1,2\n2020-01-02,1,2\n", {}, "no column 'power_mw'"),
    ],
    ids=range(9),
)
def test_production_that_could_be_misread(tmp_path, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, **keys)


def test_the_real_export_in_the_new_layout(shared, tmp_path):
    (file,) = (shared / "data/formats/entsoe").glob("AGGREGATED*")
    rows, _ = read(tmp_path, file.read_text())
    wind = pl.read_csv(file, infer_schema=False).filter(pl.col("Production Type").str.starts_with("Wind"))
    assert (len(rows), rows["time"][0]) == (96, datetime(2026, 5, 9, 22))
    assert rows["power_mw"].sum() == pytest.approx(wind["Generation (MW)"].cast(float).sum())


def test_plants_from_a_table_or_a_vector_file(tmp_path):
    table = "Name;Lat;Lon;Capacity (kW);Commissioning date;End year\nÄ;53;351;2500;31.03.2017;\nB;54;-8;500;;2030\n"
    plants = [("Ä", [-9, 53], 2.5, "2017-03-31", None), ("B", [-8, 54], 0.5, None, "2030")]
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": place},
            "properties": {"name": name, "MW": mw, "start_date": start, "end_year": end},
        }
        for name, place, mw, start, end in plants
    ]
    for text in (table, json.dumps({"type": "FeatureCollection", "features": features})):
        rows, outcome = read(tmp_path, text, "plants")
        assert rows.drop("source", "plant").rows() == [
            ("Ä", 53, -9, 2.5, date(2017, 3, 31), None),
            ("B", 54, -8, 0.5, None, date(2031, 1, 1)),
        ]
        assert outcome.warned("1 of 2 plants have no start date")


@pytest.mark.parametrize(
    ("row", "message"),
    [("B,,2017", "line 3.*missing"), ("Total,5,", "looks like a total"), ("B,5,17", "not between 1850")],
)
def test_plants_that_could_be_misread(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"name,capacity_mw,start_year\nA,5,2010\n{row}\n", "plants")
