"""Zones from polygons and from site lists."""

import json

import numpy as np
import polars as pl
import pyproj
import pytest

from tests.support import own_source, query_file, run_study, wind_grid
from warehouse.dbt.records import models_database
from warehouse.errors import InputError

TO_MERCATOR = pyproj.Transformer.from_crs(4326, 3857, always_xy=True)


def write_zones(folder, *zones):
    """Each is a name, and its west, south, east and north."""
    features = [
        {
            "type": "Feature",
            "properties": {"LEASE_NO": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[TO_MERCATOR.transform(*xy) for xy in [(w, s), (e, s), (e, n), (w, n), (w, s)]]],
            },
        }
        for name, w, s, e, n in zones
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:3857"}}
    (folder / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))


def test_sites_take_the_zone_of_their_list_their_first_polygon_or_most_of_their_points(tmp_path):
    wind_grid(np.full((48, 2, 3), 9)).to_netcdf(tmp_path / "wind.nc")
    sources = own_source(tmp_path, days=2, sites=4) | {"grid": {"path": "wind.nc"}}
    pl.read_parquet(tmp_path / "series.parquet").with_columns(pl.col("time").dt.offset_by("5y")).write_parquet(
        tmp_path / "series.parquet"
    )
    (tmp_path / "sites.csv").write_text(
        "site_id,latitude,longitude,zone\ns00,35,-75,Nord\ns01,35,-75,\ns02,,,7\ns03,,,\n"
    )
    write_zones(tmp_path, (501.0, -75.1, 34.9, -74.9, 35.3), (2.5, -75.1, 34.9, -74.7, 35.3), (9.0, 0, 0, 1, 1))
    wind = {"device": "offshore_wind_6mw", "source": "grid"}
    outcome = run_study(
        tmp_path,
        "build",
        zones={"path": "zones.geojson", "name": "LEASE_NO"},
        sources=sources,
        technologies={"points": wind, "cells": wind | {"grid_deg": 5}},
    )
    query = "select technology, list(zone order by site_id) from sites group by 1"
    zones = dict(query_file(models_database(outcome.workspace), query).rows())
    assert zones == {"fleet": ["Nord", "501", "7", None], "points": [None, "2.5", "501"] * 2, "cells": ["2.5"]}
    for words in ("'501' over '2.5'", "hold no site: 9", "s00 (Nord, not 501)", "no zone: s03", "through 1 cells"):
        assert outcome.warned(words), words


@pytest.mark.parametrize(
    ("field", "name", "message"),
    [("lease", "a", "Did you mean 'LEASE_NO'"), (None, "a", "one of LEASE_NO"), ("LEASE_NO", " ", "feature 1")],
)
def test_a_polygon_needs_a_name(tmp_path, field, name, message):
    write_zones(tmp_path, (name, -76, 34, -74, 36))
    with pytest.raises(InputError, match=message):
        run_study(tmp_path, "build", zones={"path": "zones.geojson", "name": field}, sources=own_source(tmp_path, 3, 2))
