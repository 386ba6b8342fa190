"""The shapes of a map in metres, each with its tags, and the count of what was wrong with them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...records import Array

Tags = dict[str, Any]
# The keys of which a way or an area needs one, to be of any use.
KEYS = (
    *("building", "building:part", "highway", "railway", "waterway"),
    *("natural", "landuse", "leisure", "amenity", "place"),
)


@dataclass(frozen=True)
class Shapes:
    """Some lines or some polygons."""

    shapes: Array  # in shapely
    tags: list[Tags]

    def only(self, chosen: Array) -> "Shapes":
        """Returns some of them, which are given by number or by a mask."""
        rows = np.arange(len(self.tags))[chosen]
        return Shapes(self.shapes[rows], [self.tags[row] for row in rows])

    def where(self, rule: Callable[[Tags], object]) -> "Shapes":
        """Returns those whose tags meet a rule."""
        return self.only(np.array([bool(rule(tags)) for tags in self.tags], bool))

    def column(self, reading: Callable[[Tags], Any], dtype: Any = float) -> Array:
        """Returns what a function reads from the tags of each."""
        return np.array([reading(tags) for tags in self.tags], dtype)


@dataclass(frozen=True)
class Features:
    """All of a map that lies on the terrain."""

    lines: Shapes
    areas: Shapes
    trees: Array  # (n, 2)
    bounds: Array  # (2, 2): the corners of the land that it was cropped to
    faults: Counter[str] = field(default_factory=Counter)  # by the words that follow each count
