"""``--report``: one HTML file with its data, its script and Plotly inside, so that it works offline."""

import json
import re
from html import escape
from importlib.resources import files
from typing import IO

from cluprop.cli.rows import Rows
from cluprop.report.content import page_content


def write_report(stream: IO[bytes], rows: Rows, source: str) -> None:
    """Users' text enters the page as JSON alone, and the script sets it as text alone."""
    from plotly.offline import get_plotlyjs

    folder = files("cluprop.report")
    parts = {
        "title": escape(f"Clusters of {source}"),
        "style": (folder / "page.css").read_text("utf-8"),
        "script": (folder / "page.js").read_text("utf-8"),
        "plotly": get_plotlyjs(),
        "data": json.dumps(page_content(rows), separators=(",", ":")).replace("<", "\\u003c"),
    }
    page = re.sub(r"\{\{(\w+)\}\}", lambda name: parts[name[1]], (folder / "page.html").read_text("utf-8"))
    stream.write(page.encode(errors="replace"))
