"""The JavaScript that draws the report's figures. Bundling it takes longer than a small study, so it is kept."""

import subprocess
import sys
import threading
from importlib import metadata
from pathlib import Path

from warehouse.installation import kept, kept_file

_KIND = "vega"


def _version() -> str:
    return metadata.version("vl-convert-python")


def bundle() -> str:
    """Vega and Vega-Lite as one script."""
    return kept(_KIND, _version(), _bundled).replace("</script", r"<\/script")


def _bundled() -> str:
    import vl_convert

    return vl_convert.javascript_bundle(None)  # type: ignore[arg-type]


def bundle_ahead() -> None:
    """Have it made on another core, if it is not kept yet. That takes a process, since it holds the interpreter."""
    if not kept_file(_KIND, _version()).is_file():
        quiet = {"stdin": subprocess.DEVNULL, "capture_output": True, "cwd": Path(__file__).parents[2]}
        threading.Thread(
            target=subprocess.run, args=([sys.executable, "-m", __name__],), kwargs=quiet, daemon=True
        ).start()


if __name__ == "__main__":
    bundle()
