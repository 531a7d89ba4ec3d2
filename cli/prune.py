"""`offing prune`: listing or deleting old results that the published warehouse does not use."""

from warehouse.lake import pruning
from warehouse.text import printable
from warehouse.workspace import Workspace


def prune(workspace: Workspace, keep: int, is_confirmed: bool) -> None:
    with workspace.writing():
        folders = pruning.replaced(workspace, keep)
        if not folders:
            print("There is nothing to prune.")
            return
        for folder in folders:
            print(printable(str(folder.relative_to(workspace.lake.parent))))
        size = f"{len(folders)} old results, {pruning.freed_bytes(folders) / 1e6:,.1f} MB"
        if is_confirmed:
            pruning.delete(workspace, folders)
            print(f"Deleted {size}. Pruned publications leave the schema history at the next run.")
        else:
            print(f"Nothing is deleted yet. Add --yes to delete these {size}.")
