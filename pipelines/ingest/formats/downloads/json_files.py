"""Providers' JSON, as the tables that their CSV would be."""

import json
from pathlib import Path
from typing import Any

import pyarrow as pa

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.tabular.arrow_table import ArrowTable
from warehouse.errors import InputError
from warehouse.text import binary_kind, open_text


def load_json(file: Path) -> Any:
    """The file's value, or None if it is not JSON."""
    if binary_kind(file):
        return None
    with open_text(file) as text:
        if text.read(200).lstrip()[:1] not in ("{", "["):
            return None
        text.seek(0)
        try:
            return json.loads(text.read().lstrip("\ufeff"))
        except json.JSONDecodeError as error:
            raise InputError(
                f"{file}, line {error.lineno}", f"the JSON is damaged ({error.msg})", "Download it again."
            ) from None


def as_table(file: Path, columns: dict[str, list[Any]], units: dict[str, str], reading: Reading) -> ArrowTable:
    try:
        table = ArrowTable(file, reading.source, reading.note, pa.table(columns))
    except pa.ArrowException as error:
        raise InputError(file, f"its series do not make a table ({error})", "Download it again.") from None
    table.units = [units.get(name, "") for name in table.columns]
    return table
