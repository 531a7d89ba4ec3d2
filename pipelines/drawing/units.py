"""The units in which results are told. Tables are always in MW, MWh and dollars."""

from dataclasses import dataclass, replace

import yaml

from pipelines.drawing.charts import Rows, fixed, number
from warehouse.database import Connection, rows

_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£", "INR": "₹"}
_SMALL_MW = 1


@dataclass(frozen=True)
class Unit:
    """Each method takes values in the tables' unit, and None for a missing one."""

    name: str
    size: float = 1.0  # in the tables' unit

    def __str__(self) -> str:
        return self.name

    def of(self, value: float | None) -> float | None:
        return None if value is None else value / self.size

    def cell(self, value: float | None, digits: int = 3, sign: str = "") -> str:
        return number(self.of(value), digits, sign)

    def fixed(self, value: float | None, form: str = ",.2f") -> str:
        return fixed(self.of(value), form)

    def text(self, value: float | None, digits: int = 3, sign: str = "") -> str:
        return f"{self.cell(value, digits, sign)} {self.name}"

    def rows(self, found: Rows, *columns: str) -> Rows:
        """For a chart: with these columns in this unit."""
        return [row | {column: self.of(row[column]) for column in columns} for row in found]


@dataclass(frozen=True)
class Units:
    currency: str = "USD"
    usd_per_unit: float = 1.0
    is_small: bool = False  # a building's plans, which read in kW and whole money

    def for_sizes(self, sizes_mw: list[float]) -> "Units":
        """Those in which to tell of plans with these ratings."""
        return replace(self, is_small=0 < max(sizes_mw, default=0) < _SMALL_MW)

    @property
    def power(self) -> Unit:
        return Unit("kW", 1e-3) if self.is_small else Unit("MW")

    @property
    def energy(self) -> Unit:
        return Unit("kWh", 1e-3) if self.is_small else Unit("MWh")

    @property
    def yearly_energy(self) -> Unit:
        return Unit("MWh") if self.is_small else Unit("GWh", 1e3)

    @property
    def coin(self) -> Unit:
        return Unit(_SYMBOLS.get(self.currency, self.currency), self.usd_per_unit)

    @property
    def price(self) -> Unit:
        return Unit(f"{self.coin}/MWh", self.usd_per_unit)

    @property
    def budget(self) -> Unit:
        """For a column of whole plans' costs."""
        if self.is_small:
            return self.coin
        return Unit(f"M{self.coin}" if self.currency in _SYMBOLS else f"million {self.coin}", 1e6 * self.usd_per_unit)

    def money(self, usd: float, digits: int = 3) -> str:
        """Such as $1.20 billion, $12.3 million or $950."""
        amount = abs(usd) / self.usd_per_unit
        for size, word in ((1e9, "billion"), (1e6, "million")):
            if amount >= size:
                return self._signed(usd, f"{number(amount / size, digits)} {word}")
        return self._signed(usd if amount >= 0.5 else 0, f"{amount:,.0f}")

    def cents(self, usd: float) -> str:
        return self._signed(usd, f"{abs(usd) / self.usd_per_unit:,.2f}")

    def _signed(self, usd: float, digits: str) -> str:
        symbol = _SYMBOLS.get(self.currency, f"{self.currency}\N{NO-BREAK SPACE}")
        return f"\N{MINUS SIGN}{symbol}{digits}" if usd < 0 else f"{symbol}{digits}"

    def of_column(self, column: str) -> Unit:
        """By the unit in a column's name."""
        by_ending = {"_usd_per_mwh": self.price, "_usd": self.coin, "_mwh": self.energy, "_mw": self.power}
        stem = column.removesuffix("_served").removesuffix("_p05").removesuffix("_p95")
        return next((unit for ending, unit in by_ending.items() if stem.endswith(ending)), Unit(""))

    @property
    def rate(self) -> str:
        """A sentence that states it. Empty for dollars."""
        if self.currency == "USD":
            return ""
        rate = f"Money is in {self.currency}, at {self.usd_per_unit:g} US dollars each."
        return f"{rate} The warehouse and the warnings keep dollars."


def stated_study(connection: Connection) -> dict:
    """The published study's keys. The first release kept none."""
    (study,) = rows(connection, "from study")
    return yaml.load(study.get("settings") or "{}", getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def study_units(connection: Connection) -> Units:
    currency = stated_study(connection).get("currency")
    return Units(currency["code"], currency["usd_per_unit"]) if currency else Units()
