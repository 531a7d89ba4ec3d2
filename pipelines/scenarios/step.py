"""The steps that train, sample and score scenario sets. TensorFlow is imported only when a GAN needs it."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pipelines.common.libraries import require_tensorflow
from pipelines.common.steps import START, Context, Step, Waiting
from pipelines.common.stored_sets import StoredSet, check_size
from warehouse.errors import InputError
from warehouse.lake.fingerprints import digest
from warehouse.lake.results import Job, Result, Work
from warehouse.study.schema import OBSERVED_SETS, ScenarioSet, Study

_FEWEST_DAYS = {"gan": 60, "gaussian": 10, "copula": 10, "bootstrap": 10}
_FEWEST_SCORED_DAYS = 10


def _generated(study: Study) -> dict[str, ScenarioSet]:
    return {name: settings for name, settings in study.scenarios.items() if settings.method != "history"}


def _check_tensorflow(context: Context) -> None:
    for name, settings in context.study.scenarios.items():
        if settings.method == "gan":
            place = context.study.place("scenarios", name, "method")
            require_tensorflow(place, "use the method bootstrap, copula or gaussian")


def _check_sets(context: Context) -> None:
    history = StoredSet.observed(context.sites).get("history")
    for name, settings in _generated(context.study).items():
        place = context.study.place("scenarios", name)
        if history is None:
            remedy = "Loosen the limits; `offing build` publishes the table sites, with each reason."
            raise InputError(place, "no site is feasible", remedy)
        if history.scenarios < (fewest := _FEWEST_DAYS[settings.method]):
            problem = f"history has {history.scenarios} days, and {settings.method} needs {fewest}"
            raise InputError(place, problem, "Use a longer record, or the set history itself.")
        check_size(place, context.sites.facts["feasible_sites"], settings.years * 365)


def _training_jobs(context: Context) -> Iterator[Job]:
    if (history := StoredSet.observed(context.sites).get("history")) is None:
        return
    for name, settings in _generated(context.study).items():
        if settings.method == "gan":
            inputs = {"history": history.digest, "settings": settings.settings("train")}
            run = partial(_train, context.study, name, history, context.workspace.cache / "checkpoints")
            yield Job("train", name, inputs, run, settings.seed)


def _train(study: Study, name: str, history: StoredSet, checkpoints: Path, work: Work) -> None:
    from pipelines.scenarios.results import train

    train(study, name, history, checkpoints / f"{digest(work.inputs)}.npz", work)


def _sampling_jobs(context: Context) -> Iterator[Job | Waiting]:
    if (history := StoredSet.observed(context.sites).get("history")) is None:
        return
    for name, settings in _generated(context.study).items():
        model = context.named("train").get(name)
        if settings.method == "gan" and model is None:
            yield Waiting(f"scenarios {name}")
            continue
        inputs = {
            "history": history.digest,
            "settings": settings.settings("scenarios"),
            "model": model and model.run_id,
        }
        yield Job("scenarios", name, inputs, partial(_sample, context.study, name, history, model), settings.seed)


def _sample(study: Study, name: str, history: StoredSet, model: Result | None, work: Work) -> None:
    from pipelines.scenarios.results import sample

    sample(study, name, history, model, work)


def _scoring_jobs(context: Context) -> Iterator[Job]:
    """Each generated set is scored against the real ones, and the real ones against each other."""
    sets = StoredSet.available(context.sites, context.results_of("scenarios"))
    real = [sets[name] for name in OBSERVED_SETS if name in sets and sets[name].scenarios >= _FEWEST_SCORED_DAYS]
    if not real or real[0].name != "history":
        return
    for stored in sets.values():
        if stored.generated or (stored in real and len(real) > 1):
            inputs = {"scenarios": [each.digest for each in (stored, *real)]}
            yield Job("score", stored.name, inputs, partial(_score, stored, real), seed=0)


def _score(stored: StoredSet, real: list[StoredSet], work: Work) -> None:
    from pipelines.scenarios.results import score_set

    score_set(stored, real, work)


TRAIN = Step("train", _training_jobs, needs=("build",), checks={START: _check_tensorflow})
SCENARIOS = Step("scenarios", _sampling_jobs, needs=("build",), may_use=("train",), checks={"build": _check_sets})
SCORE = Step("score", _scoring_jobs, needs=("build",), may_use=("scenarios",))
