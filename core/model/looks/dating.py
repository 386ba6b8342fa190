"""Turns the ages of a city's growth into the years of its look's history."""

import numpy as np

from ...geometry.keyed_random import uniform_for
from ...records import Array
from ..city import Buildings, BuildingType

TALL = 9  # floors from which a building's date is not that of its quarter
_INFILL = 0.1  # the share of buildings that replaced an older one, at any time since


def _quarter_ages(buildings: Buildings) -> Array:
    """Returns the age, from 0 to 1, of the quarter in which each building stands."""
    return np.asarray(0.7 * buildings.founded + 0.3 * buildings.built)


def _years(ages: Array, history: Array | int, year: int) -> Array:
    """Returns the year of each age, in a `history` of so many years that ends in `year`.

    Growth speeds up, so half of that history holds only the centre.
    """
    return np.asarray(year - history * np.clip(1 - ages, 0, 1) ** 1.6)


def builders(buildings: Buildings) -> Array:
    """Returns the id from which each building's style is drawn. Those of one site share theirs."""
    return np.where(buildings.type >= BuildingType.INDUSTRIAL, buildings.parcel, buildings.id)


def dates(buildings: Buildings, history: Array | int, year: int) -> Array:
    """Returns the year in which each building was built, given its look's years of history."""
    ids, first = builders(buildings), _quarter_ages(buildings)
    later = (uniform_for(ids, "infill") < _INFILL) | (buildings.floors >= TALL)
    age = np.where(later, first + (1 - first) * np.sqrt(uniform_for(ids, "rebuilt")), first)
    return _years(age, history, year)
