"""The Python interface. Its frontiers are held against those of a study on the same data."""

import inspect
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from polars.testing import assert_frame_equal

import offing
from tests.support import ROOT, hours, own_source, weather

FRONTIERS = {
    "firm": {"units": {"wind": 6, "wave": 5}, "radius_km": 40, "points": 3, "gap": 0, "cross_validate": True},
    "lulls": {
        "total_mw": 30,
        "continuous": True,
        "window_days": 3,
        "lcoe_limits_usd_per_mwh": [900, 1],
        "cross_validate": False,
    },
    "line": {"risk": "variance", "method": "critical_line", "cross_validate": False},
    "supply": {"risk": "shortfall", "demand": 20, "storage": "battery", "shares_met": [0.9, 1]},
}
SERVED = "left join (select * exclude (share_met) from frontier_supply) using (frontier, point)"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("python")
    sources = own_source(folder)
    series = pd.DataFrame(
        weather(1600, 8), pd.Index(hours(1600, "2015-01-01", 6), name="time"), [f"s{i:02}" for i in range(8)]
    )
    series.iloc[[5, 40, 41, 42], 2] = np.nan
    series.reset_index().to_parquet(folder / "series.parquet")
    sources["fleet"] |= {"path": folder / "series.parquet", "sites": str(folder / "sites.csv"), "timezone": "UTC"}
    frontiers = FRONTIERS | {"supply": FRONTIERS["supply"] | {"scenarios": "fine"}}
    keys = {
        "sources": sources,
        "scenarios": {"fine": {"method": "history", "step_hours": np.int64(6)}},
        "frontiers": frontiers,
    }
    return series, pd.read_csv(folder / "sites.csv"), offing.run(keys, folder / "workspace", progress=False)


@pytest.mark.parametrize("name", FRONTIERS)
def test_frames_give_the_points_and_plans_of_a_study(study, name):
    series, sites, warehouse = study
    solved = offing.solve_frontier(series, sites, **FRONTIERS[name])
    for ours, table in (
        (solved.points.drop("solve_seconds"), "points"),
        (solved.allocations.drop("technology"), "allocations"),
    ):
        theirs = warehouse.sql(f"from frontier_{table} {SERVED} where frontier = ? order by 2, 3", [name]).select(
            ours.columns
        )
        assert_frame_equal(ours, theirs, rel_tol=1e-4, abs_tol=1e-5)
    assert any("dropped" in warning for warning in solved.warnings)


def test_every_layout_gives_the_same_answer(study):
    series, sites, _ = study
    long = series.stack().rename_axis(["time", "site_id"]).rename("capacity_factor")
    layouts = [
        (pl.from_pandas(series.reset_index()), pl.from_pandas(sites)),
        (pl.from_pandas(long.reset_index()).lazy(), sites.set_index("site_id")),
        (long.sample(frac=1, random_state=0), sites.rename(columns={"latitude": "lat", "longitude": "lon"})),
        (series.tz_localize("UTC").tz_convert("Europe/Oslo"), sites[::-1]),
        (xr.DataArray(series.T, dims=["bus", "time"]).to_dataset(name="wind"), sites),
    ]
    first, *others = (
        offing.solve_frontier(*layout, units={"wind": 6}, points=2) for layout in [(series, sites), *layouts]
    )
    for other in others:
        assert_frame_equal(other.allocations, first.allocations)


def test_a_grid_needs_no_list_of_sites():
    values = weather(200, 6).reshape(200, 2, 3)
    grid = xr.DataArray(values, {"time": hours(200, step=24), "y": [50.0, 50.25], "x": [0.0, 0.25, 9.0]})
    plan = offing.solve_frontier(grid, total_mw=10, continuous=True, points=1, radius_km=1).allocations
    firmest = np.sort(values.reshape(200, 6), axis=0)[:10].mean(axis=0).argmax()
    assert plan.select("site_id", "capacity_mw").rows() == [
        (f"{grid.y[firmest // 3].item()}_{grid.x[firmest % 3].item()}", 10)
    ]


def test_a_demand_may_be_a_series(study):
    series, sites, _ = study
    hourly = pd.Series(20.0, pd.date_range("2014-12-01", "2016-03-01", freq="h"))
    flat, timed = (
        offing.solve_frontier(series, sites, risk="shortfall", demand=demand, shares_met=0.8) for demand in (20, hourly)
    )
    assert_frame_equal(flat.allocations, timed.allocations)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s, t: (100 * s, t, {}), r"series \('s00' at 2015-01-01 00:00:00\).*not a capacity factor"),
        (lambda s, t: (s.to_numpy(), t, {}), "series: it is a ndarray"),
        (lambda s, t: (pd.concat([s, s[:1]]), t, {}), "the time 2015-01-01 00:00:00 is there twice"),
        (lambda s, t: (s.assign(note="x"), t, {}), "note are not numbers"),
        (lambda s, t: (s, t[1:], {}), "'s00' is not in `sites`"),
        (lambda s, t: (s, t.assign(rated_mw=-1), {}), r"^sites, row \d.*rated_mw"),
        (lambda s, t: (s, None, {}), r"solve_frontier \(total_mw\): this needs rated_mw"),
        (lambda s, t: (s, t, {"alpha": 5}), r"solve_frontier \(alpha\).*0.07 for 7%"),
        (lambda s, t: (s, t, {"radius": 5}), "unknown key 'radius'.*radius_km"),
        (lambda s, t: (s, t, {"total_mw": 1e4}), "the feasible sites hold only"),
        (lambda s, t: (s, t, {"step_hours": 5}), "do not divide a day"),
    ],
)
def test_bad_input_is_one_kind_of_error(study, change, message):
    series, sites, keys = change(*study[:2])
    with pytest.raises(offing.InputError, match=message):
        offing.solve_frontier(series, sites, **{"total_mw": 30} | keys)


def test_a_workspace_answers_queries_and_draws_its_charts(study, tmp_path):
    warehouse = offing.connect(str(study[2].workspace))
    assert warehouse.sql("select count(*) from sites where technology = $t", {"t": "wind"}).item() == 4
    assert warehouse.report.is_file() and any("dropped" in warning for warning in warehouse.warnings)
    chart = warehouse.charts()["frontier-firm"]
    for drawn in (chart.save(tmp_path / "firm.svg").read_text(), chart._repr_svg_()):
        assert drawn.startswith("<svg") and "Firmness and where the units go: firm" in drawn


def test_a_query_cannot_change_the_warehouse(study):
    warehouse = study[2]
    with pytest.raises(offing.InputError, match=r'^the query: .*"DROP".*read-only mode'):
        warehouse.sql("drop table sites")
    assert warehouse.sql("select count(*) from sites").item() == 8


def test_a_folder_that_is_no_workspace_is_named(tmp_path):
    with pytest.raises(offing.InputError, match=f"^{re.escape(str(tmp_path))}: this is not a workspace"):
        offing.connect(tmp_path)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (5, r"^study: it is a int\. Give a path"),
        ({"frontiers": {"f": {"points": 0}}}, r"the study \(frontiers.f.points\)"),
    ],
)
def test_what_is_no_study_is_refused(wrong, message):
    with pytest.raises(offing.InputError, match=message):
        offing.run(wrong)


def python(code, folder):
    command = [sys.executable, "-c", f"import sys; sys.path.append({str(ROOT)!r}); {code}"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_importing_loads_nothing_heavy(tmp_path):
    loaded = python("import offing; print(*sys.modules)", tmp_path).stdout.split()
    assert "offing" in loaded and not {"numpy", "duckdb", "pydantic", "polars", "typer"} & set(loaded)


@pytest.mark.parametrize("name", ["pipelines", "warehouse", "cli"])
def test_a_module_of_the_users_that_hides_ours_is_named(tmp_path, name):
    (tmp_path / f"{name}.py").write_text("")
    said = python("from offing.__main__ import main; main()", tmp_path).stderr
    assert f"Your own module '{name}', at {tmp_path / name}.py, hides Offing's" in said


@pytest.mark.parametrize("name", sorted(set(offing.__all__) - {"__version__"}))
def test_the_interface_is_the_documented_one(name):
    """A function is there with its whole signature, and a class's members in a paragraph or table that names it."""
    manual = (ROOT / "docs/python.md").read_text()
    item = getattr(offing, name)
    if inspect.isfunction(item):
        parameters = inspect.signature(item).parameters.values()
        written = ", ".join(str(parameter.replace(annotation=parameter.empty)) for parameter in parameters)
        assert f"`{name}({written})`" in manual
    else:
        passages = [passage for passage in manual.split("\n\n") if f"`{name}`" in passage]
        documented = set(re.findall(r"`(\w+)[`(]", "\n".join(passages)))
        members = {m for m in (*vars(item), *getattr(item, "__annotations__", ())) if not m.startswith("_")}
        assert {name, *members} <= documented


def test_rows_without_times_are_steps_of_the_stated_length():
    """Sun for one step of twelve hours in two. A steady 1 MW then needs 2 MW of it, and 12 MWh of store."""
    series = pd.DataFrame({"sun": [1.0, 0.0] * 20})
    sites = pd.DataFrame({"site_id": ["sun"], "rated_mw": 1, "annual_cost_usd": 1000})
    store = {"annual_cost_usd_per_mw": 1, "annual_cost_usd_per_mwh": 1, "efficiency": 1}
    solved = offing.solve_frontier(
        series, sites, step_hours=12, risk="shortfall", demand=1, storage=store, shares_met=1, gap=1e-5
    )
    point = solved.points.row(0, named=True)
    assert (point["capacity_mw"], point["storage_mwh"]) == pytest.approx((2, 12), rel=1e-3)
    assert point["cost_usd_per_mwh_served"] == pytest.approx(2013 / 8766, rel=1e-3)


def test_a_confidence_level_given_as_alpha_is_warned_of():
    solved = offing.solve_frontier(pd.DataFrame(weather(60, 3)), total_mw=1, continuous=True, alpha=0.95)
    assert any("95% CVaR, write 0.05" in warning for warning in solved.warnings)


def test_the_manuals_small_example():
    series = pd.DataFrame({"west": [1, 0.8, 0.6, 0], "east": [0, 0.4, 0.6, 0.6]})
    sites = pd.DataFrame({"site_id": series.columns, "rated_mw": 10, "annual_cost_usd": 50 * 6 * 8766})
    points = offing.solve_frontier(series, sites, total_mw=20, alpha=0.25, points=2).points
    assert points["lcoe_usd_per_mwh", "cvar_mw"].to_numpy() == pytest.approx(np.array([[50, 0], [60, 6]]))
