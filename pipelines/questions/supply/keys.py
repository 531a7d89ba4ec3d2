"""The keys of a frontier that meets a demand, and the rules that span them."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, ValidatorFunctionWrapHandler, field_validator

from warehouse.errors import InputError
from warehouse.study.catalog import load_storage_devices
from warehouse.study.frontier_rules import require_size
from warehouse.study.frontiers import Frontier
from warehouse.study.rules import refuse_keys, require_known, require_source
from warehouse.study.schema import Study
from warehouse.study.types import Efficiency, NonNegative, OneOrMore, Positive, Section

# Each of a store's keys for capital, and the yearly costs that would override it.
_OVERRIDDEN_BY = {
    "capex_usd_per_kw": ["annual_cost_usd_per_mw"],
    "capex_usd_per_kwh": ["annual_cost_usd_per_mwh"],
    "capex_factor": ["annual_cost_usd_per_mw", "annual_cost_usd_per_mwh"],
}
STORE_FIGURES = ("annual_cost_usd_per_mw", "annual_cost_usd_per_mwh", "efficiency")


class Storage(Section):
    """The store of a frontier that meets a demand."""

    device: str | None = None
    """Start from a built-in store: `battery`."""
    annual_cost_usd_per_mw: NonNegative | None = None
    """The yearly cost of its power rating. Needed without a device."""
    annual_cost_usd_per_mwh: NonNegative | None = None
    """The yearly cost of its energy capacity. Needed without a device."""
    capex_usd_per_kw: NonNegative | None = None
    """Replaces the device's capital cost of power. The device's operating cost and financing stay."""
    capex_usd_per_kwh: NonNegative | None = None
    """Replaces its capital cost of energy capacity, likewise."""
    capex_factor: Annotated[float | None, Field(gt=0, le=100)] = None
    """Multiplies both capital costs, whether they are the device's or your own."""
    efficiency: Efficiency | None = None
    """The share of what it takes that it returns. Needed without a device."""
    mw: NonNegative | None = None
    """Fixes its power rating. A fixed store still counts in the cost."""
    mwh: NonNegative | None = None
    """Fixes its energy capacity."""
    hours: Positive | None = None
    """Fixes its MWh over its MW."""


StorageOrDevice = Annotated[
    Storage | None,
    BeforeValidator(lambda v: {"device": v} if isinstance(v, str) else v, json_schema_input_type=Storage | str),
]


class SupplyKeys(Frontier):
    """The least annual cost of meeting each share of a demand."""

    risk: Literal["shortfall"]
    """Asks for the least cost of a demand."""
    demand: Annotated[Positive | str | None, Field(union_mode="left_to_right")] = None
    """A flat number of MW, or a source of demand."""
    shares_met: Annotated[list[Efficiency], OneOrMore] = []
    """The shares of the demand to meet, in place of `points`."""
    each_year: bool = False
    """Meet the share in every calendar year."""
    storage: StorageOrDevice = None
    """The store. By default there is none."""

    needs_fine_steps = True

    @field_validator("demand", mode="wrap")
    @classmethod
    def _source_before_number(cls, value: Any, otherwise: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        """A source may be named 2030."""
        is_source = isinstance(value, str) and info.context and value in info.context["sources"]
        return value if is_source else otherwise(value)

    def sources_used(self) -> dict[str, str]:
        return {self.demand: "demand"} if isinstance(self.demand, str) else {}

    @property
    def has_only_generators(self) -> bool:
        return self.storage is None

    def site_settings(self) -> dict[str, dict[str, Any]]:
        if self.storage is None:
            return {}
        return {"store_settings": self.storage.values_of("device", *STORE_FIGURES, *_OVERRIDDEN_BY)}

    def lake_columns(self) -> dict[str, object]:
        column = "demand" if isinstance(self.demand, str) else "flat_demand_mw"
        return super().lake_columns() | {column: self.demand}

    def check(self, study: Study, at: tuple[str, ...]) -> None:
        if self.demand is None:
            remedy = "Add `demand:` with a flat number of MW, or the name of a source with `dataset: demand`."
            raise InputError(study.place(*at), "there is no demand to meet", remedy)
        on_history = "Use a set with `method: history`."
        if isinstance(self.demand, str):
            require_source(study, (*at, "demand"), self.demand, "demand")
            if study.real_set(self.scenarios) != self.scenarios:
                problem = f"the days of '{self.scenarios}' are generated, and have no dates to match a demand to"
                raise InputError(study.place(*at, "scenarios"), problem, on_history)
        if self.storage and not study.keeps_time(self.scenarios):
            problem = f"the set '{self.scenarios}' draws each day on its own, so it has no lulls for a store to bridge"
            raise InputError(study.place(*at, "storage"), problem, on_history)
        if self.shares_met:
            refuse_keys(study, at, self, ["points"], "beside `shares_met`")
        if self.storage:
            _check_storage(study, (*at, "storage"), self.storage)
        if self.units:
            require_size(study, at, self)


def _check_storage(study: Study, at: tuple[str, ...], storage: Storage) -> None:
    if None not in (storage.mw, storage.mwh):
        refuse_keys(study, at, storage, ["hours"], "beside both `mw` and `mwh`")
    _check_store_capital(study, at, storage)
    if storage.device:
        require_known(study, (*at, "device"), "store", storage.device, load_storage_devices())
        return
    lacking = [key for key in STORE_FIGURES if getattr(storage, key) is None]
    if lacking:
        remedy = "Give it, even if a cost is 0, or start from the built-in one with `device: battery`."
        raise InputError(study.place(*at), f"the store has no `{lacking[0]}`", remedy)


def _check_store_capital(study: Study, at: tuple[str, ...], storage: Storage) -> None:
    stated = storage.model_dump(exclude_none=True)
    for key, yearly_keys in _OVERRIDDEN_BY.items():
        if key not in stated:
            continue
        rivals = [yearly_key for yearly_key in yearly_keys if yearly_key in stated]
        if rivals:
            problem = f"'{key}' does not apply beside `{rivals[0]}`, which already includes the capital"
            remedy = f"Remove `{key}`, or start from `device: battery` and remove `{'` and `'.join(rivals)}`."
            raise InputError(study.place(*at, key), problem, remedy)
        if storage.device is None:
            problem = f"'{key}' needs a device, whose life and discount rate turn capital into a yearly cost"
            remedy = "Add `device: battery`, or give `annual_cost_usd_per_mw` and `annual_cost_usd_per_mwh` instead."
            raise InputError(study.place(*at, key), problem, remedy)
