"""The Python samples of each page run, its links lead somewhere, and the reference is whole."""

import re
from pathlib import Path

import pytest

import deap_enlu
from tests.docs.samples import run, samples
from tests.run.problems import environment

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/**/*.md")), *ROOT.glob("data/*.md")]


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", list(filter(samples, PAGES)), ids=name)
def test_samples_run_and_draw_the_pictures_of_the_tutorials(page, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", environment()["PYTHONPATH"])
    run(page, tmp_path)
    if page.parent.name == "tutorials":
        shown = re.findall(r"\]\(\.\./images/(.*?)\)", page.read_text("utf-8"))
        assert shown and set(shown) == {picture.name for picture in tmp_path.glob("*.png")}


def anchors(page):
    text = page.read_text("utf-8")
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("notebooks/*.ipynb")], ids=name)
def test_links_lead_to_files_and_headings(page):
    """The anchors of the reference exist only in the site, whose build checks them."""
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor and not anchor.startswith("deap_enlu."):
            assert anchor in anchors(target), f"{file}#{anchor}"


def test_the_reference_has_every_name():
    text = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/reference/*.md"))
    listed = re.findall(r"(?:::: deap_enlu\.|`)(\w+)", text)
    assert set(deap_enlu.__all__) <= set(listed)
