"""A loopback server that answers as the providers' documentation says they do. All its weather is simulated."""

import io
import json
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
        if isinstance(fault, int):
            return self.reply(fault, f"trouble with {self.path}".encode(), {"Retry-After": "17"})
        status, body = getattr(self, parts.path.split("/")[1])(parts.path)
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
        jobs = self.server.jobs
        if self.headers["PRIVATE-TOKEN"] != KEY:
            return 401, {"title": f"bad token {self.headers['PRIVATE-TOKEN']}"}
        if path.endswith("/processes/reanalysis-era5-single-levels/execution"):
            inputs = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["inputs"]
            if len(inputs["day"]) > 20:
                return 403, {
                    "title": "cost limits exceeded",
                    "detail": "Your request is too large, please reduce your selection.",
                }
            jobs.append({"inputs": inputs, "statuses": ["accepted", "running"]})
            return 201, {"jobID": f"job{len(jobs) - 1}", "status": "accepted"}
        number = int(path.split("/")[4][3:])
        if path.endswith("/results"):
            return 200, {"asset": {"value": {"href": f"{self.server.url}/result/{number}"}}}
        return 200, {"status": jobs[number]["statuses"].pop(0) if jobs[number]["statuses"] else "successful"}

    def result(self, path):
        inputs = self.server.jobs[int(path.split("/")[2])]["inputs"]
        times = pd.to_datetime(
            [
                f"{inputs['year'][0]}-{inputs['month'][0]}-{day} {hour}"
                for day in inputs["day"]
                for hour in inputs["time"]
            ]
        )
        north, west, south, east = inputs["area"]
        axes, packed = (times, np.arange(north, south - 0.1, -0.25), np.arange(west, east + 0.1, 0.25)), io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:  # a mix of streams comes zipped, whatever was asked
            archive.writestr(
                "data_stream-oper_stepType-instant.nc",
                netcdf(grid(*axes, u100=(6.0, "m s**-1"), v100=(8.0, "m s**-1"))),
            )
            archive.writestr(
                "data_stream-wave_stepType-instant.nc", netcdf(grid(*axes, swh=(2.0, "m"), pp1d=(9.0, "s")))
            )
        return 200, packed.getvalue()

    def v1(self, path):
        query = self.query
        times = pd.date_range(query["start_date"], f"{query['end_date']} 23:00", freq="h")
        is_land = path == "/v1/marine" and float(query["longitude"]) < -74.9
        values = {
            "wind_speed_100m": 10 if query.get("wind_speed_unit") == "ms" else 36,
            "wave_height": 2,
            "wave_peak_period": 9,
        }
        hourly = {name: [None if is_land else values.get(name, 0)] * len(times) for name in query["hourly"].split(",")}
        return 200, {
            "latitude": float(query["latitude"]),
            "longitude": float(query["longitude"]),
            "hourly": hourly | {"time": list(times.strftime("%Y-%m-%dT%H:%M"))},
        }

    def wtk(self, path):
        if self.query["api_key"] != KEY:
            return 403, {"error": {"code": "API_KEY_INVALID", "url": self.path}}
        east, north = map(float, re.fullmatch(r"POINT\((\S+) (\S+)\)", self.query["wkt"]).groups())
        if east > -74.9:
            return 400, {"errors": ["No data available at the provided location"]}
        times = pd.date_range(f"{self.query['names']}-01-01 00:30", f"{self.query['names']}-12-31 23:30", freq="h")
        times = times if self.query.get("leap_day") == "true" else times[(times.month != 2) | (times.day != 29)]
        top = (
            "SiteID,1,Site Timezone,-5,Data "
            f"Timezone,0,Longitude,{east},Latitude,{north}\nYear,Month,Day,Hour,Minute,wind speed at 100m (m/s)\n"
        )
        return 200, (top + "".join(f"{t.year},{t.month},{t.day},{t.hour},30,10.0\n" for t in times)).encode()

    def ww3(self, path):
        month, name = re.fullmatch(r"/ww3/(\d{6})/gribs/multi_1\.glo_30m\.(hs|tp)\.\1\.grb2", path).groups()
        return 200, grib(month, *{"hs": (3, 2), "tp": (11, 9)}[name])

    def ncss(self, path):
        query, is_360 = self.query, "expt_92" in path
        if (float(query["west"]) > 180) != is_360:
            return 400, {"error": "outside the grid"}
        times = pd.date_range(query["time_start"][:-1], query["time_end"][:-1], freq="3h")
        data = grid(
            times, [35.0, 35.08], np.array([0, 0.08]) + float(query["west"]), water_u=(0.6, "m/s"), water_v=(0.8, "m/s")
        )
        tau = ("valid_time", np.zeros(len(times)), {"units": "hours since analysis"})
        return 200, netcdf(data.expand_dims(depth=[float(query["vertCoord"])]).assign(tau=tau))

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
