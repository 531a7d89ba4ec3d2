"""The wakes of the built-in turbines at the default spacing, which would otherwise be most of a small first run.

`python -m pipelines.prepare.built_in_wakes` works them out again, and a test holds the file to PyWake.
"""

import csv
from pathlib import Path

import numpy as np

from pipelines.common.turbines.curve import curve_of_points
from pipelines.prepare.farms import SIDES, Shares
from warehouse.study.catalog import load_devices, load_power_curve
from warehouse.study.technologies import DEFAULT_SPACING_DIAMETERS

_FILE = Path(__file__).with_name("built_in_wakes.csv")
_TRANCHES = [f"tranche_{number}" for number in range(1, len(SIDES))]


def stored_shares(device: str) -> Shares | None:
    with _FILE.open(encoding="utf-8", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["device"] == device]
    if not rows:
        return None
    speeds_m_s = np.array([float(row["wind_speed_m_s"]) for row in rows])
    return Shares(speeds_m_s, np.array([[float(row[tranche]) for row in rows] for tranche in _TRANCHES]))


def modelled_shares(device: str) -> Shares:
    from pipelines.prepare.wake_model import generic_curves, tranche_shares

    figures = load_devices()[device]
    points = load_power_curve(device)
    power = curve_of_points(points, "output_pu")
    assert power is not None
    thrust = curve_of_points(points, "thrust_coefficient")
    _, generic_thrust = generic_curves(float(figures["rated_mw"]), float(figures["rotor_diameter_m"]))
    return tranche_shares(power, thrust or generic_thrust, DEFAULT_SPACING_DIAMETERS, SIDES)


def turbines() -> list[str]:
    return [name for name, device in load_devices().items() if device["model"] == "wind"]


def _write() -> None:
    with _FILE.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["device", "wind_speed_m_s", *_TRANCHES])
        for device in turbines():
            shares = modelled_shares(device)
            for speed_m_s, own in zip(shares.speeds_m_s, shares.by_tranche.T, strict=True):
                writer.writerow([device, speed_m_s, *own.round(10)])


if __name__ == "__main__":
    _write()
