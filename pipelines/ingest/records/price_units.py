"""The currency of a column of prices, and the energy that each is for."""

import re

import polars as pl

from pipelines.ingest.tabular.table import Table
from warehouse.errors import InputError, listed
from warehouse.text import words_of

_CODES = (
    *("usd", "eur", "gbp", "dkk", "sek", "nok", "chf", "pln", "czk", "huf", "ron", "bgn"),
    *("try", "uah", "aud", "nzd", "cad", "mxn", "brl", "jpy", "cny", "inr", "krw", "zar"),
)
_SIGNS = {"R$": "BRL", "A$": "AUD", "C$": "CAD", "NZ$": "NZD", "€": "EUR", "£": "GBP", "¥": "JPY", "$": "USD"}
_WORDS = {
    "euro": "EUR",
    "euros": "EUR",
    "eurocent": "EUR",
    "dollars": "USD",
    "p": "GBP",
    "pence": "GBP",
    "kr": "crowns",
    "rp": "Rp",  # a Swiss cent or an Indonesian rupiah
}
_CROWN_CENTS = r"(?i)(?<![a-z])[öøo]e?re(?![a-z])"
_CENTS_IN_FULL = r"¢|(?<![a-z])((euro|us)?cents?|centimes?|pence)(?![a-z])"
_CENTS_IN_SHORT = r"(?<![a-z])(cts?|c|p)\.?[ _]*(€|eur|usd)?[ _]*(/|per|kwh)"  # alone, CT may be a zone or a clock
_CENTS = f"{_CROWN_CENTS}|{_CENTS_IN_FULL}|{_CENTS_IN_SHORT}"
_KWH = r"(?i)(?<![a-z])kwh(?![a-z])"


def currency_of(label: str) -> str | None:
    named = [code.upper() for code in _CODES if code in words_of(label)]
    named += [currency for sign, currency in _SIGNS.items() if sign in label]
    named += [_WORDS[word] for word in words_of(label) if word in _WORDS]
    named += ["crowns"] if re.search(_CROWN_CENTS, label) else []
    return next(iter(named), None)


def has_price_unit(label: str) -> bool:
    return bool(re.search(r"(?i)(/|per)[ _]?[km]wh", label)) and bool(currency_of(label) or re.search(_CENTS, label))


def to_usd_per_mwh(table: Table, column: int) -> float:
    """What to multiply a column by, before the source's `scale`."""
    label = table.label(column)
    per_mwh = 1000.0 if re.search(_KWH, label) else 1.0
    if re.search(_CENTS, label):
        per_mwh /= 100
    if not re.search(r"(?i)[km]wh", label) and not table.source.states("scale"):
        _note_unit(table, column)
    return per_mwh * _to_usd(table, column, _currency_beside(table) or currency_of(label))


def _note_unit(table: Table, column: int) -> None:
    table.note(
        "unit_assumed",
        f"{table.file.name}: the prices in '{table.columns[column]}' are read as for a MWh. `scale: 1` confirms that, "
        "and `scale: 1000` reads prices for a kWh.",
    )


def _currency_beside(table: Table) -> str | None:
    """ENTSO-E's older exports say EUR in every header, and the true currency in a column."""
    column = table.find("currency")
    held = [] if column is None else table.whole().cells[column].cast(pl.String).drop_nulls().unique().sort().to_list()
    if len(held) > 1:
        remedy = f"Choose one with `keep_rows: {{Currency: {held[0]}}}`."
        raise InputError(table.file, f"its prices are in several currencies: {listed(held)}", remedy)
    return (currency_of(held[0]) or held[0]) if held else None


def _to_usd(table: Table, column: int, currency: str | None) -> float:
    source = table.source
    problem = f"the prices in '{table.columns[column]}' are in {currency}"
    if source.usd_per_eur:
        if currency not in ("EUR", None):
            remedy = (
                "Remove `usd_per_eur`." if currency == "USD" else "Give the rate as `scale`, and not `usd_per_eur`."
            )
            raise InputError(table.file, problem, remedy)
        return source.usd_per_eur
    if currency == "EUR":
        raise InputError(table.file, problem, "Give the exchange rate, as in `usd_per_eur: 1.1`.")
    if currency not in ("USD", None) and not source.states("scale"):
        raise InputError(table.file, problem, f"Give the dollars that one {currency} is worth as `scale`.")
    if currency is None and not source.states("scale"):
        table.note(
            "unit_assumed",
            f"{table.file.name}: '{table.columns[column]}' names no currency, and is read as dollars. `scale: 1` "
            "confirms that, and `usd_per_eur` converts euros.",
        )
    return 1.0
