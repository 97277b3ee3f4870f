"""Publishing benchmark results into a page."""

import json

import pytest

from benchmarks.table import FORMAT, measure, publish
from benchmarks.timing import Row

PAGE = """Before.
<!-- benchmarks -->
| suite | work | CluProp | against | ratio | target |
|---|---|---|---|--:|--:|
| first | old work | 1 s | 2 s | 2.00 |  |
| second | other work | 1 s | 4 s | 4.00 | 3 |

Measured on a small machine.
<!-- /benchmarks -->
After.
"""


def published(folder, suites, version=FORMAT):
    row = {"work": "new work", "ours": "2 s", "peer": "3 s", "ratio": 1.5, "target": 2}
    for suite in suites:
        record = {"format": version, "machine": "a large machine", "rows": [row]}
        (folder / f"{suite}.json").write_text(json.dumps(record))
    page = folder / "page.md"
    page.write_text(PAGE)
    publish(["first", "second"], folder, page)
    return page.read_text()


def test_a_suite_that_was_not_run_keeps_its_rows_and_its_machine(tmp_path):
    expected = PAGE.replace(
        "old work | 1 s | 2 s | 2.00 |  |", "new work | 2 s | 3 s | 1.50 | 2 **missed** |"
    )
    expected = expected.replace("Measured", "Measured on a large machine.\nMeasured")
    assert published(tmp_path, ["first"]) == expected


def test_a_machine_goes_with_its_last_rows(tmp_path):
    assert "small machine" not in published(tmp_path, ["first", "second"])


@pytest.mark.parametrize("resume", [True, False])
def test_an_interrupted_suite_resumes_after_its_finished_parts(tmp_path, monkeypatch, resume):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr("benchmarks.table._machine", lambda: "a machine")
    old, new = Row("old", "1 s", "2 s", 2), Row("new", "1 s", "3 s", 3)
    with pytest.raises(KeyboardInterrupt):
        measure("suite", [lambda: [old, old], interrupt], False, tmp_path)
    rows = measure("suite", [lambda: [new, new], lambda: [new]], resume, tmp_path)
    assert rows == ([old, old, new] if resume else [new] * 3)
    assert not list(tmp_path.iterdir())


def test_results_of_a_newer_version_are_refused(tmp_path):
    with pytest.raises(SystemExit, match="newer version"):
        published(tmp_path, ["first"], FORMAT + 1)
    assert (tmp_path / "page.md").read_text() == PAGE
