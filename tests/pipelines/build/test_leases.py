"""Leases as they come: geodatabases and their layers, zones as sites, and the study that `offing init` drafts."""

import shutil
import zipfile

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely
import xarray as xr
import yaml

from cli.init import init
from pipelines.drawing.maps import MapFrame
from tests.support import Outcome, own_source, run_study, wind_grid
from warehouse.database import open_published
from warehouse.errors import InputError

TO_UTM = pyproj.Transformer.from_crs(4326, 32618, always_xy=True)
# The wind has points at 35 and 35.25 north, and at 75, 74.75 and 74.5 west.
LEASES = {
    "wide": [shapely.box(-75.1, 34.9, -74.85, 35.1), shapely.box(-74.85, 34.9, -74.7, 35.1)],
    "small": [shapely.box(-74.45, 35.30, -74.41, 35.34)],
    "far": [shapely.box(-74.6, 37.0, -74.5, 37.1)],
}
SPEEDS_M_S = [[6, 8, 9], [10, 11, 12]]
OUTPUT_PU = {6: 0.1373, 8: 0.3443, 12: 0.9179}  # of the 6 MW turbine, before its losses


def write_layer(path, layer, shapes, field="LEASE_NUMBER", driver="OpenFileGDB"):
    names = np.array([name for name, parts in shapes.items() for _ in parts], object)
    dense = shapely.segmentize([part for parts in shapes.values() for part in parts], 0.01)
    in_utm = shapely.to_wkb(shapely.transform(dense, TO_UTM.transform, interleaved=False))
    pyogrio.raw.write(
        path, in_utm, [names], [field], layer=layer, driver=driver, geometry_type="Polygon", crs="EPSG:32618"
    )


def write_inputs(folder):
    """The sea is 20 m deep at 75.1 west, and 100 m deeper with each degree to the east. The coast runs along 75.5."""
    wind_grid(np.broadcast_to(SPEEDS_M_S, (48, 2, 3))).to_netcdf(folder / "wind.nc")
    east = np.arange(-75.6, -74, 0.002)
    north = np.arange(34.5, 37.5, 0.1)
    height_m = np.broadcast_to(-20 - 100 * (east + 75.1), (len(north), len(east)))
    # As ETOPO 2022 has it: `z`, whose standard name is only `height`.
    about = {"long_name": "z", "units": "meters", "positive": "up", "standard_name": "height", "grid_mapping": "crs"}
    axes = {"lat": ("lat", north, {"units": "degrees_north"}), "lon": ("lon", east, {"units": "degrees_east"})}
    xr.Dataset({"z": (("lat", "lon"), height_m, about), "crs": b""}, axes).to_netcdf(folder / "ETOPO_2022.nc")
    coast = shapely.to_wkb([shapely.LineString([(-75.5, 34), (-75.5, 38)])])
    pyogrio.raw.write(folder / "coast.shp", coast, [], [], geometry_type="LineString", crs="EPSG:4326")
    write_layer(folder / "boem.gdb", "Planning_Areas", {"lane": [shapely.box(-75.2, 34.8, -74.6, 34.95)]}, "NAME")
    write_layer(folder / "boem.gdb", "Wind_Lease_Outlines", LEASES)


def study(**changes):
    return {
        "zones": {"path": "boem.gdb", "layer": "Wind_Lease_Outlines", "name": "LEASE_NUMBER", "as_sites": True},
        "sources": {
            "wind": {"path": "wind.nc"},
            "depth": {"path": "ETOPO_2022.nc"},
            "coast": {"dataset": "coastline", "path": "coast.shp"},
        },
        "technologies": {"t": {"device": "offshore_wind_6mw", "source": "wind"}},
    } | changes


def box_km2(west, south, east, north):
    """On a sphere, which is within 0.1% of the ellipsoid at 35 degrees."""
    return 6371.0088**2 * np.radians(east - west) * (np.sin(np.radians(north)) - np.sin(np.radians(south)))


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("leases")
    write_inputs(folder)
    wind = {"device": "offshore_wind_6mw", "source": "wind"}
    return run_study(
        folder,
        "build",
        **study(
            technologies={"t": wind, "shallow": wind | {"max_depth_m": 40}, "deep": wind | {"min_depth_m": 40}},
            exclusions={"lane": {"path": "boem.gdb", "layer": "planning_areas", "technologies": "shallow"}},
        ),
    )


def site(outcome, site_id):
    return outcome.sql("from sites where site_id = ?", site_id).row(0, named=True)


def test_a_lease_has_its_own_area_depth_and_distance_and_the_mean_output_of_its_points(ran):
    wide = site(ran, "t_wide")
    area_km2 = box_km2(-75.1, 34.9, -74.7, 35.1)
    assert wide["area_km2"] == pytest.approx(area_km2, rel=1e-3)
    assert wide["max_units"] == int(3 * wide["area_km2"] / 6)
    assert (wide["latitude"], wide["longitude"]) == pytest.approx((35, -74.9), abs=1e-4)
    assert wide["depth_m"] == pytest.approx(40, abs=0.2)
    assert wide["distance_to_shore_km"] == pytest.approx(0.6 * 111.195 * np.cos(np.radians(35)), rel=2e-3)
    assert wide["mean_capacity_factor"] == pytest.approx(0.842 * (OUTPUT_PU[6] + OUTPUT_PU[8]) / 2)
    assert (wide["zone"], wide["weather_distance_km"]) == ("wide", 0)


def test_a_lease_without_a_point_takes_the_nearest_unless_that_is_far(ran):
    small = site(ran, "t_small")
    assert small["mean_capacity_factor"] == pytest.approx(0.842 * OUTPUT_PU[12])
    distance_km = pyproj.Geod(a=6371.0088, f=0).inv(-74.43, 35.32, -74.5, 35.25)[2]
    assert small["weather_distance_km"] == pytest.approx(distance_km, rel=1e-3)
    assert ran.warned("'t': a zone with no point of its weather inside takes the nearest: small (10 km)")
    assert site(ran, "t_far")["infeasible_reason"] == "no weather nearby"
    assert ran.warned("The nearest is far (200 km)")
    assert ran.sql("select count(*) from sites").item() == 9


def test_depths_and_exclusions_cut_their_part_from_a_lease(ran):
    shallow = site(ran, "shallow_wide")
    assert shallow["area_km2"] == pytest.approx(box_km2(-75.1, 34.95, -74.9, 35.1), rel=0.01)
    assert shallow["depth_m"] == pytest.approx(30, abs=0.3)
    assert ran.warned("'shallow' may use only a part of some zones, by its depths, distances or exclusions: wide (3")
    assert site(ran, "shallow_small")["infeasible_reason"] == "depth above maximum"


def test_technologies_in_parts_of_a_lease_share_the_whole_of_it(ran):
    filling = [site(ran, f"{name}_wide")["ground_units"] for name in ("t", "shallow", "deep")]
    assert filling == pytest.approx([box_km2(-75.1, 34.9, -74.7, 35.1) / 2] * 3, rel=1e-3)


def test_maps_draw_the_zones_and_exclusions_in_their_frame(ran):
    corners = ran.sql("select min(longitude), max(longitude), max(latitude) from outlines where name = 'wide'").row(0)
    assert corners == pytest.approx((-75.1, -74.7, 35.1), abs=1e-4)
    with open_published(ran.workspace) as connection:
        frame = MapFrame(connection, [{"latitude": 34.9, "longitude": -75.1}, {"latitude": 35.3, "longitude": -74.4}])
    drawn = [row.get("name") for layer in frame.draw()["layer"] for row in layer["data"]["values"]]
    assert sorted(filter(None, drawn)) == ["lane", "small", "wide"]


def zipped(folder, name, members, prefix):
    with zipfile.ZipFile(folder / name, "w") as archive:
        for file in members:
            archive.write(file, f"{prefix}{file.relative_to(folder)}")
            archive.writestr(f"__MACOSX/{prefix}{file.relative_to(folder)}", b"")
    return name


@pytest.mark.parametrize("form", ["folder", "glob", "zip", "nested zip", "zipped shapefiles", "geopackage"])
def test_a_layer_is_read_from_any_container(tmp_path, form):
    write_inputs(tmp_path)
    path = {"folder": "boem.gdb/", "glob": "boem.gdb/*", "geopackage": "both.gpkg"}.get(form)
    if form in ("zip", "nested zip"):
        path = zipped(tmp_path, "leases (1).zip", list(tmp_path.glob("boem.gdb/*")), "down load/" * (form != "zip"))
    for layer in ("Wind_Lease_Outlines", "other"):
        write_layer(tmp_path / "both.gpkg", layer, LEASES if layer != "other" else {"x": LEASES["wide"]}, driver="GPKG")
        write_layer(tmp_path / f"{layer}.shp", layer, LEASES, "LEASE_NUMB", "ESRI Shapefile")
    zones = {"layer": "Wind_Lease_Outlines", "name": "LEASE_NUMBER"}
    if form == "zipped shapefiles":
        path = zipped(tmp_path, "s.zip", [*tmp_path.glob("Wind_Lease*"), *tmp_path.glob("other.*")], "shapes/")
        zones["name"] = "LEASE_NUMB"
    outcome = run_study(tmp_path, "ingest", **study(zones=zones | {"path": path}))
    assert outcome.lake("series_zones")["zone"].drop_nulls().to_list() == ["wide", "wide"]


@pytest.mark.parametrize(
    ("zones", "more", "message"),
    [
        (
            {"layer": None},
            {},
            r"line \d+ \(zones\).*has 2 layers. Add `layer`: one of Planning_Areas, Wind_Lease_Outlines",
        ),
        ({"layer": "Wind_Lease_Outline"}, {}, "has no layer 'Wind_Lease_Outline'.*Wind_Lease_Outlines"),
        ({}, {"grid_deg": 1}, "'grid_deg' does not apply beside `as_sites`"),
        ({"as_sites": False, "max_weather_km": 5}, {}, "'max_weather_km' does not apply without `as_sites`"),
    ],
)
def test_mistakes_are_named(tmp_path, zones, more, message):
    write_inputs(tmp_path)
    sections = study()
    sections["zones"] |= zones
    sections["technologies"]["t"] |= more
    with pytest.raises(InputError, match=message):
        run_study(tmp_path, "ingest", **sections)


def test_a_damaged_geodatabase_is_refused(tmp_path):
    write_inputs(tmp_path)
    (tmp_path / "boem.gdb/a00000001.gdbtable").unlink()
    with pytest.raises(InputError, match=r"boem\.gdb.*cannot be read as a vector file"):
        run_study(tmp_path, "ingest", **study())


def test_an_offshore_lease_passes_over_a_nearer_point_on_land_and_overlaps_are_warned_of(tmp_path):
    write_inputs(tmp_path)
    wind = wind_grid(np.broadcast_to([[6, 12]], (48, 1, 2))).assign_coords(lon=[-75.35, -74.75])
    wind.to_netcdf(tmp_path / "wind.nc")
    shapes = {"a": [shapely.box(-75.25, 34.9, -75.15, 35.1)], "b": [shapely.box(-75.2, 34.9, -75.1, 35.1)]}
    write_layer(tmp_path / "two.gpkg", "two", shapes, driver="GPKG")
    outcome = run_study(
        tmp_path, "build", **study(zones={"path": "two.gpkg", "name": "LEASE_NUMBER", "as_sites": True})
    )
    assert site(outcome, "t_a")["mean_capacity_factor"] == pytest.approx(0.842 * OUTPUT_PU[12])
    assert outcome.warned("Some zones overlap, so a plan may use their common ground twice: 'a' and 'b'")


def test_a_lease_across_the_antimeridian(tmp_path):
    wind_grid(np.full((48, 1, 2), 8)).assign_coords(lon=[179.95, 180.05]).to_netcdf(tmp_path / "wind.nc")
    halves = shapely.to_wkb([shapely.box(179.9, 34.9, 180, 35.1), shapely.box(-180, 34.9, -179.7, 35.1)])
    names = [np.array(["x", "x"], object)]
    pyogrio.raw.write(tmp_path / "x.gpkg", halves, names, ["name"], geometry_type="Polygon", crs="EPSG:4326")
    zones = {"path": "x.gpkg", "name": "name", "as_sites": True}
    found = site(run_study(tmp_path, "build", **study(zones=zones, sources={"wind": {"path": "wind.nc"}})), "t_x")
    assert found["longitude"] == pytest.approx(-179.9)
    assert found["area_km2"] == pytest.approx(box_km2(0, 34.9, 0.4, 35.1), rel=1e-3)


def test_init_drafts_a_study_of_leases_that_runs_as_it_is(tmp_path, monkeypatch):
    write_inputs(tmp_path)
    monkeypatch.chdir(tmp_path)
    init(["boem.gdb", "wind.nc", "ETOPO_2022.nc", "coast.shp"], None)
    drafted = yaml.safe_load((tmp_path / "study.yaml").read_text())
    assert drafted["zones"] == study()["zones"]
    assert [keys.get("dataset") for keys in drafted["sources"].values()] == [None, "bathymetry", "coastline"]
    assert [keys["device"] for keys in drafted["technologies"].values()] == ["offshore_wind_15mw"]
    outcome = Outcome(tmp_path / "study.yaml", "optimize")
    assert outcome.sql("select distinct site_id from frontier_allocations").to_series().to_list() == ["wind_wide"]


def test_init_floats_the_turbines_of_deep_leases(tmp_path, monkeypatch):
    write_inputs(tmp_path)
    monkeypatch.chdir(tmp_path)
    floor = xr.load_dataset("ETOPO_2022.nc")
    floor["z"].values -= 400
    floor.to_netcdf("ETOPO_2022.nc")
    init(["boem.gdb", "wind.nc", "ETOPO_2022.nc", "coast.shp"], None)
    outcome = Outcome(tmp_path / "study.yaml", "build")
    assert outcome.sql("select device from technologies").item() == "floating_wind_15mw"
    assert outcome.sql("select is_feasible from sites where zone = 'wide'").item()


def test_etopo1_is_a_bathymetry_too(tmp_path):
    """As GMT writes it, with no units on `z`, and axes that are called x and y."""
    write_inputs(tmp_path)
    grid = xr.load_dataset(tmp_path / "ETOPO_2022.nc")
    axes = {
        "x": ("x", grid["lon"].values, {"long_name": "Longitude", "units": "degrees"}),
        "y": ("y", grid["lat"].values, {"long_name": "Latitude", "units": "degrees"}),
    }
    old = xr.Dataset({"z": (("y", "x"), grid["z"].values.round().astype("int32"), {"long_name": "z"})}, axes)
    old.to_netcdf(tmp_path / "ETOPO1_Ice_g_gmt4.grd", format="NETCDF3_CLASSIC")
    sources = {"wind": {"path": "wind.nc"}, "depth": {"path": "ETOPO1_Ice_g_gmt4.grd"}}
    outcome = run_study(tmp_path, "ingest", **study(zones=None, sources=sources))
    assert sorted(set(outcome.lake("locations")["depth_m"])) == [30, 55, 80]


def test_the_shared_geodatabase(shared, tmp_path):
    folder = shutil.copytree(shared / "faults/zones_gdb", tmp_path / "study", copy_function=shutil.copyfile)
    outcome = Outcome(folder / "study.yaml", "build", tmp_path / "workspace")
    assert outcome.sql("select zone from sites").item() == "A"


def test_own_series_stay_their_own_sites_unless_they_are_capped_by_area(tmp_path):
    write_inputs(tmp_path)
    sources = own_source(tmp_path, days=5, sites=4)
    technologies = {"wave": {"source": "fleet", "units_per_km2": 0.1}}
    outcome = run_study(tmp_path, "build", **study(sources=sources, technologies=technologies))
    caps = dict(outcome.sql("select site_id, max_units from sites where is_feasible").rows())
    assert caps == {"s00": 4, "s02": 4, "wave_wide": 81, "wave_small": 1}
    assert outcome.warned("The sites of 'wind' have capacity factors of their own, and stay as they are")


def test_a_region_cuts_the_zones_and_a_small_radius_is_warned_of(tmp_path):
    write_inputs(tmp_path)
    region = {"south": 34, "north": 35.2, "west": -76, "east": -74.8}
    frontier = {"units": {"t": 2}, "radius_km": 5}
    outcome = run_study(tmp_path, "build", **study(region=region, frontiers={"f": frontier}))
    assert outcome.sql("select area_km2 from sites").item() == pytest.approx(
        box_km2(-75.1, 34.9, -74.8, 35.1), rel=1e-3
    )
    assert outcome.warned("2 of the 3 zones lie outside the `region`")
    assert outcome.warned("but wide reaches 14 km or more from its own")


def test_a_coastline_that_stops_short_is_warned_of(tmp_path, monkeypatch):
    """Cape Hatteras is about 50 km from the lease. The coast is a bare table, which `offing init` knows too."""
    write_inputs(tmp_path)
    (tmp_path / "shore.csv").write_text("X,Y\n-78,33.9\n-77,34.6\n")
    monkeypatch.chdir(tmp_path)
    init(["boem.gdb", "wind.nc", "ETOPO_2022.nc", "shore.csv"], None)
    outcome = Outcome(tmp_path / "study.yaml", "build")
    assert outcome.warned("The coastline may stop short of 1 sites")
