"""Offing where TensorFlow cannot be installed, as on an Intel Mac."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from pipelines.demo.step import prepare
from pipelines.study import load_study
from tests.support import ROOT, own_source, query_file, run_study, write_study
from warehouse.errors import InputError
from warehouse.progress import Progress
from warehouse.workspace import Workspace

INFLOW = {"dataset": "streamflow", "path": "unread.csv"}


@pytest.fixture
def no_tensorflow(monkeypatch):
    monkeypatch.setitem(sys.modules, "tensorflow", None)


@pytest.mark.parametrize(
    ("system", "machine", "has_tensorflow"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True), ("win32", "AMD64", True)],
)
def test_each_platform_has_one_pin_of_each_library_within_its_range(system, machine, has_tensorflow):
    def name_of(requirement):
        return requirement.name.lower().replace("_", "-")

    def applying(lines):
        platform = {"sys_platform": system, "platform_machine": machine}
        requirements = [Requirement(line) for line in lines if not line.startswith("#")]
        return [each for each in requirements if not each.marker or each.marker.evaluate(platform)]

    needed = applying(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    pins = applying((ROOT / "constraints.txt").read_text().splitlines())
    versions = {name_of(pin): str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins)
    assert [each.name for each in needed if name_of(each) not in versions] == []
    assert all(versions[name_of(each)] in each.specifier for each in needed)
    assert any(each.name == "tensorflow" for each in needed) == has_tensorflow


@pytest.mark.parametrize(
    ("sections", "place"),
    [
        ({"scenarios": {"g": {"method": "gan"}}}, "scenarios.g.method"),
        ({"forecasts": {"f": {"flow": "river"}}, "holdout": {"start": "2015-06-01"}}, "forecasts.f"),
    ],
)
def test_a_study_that_needs_it_is_refused_before_any_step(tmp_path, no_tensorflow, sections, place):
    sources = own_source(tmp_path) | ({"river": INFLOW} if "forecasts" in sections else {})
    with pytest.raises(InputError, match=rf"\({place}\): this needs TensorFlow.*Intel Macs"):
        run_study(tmp_path, "run", sources=sources, **sections)
    assert not (tmp_path / "workspace/lake").exists()


def test_the_steps_before_a_gan_do_not_need_it(tmp_path, no_tensorflow):
    assert run_study(tmp_path, "ingest", sources=own_source(tmp_path), scenarios={"g": {"method": "gan"}}).done


def test_the_demo_takes_a_bootstrap(tmp_path, no_tensorflow):
    (tmp_path / "simulated").mkdir()
    study = load_study(prepare(Workspace(tmp_path), Progress()))
    assert study.scenarios[study.frontiers["firm"].scenarios].method == "bootstrap"


def test_a_whole_run_with_the_other_generators_never_imports_it(tmp_path):
    scenarios = {method: {"method": method, "years": 1} for method in ("bootstrap", "copula", "gaussian")}
    frontiers = {"f": {"total_mw": 12, "points": 2, "scenarios": "copula", "cross_validate": False}}
    study = write_study(tmp_path, sources=own_source(tmp_path, 90, 2), scenarios=scenarios, frontiers=frontiers)
    program = "import sys; sys.modules.update(tensorflow=None, keras=None); import offing; offing.run(*sys.argv[1:])"
    subprocess.run([sys.executable, "-c", program, study, tmp_path / "workspace"], cwd=ROOT, check=True)
    assert len(query_file(tmp_path / "workspace/warehouse.duckdb", "from frontier_points")) == 2
