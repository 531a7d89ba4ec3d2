"""A loopback server that answers as the providers do. All its weather is simulated.

The first part of a path chooses the method of `Handler` that answers. Those for the Climate Data Store, Open-Meteo
and HYCOM say whose source they follow; the others follow the provider's documentation.
"""

import io
import json
import math
import re
import tempfile
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit

import numpy as np
import pandas as pd
import xarray as xr

KEY = "s3cret/key+1"
QUEUE_IS_FULL = (
    "Number queued requests for this dataset is temporarily limited. Please configure your scripts accordingly"
)
# The first and last step of each HYCOM experiment, as the client OAFuncs lists them.
EXPERIMENTS = {
    "GLBv0.08/expt_53.X/data": ("1994-01-01 12:00", "2015-12-31 09:00"),
    "GLBv0.08/expt_56.3": ("2014-07-01 12:00", "2016-09-30 09:00"),
    "GLBv0.08/expt_57.2": ("2016-05-01 12:00", "2017-02-01 09:00"),
    "GLBv0.08/expt_92.8/uv3z": ("2017-02-01 12:00", "2017-06-01 09:00"),
    "GLBv0.08/expt_57.7": ("2017-06-01 12:00", "2017-10-01 09:00"),
    "GLBv0.08/expt_92.9/uv3z": ("2017-10-01 12:00", "2018-03-20 09:00"),
    "GLBv0.08/expt_93.0/uv3z": ("2018-01-01 12:00", "2020-02-19 09:00"),
    "GLBy0.08/expt_93.0/uv3z": ("2018-12-04 12:00", "2024-09-05 09:00"),
}
HYCOM_LEVELS_M = np.r_[0:13:2, 15:50:5, 50:101:10, 125, 150]  # the upper ones


def wind_m_s(height_m):
    """Different at each level, so that a test can tell which it got."""
    return 9 + height_m / 100


def hycom_steps(path, query):
    """The steps of a dataset that lie in the range asked for."""
    experiment, year = re.fullmatch(r".*?/(GLB.*?)(?:/(\d{4}))?", path).groups()
    first, last = map(pd.Timestamp, EXPERIMENTS[experiment])
    if year:
        first, last = max(first, pd.Timestamp(int(year), 1, 1, 12)), min(last, pd.Timestamp(int(year) + 1, 1, 1, 9))
    start, end = (pd.Timestamp(query[key].removesuffix("Z")) for key in ("time_start", "time_end"))
    return pd.date_range(max(first, start), min(last, end), freq="3h")


def netcdf(dataset, **options):
    with tempfile.TemporaryDirectory() as folder:
        dataset.to_netcdf(Path(folder, "a.nc"), **options)
        return Path(folder, "a.nc").read_bytes()


def grid(times, north, east, **variables):
    shape, axes = (len(times), len(north), len(east)), {"valid_time": times, "latitude": north, "longitude": east}
    return xr.Dataset(
        {name: (list(axes), np.full(shape, value), {"units": units}) for name, (value, units) in variables.items()},
        axes,
    )


def grib(month, parameter, value):
    import eccodes

    message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
    keys = {"centre": 7, "Ni": 2, "Nj": 2, "iDirectionIncrementInDegrees": 0.5, "jDirectionIncrementInDegrees": 0.5}
    keys |= {"latitudeOfFirstGridPointInDegrees": 35.5, "latitudeOfLastGridPointInDegrees": 35.0}
    keys |= {"longitudeOfFirstGridPointInDegrees": 285.0, "longitudeOfLastGridPointInDegrees": 285.5}
    keys |= {
        "discipline": 10,
        "parameterCategory": 0,
        "parameterNumber": parameter,
        "dataDate": int(f"{month}01"),
        "dataTime": 0,
    }
    eccodes.codes_set_key_vals(message, keys)
    eccodes.codes_set_values(message, np.full(4, float(value)))
    steps = []
    for hour in range(
        0, 24 * pd.Period(f"{month[:4]}-{month[4:]}").days_in_month + 1, 3
    ):  # the last is the next month's first
        eccodes.codes_set(message, "step", hour)
        steps.append(eccodes.codes_get_message(message))
    return b"".join(steps)


class Providers(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.seen, self.jobs, self.bodies, self.faults = [], [], {}, []
        self.endings = []  # the last status and the error text of the next jobs; after those, they succeed


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def do_POST(self):
        self.do_GET()

    def do_GET(self):
        parts = urlsplit(self.path)
        self.query = {key: values[0] for key, values in parse_qs(parts.query).items()}
        self.server.seen.append((parts.path, self.query, dict(self.headers)))
        fault = self.server.faults.pop(0) if self.server.faults else None
        if isinstance(fault, tuple):
            return self.reply(fault[0], json.dumps(fault[1]).encode())
        if isinstance(fault, int):
            return self.reply(fault, f"trouble with {self.path}".encode(), {"Retry-After": "17"})
        status, body = getattr(self, parts.path.split("/")[1])(parts.path)
        if isinstance(body, str):
            return self.reply(status, body.encode())
        if not isinstance(body, bytes):
            return self.reply(status, json.dumps(body).encode())
        body, start = self.server.bodies.setdefault(self.path, body), 0
        if self.headers["If-Range"] == '"1"':
            status, start = 206, int(re.fullmatch(r"bytes=(\d+)-", self.headers["Range"])[1])
        sent = body[start : len(body) // 2] if fault in ("drop", "short") else body[start:]
        return self.reply(status, sent, {"ETag": '"1"'}, len(body) - start if fault == "drop" else None)

    def reply(self, status, body, headers=(), length=None):
        self.send_response(status)
        for name, value in {"Content-Length": length or len(body), **dict(headers)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def retrieve(self, path):
        """The Climate Data Store, after exceptions.py and `get_results_from_job` in cads-processing-api-service."""
        if self.headers["PRIVATE-TOKEN"] != KEY:
            return self.problem(401, "Authentication failed", detail=f"bad token {self.headers['PRIVATE-TOKEN']}")
        if path.endswith("/processes/reanalysis-era5-single-levels"):
            return 200, {"id": "reanalysis-era5-single-levels"}
        if path.endswith("/processes/reanalysis-era5-single-levels/execution"):
            return self.submit(json.loads(self.rfile.read(int(self.headers["Content-Length"])))["inputs"])
        number = int(path.split("/")[4][3:])
        job = self.server.jobs[number]
        if not path.endswith("/results"):
            return 200, {
                "jobID": f"job{number}",
                "status": job["statuses"].pop(0) if job["statuses"] else job["ending"],
            }
        if job["ending"] == "dismissed":
            return self.problem(500, "internal server error")
        if job["ending"] != "successful":
            title = "The job has failed" if job["ending"] == "failed" else "The job has been rejected"
            return self.problem(400, title, traceback=job["error"])
        if job.get("is_expired"):
            return self.problem(404, "results expired", detail=f"results of job job{number} expired")
        size = len(self.server.bodies.setdefault(f"/result/{number}", self.result(f"/result/{number}")[1]))
        return 200, {"asset": {"value": {"href": f"{self.server.url}/result/{number}", "file:size": size}}}

    def problem(self, status, title, detail=None, traceback=None):
        body = {"type": title.lower(), "title": title, "status": status, "detail": detail}
        body |= {"instance": self.server.url + self.path, "trace_id": "0" * 36, "traceback": traceback}
        return status, {key: value for key, value in body.items() if value is not None}

    def submit(self, inputs):
        if len(inputs["day"]) > 20:
            return self.problem(403, "cost limits exceeded", "Your request is too large, please reduce your selection.")
        ending, error = self.server.endings.pop(0) if self.server.endings else ("successful", None)
        statuses = ["accepted"] if ending == "rejected" else ["accepted", "running"]
        self.server.jobs.append({"inputs": inputs, "statuses": statuses, "ending": ending, "error": error})
        name = f"job{len(self.server.jobs) - 1}"
        links = [{"rel": "monitor", "href": f"{self.server.url}/retrieve/v1/jobs/{name}"}]
        return 201, {"jobID": name, "status": "accepted", "links": links}

    def result(self, path):
        inputs = self.server.jobs[int(path.split("/")[2])]["inputs"]
        month = f"{inputs['year'][0]}-{inputs['month'][0]}"
        times = pd.to_datetime([f"{month}-{day} {hour}" for day in inputs["day"] for hour in inputs["time"]])
        north, west, south, east = inputs["area"]

        def stream(step_deg, **variables):
            axes = np.arange(north, south - 0.1, -step_deg), np.arange(west, east + 0.1, step_deg)
            return netcdf(grid(times, *axes, **variables))

        winds = {
            f"{part}{height_m}": (share * wind_m_s(height_m), "m s**-1")
            for height_m in (10, 100)
            for part, share in (("u", 0.6), ("v", 0.8))
            if f"{height_m}m_{part}_component_of_wind" in inputs["variable"]
        }
        if "peak_wave_period" not in inputs["variable"]:
            return 200, stream(0.25, **winds)
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:  # a mix of streams is zipped, whatever was asked
            archive.writestr("data_stream-oper_stepType-instant.nc", stream(0.25, **winds))
            archive.writestr("data_stream-wave_stepType-instant.nc", stream(0.5, swh=(2.0, "m"), pp1d=(9.0, "s")))
        return 200, packed.getvalue()

    def v1(self, path):
        """Open-Meteo, after its Era5Domain.swift, RegularGrid.swift and ForecastapiController.swift.

        Land lies west of 74.9 W, and the sea is frozen north of 80 N.
        """
        query, is_ocean = self.query, self.query["models"] == "era5_ocean"
        step_deg = 0.5 if is_ocean else 0.25
        latitude, longitude = (
            origin + step_deg * math.floor((float(query[axis]) - origin) / step_deg + 0.5)
            for axis, origin in (("latitude", -90), ("longitude", -180))
        )
        if is_ocean and longitude < -74.9:
            return 400, {"error": True, "reason": "No data is available for this location"}
        scale = 1 if query.get("wind_speed_unit") == "ms" else 3.6
        values = {f"wind_speed_{height_m}m": scale * wind_m_s(height_m) for height_m in (10, 100)}
        values |= {"shortwave_radiation": 0, "direct_radiation": 0, "temperature_2m": 15, "surface_pressure": 900}
        values |= {"wave_height": 2, "wave_peak_period": 9}
        times = pd.date_range(query["start_date"], f"{query['end_date']} 23:00", freq="h").to_numpy()
        is_frozen = is_ocean and latitude > 80
        hourly = {name: [None if is_frozen else values[name]] * len(times) for name in query["hourly"].split(",")}
        hourly["time"] = np.datetime_as_string(times, "m").tolist()
        return 200, {"latitude": latitude, "longitude": longitude, "hourly": hourly}

    def wtk(self, path):
        if self.query["api_key"] != KEY:
            return 403, {"error": {"code": "API_KEY_INVALID", "url": self.path}}
        east, north = map(float, re.fullmatch(r"POINT\((\S+) (\S+)\)", self.query["wkt"]).groups())
        if east > -74.9:
            return 400, {"errors": ["No data available at the provided location"]}
        times = pd.date_range(f"{self.query['names']}-01-01 00:30", f"{self.query['names']}-12-31 23:30", freq="h")
        times = times if self.query.get("leap_day") == "true" else times[(times.month != 2) | (times.day != 29)]
        heights_m = [int(re.fullmatch(r"windspeed_(\d+)m", name)[1]) for name in self.query["attributes"].split(",")]
        names = ",".join(f"wind speed at {height_m}m (m/s)" for height_m in heights_m)
        speeds = ",".join(str(wind_m_s(height_m)) for height_m in heights_m)
        top = (
            f"SiteID,1,Site Timezone,-5,Data Timezone,0,Longitude,{east},Latitude,{north}\n"
            f"Year,Month,Day,Hour,Minute,{names}\n"
        )
        return 200, (top + "".join(f"{t.year},{t.month},{t.day},{t.hour},30,{speeds}\n" for t in times)).encode()

    def ww3(self, path):
        month, name = re.fullmatch(r"/ww3/(\d{6})/gribs/multi_1\.glo_30m\.(hs|tp)\.\1\.grb2", path).groups()
        return 200, grib(month, *{"hs": (3, 2), "tp": (11, 9)}[name])

    def ncss(self, path):
        """HYCOM's THREDDS, which refuses a range only if it holds none of it (its `intersectsTime`)."""
        query, is_360 = self.query, "expt_9" in path
        if (float(query["west"]) > 180) != is_360:
            return 400, "outside the grid"
        if (times := hycom_steps(path, query)).empty:
            return 400, f"Requested time range {query['time_start']} does not intersect actual time range"
        level_m = HYCOM_LEVELS_M[np.abs(HYCOM_LEVELS_M - float(query["vertCoord"])).argmin()]
        data = grid(
            times, [35.0, 35.08], np.array([0, 0.08]) + float(query["west"]), water_u=(0.6, "m/s"), water_v=(0.8, "m/s")
        )
        tau = ("valid_time", np.zeros(len(times)), {"units": "hours since analysis"})
        return 200, netcdf(data.expand_dims(depth=[float(level_m)]).assign(tau=tau))

    def erddap(self, path):
        south, north, west, east = map(float, re.findall(r"\(([-\d.]+)\)", unquote(self.path)))
        axes = {"latitude": np.arange(south, north, 1 / 60), "longitude": np.arange(west, east, 1 / 60)}
        altitude = (
            list(axes),
            np.full([len(axis) for axis in axes.values()], -120, "int16"),
            {"units": "m", "positive": "up"},
        )
        return 200, netcdf(xr.Dataset({"altitude": altitude}, axes), format="NETCDF3_CLASSIC")

    def coast(self, path):
        import pyogrio.raw
        import shapely

        with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            line = shapely.to_wkb([shapely.LineString([(-75, 30), (-75, 34)])])
            pyogrio.raw.write(f"{folder}/ne.shp", line, [], [], crs="EPSG:4326", geometry_type="LineString")
            for file in Path(folder).iterdir():
                archive.write(file, file.name)
        return 200, packed.getvalue()
