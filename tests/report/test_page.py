"""report.html in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

from experiments.config.outputs import Figure
from experiments.report.figures import write_figure
from tests.report.made_up import CONF, MARKUP, context, frame, summarized

WIDTHS = {"laptop": 1280, "phone": 375}

# Headless Chromium has no window as narrow as a phone, so the page is put in frames of each width.
PROBE = """
const found = {};
for (const frame of document.querySelectorAll("iframe")) {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  all("summary").forEach(summary => summary.click());
  const followed = link => page.getElementById(link.hash.slice(1));
  const cell = followed(page.querySelector(".claim b a"));
  all("td button")[0].click();
  const popover = page.querySelector(":popover-open"), box = popover.getBoundingClientRect();
  found[frame.name] = {
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    sections: all("h2").map(heading => heading.textContent),
    verdicts: all(".verdict").map(verdict => verdict.textContent),
    openClaim: page.querySelector(".claim").innerText,
    tally: all(".tally a").map(link => [link.innerText, followed(link).nextElementSibling.id]),
    cell: cell.innerText,
    backLinks: [...cell.parentNode.querySelectorAll("a")].map(link => followed(link).id),
    deadLinks: all("a").filter(link => !followed(link)).length,
    tabStops: all("td button").filter(button => button.tabIndex == 0).length,
    marked: all(".differs").map(td => [td.firstElementChild.innerText, td.nextElementSibling.innerText]),
    popover: popover.innerText,
    popoverFits: box.left >= 0 && box.right <= frame.clientWidth,
    images: all("img").map(image => image.naturalWidth > 0),
    scripts: all("script").length,
    dataset: page.querySelector(".section").innerText,
    text: page.body.innerText,
  };
}
document.body.innerHTML = "<output></output>";
document.querySelector("output").textContent = JSON.stringify(found);
"""


@pytest.fixture(scope="module")
def browsed(finished_study, tmp_path_factory):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("needs chromium on PATH")
    folder = tmp_path_factory.mktemp("browser")
    page = html.escape((finished_study / "report.html").read_text("utf-8"))
    frames = "".join(
        f'<iframe name={n} width={w} height=700 srcdoc="{page}"></iframe>' for n, w in WIDTHS.items()
    )
    harness = folder / "harness.html"
    harness.write_text(f"<meta charset=utf-8>{frames}<script>onload = () => {{{PROBE}}}</script>", "utf-8")
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *(
            "--disable-background-networking",
            "--disable-component-update",
            f"--user-data-dir={folder}/profile",
        ),
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    command = [browser, *flags, "--dump-dom", harness.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout
    return json.loads(html.unescape(re.search("<output>(.*)</output>", dom, re.DOTALL)[1]))


@pytest.fixture(params=WIDTHS)
def seen(browsed, request):
    return browsed[request.param]


def test_the_page_needs_no_other_file(finished_study):
    links = re.findall(r'(?:src|href)="([^"]*)', (finished_study / "report.html").read_text("utf-8"))
    assert {link.split(":")[0] for link in links if not link.startswith("#")} == {"data"}


def test_claims_come_first_and_lead_to_their_cell_and_back(seen):
    assert seen["sections"] == ["Claims", "Tables", "Figures", "Provenance"]
    assert seen["verdicts"] == ["holds", "does not hold"]
    assert "is at least 10 points" in seen["openClaim"]
    assert "41.0 points" in seen["openClaim"]
    assert seen["tally"] == [["1 holds", "claim-by-10"], ["1 does not hold", "claim-by-50"]]
    assert (seen["cell"], seen["backLinks"]) == ("81.0 ± 1.0†", ["claim-by-10", "claim-by-50"])
    assert seen["tabStops"] == 2  # one for each method
    assert seen["deadLinks"] == 0


def test_a_cell_leads_to_its_parameters_and_commands(seen):
    for piece in (
        "k = 8",
        "3 seeds",
        "best of 2",
        "results/paper/cells/main/toy/ours.txt",
        "snakemake --cores all main",
    ):
        assert piece in seen["popover"]


def test_only_the_large_difference_is_marked(seen):
    assert seen["marked"] == [["81.0 ± 1.0†", "90 ± 1"]]


def test_the_page_fits_its_window_and_shows_figures_and_provenance(seen):
    assert seen["overflow"] == 0
    assert seen["popoverFits"]
    assert seen["images"] == [True, True]  # the study's figure, and ours against the paper's
    assert "c0ffee" in seen["text"]
    assert "1,200 rows" in seen["text"]


def test_a_data_sets_name_stays_text(seen):
    assert seen["scripts"] == 0
    assert seen["dataset"] == MARKUP


def test_a_page_has_no_empty_figure_and_no_empty_section(tmp_path):
    figure = Figure(title="T", number=2, kind="curves", datasets=["toy"], methods={"a": {}})
    write_figure("f", figure, frame(), context(tmp_path))
    summarized(context(tmp_path), {}, {"f": figure}, {})
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<img" not in page and "Figure 2: T. It has no results to show." in page
    assert re.findall("<h2[^>]*>(.*?)<", page) == ["Figures", "Provenance"]


def test_the_references_page_opens_with_every_contradicted_claim_and_has_no_dead_link():
    reference = CONF.parent / "results/reference"
    pages = {name: (reference / name).read_text("utf-8") for name in ("report.html", "report-large.html")}
    ids = {name: set(re.findall(r' id="([^"]*)', page)) | {"top"} for name, page in pages.items()}
    for file, target in re.findall(r'href="(?:\.\./reference/([^"#]*))?#([^"]*)', pages["report.html"]):
        assert target in ids[file or "report.html"]
    opening = pages["report.html"].partition('<h2 id="claims"')[0]
    claims = pd.read_csv(reference / "claims.csv")
    for name in claims.query("verdict == 'contradicted'")["claim"]:
        assert f'href="#claim-{name}"' in opening
