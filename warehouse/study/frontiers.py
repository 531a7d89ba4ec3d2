"""The study's scenario sets and frontiers."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import Field

from warehouse.study.types import Count, Efficiency, Key, NonNegative, OneOrMore, Positive, Section, Seed

_GENERATED = ("gan", "gaussian", "copula", "bootstrap")


class ScenarioSet(Section):
    """Weather to plan on or to check on, real or generated."""

    method: Literal["gan", "gaussian", "copula", "bootstrap", "history"]
    """How the set is made. `history` gives the real record at another step."""
    years: Annotated[int, Field(ge=1, le=1000), Key(only=_GENERATED)] = 30
    """How many years to generate."""
    seed: Annotated[Seed, Key(only=_GENERATED)] = 0
    """The same seed gives the same years on the same machine."""
    architecture: Annotated[Literal["dense", "conv"], Key(only="gan")] = "dense"
    """`dense` draws whole years. `conv` is the published network, which draws each day on its own."""
    preset: Annotated[Literal["narrow", "paper"], Key(only="gan")] = "narrow"
    """The size of the `conv` network."""
    corrections: Annotated[bool, Key(only="gan")] = True
    """With `false`, the `conv` network learns and draws capacity factors as published, without Offing's corrections."""
    training_steps: Annotated[int | None, Field(ge=1, le=10_000_000), Key(only="gan")] = None
    """How long to train. By default 1,500 steps, or 2,000 for `narrow` and 88,400 for `paper`."""
    block_days: Annotated[int, Field(ge=1, le=365), Key(only="bootstrap")] = 14
    """The length of each run of real days."""
    step_hours: Annotated[int, Field(ge=1, le=24), Key(only="history")] = 24
    """The length of a step, which must divide 24. A source with a longer step repeats its values."""

    @property
    def keeps_time(self) -> bool:
        """Whether a day depends on the one before, so that the set has lulls and years of its own."""
        return self.method not in ("gaussian", "copula") and self.architecture != "conv"


class Limit(Section):
    """Bounds the MW of the sites that match it. A zone or technology that is left out matches any."""

    zone: str | None = None
    """The zone of the sites that count."""
    technology: str | None = None
    """Their technology."""
    min_mw: NonNegative | None = None
    """The least that they must hold together."""
    max_mw: NonNegative | None = None
    """The most that they may hold together."""

    def __str__(self) -> str:
        ends = [
            f"at {end} {mw:,.10g} MW" for end, mw in (("least", self.min_mw), ("most", self.max_mw)) if mw is not None
        ]
        what = f" of '{self.technology}'" if self.technology else ""
        return " and ".join(ends) + what + (f" in '{self.zone}'" if self.zone else "")


class Frontier(Section):
    """A list of plans, from the cheapest to the firmest. Each question takes these keys, and adds its own."""

    risk: str
    """The question that it answers."""
    method: Literal["tree"] = "tree"
    """`tree` is Offing's own search."""
    scenarios: str = "history"
    """The set to plan on."""
    alpha: Efficiency = 0.05
    """The share of the time that counts as the worst. What finance calls 95% CVaR is 0.05 here."""

    units: dict[str, Count] = {}
    """How many units of each technology to place, such as `{wind: 40}`."""
    total_mw: Positive | None = None
    """In place of `units`: the size of the fleet, in whatever mix is best."""
    technologies: Annotated[list[str], OneOrMore] = []
    """Without `units`, the technologies that may be used. By default, all."""
    built: dict[str, Count] = {}
    """Units that are already there, as `{SITE_ID: COUNT}`."""
    continuous: bool = False
    """Allow parts of units."""
    radius_km: NonNegative | None = None
    """All units of a technology must stand this near to one of its sites."""
    one_hub: bool = False
    """All technologies must stand within `radius_km` of the same site."""
    limits: Annotated[list[Limit], OneOrMore] = []
    """Bounds on the MW in a zone or of a technology."""

    points: Annotated[int, Field(ge=1, le=1000)] = 8
    """How many plans to find."""
    gap: Annotated[float | None, Field(ge=0, lt=1)] = None
    """How near to the best a plan must be proven. By default 0.01; if continuous and without a radius, 0.000001, or
    0.0001 for a demand.
    """
    time_limit_s: Positive = 600.0
    """The longest search for each plan."""
    solver: str | None = None
    """The name of a Pyomo solver, to use in place of Offing's own. Never a path."""

    needs_fine_steps: ClassVar[bool] = False  # whether daily means would mislead it

    @classmethod
    def own_risk(cls) -> str:
        (risk,) = get_args(cls.model_fields["risk"].annotation)
        return str(risk)

    @classmethod
    def of(cls, written: Any, sources: Collection[str]) -> Self:
        """From its keys as they were written, in a study that has these sources."""
        return cls.model_validate(written, context={"sources": sources})

    def check(self, study: Any, at: tuple[str, ...]) -> None:
        """The question's own rules that span several keys. `at` is where the frontier stands in the study."""

    def sources_used(self) -> dict[str, str]:
        """The sources that it names, each with the reader that it must have."""
        return {}

    @property
    def is_cross_validated(self) -> bool:
        return False

    @property
    def has_own_folds(self) -> bool:
        """Whether its cross-validation solves whole frontiers, which need nothing of its plans."""
        return self.is_cross_validated

    @property
    def link_mw(self) -> float | None:
        """The rating above which its fleet's output is curtailed."""
        return None

    @property
    def max_total_mw(self) -> float | None:
        """The most that its fleet may be, where the study leaves the size open and nothing else bounds it."""
        return None

    @property
    def has_only_generators(self) -> bool:
        """Whether its plans are whole without anything else, such as a store."""
        return True

    def site_settings(self) -> dict[str, list[dict[str, Any]]]:
        """Its rows of any of the lake's tables from which dbt works out figures before it is solved."""
        return {}

    def lake_columns(self) -> dict[str, object]:
        """Its row of the lake's table `frontiers`."""
        stated = self.model_dump_json(exclude_unset=True)
        own = self.values_of("risk", "method", "alpha", "radius_km", "one_hub", "link_mw", "max_total_mw")
        return own | {"mean_weight": 0.0, "settings": stated}


FrontierKinds = Mapping[str, type[Frontier]]  # each question's keys by its risk. The first is the default.
