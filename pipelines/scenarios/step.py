"""The jobs of `offing scenarios`. TensorFlow is imported only when a GAN is trained or sampled."""

from pathlib import Path
from typing import Any

from warehouse.dbt.scenario_sets import StoredSet, check_size
from warehouse.errors import InputError
from warehouse.lake.fingerprints import code_digest, digest
from warehouse.lake.results import Job, Result, Work
from warehouse.study.schema import OBSERVED_SETS, Study
from warehouse.workspace import Workspace

_CODE = (Path(__file__).parent, Path(__file__).parents[1] / "common")
_FEWEST_DAYS = {"gan": 60, "gaussian": 10, "copula": 10, "bootstrap": 10}


def _results() -> Any:
    from pipelines.scenarios import results

    return results


def generated_names(study: Study) -> list[str]:
    return [name for name, settings in study.scenarios.items() if settings.method != "history"]


def check_sets(study: Study, sites: Result, sets: dict[str, StoredSet]) -> None:
    for name in generated_names(study):
        settings, place = study.scenarios[name], study.place("scenarios", name)
        if not sets:
            raise InputError(
                place,
                "no site is feasible",
                "Loosen the limits; `offing build` publishes the table sites, with each reason.",
            )
        if (days := sets["history"].scenarios) < (fewest := _FEWEST_DAYS[settings.method]):
            raise InputError(
                place,
                f"history has {days} days, and {settings.method} needs {fewest}",
                "Use a longer record, or the set history itself.",
            )
        check_size(place, sites.facts["feasible_sites"], settings.years * 365)


def training_job(study: Study, name: str, workspace: Workspace, history: StoredSet) -> Job | None:
    settings = study.scenarios[name]
    if settings.method != "gan":
        return None
    inputs = {
        "history": history.digest,
        "settings": settings.model_dump(exclude={"years"}),
        "code": code_digest(*_CODE),
    }
    checkpoint = workspace.cache / "checkpoints" / f"{digest(inputs)}.npz"

    def run(work: Work) -> None:
        _results().train(study, name, history, checkpoint, work)

    return Job("train", name, inputs, run, settings.seed)


def sampling_job(study: Study, name: str, history: StoredSet, model: Result | None) -> Job:
    settings = study.scenarios[name]
    inputs = {
        "history": history.digest,
        "settings": settings.model_dump(),
        "model": model and model.run_id,
        "code": code_digest(*_CODE),
    }
    return Job(
        "scenarios", name, inputs, lambda work: _results().sample(study, name, history, model, work), settings.seed
    )


def stored_set(sample: Result, sites: Result) -> StoredSet:
    return StoredSet(sample.name, sample.run_id, sample.facts["scenarios"], sites, generated=sample)


def scoring_jobs(sets: dict[str, StoredSet]) -> list[Job]:
    real = [sets[name] for name in OBSERVED_SETS if name in sets and sets[name].scenarios >= 10]
    if not real or real[0].name != "history":
        return []

    def job(stored: StoredSet) -> Job:
        inputs = {"scenarios": [s.digest for s in (stored, *real)], "code": code_digest(*_CODE)}
        return Job("score", stored.name, inputs, lambda work: _results().score_set(stored, real, work), seed=0)

    return [job(stored) for stored in sets.values() if stored.generated or (stored in real and len(real) > 1)]
