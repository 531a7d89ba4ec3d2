"""Reading the cases of a study, and `--set`."""

import pytest

from pipelines.study import load_study, study_of, study_of_case
from warehouse.errors import InputError
from warehouse.study.differences import differences
from warehouse.study.file import changes_of
from warehouse.study.what_if import cases_of

STUDY = """\
sources:
  wind: {dataset: netcdf, path: wind.nc}
technologies:
  v1.5: {device: offshore_wind_6mw, source: wind, wakes: true}
frontiers:
  firm: {total_mw: 60, limits: [{max_mw: 70}, {min_mw: 5}]}
  one: {risk: shortfall, demand: 5, storage: battery}
  two: {risk: shortfall, demand: 5, storage: [battery, {name: long, device: battery}]}
"""


def load(folder, what_if="", *settings):
    (folder / "study.yaml").write_text(STUDY + (f"what_if:\n  {what_if}\n" if what_if else ""))
    return load_study(folder / "study.yaml", changes_of(settings))


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("technologies.v1.5.capex_factor", "0.8", "technologies.v1.5.capex_factor: not given -> 0.8"),
        ("frontiers.one.storage.capex_factor", "0.7", "frontiers.one.storage.capex_factor: not given -> 0.7"),
        ("frontiers.one.storage.battery.mw", "3", "frontiers.one.storage.mw: not given -> 3"),
        ("frontiers.two.storage.long.hours", "100", "frontiers.two.storage.1.hours: not given -> 100"),
        ("frontiers.two.storage.battery.hours", "2", "frontiers.two.storage.0.hours: not given -> 2"),
        ("frontiers.firm.limits.1.min_mw", "6", "frontiers.firm.limits.1.min_mw: 5 -> 6"),
        ("frontiers.firm.link.mw", "50", "frontiers.firm.link: not given -> {mw: 50}"),
        ("frontiers.one.storage", "null", "frontiers.one.storage: {device: battery} -> not given"),
        ("frontiers.new", "{total_mw: 6}", "frontiers.new: not given -> {total_mw: 6}"),
        ("period.start", "2001-01-01", "period: not given -> {start: 2001-01-01}"),
    ],
)
def test_a_case_and_set_change_just_that_key(tmp_path, key, value, expected):
    study = load(tmp_path, f"c: {{{key}: {value}}}")
    for changed in (study_of_case(study, "c"), load(tmp_path, "", f"{key}={value}")):
        assert list(map(str, differences(study.as_stated(), changed.as_stated()))) == [expected]


def test_lists_make_sweeps_and_grids(tmp_path):
    grid = "g: {frontiers.firm.alpha: [0.1, 0.2], frontiers.firm.points: 3, frontiers.one.storage: [battery, null]}"
    study = load(tmp_path, f"{grid}\n  list: {{frontiers.one.shares_met: [[0.5, 0.6]]}}")
    assert list(cases_of(study)) == ["g=0.1,battery", "g=0.1,null", "g=0.2,battery", "g=0.2,null", "list"]
    last = study_of_case(study, "g=0.2,null")
    assert (last.frontiers["firm"].alpha, last.frontiers["firm"].points, last.frontiers["one"].storage) == (
        0.2,
        3,
        None,
    )
    assert study_of_case(study, "list").frontiers["one"].shares_met == [0.5, 0.6] and not last.what_if


def test_a_dict_has_cases_too_and_they_go_on_from_what_is_set():
    keys = {
        "sources": {"s": {"dataset": "capacity_factors", "path": "s.csv"}},
        "frontiers": {"f": {"total_mw": 5, "radius_km": 9}},
        "what_if": {"c": {"frontiers.f.radius_km": None, "frontiers.f.points": range(2, 4)}},
    }
    frontier = study_of_case(study_of(keys, {"frontiers.f.total_mw": 7}), "c=3").frontiers["f"]
    assert (frontier.total_mw, frontier.radius_km, frontier.points) == (7, None, 3)


@pytest.mark.parametrize(
    ("what_if", "words"),
    [
        (
            "c: {frontiers.firm.alfa: 0.1}",
            r"line 10 \(what_if.c.frontiers.firm.alfa\): unknown key 'alfa'. Did you mean 'alpha'",
        ),
        ("c: {frontiers.frim.alpha: 0.1}", "line 10 .* no `frontiers.frim`. Did you mean 'firm'"),
        ("c: {frontier.firm.alpha: 0.1}", "line 10 .* unknown key 'frontier'. Did you mean 'frontiers'"),
        ("c: {frontiers.firm.alpha: [0.1, 7]}", "line 10 .* '7' is not allowed"),
        ("c: {frontiers.firm.total_mw.x: 1}", "`frontiers.firm.total_mw` is a value"),
        ("c: {frontiers.two.storage.hours: 1}", "a list of 2, .* name one of: battery, long"),
        ("c: {frontiers.firm.limits.2.max_mw: 1}", "name one of: 0, 1"),
        ("c: {frontiers.firm.radius: null}", "does not give 'radius'"),
        ("c: {frontiers.firm.alpha: []}", "an empty list makes no case"),
        ("c: {frontiers.firm.alpha: [0.1, 0.1]}", "two cases are called 'c=0.1'"),
        ("c: {frontiers: {firm: {alpha: 0.1}}}", "would replace all of `frontiers`"),
        ("c: {sources.wind: null}", r"line 4 \(technologies.v1.5.source\), in the case 'c'"),
        ("c: {what_if.d: 1}", "the cases themselves"),
        ("c: {frontiers..alpha: 1}", "this is not a key"),
        ("c: {}", "changes nothing"),
        ("c:", "changes nothing"),
        ("c: 5", "`key: value` pairs"),
        ("base: {frontiers.firm.alpha: 0.1}", "the name of the study itself"),
        (f"c: {{dollar_year: {list(range(30))}, name: {list(range(30))}}}", "900 cases, and the limit is 500"),
    ],
)
def test_a_mistake_in_a_case_is_named_as_the_study_is_read(tmp_path, what_if, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, what_if)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["frontiers.firm.alfa=0.1"], "^--set frontiers.firm.alfa: unknown key 'alfa'"),
        (["frontiers.firm.alpha"], "not KEY=VALUE"),
        (["frontiers.firm.alpha="], "not KEY=VALUE"),
        (["frontiers.firm.alpha=[0.1, 0.2]"], "is not allowed"),
        (["name=a", "name=b"], "given twice"),
    ],
)
def test_a_mistake_in_set_is_named(tmp_path, settings, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, "", *settings)


def test_set_can_leave_the_cases_out(tmp_path):
    assert not load(tmp_path, "c: {frontiers.firm.alpha: 0.1}", "what_if=null").what_if
