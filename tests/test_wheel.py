"""The product as a user installs it: from a wheel, with no checkout beside it."""

import os
import re
import subprocess
import sys
import zipfile

from tests.support import ROOT, query_file

DEMO = """
import sys, warehouse
from pathlib import Path
from cli.main import main

assert Path(warehouse.__file__).parents[1].name == "installed", warehouse.__file__
sys.argv[1:] = ["demo"]
main()
"""


def test_the_demo_runs_from_a_built_wheel(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("offing-*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}
    command = [sys.executable, "-c", DEMO]
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    points = query_file(tmp_path / "demo/warehouse.duckdb", "select status, is_simulated from frontier_points")
    assert points.rows() == [("optimal", True)] * 8
    assert "SIMULATED" in (tmp_path / "demo/report.html").read_text("utf-8")
    database = tmp_path / "demo/warehouse.duckdb"
    assert query_file(database, "from run_notes").is_empty()
    assert query_file(database, "select distinct status from what_if.cases").rows() == [("done",)]
    for query in re.findall(r"```sql\n(.*?)```", (ROOT / "docs/cookbook.md").read_text("utf-8"), re.DOTALL):
        assert len(query_file(database, query)), query
