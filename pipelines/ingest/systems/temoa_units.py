"""The units of a Temoa database: those that it states, or else PJ, millions and kt.

Temoa converts nothing, so one unit of energy and one of money hold throughout, whatever single rows are labelled.
"""

import re
from collections import Counter
from collections.abc import Sequence

from pipelines.ingest.systems.draft import HOURS_PER_YEAR
from pipelines.ingest.systems.temoa_file import TemoaFile
from warehouse.errors import listed

_PJ = 1e9 / 3600
_MILLION = 1e6
_KT = 1e3
_MMBTU = 0.29307107
_MWH = {
    r"pj|petajoules?": _PJ, r"ej|exajoules?": _PJ * 1e3, r"tj|terajoules?": _PJ / 1e3, r"gj|gigajoules?": _PJ / 1e6,
    r"mj|megajoules?": _PJ / 1e9, r"twh|terawatt.?hours?": 1e6, r"gwh|gigawatt.?hours?": 1e3,
    r"mwh|megawatt.?hours?": 1.0, r"kwh|kilowatt.?hours?": 1e-3, r"mmbtu": _MMBTU, r"tbtu": _MMBTU * 1e6,
    r"quads?": _MMBTU * 1e9, r"ktoe": 11_630.0, r"mtoe": 11_630e3, r"gwa|gwyr?": 8_760e3,
}  # fmt: skip
_MW = {"kw": 1e-3, "mw": 1.0, "gw": 1e3}
_T = {
    r"kt(?:on(?:ne)?s?)?|kilot\w*|gg": _KT,
    r"mt(?:on(?:ne)?s?)?|megat\w*|mmt|tg": 1e6,
    "gt": 1e9,
    r"t|ton(?:ne)?s?": 1.0,
    "kg": 1e-3,
}
_CURRENCY = r"(?:[$€£]|usd|eur(?:os?)?|cad|gbp|dollars?)"
_MONEY = {
    rf".*million.*|mm?{_CURRENCY}.*|.*{_CURRENCY}\d*mm?\d*|.*m[$€].*": _MILLION,
    rf".*billion.*|[bg]n?{_CURRENCY}.*|.*{_CURRENCY}bn?": 1e9,
    rf".*thousand.*|k{_CURRENCY}.*|.*{_CURRENCY}k": 1e3,
    rf"\d*(?:us|ca?)?{_CURRENCY}\d*": 1.0,
}


def _size(text: str, sizes: dict[str, float]) -> float | None:
    """The size of the first unit that is a word of the text. In `ktCO2e`, the gas is no part of it."""
    words = re.sub(r"(?<=[a-z])(?=co2)", " ", text.lower())
    return next((size for unit, size in sizes.items() if re.search(rf"(?<![a-z])(?:{unit})(?![a-z])", words)), None)


def _two_digits(size: float) -> float:
    return float(f"{size:.2g}")


class Units:
    """`mwh` and `usd` in one unit of activity and of money, and `t` in one unit of an emission."""

    def __init__(self, db: TemoaFile) -> None:
        self._db = db
        self._assumed: list[str] = []
        self.mwh = self._energy()
        self.usd = self._money()
        self._t = {name: self._mass(name) for name in sorted(self._emissions())}
        if self._assumed and db.version.rules > 2:  # version 2 has always been read in these units
            db.note("system_assumed", f"it does not state all its units, so {', '.join(self._assumed)}.")

    def t(self, emission: str) -> float:
        return self._t.get(emission, _KT)

    def mw(self, place: str, technology: str) -> float:
        """In one unit of a technology's capacity, whatever that is."""
        return self._db["capacity_to_activity"].get((place, technology), 1) * self.mwh / HOURS_PER_YEAR

    def _emissions(self) -> set[str]:
        return {
            key[1]
            for table in ("emission_activity", "emission_embodied", "emission_end_of_life")
            for key in self._db[table]
        }

    def _settled(
        self, table: str, found: Sequence[tuple[str, float | None, int]], usual: float, otherwise: str
    ) -> float:
        """The size that the rows agree on. `found` has each label, its size if it is known, and its rows."""
        sizes = Counter[float]()
        for _, size, count in found:
            if size is not None:
                sizes[_two_digits(size)] += count
        exact = {_two_digits(size): (size, label) for label, size, _ in found if size is not None}
        if not sizes:
            if found:
                labels = listed(dict.fromkeys(label for label, _, _ in found), 3)
                self._db.note(
                    "system_assumed", f"the unit {labels} of {self._db.name(table)} is not known, so {otherwise}."
                )
            else:
                self._assumed.append(otherwise)
            return usual
        commonest, _ = sizes.most_common(1)[0]
        size, label = exact.get(_two_digits(usual)) or exact[commonest]
        others = [other for _, other in exact.values() if other != label]
        if others:
            self._db.note(
                "system_assumed",
                f"it states both {label} and {listed(others)}. As in Temoa nothing is converted, and {label} holds.",
            )
        return usual if _two_digits(size) == _two_digits(usual) else size

    def _energy(self) -> float:
        """From the demands; else from the commodities, or from what capacity makes and variable costs are paid on."""
        units = self._db.units
        unknown = []
        for table, part in (("demand", 0), ("commodity", 0), ("capacity_to_activity", 0), ("cost_variable", 2)):
            found = [(text, _size(text.partition("/")[part], _MWH), n) for (_, text), n in units[table].items()]
            if any(size for _, size, _ in found) and (table != "cost_variable" or self._db.version.rules > 2):
                return self._settled(table, found, _PJ, "")
            if table == "demand":
                unknown = found
        return self._settled("demand", unknown, _PJ, "energy is taken as PJ")

    def _money(self) -> float:
        """From the costs. $/GJ beside PJ, and $/kW beside GW, are millions too."""
        factors = Counter(self._db["capacity_to_activity"].values()).most_common(1)
        capacity_mw = factors[0][0] * self.mwh / HOURS_PER_YEAR if factors else None
        found = []
        for table in ("cost_invest", "cost_variable"):
            for (_, text), count in self._db.units[table].items():
                top, _, bottom = text.lower().replace(" ", "").partition("/")
                usd = next((size for unit, size in _MONEY.items() if re.fullmatch(unit, top)), None)
                unit_mw = None if bottom[2:3] == "h" else _MW.get(bottom[:2])  # kW, and not kWh
                if usd and table == "cost_variable":
                    usd *= self.mwh / (_size(bottom, _MWH) or self.mwh)
                elif usd and usd != _MILLION and capacity_mw and unit_mw:
                    usd *= _two_digits(capacity_mw / unit_mw)  # 31.5 PJ a year is meant as one GW
                found.append((text, usd, count))
        return self._settled("cost_invest", found, _MILLION, "money is taken as millions")

    def _mass(self, emission: str) -> float:
        """From its limits, the list of commodities, or its rates."""
        for table in ("limit_emission", "commodity", "emission_activity"):
            found = []
            for (name, text), count in self._db.units[table].items():
                if name != emission:
                    continue
                top, _, bottom = text.partition("/")
                size_t = _size(top, _T)
                if size_t:
                    found.append((text, size_t * self.mwh / (_size(bottom, _MWH) or self.mwh), count))
            if found:
                return self._settled(table, found, _KT, "")
        unknown = [(text, None, n) for (name, text), n in self._db.units["limit_emission"].items() if name == emission]
        return self._settled("limit_emission", unknown, _KT, f"{emission} is taken as kt")
