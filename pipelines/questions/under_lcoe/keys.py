"""The keys of a frontier whose plans each keep a limit on LCOE."""

from typing import Annotated

from pydantic import Field

from warehouse.errors import InputError
from warehouse.study.frontier_rules import require_size
from warehouse.study.frontiers import Frontier
from warehouse.study.rules import refuse_keys
from warehouse.study.schema import Study
from warehouse.study.types import OneOrMore, Positive


class LcoeKeys(Frontier):
    window_days: Annotated[int | None, Field(ge=1, le=365)] = None
    """Measure risk on means over this many days."""
    cross_validate: bool = True
    """Work out what to expect on years that a plan has not seen."""
    lcoe_limits_usd_per_mwh: Annotated[list[Positive], OneOrMore] = []
    """In place of `points`: a limit on LCOE for each plan. Their order numbers the plans."""

    @property
    def is_cross_validated(self) -> bool:
        return self.cross_validate

    def lake_columns(self) -> dict[str, object]:
        return super().lake_columns() | {"window_days": self.window_days}

    def check(self, study: Study, at: tuple[str, ...]) -> None:
        if self.window_days and not study.keeps_time(self.scenarios):
            problem = f"the set '{self.scenarios}' draws each day on its own, so it has no lulls"
            raise InputError(study.place(*at, "window_days"), problem, "Use history, a bootstrap or the default GAN.")
        require_size(study, at, self)
        if self.lcoe_limits_usd_per_mwh:
            refuse_keys(study, at, self, ["points"], "beside `lcoe_limits_usd_per_mwh`")
