"""Demand from plain tables, and from files in the layouts of ENTSO-E and EIA."""

from datetime import datetime

import pytest

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.inspection.step import inspect_files
from pipelines.ingest.records import demand
from tests.grids import write_plain
from tests.support import into, run_study
from warehouse.errors import InputError
from warehouse.study.sources import Source

# Each holds 12,000, 13,000 and 14,000 MW in the three hours around the autumn's change of clocks.
OLD = """"Time (CET/CEST)","Day-ahead Total Load Forecast [MW] - BZN|XX","Actual Total Load [MW] - BZN|XX"
"29.10.2023 02:00 - 29.10.2023 03:00","1","12000"
"29.10.2023 02:00 - 29.10.2023 03:00","1","13000"
"29.10.2023 03:00 - 29.10.2023 04:00","1","14000"
"""
NEW = """"MTU (CET/CEST)","Area","Actual Total Load (MW)","Day-ahead Total Load Forecast (MW)"
"29/10/2023 02:00 (CEST) - 29/10/2023 02:15 (CEST)","BZN|XX","12000.00","1"
"29/10/2023 02:00 (CEST) - 29/10/2023 02:15 (CEST)","BZN|YY","5","1"
"29/10/2023 02:00 (CET) - 29/10/2023 02:15 (CET)","BZN|XX","13000.00","1"
"29/10/2023 03:00 - 29/10/2023 03:15","BZN|XX","14000.00","1"
"""
MONITOR = """\ufeff"BA Code","Timestamp (Hour Ending)","Demand Forecast (MWh)","Demand (MWh)"
XX,"11/5/2023 12 a.m. EDT",1,12000
XX,"11/5/2023 1 a.m. EDT",1,13000
XX,"11/5/2023 1 a.m. EST",1,14000
"""
WIDE = MONITOR.replace("Demand Forecast", "YY Demand").replace('"Demand', '"XX Demand').replace("XX,", "US48,")
BALANCE = """Balancing Authority,Data Date,Hour Number,Local Time at End of Hour,UTC Time at End of Hour,\
Demand Forecast (MW),Demand (MW),Demand (MW) (Adjusted),Region
YY,11/05/2023,1,11/05/2023 1:00:00 AM,11/05/2023 5:00:00 AM,1,5,5,R
XX,11/04/2023,24,11/05/2023 12:00:00 AM,11/05/2023 4:00:00 AM,1,"12,000",7,R
XX,11/05/2023,1,11/05/2023 1:00:00 AM,11/05/2023 5:00:00 AM,1,"13,000",7,R
XX,11/05/2023,2,11/05/2023 1:00:00 AM,11/05/2023 6:00:00 AM,1,"14,000",7,R
"""
API = """period,respondent,respondent-name,type,type-name,value,value-units
2023-11-05T06,XX,"X, Inc.",D,Demand,14000,megawatthours
2023-11-05T06,XX,"X, Inc.",DF,Day-ahead demand forecast,1,megawatthours
2023-11-05T01-04,XX,"X, Inc.",D,Demand,13000,megawatthours
2023-11-05T04,XX,"X, Inc.",D,Demand,12000,megawatthours
"""
EUROPE, AMERICA = datetime(2023, 10, 29), datetime(2023, 11, 5, 3)


def read(folder, text, **keys):
    notes = []
    (file := folder / "load.csv").write_text(text)
    rows = demand.read([file], Reading(Source(dataset="demand", **keys), "the source", set(), folder, into(notes)))
    demand.check_signs(rows)
    return rows, " ".join(notes)


def table(header, *values):
    return f"time_utc,{header}\n" + "".join(f"2023-01-01 {h:02}:00,{value}\n" for h, value in enumerate(values))


@pytest.mark.parametrize(
    ("text", "first", "step_s"),
    [(OLD, EUROPE, 3600), (NEW, EUROPE, 900), *((text, AMERICA, 3600) for text in (MONITOR, WIDE, BALANCE, API))],
    ids=["old", "new", "monitor", "wide", "balance", "api"],
)
def test_a_download_gives_its_actual_load_by_the_start_of_each_step(tmp_path, text, first, step_s):
    rows, _ = read(tmp_path, text, area="XX")
    wanted = [(first.replace(hour=first.hour + i), step_s, 12e3 + 1e3 * i) for i in range(3)]
    assert rows["time", "step_s", "power_mw"].rows() == wanted
    (summary,) = inspect_files([tmp_path / "load.csv"])
    assert summary.facts.get("format") == "demand" or "Choose one with `area`" in summary.lacks[0]


def test_eias_adjusted_demand_is_read_only_when_asked_for(tmp_path):
    assert "as it was reported" in read(tmp_path, BALANCE, area="XX")[1]
    rows, _ = read(tmp_path, BALANCE, area="XX", columns={"power_mw": "Demand (MW) (Adjusted)"})
    assert rows["power_mw"].to_list() == [7] * 3


@pytest.mark.parametrize(
    ("header", "row", "mw"),
    [("Load forecast (MW),Load (MW),wind_mw", "1,2,3", 2), ("price,Consumption (kWh)", "9,500", 0.5), ("GW", "2", 2e3)],
)
def test_a_plain_table_gives_the_column_that_is_named_as_a_demand(tmp_path, header, row, mw):
    rows, notes = read(tmp_path, table(header, row, row))
    assert rows["power_mw"].to_list() == [mw] * 2 and ("the forecasts" in notes) == ("forecast" in header)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (table("load_forecast_mw", 1, 2), {}, "none of .* is an actual demand"),
        (table("residual_load_mw", 1, 2), {}, "none of .* is an actual demand"),
        (table("load_a,load_b", "1,2", "1,2"), {}, "could be any of load_a, load_b"),
        (table("load_mw", 1, -5), {}, "line 3: the demand is -5 MW"),
        (table("load_mw", 1, 2), {"area": "XX"}, "Remove `area`"),
        (OLD.replace("Actual", "Week-ahead"), {}, "holds no actual load"),
        (NEW, {}, r"several areas: BZN\|XX, BZN\|YY"),
        (BALANCE, {"area": "XY"}, "there is no area 'XY'"),
        (MONITOR, {"stamps": "start"}, "Remove `stamps`"),
        (MONITOR.replace(" 1 a.m. EST", ", Eastern Time"), {}, "line 4.* is not an hour in a known zone"),
        (API.replace(",D,", ",NG,"), {}, "no demand, only the types DF, NG"),
    ],
    ids=range(11),
)
def test_what_is_not_one_actual_demand_is_refused(tmp_path, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, **keys)


def test_zeros_and_spikes_are_kept_and_named_and_gaps_stay_gaps(tmp_path):
    values = [10, 11, 0, 12, 900, 11, None, 10]
    (tmp_path / "load.csv").write_text(table("load_mw", *("" if value is None else value for value in values)))
    sources = {"d": {"dataset": "demand", "path": "load.csv"}}
    ran = run_study(tmp_path, "ingest", sources=sources, expansions={"e": {"system": write_plain(tmp_path / "t")}})
    assert ran.lake("demand")["power_mw"].to_list() == values
    (summary,) = inspect_files([tmp_path / "load.csv"])
    doubts = " ".join(check.message for check in summary.checks if check.has_failed)
    assert "falls to 0 MW at 2023-01-01 02:00 UTC (load.csv, line 4)" in doubts
    assert "jumps from 12 to 900 MW at 2023-01-01 04:00 UTC (load.csv, line 6)" in doubts
    assert summary.facts["peak"] == "900 MW at 2023-01-01 04:00 UTC"
    assert summary.entry["sources"]["data"]["dataset"] == "demand"
