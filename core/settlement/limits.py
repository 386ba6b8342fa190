"""Refuses a city that would be too large, before the time is spent on it."""

import numpy as np

from ..errors import CityError
from ..model.settings import MOST_BUILDINGS
from ..records import Array

_HOUSEHOLD, _MOST_ON_A_HECTARE = 2.6, 13.0  # by which buildings are counted beforehand


def check_size(occupants: Array | float, hectares: Array | float) -> None:
    """Refuses a city with too many buildings, given the occupants and hectares of its parts."""
    homes = np.minimum(occupants / _HOUSEHOLD, _MOST_ON_A_HECTARE * hectares).sum()
    if homes > MOST_BUILDINGS:
        raise CityError(
            f"That would be some {round(homes, -3):,.0f} buildings; the limit is "
            f"{MOST_BUILDINGS:,}. Make the city smaller, or check the terrain's scale."
        )
