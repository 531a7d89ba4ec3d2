"""Turbine files of our own making, in the layouts that people download."""

import yaml

POINTS = [(3, 0), (4, 100e3), (8, 1000e3), (12, 2000e3), (25, 2000e3)]


def performance_table(points=POINTS, density=1.225, strategy=(3, 3, 25, 25), comment=""):
    """`strategy` is WAsP's four speeds in ascending order: stop, start, start again, stop."""
    keys = ("LowSpeedCutOut", "LowSpeedCutIn", "HighSpeedCutIn", "HighSpeedCutOut")
    speeds = " ".join(f'{key}="{speed}"' for key, speed in zip(keys, strategy, strict=False))
    rows = "".join(f'<DataPoint WindSpeed="{v}" PowerOutput="{w}" ThrustCoEfficient="0.8"/>' for v, w in points)
    return (
        f'<PerformanceTable AirDensity="{density}"><StartStopStrategy {speeds}/><Comments>{comment}</Comments>'
        f"<DataTable>{rows}</DataTable></PerformanceTable>"
    )


def wtg(*tables, name="Mølle 80", heights=(67,)):
    suggested = "".join(f"<Height>{height}</Height>" for height in heights)
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<WindTurbineGenerator Description="{name}" RotorDiameter="80">'
        f"<SuggestedHeights>{suggested}</SuggestedHeights>{''.join(tables or [performance_table()])}"
        "</WindTurbineGenerator>"
    )


def windio_curve(quantity, points):
    speeds, values = zip(*points, strict=True)
    return {f"{quantity}_curve": {f"{quantity}_values": list(values), f"{quantity}_wind_speeds": list(speeds)}}


def windio(name="Ours", hub_height=90, **performance):
    performance = (performance or windio_curve("power", POINTS)) | windio_curve("Ct", [(3, 0.8), (25, 0.1)])
    return yaml.safe_dump({"name": name, "performance": performance, "hub_height": hub_height, "rotor_diameter": 80})
