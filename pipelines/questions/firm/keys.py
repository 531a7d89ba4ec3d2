"""The keys of a frontier of firm output."""

from typing import Literal

from pipelines.questions.under_lcoe.keys import LcoeKeys
from warehouse.study.types import Share


class FirmKeys(LcoeKeys):
    """The most output on the worst days, under each limit on LCOE."""

    risk: Literal["cvar"] = "cvar"
    """Asks for firm output. This is the default."""
    mean_weight: Share = 0.0
    """Aim for a blend: this share of mean output, and the rest of firm output."""

    def lake_columns(self) -> dict[str, object]:
        return super().lake_columns() | {"mean_weight": self.mean_weight}
