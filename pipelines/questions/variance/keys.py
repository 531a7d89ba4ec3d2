"""The keys of a frontier of least variance."""

from typing import Annotated, Literal

from pipelines.questions.under_lcoe.keys import LcoeKeys
from warehouse.errors import InputError
from warehouse.study.rules import refuse_keys
from warehouse.study.schema import Study
from warehouse.study.types import Key, OneOrMore, Positive, Share

_NEED_UNITS = (
    *("units", "built", "continuous", "radius_km", "limits"),
    *("points", "lcoe_limits_usd_per_mwh", "window_days", "gap", "time_limit_s"),
)


class VarianceKeys(LcoeKeys):
    """The least variance of output, under each limit on LCOE."""

    risk: Literal["variance"]
    """Asks for the least variance."""
    method: Literal["tree", "two_stage", "critical_line"] = "tree"  # type: ignore[assignment]
    """`tree` is Offing's own search, and the other two are published methods. A critical line has shares and no
    units, so it takes no limits, radius, windows or settings of the search.
    """
    square_deg: Annotated[Positive | dict[str, Positive], Key(only="two_stage")] = 0.1
    """The size of the squares of the first stage: a number, or one for each technology."""
    min_share: Annotated[Share | dict[str, Share], Key(only="critical_line")] = 0.0
    """The least share of the fleet at each site: a number, or one by technology or site."""
    max_share: Annotated[Share | dict[str, Share], Key(only="critical_line")] = 1.0
    """The greatest share at each site, likewise."""
    target_means_pu: Annotated[list[Share], OneOrMore, Key(only="critical_line")] = []
    """Mean capacity factors at which to add plans."""

    def check(self, study: Study, at: tuple[str, ...]) -> None:
        others = self.keys_not_for(self.method)
        if self.method != "tree":
            others.update(("solver", "one_hub"))
        if self.method == "critical_line":
            others.update(_NEED_UNITS)
        refuse_keys(study, at, self, others, f"to `method: {self.method}`")
        if self.method == "two_stage" and self.radius_km is None:
            raise InputError(study.place(*at), "two_stage relaxes the collection radius", "Add `radius_km`.")
        if self.method != "critical_line":
            super().check(study, at)

    @property
    def has_own_folds(self) -> bool:
        return self.is_cross_validated and self.method != "critical_line"
