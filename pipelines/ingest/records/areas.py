"""Choosing one area from a download that may hold several."""

from pipelines.ingest.tabular.table import Batch, Table
from warehouse.errors import InputError, listed, suggest


def chosen_area(table: Table, held: list[str]) -> str:
    """The area that the source names, or the only one. `CH` stands for `BZN|CH` where nothing else ends so."""
    wanted = table.source.area
    if not wanted:
        if len(held) > 1:
            raise InputError(table.file, f"it holds several areas: {listed(held)}", "Choose one with `area`.")
        return held[0]
    found = [area for area in held if area == wanted] or [area for area in held if area.endswith(f"|{wanted}")]
    if len(found) != 1:
        raise InputError(table.file, f"there is no area '{wanted}'", suggest(wanted, held))
    return found[0]


def rows_of_area(batch: Batch, column: int | None) -> Batch:
    """The rows of the chosen area, where `column` names each row's."""
    held = [] if column is None else batch.cells[column].drop_nulls().unique(maintain_order=True).to_list()
    if not (held or batch.table.source.area):
        return batch
    area = chosen_area(batch.table, held)
    if column is None:
        return batch
    unnamed_area = held[0] if len(held) == 1 else ""
    return batch.filter(batch.cells[column].fill_null(unnamed_area) == area)
