"""Turns the ages of a city's growth into the years of its look's history."""

import numpy as np

from ...records import Array
from ..city import Buildings

TALL = 9  # floors from which a building's date is not that of its quarter


def quarter_ages(buildings: Buildings) -> Array:
    """Returns the age, from 0 to 1, of the quarter in which each building stands."""
    return np.asarray(0.7 * buildings.founded + 0.3 * buildings.built)


def years(ages: Array, history: Array | int, year: int) -> Array:
    """Returns the year of each age, in a `history` of so many years that ends in `year`.

    Growth speeds up, so half of that history holds only the centre.
    """
    return np.asarray(year - history * np.clip(1 - ages, 0, 1) ** 1.6)
