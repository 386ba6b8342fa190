"""Everything that was solved, in world metres. This is what a .blend stores.

The names of these fields are part of the stored format. A change to them needs a new
`migrations.FORMAT`, and a field that is renamed also needs a step there.
"""

from dataclasses import dataclass, field, fields
from enum import IntEnum
from functools import cached_property
from typing import Self

import numpy as np

from ..geometry.polygons import Polygons
from ..geometry.ragged import offsets, owners, runs
from ..geometry.raster import Raster
from ..records import Array, Table, column
from .map_details import MapDetails
from .road_classes import (
    IS_MAJOR,
    RoadClass,
)
from .settings import Settings
from .sites import NO_SITES, NO_STRUCTURES, Sites, Structures

NEVER = 2.0  # an age that no city reaches
UNDERPASS_LAYER = -1  # that of a road which dips under another, and needs no tunnel
HEADINGS = 120  # the steps in a full turn of the trait `heading`

# What a Network knows of each segment. A column that an older file lacks is read as zero.
TRAITS = np.dtype(
    [
        ("road_class", "i1"),
        ("width", "f4"),  # m from kerb to kerb
        ("built", "f4"),  # the age at which it appeared, or 0 until that is known
        *(
            (flag, "?")
            for flag in ("drawn", "remote", "turning", "kept", "locked", "bridge", "local")
        ),
        ("heading", "u1"),  # 0 if it is driven both ways; see roads.directions_of_travel
        ("tunnel", "?"),
        ("tram", "?"),
        ("ring", "?"),  # it is part of a roundabout, or of a square's edge
        ("section", "u2"),  # the number of the cross-section that the artist chose, or 0
        ("mapped", "?"),  # it comes from an imported place
        ("layer", "i1"),  # as mapped: over 0 on a bridge, UNDERPASS_LAYER, or less in a tunnel
        ("paving", "u1"),  # a Paving
    ]
)


class Paving(IntEnum):
    """What a map says that a road is made of. These numbers are stored, so a new kind goes last."""

    UNSAID = 0
    ASPHALT = 1
    SETTS = 2
    COBBLES = 3
    FLAGSTONES = 4
    EARTH = 5


class LandUse(IntEnum):
    """What a parcel is used for."""

    RESIDENTIAL = 0
    OFFICE = 1
    RETAIL = 2
    INDUSTRIAL = 3
    INSTITUTIONAL = 4
    PARK = 5


# The uses of which the artist gives shares.
SHARED_USES = tuple(use for use in LandUse if use != LandUse.INSTITUTIONAL)


class BuildingType(IntEnum):
    """What a building is, which sets the height of its floors and the styles that suit it."""

    HOUSE = 0
    APARTMENTS = 1
    COMMERCIAL = 2
    INDUSTRIAL = 3
    INSTITUTIONAL = 4


_SET_BACK_FROM = 18  # floors, from which every other tower has a narrower top
_SET_BACK_PART = 5  # that top has one in so many of the floors above the podium
_SET_BACK_SHARE = 0.6  # of the area of the floors below it
FLOOR_HEIGHT = np.array([2.9, 3.1, 3.7, 6.5, 3.9])  # m, by BuildingType


@dataclass(frozen=True)
class Override:
    """The artist's change to the building on whichever parcel holds a point."""

    x: float
    y: float
    floors: int = 0  # 0 leaves them
    type: str = ""  # the name of a BuildingType; empty leaves it
    removed: bool = False
    extracted: bool = False  # it is an object of the artist's, and gets no mesh


@dataclass(frozen=True)
class Revision:
    """The artist's change to whichever district or neighbourhood holds a point."""

    x: float
    y: float
    district: bool = True
    shares: tuple[float, ...] = ()  # of SHARED_USES; with none, it is rolled again


@dataclass(frozen=True)
class Network:
    """Roads in plan, as short straight segments between nodes."""

    points: Array  # (nodes, 2)
    ends: Array  # (segments, 2) node numbers
    traits: Array  # TRAITS of each segment

    @property
    def road_class(self) -> Array:
        """The RoadClass of each segment."""
        return self.traits["road_class"].astype(np.int64)

    @property
    def width(self) -> Array:
        """Each segment's width from kerb to kerb, in metres."""
        return self.traits["width"].astype(float)

    @property
    def drawn(self) -> Array:
        """Whether the artist drew each segment."""
        return self.traits["drawn"]

    @property
    def remote(self) -> Array:
        """Whether a drawn road is too far above or below the ground for others to join it."""
        return self.traits["remote"]

    @property
    def kept(self) -> Array:
        """Whether a segment comes from the city before."""
        return self.traits["kept"]

    @property
    def locked(self) -> Array:
        """Whether a lock holds each segment, with its height."""
        return self.traits["locked"]

    @property
    def local(self) -> Array:
        """Whether a distributor is of the lesser kind, or a main road only carries another on."""
        return self.traits["local"]

    @property
    def in_the_country(self) -> Array:
        """Whether each segment is part of a road that leads from a town to the terrain's edge."""
        return np.asarray(self.local & (self.road_class == RoadClass.ARTERIAL))

    @property
    def usage(self) -> Array:
        """A number for each segment that tells it apart by all that its use and its paving are."""
        own = self.traits
        flags = (own["heading"] > 0) + 2 * own["tram"] + 4 * own["ring"]
        return np.asarray(flags + 8 * (own["section"] + (own["paving"].astype(np.int64) << 16)))

    @property
    def fixed(self) -> Array:
        """Whether each segment is drawn or kept, so that clean-up passes must leave it alone."""
        return self.drawn | self.kept

    @property
    def major(self) -> Array:
        """Whether each segment bounds neighbourhoods, as all drawn roads do."""
        return IS_MAJOR[self.road_class] | self.drawn


@dataclass(frozen=True)
class Roads(Table):
    """One polyline with heights for each edge between junctions."""

    points: Array  # (points, 3)
    sizes: Array  # points in each road
    id: Array
    junctions: Array  # (roads, 2) ids
    road_class: Array = field(metadata={"kind": RoadClass})
    width: Array  # m from kerb to kerb
    bridge: Array
    turning: Array  # whether it is the diameter of a turning circle
    built: Array  # the age of the city, from 0 to 1, at which it appeared
    one_way: Array = column(np.int8(0))  # 1 if traffic runs with its points, -1 if against them
    tunnel: Array = column(False)
    tram: Array = column(False)
    ring: Array = column(False)  # a roundabout is held as in right-hand traffic, anticlockwise
    section: Array = column(np.uint16(0))  # the number of the artist's cross-section, or 0
    paving: Array = column(np.uint8(0))  # a Paving

    @property
    def on_the_ground(self) -> Array:
        """Whether each road is neither a bridge nor a tunnel."""
        return np.asarray(~(self.bridge | self.tunnel))

    @property
    def row_count(self) -> int:
        """The number of roads."""
        return len(self.sizes)

    def only(self, chosen: Array) -> Self:
        """Returns some roads, which are given by number or by a mask."""
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        columns = {each.name: getattr(self, each.name) for each in fields(self)}
        points = columns.pop("points").take(runs(self.bounds[rows], self.sizes[rows]), axis=0)
        return type(self)(points, **{name: values[rows] for name, values in columns.items()})

    @cached_property
    def nodes(self) -> Array:
        """The two junctions of each road, numbered from 0."""
        return np.unique(self.junctions.ravel(), return_inverse=True)[1].reshape(-1, 2)

    @property
    def arm_counts(self) -> Array:
        """How many ends of roads meet at each of a road's two junctions."""
        return np.asarray(np.bincount(self.nodes.ravel())[self.nodes])

    @cached_property
    def bounds(self) -> Array:
        """The first point of each road, followed by the number of points."""
        return offsets(self.sizes)

    @property
    def length(self) -> float:
        """The total length of the roads, in metres."""
        x, y, z = np.square(self.points[1:] - self.points[:-1]).T
        steps = np.sqrt(x + y + z)
        return float(steps.sum() - steps[self.bounds[1:-1] - 1].sum())

    @cached_property
    def steps(self) -> tuple[Array, Array]:
        """The straight pieces of all roads, as (n, 2, 3) ends, and the row of each one's road."""
        road = owners(self.sizes)
        start = np.flatnonzero(road[1:] == road[:-1])
        return self.points.take(np.stack([start, start + 1], axis=1), axis=0), road[start]


@dataclass(frozen=True)
class Railways:
    """A city's railways. They have their heights before any road does."""

    network: Network  # with the bridges and tunnels that the land asks for
    heights: Array  # m, of the top of the rails at each node
    lift: Array  # m by which each node is meant to stand over the land, as on a town's viaduct
    lines: Roads  # the same as whole lines, and with bridges over the roads too


class PathKind(IntEnum):
    """What a way through a block is."""

    FOOTPATH = 0
    STEPS = 1
    SERVICE_LANE = 2


@dataclass(frozen=True)
class Paths(Table):
    """Straight ways through blocks, from one pavement to another. They lie on the ground."""

    ends: Array  # (paths, 2, 2)
    id: Array
    kind: Array  # a PathKind, whose numbers never change
    width: Array  # m

    @property
    def is_stepped(self) -> Array:
        """Whether each path has steps."""
        return np.asarray(self.kind == PathKind.STEPS)


NO_PATHS = Paths(np.empty((0, 2, 2)), np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


@dataclass(frozen=True)
class Neighbourhoods(Table):
    """The land between major roads. Those that only distributors part make up a district."""

    shapes: Polygons
    id: Array
    district: Array  # id
    recipe: Array  # changes when it must be made anew; see revisions.recipes
    planned: Array  # the shares that the master plan gave it, by LandUse; or zeros
    crowding: Array  # residents on a hectare of homes, over those on a hectare of all its land


@dataclass(frozen=True)
class Blocks(Table):
    """The land that roads and water leave over."""

    shapes: Polygons
    id: Array
    neighbourhood: Array  # id
    enclosed: Array  # whether roads run all the way round


@dataclass(frozen=True)
class Parcels(Table):
    """The plots of land in the blocks, in the order of their ids."""

    shapes: Polygons
    id: Array
    land_use: Array = field(metadata={"kind": LandUse})
    place_type: Array  # names
    paved: Array
    neighbourhood: Array  # id
    site: Array = column(np.int8(0))  # the SiteKind of the site that it is, or 0

    def are_built_on(self, buildings: "Buildings") -> Array:
        """Returns which parcels have one of some buildings, or are a site that is no park."""
        built_up = (self.site > 0) & (self.land_use != LandUse.PARK)
        return np.asarray(np.isin(self.id, buildings.parcel) | built_up)


@dataclass(frozen=True)
class Buildings(Table):
    """The buildings, in the order of their ids. Only the parcel of a site has more than one."""

    footprints: Polygons
    id: Array
    parcel: Array  # id
    type: Array = field(metadata={"kind": BuildingType})
    attached: Array  # whether it may share walls
    front: Array  # the middle of its parcel's frontage
    inward: Array  # a unit vector away from that street
    ranges: Polygons  # quads with a roof each: the main one first, ridges along side 0
    floors: Array
    podium: Array  # floors that fill the footprint under a tower; 0 if all of them do
    shaft: Array  # the share of the footprint that a tower has above those
    level: Array  # m; the height of the ground floor
    residents: Array
    jobs: Array
    founded: Array  # the age at which its lot was first built on
    built: Array  # the age at which it appeared, or 0 until that is known
    replaced: Array  # the age at which it went; NEVER for all that stand
    # The shares of its front at which a wing begins and ends, and the m by which that stands out.
    front_wing: Array = column(np.zeros(3, np.float32))
    garage: Array = column(np.float32(0))  # m along the street to one that stands apart, or 0
    floor_height: Array = column(np.float32(0))  # m, where a map gives its height; or else 0
    # Whether its outline is not made of its ranges. Its one range then only lies within that.
    irregular: Array = column(False)

    @property
    def height(self) -> Array:
        """Each building's height from its ground floor to its eaves, in metres."""
        return self.floors * self.storey

    @property
    def storey(self) -> Array:
        """The height of one floor of each building, in metres."""
        return np.where(self.floor_height > 0, self.floor_height, FLOOR_HEIGHT[self.type])

    @property
    def tiers(self) -> tuple[Array, Array]:
        """The floors of each building's three tiers, and their shares of its footprint.

        Both are (n, 3), from the ground up. A building that is no tower has only the first tier.
        """
        base = np.where(self.podium > 0, np.minimum(self.podium, self.floors), self.floors)
        top = (
            (self.floors - base) // _SET_BACK_PART * (self.id % 2) * (self.floors >= _SET_BACK_FROM)
        )
        floors = np.stack([base, self.floors - base - top, top], axis=1)
        return floors, np.stack(
            [np.ones(len(base)), self.shaft, _SET_BACK_SHARE * self.shaft], axis=1
        )

    @property
    def floor_area(self) -> Array:
        """The area of all of each building's floors, in m²."""
        floors, shares = self.tiers
        return np.asarray(np.einsum("nt,nt->n", floors, shares) * self.footprints.areas)

    @property
    def places(self) -> Array:
        """A point inside each building."""
        return self.ranges.each(_first_middles)


def _first_middles(quads: Polygons) -> Array:
    a, b, c, d = quads.points.reshape(-1, 8).take(quads.starts // 4, axis=0).view(complex).T
    return np.asarray(((a + b + c + d) / 4).view(float).reshape(-1, 2))


@dataclass(frozen=True)
class Fabric:
    """The geometry in plan, as generated: without the year's limits or changes to buildings."""

    network: Network
    planned: Network  # major roads that part the land but are not built, since they serve nothing
    neighbourhoods: Neighbourhoods
    blocks: Blocks
    parcels: Parcels
    buildings: Buildings
    railways: Railways | None = None
    paths: Paths = NO_PATHS
    sites: Sites = NO_SITES
    structures: Structures = NO_STRUCTURES
    mapped: MapDetails | None = None  # if some of it is an imported place

    @property
    def credit(self) -> str:
        """Whom its imported place must be credited to, or nothing."""
        return self.mapped.credit if self.mapped else ""


@dataclass(frozen=True)
class Fields:
    """The behavioural variables of Vanegas 2009, on the coarse grid."""

    population: Raster  # residents per hectare of usable land
    jobs: Raster  # per hectare of usable land
    usable: Raster  # the share of each cell that is neither water nor park
    industry: Raster  # 1 where jobs are industrial
    accessibility: Raster  # 0 to 1
    land_value: Raster  # 0 to 1


@dataclass(frozen=True)
class Measures:
    """The geometrical variables, as built, around each cell of the coarse grid."""

    road_density: Raster  # km/km²
    tortuosity: Raster
    volume: Raster  # m³ for each m² of usable land
    height: Raster  # m, the mean over the roofs
    coverage: Raster  # the share of usable land that buildings cover, over their height


@dataclass(frozen=True)
class Growth:
    """What agents made of the land."""

    people: Raster  # in each cell of the coarse grid
    jobs: Raster
    industry: Raster  # those of the jobs that are industrial
    reserved: Raster  # for each of the agents' patches, the LandUse of its tract, or -1
    founded: Raster  # the age at which each patch was first built on
    rebuilt: Raster  # the age at which each patch was last built on


@dataclass(frozen=True)
class Report:
    """The totals of a city, and how its solution went."""

    population: int
    jobs: int
    unplaced_population: int
    unplaced_jobs: int
    converged: bool
    iterations: int
    notes: tuple[str, ...] = ()  # what the artist should know


@dataclass(frozen=True)
class Fingerprints:
    """Fingerprints of the design that a city was solved for, each of a smaller part of it.

    The first one that still matches a design says how much of the city can stand.
    """

    whole: str
    solved: str  # leaves out the appearance
    plan: str  # also leaves out locks and changes to single buildings
    far_reaching: str  # also leaves out held population and revisions, whose effects are local
    style: str  # covers only what shapes every major road
    place_types: tuple[str, ...]  # the only ones that they cover: those that the city uses
    unmoved: str = ""  # covers the whole plan but for the artist's sites and curves


@dataclass(frozen=True)
class City:
    """A solved city, with all that is needed to carry on from it after an edit."""

    settings: Settings
    fingerprints: Fingerprints
    fields: Fields
    measures: Measures
    basis: Raster  # what each cell was built from; see BASIS
    masks: dict[str, Raster]  # the water and parks as painted, which a lock holds too
    fabric: Fabric
    roads: Roads  # the network of the fabric, with heights
    overrides: tuple[Override, ...]
    report: Report
    centres: Array  # rows of x, y and weight; none where the paint makes the city
    growth: Growth | None  # only in the Grown layout
    # The most floors that the year allows each of the fabric's buildings; None if it sets no limit.
    floor_limits: Array | None = None
    # Whether a master plan gives it lobes. One that was stored round stays so through edits.
    lobed: bool = False
    # The same city without the artist's notes on its roads, if it has any. Edits start from that.
    unedited: "City | None" = None
    # (2, 3): takes x, y and 1 to where they lay before the city moved with its terrain, if it did.
    drift: Array | None = None
    # Where the artist's curves and sites lay, as `incremental.courses` states them, if it is known.
    courses: Array | None = None
    # Of a city on an imported place: what the paint made there, with all the roads.
    painted: "City | None" = None
