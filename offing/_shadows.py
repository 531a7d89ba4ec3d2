"""Offing's other packages have common names, so a user's own module can be found in their place."""

from importlib.util import find_spec
from pathlib import Path


def refuse_shadows(*names: str) -> None:
    home = Path(__file__).resolve().parents[1]
    for name in names:
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve() != home / name / "__init__.py":
            raise ImportError(
                f"Your own module '{name}', at {spec.origin}, hides Offing's package of that name. "
                "Rename yours, or start Python in another folder."
            )
