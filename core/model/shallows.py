"""What the meshes of water tell its shader about the bed and the shore."""

import numpy as np

from ..records import Array

ATTRIBUTE = "cb_shallows"
DEEP = 14.0  # m of water through which nothing of the bed shows
SHELF = 0.05  # the least slope of a bed, since elevation files have a level one under the sea
OPEN = (170.0, 450.0)  # m across, between which sheltered water becomes open sea


def encoded(depth: Array, offshore: Array, openness: Array | float) -> Array:
    """Returns (n, 3) values of the attribute, from metres of depth and metres from the shore.

    X is the metres by which the water is less than DEEP, so a mesh without the attribute is deep.
    Y is the `openness`, from 0 on a river or a pond to 1 where the swell comes in.
    """
    depth = np.where(offshore > 0, np.maximum(depth, SHELF * offshore), depth)
    columns = np.clip(DEEP - depth, 0, 1.5 * DEEP), openness, 0.0
    return np.stack(np.broadcast_arrays(*columns), axis=-1).astype(np.float32)
