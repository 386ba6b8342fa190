"""Meshes and instances, ready to be written into a scene."""

from dataclasses import dataclass, field, replace
from enum import IntEnum, auto

import numpy as np

from ..records import Array, Table
from .motion import Keys

# The attributes that hold the city's age when a face or an instance appeared, and when it went.
BUILT, REPLACED = "cb_built", "cb_replaced"
MODULE = "cb_module"  # says which module a face belongs to, in the one mesh that holds them all
PAINT_RANGE = "cb_paints"  # the attribute that holds the PaintRange of a vehicle's faces
PLATE_LEVEL = "cb_plate_level"  # holds the metres from the road up to the middle of a number plate
# A building's attributes: 1 if its lights are all on and -1 if all off; the channel from 1 to 3 of
# the matte that the artist gave it; and a random number from 0 to 1 that its whole block shares.
LIGHTS, MATTE, BLOCK = "cb_lights", "cb_matte", "cb_block"
SEA = "cb_sea"  # an attribute that only the faces of the sea have
FOAM_HEIGHTS = (0.03, 0.09)  # m; a wake has no foam at the first, and is all foam at the second
# A face's attribute with three numbers: 1 if it is a leaf that falls in winter, or TURNS if it only
# changes colour; a draw from 0 to 1 for how early it does; and 1 if it may be blossom in spring.
LEAF, TURNS = "cb_leaf", 0.5
# The kinds of instancer that dress facades: with our modules, with lettering, and with a kit.
MODULES, SIGNS, KIT = "modules", "signs", "kit"
# The attributes that hold the colours of a module's instance, each less GREY. The module's own tint
# includes that grey, which is what a material shows that reads only `cb_tint`.
COLOURS, GREY = ("cb_wall", "cb_trim", "cb_paint"), 0.4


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
    JOINERY = auto()
    WINDOW = auto()
    LETTERING = auto()
    RUBBLE = auto()
    EARTH = auto()
    COBBLES = auto()
    SETTS = auto()
    FLAGSTONES = auto()
    BALLAST = auto()
    SAND = auto()
    LIVERY = auto()
    CAR_GLASS = auto()
    CHROME = auto()
    RUBBER = auto()
    FOAM = auto()
    CLOTH = auto()
    SKIN = auto()
    HAIR = auto()
    LAMP = auto()
    BEACON = auto()
    BARK = auto()
    LIGHT_POOL = auto()
    SMOKE = auto()
    LENS = auto()
    SHOP_PAINT = auto()
    SHOP_GLASS = auto()
    CONTACT_SHADOW = auto()
    NUMBER_PLATE = auto()


class PaintRange(IntEnum):
    """The sets of colours from which the copies of a vehicle draw their paint."""

    TODAY = 0
    BRIGHT = auto()
    TRADE = auto()
    MID_CENTURY = auto()
    EARLY = auto()


def proxies_of(kind: str) -> str:
    """Returns the name under which a library holds the viewport's stand-ins for a kind's models."""
    return f"{kind} proxies"


def face_ids(ids: Array) -> Array:
    """Returns the lowest 31 bits of buildings' ids, which fit a mesh's integer attribute."""
    return (ids & 0x7FFFFFFF).astype("i4")


@dataclass(frozen=True)
class Anchors:
    """Where a mesh lies on the terrain, so that it can take on the terrain's look."""

    triangle: Array  # the row of the terrain's triangle under each vertex
    weights: Array  # (vertices, 3): barycentric coordinates in that triangle
    face_triangle: Array  # the row of the terrain's triangle under each face


@dataclass(frozen=True)
class Edging:
    """The edges of a mesh, which Blender is slow to find from its faces."""

    ends: Array  # (n, 2) vertex numbers
    sides: Array  # the edge that starts at each corner


@dataclass(frozen=True)
class Tile:
    """One object's mesh. `positions` are metres from `origin`."""

    name: str
    role: str  # the object's `cb_role`: "roads", "ground", "buildings", "water" or "props"
    origin: Array  # (3,) in world metres
    positions: Array  # (vertices, 3)
    corners: Array  # vertex numbers, face after face
    sizes: Array  # corners in each face
    surface: Array  # the Surface of each face
    attributes: dict[str, Array] = field(default_factory=dict)  # per face
    uv: Array | None = None  # per corner
    glow: Array | None = None  # (vertices, 3): the coloured light of street lamps
    shallows: Array | None = None  # (vertices, 3) of water, as `shallows.encoded` gives them
    folds: Array | None = None  # (vertices, 3) of people, as `textiles.FOLDS` describes them
    # Per vertex of land: from 0 in open country to 1 beside a lot, where no crops grow.
    untilled: Array | None = None
    # (vertices, 2): the metres up to the land as it was, and the age at which it was graded.
    regrading: Array | None = None
    anchors: Anchors | None = None  # only for land, which takes on the terrain's look
    smooth: Array | None = None  # which faces are shaded smooth
    fine: bool = False  # whether a Light viewport leaves it out
    digest: str = ""  # of all the fields above
    edging: Edging | None = None

    @property
    def stub(self) -> "Stub":
        """What is needed to place the tile's object, without its mesh."""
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

    positions: Array  # (n, 3) in world metres
    rotations: Array  # (n, 3) Euler angles in radians
    scales: Array  # (n, 3)
    model: Array  # the row of each instance's model among those of the kind
    draw: Array  # from 0 to 1; chooses among the artist's models of props, in place of `model`
    ages: Array  # (n, 2): the city's age when each appeared, and when it went

    def dated(self, built: Array, replaced: Array | float) -> "Scatter":
        """Returns the same instances, appearing at the age `built` and going at `replaced`."""
        return replace(self, ages=np.stack(np.broadcast_arrays(built, replaced), 1, dtype="f4"))


@dataclass(frozen=True)
class Coloured(Scatter):
    """Instances that each have a colour of their own."""

    colour: Array  # (n, 3): what each adds to its model's, as the first of the COLOURS

    @classmethod
    def of(cls, scatter: Scatter, colour: Array) -> "Coloured":
        """Returns some instances with a colour for each."""
        return cls(**vars(scatter), colour=colour.astype(np.float32))

    @property
    def plain(self) -> Scatter:
        """A Scatter that holds these instances without their colours."""
        return Scatter(*list(vars(self).values())[:-1])


@dataclass(frozen=True)
class Instancer:
    """One object's instances: those of one kind in one square of the city."""

    name: str
    # "trees", "lamps", "parked", "furniture", "signals", "poles", "pits", "railway",
    # "waterside", "garden", "fences", "shrubs", "hedgerows", a BuildingType's name, or one of
    # MODULES, SIGNS, KIT and MOVING.
    kind: str
    digest: str
    scatter: Scatter | None  # None if the scene already has an instancer with this digest
    attributes: dict[str, Array] = field(default_factory=dict)  # further ones, for each instance
    keys: Keys | None = None  # for the kinds that move, which are not divided into squares


@dataclass(frozen=True)
class CutProxy:
    """A light copy of the terrain's faces that the tiles stand in for.

    Rays against it find those faces again once the terrain has been remeshed.
    """

    points: Array  # (n, 3) in world metres
    triangles: Array  # (m, 3) rows of `points`
    edging: Edging
    faces: Array  # packed bits: whether each of the terrain's faces is replaced
    reach: float  # m above and below the triangles within which those faces lie
    digest: str = ""


@dataclass(frozen=True)
class Model:
    """All that a scene needs to show one city."""

    tiles: tuple[Tile, ...]  # those that were not sent ahead
    cut_proxy: CutProxy
    instancers: tuple[Instancer, ...] = ()
    # The built-in models of each kind; and under `proxies_of` a kind, their stand-ins.
    library: dict[str, tuple[Tile, ...]] = field(default_factory=dict)
    note: str = ""  # for the artist
    stubs: tuple[Stub, ...] = ()  # for the tiles that were sent ahead, or that the scene has
    letterings: tuple[str, ...] = ()  # what the signs say, in the order in which they are numbered
    defers_motion: bool = False  # whether what moves is left out, for the scene to keep its own
