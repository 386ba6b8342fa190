"""A real place as it was imported, in world metres. A .blend stores it beside the city.

The names of these fields are part of the stored format, as a City's are.
"""

from dataclasses import dataclass

from ..geometry.polygons import Polygons
from ..records import Array, Table
from .city import Fabric, Network
from .map_details import MapDetails

OSM_CREDIT = "© OpenStreetMap contributors, ODbL"


@dataclass(frozen=True)
class Grain(Table):
    """The measures of each building, its lot, its block and its street. Lengths are in metres."""

    lot_area: Array  # m²
    lot_depth: Array
    setback: Array
    side_gap: Array  # to the nearest other building, which is 0 for a shared wall
    width: Array  # along its street
    depth: Array
    block_length: Array  # between the middles of its streets; NaN if no streets enclose it
    block_width: Array
    street_width: Array
    tortuosity: Array  # of its street, from junction to junction
    dead_end: Array  # whether its street is one
    crossroads: Array  # the share of its street's two ends at which four or more roads meet


@dataclass(frozen=True)
class MappedPlace:
    """All that was made of a map. It has no heights, since those follow from the terrain."""

    mark: str  # a fingerprint of all the rest
    fabric: Fabric  # with the map's details
    railways: Network
    meetings: Array  # (n, 2): where roads of different layers join, and do not pass each other
    water: Polygons
    vacant: Array  # (n, 2): points along the streets that have no buildings
    grain: Grain  # a row for each of the fabric's buildings

    @property
    def details(self) -> MapDetails:
        """The details that the fabric carries."""
        assert self.fabric.mapped
        return self.fabric.mapped
