"""`offing fetch`: says what is missing, downloads it, and points the study at the files."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from pipelines.common.steps import Step
from pipelines.common.turbines.files import hub_height_m
from pipelines.fetch import archives, cds, hycom, open_meteo, wind_toolkit
from pipelines.fetch.plan import Provider, Request, Selection
from warehouse.errors import InputError, RunError, listed
from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import World, reader
from warehouse.progress import Progress
from warehouse.study.catalog import DeviceFigures, load_catalog
from warehouse.study.schema import Study
from warehouse.workspace import Workspace, folder_name, read_json, write_json

if TYPE_CHECKING:
    from pipelines.fetch.transfer import Client

_PROVIDERS = {
    "cds": cds.PROVIDER,
    "open_meteo": open_meteo.PROVIDER,
    "wind_toolkit": wind_toolkit.PROVIDER,
    "wavewatch": archives.WAVEWATCH,
    "hycom": hycom.PROVIDER,
    "etopo": archives.ETOPO,
    "natural_earth": archives.NATURAL_EARTH,
}
_CALIBRATION_HEIGHT_M = 100.0  # a calibration fits the wind nearest this height


@dataclass(frozen=True)
class Download:
    """The requests of one source, and which of them the workspace already has."""

    source: str
    provider: Provider
    folder: Path
    requests: list[Request]

    def stem(self, request: Request) -> Path:
        """The path of its files, without a suffix. STEM.done lists them once the request is finished."""
        return self.folder / f"{request.label}-{digest(request.query)[:12]}"

    def files_of(self, request: Request) -> list[Path] | None:
        """None until the request is done, and again if one of its files has gone."""
        names = read_json(self.stem(request).with_suffix(".done"))
        if names is None:
            return None
        files = [self.folder / name for name in names]
        return files if all(file.is_file() for file in files) else None

    @property
    def digest(self) -> str:
        """What a job that reads it records."""
        return digest([self.stem(request).name for request in self.requests])

    def missing(self) -> list[Request]:
        return [request for request in self.requests if self.files_of(request) is None]

    def gaps(self) -> list[Request]:
        """Those that an archive answered with "not found", which it also does while it is out of order."""
        return [request for request in self.requests if request.query.get("may_lack") and self.files_of(request) == []]

    def do(self, request: Request, client: "Client") -> None:
        client.calls = request.calls
        files = request.get(client, self.stem(request), request.query)
        write_json(self.stem(request).with_suffix(".done"), [file.name for file in files])

    def describe(self) -> str:
        """A line on what is left: requests, size, days if the daily limit binds, and the provider's terms."""
        missing = self.missing()
        size_mb = sum(request.size_bytes for request in missing) / 1e6
        calls = sum(request.calls for request in missing)
        days = calls / self.provider.limits.get(86_400, float("inf"))
        slow = f" At the provider's daily limit that takes {-(-days // 1):.0f} days." if days > 1 else ""
        size = f"{len(missing):,} of {len(self.requests):,} requests to go, roughly {size_mb:,.1f} MB."
        gaps = self.gaps()
        again = f" It will ask again for {len(gaps):,} that the provider lacked." if gaps else ""
        return f"'{self.source}': {size}{slow}{again} {self.provider.terms}".strip()


def downloads(study: Study, workspace: Workspace) -> list[Download]:
    """The plan for each source that has `fetch`, done or not."""
    found = []
    for name, source in study.sources.items():
        if source.fetch is not None:
            provider = _PROVIDERS[str(load_catalog().datasets[source.dataset].provider)]
            folder = workspace.downloads / folder_name(source.dataset)
            found.append(Download(name, provider, folder, provider.plan(_selection(study, name))))
    return found


def _selection(study: Study, name: str) -> Selection:
    """What the technologies and calibrations that use a source need of it."""
    source = study.sources[name]
    place = study.place("sources", name, "fetch")
    assert source.fetch is not None
    entry = load_catalog().datasets[source.dataset]
    kinds = study.kinds_of(name)
    if entry.reader == "weather" and not kinds:
        problem = "no technology or calibration uses this source, so there is nothing to ask for"
        raise InputError(place, problem, "Add one, or remove the source.")
    users = {key: t for key, t in study.technologies.items() if name in (t.source, t.within_day_source)}
    figures = [DeviceFigures(technology) for technology in users.values()]
    hub_heights_m = set(filter(None, (hub_height_m(study, key) for key in users)))
    if any(calibration.wind == name for calibration in study.calibrations.values()):
        hub_heights_m.add(_CALIBRATION_HEIGHT_M)
    south, north, west, east = _box(study)
    return Selection(
        place=place,
        url=(source.fetch.url or str(entry.url)).rstrip("/"),
        options=source.fetch,
        south=south,
        north=north,
        west=west,
        east=east,
        start=study.period.start or date.min,  # only weather needs a period
        end=study.period.end or date.min,
        kinds=kinds,
        hub_heights_m=hub_heights_m,
        rotor_depths_m={own["rotor_depth_m"] for own in figures if "rotor_depth_m" in own},
        needs_air=study.needs_air(name),
    )


def _box(study: Study) -> tuple[float, float, float, float]:
    """South, north, west and east of the region or its polygons, with longitudes from -180 to 180."""
    region = study.region
    assert region is not None
    south, north, west, east = region.box
    file = study.one_file("region", "path")
    if file:
        from pipelines.common.shapes import Shapes

        latitudes, longitudes, _ = Shapes.read(file).vertices()
        south, north, west, east = (round(float(f(axis)), 3) for axis in (latitudes, longitudes) for f in (min, max))
    west, east = (round(edge - 360, 6) if edge > 180 else edge for edge in (west, east))
    if west > east:
        raise InputError(
            study.place("region"), "a download cannot cross 180 degrees", "Fetch each side in a study of its own."
        )
    return south, north, west, east


def _announce(world: World, progress: Progress) -> None:
    for download in downloads(world.study, world.workspace):
        if download.missing():
            progress.say(download.describe())


def _jobs(world: World) -> Iterator[Job]:
    """Once every download is there, the study of the later steps names its files."""
    wanted = downloads(world.study, world.workspace)
    yield from map(_job, wanted)
    if not any(download.missing() for download in wanted):
        world.study = with_files(world.study, wanted)


def _job(download: Download) -> Job:
    """Its result is the files in the workspace's downloads, which no change of code fetches again."""
    return Job(
        "fetch",
        download.source,
        _fetch,
        derived=True,
        outputs=lambda: {"downloads": len(download.missing())},
        remaining=download.describe() if download.missing() else "",
        is_repeated=bool(download.gaps()),
        is_exclusive=True,
    )


@reader("requests")
def _download(world: World, source: str) -> Download:
    return next(download for download in downloads(world.study, world.workspace) if download.source == source)


def _fetch(work: Work) -> None:
    download = _download(work, work.name)
    _do_requests(download, work)
    empty = [request.label for request in download.requests if download.files_of(request) == []]
    if 0 < len(empty) < len(download.requests):  # with none at all, `with_files` refuses
        again = " Each run asks for them again." if download.gaps() else ""
        labels = listed(dict.fromkeys(empty), 4)
        work.note(
            "download_gaps", f"'{work.name}': the provider had no data for {len(empty):,} requests ({labels}).{again}"
        )


def _do_requests(download: Download, work: Work) -> None:
    """Does each missing request, and asks again for the gaps that earlier runs found."""
    from pipelines.fetch.transfer import Client, Refused

    download.folder.mkdir(parents=True, exist_ok=True)
    client = Client(download.provider.limits, download.folder / "calls.json", work.say)
    missing = download.missing()
    gaps = download.gaps()
    for done, request in enumerate(missing, 1):
        try:
            download.do(request, client)
        except Refused as refusal:
            problem = f"the provider refused {request.label} ({refusal})"
            remedy = (
                "Check your key and the terms that you have accepted."
                if refusal.status in (401, 403)
                else "Check the region, the period and `url`."
            )
            raise InputError(work.study.place("sources", download.source), problem, remedy) from None
        work.advance(done / (len(missing) + len(gaps)))
    # The study can do without these, so a run with no network neither waits for them nor fails.
    usual_attempts = client.attempts
    client.attempts = 1
    for done, request in enumerate(gaps, len(missing) + 1):
        try:
            download.do(request, client)
        except Refused as refusal:
            work.say(f"'{download.source}': the provider refused {request.label} ({refusal}), so that gap stays.")
        except RunError:
            work.say(f"'{download.source}': the provider is failing or out of reach, so the gaps stay for now.")
            return
        client.attempts = usual_attempts  # it has answered
        work.advance(done / (len(missing) + len(gaps)))


def with_files(study: Study, finished: list[Download]) -> Study:
    """The study with the downloaded files as each source's `path`, so that ingest reads them like any others."""
    sources = dict(study.sources)
    for download in finished:
        paths = [str(file) for request in download.requests for file in download.files_of(request) or []]
        if not paths:
            remedy = "Change them, or the dataset."
            if download.gaps():
                remedy = "It may be out of order: run again later. If that does not help, check them and `url`."
            problem = "the provider has nothing for this region and period"
            raise InputError(study.place("sources", download.source), problem, remedy)
        sources[download.source] = sources[download.source].model_copy(update={"path": paths})
    return study.model_copy(update={"sources": sources})


FETCH = Step("fetch", _jobs, announce=_announce)
