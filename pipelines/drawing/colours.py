"""One colour for each technology, store and backup plant, in every figure of a report."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

from pipelines.drawing.charts import BLUE, PALETTE, Spec, kind
from warehouse.database import Connection
from warehouse.text import words_of

OTHER = "other"  # what a figure calls the technologies that it lumps together
STORE_VIOLET = "#7b52ab"
BACKUP_WINE = "#882255"
# The first name with one of these words gets the colour that a reader expects of it.
_USUAL = {
    BLUE: {"wind"},
    "#e69f00": {"sun", "solar", "pv"},
    "#009e73": {"wave", "waves"},
    "#cc79a7": {"current", "currents", "tidal"},
    STORE_VIOLET: {"battery", "store"},
    BACKUP_WINE: {"gas"},
}
_GREY = PALETTE[-1]
_COLOURS = [*PALETTE[:-1], "#aa4499", "#117733", "#ddcc77", "#661100", "#6699cc", "#cc6677", "#000000", "#88ccaa"]
# The study's own come first, and then a power system's from the largest, so that those shown together differ.
_NAMES = """
    select name from (
        select distinct technology as name, 0 as turn, 0 as size from sites
        union all select part, 1, 0 from frontier_stores
        union all select part, 1, 0 from frontier_backups
        union all
        select technology, 2, sum(coalesce(capacity_mw, 0) + output_mwh / 8760) from expansion_capacity
        where role in ('generation', 'storage') group by all
    )
    order by turn, size desc, name
"""


def colours_for(names: Iterable[str]) -> dict[str, str]:
    names = list(dict.fromkeys(names))
    colours: dict[str, str] = {}
    for colour, words in _USUAL.items():
        fitting = [name for name in names if name not in colours and words.intersection(words_of(name))]
        if fitting:
            colours[fitting[0]] = colour
    free = [colour for colour in _COLOURS if colour not in colours.values()]
    others = [name for name in names if name not in colours]
    return colours | dict(zip(others, cycle(free), strict=False))


def technology_colours(connection: Connection, shown: Iterable[str]) -> dict[str, str]:
    """For these names, in their order."""
    shown = list(dict.fromkeys(shown))
    known = [name for (name,) in connection.execute(_NAMES).fetchall()]
    colours = {OTHER: _GREY} | colours_for(known)
    unknown = [name for name in shown if name not in colours]  # which only a case has
    colours |= dict(zip(unknown, cycle(reversed(_COLOURS)), strict=False))
    return {name: colours[name] for name in shown}


def by_technology(
    connection: Connection, field: str, shown: Iterable[str], title: str | None = None, **more: Any
) -> Spec:
    """A Vega-Lite encoding of colour, whose legend has the names that are shown."""
    colours = technology_colours(connection, shown)
    return kind(field, title, scale={"domain": list(colours), "range": list(colours.values())}, **more)
