"""The steps that solve frontiers and judge their plans. Solvers are imported only when a job runs."""

from collections.abc import Iterator

from pipelines.common.steps import Step, Waiting
from pipelines.common.stored_sets import built_facts, stored_sets
from pipelines.questions.registry import questions
from warehouse.lake.jobs import Job, Work
from warehouse.lake.reads import World
from warehouse.lake.results import Result
from warehouse.progress import Progress
from warehouse.study.schema import Study

_MOST_SHARED_VALUES = 25_000_000  # 200 MB as an array


def _check_frontiers(world: World) -> None:
    """Refuse a frontier that has no answer, before minutes go into its scenarios."""
    if world.study.frontiers:
        from pipelines.optimize.jobs import check_frontiers

        check_frontiers(world)


def slow_imports(study: Study) -> list[str]:
    """What the jobs of its frontiers will import. The search branches by SciPy, and PyArrow writes with pandas."""
    own = [module for keys in study.frontiers.values() for module in questions()[keys.risk].slow_imports]
    return [*own, "pandas", "scipy.cluster.hierarchy"]


def fit_side_by_side(world: World) -> bool:
    """Whether the scenario sets are small enough for each of several jobs to hold one."""
    most_scenarios = max((stored.scenarios for stored in stored_sets(world).values()), default=0)
    return bool(built_facts(world)["feasible_tranches"] * most_scenarios <= _MOST_SHARED_VALUES)


def _condition_jobs(world: World) -> Iterator[Job]:
    """Only cases need to know whether two frontiers differ in more than their fixed costs."""
    if world.study.what_if or world.base:
        sets = stored_sets(world)
        for name, frontier in world.study.frontiers.items():
            if frontier.scenarios in sets:
                yield Job("conditions", name, _find_conditions)


def _start(world: World, name: str) -> Result | None:
    """A case goes on from the study's own search, and from no other case's, so that their order decides nothing."""
    if world.base is None:
        return None
    ours = world.result("conditions", name)
    theirs = world.base.result("conditions", name)
    return world.base.result("optimize", name) if ours and theirs and ours.facts == theirs.facts else None


def _frontier_jobs(world: World) -> Iterator[Job | Waiting]:
    """The folds know nothing of the plans, so they can be solved beside them."""
    sets = stored_sets(world)
    frontiers = world.study.frontiers
    for name, frontier in frontiers.items():
        if frontier.scenarios in sets:
            yield Job("optimize", name, _optimize, start=_start(world, name))
        else:
            yield Waiting(f"optimize {name}")
    for name, frontier in frontiers.items():
        if frontier.has_own_folds and frontier.scenarios in sets:
            yield Job("folds", name, _solve_folds)


def _tell_plans(world: World, result: Result, progress: Progress) -> None:
    """A frontier's table comes only at the end of the run, which its cross-validation can put off for long."""
    lines = result.facts.get("plans")
    if lines and world.study.frontiers[result.name].is_cross_validated:
        label = ", on SIMULATED data" if any(source.simulated for source in world.study.sources.values()) else ""
        progress.say(f"The plans of '{result.name}'{label}, before they are cross-validated:")
        for line in lines:
            progress.say(f"  {line}")


def _validation_jobs(world: World) -> Iterator[Job | Waiting]:
    """What to expect of a frontier's plans on other years, and what each of its limits costs."""
    for name in world.named("optimize"):
        frontier = world.study.frontiers[name]
        if frontier.has_own_folds and name not in world.named("folds"):
            yield Waiting(f"validate {name}")
        elif frontier.is_cross_validated:
            yield Job("validate", name, _validate, seed=0)
        if frontier.limits:
            yield Job("limits", name, _price_limits)


def _check_jobs(world: World) -> Iterator[Job]:
    """Each frontier's plans are judged on every scenario set."""
    for name in world.named("optimize"):
        yield Job("check", name, _check, seed=0, is_wrap_up=True)


def _find_conditions(work: Work) -> None:
    from pipelines.optimize.jobs import find_conditions

    find_conditions(work)


def _optimize(work: Work) -> None:
    from pipelines.optimize.jobs import optimize

    optimize(work)


def _solve_folds(work: Work) -> None:
    from pipelines.optimize.jobs import solve_folds

    solve_folds(work)


def _validate(work: Work) -> None:
    from pipelines.optimize.jobs import validate

    validate(work)


def _price_limits(work: Work) -> None:
    from pipelines.optimize.jobs import price_limits

    price_limits(work)


def _check(work: Work) -> None:
    from pipelines.optimize.jobs import check

    check(work)


CONDITIONS = Step(
    "conditions", _condition_jobs, needs=("build",), may_use=("scenarios",), checks={"build": _check_frontiers}
)
OPTIMIZE = Step(
    "optimize",
    _frontier_jobs,
    needs=("build",),
    may_use=("conditions",),
    tell=_tell_plans,
    is_parallel=True,
)
VALIDATE = Step("validate", _validation_jobs, needs=("build",), may_use=("optimize",), is_parallel=True)
CHECK = Step("check", _check_jobs, needs=("build",), may_use=("optimize",), is_parallel=True)
