"""Places the people who stay where they are: on benches, at café tables and at stops."""

import numpy as np

from ...geometry.ragged import members, owners
from ...geometry.random_kernels import uniform_by_id
from ...model.tiles import Scatter
from ...records import Array
from ..props import furniture, placing
from ..salts import LifeSalt
from .movers import USUAL

STANDING, SITTING = 0, 1
_AT_A_STOP = (
    (-0.42, -0.7, 0.0, SITTING, 0.45),
    (-0.42, 0.25, 0.0, SITTING, 0.3),
    (0.05, 1.3, 0.9, STANDING, 0.55),
    (0.1, 2.2, -0.7, STANDING, 0.35),
)
# For some pieces of furniture, each place at it: its x and y in metres, the radians by which a
# person there is turned, the posture, and the chance that it is taken at the usual density.
_PLACES = {
    "Bench": ((0.02, -0.45, np.pi, SITTING, 0.3), (0.02, 0.3, np.pi, SITTING, 0.22)),
    "Cafe Tables": tuple((*chair, SITTING, 0.55) for chair in furniture.CAFE_CHAIRS),
    "Shelter": _AT_A_STOP,
    "Tram Shelter": _AT_A_STOP,
}


def ids_of(scatter: Scatter) -> Array:
    """Returns an id for each of some instances, which is made from its draw."""
    return (scatter.draw.astype(float) * 2**40).astype(np.int64)


def at(pieces: Scatter, density: Array | float) -> Scatter:
    """Returns people at some pieces of built-in furniture. Their `model` is their posture."""
    every = [_PLACES.get(name, ()) for name in furniture.NAMES]
    sizes, table = np.array(list(map(len, every))), np.array([p for each in every for p in each])
    row = members(sizes, pieces.model)
    own, (x, y, turn, posture, chance) = pieces.only(owners(sizes[pieces.model])), table[row].T
    ids, density = ids_of(own) + row, np.repeat(density + 0.0 * pieces.model, sizes[pieces.model])
    shift = (x + 1j * y) * np.exp(1j * own.rotations[:, 2])
    positions = own.positions + np.stack([shift.real, shift.imag, 0 * x], axis=1)
    found = placing.scatter(positions, own.rotations[:, 2] + turn, posture, ids)
    taken = uniform_by_id(ids, LifeSalt.PRESENT) < chance * density / USUAL.people_density
    return found.dated(*own.ages.T).only(taken)
