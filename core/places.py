"""Place types: the parcels and buildings that suit each density."""

from dataclasses import dataclass

import numpy as np

from .records import Array

HOME_AREA = 52.0  # m² of floor for a resident, stairs and walls included
JOB_AREA = 30.0  # m² of floor for a job in an office or shop
INDUSTRIAL_JOB_AREA = 60.0
HECTARE = 10_000.0  # m²


@dataclass(frozen=True)
class PlaceType:
    """Lengths in metres. With no side setback, buildings share their walls."""

    name: str
    lot_width: float
    lot_depth: float
    front_setback: float
    side_setback: float
    building_width: float
    building_depth: float
    fewest_floors: int
    most_floors: int
    variety: float  # deviation of the logarithm of floor area among neighbours
    paved: bool


PLACE_TYPES = (
    PlaceType("RESIDENTIAL_LOW", 20, 33, 5.5, 2.0, 16, 13, 1, 3, 0.25, False),
    PlaceType("RESIDENTIAL_MEDIUM", 15, 27, 3.0, 1.3, 13, 15, 1, 5, 0.25, False),
    PlaceType("RESIDENTIAL_HIGH", 23, 25, 2.0, 1.5, 26, 16, 2, 12, 0.3, False),
    PlaceType("TOWN_CENTER", 18, 17, 0.0, 0.0, 60, 15, 2, 16, 0.22, True),
    PlaceType("REGIONAL_CENTER", 32, 36, 0.0, 0.0, 80, 36, 3, 80, 0.6, True),
    PlaceType("INDUSTRIAL_MEDIUM", 55, 62, 6.0, 3.5, 70, 48, 1, 3, 0.3, True),
)
INDUSTRIAL = len(PLACE_TYPES) - 1
_THRESHOLDS = (0.17, 0.42, 0.66, 2.2)  # gross floor-area ratio at which the next type takes over


def floor_area_ratio(population: Array, jobs: Array) -> Array:
    """The floor area that densities need, over the land's area (Vanegas 2009, eq. 9)."""
    return (HOME_AREA * population + JOB_AREA * jobs) / HECTARE


def choose(ratio: Array, industrial: Array) -> Array:
    """The row of PLACE_TYPES for each gross floor-area ratio."""
    return np.where(industrial, INDUSTRIAL, np.searchsorted(_THRESHOLDS, ratio))


def parameter(name: str, place: Array) -> Array:
    """One parameter for each of an array of rows of PLACE_TYPES."""
    return np.array([getattr(kind, name) for kind in PLACE_TYPES])[place]
