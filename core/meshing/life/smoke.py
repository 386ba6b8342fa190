"""Chooses the chimneys that smoke. Lengths are in metres."""

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...geometry.raster import Raster
from ...model.city import Fabric
from ...model.sites import Structure
from ...model.tiles import Scatter
from ...records import Array
from ..props import placing
from ..salts import LifeSalt

_HEARTHS_UNTIL = 1960  # the year from which no house is heated by a fire
_SPACING = 45.0  # of the squares in which one house smokes, so that few plumes overlap in a view
_HOUSE_PLUME = (6.0, 11.0)  # the shortest and the longest
_STACK_PLUME = 2.2  # times the height of its stack


def plumes(fabric: Fabric, ground: Raster, flues: Array, year: int) -> Scatter:
    """Returns a plume on each stack and on some house chimneys, with its length as its scale.

    `flues` holds the x, y and z of each house chimney's top, and the age at which it was built.
    """
    structures, sites = fabric.structures, fabric.sites
    flues = flues[: len(flues) * (year < _HEARTHS_UNTIL)]
    squares = np.floor(flues[:, :2] / _SPACING).astype(np.int64) @ (2**20, 1) + 2**40
    ids, rows = np.unique(squares, return_index=True)
    tops, built = flues[rows, :3], flues[rows, 3]
    length = np.interp(uniform_by_id(ids, LifeSalt.SIZE), (0, 1), _HOUSE_PLUME)
    stacks = structures.only(structures.kind == Structure.CHIMNEY)
    if len(stacks.id):
        places = stacks.footprints.middles
        tops = np.vstack([tops, np.column_stack([places, ground.sample(places) + stacks.height])])
        ids, length = np.append(ids, stacks.id), np.append(length, _STACK_PLUME * stacks.height)
        built = np.append(built, sites.built[np.searchsorted(sites.id, stacks.parcel)])
    found = placing.scatter(tops, np.zeros(len(ids)), 0, ids, length)
    return found.dated(built, found.ages[:, 1])
