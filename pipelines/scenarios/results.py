"""Training, sampling and scoring one scenario set of a study, and writing its tables."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from pipelines.common.stored_sets import read_places, read_series
from pipelines.core.series import Series
from pipelines.core.sites import Place, Tranche
from pipelines.scenarios import baselines
from pipelines.scenarios.components import Components
from pipelines.scenarios.marginals import POOL_YEARS, YEAR_DAYS, generated_months, has_seasons
from pipelines.scenarios.scores import nearest_day_distance, score
from warehouse.errors import InputError, listed
from warehouse.lake.fingerprints import digest
from warehouse.lake.jobs import Work, result_of
from warehouse.lake.stretches import as_lists
from warehouse.lake.tables import Columns, TableWriter, write_table
from warehouse.memory import releasing_memory
from warehouse.study.schema import Study

if TYPE_CHECKING:
    from pipelines.scenarios.wgan import Gan

_TAIL_ERROR = 0.1
_MAX_IMAGE_CELLS = 250_000
Sites = list[Place]


def _values(series: Series, sites: Sites) -> np.ndarray:
    """A set's capacity factors as (days, sites), in single precision."""
    by_site = series.capacity_factors([Tranche(site.site_id) for site in sites])
    return np.ascontiguousarray(by_site.T, np.float32)


def _cells(place: str, sites: Sites) -> np.ndarray:
    """Each site's row, column and channel in the convolutional network's image, as (3, sites)."""
    lacking = [site.site_id for site in sites if site.latitude is None]
    if lacking:
        raise InputError(
            place,
            f"an image needs coordinates, which {listed(lacking, 3)} lack",
            "Add them to the site list, or remove `architecture`.",
        )
    latitudes = np.round([site.latitude for site in sites], 4)
    longitudes = np.round([site.longitude for site in sites], 4)
    if np.ptp(longitudes) > 180:
        longitudes = longitudes % 360
    technologies = np.array([site.technology for site in sites])
    cells = np.array([np.unique(axis, return_inverse=True)[1] for axis in (latitudes, longitudes, technologies)])
    if np.unique(cells, axis=1).shape[1] < len(sites) or np.prod(cells.max(axis=1) + 1) > _MAX_IMAGE_CELLS:
        problem = (
            f"the sites do not fit a grid of at most {_MAX_IMAGE_CELLS:,} cells with one site of a technology in each"
        )
        raise InputError(place, problem, "Use a gridded source, or remove `architecture`.")
    return cells


def _gan(
    study: Study, name: str, sites: Sites, values: np.ndarray, dates: np.ndarray, components: Components | None
) -> "Gan":
    settings = study.scenarios[name]
    if settings.architecture == "conv":
        cells = _cells(study.place("scenarios", name, "architecture"), sites)
        from pipelines.scenarios.convolutional import ConvolutionalGan

        return ConvolutionalGan(values, cells, settings.seed, settings.preset, components, settings.corrections)
    from pipelines.scenarios.temporal import TemporalGan

    return TemporalGan(values, dates, settings.seed, components)


@releasing_memory()
def train(work: Work) -> None:
    """Train the set's GAN on history, and store its weights, its components and the table `training_history`."""
    study = work.study
    name = work.name
    settings = study.scenarios[name]
    sites = read_places(work)
    history = read_series(work, "history")
    dates = history.days
    values = _values(history, sites)
    if not np.ptp(values, axis=0).any():
        raise InputError(
            study.place("scenarios", name),
            "every site is constant, so there is nothing to learn",
            "Use the set history.",
        )
    gan = _gan(study, name, sites, values, dates, None)
    from pipelines.common.tensorflow import tf
    from pipelines.scenarios.wgan import Trainer

    if settings.preset == "paper" and not settings.training_steps and not tf.config.list_physical_devices("GPU"):
        problem = "the published network would train for years without a GPU, and TensorFlow finds none"
        raise InputError(
            study.place("scenarios", name, "preset"),
            problem,
            "Remove `preset`, or set `training_steps` to try it anyway.",
        )
    trainer = Trainer(gan, settings.seed, settings.training_steps or gan.recipe.steps)
    # Named after all that the job has read, so that only the same training goes on from it.
    checkpoint = work.workspace.cache / "checkpoints" / f"{digest([work.inputs, list(work.reads)])}.npz"
    rows = trainer.train(checkpoint, work.advance)
    write_table(work.folder, "training_history", [row | {"scenario_set": name} for row in rows])
    np.savez(work.folder / "generator.npz", *gan.generator.get_weights())
    np.savez(work.folder / "components.npz", **asdict(gan.components))
    checkpoint.unlink()


def _sampler(work: Work, history: Series, sites: Sites) -> Callable[[int, np.random.Generator], np.ndarray]:
    """A function that draws so many days by the set's method, as (days, sites)."""
    settings = work.study.scenarios[work.name]
    values = _values(history, sites)
    dates = history.days
    if settings.method == "bootstrap":
        return lambda days, random: baselines.bootstrap(values, dates, days, settings.block_days, random)
    if settings.method != "gan":
        draw = baselines.gaussian if settings.method == "gaussian" else baselines.copula
        return lambda days, random: draw(values, days, random)
    model = result_of(work, "train", work.name)
    gan = _gan(work.study, work.name, sites, values, dates, Components(**np.load(model.folder / "components.npz")))
    gan.generator.set_weights(list(np.load(model.folder / "generator.npz").values()))
    return gan.sample


def _years(name: str, site_ids: pa.Array, first_day: int, values: np.ndarray) -> Columns:
    """Rows of `generated_scenarios`, from whole years of capacity factors as (days, sites)."""
    years = len(values) // YEAR_DAYS
    millionths = np.rint(1e6 * values.T.astype(float)).ravel()
    return {
        "scenario_set": name,
        "site_id": site_ids.take(np.repeat(np.arange(len(site_ids)), years)),
        "first_scenario": np.tile(first_day + YEAR_DAYS * np.arange(years), len(site_ids)),
        "millionths": as_lists(millionths, np.arange(0, len(millionths) + 1, YEAR_DAYS)),
    }


@releasing_memory()
def sample(work: Work) -> None:
    """Draw the set's years and write them to the lake.

    They are drawn `POOL_YEARS` at a time, each block from its own seed, so asking for more years leaves the first as
    they were.
    """
    name = work.name
    settings = work.study.scenarios[name]
    sites = read_places(work)
    history = read_series(work, "history")
    draw = _sampler(work, history, sites)
    site_ids = pa.array([site.site_id for site in sites])
    days = settings.years * YEAR_DAYS
    pool_days = POOL_YEARS * YEAR_DAYS
    with TableWriter(work.folder, "generated_scenarios") as writer:
        for first in range(0, days, pool_days):
            block = draw(pool_days, np.random.default_rng([settings.seed, 2, first]))[: days - first]
            for start in range(0, len(sites), 100):
                writer.write(_years(name, site_ids[start : start + 100], first, block[:, start : start + 100]))
            work.advance((first + len(block)) / days)
    steps = np.arange(days)
    calendar = {
        "scenario": steps,
        "year": steps // YEAR_DAYS,
        "month": generated_months(days) + 1,
        "day_of_year": steps % YEAR_DAYS + 1,
    }
    write_table(work.folder, "generated_steps", calendar | {"scenario_set": [name] * days})
    write_table(
        work.folder, "generated_sets", [{"scenario_set": name, "method": settings.method, "seed": settings.seed}]
    )
    work.facts["scenarios"] = days
    if not has_seasons(history.days):
        work.note(
            "short_record",
            f"The set '{name}' rests on {len(history.days)} days, under two of each month. It cannot know the "
            "seasons or the rare days.",
        )


@releasing_memory()
def score_set(work: Work, real_names: Sequence[str]) -> None:
    """Write the scores of a set against each of the real ones, of which the first is history."""
    sites = read_places(work)
    stored = read_series(work, work.name)
    real_sets = [read_series(work, name) for name in real_names]
    values = _values(stored, sites)
    technology = np.array([site.technology for site in sites])
    history = _values(real_sets[0], sites)
    rows = []
    with TableWriter(work.folder, "mmd_resamples") as writer:
        for done, real_set in enumerate(real_sets, 1):
            if real_set.name == stored.name:
                continue
            real = history if real_set is real_sets[0] else _values(real_set, sites)
            key = {"scenario_set": stored.name, "compared_with": real_set.name}
            metrics, resamples = score(values, real, technology)
            if stored.is_generated:
                usual = nearest_day_distance(real, history, real_set.days if real_set.name == "history" else None)
                metrics["nearest_day_distance"] = nearest_day_distance(values, history)
                metrics["nearest_day_ratio"] = metrics["nearest_day_distance"] / usual if usual else np.nan
            if stored.is_generated and real_set.name == "history" and metrics["fleet_cvar_error"] > _TAIL_ERROR:
                work.note(
                    "generated_tail",
                    f"The tail of '{stored.name}' is off: the CVaR of random fleets differs from history's by "
                    f"{metrics['fleet_cvar_error']:.0%} (bias {metrics['fleet_cvar_bias']:+.0%}).",
                )
            rows += [key | {"metric": metric, "value": value} for metric, value in metrics.items()]
            writer.write(
                [
                    key | {"pair": pair, "resample": i, "mmd": mmd}
                    for pair, mmds in resamples.items()
                    for i, mmd in enumerate(mmds.tolist())
                ]
            )
            work.advance(done / len(real_sets))
    write_table(work.folder, "array_scores", rows)
