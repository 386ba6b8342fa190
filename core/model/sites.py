"""Sites, which are squares, landmarks and campuses; and the structures that have no facade rule.

A site's frame has its origin at the middle of its front, x along that front and y into the site.
"""

from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from ..geometry.polygons import Polygons
from ..records import Array, Table, column


class SiteKind(IntEnum):
    """What a site is. These numbers are stored, so a new kind goes last."""

    NONE = 0
    SQUARE = auto()
    CHURCH = auto()
    CATHEDRAL = auto()
    TOWN_HALL = auto()
    MARKET_HALL = auto()
    SCHOOL = auto()
    HOSPITAL = auto()
    STATION = auto()
    STADIUM = auto()
    CASTLE = auto()
    FACTORY = auto()
    CEMETERY = auto()
    HARBOUR = auto()
    MARINA = auto()
    CUSTOM = auto()
    PARK = auto()
    PLAYING_FIELDS = auto()
    ALLOTMENTS = auto()
    RETAIL_PARK = auto()
    FARM = auto()


class Usual(NamedTuple):
    """The usual grounds of one kind of site, in metres."""

    width: float  # along its front
    depth: float
    description: str


USUAL = {
    SiteKind.SQUARE: Usual(70, 44, "A paved square with a monument, which buildings front"),
    SiteKind.CHURCH: Usual(32, 52, "A parish church with its tower"),
    SiteKind.CATHEDRAL: Usual(72, 130, "A great church with a transept and towers"),
    SiteKind.TOWN_HALL: Usual(60, 44, "A town hall with a clock tower"),
    SiteKind.MARKET_HALL: Usual(40, 66, "A covered market"),
    SiteKind.SCHOOL: Usual(110, 90, "A school with its yard and playing field"),
    SiteKind.HOSPITAL: Usual(150, 120, "A hospital of several wings"),
    SiteKind.STATION: Usual(140, 64, "A station with platforms, a shed and a forecourt"),
    SiteKind.STADIUM: Usual(170, 130, "A pitch with stands and floodlights"),
    SiteKind.CASTLE: Usual(100, 84, "A keep within walls and towers"),
    SiteKind.FACTORY: Usual(150, 110, "Works with halls, tanks and a chimney"),
    SiteKind.CEMETERY: Usual(140, 110, "A walled burial ground with a chapel"),
    SiteKind.HARBOUR: Usual(220, 60, "Warehouses behind a quay with cranes and ships"),
    SiteKind.MARINA: Usual(120, 40, "A boatyard behind jetties full of boats"),
    SiteKind.PARK: Usual(190, 150, "A designed park with paths, a pond and a playground"),
    SiteKind.PLAYING_FIELDS: Usual(200, 140, "Pitches and courts with a pavilion"),
    SiteKind.ALLOTMENTS: Usual(130, 150, "Small gardens, each with its shed"),
    SiteKind.RETAIL_PARK: Usual(150, 115, "Large stores round a car park"),
    SiteKind.FARM: Usual(110, 120, "A farmhouse and barns round a yard, among hedged paddocks"),
    SiteKind.CUSTOM: Usual(60, 60, "Paved ground among streets, for a model of your own"),
}
CHOICES = tuple(
    (kind.name, kind.name.replace("_", " ").title(), usual.description, int(kind))
    for kind, usual in USUAL.items()
)
SCALES = (0.4, 3.0)  # the least and the most by which each side may differ from the usual
WATERSIDE = (SiteKind.HARBOUR, SiteKind.MARINA)  # these face the water, across a street and a quay
_TWO_FLOORS = 5.0  # m of wall
WALL_CORRIDOR = 8.0  # m from the middle of a town wall to the parcels
BEHIND_THE_TRACKS = 14.0  # m from the back of a station to the middle of its railway


class Structure(IntEnum):
    """What a building is that no style of a look dresses. These numbers are stored too."""

    SHED = 0
    GARAGE = auto()
    ANNEXE = auto()
    WORKSHOP = auto()
    CHURCH = auto()
    CLOCK_TOWER = auto()
    MARKET_HALL = auto()
    TRAIN_SHED = auto()
    STAND = auto()
    KEEP = auto()
    TOWER = auto()
    RAMPART = auto()
    CHIMNEY = auto()
    TANK = auto()


@dataclass(frozen=True)
class PlacedSite:
    """A site that the artist placed, in world metres."""

    label: str  # the artist's name for it, which is only for messages
    kind: str  # the name of a SiteKind
    middle: tuple[float, float]
    angle: float  # the heading of its x axis, in radians
    width: float
    depth: float
    seed: int = 0
    replaces: int = 0  # the id of the site that the city had founded, whose place it takes


@dataclass(frozen=True)
class Sites(Table):
    """The sites of a city, in the order of their ids. Each is a parcel with the same id."""

    id: Array
    kind: Array  # a SiteKind
    front: Array  # (n, 2): the origin of its frame
    inward: Array  # (n, 2): its y axis
    size: Array  # (n, 2): its width and depth
    seed: Array  # decides its design, and stays the same when the artist moves it
    placed: Array  # whether the artist placed it
    built: Array  # the age of the city at which it appeared, or 0 until that is known
    # Whether a placed one lacks the street that leads to its front, since it was moved into town.
    is_tucked_in: Array = column(False)
    mapped: Array = column(False)  # whether it is part of an imported place

    def world(self, local: Array) -> Array:
        """Returns (n, points, 2) places in the world, from those in each site's frame."""
        inward = self.inward[:, None]
        along = inward[..., ::-1] * (1, -1)
        return np.asarray(self.front[:, None] + local[..., :1] * along + local[..., 1:] * inward)

    def corners(self, margin: Array | float = 0.0) -> Array:
        """Returns the (n, 4, 2) corners of the grounds, grown by a margin, from the front left."""
        grown = np.reshape(margin, (-1, 1, 1)) * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        shares = np.array([(-0.5, 0), (0.5, 0), (0.5, 1), (-0.5, 1)])
        return self.world(self.size[:, None] * shares + grown)


@dataclass(frozen=True)
class Structures(Table):
    """Outbuildings and the monuments of sites, in the order of their ids. Nobody lives in them."""

    footprints: Polygons
    id: Array
    parcel: Array  # id
    kind: Array  # a Structure
    parts: Polygons  # the rectangles that it is composed of, each with side 0 towards the street
    height: Array  # m from its floor to its eaves

    @property
    def floors(self) -> Array:
        """The floors of each. Only an annexe or a workshop can have more than one."""
        rooms = (self.kind == Structure.ANNEXE) | (self.kind == Structure.WORKSHOP)
        return np.asarray(1 + (rooms & (self.height > _TWO_FLOORS)))


_IDS, _POINTS = np.empty(0, np.int64), np.empty((0, 2))
_SHAPES = Polygons(_POINTS, _IDS, _IDS)
NO_SITES = Sites(_IDS, _IDS, _POINTS, _POINTS, _POINTS, _IDS, _IDS > 0, np.empty(0))
NO_STRUCTURES = Structures(_SHAPES, _IDS, _IDS, _IDS, _SHAPES, np.empty(0))
