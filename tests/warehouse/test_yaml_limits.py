"""YAML that stands for far more than it holds. Without the limits, these tests would not end."""

import pytest
import yaml

from pipelines.common.turbines.windio import read_windio
from pipelines.study import load_study, study_of
from warehouse.dbt.own.assembly import assemble
from warehouse.errors import InputError
from warehouse.workspace import Workspace


def repeating(level, count=40):
    """Each level names the one before it twice."""
    lines = [f"a{i}: &a{i} {level.replace('@', f'*a{i - 1}')}" for i in range(1, count)]
    return "\n".join(["a0: &a0 {key: 1}", *lines])


ENDLESS = {
    "merges": (repeating("{<<: [@, @]}"), "expand to over"),
    "repeated merge keys": (repeating("{<<: @, <<: @}"), "expand to over"),
    "lists": (repeating("[@, @]"), "expand to over"),
    "text": (f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 2000}]", "expand to over"),
    "itself": ("a: &a {<<: *a}", "without end"),
    "brackets": ("a: " + "[" * 210 + "]" * 210, "levels deep"),
    "a chain": (repeating("[@]", 300), "levels deep"),
}


@pytest.mark.parametrize("case", ENDLESS)
@pytest.mark.parametrize("reader", ["study", "turbine", "model"])
def test_every_file_of_a_users_is_refused_with_its_line(tmp_path, case, reader):
    text, message = ENDLESS[case]
    file = tmp_path / "models/file.yml"
    file.parent.mkdir()
    file.write_text(text)
    readers = {
        "study": load_study,
        "turbine": read_windio,
        "model": lambda _: assemble(Workspace(tmp_path), tmp_path / "project"),
    }
    with pytest.raises(InputError, match=rf"file\.yml, line \d+: .*{message}"):
        readers[reader](file)


def test_own_keys_come_before_merged_ones_and_the_first_merge_before_the_next(tmp_path):
    text = """
sources: {s: {dataset: netcdf, path: a.nc}}
technologies:
  low: &low {device: offshore_wind_6mw, source: s, hub_height_m: 90, max_depth_m: 40}
  high: &high {<<: *low, hub_height_m: 150, min_depth_m: 5}
  both: {<<: [*low, *high], max_depth_m: 60}
"""
    (tmp_path / "study.yaml").write_text(text)
    technologies = load_study(tmp_path / "study.yaml").technologies
    found = [(each.hub_height_m, each.min_depth_m, each.max_depth_m) for each in technologies.values()]
    assert found == [(90, None, 40), (150, 5, 40), (90, 5, 60)]


def test_a_dict_is_held_to_the_same():
    itself = {}
    itself["sources"] = itself
    with pytest.raises(InputError, match="nest without end"):
        study_of(itself)
    with pytest.raises(InputError, match="expand to over"):
        study_of(yaml.safe_load(ENDLESS["lists"][0]))
