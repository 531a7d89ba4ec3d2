"""The report as one page that needs no network, and its figures as files."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import jinja2

from pipelines.drawing.charts import CONFIG, Choice, Figure, Section, Spec, Table
from pipelines.drawing.units import study_units
from pipelines.questions.story import Story, read_stories
from pipelines.report import calibrations, diagnostics, forecasts, plans, power_system, resource
from pipelines.report.answers import read_answers
from pipelines.report.cases import read_cases
from pipelines.report.caveats import LEVELS, caveats_by_level
from pipelines.report.vega import bundle
from pipelines.report.what_if import what_if
from pipelines.report.what_to_build import what_to_build
from warehouse.database import Connection, rows
from warehouse.errors import InputError
from warehouse.publish.earlier import open_as_current
from warehouse.workspace import Workspace, folder_name, replacing


def _result_sections(connection: Connection, stories: list[Story]) -> list[Section]:
    return [
        what_to_build(stories),
        plans.plans_compared(stories),
        what_if(connection, stories),
        *plans.question_sections(stories),
        plans.years_and_lulls(stories),
        power_system.power_system(connection),
        forecasts.forecasts(connection),
        calibrations.calibrations(connection),
        resource.sites(connection),
    ]


def _take_figures(sections: list[Section], names: set[str]) -> dict[str, Figure]:
    """Those that stand beside an answer leave their sections."""
    taken: dict[str, Figure] = {}
    for section in sections:
        own = [part for part in section.parts if isinstance(part, Figure) and part.name in names]
        section.parts = [part for part in section.parts if not any(part is figure for figure in own)]
        taken |= {figure.name: figure for figure in own}
    return taken


def _data_sections(connection: Connection) -> list[Section]:
    return [
        diagnostics.diagnostics(connection),
        resource.coverage(connection),
        resource.checks(connection),
        resource.assumptions(connection),
    ]


def _study(connection: Connection) -> dict[str, Any]:
    """It counts as simulated if any of its cases is."""
    (study,) = rows(connection, "from study, publications where is_current")
    return study | {"is_simulated": any(each["is_simulated"] for each in [study, *read_cases(connection)])}


def _spec(figure: Figure, study: dict[str, Any]) -> Spec:
    """The label goes in the figure itself, so that it survives being exported."""
    title = {"text": figure.title} | ({"subtitle": "SIMULATED data"} if study["is_simulated"] else {})
    return figure.spec | {"title": title, "config": CONFIG, "background": "white", "description": figure.title}


def _stem(figure_name: str) -> str:
    kind, _, name = figure_name.partition(" ")
    return f"{kind}-{folder_name(name)}" if name else kind


def write_page(workspace: Workspace) -> Path:
    # The sections on the data mostly wait for DuckDB, so they are made beside the others.
    with open_as_current(workspace) as connection, open_as_current(workspace) as other, ThreadPoolExecutor(1) as beside:
        data_sections = beside.submit(_data_sections, other)
        study = _study(connection)
        rate = study_units(connection).rate
        stories = read_stories(connection)
        answers = read_answers(connection, stories)
        caveats = caveats_by_level(connection, stories)
        sections = _result_sections(connection, stories) + data_sections.result()
    beside_answers = _take_figures(sections, {answer.figure for answer in answers.leading + answers.further})
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.tests |= {
        "figure": lambda part: isinstance(part, Figure),
        "choice": lambda part: isinstance(part, Choice),
        "table": lambda part: isinstance(part, Table),
    }
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = environment.from_string(Path(__file__).with_name("page.html").read_text("utf-8")).render(
        study=study,
        rate=rate,
        answers=answers,
        beside_answers=beside_answers,
        caveats=caveats,
        levels=LEVELS,
        sections=[section for section in sections if section.parts],
        spec=lambda figure: _spec(figure, study),
        stem=_stem,
        library=bundle(),
        style=Path(__file__).with_name("page.css").read_text("utf-8"),
        script=Path(__file__).with_name("page.js").read_text("utf-8"),
    )
    with replacing(workspace.report) as temporary:
        temporary.write_text(page, "utf-8")
    return workspace.report


def figure_specs(connection: Connection) -> dict[str, Spec]:
    study = _study(connection)
    sections = _result_sections(connection, read_stories(connection)) + _data_sections(connection)
    parts = (part for section in sections for part in section.parts)
    return {_stem(part.name): _spec(part, study) for part in parts if isinstance(part, Figure)}


def as_svg(spec: Spec) -> str:
    import vl_convert

    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])


def write_figure(spec: Spec, file: Path) -> Path:
    import vl_convert

    if file.suffix.lower() not in (".svg", ".png"):
        raise InputError(file, "a figure is saved as PNG or SVG", "End its name in .png or .svg.")
    with replacing(file) as temporary:
        if file.suffix.lower() == ".svg":
            temporary.write_text(as_svg(spec), "utf-8")
        else:
            temporary.write_bytes(vl_convert.vegalite_to_png(spec, ppi=220, allowed_base_urls=[]))
    return file


def write_figures(connection: Connection, kind: str, folder: Path) -> Iterator[Path]:
    specs = figure_specs(connection)
    if not specs:
        raise InputError(f"--format {kind}", "the warehouse has nothing to draw", "Run the study first.")
    for name, spec in specs.items():
        yield write_figure(spec, folder / f"{name}.{kind}")
