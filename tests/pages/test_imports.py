"""What may import what."""

import ast
from importlib.util import resolve_name

import pytest

from tests.tools import ROOT

PAGES = sorted(path.parent.name for path in ROOT.glob("components/pages/*/__init__.py"))


def imported_in(folder):
    """The full name of everything imported under it, inside functions too."""
    names = set()
    for path in (ROOT / folder).rglob("*.py"):
        package = ".".join(("tribolium_lab", *path.parent.relative_to(ROOT).parts))
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                names |= {f"{module}.{alias.name}" for alias in node.names}
    return names


@pytest.mark.parametrize("page", PAGES)
def test_a_page_imports_no_other_page(page):
    start = "tribolium_lab.components.pages."
    inside = (name for name in imported_in(f"components/pages/{page}") if name.startswith(start))
    assert {name.removeprefix(start).split(".")[0] for name in inside} == {page}


def test_the_model_knows_nothing_of_the_web():
    names = imported_in("model")
    assert "numpy" in names
    web = ("dash", "plotly", "flask", "tribolium_lab.components")
    assert [name for name in names if name.startswith(web)] == []
