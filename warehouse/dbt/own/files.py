"""Which files of a workspace make up a user's dbt project."""

import re
from pathlib import Path
from typing import Any

import yaml

from warehouse.errors import InputError
from warehouse.lake.fingerprints import digest
from warehouse.text import open_text
from warehouse.workspace import Workspace
from warehouse.yaml_limits import check_yaml

FOLDERS = ("models", "snapshots", "seeds", "macros", "tests", "analyses")
PROJECT_FILE = "dbt_project.yml"
PACKAGE_LISTS = ("packages.yml", "dependencies.yml")
PACKAGES = "dbt_packages"  # where `dbt deps` puts them
_SUFFIXES = (".sql", ".yml", ".yaml", ".csv", ".md", ".py")
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def _within(workspace: Workspace, folder: Path) -> list[Path]:
    found = [
        file.relative_to(workspace.root)
        for file in sorted(folder.rglob("*"))
        if file.suffix.lower() in _SUFFIXES and file.is_file()
    ]
    return [file for file in found if not any(part.startswith(".") for part in file.parts)]


def own_files(workspace: Workspace) -> list[Path]:
    """Those in `FOLDERS`, relative to the workspace. None without models or snapshots: the other names are common."""
    found = [file for folder in FOLDERS for file in _within(workspace, workspace.root / folder)]
    found = [file for file in found if file.suffix.lower() != ".py" or _is_python_model(workspace, file)]
    has_models = any(file.parts[0] == "models" for file in found)
    has_snapshots = any(file.parts[0] == "snapshots" and file.suffix.lower() in (".sql", ".yml") for file in found)
    return found if has_models or has_snapshots else []


def packages(workspace: Workspace) -> list[Path]:
    """The folder of each that is installed."""
    folders = sorted((workspace.root / PACKAGES).glob("*"))
    return [folder for folder in folders if (folder / PROJECT_FILE).is_file()]


def package_files(workspace: Workspace) -> list[Path]:
    found = []
    for package in packages(workspace):
        found.append((package / PROJECT_FILE).relative_to(workspace.root))
        found += [file for folder in sorted(package.iterdir()) for file in _within(workspace, folder)]
    return found


def own_digest(workspace: Workspace) -> str:
    files = own_files(workspace)
    if files:
        settings = [Path(name) for name in (PROJECT_FILE, *PACKAGE_LISTS) if (workspace.root / name).is_file()]
        files += settings + package_files(workspace)
    return digest({file.as_posix(): (workspace.root / file).read_bytes().hex() for file in files})


def _is_python_model(workspace: Workspace, file: Path) -> bool:
    is_python = file.suffix.lower() == ".py" and "models" in file.parts and "integration_tests" not in file.parts
    return is_python and bool(re.search(rb"^def model\(", (workspace.root / file).read_bytes(), re.MULTILINE))


def refuse_python_models(workspace: Workspace) -> None:
    for file in own_files(workspace) + package_files(workspace):
        if _is_python_model(workspace, file):
            remedy = "Nothing was published. Write it in SQL, or move it out and read the tables with `import offing`."
            raise InputError(
                workspace.root / file, "this is a Python model, and a run starts no program of yours", remedy
            )


def read_text(file: Path) -> str:
    """However it was saved. YAML that would never end is refused."""
    with open_text(file) as stream:
        text = stream.read()
    if file.suffix.lower() in (".yml", ".yaml"):
        try:
            check_yaml(text, file, _LOADER)
        except yaml.YAMLError as error:
            raise InputError(file, f"this is not valid YAML ({error})", "Correct it.") from None
    return text


def read_keys(file: Path) -> dict[str, Any]:
    """Of a YAML file. None if it is absent or empty."""
    try:
        keys = (yaml.load(read_text(file), _LOADER) if file.is_file() else None) or {}
    except yaml.YAMLError as error:
        raise InputError(file, f"this is not valid YAML ({error})", "Correct it.") from None
    if not isinstance(keys, dict):
        raise InputError(file, "it holds no keys", "Write it as in any dbt project.")
    return keys
