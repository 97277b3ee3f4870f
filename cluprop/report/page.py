"""The page: one HTML file with its data, its scripts and DataTables inside, so that it works offline."""

import json
import re
from base64 import b64encode
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import IO

from cluprop.report.clusters import Clusters
from cluprop.report.content import page_content
from cluprop.runtime.extras import import_extra

_NOTEBOOK_HEIGHT = 800  # pixels


def check_page(path: Path | None) -> None:
    """Fail now rather than after the work."""
    if path is not None and path.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"cannot write {path}: end the report's name in .html")
    import_extra("itables", "report")


def write_page(
    stream: IO[bytes], clusters: Clusters, source: str | None = None, model_file: Path | None = None
) -> None:
    """``source`` goes into the title, and ``model_file`` into the command that applies the reader's edits."""
    stream.write(_html(clusters, source, model_file))


class NotebookPage:
    """What a notebook shows as the page. A frame keeps the styles and scripts of the two apart."""

    def __init__(self, clusters: Clusters) -> None:
        self._page = _html(clusters, None, None).decode()

    def _repr_html_(self) -> str:
        size = f'width="100%" height="{_NOTEBOOK_HEIGHT}"'
        return f'<iframe title="Clusters" {size} style="border: 0" srcdoc="{escape(self._page)}"></iframe>'

    def __repr__(self) -> str:
        return "<the page of the clusters: a notebook shows it, and report('clusters.html') writes it>"


def _html(clusters: Clusters, source: str | None, model_file: Path | None) -> bytes:
    """Users' text enters the page as JSON alone, and the scripts set it as text alone."""
    assets, datatables = files("cluprop.report") / "assets", files("itables") / "html"
    modules = {file.name: file for file in assets.iterdir() if file.name.endswith(".js")}
    modules["datatables"] = datatables / "dt_bundle.js"
    addresses = {
        name: f"data:text/javascript;base64,{b64encode(file.read_bytes()).decode()}"
        for name, file in sorted(modules.items())
    }
    content = page_content(clusters) | {"modelFile": model_file and str(model_file)}
    parts = {
        "title": escape(f"Clusters of {source}" if source else "Clusters"),
        "style": (datatables / "dt_bundle.css").read_text("utf-8") + (assets / "page.css").read_text("utf-8"),
        "modules": json.dumps({"imports": addresses}),
        "data": json.dumps(content, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
    }
    page = re.sub(r"\{\{(\w+)\}\}", lambda name: parts[name[1]], (assets / "page.html").read_text("utf-8"))
    return page.encode(errors="replace")
