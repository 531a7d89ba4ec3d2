"""WAsP's turbine files (.wtg): XML, in m/s and W, alone or in a ZIP archive."""

import codecs
import re
import zipfile
import zlib
from collections import Counter
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pipelines.common.turbines.curve import Curve, Turbine, curve_of, number, running_power_kw
from warehouse.errors import InputError
from warehouse.text import FALLBACK_ENCODING, check_expansion, first_bytes

_HEAD_BYTES = 8192


def read_wasp(file: Path) -> list[Turbine] | None:
    """A turbine for each performance table; None if the file neither is nor holds a .wtg."""
    head = first_bytes(file, _HEAD_BYTES)
    if not head.startswith(b"PK\x03\x04"):
        return _read_document(file.read_bytes(), str(file), file.stem) if _is_wtg(head) else None
    members = {
        name: _read_document(data, f"{file}, {name}", Path(name).stem) for name, data in _zipped_wtgs(file).items()
    }
    # Makers give the files of one turbine's modes the same description.
    counts = Counter(turbines[0].name for turbines in members.values())
    return [
        replace(turbine, name=name) if counts[turbine.name] > 1 else turbine
        for name, turbines in members.items()
        for turbine in turbines
    ] or None


def _zipped_wtgs(file: Path) -> dict[str, bytes]:
    found = {}
    size = 0
    try:
        with zipfile.ZipFile(file) as archive:
            for member in archive.infolist():
                with archive.open(member) as stream:
                    head = stream.read(_HEAD_BYTES)
                    if _is_wtg(head):
                        size += member.file_size
                        check_expansion(file, size)
                        found[member.filename] = head + stream.read()
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(file, f"the archive cannot be read ({error})", "Download it again, or unpack it.") from None
    return found


def _decode(data: bytes) -> str:
    """Files from Windows often are not in the encoding that they declare, and only names depend on it."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode(FALLBACK_ENCODING, "replace")


def _is_wtg(head: bytes) -> bool:
    text = _decode(head).lstrip()
    return text.startswith("<") and bool(re.search(r"<(\w+:)?WindTurbineGenerator[\s>]", text))


def _read_document(data: bytes, place: str, default_name: str) -> list[Turbine]:
    try:
        root = ElementTree.fromstring(_decode(data).lstrip())
    except ElementTree.ParseError as error:
        raise InputError(place, f"the XML is damaged or cut short ({error})", "Download or save it again.") from None
    if not root.tag.endswith("WindTurbineGenerator"):
        raise InputError(place, "it holds more than a turbine", "Export the turbine from WAsP as a .wtg file.")
    tables = root.findall(".//{*}PerformanceTable")
    if not tables:
        raise InputError(place, "it has no PerformanceTable, and so no power curve", "Save it again with one.")
    diameter_m = _stated(root, "RotorDiameter", place, 500, "m")
    heights = root.findall("{*}SuggestedHeights/{*}Height")
    heights_m = [number(height.text or 0, f"{place}, SuggestedHeights", 0, 1000, "m") for height in heights]
    heights_m = list(dict.fromkeys(filter(None, heights_m)))
    turbines = []
    for i, table in enumerate(tables, 1):
        at = f"{place}, PerformanceTable {i}"
        strategy = table.find("{*}StartStopStrategy")
        cut_in_m_s = _stated(strategy, "LowSpeedCutIn", at, 120, "m/s")
        stop_m_s = _stated(strategy, "LowSpeedCutOut", at, 120, "m/s")
        cut_out_m_s = _stated(strategy, "HighSpeedCutOut", at, 120, "m/s")
        restart_m_s = _stated(strategy, "HighSpeedCutIn", at, 120, "m/s")
        power_w = _column(table, "PowerOutput", at, (-1e7, 1e8), "W")
        power_kw = running_power_kw(power_w, cut_in_m_s, cut_out_m_s, diameter_m, at)
        notes = []
        if stop_m_s not in (None, cut_in_m_s) or restart_m_s not in (None, cut_out_m_s):
            notes.append(
                f"It is taken to run from {power_kw.wind_speed_m_s[0]:g} to {power_kw.wind_speed_m_s[-1]:g} m/s. "
                "The file's other speeds for stopping and starting again (hysteresis) are not modelled."
            )
        density_kg_m3 = _stated(table, "AirDensity", at, 2, "kg/m3")
        turbines.append(
            Turbine(
                name=root.get("Description", "").strip() or default_name,
                format="WAsP turbine (.wtg)",
                power=power_kw,
                mode=_mode(table, i, density_kg_m3) if len(tables) > 1 else "",
                hub_height_m=heights_m[0] if heights_m else None,
                other_hub_heights_m=tuple(heights_m[1:]),
                rotor_diameter_m=diameter_m,
                thrust_coefficient=_thrust(table, at),
                air_density_kg_m3=density_kg_m3,
                states_cut_out=cut_out_m_s is not None,
                notes=tuple(notes),
            )
        )
    return turbines


def _stated(element: Element | None, key: str, place: str, most: float, unit: str) -> float | None:
    """An optional attribute. WAsP writes 0 for one that is not known."""
    text = "" if element is None else element.get(key, "").strip()
    return number(text or 0, f"{place}, {key}", 0, most, unit) or None


def _column(table: Element, key: str, place: str, limits: tuple[float, float], unit: str = "") -> Curve:
    speeds_m_s = []
    values = []
    for i, point in enumerate(table.findall(".//{*}DataPoint"), 1):
        speeds_m_s.append(number(point.get("WindSpeed"), f"{place}, DataPoint {i}, WindSpeed", 0, 120, "m/s"))
        values.append(number(point.get(key), f"{place}, DataPoint {i}, {key}", *limits, unit))
    return curve_of(speeds_m_s, values, place)


def _thrust(table: Element, place: str) -> Curve | None:
    if not all(point.get("ThrustCoEfficient") for point in table.findall(".//{*}DataPoint")):
        return None
    thrust = _column(table, "ThrustCoEfficient", place, (0, 10))
    return thrust if thrust.values.any() else None


def _mode(table: Element, position: int, density_kg_m3: float | None) -> str:
    comment = " ".join((table.findtext("{*}Comments") or "").split())[:60]
    density = f"{density_kg_m3:g} kg/m3" if density_kg_m3 else ""
    about = ", ".join(filter(None, [density, comment]))
    return f"table {position} ({about})" if about else f"table {position}"
