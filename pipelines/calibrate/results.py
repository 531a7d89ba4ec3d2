"""Fitting one calibration, and storing what it found. dbt works out the scores."""

from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from pipelines.calibrate.curves import SPEEDS_M_S, family
from pipelines.calibrate.fitting import Fit
from pipelines.calibrate.observations import Observations
from pipelines.calibrate.validation import Fold, Problem, allocation_error, clusters_of
from pipelines.calibrate.weather import Weather
from warehouse.lake.jobs import Work
from warehouse.lake.tables import write_table
from warehouse.study.schema import Study

_SEASONAL_MONTHS = 10
_POOR_R2 = 0.6
_MOST_LAG_H = 14


def calibrate(study: Study, name: str, seen: Observations, work: Work) -> None:
    """Fit on the observations before the holdout, cross-validate, and write the calibration's tables."""
    settings = study.calibrations[name]
    times = seen.values["time"].to_numpy()
    rows = np.flatnonzero(times < np.datetime64(study.holdout.start)) if study.holdout else np.arange(len(times))
    months = times[rows].astype("datetime64[M]").astype(int) % 12
    has_seasons = len(np.unique(months)) >= _SEASONAL_MONTHS
    if settings.seasonal and not has_seasons:
        work.note(
            "short_record",
            f"'{name}' is fitted on under {_SEASONAL_MONTHS} months of the year, so it has no seasonal factor.",
        )
    weather = Weather(seen.speeds_m_s, seen.observation)
    is_estimated = settings.is_estimated and len(seen.cells) > 1
    problem = Problem(
        weather,
        seen.values["observed_pu"].to_numpy(),
        family(settings.curve, weather.top_m_s),
        settings.method or _default_method(settings.curve, is_estimated),
        None if is_estimated else seen.shares,
        seen.values.select("year_cos", "year_sin").to_numpy() if settings.seasonal and has_seasons else None,
        settings.extremes_weight,
        settings.seed,
    )
    with threadpool_limits(1 if weather.cells * weather.observations < 1e6 else None):  # threads slow small products
        fit = problem.fit(rows)
        folds = problem.cross_validate(rows, work.advance)
    fitted_pu = problem.predict(fit)
    later = np.setdiff1d(np.arange(len(times)), rows)
    if len(later):
        folds.append(Fold("holdout", 0, later, fit, fitted_pu[later]))
    _warn_of_lag_or_poor_fit(name, times, problem.observed_pu, fitted_pu, work)

    def write(table: str, columns: dict[str, Any]) -> None:
        row_count = len(next(iter(columns.values())))
        write_table(work.folder, table, columns | {"calibration": [name] * row_count})

    observed = {
        column: seen.values[column].to_numpy() for column in ("time", "production_mw", "capacity_mw", "observed_pu")
    }
    write("calibration_series", observed | {"fitted_pu": fitted_pu})
    write("calibration_curves", {"wind_speed_m_s": SPEEDS_M_S, "output_pu": problem.family.output_pu(fit.parameters)})
    write("calibration_parameters", _parameters(problem, fit, folds))
    write(
        "calibration_predictions",
        {
            "split": [fold.split for fold in folds for _ in fold.rows],
            "fold": [fold.number for fold in folds for _ in fold.rows],
            "time": np.concatenate([times[fold.rows] for fold in folds]),
            "predicted_pu": np.concatenate([fold.predicted_pu for fold in folds]),
        },
    )
    cells, errors, even_error = _maps(seen, fit, folds, settings.clusters)
    write("calibration_cells", cells)
    write(
        "calibration_folds",
        {"split": [f.split for f in folds], "fold": [f.number for f in folds], "allocation_error": errors},
    )
    about = {
        "calibration": name,
        "capacity": "estimate" if is_estimated else "known",
        "method": problem.method,
        "height_m": seen.cells["level_m"][0],
        "step_s": seen.cells["step_s"].max(),
        "season_cos": fit.season[0],
        "season_sin": fit.season[1],
        "penalty": fit.penalty,
        "iterations": fit.iterations,
        "even_allocation_error": even_error,
    }
    write_table(
        work.folder,
        "calibration_fits",
        [about | settings.values_of("wind", "production", "plants", "curve")],
    )


def _default_method(curve: str, is_estimated: bool) -> str:
    if is_estimated:
        return "heuristic"
    return "least_squares" if curve == "monotone" else "basin_hopping"


def _parameters(problem: Problem, fit: Fit, folds: list[Fold]) -> dict[str, Any]:
    """Each parameter of the curve, with its standard deviation over the shuffled folds."""
    shuffled = np.array([fold.fit.parameters for fold in folds if fold.split == "shuffle"])
    return {"parameter": list(problem.family.names), "value": fit.parameters, "std": shuffled.std(axis=0, ddof=1)}


def _maps(seen: Observations, fit: Fit, folds: list[Fold], count: int) -> tuple[dict[str, Any], list[float], float]:
    """The cells' rows, each fold's allocation error, and that of an even map."""
    cells: dict[str, Any] = {column: seen.cells[column].to_numpy() for column in ("series_id", "latitude", "longitude")}
    unknown = [np.nan] * len(folds)
    if seen.shares is None:
        return cells | {"share": fit.shares}, unknown, np.nan
    if fit.shares is None:
        last = seen.shares[-1].astype(float) / seen.shares[-1].sum(dtype=float)
        return cells | {"share": last, "true_share": last}, unknown, np.nan
    truth = seen.shares.mean(axis=0, dtype=float)
    clusters = clusters_of(cells["latitude"], cells["longitude"], count)
    errors = [allocation_error(np.asarray(fold.fit.shares), truth, clusters) for fold in folds]
    even = allocation_error(np.full(len(truth), 1 / len(truth)), truth, clusters)
    return cells | {"share": fit.shares, "true_share": truth / truth.sum(), "cluster": clusters}, errors, even


def _warn_of_lag_or_poor_fit(
    name: str, times: np.ndarray, observed_pu: np.ndarray, fitted_pu: np.ndarray, work: Work
) -> None:
    """Warn if production matches the wind best at a shift of hours, or if the fit explains little."""

    def correlation_at_lag(hours: int) -> float:
        _, ours, theirs = np.intersect1d(times + np.timedelta64(hours, "h"), times, return_indices=True)
        if 2 * len(ours) <= len(times):
            return -1
        return float(np.corrcoef(fitted_pu[ours], observed_pu[theirs])[0, 1])

    lag_h = 0
    if np.ptp(fitted_pu) > 0:
        lag_h = max(range(-_MOST_LAG_H, _MOST_LAG_H + 1), key=correlation_at_lag)
    if abs(lag_h) > 1:
        side = "later" if lag_h > 0 else "earlier"
        work.note(
            "poor_fit",
            f"'{name}': production runs {abs(lag_h)} hours {side} than the wind. Check each source's `timezone`.",
        )
    if np.mean((fitted_pu - observed_pu) ** 2) > (1 - _POOR_R2) * observed_pu.var():
        work.note(
            "poor_fit",
            f"'{name}' explains under {_POOR_R2:.0%} of the variance. Do wind and production cover one region?",
        )
