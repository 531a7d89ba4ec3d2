"""Providers' and loggers' layouts, filled with simulated weather. The study names only the path."""
# ruff: noqa: E501

import json

import numpy as np
import pandas as pd
import pytest

from tests.support import run_study
from tests.weather import WIND, Weather, assert_sun, read, sun
from warehouse.errors import InputError

SKY = Weather()
HOUR = pd.Timedelta(hours=1)


def rows(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def open_meteo(sky=SKY):
    top = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n48.0,11.0,600.0,7200,Europe/Berlin,GMT+2\n\n"
    current, days = "time,temperature_2m (°C)\n2021-03-05T10:15,3\n\n", "\ntime,rain_sum (mm)\n2021-03-01,0\n"
    hours = rows((sky.ends + 2 * HOUR).strftime("%Y-%m-%dT%H:%M"), sky.wind * 3.6, sky.ghi)
    return top + current + "time,wind_speed_100m (km/h),shortwave_radiation (W/m²)\n" + hours + days


def open_meteo_json():
    hourly = {"time": list((SKY.ends - HOUR).strftime("%Y-%m-%dT%H:%M")), "shortwave_radiation": SKY.ghi.tolist()}
    about = {"latitude": 48.0, "longitude": 11.0, "utc_offset_seconds": -3600}
    return json.dumps(about | {"hourly_units": {"shortwave_radiation": "W/m²"}, "hourly": hourly}, indent=1)


def nasa_power(standard="LST"):
    local = SKY.starts + HOUR * int(standard == "LST")
    return (
        "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Hourly Data\n"
        f"Dates (month/day/year): 03/01/2021 through 03/05/2021 in {standard}\nLocation: Latitude  48.0   Longitude 11.0\n"
        "The value for missing source data that cannot be computed: -999\nParameter(s):\n"
        "ALLSKY_SFC_SW_DWN     CERES SYN1deg All Sky Surface Shortwave Downward Irradiance (MJ/hr)\n"
        "T2M     MERRA-2 Temperature at 2 Meters (C)\n-END HEADER-\nYEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,T2M\n"
    ) + rows(local.year, local.month, local.day, local.hour, SKY.ghi * 0.0036, [-999.0] * 96)


def ninja(columns, units, values, **request):
    about = {"units": {"time": "UTC"} | units, "params": {"lat": "48.0", "lon": "11.0"} | request}
    top = f"# Renewables.ninja (Point API) - 48.000, 11.000\n# Units: time in UTC\n# {json.dumps(about)}\ntime,{columns}\n"
    return top + rows(SKY.starts.strftime("%Y-%m-%d %H:%M"), *values)


def pvgis():
    top = "Latitude (decimal degrees): 48.000\nLongitude (decimal degrees): 11.000\nIrradiance Time Offset (h): 0.5\nmonth,year\n1,2021\n"
    table = "time(UTC),T2m,G(h),WS10m\n" + rows(SKY.starts.strftime("%Y%m%d:%H%M"), [5] * 96, SKY.ghi, SKY.wind)
    return (
        top
        + table
        + "\nT2m: 2-m air temperature (degree Celsius)\nWD10m: (0 = N, 90 = E)\n\nPVGIS (c) European Union, 2001-2025"
    )


def epw(sky=SKY, years=None):
    local, blank = sky.starts + HOUR, [9999] * len(sky.ghi)
    top = (
        "LOCATION,Somewhere,-,DEU,Simulated,0,48.0,11.0,1.0,600\n"
        + "COMMENTS 1,\n" * 6
        + "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n"
    )
    when = [local.year if years is None else years, local.month, local.day, local.hour + 1, [60] * len(local)]
    return top + rows(*when, blank, [99.9] * len(local), *[blank] * 6, sky.ghi, *[blank] * 7, sky.wind, *[blank] * 13)


def tmy3():
    local = SKY.starts + HOUR
    top = '1,"SOMEWHERE",XX,1.0,48.0,11.0,600\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),GHI source,Dry-bulb (C)\n'
    return top + rows(
        local.strftime("%m/%d/%Y"), [f"{h + 1:02}:00" for h in local.hour], SKY.ghi, [1] * 96, [-9900] * 96
    )


def cams():
    top = "# Title: CAMS Radiation Service\n# Latitude (positive North, ISO 19115): 48.0\n# Longitude (positive East, ISO 19115): 11.0\n# Observation period;TOA;GHI\n"
    spans = SKY.starts.strftime("%Y-%m-%dT%H:%M:00.0/") + SKY.ends.strftime("%Y-%m-%dT%H:%M:00.0")
    return top + rows(spans, [0] * 96, SKY.ghi).replace(",", ";")


def sam():
    local = SKY.starts + HOUR
    top = "Location,City,Lat,Lng,tz\n1,Somewhere,48.0,11.0,1\nYear,Month,Day,Hour,GHI\n"
    return top + rows(local.year, local.month, local.day, local.hour, SKY.ghi)


DOWNLOADS = {
    "Open-Meteo": open_meteo(),
    "Open-Meteo's JSON": open_meteo_json(),
    "NASA POWER in local solar time": nasa_power(),
    "NASA POWER in UTC": nasa_power("UTC"),
    "Renewables.ninja": ninja("radiation_surface", {"radiation_surface": "W/m²"}, [SKY.ghi]),
    "PVGIS": pvgis(),
    "EPW": epw(),
    "TMY3": tmy3(),
    "CAMS": cams(),
    "SAM": sam(),
}
SAVED = {
    "as downloaded": str.encode,
    "by Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "as UTF-16": lambda text: text.encode("utf-16"),
}


@pytest.mark.parametrize(
    ("provider", "saved"), [(p, s) for i, p in enumerate(DOWNLOADS) for s in list(SAVED)[:: 1 + i % 2][:2]]
)
def test_a_download_gives_its_place_zone_and_stamps(tmp_path, provider, saved):
    (tmp_path / "download").write_bytes(SAVED[saved](DOWNLOADS[provider]))
    outcome = read(tmp_path, path="download")
    assert_sun(outcome, SKY.middles, SKY.ghi)
    assert outcome.lake("series").select("latitude", "longitude").rows() == [(48, 11)]
    assert not any(outcome.warned(words) for words in ("time zone", "no unit", "solar noon", "stamps"))


def test_open_meteos_wind_is_an_instant_and_its_own_place_comes_first(tmp_path):
    (tmp_path / "a.csv").write_text(open_meteo(), "utf-8")
    outcome = read(tmp_path, WIND, dataset="open_meteo", path="a.csv", latitude=40, longitude=11, timezone="Asia/Tokyo")
    found = outcome.values("wind")
    assert found["time"].to_list() == list(SKY.ends) and found["speed_m_s"].to_numpy() == pytest.approx(SKY.wind)
    assert outcome.warned("coordinates are not used") and outcome.warned("`timezone: Asia/Tokyo` is not used")
    assert outcome.run.study.sources["s"].dataset == "open_meteo" and outcome.warned("several tables")


def test_open_meteo_at_several_places(tmp_path):
    top = "location_id,latitude,longitude,utc_offset_seconds\n0,48.0,11.0,0\n1,50.0,12.0,0\n\nlocation_id,time,wind_speed_100m (m/s)\n"
    (tmp_path / "a.csv").write_text(
        top + "".join(f"{i},2021-03-01T0{h}:00,{5 + i}\n" for i in (0, 1) for h in range(3))
    )
    assert set(read(tmp_path, WIND, path="a.csv").values("wind").select("latitude", "speed_m_s").rows()) == {
        (48, 5),
        (50, 6),
    }


@pytest.mark.parametrize("layout", ["nsrdb", "epw"])
def test_a_typical_year_is_one_whole_year(tmp_path, layout):
    sky = Weather("2001-01-01", 365)
    if layout == "epw":  # its local hours run from 01:00 on 1 January to 24:00 on 31 December
        sky.starts, sky.ghi = sky.starts - HOUR, np.roll(sky.ghi, 1)
    local = sky.starts + HOUR if layout == "epw" else sky.middles - 7 * HOUR
    years = np.array([1995, 1996, 2004, 1988, 1988, 2010, 1991, 2000, 1999, 2003, 1985, 1990])[local.month - 1]
    top = "Source,Latitude,Longitude,Time Zone\nNSRDB,48,11,-7\nYear,Month,Day,Hour,Minute,GHI\n"
    nsrdb = top + rows(years, local.month, local.day, local.hour, local.minute, sky.ghi)
    (tmp_path / "a").write_text(epw(sky, years) if layout == "epw" else nsrdb)
    outcome = read(tmp_path, path="a")
    assert_sun(outcome, sky.middles, np.roll(sky.ghi, -1) if layout == "epw" else sky.ghi)
    assert outcome.warned("one typical year, 2001")
    assert set(sun(read(tmp_path, path="a", typical_year=2030)).index.year) == {2030}


def test_a_record_with_long_gaps_is_no_typical_year(tmp_path):
    days = pd.date_range("2015-01-01", "2020-12-31")
    days = days[days.year.isin([2015, 2017, 2020])]
    (tmp_path / "a.csv").write_text("date,a\n" + rows(days.strftime("%Y-%m-%d"), [0.5] * len(days)))
    outcome = run_study(tmp_path, "ingest", sources={"s": {"dataset": "capacity_factors", "path": "a.csv"}})
    assert outcome.lake("own_capacity_factors")["time"].sort().to_list() == list(days)


def test_a_modelled_plant_needs_no_device(tmp_path):
    units = {"electricity": "kW", "wind_speed": "m/s"}
    text = ninja("electricity,wind_speed", units, [SKY.wind * 10, SKY.wind], capacity="200", height="80", turbine="V90")
    (tmp_path / "a.csv").write_text(text)
    found = run_study(tmp_path, "ingest", sources={"s": {"path": "a.csv"}}).values("own_capacity_factors")
    assert found["capacity_factor"].to_numpy() == pytest.approx(SKY.wind / 20)
    assert found.select("station", "latitude", "time").row(0) == ("wind_48.0000N_11.0000E", 48, SKY.middles[0])
    assert set(read(tmp_path, WIND, path="a.csv").lake("series")["level_m"]) == {80}
    (tmp_path / "a.csv").write_text(ninja("electricity", {"electricity": "kW"}, [SKY.wind], capacity="200"))
    with pytest.raises(InputError, match="no weather for a device"):
        read(tmp_path, WIND, path="a.csv")


def test_pvgis_on_a_tilted_plane_gives_its_output_but_no_weather(tmp_path):
    top = "Latitude (decimal degrees):\t48.0\nLongitude (decimal degrees):\t11.0\nSlope: 30 deg.\nNominal power of the PV system (c-Si) (kWp):\t2.0\n"
    table = "time,P,G(i),T2m\n" + rows(SKY.middles.strftime("%Y%m%d:%H%M"), SKY.ghi, SKY.ghi, [5] * 96)
    (tmp_path / "a.csv").write_text(top + table + "\nP: PV system power (W)\n")
    found = run_study(tmp_path, "ingest", sources={"s": {"path": "a.csv"}}).values("own_capacity_factors")
    assert found["capacity_factor"].to_numpy() == pytest.approx(SKY.ghi / 2000)
    with pytest.raises(InputError, match="tilted plane"):
        read(tmp_path, path="a.csv")


TOA5 = '"TOA5","mast","CR1000"\n"TIMESTAMP","RECORD","Spd80mN","Spd80mS","Spd80mNStd","WS_40m"\n"TS","RN","m/s","m/s","m/s","m/s"\n"","","Avg","Avg","Std","Max"\n'
WINDOGRAPHER = "Created 1-1-2021 by Windographer 4\n\nLatitude = N 48.0\nLongitude = W 11.0\n\nTime stamps indicate the beginning of the time step.\n\nDate/Time,R,Speed 80 m A [m/s],Speed 80 m B [m/s],Speed 80 m A SD [m/s],Gust\n"
NRG = "SymphoniePRO Desktop Application\nLatitude:,48.0\nLongitude:,-11.0\nTime Zone:,UTC-5:00\nData\nTimestamp,R,Ch1_Anem_80.00m_N_Avg_m/s,Ch2_Anem_80.00m_S_Avg_m/s,Ch1_Anem_80.00m_N_SD_m/s,Ch1_Anem_80.00m_N_Gust_m/s\n"


@pytest.mark.parametrize(
    ("top", "stamps", "facts"),
    [
        (TOA5, SKY.ends, {"latitude": 48, "longitude": -11, "timezone": "UTC"}),
        (WINDOGRAPHER, SKY.starts, {"timezone": "UTC"}),
        (NRG, SKY.starts - 5 * HOUR, {}),
    ],
    ids=["TOA5", "Windographer", "NRG"],
)
def test_a_logger_gives_its_first_boom_and_says_so(tmp_path, top, stamps, facts):
    speeds = np.where(np.arange(96) == 3, -9999, SKY.wind)
    (tmp_path / "a.dat").write_text(top + rows(stamps, range(96), speeds, SKY.wind + 1, [1] * 96, [30] * 96))
    outcome = read(tmp_path, WIND, path="a.dat", **facts)
    found = outcome.values("wind")
    assert found["time"].to_list() == list(SKY.middles) and found.select("longitude", "level_m").row(0) == (-11, 80)
    np.testing.assert_allclose(found["speed_m_s"], np.where(speeds > 0, speeds, np.nan), atol=1e-5)
    assert len(outcome.warnings) == 1 and outcome.warned("gives the same")
