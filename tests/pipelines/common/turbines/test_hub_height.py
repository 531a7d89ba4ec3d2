import subprocess
import sys

import pytest

from pipelines.common.turbines.files import hub_height_m
from pipelines.study import load_study
from tests.support import ROOT, write_study
from tests.turbines import windio, wtg


@pytest.mark.parametrize(
    ("keys", "expected_m"),
    [
        ({}, 100),
        ({"device": "solar_pv_1mw"}, None),
        ({"turbine": "IEA_Reference_15MW_240"}, 150),
        ({"turbine": "IEA_Reference_15MW_240", "hub_height_m": 140}, 140),
        ({"power_curve": "wasp"}, 67),
        ({"power_curve": "wasp", "hub_height_m": 80}, 80),
        ({"power_curve": "windio"}, 90),
        ({"power_curve": "table"}, 100),
    ],
)
def test_the_hub_is_the_studys_then_the_turbines_then_the_devices(tmp_path, keys, expected_m):
    for name, text in {"wasp": wtg(), "windio": windio(), "table": "speed,power_kw\n3,0\n12,2000\n"}.items():
        (tmp_path / name).write_text(text, "utf-8")
    file = write_study(
        tmp_path,
        sources={"s": {"dataset": "table", "path": "unread.csv"}},
        technologies={"t": {"device": "onshore_wind_3mw", "source": "s"} | keys},
    )
    assert hub_height_m(load_study(file), "t") == expected_m


def test_it_imports_no_step_and_no_heavy_library():
    code = "import sys, pipelines.common.turbines.files; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert not {"pipelines.ingest", "polars", "pandas", "pyarrow", "xarray"} & set(modules.split())
