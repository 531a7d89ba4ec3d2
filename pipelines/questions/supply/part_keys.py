"""The keys of a supply's stores, backup plant and market, and the rules that span them."""

from typing import Annotated, Any

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, field_validator

from warehouse.errors import InputError, listed
from warehouse.study.catalog import load_backup_devices, load_storage_devices
from warehouse.study.rules import refuse_keys, require_known, require_source
from warehouse.study.schema import Study
from warehouse.study.types import Efficiency, NonNegative, Positive, Section

# Each of a store's keys for capital, and the yearly costs that would override it.
_OVERRIDDEN_BY = {
    "capex_usd_per_kw": ["annual_cost_usd_per_mw"],
    "capex_usd_per_kwh": ["annual_cost_usd_per_mwh"],
    "capex_factor": ["annual_cost_usd_per_mw", "annual_cost_usd_per_mwh", "annual_cost_usd_per_charge_mw"],
}
_NEEDED_OF_STORE = ("annual_cost_usd_per_mw", "annual_cost_usd_per_mwh", "efficiency")
_NEEDED_OF_BACKUP = ("annual_cost_usd_per_mw", "usd_per_mwh")
STORE_FIGURES = (*_NEEDED_OF_STORE, "annual_cost_usd_per_charge_mw", "discharge_efficiency", "loss_per_hour", "cyclic")
Name = Annotated[str, Field(min_length=1)]


def source_before_number(value: Any, otherwise: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    """A source may be named 2030."""
    is_source = isinstance(value, str) and info.context and value in info.context["sources"]
    return value if is_source else otherwise(value)


class Storage(Section):
    """A store of a frontier that meets a demand."""

    name: Name | None = None
    """What the results call it. By default, its device."""
    device: str | None = None
    """Start from a built-in store: `battery` or `hydrogen`."""
    annual_cost_usd_per_mw: NonNegative | None = None
    """The yearly cost of its power rating, on what it delivers. Needed without a device."""
    annual_cost_usd_per_mwh: NonNegative | None = None
    """The yearly cost of its energy capacity. Needed without a device."""
    annual_cost_usd_per_charge_mw: NonNegative | None = None
    """Gives charging a rating of its own, on what it draws, at this yearly cost."""
    capex_usd_per_kw: NonNegative | None = None
    """Replaces the device's capital cost of power. The device's operating cost and financing stay."""
    capex_usd_per_kwh: NonNegative | None = None
    """Replaces its capital cost of energy capacity, likewise."""
    capex_factor: Annotated[float | None, Field(gt=0, le=100)] = None
    """Multiplies all its capital costs, whether they are the device's or your own."""
    efficiency: Efficiency | None = None
    """The share of what it draws that it stores. Needed without a device."""
    discharge_efficiency: Efficiency | None = None
    """The share of what leaves the store that it delivers. By default 1, or the device's."""
    loss_per_hour: Annotated[float | None, Field(ge=0, lt=1)] = None
    """The share of what it holds that leaks away in an hour. By default 0."""
    cyclic: bool | None = None
    """Whether it ends the record as it began it, at the best level. Otherwise it starts empty."""
    mw: NonNegative | None = None
    """Fixes its power rating. A fixed store still counts in the cost."""
    mwh: NonNegative | None = None
    """Fixes its energy capacity."""
    charge_mw: NonNegative | None = None
    """Fixes its rating for charging, where it has one."""
    hours: Positive | None = None
    """Fixes its MWh over its MW."""

    @property
    def part(self) -> str:
        return self.name or self.device or "store"

    def settings(self) -> dict[str, Any]:
        return self.values_of("part", "device", *STORE_FIGURES, *_OVERRIDDEN_BY)

    def check(self, study: Study, at: tuple[Any, ...]) -> None:
        if None not in (self.mw, self.mwh):
            refuse_keys(study, at, self, ["hours"], "beside both `mw` and `mwh`")
        self._check_capital(study, at)
        _require_figures(study, at, self, "store", _NEEDED_OF_STORE, load_storage_devices())
        has_own_rating = self.device and load_storage_devices()[self.device]["capex_usd_per_charge_kw"]
        if self.annual_cost_usd_per_charge_mw is None and not has_own_rating and self.charge_mw is not None:
            remedy = "Add `annual_cost_usd_per_charge_mw`, even if it is 0; or fix `mw`, which then serves both ways."
            raise InputError(study.place(*at, "charge_mw"), "the store has no rating for charging alone", remedy)

    def _check_capital(self, study: Study, at: tuple[Any, ...]) -> None:
        stated = self.model_dump(exclude_none=True)
        for key, yearly_keys in _OVERRIDDEN_BY.items():
            if key not in stated:
                continue
            rivals = [yearly_key for yearly_key in yearly_keys if yearly_key in stated]
            if rivals:
                problem = f"'{key}' does not apply beside `{rivals[0]}`, which already includes the capital"
                remedy = f"Remove `{key}`, or start from `device: battery` and remove `{'` and `'.join(rivals)}`."
                raise InputError(study.place(*at, key), problem, remedy)
            if self.device is None:
                problem = f"'{key}' needs a device, whose life and discount rate turn capital into a yearly cost"
                remedy = (
                    "Add `device: battery`, or give `annual_cost_usd_per_mw` and `annual_cost_usd_per_mwh` instead."
                )
                raise InputError(study.place(*at, key), problem, remedy)


class BackupPlant(Section):
    """Plant that runs at will. What it makes does not count towards the share met."""

    name: Name | None = None
    """What the results call it. By default, its device."""
    device: str | None = None
    """Start from built-in plant: `diesel` or `gas_turbine`."""
    annual_cost_usd_per_mw: NonNegative | None = None
    """The yearly cost of its rating. Needed without a device."""
    usd_per_mwh: NonNegative | None = None
    """The cost of running it, with its fuel and any price of carbon. Needed without a device."""
    co2_t_per_mwh: Annotated[float | None, Field(ge=0, le=5)] = None
    """Its emissions, in tonnes."""
    mw: NonNegative | None = None
    """Fixes its rating. Fixed plant still counts in the cost."""

    @property
    def part(self) -> str:
        return self.name or self.device or "backup"

    def settings(self) -> dict[str, Any]:
        return self.values_of("part", "device", *_NEEDED_OF_BACKUP, "co2_t_per_mwh")

    def check(self, study: Study, at: tuple[Any, ...]) -> None:
        _require_figures(study, at, self, "backup plant", _NEEDED_OF_BACKUP, load_backup_devices())


class MarketKeys(Section):
    """A connection to a market. What is bought does not count towards the share met."""

    prices: Annotated[float | str, Field(union_mode="left_to_right")]
    """A flat price in dollars a MWh, or a source of prices."""
    buy_mw: NonNegative = 0
    """The most that may be bought."""
    sell_mw: NonNegative = 0
    """The most that may be sold."""
    fee_usd_per_mwh: NonNegative = 0
    """What a purchase costs on top of the price, such as network charges."""
    co2_t_per_mwh: Annotated[float | None, Field(ge=0, le=5)] = None
    """The emissions of what is bought, in tonnes."""

    _source_before_number = field_validator("prices", mode="wrap")(source_before_number)

    def check(self, study: Study, at: tuple[Any, ...]) -> None:
        if isinstance(self.prices, str):
            require_source(study, (*at, "prices"), self.prices, "prices")
        if not (self.buy_mw or self.sell_mw):
            remedy = "Give the connection's limits as `buy_mw`, `sell_mw` or both."
            raise InputError(study.place(*at), "nothing may be bought or sold", remedy)
        if not self.states("buy_mw"):
            refuse_keys(study, at, self, ["fee_usd_per_mwh", "co2_t_per_mwh"], "without `buy_mw`")


def _require_figures(
    study: Study,
    at: tuple[Any, ...],
    part: Storage | BackupPlant,
    noun: str,
    needed: tuple[str, ...],
    devices: dict[str, dict[str, str]],
) -> None:
    if part.device:
        require_known(study, (*at, "device"), noun, part.device, devices)
        return
    lacking = [key for key in needed if getattr(part, key) is None]
    if lacking:
        choices = listed(f"`device: {device}`" for device in devices)
        remedy = f"Give it, even if a cost is 0, or start from a built-in one: {choices}."
        raise InputError(study.place(*at), f"the {noun} has no `{lacking[0]}`", remedy)
