"""Chooses what roads, pavements, yards and squares are made of in the year of the city."""

import numpy as np

from ...model.city import Paving, Roads
from ...model.railway_standards import FIRST_YEAR
from ...model.road_classes import IS_MAJOR, RoadClass
from ...model.tiles import Surface
from ...records import Array
from ..look_map import LookMap

# People and jobs per hectare from which a main road is in town, a side street is busy, and an old
# one belongs to the old town.
_IN_TOWN, _BUSY, _OLD_TOWN = 15.0, 60.0, 120.0

# The surface of the pavement beside each surface of carriageway.
FOOTWAY = np.arange(len(Surface))
FOOTWAY[[Surface.ASPHALT, Surface.SETTS]] = Surface.PAVEMENT, Surface.FLAGSTONES


_MAPPED = np.array([Surface.__members__.get(each.name, Surface.ASPHALT) for each in Paving])


def _by_look(looks: LookMap, entry: str) -> Array:
    return np.array([Surface[name] for name in looks.in_period(entry)])


def of_roads(roads: Roads, looks: LookMap, look: Array, activity: Array | float = _BUSY) -> Array:
    """Returns the Surface of each carriageway, given its look and its people and jobs per ha.

    Without those densities, every road is taken to be in the newer part of town.
    """
    main, side, outer, old = (
        _by_look(looks, f"{place}_paving")[look] for place in ("main", "side", "outer", "old")
    )
    major = IS_MAJOR[roads.road_class]
    is_old = (roads.built < looks.in_period("old_town")[look]) & (activity >= _OLD_TOWN)
    usual = np.select(
        [
            roads.road_class == RoadClass.PEDESTRIAN,
            major & (roads.bridge | (activity >= _IN_TOWN)),
            is_old,
            ~major & (activity >= _BUSY),
        ],
        [np.where(FOOTWAY[main] == main, main, Surface.FLAGSTONES), main, old, side],
        outer,
    )
    # A map says what a road is made of today.
    return np.where((roads.paving > 0) & (main == Surface.ASPHALT), _MAPPED[roads.paving], usual)


def of_plots(surface: Array, looks: LookMap, look: Array) -> Array:
    """Returns the surfaces of plots, with yards and squares paved as the roads of their time."""
    for modern, entry in ((Surface.YARD, "outer_paving"), (Surface.PLAZA, "main_paving")):
        paving = _by_look(looks, entry)[look]
        surface = np.where((surface == modern) & (paving != Surface.ASPHALT), paving, surface)
    return surface


def of_trackbeds(looks: LookMap) -> Surface:
    """Returns the surface of the railways, which before there are trains are only earthworks."""
    return Surface.BALLAST if looks.year >= FIRST_YEAR else Surface.EARTH
