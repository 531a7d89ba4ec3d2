"""`offing catalog`: printing the datasets that Offing reads, and its built-in devices."""

from cli.screen import print_table
from warehouse.errors import InputError, suggest
from warehouse.study.catalog import load_catalog, load_devices


def print_catalog(name: str | None) -> None:
    datasets, devices = load_catalog().datasets, load_devices()
    if name is None:
        print_table(["dataset", "description"], [(key, entry.description) for key, entry in datasets.items()])
        print()
        print_table(
            ["device", "kind", "rated_mw"], [(key, row["kind"], row["rated_mw"]) for key, row in devices.items()]
        )
        print("\n`offing catalog NAME` describes one.")
    elif name in datasets:
        entry = datasets[name]
        rows = list(entry.model_dump(exclude={"variables"}, exclude_none=True).items())
        rows += [
            (f"variable {v.name}", v.quantity + (f" at {v.height_m:g} m" if v.height_m else ""))
            for v in entry.variables
        ]
        print_table(["dataset", name], rows)
    elif name in devices:
        print_table(
            ["device", name], [(key, value) for key, value in devices[name].items() if value and key != "device"]
        )
    else:
        raise InputError("the catalog", f"there is no dataset or device '{name}'", suggest(name, [*datasets, *devices]))
