"""A technology's costs from a table of PyPSA's technology-data, which has a row for each parameter."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ingest.tabular.cells import numbers, optional_names
from pipelines.ingest.tabular.table import Note, as_seen
from pipelines.ingest.tabular.tables import names_any, open_table
from warehouse.errors import InputError, listed, suggest
from warehouse.study.catalog import device_figures
from warehouse.study.schema import Study
from warehouse.study.technologies import CostTable
from warehouse.text import plain

_PARAMETERS = ("investment", "fom", "vom", "lifetime", "discount_rate")
_LABELS = ("unit", "source", "scenario", "financial_case")
# Such as `EUR/kW_e, 2020`, `USD/MWh` or `EUR/kWel/year`. A thermal or a chemical kW is not a generator's.
_MONEY = r"([A-Z]{3})(?:_?\d{4})?/([kM]W)(h?)(?:_?(?:e|el|p|ac|dc))?(/(?:year|yr|a))?(?:, ?\d{4})?"


@dataclass(frozen=True)
class _Row:
    place: str
    parameter: str
    value: float
    currency_year: int | None
    unit: str
    source: str
    scenario: str  # empty where the row holds for all, as is the next
    financial_case: str


def read_costs(study: Study, name: str, file: Path, note: Note) -> dict[str, Any]:
    """The row of the lake's `table_costs`: dollars per kW or MWh, each with its year. dbt does the rest."""
    technology, place = study.technologies[name], study.place("technologies", name, "costs")
    wanted = technology.costs
    assert wanted
    rows, has_mixed_years = _rows_of(
        file, wanted.technology, study.place("technologies", name, "costs", "technology"), note
    )
    label = f"'{name}': {file.name}"
    found = _one_of_each(rows, wanted, place, lambda text: note(f"{label} {text}"))
    if "investment" not in found:
        raise InputError(
            place, f"{file.name} has no investment for '{wanted.technology}'", "Choose another technology."
        )
    costs = _money(found, wanted, place) | _finance(found, wanted, place)
    figures = device_figures(technology)
    if figures["model"] == "pv" and "ATB" in found["investment"].source:
        ratio = figures["dc_ac_ratio"]
        costs |= {key: costs[key] / ratio for key in ("capex_usd_per_kw", "opex_usd_per_kw_year") if key in costs}
        note(f"{label} has NREL's costs per kW of inverter (AC). They are divided by {ratio:g} for a kW of panels.")
    if has_mixed_years and wanted.currency_year is None:
        note(
            f"{label} is read in each row's `currency_year`. Until May 2026, technology-data wrote the year of a "
            "row's source there, though it had inflated all values to one later year. If so, give that year as "
            "`currency_year` under `costs`."
        )
    if "fom" not in found and technology.opex_usd_per_kw_year is None:
        note(f"{label} has no FOM for '{wanted.technology}', so the device's operating cost is used.")
    if technology.fixed_charge_rate is None and None in (costs["discount_rate"], costs["life_years"]):
        note(
            f"{label} does not give one discount rate and a lifetime for '{wanted.technology}', so the device's "
            f"{figures['fixed_charge_rate']:.1%} of capital is charged each year. Set `fixed_charge_rate`, or "
            "`discount_rate` under `costs`."
        )
    if figures["is_offshore"]:
        note(
            f"{label} gives one cost for every depth and distance, and European tables leave out the grid "
            "connection, which `export_capex_usd_per_kw` adds. `capex_factor` alone keeps the device's gradient."
        )
    choice = ", ".join(filter(None, [wanted.technology, wanted.scenario, wanted.financial_case]))
    return costs | {"technology": name, "cost_source": f"{file.name} ({choice})"}


def _rows_of(file: Path, technology: str, place: str, note: Note) -> tuple[list[_Row], bool]:
    """The technology's rows of the parameters that are used, and whether the whole file has several currency years."""
    table = open_table(file, None, note, names_any(["parameter"]))
    if lacking := [name for name in ("technology", "parameter", "value", "unit") if table.find(name) is None]:
        remedy = "Give a table of PyPSA's technology-data, with technology, parameter, value and unit."
        raise InputError(file, f"there is no column '{lacking[0]}' among {listed(table.columns)}", remedy)
    table.has_prose = True  # under `further description`
    whole, year_column = table.whole(), table.find("currency_year")
    technologies = optional_names(whole, table.require("technology"))
    if not (is_wanted := (technologies == as_seen(technology)).fill_null(False)).any():
        remedy = suggest(technology, technologies.drop_nulls().unique(maintain_order=True))
        raise InputError(place, f"{file.name} has no technology '{technology}'", remedy)
    batch = whole.filter(is_wanted)
    columns = {name: table.find(name) for name in ("parameter", *_LABELS)}
    texts = {name: optional_names(batch, i).fill_null("") for name, i in columns.items() if i is not None}
    values = numbers(batch, table.require("value"))
    years = np.full(len(values), np.nan) if year_column is None else numbers(batch, year_column)
    rows = [
        _Row(
            batch.place(i),
            plain(parameter),
            float(values[i]),
            None if np.isnan(years[i]) else int(years[i]),
            *(texts[label][i] if label in texts else "" for label in _LABELS),
        )
        for i, parameter in enumerate(texts["parameter"])
        if plain(parameter) in _PARAMETERS
    ]
    return rows, year_column is not None and whole.cells[year_column].drop_nulls().n_unique() > 1


def _one_of_each(rows: list[_Row], wanted: CostTable, place: str, note: Note) -> dict[str, _Row]:
    """The row of each parameter. Financial cases that differ only in their discount rate leave that one out."""
    for key in ("scenario", "financial_case"):
        rows = _narrowed(rows, key, getattr(wanted, key), place)
    found: dict[str, _Row] = {}
    for parameter in _PARAMETERS:
        same = [row for row in rows if row.parameter == parameter]
        if unusable := [row for row in same if not row.value >= 0]:
            raise InputError(unusable[0].place, "the value is missing or negative", "Correct it, or remove the row.")
        if len({(row.value, row.unit, row.currency_year) for row in same}) <= 1:
            found |= {parameter: same[0]} if same else {}
            continue
        scenarios, cases = (
            sorted({getattr(row, key) for row in same} - {""}) for key in ("scenario", "financial_case")
        )
        if len(scenarios) > 1:
            problem = f"'{wanted.technology}' has {len(scenarios)} scenarios"
            raise InputError(place, problem, f"Add `scenario`: one of {listed(scenarios)}.")
        if len(cases) <= 1:
            problem = f"'{wanted.technology}' has more than one {parameter}, and they differ"
            raise InputError(same[1].place, problem, "Keep one of the rows.")
        if parameter != "discount_rate":
            problem = f"the {parameter} of '{wanted.technology}' depends on the financial case"
            raise InputError(place, problem, f"Add `financial_case`: one of {listed(cases)}.")
        if wanted.discount_rate is None:
            rates = listed(f"{row.financial_case} {row.value:g}" for row in same)
            note(
                f"has a discount rate for each financial case ({rates}). None is used unless `financial_case` chooses."
            )
    return found


def _narrowed(rows: list[_Row], key: str, choice: str | None, place: str) -> list[_Row]:
    """The rows of a scenario or a financial case, and those that hold for all where it has none of its own."""
    if choice is None:
        return rows
    offered = sorted({getattr(row, key) for row in rows} - {""})
    own = [row for row in rows if getattr(row, key).casefold() == choice.casefold()]
    if not own:
        remedy = suggest(choice, offered) if offered else f"Remove `{key}`: this technology has only one."
        raise InputError(place, f"there is no {key} '{choice}' for that technology", remedy)
    settled = {row.parameter for row in own}
    return own + [row for row in rows if not getattr(row, key) and row.parameter not in settled]


def _money(found: dict[str, _Row], wanted: CostTable, place: str) -> dict[str, Any]:
    def year(row: _Row) -> int | None:
        return wanted.currency_year or row.currency_year

    investment, fixed, variable = found["investment"], found.get("fom"), found.get("vom")
    if investment.value == 0:
        raise InputError(investment.place, "the investment is zero", "Correct it, or choose another technology.")
    capex_usd_per_kw = _usd(investment, "kW", wanted, place)
    costs = {"capex_usd_per_kw": capex_usd_per_kw, "capex_dollar_year": year(investment)}
    if fixed and re.fullmatch(r"% ?(/ ?(year|yr|a))?", fixed.unit):
        costs |= {"opex_usd_per_kw_year": fixed.value / 100 * capex_usd_per_kw, "opex_dollar_year": year(investment)}
    elif fixed:
        costs |= {"opex_usd_per_kw_year": _usd(fixed, "kW", wanted, place), "opex_dollar_year": year(fixed)}
    if variable:
        costs |= {"variable_usd_per_mwh": _usd(variable, "MWh", wanted, place), "variable_dollar_year": year(variable)}
    return costs


def _usd(row: _Row, per: str, wanted: CostTable, place: str) -> float:
    """A row's value in dollars per `per`, which is kW or MWh."""
    unit = re.fullmatch(_MONEY, row.unit)
    if not unit or bool(unit[3]) != per.endswith("h") or (unit[4] and row.parameter != "fom"):
        remedy = f"Choose a technology that generates, or give the row in USD/{per} or EUR/{per}."
        raise InputError(row.place, f"the {row.parameter} is in '{row.unit}', and not in money per {per}", remedy)
    value = row.value * {("kW", "MW"): 0.001, ("MWh", "kW"): 1000}.get((per, unit[2]), 1)
    if unit[1] == "USD":
        return value
    if unit[1] != "EUR":
        raise InputError(row.place, f"the {row.parameter} is in {unit[1]}", "Convert it to USD or EUR.")
    if wanted.usd_per_eur is None:
        year = wanted.currency_year or row.currency_year
        remedy = f"Add the exchange rate{f' of {year}' if year else ''} under `costs`, as in `usd_per_eur: 1.1`."
        raise InputError(place, f"the {row.parameter} of '{wanted.technology}' is in EUR ({row.place})", remedy)
    return value * wanted.usd_per_eur


def _finance(found: dict[str, _Row], wanted: CostTable, place: str) -> dict[str, float | None]:
    life, rate = found.get("lifetime"), found.get("discount_rate")
    if life and (life.value < 1 or plain(life.unit) not in ("years", "year", "yr", "a")):
        raise InputError(life.place, f"a lifetime of {life.value:g} {life.unit} cannot be used", "Give it in years.")
    if wanted.discount_rate is not None and life is None:
        problem = f"'{wanted.technology}' has no lifetime over which to apply `discount_rate`"
        raise InputError(place, problem, "Give the technology a `fixed_charge_rate` in its place.")
    discount_rate = wanted.discount_rate
    if rate and discount_rate is None:
        discount_rate = rate.value / 100 if "%" in rate.unit else rate.value
        if discount_rate > 1:
            raise InputError(rate.place, f"a discount rate of {rate.value:g} is no share", "Write 0.07 for 7%.")
    return {"life_years": life.value if life else None, "discount_rate": discount_rate}
