"""`offing init`: writing a study to start from, either the commented template or one for some files."""

from pathlib import Path

from cli.source_keys import files_and_keys
from warehouse.errors import InputError
from warehouse.side_files import is_data
from warehouse.study.sources import Keys
from warehouse.text import printable

_DATA_SUFFIXES = (".csv", ".nc", ".nc4", ".epw", ".parquet", ".grib", ".xlsx", ".shp", ".gdb", ".tif")
_HEAD = """# An Offing study. Paths are relative to this file. Run it with: offing run {file}
# The devices and the fleet's size are only a start: `offing catalog` lists the devices.
"""


def init(words: list[str], output: Path | None) -> None:
    """A lone path that is no data file, and is not named like one, says where to write the template."""
    paths, keys = files_and_keys(words)
    if not paths:
        raise InputError("offing init", "the options belong to no file", "Name a data file before them.")
    first = paths[0]
    if (
        len(paths) == 1
        and not keys
        and (
            first.suffix.lower() in (".yaml", ".yml") or not (is_data(first) or first.suffix.lower() in _DATA_SUFFIXES)
        )
    ):
        paths = []
        output = output or first
    file = output or Path("study.yaml")
    file = file / "study.yaml" if file.is_dir() else file
    if file.exists():
        raise InputError(
            file, "it cannot be written (File exists)", "Name another file" + " with -o" * bool(paths) + "."
        )
    text, advice = _for_files(paths, keys, file) if paths else (_template(), "Point its sources at your files, then")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except OSError as error:
        raise InputError(file, f"it cannot be written ({error.strerror})", "Name another file.") from None
    print(printable(f"Wrote {file}. {advice}: offing run {file}"))


def _template() -> str:
    return Path(__file__).with_name("new_study.yaml").read_text(encoding="utf-8")


def _for_files(paths: list[Path], keys: dict[Path, Keys], file: Path) -> tuple[str, str]:
    """The study's text, and what is left for the user to do."""
    import yaml

    from pipelines.ingest.inspection.step import inspect_files
    from pipelines.ingest.inspection.study_draft import draft_study, fit_demands

    summaries = inspect_files(paths, keys)
    failed = next((summary for summary in summaries if summary.is_unreadable or not summary.entry), None)
    if failed:
        problem = " ".join(failed.lacks) or "no study can use it as it is"
        problem = problem.removeprefix(f"{failed.title}: ")
        raise InputError(failed.title, problem, "`offing inspect` says more. Nothing was written.")
    lacks = [lack for summary in summaries for lack in summary.lacks]
    notes = "".join(f"# {line}\n" for lack in lacks for line in printable(f"To fill in: {lack}").splitlines())
    warnings = [warning for summary in summaries for warning in summary.warnings]
    warnings += [check.message for summary in summaries for check in summary.checks if check.has_failed]
    warnings += fit_demands(summaries)
    study = draft_study(summaries, file)
    if not any(given.get("timezone") == study["day_timezone"] for given in keys.values()):
        warnings.append("`day_timezone` is a guess: the sun's time at the sites, or UTC where they have no place.")
    if any("capex_usd_per_kw" in keys for keys in study.get("technologies", {}).values()):
        warnings.append(
            "the turbine's costs are those of a typical site. With a bathymetry and a coastline, remove them, and they "
            "follow each site's depth and distance."
        )
    if "supply" in study.get("frontiers", {}) and "prices" in study["sources"]:
        warnings.append("`supply` buys nothing yet. To let it, add `market: {prices: prices, buy_mw: MW}`.")
    notes += "".join(f"# {line}\n" for text in warnings for line in printable(f"To check: {text}").splitlines())
    text = "\n".join(
        yaml.safe_dump({key: study[key]}, sort_keys=False, allow_unicode=True, width=1000) for key in study
    )
    advice = "Replace its words in capitals, as its comments say, then" if lacks else "Look it over, then"
    if "frontiers" not in study:
        advice = "It has nothing to build yet. Add weather and a technology, or capacity factors, then"
    return _HEAD.format(file=printable(file.name).replace("\n", " ")) + notes + text, advice
