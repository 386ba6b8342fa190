"""What a map says of a real place that no generated city has. A fabric carries it to the meshes."""

from dataclasses import dataclass

from ..geometry.polygons import Polygons
from ..records import Array, Table

UNSAID = -1  # in place of a number that the map does not give


@dataclass(frozen=True)
class Tagged(Table):
    """How the map says that some buildings look, in the order of their ids."""

    id: Array
    date: Array  # the year in which it was built, as mapped or estimated
    wall: Array  # the name of a Surface, or nothing
    tint: Array  # (n, 3): the linear colour of its walls, or UNSAID
    roof_form: Array  # the name of a RoofForm, or nothing
    roof_surface: Array
    roof_tint: Array


@dataclass(frozen=True)
class OpenGrounds(Table):
    """Squares, car parks, lawns and the floors of woods. None of them is a parcel."""

    shapes: Polygons
    id: Array
    surface: Array  # the name of a Surface
    front: Array  # (n, 2): the middle of its longer side
    inward: Array  # (n, 2): a unit vector from there across it
    depth: Array  # m across it


@dataclass(frozen=True)
class MapDetails:
    """The details of an imported place, and whom to credit for them."""

    credit: str
    tagged: Tagged
    grounds: OpenGrounds
    trees: Array  # (n, 2)
