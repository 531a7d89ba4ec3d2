"""`offing catalog`: printing the datasets that Offing reads, and its built-in devices."""

from cli.screen import print_table
from warehouse.errors import InputError, suggest
from warehouse.study.catalog import (
    load_backup_devices,
    load_catalog,
    load_devices,
    load_farm_costs,
    load_storage_devices,
)


def _year(device: dict[str, str]) -> str:
    return device.get("capex_dollar_year") or device.get("dollar_year") or "not stated"


def print_catalog(name: str | None) -> None:
    datasets = load_catalog().datasets
    devices = load_devices() | load_storage_devices() | load_backup_devices()
    kinds = dict.fromkeys(load_storage_devices(), "storage") | dict.fromkeys(load_backup_devices(), "backup")
    if name is None:
        print_table(["dataset", "description"], [(key, entry.description) for key, entry in datasets.items()])
        print()
        print_table(
            ["device", "kind", "rated_mw", "dollar_year"],
            [(key, kinds.get(key) or row["kind"], row.get("rated_mw", ""), _year(row)) for key, row in devices.items()],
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
        figures = devices[name] | load_farm_costs().get(name, {})
        print_table(["device", name], [(key, value) for key, value in figures.items() if value and key != "device"])
    else:
        raise InputError("the catalog", f"there is no dataset or device '{name}'", suggest(name, [*datasets, *devices]))
