"""What Offing's functions return."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import polars as pl
    import xarray as xr


@dataclass(frozen=True)
class Chart:
    """A figure of the report. A notebook draws it, and `spec` is its Vega-Lite specification."""

    spec: dict[str, Any] = field(repr=False)

    def save(self, path: str | PathLike[str]) -> Path:
        """Write it as a file that ends in .png or .svg."""
        from pipelines.report.page import write_figure

        return write_figure(self.spec, Path(path))

    def _repr_svg_(self) -> str:
        from pipelines.report.page import as_svg

        return as_svg(self.spec)


@dataclass(frozen=True)
class Warehouse:
    """A workspace's published results. It holds no file open, so it always shows the latest run."""

    workspace: Path

    def __post_init__(self) -> None:
        object.__setattr__(self, "workspace", Path(self.workspace).resolve())

    def sql(self, query: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> "pl.DataFrame":
        """Run a read-only query. Each `?` or `$name` in it takes a value from `parameters`."""
        import polars as pl

        from warehouse.database import distinct_names, user_query
        from warehouse.workspace import Workspace

        with user_query(Workspace(self.workspace), query, parameters) as cursor, warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", "Arrow output on a DB-API result"
            )  # DuckDB's advice, for us and not the user
            table = cursor.to_arrow_table()
        if table is None:  # a statement that gives no rows
            return pl.DataFrame()
        return pl.DataFrame(table.rename_columns(distinct_names(table.column_names)))

    def weather(self, source: str, kind: str | None = None) -> "xr.Dataset":
        """A source's series as Offing read them for the published results. Values stay on disk until they are used.

        Years and files are joined, with NaN where one has a time, level or place that another lacks. Times are UTC.
        `kind` keeps one of `wind`, `wave`, `current` and `sun`, on its own times and places.

        Raises `InputError` if the source has no weather, or the workspace's lake no longer holds it.
        """
        from pipelines.ingest.series.stored import published_weather
        from warehouse.workspace import Workspace

        return published_weather(Workspace(self.workspace), source, kind)

    def charts(self) -> dict[str, Chart]:
        """The report's figures, by the names that `offing export` gives their files."""
        from pipelines.report.page import figure_specs
        from warehouse.publish.earlier import open_as_current
        from warehouse.workspace import Workspace

        with open_as_current(Workspace(self.workspace)) as connection:
            return {name: Chart(spec) for name, spec in figure_specs(connection).items()}

    @property
    def report(self) -> Path:
        """The report's page."""
        from warehouse.workspace import Workspace

        return Workspace(self.workspace).report

    @property
    def warnings(self) -> list[str]:
        """What the run warned of, apart from what the study accepts."""
        from warehouse.publish.earlier import open_as_current
        from warehouse.workspace import Workspace

        query = "select distinct note from run_notes where not is_accepted order by note"
        with open_as_current(Workspace(self.workspace)) as connection:
            return [note for (note,) in connection.execute(query).fetchall()]


@dataclass(frozen=True, eq=False)
class Frontier:
    """A frontier that was solved in memory. Its frames have the main columns of the tables of the same names."""

    points: "pl.DataFrame"
    allocations: "pl.DataFrame"
    warnings: list[str]
    parts: "pl.DataFrame | None" = None  # a supply's stores and backup plant
