import pytest

from pipelines.study import load_study
from tests.support import ROOT
from warehouse.errors import InputError
from warehouse.study import catalog
from warehouse.study.technologies import Technology

STUDY = """\
name: côte
sources:
  no: {dataset: netcdf, path: a.nc}
technologies:
  wind:
    device: offshore_wind_6mw
    source: no
frontiers:
  007: {units: {wind: 10}, radius_km: 5e1}
"""


def load(folder, text, encoding="utf-8"):
    (folder / "s.yaml").write_bytes(text.encode(encoding))
    return load_study(folder / "s.yaml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_names_stay_text_in_any_encoding(tmp_path, encoding):
    study = load(tmp_path, STUDY.replace("\n", "\r\n"), encoding)
    assert (study.name, study.technologies["wind"].source, study.frontiers["007"].radius_km) == ("côte", "no", 50)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("radius_km", "radius", r"line 9 \(frontiers.007.radius\): unknown key 'radius'. Did you mean 'radius_km'"),
        ("frontiers:", "frontier:", "Did you mean 'frontiers'"),
        ("5e1", "50 km", "plain number"),
        ("5e1", "-1", "greater than or equal to 0"),
        ("5e1", ".nan", "not allowed"),
        ("wind: 10", "wind: 2.5", "whole number"),
        ("wind: 10", "wind: 10, wind: 20", "given twice"),
        ("units: {wind: 10}, ", "", "has no size"),
        ("radius_km: 5e1", "scenarios: gan", "no scenario set 'gan'"),
        ("radius_km: 5e1", "method: critical_line", "risk: variance"),
        ("radius_km: 5e1", "max_share: 0.5", "does not apply"),
        ("6mw", "5mw", "Did you mean 'offshore_wind_6mw'"),
        ("source: no", "source: yes", "no source 'yes'"),
        ("source: no", "source: no\n    rotors: 2", "does not apply to a wind device"),
        ("source: no", "source: no\n    min_depth_m: 9\n    max_depth_m: 8", "is above"),
        ("path: a.nc", "path: a.nc, timezone: Mars", "no time zone"),
        ("path: a.nc", "path: *.nc", "not valid YAML"),
        ("    source", "\tsource", "line 7.*not tabs"),
        ("name: côte", "period: {start: 2021-01-01, end: 2020-01-01}", "after it ends"),
        ("name: côte", "period: {start: 01/02/2020}", "YYYY-MM-DD"),
        ("name: côte", "scenarios: {history: {method: gan}}", "another name"),
        (STUDY, "", "not a study"),
    ],
)
def test_a_fault_is_named_with_its_place_and_remedy(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, STUDY.replace(old, new))


def test_the_studies_that_ship_are_valid():
    files = [ROOT / "cli/new_study.yaml", ROOT / "pipelines/demo/study.yaml", *ROOT.glob("examples/*.yaml")]
    assert all(study.sources or study.expansions for study in map(load_study, files))


def test_a_devices_name_may_begin_with_a_digit(monkeypatch):
    row = catalog.load_devices()["offshore_wind_6mw"] | {"device": "15mw", "cost_source": "2024 ATB"}
    monkeypatch.setitem(catalog.load_devices(), "15mw", row)
    figures = catalog.DeviceFigures(Technology(source="s", device="15mw", hub_height_m=150))
    assert [figures[key] for key in ("device", "cost_source", "rated_mw", "hub_height_m")] == [
        "15mw",
        "2024 ATB",
        6,
        150,
    ]
