"""Everything that was solved, in world metres. This is what a .blend stores.

The numbers of the enumerations are part of the stored format: add to them, never reorder them.
"""

from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cached_property

import numpy as np

from ..geometry.polygons import Polygons
from ..geometry.ragged import offsets, owners, runs
from ..geometry.raster import Raster
from ..records import Array, Table
from .road_classes import (
    IS_MAJOR,
)
from .settings import Settings

NEVER = 2.0  # an age that no city reaches


class LandUse(IntEnum):
    RESIDENTIAL = 0
    OFFICE = 1
    RETAIL = 2
    INDUSTRIAL = 3
    INSTITUTIONAL = 4
    PARK = 5


# Those of which the artist gives shares.
SHARED_USES = tuple(use for use in LandUse if use != LandUse.INSTITUTIONAL)


class BuildingType(IntEnum):
    HOUSE = 0
    APARTMENTS = 1
    COMMERCIAL = 2
    INDUSTRIAL = 3
    INSTITUTIONAL = 4


# Half of the towers are set back once more: from this many floors, for this part of their
# shaft, and to this share of it.
_SET_BACK_FROM, _SET_BACK_PART, _SET_BACK_SHARE = 18, 5, 0.6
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
    traits: Array  # of each segment; see roads.network

    @property
    def road_class(self) -> Array:
        return self.traits["road_class"].astype(np.int64)

    @property
    def width(self) -> Array:
        return self.traits["width"].astype(float)

    @property
    def drawn(self) -> Array:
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
        return self.traits["locked"]

    @property
    def local(self) -> Array:
        """Whether a distributor is of the lesser kind, which crosses no highway."""
        return self.traits["local"]

    @property
    def fixed(self) -> Array:
        """What tidying must leave alone."""
        return self.drawn | self.kept

    @property
    def major(self) -> Array:
        return IS_MAJOR[self.road_class] | self.drawn


@dataclass(frozen=True)
class Roads:
    """One polyline with heights for each edge between junctions."""

    points: Array  # (points, 3)
    sizes: Array  # points in each road
    id: Array
    junctions: Array  # (roads, 2) ids
    road_class: Array
    width: Array  # kerb to kerb
    bridge: Array
    turning: Array  # whether it is the diameter of a turning circle
    built: Array  # the age of the city, from 0 to 1, at which it appeared

    def only(self, rows: Array) -> "Roads":
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        points = columns.pop("points").take(runs(self.bounds[rows], self.sizes[rows]), axis=0)
        return Roads(points, **{name: column[rows] for name, column in columns.items()})

    @cached_property
    def bounds(self) -> Array:
        """The first point of each, and where the last one ends."""
        return offsets(self.sizes)

    @property
    def length(self) -> float:
        """Of them all."""
        steps = np.diff(self.points, axis=0)
        steps[self.bounds[1:-1] - 1] = 0
        return float(np.sqrt(np.einsum("sx,sx->s", steps, steps)).sum())

    @cached_property
    def steps(self) -> tuple[Array, Array]:
        """Each straight piece, as (n, 2, 3), and its road."""
        road = owners(self.sizes)
        start = np.flatnonzero(road[1:] == road[:-1])
        return self.points.take(np.stack([start, start + 1], axis=1), axis=0), road[start]


@dataclass(frozen=True)
class Neighbourhoods(Table):
    """The land between major roads. Those that only distributors part make up a district."""

    shapes: Polygons
    id: Array
    district: Array  # id
    recipe: Array  # see revisions.recipes
    planned: Array  # the shares that a plan gave it, by LandUse; or zeros
    crowding: Array  # residents on a hectare of homes, over those on a hectare of all its land


@dataclass(frozen=True)
class Blocks(Table):
    shapes: Polygons
    id: Array
    neighbourhood: Array  # id
    enclosed: Array  # whether roads run all the way round


@dataclass(frozen=True)
class Parcels(Table):
    shapes: Polygons
    id: Array
    land_use: Array
    place_type: Array  # names
    paved: Array
    neighbourhood: Array  # id


@dataclass(frozen=True)
class Buildings(Table):
    footprints: Polygons
    id: Array
    parcel: Array  # id
    type: Array
    attached: Array  # whether it may share walls
    front: Array  # the middle of its parcel's frontage
    inward: Array  # a unit vector away from that street
    ranges: Polygons  # quads with a roof each: the main one first, ridges along side 0
    floors: Array
    podium: Array  # floors that fill the footprint under a tower; 0 if all of them do
    shaft: Array  # the share of the footprint that a tower has above those
    level: Array  # of the ground floor
    residents: Array
    jobs: Array
    founded: Array  # the ages at which its lot was first built on, and at which it appeared
    built: Array
    replaced: Array  # likewise; NEVER for all that stand

    @property
    def height(self) -> Array:
        """From the ground floor to the eaves."""
        return self.floors * self.storey

    @property
    def storey(self) -> Array:
        return FLOOR_HEIGHT[self.type]

    @property
    def tiers(self) -> tuple[Array, Array]:
        """From the ground up: the floors of each of three tiers, and its share of the footprint."""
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
    """The geometry in plan, as generated: without the artist's changes to single buildings."""

    network: Network
    planned: Network  # major roads that part the land, but are not built since they serve nothing
    neighbourhoods: Neighbourhoods
    blocks: Blocks
    parcels: Parcels
    buildings: Buildings


@dataclass(frozen=True)
class Fields:
    """The behavioural variables, on the coarse grid."""

    population: Raster  # residents per hectare of usable land
    jobs: Raster  # likewise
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
    reserved: Raster  # these three on their patches: the LandUse of a tract, or -1
    founded: Raster  # the age at which it was first built on
    rebuilt: Raster  # and at which last


@dataclass(frozen=True)
class Report:
    population: int
    jobs: int
    unplaced_population: int
    unplaced_jobs: int
    converged: bool
    iterations: int
    notes: tuple[str, ...] = ()  # what the artist should know


@dataclass(frozen=True)
class Fingerprints:
    """Of the design that a city was solved for, and of parts of it."""

    whole: str
    solved: str  # all but the finish
    plan: str  # of that, all but locks and changes to single buildings
    far_reaching: str  # of that, all but held population and revisions
    style: str  # of that, the settings that shape every major road


@dataclass(frozen=True)
class City:
    settings: Settings
    fingerprints: Fingerprints
    fields: Fields
    measures: Measures
    basis: Raster  # what each cell was built from; see layout.cells.BASIS
    masks: dict[str, Raster]  # the water and parks as painted, which a lock holds too
    fabric: Fabric
    roads: Roads
    overrides: tuple[Override, ...]
    report: Report
    centres: Array  # see Site
    growth: Growth | None


_FLAGS = ("drawn", "remote", "turning", "kept", "locked", "bridge", "local")
# `built` is as in Roads, and 0 until it is known.
TRAITS = np.dtype(
    [("road_class", "i1"), ("width", "f4"), ("built", "f4"), *((flag, "?") for flag in _FLAGS)]
)
