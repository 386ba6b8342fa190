"""Tells each face when it appeared, and each vertex of the ground where it lay before.

An age is a point in the city's history, from 0 at its founding to 1 at present.
"""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from ...geometry import bins
from ...geometry.proximity import Proximity, least_within
from ...geometry.ragged import offsets
from ...geometry.raster import Raster
from ...model.city import NEVER, Roads
from ...model.tiles import BUILT, Scatter, Tile
from ...records import Array
from ...roads.grading import WIDEST_BANK, Grading

_CELL = 16.0  # m
_LAST = 0.99  # the age of whatever is near no road


class Ages:
    """Dates the ground and the props by the roads that they are on or near."""

    def __init__(self, roads: Roads, kerbs: Proximity) -> None:
        self._kerbs = kerbs
        self._steps = np.append(roads.built[roads.steps[1]], np.float32(_LAST))
        grid = Raster.covering(*bins.span(roads.points, 3 * WIDEST_BANK), _CELL)
        first = np.full(grid.values.shape, _LAST, np.float32)
        np.minimum.at(first, grid.cells(roads.points), np.repeat(roads.built, roads.sizes))
        self._graded = grid.like(ndimage.minimum_filter(first, 2 * int(WIDEST_BANK / _CELL) + 3))

    def at(self, points: Array) -> Array:
        """Returns the age of the road that each point is on or beside, or of the first one near."""
        row = self._kerbs.gaps(points)[1]
        return np.where(row >= 0, self._steps[row], self._graded.at(points))

    def dated(self, tile: Tile) -> Tile:
        """Returns the tile with an age on every face. Those that had none take their road's."""
        built = tile.attributes.get(BUILT, np.full(len(tile.sizes), np.nan, np.float32))
        unknown = np.flatnonzero(np.isnan(built))
        first = offsets(tile.sizes)[unknown]
        corners = sum(tile.positions.take(tile.corners[first + n], axis=0) for n in range(3))
        built[unknown] = self.at(np.asarray(corners) / 3 + tile.origin)
        return replace(tile, attributes=tile.attributes | {BUILT: built})

    def regraded(self, tile: Tile, grading: Grading) -> Tile:
        """Returns a tile of ground that knows how it lay before a road came near.

        Each vertex gets the metres up to the natural land, and the age until which it lay there.
        """
        points = tile.positions + tile.origin
        lift = grading.natural(points[:, :2]) - points[:, 2]
        return replace(tile, regrading=np.stack([lift, self._graded.at(points)], 1, dtype="f4"))

    def along_roads(self, kind: str, scatter: Scatter) -> Scatter:
        """Returns street props of one kind with the ages at which they appear.

        Trees and lamps come with their road. All else fills in as the city grows. Poles and their
        wires already have their ages.
        """
        if kind == "poles":
            return scatter
        road = self.at(scatter.positions)
        late = 0 if kind in ("trees", "pits", "lamps") else filling_in(scatter)
        return scatter.dated(np.maximum(road, late), NEVER)


def filling_in(scatter: Scatter) -> Array:
    """Returns ages at which some instances appear, more and more of them as the city grows."""
    return np.asarray(_LAST * np.sqrt(97 * scatter.draw % 1))


def beside(roads: Roads, points: Array) -> Array:
    """Returns the age of the first road near each of a few points, without indexing the roads."""
    found = least_within(roads.points, np.repeat(roads.built, roads.sizes), points, WIDEST_BANK)
    return np.minimum(found, _LAST)
