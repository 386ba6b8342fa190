"""Every public name has a docstring, and no docstring leans on the one before it."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = sorted(
    {
        path.parent.relative_to(ROOT).as_posix()
        for layer in ("core", "scene", "operators", "ui")
        for path in (ROOT / layer).rglob("*.py")
    }
)
# Blender calls these, and its own manual says what they do.
CALLBACKS = {"poll", "draw", "draw_header", "draw_item", "execute", "invoke", "modal", "cancel"}
FRAGMENT = re.compile(
    r"(Likewise|Of|The same|As|And|Or|With|So|That|Those|These|Its?|The[iy]r?|See)\b"
)
VERB = re.compile(r"(?!(This|Its|As)\b)[A-Z][a-z-]+s\b")


def definitions(body, public=True):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            own = public and not node.name.startswith("_")
            yield node, own
            yield from definitions(node.body, own and isinstance(node, ast.ClassDef))


def fault(node, public, in_blender):
    text = ast.get_docstring(node)
    if text is None:
        is_panel = isinstance(node, ast.ClassDef) and node.name.endswith("Panel")  # it has a label
        excused = in_blender and (is_panel or node.name in CALLBACKS)
        return "has no docstring" if public and not excused else None
    if FRAGMENT.match(text):
        return "begins with a fragment"
    is_property = any("property" in ast.unparse(each) for each in node.decorator_list)
    if isinstance(node, ast.FunctionDef) and not is_property and not VERB.match(text):
        return "does not begin with a verb, such as Returns"
    return None


@pytest.mark.parametrize("folder", FOLDERS)
def test_docstrings_stand_alone(folder):
    faults = [
        f"{path.name}:{node.lineno} {node.name} {found}"
        for path in sorted((ROOT / folder).glob("*.py"))
        for node, public in definitions(ast.parse(path.read_text(encoding="utf-8")).body)
        if (found := fault(node, public, folder in ("operators", "ui")))
    ]
    assert not faults, "\n".join(faults)
