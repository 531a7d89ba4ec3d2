"""Calibration: the heuristic against the swarm on simulated output, and the curves of real regions."""

import numpy as np
import yaml

from benchmarks.harness import main, measured, query, show, timed, variant
from pipelines.calibrate.curves import family
from pipelines.calibrate.validation import Problem
from pipelines.calibrate.weather import Weather
from tests.support import example, sigmoid, windy_grid

SCORES = """
    select calibration, r2, blocks_r2, mae, mad, calm_bias, peak_bias, calm_mae, peak_mae, allocation_error,
        even_allocation_error
    from calibration_scores
"""
REMEDIES = {"": {}, " thesis": {"seasonal": False}, " free": {"curve": "monotone"}, " weighted": {"extremes_weight": 5}}


def speed(arguments):
    """8,760 simulated hours at 1,000 cells, of which 25 hold the capacity. Four fifths are fitted, and one scored."""
    random = np.random.default_rng(1)
    speeds = windy_grid(8760, 32, 1).reshape(8760, -1)[:, :1000]
    shares = np.bincount(random.choice(1000, 25, replace=False), random.dirichlet(np.full(25, 3)), 1000)
    observed = sigmoid(speeds) @ shares + random.normal(0, 0.03, 8760)
    train, test = np.split(random.permutation(8760), [7008])
    seconds = {}
    noise = (sigmoid(speeds) @ shares - observed)[test]
    print(f"The true model has a test R2 of {1 - np.mean(noise**2) / observed[test].var():.4f}.")
    for method in ("heuristic", "swarm"):
        problem = Problem(Weather(speeds), observed, family("sigmoid", 25), method, seed=1)
        fit, seconds[method] = timed(lambda problem=problem: problem.fit(train))
        r2 = 1 - np.mean((problem.predict(fit) - observed)[test] ** 2) / observed[test].var()
        print(
            f"{method}: {seconds[method]:.1f} s, {fit.iterations} iterations, test R2 {r2:.4f}, {fit.parameters}",
            flush=True,
        )
        if method == "heuristic":
            print(f"  its ten validation fits: {timed(lambda p=problem: p.cross_validate(np.arange(8760)))[1]:.1f} s")
    print(f"The swarm takes {seconds['swarm'] / seconds['heuristic']:.0f} times as long.")


def _with_remedies(arguments, original, names):
    settings = yaml.safe_load(original.read_text())["calibrations"]
    calibrations = {name + suffix: settings[name] | keys for name in names for suffix, keys in REMEDIES.items()}
    workspace = arguments.work / original.stem
    measured("calibrate", variant(original, arguments.work / original.name, calibrations=calibrations), "-w", workspace)
    show(query(workspace, SCORES))
    show(query(workspace, "from calibration_parameters where calibration not like '% %'"))


def ireland(arguments):
    _with_remedies(arguments, arguments.shared / "studies/ireland-calibration.yaml", ["known", "recovered"])


def nordic(arguments):
    files = [*arguments.shared.glob("data/nordic/*"), *arguments.shared.glob("data/formats/entsoe/*")]
    _with_remedies(arguments, example("nordic-calibration", arguments.work, *files), ["finland", "denmark"])


if __name__ == "__main__":
    main({"speed": speed, "ireland": ireland, "nordic": nordic})
