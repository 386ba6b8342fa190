"""Simplifies the outlines of blocks, so that they have fewer corners."""

import numpy as np
import shapely

from ..geometry import shapes
from ..geometry.polygons import Polygons
from ..geometry.ragged import following, offsets, owners, ranks
from ..records import Array

SIMPLIFICATION = 0.3  # m by which a block's outline may stray onto the pavement
LARGE = 40_000.0  # m²; an edit at one end of such a block should not show at the other
_STRETCH = 128.0  # m; the side of the squares within which a large block is simplified


def simplified(blocks: Polygons) -> Array:
    """Returns the blocks as shapely polygons, each within SIMPLIFICATION of its outline.

    The slower method that preserves topology is used only where the quick one breaks a block.
    """
    exact, large = shapes.to_shapely(blocks), blocks.areas > LARGE
    found = np.empty_like(exact)
    found[~large] = shapely.simplify(exact[~large], SIMPLIFICATION, preserve_topology=False)
    broken = np.zeros(len(found), bool)
    if large.any():
        found[large] = shapes.to_shapely(_in_stretches(blocks[large]))
        broken[large] = ~shapely.is_valid(found[large])
    broken |= (shapely.get_type_id(found) != shapely.GeometryType.POLYGON) | shapely.is_empty(found)
    found[broken] = shapely.simplify(exact[broken], SIMPLIFICATION)
    return found


def _in_stretches(blocks: Polygons) -> Polygons:
    """Returns blocks that are simplified one stretch of outline at a time.

    A corner stays wherever a ring enters a square of a lattice, so no change reaches past that.
    """
    sizes, ring = blocks.ring_sizes, owners(blocks.ring_sizes)
    squares, ahead = np.floor(blocks.points / _STRETCH), following(sizes)
    stays = np.empty(len(ring), bool)
    stays[ahead] = (squares[ahead] != squares).any(axis=1)
    stays |= (np.bincount(ring, stays) < 3)[ring]
    firsts = np.flatnonzero(stays)
    lasts, own = firsts[following(np.bincount(ring[firsts]))], ring[firsts]
    counts = (lasts - firsts) % sizes[own] + 1
    start, size = (np.repeat(each[own], counts) for each in (offsets(sizes), sizes))
    corners = start + (np.repeat(firsts, counts) + ranks(counts) - start) % size
    lines = shapes.lines(blocks.points[corners], counts)
    lines = shapely.simplify(lines, SIMPLIFICATION, preserve_topology=False)
    points, line = shapely.get_coordinates(lines, return_index=True)
    onward = np.flatnonzero(line[1:] == line[:-1])
    return Polygons(points[onward], np.bincount(own[line[onward]]), blocks.ring_counts)
