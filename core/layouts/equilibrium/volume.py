"""What a painted height does to people and jobs: eq. 9 of Vanegas 2009, read backwards."""

import numpy as np

from ...model import place_types
from ...model.city import FLOOR_HEIGHT, BuildingType
from ...records import Array

# The share of land under buildings in generated towns, by floor-area ratio and by height in m.
_BY_RATIO = ((0, 0.15, 0.4, 0.85, 1.5, 3, 6), (0.08, 0.11, 0.2, 0.3, 0.38, 0.45, 0.48))
_BY_HEIGHT = ((8, 14, 25, 60, 150), (0.08, 0.3, 0.44, 0.4, 0.34))
_FEWEST_FLOORS = 1.5
_SAME = (0.15, 2.5)  # as a share and in m; a height this near the present one changes nothing
_INHABITED = 0.03  # floor-area ratio
_LANDMARK = 20.0  # m; lower paint builds nothing where nobody is


def response(people: Array, jobs: Array, height: Array, coverage: Array) -> tuple[Array, Array]:
    """Returns the jobs per hectare to add to fill a height, and the share of those there that fit.

    `people` and `jobs` are per hectare. `height` is in metres, and 0 where it is not painted.
    `coverage` is the share of land under buildings, and 0 where it has not been measured.
    """
    home, office = FLOOR_HEIGHT[[BuildingType.APARTMENTS, BuildingType.COMMERCIAL]]
    ratio = place_types.floor_area_ratio(people, jobs)
    usual = np.interp(ratio, *_BY_RATIO)
    storey = home + (office - home) * jobs / np.maximum(people + jobs, 1e-9)
    present = storey * np.maximum(ratio / usual, _FEWEST_FLOORS)
    differs = (height > 0) & (np.abs(height - present) > _SAME[0] * present + _SAME[1])

    taller = differs & (height > present) & ((ratio > _INHABITED) | (height > _LANDMARK))
    estimate = np.maximum(usual, np.interp(height, *_BY_HEIGHT))
    room = np.where(coverage > 0, coverage, estimate) * height / office
    extra = taller * np.maximum(room - ratio, 0) * place_types.HECTARE / place_types.JOB_AREA
    return extra, np.where(differs, np.minimum(height / present, 1), 1)
