"""Mean-variance: whole units at the dissertation's size, and the critical line beside cvxcla."""

import shutil

import numpy as np

from benchmarks.coasts import dissertation
from benchmarks.harness import main, measured, query, show, step_seconds, timed, variant
from pipelines.demo import coast, files
from pipelines.solver.critical_line import CriticalLine


def dissertation_study(work):
    frontier = {
        "risk": "variance",
        "scenarios": "fine",
        "units": {"wind": 50, "wave": 100, "current": 50},
        "radius_km": 20,
        "points": 10,
    }
    scenarios = {"fine": {"method": "history", "step_hours": 3}}
    return variant(dissertation(work), work / "variance.yaml", scenarios=scenarios, frontiers={"steady": frontier})


def whole_units(arguments):
    study = dissertation_study(arguments.work)
    shutil.rmtree(workspace := arguments.work / "variance", ignore_errors=True)
    seconds, peak_gb = measured("run", study, "-w", workspace)
    show(query(workspace, "select technology, count(*) filter (is_feasible) as feasible from sites group by 1"))
    show(
        query(
            workspace,
            "select point, status, lcoe_usd_per_mwh, std_mw, bound_mw, gap, solve_seconds from frontier_points",
        )
    )
    print(
        f"Simulated. Raw files to published frontier: {seconds:.0f} s, {peak_gb:.2f} GB. Steps: "
        f"{step_seconds(workspace)}"
    )


def critical_line(arguments):
    import cvxcla

    random = np.random.default_rng(0)
    model = coast.Coast(files.steps_of(2008, 3), 1)
    places = random.uniform(33, 38, 4474), random.uniform(-77, -70, 4474)
    speeds = np.hypot(*model.wind_m_s(*places, slice(0, None, 8))) * random.uniform(0.8, 1.1, 4474)
    days = 1 / (1 + np.exp(4.5 - 0.45 * speeds + 0.2 * random.standard_normal(speeds.shape)))
    sites, series = days.shape[1], np.ascontiguousarray(days.T)
    for ceiling in (1.0, 0.02):
        floors, ceilings = np.zeros(sites), np.full(sites, ceiling)

        def ours(floors=floors, ceilings=ceilings):
            line = CriticalLine(series, floors, ceilings)
            return line.corners, line.proven_std(line.corners)

        def theirs(covariance, floors=floors, ceilings=ceilings):
            return cvxcla.CLA(
                mean=days.mean(axis=0),
                covariance=covariance(),
                lower_bounds=floors,
                upper_bounds=ceilings,
                a=np.ones((1, sites)),
                b=np.ones(1),
            )

        (corners, bounds), our_s = timed(ours)
        peers = [timed(lambda c=c: theirs(c)) for c in (lambda: cvxcla.GramCovariance(days), lambda: np.cov(days.T))]
        peer, peer_s = min(peers, key=lambda pair: pair[1])
        least = (days @ peer.turning_points[-1].weights).std(ddof=1)
        print(
            f"Simulated {days.shape}, ceiling {ceiling}: {len(corners)} corners in {our_s:.2f} s with proof; "
            f"cvxcla {len(peer.turning_points)} in {peer_s:.2f} s; ratio {peer_s / our_s:.1f}; least std "
            f"{bounds[-1]:.8f} and {least:.8f}"
        )


if __name__ == "__main__":
    main({"critical-line": critical_line, "whole-units": whole_units})
