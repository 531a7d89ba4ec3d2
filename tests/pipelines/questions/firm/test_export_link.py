"""A frontier with one link, from a study's files to its tables, its report and other tools."""

import highspy
import numpy as np
import polars as pl
import pypsa
import pytest

from pipelines.export.model import export_model
from pipelines.export.pypsa import write_pypsa
from tests import grids
from tests.support import hours, own_source, run_study
from warehouse.database import open_published
from warehouse.errors import InputError

LINK = {"mw": 100, "annual_cost_usd": 8e6}
HOURLY = {"hourly": {"method": "history", "step_hours": 1}}
ONE_PLAN = {"units": {"t": 20}, "points": 1, "cross_validate": False}


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    """200 MW give 40 MW until noon and 140 after it, so 100 MW carry a mean of 70, and a daily mean of 90 fits."""
    folder = tmp_path_factory.mktemp("link")
    time = hours(24 * 365, "2015-01-01")
    pl.DataFrame({"time": time, "a": np.tile(np.repeat([0.2, 0.7], 12), 365)}).write_parquet(folder / "series.parquet")
    (folder / "sites.csv").write_text("site_id,technology,lat,lon,rated_mw,annual_cost_usd\na,t,35,0,10,3e6\n")
    frontiers = {
        "hours": ONE_PLAN | {"link": LINK, "scenarios": "hourly", "window_days": 1, "cross_validate": True},
        "days": ONE_PLAN | {"link": LINK},
        "energy": {"link": LINK, "scenarios": "hourly", "mean_weight": 1, "lcoe_limits_usd_per_mwh": [110, 200]},
    }
    offer = {"frontier": "hours", "region": "coast", "years": 2030, "utc_offset_h": 0}
    return run_study(
        folder,
        "run",
        sources={
            "s": {"dataset": "capacity_factors", "path": "series.parquet", "sites": "sites.csv", "timezone": "UTC"}
        },
        scenarios=HOURLY,
        frontiers=frontiers,
        expansions={"e": {"system": grids.write_plain(folder / "system"), "portfolios": offer}},
    )


def test_every_figure_is_of_what_the_link_delivers(by_hand):
    (point,) = by_hand.sql("from frontier_points where frontier = 'hours'").to_dicts()
    expected = {
        "mean_mw": 70,
        "annual_cost_usd": 68e6,
        "lcoe_usd_per_mwh": 68e6 / 8766 / 70,
        "link_curtailment": 20 / 90,
        "link_use": 0.7,
        "cvar_mw": 70,
    }
    assert {name: point[name] for name in expected} == pytest.approx(expected)
    assert point["expected_cvar_mw"] == pytest.approx(70, rel=1e-3)
    assert point["lcoe_usd_per_mwh_p05"] == pytest.approx(expected["lcoe_usd_per_mwh"], rel=1e-2)
    query = (
        "select curtailed_mwh_per_year, share_of_time_full from frontier_links where (frontier, scenario_set) = (?, ?)"
    )
    assert by_hand.sql(query, "hours", "hourly").row(0) == pytest.approx((20 * 8766, 0.5))


def test_a_fleet_without_a_size_is_the_largest_that_its_price_pays_for(by_hand):
    """From 15 units, n deliver 50 + n MW for 8 + 3n million. 19 cost $107.5 a MWh, and 20 cost $110.8."""
    query = "select capacity_mw, mean_mw from frontier_points where frontier = 'energy' order by point"
    assert by_hand.sql(query).to_numpy().ravel() == pytest.approx([190, 69, 300, 80])
    assert by_hand.warned("point 1 has 3 times the link's rating")


def test_daily_means_that_hide_curtailment_are_warned_of(by_hand):
    assert by_hand.warned("'days' curtails daily means. Plan 0 loses 0.0% of its output on those, but 22.2% on the set")
    assert not by_hand.warned("'hours' curtails")
    assert by_hand.warned("no part of the costs of 't' is known to be for export")


def test_a_power_system_is_offered_what_the_link_delivers(by_hand):
    profile = by_hand.sql("select start_h, length_h, output_mw from break_even_profiles")
    for start_h, length_h, output_mw in profile.rows():
        assert output_mw == pytest.approx(np.repeat([40, 100], 12)[int(start_h) : int(start_h + length_h)].mean())


def test_the_report_tells_of_the_link(by_hand):
    page = (by_hand.workspace.root / "report.html").read_text()
    assert "Its link of 100 MW carries 70% of what it could, and 22.2% of its output is curtailed." in page
    assert ">613<" in page  # GWh in 2015, by its hours. Its days would give 788.
    assert "plan 0 delivers 605 GWh a year from 190 MW" in page
    assert "no plan of up to 300 MW that costs up to $110.00 per MWh gives more than" in page


def test_pypsa_and_highs_get_the_link(by_hand, tmp_path):
    with open_published(by_hand.workspace) as connection:
        (folder,) = write_pypsa(connection, "hours", None, tmp_path, by_hand)
        model, _ = export_model(connection, by_hand.workspace.database, "energy", 0, "lp", tmp_path)
    with pypsa.option_context("general.allow_network_requests", False):
        network = pypsa.Network(folder)
    network.set_snapshots(network.snapshots[:48])
    network.add("Load", "demand", bus="shore", p_set=1000)
    network.add("Generator", "backup", bus="shore", carrier="AC", p_nom=1000, marginal_cost=500)
    network.optimize(include_objective_constant=False, log_to_console=False)
    assert network.links_t.p0["export"].mean() == pytest.approx(70)
    assert (network.links.capital_cost * network.links.p_nom).item() == pytest.approx(8e6 * 8760 / 8766)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(model))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(69)


def test_cables_cost_the_link_from_its_hub_and_replace_the_devices_own(shared, tmp_path):
    data = shared / "data/north_carolina"
    cables = {"export_cables": [f"{data}/costs/{mode}_cables.csv" for mode in ("ac", "dc")], "farm_mw": 300}
    units = {"units": {"wind": 50, "wave": 20}, "radius_km": 70, "one_hub": True, "points": 2, "cross_validate": False}
    outcome = run_study(
        tmp_path,
        period={"start": "2007-01-01", "end": "2007-03-31"},
        sources={
            "wind": {"path": f"{data}/wind_2007_2013.parquet"},
            "waves": {"path": f"{data}/waves/hindcast_2000_2009.nc"},
            "depth": {"path": f"{data}/geo/mabsab_all.asc", "dataset": "bathymetry"},
            "coast": {"path": f"{data}/geo/Coastline_NC.csv", "dataset": "coastline"},
        },
        technologies={
            "wind": {"device": "offshore_wind_6mw", "source": "wind"},
            "wave": {"device": "wave_1500kw", "source": "waves"},
            "cabled": {"device": "wave_1500kw", "source": "waves", "ground": "own"} | cables,
        },
        frontiers={
            "cables": units | {"units": {"wind": 50, "cabled": 20}, "link": {"mw": 300}},
            "stated": units | {"link": {"mw": 300, "annual_cost_usd": 2e7}},
            "free": units | {"link": {"mw": 300}},
        },
    )
    # The link from a site is the cable of a farm of its size there, which other tests hold to de Faria's figures.
    links = outcome.sql("from link_sites join export_cables as own using (site_id) where frontier = 'cables'")
    assert len(links) == 2 and links["link_cost_usd"].to_list() == pytest.approx(1e6 * links["annual_musd"].to_numpy())
    query = """
        select frontier, technology, placed.annual_cost_usd / units as usd, sites.annual_cost_usd as whole_usd,
            distance_to_shore_km as km
        from frontier_allocations as placed join sites using (site_id)
    """
    for frontier, technology, usd, whole_usd, km in outcome.sql(query).rows():
        if frontier == "free":
            assert usd == pytest.approx(whole_usd)
        elif technology == "wind":
            assert whole_usd - usd == pytest.approx(0.088 * 6000 * (149 + 6.5 * km))
        else:  # the farm of 100 devices, without its export
            assert usd == pytest.approx(1e4 * (0.113 * (1271.82 + 0.023 * km) + 30.5273 + 0.0005 * km))
    query = """
        select distinct point, costs.link_cost_usd, hubs.link_cost_usd as at_hub_usd, annual_cost_usd - fleet_cost_usd
        from frontier_costs as costs join frontier_centres using (frontier, point)
        join link_sites as hubs using (frontier, site_id) where frontier = 'cables'
    """
    plans = outcome.sql(query).rows()
    assert len(plans) == 2 and all(row[1:] == pytest.approx((row[2],) * 3) and row[2] > 5e6 for row in plans)
    assert outcome.warned("'free': its link has no cost, so each unit keeps its own")
    assert outcome.warned("'stated' curtails daily means, which hide the hours above the link's rating")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"total_mw": 20, "one_hub": True}, "nothing says how far the hub reaches. Add `radius_km`"),
        ({"total_mw": 20, "risk": "variance", "link": LINK}, "link"),
        ({"link": {"mw": 0.2}}, "the smallest unit is 1.5 MW, more than the total"),
        (
            {"link": LINK, "limits": [{"technology": "wind", "min_mw": 400}]},
            "a fleet of at most 300 MW behind the link",
        ),
        (
            {"units": {"wind": 4, "wave": 4}, "one_hub": True, "radius_km": 1},
            "no one site has room for the whole fleet",
        ),
    ],
)
def test_mistakes_are_named(tmp_path, keys, message):
    sources = own_source(tmp_path, days=30)
    sites = pl.read_csv(tmp_path / "sites.csv").with_columns(longitude=-75 + pl.int_range(8) / 10)
    sites.write_csv(tmp_path / "sites.csv")
    with pytest.raises(InputError, match=message):
        run_study(tmp_path, sources=sources, frontiers={"f": keys})
