"""What users' scripts and studies rely on, as plain data; and what of a release's is no longer there.

Only `commands`, `study_keys` and `python` look inside Offing. The rest uses the command line.
"""

import dataclasses
import inspect
import json
import math
import os
import re
import subprocess
import sys
from pathlib import Path


def offing(code, *arguments, cwd=None, check=True):
    """Run the command line of the checkout in the folder `code`."""
    environment = os.environ | {"PYTHONPATH": str(code), "COLUMNS": "1000"}
    command = [sys.executable, "-m", "cli", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd or code, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0 or not check, f"offing {arguments}: {done.stderr}"
    return done


def sql(code, workspace, query):
    return json.loads(offing(code, "sql", query, "-w", workspace, "--format", "json").stdout)


def commands():
    """Each command, each of its arguments by position, and each spelling of each of its flags."""
    from typer.main import get_command

    from cli.main import app

    root, found = get_command(app), {}
    for name, command in {"offing": root, **{f"offing {n}": c for n, c in root.commands.items()}}.items():
        found[name], position = {}, 0
        for parameter in command.params:
            spellings = [*parameter.opts, *parameter.secondary_opts]
            if parameter.param_type_name == "argument":
                position += 1
                spellings = [f"argument {position}"]
            # Typer's versions keep the choices in different places, but all show them in the help.
            shown = parameter.get_help_record(command.context_class(command)) or [""]
            choices, default = re.search(r"[\w-]+(\|[\w-]+)+", shown[0]), parameter.default
            default = default[0] if isinstance(default, list) and len(default) == 1 else default
            types = ["switch" if getattr(parameter, "is_flag", False) else "value"]
            about = {
                "required": parameter.required,
                "values": choices[0].split("|") if choices else [],
                "types": [*types, "repeated"] if parameter.multiple else types,
                "default": str(default) if isinstance(default, str | Path) else default,
            }
            if parameter.required:
                del about["default"]
            found |= {f"{name} > {spelling}": _without_blanks(about) for spelling in spellings}
    return found


def _without_blanks(about):
    return {key: value for key, value in about.items() if value or key == "default"}


def study_keys():
    """Each key by its path, in which `*` is a name of the user's and `[]` an item of a list."""
    from pipelines.study import frontier_kinds
    from warehouse.study.json_schema import study_model

    schema, found = study_model(frontier_kinds()).model_json_schema(), {}

    def visit(node, path):
        about = found.setdefault(path, {})
        if "default" in node and not (isinstance(node["default"], dict) and node["default"]):  # a section has its own
            about["default"] = node["default"]
        node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
        for option in node.get("anyOf", []):
            visit(option, path)
        if values := node.get("enum", [node["const"]] if "const" in node else []):
            about.setdefault("values", []).extend(values)
        elif node.get("type", "null") != "null":
            about.setdefault("types", []).append(node.get("format", node["type"]))
        about |= {limit: node[limit] for limit in (*_LOWER, *_UPPER) if limit in node}
        for key, child in node.get("properties", {}).items():
            visit(child, f"{path} > {key}")
            # `risk` is needed only to choose a question other than the default.
            if key in node.get("required", []) and "default" not in found[f"{path} > {key}"]:
                found[f"{path} > {key}"]["required"] = True
        for mark, child in (("*", node.get("additionalProperties")), ("[]", node.get("items"))):
            if isinstance(child, dict):
                visit(child, f"{path} > {mark}")

    visit(schema, "study")
    return found


def python():
    """Each name of `import offing`, each member of its classes, each argument, and the columns of its frames."""
    import pandas as pd

    import offing

    found = {}
    for name in offing.__all__:
        thing = getattr(offing, name)
        found[name] = {}
        if inspect.isfunction(thing):
            found |= _arguments(name, thing)
        elif inspect.isclass(thing):
            found |= _members(name, thing)
    error = offing.InputError("place", "problem", "remedy")
    found |= {f"InputError > {name}": {} for name in vars(error)}
    series = pd.DataFrame({"a": [0.1, 0.5, 0.9], "b": [0.8, 0.4, 0.2]}, pd.date_range("2020-01-01", periods=3))
    frontier = offing.solve_frontier(series, total_mw=10, continuous=True, points=1, alpha=0.5)
    for frame in ("points", "allocations"):
        schema = getattr(frontier, frame).schema
        found |= {f"Frontier > {frame} > {column}": {"types": [str(kind)]} for column, kind in schema.items()}
    return found


def _members(name, cls):
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    found = {}
    for member in [*fields, *(member for member in vars(cls) if not member.startswith("_"))]:
        found[f"{name} > {member}"] = {}
        if inspect.isfunction(vars(cls).get(member)):
            found |= _arguments(f"{name} > {member}", vars(cls)[member])
    return found


def _arguments(name, function):
    """An argument's `types` are the ways in which it can be passed."""
    found = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        ways = {
            parameter.POSITIONAL_OR_KEYWORD: ["keyword", f"argument {position}"],
            parameter.KEYWORD_ONLY: ["keyword"],
            parameter.VAR_KEYWORD: ["any keyword"],
        }
        about = {"types": ways[parameter.kind]}
        if parameter.default is not parameter.empty:
            about["default"] = repr(parameter.default)
        elif parameter.kind != parameter.VAR_KEYWORD:
            about["required"] = True
        found[f"{name} > {parameter.name}"] = about
    return found


def catalog(code):
    """The datasets and devices that `offing catalog` lists."""
    found, heading = {}, None
    for line in offing(code, "catalog").stdout.splitlines():
        word = line.split()[0] if line.strip() else ""
        if word in ("dataset", "device", ""):
            heading = word
        elif heading and word[0].isalnum():
            found[f"{heading} {word}"] = {}
    return found


def columns(code, workspace):
    """Each column of the published warehouse, with its type."""
    query = """
        select table_schema || '.' || table_name || '.' || column_name as name, data_type
        from information_schema.columns
        where table_schema in ('main', 'history', 'what_if') and not starts_with(table_name, 'my_')
        order by table_schema desc, table_name, ordinal_position
    """
    return {row["name"]: {"types": [row["data_type"]]} for row in sql(code, workspace, query)}


_LOWER, _UPPER = ("minimum", "exclusiveMinimum"), ("maximum", "exclusiveMaximum")


def _range(about):
    """Its ends, as pairs that sort a limit which is left out after one which is included."""
    lower = [(about[key], key != "minimum") for key in _LOWER if key in about]
    upper = [(-about[key], key != "maximum") for key in _UPPER if key in about]
    return min(lower, default=(-math.inf, False)), min(upper, default=(-math.inf, False))


def breaks(released, now):
    """How `now` fails someone who relies on `released`. To add to it, or to allow more, is no break."""
    found = [f"{name} is gone" for name in released if name not in now]
    for name, about in now.items():
        was = released.get(name, {})
        if about.get("required") and not was.get("required") and name.rpartition(" > ")[0] in released:
            found.append(f"{name} is now required")
        if name not in released:
            continue
        types = {*about.get("types", []), *(["integer"] if "number" in about.get("types", []) else [])}
        found += [f"{name} is no longer {kind}" for kind in was.get("types", []) if kind not in types]
        if "string" not in types:
            lost = [value for value in was.get("values", []) if value not in about.get("values", [])]
            found += [f"{name} no longer takes {value}" for value in lost]
        if "default" in was and was["default"] != about.get("default"):
            found.append(f"{name} defaults to {about.get('default')}, not {was['default']}")
        was_switch = was.get("types") == ["boolean"]  # so any range is of values that it did not take
        if not was_switch and any(new > old for new, old in zip(_range(about), _range(was), strict=True)):
            found.append(f"{name} has a narrower range")
    return found
