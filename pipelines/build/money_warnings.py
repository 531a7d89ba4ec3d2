"""Warnings about dollars of different years, or of none."""

from collections.abc import Iterator
from typing import Any

from warehouse.database import Connection, rows
from warehouse.errors import listed
from warehouse.notes import Note
from warehouse.study.schema import Study


def money_warnings(study: Study, connection: Connection) -> Iterator[Note]:
    """The study's own figures count as in its `dollar_year`, or as in no year in particular without one."""
    figures = rows(connection, "from intermediate.int_cost_figures order by technology")
    if study.dollar_year is not None:
        undated = [part for row in figures for part in _undated_parts(row)]
        if undated:
            yield Note(
                "dollar_years",
                f"These costs are not converted to dollars of {study.dollar_year}, since their sources state no "
                f"dollar year: {listed(undated)}. `capex_factor`, or figures of your own, can bring them up to date.",
                "technologies",
            )
        return
    years = {row["technology"]: _years(row) for row in figures if _years(row)}
    if len(set().union(*years.values())) > 1:
        each = listed(f"'{name}' {' and '.join(sorted(own))}" for name, own in years.items())
        yield Note(
            "dollar_years",
            f"Costs of different dollar years are mixed: {each}. Set `dollar_year` to convert those that have one.",
            "technologies",
        )


def _undated_parts(row: dict[str, Any]) -> list[str]:
    is_used = {"capex": row["takes_capex"], "opex": row["takes_opex"], "variable": bool(row["variable_usd_per_mwh"])}
    words = {"capex": "capital", "opex": "operating", "variable": "variable"}
    parts = [words[part] for part in is_used if is_used[part] and row[f"{part}_source_year"] is None]
    return [f"'{row['technology']}' ({', '.join(parts)})"] if parts else []


def _years(row: dict[str, Any]) -> set[str]:
    """An undated capital cost counts as of a year of its own. An undated operating cost is too small to."""
    source_years = [row[f"{part}_source_year"] for part in ("capex", "opex", "variable")]
    years = {str(year) for year in source_years if year}
    if row["takes_capex"] and row["capex_source_year"] is None:
        years.add("of no stated year")
    return years
