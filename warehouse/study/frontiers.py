"""The study's scenario sets and frontiers. docs/study.md describes each key."""

from typing import Annotated, Literal

from pydantic import Field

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


class Frontier(Section):
    risk: Literal["cvar", "variance"] = "cvar"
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

    points: Annotated[int, Field(ge=1, le=1000), Key(only=_TREES)] = 8
    lcoe_limits_usd_per_mwh: Annotated[list[Positive], OneOrMore, Key(only=_TREES)] = []
    gap: Annotated[float | None, Field(ge=0, lt=1), Key(only=_TREES)] = None
    time_limit_s: Annotated[Positive, Key(only=_TREES)] = 600.0
    solver: Annotated[str | None, Key(only="tree")] = None
    square_deg: Annotated[Positive | dict[str, Positive], Key(only="two_stage")] = 0.1

    min_share: Annotated[Share | dict[str, Share], Key(only="critical_line")] = 0.0
    max_share: Annotated[Share | dict[str, Share], Key(only="critical_line")] = 1.0
    target_means_pu: Annotated[list[Share], OneOrMore, Key(only="critical_line")] = []
