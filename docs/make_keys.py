"""Writes keys.md, the reference of study keys, from the study's schema. `make docs` runs it."""

import inspect
from pathlib import Path
from typing import Any

from pipelines.study import frontier_kinds
from warehouse.study.accepted_warnings import load_note_codes
from warehouse.study.frontiers import Frontier
from warehouse.study.json_schema import json_schema
from warehouse.study.schema import Study
from warehouse.study.types import Section, section_in

PAGE = Path(__file__).with_name("keys.md")
_HEAD = """<!-- Written by make_keys.py from the docstrings in warehouse/study/ and pipelines/questions/.\
 Change those, then run `make docs`. -->

# Study keys

These are all the keys of [a study file](essentials.md). `NAME` stands for a name of your choice. Where a key takes a \
list, one item may stand alone.
"""
_EXPLAINED_IN = {
    "currency": "sharing.md#currency-and-units",
    "holdout": "trust.md",
    "exclusions": "sites.md#exclusions",
    "zones": "sites.md#zones",
    "sources": "sources.md",
    "fetch": "downloads.md",
    "variables": "weather.md#when-a-file-does-not-say",
    "technologies": "devices.md",
    "wakes": "wakes.md",
    "costs": "costs.md#cost-tables",
    "scenarios": "scenarios.md",
    "frontiers": "frontiers.md",
    "limits": "frontiers.md#limits",
    "storage": "demand.md#stores",
    "backup": "demand.md#backup-plant",
    "market": "demand.md#a-market",
    "calibrations": "calibration.md",
    "expansions": "grid.md",
    "cases": "grid.md#cases",
    "portfolios": "grid.md#break-even",
    "hurricanes": "grid.md#hurricanes",
    "forecasts": "forecasts.md",
}
_VARIANTS = {
    "device": "a technology with a device",
    "capacity_factors": "your own capacity factors",
    "current": "currents",
    "wave": "waves",
    "pv": "PV",
    "csp": "troughs",
}
_MOST_VARIANTS = 4  # a key that applies to more is as good as general
_HUGE = 1_000_000  # a bound that only guards against a slip
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
Schema = dict[str, Any]


def _either(words: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _value(schema: Schema) -> str:
    """What a key takes, in words."""
    if "anyOf" in schema:
        lists = [option for option in schema["anyOf"] if option.get("type") == "array"]
        return ", or ".join(map(_value, lists or schema["anyOf"]))
    if "$ref" in schema:
        return "keys"
    if "const" in schema:
        return f"`{schema['const']}`"
    if "enum" in schema:
        return _either([f"`{choice}`" for choice in schema["enum"]])
    if schema["type"] == "array":
        return f"list ({_value(schema['items'])})"
    if schema["type"] in ("number", "integer"):
        bounds = [
            f"{sign}\N{NO-BREAK SPACE}{schema[key]}" for key, sign in _BOUNDS.items() if schema.get(key, _HUGE) < _HUGE
        ]
        return f"{schema['type']} {' and '.join(bounds)}".strip()
    if schema["type"] in ("boolean", "object"):
        return "`true` or `false`" if schema["type"] == "boolean" else "mapping"
    return schema.get("format", "text")


def _default(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def _tables(section: type[Section], path: list[str], whole: Schema) -> list[str]:
    """The table of a section's keys, and then those of the sections within it."""
    names = [name for name in path if name != "NAME"]
    heading = f"{'#' * min(len(names) + 1, 3) if names else '##'} {'.'.join(path) or 'The top level'}"
    link = f" [More]({_EXPLAINED_IN[names[-1]]})." if names and names[-1] in _EXPLAINED_IN else ""
    if section is not Frontier:
        return [heading, "", *_table(section, list(section.model_fields), path, link, whole)]
    kinds = list(frontier_kinds().values())
    shared = [name for name in Frontier.model_fields if all(_is_inherited(kind, name) for kind in kinds)]
    lines = [heading, "", inspect.getdoc(Frontier) + link, "", *_rows(kinds[0], shared, path, whole)]
    for kind in kinds:
        own = [name for name in kind.model_fields if name not in shared]
        lines += [f"### {'.'.join(path)} with risk: {kind.own_risk()}", "", *_table(kind, own, path, "", whole)]
    return lines


def _is_inherited(kind: type[Frontier], name: str) -> bool:
    return kind.model_fields[name].annotation == Frontier.model_fields[name].annotation


def _schema_of(section: type[Section], whole: Schema) -> Schema:
    return whole if section is Study else whole["$defs"][section.__name__]


def _table(section: type[Section], keys: list[str], path: list[str], link: str, whole: Schema) -> list[str]:
    return [_schema_of(section, whole)["description"] + link, "", *_rows(section, keys, path, whole)]


def _rows(section: type[Section], keys: list[str], path: list[str], whole: Schema) -> list[str]:
    schema = _schema_of(section, whole)
    lines = ["| Key | Meaning | Takes | Default |", "| --- | --- | --- | --- |"]
    inner = []
    for name in keys:
        field = schema["properties"][name]
        meaning = " ".join(field["description"].split())
        only = section.declared()[name].only
        variants = [only] if isinstance(only, str) else only or []
        if 0 < len(variants) <= _MOST_VARIANTS:
            meaning += f" *Only for {_either([_VARIANTS.get(variant, variant) for variant in variants])}.*"
        default = "Needed" if name in schema.get("required", ()) else ""
        default = f"`{_default(field['default'])}`" if "default" in field else default
        lines.append(f"| `{name}` | {meaning} | {_value(field)} | {default} |")
        within = section_in(section.model_fields[name].annotation)
        if within:
            is_named = field.get("type") == "object"
            inner += _tables(within, [*path, name, "NAME"] if is_named else [*path, name], whole)
    return [*lines, "", *inner]


def _warning_codes() -> list[str]:
    lines = ["## Warning codes", "", "These are for `accept_warnings`. [More](checks.md#warnings).", ""]
    lines += ["| Code | Level | Meaning |", "| --- | --- | --- |"]
    for code, row in load_note_codes().items():
        lines.append(f"| `{code}` | {row['level']} | {row['meaning']} |")
    return [*lines, ""]


def reference() -> str:
    return "\n".join([_HEAD, *_tables(Study, [], json_schema(frontier_kinds())), *_warning_codes()])


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
