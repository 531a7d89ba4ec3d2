"""Later code is held to each release that record.py has pinned in a folder here."""

import json
import tarfile
from pathlib import Path

import pytest
import yaml

from tests.releases import surface
from tests.releases.surface import breaks

CODE = Path(__file__).parents[2]
RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/surface.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def released(release):
    return json.loads((release / "surface.json").read_text())


@pytest.fixture
def workspace(release, tmp_path):
    with tarfile.open(release / "workspace.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "workspace"


def offing(workspace, *arguments):
    return surface.offing(CODE, *arguments, "-w", workspace, cwd=workspace.parent).stdout


def rows(workspace, query):
    return surface.sql(CODE, workspace, query)


def test_every_release_is_pinned():
    assert {"adff349", "79605db"} <= {folder.name for folder in RELEASES}


def test_the_python_interface_is_kept():
    """The first release had none."""
    pinned = [json.loads((release / "surface.json").read_text()).get("python") for release in RELEASES]
    assert any(pinned)
    for released in filter(None, pinned):
        assert breaks(released, surface.python()) == []


def test_commands_and_their_flags_are_kept(released):
    assert breaks(released["commands"], surface.commands()) == []


def test_study_keys_are_kept(released):
    assert breaks(released["study"], surface.study_keys()) == []


def test_datasets_and_devices_are_kept(released):
    assert breaks(released["catalog"], surface.catalog(CODE)) == []


def test_each_dataset_takes_the_same_columns_and_variables(released, tmp_path):
    sources = {}
    for entry, names in released["source_names"].items():
        dataset, key = entry.split(" > ")
        for name in names:
            sources[f"{dataset} {key} {name}"] = {"dataset": dataset, "path": "data.csv", key: {name: "x"}}
    (tmp_path / "data.csv").write_text("x\n1\n")
    (tmp_path / "study.yaml").write_text(yaml.safe_dump({"sources": sources}))
    # `status` checks a study whole, and reads none of its data.
    status = surface.offing(CODE, "status", "study.yaml", cwd=tmp_path, check=False)
    assert status.returncode == 0, status.stderr


def test_a_released_workspace_opens(workspace):
    database = (workspace / "warehouse.duckdb").read_bytes()
    assert rows(workspace, "select count(*) as sites from my_noted_sites") == [{"sites": 4}]
    assert "ingest wind" in offing(workspace, "status")
    offing(workspace, "report")
    assert "<b>SIMULATED data.</b>" in (workspace / "report.html").read_text("utf-8")
    for kind, suffix in {"csv": "csv", "geojson": "geojson", "pypsa": "csv", "lp": "lp"}.items():
        offing(workspace, "export", "--format", kind, "-o", kind)
        assert any(file.stat().st_size for file in (workspace.parent / kind).rglob(f"*.{suffix}"))
    assert len((workspace.parent / "csv" / "sites.csv").read_text().splitlines()) == 1 + 8
    assert "Deleted" in offing(workspace, "prune", "--yes")
    assert (workspace / "warehouse.duckdb").read_bytes() == database


def test_a_released_workspace_runs_on(released, workspace):
    """One test, since its run is the only one here that waits for dbt."""
    before = _kept(released, workspace)
    study = workspace.parent / "study.yaml"
    study.write_text(study.read_text().replace("points: 2", "points: 3"))
    offing(workspace, "run", "study.yaml")

    assert breaks(released["columns"], surface.columns(CODE, workspace)) == []
    assert _kept(released, workspace) == before
    assert rows(workspace, "select publication from publications where is_current") == [{"publication": 3}]
    assert rows(workspace, "select count(*) as points from my_model") == [{"points": 3}]
    figures = "select mean_capacity_factor, lcoe_usd_per_mwh from history.sites where publication = {} order by site_id"
    assert len(rows(workspace, figures.format(2))) == 8
    assert rows(workspace, figures.format(3)) == [
        pytest.approx(row, 1e-3) for row in rows(workspace, figures.format(2))
    ]
    status = offing(workspace, "status")
    assert "ingest wind" in status and "stale" not in status


def _kept(released, workspace):
    """The rows of the first two publications, in the release's columns, and of the user's table and view."""
    tables = {"main.publications": ["publication", "published_at", "version"]}
    for name in released["columns"]:
        table, _, column = name.rpartition(".")
        if table.startswith("history."):
            tables.setdefault(table, []).append(f'"{column}"')
    parts = {table: f"select {', '.join(names)} from {table} where publication <= 2" for table, names in tables.items()}
    parts |= {table: f"from {table}" for table in ("my_notes", "my_noted_sites")}
    query = " union all ".join(
        f"select '{name}' as name, t::varchar as row from ({q}) as t" for name, q in parts.items()
    )
    found = rows(workspace, f"{query} order by all")
    assert {"history.sites", "history.frontier_points", "my_notes", "my_noted_sites"} <= {row["name"] for row in found}
    return found


KEY = {"types": ["integer"], "values": ["a"], "default": 1, "minimum": 0, "maximum": 9}


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ({}, ["s > k is gone"]),
        ({"s > k": KEY | {"types": ["boolean"]}}, ["s > k is no longer integer"]),
        ({"s > k": KEY | {"values": ["b"]}}, ["s > k no longer takes a"]),
        ({"s > k": KEY | {"default": 2}}, ["s > k defaults to 2, not 1"]),
        ({"s > k": KEY | {"maximum": 8}}, ["s > k has a narrower range"]),
        ({"s > k": KEY, "s > new": {"required": True}}, ["s > new is now required"]),
        ({"s > k": KEY, "s > new": {}, "s > new > k": {"required": True}}, []),
        ({"s > k": KEY | {"types": ["number"], "values": ["a", "b"], "minimum": -1}}, []),
    ],
)
def test_only_a_loss_is_a_break(now, expected):
    assert breaks({"s": {}, "s > k": KEY}, {"s": {}} | now) == expected
