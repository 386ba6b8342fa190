"""Meshes ready to be written into a scene."""

from dataclasses import dataclass, field
from enum import IntEnum

from .records import Array

BAY = 3.0  # m of wall, in UV units, for one column of windows
STOREY = 3.0  # m of wall, in UV units, for one floor


class Surface(IntEnum):
    """What a face is made of. LAND takes the terrain's own materials."""

    LAND = 0
    ASPHALT = 1
    PAVEMENT = 2
    CONCRETE = 3
    GARDEN = 4
    YARD = 5
    PARK = 6
    WATER = 7
    HOUSE = 8
    APARTMENTS = 9
    COMMERCIAL = 10
    INDUSTRIAL = 11
    PITCHED_ROOF = 12
    FLAT_ROOF = 13


def face_ids(ids: Array) -> Array:
    """Buildings' ids as they fit a mesh's integer attribute: their lowest 31 bits."""
    return (ids & 0x7FFFFFFF).astype("i4")


@dataclass(frozen=True)
class Anchors:
    """Where a mesh lies on the terrain, so that it can take on the terrain's look."""

    triangle: Array  # under each vertex
    weights: Array  # (vertices, 3) barycentric
    face_triangle: Array  # under each face


@dataclass(frozen=True)
class Tile:
    """One object's mesh. `positions` are metres from `origin`."""

    name: str
    role: str
    origin: Array
    positions: Array
    corners: Array  # vertex numbers, face after face
    sizes: Array  # corners in each face
    surface: Array  # of each face
    attributes: dict[str, Array] = field(default_factory=dict)  # per face
    uv: Array | None = None  # per corner
    anchors: Anchors | None = None
    smooth: bool = False
    digest: str = ""


@dataclass(frozen=True)
class Model:
    tiles: tuple[Tile, ...]
    replaced: Array  # the terrain's triangles that the tiles stand in for
