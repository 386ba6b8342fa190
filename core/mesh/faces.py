"""Faces of mixed sizes, gathered into a tile."""

from dataclasses import dataclass, replace

import numpy as np

from ..city import following, owners
from ..geometry import noding
from ..records import Array, concatenate, digest
from ..tiles import Anchors, Tile

_WELD = 1e-3  # m


@dataclass(frozen=True)
class Faces:
    corners: Array  # (corners, 3) positions, face after face
    sizes: Array
    surface: Array
    owner: Array  # of each face: the row of whatever it belongs to
    uv: Array  # (corners, 2)


def polygons(
    corners: Array,
    sizes: Array,
    surface: Array | int,
    owner: Array | int = 0,
    uv: Array | None = None,
) -> Faces:
    uv = np.zeros((len(corners), 2)) if uv is None else uv.reshape(-1, 2)
    return Faces(
        corners, sizes, np.broadcast_to(surface, len(sizes)), np.broadcast_to(owner, len(sizes)), uv
    )


def uniform(
    corners: Array, surface: Array | int, owner: Array | int = 0, uv: Array | None = None
) -> Faces:
    """Faces given as (faces, corners, 3)."""
    return polygons(
        corners.reshape(-1, 3), np.full(len(corners), corners.shape[1]), surface, owner, uv
    )


def at_height(points: Array, height: Array | float) -> Array:
    return np.concatenate([points, np.broadcast_to(height, points.shape[:-1])[..., None]], axis=-1)


def upright(ends: Array, bottom: Array, top: Array) -> Array:
    """Quads on (n, 2, 2) segments, between (n, 2) or (n, 1) heights, facing to the right."""
    return np.concatenate([at_height(ends, bottom), at_height(ends, top)[:, ::-1]], axis=1)


def around(rings: Array, bottom: Array, top: Array) -> Array:
    """The walls of (n, corners, 2) rings, each between two heights."""
    ends = np.stack([rings, np.roll(rings, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    return upright(ends, *(np.repeat(height, rings.shape[1])[:, None] for height in (bottom, top)))


def pack(
    name: str,
    role: str,
    origin: Array,
    parts: list[Faces],
    columns: dict[str, Array] | None = None,
    *,
    uv: bool = False,
) -> Tile:
    """Weld the faces' corners. `columns` are attributes, looked up by each face's owner."""
    faces = concatenate(parts)
    lattice = np.rint((faces.corners - origin) / _WELD).astype(np.int64)
    first, vertex = noding.distinct(lattice)

    # Welding can shrink a side to nothing, and so a quad to a triangle or a triangle to a line.
    face = owners(faces.sizes)
    keep = vertex != vertex[following(faces.sizes)]
    sizes = np.bincount(face[keep], minlength=len(faces.sizes))
    whole = sizes >= 3
    keep &= whole[face]
    return Tile(
        name=name,
        role=role,
        origin=origin,
        positions=(lattice[first] * _WELD).astype(np.float32),
        corners=vertex[keep].astype(np.int32),
        sizes=sizes[whole].astype(np.int32),
        surface=faces.surface[whole].astype(np.int8),
        attributes={key: column[faces.owner[whole]] for key, column in (columns or {}).items()},
        uv=faces.uv[keep].astype(np.float32) if uv else None,
    )


def seal(tile: Tile, anchors: Anchors | None = None) -> Tile:
    """Give a finished tile its fingerprint."""
    tile = replace(tile, anchors=anchors)
    return replace(tile, digest=digest(tile))
