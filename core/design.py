"""Everything that the artist said, in world metres."""

from dataclasses import dataclass, field

import numpy as np

from .errors import CityError
from .records import Array
from .settings import Settings

SMALLEST_TERRAIN = 150.0  # m; room for one block and its streets
NOTHING_PAINTED = "Nothing is painted. Paint Population or Jobs, or use Drop Downtown."


def check_extent(extent: Array) -> None:
    if not extent.min() >= SMALLEST_TERRAIN:
        raise CityError(
            f"The terrain is only {extent[0]:.4g} x {extent[1]:.4g} m. Scale it to at least "
            f"{SMALLEST_TERRAIN:.0f} m each way (a town needs 1 to 5 km), or use New Terrain."
        )


@dataclass(frozen=True)
class Terrain:
    """The terrain as it is seen. `faces` numbers the polygon that each triangle is part of."""

    positions: Array  # (vertices, 3)
    triangles: Array  # (triangles, 3)
    faces: Array  # (triangles,)


@dataclass(frozen=True)
class Paint:
    """One layer. Without an image, `corners` holds greys; with one, coordinates in it."""

    corners: Array  # (triangles, 3) or (triangles, 3, 2)
    image: Array | None = None  # greys, bottom row first


@dataclass(frozen=True)
class Design:
    terrain: Terrain
    paint: dict[str, Paint]  # by layer name; unpainted layers are left out
    settings: Settings = field(default_factory=Settings)
    highways: Array = field(default_factory=lambda: np.empty((0, 2, 2)))  # segments in plan
