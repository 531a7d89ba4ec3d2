"""The study's scenario sets and frontiers. docs/study.md describes each key."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from warehouse.study.types import Count, Efficiency, Key, NonNegative, OneOrMore, Positive, Section, Seed, Share

_GENERATED = ("gan", "gaussian", "copula", "bootstrap")


class ScenarioSet(Section):
    method: Literal["gan", "gaussian", "copula", "bootstrap", "history"]
    years: Annotated[int, Field(ge=1, le=1000), Key(only=_GENERATED, affects="scenarios")] = 30
    seed: Annotated[Seed, Key(only=_GENERATED)] = 0
    architecture: Annotated[Literal["dense", "conv"], Key(only="gan")] = "dense"
    preset: Annotated[Literal["narrow", "paper"], Key(only="gan")] = "narrow"
    training_steps: Annotated[int | None, Field(ge=1, le=10_000_000), Key(only="gan")] = None
    block_days: Annotated[int, Field(ge=1, le=365), Key(only="bootstrap")] = 14
    step_hours: Annotated[int, Field(ge=1, le=24), Key(only="history")] = 24

    @property
    def keeps_time(self) -> bool:
        """Whether a day depends on the one before, so that the set has lulls and years of its own."""
        return self.method not in ("gaussian", "copula") and self.architecture != "conv"


_TREES = ("tree", "two_stage")


class Limit(Section):
    """Bounds the MW of the sites that match it. A zone or technology that is left out matches any."""

    zone: str | None = None
    technology: str | None = None
    min_mw: NonNegative | None = None
    max_mw: NonNegative | None = None

    def __str__(self) -> str:
        ends = [
            f"at {end} {mw:,.10g} MW" for end, mw in (("least", self.min_mw), ("most", self.max_mw)) if mw is not None
        ]
        what = f" of '{self.technology}'" if self.technology else ""
        return " and ".join(ends) + what + (f" in '{self.zone}'" if self.zone else "")


STORE_FIGURES = ("annual_cost_usd_per_mw", "annual_cost_usd_per_mwh", "efficiency")


class Storage(Section):
    device: str | None = None
    annual_cost_usd_per_mw: NonNegative | None = None
    annual_cost_usd_per_mwh: NonNegative | None = None
    efficiency: Efficiency | None = None
    mw: NonNegative | None = None
    mwh: NonNegative | None = None
    hours: Positive | None = None


StorageOrDevice = Annotated[Storage | None, BeforeValidator(lambda v: {"device": v} if isinstance(v, str) else v)]


class Frontier(Section):
    risk: Literal["cvar", "variance", "shortfall"] = "cvar"
    method: Literal["tree", "two_stage", "critical_line"] = "tree"
    scenarios: str = "history"
    alpha: Efficiency = 0.05
    mean_weight: Share = 0.0
    window_days: Annotated[int | None, Field(ge=1, le=365), Key(only=_TREES)] = None
    cross_validate: Annotated[bool, Key(affects="validate")] = True

    units: Annotated[dict[str, Count], Key(only=_TREES)] = {}
    total_mw: Positive | None = None
    technologies: Annotated[list[str], OneOrMore] = []
    built: Annotated[dict[str, Count], Key(only=_TREES)] = {}
    continuous: Annotated[bool, Key(only=_TREES)] = False
    radius_km: Annotated[NonNegative | None, Key(only=_TREES)] = None
    limits: Annotated[list[Limit], OneOrMore, Key(only=_TREES)] = []

    demand: Annotated[Positive | str | None, Field(union_mode="left_to_right")] = None  # flat MW, or a source
    shares_met: Annotated[list[Efficiency], OneOrMore] = []
    each_year: bool = False
    storage: StorageOrDevice = None

    points: Annotated[int, Field(ge=1, le=1000), Key(only=_TREES)] = 8
    lcoe_limits_usd_per_mwh: Annotated[list[Positive], OneOrMore, Key(only=_TREES)] = []
    gap: Annotated[float | None, Field(ge=0, lt=1), Key(only=_TREES)] = None
    time_limit_s: Annotated[Positive, Key(only=_TREES)] = 600.0
    solver: Annotated[str | None, Key(only="tree")] = None
    square_deg: Annotated[Positive | dict[str, Positive], Key(only="two_stage")] = 0.1

    min_share: Annotated[Share | dict[str, Share], Key(only="critical_line")] = 0.0
    max_share: Annotated[Share | dict[str, Share], Key(only="critical_line")] = 1.0
    target_means_pu: Annotated[list[Share], OneOrMore, Key(only="critical_line")] = []
