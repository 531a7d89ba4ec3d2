"""What of a frontier goes to other tools. Every format takes its plan from here, so that they all take the same."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, ClassVar

from pipelines.questions.registry import questions
from warehouse.database import Connection, rows

if TYPE_CHECKING:
    import polars as pl

# PyPSA's snapshots are whole hours of UTC. This is how far a study's days are ahead of those.
OFFSET_H = "(select floor(day_offset_h)::integer from study)"


def read_exports(connection: Connection, name: str | None) -> list["Export"]:
    """Of the frontier with this name, or of all."""
    found = rows(connection, "from frontiers where coalesce(frontier = ?, true) order by frontier", [name])
    return [resolve_name(questions()[frontier["risk"]].export)(connection, frontier) for frontier in found]


@dataclass(frozen=True)
class Export:
    """As it stands, it suits a frontier under limits on LCOE."""

    connection: Connection
    frontier: dict[str, Any]  # its row of the table `frontiers`

    has_model: ClassVar[bool] = True
    # SQL on `frontier_points`: the limit that a point's model is under, and what the frontier's answer has most of.
    limit: ClassVar[str] = "coalesce(lcoe_limit_usd_per_mwh, 'inf')"
    merit: ClassVar[str] = limit

    @property
    def name(self) -> str:
        return str(self.frontier["frontier"])

    def point(self, number: int | None) -> dict[str, Any] | None:
        """Its `point`, `model_limit` and `has_plan`. Without a number, the point that best answers the question."""
        query = f"""
            select point, {self.limit} as model_limit, capacity_mw is not null as has_plan from frontier_points
            where frontier = ? and coalesce(point = ?, true)
            order by has_plan desc, {self.merit} desc, point desc limit 1
        """
        return next(iter(rows(self.connection, query, [self.name, number])), None)

    def snapshots(self, point: int) -> "pl.Series | None":
        """The hours that PyPSA is to have, in UTC. None for all that the plan's sites share."""
        return None

    def extend_network(self, point: int, tables: "dict[str, pl.DataFrame]", years: float) -> None:
        """Add to PyPSA's tables whatever the plan has beside its generators. Its snapshots make up so many years."""
