"""The JavaScript that draws the report's figures."""

from functools import cache

import vl_convert

from warehouse.workspace import Workspace, replacing


def bundle(workspace: Workspace) -> str:
    """Vega and Vega-Lite as one script. Bundling takes longer than the rest of a report, so a workspace keeps it."""
    file = workspace.cache / f"vega-{vl_convert.__version__}.js"  # type: ignore[attr-defined]
    if not file.is_file():
        with replacing(file) as temporary:
            temporary.write_text(_bundled(), "utf-8")
    return file.read_text("utf-8")


@cache
def _bundled() -> str:
    return vl_convert.javascript_bundle(None).replace("</script", r"<\/script")  # type: ignore[arg-type]
