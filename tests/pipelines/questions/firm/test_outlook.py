"""What a run stores and says of the years to come, against pandas on the study's own file."""

import re
from itertools import groupby

import highspy
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pipelines.export.model import export_model
from pipelines.questions.story import read_stories
from pipelines.study import load_study
from tests.support import Outcome, hours, own_source, run_study, weather, write_study
from warehouse.database import open_published
from warehouse.errors import InputError

FLEET = {"units": {"wind": 6, "wave": 5}, "points": 3, "gap": 0}
SETS = {
    "fine": {"method": "history", "step_hours": 12},
    "blocks": {"method": "bootstrap", "years": 6},
    "copula": {"method": "copula", "years": 1},
}
FRONTIERS = {
    "daily": FLEET,
    "by_step": FLEET | {"scenarios": "fine"},
    "lulls": FLEET | {"window_days": 5},
    "fine_lulls": FLEET | {"scenarios": "fine", "window_days": 2, "cross_validate": False},
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Simulated half days from July 2014 to 2020, of which three days in 2016 are missing."""
    folder = tmp_path_factory.mktemp("outlook")
    sources, times = own_source(folder), hours(2 * 2376, "2014-07-01", 12)
    series = pd.DataFrame(weather(len(times), 8, memory=0.85), times, [f"s{i:02}" for i in range(8)])
    series = series.drop(series["2016-03-10":"2016-03-12"].index)
    series.rename_axis("time").reset_index().to_parquet(folder / "series.parquet")
    holdout = {"start": "2019-01-01"}
    return series, run_study(folder, "run", sources=sources, holdout=holdout, scenarios=SETS, frontiers=FRONTIERS)


def output_mw(study, frontier, point, step, years):
    series, ran = study
    plan = ran.sql("from frontier_allocations where frontier = ? and point = ?", frontier, point)
    return (series[plan["site_id"].to_list()] @ plan["capacity_mw"].to_numpy()).resample(step).mean().loc[years]


def worst_mw(output):
    ordered = np.sort(output.dropna())
    return np.average(ordered, weights=np.clip(0.05 * len(ordered) - np.arange(len(ordered)), 0, 1))


SEEN, UNSEEN = slice(None, "2018"), slice("2019", None)


@pytest.mark.parametrize(
    ("frontier", "scenario_set", "step", "years", "window"),
    [
        ("by_step", "fine_holdout", "12h", UNSEEN, 1),
        ("lulls", "history", "D", SEEN, 5),
        ("lulls", "holdout", "D", UNSEEN, 5),
        ("fine_lulls", "fine", "12h", SEEN, 4),
        ("fine_lulls", "fine_holdout", "12h", UNSEEN, 4),
    ],
)
def test_figures_and_gains_equal_a_plain_calculation(study, frontier, scenario_set, step, years, window):
    outputs = [output_mw(study, frontier, point, step, years) for point in range(3)]
    firm_mw = [worst_mw(output.rolling(window).mean()) for output in outputs]
    where = "where frontier = ? and scenario_set = ? order by point"
    checks = study[1].sql(f"from frontier_checks {where}", frontier, scenario_set)
    assert checks["cvar_mw"].to_list() == pytest.approx(firm_mw) and checks["is_comparable"].all()
    assert checks["mean_mw"].to_list() == pytest.approx([output.mean() for output in outputs])
    assert (checks["lcoe_usd_per_mwh_p05"] < checks["lcoe_usd_per_mwh"]).all()
    assert (checks["lcoe_usd_per_mwh_p95"] > checks["lcoe_usd_per_mwh"]).all()
    gains = study[1].sql(f"from frontier_gains {where}", frontier, scenario_set).to_dicts()
    assert len(gains) == 6
    for gain in gains:
        assert gain["gain_mw"] == pytest.approx(firm_mw[gain["point"]] - firm_mw[gain["compared_with_point"]], abs=1e-6)
        assert gain["gain_mw_p05"] < gain["gain_mw"] < gain["gain_mw_p95"]


def test_only_like_is_compared_with_like(study):
    ran = study[1]
    compared = ran.sql(
        "select frontier, list(distinct scenario_set order by scenario_set) from frontier_gains group by 1"
    )
    assert dict(compared.rows()) == {
        "daily": ["blocks", "copula", "history", "holdout"],
        "lulls": ["blocks", "history", "holdout"],
        "by_step": ["fine", "fine_holdout"],
        "fine_lulls": ["fine", "fine_holdout"],
    }
    page = ran.workspace.report.read_text("utf-8")
    point = ran.sql("select point from wide_plans where frontier = 'by_step' and is_suggested").item()
    right, wrong = (worst_mw(output_mw(study, "by_step", point, step, UNSEEN)) for step in ("12h", "D"))
    assert f"On the worst 5% of 12-hour steps that it never saw, plan {point} of “by_step” gave {right:#.3g} MW" in page
    assert wrong > 1.05 * right and "The mixes compared" not in page
    chart = re.search(r'<figure id="frontier-by_step.*?</figure>', page, re.DOTALL)[0]
    assert set(re.findall(r'"scenario_set":"(.*?)"', chart)) == {"fine", "fine_holdout", "years to come (expected)"}


def test_the_headline_leads_with_what_to_expect_unless_that_is_turned_off(study):
    with open_published(study[1].workspace) as connection:
        found = {story.name: story for story in read_stories(connection)}
        said = {name: story.headline() for name, story in found.items()}
    first = found["lulls"].plans[0]
    figures = [f"{first['expected_cvar_mw' + end]:#.3g}" for end in ("", "_p05", "_p95")]
    assert said["lulls"].startswith(
        "In “lulls”, expect the cheapest fleet of 43.5 MW to give {} MW (90% band: {} to {}) on the worst 5% of 5-day "
        "spells".format(*figures)
    )
    assert "Its gain over plan 0" in said["lulls"] and "the 2 steps up in cost" in said["lulls"]
    assert "that it was fitted to" in said["fine_lulls"]
    assert "validate fine_lulls" not in study[1].done and "validate lulls" in study[1].done


def test_yields_count_whole_years_and_allow_for_how_few_they_are(study):
    daily = output_mw(study, "daily", 1, "D", slice("2015", "2018"))
    energy = daily.groupby(daily.index.year).agg(lambda year: year.mean() * 24 * len(year))
    years = study[1].sql("from frontier_years where frontier = 'daily' and point = 1 and scenario_set = 'history'")
    assert years["energy_mwh"].to_list() == pytest.approx([None, *energy])
    assert years["coverage"].to_list() == pytest.approx([184 / 365, 1, 363 / 366, 1, 1])
    yields = {
        row["scenario_set"]: row
        for row in study[1].sql("from frontier_yields where frontier = 'daily' and point = 1").to_dicts()
    }
    further_year = stats.t(3, energy.mean(), energy.std() * np.sqrt(1 + 1 / 4))
    figures = [yields["history"][f"p{level}_mwh"] for level in (50, 90, 99)]
    assert figures == pytest.approx(further_year.isf([0.5, 0.9, 0.99]), rel=1e-5)
    assert (yields["history"]["years"], yields["history"]["lowest_year"]) == (4, energy.idxmin())
    assert yields["holdout"]["p90_mwh"] is None and "copula" not in yields
    blocks = yields["blocks"]  # six generated years that rest on four real ones
    assert blocks["p50_mwh"] - blocks["p90_mwh"] == pytest.approx(
        stats.t.ppf(0.9, 3) * blocks["std_mwh"] * 1.25**0.5, 1e-4
    )


def test_lulls_have_their_dates(study):
    daily = output_mw(study, "daily", 2, "D", SEEN)
    threshold = daily.mean() / 2
    lulls = [dict(run) for is_low, run in groupby(daily.items(), lambda day: day[1] < threshold) if is_low]
    longest = sorted(lulls, key=lambda lull: (-len(lull), np.mean([*lull.values()])))[:5]
    deepest = sorted(lulls, key=lambda lull: min(lull.values()))[:5]
    stored = study[1].sql("from frontier_droughts where frontier = 'daily' and point = 2 and scenario_set = 'history'")
    for rank, expected in (("length_rank", longest), ("depth_rank", deepest)):
        top = stored.sort(rank).head(5)
        assert top.select("first_day", "last_day").rows() == [(min(lull).date(), max(lull).date()) for lull in expected]
        assert top["deficit_mwh"].to_list() == pytest.approx(
            [24 * (threshold * len(lull) - sum(lull.values())) for lull in expected]
        )
    assert set(study[1].sql("from frontier_droughts")["scenario_set"]) == {"history", "holdout", "blocks"}
    assert str(stored.sort("depth_rank")["first_day"][0]) in study[1].workspace.report.read_text("utf-8")


def test_the_exported_model_has_the_windows(study, tmp_path):
    ran = study[1]
    with open_published(ran.workspace) as connection:
        file, _ = export_model(connection, ran.workspace.database, "lulls", 1, "lp", tmp_path)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(file))
    highs.run()
    stored = ran.sql("select cvar_mw from frontier_points where frontier = 'lulls' and point = 1").item()
    assert highs.getInfo().objective_function_value == pytest.approx(stored, rel=2e-4)


def test_a_set_of_the_users_own_keeps_the_name_of_a_twin(tmp_path):
    sets = {"fine": SETS["fine"], "fine_holdout": {"method": "history"}}
    ran = run_study(
        tmp_path, "build", sources=own_source(tmp_path, 40), holdout={"start": "2015-02-01"}, scenarios=sets
    )
    assert ran.warned("rename the set 'fine_holdout'")
    assert ran.sql("select step_hours, is_held_out from scenario_sets where scenario_set = 'fine_holdout'").row(0) == (
        24,
        False,
    )


def test_windows_need_a_set_with_lulls_and_room(tmp_path):
    sources, frontier = own_source(tmp_path, 40), FLEET | {"window_days": 40}
    with pytest.raises(InputError, match="draws each day on its own"):
        load_study(
            write_study(tmp_path, sources=sources, scenarios=SETS, frontiers={"f": frontier | {"scenarios": "copula"}})
        )
    with pytest.raises(InputError, match=r"frontiers.f.window_days.*under two runs of 40 days"):
        Outcome(write_study(tmp_path, sources=sources, frontiers={"f": frontier}), "optimize")
