"""Which column of a load file is read, in which unit, and for which year. All values are simulated."""

from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.records import demand
from tests.pipelines.ingest.tabular.test_times import read
from tests.support import hours, offing, run_study
from warehouse.errors import InputError
from warehouse.study.sources import Source

BERLIN = {"timezone": "Europe/Berlin", "date_order": "day_first"}


@pytest.mark.parametrize("keys", [{}, {"header_row": 1}])
def test_grouped_thousands_are_numbers_and_the_chosen_column_is_named(tmp_path, keys):
    text = (
        "Datum von;Datum bis;Netzlast [MWh];Netzlast inkl. Pumpspeicher [MWh];Pumpspeicher [MWh];Residuallast [MWh]\n"
        "01.02.2024 00:00;01.02.2024 00:15;11.010,20;11.210,20;200,00;5.000,00\n"
        "01.02.2024 00:15;01.02.2024 00:30;12.011,25;12.211,25;200,00;5.100,00\n"
    )
    rows, notes = read(tmp_path, text, **BERLIN, **keys)
    assert rows["power_mw"].to_list() == pytest.approx([4 * 11_010.2, 4 * 12_011.25])
    assert rows["time"][0] == datetime(2024, 1, 31, 23)
    assert "'Netzlast [MWh]' is read, and not Netzlast inkl. Pumpspeicher" in notes


@pytest.mark.parametrize("units", [",kW", "UTC,(kW)", "yyyy-mm-dd,[kW]"])
def test_a_row_of_units_under_the_header_gives_the_unit(tmp_path, units):
    rows, _ = read(tmp_path, f"time,Load\n{units}\n2024-01-01 00:00Z,500\n2024-01-01 01:00Z,750\n")
    assert rows["power_mw"].to_list() == [0.5, 0.75]


def test_a_word_is_a_gap_once_it_is_listed_as_the_refusal_says(tmp_path):
    text = "time,load_mw\n2024-01-01 00:00Z,5\n2024-01-01 01:00Z,kaputt\n2024-01-01 02:00Z,-999\n2024-01-01 03:00Z,6\n"
    with pytest.raises(InputError, match=r"line 3.*kaputt.*missing_values"):
        read(tmp_path, text)
    rows, _ = read(tmp_path, text, missing_values=["kaputt", -999])
    assert rows["power_mw"].to_list() == [5, None, None, 6]


def test_of_several_demands_the_total_is_taken_and_else_the_user_is_asked(tmp_path):
    text = "time,NORTH,SOUTH,ALL\n2024-01-01 00:00Z,5,2,7\n2024-01-01 01:00Z,6,3,9\n"
    rows, notes = read(tmp_path, text)
    assert rows["power_mw"].to_list() == [7, 9]
    assert "'ALL' is read, and not NORTH, SOUTH" in notes
    with pytest.raises(InputError, match="could be any of NORTH, SOUTH, ALL"):
        read(tmp_path, text.replace(",7", ",8").replace(",9", ",4"))


def test_the_hours_of_eias_workbook_end_at_their_stamps(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["BA", "UTC time", "Local date", "Hour", "Local time", "Demand forecast", "Demand"])
    for hour in (1, 2):
        local = datetime(2024, 7, 1, hour)
        book.active.append(["XX", local + timedelta(hours=4), local.date(), hour, local, 1, 100 * hour])
    book.save(tmp_path / "XX.xlsx")
    for keys in ({}, {"columns": {"power_mw": "Demand"}}):
        reading = Reading(Source(dataset="demand", **keys), "the source", set(), tmp_path, print)
        rows = demand.read([tmp_path / "XX.xlsx"], reading)
        assert rows["time", "power_mw"].rows() == [(datetime(2024, 7, 1, 4), 100), (datetime(2024, 7, 1, 5), 200)]


def fleet(folder, count):
    output = np.random.default_rng(0).uniform(0.2, 0.8, count).round(2)
    pd.DataFrame({"time_utc": hours(count), "a": output}).to_csv(folder / "cf.csv", index=False)
    (folder / "sites.csv").write_text("site_id,rated_mw,annual_cost_usd\na,1,100000\n")
    return {"dataset": "capacity_factors", "path": "cf.csv", "sites": "sites.csv"}


def test_repeat_year_picks_one_year_of_several(tmp_path):
    times = pd.date_range("2016-01-01", "2018-12-31 23:00", freq="h")
    pd.DataFrame({"time_utc": times, "load_mw": times.year}).to_csv(tmp_path / "load.csv", index=False)
    load = {"dataset": "demand", "path": "load.csv"}
    sources = {"fleet": fleet(tmp_path, 24 * 20), "load": load | {"repeat_year": 2017}}
    ran = run_study(tmp_path, "optimize", sources=sources)
    assert ran.sql("select distinct demand_mw from scenario_demand").item() == 2017
    with pytest.raises(InputError, match="as in `repeat_year: 2023`"):
        run_study(tmp_path, "build", sources=sources | {"load": load | {"repeat_year": True}})
    with pytest.raises(InputError, match="has no value in 2019"):
        run_study(tmp_path, "build", sources=sources | {"load": load | {"repeat_year": 2019}})


def test_a_source_that_is_named_like_a_number_is_still_that_source(tmp_path):
    pd.DataFrame({"time_utc": hours(24 * 5), "load_mw": 10}).to_csv(tmp_path / "load.csv", index=False)
    sources = {"fleet": fleet(tmp_path, 24 * 5), "2030": {"dataset": "demand", "path": "load.csv"}}
    supply = {"risk": "shortfall", "demand": "2030", "shares_met": [0.5], "continuous": True}
    ran = run_study(tmp_path, "optimize", sources=sources, frontiers={"supply": supply})
    assert ran.sql("select distinct demand_mw from frontier_dispatch").item() == 10
    assert offing("export", "-w", ran.workspace.root, "--format", "lp", "-o", tmp_path / "lp").returncode == 0
    words = next((tmp_path / "lp").glob("*.lp")).read_text().split()
    assert words.count("10.0") == 5  # each day's demand
    assert "2030" not in words and "2030.0" not in words


def hourly(header, *values):
    return f"time,{header}\n" + "".join(f"2024-01-01 {hour:02}:00Z,{value}\n" for hour, value in enumerate(values))


@pytest.mark.parametrize(
    ("header", "mw"),
    [
        ("Demand (thousand MWh)", 2000),
        ("Demand ('000 MW)", 2000),
        ("Demand (x1000 kW)", 2),
        ("Verbrauch in Mio. kWh", 2000),
        ("Demand (TWh)", 2e6),
        ("Demand (kVA)", 0.002),
        ("Demand (MWh in thousands)", 2000),
        ("Demand 2000 (MW)", 2),
        ("Thousand Oaks load (MW)", 2),
        ("Load at meter 000 MW", 2),
    ],
)
def test_a_multiple_of_a_unit_is_applied(tmp_path, header, mw):
    assert read(tmp_path, hourly(header, 2, 2))[0]["power_mw"].to_list() == pytest.approx([mw] * 2)


@pytest.mark.parametrize(("unit", "scale", "mw"), [("1000 kWh", 1000, 2), ("10MW", 10, 20), ("10^4 kW", 10_000, 20)])
def test_a_number_before_a_unit_is_asked_about(tmp_path, unit, scale, mw):
    text = hourly(f"Demand ({unit})", 2, 2)
    assert f"set `scale: {scale}`; if not, `scale: 1`" in read(tmp_path, text)[1]
    assert read(tmp_path, text, scale=scale)[0]["power_mw"].to_list() == pytest.approx([mw] * 2)


def test_reactive_energy_is_no_demand(tmp_path):
    rows, _ = read(tmp_path, hourly("Consumption (kvarh),Active energy (kWh)", "1,500", "2,600"))
    assert rows["power_mw"].to_list() == [0.5, 0.6]


def test_the_advice_for_a_table_without_a_header_works(tmp_path):
    text = "2024-01-01 00:00Z,A,5\n2024-01-01 01:00Z,A,6\n"
    assert "`columns: {power_mw: 3}` confirms" in read(tmp_path, text, columns={"time": "1"})[1]
    assert read(tmp_path, text, columns={"time": "1", "power_mw": "3"})[0]["power_mw"].to_list() == [5, 6]


def test_a_row_of_dashes_under_the_header_is_no_data(tmp_path):
    rows, _ = read(tmp_path, "time,Load (kW)\n,-\n2024-01-01 00:00Z,500\n2024-01-01 01:00Z,750\n")
    assert rows["power_mw"].to_list() == [0.5, 0.75]
