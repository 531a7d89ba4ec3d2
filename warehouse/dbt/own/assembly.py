"""One dbt project of our files and the user's."""

import os
import shutil
from pathlib import Path
from typing import Any

import yaml

from warehouse import DBT_PROJECT
from warehouse.dbt.own.files import (
    PACKAGE_LISTS,
    PACKAGES,
    PROJECT_FILE,
    own_files,
    package_files,
    packages,
    read_keys,
    read_text,
)
from warehouse.errors import InputError
from warehouse.workspace import Workspace

OWN = "yours"  # the subfolder of each folder that the user's files are copied to
_OUR_FOLDERS = ("models", "seeds", "macros", "tests")
_DESCRIBED = {"+persist_docs": {"relation": True, "columns": True}}
_DEFAULTS: dict[str, dict[str, Any]] = {
    "models": {"+materialized": "table"} | _DESCRIBED,
    "seeds": {"+schema": "main"} | _DESCRIBED,
    "snapshots": _DESCRIBED,
    "data_tests": {},
    "unit_tests": {},
}
_TAKEN_AS_THEY_ARE = ("vars", "on-run-start", "on-run-end", "dispatch", "query-comment", "require-dbt-version")
_WITHOUT_EFFECT = ("name", "version", "config-version", "profile", "clean-targets", "target-path", "log-path")
_USUAL_PATHS = {
    "model-paths": ["models"],
    "snapshot-paths": ["snapshots"],
    "seed-paths": ["seeds"],
    "macro-paths": ["macros"],
    "test-paths": ["tests"],
    "analysis-paths": ["analyses"],
    "packages-install-path": PACKAGES,
}


def assemble(workspace: Workspace, folder: Path) -> Path:
    """A copy of our project in `folder`, with the user's files, settings and installed packages."""
    shutil.rmtree(folder, ignore_errors=True)
    for part in _OUR_FOLDERS:
        shutil.copytree(DBT_PROJECT / part, folder / part, copy_function=shutil.copyfile)
        for path in [folder / part, *(folder / part).rglob("*")]:
            path.chmod(0o755)  # an installed package may be read-only
    (folder / PROJECT_FILE).write_text(yaml.safe_dump(_settings(workspace), sort_keys=False), "utf-8")
    for file in own_files(workspace):
        copy = folder.joinpath(file.parts[0], OWN, *file.parts[1:]).with_suffix(file.suffix.lower())
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(read_text(workspace.root / file), "utf-8")
    for file in package_files(workspace):
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(workspace.root / file, folder / file)
    for name in PACKAGE_LISTS:
        _copy_package_list(workspace.root / name, folder / name)
    return folder


def package_names(workspace: Workspace) -> list[str]:
    return [str(read_keys(package / PROJECT_FILE).get("name")) for package in packages(workspace)]


def _copy_package_list(file: Path, copy: Path) -> None:
    """The path of a local package is from the workspace."""
    keys = read_keys(file)
    for package in keys.get("packages") or []:
        if isinstance(package, dict) and "local" in package:
            package["local"] = os.path.relpath(file.parent.resolve() / str(package["local"]), copy.parent)
    if keys:
        copy.write_text(yaml.safe_dump(keys), "utf-8")


def _settings(workspace: Workspace) -> dict[str, Any]:
    """Our dbt_project.yml, with the settings of the user's put where they hold for the user's files alone."""
    file = workspace.root / PROJECT_FILE
    theirs = read_keys(file)
    theirs = {"data_tests" if key == "tests" else key: value for key, value in theirs.items()}
    for key, value in theirs.items():
        if key not in (*_DEFAULTS, *_TAKEN_AS_THEY_ARE, *_WITHOUT_EFFECT) and value != _USUAL_PATHS.get(key):
            usual = f"Set it to {_USUAL_PATHS[key]}, or remove it." if key in _USUAL_PATHS else "Remove it."
            raise InputError(
                file, f"`{key}` cannot be honoured, since your models are built within Offing's project", usual
            )
    settings: dict[str, Any] = yaml.safe_load((DBT_PROJECT / PROJECT_FILE).read_text("utf-8"))
    settings |= {key: theirs[key] for key in _TAKEN_AS_THEY_ARE if key in theirs}
    name = theirs.get("name")
    if isinstance(settings.get("vars"), dict) and isinstance(settings["vars"].get(name), dict):
        settings["vars"]["offing"] = settings["vars"].pop(name)
    installed = package_names(workspace)
    for kind, defaults in _DEFAULTS.items():
        stated = theirs.get(kind) or {}
        if not isinstance(stated, dict) or not isinstance(stated.get(name) or {}, dict):
            raise InputError(file, f"`{kind}` holds no keys", "Write it as in any dbt project.")
        of_all = {key: value for key, value in stated.items() if key != name and key not in installed}
        own = _with_plus(defaults) | _with_plus(of_all) | _with_plus(stated.get(name) or {})
        of_kind = settings.setdefault(kind, {})
        of_kind.setdefault("offing", {})[OWN] = own
        of_kind |= {package: of_all | (stated.get(package) or {}) for package in installed}
    return settings


def _with_plus(config: dict[str, Any]) -> dict[str, Any]:
    """dbt takes `materialized` for `+materialized`. Only one spelling can replace a default."""
    return {key if isinstance(value, dict) else f"+{key.lstrip('+')}": value for key, value in config.items()}
