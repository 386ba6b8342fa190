"""Makes the meshes of the land and the water beyond a terrain."""

from dataclasses import replace

import numpy as np

from ..geometry.raster import Raster
from ..model import shallows
from ..model.design import Terrain
from ..model.tiles import Anchors, Surface, Tile
from ..records import Array
from .relief import Relief

_UNDER_THE_SEA = 0.05  # m by which the far sea is lower than the city's, which it overlaps
_OVERLAP = 0.03  # of its distance from the middle, by which it reaches in under that
_SKIRT = 15.0  # m
_MIRRORED = 0.7  # the share of the terrain, from its rim inwards, whose look is repeated
_CELLS = 256  # along the terrain, in the grid that finds a triangle near a point


def land(relief: Relief, terrain: Terrain) -> Tile:
    """Returns the land, which shares the rim's vertices and mirrors the terrain's look."""
    rim, (rings, spokes) = relief.rim, relief.offshore.shape
    count = len(rim.angle)
    seam, quads = _seam(rim.angle, relief.angles), count + _quads(rings - 1, spokes)
    points = np.vstack([rim.points, relief.points[1:].reshape(-1, 3)])
    corners = np.append(seam, quads).astype(np.int32)
    sizes = np.repeat(np.array([3, 4], np.int32), [len(seam), len(quads)])
    offsets = relief.points[..., :2] - rim.middle
    out = relief.distances[:, None] / np.linalg.norm(offsets[0], axis=1)
    back = _MIRRORED - np.abs(out % (2 * _MIRRORED) - _MIRRORED)
    mirrored = (rim.middle + offsets[0] * (1 - back[1:, :, None])).reshape(-1, 2)
    triangle = np.append(rim.triangle, _triangles_near(terrain, mirrored))
    weights = _weights(terrain, triangle, np.vstack([rim.points[:, :2], mirrored]))
    anchors = Anchors(triangle, weights, triangle[np.append(seam[:, 0], quads[:, 0])])
    return replace(_tile("Far Land", Surface.LAND, points, corners, sizes), anchors=anchors)


def skirted(tile: Tile, count: int) -> Tile:
    """Returns land with a wall that hangs from the `count` vertices of its rim.

    The wall closes the gap wherever the city's own ground is cut lower than the terrain.
    """
    assert tile.anchors is not None
    rows, wall = np.tile(np.arange(count), 2), tile.positions[:count]
    return replace(
        tile,
        positions=np.vstack([tile.positions, wall - (0, 0, _SKIRT), wall]),
        corners=np.append(tile.corners, len(tile.positions) + _quads(2, count)).astype(np.int32),
        sizes=np.append(tile.sizes, np.full(count, 4, np.int32)),
        surface=np.append(tile.surface, tile.surface[:1].repeat(count)),
        anchors=Anchors(
            np.append(tile.anchors.triangle, tile.anchors.triangle[rows]),
            np.vstack([tile.anchors.weights, tile.anchors.weights[rows]]),
            np.append(tile.anchors.face_triangle, tile.anchors.triangle[:count]),
        ),
    )


def water(relief: Relief, sea: float | None) -> Tile:
    """Returns the sea at its height, and the painted rivers at theirs. It may be empty."""
    points, (rings, spokes) = relief.points.copy(), relief.offshore.shape
    bed = relief.points[..., 2]
    level = np.full(bed.shape, bed.min() - 1 if sea is None else sea - _UNDER_THE_SEA)
    level = np.where(relief.painted, relief.level, level)
    points[..., 2] = level
    if sea is not None:
        points[0, :, :2] += (
            _OVERLAP * (relief.rim.middle - points[0, :, :2]) * ~relief.painted[0, :, None]
        )
    quads = _quads(rings, spokes)
    inked = relief.painted.ravel()[quads]
    quads = quads[(level > bed).ravel()[quads].any(axis=1) & (inked == inked[:, :1]).all(axis=1)]
    used, corners = np.unique(quads.ravel(), return_inverse=True)
    offshore = np.where(level > bed, relief.offshore, 0)
    openness = np.maximum(relief.openness, np.interp(offshore, shallows.OPEN, (0, 1)))
    values = shallows.encoded(level - bed, offshore, openness).reshape(-1, 3)
    sizes = np.full(len(quads), 4, np.int32)
    tile = _tile("Far Water", Surface.WATER, points.reshape(-1, 3)[used], corners, sizes)
    return replace(tile, shallows=values[used])


def _tile(name: str, surface: Surface, points: Array, corners: Array, sizes: Array) -> Tile:
    surfaces = np.full(len(sizes), surface, np.int8)
    return Tile(name, "data", np.zeros(3), points, corners, sizes, surfaces)


def _quads(rings: int, spokes: int) -> Array:
    """Returns the (n, 4) vertices of the faces between rings, anticlockwise from above."""
    index = np.arange(rings * spokes).reshape(rings, spokes)
    beside = np.roll(index, -1, axis=1)
    return np.stack([index[:-1], index[1:], beside[1:], beside[:-1]], axis=-1).reshape(-1, 4)


def _seam(inner: Array, outer: Array) -> Array:
    """Returns the (n, 3) vertices of triangles between two rings, given their rising angles.

    The outer ring's vertices are numbered after the inner one's.
    """
    is_outer = np.argsort(np.append(inner, outer), kind="stable") >= len(inner)
    one, other = np.cumsum(~is_outer) - 1, np.cumsum(is_outer) - 1
    before = np.where(is_outer, len(inner) + (other - 1) % len(outer), (one - 1) % len(inner))
    return np.stack([before, len(inner) + other % len(outer), one % len(inner)], axis=1)


def _triangles_near(terrain: Terrain, places: Array) -> Array:
    """Returns the row of a triangle of the terrain under or near each of (n, 2) places."""
    rows = np.arange(0, len(terrain.triangles), 1 + len(terrain.triangles) // (4 * _CELLS**2))
    middles = terrain.positions[terrain.triangles[rows]].mean(axis=1)
    rows, middles = (each[np.isfinite(middles).all(axis=1)] for each in (rows, middles[:, :2]))
    cell = terrain.extent.max() / min(_CELLS, np.sqrt(len(rows)))
    grid = Raster.covering(middles.min(axis=0) - cell, middles.max(axis=0) + cell, cell)
    found = np.full(grid.values.shape, -1)
    found[grid.cells(middles)] = rows
    while (found < 0).any():
        around = np.pad(found, 1, constant_values=-1)
        beside = around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]
        found = np.where(found < 0, np.maximum.reduce(beside), found)
    return grid.like(found).pick(places)


def _weights(terrain: Terrain, triangle: Array, places: Array) -> Array:
    """Returns the (n, 3) barycentric coordinates of places in triangles, or near to those."""
    a, b, c = terrain.positions[terrain.triangles[triangle].T, :2] - places
    areas = np.stack(
        [p[:, 0] * q[:, 1] - p[:, 1] * q[:, 0] for p, q in ((b, c), (c, a), (a, b))], 1
    )
    weights = (areas * np.sign(areas.sum(axis=1, keepdims=True))).clip(1e-9)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
