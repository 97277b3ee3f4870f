"""``--report``, in a browser."""

import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from cluprop.cli import main
from cluprop.report import content

pytest.importorskip("plotly")

MARKUP = "</script><!--<img src=x onerror=document.title=1> {{data}} &lt; $x$"
WIDTHS = {"laptop": 1280, "phone": 375}

# Headless Chromium has no window as narrow as a phone, so the page is put in frames of each width.
PROBE = """
const pause = () => new Promise(done => setTimeout(done, 400));
const found = {};
for (const frame of document.querySelectorAll("iframe")) {
  const view = frame.contentWindow, page = view.document;
  const all = selector => [...page.querySelectorAll(selector)];
  const texts = selector => all(selector).map(element => element.textContent);
  const set = async (id, value, event) => {
    page.getElementById(id).value = value;
    page.getElementById(id).dispatchEvent(new view.Event(event));
    await pause();
  };
  const seen = found[frame.name] = { dots: all("#map .point").length, names: texts("#names span") };
  Object.assign(seen, { clusters: texts("#clusters button"), examples: texts("#clusters li") });
  const box = all("#map .point")[0].getBoundingClientRect();
  const at = { clientX: box.x + box.width / 2, clientY: box.y + box.height / 2, bubbles: true };
  all("#map .nsewdrag")[0].dispatchEvent(new view.MouseEvent("mousemove", at));
  await pause();
  seen.tip = page.getElementById("tip").innerText;
  all("#clusters button")[1].click();
  seen.chosen = texts("#names span");
  await set("search", "ROW 7 <img", "input");
  seen.search = [texts("#found")[0], texts("#clusters li").length, texts("mark").length];
  await set("search", "", "input");
  await set("level", all("option").at(-1).value, "change");
  seen.finest = [all("option").at(-1).value, all("#clusters tr").length];
  all("#tree summary")[0].click();
  await pause();
  seen.parts = all("#tree details > :not(summary)").length;
  seen.overflow = page.documentElement.scrollWidth - page.documentElement.clientWidth;
  seen.foreign = all("img").length + view.performance.getEntriesByType("resource").length;
}
document.body.innerHTML = "<output></output>";
document.querySelector("output").textContent = JSON.stringify(found);
"""


def report(folder, table, *flags):
    table.to_csv(folder / "a.csv", index=False)
    assert (
        main(
            [
                "cluster",
                str(folder / "a.csv"),
                "-q",
                "-o",
                str(folder / "b.csv"),
                "--report",
                str(folder / "a.html"),
                *flags,
            ]
        )
        == 0
    )
    return (folder / "a.html").read_text("utf-8")


def data_of(page):
    return json.loads(re.search('<script id="data"[^>]*>(.*?)</script>', page)[1])


def groups(rows, count=3):
    values = 30 * np.eye(count)[np.arange(rows) % count] + np.random.default_rng(0).normal(size=(rows, count))
    return pd.DataFrame(values.round(2)).add_prefix("<img src=x>")


@pytest.fixture(scope="module")
def browsed(tmp_path_factory):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("needs chromium on PATH")
    folder, table = tmp_path_factory.mktemp("report"), groups(120)
    table.insert(0, "name", [f"row {row} {MARKUP}" for row in range(120)])
    report(folder, table)
    frames = "".join(
        f"<iframe name={name} width={width} height=900 src=a.html></iframe>" for name, width in WIDTHS.items()
    )
    (folder / "both.html").write_text(f"{frames}<script>onload = async () => {{{PROBE}}}</script>")
    quiet = "gpu", "quic", "sync", "background-networking", "component-update"
    command = [browser, "--headless", "--no-first-run", *(f"--disable-{name}" for name in quiet)]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command += [
        f"--user-data-dir={folder}/profile",
        "--allow-file-access-from-files",
        "--virtual-time-budget=9000",
    ]
    done = subprocess.run(
        [*command, "--dump-dom", (folder / "both.html").as_uri()], capture_output=True, timeout=120
    )
    return json.loads(html.unescape(re.search("<output>({.*)</output>", done.stdout.decode(), re.S)[1]))


@pytest.mark.parametrize("device", WIDTHS)
def test_the_page_works_and_shows_text_as_text(browsed, device):
    seen = browsed[device]
    assert (seen["dots"], seen["overflow"], seen["foreign"]) == (120, 0, 0)
    assert len(seen["clusters"]) == 3 and all("high <img src=x>" in name for name in seen["clusters"])
    assert len(seen["names"]) > 1 and set(seen["names"]) <= set(seen["clusters"])
    assert seen["chosen"] == seen["clusters"][1:2]
    assert len(seen["examples"]) == 18 and all(MARKUP in text for text in [*seen["examples"], seen["tip"]])
    rows = int(re.fullmatch(r"3 clusters, (\d+) rows", seen["search"][0])[1])
    assert 20 < rows == seen["search"][1] < 120 and seen["search"][2] >= 3 * rows
    assert seen["finest"][0] == f"{seen['finest'][1]} finer groups" and seen["parts"] > 1


def test_many_rows_are_sampled_but_every_cluster_has_its_size_and_examples(tmp_path, monkeypatch):
    monkeypatch.setattr(content, "_DRAWN", 50)
    monkeypatch.setattr(content, "_SEARCHED", 150)
    data = data_of(report(tmp_path, groups(900, 30)))
    level = data["levels"][data["main"]]
    assert (data["total"], len(data["x"]), len(level["groups"])) == (900, 50, 30) and len(data["rows"]) < 200
    for group in level["groups"]:
        assert group["size"] == 30 and group["at"] and len(group["examples"]) >= 3
        assert {level["labels"][row] for row in group["examples"]} == {group["id"]}


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (pd.DataFrame({"x": [1.5]}), []),
        (groups(40, 2), ["--min-cluster-size", "30"]),
        (pd.DataFrame(1.5 - 1.5 * np.eye(20)).add_prefix("d"), ["--metric", "precomputed"]),
    ],
    ids=["one row", "no cluster", "distances"],
)
def test_odd_data_gets_a_page(tmp_path, table, flags):
    assert len(data_of(report(tmp_path, table, *flags))["x"]) == len(table)
