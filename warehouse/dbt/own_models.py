"""A user's own dbt models, which live in the workspace and are built with ours."""

import shutil
from contextlib import suppress
from pathlib import Path

import yaml

from warehouse import DBT_PROJECT
from warehouse.dbt.command import DbtError, run_dbt
from warehouse.errors import InputError
from warehouse.lake.fingerprints import digest
from warehouse.text import open_text
from warehouse.workspace import Workspace
from warehouse.yaml_limits import check_yaml

FOLDERS = ("models", "seeds", "macros", "tests")
OWN = "yours"  # the subfolder of each that they are copied to
_SUFFIXES = (".sql", ".yml", ".yaml", ".csv", ".md")
_CONFIG = {
    "seeds:\n  offing:\n": f"    {OWN}: {{+schema: main, +persist_docs: {{relation: true, columns: true}}}}\n",
    "models:\n  offing:\n": f"    {OWN}: {{+materialized: table, +persist_docs: {{relation: true, columns: true}}}}\n",
}


def files(workspace: Workspace) -> list[Path]:
    """Relative to the workspace. None without a folder `models`, since the other names are common."""
    found = [
        file.relative_to(workspace.root)
        for folder in FOLDERS
        for file in sorted((workspace.root / folder).rglob("*"))
        if file.suffix.lower() in _SUFFIXES and file.is_file()
    ]
    found = [file for file in found if not any(part.startswith(".") for part in file.parts)]
    return found if any(file.parts[0] == "models" for file in found) else []


def own_digest(workspace: Workspace) -> str:
    return digest({file.as_posix(): (workspace.root / file).read_bytes().hex() for file in files(workspace)})


def assemble(workspace: Workspace, folder: Path) -> Path:
    """The project to run: ours as it is installed, or a copy in `folder` with the user's files added."""
    own = files(workspace)
    if not own:
        return DBT_PROJECT
    shutil.rmtree(folder, ignore_errors=True)
    for part in FOLDERS:
        shutil.copytree(DBT_PROJECT / part, folder / part, copy_function=shutil.copyfile)
        for path in [folder / part, *(folder / part).rglob("*")]:
            path.chmod(0o755)  # an installed package may be read-only
    text = (DBT_PROJECT / "dbt_project.yml").read_text("utf-8")
    for anchor, config in _CONFIG.items():
        text = text.replace(anchor, anchor + config)
    (folder / "dbt_project.yml").write_text(text, "utf-8")
    for file in own:
        copy = folder.joinpath(file.parts[0], OWN, *file.parts[1:]).with_suffix(file.suffix.lower())
        copy.parent.mkdir(parents=True, exist_ok=True)
        with open_text(workspace.root / file) as stream:
            text = stream.read()
        if copy.suffix in (".yml", ".yaml"):
            with suppress(yaml.YAMLError):  # dbt reports those
                check_yaml(text, workspace.root / file, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        copy.write_text(text, "utf-8")
    return folder


def build(workspace: Workspace, database: Path) -> None:
    """Have dbt build and test the user's models and seeds, if there are any, in a database that holds ours."""
    selectors = sorted({f"path:{file.parts[0]}/{OWN}" for file in files(workspace) if file.parts[0] != "macros"})
    if not selectors:
        return
    project = assemble(workspace, workspace.cache / "project")
    cache = workspace.cache / f"dbt-{digest(str(project))}"  # a parsed project remembers where its seeds were
    arguments = ["build", "--select", *selectors, "--exclude-resource-type", "unit_test"]
    try:
        run_dbt(database.parent, arguments, project, cache)
    except DbtError as error:
        raise _as_input_error(workspace, error) from None


def _as_input_error(workspace: Workspace, error: DbtError) -> InputError:
    """Only the user's files were selected, so the failure is theirs. It names their files, not our copies."""
    message = str(error)
    for folder in FOLDERS:
        message = message.replace(f"{folder}/{OWN}/", f"{workspace.root / folder}/").replace(f" {OWN}/", " ")
    blamed = [Path(path).parts[1:] for path in error.files]
    named = [file for file in files(workspace) if file.parts[1:] in blamed]
    remedy = "\nNothing was published. Correct the file, or move it out of the workspace."
    return InputError(workspace.root / (named[0] if named else "models"), message.strip(), remedy)
