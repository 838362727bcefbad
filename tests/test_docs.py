"""The manual's examples are run."""

import doctest
import re

from tests.tools import ROOT
from tribolium_lab.components.pages.lessons.numbers import PLACEHOLDERS
from tribolium_lab.components.pages.lessons.prepared import prepared
from tribolium_lab.model import __version__


def test_the_python_example():
    failed, attempted = doctest.testfile(
        str(ROOT / "docs/interface.md"), module_relative=False, encoding="utf-8"
    )
    assert (failed, attempted > 0) == (0, True)


def test_the_example_lesson_and_the_list_of_placeholders(tmp_path, monkeypatch):
    manual = (ROOT / "docs/teaching.md").read_text("utf-8")
    (tmp_path / "example.txt").write_text(re.search("```text(.*?)```", manual, re.DOTALL)[1])
    monkeypatch.setenv("TRIBOLIUM_LESSON_FOLDER", str(tmp_path))
    assert "cycle of 2 steps" in prepared("example").steps[0].story[0]
    assert [
        form for form in PLACEHOLDERS if "`" + form.replace("NAME", "A").split()[0] not in manual
    ] == []


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_citation_is_of_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()
