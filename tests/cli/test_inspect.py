import numpy as np
import yaml

from tests.support import offing, run_study, wind_grid, write_study
from tests.weather import WIND, Weather


def entry_of(output):
    return yaml.safe_load(output[output.index("\nsources:") :])


def test_files_are_described_and_their_entry_runs(tmp_path):
    sky = Weather()
    sky.dataset(sky.ends, ssrd=(sky.ghi * 3600, {"units": "J m**-2"}), tp=(sky.ghi, {"units": "m"})).to_netcdf(
        tmp_path / "era5_a.nc"
    )
    sky.dataset(sky.ends, t2m=(np.full(96, 293.15), {"units": "K"})).to_netcdf(tmp_path / "era5_b.nc")
    result = offing("inspect", "era5_a.nc", "era5_b.nc", cwd=tmp_path)
    assert result.returncode == 0 and len(list(tmp_path.iterdir())) == 2
    for words in ("NetCDF", "latitude 48, longitude 11", "2021-03-01 00:30", "Step: 1 hour", "J m**-2", "20 degC"):
        assert words in result.stdout
    assert "sum over 1 hour up to its stamp" in result.stdout and f"{sky.ghi.mean():.4g} W/m2" in result.stdout
    assert "tp (not recognised)" in result.stdout
    assert len(run_study(tmp_path, "ingest", **entry_of(result.stdout)).lake("solar_output")) == 96


def test_what_files_lack_is_listed_and_left_blank_in_the_entry(tmp_path):
    for site in ("north", "south"):
        (tmp_path / f"ts_{site}.csv").write_text("time,WS_100\n2020-01-01 00:00,5\n2020-01-01 01:00,6\n")
    result = offing("inspect", "ts_north.csv", "ts_south.csv", cwd=tmp_path)
    source = {"path": "ts_{site_id}.csv", "timezone": "UTC", "units": {"wind_speed": "UNIT"}, "sites": "FILE"}
    assert result.returncode == 0 and entry_of(result.stdout)["sources"]["data"] == source


def test_a_study_is_inspected_source_by_source(tmp_path):
    wind_grid(np.full((4, 2, 3), 7)).to_netcdf(tmp_path / "good.nc")
    wind_grid(np.full((4, 2, 3), 7), units=None, height=None).to_netcdf(tmp_path / "bare.nc")
    (tmp_path / "out.csv").write_text("time_utc,mw\n2020-01-01 00:00,1\n2020-01-01 01:00,3\n")
    sources = {
        "s": {"path": "good.nc"},
        "bare": {"path": "bare.nc"},
        "out": {"dataset": "production", "path": "out.csv"},
    }
    result = offing("inspect", write_study(tmp_path, sources=sources, technologies={"t": WIND}), cwd=tmp_path)
    good, bare, output = result.stdout.split("The source ")[1:]
    assert "6, in latitudes 35 to 35.25" in good and "7 m/s" in good and "cannot be read" not in good
    assert "it has no units" in bare and "at what height" in bare and "2 MW" in output
    assert result.returncode == 2 and not (tmp_path / "test").exists()


def test_a_file_that_is_no_data_does_not_hide_the_others(tmp_path):
    (tmp_path / "paper.pdf").write_bytes(b"%PDF-1.7\n\xe2\xe3")
    (tmp_path / "sites.csv").write_text("site_id,lat,lon\na,1,2\n")
    (tmp_path / "cf.csv").write_text("date,a\n2020-01-01,0.25\n2020-01-02,0.75\n")
    result = offing("inspect", "paper.pdf", "absent.csv", "sites.csv", "cf.csv", cwd=tmp_path)
    assert result.returncode == 2 and "Traceback" not in result.stderr
    for words in ("this is a PDF", "no such file", "a list of sites", "dataset: capacity_factors"):
        assert words in result.stdout
