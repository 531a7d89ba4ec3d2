"""`offing compare`: two publications or cases side by side."""

from cli.screen import print_text_table
from pipelines.report.comparison import compare
from warehouse.database import open_published
from warehouse.text import printable
from warehouse.workspace import Workspace


def print_comparison(workspace: Workspace, names: list[str]) -> None:
    with open_published(workspace) as connection:
        found = compare(connection, workspace, names)
    print(printable(f"A is {found.first.title}, and B is {found.second.title}."))
    if found.is_simulated:
        print("SIMULATED data: these figures describe no real place.")
    if found.changed_keys == []:
        print("Their keys are the same.")
    for key in found.changed_keys or []:
        print(printable(f"  {key}"))
    for title, table in found.tables.items():
        print(printable(f"\n{title}"))
        print_text_table(table)
    if found.tables:
        print("\nA change in cost or output that is within the solver's gap is shown as none.")
        print("Sizes can differ between plans that are nearly as good. Lower `gap` before you read much into them.")
