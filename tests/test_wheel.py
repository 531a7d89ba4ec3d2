"""The product as a user installs it: from a wheel, with no checkout beside it."""

import os
import subprocess
import sys
import zipfile

from tests.support import ROOT, query_file

# The demo keeps files that are already there, so these make it small.
SMALL_DEMO = """
import sys, warehouse
from pathlib import Path
from cli.main import main
from pipelines.demo import files

installed, folder = Path(warehouse.__file__).parents[1], Path("demo/simulated")
assert installed.name == "installed", installed
folder.mkdir(parents=True)
files.write_geography(folder)
files.write_weather(folder, 2007, 1, 1, 9, lambda share: None)
study = (installed / "pipelines/demo/study.yaml").read_text()
smaller = {"method: gan": "method: bootstrap", "years: 30": "years: 1", ": 200": ": 40", "points: 8": "points: 2"}
smaller |= {"demand: 500": "demand: 50", "0.95, 0.99, 0.999": "0.95"}
for old, new in smaller.items():
    study = study.replace(old, new)
Path("demo/demo.yaml").write_text(study)
sys.argv[1:] = ["demo"]
main()
"""


def test_the_demo_runs_from_a_built_wheel(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("offing-*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}
    command = [sys.executable, "-c", SMALL_DEMO]
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    points = query_file(tmp_path / "demo/warehouse.duckdb", "select status, is_simulated from frontier_points")
    assert points.rows() == [("optimal", True)] * 4
    assert "SIMULATED" in (tmp_path / "demo/report.html").read_text("utf-8")
