"""A region: some land with a place type or a look of its own."""

from dataclasses import dataclass

from ..records import Array
from .place_types import PlaceType


@dataclass(frozen=True)
class Region:
    """An outline within which the artist chose the place type, and perhaps the look."""

    label: str  # the artist's name for it
    name: str  # of its place type
    place: PlaceType
    outline: Array  # (n, 2, 2) segments
    angle: float  # the heading of its blocks
    look: str = ""  # empty for the city's
