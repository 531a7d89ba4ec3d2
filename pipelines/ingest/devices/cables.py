"""A user's tables of export cables."""

from pathlib import Path
from typing import Any

from pipelines.ingest.tabular.cells import names, within
from pipelines.ingest.tabular.tables import names_any, open_table
from warehouse.errors import InputError
from warehouse.notes import Warn

_BOTH = {"voltage_kv": (1, 2000), "r_ohm_km": (0, 10), "cost_usd_m": (1, 1e5)}
_AC = {"rating_mva": (1, 1e4), "c_uf_km": (1e-3, 10), "l_mh_km": (1e-3, 10)}
_DC = {"rating_mw": (1, 1e4)}


def read_cables(files: list[Path], note: Warn) -> list[dict[str, Any]]:
    """A table with `rating_mva` lists AC cables; one with `rating_mw`, DC pairs."""
    rows = []
    for file in files:
        table = open_table(file, None, note, names_any(["voltage_kv"]))
        is_ac = table.find("rating_mw") is None or table.find("rating_mva") is not None
        mode = "AC" if is_ac else "DC"
        batch = table.whole()
        ranges = _BOTH | (_AC if is_ac else _DC)
        columns = {
            name.replace("_mva", "_mw"): within(batch, table.require(name), low, high, "Check its unit.", required=True)
            for name, (low, high) in ranges.items()
        }
        id_column = table.find("cable")
        ids = range(len(batch.lines)) if id_column is None else names(batch, id_column)
        if str(ids[-1]).lower() in ("total", "totals", "sum"):
            raise InputError(batch.place(len(ids) - 1), "this row is a total, not a cable", "Remove it.")
        rows += [
            {"mode": mode, "cable": str(cable)} | {name: values[i] for name, values in columns.items()}
            for i, cable in enumerate(ids)
        ]
    return rows
