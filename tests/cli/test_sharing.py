"""Exports and other programs, on a study whose names are as awkward as can be."""

import csv
import json
import shutil
import subprocess
import sys

import numpy as np
import openpyxl
import polars as pl
import pyproj
import pytest

from tests.awkward import FIRM, IDS, AwkwardRun, export
from tests.support import offing


@pytest.fixture(scope="module")
def ran(folder_of_all_workers):
    return AwkwardRun(folder_of_all_workers)


def test_tables_export_whole_and_text_stays_text(ran, tmp_path):
    sites = ran.sql("from sites")
    assert len(export(ran, tmp_path, "parquet")) == len(ran.sql("show tables"))
    assert pl.read_parquet(tmp_path / "sites.parquet").equals(sites)
    export(ran, tmp_path, "csv", "--table", "sites", "--table", "history.frontier_points")
    text = (tmp_path / "sites.csv").read_text("utf-8")
    rows = list(csv.DictReader(text.removeprefix("\ufeff").splitlines()))
    assert text[0] == "\ufeff" and [row["site_id"] for row in rows] == [
        "'" * (i[0] in "=@") + i for i in sites["site_id"]
    ]
    assert [float(row["longitude"]) for row in rows] == sites["longitude"].to_list()
    book = openpyxl.load_workbook(export(ran, tmp_path, "xlsx")[0])
    cells = [row[0] for row in book["sites"].iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(site_id, "s") for site_id in sites["site_id"]]
    assert {"dear_sites", "data_dictionary"} < set(book.sheetnames) and book["daily_capacity_factors"]["B2"].is_date


def test_a_plan_exports_as_geojson(ran, tmp_path):
    export(ran, tmp_path, "geojson", "--frontier", FIRM, "--point", 2)
    plans, circles = (
        json.loads((tmp_path / f"{name}.geojson").read_text("utf-8"))["features"]
        for name in ("plans", "collection_circles")
    )
    assert sum(feature["properties"]["units"] for feature in plans) == 11
    assert all(-76 < feature["geometry"]["coordinates"][0] < -74 for feature in plans)
    area_m2, _ = pyproj.Geod(a=6371008.8, f=0).polygon_area_perimeter(
        *np.array(circles[0]["geometry"]["coordinates"][0]).T
    )
    assert area_m2 == pytest.approx(np.pi * 40e3**2, rel=0.005)


def test_pypsa_opens_a_plan_and_gets_its_output(ran, tmp_path):
    import pypsa

    with pypsa.option_context("general.allow_network_requests", False):  # or it looks for a newer PyPSA
        network = pypsa.Network(export(ran, tmp_path, "pypsa", "--frontier", FIRM, "--point", 0)[0])
    daily_mw = (network.generators_t.p_max_pu * network.generators.p_nom).sum(axis=1).resample("D").mean()
    query = "from frontier_output where frontier = ? and point = 0 and scenario_set = 'history' order by scenario"
    assert len(network.snapshots) == 500 * 24 and network.meta["simulated"]
    assert daily_mw.to_numpy()[:365] == pytest.approx(ran.sql(query, FIRM)["output_mw"].to_numpy())


def test_every_column_is_described_and_the_lineage_has_the_users_model(ran, tmp_path):
    bare = "select distinct table_name from data_dictionary where description is null or table_description is null"
    assert ran.sql(bare).rows() == [("dear_sites",)]
    export(ran, tmp_path, "docs")
    assert "| cvar_mw | DOUBLE | Mean output over the worst" in (tmp_path / "dictionary.md").read_text()
    assert '"model.offing.dear_sites": ["model.offing.sites"]' in (tmp_path / "dbt_docs.html").read_text()


@pytest.mark.parametrize(
    "code",
    [
        "import sqlalchemy as s; url = s.URL.create('duckdb', database=file, query={'access_mode': 'read_only'})\n"
        "rows = s.create_engine(url).connect().execute(s.text(query)).fetchall()",
        "import adbc_driver_duckdb.dbapi as a; cursor = a.connect(file).cursor(); cursor.execute(query)\n"
        "rows = cursor.fetchall()",
    ],
    ids=["sqlalchemy", "adbc"],
)
def test_another_process_reads_a_copy_of_the_file(ran, tmp_path, code):
    code = f"import json, sys; file, query = sys.argv[1:]\n{code}\nprint(json.dumps([row[0] for row in rows]))"
    copy = shutil.copy(ran.workspace.database, tmp_path)
    assert json.loads(subprocess.check_output([sys.executable, "-c", code, copy, "from sites"])) == sorted(IDS)


def test_the_file_opens_in_the_drivers_that_bi_tools_bring(ran):
    assert ran.sql("select tags['storage_version'] from duckdb_databases() where path is not null").item() == "v1.0.0+"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["csv", "--table", "site"], "Did you mean 'sites'"),
        (["pypsa", "--point", "99"], "there is no point 99"),
        (["pypsa", "--frontier", "none"], "there is no such plan"),
        (["png", "--table", "sites"], "does not apply"),
    ],
    ids=range(4),
)
def test_an_export_that_makes_no_sense(ran, tmp_path, arguments, message):
    result = offing("export", "-w", ran.workspace.root, "-o", tmp_path, "--format", *arguments)
    assert result.returncode == 2 and message in result.stderr
