"""Working with the page in Chromium: at a desk, on a phone and by keyboard."""

import copy
import csv
import os
import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from cluprop import CluProp
from cluprop.cli import main

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

MARKUP = "</script><!--<img src=x onerror=document.title=1> {{data}} &lt; $x$"
NAME = '=it\'s $(touch x) `ls` "<img src=x>" \\ 足球'
PATIENCE = 60_000  # milliseconds, for a busy machine
SPECIAL = [
    "I can\u2019t start the top\nup",
    "I can't find modern art",
    "up on top of an article",
    "我的银行卡丢了",
    "cafe\u0301 " + "and so on " * 60 + "finis",
    '=HYPERLINK("x"), "y"',
]
TEXTS = [
    f"{['refund', 'parcel', 'login', 'invoice'][row % 4]} {row} {MARKUP}" for row in range(114)
] + SPECIAL
DEVICES = {
    "desk": {"viewport": {"width": 1280, "height": 900}},
    "phone": {"viewport": {"width": 375, "height": 740}, "is_mobile": True, "has_touch": True},
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A model of four clusters of texts, its page, and a tab on each device."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("needs chromium on PATH")
    folder, groups = tmp_path_factory.mktemp("page"), np.arange(120) % 4
    vectors = 30 * np.eye(4, 64)[groups] + np.random.default_rng(0).normal(size=(120, 64))
    pd.DataFrame({"body": TEXTS, "vector": list(vectors)}).to_parquet(folder / "a.parquet")
    saved = folder / "my 'own'.model"
    outputs = "-o", folder / "b.parquet", "--save-model", saved, "--report", folder / "a.html"
    assert main(["cluster", *map(str, [folder / "a.parquet", *outputs])]) == 0
    model = CluProp.load(saved)
    quiet = "gpu", "quic", "sync", "background-networking", "component-update"
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(
            executable_path=browser,
            args=[f"--disable-{name}" for name in quiet],
            chromium_sandbox=not is_root,
        )
        tabs, faults = {name: chromium.new_page(**device) for name, device in DEVICES.items()}, []
        expect.set_options(timeout=PATIENCE)
        for tab in tabs.values():
            tab.set_default_timeout(PATIENCE)
            tab.on("pageerror", lambda error: faults.append(error))
            tab.on(
                "request",
                lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or faults.append(sent),
            )
            tab.goto((folder / "a.html").as_uri())
        yield SimpleNamespace(model=model, saved=saved, **tabs)
        assert not faults


@pytest.fixture
def desk(site):
    site.desk.click("#reset")
    search(site.desk, "")
    return site.desk


def search(tab, query):
    """The texts of the rows that are then listed."""
    tab.fill("#search", query)
    tab.press("#search", "Enter")
    return tab.locator("#rows:visible td.text").all_text_contents()


def dots_in_view(tab):
    return int(tab.get_attribute("#map", "aria-label").split()[2])


def coloured_pixel(tab):
    """Where on the screen the map has a blue pixel, which is of cluster 0."""
    return tab.evaluate("""() => {
        const map = document.getElementById("map"), { left, top } = map.getBoundingClientRect();
        const { data } = map.getContext("2d").getImageData(0, 0, map.width, map.height);
        const isBlue = (_, at) => at % 4 === 0
            && data[at] + 30 < data[at + 1] && data[at + 1] + 30 < data[at + 2];
        const at = data.findLastIndex(isBlue) / 4;
        return at < 0 ? null : [left + at % map.width, top + Math.floor(at / map.width)];
    }""")


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("art", [1, 2]),
        ('"art"', [1]),
        ("CAN'T", [0, 1]),
        ("can\u2019t modern", [1]),
        ("up top", [0, 2]),
        ("\u201ctop up\u201d", [0]),
        ("银行", [3]),
        ('"café" finis', [4]),
        ("(", [5]),
    ],
)
def test_search_finds_words_and_phrases_and_shows_whole_texts(site, query, found):
    assert sorted(search(site.desk, query)) == sorted(SPECIAL[at] for at in found)


def test_search_shows_every_match_as_text(desk):
    search(desk, "<img")
    desk.select_option("#rows select", "All")
    assert sorted(desk.locator("td.text").all_text_contents()) == sorted(TEXTS[:114])
    assert (desk.locator("img").count(), desk.locator("td.text mark").count()) == (0, 114)
    assert desk.text_content("#found") == "4 clusters, 114 rows"


def test_a_cluster_opens_by_keyboard_and_downloads_without_formulas(site, desk):
    number = site.model.labels_[-1]
    desk.locator("#clusters .open").nth(number).press("Enter")
    expect(desk.locator("#rows-title")).to_be_focused()
    assert desk.locator("td.text").first.text_content() == TEXTS[site.model.medoid_indices_[number]]
    with desk.expect_download() as download:
        for key in ("Tab", "Tab", "Tab", "Enter"):
            desk.keyboard.press(key)
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert sorted(row["text"] for row in rows) == sorted([*TEXTS[3:-1:4], "'" + TEXTS[-1]])
    assert {(row["cluster"], row["cluster_name"]) for row in rows} == {(str(number), "invoice")}
    desk.keyboard.press("Escape")
    expect(desk.locator("#clusters .open").nth(number)).to_be_focused()


def test_back_keeps_the_controls_and_the_view_in_step(desk):
    search(desk, "parcel")
    desk.select_option("#level", index=desk.locator("#level option").count() - 1)
    expect(desk.locator("#table-title")).to_have_text("Finer groups")
    desk.go_back()
    expect(desk.locator("#table-title")).to_have_text("Clusters")
    assert (desk.input_value("#level"), desk.input_value("#search")) == ("4 clusters", "parcel")
    assert (desk.locator("#clusters .open").count(), dots_in_view(desk)) == (1, 29)
    desk.go_back()
    expect(desk.locator("#search")).to_have_value("")
    assert (desk.locator("#clusters .open").count(), dots_in_view(desk)) == (4, 120)


def test_a_cluster_that_is_picked_while_zoomed_comes_into_view(desk):
    desk.locator("#frame").scroll_into_view_if_needed()
    frame = desk.locator("#frame").bounding_box()
    desk.mouse.move(frame["x"] + 20, frame["y"] + 20)
    desk.mouse.down()
    desk.mouse.move(frame["x"] + 200, frame["y"] + 150, steps=2)
    desk.mouse.up()
    assert dots_in_view(desk) < 60
    for number in (1, 0):
        desk.locator("#clusters .open").nth(number).click()
        assert dots_in_view(desk) == 30
    desk.mouse.move(*coloured_pixel(desk))
    expect(desk.locator("#tip")).to_contain_text("0 · ")


def test_edits_survive_a_reload_and_their_line_makes_them_so(site, desk):
    names, boxes = desk.locator("#clusters .rename"), desk.locator("#clusters [type=checkbox]")
    names.nth(3).fill(NAME)
    names.nth(0).fill(NAME)
    expect(desk.locator("#clusters .edit").first).to_contain_text("Cluster 3 has this name already")
    for number in (1, 3):
        boxes.nth(number).check()
    desk.click("#next-merge")
    for number in (2, 0):
        boxes.nth(number).check()
    desk.reload()
    expect(desk.locator("#clusters .open").nth(3)).to_have_text(f"3 · {NAME}")
    script = f"cluprop() {{ printf '%s\\0' \"$@\"; }}; {desk.text_content('#command')}"
    words = subprocess.run(
        ["sh", "-c", script], capture_output=True, check=True, cwd=site.saved.parent
    ).stdout
    assert main(words.decode().split("\0")[:-1]) == 0
    desk.select_option("#language", "Python")
    edited = (
        CluProp.load(site.saved),
        eval(desk.text_content("#command"), {"model": copy.deepcopy(site.model)}),
    )
    for model in edited:
        assert model.cluster_names_ == {1: NAME}
        assert np.array_equal(model.labels_, np.array([2, 1, 2, 1])[site.model.labels_])


def test_on_a_phone_the_map_scrolls_the_page_and_a_tap_opens_a_cluster(site):
    phone = site.phone
    phone.touchscreen.tap(*coloured_pixel(phone))
    expect(phone.locator("#rows-title")).to_contain_text("0 · ")
    expect(phone.locator("#rows-note")).to_contain_text("30 rows, the most typical first")
    assert phone.evaluate("document.documentElement.scrollWidth") == 375
    touch, y = phone.context.new_cdp_session(phone), phone.locator("#frame").bounding_box()["y"] + 200
    for kind, moved in [("touchStart", 0), ("touchMove", 40), ("touchMove", 80), ("touchMove", 120)]:
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 150, "y": y - moved}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert phone.evaluate("new Promise(done => requestAnimationFrame(() => done(scrollY)))") > 50
    assert dots_in_view(phone) == 30
