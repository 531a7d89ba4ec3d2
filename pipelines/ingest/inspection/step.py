"""Inspecting a study's sources, or loose files, for which it also drafts the entries of a study."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pipelines.common.checks import Check
from pipelines.common.layers import ShapeFile
from pipelines.ingest.formats import site_list
from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.geography.edges import check_edges
from pipelines.ingest.geography.step import outline_files
from pipelines.ingest.inspection import records, series
from pipelines.ingest.inspection.checks import run_checks
from pipelines.ingest.inspection.entries import draft_entry, path_pattern, source_entry, wind_entry
from pipelines.ingest.inspection.kinds import FileKind, dataset_by_header, kind_of_file
from pipelines.ingest.inspection.summary import Summary
from pipelines.ingest.units import power_unit
from warehouse.errors import InputError
from warehouse.notes import ignore
from warehouse.side_files import main_files
from warehouse.study.catalog import load_catalog
from warehouse.study.file import source_of
from warehouse.study.rules import reader_of
from warehouse.study.schema import Study
from warehouse.study.sources import Keys, Source

_OF_COSTS = ("costs", "store_costs")  # the checks whose subject is no source
_LEAST_LOAD_MW = 1500  # no weather that comes without a name or a unit has so high a mean


@contextmanager
def _reading(source: Source, place: str, summary: Summary, scratch: Path) -> Iterator[Reading]:
    """Whatever is lacking, assumed or wrong ends up in the summary."""
    summary.source = source
    summary.sample = Path(tempfile.mkdtemp(dir=scratch))
    with tempfile.TemporaryDirectory(dir=scratch) as parsed:
        reading = Reading(source, place, set(), Path(parsed), summary.note, name=summary.title)
        try:
            yield reading
        except InputError as error:
            summary.is_unreadable = not summary.variables
            reading.lack(error.place, error.problem, error.remedy)
        summary.lacks += [reading.unaliased(str(finding)) for finding in reading.lacks.values()]
        summary.warnings += [reading.unaliased(str(finding)) for finding in reading.assumptions.values()]
        summary.checks += reading.checks()


def _read(files: list[Path], reading: Reading, summary: Summary) -> None:
    source = reading.source
    match reader_of(source):
        case "weather":
            series.summarise_weather(files, reading, summary)
        case "capacity_factors":
            series.summarise_capacity_factors(files, reading, summary)
        case "production":
            records.summarise_production(files, reading, summary)
        case "demand":
            records.summarise_demand(files, reading, summary)
        case "prices":
            records.summarise_prices(files, reading, summary)
        case "plants":
            records.summarise_plants(files, source, summary)
        case "streamflow" | "rainfall":
            records.summarise_hydrology(files, source, reading.site_ids, summary)
        case "bathymetry":
            records.summarise_bathymetry(files, source, summary)
        case "coastline":
            records.summarise_coastline(files, source, summary)
            summary.checks += check_edges([ShapeFile(file) for file in files])


def _add_checks(study: Study, summaries: dict[str, Summary], scratch: Path) -> list[Check]:
    """Give each source's summary its checks. Returns the others."""
    samples = [summary.sample for summary in summaries.values() if summary.sample and not summary.lacks]
    others = []
    for check in run_checks(study, samples, scratch):
        if check.check_name in _OF_COSTS:
            others.append(check)
        elif check not in summaries[check.subject].checks:
            summaries[check.subject].checks.append(check)
    return others


def inspect_study(study: Study) -> list[Summary]:
    with tempfile.TemporaryDirectory() as scratch:
        summaries = {name: _inspect_source(study, name, Path(scratch)) for name in study.sources}
        rest = Summary("The study's costs and areas", [], checks=_add_checks(study, summaries, Path(scratch)))
    try:
        rest.checks += check_edges(outline_files(study, with_coastlines=False))
    except InputError as error:
        rest.warn(str(error))
    if rest.checks or rest.warnings:
        return [*summaries.values(), rest]
    return list(summaries.values())


def _inspect_source(study: Study, name: str, scratch: Path) -> Summary:
    source = study.sources[name]
    summary = Summary(f"The source '{name}' (dataset: {source.dataset})", [], period=study.period)
    if source.fetch is not None:
        summary.facts["format"] = "a download; `offing fetch` saves its files, which can then be inspected"
        return summary
    with _reading(source, study.place("sources", name), summary, scratch) as reading:
        sites = study.one_file("sources", name, "sites")
        files = study.files("sources", name, "path")
        summary.files = main_files([file for file in files if file != sites] or files)
        reading.follow(study, name)
        reading.kinds = study.kinds_of(name)
        reading.sites = site_list.read(sites, reading) if sites else None
        _read(summary.files, reading, summary)
    return summary


@dataclass(frozen=True)
class _Group:
    """Loose files that one source would read, with the keys that the user gave them."""

    files: list[Path]
    keys: Keys
    scratch: Path

    def summary(self) -> Summary:
        first, *others = self.files
        return Summary(f"{first} and {len(others):,} more" if others else str(first), self.files, keys=self.keys)

    def takes(self, dataset: str) -> bool:
        """Whether all of its keys apply to a dataset."""
        try:
            source_of(self.keys, dataset)
        except InputError:
            return False
        return True

    @contextmanager
    def reading(self, dataset: str, summary: Summary) -> Iterator[Reading]:
        source = source_of(self.keys, dataset)
        with _reading(source, "the source", summary, self.scratch) as reading:
            reading.needs_air = True  # as the turbine does that the entry suggests
            yield reading


def inspect_files(files: list[Path], keys: Mapping[Path, Keys] | None = None) -> list[Summary]:
    """`keys` are a source's, by file. They also apply to the files that are read together with that one."""
    summaries = []
    members: dict[FileKind, list[Path]] = defaultdict(list)
    for file in main_files(files):
        try:
            members[kind_of_file(file)].append(file)
        except InputError as error:
            summaries.append(Summary(str(file), [file], lacks=[str(error)], is_unreadable=True))
    with tempfile.TemporaryDirectory() as scratch:
        for kind, alike in members.items():
            for some, given in _by_keys(alike, keys or {}):
                summaries.append(_inspect_group(kind.name, _Group(some, given, Path(scratch))))
        sources = {summary.title: summary.source for summary in summaries if summary.source}
        study = Study.model_construct(name="files", sources=sources)
        _add_checks(study, {summary.title: summary for summary in summaries}, Path(scratch))
    return summaries


def _by_keys(files: list[Path], keys: Mapping[Path, Keys]) -> list[tuple[list[Path], Keys]]:
    """A file without keys takes those of the next one that has some, and is read together with it."""
    groups: list[tuple[list[Path], Keys]] = []
    for file in reversed(files):
        given = keys.get(file)
        if not groups or (given and given != groups[0][1]):
            groups.insert(0, ([], given or {}))
        groups[0][0].insert(0, file)
    return groups


def _inspect_group(kind: str, group: _Group) -> Summary:
    if "dataset" in group.keys:
        return _inspect_as(group.keys["dataset"], group, is_stated=True)
    if kind == "table":
        return _inspect_table(group)
    if kind in load_catalog().datasets:
        return _inspect_as(kind, group, is_stated=kind in ("bathymetry", "demand"))
    summary = group.summary()
    with group.reading("weather", summary):
        match kind:
            case "turbine":
                _inspect_turbine(summary)
            case "raster":
                _inspect_raster(summary)
            case "shapes":
                from pipelines.ingest.inspection.shapes import inspect_shapes

                inspect_shapes(summary)
    return summary


def _inspect_as(dataset: str, group: _Group, is_stated: bool) -> Summary:
    """With `is_stated`, the entry names the dataset, which a study could not tell from the files."""
    summary = group.summary()
    with group.reading(dataset, summary) as reading:
        _read_site_list(reading)
        _read(group.files, reading, summary)
        keys = {"dataset": dataset} if is_stated else {}
        summary.entry = draft_entry(summary, reading, **keys)
    return summary


def _read_site_list(reading: Reading) -> None:
    if reading.source.sites:
        reading.sites = site_list.read(Path(reading.source.sites), reading)


def _inspect_turbine(summary: Summary) -> None:
    from pipelines.ingest.devices.description import describe_turbine_file

    summary.facts = describe_turbine_file(summary.files[0]) or {}
    summary.entry = wind_entry(power_curve=path_pattern(summary.files))


def _inspect_raster(summary: Summary) -> None:
    """A wind atlas, if its name says wind and its values could be m/s; else bathymetry."""
    file = summary.files[0]
    path = path_pattern(summary.files)
    least, most = records.summarise_raster(file, summary)
    if "wind" in file.name.lower() and 0 <= least <= most < 40:
        summary.entry = wind_entry(wind_correction=path)
    else:
        summary.entry = source_entry(dataset="bathymetry", path=path)


def _inspect_table(group: _Group) -> Summary:
    """A list of plants or sites; else weather; else a demand or capacity factors."""
    if group.takes("demand") and not group.takes("weather"):
        return _inspect_as("demand", group, is_stated=True)
    summary = group.summary()
    has_weather = False
    with group.reading("weather", summary) as reading:
        listing = records.summarise_listing(group.files[0], summary)
        if listing in ("plants", "coastline"):
            summary.entry = source_entry(dataset=listing, path=path_pattern(group.files))
        elif listing == "sites":
            summary.entry = source_entry(path="FILE", sites=path_pattern(group.files))
        else:
            _read_site_list(reading)
            has_weather = bool(series.summarise_weather(group.files, reading, summary) - {"air_temperature"})
            # `Wind (kWh)` is named like a speed.
            has_weather &= not (summary.variables and all(power_unit(each.name) for each in summary.variables))
            summary.entry = draft_entry(summary, reading)
        if listing or has_weather:
            return summary
    other = _as_something_else(group)
    if other:
        return other
    summary.warn(
        "No weather is recognised in it. If it holds something else, say so, as in `--dataset demand`; "
        "`offing catalog` lists the choices."
    )
    return summary


def _as_something_else(group: _Group) -> Summary | None:
    """A demand or production by its header; else capacity factors, if all its values can be; else a large demand."""
    if group.takes("demand"):
        with tempfile.TemporaryDirectory(dir=group.scratch) as parsed:
            reading = Reading(source_of(group.keys, "demand"), "the source", set(), Path(parsed), ignore)
            dataset = dataset_by_header(group.files[0], reading)
        if dataset and group.takes(dataset):
            summary = _inspect_as(dataset, group, is_stated=True)
            summary.warn(f"{summary.title} is taken for {dataset} by its header. `dataset` can say otherwise.")
            return summary
    if group.takes("capacity_factors"):
        summary = _inspect_as("capacity_factors", group, is_stated=True)
        if not summary.lacks:
            return summary
    if group.takes("demand"):
        summary = _inspect_as("demand", group, is_stated=True)
        if not summary.lacks and summary.mean_mw > _LEAST_LOAD_MW:
            summary.warn("Only the size of its values suggests a demand. If it is none, say so with `--dataset`.")
            return summary
    return None
