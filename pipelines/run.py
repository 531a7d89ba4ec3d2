"""Running a study: the order of the steps, and what each has to redo."""

from collections.abc import Collection
from dataclasses import dataclass

from pipelines.build import step as build
from pipelines.calibrate import step as calibrate
from pipelines.expand.checks import check_expansion
from pipelines.expand.step import Expansions
from pipelines.fetch import step as fetch
from pipelines.forecast import step as forecast
from pipelines.ingest import step as ingest
from pipelines.optimize import step as optimize
from pipelines.prepare import step as prepare
from pipelines.report import step as report
from pipelines.scenarios import step as scenarios
from warehouse.dbt.scenario_sets import StoredSet
from warehouse.lake.fingerprints import FileDigests
from warehouse.lake.results import Job, Lake, Result
from warehouse.progress import Progress
from warehouse.study.schema import Study
from warehouse.workspace import Workspace

_SITES = ("fetch", "ingest", "build", "report")
# The steps that each command runs.
STEPS = {
    "fetch": ("fetch",),
    "ingest": ("fetch", "ingest"),
    "build": _SITES,
    "calibrate": (*_SITES, "calibrate"),
    "scenarios": (*_SITES, "scenarios"),
    "optimize": (*_SITES, "scenarios", "optimize"),
    "expand": (*_SITES, "scenarios", "optimize", "expand"),
    "forecast": (*_SITES, "forecast"),
    "run": (*_SITES, "calibrate", "scenarios", "optimize", "expand", "forecast"),
}


@dataclass(frozen=True)
class State:
    job: str
    state: str  # current, done, stale or waiting
    detail: str = ""


class Run:
    """Walks a study's jobs in order. It runs those of the given steps that are stale, and only looks up the rest."""

    def __init__(
        self,
        study: Study,
        workspace: Workspace,
        progress: Progress,
        steps: Collection[str],
        scheduler: str | None = None,
    ) -> None:
        self.study, self.workspace, self.progress, self.steps = study, workspace, progress, steps
        self.states: list[State] = []
        self.is_interrupted = False
        self._lake = Lake(workspace, scheduler)
        self.results: list[Result] = []
        self._digests = FileDigests(workspace.cache / "file_digests.json")
        self._are_frontiers_checked = False
        self._made_apart: set[str] = set()

    def walk(self) -> None:
        is_fetched = self._fetch() and self.steps != ("fetch",)
        systems, ingested = (self._systems(), self._ingest()) if is_fetched else (None, None)
        curves = None if ingested is None else self._calibrate(ingested)
        for job in () if ingested is None else forecast.forecast_jobs(self.study, self.workspace, ingested):
            self._get("forecast", job)
        job = build.sites_job(self.study, self.workspace, (ingested or []) + (curves or []))
        sites = None if curves is None else self._get("build", job)
        if sites is None:
            self.states.append(State("later steps", "waiting"))
            return
        self._optimize(sites, self._scenarios(sites))
        self._expand(sites, systems)
        job = build.publish_job(self.study, self._lake, sites, list(self.results))
        last = self._lake.find(job)
        is_changed = last is not None and last.facts["published"] != build.file_mark(self.workspace.database)
        if published := self._get("build", job, void="warehouse.duckdb has changed" * is_changed):
            void = "" if self.workspace.report.is_file() else "there is no report.html"
            self._get("report", report.report_job(self.workspace, published), void=void)
        else:
            self.states.append(State("report page", "waiting"))

    def _get(self, step: str, job: Job, sites: Result | None = None, void: str = "") -> Result | None:
        """`void` is a reason, if there is one, why a stored result will not do."""
        result = None if void else self._lake.find(job)
        if result:
            self.states.append(
                State(job.label, "done" if result.run_id in self._made_apart else "current", result.run_id)
            )
        elif step in self.steps and (not self.is_interrupted or step in _SITES or job.step == "check"):
            if sites and "optimize" in self.steps and not self._are_frontiers_checked:
                optimize.check_frontiers(self.study, sites)
                self._are_frontiers_checked = True
            result = self._lake.make(job, self.progress)
            self.is_interrupted |= result.interrupted
            self.states.append(State(job.label, "done", result.run_id))
        else:
            self.states.append(State(job.label, "stale", void or self._lake.why_stale(job)))
            return None
        for note in result.notes:
            if all(note not in earlier.notes for earlier in self.results):
                self.progress.warn(note)
        self.results.append(result)
        return result

    def _fetch(self) -> bool:
        """Whether every download is there. If so, the study now names its files."""
        downloads = fetch.downloads(self.study, self.workspace)
        stale = [download for download in downloads if download.missing()]
        if stale and self.steps:
            fetch.fetch(self.study, stale, self.progress)
        for download in downloads:
            state = "current" if download not in stale else "done" if self.steps else "stale"
            self.states.append(
                State(f"fetch {download.source}", state, download.describe() if state == "stale" else "")
            )
        if stale and not self.steps:
            return False
        self.study = fetch.with_files(self.study, downloads, self.progress)
        return True

    def _systems(self) -> list[Result] | None:
        """The power systems and their storms, or None while any is stale."""
        found = []
        for name, expansion in self.study.expansions.items():
            found.append(system := self._get("ingest", ingest.system_job(self.study, name, self._digests)))
            if system and self.steps:
                check_expansion(self.study, name, system.facts)
            if system and expansion.hurricanes:
                found.append(self._get("ingest", ingest.storm_job(self.study, name, self._digests, system)))
        return _all(found)

    def _ingest(self) -> list[Result] | None:
        """All its results, or None while any is stale."""
        sources, devices = ingest.source_jobs(self.study, self._digests), ingest.device_jobs(self.study, self._digests)
        ingest.preparation_jobs(self.study, self._digests, [])  # a missing file is reported before any long read
        found = [self._get("ingest", job) for job in (*devices, *sources)]
        if (ready := _all(found)) is not None:
            jobs = ingest.preparation_jobs(self.study, self._digests, ready[len(devices) :])
            jobs += prepare.technology_jobs(self.study, ready[len(devices) :])
            found += [self._get("ingest", job) for job in jobs]
        if self.steps:
            self._digests.save()
        return _all(found)

    def _calibrate(self, ingested: list[Result]) -> list[Result] | None:
        """The curves that technologies take from calibrations, or None while any is stale."""
        users, fits = self.study.calibrated(), {}
        for job in calibrate.calibration_jobs(self.study, self.workspace, ingested):
            fits[job.name] = self._get("build" if job.name in users.values() else "calibrate", job)
        curves = [self._get("build", calibrate.curve_job(name, fit)) for name, c in users.items() if (fit := fits[c])]
        return list(filter(None, curves)) if sum(map(bool, curves)) == len(users) else None

    def _scenarios(self, sites: Result) -> dict[str, StoredSet]:
        sets = StoredSet.observed(sites)
        if "scenarios" in self.steps:
            scenarios.check_sets(self.study, sites, sets)
        for name in scenarios.generated_names(self.study) if sets else ():
            training = scenarios.training_job(self.study, name, self.workspace, sets["history"])
            model = self._get("scenarios", training, sites) if training else None
            if training and not model:
                self.states.append(State(f"scenarios {name}", "waiting"))
            elif sample := self._get(
                "scenarios", scenarios.sampling_job(self.study, name, sets["history"], model), sites
            ):
                sets[name] = scenarios.stored_set(sample, sites)
        for job in scenarios.scoring_jobs(sets):
            self._get("scenarios", job, sites)
        return sets

    def _optimize(self, sites: Result, sets: dict[str, StoredSet]) -> None:
        if not sets and "optimize" in self.steps:
            optimize.check_frontiers(self.study, sites)
        ready = {name: f.scenarios for name, f in self.study.frontiers.items() if f.scenarios in sets}
        jobs = {name: optimize.frontier_job(self.study, name, sites, sets[on]) for name, on in ready.items()}
        stale = [job for job in jobs.values() if not self._lake.find(job)]
        if self._lake.scheduler and stale and "optimize" in self.steps:
            optimize.check_frontiers(self.study, sites)
            self._made_apart = {result.run_id for result in self._lake.make_apart(stale, self.progress)}
        for name in self.study.frontiers:
            if name not in jobs:
                self.states.append(State(f"optimize {name}", "waiting"))
            elif plans := self._get("optimize", jobs[name], sites):
                self._get("optimize", optimize.check_job(self.study, plans, sets))

    def _expand(self, sites: Result, systems: list[Result] | None) -> None:
        if systems is None:
            self.states.append(State("expand", "waiting"))
            return
        plans = {result.name: result for result in self.results if result.step == "optimize"}
        for job in Expansions(self.study, self.workspace, sites, systems, plans).jobs():
            if isinstance(job, Job):
                self._get("expand", job)
            else:
                self.states.append(State(job, "waiting"))


def _all(found: list[Result | None]) -> list[Result] | None:
    return list(filter(None, found)) if all(found) else None


def run(
    study: Study, workspace: Workspace, progress: Progress, command: str = "run", scheduler: str | None = None
) -> Run:
    """Bring the steps of a command up to date, and publish whatever is then current."""
    with workspace.writing():
        workspace.remember_study(study.file)
        walk = Run(study, workspace, progress, STEPS[command], scheduler)
        walk.walk()
    return walk


def status(study: Study, workspace: Workspace) -> list[State]:
    walk = Run(study, workspace, Progress(), ())
    walk.walk()
    return walk.states
