"""Everything that was solved, in world metres. This is what a .blend stores.

The numbers of the enumerations are part of the stored format: add to them, never reorder them.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from .raster import Raster
from .records import Array
from .settings import Settings

FORMAT_VERSION = 1


class RoadClass(IntEnum):
    HIGHWAY = 0
    RAMP = 1
    ARTERIAL = 2
    DISTRIBUTOR = 3
    STREET = 4


class LandUse(IntEnum):
    RESIDENTIAL = 0
    OFFICE = 1
    RETAIL = 2
    INDUSTRIAL = 3
    INSTITUTIONAL = 4
    PARK = 5


class BuildingType(IntEnum):
    HOUSE = 0
    APARTMENTS = 1
    COMMERCIAL = 2
    INDUSTRIAL = 3
    INSTITUTIONAL = 4


def offsets(sizes: Array) -> Array:
    """Where each run of a ragged array starts, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


@dataclass(frozen=True)
class Polygons:
    """Rings without a closing point. Each polygon's outline is anticlockwise; its holes follow."""

    points: Array
    ring_sizes: Array  # points in each ring
    ring_counts: Array  # rings in each polygon


@dataclass(frozen=True)
class Network:
    """Roads in plan, as short straight segments between nodes."""

    points: Array  # (nodes, 2)
    ends: Array  # (segments, 2) node numbers
    traits: Array  # of each segment: road_class, width, drawn, remote and turning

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


@dataclass(frozen=True)
class Blocks:
    shapes: Polygons
    id: Array
    enclosed: Array  # whether roads run all the way round


@dataclass(frozen=True)
class Parcels:
    shapes: Polygons
    id: Array
    land_use: Array
    place_type: Array  # names
    paved: Array


@dataclass(frozen=True)
class Buildings:
    footprints: Polygons
    id: Array
    parcel: Array  # id
    type: Array
    attached: Array  # whether it may share walls
    ranges: Array  # (n, 4, 2): the parts with a roof each, the main one first, ridge along side 0
    range_counts: Array
    floors: Array
    height: Array  # from the ground floor to the eaves
    floor_area: Array
    residents: Array
    jobs: Array


@dataclass(frozen=True)
class District:
    """The unit of work. It is kept for as long as the fingerprint of its inputs holds."""

    id: int
    inputs: str
    streets: Network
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
    ground: Raster  # changes with a cell's land, drawn roads or given place type


@dataclass(frozen=True)
class Report:
    population: int
    jobs: int
    unplaced_population: int
    unplaced_jobs: int
    converged: bool
    iterations: int


@dataclass(frozen=True)
class City:
    settings: Settings
    style: str  # a fingerprint of the settings that shape major roads
    fields: Fields
    major_roads: Network
    districts: tuple[District, ...]
    roads: Roads
    report: Report
