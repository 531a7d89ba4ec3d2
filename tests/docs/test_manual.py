"""What is generated from the study's schema, and the manual's links and examples."""

import json
import re
import runpy

import jsonschema
import pytest
import yaml

from pipelines.study import frontier_kinds
from tests.support import ROOT, offing
from warehouse.errors import InputError
from warehouse.study.file import as_written
from warehouse.study.schema import Origin
from warehouse.study.validation import validated

STUDIES = [ROOT / "cli/new_study.yaml", ROOT / "pipelines/demo/study.yaml", *ROOT.glob("examples/*.yaml")]


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(offing("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def as_an_editor_reads(text):
    def plain(value):
        if isinstance(value, dict):
            return {str(key): plain(item) for key, item in value.items()}
        return [plain(item) for item in value] if isinstance(value, list) else value

    return json.loads(json.dumps(plain(yaml.safe_load(text)), default=str))


def is_valid_for_offing(study):
    try:
        return bool(validated(as_written(study), Origin(ROOT / "study.yaml"), frontier_kinds()))
    except InputError:
        return False


def test_the_reference_of_keys_is_current():
    script = runpy.run_path(str(ROOT / "docs/make_keys.py"))
    assert script["PAGE"].read_text("utf-8") == script["reference"](), "Run `make docs`."


def test_the_rest_of_the_reference_is_current():
    for file, write in runpy.run_path(str(ROOT / "docs/make_reference.py"))["PAGES"].items():
        assert (ROOT / "docs" / file).read_text("utf-8") == write(), "Run `make docs`."


def test_the_essentials_are_twenty_real_keys_and_ten_real_tables():
    page = (ROOT / "docs/essentials.md").read_text("utf-8")
    keys, tables = (re.findall(r"^\| `([\w.]+)` \|", part, re.MULTILINE) for part in page.split("## Ten tables"))
    assert (len(keys), len(tables)) == (20, 10)
    for names, reference in ((keys, "keys.md"), (tables, "tables.md")):
        listed = (ROOT / "docs" / reference).read_text("utf-8")
        assert [name for name in names if f"| `{name}`" not in listed] == []


def test_an_editor_accepts_the_studies_that_ship(validator):
    for file in STUDIES:
        validator.validate(as_an_editor_reads(file.read_text()))


def test_an_editor_accepts_the_real_studies(validator, shared):
    files = list(shared.glob("studies/*.yaml"))
    assert files
    for file in files:
        validator.validate(as_an_editor_reads(file.read_text()))


@pytest.mark.parametrize(
    ("text", "is_valid"),
    [
        ("sources: {a: {path: x.csv, fetch: true, columns: {time: 1}, variables: {wind_speed: ws}}}", True),
        (
            "frontiers: {f: {risk: shortfall, storage: battery, demand: 20, shares_met: 0.9, "
            "limits: {zone: 7, max_mw: 5}}}",
            True,
        ),
        ("technologies: {t: {source: a, wakes: false}}", True),
        ("technologies: {t: {wakes: true}}", False),
        ("frontiers: {f: {alpha: 5}}", False),
        ("frontiers: {f: {radius: 50}}", False),
        ("frontiers: {f: {points: 2.5}}", False),
        ("scenarios: {s: {method: gann}}", False),
    ],
)
def test_an_editor_and_offing_agree(validator, text, is_valid):
    study = as_an_editor_reads(text)
    assert validator.is_valid(study) == is_valid_for_offing(study) == is_valid


def test_each_study_in_the_manual_has_real_keys(validator):
    """The tutorial's is the end of a file, and is run by its own test."""
    pages = [page for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")] if page.name != "tutorial.md"]
    blocks = [block for page in pages for block in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.DOTALL)]
    assert len(blocks) > 20
    for block in blocks:
        validator.validate(as_an_editor_reads(block))


def test_the_readmes_links_lead_somewhere():
    """MkDocs checks those of the manual."""
    targets = re.findall(r"\]\(([^)#:]+)[)#]", (ROOT / "README.md").read_text())
    assert len(targets) > 10 and [target for target in targets if not (ROOT / target).exists()] == []
