"""The keys of a frontier that meets a demand, and the rules that span them."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, field_serializer, field_validator

from pipelines.questions.supply.part_keys import BackupPlant, MarketKeys, Storage, source_before_number
from warehouse.errors import InputError
from warehouse.study.frontier_rules import require_size
from warehouse.study.frontiers import Frontier
from warehouse.study.rules import refuse_keys, require_source
from warehouse.study.schema import Study
from warehouse.study.types import NonNegative, OneOrMore, Share

_ON_HISTORY = "Use a set with `method: history`."


def _as_parts(value: Any) -> Any:
    """One part may stand alone, and a device for a part."""
    if value is None:
        return None
    parts = value if isinstance(value, list) else [value]
    return [{"device": part} if isinstance(part, str) else part for part in parts]


Stores = Annotated[
    list[Storage] | None, BeforeValidator(_as_parts, json_schema_input_type=Storage | str | list[Storage | str])
]
Backups = Annotated[
    list[BackupPlant] | None,
    BeforeValidator(_as_parts, json_schema_input_type=BackupPlant | str | list[BackupPlant | str]),
]


class SupplyKeys(Frontier):
    """The least annual cost of meeting each share of a demand."""

    risk: Literal["shortfall"]
    """Asks for the least cost of a demand."""
    demand: Annotated[NonNegative | str | None, Field(union_mode="left_to_right")] = None
    """A flat number of MW, or a source of demand. 0 is a plant that only sells."""
    shares_met: Annotated[list[Share], OneOrMore] = []
    """The shares of the demand that the fleet is to meet, in place of `points`. 0 asks for the cheapest supply."""
    each_year: bool = False
    """Meet the share in every calendar year."""
    storage: Stores = None
    """The stores. By default there are none."""
    backup: Backups = None
    """Plant that runs at will. By default there is none."""
    market: MarketKeys | None = None
    """Where power is bought and sold. By default, nowhere."""

    needs_fine_steps = True

    _source_before_number = field_validator("demand", mode="wrap")(source_before_number)

    @field_serializer("storage", "backup", mode="wrap")
    def _one_stands_alone(self, parts: Any, dump: SerializerFunctionWrapHandler) -> Any:
        dumped = dump(parts)
        return dumped[0] if dumped and len(dumped) == 1 else dumped

    @property
    def parts(self) -> list[Storage | BackupPlant]:
        """In the order of their `part_number`."""
        return [*(self.storage or []), *(self.backup or [])]

    @property
    def price_source(self) -> str | None:
        return self.market.prices if self.market and isinstance(self.market.prices, str) else None

    def sources_used(self) -> dict[str, str]:
        used = {self.demand: "demand"} if isinstance(self.demand, str) else {}
        return used | {self.price_source: "prices"} if self.price_source else used

    @property
    def has_only_generators(self) -> bool:
        return not (self.parts or self.market)

    def site_settings(self) -> dict[str, list[dict[str, Any]]]:
        tables: dict[str, list[dict[str, Any]]] = {}
        for number, part in enumerate(self.parts):
            table = "store_settings" if isinstance(part, Storage) else "backup_settings"
            tables.setdefault(table, []).append(part.settings() | {"part_number": number})
        return tables

    def lake_columns(self) -> dict[str, object]:
        columns = super().lake_columns() | {"demand" if isinstance(self.demand, str) else "flat_demand_mw": self.demand}
        if self.market:
            columns["prices" if self.price_source else "flat_price_usd_per_mwh"] = self.market.prices
            columns |= self.market.values_of("buy_mw", "sell_mw", "fee_usd_per_mwh")
            columns["bought_co2_t_per_mwh"] = self.market.co2_t_per_mwh
        return columns

    def check(self, study: Study, at: tuple[str, ...]) -> None:
        if self.demand is None:
            remedy = "Add `demand:` with a flat number of MW, or the name of a source with `dataset: demand`."
            raise InputError(study.place(*at), "there is no demand to meet", remedy)
        if isinstance(self.demand, str):
            require_source(study, (*at, "demand"), self.demand, "demand")
        if self.market:
            self.market.check(study, (*at, "market"))
        self._check_set(study, at)
        self._check_shares(study, at)
        self._check_parts(study, at)
        if self.units:
            require_size(study, at, self)

    def _check_set(self, study: Study, at: tuple[str, ...]) -> None:
        if self.sources_used() and study.real_set(self.scenarios) != self.scenarios:
            dated = "a demand" if isinstance(self.demand, str) else "prices"
            problem = f"the days of '{self.scenarios}' are generated, and have no dates to match {dated} to"
            raise InputError(study.place(*at, "scenarios"), problem, _ON_HISTORY)
        if self.storage and not study.keeps_time(self.scenarios):
            problem = f"the set '{self.scenarios}' draws each day on its own, so it has no lulls for a store to bridge"
            raise InputError(study.place(*at, "storage"), problem, _ON_HISTORY)

    def _check_shares(self, study: Study, at: tuple[str, ...]) -> None:
        if self.shares_met:
            refuse_keys(study, at, self, ["points"], "beside `shares_met`")
        if 0 in self.shares_met and not (self.backup or self.market):
            problem = "a share of 0 is met by building nothing"
            remedy = "Ask for more, or add `backup` or a `market` to serve the rest."
            raise InputError(study.place(*at, "shares_met"), problem, remedy)
        if self.demand != 0:
            return
        if not (self.market and self.market.sell_mw):
            remedy = "Give a demand above 0, or add a `market` with `sell_mw`."
            raise InputError(study.place(*at, "demand"), "a demand of 0 is a plant that only sells", remedy)
        unused = {"shares_met": any(self.shares_met), "each_year": self.each_year, "points": self.points > 1}
        refuse_keys(study, at, self, filter(unused.get, unused), "to a plant that only sells, which has one plan")

    def _check_parts(self, study: Study, at: tuple[str, ...]) -> None:
        names = set()
        for place, part in self._placed_parts(at):
            part.check(study, place)
            if part.part in names:
                problem = f"two of the frontier's parts are called '{part.part}'"
                raise InputError(study.place(*place), problem, "Give each a `name` of its own.")
            names.add(part.part)

    def _placed_parts(self, at: tuple[str, ...]) -> Iterator[tuple[tuple[Any, ...], Storage | BackupPlant]]:
        for key in ("storage", "backup"):
            parts = getattr(self, key) or []
            for position, part in enumerate(parts):
                yield (*at, key, position) if len(parts) > 1 else (*at, key), part
