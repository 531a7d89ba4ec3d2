"""Exporting a frontier of least variance."""

from typing import Any

from pipelines.questions.export import Export
from warehouse.database import Connection


def export_for(connection: Connection, frontier: dict[str, Any]) -> Export:
    kind = LineExport if frontier["method"] == "critical_line" else Export
    return kind(connection, frontier)


class LineExport(Export):
    """A critical line has no limits to tell its plans apart, so the firmest stands for it."""

    has_model = False
    merit = "cvar_mw"
