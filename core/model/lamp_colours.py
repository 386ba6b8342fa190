"""The colours of the street lamps' light, which meshes, shaders and light objects share."""

from enum import IntEnum, auto

import numpy as np


class Source(IntEnum):
    """What gives a lamp's light, from the reddest to the bluest."""

    FLAME = 0
    SODIUM = auto()
    WARM_WHITE = auto()  # a gas mantle, a filament or a warm diode
    MERCURY = auto()
    LED = auto()


# The linear colour of each Source. Their blue rises from each to the next.
COLOURS = np.array(
    [(1.0, 0.36, 0.04), (1.0, 0.44, 0.08), (1.0, 0.7, 0.38), (0.62, 0.86, 0.66), (0.74, 0.78, 0.8)],
    np.float32,
)
# By Lighting: the metres towards the road and up, from a lamp's foot to just outside its glass.
HEADS = ((1.75, 7.9), (0.55, 3.6), (0.0, 3.3), (1.2, 5.85), (0.5, 4.1))
