"""Each claim is the paper's own: its figure or words stand at the place that it names."""

import re
from string import ascii_uppercase

import pytest

from tests.report.made_up import CONF

PAPER = CONF.parents[1] / "shared/paper.tex"


def plain(tex):
    tex = tex.replace(r"\pm", " ± ").replace(r"\times", "×").replace(r"\%", "%")  # noqa: RUF001
    return " ".join(re.sub(r"\\text..|[${}]", "", tex).split()).replace(" ×", "×")  # noqa: RUF001


@pytest.fixture(scope="module")
def tex():
    return PAPER.read_text("utf-8") if PAPER.exists() else pytest.skip(f"needs {PAPER}")


def sections(tex):
    found = {}
    body, appendix = (re.split(r"\\section\{", part)[1:] for part in tex.split(r"\appendix"))
    for number, section in enumerate(body, start=1):
        for sub, text in enumerate(re.split(r"\\subsection\{", section)):
            found[f"Section {number}" + f".{sub}" * bool(sub)] = text
    return found | {
        f"Appendix {letter}": text for letter, text in zip(ascii_uppercase, appendix, strict=False)
    }


def floats(kind, tex):
    return re.findall(rf"\\begin\{{{kind}\*?\}}(.*?)\\end\{{{kind}", tex, re.DOTALL)


def passages(source, tex):
    """The text of each paragraph, table or theorem that a source names after its section."""
    section, *places = source.split("; ")
    text = sections(tex)[section]
    for kind, name in (place.split(" ", 1) for place in places):
        if kind == "paragraph":
            (found,) = [part for part in re.split(r"\n\s*\n", text) if name.strip('"') in plain(part)]
        elif kind == "Theorem":
            found = text.split(r"\begin{theorem}")[int(name.split(".")[1])].split(r"\end{theorem}")[0]
        else:
            found = floats("table", tex)[int(name) - 1]
        yield plain(found)


def test_each_claims_words_are_in_the_passage_that_it_names(paper, tex):
    claims = [claim for part in paper.experiments.values() for claim in part.claims.values() if claim.paper]
    assert claims
    for claim in claims:
        text = " ".join(passages(claim.source, tex))
        for words in claim.paper.split("; "):
            assert re.search(rf"(?<![\w.]){re.escape(words)}(?!\w)", text), (words, claim.source)


@pytest.mark.parametrize("kind", ["table", "figure"])
def test_tables_and_figures_carry_the_papers_numbers(paper, tex, kind):
    specs = {
        name: spec for part in paper.experiments.values() for name, spec in getattr(part, f"{kind}s").items()
    }
    ours = sorted((spec.number, name) for name, spec in specs.items() if spec.number)
    labels = [re.search(r"\\label\{\w+:(.*?)\}", text)[1] for text in floats(kind, tex)]
    repeated = {
        "USPEC-large": "USPEC-small",
        "Mnist8m-Dane-k": "Mnist8m-Dane",
    }  # labels that the paper uses twice
    assert [(number, repeated.get(name, name)) for number, name in ours] == list(enumerate(labels, start=1))
