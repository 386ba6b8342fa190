"""Meshes and instances, ready to be written into a scene."""

from dataclasses import dataclass, field, replace
from enum import IntEnum, auto

import numpy as np

from ..records import Array, Table

# Attributes: the ages of the city at which a face or an instance appeared, and went.
BUILT, REPLACED = "cb_built", "cb_replaced"


class Surface(IntEnum):
    """What a face is made of. LAND takes the terrain's own materials."""

    LAND = 0
    WATER = auto()
    ASPHALT = auto()
    MARKING = auto()
    PAVEMENT = auto()
    CONCRETE = auto()
    RETAINING_WALL = auto()
    GARDEN = auto()
    YARD = auto()
    PLAZA = auto()
    CAR_PARK = auto()
    PARK = auto()
    BRICK = auto()
    RENDER = auto()
    PANEL = auto()
    STONE = auto()
    METAL = auto()
    SIDING = auto()
    CURTAIN_WALL = auto()
    MANSARD = auto()
    TILES = auto()
    SLATE = auto()
    METAL_ROOF = auto()
    FLAT_ROOF = auto()
    TRIM = auto()
    DOOR = auto()
    GLASS = auto()
    RAILING = auto()
    SIGN = auto()
    HEDGE = auto()
    LEAVES = auto()
    CAR_PAINT = auto()
    LIGHT = auto()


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
class Edging:
    """The edges of a mesh, which Blender is slow to find from its faces."""

    ends: Array  # (n, 2) vertex numbers
    sides: Array  # the edge that starts at each corner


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
    glow: Array | None = None  # per vertex: the light of street lamps
    regrading: Array | None = None  # per vertex: m up to the land as it was, and until what age
    anchors: Anchors | None = None
    smooth: Array | None = None  # which faces are shaded so
    fine: bool = False  # whether a light viewport leaves it out
    digest: str = ""
    edging: Edging | None = None

    @property
    def stub(self) -> "Stub":
        place = None if self.anchors else tuple(self.origin.tolist())
        return Stub(self.name, self.role, place, self.fine, self.digest)


@dataclass(frozen=True)
class Stub:
    """Stands for a tile that the scene has, or that was sent ahead of its model."""

    name: str
    role: str
    origin: tuple[float, ...] | None  # None for land, which is in the terrain's space
    fine: bool
    digest: str


@dataclass(frozen=True)
class Scatter(Table):
    """Where the models of one kind stand."""

    positions: Array
    rotations: Array  # Euler angles
    scales: Array  # (n, 3)
    model: Array  # which of the kind's models
    draw: Array  # from 0 to 1, for choosing among other models
    ages: Array  # (n, 2): when it appeared, and when it went

    def dated(self, built: Array, replaced: Array | float) -> "Scatter":
        return replace(self, ages=np.stack(np.broadcast_arrays(built, replaced), 1, dtype="f4"))


@dataclass(frozen=True)
class CutProxy:
    """Where the tiles stand in for the terrain."""

    points: Array
    triangles: Array
    edging: Edging
    faces: Array  # a bit for each of the terrain's, packed
    reach: float  # m above and below the triangles within which those faces lie
    digest: str = ""


@dataclass(frozen=True)
class Model:
    tiles: tuple[Tile, ...]
    stencil: CutProxy
    # By kind: "trees", "lamps", "parked", "traffic", "furniture", "signals", or a BuildingType.
    scatters: dict[str, Scatter] = field(default_factory=dict)
    # The built-in models of each kind; under "proxies", stand-ins for the trees.
    library: dict[str, tuple[Tile, ...]] = field(default_factory=dict)
    note: str = ""  # for the artist
    stubs: tuple[Stub, ...] = ()  # of its further tiles
