"""The tutorial and its notebook, as they are written."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import yaml

from cli.init import init
from cli.inspection import inspect
from pipelines.study import load_study
from tests.support import ROOT, hours, own_source, query_file, run_study, wind_grid, windy_grid
from warehouse.errors import InputError


def test_the_tutorial_runs_command_by_command(tmp_path):
    shell = f'python() {{ "{sys.executable}" "$@"; }}; offing() {{ python -m offing "$@"; }}; '
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    for kind, block in re.findall(r"```(sh|yaml)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL):
        if kind == "yaml":
            (tmp_path / "study.yaml").write_text((tmp_path / "study.yaml").read_text() + block)
        for command in block.splitlines() if kind == "sh" else []:
            done = subprocess.run(
                ["sh", "-c", shell + command],
                cwd=tmp_path,
                env=environment,
                capture_output=True,
                text=True,
                check=False,
            )
            assert done.returncode == 0, (command, done.stderr)
    database = tmp_path / "study/warehouse.duckdb"
    # What the text says of the results.
    first, *_, last = query_file(database, "from frontier_mixes where frontier = 'firm' order by point").to_dicts()
    assert "sun" not in first["mix"] and 1 < first["cvar_mw"] < 1.5 and 2.5 < last["cvar_mw"] / first["cvar_mw"] < 2.8
    assert (round(first["lcoe_usd_per_mwh"]), round(last["lcoe_usd_per_mwh"])) == (34, 44)
    low, high = query_file(database, "from frontier_supply order by point")["cost_usd_per_mwh_served"]
    assert high > 1.5 * low


def test_the_notebook_runs_cell_by_cell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads((ROOT / "examples/tutorial.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    points = names["supply"].points
    assert (
        points["status"].to_list() == ["optimal"] * 2
        and points["share_met"][1] >= 0.95 - 1e-9 < points["storage_mwh"][1]
    )


def test_init_joins_the_files_into_one_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (data := tmp_path.joinpath("data").relative_to(tmp_path)).mkdir()
    own_source(data, 20)
    init([data / "series.parquet", data / "sites.csv"], tmp_path / "own/study.yaml")
    (source,) = load_study(tmp_path / "own/study.yaml").sources.values()
    assert (source.dataset, source.path, source.sites) == (
        "capacity_factors",
        ["../data/series.parquet"],
        "../data/sites.csv",
    )

    wind_grid(windy_grid(8, 2)).to_netcdf(data / "wind.nc")
    pl.DataFrame({"wind_speed_m_s": [3, 12, 25], "power_kw": [0, 3000, 3000]}).write_csv(data / "turbine.csv")
    init([data / "wind.nc", data / "turbine.csv"], None)
    assert load_study(tmp_path / "study.yaml").technologies["wind"].power_curve == "data/turbine.csv"

    wind_grid(windy_grid(8, 2), units=None).to_netcdf(data / "bare.nc")
    init([data / "bare.nc"], tmp_path / "bare.yaml")
    assert "# To fill in:" in (text := (tmp_path / "bare.yaml").read_text()) and yaml.safe_load(text)["sources"]
    with pytest.raises(InputError, match=r"missing\.csv.*Nothing was written"):
        init([data / "missing.csv"], tmp_path / "none.yaml")
    assert not (tmp_path / "none.yaml").exists()


def test_init_knows_the_sea_and_a_run_warns_of_an_onshore_turbine_there(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, east in (("horns-rev", 7.7), ("jutland", 9.0)):
        stamps = hours(48, "2020-01-01").astype("datetime64[s]")
        speeds = {"u100 (m/s)": np.resize([6.0, -6.0], 48), "v100 (m/s)": 8.0}
        pl.DataFrame({"time": stamps.astype(str), "latitude": 55.5, "longitude": east} | speeds).write_csv(
            f"{name}.csv"
        )
        init([Path(f"{name}.csv")], Path(f"{name}.yaml"))
    at_sea, on_land = (load_study(tmp_path / f"{name}.yaml") for name in ("horns-rev", "jutland"))
    assert [study.technologies["wind"].device for study in (at_sea, on_land)] == [
        "offshore_wind_15mw",
        "onshore_wind_6mw",
    ]

    (source,) = at_sea.sources.values()
    assert source.timezone is None and "# To check:" in at_sea.file.read_text(), "a guess must not pass for a fact"
    inspect([Path("jutland.csv")])
    assert "Mean speed: wind 10 m/s at 100 m" in capsys.readouterr().out

    wind = {"device": "onshore_wind_6mw", "source": "s"}
    ran = run_study(tmp_path, "build", sources={"s": {"path": "*.csv"}}, technologies={"wind": wind})
    assert ran.warned("puts 1 of its 2 sites at sea")
