"""The tutorial and its notebook, as they are written."""

import json
import os
import re
import subprocess
import sys

import polars as pl
import pytest
import yaml

from cli.init import init
from tests.support import ROOT, own_source, query_file, wind_grid, windy_grid
from warehouse.errors import InputError
from warehouse.study.file import load_study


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
