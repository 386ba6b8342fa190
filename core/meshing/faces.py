"""Builds faces as flat arrays, and packs them into the mesh of a tile. Lengths are in metres."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..geometry.keyed_random import mix
from ..geometry.ragged import offsets, owners
from ..model.tiles import Anchors, Edging, Tile
from ..records import Array, as_input, digest
from ..runtime.kernel import kernel

_WELD = 1e-3  # m; corners that round to the same multiple of this become one vertex


@dataclass(frozen=True)
class Faces:
    """A batch of loose faces with any numbers of corners, in world coordinates."""

    corners: Array  # (corners, 3) positions, face after face
    sizes: Array  # corners in each face
    surface: Array  # the Surface of each face
    owner: Array  # for each face, the row of the building or plot that it belongs to
    uv: Array | None  # (corners, 2); without, each face is laid flat, in metres
    attributes: dict[str, Array]  # by name: three numbers for each face, or three for all


def _for_each_face(values: Array | int, count: int) -> Array:
    return values if isinstance(values, np.ndarray) and values.ndim else np.full(count, values)


def polygons(
    corners: Array,
    sizes: Array,
    surface: Array | int,
    owner: Array | int = 0,
    uv: Array | None = None,
    **attributes: Any,
) -> Faces:
    """Returns a batch of faces from their (corners, 3) positions and each face's corner count.

    `surface`, `owner` and each named attribute are given for each face, or once for all.
    """
    surface, owner = (_for_each_face(values, len(sizes)) for values in (surface, owner))
    return Faces(
        corners, sizes, surface, owner, None if uv is None else uv.reshape(-1, 2), attributes
    )


def uniform(
    corners: Array,
    surface: Array | int,
    owner: Array | int = 0,
    uv: Array | None = None,
    **attributes: Any,
) -> Faces:
    """Returns a batch of faces that all have as many corners, given as (faces, corners, 3).

    `surface`, `owner` and each named attribute are given for each face, or once for all.
    """
    sizes = np.full(len(corners), corners.shape[1], np.int64)
    return polygons(corners.reshape(-1, 3), sizes, surface, owner, uv, **attributes)


def at_height(points: Array, height: Array | float) -> Array:
    """Returns (..., 3) points with the x and y of the given ones, and `height` as their z."""
    result = np.empty((*points.shape[:-1], 3))
    result[..., 0], result[..., 1], result[..., 2] = points[..., 0], points[..., 1], height
    return result


def frames(sides: Array) -> tuple[Array, Array, Array]:
    """Returns the length of each of (n, 2, 2) sides, and unit vectors along it and out of it.

    Out is to the right, which is away from the inside of an anticlockwise ring.
    """
    start, end = np.ascontiguousarray(sides, float).view(complex)[..., 0].T
    length = np.maximum(np.abs(end - start), 1e-6)
    along = (end - start) * (1 / length)
    return length, along.view(float).reshape(-1, 2), (-1j * along).view(float).reshape(-1, 2)


def upright(ends: Array, bottom: Array, top: Array) -> Array:
    """Returns (n, 4, 3) vertical quads that stand on (n, 2, 2) segments and face to the right.

    `bottom` and `top` are heights: (n, 2) for each end of a segment, or (n, 1) for both.
    """
    quads = np.empty((len(ends), 4, 3))
    for corner, (end, height) in enumerate(((0, bottom), (1, bottom), (1, top), (0, top))):
        quads[:, corner, 0], quads[:, corner, 1] = ends[:, end, 0], ends[:, end, 1]
        quads[:, corner, 2] = height[:, -end]
    return quads


def between(lower: Array, upper: Array) -> Array:
    """Returns the (n, 4, 3) quads that join two sets of (n, 2, 3) segments."""
    return np.concatenate([lower, upper[:, ::-1]], axis=1)


def lofted(rings: Array, *, closed: bool = True) -> Array:
    """Returns the (n, 4, 3) quads that join each of (..., rings, corners, 3) rings to the next."""
    ahead = np.roll(rings, -1, axis=-2)
    corners = (
        rings[..., :-1, :, :],
        ahead[..., :-1, :, :],
        ahead[..., 1:, :, :],
        rings[..., 1:, :, :],
    )
    return np.stack(corners, axis=-2)[..., : None if closed else -1, :, :].reshape(-1, 4, 3)


def around(rings: Array, bottom: Array, top: Array) -> Array:
    """Returns (n * corners, 4, 3) quads as walls on (n, corners, 2) rings, between two heights."""
    ends = np.stack([rings, np.roll(rings, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    return upright(ends, *(np.repeat(height, rings.shape[1])[:, None] for height in (bottom, top)))


def from_foot(quads: Array) -> Array:
    """Returns (n, 4, 2) UVs for vertical quads, in metres from each one's first corner."""
    offsets = quads - quads[:, :1]
    return np.stack([np.hypot(offsets[..., 0], offsets[..., 1]), offsets[..., 2]], axis=-1)


def rectangles(middle: Array, along: Array, length: Array | float, width: Array | float) -> Array:
    """Returns (n, 4, 2) anticlockwise rectangles, whose side 0 follows the unit vector `along`."""
    u = along * np.reshape(length, (-1, 1)) / 2
    v = along[:, ::-1] * (-1, 1) * np.reshape(width, (-1, 1)) / 2
    return middle[:, None] + np.stack([-u - v, u - v, u + v, v - u], axis=1)


def solids(
    lower: Array,
    upper: Array,
    surface: Array | int,
    owner: Array | int,
    tint: Any,
    *,
    shown: Array | None = None,
) -> Faces:
    """Returns the four sides and the top of each solid between a lower and an upper ring.

    The rings are (n, 4, 3). If `shown` is given, its (n, 5) flags say which of those faces to make.
    """
    both = np.concatenate([lower, upper], axis=1)
    quads = both.take([[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]], 1)
    rows = slice(None) if shown is None else shown.ravel()
    surface, owner = (np.repeat(_for_each_face(v, len(both)), 5)[rows] for v in (surface, owner))
    tint = np.repeat(np.broadcast_to(tint, (len(both), 3)), 5, axis=0)[rows]
    return uniform(quads.reshape(-1, 4, 3)[rows], surface, owner, cb_tint=tint)


def boxes(
    rings: Array, bottom: Array, top: Array, surface: Array | int, owner: Array | int, *, tint: Any
) -> Faces:
    """Returns the sides and tops of upright boxes on (n, 4, 2) rings, between two heights."""
    lower, upper = (at_height(rings, height[:, None]) for height in (bottom, top))
    return solids(lower, upper, surface, owner, tint)


def pack(
    name: str,
    role: str,
    origin: Array,
    parts: Sequence[Faces],
    owner_attributes: dict[str, Array] | None = None,
    *,
    uv: bool = False,
) -> Tile:
    """Returns the faces as one tile, with shared vertices and without the faces that collapse.

    Each of `owner_attributes` has a row for each owner, which that owner's faces take. An attribute
    of any part that has faces is on all of the tile's faces, as 0 where their part lacks it. With
    `uv` the tile gets a UV map.
    """
    parts = [part for part in parts if len(part.sizes)] or [uniform(np.empty((0, 3, 3)), 0)]
    corners, sizes, surface, owner = (
        np.concatenate([getattr(part, field) for part in parts])
        for field in ("corners", "sizes", "surface", "owner")
    )
    origin = np.asarray(origin, float)
    positions, vertex = _welded(corners, origin)
    keep, kept_sizes = _without_collapsed(vertex, sizes)
    whole: Array | slice = slice(None) if keep.all() else kept_sizes > 0
    attributes = {key: column[owner[whole]] for key, column in (owner_attributes or {}).items()}
    bounds = np.cumsum([0, *(len(part.sizes) for part in parts)])
    for key in sorted({key for part in parts for key in part.attributes}):
        values = np.zeros((len(sizes), 3), np.float32)
        for part, start, end in zip(parts, bounds, bounds[1:], strict=False):
            if key in part.attributes:
                values[start:end] = part.attributes[key]
        attributes[key] = values[whole]
    unwrapped = None
    if uv:
        given = [flat_uvs(part, origin) if part.uv is None else part.uv for part in parts]
        unwrapped = np.concatenate(given, dtype=np.float32)
        unwrapped = unwrapped if keep.all() else unwrapped.compress(keep, axis=0)
    return Tile(
        name=name,
        role=role,
        origin=origin,
        positions=positions,
        corners=vertex[keep],
        sizes=kept_sizes[whole],
        surface=surface[whole].astype(np.int8),
        attributes=attributes,
        uv=unwrapped,
    )


def without_twins(tile: Tile) -> Tile:
    """Returns a tile without the faces that Blender rejects, and without loose vertices.

    Those faces pass a vertex twice, or have all the vertices of an earlier face.
    """
    if not len(tile.sizes):
        return tile
    face, marks = owners(tile.sizes), mix(tile.corners.astype(np.uint64) + np.uint64(1))
    kept = np.zeros(len(tile.sizes), bool)
    kept[np.unique(np.add.reduceat(marks, offsets(tile.sizes)[:-1]), return_index=True)[1]] = True
    distinct = np.unique(face.astype(np.int64) << 32 | tile.corners) >> 32
    kept &= np.bincount(distinct, minlength=len(kept)) == tile.sizes
    used, corners = np.unique(tile.corners[kept[face]], return_inverse=True)
    return replace(
        tile,
        positions=tile.positions[used],
        corners=corners.astype(np.int32),
        sizes=tile.sizes[kept],
        surface=tile.surface[kept],
        attributes={name: values[kept] for name, values in tile.attributes.items()},
        uv=None if tile.uv is None else tile.uv[kept[face]],
    )


def flat_uvs(part: Faces, origin: Array) -> Array:
    """Returns UVs in metres in each face's plane, where u is level and v runs up the slope."""
    return _planar_uvs(as_input(part.corners), origin, as_input(part.sizes))


def seal(tile: Tile, anchors: Anchors | None = None, **changes: Any) -> Tile:
    """Returns a finished tile with its fingerprint and its edges, and any other fields changed."""
    tile = replace(tile, anchors=anchors, **changes)
    found = edging(tile.corners, tile.sizes, len(tile.positions))
    return replace(tile, digest=digest(tile), edging=found)


def edging(corners: Array, sizes: Array, vertices: int) -> Edging:
    """Returns the edges of a mesh, from each corner's vertex and each face's corner count."""
    return Edging(*_edges(corners, sizes, vertices))


@kernel
def _edges(corners: Array, sizes: Array, vertices: int) -> tuple[Array, Array]:
    """Returns the two vertices of each distinct edge, and the edge that starts at each corner.

    To find an edge again, each vertex keeps a linked list of those of which it is the higher end.
    """
    edges, sides = np.empty((len(corners), 2), np.int32), np.empty(len(corners), np.int32)
    latest, earlier = np.full(vertices, -1, np.int32), np.empty(len(corners), np.int32)
    start = count = 0
    for size in sizes:
        for corner in range(start, start + size):
            a, b = corners[corner], corners[corner + 1 if corner + 1 < start + size else start]
            low, high = min(a, b), max(a, b)
            edge = latest[high]
            while edge >= 0 and edges[edge, 0] != low:
                edge = earlier[edge]
            if edge < 0:
                edge, count = count, count + 1
                edges[edge, 0], edges[edge, 1] = low, high
                earlier[edge], latest[high] = latest[high], edge
            sides[corner] = edge
        start += size
    return edges[:count], sides


@kernel
def _welded(corners: Array, origin: Array) -> tuple[Array, Array]:
    """Returns the distinct vertices, in order of first use, and the vertex of each corner.

    Positions are measured from `origin`, and rounded to the welding distance.
    """
    size = 2
    while size < 2 * len(corners):
        size *= 2
    table, lattice = np.full(size, -1, np.int32), np.empty((len(corners), 3), np.int32)
    positions, vertex, count = (
        np.empty((len(corners), 3), np.float32),
        np.empty(len(corners), np.int32),
        0,
    )
    for i in range(len(corners)):
        x = np.int32(np.floor((corners[i, 0] - origin[0]) * (1 / _WELD) + 0.5))
        y = np.int32(np.floor((corners[i, 1] - origin[1]) * (1 / _WELD) + 0.5))
        z = np.int32(np.floor((corners[i, 2] - origin[2]) * (1 / _WELD) + 0.5))
        slot = (x * 0x2545F4914F6CDD1D + y * 0x3C79AC492BA7B653 + z * 0x1C69B3F74AC4AE35 >> 32) & (
            size - 1
        )
        while table[slot] >= 0:
            n = table[slot]
            if (lattice[n, 0] == x) & (lattice[n, 1] == y) & (lattice[n, 2] == z):
                break
            slot = (slot + 1) & (size - 1)
        else:
            lattice[count, 0], lattice[count, 1], lattice[count, 2] = x, y, z
            for axis in range(3):
                positions[count, axis] = lattice[count, axis] * _WELD
            table[slot] = count
            count += 1
        vertex[i] = table[slot]
    return positions[:count], vertex


@kernel
def _without_collapsed(vertex: Array, sizes: Array) -> tuple[Array, Array]:
    """Returns a flag for each corner that is left after welding, and each face's new size, or 0.

    Welding can shrink a side to nothing, and so a quad to a triangle or a triangle to a line.
    """
    keep, left, start = np.zeros(len(vertex), np.bool_), np.zeros(len(sizes), np.int32), 0
    for face in range(len(sizes)):
        end = start + sizes[face]
        for corner in range(start, end):
            keep[corner] = vertex[corner] != vertex[corner + 1 if corner + 1 < end else start]
            left[face] += keep[corner]
        if left[face] < 3:
            left[face] = 0
            for corner in range(start, end):
                keep[corner] = False
        start = end
    return keep, left


@kernel
def _planar_uvs(corners: Array, origin: Array, sizes: Array) -> Array:
    """Returns UVs in metres in each face's plane, where u is level and v runs up the slope."""
    uv, start = np.empty((len(corners), 2)), 0
    for size in sizes:
        nx = ny = nz = 0.0
        for a in range(start, start + size):
            b = a + 1 if a + 1 < start + size else start
            nx += (corners[a, 1] - corners[b, 1]) * (corners[a, 2] + corners[b, 2])
            ny += (corners[a, 2] - corners[b, 2]) * (corners[a, 0] + corners[b, 0])
            nz += (corners[a, 0] - corners[b, 0]) * (corners[a, 1] + corners[b, 1])
        tilt, length = np.sqrt(nx * nx + ny * ny), np.sqrt(nx * nx + ny * ny + nz * nz) + 1e-12
        if tilt < 1e-4 * length + 1e-9:
            ux, uy = (
                corners[start + 1, 0] - corners[start, 0],
                corners[start + 1, 1] - corners[start, 1],
            )
        else:
            ux, uy = -ny, nx
        unit = np.sqrt(ux * ux + uy * uy) + 1e-12
        for a in range(start, start + size):
            x, y, z = (
                corners[a, 0] - origin[0],
                corners[a, 1] - origin[1],
                corners[a, 2] - origin[2],
            )
            uv[a, 0] = (x * ux + y * uy) / unit
            uv[a, 1] = ((y * ux - x * uy) / unit * nz + z * tilt) / length
        start += size
    return uv
