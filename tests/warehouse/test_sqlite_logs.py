"""Edits that another program has saved, and that are still in SQLite's write-ahead log."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import numpy as np
import pyogrio.raw
import pytest
import shapely

from tests import grids
from tests.support import run_study, wind_grid
from warehouse.lake.fingerprints import FileDigests

EDITOR = """
import sqlite3, sys
connection = sqlite3.connect(sys.argv[1])
connection.executescript(sys.argv[2])
print(flush=True)
sys.stdin.read()
connection.close()
"""


@contextmanager
def edited(file, sql):
    """By a program that keeps the file open, as QGIS does."""
    command = [sys.executable, "-c", EDITOR, file, sql]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        yield process


def use_a_log(file):
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("pragma journal_mode = wal")


@pytest.fixture
def areas(tmp_path):
    """Two boxes, around the grid's two points at 75 W and 74.75 W."""
    wind_grid(np.full((48, 1, 2), 9)).to_netcdf(tmp_path / "wind.nc")
    boxes = shapely.to_wkb([shapely.box(-75.1, 34.9, -74.9, 35.1), shapely.box(-74.8, 34.9, -74.7, 35.1)])
    file = tmp_path / "maps/areas.gpkg"
    file.parent.mkdir()
    names = [np.array(["west", "east"], object)]
    pyogrio.raw.write(file, boxes, names, ["name"], crs="EPSG:4326", geometry_type="Polygon")
    use_a_log(file)
    return file


def run(folder, sources=None, **sections):
    sources = {"wind": {"path": "wind.nc"}} | (sources or {})
    technologies = {"t": {"device": "offshore_wind_6mw", "source": "wind"}}
    return run_study(folder, "ingest", sources=sources, technologies=technologies, **sections)


@pytest.mark.parametrize(
    ("sections", "table", "rows_left"),
    [
        ({"region": {"path": "maps/*"}}, "series", "longitude < 0"),
        ({"zones": {"path": "maps/areas.gpkg", "name": "name"}}, "series_zones", "zone is not null"),
        ({"exclusions": {"x": {"path": "maps/*"}}}, "exclusion_distances", "outside_km < 0"),
        ({"sources": {"c": {"dataset": "coastline", "path": "maps/*"}}}, "locations", "distance_to_shore_km < 10"),
    ],
)
def test_an_edit_counts_wherever_a_geopackage_is_named(tmp_path, areas, sections, table, rows_left):
    def count(outcome):
        return len(outcome.lake(table).sql(f"select * from self where {rows_left}"))

    assert count(run(tmp_path, **sections)) == 2
    before = areas.read_bytes()
    with edited(areas, "delete from areas where name = 'west'"):
        assert count(run(tmp_path, **sections)) == 1 and areas.read_bytes() == before
        assert not run(tmp_path, **sections).done
    assert not run(tmp_path, **sections).done  # closing the file is no change


def test_the_log_of_an_editor_that_crashed_is_read(tmp_path, areas):
    with edited(areas, "delete from areas where name = 'west'") as editor:
        editor.kill()
    assert run(tmp_path, zones={"path": "maps/*", "name": "name"}).lake("zones")["zone"].to_list() == ["east"]


def test_a_link_to_a_file_sees_its_log(tmp_path, areas):
    link = tmp_path / "link.gpkg"
    link.symlink_to(areas)
    digests = FileDigests(tmp_path / "store")
    before = digests.of([link])
    with edited(areas, "delete from areas"):
        assert digests.of([link]) != before


@pytest.mark.parametrize("is_saved", [True, False])
def test_a_temoa_database_is_read_as_it_was_last_saved(tmp_path, is_saved):
    def demand(system):
        return run_study(tmp_path, "ingest", expansions={"e": {"system": system}}).lake("grid_demand")

    doubling = "update Demand set demand = 2 * demand;"
    file = tmp_path / "system/s.sqlite"
    file.parent.mkdir()
    grids.write_temoa(file)
    grids.write_temoa(tmp_path / "doubled.sqlite", doubling)
    shutil.copyfile(file, tmp_path / "plain.sqlite")
    # With so small a cache, a large transaction spills its unsaved pages into the file itself.
    unsaved = f"pragma cache_size = 1; begin; {doubling} create table filler as select zeroblob(500000)"
    if is_saved:
        use_a_log(file)
    assert not demand("system").equals(demand("doubled.sqlite"))
    with edited(file, doubling if is_saved else unsaved):
        assert demand("system").equals(demand("doubled.sqlite" if is_saved else "plain.sqlite"))
