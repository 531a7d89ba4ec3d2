"""The steps that train, sample and score scenario sets. TensorFlow is imported only when a GAN needs it."""

from collections.abc import Iterator

from pipelines.common.libraries import require_tensorflow
from pipelines.common.steps import START, Step, Waiting
from pipelines.common.stored_sets import built_facts, check_size, stored_sets
from warehouse.errors import InputError
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import World
from warehouse.study.schema import OBSERVED_SETS, ScenarioSet

_FEWEST_DAYS = {"gan": 60, "gaussian": 10, "copula": 10, "bootstrap": 10}
_FEWEST_SCORED_DAYS = 10


def _generated(world: World) -> dict[str, ScenarioSet]:
    return {name: settings for name, settings in world.study.scenarios.items() if settings.method != "history"}


def _check_tensorflow(world: World) -> None:
    for name, settings in world.study.scenarios.items():
        if settings.method == "gan":
            place = world.study.place("scenarios", name, "method")
            require_tensorflow(place, "use the method bootstrap, copula or gaussian")


def _check_sets(world: World) -> None:
    history = stored_sets(world).get("history")
    for name, settings in _generated(world).items():
        place = world.study.place("scenarios", name)
        if history is None:
            remedy = "Loosen the limits; `offing build` publishes the table sites, with each reason."
            raise InputError(place, "no site is feasible", remedy)
        fewest = _FEWEST_DAYS[settings.method]
        if history.scenarios < fewest:
            problem = f"history has {history.scenarios} days, and {settings.method} needs {fewest}"
            raise InputError(place, problem, "Use a longer record, or the set history itself.")
        check_size(place, built_facts(world)["feasible_sites"], settings.years * 365)


def _training_jobs(world: World) -> Iterator[Job]:
    if "history" not in stored_sets(world):
        return
    for name, settings in _generated(world).items():
        if settings.method == "gan":
            yield Job("train", name, _train, seed=settings.seed)


def _sampling_jobs(world: World) -> Iterator[Job | Waiting]:
    if "history" not in stored_sets(world):
        return
    for name, settings in _generated(world).items():
        if settings.method == "gan" and name not in world.named("train"):
            yield Waiting(f"scenarios {name}")
        else:
            yield Job("scenarios", name, _sample, seed=settings.seed)


def _scoring_jobs(world: World) -> Iterator[Job]:
    """Each generated set is scored against the real ones, and the real ones against each other."""
    sets = stored_sets(world)
    real = tuple(name for name in OBSERVED_SETS if name in sets and sets[name].scenarios >= _FEWEST_SCORED_DAYS)
    if "history" not in real:
        return
    for name, stored in sets.items():
        if stored.generated or (name in real and len(real) > 1):
            yield Job("score", name, _score, real, seed=0)


def _train(work: Work) -> None:
    from pipelines.scenarios.results import train

    train(work)


def _sample(work: Work) -> None:
    from pipelines.scenarios.results import sample

    sample(work)


def _score(work: Work, *real_sets: str) -> None:
    from pipelines.scenarios.results import score_set

    score_set(work, real_sets)


TRAIN = Step("train", _training_jobs, needs=("build",), checks={START: _check_tensorflow}, needs_memory=True)
SCENARIOS = Step("scenarios", _sampling_jobs, needs=("build",), may_use=("train",), checks={"build": _check_sets})
SCORE = Step("score", _scoring_jobs, needs=("build",), may_use=("scenarios",))
