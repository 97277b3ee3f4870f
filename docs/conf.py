"""Sphinx's settings. The source is the whole checkout, so that links work on the site as they do in git."""

import shutil
from pathlib import Path

project = "CluProp"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = [
    "README.md",
    "CONTRIBUTING.md",
    "CHANGELOG.md",
    "data/README.md",
    "docs/*.md",
    "docs/*.rst",
    "results/reference/**.md",
]
suppress_warnings = ["toc.not_included"]  # the tables of results are reached by links
myst_heading_anchors = 3
autodoc_typehints = "none"
html_theme = "furo"
html_title = "CluProp"
html_copy_source = False
html_show_copyright = False

CONTENTS = {
    "Cluster your data": (
        "docs/library docs/api docs/command-line docs/files docs/reading-clusters docs/after-the-fit "
        "docs/scanpy-and-bertopic docs/shards docs/preparation docs/defaults docs/performance"
    ),
    "Check the paper": "docs/method docs/reproduction docs/baselines",
    "Run comparisons": "docs/pipeline docs/datasets docs/new-method docs/extending docs/report data/README",
    "Work on the code": "docs/architecture CONTRIBUTING CHANGELOG",
}


def add_contents(app, page, source):
    if page == root_doc:
        for caption, pages in CONTENTS.items():
            lines = ["", "```{toctree}", ":hidden:", f":caption: {caption}", *pages.split(), "```", ""]
            source[0] += "\n".join(lines)


def add_index(app, error):
    if not error:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_index)
