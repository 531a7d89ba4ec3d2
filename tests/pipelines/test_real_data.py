"""The shared studies, against figures worked out elsewhere."""

import numpy as np
import polars as pl
import pytest
import yaml

from pipelines.ingest.devices.matrices import read_matrix
from tests.support import Outcome, run_study
from warehouse.study.technologies import Technology


def quicker(shared, name, folder, old="", new=""):
    """A shared study without its cross-validation, which other tests cover."""
    text = (shared / f"studies/{name}.yaml").read_text().replace("../data", (shared / "data").as_posix())
    study = yaml.safe_load(text.replace(old, new))
    for frontier in study["frontiers"].values():
        frontier["cross_validate"] = False
    outcome = run_study(folder, **study)
    assert outcome.sql("select count(*) from data_checks where passed").item() > 0
    assert outcome.sql("select message from data_checks where not passed").rows() == []
    return outcome


def test_north_carolina_from_files_through_the_gan_to_both_frontiers(shared, tmp_path):
    outcome = quicker(shared, "north-carolina", tmp_path, "seed: 1", "seed: 1, training_steps: 300")
    sites = outcome.sql("from sites order by technology, latitude")
    expected = pl.read_csv(shared / "data/north_carolina/expected_sites.csv").sort("technology", "latitude")
    tolerances = {"mean_capacity_factor": {"abs": 0.002}, "depth_m": {"abs": 1}, "distance_to_shore_km": {"abs": 0.5}}
    for column, tolerance in (
        tolerances | {"annual_cost_usd": {"rel": 0.01}, "lcoe_usd_per_mwh": {"rel": 0.01}}
    ).items():
        assert sites[column].to_list() == pytest.approx(expected[column].to_list(), **tolerance), column
    assert sites["infeasible_reason"].drop_nulls().to_list() == ["depth below minimum"] * 3 + [
        "distance to shore below minimum"
    ]
    assert outcome.sql(
        "select frontier, count(*) from frontier_points where gap <= 0.01 group by 1 order by 1"
    ).rows() == [("firm", 8), ("firm_history", 8)]
    scores = dict(outcome.sql("select metric, value from scenario_scores").rows())
    assert (
        scores["covariance_error"] < 0.03
        and scores["fleet_cvar_error"] < 0.1
        and abs(scores["lag1_autocorrelation_error"]) < 0.05
    )


def test_the_built_in_wave_matrix_is_within_5_percent_of_pelamis_in_every_year(shared, tmp_path):
    data = shared / "data/north_carolina"
    wave = {"device": "wave_1500kw", "source": "s"}
    technologies = {"ours": wave, "pelamis": wave | {"power_matrix": str(data / "devices/pelamis_power_matrix.csv")}}
    outcome = run_study(
        tmp_path, sources={"s": {"dataset": "netcdf", "path": str(data / "waves/*.nc")}}, technologies=technologies
    )
    ratios = outcome.sql("""
        select sum(capacity_factor) filter (technology = 'ours') / sum(capacity_factor) filter (technology = 'pelamis')
        from capacity_factors join sites using (site_id) group by latitude, year(time)
    """)
    assert ratios.to_numpy().ravel() == pytest.approx(np.ones(50), abs=0.05)


def test_the_pelamis_grid_equals_its_list(shared):
    technology = Technology(source="s", power_matrix="any", matrix_period="peak")
    grid, cells = (
        read_matrix(shared / "data/north_carolina/devices" / name, technology, print)
        for name in ("Pelamis.csv", "pelamis_power_matrix.csv")
    )
    assert all(grid[key] == pytest.approx(cells[key]) for key in ("height_m", "period_s", "power_kw"))


def test_the_siting_benchmark_is_bracketed(shared, tmp_path):
    points = quicker(shared, "siting-benchmark", tmp_path).sql("from frontier_points order by point")
    known = pl.read_csv(shared / "data/siting_benchmark/optimum.csv")
    assert points["status"].to_list() == ["optimal"] * 11 + ["infeasible"]
    assert points["gap"].max() <= 0.01
    assert (points["cvar_mw"] <= known["upper_bound_mw"]).all() and (
        points["bound_mw"] >= known["attained_cvar_mw"]
    ).all()


def test_rhode_island_has_the_turning_points_of_cvxcla(shared, tmp_path):
    points = Outcome(shared / "studies/rhode-island.yaml", "optimize", tmp_path).sql(
        "from frontier_points order by point"
    )
    corners = points.filter(pl.col("label").is_in(["max_return", "turning_point", "min_variance"]))
    assert len(corners) in (37, 38)  # cvxcla lists its first corner twice
    assert (corners["mean_pu"][0], corners["mean_pu"][-1], corners["std_pu"][-1]) == pytest.approx(
        (0.47762, 0.21032, 0.072213), abs=5e-6
    )
