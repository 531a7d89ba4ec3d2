"""The keys of a frontier of firm output."""

from typing import Any, Literal

from pipelines.questions.under_lcoe.keys import LcoeKeys
from warehouse.study.types import NonNegative, Positive, Section, Share

MOST_OVERBUILD = 3  # times the link's rating. Firm output grows with the fleet, so the search needs an end.


class Link(Section):
    """One export link for the whole plan."""

    mw: Positive
    """Its rating. Output above it is curtailed."""
    annual_cost_usd: NonNegative | None = None
    """Its yearly cost, which replaces the devices' own costs of export. By default, with `one_hub`, that of the
    cheapest of the technologies' `export_cables`; otherwise the devices keep their own.
    """


class FirmKeys(LcoeKeys):
    """The most output on the worst days, under each limit on LCOE."""

    risk: Literal["cvar"] = "cvar"
    """Asks for firm output. This is the default."""
    mean_weight: Share = 0.0
    """Aim for a blend: this share of mean output, and the rest of firm output."""
    link: Link | None = None
    """One export link for the whole plan. The fleet then needs no size."""

    @property
    def link_mw(self) -> float | None:
        return self.link.mw if self.link else None

    @property
    def max_total_mw(self) -> float | None:
        """A limit on all sites replaces the usual one."""
        if self.link is None or self.total_mw or self.units:
            return None
        on_all = [limit.max_mw for limit in self.limits if limit.max_mw and not (limit.zone or limit.technology)]
        return min(on_all, default=MOST_OVERBUILD * self.link.mw)

    def site_settings(self) -> dict[str, list[dict[str, Any]]]:
        if self.link is None:
            return {}
        technologies = [name for name, units in self.units.items() if units] or self.technologies
        link = self.link.values_of("mw", "annual_cost_usd")
        return {"links": [link | {"one_hub": self.one_hub, "technologies": technologies}]}

    def lake_columns(self) -> dict[str, object]:
        return super().lake_columns() | {"mean_weight": self.mean_weight}
