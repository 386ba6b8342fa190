"""Brings the stored city of an older release up to the present format, one format at a time.

A step works on the tree that `packing.parse` returns, in which a record is a dictionary and an
array is its number in a list. A new field or column that has a default needs no step, and nor does
a new kind of thing.
"""

from collections.abc import Callable
from typing import Any

from ..records import Array
from .first_release import KINDS

Tree = dict[str, Any]

FORMAT = 9  # raise it with any change to what a City holds, so that older releases refuse the file
_BARE = 2  # up to this format the tree was the city alone, with no format and no names of kinds


def upgrade(tree: Tree, arrays: list[Array]) -> Tree:
    """Returns a stored city's tree in the present format. It may change the tree and the list."""
    if "format" not in tree:
        tree = {"format": _BARE, "city": tree}
    for older in range(tree["format"], FORMAT):
        if step := STEPS.get(older):
            step(tree, arrays)
    return tree | {"format": FORMAT}


def rename_field(tree: Tree, path: str, name: str) -> None:
    """Gives a new name to the field at a path, such as "city.fabric.buildings.floors"."""
    *records, old = path.split(".")
    for record in records:
        if (tree := tree[record]) is None:  # the city lacks this optional part
            return
    tree[name] = tree.pop(old)


def _name_the_kinds(tree: Tree, arrays: list[Array]) -> None:
    """Says what the numbers of format 2 stand for. Its fingerprints covered every place type."""
    tree["kinds"] = {kind: list(names) for kind, names in KINDS.items()}
    tree["city"]["fingerprints"]["place_types"] = list(KINDS["PlaceType"])


# The step from each format to the next, where one is needed.
STEPS: dict[int, Callable[[Tree, list[Array]], None]] = {2: _name_the_kinds}
