"""Which look applies at each point of a city."""

import numpy as np

from ..geometry import shapes
from ..model.design import Design
from ..model.looks import LOOKS
from ..records import Array, digest
from ..site import regions


class LookMap:
    """Says which look applies at any point.

    That is the look of the smallest region there that has one, or else the design's own.
    """

    def __init__(self, design: Design) -> None:
        names = list(LOOKS)
        own = [(regions.shape(r), names.index(r.look)) for r in design.regions if r.look]
        self._regions = sorted(own, key=lambda entry: -entry[0].area)
        self._usual = names.index(design.finish.dressing.look)
        self.fingerprint = digest(
            self._usual, [(r.outline, r.look) for r in design.regions if r.look]
        )

    def at(self, points: Array) -> Array:
        """Returns the look at each of (n, 2) points, as its position in `LOOKS`."""
        found = np.full(len(points), self._usual)
        for shape, look in self._regions:
            found[shapes.within(shape, points)] = look
        return found
