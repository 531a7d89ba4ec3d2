"""A technology's costs from a table of PyPSA's technology-data, which has a row for each parameter."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ingest.devices.cost_units import Rating, Unit, parse_unit, rating_of
from pipelines.ingest.tabular.cells import numbers, optional_names
from pipelines.ingest.tabular.table import as_seen
from pipelines.ingest.tabular.tables import names_any, open_table
from warehouse.errors import InputError, listed, suggest
from warehouse.notes import Warn, prefixed
from warehouse.study.catalog import DeviceFigures
from warehouse.study.schema import Study
from warehouse.study.technologies import CostTable
from warehouse.text import plain

_PARAMETERS = ("investment", "fom", "vom", "lifetime", "discount_rate")
_LABELS = ("unit", "source", "further_description", "scenario", "financial_case")


@dataclass(frozen=True)
class _Row:
    place: str
    parameter: str
    value: float
    currency_year: int | None
    unit: str
    source: str
    description: str
    scenario: str  # empty where the row holds for all, as is the next
    financial_case: str


def read_costs(study: Study, name: str, file: Path, note: Warn) -> dict[str, Any]:
    """The row of the lake's `table_costs`: dollars per kW (DC, for PV) or MWh, each with its year."""
    technology = study.technologies[name]
    place = study.place("technologies", name, "costs")
    wanted = technology.costs
    assert wanted
    rows, has_mixed_years = _rows_of(
        file, wanted.technology, study.place("technologies", name, "costs", "technology"), note
    )
    label = f"'{name}': {file.name}"
    found = _one_of_each(rows, wanted, place, prefixed(note, f"{label} "))
    if "investment" not in found:
        raise InputError(
            place, f"{file.name} has no investment for '{wanted.technology}'", "Choose another technology."
        )
    figures = DeviceFigures(technology)
    dc_kw = _dc_kw(found, wanted.technology, figures, prefixed(note, f"{label} "))
    costs = _money(found, dc_kw, wanted, place) | _finance(found, wanted, place)
    # technology-data's own mark on NREL's rows, which gives them away in a table cut down to those.
    is_from_us_table = found["investment"].source.startswith("NREL/ATB-")
    if (has_mixed_years or is_from_us_table) and wanted.currency_year is None:
        note(
            "cost_table_assumed",
            f"{label} is read in each row's `currency_year`. technology-data inflates all values to one year (2025 "
            "since its version 0.14, and 2020 before), but writes the year of a row's source there: for dollars, and "
            "until May 2026 for euros too. If this table is one of those, give that one year as `currency_year` "
            "under `costs`.",
        )
    if "fom" not in found and technology.opex_usd_per_kw_year is None:
        note(
            "cost_table_assumed",
            f"{label} has no FOM for '{wanted.technology}', so the device's operating cost is used.",
        )
    if technology.fixed_charge_rate is None and None in (costs["discount_rate"], costs["life_years"]):
        note(
            "cost_table_assumed",
            f"{label} does not give one discount rate and a lifetime for '{wanted.technology}', so the device's "
            f"{figures['fixed_charge_rate']:.1%} of capital is charged each year. Set `fixed_charge_rate`, or "
            "`discount_rate` under `costs`.",
        )
    if figures["is_offshore"]:
        note(
            "cost_table_assumed",
            f"{label} gives one cost for every depth and distance, and European tables leave out the grid "
            "connection, which `export_capex_usd_per_kw` adds. `capex_factor` alone keeps the device's gradient.",
        )
    choice = ", ".join(filter(None, [wanted.technology, wanted.scenario, wanted.financial_case]))
    return costs | {"technology": name, "cost_source": f"{file.name} ({choice})"}


def _rows_of(file: Path, technology: str, place: str, note: Warn) -> tuple[list[_Row], bool]:
    """The technology's rows of the parameters that are used, and whether the file's investments span several years."""
    table = open_table(file, None, note, names_any(["parameter"]))
    lacking = [name for name in ("technology", "parameter", "value", "unit") if table.find(name) is None]
    if lacking:
        remedy = "Give a table of PyPSA's technology-data, with technology, parameter, value and unit."
        raise InputError(file, f"there is no column '{lacking[0]}' among {listed(table.columns)}", remedy)
    table.has_prose = True  # under `further description`
    whole = table.whole()
    year_column = table.find("currency_year")
    technologies = optional_names(whole, table.require("technology"))
    is_wanted = (technologies == as_seen(technology)).fill_null(False)
    if not is_wanted.any():
        remedy = suggest(technology, technologies.drop_nulls().unique(maintain_order=True))
        raise InputError(place, f"{file.name} has no technology '{technology}'", remedy)
    batch = whole.filter(is_wanted)
    columns = {name: table.find(name) for name in ("parameter", *_LABELS)}
    columns["further_description"] = table.find("further_description", ["description"])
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
    if year_column is None:
        return rows, False
    # Rows that hold no money, such as a lifetime, keep the year of their source even in a sound table.
    is_investment = optional_names(whole, table.require("parameter")).str.to_lowercase() == "investment"
    investment_years = whole.cells[year_column].filter(is_investment).drop_nulls()
    return rows, investment_years.n_unique() > 1


def _one_of_each(rows: list[_Row], wanted: CostTable, place: str, note: Warn) -> dict[str, _Row]:
    """The row of each parameter. Financial cases that differ only in their discount rate leave that one out."""
    for key in ("scenario", "financial_case"):
        rows = _narrowed(rows, key, getattr(wanted, key), place)
    found: dict[str, _Row] = {}
    for parameter in _PARAMETERS:
        same = [row for row in rows if row.parameter == parameter]
        unusable = [row for row in same if not row.value >= 0]
        if unusable:
            raise InputError(unusable[0].place, "the value is missing or negative", "Correct it, or remove the row.")
        if len({(row.value, row.unit, row.currency_year) for row in same}) <= 1:
            if same:
                found[parameter] = same[0]
            continue
        scenarios = sorted({row.scenario for row in same} - {""})
        cases = sorted({row.financial_case for row in same} - {""})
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
                "cost_table_assumed",
                f"has a discount rate for each financial case ({rates}). None is used unless `financial_case` chooses.",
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


def _dc_kw(found: dict[str, _Row], technology: str, figures: Mapping[str, Any], note: Warn) -> dict[str, float]:
    """How many kW of the device's rating each kW of the table stands for: in `investment`, and in a `fom` of money.

    PV is rated by its panels (DC). A cost per kW of inverter (AC) bought as many kW of panels as the DC/AC ratio of
    the plant that was costed. Only where that is unknown does the technology's own ratio stand in.
    """
    rows = [found["investment"]]
    if "fom" in found and not _is_share(found["fom"]):
        rows.append(found["fom"])
    if figures["model"] != "pv":
        if any(_unit(row, "kW").side == "DC" for row in rows):
            note(
                "cost_table_assumed",
                "has a cost per kW DC, which is used as it stands: only PV is rated in DC. Check the `technology`.",
            )
        return {row.parameter: 1.0 for row in rows}
    if "vom" in found and _unit(found["vom"], "MWh").side == "DC":
        note(
            "cost_table_assumed",
            "has a VOM per MWh DC. It is charged on what the plant delivers, which is AC and a little less.",
        )
    ratings = {row.parameter: rating_of(technology, _unit(row, "kW"), row.source, row.description) for row in rows}
    capital = ratings["investment"]
    dc_kw = {}
    for row in rows:
        rating = ratings[row.parameter]
        if rating is None and capital is not None:
            rating = replace(capital, authority="its investment is")
        elif rating is None:
            rating = Rating("DC", "Offing assumes where a row says neither AC nor DC")
        stated_ratio = rating.dc_ac_ratio or (capital.dc_ac_ratio if capital else None)
        ratio = stated_ratio or figures["dc_ac_ratio"]
        if rating.side == "AC" and not 0.5 <= ratio <= 3:
            raise InputError(row.place, f"no plant has a DC/AC ratio of {ratio:g}", "Correct it; 1.3 is usual.")
        dc_kw[row.parameter] = ratio if rating.side == "AC" else 1.0
        if rating.side == "AC" or rating.authority:
            note("cost_table_assumed", _about_rating(row, rating, ratio, stated_ratio is not None))
    return dc_kw


def _about_rating(row: _Row, rating: Rating, ratio: float, is_ratio_stated: bool) -> str:
    what = "FOM" if row.parameter == "fom" else row.parameter
    reading = {"AC": "inverter (AC)", "DC": "panels (DC)"}[rating.side]
    because = f", as {rating.authority}" if rating.authority else ""
    sentences = [f"has its {what} read per kW of {reading}{because}."]
    if rating.side == "AC":
        whose = "the DC/AC ratio of its source" if is_ratio_stated else "the technology's `dc_ac_ratio`"
        sentences.append(f"It is divided by {ratio:g}, {whose}, for a kW of panels.")
    if rating.authority:
        sentences.append("To say which it is, write `kW_ac` or `kW_dc` in its unit.")
    return " ".join(sentences)


def _is_share(row: _Row) -> bool:
    return bool(re.fullmatch(r"% ?(/ ?(year|yr|a))?", row.unit))


def _money(found: dict[str, _Row], dc_kw: dict[str, float], wanted: CostTable, place: str) -> dict[str, Any]:
    def year(row: _Row) -> int | None:
        return wanted.currency_year or row.currency_year

    investment = found["investment"]
    fixed = found.get("fom")
    variable = found.get("vom")
    if investment.value == 0:
        raise InputError(investment.place, "the investment is zero", "Correct it, or choose another technology.")
    capex_usd_per_kw = _usd(investment, "kW", wanted, place) / dc_kw["investment"]
    costs = {"capex_usd_per_kw": capex_usd_per_kw, "capex_dollar_year": year(investment)}
    if fixed and _is_share(fixed):
        costs |= {"opex_usd_per_kw_year": fixed.value / 100 * capex_usd_per_kw, "opex_dollar_year": year(investment)}
    elif fixed:
        opex_usd_per_kw_year = _usd(fixed, "kW", wanted, place) / dc_kw["fom"]
        costs |= {"opex_usd_per_kw_year": opex_usd_per_kw_year, "opex_dollar_year": year(fixed)}
    if variable:
        costs |= {"variable_usd_per_mwh": _usd(variable, "MWh", wanted, place), "variable_dollar_year": year(variable)}
    return costs


def _unit(row: _Row, per: str) -> Unit:
    """A row's unit, which must be money per power where `per` is kW, and per energy where it is MWh."""
    unit = parse_unit(row.unit)
    if not unit or unit.is_energy != (per == "MWh") or (unit.is_yearly and row.parameter != "fom"):
        for_pv = ", with `_ac` or `_dc` after it for PV" if per == "kW" else ""
        remedy = f"Choose a technology that generates, or give the row in USD/{per} or EUR/{per}{for_pv}."
        raise InputError(row.place, f"the {row.parameter} is in '{row.unit}', and not in money per {per}", remedy)
    return unit


def _usd(row: _Row, per: str, wanted: CostTable, place: str) -> float:
    """A row's value in dollars per `per`, which is kW or MWh."""
    unit = _unit(row, per)
    value = row.value * ((1000 if per == "MWh" else 1) / unit.kw)
    if unit.currency == "USD":
        return value
    if unit.currency != "EUR":
        raise InputError(row.place, f"the {row.parameter} is in {unit.currency}", "Convert it to USD or EUR.")
    if wanted.usd_per_eur is None:
        year = wanted.currency_year or row.currency_year
        remedy = f"Add the exchange rate{f' of {year}' if year else ''} under `costs`, as in `usd_per_eur: 1.1`."
        raise InputError(place, f"the {row.parameter} of '{wanted.technology}' is in EUR ({row.place})", remedy)
    return value * wanted.usd_per_eur


def _finance(found: dict[str, _Row], wanted: CostTable, place: str) -> dict[str, float | None]:
    life = found.get("lifetime")
    rate = found.get("discount_rate")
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
